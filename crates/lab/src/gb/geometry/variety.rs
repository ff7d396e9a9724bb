//! The tropical variety of a request's system.

use f5::polyhedra::{Cycle, Faces, Graph};
use f5::{GeometryField, Options, Status, TropicalVariety};
use itertools::Itertools;

use super::setting::{Question, Setting, ask};
use super::symmetry;
use crate::error::Context;
use crate::gb::input::System;
use crate::gb::verdict::Verdict;
use crate::gb::{Convention, Request};
use crate::{Choice, Control, Result, Tracking};

/// What [`Request::variety`] found. [`Variety::render`] gives it as text.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Variety {
    /// The variables and the field.
    pub setting: Setting,
    /// `certified` or `conditional`.
    pub status: &'static str,
    /// What the status means here, and then any caveat.
    pub notes: Vec<String>,
    /// Whether the generators are homogeneous, so that the variety contains the line through `(1, .., 1)`.
    pub is_homogeneous: bool,
    /// The maximal cells with their multiplicities.
    pub cycle: Cycle,
    /// Their faces.
    pub faces: Faces,
    /// The degree of the part of the greatest dimension, in the torus.
    pub degree: u64,
    /// What a picture shows: the cells themselves, or if they are homogeneous, their part where the last weight is 0,
    /// without that coordinate.
    pub chart: Cycle,
    /// That as a graph, if it is a curve.
    pub curve: Option<Graph>,
}

impl Request {
    /// Reads the system, and computes its tropical variety on all of rayon's threads.
    ///
    /// Of the request, the text, the variables, the field, the precision, the convention, `symmetry` and the limits
    /// apply. Series with no precision are exact rational functions.
    pub fn variety(&self, control: &Control) -> Result<Variety> {
        let plain = Self {
            tracking: Tracking::Interval,
            certify: false,
            ..self.clone()
        };
        ask(&plain, &VarietyOf(self), control)
    }
}

struct VarietyOf<'a>(&'a Request);

impl Question for VarietyOf<'_> {
    type Answer = Variety;

    fn answer<F: GeometryField>(
        &self,
        system: &System<F>,
        setting: Setting,
        options: &Options,
    ) -> Result<Variety> {
        let permutation = |text: &String| {
            symmetry::parse(text, &setting.variables)
                .with_context(|| format!("--symmetry {text:.60}"))
        };
        let symmetries: Vec<Vec<usize>> = self.0.symmetry.iter().map(permutation).try_collect()?;
        let found = system
            .ring
            .tropical_variety(&system.polynomials, &symmetries, options)
            .map_err(|error| in_convention(error, setting.convention))?;
        let mut variety = Variety::new(&found, setting).map_err(f5::Error::from)?;
        variety.notes.extend(system.warnings.iter().cloned());
        Ok(variety)
    }
}

/// The weight that an error names, from the min convention.
fn in_convention(mut error: f5::Error, convention: Convention) -> f5::Error {
    if let (f5::Error::UndecidedWeight { weight, .. }, Convention::Max) = (&mut error, convention) {
        weight.iter_mut().for_each(|w| *w *= -1);
    }
    error
}

impl Variety {
    fn new(found: &TropicalVariety, setting: Setting) -> f5::polyhedra::Result<Self> {
        let mut cycle = found.cycle().clone();
        let mut faces = found.faces().clone();
        if setting.convention == Convention::Max {
            cycle = cycle.negated()?;
            let polyhedra = cycle
                .cells()
                .iter()
                .map(|cell| &cell.polyhedron)
                .collect_vec();
            faces = Faces::of(setting.variables.len(), &polyhedra)?;
        }
        let chart = if found.is_homogeneous() {
            cycle.chart()?
        } else {
            cycle.clone()
        };
        let reason = match found.status() {
            Status::Certified if setting.is_exact => {
                "no cell is missing, and the cells are balanced"
            }
            Status::Certified => "every lift of the input has this variety",
            _ => {
                "it holds for the lifts on which some inexact zeros are truly zero, if there are any"
            }
        };
        let mut notes = vec![reason.to_owned()];
        if cycle.top_cells().len() < cycle.cells().len() {
            notes.push(
                "the maximal cells have different dimensions; the degree and the balancing are those of the greatest".into(),
            );
        }
        Ok(Self {
            setting,
            status: Verdict::of_cells(found.status()).name(),
            notes,
            is_homogeneous: found.is_homogeneous(),
            degree: found.degree(),
            curve: Graph::of(&chart)?,
            chart,
            cycle,
            faces,
        })
    }

    /// The dimension of the lineality space; `None` if the variety is empty.
    pub fn lineality_dimension(&self) -> Option<usize> {
        self.cycle.dimension().map(|_| self.faces.lines().len())
    }
}
