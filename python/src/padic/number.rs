//! A p-adic number, with Sage's names.

use lab::f5::padic::{Error, ExtensionElement, Qp, Valuation, ValuedField};
use lab::f5::rug::{Integer, Rational};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{PyInt, PyList, PyTuple};

use super::element::{Element, Mixed, apply, here};
use super::errors::{Raised, guarded};
use super::kinds::{Base, Either, Kind, Plain, either};
use crate::numbers::{from_int, to_int};

type Object<'py> = Bound<'py, PyAny>;

/// The significant digits of p that a function of an exact number gets by default, as in Sage.
const DEFAULT_DIGITS: i64 = 20;

fn default_digits(field: &Base) -> i64 {
    DEFAULT_DIGITS * i64::from(field.ramification_index())
}

/// A p-adic number, which is exact or has its own precision. Make one with :class:`Qp` or :class:`Extension`.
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
pub fn convert(field: &Base, value: &Object) -> Result<Option<Element>, Raised> {
    if let Ok(number) = value.cast::<Number>() {
        return Ok(Some(match &number.get().0 {
            element if element.field() == *field => element.clone(),
            element => Element::Plain(field.embed(element.plain("another field")?)?),
        }));
    }
    if value.is_instance_of::<PyInt>() {
        return Ok(Some(Element::Plain(field.exact(from_int(value)?))));
    }
    let py = value.py();
    if let Some(number) = helper(py, "of_sage_extension")?
        .call1((value,))?
        .extract::<Option<Number>>()
        .map_err(PyErr::from)?
    {
        return Ok(Some(Element::Plain(field.embed(number.0.plain("")?)?)));
    }
    let parts = helper(py, "parts")?.call1((value, to_int(py, field.prime())?))?;
    let Some((numerator, denominator, precision)) =
        parts.extract::<Option<(Object, Object, Option<i64>)>>()?
    else {
        return Ok(None);
    };
    let exact = field.exact((from_int(&numerator)?, from_int(&denominator)?));
    let precision = precision.map(|n| n.saturating_mul(field.ramification_index().into()));
    Ok(Some(Element::Plain(
        precision.map_or(Ok(exact.clone()), |n| exact.truncate(n))?,
    )))
}

/// The field as an object of the package.
pub fn parent<'py>(py: Python<'py>, field: &Base) -> PyResult<Object<'py>> {
    let make = py.import("tropical_f5.padic.fields")?.getattr("parent")?;
    let polynomials = matches!(field, Either::Extension(_)).then(|| field.polynomials());
    make.call1((to_int(py, field.prime())?, polynomials))
}

/// An `int` if the residue field is a prime field, and else the coefficients on the powers of its generator.
fn to_residue<'py>(py: Python<'py>, coefficients: &[Integer]) -> PyResult<Object<'py>> {
    let mut all = coefficients
        .iter()
        .map(|c| to_int(py, c))
        .collect::<PyResult<Vec<_>>>()?;
    match all.len() {
        1 => Ok(all.remove(0)),
        _ => Ok(PyTuple::new(py, all)?.into_any()),
    }
}

impl Number {
    fn mixed(&self) -> Mixed {
        Mixed(self.0.field())
    }

    fn operate(
        &self,
        other: &Object,
        operation: fn(&Element, &Element) -> Result<Element, Error>,
    ) -> PyResult<Py<PyAny>> {
        let py = other.py();
        guarded(|| {
            // The larger of two fields holds the result.
            if let (Element::Plain(own), Ok(other)) = (&self.0, other.cast::<Self>())
                && let (field, other) = (other.get().0.field(), &other.get().0)
                && field != own.field()
                && let Ok(own) = field.embed(own)
            {
                return Ok(Self(operation(&Element::Plain(own), other)?).into_py_any(py)?);
            }
            match convert(&self.0.field(), other)? {
                Some(other) => Ok(Self(operation(&self.0, &other)?).into_py_any(py)?),
                None => Ok(py.NotImplemented()),
            }
        })
    }

