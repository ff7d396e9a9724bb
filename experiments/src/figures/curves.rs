//! The reference curves and the fitted laws of a figure of lines.

use anyhow::{Context, Result};
use itertools::Itertools;

use super::appearance::Appearance;
use super::axis::Axis;
use super::fits::Fitted;
use super::law::{Curve, Law};
use super::model::{Lines, Panel, Point};

/// For each law, the visible stretches of its curves.
pub type Stretches = Vec<Vec<Vec<(f64, f64)>>>;

pub struct Laws {
    references: Vec<(String, Law)>,
    pub fits: Vec<Fitted>,
}

/// The curves of one panel, by law. A law whose letters or constants differ between the series has several.
pub struct Curves<'a>(Vec<(&'a Law, Vec<Curve>)>);

impl Laws {
    /// Each fit adds its report to the notes.
    pub fn new(appearance: &Appearance, lines: &Lines, notes: &mut Vec<String>) -> Result<Self> {
        let reference = |formula: &String| {
            let law = Law::new(formula, lines.x_letter)
                .with_context(|| format!("--reference {formula}"))?;
            anyhow::Ok((formula.clone(), law))
        };
        let fit = |formula: &String| {
            Fitted::new(formula, lines, notes).with_context(|| format!("--fit {formula}"))
        };
        Ok(Self {
            references: appearance.reference.iter().map(reference).try_collect()?,
            fits: appearance.fit.iter().map(fit).try_collect()?,
        })
    }

    pub fn in_panel(&self, panel: &Panel<Vec<Point>>) -> Result<Curves<'_>> {
        let firsts = || panel.items.iter().filter_map(|points| points.first());
        let mut all = Vec::new();
        for (formula, law) in &self.references {
            let curves: Result<Vec<Curve>> = firsts().map(|point| law.curve(point, &[])).collect();
            all.push((
                law,
                distinct(curves.with_context(|| format!("--reference {formula}"))?),
            ));
        }
        for fitted in &self.fits {
            let curve = |point| Some(fitted.law.curve(point, fitted.constants(point)?));
            all.push((
                &fitted.law,
                distinct(firsts().filter_map(curve).try_collect()?),
            ));
        }
        Ok(Curves(all))
    }
}

fn distinct(curves: Vec<Curve>) -> Vec<Curve> {
    let is_first = |&i: &usize| !curves[..i].contains(&curves[i]);
    (0..curves.len())
        .filter(is_first)
        .map(|i| curves[i].clone())
        .collect()
}

impl Curves<'_> {
    /// Their finite values at some places.
    pub fn heights(&self, places: &[f64]) -> Vec<f64> {
        let mut heights = Vec::new();
        for (law, curves) in &self.0 {
            let pairs = curves.iter().cartesian_product(places);
            heights.extend(pairs.map(|(curve, &x)| law.at(curve, x)));
        }
        heights.retain(|height| height.abs() < 1e30);
        heights
    }

    /// From the first of these places to the last, or across the panel if there is only one.
    pub fn stretches(&self, places: &[f64], x: &Axis, y: &Axis) -> Stretches {
        let ends = places.iter().copied().minmax().into_option();
        let ends = ends.filter(|(low, high)| low < high).unwrap_or(x.ends());
        let of_law = |(law, curves): &(&Law, Vec<Curve>)| {
            curves
                .iter()
                .flat_map(|curve| law.stretches(curve, ends.into(), x, y))
                .collect()
        };
        self.0.iter().map(of_law).collect()
    }
}
