//! Roots, exponentials, logarithms and Teichmüller lifts, and arithmetic with plain integers.

use padic::rug::ops::Pow;
use padic::rug::{Integer, Rational};
use padic::{Error, Padic, Qp};

use super::{holds, lift, random};

/// `padic_functions.csv` has the values of a direct computation.
#[test]
fn the_functions_have_the_known_values_at_the_best_precision() {
    let mut reader = csv::Reader::from_reader(&include_bytes!("../data/padic_functions.csv")[..]);
    let mut count = 0;
    for row in reader.records().map(Result::unwrap) {
        let field = Qp::new(row[0].parse::<Integer>().unwrap()).unwrap();
        let read = |value: &str, precision: &str| {
            field
                .parse(value)
                .unwrap()
                .truncate(precision.parse().unwrap())
                .unwrap()
        };
        let x = read(&row[3], &row[4]);
        let found = match &row[1] {
            "sqrt" | "root" => x.nth_roots(row[2].parse().unwrap()),
            "exp" => x.exp().map(|y| vec![y]),
            "log" => x.log().map(|y| vec![y]),
            _ => x.teichmuller(row[2].parse().unwrap()).map(|y| vec![y]),
        };
        match (&row[5], found) {
            ("undecided", found) => assert!(matches!(found, Err(Error::Undecided(_))), "{row:?}"),
            ("none", Ok(roots)) => assert_eq!(roots, [], "{row:?}"),
            ("none", found) => assert!(matches!(found, Err(Error::NoValue(_))), "{row:?}"),
            (values, found) => {
                let mut found = found.unwrap();
                found.sort_by_key(Padic::lift);
                let expected = Vec::from_iter(values.split(' ').map(|value| read(value, &row[6])));
                assert_eq!(found, expected, "{row:?}");
            }
        }
        count += 1;
    }
    assert_eq!(count, 299);
}

#[test]
fn roots_of_short_units_agree_with_a_search_through_all_lifts() {
    for (p, searched) in [(2u32, 9), (3, 6), (5, 4)] {
        let field = Qp::new(p).unwrap();
        let modulus = Integer::from(p).pow(searched);
        let units = || (1..p.pow(searched)).filter(|x| x % p != 0);
        for n in [2u32, 3, 4, 5, 6, 8, 9] {
            let power = |y: u32| {
                Integer::from(y)
                    .pow_mod(&n.into(), &modulus)
                    .unwrap()
                    .to_u32()
                    .unwrap()
            };
            for digits in 1..=3 {
                let step = p.pow(digits);
                for unit in (1..step).filter(|x| x % p != 0) {
                    let roots = Vec::from_iter(units().filter(|&y| power(y) % step == unit));
                    let with_root =
                        std::collections::BTreeSet::from_iter(roots.iter().map(|&y| power(y)));
                    match field.element(unit, digits.into()).unwrap().nth_roots(n) {
                        Ok(found) if found.is_empty() => assert!(roots.is_empty()),
                        Ok(found) => {
                            assert_eq!(with_root.len() as u32, p.pow(searched - digits));
                            // The balls are disjoint, hold every root, and hold nothing else.
                            for y in units() {
                                let holders =
                                    found.iter().filter(|ball| holds(ball, &field.exact(y)));
                                assert_eq!(holders.count(), usize::from(roots.contains(&y)));
                            }
                        }
                        Err(_) => assert!(
                            (1..p.pow(searched - digits)).contains(&(with_root.len() as u32))
                        ),
                    }
                }
            }
        }
    }
}

#[test]
fn the_exponential_is_its_series_and_the_logarithm_its_inverse() {
    let mut rng = random(1);
    for p in [2u64, 3, 5, 101, (1 << 61) - 1] {
        let field = Qp::new(p).unwrap();
        for digits in [1, 2, 3, 7, 40] {
            let x = field
                .haar(&mut rng, digits)
                .unwrap()
                .shift(1 + i64::from(p == 2))
                .unwrap();
            let value = lift(&x, 5).lift();
            let mut term = Rational::from(1);
            let mut sum = Rational::from(1);
            for k in 1..=100u32 {
                term *= value.clone() / k;
                sum += &term;
            }
            let exponential = x.exp().unwrap();
            assert!(holds(&exponential, &field.exact(sum)));
            assert_eq!(exponential.log().unwrap(), x);
            assert_eq!((-exponential * p).log().unwrap(), x);
        }
    }
}

