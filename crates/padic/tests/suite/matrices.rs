//! Matrices with one to four digits, against exact formulas on their lifts.

use padic::{Error, Matrix, Padic, Qp};
use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use super::{holds, random, random_lift, short_number};

fn each_matrix(is_square: bool, mut check: impl FnMut(&Matrix<Qp>, &Matrix<Qp>, &mut ChaCha8Rng)) {
    let mut rng = random(3);
    for case in 0..1500 {
        let field = Qp::new([2, 2, 3, 5][case % 4]).unwrap();
        let height = rng.random_range(0..=4);
        let width = if is_square {
            height
        } else {
            rng.random_range(1..=4)
        };
        let matrix = Matrix::from_fn(&field, height, width, |_, _| short_number(&field, &mut rng));
        let lift = Matrix::from_fn(&field, height, width, |i, j| {
            random_lift(&matrix[(i, j)], &mut rng)
        });
        check(&matrix, &lift, &mut rng);
    }
}

/// By Laplace's expansion.
fn minor(a: &Matrix<Qp>, rows: &[usize], columns: &[usize]) -> Padic {
    let Some((&first, rest)) = rows.split_first() else {
        return a.field().one();
    };
    a.field().sum((0..columns.len()).map(|k| {
        let others = [&columns[..k], &columns[k + 1..]].concat();
        &a[(first, columns[k])] * minor(a, rest, &others) * if k % 2 == 0 { 1 } else { -1 }
    }))
}

fn determinant(a: &Matrix<Qp>) -> Padic {
    let all = Vec::from_iter(0..a.height());
    minor(a, &all, &all)
}

fn holds_all(balls: &Matrix<Qp>, numbers: &Matrix<Qp>) -> bool {
    let mut pairs = balls
        .rows()
        .iter()
        .flatten()
        .zip(numbers.rows().iter().flatten());
    (balls.height(), balls.width()) == (numbers.height(), numbers.width())
        && pairs.all(|(a, b)| holds(a, b))
}

#[test]
fn determinants_and_characteristic_polynomials_hold_for_lifts() {
    each_matrix(true, |a, lift, _| {
        let field = a.field();
        assert_eq!(lift.determinant().unwrap(), determinant(lift));
        assert!(holds(&a.determinant().unwrap(), &determinant(lift)), "{a}");
        let [of_balls, exact] = [a, lift].map(|a| a.characteristic_polynomial().unwrap());
        assert!(
            of_balls
                .coefficients()
                .iter()
                .zip(exact.coefficients())
                .all(|(a, b)| holds(a, b))
        );
        for x in 0..=a.height() {
            let shifted = Matrix::from_fn(field, a.height(), a.height(), |i, j| {
                -&lift[(i, j)] + x * usize::from(i == j)
            });
            assert_eq!(exact.evaluate(&field.exact(x)), determinant(&shifted));
        }
    });
}

#[test]
fn inverses_solutions_and_factors_hold_for_lifts() {
    let mut found = [0; 3];
    each_matrix(true, |a, lift, rng| {
        let (field, size) = (a.field(), a.height());
        if let Ok(inverse) = a.inverse() {
            let exact = lift.inverse().unwrap();
            assert!(holds_all(&Matrix::identity(field, size), &(lift * &exact)));
            assert!(holds_all(&inverse, &exact), "{a}");
            let right = Matrix::from_fn(field, size, 2, |_, _| field.exact(rng.random_range(0..9)));
            assert!(holds_all(&a.solve(&right).unwrap(), &(&exact * &right)));
            found[0] += 1;
        }
        for (factors, count) in [a.lu(), a.pivoted_lu()].into_iter().zip(&mut found[1..]) {
            let Ok(factors) = factors else { continue };
            let permuted =
                Matrix::from_fn(field, size, size, |i, j| lift[(factors.rows[i], j)].clone());
            let exact = permuted.lu().unwrap();
            assert!(holds_all(&permuted, &(&exact.lower * &exact.upper)));
            assert!((0..size).all(|i| (0..i).all(|j| exact.upper[(i, j)].is_exact_zero())));
            assert!(
                holds_all(&factors.lower, &exact.lower) && holds_all(&factors.upper, &exact.upper)
            );
            *count += 1;
        }
    });
    assert!(found.iter().all(|&count| count > 700), "{found:?}");
}