    /// A function that is the identity on Q_p.
    fn of_extension(
        &self,
        name: &str,
        function: impl Fn(&ExtensionElement) -> Result<Plain, Error>,
    ) -> PyResult<Self> {
        guarded(|| match self.0.field() {
            Either::Extension(field) if field.degree() > 1 => Ok(Self(Element::Plain(function(
                &Kind::of(self.0.plain(name)?.clone())?,
            )?))),
            _ => Ok(self.clone()),
        })
    }

    fn plain(&self, purpose: &str) -> PyResult<&Plain> {
        guarded(|| Ok(self.0.plain(purpose)?))
    }

    fn order(&self) -> PyResult<Valuation> {
        guarded(|| Ok(self.mixed().valuation(&self.0)))
    }

    /// A function, to at most this absolute precision. An exact argument gets the digits that this takes.
    fn analytic(
        &self,
        precision: Option<i64>,
        function: impl Fn(&Element) -> Result<Element, Error>,
    ) -> Result<Element, Error> {
        let value = match (function(&self.0), &self.0) {
            (Err(Error::Invalid(_)), Element::Plain(a)) if a.absolute_precision().is_none() => {
                let digits = precision.unwrap_or(default_digits(&a.field())).max(2);
                function(&Element::Plain(
                    a.truncate(a.valuation().unwrap_or(0).saturating_add(digits))?,
                ))
            }
            (result, _) => result,
        }?;
        match precision {
            Some(precision) => value.plus(&Element::Plain(value.field().big_oh(precision)?)),
            None => Ok(value),
        }
    }

