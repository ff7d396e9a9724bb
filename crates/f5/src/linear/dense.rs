//! Dense vectors and matrices.

use super::elimination::{Offer, Solved, Steps, eliminate};
use super::{Pivot, Vector};
use crate::control::footprint;
use crate::{Options, Result, Valuation, ValuedField};

pub(crate) fn dot<F: ValuedField>(field: &F, a: &[F::Element], b: &[F::Element]) -> F::Element {
    let pairs = a
        .iter()
        .zip(b)
        .filter(|(a, b)| !field.is_exact_zero(a) && !field.is_exact_zero(b));
    pairs.fold(field.zero(), |sum, (a, b)| {
        field.add(&sum, &field.mul(a, b))
    })
}

pub(crate) fn transposed<E: Clone>(rows: &[Vec<E>]) -> Vec<Vec<E>> {
    let width = rows.first().map_or(0, Vec::len);
    (0..width)
        .map(|j| rows.iter().map(|row| row[j].clone()).collect())
        .collect()
}

/// An entry that is known not to be zero. The larger entry comes first in this order, and then the earlier.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Entry {
    pub valuation: i64,
    pub column: usize,
}

/// The first entry of least known valuation.
pub(crate) fn largest<F: ValuedField>(field: &F, entries: &[F::Element]) -> Option<Entry> {
    let known = |(column, entry)| match field.valuation(entry) {
        Valuation::Known(valuation) => Some(Entry { valuation, column }),
        _ => None,
    };
    entries.iter().enumerate().filter_map(known).min()
}

/// Dense rows of one width. A solved row is the form of its unknown.
struct DenseRows<'a, F> {
    field: &'a F,
    width: usize,
    options: &'a Options,
}

impl<F: ValuedField> Steps for DenseRows<'_, F> {
    type Row = Vec<F::Element>;
    type Pivot = Pivot<F::Element>;

    fn solve(&mut self, mut row: Self::Row, column: usize) -> Result<Self::Pivot> {
        self.options.check_stop()?;
        Ok(Pivot::new(
            self.field,
            Vector::take(self.field, &mut row),
            column,
        ))
    }

    fn substitute(&mut self, row: &mut Self::Row, pivot: &Self::Pivot) -> Result<bool> {
        Ok(pivot.substitute(self.field, row))
    }

    fn keep(&mut self, pivot: Self::Pivot) -> Self::Row {
        let mut row = vec![self.field.zero(); self.width];
        pivot.form.scatter(&mut row);
        row
    }
}

/// Up to `rank` pivots, each the largest entry that is left in the first `unknowns` columns.
pub(crate) fn eliminate_largest<F: ValuedField>(
    field: &F,
    rows: Vec<Vec<F::Element>>,
    unknowns: usize,
    rank: usize,
    options: &Options,
) -> Result<Vec<Solved<Vec<F::Element>, Entry>>> {
    let mut claim = options.claim();
    claim.resize(2 * rows.iter().map(|row| footprint(field, row)).sum::<usize>())?;
    let mut steps = DenseRows {
        field,
        width: rows.first().map_or(0, Vec::len),
        options,
    };
    let offer = |row: &Vec<_>| {
        largest(field, &row[..unknowns]).map(|entry| Offer {
            rank: entry,
            column: entry.column,
        })
    };
    Ok(eliminate(&mut steps, rows, rank, offer)?.solved)
}

/// For the rows `(A | B)` with A square, the rows of `-A⁻¹ B`; `None` if A may be singular.
pub(crate) fn solve<F: ValuedField>(
    field: &F,
    rows: Vec<Vec<F::Element>>,
    options: &Options,
) -> Result<Option<Vec<Vec<F::Element>>>> {
    let size = rows.len();
    let solved = eliminate_largest(field, rows, size, size, options)?;
    if solved.len() < size {
        return Ok(None);
    }
    let mut solution = vec![Vec::new(); size];
    for Solved { offer, mut row } in solved {
        solution[offer.column] = row.split_off(size);
    }
    Ok(Some(solution))
}
