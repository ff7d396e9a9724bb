//! Axes with round ticks.

use std::ops::Range;
use std::str::FromStr;

use anyhow::{Context, Result};
use itertools::Itertools;
use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, Ranged, ValueFormatter};
use sweep::decimal;

use crate::style::{PT, TICK_SIZE, raised, text_width, with_minus_signs};

/// The two ends of an axis, of which one may be left open.
#[derive(Clone, Copy, Debug, Default)]
pub struct Limits(pub Option<f64>, pub Option<f64>);

impl FromStr for Limits {
    type Err = anyhow::Error;

    fn from_str(text: &str) -> Result<Self> {
        let end = |text: &str| {
            if text.trim().is_empty() {
                Some(None)
            } else {
                text.trim()
                    .parse()
                    .ok()
                    .filter(|x: &f64| x.abs() < 1e30)
                    .map(Some)
            }
        };
        let limits = text
            .split_once("..")
            .or(text.split_once(','))
            .and_then(|(low, high)| Some(Self(end(low)?, end(high)?)));
        limits
            .filter(|limits| {
                limits
                    .0
                    .zip(limits.1)
                    .is_none_or(|(low, high)| high - low > 1e-9 * high.abs().max(1e-9))
            })
            .context("expected LOW..HIGH with LOW below HIGH; either may be left out")
    }
}

/// How an axis is divided, unless the user asks otherwise.
#[derive(Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Scale {
    /// Linear, with a margin around the values.
    Linear,
    /// These names, at 0, 1 and so on.
    Names(Vec<String>),
    /// Linear, with ticks at whole numbers only.
    Whole,
    /// Linear, from zero or below, with fractional ticks if the range is below 3.
    FromZero,
    /// Linear, from zero or below, with ticks at whole numbers only.
    WholeFromZero,
    /// Linear with no margin.
    Tight,
    /// Logarithmic.
    Log,
}

#[doc(hidden)]
#[derive(Clone)]
pub struct Axis {
    range: Range<f64>,
    is_log: bool,
    ticks: Vec<(f64, String)>,
}

impl Axis {
    /// An axis that holds these values, with at most about `most` ticks.
    pub fn new(
        scale: &Scale,
        values: impl Iterator<Item = f64>,
        limits: Limits,
        most: usize,
    ) -> Self {
        let (mut low, mut high) = values.minmax().into_option().unwrap_or((1.0, 1.0));
        let most = most.max(2);
        if let Scale::Names(names) = scale {
            let ticks = (0..)
                .map(f64::from)
                .zip(names.iter().map(|name| with_minus_signs(name)))
                .collect();
            return Self {
                range: -0.5..names.len() as f64 - 0.5,
                is_log: false,
                ticks,
            };
        }
        if *scale == Scale::Log {
            return Self::logarithmic(
                limits.0.unwrap_or(low.min(limits.1.unwrap_or(low))),
                limits.1.unwrap_or(high.max(limits.0.unwrap_or(high))),
                limits,
                most,
            );
        }
        if matches!(scale, Scale::FromZero | Scale::WholeFromZero) {
            (low, high) = (low.min(0.0), high.max(0.0));
        }
        (low, high) = (limits.0.unwrap_or(low), limits.1.unwrap_or(high));
        if high - low <= 1e-9 * high.abs().min(1.0) {
            high = high.max(low) + 1.0;
            if matches!(scale, Scale::Whole | Scale::Linear) {
                low -= 1.0;
            }
        }
        let smallest = if matches!(scale, Scale::Whole | Scale::WholeFromZero) || high - low >= 3.0
        {
            0
        } else {
            (high - low).log10().floor() as i32 - 2
        };
        let mut steps = (smallest..)
            .flat_map(|power| [1.0, 2.0, 5.0].map(|digit| (digit * 10f64.powi(power), power)));
        let count = |step: f64| (high / step + 1e-9).floor() - (low / step - 1e-9).ceil() + 1.0;
        let (step, power) = steps
            .find(|&(step, _)| count(step) <= most as f64)
            .expect("steps grow without bound");
        let values =
            (0..count(step) as u32).map(|i| ((low / step - 1e-9).ceil() + f64::from(i)) * step);
        let is_tiny = low.abs().max(high.abs()) < 1e-5;
        let label = |value: f64| match value / 10f64.powi(power) {
            units if is_tiny && units.abs() > 0.5 => format!("{units:.0}e{power}"),
            _ if is_tiny => "0".into(),
            _ => decimal(value, (-power).max(0) as usize),
        };
        let ticks = values
            .map(|value| (value, with_minus_signs(&label(value))))
            .collect();
        let margin = if *scale == Scale::Tight {
            0.0
        } else {
            0.06 * (high - low)
        };
        let [below, above] =
            [limits.0, limits.1].map(|limit| if limit.is_some() { 0.0 } else { margin });
        Self {
            range: low - below..high + above,
            is_log: false,
            ticks,
        }
    }