    fn root(&self, n: u32) -> Result<Element, Error> {
        self.analytic(None, |a| apply!(a, |a| a.nth_root(n)))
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
                Element::Plain(root) if root.valuation().is_none() || root.is_inexact_zero() => {
                    return Ok(vec![Self(first)]);
                }
                Element::Plain(root) => root.relative_precision().unwrap_or(DEFAULT_DIGITS),
                Element::Recorded(root) => {
                    either!(root, |a| a.field().absolute_precision(a))
                        .unwrap_or(0)
                        .abs()
                        + DEFAULT_DIGITS
                }
            };
            let one = field
                .exact(1)
                .truncate(digits + 64 * i64::from(field.ramification_index()))?;
            let units: Vec<Plain> = either!(&one, |one| {
                let sign = |unit| {
                    [1, -1]
                        .map(|sign| one.field().exact(sign))
                        .into_iter()
                        .find(|sign| sign.agrees_with(&unit))
                        .unwrap_or(unit)
                };
                one.nth_roots(n)?
                    .into_iter()
                    .map(sign)
                    .map(Kind::wrapped)
                    .collect()
            });
            let root = |unit: Plain| Ok(Self(first.times(&Element::Plain(unit))?));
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
            let given = convert(&self.0.field(), exponent)?.filter(|_| modulus.is_none());
            let exact = given.and_then(|given| given.plain("").ok()?.rational());
            let exact = exact.ok_or(Error::Invalid(
                "an exponent must be an integer or an exact fraction".into(),
            ))?;
            Ok(exact
                .numer()
                .to_i64()
                .zip(exact.denom().to_u32())
                .ok_or(Error::OutOfRange)?)
        })?;
        guarded(|| Ok(Self(apply!(&self.root(index)?, |a| a.try_pow(power))?)))
    }

    fn __neg__(&self) -> PyResult<Self> {
        guarded(|| Ok(Self(self.0.negated()?)))
    }

    fn __pos__(&self) -> Self {
        self.clone()
    }

    fn __invert__(&self) -> PyResult<Self> {
        guarded(|| Ok(Self(self.0.inverse()?)))
    }

    fn __lshift__(&self, places: i64) -> PyResult<Self> {
        guarded(|| Ok(Self(apply!(&self.0, |a| a.shift(places))?)))
    }

    fn __rshift__(&self, places: i64) -> PyResult<Self> {
        self.__lshift__(places.saturating_neg())
    }

    fn __abs__<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        let field = self.0.field();
        let exponent = match self.order()? {
            Valuation::Known(v) => Rational::from((-v, field.ramification_index())),
            _ => return to_rational(py, Rational::ZERO),
        };
        if !exponent.is_integer() {
            return field
                .prime()
                .to_f64()
                .powf(exponent.to_f64())
                .into_bound_py_any(py);
        }
        let size = guarded(|| {
            Ok(Qp::new(field.prime())?
                .one()
                .shift(exponent.numer().to_i64_wrapping())?)
        })?;
        to_rational(py, &size.lift())
    }

    fn __eq__(&self, other: &Object) -> PyResult<Py<PyAny>> {
        let py = other.py();
        let own = self.0.field();
        let is_apart = |a: &Base, b: &Base| a.embed(&b.exact(0)).is_err();
        let other_field = |number: &Bound<Number>| {
            let other = number.get().0.field();
            other != own && is_apart(&own, &other) && is_apart(&other, &own)
        };
        if other.cast::<Number>().is_ok_and(other_field) {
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
            Element::Plain(a) => a.text(false),
            Element::Recorded(a) => either!(a, |a| format!("<{a:?}>")),
        }
    }

    fn _latex_(&self, py: Python<'_>) -> PyResult<String> {
        helper(py, "latex")?
            .call1((self.plain("LaTeX")?.text(false),))?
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

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<(Object<'py>, (String,))> {
        Ok((self.parent(py)?, (self.plain("pickle")?.text(true),)))
    }

    /// Give its field.
    fn parent<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        parent(py, &self.0.field())
    }

    /// Give the same number in Sage, in this field or in one that holds all its digits.
    #[pyo3(signature = (field=None))]
    fn sage<'py>(&self, py: Python<'py>, field: Option<Object<'py>>) -> PyResult<Object<'py>> {
        helper(py, "to_sage")?.call1((self.plain("sage").map(|_| self.clone())?, field))
    }

    /// Give the integer or the fraction that has its known digits; in an extension, the exact number that has them.
    fn lift<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        match self.plain("lift")? {
            Either::Extension(a) if a.field().degree() > 1 => {
                Self(Element::Plain(a.lift().wrapped())).into_bound_py_any(py)
            }
            a => to_rational(py, &a.coordinates()[0].lift()),
        }
    }

    /// List its coefficients in Q_p, from the constant up. In a tower, that of ``u^i pi^j`` is at the position ``j f + i``.
    fn coordinates(&self) -> PyResult<Vec<Self>> {
        let coordinates = self.plain("coordinates")?.coordinates().into_iter();
        Ok(coordinates
            .map(|c| Self(Element::Plain(c.wrapped())))
            .collect())
    }

    /// Give its norm down to Q_p.
    fn norm(&self) -> PyResult<Self> {
        self.of_extension("norm", |a| a.norm().map(Kind::wrapped))
    }

    /// Give its trace down to Q_p.
    fn trace(&self) -> PyResult<Self> {
        self.of_extension("trace", |a| Ok(a.trace().wrapped()))
    }

    /// Give its image under the Frobenius automorphism that fixes the uniformizer.
    fn frobenius(&self) -> PyResult<Self> {
        self.of_extension("frobenius", |a| {
            match (a.frobenius(), a.valuation()) {
                (Err(Error::Invalid(_)), Some(v)) => {
                    a.truncate(v + default_digits(&self.0.field()))?.frobenius()
                }
                (result, _) => result,
            }
            .map(Kind::wrapped)
        })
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

    /// List its significant digits, from the lowest up, each as ``residue`` gives it.
    fn expansion<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyList>> {
        let infinite =
            || Error::Invalid("an exact number has no last digit; cut it with add_bigoh".into());
        let digits = match self.plain("expansion")? {
            Either::Qp(a) => a
                .digits()
                .map(|digits| digits.into_iter().map(|digit| vec![digit]).collect()),
            Either::Extension(a) => a.digits(),
        };
        let digits = guarded(|| Ok(digits.ok_or_else(infinite)?))?;
        PyList::new(
            py,
            digits
                .iter()
                .map(|digit| to_residue(py, digit))
                .collect::<PyResult<Vec<_>>>()?,
        )
    }

    /// Give the fraction of least height that has its digits.
    fn rational_reconstruction<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        let none = || Error::Undecided("no fraction is small enough for these digits".into());
        let coordinates = self.plain("rational_reconstruction")?.coordinates();
        let fraction = guarded(|| {
            if coordinates[1..].iter().any(|c| c.lift() != 0) {
                Err(Error::NoValue("this number is not in Q_p".into()))?;
            }
            Ok(coordinates[0].rational_reconstruction().ok_or_else(none)?)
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
            let padded = either!(self.0.plain("lift_to_precision")?, |a| a
                .lift_to_precision(absprec)?
                .wrapped());
            Ok(Self(Element::Plain(padded)))
        })
    }

    /// Tell whether it is zero to all known digits, or else modulo ``p^absprec``.
    #[pyo3(signature = (absprec=None))]
    fn is_zero(&self, absprec: Option<i64>) -> PyResult<bool> {
        let Some(exponent) = absprec else {
            return Ok(!matches!(self.order()?, Valuation::Known(_)));
        };
        guarded(|| match &self.0 {
            Element::Recorded(a) => Ok(either!(a, |a| here(a).is_divisible_by_power(exponent))),
            Element::Plain(a) if a.is_inexact_zero() && a.valuation() < Some(exponent) => Err(
                Error::Undecided(format!("{} has too few digits to tell", a.text(false))).into(),
            ),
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
                Err(Error::Undecided(format!(
                    "some lifts of {} are squares and others are not",
                    a.text(false)
                ))
                .into())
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

    /// Reduce it modulo ``p^absprec``, to an integer. An extension has only ``absprec=1``, and if its residue field is no prime
    /// field, gives the coefficients on the powers of its generator.
    #[pyo3(signature = (absprec=1))]
    fn residue<'py>(&self, py: Python<'py>, absprec: u32) -> PyResult<Object<'py>> {
        let residue = guarded(|| {
            Ok(match &self.0 {
                Element::Plain(Either::Qp(a)) => vec![a.residue(absprec)?],
                Element::Recorded(Either::Qp(a)) => vec![here(a).residue(absprec)?],
                _ if absprec != 1 => {
                    return Err(Error::Invalid(
                        "an extension has residues only modulo its uniformizer".into(),
                    )
                    .into());
                }
                Element::Plain(Either::Extension(a)) => a.residue()?,
                Element::Recorded(Either::Extension(a)) => here(a).residue()?,
            })
        })?;
        to_residue(py, &residue)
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
        guarded(|| Ok(Self(self.analytic(aprec, |a| apply!(a, |a| a.exp()))?)))
    }

    /// Give its logarithm, at most to the absolute precision ``aprec``. That of p is ``p_branch``, by default 0.
    #[pyo3(signature = (p_branch=None, aprec=None))]
    fn log(&self, p_branch: Option<&Object>, aprec: Option<i64>) -> PyResult<Self> {
        let logarithm = guarded(|| Ok(self.analytic(aprec, |a| apply!(a, |a| a.log()))?))?;
        let Some(branch) = p_branch else {
            return Ok(Self(logarithm));
        };
        let field = self.0.field();
        let valuation = Element::Plain(field.exact((
            self.order()?.lower_bound().unwrap_or(0),
            field.ramification_index(),
        )));
        guarded(|| {
            let branch = convert(&field, branch)?
                .ok_or(Error::Invalid("p_branch must be a number".into()))?;
            Ok(Self(logarithm.plus(&branch.times(&valuation)?)?))
        })
    }
}
