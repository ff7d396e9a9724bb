//! Tracking a Python function.

use lab::f5::padic::{self, Error, Extension, InexactField, Qp, Recorded, Tracker};
use lab::gb::{default_memory_limit, parse_size};
use pyo3::exceptions::PyException;
use pyo3::prelude::*;

use super::element::Element;
use super::errors::{Raised, guarded, interrupt, is_interrupted};
use super::kinds::{Base, Either, Kind, Plain, Taped, either};
use super::number::Number;

#[pyclass(frozen, module = "tropical_f5._native")]
pub struct Tracked(Either<padic::Tracked<Qp>, padic::Tracked<Extension>>);

pub fn plain_numbers<T: Kind<Plain> + Clone>(numbers: &[T]) -> Vec<Number> {
    numbers
        .iter()
        .map(|a| Number(Element::Plain(a.clone().wrapped())))
        .collect()
}

pub fn recorded_numbers<T: Kind<Taped> + Clone>(numbers: &[T]) -> Vec<Number> {
    numbers
        .iter()
        .map(|a| Number(Element::Recorded(a.clone().wrapped())))
        .collect()
}

/// Numbers that must be plain for a purpose, and of one kind.
pub fn of_kind<T: Kind<Plain>>(numbers: &[Number], purpose: &str) -> Result<Vec<T>, Error> {
    numbers
        .iter()
        .map(|x| T::of(x.0.plain(purpose)?.clone()))
        .collect()
}

/// Calls a function that takes a list of our numbers and returns one. There is at least one input.
fn call<T: Kind<Taped> + Clone>(function: &Bound<PyAny>, inputs: &[T]) -> Result<Vec<T>, Raised> {
    let py = function.py();
    let outputs = function
        .call1((recorded_numbers(inputs),))
        .inspect_err(|error| {
            // After Ctrl-C there is no second lift.
            if !error.is_instance_of::<PyException>(py) {
                interrupt(error.clone_ref(py));
            }
        })?;
    Ok(recorded(inputs, outputs.extract()?)?)
}

/// The outputs of a function, of which some may be constants.
pub fn recorded<T: Kind<Taped> + Clone>(
    inputs: &[T],
    outputs: Vec<Number>,
) -> Result<Vec<T>, Error> {
    let first = inputs[0].clone().wrapped();
    let recorded = |Number(output)| match output {
        Element::Plain(constant) => T::of(first.constant(&constant)?),
        Element::Recorded(output) => T::of(output),
    };
    outputs.into_iter().map(recorded).collect()
}

fn track_in<F: InexactField<Element: Kind<Plain>>>(
    field: &F,
    function: &Bound<PyAny>,
    inputs: &[Number],
    limit: u64,
) -> Result<padic::Tracked<F>, Raised>
where
    Recorded<F>: Kind<Taped>,
{
    let tracker = Tracker::new(field)
        .memory_limit(limit)
        .stop_when(is_interrupted);
    tracker.track(|x| call(function, x), &of_kind(inputs, "track")?)
}

pub fn track(
    field: &Base,
    function: &Bound<PyAny>,
    inputs: &[Number],
    memory_limit: Option<&str>,
) -> PyResult<Tracked> {
    guarded(|| {
        let limit = memory_limit.map(parse_size).transpose();
        let limit = limit.map_err(|error| Error::Invalid(format!("memory_limit: {error}")))?;
        let limit = limit.unwrap_or_else(default_memory_limit);
        Ok(Tracked(either!(field, wrap, |field| wrap(track_in(
            field, function, inputs, limit
        )?))))
    })
}

/// Its digits, loss, optimal loss, whether that is proved, its description, file and line.
type Step = (
    i64,
    i64,
    Option<i64>,
    bool,
    String,
    Option<String>,
    Option<u32>,
);
/// Its output, precision, loss, steps and text.
pub type Explanation = (Option<usize>, i64, i64, Vec<Step>, String);

#[pymethods]
impl Tracked {
    /// The intervals, the first order, and what is proved.
    fn numbers(&self) -> (Option<Vec<Number>>, Vec<Number>, Option<Vec<Number>>) {
        either!(&self.0, |found| (
            found.interval.as_deref().map(plain_numbers),
            plain_numbers(&found.first_order),
            found.outputs.as_deref().map(plain_numbers),
        ))
    }

    fn claims(&self) -> (bool, Vec<bool>, Option<String>) {
        either!(&self.0, |found| (
            found.is_optimal,
            found.optimal.clone(),
            found.doubt.clone()
        ))
    }

    fn floating_point(&self) -> PyResult<Option<Vec<Number>>> {
        guarded(|| {
            Ok(either!(&self.0, |found| found
                .floating_point()?
                .as_deref()
                .map(plain_numbers)))
        })
    }

    fn lattice(&self) -> PyResult<Vec<Vec<Number>>> {
        guarded(|| {
            Ok(either!(&self.0, |found| {
                let basis = found.lattice()?.basis;
                basis.rows().iter().map(|row| plain_numbers(row)).collect()
            }))
        })
    }

    fn diffused_digits(&self) -> PyResult<Option<i64>> {
        guarded(|| Ok(either!(&self.0, |found| found.diffused_digits())?))
    }

    fn explain(&self, output: Option<usize>) -> PyResult<Explanation> {
        guarded(|| {
            Ok(plain_explanation(
                either!(&self.0, |found| found.explain(output))?
            ))
        })
    }
}

pub fn plain_explanation(found: padic::Explanation) -> Explanation {
    let text = found.to_string();
    let step = |s: padic::Step| {
        (
            s.digits,
            s.loss,
            s.optimal_loss,
            s.is_proved,
            s.description,
            s.file,
            s.line,
        )
    };
    (
        found.output,
        found.precision,
        found.loss,
        found.steps.into_iter().map(step).collect(),
        text,
    )
}
