//! What a figure shows, apart from how it is drawn.

use std::str::FromStr;

use anyhow::{Context, Result};

use super::axis::Scale;
use super::shapes::Diagram;

/// A grid of panels with common axis labels.
#[derive(Clone)]
pub struct Figure {
    pub x_label: String,
    pub y_label: String,
    pub grid: Grid,
    pub content: Content,
    /// What the figure must say of itself, such as what it leaves out.
    pub notes: Vec<String>,
    /// The names of each point's [`Origin::keys`].
    pub key_names: Vec<&'static str>,
}

/// How the panels are laid out, row by row.
#[derive(Clone, Copy)]
pub enum Grid {
    /// One list, with at most so many in a row.
    Flowing(usize),
    /// Rows of so many, which mean something. They may be turned into columns unless the user chose them.
    Rows { length: usize, may_turn: bool },
}

#[derive(Clone)]
pub enum Content {
    Lines(Lines),
    HeatMap(HeatMap),
    Diagram(Diagram),
}

impl Content {
    pub fn panel_count(&self) -> usize {
        match self {
            Self::Lines(lines) => lines.panels.len(),
            Self::HeatMap(map) => map.panels.len(),
            Self::Diagram(diagram) => diagram.scenes.len(),
        }
    }
}

#[derive(Clone)]
pub struct Lines {
    pub x_scale: Scale,
    pub y_scale: Scale,
    /// The label of each series. Its position decides its colour, marker and dashes.
    pub legend: Vec<String>,
    pub panels: Vec<Panel<Vec<Point>>>,
    /// The letter by which a reference curve names the horizontal axis.
    pub x_letter: &'static str,
}

#[derive(Clone)]
pub struct HeatMap {
    pub label: String,
    pub panels: Vec<Panel<Tile>>,
}

#[derive(Clone)]
pub struct Panel<T> {
    /// The parts of its title, between which a line may break.
    pub title: Vec<String>,
    pub items: Vec<T>,
}

/// The trials behind a value.
#[derive(Clone, Default)]
pub struct Origin {
    /// Its place on each axis of the runs.
    pub keys: Vec<String>,
    /// The numbers that a reference curve may use, by their letters.
    pub letters: Vec<(&'static str, f64)>,
    pub trials: Option<u64>,
    pub failed: u64,
    /// Whether the value leaves the failed trials out.
    pub is_biased: bool,
}

#[derive(Clone, Default)]
pub struct Point {
    pub x: f64,
    /// `None` if every trial failed.
    pub y: Option<f64>,
    /// The confidence interval of `y`.
    pub band: Option<(f64, f64)>,
    pub origin: Origin,
}

#[derive(Clone)]
pub struct Tile {
    pub x: f64,
    pub y: f64,
    /// `None` if every trial failed.
    pub value: Option<f64>,
    pub origin: Origin,
}

/// A width and perhaps a height, in millimetres.
#[derive(Clone, Copy, Debug)]
pub struct Size {
    pub width: f64,
    pub height: Option<f64>,
}

impl Size {
    pub const ONE_COLUMN: Self = Self {
        width: 85.0,
        height: None,
    };
    pub const TWO_COLUMNS: Self = Self {
        width: 178.0,
        height: None,
    };
}

impl FromStr for Size {
    type Err = anyhow::Error;

    fn from_str(text: &str) -> Result<Self> {
        let length = |text: &str| {
            text.trim()
                .parse()
                .ok()
                .filter(|mm| (40.0..=500.0).contains(mm))
        };
        match text {
            "one-column" => Ok(Self::ONE_COLUMN),
            "two-column" => Ok(Self::TWO_COLUMNS),
            _ => (text.split_once('x'))
                .and_then(|(width, height)| Some(Self { width: length(width)?, height: Some(length(height)?) }))
                .context("expected one-column, two-column, or WIDTHxHEIGHT in millimetres from 40 to 500"),
        }
    }
}

impl Figure {
    pub fn is_empty(&self) -> bool {
        match &self.content {
            Content::Lines(lines) => lines
                .panels
                .iter()
                .flat_map(|panel| &panel.items)
                .all(Vec::is_empty),
            Content::HeatMap(map) => map.panels.iter().all(|panel| panel.items.is_empty()),
            Content::Diagram(_) => false,
        }
    }

    /// The trials behind each value, and whether it has none that succeeded.
    pub fn origins(&self) -> Vec<(&Origin, bool)> {
        match &self.content {
            Content::Lines(lines) => lines
                .panels
                .iter()
                .flat_map(|panel| &panel.items)
                .flatten()
                .map(|point| (&point.origin, point.y.is_none()))
                .collect(),
            Content::HeatMap(map) => map
                .panels
                .iter()
                .flat_map(|panel| &panel.items)
                .map(|tile| (&tile.origin, tile.value.is_none()))
                .collect(),
            Content::Diagram(_) => Vec::new(),
        }
    }
}
