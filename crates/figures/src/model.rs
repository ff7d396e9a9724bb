//! What a figure shows, apart from how it is drawn.

use std::str::FromStr;
use std::sync::Arc;

use anyhow::{Context, Result, ensure};
use sweep::Means;

use crate::axis::Scale;
use crate::shapes::Diagram;

/// A grid of panels with common axis labels.
#[derive(Clone)]
#[non_exhaustive]
pub struct Figure {
    /// The label of the horizontal axis.
    pub x_label: String,
    /// That of the vertical one.
    pub y_label: String,
    /// How its panels are laid out.
    pub grid: Grid,
    /// What they show.
    pub content: Content,
    /// What the figure must say of itself, such as what it leaves out.
    pub notes: Vec<String>,
    /// The names of each point's [`Origin::keys`].
    pub key_names: Vec<String>,
}

/// How the panels are laid out, row by row.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub enum Grid {
    /// One list, with at most so many in a row.
    Flowing(usize),
    /// Rows that mean something.
    Rows {
        /// The panels in each.
        length: usize,
        /// Whether they may be turned into columns, to fit the page.
        may_turn: bool,
    },
}

/// What the panels of a figure show.
#[derive(Clone)]
#[non_exhaustive]
pub enum Content {
    /// Series of points.
    Lines(Lines),
    #[doc(hidden)]
    HeatMap(HeatMap),
    #[doc(hidden)]
    Diagram(Diagram),
}

impl From<Lines> for Content {
    fn from(lines: Lines) -> Self {
        Self::Lines(lines)
    }
}

impl Content {
    pub(crate) fn panel_count(&self) -> usize {
        match self {
            Self::Lines(lines) => lines.panels.len(),
            Self::HeatMap(map) => map.panels.len(),
            Self::Diagram(diagram) => diagram.scenes.len(),
        }
    }
}

/// Panels that each have the same series of points.
#[derive(Clone)]
#[non_exhaustive]
pub struct Lines {
    /// The scale of the horizontal axis.
    pub x_scale: Scale,
    /// That of the vertical one.
    pub y_scale: Scale,
    /// The label of each series. Its position decides its colour, marker and dashes.
    pub legend: Vec<String>,
    /// Each has the points of each series, from left to right.
    pub panels: Vec<Panel<Vec<Point>>>,
    /// The letter by which a formula names the horizontal axis, besides `x`.
    pub x_letter: String,
    /// The word by which [`Appearance::quantity`](crate::Appearance::quantity) names a value; by default `mean`.
    pub y_word: String,
    /// The letters of the experiment. In a fitted law, every other name is a free constant.
    pub letters: Vec<Letter>,
    /// Whether the series may be moved sideways, so that their error bars stand apart. That would bend a steep curve.
    pub may_shift: bool,
}

impl Lines {
    /// With linear axes, of which the vertical one starts at zero.
    pub fn new(x_letter: &str, legend: Vec<String>, panels: Vec<Panel<Vec<Point>>>) -> Self {
        Self {
            x_scale: Scale::Linear,
            y_scale: Scale::FromZero,
            legend,
            panels,
            x_letter: x_letter.into(),
            y_word: "mean".into(),
            letters: Vec::new(),
            may_shift: true,
        }
    }
}

/// The name of a number in formulas.
#[derive(Clone)]
pub struct Letter {
    /// The name itself, such as `p`.
    pub name: String,
    /// The position among a point's [`Origin::keys`] of the axis that it stands for, if any.
    pub key: Option<usize>,
}

#[doc(hidden)]
#[derive(Clone)]
pub struct HeatMap {
    pub label: String,
    pub panels: Vec<Panel<Tile>>,
    /// The position of the key that tells tiles apart. Many tiles may share an origin, so it is not taken from there.
    pub key: usize,
    pub key_of_site: Arc<dyn Fn(usize) -> String + Send + Sync>,
}

/// One of the frames of a figure.
#[derive(Clone)]
pub struct Panel<T> {
    /// The parts of its title, between which a line may break.
    pub title: Vec<String>,
    /// What is drawn in it.
    pub items: Vec<T>,
}

/// The trials behind a value.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct Origin {
    /// Its place on each axis of the experiment.
    pub keys: Vec<String>,
    /// The numbers that a formula may use, by their letters.
    pub letters: Vec<(String, f64)>,
    /// How many trials there were.
    pub trials: Option<u64>,
    /// How many of them failed.
    pub failed: u64,
    /// Whether the value leaves the failed trials out.
    pub is_biased: bool,
}

