//! Inhomogeneous systems, and the change to lex.

use f5::padic::rug::{Integer, ops::Pow};
use f5::padic::{Padic, Qp};
use f5::{Error, GroebnerBasis, InexactField, Monomial, Options, Ring, Status, Valuation};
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

/// Checks the lex precisions of a random cubic and quartic against the lifts that move one coefficient, and tells
/// whether all were optimal. A fifth of the coefficients are exact, and the top ones are often small.
fn check_against_moved_lifts<F: InexactField>(field: F, precision: i64, seed: u64) -> bool {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let p = field.residue_characteristic();
    let order = f5::TermOrder::grevlex(2).degree_first();
    let ring = Ring::new(field.clone(), ["x", "y"], order).unwrap();
    let options = Options::default();
    let mut terms = Vec::new();
    for (generator, degree) in [3, 4].into_iter().enumerate() {
        for (i, j) in (0..=degree).flat_map(|i| (0..=degree - i).map(move |j| (i, j))) {
            let shift = if i + j == degree {
                rng.next_u32() % 3
            } else {
                0
            };
            let digits = Integer::from(rng.next_u32()) * p.clone().pow(shift);
            let is_exact = rng.next_u32() % 5 == 0;
            terms.push((
                generator,
                Monomial::new([i, j]),
                (!is_exact).then_some(digits),
            ));
        }
    }
    let step = p.pow(precision as u32);
    let system_at = |working: i64, moved: Option<usize>| {
        let mut generators = [Vec::new(), Vec::new()];
        for (k, (generator, monomial, digits)) in terms.iter().enumerate() {
            let c = digits.as_ref().map_or(field.one(), |digits| {
                let added = step.clone() * u32::from(moved == Some(k));
                field.expansion(&(digits.clone() % &step + added), working)
            });
            generators[*generator].push((monomial.clone(), c));
        }
        generators.map(|terms| ring.polynomial(terms).unwrap())
    };
    let lex = |system: &[_]| ring.groebner_basis(system, &options)?.to_lex(&options);

    let system = system_at(precision, None);
    let Ok(precisions) = lex(&system).and_then(|basis| basis.optimal_precisions(&system)) else {
        return false;
    };
    let centre = lex(&system_at(3 * precision, None)).unwrap();
    let lifts: Vec<_> = (0..terms.len())
        .map(|k| lex(&system_at(3 * precision, Some(k))).unwrap())
        .collect();
    for claim in &precisions {
        let coefficient = |basis: &GroebnerBasis<F>| {
            let mut elements = basis.elements().iter();
            let f = elements.find(|f| f.terms()[0].0 == claim.lead).unwrap();
            f.coefficient(&claim.monomial).unwrap().clone()
        };
        let at_centre = coefficient(&centre);
        let movement = |lift| match distance(&field, &coefficient(lift), &at_centre) {
            Valuation::Known(valuation) => valuation,
            _ => i64::MAX,
        };
        let least = lifts.iter().map(movement).min().unwrap();
        assert!(least >= claim.precision, "seed {seed}: {claim:?}");
        assert!(
            least == claim.precision || !claim.is_optimal,
            "seed {seed}: {claim:?}"
        );
    }
    precisions.iter().all(|claim| claim.is_optimal)
}

/// With twelve solutions and more than a word of digits, the derivatives are found on numbers that are cut short.
#[test]
fn lex_precisions_from_few_digits_are_those_of_the_lifts() {
    let series = f5::Laurent::new(f5::PrimeField::new(2).unwrap(), "t", 200).unwrap();
    let mut optimal = 0;
    for seed in 0..8 {
        for (p, precision) in [(2, 70), (2, 300), (3, 45), (101, 12)] {
            optimal += usize::from(check_against_moved_lifts(
                Qp::new(p).unwrap(),
                precision,
                seed,
            ));
        }
        optimal += usize::from(check_against_moved_lifts(series.clone(), 50, seed));
    }
    assert!(optimal >= 24, "{optimal} of 40");
}

#[test]
fn the_unit_ideal_has_an_optimal_lex_basis() {
    let order = f5::TermOrder::grevlex(2).degree_first();
    let ring = Ring::new(Qp::new(2).unwrap(), ["x", "y"], order).unwrap();
    let system = ring.parse("x, x*y + 1 + O(2^10)").unwrap();
    let basis = ring
        .optimal_lex_basis(&system, &Options::default())
        .unwrap();
    assert_eq!(basis.elements(), ring.parse("1").unwrap());
    assert_eq!(basis.optimal_precisions(&system).unwrap(), []);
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
