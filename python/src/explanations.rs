//! Where a basis lost its digits.

use std::ffi::OsString;
use std::sync::Arc;

use experiments::embedded::draw_explanation;
use pyo3::prelude::*;

use crate::figures::{Figure, to_figure};
use crate::worker::{self, Limits};

#[pyclass(frozen, module = "tropical_f5._native")]
pub struct Explanation(Arc<lab::f5::Explanation>);

impl From<lab::f5::Explanation> for Explanation {
    fn from(explanation: lab::f5::Explanation) -> Self {
        Self(Arc::new(explanation))
    }
}

#[pymethods]
impl Explanation {
    fn json(&self) -> String {
        lab::explanation::json(&self.0).to_string()
    }

    fn text(&self) -> String {
        lab::explanation::text(&self.0)
    }

    fn draw<'py>(&self, py: Python<'py>, arguments: Vec<OsString>) -> PyResult<Figure<'py>> {
        let explanation = self.0.clone();
        let figure = worker::run(py, Limits::default(), move |_| {
            draw_explanation(&explanation, arguments)
        })?;
        Ok(to_figure(py, figure))
    }
}
