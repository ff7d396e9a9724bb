//! Bases and solutions.

use std::collections::HashMap;
use std::sync::Arc;

use lab::f5::SystemText;
use lab::f5::padic::Extension;
use lab::gb::Answer;
use pyo3::prelude::*;

use crate::errors;
use crate::explanations::Explanation;
use crate::numbers::{PlainTerm, PlainValue, to_int, to_terms, to_value};
use crate::question::{Source, request};
use crate::worker::{self, Limits};

#[pyfunction]
pub fn basis(py: Python<'_>, source: Source, flags: HashMap<String, String>) -> PyResult<Basis> {
    let (request, limits) = request(py, source, flags)?;
    worker::run(py, limits, move |control| {
        Ok(Basis(
            Arc::new(request.compute(control)?),
            Limits::of_memory(limits.memory),
        ))
    })
}

#[pyfunction]
pub fn solve(py: Python<'_>, source: Source, flags: HashMap<String, String>) -> PyResult<Solved> {
    let (request, limits) = request(py, source, flags)?;
    worker::run(py, limits, move |control| {
        Ok(Solved(request.solve(control)?))
    })
}

/// Whether a text names a prime: in its ring, in its header, or in an `O(p^N)` if its field is not one of series.
#[pyfunction]
pub fn names_prime(py: Python<'_>, text: String, is_series: bool) -> PyResult<bool> {
    worker::run(py, Limits::default(), move |_| {
        let Ok(text) = SystemText::new(&text) else {
            return Ok(false);
        };
        let in_ring = text.ring_field().is_some_and(|field| field.prime != 0);
        let in_header = text.header().is_some_and(|header| header.field.prime != 0);
        let in_precisions = text.has_precisions() && !is_series;
        Ok(in_ring || in_header || in_precisions || text.tropical_call().is_some())
    })
}

/// The name of a field, its prime, its parameter, and the polynomials of an extension.
type Field<'py> = (String, Bound<'py, PyAny>, String, String);

#[pyclass(frozen, module = "tropical_f5._native")]
pub struct Basis(Arc<Answer>, Limits);

impl Basis {
    fn work<T: Send + 'static>(
        &self,
        py: Python<'_>,
        job: impl FnOnce(&Answer, &lab::Control) -> lab::Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let answer = self.0.clone();
        worker::run(py, self.1, move |control| Ok(job(&answer, control)?))
    }
}

#[pymethods]
impl Basis {
    fn field<'py>(&self, py: Python<'py>) -> PyResult<Field<'py>> {
        Ok((
            self.0.field().to_string(),
            to_int(py, &self.0.prime())?,
            self.0.parameter.clone(),
            self.0
                .extension()
                .map(Extension::polynomials)
                .unwrap_or_default(),
        ))
    }

    fn summary(
        &self,
    ) -> (
        Vec<String>,
        &'static str,
        &'static str,
        Vec<String>,
        Option<bool>,
    ) {
        (
            self.0.variables().to_vec(),
            self.0.status(),
            self.0.route(),
            self.0.notes.clone(),
            self.0.precision_is_optimal,
        )
    }

    fn losses(&self) -> Option<(i64, usize, f64, i64)> {
        self.0.losses.map(|losses| {
            (
                losses.precision,
                losses.coefficients,
                losses.mean,
                losses.greatest,
            )
        })
    }

    fn explanation(&self) -> Option<Explanation> {
        self.0.explanation.clone().map(Into::into)
    }

    fn terms<'py>(&self, py: Python<'py>) -> PyResult<Vec<Vec<PlainTerm<'py>>>> {
        self.0.terms().iter().map(|f| to_terms(py, f)).collect()
    }

    fn strings(&self, py: Python<'_>) -> PyResult<Vec<String>> {
        self.work(py, |answer, _| Ok(answer.polynomials()))
    }

    fn render(&self, py: Python<'_>, format: String) -> PyResult<String> {
        self.work(py, move |answer, _| answer.render(format.parse()?))
    }

    /// Its terms and its text.
    fn normal_form<'py>(
        &self,
        py: Python<'py>,
        source: Source,
    ) -> PyResult<(Vec<PlainTerm<'py>>, String)> {
        let given = source.given()?;
        let (terms, text) = self.work(py, move |answer, control| {
            answer.normal_form(&given, control)
        })?;
        Ok((to_terms(py, &terms)?, text))
    }

    /// The series as text, its numerator over `(1 - t)^n`, the dimension and the degree.
    #[allow(clippy::type_complexity)]
    fn hilbert_series<'py>(
        &self,
        py: Python<'py>,
    ) -> PyResult<(
        String,
        Vec<Bound<'py, PyAny>>,
        Option<usize>,
        Bound<'py, PyAny>,
    )> {
        let series = self.work(py, |answer, _| answer.hilbert_series())?;
        let numerator = series
            .numerator()
            .iter()
            .map(|c| to_int(py, c))
            .collect::<PyResult<_>>()?;
        Ok((
            series.to_string(),
            numerator,
            series.dimension(),
            to_int(py, &series.degree())?,
        ))
    }

    fn initial_ideal<'py>(
        &self,
        py: Python<'py>,
    ) -> PyResult<(Vec<Vec<PlainTerm<'py>>>, Vec<String>)> {
        let ideal = self.work(py, |answer, _| answer.initial_ideal())?;
        let terms = |f: &lab::f5::Polynomial<_>| {
            let term =
                |(monomial, c): &(lab::f5::Monomial, lab::f5::rug::Rational)| lab::gb::Term {
                    monomial: monomial.clone(),
                    value: vec![(0, c.clone())],
                    precision: None,
                };
            to_terms(py, &f.terms().iter().map(term).collect::<Vec<_>>())
        };
        Ok((
            ideal
                .generators()
                .iter()
                .map(terms)
                .collect::<PyResult<_>>()?,
            ideal.to_strings(),
        ))
    }

    fn in_tropical_variety(&self, py: Python<'_>) -> PyResult<bool> {
        self.work(py, |answer, control| {
            answer.weight_is_in_tropical_variety(control)
        })
    }
}

