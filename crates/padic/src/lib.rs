#![doc = include_str!("../README.md")]

mod arithmetic;
mod error;
mod field;
mod number;
mod operators;
mod reconstruction;
mod sampling;
mod sums;
mod text;

pub use error::Error;
pub use field::Qp;
pub use number::Padic;
pub use reconstruction::rational_reconstruction;
pub use rug;
