//! Which swept axis is the horizontal one, the series and the panels, and which of their values are shown.

use anyhow::{Result, ensure};
use figures::{Figure, Grid};
use itertools::Itertools;
use lab::Choice;
use lab::statistics::Filter;

use super::plane::Sampling;
use crate::cube::{Cube, Place, Swept};
use crate::flags::choice;

/// By default a figure has at most so many series, and values on an axis of its panels.
const MOST_SERIES: usize = 8;
const MOST_PANELS: usize = 4;
const PANEL_LIMIT: usize = 100;

#[derive(Clone, Debug, Default, clap::Args)]
#[command(next_help_heading = "The axes (default: by the kind of figure)")]
pub struct Arrangement {
    /// What the horizontal axis is
    #[arg(long, value_name = "AXIS", value_parser = choice::<Swept>())]
    pub x: Option<Swept>,
    /// What tells the series apart; a list
    #[arg(long, value_delimiter = ',', value_name = "AXIS", value_parser = choice::<Swept>(), hide_possible_values = true)]
    pub series: Vec<Swept>,
    /// What tells the panels apart; of two, the rows and then the columns
    #[arg(long, value_delimiter = ',', value_name = "AXIS", value_parser = choice::<Swept>(), hide_possible_values = true)]
    pub panels: Vec<Swept>,
    #[command(flatten)]
    pub sampling: Sampling,
}

/// The role of each axis that varies. The bound is pooled if it has none.
pub struct Roles {
    pub series: Vec<Swept>,
    panels: Vec<Swept>,
    /// For each axis, the values that are shown.
    shown: [Vec<usize>; 6],
    is_users_grid: bool,
    notes: Vec<String>,
}

/// `most` of so many values, spread out. The loss changes most among the small primes.
fn spread(count: usize, most: usize, axis: Swept) -> Vec<usize> {
    let power = if axis == Swept::Prime { 3 } else { 1 };
    let spare = count - most;
    (0..most)
        .map(|i| i + spare * i.pow(power) / (most - 1).max(1).pow(power))
        .collect()
}

impl Roles {
    /// The `taken` axes are drawn within a series. Of `preferred`, the first free one makes the series.
    pub fn new(
        cube: &Cube,
        taken: &[Swept],
        preferred: &[Swept],
        arrangement: &Arrangement,
        filter: &Filter,
    ) -> Result<Self> {
        let given = [taken, &arrangement.series, &arrangement.panels].concat();
        if let Some(axis) = given.iter().duplicates().next() {
            anyhow::bail!(
                "the axis {axis} can have only one role among --x, --series and --panels"
            );
        }
        let is_free =
            |axis: &Swept| !given.contains(axis) && *axis != Swept::Bound && cube.varies(*axis);
        let mut series = arrangement.series.clone();
        let mut panels = arrangement.panels.clone();
        let mut free = Swept::ALL.iter().copied().filter(is_free).collect_vec();
        // Runs that each have another value of a given axis are told apart by it.
        if given.iter().any(|&axis| {
            axis != Swept::Run && !cube.varies(axis) && cube.values(axis).len() == cube.runs.len()
        }) {
            free.retain(|&axis| axis != Swept::Run);
        }
        if series.is_empty() {
            series.extend(preferred.iter().find(|axis| free.contains(axis)));
            free.retain(|axis| !series.contains(axis));
        }
        if panels.is_empty() || preferred.is_empty() || !arrangement.series.is_empty() {
            panels.splice(0..0, free);
        } else {
            series.extend(free);
        }

        let is_asked = |axis: Swept| {
            let wishes = [
                1,
                1,
                filter.weight.len() + filter.at.len(),
                filter.p.len(),
                filter.precision.len(),
                filter.bound.len(),
            ];
            given.contains(&axis) || wishes[axis as usize] > 0
        };
        let mut shown = [0; 6].map(|_| Vec::new());
        let mut notes = Vec::new();
        for &axis in Swept::ALL {
            let count = cube.values(axis).len();
            let most = if series.contains(&axis) {
                MOST_SERIES / series.len()
            } else if panels.contains(&axis) {
                MOST_PANELS
            } else {
                count
            };
            let most = if is_asked(axis) || axis == Swept::Bound {
                count
            } else {
                most.clamp(1, count)
            };
            shown[axis as usize] = spread(count, most, axis);
            if most < count {
                notes.push(format!(
                    "{most} of the {count} {} are shown",
                    axis.plural(cube.plan())
                ));
            }
        }
        let count: usize = panels
            .iter()
            .map(|&axis| shown[axis as usize].len())
            .product();
        ensure!(
            count <= PANEL_LIMIT,
            "{count} panels pass the limit of {PANEL_LIMIT}; choose fewer values, or other --series and --panels"
        );
        Ok(Self {
            series,
            panels,
            shown,
            is_users_grid: arrangement.panels.len() > 1,
            notes,
        })
    }

    /// Every combination of the shown values of some axes, added to a place.
    fn places(&self, axes: &[Swept], start: Place) -> Vec<Place> {
        crate::cube::places(axes, start, &|axis| self.shown[axis as usize].clone())
    }

    pub fn panels(&self) -> Vec<Place> {
        self.places(&self.panels, [None; 6])
    }

    pub fn series(&self, panel: Place) -> Vec<Place> {
        self.places(&self.series, panel)
    }

    /// A figure with the grid of these panels, the keys of the axes, and a note of what is not shown.
    pub fn arranged(self, cube: &Cube, mut figure: Figure) -> Figure {
        figure.grid = self.grid();
        figure.key_names = cube.key_names();
        figure.notes.extend(self.notes);
        figure
    }

    fn grid(&self) -> Grid {
        let lengths = self
            .panels
            .iter()
            .map(|&axis| self.shown[axis as usize].len())
            .filter(|&length| length > 1)
            .collect_vec();
        match lengths[..] {
            [_, .., length] => Grid::Rows {
                length,
                may_turn: !self.is_users_grid,
            },
            [4] => Grid::Flowing(2),
            _ => Grid::Flowing(4),
        }
    }

    /// What a series is, without what all share.
    pub fn label(&self, cube: &Cube, place: &Place) -> String {
        let label = |&axis: &Swept| {
            Some(
                cube.values(axis)[place[axis as usize].filter(|_| cube.values(axis).len() > 1)?]
                    .label
                    .clone(),
            )
        };
        self.series.iter().filter_map(label).join(", ")
    }

    /// What a panel is, and what all its series share.
    pub fn title(&self, cube: &Cube, place: &Place, taken: &[Swept]) -> Vec<String> {
        let part = |&axis: &Swept| match (place[axis as usize], cube.values(axis)) {
            _ if taken.contains(&axis) => None,
            (Some(i), values) => Some(values[i].label.clone()),
            (None, _) if axis == Swept::Bound && !self.series.contains(&axis) => {
                cube.bounds_label()
            }
            (None, [only]) => match axis {
                Swept::Run => None,
                Swept::Precision => only.number.map(|_| only.label.clone()),
                Swept::Variant => (only.label != "F5"
                    || cube.runs[0].statistics.plan().variant_count() > 1)
                    .then(|| only.label.clone()),
                _ => Some(only.label.clone()),
            },
            _ => None,
        };
        [
            Swept::Run,
            Swept::Prime,
            Swept::Weight,
            Swept::Precision,
            Swept::Bound,
            Swept::Variant,
        ]
        .iter()
        .filter_map(part)
        .filter(|part| !part.is_empty())
        .collect()
    }
}
