//! The field, with what it computes on lists of numbers.

use lab::f5::padic::{Error, Matrix, Polynomial, Qp};
use pyo3::prelude::*;

use super::element::{Element, Mixed};
use super::errors::guarded;
use super::number::{Number, convert, to_rational};
use super::tracking::{Tracked, plain_numbers, track};
use crate::numbers::from_int;

type Object<'py> = Bound<'py, PyAny>;
type Numbers = Vec<Number>;
type Rows = Vec<Numbers>;
/// The valuation of some roots, and their number.
type Edge<'py> = (Object<'py>, usize);

#[pyclass(frozen, module = "tropical_f5._native")]
pub struct Field(Mixed);

fn elements(numbers: Numbers) -> Vec<Element> {
    numbers.into_iter().map(|number| number.0).collect()
}

fn numbers(elements: &[Element]) -> Numbers {
    elements.iter().cloned().map(Number).collect()
}

fn rows(matrix: &Matrix<Mixed>) -> Rows {
    matrix.rows().iter().map(|row| numbers(row)).collect()
}

fn pair((first, second): (Polynomial<Mixed>, Polynomial<Mixed>)) -> [Numbers; 2] {
    [first, second].map(|f| numbers(f.coefficients()))
}

impl Field {
    fn matrix(&self, rows: Rows) -> Result<Matrix<Mixed>, Error> {
        Matrix::new(&self.0, rows.into_iter().map(elements).collect())
    }

    fn polynomial(&self, coefficients: Numbers) -> Result<Polynomial<Mixed>, Error> {
        Polynomial::new(&self.0, elements(coefficients))
    }

    fn plain_polynomial(&self, coefficients: &[Number]) -> Result<Polynomial<Qp>, Error> {
        let plain = coefficients
            .iter()
            .map(|c| c.0.plain("Hensel lifting").cloned());
        Polynomial::new(&self.0.0, plain.collect::<Result<_, _>>()?)
    }
}

#[pymethods]
impl Field {
    #[new]
    fn new(prime: &Object) -> PyResult<Self> {
        guarded(|| Ok(Self(Mixed(Qp::new(from_int(prime)?)?))))
    }

    /// `None` for what is no number.
    fn convert(&self, value: &Object) -> PyResult<Option<Number>> {
        guarded(|| {
            if let Ok(text) = value.extract::<&str>() {
                return Ok(Some(Number(Element::Plain(self.0.0.parse(text)?))));
            }
            Ok(convert(&self.0.0, value)?.map(Number))
        })
    }

    fn teichmuller(&self, residue: &Object, precision: i64) -> PyResult<Number> {
        guarded(|| {
            Ok(Number(Element::Plain(
                self.0.0.exact(from_int(residue)?).teichmuller(precision)?,
            )))
        })
    }

    fn track(
        &self,
        function: &Object,
        inputs: Numbers,
        memory_limit: Option<&str>,
    ) -> PyResult<Tracked> {
        track(&self.0.0, function, &inputs, memory_limit)
    }

    fn matrix_product(&self, a: Rows, b: Rows) -> PyResult<Rows> {
        guarded(|| Ok(rows(&self.matrix(a)?.try_mul(&self.matrix(b)?)?)))
    }

    fn determinant(&self, a: Rows) -> PyResult<Number> {
        guarded(|| Ok(Number(self.matrix(a)?.determinant()?)))
    }

    fn solve(&self, a: Rows, b: Rows) -> PyResult<Rows> {
        guarded(|| Ok(rows(&self.matrix(a)?.solve(&self.matrix(b)?)?)))
    }

    fn lu(&self, a: Rows, pivots: bool) -> PyResult<(Vec<usize>, Rows, Rows)> {
        guarded(|| {
            let a = self.matrix(a)?;
            let factors = if pivots { a.pivoted_lu() } else { a.lu() }?;
            Ok((factors.rows, rows(&factors.lower), rows(&factors.upper)))
        })
    }

    fn smith_form(&self, a: Rows) -> PyResult<[Rows; 3]> {
        guarded(|| {
            let smith = self.matrix(a)?.smith_form()?;
            Ok([&smith.diagonal, &smith.left, &smith.right].map(rows))
        })
    }

    /// Its basis, and whether it is conditional.
    fn kernel(&self, a: Rows) -> PyResult<(Rows, bool)> {
        guarded(|| {
            let kernel = self.matrix(a)?.kernel();
            Ok((rows(&kernel.basis), kernel.is_conditional))
        })
    }

    fn characteristic_polynomial(&self, a: Rows) -> PyResult<Numbers> {
        guarded(|| {
            Ok(numbers(
                self.matrix(a)?.characteristic_polynomial()?.coefficients(),
            ))
        })
    }

    /// With no exact zero at the top.
    fn trimmed(&self, f: Numbers) -> PyResult<Numbers> {
        guarded(|| Ok(numbers(self.polynomial(f)?.coefficients())))
    }

    fn polynomial_product(&self, f: Numbers, g: Numbers) -> PyResult<Numbers> {
        guarded(|| {
            Ok(numbers(
                (&self.polynomial(f)? * &self.polynomial(g)?).coefficients(),
            ))
        })
    }

    fn div_rem(&self, f: Numbers, g: Numbers) -> PyResult<[Numbers; 2]> {
        guarded(|| Ok(pair(self.polynomial(f)?.div_rem(&self.polynomial(g)?)?)))
    }

    fn bezout(&self, f: Numbers, g: Numbers) -> PyResult<[Numbers; 2]> {
        guarded(|| Ok(pair(self.polynomial(f)?.bezout(&self.polynomial(g)?)?)))
    }

    fn resultant(&self, f: Numbers, g: Numbers) -> PyResult<Number> {
        guarded(|| Ok(Number(self.polynomial(f)?.resultant(&self.polynomial(g)?)?)))
    }

    /// Its edges, and the bound on the valuations of the other roots.
    fn newton_polygon<'py>(
        &self,
        py: Python<'py>,
        f: Numbers,
    ) -> PyResult<(Vec<Edge<'py>>, Option<Object<'py>>)> {
        let polygon = guarded(|| Ok(self.polynomial(f)?.newton_polygon()?))?;
        let edges = polygon
            .edges
            .iter()
            .map(|edge| Ok((to_rational(py, &edge.slope)?, edge.count)));
        let bound = polygon.bound.as_ref().map(|bound| to_rational(py, bound));
        Ok((edges.collect::<PyResult<_>>()?, bound.transpose()?))
    }

    fn hensel_root(&self, f: Numbers, guess: Number, precision: i64) -> PyResult<Number> {
        guarded(|| {
            let root = self
                .plain_polynomial(&f)?
                .hensel_root(guess.0.plain("Hensel lifting")?, precision)?;
            Ok(Number(Element::Plain(root)))
        })
    }

    fn hensel_factors(&self, f: Numbers, guess: Numbers, precision: i64) -> PyResult<[Numbers; 2]> {
        guarded(|| {
            let (g, h) = self
                .plain_polynomial(&f)?
                .hensel_factors(&self.plain_polynomial(&guess)?, precision)?;
            Ok([g, h].map(|f| plain_numbers(f.coefficients())))
        })
    }
}
