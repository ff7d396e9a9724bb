//! A formula such as `c/(p-1)`, in the letters of a figure's axes and perhaps in free constants.

use anyhow::{Result, bail, ensure};
use exmex::{Express, FlatEx};
use itertools::Itertools;

use super::axis::Axis;
use super::formula;
use super::model::Point;

/// The letters that are never constants.
const LETTERS: [&str; 6] = ["x", "p", "D", "N", "m", "k"];
const SAMPLES: u32 = 160;

pub struct Law {
    expression: FlatEx<f64>,
    /// The letter of the horizontal axis.
    x_letter: &'static str,
    /// The names of its free constants.
    pub constants: Vec<String>,
}

/// A law as a function of the horizontal coordinate.
#[derive(Clone, PartialEq)]
pub struct Curve {
    /// The value of each name in it; `None` for that coordinate.
    values: Vec<Option<f64>>,
}

impl Law {
    /// With no constant.
    pub fn new(formula: &str, x_letter: &'static str) -> Result<Self> {
        Ok(Self {
            expression: formula::parse(formula)?,
            x_letter,
            constants: Vec::new(),
        })
    }

    /// Each name that is not a letter of the axes is a constant.
    pub fn with_constants(formula: &str, x_letter: &'static str) -> Result<Self> {
        let law = Self::new(formula, x_letter)?;
        ensure!(
            !formula::has_bare_e(formula),
            "e is Euler's number; give a free constant another name, or write exp(1)"
        );
        let names = law.expression.var_names().iter();
        let constants = names
            .filter(|name| !LETTERS.contains(&name.as_str()))
            .cloned()
            .collect();
        Ok(Self { constants, ..law })
    }

    /// Whether a letter is the horizontal axis, or occurs in it.
    pub fn accounts_for(&self, letter: &str) -> bool {
        letter == self.x_letter
            || self
                .expression
                .var_names()
                .iter()
                .any(|name| name == letter)
    }

    /// The curve that has these constants, and the other letters of a point.
    pub fn curve(&self, point: &Point, constants: &[f64]) -> Result<Curve> {
        let letters = &point.origin.letters;
        let value = |name: &String| {
            if name == "x" || name == self.x_letter {
                return Ok(None);
            }
            if let Some(position) = self.constants.iter().position(|own| own == name) {
                return Ok(Some(constants[position]));
            }
            if let Some((_, value)) = letters.iter().find(|(letter, _)| letter == name) {
                return Ok(Some(*value));
            }
            let known = letters
                .iter()
                .map(|(letter, _)| *letter)
                .chain([self.x_letter, "x"]);
            bail!(
                "{name} has no value in this figure, whose letters are {}",
                known.unique().join(", ")
            )
        };
        Ok(Curve {
            values: self
                .expression
                .var_names()
                .iter()
                .map(value)
                .try_collect()?,
        })
    }

    pub fn at(&self, curve: &Curve, x: f64) -> f64 {
        let values = curve.values.iter().map(|value| value.unwrap_or(x));
        self.expression
            .eval(&values.collect_vec())
            .unwrap_or(f64::NAN)
    }

    /// The parts of a curve between two places that are within the vertical axis.
    pub fn stretches(
        &self,
        curve: &Curve,
        [low, high]: [f64; 2],
        x: &Axis,
        y: &Axis,
    ) -> Vec<Vec<(f64, f64)>> {
        let sample = |i: u32| {
            let share = f64::from(i) / f64::from(SAMPLES);
            let at = x.at(x.share(low) + share * (x.share(high) - x.share(low)));
            (at, self.at(curve, at))
        };
        let samples = (0..=SAMPLES).map(sample).collect_vec();
        let visible = samples.split(|&(_, value)| !(-1e-9..=1.0 + 1e-9).contains(&y.share(value)));
        visible
            .filter(|stretch| stretch.len() > 1)
            .map(<[_]>::to_vec)
            .collect()
    }
}