    fn logarithmic(low: f64, high: f64, limits: Limits, most: usize) -> Self {
        let margin = (high / low).powf(0.05).max(1.1);
        let range = limits.0.unwrap_or(low / margin)..limits.1.unwrap_or(high * margin);
        let powers = range.start.log10().floor() as i32..=range.end.log10().ceil() as i32;
        let within = |digits: &[f64], step: usize| {
            let all = powers
                .clone()
                .filter(|power| power % step as i32 == 0)
                .cartesian_product(digits);
            all.map(|(power, digit)| (digit * 10f64.powi(power), power))
                .filter(|(value, _)| (range.start * 0.999..range.end * 1.001).contains(value))
                .collect_vec()
        };
        let dense =
            [&[1.0, 2.0, 3.0, 5.0, 7.0][..], &[1.0, 2.0, 5.0]].map(|digits| within(digits, 1));
        let mut choices = dense
            .into_iter()
            .chain((1..).map(|step| within(&[1.0], step)));
        let values = choices
            .find(|ticks| ticks.len() <= most)
            .unwrap_or_default();
        let is_plain = values.iter().all(|(_, power)| (-2..=3).contains(power))
            || values.iter().map(|v| v.1).dedup().count() < values.len();
        let label = |&(value, power): &(f64, i32)| {
            (
                value,
                if is_plain || power == 0 {
                    decimal(value, (-power).max(0) as usize)
                } else {
                    format!("10{}", power.to_string().chars().map(raised).join(""))
                },
            )
        };
        let ticks = if values.len() < 2 {
            let decimals = if low.fract() == 0.0 && high.fract() == 0.0 {
                0
            } else {
                (2.0 - low.log10()).max(0.0) as usize
            };
            [low, high]
                .into_iter()
                .dedup()
                .map(|v| (v, decimal(v, decimals)))
                .collect()
        } else {
            values.iter().map(label).collect()
        };
        Self {
            range,
            is_log: true,
            ticks,
        }
    }

    pub fn ends(&self) -> (f64, f64) {
        (self.range.start, self.range.end)
    }

    pub fn is_log(&self) -> bool {
        self.is_log
    }

    pub fn ticks(&self) -> &[(f64, String)] {
        &self.ticks
    }

    pub fn clamp(&self, value: f64) -> f64 {
        value.clamp(self.range.start, self.range.end)
    }

    /// The value at a share of the way along.
    pub fn at(&self, share: f64) -> f64 {
        let (low, high) = self.ends();
        if self.is_log {
            low * (high / low).powf(share)
        } else {
            low + (high - low) * share
        }
    }

    /// The inverse of [`Self::at`].
    pub fn share(&self, value: f64) -> f64 {
        let (low, high) = self.ends();
        if self.is_log {
            (value / low).ln() / (high / low).ln()
        } else {
            (value - low) / (high - low)
        }
    }

    /// A linear axis with exactly these ends.
    pub fn between([low, high]: [f64; 2], most: usize) -> Self {
        Self::new(
            &Scale::Tight,
            [low, high].into_iter(),
            Limits::default(),
            most,
        )
    }

    /// Moves each end that has no limit outward, by a share of the length.
    pub fn widen(&mut self, share: f64, limits: Limits) {
        let low = limits.0.unwrap_or(self.at(-share));
        let high = limits.1.unwrap_or(self.at(1.0 + share));
        self.range = low..high;
    }

    pub fn without_ticks(mut self) -> Self {
        self.ticks.clear();
        self
    }

    /// Replaces names by their numbers, of which at most `most` are shown.
    pub fn number_ticks(&mut self, most: usize) {
        let numbered = self
            .ticks
            .iter()
            .zip(1..)
            .map(|(tick, number): (_, u32)| (tick.0, number.to_string()));
        self.ticks = numbered
            .step_by(self.ticks.len().div_ceil(most.max(2)))
            .collect();
    }

    /// Leaves out ticks until their labels fit side by side in so many points.
    pub fn thin_ticks(&mut self, length: f64) {
        let [first, second, ..] = &self.ticks[..] else {
            return;
        };
        let gap = (self.share(second.0) - self.share(first.0)) * length;
        let widest = f64::from(self.label_width() - 7 * PT) / f64::from(PT);
        let step = (widest / gap).ceil().max(1.0) as usize;
        let kept = self.ticks.iter().skip(step / 2).step_by(step);
        self.ticks = kept.cloned().collect();
    }

    /// The room that the tick labels of a vertical axis take.
    pub fn label_width(&self) -> i32 {
        self.ticks
            .iter()
            .map(|(_, label)| text_width(label, TICK_SIZE))
            .max()
            .unwrap_or(0)
            + 7 * PT
    }
}

impl Ranged for Axis {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, (start, end): (i32, i32)) -> i32 {
        let [value, low, high] = [*value, self.range.start, self.range.end]
            .map(|x| if self.is_log { x.ln() } else { x });
        start + (f64::from(end - start) * (value - low) / (high - low)).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        self.ticks
            .iter()
            .filter(|_| !hint.weight().allow_light_points())
            .map(|tick| tick.0)
            .collect()
    }

    fn range(&self) -> Range<f64> {
        self.range.clone()
    }
}

impl ValueFormatter<f64> for Axis {
    fn format_ext(&self, value: &f64) -> String {
        self.ticks
            .iter()
            .find(|tick| tick.0 == *value)
            .map(|tick| tick.1.clone())
            .unwrap_or_default()
    }
}
