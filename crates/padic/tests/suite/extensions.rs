//! Finite extensions: known answers, the laws, and each function against all lifts that have a few more digits.

use padic::rug::{Integer, Rational};
use padic::{
    Error, Extension, ExtensionElement, InexactField, Matrix, Padic, Polynomial, Qp, laws,
};
use rand::RngExt;
use rand_chacha::ChaCha8Rng;
use serde_json::Value;

use super::random;

pub fn field(p: u32, polynomials: &str) -> Extension {
    Extension::new(&Qp::new(p).unwrap(), polynomials).unwrap()
}

/// Q_4, Q_2(√2), a tower, Q_2(i), Q_3(ζ_3), two more that are ramified at 3, and Q_9.
fn fields() -> Vec<Extension> {
    let at_two = [
        "a^2 + a + 1",
        "a^2 - 2",
        "a^2 + a + 1, b^2 - 2*a",
        "a^2 + 2*a + 2",
        "a^3 - 2",
    ];
    let at_three = ["a^2 + 3", "a^2 - 3", "a^3 + 3*a + 3", "a^2 + 1"];
    let at_two = at_two.map(|text| field(2, text));
    at_two
        .into_iter()
        .chain(at_three.map(|text| field(3, text)))
        .collect()
}

/// A number with one to so many digits, or now and then an exact one. Its valuation is near 0.
pub fn short_number(field: &Extension, most: i64, rng: &mut ChaCha8Rng) -> ExtensionElement {
    let digits = rng.random_range(1..=most);
    let number = field.haar(rng, digits).unwrap();
    let number = if rng.random_range(0..6) == 0 {
        number.lift() - 1
    } else {
        number
    };
    number
        .shift([0, 0, 0, 0, 1, -1][rng.random_range(0..6)])
        .unwrap()
}

/// All lifts with about so many choices of the next digits, which are followed by zeros.
fn lifts(ball: &ExtensionElement, choices: u32) -> Vec<ExtensionElement> {
    let known = ball.absolute_precision().unwrap();
    let further = |k: u32| {
        ball.field()
            .expansion(&k.into(), 20)
            .lift()
            .shift(known)
            .unwrap()
    };
    (0..choices)
        .map(|k| (ball.lift() + further(k)).truncate(known + 40).unwrap())
        .collect()
}

/// The least ball that holds them all.
fn hull(values: &[ExtensionElement]) -> ExtensionElement {
    let distances = values.iter().filter_map(|y| (y - &values[0]).valuation());
    values[0].truncate(distances.min().unwrap()).unwrap()
}

fn padic_hull(values: &[Padic]) -> Padic {
    let distances = values.iter().filter_map(|y| (y - &values[0]).valuation());
    values[0].truncate(distances.min().unwrap()).unwrap()
}

#[test]
fn operations_have_their_known_answers() {
    let text = include_str!("../data/extension_ops.jsonl");
    for line in text.lines() {
        let case: Value = serde_json::from_str(line).unwrap();
        let terms = case["polynomial"].as_array().unwrap().iter().enumerate();
        let polynomial = Vec::from_iter(terms.map(|(k, c)| format!("({c})*a^{k}"))).join(" + ");
        let field = field(case["p"].as_u64().unwrap() as u32, &polynomial);
        assert_eq!(field.residue_degree() > 1, case["kind"] == "unramified");
        let rational = |text: &Value| text.as_str().unwrap().parse::<Rational>().unwrap();
        let number = |given: &Value| {
            let coordinates = Vec::from_iter(
                given["coefficients"]
                    .as_array()
                    .unwrap()
                    .iter()
                    .map(rational),
            );
            let exact = field.from_coordinates(&coordinates).unwrap();
            exact
                .truncate(given["precision"].as_i64().unwrap())
                .unwrap()
        };
        let valuation = |x: &ExtensionElement| x.valuation().filter(|_| !x.is_inexact_zero());
        let (a, expected) = (number(&case["a"]), &case["result"]);
        let in_base = || {
            field.base().element(
                rational(&expected["value"]),
                expected["precision"].as_i64().unwrap(),
            )
        };
        match case["op"].as_str().unwrap() {
            "valuation" => assert_eq!(valuation(&a), expected["valuation"].as_i64(), "{line}"),
            "norm" => assert_eq!(a.norm(), in_base(), "{line}"),
            "trace" => assert_eq!(Ok(a.trace()), in_base(), "{line}"),
            operation => {
                let b = number(&case["b"]);
                let found = match operation {
                    "add" => a.try_add(&b),
                    "mul" => a.try_mul(&b),
                    _ => a.try_div(&b),
                };
                assert_eq!(
                    found.clone().ok(),
                    (!expected.is_null()).then(|| number(expected)),
                    "{line}"
                );
                assert_eq!(
                    found.ok().and_then(|x| valuation(&x)),
                    expected["valuation"].as_i64(),
                    "{line}"
                );
            }
        }
    }
    assert_eq!(text.lines().count(), 154);
}

