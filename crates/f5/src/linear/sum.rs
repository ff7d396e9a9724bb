//! A dense vector in which sums of sparse ones are formed.
//!
//! These are the operations that cost, so they count their own work, and the memory of the vectors that they give.

use super::{Entries, Pivot, Vector};
use crate::control::Meter;
use crate::{Result, ValuedField};

pub(crate) struct Sum<'a, F: ValuedField> {
    field: &'a F,
    meter: &'a Meter<'a>,
    /// Not [settled](ValuedField::settle).
    entries: Vec<F::Element>,
    /// Those that the meter has not heard of yet.
    operations: usize,
}

impl<'a, F: ValuedField> Sum<'a, F> {
    /// The zero vector with so many columns.
    pub fn new(field: &'a F, meter: &'a Meter<'a>, width: usize) -> Self {
        Self {
            field,
            meter,
            entries: vec![field.zero(); width],
            operations: 0,
        }
    }

    pub fn field(&self) -> &'a F {
        self.field
    }

    pub fn entry(&mut self, column: usize) -> &F::Element {
        self.field.settle(&mut self.entries[column]);
        &self.entries[column]
    }

    #[inline]
    pub fn add(&mut self, column: usize, value: &F::Element) {
        let entry = &mut self.entries[column];
        *entry = if self.field.is_exact_zero(entry) {
            value.clone()
        } else {
            self.field.add(entry, value)
        };
        self.operations += 1;
    }

    /// Adds a multiple of some entries, whose columns count from `offset`.
    #[inline]
    pub fn add_multiple(
        &mut self,
        offset: usize,
        factor: &F::Element,
        entries: Entries<F::Element>,
    ) {
        self.field.accumulate(
            &mut self.entries[offset..],
            factor,
            entries.columns,
            entries.values,
        );
        self.operations += entries.columns.len() + 1;
    }

    /// Substitutes each pivot in turn, as [`Pivot::substitute`] does.
    pub fn substitute(&mut self, pivots: &[Pivot<F::Element>]) {
        for pivot in pivots {
            if !self.field.is_exact_zero(self.entry(pivot.column)) {
                let factor = std::mem::replace(&mut self.entries[pivot.column], self.field.zero());
                let Vector { columns, values } = &pivot.form;
                self.field
                    .accumulate(&mut self.entries, &factor, columns, values);
                self.operations += pivot.form.columns.len();
            }
        }
    }

    /// Gives the sum, and starts again from zero.
    pub fn take(&mut self) -> Result<Vector<F::Element>> {
        let mut vector = Vector::take(self.field, &mut self.entries);
        for value in &mut vector.values {
            self.field.settle(value);
        }
        self.meter.reserve(vector.footprint(self.field))?;
        self.meter
            .spend(std::mem::take(&mut self.operations) + self.entries.len() / 4)?;
        Ok(vector)
    }

    /// Drops a vector that [`Self::take`] gave.
    pub fn discard(&self, vector: Vector<F::Element>) {
        self.meter.release(vector.footprint(self.field));
    }

    /// Substitutes each pivot in turn in a vector that [`Self::take`] gave. The sum must be zero, and stays so.
    /// Returns whether the vector had any of their columns.
    pub fn substitute_in(
        &mut self,
        vector: &mut Vector<F::Element>,
        pivots: &[Pivot<F::Element>],
    ) -> Result<bool> {
        if pivots
            .iter()
            .all(|pivot| vector.get(pivot.column).is_none())
        {
            return Ok(false);
        }
        self.meter.release(vector.footprint(self.field));
        std::mem::take(vector).scatter(&mut self.entries);
        self.operations += self.entries.len() - self.entries.len() / 4;
        self.substitute(pivots);
        *vector = self.take()?;
        Ok(true)
    }
}
