//! What a figure shows, apart from how it is drawn.

use std::str::FromStr;

use anyhow::{Context, Result};

use super::axis::Scale;

/// A grid of panels with common axis labels.
pub struct Figure {
    pub x_label: String,
    pub y_label: String,
    /// How many panels make a row when there is room.
    pub columns: usize,
    pub content: Content,
}

pub enum Content {
    Lines(Lines),
    HeatMap(HeatMap),
}

pub struct Lines {
    pub x_scale: Scale,
    pub y_scale: Scale,
    /// The label of each series. Its position decides its colour, marker and dashes.
    pub legend: Vec<String>,
    pub panels: Vec<Panel<Vec<Point>>>,
}

pub struct HeatMap {
    pub label: String,
    pub panels: Vec<Panel<Tile>>,
}

pub struct Panel<T> {
    pub title: String,
    pub items: Vec<T>,
}

#[derive(Clone, Copy)]
pub struct Point {
    pub x: f64,
    pub y: f64,
    /// The confidence interval of `y`.
    pub band: Option<(f64, f64)>,
}

pub struct Tile {
    pub x: f64,
    pub y: f64,
    pub value: f64,
}

/// A width and perhaps a height, in millimetres.
#[derive(Clone, Copy, Debug)]
pub struct Size {
    pub width: f64,
    pub height: Option<f64>,
}

impl Size {
    pub const ONE_COLUMN: Self = Self { width: 85.0, height: None };
    pub const TWO_COLUMNS: Self = Self { width: 178.0, height: None };
}

impl FromStr for Size {
    type Err = anyhow::Error;

    fn from_str(text: &str) -> Result<Self> {
        let length = |text: &str| text.trim().parse().ok().filter(|mm| (40.0..=500.0).contains(mm));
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
            Content::Lines(lines) => lines.panels.iter().flat_map(|panel| &panel.items).all(Vec::is_empty),
            Content::HeatMap(map) => map.panels.iter().all(|panel| panel.items.is_empty()),
        }
    }
}
