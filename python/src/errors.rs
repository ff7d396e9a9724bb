//! Errors as the exceptions of `tropical_f5.errors`.

use std::any::Any;

use lab::Cause;
use lab::f5::{Error, Status};
use pyo3::prelude::*;

pub fn exception(
    py: Python<'_>,
    class: &str,
    message: String,
    attributes: &[(&str, i64)],
) -> PyErr {
    let build = || {
        let error = py
            .import("tropical_f5.errors")?
            .getattr(class)?
            .call1((message,))?;
        for (name, value) in attributes {
            error.setattr(*name, value)?;
        }
        Ok(PyErr::from_value(error))
    };
    build().unwrap_or_else(|failure: PyErr| failure)
}

pub fn convert(py: Python<'_>, error: &anyhow::Error) -> PyErr {
    let cause = error.downcast_ref::<lab::Error>().map(lab::Error::cause);
    let algebra = if let Some(Cause::Algebra(algebra)) = cause {
        Some(algebra)
    } else {
        error.downcast_ref()
    };
    let (class, attributes): (_, &[_]) = match algebra {
        Some(&Error::Parse { line, column, .. }) => (
            "ParseError",
            &[("line", line as i64), ("column", column as i64)],
        ),
        Some(&Error::Undecided {
            degree, precision, ..
        }) => (
            "PrecisionError",
            &[("degree", degree.into()), ("precision", precision)],
        ),
        Some(&Error::IllConditioned { degree, .. }) => {
            ("PrecisionError", &[("degree", degree.into())])
        }
        Some(&Error::Unresolved { precision, .. }) => {
            ("PrecisionError", &[("precision", precision)])
        }
        Some(&Error::Discontinuous { degree, .. }) => {
            ("DiscontinuousError", &[("degree", degree.into())])
        }
        Some(&Error::PositiveDimension { dimension, .. }) => {
            ("InfiniteSolutionsError", &[("dimension", dimension as i64)])
        }
        Some(Error::UndecidedWeight { .. } | Error::UndecidedCells) => ("PrecisionError", &[]),
        Some(Error::TooLarge(_) | Error::TooManyCells { .. } | Error::OutOfMemory { .. }) => {
            ("TooLargeError", &[])
        }
        _ if matches!(cause, Some(Cause::Io(_))) || error.is::<std::io::Error>() => {
            ("FileError", &[])
        }
        _ => ("InputError", &[]),
    };
    let raised = exception(py, class, format!("{error:#}"), attributes);
    if let Some(Error::PositiveDimension { status, .. }) = algebra {
        let status = match status {
            Status::Certified => "certified",
            Status::Probable => "probable",
            _ => "conditional",
        };
        return raised
            .value(py)
            .setattr("status", status)
            .err()
            .unwrap_or(raised);
    }
    raised
}

pub fn too_large(py: Python<'_>, message: String) -> PyErr {
    exception(py, "TooLargeError", message, &[])
}

pub fn from_panic(py: Python<'_>, panic: &(dyn Any + Send)) -> PyErr {
    let text = panic
        .downcast_ref::<String>()
        .map(String::as_str)
        .or(panic.downcast_ref::<&str>().copied());
    exception(
        py,
        "InternalError",
        format!("a bug in tropical-f5: {}", text.unwrap_or("no message")),
        &[],
    )
}

/// Passes on a warning or a remark.
pub fn remark(py: Python<'_>, text: &str) -> PyResult<()> {
    py.import("tropical_f5.errors")?
        .getattr("_remark")?
        .call1((text,))
        .map(drop)
}
