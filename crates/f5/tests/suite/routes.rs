//! The routes against each other: whichever is taken, the basis and its digits are the same.

use f5::padic::Qp;
use f5::{Error, InexactField, Laurent, Options, PrimeField, Route, ValuedField};
use proptest::prelude::*;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::common::lifts::*;
use crate::common::*;

#[test]
fn words_give_what_big_integers_give() {
    let samples = prop_oneof![sample(&[2, 3, 101]), dense()];
    let strategy = (
        samples,
        prop_oneof![1..12i64, 30..200i64],
        0..9u32,
        any::<u64>(),
    );
    mostly_answered(200, strategy, |(sample, precision, spread, seed)| {
        let (ring, system) = blurred(
            &sample,
            precision,
            spread,
            &mut ChaCha8Rng::seed_from_u64(seed),
        );
        // In half of the systems, some generators have one exact coefficient.
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let mut with_an_exact_term = |f: &f5::Polynomial<f5::padic::Padic>| {
            let chosen = rng.random_range(0..=f.terms().len());
            let term = |(i, (monomial, c)): (usize, &(f5::Monomial, f5::padic::Padic))| {
                let is_exact = i == chosen && seed % 2 == 0;
                (
                    monomial.clone(),
                    if is_exact {
                        ring.field().exact(c.lift())
                    } else {
                        c.clone()
                    },
                )
            };
            ring.polynomial(f.terms().iter().enumerate().map(term))
                .unwrap()
        };
        let system: Vec<_> = system.iter().map(&mut with_an_exact_term).collect();
        let run = |big: bool| {
            let options = Options::default().big_integers(big);
            let direct = |algorithm| {
                ring.groebner_basis(&system, &options.clone().algorithm(algorithm))?
                    .to_reduced(&options)
            };
            let bases = ALGORITHMS
                .map(direct)
                .into_iter()
                .chain([ring.quotient_basis(&system, &options)]);
            bases
                .map(|basis| basis.map(|basis| (basis.elements().to_vec(), basis.report().clone())))
                .collect::<Vec<_>>()
        };
        let in_words = run(false);
        assert_eq!(in_words, run(true));
        in_words.iter().all(Result::is_ok)
    });
}

/// In words an exact coefficient has a precision, which must not choose the pivot.
#[test]
fn a_coefficient_that_is_cut_off_decides_nothing_in_the_quotient() {
    for (weight, system) in [
        ([0, 0, 0], "x + (1 + O(2^64))*y + (1 + O(2^64))*z, 3*x"),
        ([0, 70, 70], "x + (1 + O(2^3))*y + (1 + O(2^3))*z, 3*x"),
    ] {
        let order = f5::TermOrder::new(weight, f5::TieBreak::Grevlex).unwrap();
        let ring = f5::Ring::new(Qp::new(2).unwrap(), ["x", "y", "z"], order).unwrap();
        let system = ring.parse(system).unwrap();
        let basis = ring.quotient_basis(&system, &Options::default()).unwrap();
        assert!(basis.elements().contains(&ring.parse("x").unwrap()[0]));
    }
}

/// Only long rows take the lazy kernel.
#[test]
fn words_give_what_big_integers_give_on_long_rows() {
    let mut rng = ChaCha8Rng::seed_from_u64(0);
    for (p, precision) in [
        (2, 12),
        (2, 64),
        (2, 100),
        (3, 8),
        (3, 80),
        (5, 27),
        (101, 30),
    ] {
        let field = Qp::new(p).unwrap();
        let order = f5::TermOrder::new([0, 1, 0, 2, 0, 0], f5::TieBreak::Grevlex).unwrap();
        let ring = f5::Ring::new(field.clone(), ["a", "b", "c", "d", "e", "f"], order).unwrap();
        let mut coefficient =
            || field.expansion(&field.haar_residue(&mut rng, precision).unwrap(), precision);
        let mut quadric = |_| {
            ring.polynomial(f5::Monomial::all(6, 2).map(|m| (m, coefficient())))
                .unwrap()
        };
        let system: Vec<_> = (0..4).map(&mut quadric).collect();
        let run = |big: bool| {
            let options = Options::default().big_integers(big);
            let bases = [
                ring.groebner_basis(&system, &options),
                ring.quotient_basis(&system, &options),
            ];
            bases.map(|basis| basis.map(|basis| basis.elements().to_vec()))
        };
        let in_words = run(false);
        assert!(precision < 20 || in_words.iter().all(Result::is_ok));
        assert_eq!(in_words, run(true));
    }
}

