//! The coefficients of the engine: the only part of it that depends on the field.
//!
//! The algorithms see monomials, signatures and valuations. They reach the coefficients through [`Rows`],
//! one call a row, and so are compiled once for all fields.

use padic::shorthands::footprint;

use super::echelon::{Echelon, Row, Usage};
use crate::control::journal::{Action, Write};
use crate::{Valuation, ValuedField};

/// The coefficients of some polynomials, an echelon form, and the *current row*, which is being reduced.
pub(super) trait Rows {
    /// Forgets the pivots and the waiting rows, and makes room for so many columns.
    fn restart(&mut self, columns: usize);

    /// Makes a polynomial with its terms in these columns the current row, and reduces it by the pivots.
    /// Returns whether a product of two inexact zeros set a precision.
    fn reduce(&mut self, polynomial: usize, columns: &[u32], index: u32) -> bool;

    /// The columns of the current row, and what is known of the valuation in each.
    fn valuations(&mut self) -> (&[u32], &[Valuation]);

    /// The least absolute precision in the current row.
    fn least_precision(&self) -> Option<i64>;

    /// The least absolute precision in the tail of a polynomial.
    fn tail_precision(&self, polynomial: usize) -> Option<i64>;

    /// Divides the current row by its entry at this position, and makes it a pivot. With `inexact_lead`, that
    /// entry becomes `a/a` and not an exact 1.
    fn pivot(&mut self, position: usize, inexact_lead: bool);

    /// The least absolute precision in the tail of the latest pivot.
    fn pivot_precision(&self) -> Option<i64>;

    /// The greatest signature index that went into the latest pivot.
    fn pivot_index(&self) -> u32;

    /// Adds the latest pivot to the polynomials. Returns the columns of its tail, and that of its lead.
    fn keep_pivot(&mut self) -> (&[u32], u32);

    /// Adds the tail of a polynomial to the polynomials.
    fn copy_tail(&mut self, polynomial: usize);

    /// Puts the current row in place of all but the first terms of a polynomial. Returns its columns.
    fn store(&mut self, polynomial: usize, kept_terms: usize) -> &[u32];

    /// Lets the current row wait. Returns its number.
    fn set_aside(&mut self) -> usize;

    /// Swaps the current row with a waiting one.
    fn exchange(&mut self, waiting: usize);

    /// If a waiting row has the latest pivot's column, does to it what [`Self::reduce`] does to a polynomial.
    fn reduce_again(&mut self, waiting: usize) -> Option<bool>;

    /// The estimated nanoseconds of one operation on a coefficient of this polynomial.
    fn cost(&self, polynomial: usize) -> u64;

    fn usage(&mut self) -> &mut Usage;

    /// The entries of all pivots.
    fn stored(&self) -> usize;

    /// What was written since the last call, if the field is a recording.
    fn take_writes(&mut self) -> Vec<Write>;
}

/// The rows over a field.
pub(super) struct Coefficients<'a, F: ValuedField> {
    field: &'a F,
    pub polynomials: Vec<Vec<F::Element>>,
    echelon: Echelon<F::Element>,
    waiting: Vec<Row<F::Element>>,
    /// What dividing the latest pivot by itself is taken to give.
    last_lead: F::Element,
    valuations: Vec<Valuation>,
}

impl<'a, F: ValuedField> Coefficients<'a, F> {
    pub fn new(field: &'a F, polynomials: Vec<Vec<F::Element>>) -> Self {
        let mut echelon = Echelon::new();
        echelon.usage.column_bytes = 3 * size_of::<F::Element>() + 150;
        let valuations = Vec::with_capacity(128);
        Self {
            field,
            polynomials,
            echelon,
            waiting: Vec::new(),
            last_lead: field.one(),
            valuations,
        }
    }

    fn least_precision_of(&self, values: &[F::Element]) -> Option<i64> {
        values
            .iter()
            .filter_map(|c| self.field.absolute_precision(c))
            .min()
    }

    fn push(&mut self, coefficients: Vec<F::Element>) {
        self.echelon.usage.kept_bytes += 2 * footprint(self.field, &coefficients);
        self.polynomials.push(coefficients);
    }
}

