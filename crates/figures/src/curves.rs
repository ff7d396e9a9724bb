//! The reference curves and the fitted laws of a figure of lines.

use anyhow::{Context, Result, bail};
use itertools::Itertools;

use crate::appearance::Appearance;
use crate::axis::Axis;
use crate::fits::Fitted;
use crate::law::{Curve, Law};
use crate::model::{Lines, Panel, Point};
use crate::style::Role;

/// A residual has its 95% interval within so many standard errors.
const NORMAL_QUANTILE: f64 = 1.96;

/// A visible part of a curve.
pub struct Stretch {
    pub role: Role,
    /// The series whose colour it takes, if it is fitted to that one alone.
    pub series: Option<usize>,
    pub points: Vec<(f64, f64)>,
}

pub struct Laws {
    references: Vec<(String, Law)>,
    pub fits: Vec<Fitted>,
}

/// The curves of one panel. A law whose letters or constants differ between the series has several.
pub struct Curves<'a>(Vec<(Role, Option<usize>, &'a Law, Curve)>);

impl Laws {
    /// Each fit adds its report to the notes.
    pub fn new(appearance: &Appearance, lines: &Lines, notes: &mut Vec<String>) -> Result<Self> {
        let reference = |formula: &String| {
            let law = Law::new(formula, lines).with_context(|| format!("--reference {formula}"))?;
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

    /// Puts its residual in the place of each point, and the line of zero in that of the laws.
    pub fn into_residuals(self, lines: &mut Lines) -> Result<Self> {
        let ([fitted], []) = (&self.fits[..], &self.references[..]) else {
            bail!("--residuals needs one --fit, and no --reference");
        };
        for points in lines.panels.iter_mut().flat_map(|panel| &mut panel.items) {
            points.retain_mut(|point| {
                point.y = fitted.residual(point);
                point.band = point.y.map(|y| (y - NORMAL_QUANTILE, y + NORMAL_QUANTILE));
                point.y.is_some()
            });
        }
        Ok(Self {
            references: vec![(String::new(), Law::new("0", lines)?)],
            fits: Vec::new(),
        })
    }

    pub fn in_panel(&self, panel: &Panel<Vec<Point>>) -> Result<Curves<'_>> {
        let firsts = || panel.items.iter().filter_map(|points| points.first());
        let mut all = Vec::new();
        for (i, (formula, law)) in self.references.iter().enumerate() {
            let curves: Result<Vec<Curve>> = firsts().map(|point| law.curve(point, &[])).collect();
            let curves = curves.with_context(|| format!("--reference {formula}"))?;
            for curve in distinct(curves) {
                all.push((Role::Reference(i), None, law, curve));
            }
        }
        for (i, fitted) in self.fits.iter().enumerate() {
            let mut curves = Vec::new();
            for (series, points) in panel.items.iter().enumerate() {
                if let Some((point, constants)) = points
                    .first()
                    .and_then(|point| Some(point).zip(fitted.constants(point)))
                {
                    curves.push((series, fitted.law.curve(point, constants)?));
                }
            }
            for curve in distinct(curves.iter().map(|(_, curve)| curve.clone()).collect()) {
                let owners = curves.iter().filter(|(_, own)| *own == curve);
                let series = owners.map(|(series, _)| *series).exactly_one().ok();
                all.push((Role::Fit(i), series, &fitted.law, curve));
            }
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
    /// The finite values of the references at some places. A fit leaves the range to its data.
    pub fn heights(&self, places: &[f64]) -> Vec<f64> {
        let mut heights = Vec::new();
        let references = self
            .0
            .iter()
            .filter(|(role, ..)| matches!(role, Role::Reference(_)));
        for (_, _, law, curve) in references {
            heights.extend(places.iter().map(|&x| law.at(curve, x)));
        }
        heights.retain(|height| height.abs() < 1e30);
        heights
    }

    /// From the first of these places to the last, or across the panel if there is only one.
    pub fn stretches(&self, places: &[f64], x: &Axis, y: &Axis) -> Vec<Stretch> {
        let ends = places.iter().copied().minmax().into_option();
        let ends = ends.filter(|(low, high)| low < high).unwrap_or(x.ends());
        let mut all = Vec::new();
        for &(role, series, law, ref curve) in &self.0 {
            for points in law.stretches(curve, ends.into(), x, y) {
                all.push(Stretch {
                    role,
                    series,
                    points,
                });
            }
        }
        all
    }
}
