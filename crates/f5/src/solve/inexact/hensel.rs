//! The precision of a simple solution, proved for every lift.
//!
//! With Y near the inverse of the Jacobian matrix J, the map `x - Y F(x)` sends a box around the solution
//! into itself and contracts it. To first order the solution moves by `Y δF`, and beyond by `1 - Y J` times the box.

use super::System;
use crate::affine::linear::{self, dot};
use crate::precision::FirstOrder;
use crate::solve::Point;
use crate::{InexactField, Monomial, Options, Polynomial, Result};

/// A box that holds one solution, and only one, for every lift.
pub(super) struct Ball {
    precisions: Vec<i64>,
    /// For each coordinate, whether some lift changes the next digit.
    is_optimal: Vec<bool>,
    /// Whether more digits of the centre would give a better precision.
    pub lacks_digits: bool,
}

impl Ball {
    /// A coordinate that hardly moves is cut at twice the `known` precision of the input.
    pub fn point<F: InexactField>(&self, field: &F, coordinates: &[F::Element], known: i64) -> Point<F::Element> {
        let cut = |((c, &precision), &is_optimal)| {
            field.with_precision(c, if is_optimal { precision } else { i64::min(precision, 2 * known) })
        };
        let coordinates = coordinates.iter().zip(&self.precisions).zip(&self.is_optimal).map(cut).collect();
        Point { coordinates, multiplicity: 1, is_optimal: self.is_optimal.clone() }
    }
}

const FAR: i64 = i64::MAX / 4;

fn power<F: InexactField>(field: &F, monomial: &Monomial, point: &[F::Element]) -> F::Element {
    point
        .iter()
        .zip(monomial.exponents())
        .filter(|(_, e)| **e > 0)
        .fold(field.one(), |product, (x, &e)| field.mul(&product, &field.pow(x, e)))
}

fn evaluate<F: InexactField>(field: &F, f: &Polynomial<F::Element>, point: &[F::Element]) -> F::Element {
    f.terms
        .iter()
        .fold(field.zero(), |sum, (monomial, c)| field.add(&sum, &field.mul(c, &power(field, monomial, point))))
}

/// For a `point` that encloses a solution of `centre`, which is a lift of the system to more digits.
pub(super) fn ball<F: InexactField>(
    field: &F,
    system: &System<F>,
    centre: &System<F>,
    point: &[F::Element],
    options: &Options,
) -> Result<Option<Ball>> {
    let size = point.len();
    if system.len() != size {
        return Ok(None);
    }
    let bound = |c: &F::Element| field.valuation(c).lower_bound().unwrap_or(FAR);
    let unit = |i: usize, j: usize| if i == j { field.one() } else { field.zero() };
    let partial =
        |f: &Polynomial<F::Element>, j: usize, point: &[F::Element]| evaluate(field, &f.derivative(field, j), point);
    let row = |(i, f)| (0..size).map(|j| partial(f, j, point)).chain((0..size).map(|j| unit(i, j))).collect();
    // This is -Y.
    let Some(inverse) = linear::solve(field, centre.iter().enumerate().map(row).collect(), options)? else {
        return Ok(None);
    };

    let residual: Vec<_> = centre.iter().map(|f| evaluate(field, f, point)).collect();
    let digits: Vec<i64> = inverse
        .iter()
        .zip(point)
        .map(|(row, x)| bound(&dot(field, row, &residual)).min(field.absolute_precision(x).unwrap_or(FAR)))
        .collect();
    let mut first = vec![FirstOrder::NONE; size];
    for (i, f) in system.iter().enumerate() {
        for (monomial, radius) in f.terms.iter().filter_map(|(m, c)| Some((m, field.absolute_precision(c)?))) {
            let value = power(field, monomial, point);
            first
                .iter_mut()
                .zip(&inverse)
                .for_each(|(first, row)| first.include(radius, field.valuation(&field.mul(&row[i], &value))));
        }
    }
    let cap = 4 * first
        .iter()
        .map(|first| first.valuation)
        .chain(digits.iter().copied())
        .filter(|&v| v < FAR / 2)
        .fold(16, i64::max);
    let wanted: Vec<i64> =
        first.iter().zip(&digits).map(|(first, &digits)| first.valuation.min(digits).min(cap)).collect();

    // The box grows until the higher orders stay strictly inside it.
    let mut radii = wanted.clone();
    for _ in 0..=2 * size {
        let region: Vec<_> = point.iter().zip(&radii).map(|(x, &radius)| field.with_precision(x, radius)).collect();
        let columns: Vec<Vec<_>> = (0..size).map(|k| system.iter().map(|f| partial(f, k, &region)).collect()).collect();
        let beyond = |j: usize| {
            let entry = |k: usize| bound(&field.add(&unit(j, k), &dot(field, &inverse[j], &columns[k]))) + radii[k];
            (0..size).map(entry).min().unwrap_or(FAR)
        };
        let higher: Vec<i64> = (0..size).map(beyond).collect();
        if higher.iter().zip(&radii).all(|(higher, radius)| higher > radius) {
            let is_optimal =
                (0..size).map(|j| first[j].is_attained && first[j].valuation < higher[j].min(digits[j]).min(cap));
            return Ok(Some(Ball {
                precisions: wanted.iter().zip(&higher).map(|(wanted, higher)| *wanted.min(higher)).collect(),
                is_optimal: is_optimal.collect(),
                lacks_digits: first
                    .iter()
                    .zip(&digits)
                    .any(|(first, &digits)| first.is_attained && (digits..FAR).contains(&first.valuation)),
            }));
        }
        radii.iter_mut().zip(higher).for_each(|(radius, higher)| *radius = (higher - 1).min(*radius));
    }
    Ok(None)
}
