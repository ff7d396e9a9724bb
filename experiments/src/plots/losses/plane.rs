//! The weights of a heat map: those that a grid spans, or those at which a run over all weights is read.

use std::sync::Arc;

use anyhow::{Context, Result, ensure};
use figures::Limits;
use itertools::Itertools;
use lab::Weight;
use lab::f5::rug::Rational;

use crate::cube::{Cube, Swept};
use crate::plots::slice::{Slice, fixed_weights, weight_of};

const RESOLUTION: u32 = 48;
/// The length of a range with an end that the user left open.
const LENGTH: f64 = 12.0;

pub struct Plane {
    pub labels: [String; 2],
    /// The other coordinates, in words.
    pub fixed: Vec<String>,
    /// Where each weight is drawn.
    pub points: Vec<[f64; 2]>,
    /// The weight at each of these positions. All of them at once would take more memory than the figure.
    pub weight: Arc<dyn Fn(usize) -> Weight + Send + Sync>,
}

impl Plane {
    /// For so many weights, which differ on these axes only.
    fn new(
        variables: &[String],
        axes: [usize; 2],
        count: usize,
        weight: impl Fn(usize) -> Weight + Send + Sync + 'static,
    ) -> Self {
        let point = |Weight(entries)| axes.map(|i| entries[i].to_f64());
        Self {
            labels: axes.map(|i| weight_of(&variables[i])),
            fixed: fixed_weights(variables, &weight(0).0, &axes),
            points: (0..count).map(&weight).map(point).collect(),
            weight: Arc::new(weight),
        }
    }

    /// `None` unless the weights are distinct, and vary in exactly two coordinates.
    fn spanned_by(variables: &[String], weights: Vec<Weight>) -> Option<Self> {
        let varies = |&i: &usize| !weights.iter().map(|weight| &weight.0[i]).all_equal();
        let axes = (0..variables.len()).filter(varies).collect_array()?;
        let are_distinct = weights.iter().all_unique();
        are_distinct.then(|| Self::new(variables, axes, weights.len(), move |i| weights[i].clone()))
    }
}

/// The two coordinates in which the weights vary: as they are, or else after subtracting the first,
/// which changes no order on homogeneous polynomials.
pub fn weight_plane(cube: &Cube) -> Option<Plane> {
    let values = cube.values(Swept::Weight).iter();
    let weights: Vec<Weight> = values
        .map(|value| value.key.parse().ok())
        .collect::<Option<_>>()?;
    let variables = cube.runs[0].statistics.plan().variable_names();
    if weights
        .iter()
        .any(|weight| weight.0.len() != variables.len())
    {
        return None;
    }
    let shifted = |Weight(entries): &Weight| {
        Weight(
            entries
                .iter()
                .map(|w| Rational::from(w - &entries[0]))
                .collect(),
        )
    };
    let relative = weights.iter().map(shifted).collect();
    Plane::spanned_by(&variables, weights).or_else(|| Plane::spanned_by(&variables, relative))
}

/// Where a run over all weights is read.
#[derive(Clone, Debug, Default, clap::Args)]
#[command(
    next_help_heading = "The heat map of a run with --all-weights (see also --x-range and --y-range)"
)]
pub struct Sampling {
    #[command(flatten)]
    slice: Slice,
    /// The tiles along each axis [default: 48]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(2..=500))]
    resolution: Option<u32>,
}

impl Sampling {
    pub fn is_given(&self) -> bool {
        !self.slice.axes.is_empty() || self.slice.through.is_some() || self.resolution.is_some()
    }

    /// The centres of equal tiles that fill these ranges, row by row.
    pub fn plane(
        &self,
        variables: &[String],
        [x_range, y_range]: [Option<Limits>; 2],
    ) -> Result<Plane> {
        let (axes, through) = self.slice.among(variables)?;
        let count = self.resolution.unwrap_or(RESOLUTION);
        let columns = centres(x_range, count).context("--x-range")?;
        let rows = centres(y_range, count).context("--y-range")?;
        let count = count as usize;
        let weight = move |i: usize| {
            let mut weight = through.clone();
            weight[axes[0]] = columns[i % count].clone();
            weight[axes[1]] = rows[i / count].clone();
            Weight(weight)
        };
        Ok(Plane::new(variables, axes, count * count, weight))
    }
}

/// Those of so many equal parts of a range, whose ends are taken to three decimals.
fn centres(range: Option<Limits>, count: u32) -> Result<Vec<Rational>> {
    let Limits(low, high) = range.unwrap_or_default();
    let low = low
        .or(high.map(|high| high - LENGTH))
        .unwrap_or(-LENGTH / 2.0);
    let high = high.unwrap_or(low + LENGTH);
    let [start, end] = [low, high].map(|end| Rational::from(((end * 1000.0).round() as i64, 1000)));
    ensure!(
        start < end && low.abs().max(high.abs()) < 1e8,
        "the range must be longer than 0.001, and lie within 10^8"
    );
    let step = (end - &start) / count;
    let centre = |i: u32| Rational::from((2 * i + 1, 2)) * &step + &start;
    Ok((0..count).map(centre).collect())
}
