//! Python functions as the code of a sweep.

use std::sync::{Arc, Mutex, PoisonError};

use lab::f5::padic::Error;
use lab::sweep::{self, AxisValues, Code};
use pyo3::prelude::*;

use super::element::Element;
use super::kinds::{Base, Either, Kind, Plain, Taped};
use super::number::{Number, parent};
use super::tracking::{of_kind, recorded, recorded_numbers};
use crate::errors::exception;

use crate::worker::Caller;

#[pyclass(module = "tropical_f5._native")]
pub struct Sampler(sweep::Sampler, Base);

#[pymethods]
impl Sampler {
    fn field<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        parent(py, &self.1)
    }

    fn precision(&self) -> i64 {
        self.0.precision()
    }

    fn haar(&mut self) -> Number {
        Number(Element::Plain(match &self.1 {
            Either::Qp(_) => self.0.haar().wrapped(),
            Either::Extension(field) => self.0.haar_in(field).wrapped(),
        }))
    }

    fn unit(&mut self) -> Number {
        Number(Element::Plain(match &self.1 {
            Either::Qp(_) => self.0.unit().wrapped(),
            Either::Extension(field) => self.0.unit_in(field).wrapped(),
        }))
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

/// A Python function that a worker thread can call.
#[derive(Clone)]
struct Callable {
    function: Arc<Py<PyAny>>,
    caller: Caller,
    failures: Failures,
}

impl Callable {
    fn call<A>(&self, argument: A, at: &AxisValues) -> Result<Vec<Number>, Error>
    where
        A: for<'py> IntoPyObject<'py> + Send + 'static,
    {
        let (function, at) = (self.function.clone(), values(at));
        self.failures.ask(&self.caller, move |py| {
            function.call1(py, (argument, at))?.extract(py)
        })
    }

    fn outputs<T: Kind<Taped> + Clone>(
        &self,
        inputs: &[T],
        at: &AxisValues,
    ) -> Result<Vec<T>, Error> {
        recorded(inputs, self.call(recorded_numbers(inputs), at)?)
    }

    fn inputs<T: Kind<Plain>>(&self, sampler: Sampler, at: &AxisValues) -> Result<Vec<T>, Error> {
        of_kind(&self.call(sampler, at)?, "a sampler")
    }
}

impl Functions {
    /// Each serves over Q_p and over extensions.
    pub fn code(self, caller: &Caller, failures: &Failures) -> Code {
        let Self(functions, count, draw) = self;
        let callables = |function| {
            let callable = Callable {
                function: Arc::new(function),
                caller: caller.clone(),
                failures: failures.clone(),
            };
            (callable.clone(), callable)
        };
        let mut code = Code::default();
        for (name, function) in functions {
            let (over_qp, over_extensions) = callables(function);
            code = code
                .function(&name, move |inputs, at| over_qp.outputs(inputs, at))
                .function_over_extensions(&name, move |inputs, at| {
                    over_extensions.outputs(inputs, at)
                });
        }
        if let Some(count) = count {
            code = code.inputs(count);
        }
        if let Some((over_qp, over_extensions)) = draw.map(callables) {
            code = code
                .sampler(move |sampler, at| {
                    let field = Either::Qp(sampler.field().clone());
                    over_qp.inputs(Sampler(sampler, field), at)
                })
                .sampler_over_extensions(move |sampler, field, at| {
                    over_extensions.inputs(Sampler(sampler, Either::Extension(field.clone())), at)
                });
        }
        code
    }
}
