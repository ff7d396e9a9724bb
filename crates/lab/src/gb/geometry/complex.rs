//! The Gröbner complex of a request's system, with the losses of its cells.

use f5::polyhedra::{Faces, Polyhedron, Vector};
use f5::{Cell, GeometryField, GroebnerComplex, Monomial, Options, Status, ValuedField, parallel};
use itertools::Itertools;

use super::setting::{Question, Setting, ask, count};
use crate::gb::input::System;
use crate::gb::verdict::Verdict;
use crate::gb::{Convention, Losses, Request};
use crate::{Choice, Control, Order, Result, Tracking, Weight};

/// What [`Request::complex`] found. [`Complex::render`] gives it as text.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Complex {
    /// The variables and the field.
    pub setting: Setting,
    /// `certified`, `partial`, `probable` or `conditional`.
    pub status: &'static str,
    /// What the status means here, and then any caveat.
    pub notes: Vec<String>,
    /// Whether the ideal was homogenized, with the last variable.
    pub is_homogenized: bool,
    /// Whether the cells cover all weights. If not, the precision leaves the rest undecided.
    pub is_complete: bool,
    /// The maximal cells that are decided.
    pub cells: Vec<ComplexCell>,
    /// Their faces.
    pub faces: Faces,
    /// Whether it is written without its f-vector.
    pub no_faces: bool,
}

/// A maximal cell of a [`Complex`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ComplexCell {
    /// The minimal generators of its initial ideal.
    pub initial_ideal: Vec<Monomial>,
    /// The same as text.
    pub initial_ideal_text: Vec<String>,
    /// A simple weight in its interior.
    pub weight: Weight,
    /// The closed cell.
    pub polyhedron: Polyhedron,
    /// For each facet, the position of the cell beyond it; `None` if that is undecided.
    pub neighbours: Vec<Option<usize>>,
    /// Under optimal tracking, what its reduced basis loses, if that has an inexact coefficient.
    pub losses: Option<Losses>,
    /// Under optimal tracking, whether every precision of that basis is proved to be the best.
    pub precision_is_optimal: Option<bool>,
    /// The elements of that basis, if they were asked for.
    pub basis: Option<Vec<String>>,
}

impl Request {
    /// Reads the system, and computes its Gröbner complex on all of rayon's threads.
    ///
    /// Of the request, the text, the variables, the field, the precision, the convention, the tracking, `certify`,
    /// `bases` and the limits apply. Series with no precision are exact rational functions.
    pub fn complex(&self, control: &Control) -> Result<Complex> {
        ask(self, &ComplexOf(self), control)
    }
}

struct ComplexOf<'a>(&'a Request);

impl Question for ComplexOf<'_> {
    type Answer = Complex;
    const IS_IN_TORUS: bool = false;

    fn answer<F: GeometryField>(
        &self,
        system: &System<F>,
        mut setting: Setting,
        options: &Options,
    ) -> Result<Complex> {
        let found = system.ring.groebner_complex(&system.polynomials, options)?;
        setting.variables = found.ring().variables().to_vec();
        let precision = system.least_precision();
        let cell = |cell: &Cell| self.cell(&found, cell, precision, options);
        if self.0.bases {
            options.start_stage("computing the basis of each cell");
        }
        let cells = parallel::try_map(found.cells(), cell)?;
        let mut notes = notes(&found, &setting, self.0.tracking);
        notes.extend(system.warnings.iter().cloned());
        let complex = Complex {
            setting,
            status: Verdict::of_cells(found.status()).name(),
            notes,
            is_homogenized: found.is_homogenized(),
            is_complete: found.is_complete(),
            cells,
            faces: found.faces().clone(),
            no_faces: self.0.no_faces,
        };
        Ok(complex.in_its_convention().map_err(f5::Error::from)?)
    }
}

impl ComplexOf<'_> {
    fn cell<F: ValuedField>(
        &self,
        complex: &GroebnerComplex<F>,
        cell: &Cell,
        input_precision: Option<i64>,
        options: &Options,
    ) -> Result<ComplexCell> {
        let ring = complex.ring();
        let precisions = cell.precisions.iter().flatten();
        let is_optimal = cell.precisions.is_some() && precisions.clone().all(|c| c.is_optimal);
        let basis = self
            .0
            .bases
            .then(|| complex.basis(cell, options))
            .transpose()?;
        Ok(ComplexCell {
            initial_ideal: cell.initial_ideal.clone(),
            initial_ideal_text: cell
                .initial_ideal
                .iter()
                .map(|m| ring.format_monomial(m))
                .collect(),
            weight: Weight(cell.weight()),
            polyhedron: cell.polyhedron.clone(),
            neighbours: cell.neighbours.clone(),
            losses: input_precision
                .and_then(|own| Losses::new(own, precisions.map(|c| (c.precision, c.is_optimal)))),
            precision_is_optimal: (self.0.tracking == Tracking::Optimal).then_some(is_optimal),
            basis: basis.map(|basis| {
                basis
                    .minimal()
                    .map(|f| basis.ring().format_element(f))
                    .collect()
            }),
        })
    }
}

