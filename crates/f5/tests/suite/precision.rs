//! Finite precision: every claimed digit against exact computations on lifts of the input.

use f5::padic::{Padic, Qp};
use f5::rug::{Integer, Rational};
use f5::{Error, Options, Polynomial, Ring, Status, TermOrder};
use proptest::prelude::*;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::common::lifts::*;
use crate::common::*;

#[test]
fn no_lift_changes_a_claimed_digit() {
    let strategy = (
        prop_oneof![sample(&[2, 2, 3]), dense()],
        1..16i64,
        0..4u32,
        any::<u64>(),
    );
    mostly_answered(300, strategy, |(sample, precision, spread, seed)| {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let (ring, system) = blurred(&sample, precision, spread, &mut rng);
        let lifts =
            [1, 4, 4, 1000].map(|range| exact_lift(&sample, &system, || rng.next_u32() % range));
        let options = Options::default();
        let direct = ALGORITHMS
            .map(|algorithm| ring.groebner_basis(&system, &options.clone().algorithm(algorithm)));
        let others = [
            ring.optimal_basis(&system, &options),
            ring.quotient_basis(&system, &options),
        ];
        let bases: Vec<_> = direct
            .into_iter()
            .chain(others)
            .filter_map(certified)
            .collect();
        for basis in &bases {
            let claimed = basis.reduced().unwrap();
            assert!(
                lifts.iter().all(|exact| encloses(&claimed, exact)),
                "{claimed:?}"
            );
        }
        bases.len() == 5
    });
}

#[test]
fn no_interval_result_claims_more_than_the_optimum() {
    mostly_answered(
        300,
        (prop_oneof![sample(&[2, 3]), dense()], 0..9u32, any::<u64>()),
        |(sample, spread, seed)| {
            let (ring, system) = blurred(&sample, 60, spread, &mut ChaCha8Rng::seed_from_u64(seed));
            let direct = |algorithm| {
                certified(ring.groebner_basis(&system, &Options::default().algorithm(algorithm)))
            };
            let bases: Vec<_> = ALGORITHMS.into_iter().filter_map(direct).collect();
            let precision = |f: &Polynomial<Padic>, m: &f5::Monomial| {
                f.coefficient(m)
                    .and_then(Padic::absolute_precision)
                    .unwrap_or(i64::MAX)
            };
            for basis in &bases {
                let optimal = ring.optimal_basis(&system, &Options::default()).unwrap();
                for (f, best) in basis.reduced().unwrap().iter().zip(optimal.elements()) {
                    // A precision that is not proved optimal is only a bound, which an algorithm may beat.
                    let is_bound = |m| optimal.has_unproved_precision(&best.terms()[0].0, m);
                    assert!(
                        best.terms()
                            .iter()
                            .all(|(m, _)| precision(f, m) <= precision(best, m) || is_bound(m))
                    );
                }
            }
            !bases.is_empty()
        },
    );
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn some_lift_changes_the_next_digit(sample in dense(), spread in 0..6u32, seed: u64) {
        let (ring, system) = blurred(&sample, 70, spread, &mut ChaCha8Rng::seed_from_u64(seed));
        let optimal = ring.optimal_basis(&system, &Options::default()).unwrap();
        let one_step = |moved: usize| {
            let mut positions = 0..;
            exact_lift(&sample, &system, || u32::from(positions.next() == Some(moved)))
        };
        let centre = one_step(usize::MAX);
        let lifts: Vec<_> = (0..system.iter().map(|f| f.terms().len()).sum()).map(one_step).collect();
        let mut unchanged = 0;
        for (i, f) in optimal.elements().iter().enumerate() {
            for (m, c) in &f.terms()[1..] {
                let value = |basis: &[Polynomial<Rational>]| basis[i].coefficient(m).cloned().unwrap_or_default();
                let moves = lifts.iter().map(|lift| value(lift) - value(&centre)).filter(|change| *change != 0);
                let least = moves.map(|change| brute_force::valuation(&change, &Integer::from(sample.p))).min();
                prop_assert!(least.is_none() || least == c.absolute_precision());
                unchanged += usize::from(least.is_none());
            }
        }
        prop_assert_eq!(unchanged, optimal.report().unproved_precisions);
    }
}

