//! Single examples of tracking.

use padic::{Error, Matrix, Padic, Qp, Recorded, Tracker, ValuedField, track};

use super::models::somos;
use super::random;

fn numbers(p: u32, values: &[(i64, i64)]) -> Vec<Padic> {
    let field = Qp::new(p).unwrap();
    values
        .iter()
        .map(|&(value, precision)| field.element(value, precision).unwrap())
        .collect()
}

#[test]
fn a_first_order_that_is_false_is_not_proved() {
    // The derivative of x² vanishes at the lift 0.
    let found = track(|x| Ok(vec![&x[0] * &x[0]]), &numbers(3, &[(0, 2)])).unwrap();
    assert!(found.first_order[0].absolute_precision() > Some(4));
    assert_eq!(found.outputs, Some(numbers(3, &[(0, 4)])));
    assert!(!found.is_optimal);
    assert_eq!(found.diffused_digits(), Ok(None));
}

#[test]
fn an_open_branch_proves_nothing_and_names_its_line() {
    let inputs = numbers(2, &[(1, 3), (1, 3)]);
    let function = |x: &[Recorded]| Ok(vec![x[0].shift((&x[0] + &x[1] + 6).valuation().unwrap())?]);
    let line = line!() - 1;
    let found = track(function, &inputs).unwrap();
    assert_eq!((&found.interval, &found.outputs), (&None, &None));
    assert_eq!(found.first_order, numbers(2, &[(8, 6)]));
    assert!(
        found
            .doubt
            .as_ref()
            .unwrap()
            .starts_with(&format!("line {line} of"))
    );
    assert_eq!(found.explain(None).unwrap().output, None);
}

#[test]
fn a_divisor_that_is_zero_on_the_first_lift_gets_another() {
    let mut calls = 0;
    let function = |x: &[Recorded]| {
        calls += 1;
        Ok(vec![1 / (&x[0] - &x[1])])
    };
    let found = track(function, &numbers(5, &[(7, 4), (7, 4)])).unwrap();
    assert_eq!((calls, &found.outputs), (2, &None));
    assert!(found.first_order[0].valuation() <= Some(-4));

    let inputs = numbers(2, &[(3, 9)]);
    assert_eq!(
        track(|x| Ok(vec![&x[0] / 0]), &inputs).unwrap_err(),
        Error::DivisionByZero
    );
    assert!(matches!(
        track(|x| Ok(vec![x[0].sqrt()?]), &inputs),
        Err(Error::NoValue(_))
    ));
    assert!(matches!(
        track(|x| Ok(vec![1 / (&x[0] * 2 - &x[0] - &x[0])]), &inputs),
        Err(Error::Undecided(_))
    ));
}

/// The example of Caruso, Roe and Vaccon, "ZpL: a p-adic precision package", 2018.
#[test]
fn somos_keeps_its_digits_where_intervals_run_out() {
    let found = track(
        |x| Ok(somos(x, 500)),
        &numbers(2, &[(1, 15), (1, 15), (1, 15), (3, 15)]),
    )
    .unwrap();
    assert_eq!((&found.interval, &found.outputs), (&None, &None));
    assert!(
        found
            .first_order
            .iter()
            .all(|u| u.absolute_precision() == Some(15))
    );
}

#[test]
fn small_is_not_zero() {
    let inputs = numbers(2, &[(3, 10), (5, 10)]);
    let function = |x: &[Recorded]| {
        let product = &x[0] * &x[1];
        let nearly = &product + (&x[1] * &x[1]).shift(9000)?;
        Ok(vec![product, nearly])
    };
    assert_eq!(
        track(function, &inputs).unwrap().diffused_digits(),
        Ok(Some(9001))
    );
    let difference = |x: &[Recorded]| function(x).map(|y| vec![&y[1] - &y[0]]);
    assert_eq!(
        track(difference, &inputs).unwrap().first_order[0].absolute_precision(),
        Some(9011)
    );
}

#[test]
fn the_lattice_of_a_linear_map_is_its_image() {
    let inputs = numbers(2, &[(1, 10), (1, 12)]);
    let found = track(|x| Ok(vec![&x[0] + &x[1], &x[0] - &x[1]]), &inputs).unwrap();
    let lattice = found.lattice().unwrap();
    assert_eq!(lattice.basis.determinant().unwrap().valuation(), Some(23));
    assert_eq!(lattice.diffused_digits, Some(3));
}

#[test]
fn an_inexact_constant_counts_but_is_never_said_to_attain() {
    let [x, c] = numbers(3, &[(1, 9), (2, 4)]).try_into().unwrap();
    let function = |x: &[Recorded]| {
        let field = x[0].field();
        Ok(vec![
            &x[0] + field.constant(c.clone())? - field.constant(c.clone())?,
        ])
    };
    let found = track(function, &[x]).unwrap();
    assert_eq!(
        (found.outputs, found.is_optimal),
        (Some(numbers(3, &[(1, 4)])), false)
    );
}

#[test]
fn floating_point_loses_the_digits_that_it_rounds_away() {
    let inputs = numbers(2, &[(1, 10), (1023, 10)]);
    let function = |x: &[Recorded]| {
        let large = x[0].shift(-4)?;
        Ok(vec![
            &large + &x[1] - &large,
            (&x[0] * 4 + &x[1] - &x[1]) / 4 + &x[1] * 2,
        ])
    };
    let found = track(function, &inputs).unwrap();
    assert_eq!(found.outputs, Some(numbers(2, &[(1023, 10), (1023, 10)])));
    // Both sums round. The second gets its digits back only because those of 1 are zeros.
    assert_eq!(
        found.floating_point(),
        Ok(Some(numbers(2, &[(63, 6), (1023, 10)])))
    );
    assert_eq!(found.interval, Some(numbers(2, &[(63, 6), (255, 8)])));
}

