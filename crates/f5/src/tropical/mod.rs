//! Tropical geometry: the initial ideal at one weight, the Gröbner complex of all of them, and the tropical variety.
//!
//! The geometry sees a basis only as its [`shadow`]: monomials, valuations and first digits. So it is compiled once,
//! and [`bases`] has all that depends on the field.

mod bases;
mod complex;
mod fields;
mod initial;
mod residue;
mod saturation;
mod shadow;
mod variety;

pub use complex::{Cell, GroebnerComplex};
pub use fields::GeometryField;
pub use initial::InitialIdeal;
pub use shadow::CoefficientPrecision;
pub use variety::TropicalVariety;
