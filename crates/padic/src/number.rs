//! The element type: its constructors, valuation, precision, digits, lifting and truncating.

use rug::{Integer, Rational};

use crate::{Error, Qp};

/// A p-adic number: an exact rational, or a ball `a + O(p^N)`.
///
/// `==` compares value and precision. Sage's `==` is [`Padic::agrees_with`].
///
/// ```
/// let x = padic::Qp::new(3)?.element(18, 5)?;
/// assert_eq!(x.valuation(), Some(2));
/// assert_eq!(x.absolute_precision(), Some(5));
/// assert_eq!(x.relative_precision(), Some(3));
/// # Ok::<(), padic::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Padic {
    pub(crate) field: Qp,
    pub(crate) value: Value,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Value {
    Exact(Rational),
    /// `unit * p^valuation + O(p^precision)`, with `0 < unit < p^(precision - valuation)` prime
    /// to p. An inexact zero has `unit = 0` and `valuation = precision`.
    Inexact {
        unit: Integer,
        valuation: i64,
        precision: i64,
    },
}

impl Qp {
    /// The exact zero.
    pub fn zero(&self) -> Padic {
        self.exact(Rational::new())
    }

    /// The exact one.
    pub fn one(&self) -> Padic {
        self.exact(1)
    }

    /// An integer or a rational, with infinite precision.
    pub fn exact(&self, value: impl Into<Rational>) -> Padic {
        self.wrap(Value::Exact(value.into()))
    }

    /// `value + O(p^precision)`.
    pub fn element(&self, value: impl Into<Rational>, precision: i64) -> Result<Padic, Error> {
        self.check_exponent(precision)?;
        Ok(self.approximate(&value.into(), precision))
    }

    /// The inexact zero `O(p^precision)`.
    pub fn big_oh(&self, precision: i64) -> Result<Padic, Error> {
        self.element(0, precision)
    }

    pub(crate) fn wrap(&self, value: Value) -> Padic {
        Padic {
            field: self.clone(),
            value,
        }
    }

    pub(crate) fn approximate(&self, value: &Rational, precision: i64) -> Padic {
        if *value == 0 {
            return self.unknown(precision);
        }
        let (mut unit, mut denominator) = value.clone().into_numer_denom();
        let valuation = self.remove_prime(&mut unit) - self.remove_prime(&mut denominator);
        if valuation < precision && denominator != 1 {
            unit *= self.invert_unit(denominator, precision - valuation);
        }
        self.unit_times_power(unit, valuation, precision)
    }

    pub(crate) fn unknown(&self, precision: i64) -> Padic {
        self.wrap(Value::Inexact {
            unit: Integer::new(),
            valuation: precision,
            precision,
        })
    }

    /// `unit * p^valuation + O(p^precision)`, where p does not divide `unit`.
    pub(crate) fn unit_times_power(
        &self,
        mut unit: Integer,
        valuation: i64,
        precision: i64,
    ) -> Padic {
        if valuation >= precision {
            return self.unknown(precision);
        }
        self.reduce(&mut unit, precision - valuation);
        self.wrap(Value::Inexact {
            unit,
            valuation,
            precision,
        })
    }

    /// `digits * p^shift + O(p^precision)`, for any integer `digits`.
    pub(crate) fn normalize(&self, mut digits: Integer, shift: i64, precision: i64) -> Padic {
        if digits == 0 {
            return self.unknown(precision);
        }
        let valuation = shift + self.remove_prime(&mut digits);
        self.unit_times_power(digits, valuation, precision)
    }
}

impl Padic {
    /// The field that this number belongs to.
    pub fn field(&self) -> &Qp {
        &self.field
    }

    /// Whether the precision is infinite.
    pub fn is_exact(&self) -> bool {
        matches!(self.value, Value::Exact(_))
    }

    /// Whether this is zero for certain.
    pub fn is_exact_zero(&self) -> bool {
        matches!(&self.value, Value::Exact(value) if value.is_zero())
    }

