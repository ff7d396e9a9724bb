//! The field in which a complex or a variety is computed, and what both answers say of it.

use f5::polyhedra::Faces;
use f5::{AnyField, GeometryField, Options, Rationals};
use rug::Integer;

use crate::error::{Context, ensure};
use crate::gb::input::{Input, System};
use crate::gb::job::Job;
use crate::gb::{Convention, InputFormat, Request, series};
use crate::limits::MAX_CELLS_OF_COMPLEX;
use crate::{Control, Event, Field, Result, Tracking};

/// Where the series of an exact rational function would be cut. No answer depends on it.
const SERIES_TERMS: u32 = 80;

/// How a system was read.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Setting {
    /// The variables, one for each coordinate of a weight.
    pub variables: Vec<String>,
    /// The field in words.
    pub field: String,
    /// Whether its valuation is trivial, so that the cells are cones.
    pub is_trivial: bool,
    /// Whether every coefficient is exact.
    pub is_exact: bool,
    /// The convention of all weights and cells.
    pub convention: Convention,
    /// By whose rules the text was read.
    pub input_format: InputFormat,
}

/// Counts faces, which the control can follow and cancel.
pub(super) fn count(faces: &Faces, control: &Control) -> Result<()> {
    control.emit(Event::Stage(
        "counting the faces for the f-vector; --no-faces leaves it out",
    ));
    faces.count_while(&|| control.check())
}

/// Something to compute from a system, whatever its field.
pub(super) trait Question {
    type Answer;
    /// Whether only the zeros in the torus count.
    const IS_IN_TORUS: bool;

    fn answer<F: GeometryField>(
        &self,
        system: &System<F>,
        setting: Setting,
        options: &Options,
    ) -> Result<Self::Answer>;
}

/// Reads the system of a request, and asks a question of it.
pub(super) fn ask<Q: Question>(
    request: &Request,
    question: &Q,
    control: &Control,
) -> Result<Q::Answer> {
    let input = Input::for_geometry(request, Q::IS_IN_TORUS)?;
    let mut job = Job::new(&input.request, control);
    let [observer, of_stages] = [control.clone(), control.clone()];
    job.options = job
        .options
        .cell_limit(request.max_cells.unwrap_or(MAX_CELLS_OF_COMPLEX))
        .on_stage(move |stage| of_stages.emit(Event::Stage(stage)))
        .on_cells(move |cells| observer.emit(Event::Cells(cells)));
    let asking = Asking {
        input: &input,
        job: &job,
        question,
    };
    asking.in_its_field().map_err(|error| input.advise(error))
}

struct Asking<'a, Q> {
    input: &'a Input,
    job: &'a Job<'a>,
    question: &'a Q,
}

impl<Q: Question> Asking<'_, Q> {
    fn in_its_field(&self) -> Result<Q::Answer> {
        let input = self.input;
        let prime = input.request.prime();
        match input.request.field.unwrap_or(Field::Q) {
            Field::Q if prime == 0 => self.of(
                input.exact(Rationals::trivial())?,
                "Q with the trivial valuation".into(),
            ),
            Field::Q => {
                let system = input.exact(Rationals::p_adic(&prime).context("--p")?)?;
                self.of(system, format!("Q with the {prime}-adic valuation"))
            }
            Field::Qp => self.of(
                input.inexact(AnyField::Qp(input.padics()?))?,
                format!("Q_{prime}"),
            ),
            Field::Fpt | Field::Qt => self.over_series(),
        }
    }

    /// Coefficients with no precision are rational functions.
    fn over_series(&self) -> Result<Q::Answer> {
        let input = self.input;
        let parameter = input.request.parameter();
        let base_name = input.residues_name();
        if !input.has_no_precision() {
            let system = series::enclosing(input)?;
            if input.request.rounds_all() || !input.is_exact || system.least_precision().is_some() {
                return self.of(system, format!("{base_name}(({parameter}))"));
            }
        }
        ensure!(
            input.request.tracking == Tracking::Interval,
            "--tracking optimal needs --precision N, or coefficients with their own O(..)"
        );
        self.of(
            input.functions(SERIES_TERMS)?,
            format!("{base_name}({parameter})"),
        )
    }

    fn of<F: GeometryField>(&self, system: System<F>, field: String) -> Result<Q::Answer> {
        self.job.warn(&system);
        let request = &self.input.request;
        let setting = Setting {
            variables: system.ring.variables().to_vec(),
            field,
            is_trivial: request.field.unwrap_or(Field::Q) == Field::Q
                && request.prime() == Integer::ZERO,
            is_exact: system.least_precision().is_none(),
            convention: request.convention.unwrap_or(Convention::Min),
            input_format: request.input_format.unwrap_or(InputFormat::Plain),
        };
        self.question.answer(&system, setting, &self.job.options)
    }
}
