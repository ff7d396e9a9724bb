//! Tracking a Python function.

use lab::f5::padic::{self, Error, Padic, Qp, Recorded, Tracker};
use lab::gb::{default_memory_limit, parse_size};
use pyo3::exceptions::PyException;
use pyo3::prelude::*;

use super::element::Element;
use super::errors::{Raised, guarded, interrupt, is_interrupted};
use super::number::Number;

#[pyclass(frozen, module = "tropical_f5._native")]
pub struct Tracked(padic::Tracked);

pub fn plain_numbers(numbers: &[Padic]) -> Vec<Number> {
    numbers
        .iter()
        .map(|a| Number(Element::Plain(a.clone())))
        .collect()
}

/// Calls a function that takes a list of our numbers and returns one. There is at least one input.
fn call(function: &Bound<PyAny>, inputs: &[Recorded]) -> Result<Vec<Recorded>, Raised> {
    let py = function.py();
    let numbers = Vec::from_iter(inputs.iter().map(|x| Number(Element::Recorded(x.clone()))));
    let outputs = function.call1((numbers,)).inspect_err(|error| {
        // After Ctrl-C there is no second lift.
        if !error.is_instance_of::<PyException>(py) {
            interrupt(error.clone_ref(py));
        }
    })?;
    Ok(recorded(inputs, outputs.extract()?)?)
}

/// The outputs of a function, of which some may be constants.
pub fn recorded(inputs: &[Recorded], outputs: Vec<Number>) -> Result<Vec<Recorded>, Error> {
    let recorded = |Number(output)| match output {
        Element::Plain(constant) => inputs[0].field().constant(constant),
        Element::Recorded(output) => Ok(output),
    };
    outputs.into_iter().map(recorded).collect()
}

pub fn track(
    field: &Qp,
    function: &Bound<PyAny>,
    inputs: &[Number],
    memory_limit: Option<&str>,
) -> PyResult<Tracked> {
    guarded(|| {
        let limit = memory_limit.map(parse_size).transpose();
        let limit = limit.map_err(|error| Error::Invalid(format!("memory_limit: {error}")))?;
        let inputs: Result<Vec<Padic>, Error> =
            inputs.iter().map(|x| x.0.plain("track").cloned()).collect();
        let tracker = Tracker::new(field).memory_limit(limit.unwrap_or_else(default_memory_limit));
        Ok(Tracked(
            tracker
                .stop_when(is_interrupted)
                .track(|x| call(function, x), &inputs?)?,
        ))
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
        let found = &self.0;
        (
            found.interval.as_deref().map(plain_numbers),
            plain_numbers(&found.first_order),
            found.outputs.as_deref().map(plain_numbers),
        )
    }

    fn claims(&self) -> (bool, Vec<bool>, Option<String>) {
        (
            self.0.is_optimal,
            self.0.optimal.clone(),
            self.0.doubt.clone(),
        )
    }

    fn floating_point(&self) -> PyResult<Option<Vec<Number>>> {
        guarded(|| Ok(self.0.floating_point()?.as_deref().map(plain_numbers)))
    }

    fn lattice(&self) -> PyResult<Vec<Vec<Number>>> {
        guarded(|| {
            Ok(self
                .0
                .lattice()?
                .basis
                .rows()
                .iter()
                .map(|row| plain_numbers(row))
                .collect())
        })
    }

    fn diffused_digits(&self) -> PyResult<Option<i64>> {
        guarded(|| Ok(self.0.diffused_digits()?))
    }

    fn explain(&self, output: Option<usize>) -> PyResult<Explanation> {
        guarded(|| Ok(plain_explanation(self.0.explain(output)?)))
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
