//! The one step of every elimination over a valued field: solve for an unknown, and substitute it.

use std::mem::replace;

use super::Vector;
use crate::ValuedField;

/// The equation `x_column = Σ form_j x_j`.
pub struct Pivot<E> {
    pub column: usize,
    pub form: Vector<E>,
}

impl<E: Clone> Vector<E> {
    /// Whether a substitution of these pivots would change it.
    pub fn has_column_of(&self, pivots: &[Pivot<E>]) -> bool {
        pivots.iter().any(|pivot| self.get(pivot.column).is_some())
    }
}

impl<E: Clone + PartialEq> Pivot<E> {
    /// Solves `Σ row_j x_j = 0` for one unknown, whose coefficient must be known not to be zero.
    pub fn new<F: ValuedField<Element = E>>(field: &F, mut row: Vector<E>, column: usize) -> Self {
        let position = row
            .columns
            .partition_point(|&other| (other as usize) < column);
        row.columns.remove(position);
        let pivot = row.values.remove(position);
        if !row.values.is_empty() {
            let factor = field.neg(&field.inv(&pivot).expect("a pivot has a known valuation"));
            if factor != field.one() {
                row.scale(field, &factor);
            }
        }
        Self { column, form: row }
    }

    /// Replaces the unknown in a dense row by its form. Its entry becomes an exact zero, even if it was an
    /// inexact one, whose error spreads to the others. Returns whether there was anything to replace.
    #[inline]
    pub fn substitute<F: ValuedField<Element = E>>(&self, field: &F, row: &mut [E]) -> bool {
        if field.is_exact_zero(&row[self.column]) {
            return false;
        }
        let factor = replace(&mut row[self.column], field.zero());
        field.add_multiple(row, &factor, &self.form.columns, &self.form.values);
        true
    }

    /// Substitutes each pivot in turn, and leaves the row to be [settled](ValuedField::settle). Returns the number
    /// of products.
    #[inline]
    pub fn substitute_each<F: ValuedField<Element = E>>(
        pivots: &[Self],
        field: &F,
        row: &mut [E],
    ) -> usize {
        let mut products = 0;
        for Self { column, form } in pivots {
            field.settle(&mut row[*column]);
            if !field.is_exact_zero(&row[*column]) {
                let factor = replace(&mut row[*column], field.zero());
                field.accumulate(row, &factor, &form.columns, &form.values);
                products += form.columns.len();
            }
        }
        products
    }
}