#[test]
fn the_laws_hold_and_every_text_reads_back() {
    let mut rng = random(1);
    let large = Extension::with_degrees(&Qp::new((1u128 << 89) - 1).unwrap(), 3, 2).unwrap();
    let trivial = Extension::with_degrees(&Qp::new(5).unwrap(), 1, 1).unwrap();
    for field in fields().into_iter().chain([large, trivial]) {
        if field.degree() > 1 {
            assert_eq!(
                Extension::new(field.base(), &field.polynomials()).as_ref(),
                Ok(&field)
            );
        }
        for round in 0..200 {
            let elements = [(); 3].map(|()| short_number(&field, [4, 70][round % 2], &mut rng));
            laws::check(&field, &elements);
            laws::check_enclosure(&field, &elements);
            let [a, ..] = elements;
            assert_eq!(field.parse(&format!("{a}")).as_ref(), Ok(&a));
            assert_eq!(field.parse(&format!("{a:#}")).as_ref(), Ok(&a));
        }
    }
}

#[test]
fn haar_sampling_is_uniform_and_gives_more_digits_of_one_number() {
    for field in fields() {
        let mut counts = std::collections::HashMap::new();
        let classes = field.residue_count().to_usize().unwrap().pow(2);
        for seed in 0..100 * classes as u64 {
            let short = field.haar(&mut random(seed), 2).unwrap();
            if seed < 20 {
                let long = field.haar(&mut random(seed), 301).unwrap();
                assert_eq!(long.truncate(2).unwrap(), short);
                assert_eq!(long.truncate(77), field.haar(&mut random(seed), 77));
            }
            *counts.entry(short.to_string()).or_insert(0) += 1;
        }
        assert_eq!(counts.len(), classes);
        assert!(
            counts.values().all(|count| (60..140).contains(count)),
            "{counts:?}"
        );
    }
}

#[test]
fn each_function_gives_the_least_ball_around_its_values() {
    type Function = fn(&ExtensionElement) -> Result<ExtensionElement, Error>;
    let functions: [Function; 8] = [
        |x| x.try_pow(2),
        |x| x.try_pow(3),
        |x| x.try_pow(-4),
        |x| x.try_pow(18),
        ExtensionElement::try_inv,
        ExtensionElement::log,
        |x| x.shift(2)?.exp(),
        ExtensionElement::frobenius,
    ];
    let mut rng = random(2);
    let mut checked = [0; 8];
    for field in fields() {
        for _ in 0..12 {
            let x = short_number(&field, 4, &mut rng);
            if x.is_exact() || x.is_inexact_zero() {
                continue;
            }
            let lifts = lifts(&x, 81);
            for (function, checked) in functions.iter().zip(&mut checked) {
                if let Ok(y) = function(&x) {
                    let values = Vec::from_iter(lifts.iter().map(|x| function(x).unwrap()));
                    assert_eq!(y, hull(&values), "{x:?} in {field}");
                    *checked += 1;
                }
            }
            let norms = Vec::from_iter(lifts.iter().map(|x| x.norm().unwrap()));
            assert_eq!(x.norm().unwrap(), padic_hull(&norms), "{x:?} in {field}");
            assert_eq!(
                x.trace(),
                padic_hull(&Vec::from_iter(lifts.iter().map(|x| x.trace())))
            );
        }
    }
    assert!(checked.iter().all(|&count| count > 20), "{checked:?}");
}

