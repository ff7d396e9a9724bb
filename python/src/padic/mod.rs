//! p-adic numbers, their matrices and polynomials, and tracking. They run on the caller's thread, as they call Python.

mod algebra;
mod element;
mod errors;
mod number;
mod tracking;

pub use algebra::Field;
pub use number::Number;
pub use tracking::Tracked;
