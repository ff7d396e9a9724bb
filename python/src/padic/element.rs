//! One field for plain and recorded numbers, which a Python program mixes freely.

use std::panic::resume_unwind;

use lab::f5::padic::{Error, Padic, Qp, Recorded, Recording, Valuation, ValuedField};
use lab::f5::rug::{Integer, Rational};
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::PyString;

#[derive(Clone, Debug, PartialEq)]
pub enum Element {
    Plain(Padic),
    Recorded(Recorded),
}

/// Tells a recording the line that is running, in the nearest frame outside this package.
fn note_line(py: Python<'_>, recording: &Recording) -> PyResult<()> {
    static FRAME: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
    static PACKAGE: PyOnceLock<String> = PyOnceLock::new();
    let package = PACKAGE.get_or_try_init(py, || {
        let file: String = py.import("tropical_f5")?.getattr("__file__")?.extract()?;
        PyResult::Ok(file.trim_end_matches("__init__.py").to_owned())
    })?;
    let mut frame = FRAME.import(py, "sys", "_getframe")?.call0()?;
    loop {
        let file = frame
            .getattr(intern!(py, "f_code"))?
            .getattr(intern!(py, "co_filename"))?;
        let file = file.cast::<PyString>()?.to_str()?;
        if !file.starts_with(package) {
            recording.set_place(file, frame.getattr(intern!(py, "f_lineno"))?.extract()?);
            return Ok(());
        }
        frame = frame.getattr(intern!(py, "f_back"))?;
    }
}

/// A recorded number, on which the running line is about to do something.
pub fn here(number: &Recorded) -> &Recorded {
    if Python::attach(|py| note_line(py, number.field())).is_err() {
        number.field().set_place("", 0);
    }
    number
}

type Binary<T> = fn(&T, &T) -> Result<T, Error>;

impl Element {
    pub fn field(&self) -> &Qp {
        match self {
            Self::Plain(a) => a.field(),
            Self::Recorded(a) => a.field().base(),
        }
    }

    pub fn map(
        &self,
        plain: impl FnOnce(&Padic) -> Result<Padic, Error>,
        recorded: impl FnOnce(&Recorded) -> Result<Recorded, Error>,
    ) -> Result<Self, Error> {
        match self {
            Self::Plain(a) => plain(a).map(Self::Plain),
            Self::Recorded(a) => recorded(here(a)).map(Self::Recorded),
        }
    }

    fn combine(
        &self,
        other: &Self,
        plain: Binary<Padic>,
        recorded: Binary<Recorded>,
    ) -> Result<Self, Error> {
        match (self, other) {
            (Self::Plain(a), Self::Plain(b)) => return plain(a, b).map(Self::Plain),
            (Self::Recorded(a), Self::Recorded(b)) => recorded(here(a), b),
            (Self::Recorded(a), Self::Plain(b)) => {
                recorded(a, &here(a).field().constant(b.clone())?)
            }
            (Self::Plain(a), Self::Recorded(b)) => {
                recorded(&here(b).field().constant(a.clone())?, b)
            }
        }
        .map(Self::Recorded)
    }

    pub fn plus(&self, other: &Self) -> Result<Self, Error> {
        self.combine(other, Padic::try_add, Recorded::try_add)
    }

    pub fn minus(&self, other: &Self) -> Result<Self, Error> {
        self.combine(other, Padic::try_sub, Recorded::try_sub)
    }

    pub fn times(&self, other: &Self) -> Result<Self, Error> {
        self.combine(other, Padic::try_mul, Recorded::try_mul)
    }

    pub fn over(&self, other: &Self) -> Result<Self, Error> {
        self.combine(other, Padic::try_div, Recorded::try_div)
    }

    /// For what would show a function more of a number than a branch can record.
    pub fn plain(&self, purpose: &str) -> Result<&Padic, Error> {
        match self {
            Self::Plain(a) => Ok(a),
            Self::Recorded(_) => Err(Error::Invalid(format!(
                "a tracked function cannot use {purpose}, as its digits stand for every lift; it may ask for valuation, \
                 is_zero and residue"
            ))),
        }
    }
}

/// Its methods fail by unwinding, so they must run [guarded](super::errors::guarded).
#[derive(Clone, Debug)]
pub struct Mixed(pub Qp);

fn or_unwind<T>(result: Result<T, Error>) -> T {
    result.unwrap_or_else(|error| resume_unwind(Box::new(error)))
}

/// Asks a question of a number's own field.
macro_rules! ask {
    ($element:expr, |$field:ident, $a:ident| $question:expr) => {
        match $element {
            Element::Plain($a) => {
                let $field = $a.field();
                $question
            }
            Element::Recorded($a) => {
                let $field = here($a).field();
                let answer = $question;
                or_unwind($field.check().map(|()| answer))
            }
        }
    };
}

impl ValuedField for Mixed {
    type Element = Element;

    fn zero(&self) -> Element {
        Element::Plain(self.0.zero())
    }

    fn one(&self) -> Element {
        Element::Plain(self.0.one())
    }

    fn rational(&self, value: &Rational) -> Option<Element> {
        self.0.rational(value).map(Element::Plain)
    }

    fn uniformizer(&self) -> Option<Element> {
        self.0.uniformizer().map(Element::Plain)
    }

    fn add(&self, a: &Element, b: &Element) -> Element {
        or_unwind(a.plus(b))
    }

    fn neg(&self, a: &Element) -> Element {
        or_unwind(a.map(|a| Ok(-a), |a| Ok(-a)))
    }

    fn mul(&self, a: &Element, b: &Element) -> Element {
        or_unwind(a.times(b))
    }

    fn inv(&self, a: &Element) -> Option<Element> {
        let inverse = a.map(Padic::try_inv, Recorded::try_inv);
        ask!(a, |_field, _a| inverse.ok())
    }

    fn valuation(&self, a: &Element) -> Valuation {
        ask!(a, |field, a| field.valuation(a))
    }

    fn hint(&self, a: &Element) -> Valuation {
        ask!(a, |field, a| field.hint(a))
    }

    fn rely_on_digits(&self, a: &Element, precision: i64) {
        if let Element::Recorded(a) = a {
            here(a).field().rely_on_digits(a, precision);
        }
    }

    fn leading_digit(&self, a: &Element) -> Rational {
        ask!(a, |field, a| field.leading_digit(a))
    }

    fn format(&self, a: &Element) -> String {
        ask!(a, |field, a| field.format(a))
    }

    fn is_exact_zero(&self, a: &Element) -> bool {
        match a {
            Element::Plain(a) => a.is_exact_zero(),
            Element::Recorded(a) => a.field().is_exact_zero(a),
        }
    }

    fn residue_characteristic(&self) -> Integer {
        self.0.prime().clone()
    }

    fn contains(&self, a: &Element) -> bool {
        *a.field() == self.0
    }
}