/// A mean with its standard error.
#[doc(hidden)]
#[derive(Clone)]
pub struct Mean {
    /// All that it is correlated with.
    pub among: Arc<Means>,
    pub position: usize,
    /// Its value, and how fast what is drawn changes with that.
    pub value: f64,
    pub slope: f64,
}

/// A value of a series.
#[derive(Clone)]
#[non_exhaustive]
pub struct Point {
    /// Its place on the horizontal axis.
    pub x: f64,
    /// `None` if every trial failed.
    pub y: Option<f64>,
    /// The confidence interval of `y`.
    pub band: Option<(f64, f64)>,
    /// If it is a mean that a law can be fitted to.
    #[doc(hidden)]
    pub mean: Option<Mean>,
    /// The trials behind it.
    pub origin: Origin,
}

impl Point {
    /// With no interval, and nothing said of its trials.
    pub fn new(x: f64, y: Option<f64>) -> Self {
        Self {
            x,
            y,
            band: None,
            mean: None,
            origin: Origin::default(),
        }
    }
}

#[doc(hidden)]
#[derive(Clone)]
pub struct Tile {
    pub x: f64,
    pub y: f64,
    /// `None` if every trial failed.
    pub value: Option<f64>,
    /// The number of its place, which is the same in every panel.
    pub site: usize,
    pub origin: Arc<Origin>,
}

/// A width and perhaps a height, in millimetres.
#[derive(Clone, Copy, Debug)]
pub struct Size {
    /// The width.
    pub width: f64,
    /// The height; `None` leaves it to the panels.
    pub height: Option<f64>,
}

impl Size {
    /// One column of a journal.
    pub const ONE_COLUMN: Self = Self {
        width: 85.0,
        height: None,
    };
    /// Both columns.
    pub const TWO_COLUMNS: Self = Self {
        width: 178.0,
        height: None,
    };
    /// What a beamer frame with a title holds, at 4:3 and at 16:9.
    pub const SLIDE: Self = Self {
        width: 108.0,
        height: Some(68.0),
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
"slide" | "beamer" => Ok(Self::SLIDE),
            _ => (text.split_once('x'))
                .and_then(|(width, height)| Some(Self { width: length(width)?, height: Some(length(height)?) }))
                .context("expected one-column, two-column, slide, or WIDTHxHEIGHT in millimetres from 40 to 500"),
        }
    }
}

impl Figure {
    /// With up to four panels in a row, and no notes or keys.
    pub fn new(x_label: &str, y_label: &str, content: impl Into<Content>) -> Self {
        Self {
            x_label: x_label.into(),
            y_label: y_label.into(),
            grid: Grid::Flowing(4),
            content: content.into(),
            notes: Vec::new(),
            key_names: Vec::new(),
        }
    }

    /// Refuses parts that do not fit together.
    pub(crate) fn check(&self) -> Result<()> {
        let count = self.content.panel_count();
        if let Grid::Rows { length, .. } = self.grid {
            let is_full = length > 0 && count.is_multiple_of(length);
            ensure!(is_full, "{count} panels do not fill rows of {length}");
        }
        let keys = self.key_names.len();
        ensure!(
            self.origins().all(|(origin, _)| origin.keys.len() == keys),
            "each point needs a key for each of the {keys} key names"
        );
        let Content::Lines(lines) = &self.content else {
            return Ok(());
        };
        let series = lines.legend.len();
        for (panel, number) in lines.panels.iter().zip(1..) {
            let own = panel.items.len();
            ensure!(
                own == series,
                "panel {number} has {own} series, and the legend {series}"
            );
            for point in panel.items.iter().flatten() {
                let (low, high) = point.band.unzip();
                let mut numbers = [Some(point.x), point.y, low, high].into_iter().flatten();
                ensure!(
                    numbers.all(|number| number.abs() < 1e100),
                    "panel {number} has a point at x = {} with a number that is not finite, or not below 1e100",
                    point.x
                );
            }
        }
        Ok(())
    }

    /// Whether there is nothing to draw.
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
    pub(crate) fn origins(&self) -> Box<dyn Iterator<Item = (&Origin, bool)> + '_> {
        match &self.content {
            Content::Lines(lines) => {
                let points = lines.panels.iter().flat_map(|panel| &panel.items).flatten();
                Box::new(points.map(|point| (&point.origin, point.y.is_none())))
            }
            Content::HeatMap(map) => {
                let tiles = map.panels.iter().flat_map(|panel| &panel.items);
                Box::new(tiles.map(|tile| (&*tile.origin, tile.value.is_none())))
            }
            Content::Diagram(_) => Box::new(std::iter::empty()),
        }
    }
}