#[test]
fn the_functions_satisfy_their_equations() {
    let mut rng = random(3);
    let more = [
        field(2, "a^5 + a^2 + 1"),
        field(5, "a^3 + a + 1, b^4 + 5"),
        field(101, "a^2 - 2"),
    ];
    for field in fields().into_iter().chain(more) {
        let [x, y] = [(); 2].map(|()| field.haar(&mut rng, 60).unwrap());
        let assert_close = |a: ExtensionElement, b: ExtensionElement| {
            assert!(
                (&a - &b).valuation() >= Some(30),
                "{a:?} and {b:?} in {field}"
            )
        };
        let log = |x: &ExtensionElement| x.log().unwrap();
        assert_close(log(&(&x * &y)), log(&x) + log(&y));
        assert_close(
            log(&field.exact(field.prime()).truncate(60).unwrap()),
            field.zero(),
        );
        let small = x.shift(4).unwrap();
        assert_eq!(log(&small.exp().unwrap()), small);
        let rational = field
            .base()
            .element(1 + Integer::from(field.prime() * 4), 30)
            .unwrap();
        assert_close(
            log(&field.embed(&rational).unwrap()),
            field.embed(&rational.log().unwrap()).unwrap(),
        );

        assert!(
            (&x * &y)
                .norm()
                .unwrap()
                .agrees_with(&(x.norm().unwrap() * y.norm().unwrap()))
        );
        let unit = x.unit_part().unwrap();
        let root = unit.teichmuller(60).unwrap();
        assert_eq!(root.residue(), unit.residue());
        assert_close(
            root.try_pow(field.residue_count().to_i64().unwrap())
                .unwrap(),
            root.clone(),
        );
        if let Ok(image) = root.frobenius() {
            assert_close(
                image,
                root.try_pow(field.prime().to_i64().unwrap()).unwrap(),
            );
            let frobenius = |x: &ExtensionElement| x.frobenius().unwrap();
            assert_close(frobenius(&(&x * &y)), frobenius(&x) * frobenius(&y));
        }
        for n in [2, 3, 4, 5, 6] {
            let roots = x.try_pow(n.into()).unwrap().nth_roots(n).unwrap();
            assert_eq!(
                roots.iter().filter(|root| **root == x).count(),
                1,
                "{x:?}, {n} in {field}"
            );
        }
    }
}

/// The n-th powers of all units modulo a high power of π tell which lifts have which roots.
#[test]
fn roots_are_those_that_a_search_finds() {
    let (mut undecided, mut decided, mut none) = (0, 0, 0);
    for field in fields() {
        let q = field.residue_count().to_u32().unwrap();
        let depth = 800u32.ilog(q);
        let all = (0..q.pow(depth)).filter(|k| k % q != 0);
        let units = Vec::from_iter(all.map(|k| field.expansion(&k.into(), depth.into())));
        for n in [2u32, 3, 4, 6] {
            let powers = Vec::from_iter(units.iter().map(|y| y.try_pow(n.into()).unwrap()));
            for (k, x) in units
                .iter()
                .step_by(37)
                .chain(powers.iter().step_by(23))
                .enumerate()
            {
                let x = x.truncate(1 + k as i64 % i64::from(depth)).unwrap();
                let preimages = Vec::from_iter(
                    units
                        .iter()
                        .zip(&powers)
                        .filter(|(_, power)| power.agrees_with(&x)),
                );
                let is_power = |lift: &&ExtensionElement| {
                    preimages.iter().any(|(_, power)| power.agrees_with(lift))
                };
                match x.nth_roots(n) {
                    Ok(roots) if roots.is_empty() => {
                        assert!(preimages.is_empty(), "{x:?}, {n} in {field}");
                        none += 1;
                    }
                    Ok(roots) => {
                        assert!(
                            units
                                .iter()
                                .filter(|lift| lift.agrees_with(&x))
                                .all(|lift| is_power(&lift))
                        );
                        for (y, power) in units.iter().zip(&powers) {
                            let count = roots.iter().filter(|root| root.agrees_with(y)).count();
                            assert_eq!(
                                count,
                                usize::from(power.agrees_with(&x)),
                                "{x:?}, {n} in {field}"
                            );
                        }
                        decided += 1;
                    }
                    Err(error) => {
                        assert!(
                            matches!(error, Error::Undecided(_)) && !preimages.is_empty(),
                            "{x:?}, {n} in {field}"
                        );
                        let has_none =
                            |lift: &ExtensionElement| lift.nth_roots(n).unwrap().is_empty();
                        assert!(lifts(&x, 729).iter().any(has_none), "{x:?}, {n} in {field}");
                        undecided += 1;
                    }
                }
            }
        }
    }
    assert!(
        undecided.min(decided).min(none) > 100,
        "{undecided} {decided} {none}"
    );
}

#[test]
fn the_field_of_given_degrees_is_that_of_sage_where_that_is_small() {
    for (p, f, expected) in [
        (2u64, 2, "a^2 + a + 1"),
        (2, 6, "a^6 + a^4 + a^3 + a + 1"),
        (2, 12, "a^12 + a^7 + a^6 + a^5 + a^3 + a + 1"),
        (3, 4, "a^4 + 2*a^3 + 2"),
        (5, 3, "a^3 + 3*a + 3"),
        (101, 2, "a^2 + 97*a + 2"),
        (2, 17, "a^17 + a^3 + 1"),
        ((1 << 61) - 1, 2, "a^2 + 1"),
    ] {
        assert_eq!(
            Extension::with_degrees(&Qp::new(p).unwrap(), f, 1)
                .unwrap()
                .polynomials(),
            expected
        );
    }
}