fn notes<F: ValuedField>(
    complex: &GroebnerComplex<F>,
    setting: &Setting,
    tracking: Tracking,
) -> Vec<String> {
    let reason = match complex.status() {
        Status::Certified if setting.is_exact => {
            "each cell is that of a reduced basis, and each facet has two cells"
        }
        Status::Certified => "every lift of the input has this complex",
        Status::Partial => "every lift of the input has these cells",
        Status::Probable => {
            "some cells rest on a random test, which finds that a coefficient is zero for every lift; --certify leaves \
             those cells undecided"
        }
        _ => "it holds for the lifts on which the inexact zeros are truly zero, if there are any",
    };
    let mut notes = vec![reason.to_owned()];
    if !complex.is_complete() {
        notes.push(
            "the cells do not cover all weights: the precision leaves the rest undecided, and the faces are those of \
             the decided cells"
                .into(),
        );
    }
    if let Some(name) = setting
        .variables
        .last()
        .filter(|_| complex.is_homogenized())
    {
        notes.push(format!(
            "the system is not homogeneous, so its ideal was homogenized with the new variable {name}"
        ));
    }
    if tracking == Tracking::Optimal {
        notes.extend(notes_on_losses(complex));
    }
    notes
}

fn notes_on_losses<F: ValuedField>(complex: &GroebnerComplex<F>) -> Vec<String> {
    let cells = complex.cells().iter();
    let without = cells
        .clone()
        .filter(|cell| cell.precisions.is_none())
        .count();
    let unproved = cells
        .filter(|cell| cell.precisions.iter().flatten().any(|c| !c.is_optimal))
        .count();
    let counts = [
        (
            without,
            "cell(s) have no losses, as their optimal precision was not found from so few digits",
        ),
        (
            unproved,
            "cell(s) have a precision that is not proved to be the best, so they may lose less than is shown",
        ),
        (
            complex.vanishing_coefficients(),
            "coefficient(s) do not count in the losses, as a random test finds them to be zero for every lift",
        ),
    ];
    let counts = counts.into_iter().filter(|(count, _)| *count > 0);
    counts
        .map(|(count, text)| format!("{count} {text}"))
        .collect()
}

/// The row for the weight `-w`.
fn mirrored(row: &[i64]) -> Vector {
    let slopes = row[1..].iter().map(|entry| -entry);
    [row[0]].into_iter().chain(slopes).collect()
}

impl Complex {
    /// From the min convention.
    fn in_its_convention(mut self) -> f5::polyhedra::Result<Self> {
        if self.setting.convention == Convention::Min {
            return Ok(self);
        }
        for cell in &mut self.cells {
            let image = cell.polyhedron.negated()?;
            let neighbour = |facet: &Vector| {
                let position = cell
                    .polyhedron
                    .facets()
                    .iter()
                    .position(|own| mirrored(own) == *facet);
                cell.neighbours[position.expect("the image of a facet")]
            };
            cell.neighbours = image.facets().iter().map(neighbour).collect();
            cell.polyhedron = image;
            cell.weight.0.iter_mut().for_each(|w| *w *= -1);
        }
        let polyhedra = self.cells.iter().map(|cell| &cell.polyhedron).collect_vec();
        self.faces = Faces::of(self.setting.variables.len(), &polyhedra)?;
        Ok(self)
    }

    /// Counts its faces now, under a control. Otherwise that happens when the f-vector is first read or written.
    pub fn count_faces(&self, control: &Control) -> Result<()> {
        count(&self.faces, control)
    }

    /// Whether a weight on this facet of a cell has that cell's basis, when grevlex breaks the tie.
    pub fn owns_facet(&self, facet: &[i64]) -> bool {
        match self.setting.convention {
            Convention::Min => Order::Grevlex.prefers_lead(&facet[1..]),
            Convention::Max => Order::Grevlex.prefers_lead(&mirrored(facet)[1..]),
        }
    }

    /// The positions of the first cell of least mean loss and of the first of greatest, if some have losses.
    pub fn extreme_cells(&self) -> Option<[usize; 2]> {
        let cells = self.cells.iter().enumerate();
        let means = cells.filter_map(|(position, cell)| Some((position, cell.losses?.mean)));
        let least = means.clone().min_by(|a, b| a.1.total_cmp(&b.1))?;
        let greatest = means.min_by(|a, b| b.1.total_cmp(&a.1))?;
        Some([least.0, greatest.0])
    }
}
