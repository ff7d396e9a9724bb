#![doc = include_str!("../README.md")]

// A `Figure` with an `Appearance` becomes a page. plotters draws that page, or it is written for pgfplots.
mod appearance;
mod axis;
mod canvas;
mod curves;
mod diagram;
mod direction;
mod fits;
mod format;
mod formula;
mod frame;
mod heat_map;
mod labels;
mod law;
mod lines;
mod model;
mod output;
mod page;
mod palette;
mod pdf;
mod pgfplots;
mod points;
mod quantity;
mod raster;
mod stem;
mod style;

pub use appearance::{Appearance, Shared, Spacing};
pub use axis::{Limits, Scale};
pub use format::Format;
pub use model::{Content, Figure, Grid, Letter, Lines, Origin, Panel, Point, Size};
pub use output::Rendered;
pub use stem::Stem;

// What follows is for the crates of this workspace, and may change in any release.
#[doc(hidden)]
pub mod latex;
#[doc(hidden)]
pub mod shapes;

#[doc(hidden)]
pub use axis::Axis;
#[doc(hidden)]
pub use model::{HeatMap, Mean, Tile};
#[doc(hidden)]
pub use quantity::Quantity;
#[doc(hidden)]
pub use stem::names_folder;
