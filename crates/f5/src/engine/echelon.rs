//! Row reduction: sparse pivot rows, and one dense row that is being reduced.
//!
//! This stays apart from [`crate::linear`], whose elimination tries every pivot on every row. A Macaulay
//! row meets few of them, and here bit sets find those. The benchmark `echelon/macaulay` has both.

use std::mem::{replace, take};
use std::ops::Range;

use padic::shorthands::footprint;

use crate::control::journal::{Action, Write};
use crate::{Valuation, ValuedField};

/// What the rows have taken so far.
#[derive(Clone, Copy, Default)]
pub(super) struct Usage {
    /// The coefficients that were handled.
    pub operations: u64,
    /// The estimated nanoseconds since this was last reset.
    pub work: u64,
    /// What the pivots and the waiting rows of this matrix take.
    pub matrix_bytes: usize,
    /// What the polynomials that were kept take.
    pub kept_bytes: usize,
    /// What one column takes.
    pub column_bytes: usize,
}

/// A sparse row with no exact zero, by increasing column.
pub(crate) struct Row<E> {
    pub columns: Vec<u32>,
    pub values: Vec<E>,
    /// The greatest signature index that went into it.
    pub index: u32,
}

impl<E> Row<E> {
    pub fn with_capacity(capacity: usize) -> Self {
        Self {
            columns: Vec::with_capacity(capacity),
            values: Vec::with_capacity(capacity),
            index: 0,
        }
    }
}

/// A monic row. It is zero in the columns of the earlier pivots, but not in those of the later.
pub(crate) struct Pivot {
    pub column: u32,
    pub index: u32,
    tail: Range<usize>,
    /// Where [`Echelon::supports`] has the columns of the tail.
    support: Range<usize>,
}

/// A set of small numbers.
#[derive(Default)]
struct Bits(Vec<u64>);

impl Bits {
    #[inline]
    fn insert(&mut self, n: u32) {
        self.0[n as usize / 64] |= 1 << (n % 64);
    }

    /// Removes the least member, given that all words before `word` are empty.
    #[inline]
    fn pop(&mut self, word: &mut usize) -> Option<usize> {
        loop {
            let bits = self.0.get_mut(*word)?;
            if *bits != 0 {
                let least = bits.trailing_zeros() as usize;
                *bits &= *bits - 1;
                return Some(*word * 64 + least);
            }
            *word += 1;
        }
    }
}

/// The members that one word of a [`Bits`] holds, if it stands at this position.
#[inline]
fn members(position: usize, mut word: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let least = (word != 0).then(|| word.trailing_zeros() as usize)?;
        word &= word - 1;
        Some(64 * position + least)
    })
}

pub(crate) struct Echelon<E> {
    /// The result of the latest elimination.
    pub row: Row<E>,
    pub(super) usage: Usage,
    /// What was written since this was last emptied, if the field is a recording.
    pub(super) writes: Vec<Write>,
    pivots: Vec<Pivot>,
    tails: Row<E>,
    /// Sets of columns, as words of a [`Bits`] with their positions.
    supports: Vec<(usize, u64)>,
    /// For each column, one more than the number of its pivot; 0 if it has none.
    pivot_of: Vec<u32>,
    /// The columns that have a pivot.
    taken: Bits,
    /// All exact zeros, except during an elimination.
    dense: Vec<E>,
    /// The columns of `dense` that were written, and the values of `pivot_of` on them.
    touched: Bits,
    pending: Bits,
}

impl<E: Clone + PartialEq> Echelon<E> {
    pub fn new() -> Self {
        Self {
            row: Row::with_capacity(128),
            usage: Usage::default(),
            writes: Vec::new(),
            pivots: Vec::with_capacity(128),
            tails: Row::with_capacity(1024),
            supports: Vec::with_capacity(256),
            pivot_of: Vec::with_capacity(128),
            taken: Bits::default(),
            dense: Vec::with_capacity(128),
            touched: Bits::default(),
            pending: Bits::default(),
        }
    }

    /// Forgets the pivots, and makes room for this many columns.
    pub fn restart<F: ValuedField<Element = E>>(&mut self, field: &F, columns: usize) {
        self.usage.matrix_bytes = 0;
        self.writes.clear();
        self.pivots.clear();
        self.supports.clear();
        self.tails.columns.clear();
        self.tails.values.clear();
        self.pivot_of.clear();
        self.pivot_of.resize(columns, 0);
        if self.dense.len() < columns {
            self.dense.resize(columns, field.zero());
        }
        self.taken.0.clear();
        self.taken.0.resize(columns / 64 + 1, 0);
        self.touched.0.resize(columns / 64 + 1, 0);
        self.pending.0.resize(columns / 64 + 1, 0);
    }

    pub fn stored(&self) -> usize {
        self.tails.columns.len()
    }

