//! The routes against each other: whichever is taken, the basis and its digits are the same.

use f5::padic::Qp;
use f5::{Error, InexactField, Laurent, Options, PrimeField, Route, Status, ValuedField};
use proptest::prelude::*;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use crate::common::lifts::*;
use crate::common::*;

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn words_give_what_big_integers_give(sample in prop_oneof![sample(&[2, 3, 101]), dense()], precision in prop_oneof![1..12i64, 30..200i64], spread in 0..9u32, seed: u64) {
        let (ring, system) = blurred(&sample, precision, spread, &mut ChaCha8Rng::seed_from_u64(seed));
        let run = |big: bool| {
            let options = Options::default().big_integers(big);
            let direct = ALGORITHMS.map(|algorithm| ring.groebner_basis(&system, &options.clone().algorithm(algorithm))?.to_reduced(&options));
            let bases = direct.into_iter().chain([ring.quotient_basis(&system, &options)]);
            bases.map(|basis| basis.map(|basis| (basis.elements().to_vec(), basis.report().clone()))).collect::<Vec<_>>()
        };
        prop_assert_eq!(run(false), run(true));
    }

    /// A sweep's precisions come from the quotient, and those of a small basis from Macaulay matrices.
    #[test]
    fn both_ways_to_the_optimal_precision_agree(sample in dense(), precision in 4..60i64, spread in 0..9u32, seed: u64) {
        let (ring, system) = blurred(&sample, precision, spread, &mut ChaCha8Rng::seed_from_u64(seed));
        let options = Options::default();
        if let (Some(basis), Some(optimal)) = (certified(ring.groebner_basis(&system, &options)), certified(ring.optimal_basis(&system, &options))) {
            for c in basis.optimal_precisions(&system).into_iter().flatten().filter(|c| c.is_optimal) {
                let element = optimal.elements().iter().find(|f| f.terms()[0].0 == c.lead).unwrap();
                let known = element.coefficient(&c.monomial).unwrap().absolute_precision().unwrap();
                prop_assert!(known == c.precision || known < c.precision && optimal.report().unproved_precisions > 0);
            }
        }
    }

    #[test]
    fn over_series_the_quotient_agrees_with_f5(sample in dense(), precision in 2..14i64) {
        let ring = sample.ring(Laurent::new(PrimeField::new(sample.p).unwrap(), "t", 40).unwrap());
        let (field, options) = (ring.field(), Options::default());
        let system = map_system(&ring, &sample.exact().1, |c| field.expansion(c.numer(), precision));
        let bases = [ring.groebner_basis(&system, &options).and_then(|basis| basis.to_reduced(&options)), ring.quotient_basis(&system, &options)];
        if let [Ok(direct), Ok(quotient)] = &bases && [direct, quotient].iter().all(|basis| basis.report().status == Status::Certified) {
            prop_assert_eq!(direct.leading_monomials(), quotient.leading_monomials());
            for (f, g) in direct.elements().iter().zip(quotient.elements()) {
                for (m, c) in f.terms() {
                    let difference = field.add(&field.neg(c), g.coefficient(m).unwrap_or(&field.zero()));
                    prop_assert!(!matches!(field.valuation(&difference), f5::Valuation::Known(_)));
                }
            }
        }
    }
}

#[test]
fn digits_of_the_benchmarks_are_those_of_their_exact_bases() {
    for case in
        cases("benchmarks.jsonl").iter().filter(|case| case.variables.len() < 8 && !case.name.contains("cyclic-6"))
    {
        let (exact, ring, options) =
            (case.ring(rationals(case.p)), case.ring(Qp::new(case.p).unwrap()), Options::default());
        let expected = exact.fast_basis(&exact.parse(&case.text()).unwrap(), &options).unwrap();
        let system = ring.parse_with_precision(&case.text(), 80).unwrap();
        for basis in [
            ring.quotient_basis(&system, &options),
            ring.interval_basis(&system, &options),
            ring.optimal_basis(&system, &options),
        ] {
            match basis {
                Err(Error::Discontinuous { .. }) => assert!(case.name.contains("cyclic")),
                basis => assert!(encloses(basis.unwrap().elements(), expected.elements()), "{}", case.name),
            }
        }
    }
}

#[test]
fn sparse_systems_have_singulars_sizes_and_fit_in_little_memory() {
    for case in cases("sparse.jsonl") {
        let ring = case.ring(rationals(0));
        let system = ring.parse(&case.text()).unwrap();
        let basis = ring.fast_basis(&system, &Options::default().memory_limit(400 << 20)).unwrap();
        assert_eq!((basis.report().route, basis.elements().len().into()), (Route::Sparse, case.answer["size"].clone()));
    }
}

#[test]
fn every_route_stops_at_the_memory_limit() {
    let case = cases("benchmarks.jsonl").into_iter().max_by_key(|case| case.variables.len()).unwrap();
    let (exact, ring) = (case.ring(rationals(2)), case.ring(Qp::new(2).unwrap()));
    let (system, inexact) = (exact.parse(&case.text()).unwrap(), ring.parse_with_precision(&case.text(), 40).unwrap());
    let options = Options::default().memory_limit(100_000);
    let errors = [
        exact.groebner_basis(&system, &options).err(),
        exact.sparse_basis(&system, &options).err(),
        exact.modular_basis(&system, &options).err(),
        exact.fast_basis(&system, &options).err(),
        ring.interval_basis(&inexact, &options).err(),
        ring.optimal_basis(&inexact, &options).err(),
    ];
    assert!(errors.iter().all(|error| matches!(error, Some(Error::OutOfMemory { .. }))), "{errors:?}");
}

#[test]
fn a_coefficient_that_is_zero_for_every_lift_is_left_out() {
    // Both forms are combinations of x and y + z, whatever the inexact coefficient is.
    let ring = f5::Ring::new(Qp::new(2).unwrap(), ["x", "y", "z"], f5::TermOrder::grevlex(3)).unwrap();
    let system = ring.parse("x + 2*y + 2*z, (3 + O(2^20))*x + y + z").unwrap();
    let basis = ring.optimal_basis(&system, &Options::default()).unwrap();
    assert_eq!(ring.format(&basis.elements()[0]), "x");
    assert_eq!(basis.report().vanishing_coefficients, 1);
}