#[test]
fn long_numbers_and_large_primes_have_roots() {
    let mut rng = random(2);
    // The group of units of the second prime has a part of order 2^32.
    for (p, digits) in [(2u64, 3000), (0xffff_ffff_0000_0001, 30), (7, 3000)] {
        let field = Qp::new(p).unwrap();
        let y = field.haar(&mut rng, digits).unwrap() * p + 5;
        for n in [2, 6, 14] {
            assert!(
                y.try_pow(n.into())
                    .unwrap()
                    .nth_roots(n)
                    .unwrap()
                    .contains(&y)
            );
        }
        let root_of_unity = y.teichmuller(digits).unwrap();
        assert_eq!(root_of_unity.residue(1), y.residue(1));
        assert!(root_of_unity.log().unwrap().is_inexact_zero());
    }
}

#[test]
fn exact_arguments_and_bad_ones_are_told_apart() {
    let q5 = Qp::new(5).unwrap();
    assert_eq!(q5.zero().sqrt(), Ok(q5.zero()));
    assert_eq!(q5.zero().exp(), Ok(q5.one()));
    assert_eq!(q5.exact(-25).log(), Ok(q5.zero()));
    assert_eq!(q5.exact(10).teichmuller(9), Ok(q5.zero()));
    assert!(matches!(q5.exact(2).sqrt(), Err(Error::NoValue(_))));
    for result in [
        q5.exact(6).sqrt(),
        q5.exact(5).exp(),
        q5.exact(2).log(),
        q5.one().nth_root(0),
    ] {
        assert!(matches!(result, Err(Error::Invalid(_))));
    }
    assert!(matches!(
        q5.exact((1, 5)).residue(1),
        Err(Error::NoValue(_))
    ));
    assert!(matches!(
        q5.element(1, 2).unwrap().residue(3),
        Err(Error::Undecided(_))
    ));
    assert_eq!(q5.exact(-1).residue(2), Ok(24.into()));
    assert_eq!(q5.element(7, 3).unwrap().shift(-2), q5.element((7, 25), 1));
    assert_eq!(q5.one().shift(i64::MAX), Err(Error::OutOfRange));
}

#[test]
fn plain_integers_are_exact_operands() {
    let q3 = Qp::new(3).unwrap();
    let x = q3.element(5, 4).unwrap();
    assert_eq!((9 * &x).absolute_precision(), Some(6));
    assert_eq!(
        1 - &x / 3u8 + Rational::from((2, 3)),
        q3.element(0, 3).unwrap()
    );
    let mut y = x.clone();
    y *= 2;
    y -= Integer::from(1);
    y /= 3usize;
    assert_eq!(y, q3.element(3, 3).unwrap());

    let terms = [x.clone(), y, q3.exact(2)];
    assert_eq!(terms.iter().sum::<Padic>(), q3.element(10, 3).unwrap());
    assert_eq!(
        terms.into_iter().product::<Padic>(),
        q3.element(30, 3).unwrap()
    );
    assert_eq!(q3.sum(&[] as &[Padic]), q3.zero());
    assert_eq!(q3.product(&[] as &[Padic]), q3.one());
}

#[test]
fn long_products_are_those_of_their_lifts() {
    let mut rng = random(8);
    for (p, digits) in [(3, 940), (3, 950), (7, 1000), (101, 600), (7, 5000)] {
        let field = Qp::new(p).unwrap();
        for longer in [0, 1, 40, 3000] {
            let [a, b] = [digits, digits + longer]
                .map(|digits| field.haar(&mut rng, digits - 1).unwrap() * p - 1);
            assert_eq!(&a * &b, field.element(a.lift() * b.lift(), digits).unwrap());
        }
    }
}
