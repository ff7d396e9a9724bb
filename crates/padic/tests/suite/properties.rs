//! Seeded properties, checked against exact rational arithmetic.

use padic::rug::{Integer, Rational, ops::Pow};
use padic::{Padic, Qp};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

fn field() -> impl Strategy<Value = Qp> {
    let primes = [2, 3, 5, 101, (1u128 << 89) - 1];
    prop::sample::select(primes.to_vec()).prop_map(|p| Qp::new(p).unwrap())
}

/// Numerator, denominator, power of p and precision; precisions above 12 stand for exact.
type Recipe = (i32, i32, i32, i64);

fn recipe() -> impl Strategy<Value = Recipe> {
    (-300..300, 1..50, -3..5, -3..15i64)
}

/// A rational, and a p-adic number that contains it.
fn build(field: &Qp, (a, b, shift, precision): Recipe) -> (Rational, Padic) {
    let value = Rational::from((a, b)) * Rational::from(field.prime()).pow(shift);
    let exact = field.exact(value.clone());
    (
        value,
        if precision > 12 {
            exact
        } else {
            exact.truncate(precision).unwrap()
        },
    )
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 1000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn results_contain_the_exact_result(q in field(), a in recipe(), b in recipe(), n in -6..10i32) {
let (a, x) = build(&q, a);
let (b, y) = build(&q, b);
        prop_assert!((&x + &y).agrees_with(&q.exact(a.clone() + &b)));
        prop_assert!((&x - &y).agrees_with(&q.exact(a.clone() - &b)));
        prop_assert!((&x * &y).agrees_with(&q.exact(a.clone() * &b)));
        prop_assert!((-&x).agrees_with(&q.exact(-a.clone())));
        if let Ok(quotient) = x.try_div(&y) {
            prop_assert!(quotient.agrees_with(&q.exact(a.clone() / &b)));
        }
        if let Ok(power) = x.try_pow(n.into()) {
            prop_assert!(power.agrees_with(&q.exact(a.pow(n))));
        }
    }

    #[test]
    fn a_sum_that_is_reduced_once_is_the_plain_sum(q in field(), terms in prop::collection::vec((recipe(), recipe(), any::<bool>()), 1..8)) {
        let mut plain = q.zero();
        let mut lazy = q.zero();
        for (a, b, cancels) in terms {
            let a = build(&q, a).1;
            let b = build(&q, b).1;
            let factors = if cancels { vec![-&a, a] } else { vec![a] };
            for factor in &factors {
                plain = &plain + &(factor * &b);
                lazy.accumulate(factor, &b);
                prop_assert_eq!(lazy.absolute_precision(), plain.absolute_precision());
            }
            let mut settled = lazy.clone();
            settled.settle();
            prop_assert_eq!(&settled, &plain);
        }
    }

    #[test]
    fn text_and_digits_round_trip(q in field(), a in recipe()) {
        let x = build(&q, a).1;
        prop_assert_eq!(&q.parse(&x.to_string()).unwrap(), &x);
        prop_assert_eq!(&q.parse(&x.terse().to_string()).unwrap(), &x);
        if let Some(digits) = x.digits() {
            prop_assert_eq!(Some(digits.len() as i64), x.relative_precision());
            let unit = digits.iter().rev().fold(Integer::new(), |sum, digit| sum * q.prime() + digit);
            prop_assert_eq!(x.unit_part().map(|u| u.lift()).unwrap_or_default(), unit);
            let lifted = x.lift_to_precision(20).unwrap();
            prop_assert_eq!(lifted.absolute_precision(), Some(20));
            prop_assert_eq!(lifted.truncate(a.3).unwrap(), x);
        }
    }

    #[test]
    fn small_fractions_are_reconstructed(q in field(), a in recipe()) {
        let value = build(&q, a).0;
        prop_assert_eq!(q.element(value.clone(), 50).unwrap().rational_reconstruction(), Some(value));
    }

    #[test]
    fn a_higher_precision_extends_a_sample(q in field(), seed: u64, precision in 0..130i64) {
        let draw = |n| q.haar(&mut ChaCha8Rng::seed_from_u64(seed), n).unwrap();
        prop_assert_eq!(draw(200).truncate(precision).unwrap(), draw(precision));
    }

    #[test]
    fn no_text_panics(text in "[-0-9O()+*/^ é]{0,12}") {
        let q = Qp::new(5).unwrap();
        if let Ok(x) = q.parse(&text) && text.matches(char::is_numeric).count() < 6 {
            prop_assert_eq!(q.parse(&x.terse().to_string()).unwrap(), x);
        }
    }
}

#[test]
fn haar_digits_are_uniform_in_every_place() {
    let q = Qp::new(3).unwrap();
    let mut rng = ChaCha8Rng::seed_from_u64(0);
    let mut counts = [[0i32; 3]; 90];
    for _ in 0..3000 {
        let mut value = q.haar(&mut rng, 90).unwrap().lift().into_numer_denom().0;
        for place in &mut counts {
            place[value.mod_u(3) as usize] += 1;
            value /= 3;
        }
    }
    // The standard deviation of a count is 26.
    assert!(
        counts
            .as_flattened()
            .iter()
            .all(|count| (count - 1000).abs() < 130),
        "{counts:?}"
    );
}