    /// Whether this is `O(p^k)`: no known digit tells it from zero.
    pub fn is_inexact_zero(&self) -> bool {
        matches!(&self.value, Value::Inexact { unit, .. } if unit.is_zero())
    }

    /// The valuation: `None` for the exact zero, and the lower bound `k` for `O(p^k)`.
    pub fn valuation(&self) -> Option<i64> {
        match &self.value {
            Value::Exact(value) => self.field.valuation_of(value),
            Value::Inexact { valuation, .. } => Some(*valuation),
        }
    }

    /// The `N` of `O(p^N)`, or `None` for an exact number.
    pub fn absolute_precision(&self) -> Option<i64> {
        match self.value {
            Value::Exact(_) => None,
            Value::Inexact { precision, .. } => Some(precision),
        }
    }

    /// The number of significant digits, or `None` for an exact number.
    pub fn relative_precision(&self) -> Option<i64> {
        Some(self.absolute_precision()? - self.valuation()?)
    }

    /// The significant digits, from that of `p^valuation` up, or `None` for an exact number.
    pub fn digits(&self) -> Option<Vec<Integer>> {
        let Value::Inexact {
            unit,
            valuation,
            precision,
        } = &self.value
        else {
            return None;
        };
        let mut digits = Vec::new();
        self.push_digits(unit.clone(), precision - valuation, &mut digits);
        Some(digits)
    }

    /// Splits in halves, so that a long expansion takes quasi-linear time.
    fn push_digits(&self, value: Integer, count: i64, digits: &mut Vec<Integer>) {
        if count == 1 {
            digits.push(value);
        } else if count > 1 {
            let (high, low) = value.div_rem(self.field.power(count / 2).into_owned());
            self.push_digits(low, count / 2, digits);
            self.push_digits(high, count - count / 2, digits);
        }
    }

    /// The number divided by `p^valuation`, or `None` for a zero of either kind.
    pub fn unit_part(&self) -> Option<Padic> {
        let valuation = self.valuation().filter(|_| !self.is_inexact_zero())?;
        Some(match &self.value {
            Value::Exact(value) => self
                .field
                .exact(value * self.field.scale(1.into(), -valuation)),
            Value::Inexact {
                unit, precision, ..
            } => self
                .field
                .unit_times_power(unit.clone(), 0, precision - valuation),
        })
    }

    /// The rational whose expansion is the known digits; for an exact number, its value.
    pub fn lift(&self) -> Rational {
        match &self.value {
            Value::Exact(value) => value.clone(),
            Value::Inexact { unit, .. } if unit.is_zero() => Rational::new(),
            Value::Inexact {
                unit, valuation, ..
            } => self.field.scale(unit.clone(), *valuation),
        }
    }

    /// Pads with zero digits up to `O(p^precision)`. A more precise number is unchanged.
    pub fn lift_to_precision(&self, precision: i64) -> Result<Padic, Error> {
        match self.absolute_precision() {
            Some(known) if known < precision => self.at_precision(precision),
            _ => Ok(self.clone()),
        }
    }

    /// Adds `O(p^precision)`. A less precise number is unchanged.
    pub fn truncate(&self, precision: i64) -> Result<Padic, Error> {
        match self.absolute_precision() {
            Some(known) if known <= precision => Ok(self.clone()),
            _ => self.at_precision(precision),
        }
    }

    /// Cut off, or padded with zero digits.
    pub(crate) fn at_precision(&self, precision: i64) -> Result<Padic, Error> {
        self.field.check_exponent(precision)?;
        Ok(match &self.value {
            Value::Exact(value) => self.field.approximate(value, precision),
            Value::Inexact { unit, .. } if unit.is_zero() => self.field.unknown(precision),
            Value::Inexact {
                unit, valuation, ..
            } => (self.field).unit_times_power(unit.clone(), *valuation, precision),
        })
    }
}
