//! Dense vectors and matrices.

use super::elimination::{Offer, Solved, Steps, eliminate};
use super::{Pivot, Vector};
use crate::{Valuation, ValuedField};

pub fn dot<F: ValuedField>(field: &F, a: &[F::Element], b: &[F::Element]) -> F::Element {
    let pairs = a
        .iter()
        .zip(b)
        .filter(|(a, b)| !field.is_exact_zero(a) && !field.is_exact_zero(b));
    pairs.fold(field.zero(), |sum, (a, b)| {
        field.add(&sum, &field.mul(a, b))
    })
}

pub fn transposed<E: Clone>(rows: &[Vec<E>]) -> Vec<Vec<E>> {
    let width = rows.first().map_or(0, Vec::len);
    (0..width)
        .map(|j| rows.iter().map(|row| row[j].clone()).collect())
        .collect()
}

/// An entry that is known not to be zero. The larger entry comes first in this order, and then the earlier.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Entry {
    pub valuation: i64,
    pub column: usize,
}

/// The first entry of least known valuation.
pub fn largest<F: ValuedField>(field: &F, entries: &[F::Element]) -> Option<Entry> {
    least_known(entries.iter().map(|entry| field.valuation(entry)))
}

pub(crate) fn least_known(valuations: impl Iterator<Item = Valuation>) -> Option<Entry> {
    let known = |(column, valuation)| match valuation {
        Valuation::Known(valuation) => Some(Entry { valuation, column }),
        _ => None,
    };
    valuations.enumerate().filter_map(known).min()
}

/// Dense rows of one width. A solved row is the form of its unknown.
struct DenseRows<'a, F, Stop> {
    field: &'a F,
    width: usize,
    may_go_on: &'a dyn Fn() -> Result<(), Stop>,
}

impl<F: ValuedField, Stop> Steps for DenseRows<'_, F, Stop> {
    type Row = Vec<F::Element>;
    type Pivot = Pivot<F::Element>;
    type Error = Stop;

    fn solve(&mut self, mut row: Self::Row, column: usize) -> Result<Self::Pivot, Stop> {
        (self.may_go_on)()?;
        Ok(Pivot::new(
            self.field,
            Vector::take(self.field, &mut row),
            column,
        ))
    }

    fn substitute(&mut self, row: &mut Self::Row, pivot: &Self::Pivot) -> Result<bool, Stop> {
        Ok(pivot.substitute(self.field, row))
    }

    fn keep(&mut self, pivot: Self::Pivot) -> Self::Row {
        let mut row = vec![self.field.zero(); self.width];
        pivot.form.scatter(&mut row);
        row
    }
}

/// A dense row that was solved for its largest entry.
pub type SolvedRow<E> = Solved<Vec<E>, Entry>;

/// Up to `rank` pivots, each the largest entry that is left in the first `unknowns` columns. It asks `may_go_on`
/// before each.
pub fn eliminate_largest<F: ValuedField, Stop>(
    field: &F,
    rows: Vec<Vec<F::Element>>,
    unknowns: usize,
    rank: usize,
    may_go_on: &dyn Fn() -> Result<(), Stop>,
) -> Result<Vec<SolvedRow<F::Element>>, Stop> {
    let mut steps = DenseRows {
        field,
        width: rows.first().map_or(0, Vec::len),
        may_go_on,
    };
    let offer = |row: &Vec<_>| {
        largest(field, &row[..unknowns]).map(|entry| Offer {
            rank: entry,
            column: entry.column,
        })
    };
    Ok(eliminate(&mut steps, rows, rank, offer)?.solved)
}
