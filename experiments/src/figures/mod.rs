//! Figures for papers: data becomes a [`Figure`], plotters draws it, and it is saved three ways.

mod axis;
mod canvas;
mod frame;
mod heat_map;
mod lines;
pub mod losses;
mod model;
mod output;
mod pdf;
mod style;

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
pub use axis::Scale;
pub use model::{Content, Figure, Lines, Panel, Point, Size};
pub use output::Format;

/// What the user chose of a figure's look.
#[derive(Clone, Debug, Default)]
pub struct Appearance {
    /// By default, one column for one panel and two for more.
    pub size: Option<Size>,
    pub title: Option<String>,
    /// All, if there is none.
    pub formats: Vec<Format>,
}

impl Figure {
    /// Writes `stem.svg`, `stem.png` and `stem.pdf`, and returns their paths.
    pub fn save(&self, stem: &Path, appearance: &Appearance) -> Result<Vec<PathBuf>> {
        ensure!(!self.is_empty(), "there is nothing to draw: no chosen trial has a coefficient");
        let drawing = canvas::draw(self, appearance.size, appearance.title.clone().unwrap_or_default())?;
        output::save(&drawing, stem, &appearance.formats)
    }
}
