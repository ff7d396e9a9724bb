//! p-adic numbers, their matrices and polynomials, and tracking. They run on the caller's thread, as they call Python.

mod algebra;
mod code;
mod element;
mod errors;
mod kinds;
mod number;
mod tracking;

pub use algebra::Field;
pub use code::{Failures, Functions, Sampler};
pub use number::Number;
pub use tracking::{Explanation, Tracked, plain_explanation};