fn subsets(count: usize, size: usize) -> impl Iterator<Item = Vec<usize>> {
    let members = move |bits: u32| Vec::from_iter((0..count).filter(|i| bits >> i & 1 == 1));
    (0..1u32 << count)
        .map(members)
        .filter(move |subset| subset.len() == size)
}

/// The least valuation of a minor of this size.
fn least_minor(a: &Matrix<Qp>, size: usize) -> Option<i64> {
    let of_rows = |rows: Vec<usize>| {
        subsets(a.width(), size)
            .filter_map(|columns| minor(a, &rows, &columns).valuation())
            .min()
    };
    subsets(a.height(), size).filter_map(of_rows).min()
}

#[test]
fn the_smith_form_has_the_least_minors_of_every_lift() {
    let mut found = 0;
    each_matrix(false, |a, lift, _| {
        for a in [a, lift] {
            let Ok(smith) = a.smith_form() else { continue };
            for size in 1..=smith.valuations.len() {
                assert_eq!(
                    least_minor(lift, size),
                    Some(smith.valuations[..size].iter().sum()),
                    "{a}"
                );
                let power = a.field().one().shift(smith.valuations[size - 1]).unwrap();
                assert_eq!(smith.diagonal[(size - 1, size - 1)], power);
            }
            let product = &(&smith.left * lift) * &smith.right;
            assert!(
                (product
                    .into_entries()
                    .iter()
                    .zip(smith.diagonal.into_entries()))
                .all(|(a, b)| a.agrees_with(&b))
            );
            for factor in [smith.left, smith.right] {
                assert!(least_minor(&factor, 1).is_none_or(|v| v >= 0));
                assert_eq!(factor.determinant().unwrap().valuation(), Some(0));
            }
            found += 1;
        }
    });
    assert!(found > 2500, "{found}");
}

#[test]
fn a_kernel_that_is_not_conditional_is_that_of_every_lift() {
    let mut found = 0;
    each_matrix(false, |a, lift, _| {
        let rank = (1..=4)
            .filter(|&size| least_minor(lift, size).is_some())
            .count();
        assert!(!lift.kernel().is_conditional);
        for kernel in [a.kernel(), lift.kernel()]
            .into_iter()
            .filter(|kernel| !kernel.is_conditional)
        {
            assert_eq!(kernel.basis.height(), a.width() - rank);
            let images = (lift * &kernel.basis.transpose()).into_entries();
            assert!(images.iter().all(|x| x.agrees_with(&a.field().zero())));
            found += 1;
        }
    });
    assert!(found > 2500, "{found}");
}

#[test]
fn bad_matrices_are_refused_with_their_reason() {
    let [q2, q3] = [2, 3].map(|p| Qp::new(p).unwrap());
    let message = |result: Result<Matrix<Qp>, Error>| result.unwrap_err().to_string();
    assert!(
        message(Matrix::new(&q2, vec![vec![q2.one()], vec![]])).contains("row 2 has 0 entries")
    );
    assert!(message(Matrix::new(&q2, vec![vec![q3.one()]])).contains("another field"));
    let wide = Matrix::from_fn(&q2, 1, 2, |_, _| q2.one());
    assert!(message(wide.inverse()).contains("not a 1 x 2 one"));
    assert!(message(wide.try_mul(&wide)).contains("do not fit a product"));
    assert!(message(wide.try_mul(&Matrix::identity(&q3, 2))).contains("different fields"));

    let ones = |entry: Padic| Matrix::from_fn(&q2, 2, 2, |_, _| entry.clone());
    assert!(matches!(ones(q2.one()).inverse(), Err(Error::NoValue(_))));
    let inexact = ones(q2.element(1, 5).unwrap());
    assert!(matches!(inexact.inverse(), Err(Error::Undecided(_))));
    assert_eq!(inexact.determinant(), q2.big_oh(5));
    assert!(inexact.kernel().is_conditional);
}
