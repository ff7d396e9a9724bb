//! Pictures of Gröbner complexes and of tropical varieties.

mod complex;
mod dual;

mod space;
mod variety;
mod view;
mod window;
mod words;

pub use complex::of_complex;
pub use variety::of_variety;
pub use view::{CellLook, Projection};
