//! Python functions as the code of a sweep.

use std::sync::{Arc, Mutex, PoisonError};

use lab::f5::padic::{Error, Padic};
use lab::sweep::{self, AxisValues, Code};
use pyo3::prelude::*;

use super::element::Element;
use super::number::Number;
use super::tracking::recorded;
use crate::errors::exception;
use crate::numbers::to_int;
use crate::worker::Caller;

#[pyclass(module = "tropical_f5._native")]
pub struct Sampler(sweep::Sampler);

#[pymethods]
impl Sampler {
    fn prime<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        to_int(py, self.0.field().prime())
    }

    fn precision(&self) -> i64 {
        self.0.precision()
    }

    fn haar(&mut self) -> Number {
        Number(Element::Plain(self.0.haar()))
    }

    fn unit(&mut self) -> Number {
        Number(Element::Plain(self.0.unit()))
    }

    fn below(&mut self, bound: u64) -> u64 {
        self.0.below(bound)
    }
}

/// The functions with their names, and the number of their inputs or else what draws them. Each also takes the axes' values.
#[derive(Default, FromPyObject)]
pub struct Functions(Vec<(String, Py<PyAny>)>, Option<usize>, Option<Py<PyAny>>);

/// What the functions raised, each with its text.
#[derive(Clone, Default)]
pub struct Failures(Arc<Mutex<Vec<(String, PyErr)>>>);

impl Failures {
    fn ask<T: Send + 'static>(
        &self,
        caller: &Caller,
        step: impl FnOnce(Python<'_>) -> PyResult<T> + Send + 'static,
    ) -> Result<T, Error> {
        let failures = self.0.clone();
        let keep = move |error: PyErr| {
            let text = error.to_string();
            failures
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
                .push((text.clone(), error));
            text
        };
        let answer = caller.ask(move |py| match step(py) {
            Err(error) if error.is_instance_of::<pyo3::exceptions::PyException>(py) => {
                Ok(Err(keep(error)))
            }
            result => result.map(Ok),
        });
        answer.ok_or(Error::Cancelled)?.map_err(Error::Invalid)
    }

    /// If the error of a sweep comes from one of them, it becomes a `FunctionError` with that cause.
    pub fn blame(&self, py: Python<'_>, error: PyErr) -> PyErr {
        let message = error.value(py).to_string();
        let failures = std::mem::take(&mut *self.0.lock().unwrap_or_else(PoisonError::into_inner));
        let Some((_, cause)) = failures
            .into_iter()
            .find(|(text, _)| message.ends_with(text))
        else {
            return error;
        };
        let error = exception(py, "FunctionError", message, &[]);
        error.set_cause(py, Some(cause));
        error
    }
}

fn values(at: &AxisValues) -> Vec<(String, String)> {
    at.iter()
        .map(|(name, value)| (name.into(), value.into()))
        .collect()
}

impl Functions {
    pub fn code(self, caller: &Caller, failures: &Failures) -> Code {
        let Self(functions, count, draw) = self;
        let mut code = Code::default();
        for (name, function) in functions {
            let (function, caller, failures) =
                (Arc::new(function), caller.clone(), failures.clone());
            code = code.function(&name, move |inputs, at| {
                let numbers =
                    Vec::from_iter(inputs.iter().map(|x| Number(Element::Recorded(x.clone()))));
                let (function, at) = (function.clone(), values(at));
                let outputs = failures.ask(&caller, move |py| {
                    function.call1(py, (numbers, at))?.extract(py)
                })?;
                recorded(inputs, outputs)
            });
        }
        if let Some(count) = count {
            code = code.inputs(count);
        }
        if let Some(draw) = draw {
            let (draw, caller, failures) = (Arc::new(draw), caller.clone(), failures.clone());
            code = code.sampler(move |sampler, at| {
                let (draw, at) = (draw.clone(), values(at));
                let inputs: Vec<Number> = failures.ask(&caller, move |py| {
                    draw.call1(py, (Sampler(sampler), at))?.extract(py)
                })?;
                inputs
                    .iter()
                    .map(|x| x.0.plain("a sampler").cloned())
                    .collect::<Result<Vec<Padic>, _>>()
            });
        }
        code
    }
}
