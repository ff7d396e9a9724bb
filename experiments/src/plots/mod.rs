//! Which figure shows what: of sweeps, and of tropical geometry.

pub mod crv;
pub mod geometry;
pub mod losses;
pub mod matrices;
mod slice;

pub use slice::Slice;