    pub fn last_pivot(&self) -> &Pivot {
        &self.pivots[self.pivots.len() - 1]
    }

    pub fn last_tail(&self) -> (&[u32], &[E]) {
        let tail = &self.last_pivot().tail;
        (
            &self.tails.columns[tail.clone()],
            &self.tails.values[tail.clone()],
        )
    }

    /// Clears the pivot columns of a row, into `self.row`. An eliminated entry becomes an exact
    /// zero; an inexact zero is eliminated like any other entry, since its error spreads.
    ///
    /// Returns whether a product of two inexact zeros set the precision of an entry. Only such a
    /// product has a precision that does not rise digit for digit with that of the input.
    pub fn eliminate<F: ValuedField<Element = E>>(
        &mut self,
        field: &F,
        columns: &[u32],
        values: &[E],
        index: u32,
    ) -> bool {
        let Self {
            row,
            tails,
            dense,
            touched,
            pending,
            pivot_of,
            ..
        } = self;
        for (&column, value) in columns.iter().zip(values) {
            dense[column as usize].clone_from(value);
            touched.insert(column);
            pending.insert(pivot_of[column as usize]);
        }
        let is_recorded = values
            .first()
            .is_some_and(|value| field.node(value).is_some());
        if is_recorded {
            let entries = columns.iter().copied().zip(values);
            self.writes.push(Write::new(field, Action::Load, entries));
        }
        pending.0[0] &= !1;
        row.index = index;
        let mut word = 0;
        let mut second_order = false;
        while let Some(number) = pending.pop(&mut word) {
            let pivot = &self.pivots[number - 1];
            field.settle(&mut dense[pivot.column as usize]);
            let factor = field.neg(&replace(&mut dense[pivot.column as usize], field.zero()));
            let columns = &tails.columns[pivot.tail.clone()];
            let values = &tails.values[pivot.tail.clone()];
            match field.valuation(&factor) {
                Valuation::Infinite => continue,
                Valuation::Known(_) => {}
                Valuation::AtLeast(bound) => {
                    second_order |= columns.iter().zip(values).any(|(&column, value)| {
                        let present = field.absolute_precision(&dense[column as usize]).unwrap_or(i64::MAX);
                        matches!(field.valuation(value), Valuation::AtLeast(other) if bound + other < present)
                    });
                }
            }
            field.accumulate(dense, &factor, columns, values);
            if is_recorded {
                let entries = columns
                    .iter()
                    .map(|&column| (column, &dense[column as usize]));
                self.writes
                    .push(Write::new(field, Action::Clear(pivot.column), entries));
            }
            // Only a column that is written for the first time can bring in another pivot.
            for &(position, bits) in &self.supports[pivot.support.clone()] {
                let fresh = bits & !touched.0[position];
                touched.0[position] |= bits;
                for column in members(position, fresh & self.taken.0[position]) {
                    pending.insert(pivot_of[column]);
                }
            }
            row.index = row.index.max(pivot.index);
            self.usage.operations += columns.len() as u64;
            self.usage.work += columns.len() as u64 * field.cost(&factor);
        }
        row.columns.clear();
        row.values.clear();
        for (position, (written, cleared)) in touched.0.iter_mut().zip(&self.taken.0).enumerate() {
            for column in members(position, take(written) & !cleared) {
                let entry = &mut dense[column];
                if !field.is_exact_zero(entry) {
                    field.settle(entry);
                    row.columns.push(column as u32);
                    row.values.push(replace(entry, field.zero()));
                }
            }
        }
        second_order
    }

    /// Divides `self.row` by its entry at `position`, and stores it.
    pub fn push_pivot<F: ValuedField<Element = E>>(&mut self, field: &F, position: usize) {
        let column = self.row.columns.swap_remove(position);
        let lead = self.row.values.swap_remove(position);
        let start = self.stored();
        let first_word = self.supports.len();
        let words = self.row.columns.chunk_by(|a, b| a / 64 == b / 64);
        self.supports.extend(words.map(|run| {
            (
                run[0] as usize / 64,
                run.iter().fold(0, |bits, c| bits | 1 << (c % 64)),
            )
        }));
        self.tails.columns.append(&mut self.row.columns);
        if lead == field.one() || self.row.values.is_empty() {
            self.tails.values.append(&mut self.row.values);
        } else {
            let inverse = field.inv(&lead).expect("a lead has a known valuation");
            self.tails.values.extend(
                self.row
                    .values
                    .iter()
                    .map(|value| field.mul(value, &inverse)),
            );
        }
        self.usage.matrix_bytes +=
            footprint(field, &self.tails.values[start..]) + 20 * (self.stored() - start);
        self.pivots.push(Pivot {
            column,
            index: self.row.index,
            tail: start..self.stored(),
            support: first_word..self.supports.len(),
        });
        self.pivot_of[column as usize] = self.pivots.len() as u32;
        self.taken.insert(column);
    }
}
