//! A p-adic number, with Sage's names.

use lab::f5::padic::{Error, Padic, Qp, Recorded, Valuation, ValuedField};
use lab::f5::rug::{Integer, Rational};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::PyInt;

use super::element::{Element, Mixed, here};
use super::errors::{Raised, guarded};
use crate::numbers::{from_int, to_int};

type Object<'py> = Bound<'py, PyAny>;

/// The significant digits that a function of an exact number gets by default, as in Sage.
const DEFAULT_DIGITS: i64 = 20;

/// A p-adic number, which is exact or has its own precision. Make one with :class:`Qp`.
#[pyclass(frozen, name = "Padic", module = "tropical_f5.padic")]
#[derive(Clone)]
pub struct Number(pub Element);

fn helper<'py>(py: Python<'py>, name: &str) -> PyResult<Object<'py>> {
    py.import("tropical_f5._padic_values")?.getattr(name)
}

/// An `int`, or else a `Fraction`.
pub fn to_rational<'py>(py: Python<'py>, value: &Rational) -> PyResult<Object<'py>> {
    let numerator = to_int(py, value.numer())?;
    if value.is_integer() {
        return Ok(numerator);
    }
    helper(py, "Fraction")?.call1((numerator, to_int(py, value.denom())?))
}

fn or_infinity(py: Python<'_>, value: Option<i64>) -> PyResult<Object<'_>> {
    value.map_or_else(
        || f64::INFINITY.into_bound_py_any(py),
        |value| value.into_bound_py_any(py),
    )
}

/// One of our numbers, an exact rational of any library, or one of Sage's p-adic numbers; else `None`.
pub fn convert(field: &Qp, value: &Object) -> Result<Option<Element>, Raised> {
    if let Ok(number) = value.cast::<Number>() {
        let element = &number.get().0;
        return match element.field() == field {
            true => Ok(Some(element.clone())),
            false => Err(Error::MixedPrimes(
                field.prime().clone(),
                element.field().prime().clone(),
            )
            .into()),
        };
    }
    if value.is_instance_of::<PyInt>() {
        return Ok(Some(Element::Plain(field.exact(from_int(value)?))));
    }
    let parts = helper(value.py(), "parts")?.call1((value, to_int(value.py(), field.prime())?))?;
    let Some((numerator, denominator, precision)) =
        parts.extract::<Option<(Object, Object, Option<i64>)>>()?
    else {
        return Ok(None);
    };
    let exact = field.exact((from_int(&numerator)?, from_int(&denominator)?));
    Ok(Some(Element::Plain(
        precision.map_or(Ok(exact.clone()), |n| exact.truncate(n))?,
    )))
}

impl Number {
    fn mixed(&self) -> Mixed {
        Mixed(self.0.field().clone())
    }

    fn operate(
        &self,
        other: &Object,
        operation: fn(&Element, &Element) -> Result<Element, Error>,
    ) -> PyResult<Py<PyAny>> {
        let py = other.py();
        guarded(|| match convert(self.0.field(), other)? {
            Some(other) => Ok(Self(operation(&self.0, &other)?).into_py_any(py)?),
            None => Ok(py.NotImplemented()),
        })
    }

    fn map(
        &self,
        plain: impl FnOnce(&Padic) -> Result<Padic, Error>,
        recorded: impl FnOnce(&Recorded) -> Result<Recorded, Error>,
    ) -> PyResult<Self> {
        guarded(|| Ok(Self(self.0.map(plain, recorded)?)))
    }

    fn plain(&self, purpose: &str) -> PyResult<&Padic> {
        guarded(|| Ok(self.0.plain(purpose)?))
    }

    fn order(&self) -> PyResult<Valuation> {
        guarded(|| Ok(self.mixed().valuation(&self.0)))
    }

    /// A function, to at most this absolute precision. An exact argument gets the digits that this takes.
    fn analytic(
        &self,
        precision: Option<i64>,
        plain: impl Fn(&Padic) -> Result<Padic, Error>,
        recorded: impl FnOnce(&Recorded) -> Result<Recorded, Error>,
    ) -> Result<Element, Error> {
        let of_plain = |a: &Padic| match (plain(a), a.valuation()) {
            (Err(Error::Invalid(_)), Some(v)) if a.is_exact() => {
                plain(&a.truncate(v.saturating_add(precision.unwrap_or(DEFAULT_DIGITS).max(2)))?)
            }
            (result, _) => result,
        };
        let value = self.0.map(of_plain, recorded)?;
        match precision {
            Some(precision) => value.plus(&Element::Plain(value.field().big_oh(precision)?)),
            None => Ok(value),
        }
    }

    fn root(&self, n: u32) -> Result<Element, Error> {
        self.analytic(None, |a| a.nth_root(n), |a| a.nth_root(n))
    }

    /// The first root times each root of unity, of which ±1 are exact.
    fn roots(&self, n: u32) -> PyResult<Vec<Self>> {
        guarded(|| {
            let first = match self.root(n) {
                Err(Error::NoValue(_)) => return Ok(Vec::new()),
                result => result?,
            };
            let field = first.field();
            let digits = match &first {
                Element::Plain(root) if root.unit_part().is_none() => return Ok(vec![Self(first)]),
                Element::Plain(root) => root.relative_precision().unwrap_or(DEFAULT_DIGITS),
                Element::Recorded(root) => {
                    root.field().absolute_precision(root).unwrap_or(0).abs() + DEFAULT_DIGITS
                }
            };
            let units = field.element(1, digits + 64)?.nth_roots(n)?;
            let sign = |unit: &Padic| {
                [1, -1]
                    .map(|sign| field.exact(sign))
                    .into_iter()
                    .find(|sign| sign.agrees_with(unit))
            };
            let root = |unit: Padic| {
                Ok(Self(
                    first.times(&Element::Plain(sign(&unit).unwrap_or(unit)))?,
                ))
            };
            units.into_iter().map(root).collect()
        })
    }
}

#[pymethods]
impl Number {
    fn __add__(&self, other: &Object) -> PyResult<Py<PyAny>> {
        self.operate(other, Element::plus)
    }

    fn __radd__(&self, other: &Object) -> PyResult<Py<PyAny>> {
        self.operate(other, Element::plus)
    }

    fn __sub__(&self, other: &Object) -> PyResult<Py<PyAny>> {
        self.operate(other, Element::minus)
    }

    fn __rsub__(&self, other: &Object) -> PyResult<Py<PyAny>> {
        self.operate(other, |own, other| other.minus(own))
    }

    fn __mul__(&self, other: &Object) -> PyResult<Py<PyAny>> {
        self.operate(other, Element::times)
    }

    fn __rmul__(&self, other: &Object) -> PyResult<Py<PyAny>> {
        self.operate(other, Element::times)
    }

    fn __truediv__(&self, other: &Object) -> PyResult<Py<PyAny>> {
        self.operate(other, Element::over)
    }

    fn __rtruediv__(&self, other: &Object) -> PyResult<Py<PyAny>> {
        self.operate(other, |own, other| other.over(own))
    }

    fn __pow__(&self, exponent: &Object, modulus: Option<&Object>) -> PyResult<Self> {
        let (power, index) = guarded(|| {
            let given = convert(self.0.field(), exponent)?.filter(|_| modulus.is_none());
            let exact = given.and_then(|given| {
                given
                    .plain("")
                    .ok()
                    .filter(|given| given.is_exact())
                    .map(Padic::lift)
            });
            let exact = exact.ok_or(Error::Invalid(
                "an exponent must be an integer or an exact fraction".into(),
            ))?;
            Ok(exact
                .numer()
                .to_i64()
                .zip(exact.denom().to_u32())
                .ok_or(Error::OutOfRange)?)
        })?;
        guarded(|| {
            Ok(Self(
                self.root(index)?
                    .map(|a| a.try_pow(power), |a| a.try_pow(power))?,
            ))
        })
    }

    fn __neg__(&self) -> PyResult<Self> {
        self.map(|a| Ok(-a), |a| Ok(-a))
    }

    fn __pos__(&self) -> Self {
        self.clone()
    }

    fn __invert__(&self) -> PyResult<Self> {
        self.map(Padic::try_inv, Recorded::try_inv)
    }

    fn __lshift__(&self, places: i64) -> PyResult<Self> {
        self.map(|a| a.shift(places), |a| a.shift(places))
    }

    fn __rshift__(&self, places: i64) -> PyResult<Self> {
        self.__lshift__(places.saturating_neg())
    }

    fn __abs__<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        let size = match self.order()? {
            Valuation::Known(v) => guarded(|| Ok(self.0.field().one().shift(-v)?.lift()))?,
            _ => Rational::new(),
        };
        to_rational(py, &size)
    }

    fn __eq__(&self, other: &Object) -> PyResult<Py<PyAny>> {
        let py = other.py();
        let other_prime = |number: &Bound<Number>| number.get().0.field() != self.0.field();
        if other.cast::<Number>().is_ok_and(other_prime) {
            return false.into_py_any(py);
        }
        let difference = self.__sub__(other)?;
        match difference.bind(py).cast::<Number>() {
            Ok(difference) => difference.get().is_zero(None)?.into_py_any(py),
            Err(_) => Ok(difference),
        }
    }

    fn __bool__(&self) -> PyResult<bool> {
        Ok(!self.is_zero(None)?)
    }

    fn __repr__(&self) -> String {
        match &self.0 {
            Element::Plain(a) => a.to_string(),
            Element::Recorded(a) => format!("<{a:?}>"),
        }
    }

    fn _latex_(&self, py: Python<'_>) -> PyResult<String> {
        helper(py, "latex")?
            .call1((self.plain("LaTeX")?.to_string(),))?
            .extract()
    }

    fn _repr_latex_(&self, py: Python<'_>) -> PyResult<String> {
        Ok(format!("${}$", self._latex_(py)?))
    }

    fn __copy__(&self) -> Self {
        self.clone()
    }

    fn __deepcopy__(&self, _memo: &Object) -> Self {
        self.clone()
    }

    fn __reduce__<'py>(
        &self,
        py: Python<'py>,
    ) -> PyResult<(Object<'py>, (Object<'py>, Option<i64>))> {
        let precision = self.plain("pickle")?.absolute_precision();
        Ok((self.parent(py)?, (self.lift(py)?, precision)))
    }

    /// Give its field.
    fn parent<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        py.import("tropical_f5.padic")?
            .getattr("Qp")?
            .call1((to_int(py, self.0.field().prime())?,))
    }

    /// Give the same number in Sage, in this field or in one that holds all its digits.
    #[pyo3(signature = (field=None))]
    fn sage<'py>(&self, py: Python<'py>, field: Option<Object<'py>>) -> PyResult<Object<'py>> {
        helper(py, "to_sage")?.call1((self.plain("sage").map(|_| self.clone())?, field))
    }

    /// Give the integer or the fraction that has its known digits.
    fn lift<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        to_rational(py, &self.plain("lift")?.lift())
    }

    /// Give its valuation: k for ``O(p^k)``, and infinity for the exact zero.
    fn valuation<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        let valuation = match (self.order()?, &self.0) {
            (Valuation::AtLeast(_), Element::Recorded(_)) => None,
            (valuation, _) => valuation.lower_bound(),
        };
        or_infinity(py, valuation)
    }

    /// Give the N of ``O(p^N)``, or infinity.
    fn precision_absolute<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        or_infinity(py, self.plain("precision_absolute")?.absolute_precision())
    }

    /// Give the number of its significant digits, or infinity.
    fn precision_relative<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        or_infinity(py, self.plain("precision_relative")?.relative_precision())
    }

    /// List its significant digits, from the lowest up.
    fn expansion<'py>(&self, py: Python<'py>) -> PyResult<Vec<Object<'py>>> {
        let infinite =
            || Error::Invalid("an exact number has no last digit; cut it with add_bigoh".into());
        let digits = guarded(|| Ok(self.0.plain("expansion")?.digits().ok_or_else(infinite)?))?;
        digits.iter().map(|digit| to_int(py, digit)).collect()
    }

    /// Give the fraction of least height that has its digits.
    fn rational_reconstruction<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        let none = || Error::Undecided("no fraction is small enough for these digits".into());
        let fraction = guarded(|| {
            Ok(self
                .0
                .plain("rational_reconstruction")?
                .rational_reconstruction()
                .ok_or_else(none)?)
        })?;
        to_rational(py, &fraction)
    }

    /// Add ``O(p^absprec)``.
    pub fn add_bigoh(&self, absprec: i64) -> PyResult<Self> {
        guarded(|| {
            Ok(Self(
                self.0
                    .plus(&Element::Plain(self.0.field().big_oh(absprec)?))?,
            ))
        })
    }

    /// Pad it with zero digits.
    fn lift_to_precision(&self, absprec: i64) -> PyResult<Self> {
        guarded(|| {
            Ok(Self(Element::Plain(
                self.0
                    .plain("lift_to_precision")?
                    .lift_to_precision(absprec)?,
            )))
        })
    }

    /// Tell whether it is zero to all known digits, or else modulo ``p^absprec``.
    #[pyo3(signature = (absprec=None))]
    fn is_zero(&self, absprec: Option<i64>) -> PyResult<bool> {
        let Some(exponent) = absprec else {
            return Ok(!matches!(self.order()?, Valuation::Known(_)));
        };
        guarded(|| match &self.0 {
            Element::Recorded(a) => Ok(here(a).is_divisible_by_power(exponent)),
            Element::Plain(a) if a.is_inexact_zero() && a.valuation() < Some(exponent) => {
                Err(Error::Undecided(format!("{a} has too few digits to tell")).into())
            }
            Element::Plain(a) => Ok(a.valuation().is_none_or(|v| v >= exponent)),
        })
    }

    /// Tell whether its valuation is 0, which is what Sage's ``is_padic_unit`` tells.
    fn is_padic_unit(&self) -> PyResult<bool> {
        Ok(!self.is_zero(Some(1))? && self.is_zero(Some(0))?)
    }

    /// Tell whether it has a square root. If its digits do not decide that, raise a :class:`PrecisionError`.
    fn is_square(&self) -> PyResult<bool> {
        if let Element::Plain(a) = &self.0
            && a.is_inexact_zero()
        {
            return guarded(|| {
                Err(
                    Error::Undecided(format!("some lifts of {a} are squares and others are not"))
                        .into(),
                )
            });
        }
        Ok(!self.roots(2)?.is_empty())
    }

    /// Divide it by ``p^valuation``.
    fn unit_part(&self) -> PyResult<Self> {
        match self.order()? {
            Valuation::Known(v) => self.__rshift__(v),
            Valuation::AtLeast(_) => guarded(|| {
                Err(Error::Undecided("it may be zero, which has no unit part".into()).into())
            }),
            Valuation::Infinite => {
                guarded(|| Err(Error::NoValue("zero has no unit part".into()).into()))
            }
        }
    }

    /// Reduce it modulo ``p^absprec``, to an integer.
    #[pyo3(signature = (absprec=1))]
    fn residue<'py>(&self, py: Python<'py>, absprec: u32) -> PyResult<Object<'py>> {
        let residue: Integer = guarded(|| match &self.0 {
            Element::Plain(a) => Ok(a.residue(absprec)?),
            Element::Recorded(a) => Ok(here(a).residue(absprec)?),
        })?;
        to_int(py, &residue)
    }

    /// Give the root whose first digits are least, or with ``all`` a list of all its roots.
    #[pyo3(signature = (n, all=false))]
    fn nth_root(&self, py: Python<'_>, n: u32, all: bool) -> PyResult<Py<PyAny>> {
        match all {
            true => self.roots(n)?.into_py_any(py),
            false => guarded(|| Ok(Self(self.root(n)?)))?.into_py_any(py),
        }
    }

    /// Give ``nth_root(2)``.
    #[pyo3(signature = (*, all=false))]
    fn sqrt(&self, py: Python<'_>, all: bool) -> PyResult<Py<PyAny>> {
        self.nth_root(py, 2, all)
    }

    /// Give ``nth_root(2)``.
    #[pyo3(signature = (*, all=false))]
    fn square_root(&self, py: Python<'_>, all: bool) -> PyResult<Py<PyAny>> {
        self.nth_root(py, 2, all)
    }

    /// Give its exponential, at most to the absolute precision ``aprec``.
    #[pyo3(signature = (aprec=None))]
    fn exp(&self, aprec: Option<i64>) -> PyResult<Self> {
        guarded(|| Ok(Self(self.analytic(aprec, Padic::exp, Recorded::exp)?)))
    }

    /// Give its logarithm, at most to the absolute precision ``aprec``. That of p is ``p_branch``, by default 0.
    #[pyo3(signature = (p_branch=None, aprec=None))]
    fn log(&self, p_branch: Option<&Object>, aprec: Option<i64>) -> PyResult<Self> {
        let logarithm = guarded(|| Ok(self.analytic(aprec, Padic::log, Recorded::log)?))?;
        let Some(branch) = p_branch else {
            return Ok(Self(logarithm));
        };
        let valuation = Element::Plain(
            self.0
                .field()
                .exact(self.order()?.lower_bound().unwrap_or(0)),
        );
        guarded(|| {
            let branch = convert(self.0.field(), branch)?
                .ok_or(Error::Invalid("p_branch must be a number".into()))?;
            Ok(Self(logarithm.plus(&branch.times(&valuation)?)?))
        })
    }
}
