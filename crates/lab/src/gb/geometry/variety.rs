//! The tropical variety of a request's system.

use f5::polyhedra::{Cycle, Faces, Graph, coordinates};
use f5::{GeometryField, Monomial, Options, Polynomial, Status, TropicalVariety, Valuation};
use itertools::Itertools;

use super::setting::{Question, Setting, ask, count};
use super::symmetry;
use crate::error::{Context, ensure};
use crate::gb::input::System;
use crate::gb::verdict::Verdict;
use crate::gb::{Convention, Request};
use crate::{Choice, Control, Result, Tracking, Weight};

const CONDITIONAL: &str =
    "it holds for the lifts on which some inexact zeros are truly zero, if there are any";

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
    /// Whether it is written without its f-vector.
    pub no_faces: bool,
    /// Whether it is only the prevariety of the generators. That has no degree and no multiplicities, for which 0 and 1 stand.
    pub is_prevariety: bool,
    /// Whether the generators are a tropical basis, if that was asked.
    pub is_tropical_basis: Option<bool>,
    /// If they are none, a weight of the prevariety that is not in the variety.
    pub witness: Option<Weight>,
    /// If it has one generator, the terms of that which are known not to be zero, with their valuations.
    #[doc(hidden)]
    pub terms: Option<Vec<(Monomial, i64)>>,
}

impl Request {
    /// Reads the system, and computes its tropical variety on all of rayon's threads.
    ///
    /// Of the request, the text, the variables, the field, the precision, the convention, `symmetry`, `prevariety`, `tropical_basis`, `no_faces` and the limits
    /// apply. Series with no precision are exact rational functions. A plain list may have Laurent polynomials.
    pub fn variety(&self, control: &Control) -> Result<Variety> {
        ensure!(
            !self.prevariety || self.tropical_basis || self.symmetry.is_empty(),
            "--prevariety makes no use of --symmetry, unless --tropical-basis is asked too"
        );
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
    const IS_IN_TORUS: bool = true;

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
        let convention = setting.convention;
        let in_convention = |error| in_convention(error, convention);
        let System {
            ring,
            polynomials,
            warnings,
        } = system;
        let variety = || {
            ring.tropical_variety(polynomials, &symmetries, options)
                .map_err(in_convention)
        };
        let is_homogeneous = polynomials.iter().all(Polynomial::is_homogeneous);
        let mut answer = if self.0.prevariety || self.0.tropical_basis {
            let cycle = ring
                .tropical_prevariety(polynomials, options)
                .map_err(in_convention)?;
            let mut answer = Variety::of_prevariety(&cycle, is_homogeneous, setting)?;
            if self.0.tropical_basis {
                let variety = variety()?;
                options.start_stage("comparing the prevariety with the variety");
                answer.compare_with(&variety)?;
            }
            answer
        } else {
            Variety::of_variety(&variety()?, setting)?
        };
        answer.no_faces = self.0.no_faces;
        if let Ok(f) = polynomials.iter().filter(|f| !f.is_zero()).exactly_one() {
            let known = |(m, c): &(Monomial, F::Element)| match ring.field().valuation(c) {
                Valuation::Known(valuation) => Some((m.clone(), valuation)),
                _ => None,
            };
            answer.terms = Some(f.terms().iter().filter_map(known).collect());
        }
        answer.notes.extend(warnings.iter().cloned());
        Ok(answer)
    }
}

/// The weight that an error names, from the min convention.
fn in_convention(mut error: f5::Error, convention: Convention) -> f5::Error {
    if let (f5::Error::UndecidedWeight { weight, .. }, Convention::Max) = (&mut error, convention) {
        weight.iter_mut().for_each(|w| *w *= -1);
    }
    error
}

fn from_min(cycle: &Cycle, convention: Convention) -> f5::Result<Cycle> {
    Ok(if convention == Convention::Max {
        cycle.negated()?
    } else {
        cycle.clone()
    })
}

impl Variety {
    /// Certified cells, from the min convention.
    fn new(cycle: &Cycle, is_homogeneous: bool, setting: Setting) -> f5::Result<Self> {
        let cycle = from_min(cycle, setting.convention)?;
        let polyhedra = cycle.cells().iter().map(|cell| &cell.polyhedron);
        let chart = if is_homogeneous {
            cycle.chart()?
        } else {
            cycle.clone()
        };
        Ok(Self {
            faces: Faces::of(setting.variables.len(), &polyhedra.collect_vec())?,
            setting,
            status: Verdict::of_cells(Status::Certified).name(),
            notes: Vec::new(),
            is_homogeneous,
            degree: 0,
            curve: Graph::of(&chart)?,
            chart,
            cycle,
            no_faces: false,
            is_prevariety: false,
            is_tropical_basis: None,
            witness: None,
            terms: None,
        })
    }

    fn of_variety(found: &TropicalVariety, setting: Setting) -> f5::Result<Self> {
        let reason = match found.status() {
            Status::Certified if setting.is_exact => {
                "no cell is missing, and the cells are balanced"
            }
            Status::Certified => "every lift of the input has this variety",
            _ => CONDITIONAL,
        };
        let mut notes = vec![reason.to_owned()];
        if found.cycle().top_cells().len() < found.cycle().cells().len() {
            notes.push(
                "the maximal cells have different dimensions; the degree and the balancing are those of the greatest".into(),
            );
        }
        Ok(Self {
            status: Verdict::of_cells(found.status()).name(),
            notes,
            degree: found.degree(),
            ..Self::new(found.cycle(), found.is_homogeneous(), setting)?
        })
    }

    fn of_prevariety(cycle: &Cycle, is_homogeneous: bool, setting: Setting) -> f5::Result<Self> {
        let reason = match setting.is_exact {
            true => "no cell of the prevariety is missing",
            false => "every lift of the input has this prevariety",
        };
        let caveat = "this is the intersection of the generators' hypersurfaces, which holds the tropical variety and may be larger";
        Ok(Self {
            notes: vec![reason.into(), caveat.into()],
            is_prevariety: true,
            ..Self::new(cycle, is_homogeneous, setting)?
        })
    }

    /// Tells whether this prevariety is that variety. The verdict has the status of the variety.
    fn compare_with(&mut self, variety: &TropicalVariety) -> f5::Result<()> {
        let outside = self
            .cycle
            .point_outside(&from_min(variety.cycle(), self.setting.convention)?)?;
        self.is_tropical_basis = Some(outside.is_none());
        self.witness = outside.map(|point| Weight(coordinates(&point)));
        if variety.status() != Status::Certified {
            self.status = Verdict::of_cells(variety.status()).name();
            self.notes[0] = format!(
                "the prevariety is proved, but not the verdict on a tropical basis: {CONDITIONAL}"
            );
        }
        Ok(())
    }

    /// Counts its faces now, under a control. Otherwise that happens when the f-vector is first read or written.
    pub fn count_faces(&self, control: &Control) -> Result<()> {
        count(&self.faces, control)
    }

    /// The dimension of the lineality space; `None` if the variety is empty.
    pub fn lineality_dimension(&self) -> Option<usize> {
        self.cycle.dimension().map(|_| self.faces.lines().len())
    }
}
