//! Which figure shows what: of sweeps, and of tropical geometry.

pub mod crv;
mod cube;
pub mod geometry;
pub mod losses;
pub mod matrices;
mod slice;

pub use slice::Slice;
