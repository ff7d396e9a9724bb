//! One field for plain and recorded numbers, which a Python program mixes freely.

use std::panic::resume_unwind;

use lab::f5::padic::{Error, InexactField, Recorded, Recording, Valuation, ValuedField};
use lab::f5::rug::{Integer, Rational};
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::PyString;

use super::kinds::{Base, Either, Kind, Plain, Taped, either, foreign};

#[derive(Clone, Debug, PartialEq)]
pub enum Element {
    Plain(Plain),
    Recorded(Taped),
}

/// Tells a recording the line that is running, in the nearest frame outside this package.
fn note_line<F: InexactField>(py: Python<'_>, recording: &Recording<F>) -> PyResult<()> {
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
pub fn here<F: InexactField>(number: &Recorded<F>) -> &Recorded<F> {
    if Python::attach(|py| note_line(py, number.field())).is_err() {
        number.field().set_place("", 0);
    }
    number
}

/// Calls a method that plain and recorded numbers of both kinds have, and that gives a number or an error.
macro_rules! apply {
    ($element:expr, |$a:ident| $body:expr) => {
        match $element {
            Element::Plain(plain) => {
                either!(plain, |$a| $body.map(Kind::wrapped)).map(Element::Plain)
            }
            Element::Recorded(taped) => either!(taped, |$a| {
                let $a = here($a);
                $body.map(Kind::wrapped)
            })
            .map(Element::Recorded),
        }
    };
}
pub(super) use apply;

/// The same for a method of two numbers. A plain one becomes a constant of the other's recording.
macro_rules! combine {
    ($left:expr, $right:expr, $method:ident) => {{
        macro_rules! pair {
            ($a:expr, $b:expr) => {
                match ($a, $b) {
                    (Either::Qp(a), Either::Qp(b)) => a.$method(b).map(Either::Qp),
                    (Either::Extension(a), Either::Extension(b)) => {
                        a.$method(b).map(Either::Extension)
                    }
                    _ => Err(foreign()),
                }
            };
        }
        match ($left, $right) {
            (Element::Plain(a), Element::Plain(b)) => pair!(a, b).map(Element::Plain),
            (Element::Recorded(a), Element::Recorded(b)) => {
                pair!(a.here(), b).map(Element::Recorded)
            }
            (Element::Recorded(a), Element::Plain(b)) => {
                pair!(a, &a.here().constant(b)?).map(Element::Recorded)
            }
            (Element::Plain(a), Element::Recorded(b)) => {
                pair!(&b.here().constant(a)?, b).map(Element::Recorded)
            }
        }
    }};
}

impl Taped {
    fn here(&self) -> &Self {
        either!(self, |a| _ = here(a));
        self
    }

    /// A constant of its recording.
    pub fn constant(&self, value: &Plain) -> Result<Self, Error> {
        either!(self, |a| a
            .field()
            .constant(Kind::of(value.clone())?)
            .map(Kind::wrapped))
    }
}

impl Element {
    pub fn field(&self) -> Base {
        match self {
            Self::Plain(a) => a.field(),
            Self::Recorded(a) => either!(a, wrap, |a| wrap(a.field().base().clone())),
        }
    }

    pub fn plus(&self, other: &Self) -> Result<Self, Error> {
        combine!(self, other, try_add)
    }

    pub fn minus(&self, other: &Self) -> Result<Self, Error> {
        combine!(self, other, try_sub)
    }

    pub fn times(&self, other: &Self) -> Result<Self, Error> {
        combine!(self, other, try_mul)
    }

    pub fn over(&self, other: &Self) -> Result<Self, Error> {
        combine!(self, other, try_div)
    }

    pub fn negated(&self) -> Result<Self, Error> {
        apply!(self, |a| Ok(-a))
    }

    pub fn inverse(&self) -> Result<Self, Error> {
        apply!(self, |a| a.try_inv())
    }

    /// For what would show a function more of a number than a branch can record.
    pub fn plain(&self, purpose: &str) -> Result<&Plain, Error> {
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
pub struct Mixed(pub Base);

fn or_unwind<T>(result: Result<T, Error>) -> T {
    result.unwrap_or_else(|error| resume_unwind(Box::new(error)))
}

/// Asks a question of a number's own field.
macro_rules! ask {
    ($element:expr, |$field:ident, $a:ident| $question:expr) => {
        match $element {
            Element::Plain(plain) => either!(plain, |$a| {
                let $field = $a.field();
                $question
            }),
            Element::Recorded(taped) => either!(taped, |$a| {
                let $field = here($a).field();
                let answer = $question;
                or_unwind($field.check().map(|()| answer))
            }),
        }
    };
}

impl ValuedField for Mixed {
    type Element = Element;

    fn zero(&self) -> Element {
        Element::Plain(self.0.exact(0))
    }

    fn one(&self) -> Element {
        Element::Plain(self.0.exact(1))
    }

    fn rational(&self, value: &Rational) -> Option<Element> {
        Some(Element::Plain(self.0.exact(value)))
    }

    fn uniformizer(&self) -> Option<Element> {
        either!(&self.0, |field| ValuedField::uniformizer(field)
            .map(Kind::wrapped))
        .map(Element::Plain)
    }

    fn add(&self, a: &Element, b: &Element) -> Element {
        or_unwind(a.plus(b))
    }

    fn neg(&self, a: &Element) -> Element {
        or_unwind(a.negated())
    }

    fn mul(&self, a: &Element, b: &Element) -> Element {
        or_unwind(a.times(b))
    }

    fn inv(&self, a: &Element) -> Option<Element> {
        let inverse = a.inverse();
        ask!(a, |_field, _a| ());
        inverse.ok()
    }

    fn valuation(&self, a: &Element) -> Valuation {
        ask!(a, |field, a| field.valuation(a))
    }

    fn hint(&self, a: &Element) -> Valuation {
        ask!(a, |field, a| field.hint(a))
    }

    fn rely_on_digits(&self, a: &Element, precision: i64) {
        if let Element::Recorded(a) = a {
            either!(a, |a| here(a).field().rely_on_digits(a, precision));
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
            Element::Plain(a) => either!(a, |a| a.is_exact_zero()),
            Element::Recorded(a) => either!(a, |a| a.field().is_exact_zero(a)),
        }
    }

    fn residue_characteristic(&self) -> Integer {
        self.0.prime().clone()
    }

    fn residue_degree(&self) -> u32 {
        either!(&self.0, |field| ValuedField::residue_degree(field))
    }

    fn contains(&self, a: &Element) -> bool {
        a.field() == self.0
    }
}
