//! Coefficients and terms as plain Python values.
//!
//! A coefficient is a list of `(power of the parameter, numerator, denominator)`, and a term is
//! `(exponents, coefficient, precision)`.

use lab::f5::Monomial;
use lab::f5::rug::integer::Order;
use lab::f5::rug::{Integer, Rational};
use lab::gb::Term;
use pyo3::exceptions::PyZeroDivisionError;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyInt, PyTuple};

type Object<'py> = Bound<'py, PyAny>;
pub type PlainValue<'py> = Vec<(i64, Object<'py>, Object<'py>)>;
pub type GivenTerm<'py> = (Vec<u32>, PlainValue<'py>, Option<i64>);
pub type PlainTerm<'py> = (Bound<'py, PyTuple>, PlainValue<'py>, Option<i64>);

pub fn from_int(value: &Object) -> PyResult<Integer> {
    if let Ok(small) = value.extract::<i64>() {
        return Ok(small.into());
    }
    let length = value
        .call_method0("bit_length")?
        .extract::<usize>()?
        .div_ceil(8);
    let bytes = value
        .call_method0("__abs__")?
        .call_method1("to_bytes", (length, "little"))?;
    let size = Integer::from_digits(bytes.extract::<&[u8]>()?, Order::Lsf);
    Ok(if value.lt(0)? { -size } else { size })
}

pub fn to_int<'py>(py: Python<'py>, value: &Integer) -> PyResult<Object<'py>> {
    if let Some(small) = value.to_i64() {
        return Ok(small.into_pyobject(py)?.into_any());
    }
    let size = py.get_type::<PyInt>().call_method1(
        "from_bytes",
        (
            PyBytes::new(py, &value.to_digits::<u8>(Order::Lsf)),
            "little",
        ),
    )?;
    if *value < 0 { size.neg() } else { Ok(size) }
}

pub fn to_value<'py>(py: Python<'py>, value: &[(i64, Rational)]) -> PyResult<PlainValue<'py>> {
    value
        .iter()
        .map(|(power, c)| Ok((*power, to_int(py, c.numer())?, to_int(py, c.denom())?)))
        .collect()
}

pub fn to_terms<'py>(py: Python<'py>, terms: &[Term]) -> PyResult<Vec<PlainTerm<'py>>> {
    terms
        .iter()
        .map(|term| {
            Ok((
                PyTuple::new(py, term.monomial.exponents())?,
                to_value(py, &term.value)?,
                term.precision,
            ))
        })
        .collect()
}

pub fn from_terms(terms: Vec<GivenTerm>) -> PyResult<Vec<Term>> {
    let number =
        |(power, numerator, denominator): &(i64, Object, Object)| match from_int(denominator)? {
            zero if zero == 0 => Err(PyZeroDivisionError::new_err("a denominator is zero")),
            denominator => Ok((*power, Rational::from((from_int(numerator)?, denominator)))),
        };
    let term = |(exponents, value, precision): GivenTerm| {
        Ok(Term {
            monomial: Monomial::new(exponents),
            value: value.iter().map(number).collect::<PyResult<_>>()?,
            precision,
        })
    };
    terms.into_iter().map(term).collect()
}
