//! The LU factorisation and the Smith form.

use super::Matrix;
use super::gauss::{Pivoting, Reduced};
use crate::shorthands::FieldExt;
use crate::{Error, ValuedField};

/// Row i of `lower * upper` is row `rows[i]` of a square matrix.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Lu<F: ValuedField> {
    /// The order of the rows.
    pub rows: Vec<usize>,
    /// Lower triangular, with exact ones on its diagonal.
    pub lower: Matrix<F>,
    /// Upper triangular.
    pub upper: Matrix<F>,
}

/// `diagonal = left * A * right`, where both factors are integral and have integral inverses.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Smith<F: ValuedField> {
    /// The valuations of the elementary divisors that are known not to be zero, increasing. They hold for every lift.
    pub valuations: Vec<i64>,
    /// Those divisors, and then a block of zeros, which may be inexact. A divisor is an exact power of the
    /// [uniformizer](ValuedField::uniformizer), or any element of its valuation if the field names none.
    pub diagonal: Matrix<F>,
    /// The factor on the left.
    pub left: Matrix<F>,
    /// The factor on the right.
    pub right: Matrix<F>,
}

impl<F: ValuedField> Matrix<F> {
    /// The factorisation without pivoting. Each leading minor but the last must be known not to be zero.
    pub fn lu(&self) -> Result<Lu<F>, Error> {
        self.factorise(Pivoting::None)
    }

    /// The factorisation whose pivot is the largest known entry of its column.
    pub fn pivoted_lu(&self) -> Result<Lu<F>, Error> {
        self.factorise(Pivoting::Column)
    }

    fn factorise(&self, pivoting: Pivoting) -> Result<Lu<F>, Error> {
        let field = &self.field;
        let size = self.size("an LU factorisation")?;
        let reduced = self.reduce(None, pivoting, false);
        let rank = reduced.solved.len();
        if rank + 1 < size {
            let column = reduced.rest.iter().map(|row| &row.entries[rank]);
            return Err(match pivoting {
                Pivoting::None => self.no_pivot(
                    column.take(1),
                    &format!("the leading block of size {}", rank + 1),
                ),
                _ => self.no_pivot(column, "the matrix"),
            });
        }
        let rows = Vec::from_iter(reduced.rows());
        let pivots = reduced.solved.iter().take(size.saturating_sub(1));
        let inverse = |pivot| field.inv(pivot).expect("a pivot is not zero");
        let inverses = Vec::from_iter(pivots.map(|solved| inverse(solved.pivot())));
        let lower = Self::from_fn(field, size, size, |i, j| match j {
            _ if j < i => field.mul(&rows[i].cleared[j], &inverses[j]),
            _ if j == i => field.one(),
            _ => field.zero(),
        });
        let upper = rows.iter().map(|row| row.entries.clone());
        Ok(Lu {
            rows: rows.iter().map(|row| row.number).collect(),
            lower,
            upper: Self::of_rows(field, size, upper.collect()),
        })
    }

    /// The Smith form over the ring of integers. It is [`Error::Undecided`] if an inexact zero could be larger than a pivot.
    pub fn smith_form(&self) -> Result<Smith<F>, Error> {
        let field = &self.field;
        let (height, width) = (self.height(), self.width);
        let reduced = self.reduce(
            Some(&Self::identity(field, height)),
            Pivoting::Decisive,
            false,
        );
        let valuations = self.divisor_valuations(&reduced)?;
        let rank = valuations.len();
        let rows = Vec::from_iter(reduced.rows());
        let columns = reduced.columns(width);

        let mut diagonal = Self::from_fn(field, height, width, |i, j| match i.min(j) >= rank {
            true => rows[i].entries[columns[j]].clone(),
            false => field.zero(),
        });
        let mut left = Self::from_fn(field, height, height, |i, j| {
            rows[i].entries[width + j].clone()
        });
        // By columns, in the order of the matrix.
        let mut right = Self::identity(field, width).rows;
        for (k, solved) in reduced.solved.iter().enumerate() {
            let inverse = field.inv(solved.pivot()).expect("a pivot is not zero");
            diagonal[(k, k)] = match field.uniformizer_power(valuations[k]) {
                Some(power) => {
                    let unit = field.mul(&power, &inverse);
                    left.rows[k]
                        .iter_mut()
                        .for_each(|entry| *entry = field.mul(entry, &unit));
                    power
                }
                None => solved.pivot().clone(),
            };
            let clearing = right[solved.column].clone();
            for &later in &columns[k + 1..] {
                let factor = field.neg(&field.mul(&solved.row.entries[later], &inverse));
                field.add_scaled(&mut right[later], &factor, &clearing);
            }
        }
        Ok(Smith {
            valuations,
            diagonal,
            left,
            right: Self::from_fn(field, width, width, |i, j| right[columns[j]][i].clone()),
        })
    }

    /// A basis of the module that the rows span over the integers, with its elementary divisors. Inexact zeros that are
    /// left over count as zeros.
    pub(crate) fn row_basis(&self) -> Result<(Self, Vec<i64>), Error> {
        let reduced = self.reduce(None, Pivoting::Decisive, false);
        let valuations = self.divisor_valuations(&reduced)?;
        let rows = reduced.solved.into_iter().map(|solved| solved.row.entries);
        Ok((
            Self::of_rows(&self.field, self.width, rows.collect()),
            valuations,
        ))
    }

    /// A pivot is an elementary divisor of every lift if no entry of its row, of its column or of the later blocks can be larger.
    /// Every entry that is left lies in the row or the column of a later pivot, or in the last block. So it is enough that
    /// each pivot bounds its own row and column, that the pivots decrease, and that the last bounds that block.
    fn divisor_valuations(&self, reduced: &Reduced<F::Element>) -> Result<Vec<i64>, Error> {
        let bound = |entry| self.field.hint(entry).lower_bound().unwrap_or(i64::MAX);
        let valuations = Vec::from_iter(reduced.solved.iter().map(|solved| bound(solved.pivot())));
        let last = valuations.last().copied().unwrap_or(i64::MIN);
        let is_bounded = reduced.rows().enumerate().all(|(i, row)| {
            let own = valuations.get(i).copied().unwrap_or(last);
            let mut columns = row.cleared.iter().zip(&valuations);
            columns.all(|(entry, &least)| bound(entry) >= least)
                && row.entries[..self.width]
                    .iter()
                    .all(|entry| bound(entry) >= own)
        });
        (is_bounded && valuations.is_sorted())
            .then_some(valuations)
            .ok_or_else(|| {
                Error::Undecided(
                    "an inexact zero could be larger than a pivot, so the Smith form is undecided"
                        .into(),
                )
            })
    }
}
