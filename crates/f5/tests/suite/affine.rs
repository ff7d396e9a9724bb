//! Inhomogeneous systems, and the change to lex.

use f5::padic::{Padic, Qp};
use f5::{Error, GroebnerBasis, Monomial, Options, Ring, Status};
use proptest::prelude::*;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::common::lifts::*;
use crate::common::*;

#[test]
fn every_route_gives_the_known_affine_bases() {
    let cases = cases("affine.jsonl");
    let options = Options::default().certify(true);
    let mut decided = 0;
    assert_eq!(cases.len(), 124);
    for case in cases {
        let ring = case.affine_ring(rationals(case.p));
        let system = ring.parse(&case.text()).unwrap();
        let expected = case.known_basis(&ring);
        let direct = ALGORITHMS
            .map(|algorithm| ring.groebner_basis(&system, &options.clone().algorithm(algorithm)));
        let others = [
            Ring::fast_basis,
            Ring::modular_basis,
            Ring::sparse_basis,
            Ring::quotient_basis,
        ]
        .map(|route| route(&ring, &system, &options));
        let stepwise = system
            .iter()
            .try_fold(ring.groebner_basis(&[], &options).unwrap(), |basis, f| {
                basis.extend(f, &options)
            });
        for basis in direct
            .into_iter()
            .chain(others)
            .chain([stepwise])
            .map(Result::unwrap)
        {
            let found: Vec<_> = by_lead(basis.reduced().unwrap())
                .into_iter()
                .map(|f| (f.terms()[0].0.clone(), f))
                .collect();
            assert_eq!(
                (found, basis.report().status),
                (expected.clone(), Status::Certified),
                "{}",
                case.name
            );
            assert!(
                system.iter().all(|f| basis.contains(f).unwrap()),
                "{}",
                case.name
            );
        }
        let Ok(field) = Qp::new(case.p) else { continue };
        let exact = ring.fast_basis(&system, &options).unwrap();
        let balls = case.affine_ring(field);
        let system = balls.parse_with_precision(&case.text(), 60).unwrap();
        for basis in [Ring::interval_basis, Ring::optimal_basis]
            .iter()
            .filter_map(|route| route(&balls, &system, &options).ok())
        {
            assert!(
                encloses(basis.elements(), exact.elements()),
                "{}",
                case.name
            );
            decided += 1;
        }
    }
    assert!(decided > 180, "{decided}");
}

#[test]
fn the_lex_bases_are_singulars() {
    let mut checked = 0;
    let options = Options::default();
    for case in cases("solve.jsonl") {
        let Some(expected) = case.answer["lex_basis"].as_array() else {
            continue;
        };
        let ring = case.affine_ring(rationals(case.p));
        let system = ring.parse(&case.text()).unwrap();
        let text = expected
            .iter()
            .map(|f| f.as_str().unwrap())
            .collect::<Vec<_>>()
            .join(",");
        let tropical = ring.fast_basis(&system, &options).unwrap();
        for lex in [
            tropical.to_lex(&options).unwrap(),
            tropical.to_fast_lex(&options).unwrap(),
        ] {
            assert_eq!(lex.elements(), ring.parse(&text).unwrap(), "{}", case.name);
            assert!(system.iter().all(|f| lex.contains(f).unwrap()));
        }
        checked += 1;
    }
    assert!(checked > 50);
}

#[test]
fn optimal_lex_losses_match_exact_finite_differences() {
    for case in cases("solve_loss.jsonl") {
        let ring = case.affine_ring(Qp::new(case.p).unwrap());
        let options = Options::default();
        let precision = case.answer["precision"].as_i64().unwrap();
        let system = ring.parse_with_precision(&case.text(), precision).unwrap();
        let basis = ring.optimal_lex_basis(&system, &options).unwrap();
        let losses = case.answer["lex_losses"].as_array().unwrap();
        let precisions = basis.optimal_precisions(&system).unwrap();
        assert_eq!(
            (basis.report().unproved_precisions, precisions.len()),
            (0, losses.len()),
            "{}",
            case.name
        );
        case.check_losses(losses, &basis, &precisions);
    }
}

#[test]
fn what_has_no_meaning_is_refused() {
    let ring = Ring::new(
        rationals(2),
        ["x", "y"],
        f5::TermOrder::grevlex(2).degree_first(),
    )
    .unwrap();
    let system = ring.parse("x*y - 1").unwrap();
    let options = Options::default();
    let basis = ring.groebner_basis(&system, &options).unwrap();
    assert_eq!(
        (
            basis.hilbert_series().unwrap().dimension(),
            basis.hilbert_series().unwrap().degree()
        ),
        (Some(1), 2.into())
    );
    assert!(matches!(
        basis.to_lex(&options),
        Err(Error::PositiveDimension { dimension: 1, .. })
    ));
    assert!(
        basis.initial_ideal().is_err()
            && ring
                .groebner_basis(&system, &options.degree_bound(Some(3)))
                .is_err()
    );
}

#[test]
fn no_lift_changes_a_digit_of_an_affine_or_lex_basis() {
    let strategy = (
        prop_oneof![sample(&[2, 3]), dense()],
        2..30i64,
        0..4u32,
        any::<u64>(),
    );
    mostly_answered(300, strategy, |(sample, precision, spread, seed)| {
        // Setting z = 1 leaves an affine system in x and y.
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let order = f5::TermOrder::new(&sample.order.weights()[..2], sample.order.tie_break())
            .unwrap()
            .degree_first();
        let ring = Ring::new(Qp::new(sample.p).unwrap(), ["x", "y"], order.clone()).unwrap();
        let exact = Ring::new(rationals(sample.p), ["x", "y"], order).unwrap();
        let flatten = |(m, c): &(Monomial, Padic)| {
            (Monomial::new(m.exponents()[..2].iter().copied()), c.clone())
        };
        let forms = blurred(&sample, precision, spread, &mut rng).1;
        let system: Vec<_> = forms
            .iter()
            .map(|f| ring.polynomial(f.terms().iter().map(flatten)).unwrap())
            .collect();
        let options = Options::default();
        let sure = |result: f5::Result<GroebnerBasis<Qp>>| {
            result
                .ok()
                .filter(|b| b.report().status != Status::Conditional)
        };
        let tropical = [
            sure(ring.interval_basis(&system, &options)),
            sure(ring.optimal_basis(&system, &options)),
        ];
        let by_intervals = tropical[0]
            .as_ref()
            .and_then(|basis| sure(basis.to_lex(&options)));
        let lex = [
            by_intervals,
            sure(ring.optimal_lex_basis(&system, &options)),
        ];
        for range in [1, 4, 1000] {
            let lifted = map_system(&exact, &system, |c| lift(c, rng.next_u32() % range));
            let lifted = exact.fast_basis(&lifted, &options).unwrap();
            assert!(
                tropical
                    .iter()
                    .flatten()
                    .all(|basis| encloses(basis.elements(), lifted.elements()))
            );
            for basis in lex.iter().flatten() {
                assert!(encloses(
                    basis.elements(),
                    lifted.to_lex(&options).unwrap().elements()
                ));
            }
        }
        let is_finite =
            |basis: &GroebnerBasis<Qp>| basis.hilbert_series().unwrap().dimension() <= Some(0);
        tropical.iter().all(Option::is_some)
            && (lex.iter().all(Option::is_some) || !tropical.iter().flatten().all(is_finite))
    });
}
