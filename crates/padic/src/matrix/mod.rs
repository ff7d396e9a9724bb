//! Dense matrices over a valued field.

mod characteristic;
mod factors;
mod gauss;
mod solving;

use std::fmt;
use std::ops::{Add, Index, IndexMut, Mul, Sub};

pub use factors::{Lu, Smith};
pub use solving::Kernel;

use crate::shorthands::FieldExt;
use crate::{Error, ValuedField};

/// A dense matrix over any [`ValuedField`].
///
/// Each entry of a result holds the true one for every lift of the matrix. Its precision is that which intervals keep.
/// For the best precision, compute inside [`track`](crate::track).
///
/// ```
/// use padic::{Matrix, Qp};
/// let q2 = Qp::new(2)?;
/// let entries = [[3, 4], [5, 8]];
/// let a = Matrix::from_fn(&q2, 2, 2, |i, j| q2.element(entries[i][j], 10).unwrap());
/// assert_eq!(a.determinant()?, q2.element(4, 10)?);
/// assert_eq!(a.smith_form()?.valuations, [0, 2]);
/// assert_eq!(a.inverse()?[(0, 1)].terse().to_string(), "255 + O(2^8)");
/// # Ok::<(), padic::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Matrix<F: ValuedField> {
    field: F,
    width: usize,
    rows: Vec<Vec<F::Element>>,
}

impl<F: ValuedField> Matrix<F> {
    /// The matrix with these rows, which must have one length and lie in the field.
    pub fn new(field: &F, rows: Vec<Vec<F::Element>>) -> Result<Self, Error> {
        let width = rows.first().map_or(0, Vec::len);
        for (row, number) in rows.iter().zip(1..) {
            if row.len() != width {
                return Err(Error::Invalid(format!(
                    "row {number} has {} entries, and the first has {width}",
                    row.len()
                )));
            }
            if !row.iter().all(|entry| field.contains(entry)) {
                return Err(Error::Invalid(format!(
                    "row {number} has an entry of another field"
                )));
            }
        }
        Ok(Self::of_rows(field, width, rows))
    }

    fn of_rows(field: &F, width: usize, rows: Vec<Vec<F::Element>>) -> Self {
        Self {
            field: field.clone(),
            width,
            rows,
        }
    }

    /// The matrix whose entry in row i and column j, both from 0, is `entry(i, j)`.
    pub fn from_fn(
        field: &F,
        height: usize,
        width: usize,
        mut entry: impl FnMut(usize, usize) -> F::Element,
    ) -> Self {
        let row = |i| (0..width).map(|j| entry(i, j)).collect();
        Self::of_rows(field, width, (0..height).map(row).collect())
    }

    /// The exact identity.
    pub fn identity(field: &F, size: usize) -> Self {
        let entry = |i, j| if i == j { field.one() } else { field.zero() };
        Self::from_fn(field, size, size, entry)
    }

    /// The field of its entries.
    pub fn field(&self) -> &F {
        &self.field
    }

    /// The number of rows.
    pub fn height(&self) -> usize {
        self.rows.len()
    }

    /// The number of columns.
    pub fn width(&self) -> usize {
        self.width
    }

    /// Its rows.
    pub fn rows(&self) -> &[Vec<F::Element>] {
        &self.rows
    }

    /// Its entries, row by row.
    pub fn into_entries(self) -> Vec<F::Element> {
        self.rows.into_iter().flatten().collect()
    }

    /// Its transpose.
    #[must_use]
    pub fn transpose(&self) -> Self {
        Self::from_fn(&self.field, self.width, self.height(), |i, j| {
            self[(j, i)].clone()
        })
    }

    /// The sum of two matrices of one shape.
    pub fn try_add(&self, other: &Self) -> Result<Self, Error> {
        self.entrywise(other, F::add)
    }

    /// Their difference.
    pub fn try_sub(&self, other: &Self) -> Result<Self, Error> {
        self.entrywise(other, F::difference)
    }

    fn entrywise(
        &self,
        other: &Self,
        combine: fn(&F, &F::Element, &F::Element) -> F::Element,
    ) -> Result<Self, Error> {
        let fits = self.height() == other.height() && self.width == other.width;
        self.check_beside(other, fits, "a sum")?;
        let entry = |i, j| combine(&self.field, &self[(i, j)], &other[(i, j)]);
        Ok(Self::from_fn(&self.field, self.height(), self.width, entry))
    }

    /// The product, by the school method.
    pub fn try_mul(&self, other: &Self) -> Result<Self, Error> {
        self.check_beside(other, self.width == other.height(), "a product")?;
        let mut rows = vec![vec![self.field.zero(); other.width]; self.height()];
        for (sum, factors) in rows.iter_mut().zip(&self.rows) {
            for (factor, row) in factors.iter().zip(&other.rows) {
                self.field.add_scaled(sum, factor, row);
            }
        }
        Ok(Self::of_rows(&self.field, other.width, rows))
    }

    fn shape(&self) -> String {
        format!("{} x {}", self.height(), self.width)
    }

    fn check_beside(&self, other: &Self, fits: bool, purpose: &str) -> Result<(), Error> {
        if !self.field.contains(&other.field.one()) {
            return Err(Error::Invalid("the matrices have different fields".into()));
        }
        fits.then_some(()).ok_or_else(|| {
            let (own, others) = (self.shape(), other.shape());
            Error::Invalid(format!(
                "the shapes {own} and {others} do not fit {purpose}"
            ))
        })
    }

    /// The size of a square matrix.
    pub(crate) fn size(&self, purpose: &str) -> Result<usize, Error> {
        (self.height() == self.width)
            .then_some(self.width)
            .ok_or_else(|| {
                let shape = self.shape();
                Error::Invalid(format!(
                    "{purpose} needs a square matrix, not a {shape} one"
                ))
            })
    }
}

impl<F: ValuedField> Index<(usize, usize)> for Matrix<F> {
    type Output = F::Element;

    fn index(&self, (i, j): (usize, usize)) -> &F::Element {
        &self.rows[i][j]
    }
}

impl<F: ValuedField> IndexMut<(usize, usize)> for Matrix<F> {
    fn index_mut(&mut self, (i, j): (usize, usize)) -> &mut F::Element {
        &mut self.rows[i][j]
    }
}

macro_rules! binary {
    ($($op:ident::$method:ident, $try:ident;)*) => {$(
        /// # Panics
        /// If the shapes or the fields do not fit.
        impl<F: ValuedField> $op for &Matrix<F> {
            type Output = Matrix<F>;

            #[track_caller]
            fn $method(self, other: Self) -> Matrix<F> {
                self.$try(other).expect("matrices that fit")
            }
        }
    )*};
}

binary! {
    Add::add, try_add;
    Sub::sub, try_sub;
    Mul::mul, try_mul;
}

/// A line for each row.
impl<F: ValuedField> fmt::Display for Matrix<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let line = |row: &Vec<F::Element>| {
            let entries = Vec::from_iter(row.iter().map(|entry| self.field.format(entry)));
            format!("[{}]", entries.join(", "))
        };
        f.write_str(&Vec::from_iter(self.rows.iter().map(line)).join("\n"))
    }
}
