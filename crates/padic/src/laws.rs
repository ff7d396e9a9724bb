//! The laws of a valued field, as assertions. Call them on many random elements to test a field of your own.
//!
//! ```
//! use padic::{Qp, laws};
//! let q2 = Qp::new(2)?;
//! let elements = [q2.element(3, 2)?, q2.exact((5, 4)), q2.big_oh(1)?];
//! laws::check(&q2, &elements);
//! laws::check_enclosure(&q2, &elements);
//! # Ok::<(), padic::Error>(())
//! ```

use rug::Integer;

use crate::shorthands::FieldExt;
use crate::{InexactField, Valuation, ValuedField};

/// Asserts the axioms of a field and of a valuation on three elements. Two balls count as equal if they meet.
///
/// # Panics
/// If a law fails. The message names it.
pub fn check<F: ValuedField>(field: &F, elements: &[F::Element; 3]) {
    check_ring(field, elements);
    check_valuation(field, elements);
    check_row_kernel(field, elements);
    if field.residue_degree() == 1 {
        check_digits(field, elements);
    }
}

/// Whether two balls have a point in common.
fn meet<F: ValuedField>(field: &F, a: &F::Element, b: &F::Element) -> bool {
    !field.is_known(&field.difference(a, b))
}

fn check_ring<F: ValuedField>(field: &F, elements: &[F::Element; 3]) {
    let [a, b, c] = elements;
    let add = |x: &_, y: &_| field.add(x, y);
    let mul = |x: &_, y: &_| field.mul(x, y);
    let assert_law = |law: &str, left: F::Element, right: F::Element| {
        assert!(meet(field, &left, &right), "{law} fails on {elements:?}");
    };
    assert_law("a + b = b + a", add(a, b), add(b, a));
    assert_law("ab = ba", mul(a, b), mul(b, a));
    assert_law(
        "(a + b) + c = a + (b + c)",
        add(&add(a, b), c),
        add(a, &add(b, c)),
    );
    assert_law("(ab)c = a(bc)", mul(&mul(a, b), c), mul(a, &mul(b, c)));
    assert_law(
        "a(b + c) = ab + ac",
        mul(a, &add(b, c)),
        add(&mul(a, b), &mul(a, c)),
    );
    assert_law("a - a = 0", add(a, &field.neg(a)), field.zero());
    assert_law("1a = a", mul(&field.one(), a), a.clone());
    assert_law("a^3 = aaa", field.pow(a, 3), mul(&mul(a, a), a));
    assert_eq!(add(a, &field.zero()), *a, "a + 0 is a, with its precision");
    assert!(
        field.is_exact_zero(&mul(a, &field.zero())),
        "0a is the exact zero, for a = {a:?}"
    );
    assert!(field.is_known(&field.one()), "1 is not 0");
    match field.inv(a) {
        Some(inverse) if field.is_known(a) => assert_law("a/a = 1", mul(a, &inverse), field.one()),
        Some(_) => panic!("{a:?} may be zero, and has an inverse"),
        None => assert!(!field.is_known(a), "{a:?} is not zero, and has no inverse"),
    }
}

fn check_valuation<F: ValuedField>(field: &F, [a, b, _]: &[F::Element; 3]) {
    let least = field.bound(a).min(field.bound(b));
    let of_sum = field.bound(&field.add(a, b));
    assert!(
        of_sum >= least,
        "v(a + b) ≥ min(v(a), v(b)) fails on {a:?} and {b:?}"
    );
    if let (Valuation::Known(u), Valuation::Known(v)) = (field.valuation(a), field.valuation(b)) {
        let of_product = field.valuation(&field.mul(a, b));
        assert_eq!(
            of_product,
            Valuation::Known(u + v),
            "v(ab) = v(a) + v(b) fails on {a:?} and {b:?}"
        );
    }
}

/// A kernel of its own must give the digits and the precisions of `add` and `mul`.
fn check_row_kernel<F: ValuedField>(field: &F, [a, b, c]: &[F::Element; 3]) {
    let mut row = [field.zero(), a.clone()];
    field.add_multiple(&mut row, b, &[1, 0], &[c.clone(), a.clone()]);
    let expected = [field.mul(b, a), field.add(a, &field.mul(b, c))];
    let text = |x: F::Element| field.format(&x);
    assert_eq!(
        row.map(text),
        expected.map(text),
        "the row kernel adds a multiple"
    );
}

/// The residue field is a prime field: every unit is congruent to its leading digit, which is a rational.
fn check_digits<F: ValuedField>(field: &F, elements: &[F::Element; 3]) {
    let [a, b, _] = elements;
    let quotient = field.inv(b).map(|inverse| field.mul(a, &inverse));
    for x in elements
        .iter()
        .chain(&quotient)
        .filter(|x| field.is_known(x))
    {
        let digit = field.leading_digit(x);
        assert_ne!(digit, 0, "{x:?} is not zero, so it has a leading digit");
        if field.bound(x) == 0 {
            let residue = field.rational(&digit).expect("a digit lies in the field");
            let rest = field.add(x, &field.neg(&residue));
            assert!(
                field.bound(&rest) > 0,
                "the unit {x:?} is not congruent to its leading digit, as it is if the residue degree is 1"
            );
        }
    }
}

/// Asserts that results [enclose the truth](ValuedField::encloses), if the field says so: they contain the results on
/// some lifts of three elements, which have a few more digits.
///
/// # Panics
/// If a result has a digit that a lift contradicts.
pub fn check_enclosure<F: InexactField>(field: &F, elements: &[F::Element; 3]) {
    if !field.encloses() {
        return;
    }
    let coarse = results(field, elements);
    for further in [[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1], [3, 2, 1]] {
        let lifts = [0, 1, 2].map(|i| lift(field, &elements[i], further[i]));
        for ((name, coarse), (_, fine)) in coarse.iter().zip(results(field, &lifts)) {
            assert!(
                meet(field, coarse, &fine),
                "{name} is {coarse:?} on {elements:?}, but {fine:?} on the lifts {lifts:?}"
            );
        }
    }
}

/// Some expressions in a, b and c, with their values. The last is there only if a is not zero.
fn results<F: ValuedField>(
    field: &F,
    [a, b, c]: &[F::Element; 3],
) -> Vec<(&'static str, F::Element)> {
    let mut row = [c.clone()];
    field.add_multiple(&mut row, a, &[0], std::slice::from_ref(b));
    let [by_kernel] = row;
    let mut results = vec![
        ("a - b", field.add(a, &field.neg(b))),
        ("ab", field.mul(a, b)),
        ("a^2", field.pow(a, 2)),
        ("c + ab", by_kernel),
    ];
    results.extend(field.inv(a).map(|inverse| ("1/a", inverse)));
    results
}

/// A smaller ball inside `a`, whose next digits are those of `further`. An exact element is its own lift.
fn lift<F: InexactField>(field: &F, a: &F::Element, further: u32) -> F::Element {
    const MORE_DIGITS: i64 = 3;
    let Some(precision) = field.absolute_precision(a) else {
        return a.clone();
    };
    let base = match field.digit_count() {
        count if count == 0 => Integer::from(1 << 16),
        count => count,
    };
    let uniformizer = field.expansion(&base, 1 + MORE_DIGITS);
    let power = field.pow(&uniformizer, precision.unsigned_abs() as u32);
    let place = match precision < 0 {
        true => field.inv(&power).expect("a uniformizer is not zero"),
        false => power,
    };
    let change = field.mul(&place, &field.expansion(&further.into(), MORE_DIGITS));
    field.add(&field.with_precision(a, precision + MORE_DIGITS), &change)
}
