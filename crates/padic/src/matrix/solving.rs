//! Determinants, linear systems and kernels, all with the largest entry as the pivot.

use super::Matrix;
use super::gauss::Pivoting;
use crate::shorthands::FieldExt;
use crate::{Error, Valuation, ValuedField};

/// The solutions of `A x = 0`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Kernel<F: ValuedField> {
    /// A basis, as its rows.
    pub basis: Matrix<F>,
    /// Whether some inexact zeros were taken to be zero. The basis then holds only for those lifts that have no greater rank,
    /// and there may be none.
    pub is_conditional: bool,
}

fn is_odd(permutation: &[usize]) -> bool {
    let inversions = |(i, a): (usize, &usize)| permutation[..i].iter().filter(|&b| b > a).count();
    permutation
        .iter()
        .enumerate()
        .map(inversions)
        .sum::<usize>()
        % 2
        == 1
}

impl<F: ValuedField> Matrix<F> {
    /// The determinant. It is an inexact zero if the digits do not show the matrix to be invertible.
    pub fn determinant(&self) -> Result<F::Element, Error> {
        let field = &self.field;
        let size = self.size("a determinant")?;
        let reduced = self.reduce(None, Pivoting::Full, false);
        let rank = reduced.solved.len();
        let rows = Vec::from_iter(reduced.rows().map(|row| row.number));
        let columns = reduced.columns(size);

        // The block that offers no pivot needs a formula without division.
        let block = Self::from_fn(field, size - rank, size - rank, |i, j| {
            reduced.rest[i].entries[columns[rank + j]].clone()
        });
        let of_negated_block = block.characteristic_coefficients().swap_remove(0);
        let pivots = reduced.solved.iter().map(|solved| solved.pivot());
        let product = pivots.fold(of_negated_block, |product, pivot| {
            field.mul(&product, pivot)
        });
        let is_negated = is_odd(&rows) ^ is_odd(&columns) ^ (block.width % 2 == 1);
        Ok(if is_negated {
            field.neg(&product)
        } else {
            product
        })
    }

    /// The X with `A X = B`, where this matrix A is square and invertible for every lift.
    pub fn solve(&self, right: &Self) -> Result<Self, Error> {
        let field = &self.field;
        let size = self.size("a unique solution")?;
        self.check_beside(right, right.height() == size, "a linear system")?;
        let reduced = self.reduce(Some(right), Pivoting::Full, true);
        if !reduced.rest.is_empty() {
            let first = &reduced.rest[0].entries[..size];
            return Err(self.no_pivot(first, "the matrix"));
        }
        let mut rows = vec![Vec::new(); size];
        for solved in reduced.solved {
            // A row with nothing to divide does not show that its pivot may not be zero.
            field.rely_on_digits(solved.pivot(), field.bound(solved.pivot()) + 1);
            let form = &solved.row.entries[size..];
            rows[solved.column] = form.iter().map(|c| field.neg(c)).collect();
        }
        Ok(Self::of_rows(field, right.width, rows))
    }

    /// The inverse, if every lift has one.
    pub fn inverse(&self) -> Result<Self, Error> {
        self.solve(&Self::identity(&self.field, self.size("an inverse")?))
    }

    /// The right kernel. Each vector of its basis is 1 in one column without a pivot, and 0 in the others.
    pub fn kernel(&self) -> Kernel<F> {
        let field = &self.field;
        let reduced = self.reduce(None, Pivoting::Decisive, true);
        let vector = |&free: &usize| {
            let mut vector = vec![field.zero(); self.width];
            vector[free] = field.one();
            for solved in &reduced.solved {
                vector[solved.column] = solved.row.entries[free].clone();
            }
            vector
        };
        let free = reduced.columns(self.width).split_off(reduced.solved.len());
        let mut left = reduced.rest.iter().flat_map(|row| &row.entries);
        Kernel {
            basis: Self::of_rows(field, self.width, free.iter().map(vector).collect()),
            is_conditional: left.any(|entry| field.valuation(entry) != Valuation::Infinite),
        }
    }
}