#[test]
fn optimal_losses_match_exact_finite_differences() {
    let cases = cases("optimal_loss.jsonl");
    assert_eq!(cases.len(), 24);
    for case in cases {
        let ring = case.ring(Qp::new(case.p).unwrap());
        let precision = case.answer["precision"].as_i64().unwrap();
        let system = ring.parse_with_precision(&case.text(), precision).unwrap();
        let basis = ring.optimal_basis(&system, &Options::default()).unwrap();
        assert_eq!(
            (basis.report().status, basis.report().unproved_precisions),
            (Status::Certified, 0),
            "{}",
            case.name
        );
        let precisions = ring
            .groebner_basis(&system, &Options::default())
            .unwrap()
            .optimal_precisions(&system)
            .unwrap();
        let losses = case.answer["losses"].as_array().unwrap();
        assert_eq!(
            basis
                .elements()
                .iter()
                .map(|f| f.terms().len() - 1)
                .sum::<usize>(),
            losses.len(),
            "{}",
            case.name
        );
        case.check_losses(losses, &basis, &precisions);
    }
}

fn two_adic(text: &str, precision: i64) -> (Ring<Qp>, Vec<Polynomial<Padic>>) {
    let ring = Ring::new(Qp::new(2).unwrap(), ["x", "y", "z"], TermOrder::grevlex(3)).unwrap();
    let system = ring.parse_with_precision(text, precision).unwrap();
    (ring, system)
}

#[test]
fn an_undecided_lead_names_the_degree_and_the_precision() {
    let (ring, system) = two_adic("O(2^3)*x^2 + 16*y^2", 10);
    let error = ring
        .groebner_basis(&system, &Options::default())
        .unwrap_err();
    assert!(matches!(
        error,
        Error::Undecided {
            degree: 2,
            precision: 3,
            ..
        }
    ));
}

#[test]
fn a_row_of_inexact_zeros_is_conditional_unless_a_count_proves_it_zero() {
    let status = |text| {
        let (ring, system) = two_adic(text, 20);
        ALGORITHMS.map(|algorithm| {
            ring.groebner_basis(&system, &Options::default().algorithm(algorithm))
                .unwrap()
                .report()
                .status
        })
    };
    assert_eq!(status("x + y, x + y"), [Status::Conditional; 3]);
    assert_eq!(
        status("x + y, x - y, z + x, 3*z + y"),
        [Status::Certified; 3]
    );
    assert_eq!(status("x*y, x*z"), [Status::Certified; 3]);
}

#[test]
fn membership_is_not_guessed_from_inexact_zeros() {
    let (ring, system) = two_adic("x + y, x + 3*y", 20);
    let basis = ring
        .groebner_basis(&system[..1], &Options::default())
        .unwrap();
    assert!(matches!(
        basis.contains(&system[0]),
        Err(Error::Undecided {
            degree: 1,
            precision: 20,
            ..
        })
    ));
    assert_eq!(basis.contains(&system[1]), Ok(false));
}

#[test]
fn optimal_tracking_says_where_it_cannot_be_exact() {
    let optimal = |text, precision| {
        let (ring, system) = two_adic(text, precision);
        ring.optimal_basis(&system, &Options::default())
    };
    assert!(matches!(
        optimal("x + y, x + y", 20),
        Err(Error::Discontinuous { degree: 1, .. })
    ));
    assert!(matches!(
        optimal("x^2 - y^2, x*z + y*z + x^2 + x*y", 20),
        Err(Error::Discontinuous { degree: 3, .. })
    ));
    // A common factor that every nearby system shares too is no jump.
    assert_eq!(
        optimal("x*(x + 3*y + z)*y, x*(5*y^2 + x*z + 7*z^2)", 20)
            .unwrap()
            .report()
            .status,
        Status::Conditional
    );
    // The coefficient of z is a product of two inexact zeros, so its first-order change vanishes.
    let product = optimal("x + O(2^5)*y, y + O(2^5)*z", 5).unwrap();
    assert_eq!(
        product.ring().format(&product.elements()[0]),
        "x + O(2^10)*z"
    );
    assert_eq!(product.report().unproved_precisions, 1);
}
