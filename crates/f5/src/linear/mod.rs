//! Linear algebra over a valued field. It knows no polynomial.

mod dense;
mod dependencies;
mod elimination;
mod first_order;
mod matrix;
mod pivot;
mod sum;
mod vector;

pub(crate) use dense::{dot, eliminate_largest, largest, solve, transposed};
pub(crate) use dependencies::Dependencies;
pub(crate) use elimination::{Offer, Solved, Steps, eliminate};
pub(crate) use first_order::{Bound, FirstOrder, INFINITE};
pub(crate) use matrix::Matrix;
pub(crate) use pivot::Pivot;
pub(crate) use sum::Sum;
pub(crate) use vector::{Entries, Vector};
