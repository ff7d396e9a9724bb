//! The linear algebra of `padic`, and what counts its work and memory. It knows no polynomial.

mod dense;
mod dependencies;
mod sum;

pub(crate) use dense::{eliminate_largest, solve};
pub(crate) use dependencies::Dependencies;
pub(crate) use padic::linear::{
    Bound, Entries, FirstOrder, INFINITE, Matrix, Offer, Pivot, Solved, Steps, Vector, dot,
    eliminate, largest, transposed,
};
pub(crate) use sum::Sum;