#[test]
fn an_explanation_names_the_lines_and_the_optimal_losses() {
    let function = |x: &[Recorded]| {
        let quotient = &x[0] / &x[1];
        let product = quotient * 8;
        Ok(vec![x[0].clone(), product])
    };
    let line = line!() - 4;
    let found = track(function, &numbers(2, &[(1, 20), (8, 20)])).unwrap();
    let explanation = found.explain(None).unwrap();
    let steps = explanation
        .steps
        .iter()
        .map(|step| (step.digits, step.optimal_loss.unwrap(), step.line));
    assert_eq!(
        Vec::from_iter(steps),
        [(0, 0, None), (6, 6, Some(line)), (-3, 3, Some(line + 1))]
    );
    assert_eq!((explanation.output, explanation.loss), (Some(1), 3));
    assert!(explanation.steps.iter().all(|step| step.is_proved));
    assert_eq!(found.explain(Some(0)).unwrap().loss, 0);
    assert!(found.explain(Some(2)).is_err());
}

#[test]
fn a_pivot_that_may_be_chosen_freely_is_no_branch() {
    let inputs = numbers(2, &[(1, 3), (0, 3), (0, 3), (2, 3)]);
    let function = |x: &[Recorded]| {
        Ok(vec![
            Matrix::from_fn(x[0].field(), 2, 2, |i, j| x[2 * i + j].clone()).determinant()?,
        ])
    };
    assert!(track(function, &inputs).unwrap().is_optimal);
}

#[test]
fn limits_and_misuse_are_errors() {
    let field = Qp::new(7).unwrap();
    let inputs = [field.haar(&mut random(7), 20).unwrap()];
    let endless = |x: &[Recorded]| loop {
        drop(&x[0] * &x[0]);
    };
    let result = Tracker::new(&field)
        .memory_limit(1 << 20)
        .track::<Error>(endless, &inputs);
    assert!(matches!(result, Err(Error::OutOfMemory { .. })));
    let result = Tracker::new(&field)
        .stop_when(|| true)
        .track(|x| Ok(x.to_vec()), &inputs);
    assert!(matches!(result, Err(Error::Cancelled)));

    let squares = |x: &[Recorded]| Ok(vec![(0..70).fold(&x[0] * 7, |y, _| &y * &y)]);
    assert_eq!(track(squares, &inputs).unwrap_err(), Error::OutOfRange);

    let mut kept = Vec::new();
    track(|x| Ok(std::mem::replace(&mut kept, x.to_vec())), &inputs).unwrap();
    assert!(kept[0].try_inv().is_err());
    assert!(track(|_| Ok(kept.clone()), &inputs).is_err());
    assert!(track(|x| Ok(vec![x[0].field().mul(&x[0], &kept[0])]), &inputs).is_err());
    assert!(
        track(
            |x| Ok(x.to_vec()),
            &[field.one(), Qp::new(2).unwrap().one()]
        )
        .is_err()
    );
    assert!(track(|x| Ok(x.to_vec()), &[]).is_err());
}

#[test]
fn a_choice_of_pivot_relies_only_on_the_digits_that_decide_it() {
    let matrix = |x: &[Recorded]| Matrix::from_fn(x[0].field(), 2, 2, |i, j| x[2 * i + j].clone());
    let nearly_singular = numbers(2, &[(1, 2), (3, 2), (3, 2), (1, 2)]);
    let found = track(|x| Ok(vec![matrix(x).determinant()?]), &nearly_singular).unwrap();
    assert_eq!(found.outputs, Some(numbers(2, &[(0, 2)])));

    let smith = |x: &[Recorded]| Ok(matrix(x).smith_form()?.left.into_entries());
    let pivoted = |x: &[Recorded]| Ok(matrix(x).pivoted_lu()?.lower.into_entries());
    let identity = numbers(2, &[(1, 10), (0, 10), (0, 10), (1, 10)]);
    assert!(
        track(smith, &identity).unwrap().is_optimal
            && track(pivoted, &identity).unwrap().is_optimal
    );
    // Here the first entry is the pivot of some lifts.
    let tie = numbers(2, &[(0, 1), (2, 9), (2, 9), (4, 9)]);
    assert_eq!(track(smith, &tie).unwrap().outputs, None);
    assert_eq!(track(pivoted, &tie).unwrap().outputs, None);
}

#[test]
fn the_root_of_an_exact_constant_has_all_its_digits_in_the_lattice() {
    let inputs = numbers(7, &[(1, 5), (1, 5)]);
    let diffused = |small: i64| {
        let function = |x: &[Recorded]| {
            let root = (x[0].field().one() * 2).sqrt()?;
            Ok(vec![
                &x[0] + &root * &x[1],
                &root * &x[0] + &x[1] * 2 + x[1].shift(60)? * small,
            ])
        };
        track(function, &inputs).unwrap().diffused_digits()
    };
    assert_eq!([diffused(0), diffused(1)], [Ok(None), Ok(Some(60))]);
}