impl<F: ValuedField> Rows for Coefficients<'_, F> {
    fn restart(&mut self, columns: usize) {
        self.waiting.clear();
        self.echelon.restart(self.field, columns);
    }

    fn reduce(&mut self, polynomial: usize, columns: &[u32], index: u32) -> bool {
        self.echelon
            .eliminate(self.field, columns, &self.polynomials[polynomial], index)
    }

    fn valuations(&mut self) -> (&[u32], &[Valuation]) {
        self.valuations.clear();
        self.valuations.extend(
            self.echelon
                .row
                .values
                .iter()
                .map(|value| self.field.valuation(value)),
        );
        (&self.echelon.row.columns, &self.valuations)
    }

    fn least_precision(&self) -> Option<i64> {
        self.least_precision_of(&self.echelon.row.values)
    }

    fn tail_precision(&self, polynomial: usize) -> Option<i64> {
        self.least_precision_of(&self.polynomials[polynomial][1..])
    }

    fn pivot(&mut self, position: usize, inexact_lead: bool) {
        if inexact_lead {
            let lead = &self.echelon.row.values[position];
            self.last_lead = self.field.mul(
                lead,
                &self.field.inv(lead).expect("a lead has a known valuation"),
            );
        }
        self.echelon.push_pivot(self.field, position);
        if self.field.node(&self.last_lead).is_some() {
            let column = self.echelon.last_pivot().column;
            let (columns, values) = self.echelon.last_tail();
            let entries = columns
                .iter()
                .copied()
                .zip(values)
                .chain([(column, &self.last_lead)]);
            let write = Write::new(self.field, Action::Divide(column), entries);
            self.echelon.writes.push(write);
        }
    }

    fn pivot_precision(&self) -> Option<i64> {
        self.least_precision_of(self.echelon.last_tail().1)
    }

    fn pivot_index(&self) -> u32 {
        self.echelon.last_pivot().index
    }

    fn keep_pivot(&mut self) -> (&[u32], u32) {
        self.push(
            [
                std::slice::from_ref(&self.last_lead),
                self.echelon.last_tail().1,
            ]
            .concat(),
        );
        (self.echelon.last_tail().0, self.echelon.last_pivot().column)
    }

    fn copy_tail(&mut self, polynomial: usize) {
        self.push(self.polynomials[polynomial][1..].to_vec());
    }

    fn store(&mut self, polynomial: usize, kept_terms: usize) -> &[u32] {
        let row = &mut self.echelon.row;
        self.echelon.usage.kept_bytes += footprint(self.field, &row.values);
        self.polynomials[polynomial].truncate(kept_terms);
        self.polynomials[polynomial].append(&mut row.values);
        &row.columns
    }

    fn set_aside(&mut self) -> usize {
        self.echelon.usage.matrix_bytes += footprint(self.field, &self.echelon.row.values);
        self.waiting
            .push(Row::with_capacity(self.echelon.row.columns.len()));
        self.exchange(self.waiting.len() - 1);
        self.waiting.len() - 1
    }

    fn exchange(&mut self, waiting: usize) {
        std::mem::swap(&mut self.waiting[waiting], &mut self.echelon.row);
    }

    fn reduce_again(&mut self, waiting: usize) -> Option<bool> {
        let row = &self.waiting[waiting];
        row.columns
            .binary_search(&self.echelon.last_pivot().column)
            .ok()?;
        Some(
            self.echelon
                .eliminate(self.field, &row.columns, &row.values, row.index),
        )
    }

    fn cost(&self, polynomial: usize) -> u64 {
        self.polynomials[polynomial]
            .last()
            .map_or(0, |c| self.field.cost(c))
    }

    fn usage(&mut self) -> &mut Usage {
        &mut self.echelon.usage
    }

    fn stored(&self) -> usize {
        self.echelon.stored()
    }

    fn take_writes(&mut self) -> Vec<Write> {
        std::mem::take(&mut self.echelon.writes)
    }
}