#[test]
fn the_unramified_polynomials_are_as_many_as_gauss_counted() {
    let q2 = Qp::new(2).unwrap();
    let count = |degree: u32| {
        let polynomial = |bits: u32| {
            (0..degree).fold(format!("a^{degree}"), |text, k| {
                format!("{text} + {}*a^{k}", bits >> k & 1)
            })
        };
        (0..1 << degree)
            .filter(|&bits| Extension::new(&q2, &polynomial(bits)).is_ok())
            .count()
    };
    assert_eq!(Vec::from_iter((2..=8).map(count)), [1, 2, 3, 6, 9, 18, 30]);
}

#[test]
fn a_polynomial_is_refused_with_the_reason() {
    for (text, reason) in [
        (
            "a^2 + 1",
            "it is reducible modulo 2, and 2 does not divide its constant term",
        ),
        ("a^2 - 4", "2^2 divides its constant term"),
        (
            "a^3 + a + 2",
            "2 does not divide its coefficient of degree 1",
        ),
        ("3*a^2 - 2", "not monic"),
        ("a^2 - 2/3", "no denominator"),
        ("a^2 - 2 + O(2^9)", "needs exact ones"),
        ("a - 2", "a degree of 2 or more"),
        ("", "expected a polynomial"),
        ("a^2 + 2a + 2", "column 8"),
        ("a^2 - 2*b", "second new name"),
        ("a^2 - 2, b^2 - a", "must be the last"),
        ("a^2 + a + 1, b^2 + b + a", "is not Eisenstein"),
        ("a^2 + a + 1, a^2 - 2", "a new name"),
        ("a^999999999 - 2", "limit of 100"),
    ] {
        let error = Extension::new(&Qp::new(2).unwrap(), text)
            .unwrap_err()
            .to_string();
        assert!(error.contains(reason), "{text}: {error}");
    }
    let (q4, root) = (field(2, "a^2 + a + 1"), field(2, "a^2 - 2"));
    assert!(q4.one().try_add(&root.one()).is_err());
    assert!(q4.parse("O(a^2)").is_err() && q4.parse("b").is_err() && q4.parse("1/0").is_err());
    assert_eq!(root.parse("O(2^3)"), root.big_oh(6));
}

#[test]
fn matrices_and_polynomials_work_over_it() {
    let mut rng = random(4);
    for field in fields() {
        let entries = [(); 16].map(|()| field.haar(&mut rng, 40).unwrap());
        let matrix = Matrix::from_fn(&field, 4, 4, |i, j| entries[4 * i + j].clone());
        let determinant = matrix.determinant().unwrap();
        let characteristic = matrix.characteristic_polynomial().unwrap();
        assert!(
            determinant.agrees_with(&characteristic.coefficients()[0])
                && !determinant.is_inexact_zero()
        );
        let product = &matrix * &matrix.inverse().unwrap();
        assert!(
            (0..16)
                .all(|k| product[(k / 4, k % 4)].agrees_with(&field.exact(u8::from(k % 5 == 0))))
        );
        let smith = matrix.smith_form().unwrap().diagonal;
        assert_eq!(
            (0..4)
                .map(|i| smith[(i, i)].valuation())
                .sum::<Option<i64>>(),
            determinant.valuation()
        );

        let roots = [
            entries[0].clone(),
            &entries[0] + 1 + entries[1].shift(1).unwrap(),
        ];
        let [f, g] = roots
            .clone()
            .map(|root| Polynomial::new(&field, vec![-root, field.one()]).unwrap());
        let lifted = (&f * &g).hensel_root(&roots[0].truncate(1).unwrap(), 40);
        assert_eq!(lifted.as_ref(), Ok(&roots[0]));
    }
}

/// Every lift of the ball is a fourth power here, as 9 is. So it must not be said that some is none.
#[test]
fn a_root_that_no_ball_holds_is_undecided() {
    let field = field(2, "a^2 + 2*a - 2");
    let [one, nine] = [1, 9].map(|n| field.exact(n).truncate(20).unwrap());
    assert!((&one - &nine).valuation() == Some(6));
    let [of_one, of_nine] = [&one, &nine].map(|x| x.nth_root(4).unwrap());
    assert_eq!((of_one - of_nine).valuation(), Some(1));
    let message = one
        .truncate(6)
        .unwrap()
        .nth_roots(4)
        .unwrap_err()
        .to_string();
    assert!(message.contains("too few digits"), "{message}");
}
