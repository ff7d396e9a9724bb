#![doc = include_str!("../README.md")]

mod arithmetic;
mod equations;
mod error;
mod extension;
mod field;
mod functions;
pub mod laws;
mod matrix;
mod number;
mod operators;
mod polynomial;
mod reconstruction;
mod sampling;
mod sums;
mod text;
mod tracking;
mod valued;

pub use error::Error;
pub use extension::{Extension, ExtensionElement};
pub use field::Qp;
pub use matrix::{Kernel, Lu, Matrix, Smith};
pub use number::Padic;
pub use polynomial::{Edge, NewtonPolygon, Polynomial};
pub use reconstruction::rational_reconstruction;
pub use rug;
pub use tracking::{Explanation, Lattice, Recorded, Recording, Step, Tracked, Tracker, track};
pub use valued::{InexactField, Valuation, ValuedField};

// What follows is for the crates of this workspace, and may change in any release.
#[doc(hidden)]
pub mod linear;
#[doc(hidden)]
pub mod univariate;

#[doc(hidden)]
pub use sampling::uniform_word;
#[doc(hidden)]
pub use tracking::internals as recordings;
#[doc(hidden)]
pub use valued::{Analytic, ExtensionView, PadicView, shorthands};
