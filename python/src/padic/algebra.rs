//! The field, with what it computes on lists of numbers.

use lab::f5::padic::{Error, Extension, Matrix, Polynomial, Qp, ValuedField};
use pyo3::prelude::*;

use super::element::{Element, Mixed};
use super::errors::guarded;
use super::kinds::{Either, Kind, either};
use super::number::{Number, convert, to_rational};
use super::tracking::{Tracked, of_kind, plain_numbers, track};
use crate::numbers::from_int;

type Object<'py> = Bound<'py, PyAny>;
type Numbers = Vec<Number>;
type Rows = Vec<Numbers>;
/// The valuation of some roots, and their number.
type Edge<'py> = (Object<'py>, usize);

const LIFTING: &str = "Hensel lifting";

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
}

#[pymethods]
impl Field {
    /// Q_p, or the extension by some polynomials. None at all give the extension of degree 1.
    #[new]
    #[pyo3(signature = (prime, polynomials=None))]
    fn new(prime: &Object, polynomials: Option<&str>) -> PyResult<Self> {
        guarded(|| {
            let base = Qp::new(from_int(prime)?)?;
            Ok(Self(Mixed(match polynomials {
                None => Either::Qp(base),
                Some("") => Either::Extension(Extension::with_degrees(&base, 1, 1)?),
                Some(text) => Either::Extension(Extension::new(&base, text)?),
            })))
        })
    }

    /// The polynomials of the fixed field of these degrees.
    #[staticmethod]
    fn choice(prime: &Object, residue_degree: u32, ramification: u32) -> PyResult<String> {
        guarded(|| {
            Ok(
                Extension::with_degrees(&Qp::new(from_int(prime)?)?, residue_degree, ramification)?
                    .polynomials(),
            )
        })
    }

    /// Whether that choice is known to be Sage's `Qq`.
    #[staticmethod]
    fn is_conway(prime: &Object, residue_degree: u32) -> PyResult<bool> {
        guarded(|| {
            Ok(Extension::conway(&Qp::new(from_int(prime)?)?, residue_degree, "a").is_some())
        })
    }

    /// Its polynomials, its residue degree and ramification index, and the text of each element of its basis.
    fn definition(&self) -> (String, u32, u32, Vec<String>) {
        let field = &self.0.0;
        let basis = match field {
            Either::Qp(_) => vec![String::new()],
            Either::Extension(field) => (0..field.degree())
                .map(|position| field.monomial_name(position))
                .collect(),
        };
        (
            field.polynomials(),
            self.0.residue_degree(),
            field.ramification_index(),
            basis,
        )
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

    fn teichmuller(&self, number: Number, precision: i64) -> PyResult<Number> {
        guarded(|| {
            let lift = either!(number.0.plain("teichmuller")?, |a| a
                .teichmuller(precision)?
                .wrapped());
            Ok(Number(Element::Plain(lift)))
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
            either!(&self.0.0, |field| {
                let f = Polynomial::new(field, of_kind(&f, LIFTING)?)?;
                let root = f.hensel_root(&Kind::of(guess.0.plain(LIFTING)?.clone())?, precision)?;
                Ok(Number(Element::Plain(root.wrapped())))
            })
        })
    }

    fn hensel_factors(&self, f: Numbers, guess: Numbers, precision: i64) -> PyResult<[Numbers; 2]> {
        guarded(|| {
            either!(&self.0.0, |field| {
                let f = Polynomial::new(field, of_kind(&f, LIFTING)?)?;
                let (g, h) = f.hensel_factors(
                    &Polynomial::new(field, of_kind(&guess, LIFTING)?)?,
                    precision,
                )?;
                Ok([g, h].map(|f| plain_numbers(f.coefficients())))
            })
        })
    }
}
