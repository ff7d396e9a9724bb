//! A formula of a mean, such as `p*mean`.

use anyhow::{Context, Result, ensure};
use itertools::Itertools;

use crate::formula::Formula;
use crate::model::{Lines, Point};

/// A value with its interval.
pub type Uncertain = (f64, Option<(f64, f64)>);

#[doc(hidden)]
pub struct Quantity {
    formula: Formula,
    /// The word for the value, such as `mean`.
    word: String,
}

impl Quantity {
    pub fn new(text: &str, word: &str) -> Result<Self> {
        let formula: Formula = text.parse()?;
        ensure!(
            formula.names.iter().any(|name| name == word),
            "the formula needs the word {word}"
        );
        Ok(Self {
            formula,
            word: word.into(),
        })
    }

    fn function(&self, letters: &[(String, f64)]) -> Result<impl Fn(f64) -> f64> {
        let value = |name: &String| match letters.iter().find(|(letter, _)| letter == name) {
            _ if *name == self.word => Ok(None),
            found => found.map(|letter| Some(letter.1)).with_context(|| {
                let known = letters.iter().map(|letter| &letter.0).unique().join(", ");
                format!("{name} has no value here, where the letters are {known}")
            }),
        };
        let values: Vec<Option<f64>> = self.formula.names.iter().map(value).try_collect()?;
        Ok(move |mean: f64| {
            self.formula
                .value(&values.iter().map(|own| own.unwrap_or(mean)).collect_vec())
        })
    }

    /// `None` where it is not finite. It has an interval only if it is monotone on that of the mean.
    pub fn of(
        &self,
        (mean, interval): Uncertain,
        letters: &[(String, f64)],
    ) -> Result<Option<Uncertain>> {
        let function = self.function(letters)?;
        let image = |(low, high): (f64, f64)| {
            let values = Vec::from_iter(
                (0..=32).map(|k| function(low + (high - low) * f64::from(k) / 32.0)),
            );
            let is_monotone = values.is_sorted() || values.iter().rev().is_sorted();
            let [first, last] = [values[0], values[32]];
            (is_monotone && (first + last).is_finite())
                .then_some((first.min(last), first.max(last)))
        };
        let value = function(mean);
        Ok(value.is_finite().then(|| (value, interval.and_then(image))))
    }

    /// Returns whether the point stays.
    fn change(&self, point: &mut Point, x_letter: &str) -> Result<bool> {
        let Some(mean) = point.y else { return Ok(true) };
        let mut letters = point.origin.letters.clone();
        letters.extend([x_letter, "x"].map(|name| (name.to_owned(), point.x)));
        let function = self.function(&letters)?;
        let step = 1e-6 * if mean == 0.0 { 1.0 } else { mean.abs() };
        let slope = (function(mean + step) - function(mean - step)) / (2.0 * step);
        point.mean = point.mean.take().filter(|_| slope.is_normal());
        point.mean.iter_mut().for_each(|own| own.slope = slope);
        let changed = self.of((mean, point.band), &letters)?;
        (point.y, point.band) = changed.map_or((None, None), |(value, band)| (Some(value), band));
        Ok(changed.is_some())
    }

    /// Puts it in the place of each value. A point where it is not finite is dropped.
    pub(crate) fn apply(&self, lines: &mut Lines) -> Result<()> {
        for points in lines.panels.iter_mut().flat_map(|panel| &mut panel.items) {
            for mut point in std::mem::take(points) {
                if self.change(&mut point, &lines.x_letter)? {
                    points.push(point);
                }
            }
        }
        Ok(())
    }
}
