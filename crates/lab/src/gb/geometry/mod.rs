//! The Gröbner complex and the tropical variety of a request's system.

mod complex;
mod output;
mod setting;
mod symmetry;
mod variety;

pub use complex::{Complex, ComplexCell};
pub use output::GeometryFormat;
pub use setting::Setting;
pub use variety::Variety;
