//! The solutions of a zero-dimensional system in a local field, and the valuations of all of them over its
//! algebraic closure.

mod exact;
mod inexact;
mod local;
mod polygon;

mod setting;
mod solutions;
mod zeros;

#[cfg(feature = "bench")]
pub(crate) use exact::Arithmetic;
pub use solutions::{Point, Slope, Solutions, TropicalPoint};
pub use zeros::{Domain, Zeros};
