//! One type for Q_p and its extensions, and one for their numbers, which have the same methods.

use lab::f5::padic::{Error, Extension, ExtensionElement, Padic, Qp, Recorded};
use lab::f5::rug::{Integer, Rational};

#[derive(Clone, Debug, PartialEq)]
pub enum Either<A, B> {
    Qp(A),
    Extension(B),
}

pub type Base = Either<Qp, Extension>;
pub type Plain = Either<Padic, ExtensionElement>;
pub type Taped = Either<Recorded<Qp>, Recorded<Extension>>;

/// Evaluates an expression on whichever kind a value has. In it, `wrap` makes a result of that kind.
macro_rules! either {
    ($value:expr, |$a:ident| $body:expr) => {
        match $value {
            $crate::padic::kinds::Either::Qp($a) => $body,
            $crate::padic::kinds::Either::Extension($a) => $body,
        }
    };
    ($value:expr, $wrap:ident, |$a:ident| $body:expr) => {
        match $value {
            $crate::padic::kinds::Either::Qp($a) => {
                let $wrap = $crate::padic::kinds::Either::Qp;
                $body
            }
            $crate::padic::kinds::Either::Extension($a) => {
                let $wrap = $crate::padic::kinds::Either::Extension;
                $body
            }
        }
    };
}
pub(super) use either;

/// A number of one kind, as what it is wrapped in.
pub trait Kind<T>: Sized {
    fn wrapped(self) -> T;
    fn of(number: T) -> Result<Self, Error>;
}

pub fn foreign() -> Error {
    Error::Invalid("a number belongs to another field".into())
}

macro_rules! kind {
    ($variant:ident: $number:ty => $either:ty) => {
        impl Kind<$either> for $number {
            fn wrapped(self) -> $either {
                Either::$variant(self)
            }

            fn of(number: $either) -> Result<Self, Error> {
                match number {
                    Either::$variant(number) => Ok(number),
                    _ => Err(foreign()),
                }
            }
        }
    };
}
kind!(Qp: Padic => Plain);
kind!(Extension: ExtensionElement => Plain);
kind!(Qp: Recorded<Qp> => Taped);
kind!(Extension: Recorded<Extension> => Taped);

impl Base {
    pub fn prime(&self) -> &Integer {
        either!(self, |field| field.prime())
    }

    /// Empty for Q_p.
    pub fn polynomials(&self) -> String {
        match self {
            Self::Qp(_) => String::new(),
            Self::Extension(field) => field.polynomials(),
        }
    }

    pub fn ramification_index(&self) -> u32 {
        match self {
            Self::Qp(_) => 1,
            Self::Extension(field) => field.ramification_index(),
        }
    }

    pub fn exact(&self, value: impl Into<Rational>) -> Plain {
        either!(self, |field| field.exact(value).wrapped())
    }

    pub fn big_oh(&self, precision: i64) -> Result<Plain, Error> {
        either!(self, |field| field.big_oh(precision).map(Kind::wrapped))
    }

    pub fn parse(&self, text: &str) -> Result<Plain, Error> {
        either!(self, |field| field.parse(text).map(Kind::wrapped))
    }

    /// A number of this field, of Q_p, or of its unramified part.
    pub fn embed(&self, number: &Plain) -> Result<Plain, Error> {
        let own = number.field();
        let is_part =
            |part: &str| part.is_empty() || self.polynomials().starts_with(&format!("{part},"));
        match (self, number) {
            _ if own == *self => Ok(number.clone()),
            _ if own.prime() != self.prime() => Err(Error::MixedPrimes(
                self.prime().clone(),
                own.prime().clone(),
            )),
            (Self::Extension(field), Either::Qp(a)) => field.embed(a).map(Either::Extension),
            (_, Either::Extension(a)) if is_part(&own.polynomials()) => {
                self.parse(&format!("{a:#}"))
            }
            _ => Err(Error::Invalid(format!(
                "a number of {} is not in {}",
                own.name(),
                self.name()
            ))),
        }
    }

    fn name(&self) -> String {
        match self {
            Self::Qp(field) => format!("Q_{}", field.prime()),
            Self::Extension(field) => field.to_string(),
        }
    }
}

impl Plain {
    pub fn field(&self) -> Base {
        either!(self, wrap, |a| wrap(a.field().clone()))
    }

    pub fn valuation(&self) -> Option<i64> {
        either!(self, |a| a.valuation())
    }

    pub fn absolute_precision(&self) -> Option<i64> {
        either!(self, |a| a.absolute_precision())
    }

    pub fn relative_precision(&self) -> Option<i64> {
        either!(self, |a| a.relative_precision())
    }

    pub fn is_inexact_zero(&self) -> bool {
        self.relative_precision() == Some(0)
    }

    pub fn truncate(&self, precision: i64) -> Result<Self, Error> {
        either!(self, |a| a.truncate(precision).map(Kind::wrapped))
    }

    /// Its value, if it is an exact rational.
    pub fn rational(&self) -> Option<Rational> {
        let coordinates = self.coordinates();
        let (first, others) = coordinates.split_first()?;
        (first.is_exact() && others.iter().all(Padic::is_exact_zero)).then(|| first.lift())
    }

    pub fn coordinates(&self) -> Vec<Padic> {
        match self {
            Self::Qp(a) => vec![a.clone()],
            Self::Extension(a) => a.coordinates(),
        }
    }

    /// The series, or else the terse form.
    pub fn text(&self, is_terse: bool) -> String {
        either!(self, |a| if is_terse {
            format!("{a:#}")
        } else {
            a.to_string()
        })
    }
}