/// A sweep's precisions come from the quotient, and those of a small basis from Macaulay matrices.
#[test]
fn both_ways_to_the_optimal_precision_agree() {
    mostly_answered(
        200,
        (dense(), 4..60i64, 0..9u32, any::<u64>()),
        |(sample, precision, spread, seed)| {
            let (ring, system) = blurred(
                &sample,
                precision,
                spread,
                &mut ChaCha8Rng::seed_from_u64(seed),
            );
            let options = Options::default();
            let Some(basis) = certified(ring.groebner_basis(&system, &options)) else {
                return false;
            };
            let Some(optimal) = certified(ring.optimal_basis(&system, &options)) else {
                return false;
            };
            let Ok(precisions) = basis.optimal_precisions(&system) else {
                return false;
            };
            for c in precisions.iter().filter(|c| c.is_optimal) {
                let element = optimal
                    .elements()
                    .iter()
                    .find(|f| f.terms()[0].0 == c.lead)
                    .unwrap();
                let known = element
                    .coefficient(&c.monomial)
                    .unwrap()
                    .absolute_precision()
                    .unwrap();
                assert!(
                    known == c.precision
                        || known < c.precision
                            && optimal.has_unproved_precision(&c.lead, &c.monomial)
                );
            }
            precisions.iter().any(|c| c.is_optimal)
        },
    );
}

#[test]
fn over_series_the_quotient_agrees_with_f5() {
    mostly_answered(200, (dense(), 2..14i64), |(sample, precision)| {
        let ring = sample.ring(Laurent::new(PrimeField::new(sample.p).unwrap(), "t", 40).unwrap());
        let field = ring.field();
        let options = Options::default();
        let system = map_system(&ring, &sample.exact().1, |c| {
            field.expansion(c.numer(), precision)
        });
        let direct = ring
            .groebner_basis(&system, &options)
            .and_then(|basis| basis.to_reduced(&options));
        let (Some(direct), Some(quotient)) = (
            certified(direct),
            certified(ring.quotient_basis(&system, &options)),
        ) else {
            return false;
        };
        assert_eq!(direct.leading_monomials(), quotient.leading_monomials());
        for (f, g) in direct.elements().iter().zip(quotient.elements()) {
            for (m, c) in f.terms() {
                assert!(agree(field, c, g.coefficient(m).unwrap_or(&field.zero())));
            }
        }
        true
    });
}

#[test]
fn digits_of_the_benchmarks_are_those_of_their_exact_bases() {
    for case in cases("benchmarks.jsonl")
        .iter()
        .filter(|case| case.variables.len() < 8 && !case.name.contains("cyclic-6"))
    {
        let exact = case.ring(rationals(case.p));
        let ring = case.ring(Qp::new(case.p).unwrap());
        let options = Options::default();
        let expected = exact
            .fast_basis(&exact.parse(&case.text()).unwrap(), &options)
            .unwrap();
        let system = ring.parse_with_precision(&case.text(), 80).unwrap();
        for basis in [
            ring.quotient_basis(&system, &options),
            ring.interval_basis(&system, &options),
            ring.optimal_basis(&system, &options),
        ] {
            match basis {
                Err(Error::Discontinuous { .. }) => assert!(case.name.contains("cyclic")),
                basis => assert!(
                    encloses(basis.unwrap().elements(), expected.elements()),
                    "{}",
                    case.name
                ),
            }
        }
    }
}

#[test]
fn sparse_systems_have_singulars_sizes_and_fit_in_little_memory() {
    for case in cases("sparse.jsonl") {
        let ring = case.ring(rationals(0));
        let system = ring.parse(&case.text()).unwrap();
        let basis = ring
            .fast_basis(&system, &Options::default().memory_limit(400 << 20))
            .unwrap();
        assert_eq!(
            (basis.report().route, basis.elements().len().into()),
            (Route::Sparse, case.answer["size"].clone())
        );
    }
}

#[test]
fn every_route_stops_at_the_memory_limit() {
    let case = cases("benchmarks.jsonl")
        .into_iter()
        .max_by_key(|case| case.variables.len())
        .unwrap();
    let exact = case.ring(rationals(2));
    let ring = case.ring(Qp::new(2).unwrap());
    let system = exact.parse(&case.text()).unwrap();
    let inexact = ring.parse_with_precision(&case.text(), 40).unwrap();
    let options = Options::default().memory_limit(100_000);
    let errors = [
        exact.groebner_basis(&system, &options).err(),
        exact.sparse_basis(&system, &options).err(),
        exact.modular_basis(&system, &options).err(),
        exact.fast_basis(&system, &options).err(),
        ring.interval_basis(&inexact, &options).err(),
        ring.optimal_basis(&inexact, &options).err(),
    ];
    assert!(
        errors
            .iter()
            .all(|error| matches!(error, Some(Error::OutOfMemory { .. }))),
        "{errors:?}"
    );
}
