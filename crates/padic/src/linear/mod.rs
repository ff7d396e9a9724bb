//! Linear algebra over a valued field.

mod dense;
mod elimination;
mod first_order;
mod matrix;
mod pivot;
mod vector;

pub(crate) use dense::least_known;
pub use dense::{Entry, SolvedRow, dot, eliminate_largest, largest, transposed};
pub use elimination::{Echelon, Offer, Solved, Steps, eliminate};
pub use first_order::{Bound, FirstOrder, INFINITE};
pub use matrix::Matrix;
pub use pivot::Pivot;
pub use vector::{Entries, Vector};
