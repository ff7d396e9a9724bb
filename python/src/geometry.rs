//! Gröbner complexes and tropical varieties. Their data cross as JSON.

use std::collections::HashMap;
use std::ffi::OsString;
use std::sync::Arc;

use experiments::embedded;
use lab::gb;
use pyo3::prelude::*;

use crate::figures::{Figure, to_figure};
use crate::question::{Source, request};
use crate::worker::{self, Limits};

#[pyclass(frozen, module = "tropical_f5._native")]
pub struct Complex(Arc<gb::Complex>, Limits);

#[pymethods]
impl Complex {
    #[new]
    fn new(py: Python<'_>, source: Source, flags: HashMap<String, String>) -> PyResult<Self> {
        let (request, limits) = request(py, source, flags)?;
        worker::run(py, limits, move |control| {
            Ok(Self(
                Arc::new(request.complex(control)?),
                Limits::of_memory(limits.memory),
            ))
        })
    }

    /// For each cell, the exponents of each generator.
    fn initial_ideals(&self) -> Vec<Vec<Vec<u32>>> {
        let ideal = |cell: &gb::ComplexCell| {
            cell.initial_ideal
                .iter()
                .map(|m| m.exponents().to_vec())
                .collect()
        };
        self.0.cells.iter().map(ideal).collect()
    }

    fn render(&self, py: Python<'_>, format: String) -> PyResult<String> {
        let complex = self.0.clone();
        worker::run(py, self.1, move |control| {
            if !complex.no_faces {
                complex.count_faces(control)?;
            }
            Ok(complex.render(format.parse()?)?)
        })
    }

    /// Its JSON without the f-vector.
    fn cells(&self, py: Python<'_>) -> PyResult<String> {
        let mut complex = (*self.0).clone();
        complex.no_faces = true;
        worker::run(py, self.1, move |_| {
            Ok(complex.render(gb::GeometryFormat::Json)?)
        })
    }

    fn f_vector(&self, py: Python<'_>) -> PyResult<Vec<usize>> {
        let complex = self.0.clone();
        worker::run(py, self.1, move |control| {
            complex.count_faces(control)?;
            Ok(complex.faces.f_vector().to_vec())
        })
    }

    fn draw<'py>(&self, py: Python<'py>, arguments: Vec<OsString>) -> PyResult<Figure<'py>> {
        let complex = self.0.clone();
        let figure = worker::run(py, self.1, move |_| {
            embedded::draw_complex(&complex, arguments)
        })?;
        Ok(to_figure(py, figure))
    }
}

#[pyclass(frozen, module = "tropical_f5._native")]
pub struct Variety(Arc<gb::Variety>, Limits);

#[pymethods]
impl Variety {
    #[new]
    fn new(py: Python<'_>, source: Source, flags: HashMap<String, String>) -> PyResult<Self> {
        let (request, limits) = request(py, source, flags)?;
        worker::run(py, limits, move |control| {
            Ok(Self(
                Arc::new(request.variety(control)?),
                Limits::of_memory(limits.memory),
            ))
        })
    }

    fn render(&self, py: Python<'_>, format: String) -> PyResult<String> {
        let variety = self.0.clone();
        worker::run(py, self.1, move |control| {
            if !variety.no_faces {
                variety.count_faces(control)?;
            }
            Ok(variety.render(format.parse()?)?)
        })
    }

    /// Its JSON without the f-vector.
    fn cells(&self, py: Python<'_>) -> PyResult<String> {
        let mut variety = (*self.0).clone();
        variety.no_faces = true;
        worker::run(py, self.1, move |_| {
            Ok(variety.render(gb::GeometryFormat::Json)?)
        })
    }

    fn f_vector(&self, py: Python<'_>) -> PyResult<Vec<usize>> {
        let variety = self.0.clone();
        worker::run(py, self.1, move |control| {
            variety.count_faces(control)?;
            Ok(variety.faces.f_vector().to_vec())
        })
    }

    fn draw<'py>(
        &self,
        py: Python<'py>,
        under: Option<PyRef<'_, Complex>>,
        arguments: Vec<OsString>,
    ) -> PyResult<Figure<'py>> {
        let variety = self.0.clone();
        let under = under.map(|complex| complex.0.clone());
        let figure = worker::run(py, self.1, move |_| {
            embedded::draw_variety(&variety, under.as_deref(), arguments)
        })?;
        Ok(to_figure(py, figure))
    }
}