#[pyclass(frozen, module = "tropical_f5._native")]
pub struct Solved(lab::gb::Solved);

/// The value, the precision and the text of each coordinate.
type Point<'py> = Vec<(PlainValue<'py>, Option<i64>, String)>;

/// A point, its multiplicity, and whether its precisions are optimal.
type Solution<'py> = (Point<'py>, usize, Option<bool>);

fn to_point<'py>(py: Python<'py>, point: &[lab::gb::Coordinate]) -> PyResult<Point<'py>> {
    let coordinate =
        |c: &lab::gb::Coordinate| Ok((to_value(py, &c.digits)?, c.precision, c.text.clone()));
    point.iter().map(coordinate).collect()
}

#[pymethods]
impl Solved {
    fn field<'py>(&self, py: Python<'py>) -> PyResult<Field<'py>> {
        let name = if self.0.parameter.is_some() {
            "Fpt"
        } else {
            "Qp"
        };
        Ok((
            name.into(),
            to_int(py, &self.0.prime)?,
            self.0.parameter.clone().unwrap_or("t".into()),
            self.0
                .extension
                .as_ref()
                .map(Extension::polynomials)
                .unwrap_or_default(),
        ))
    }

    fn summary(&self) -> (Vec<String>, &'static str, usize, Vec<String>) {
        (
            self.0.variables.clone(),
            self.0.status,
            self.0.degree,
            self.0.notes.clone(),
        )
    }

    fn is_counted(&self) -> bool {
        self.0.is_counted
    }

    fn solutions<'py>(&self, py: Python<'py>) -> PyResult<Vec<Solution<'py>>> {
        let solution = |s: &lab::gb::Solution| {
            Ok((
                to_point(py, &s.coordinates)?,
                s.multiplicity,
                s.precision_is_optimal,
            ))
        };
        self.0.solutions.iter().map(solution).collect()
    }

    fn undecided<'py>(&self, py: Python<'py>) -> PyResult<Vec<Point<'py>>> {
        self.0
            .undecided
            .iter()
            .map(|ball| to_point(py, ball))
            .collect()
    }

    fn candidates<'py>(&self, py: Python<'py>) -> PyResult<Vec<Point<'py>>> {
        self.0
            .candidates
            .iter()
            .map(|ball| to_point(py, ball))
            .collect()
    }

    fn valuations(&self) -> Vec<(Vec<String>, usize)> {
        self.0
            .valuations
            .iter()
            .map(|v| {
                (
                    v.point.iter().map(ToString::to_string).collect(),
                    v.multiplicity,
                )
            })
            .collect()
    }

    fn render(&self, py: Python<'_>, format: &str) -> PyResult<String> {
        format
            .parse()
            .and_then(|format| self.0.render(format))
            .map_err(|error| errors::convert(py, &error.into()))
    }
}
