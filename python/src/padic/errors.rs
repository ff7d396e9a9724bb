//! The errors of `padic` as exceptions.

use std::cell::RefCell;
use std::panic::{AssertUnwindSafe, catch_unwind};

use lab::f5::padic::Error;
use pyo3::exceptions::PyZeroDivisionError;
use pyo3::prelude::*;

use crate::errors::{exception, from_panic};

thread_local! {
    /// What a signal raised, until the computation that it stops has ended.
    static INTERRUPTION: RefCell<Option<PyErr>> = const { RefCell::new(None) };
}

pub fn interrupt(error: PyErr) {
    INTERRUPTION.set(Some(error));
}

pub fn is_interrupted() -> bool {
    if let Err(error) = Python::attach(|py| py.check_signals()) {
        interrupt(error);
    }
    INTERRUPTION.with_borrow(Option::is_some)
}

/// Either kind of error.
pub struct Raised(pub PyErr);

impl From<PyErr> for Raised {
    fn from(error: PyErr) -> Self {
        Self(error)
    }
}

impl From<Error> for Raised {
    fn from(error: Error) -> Self {
        let class = match error {
            Error::DivisionByZero => return Self(PyZeroDivisionError::new_err(error.to_string())),
            Error::OutOfMemory { .. } | Error::OutOfRange => "TooLargeError",
            _ if error.is_lack_of_precision() => "PrecisionError",
            _ => "InputError",
        };
        Self(Python::attach(|py| {
            exception(py, class, error.to_string(), &[])
        }))
    }
}

/// Runs a step, which may also leave by unwinding with an error.
pub fn guarded<T>(step: impl FnOnce() -> Result<T, Raised>) -> PyResult<T> {
    let result = catch_unwind(AssertUnwindSafe(step)).unwrap_or_else(|payload| {
        Err(match payload.downcast::<Error>() {
            Ok(error) => (*error).into(),
            Err(panic) => Python::attach(|py| from_panic(py, &*panic)).into(),
        })
    });
    result.map_err(|Raised(error)| INTERRUPTION.take().unwrap_or(error))
}
