//! The field operations and their precision rules.

use std::borrow::Cow;

use rug::ops::Pow;
use rug::{Integer, Rational};

use crate::field::MAX_BITS;
use crate::number::Value;
use crate::{Error, Padic};

/// Products keep their valuation below this, so that sums of exponents cannot overflow.
pub(crate) const MAX_VALUATION: i64 = 1 << 60;

/// The unit, valuation and precision of an inexact number.
type Ball<'a> = (&'a Integer, i64, i64);

impl Padic {
    /// The sum, known to the lesser absolute precision.
    pub fn try_add(&self, other: &Padic) -> Result<Padic, Error> {
        self.sum(other, false)
    }

    /// The difference, known to the lesser absolute precision.
    pub fn try_sub(&self, other: &Padic) -> Result<Padic, Error> {
        self.sum(other, true)
    }

    /// The product, known to the lesser relative precision.
    pub fn try_mul(&self, other: &Padic) -> Result<Padic, Error> {
        self.check_prime(other)?;
        if let (Value::Exact(a), Value::Exact(b)) = (&self.value, &other.value) {
            return Ok(self.field.exact(Rational::from(a * b)));
        }
        let (Some(u), Some(v)) = (self.valuation(), other.valuation()) else {
            return Ok(self.field.zero());
        };
        if (u + v).abs() > MAX_VALUATION {
            return Err(Error::OutOfRange);
        }
        let digits = least(self.relative_precision(), other.relative_precision());
        let (a, b) = (self.inexact(u + digits), other.inexact(v + digits));
        Ok(self.field.wrap(Value::Inexact {
            unit: self.field.mul_mod(a.ball().0, b.ball().0, digits),
            valuation: u + v,
            precision: u + v + digits,
        }))
    }

    /// The quotient, known to the lesser relative precision.
    pub fn try_div(&self, other: &Padic) -> Result<Padic, Error> {
        self.check_prime(other)?;
        self.try_mul(&other.try_inv()?)
    }

    /// The inverse, known to the same relative precision.
    pub fn try_inv(&self) -> Result<Padic, Error> {
        match &self.value {
            Value::Exact(value) if value.is_zero() => Err(Error::DivisionByZero),
            Value::Exact(value) => Ok(self.field.exact(value.clone().recip())),
            Value::Inexact {
                unit, precision, ..
            } if unit.is_zero() => Err(Error::DivisionByInexactZero {
                prime: self.field.prime().clone(),
                precision: *precision,
            }),
            Value::Inexact {
                unit,
                valuation,
                precision,
            } => {
                let digits = precision - valuation;
                let inverse = self.field.invert_unit(unit.clone(), digits);
                Ok(self
                    .field
                    .unit_times_power(inverse, -valuation, digits - valuation))
            }
        }
    }

    /// The power, which gains a digit for each factor p of the exponent. `x^0` is the exact one.
    pub fn try_pow(&self, exponent: i64) -> Result<Padic, Error> {
        if exponent == 0 {
            return Ok(self.field.one());
        }
        let base = if exponent < 0 {
            Cow::Owned(self.try_inv()?)
        } else {
            Cow::Borrowed(self)
        };
        let n = exponent.unsigned_abs();
        match &base.value {
            Value::Exact(value) => {
                let bits = value
                    .numer()
                    .significant_bits()
                    .max(value.denom().significant_bits());
                // The powers of 0 and ±1 depend only on the parity of the exponent.
                let n = if bits == 1 { 2 - n % 2 } else { n };
                if n.saturating_mul(bits.into()) > MAX_BITS {
                    return Err(Error::OutOfRange);
                }
                Ok(self.field.exact(value.clone().pow(n as u32)))
            }
            Value::Inexact {
                unit,
                valuation,
                precision,
            } => {
                let shift = i64::try_from(i128::from(*valuation) * i128::from(n))
                    .map_err(|_| Error::OutOfRange)?;
                self.field.check_exponent(shift)?;
                if unit.is_zero() {
                    return Ok(self.field.unknown(shift));
                }
                // Every odd square is 1 modulo 8, so one binary digit is as good as two.
                let odd_square = self.field.is_two() && n.is_multiple_of(2);
                let known = (precision - valuation).max(if odd_square { 2 } else { 1 });
                let digits = known + self.field.remove_prime(&mut n.into());
                let unit = unit.clone().pow_mod(&n.into(), &self.field.power(digits));
                Ok(self.field.unit_times_power(
                    unit.expect("a positive exponent"),
                    shift,
                    shift + digits,
                ))
            }
        }
    }

    pub(crate) fn negated(&self) -> Padic {
        match &self.value {
            Value::Exact(value) => self.field.exact(-value.clone()),
            Value::Inexact {
                unit,
                valuation,
                precision,
            } => self
                .field
                .unit_times_power(-unit.clone(), *valuation, *precision),
        }
    }

    fn sum(&self, other: &Padic, subtract: bool) -> Result<Padic, Error> {
        self.check_prime(other)?;
        if let (Value::Exact(a), Value::Exact(b)) = (&self.value, &other.value) {
            return Ok(self.field.exact(if subtract {
                Rational::from(a - b)
            } else {
                Rational::from(a + b)
            }));
        }
        let precision = least(self.absolute_precision(), other.absolute_precision());
        let (a, b) = (self.inexact(precision), other.inexact(precision));
        let (a, u, _) = a.ball();
        let (b, v, _) = b.ball();
        let shift = u.min(v);
        let scaled = |unit, valuation| match valuation {
            _ if valuation >= precision => Cow::Owned(Integer::new()),
            _ if valuation == shift => Cow::Borrowed(unit),
            _ => Cow::Owned(self.field.times_power(unit, valuation - shift)),
        };
        let (a, b) = (scaled(a, u), scaled(b, v));
        let digits = match subtract {
            true => Integer::from(&*a - &*b),
            false => Integer::from(&*a + &*b),
        };
        Ok(self.field.normalize(digits, shift, precision))
    }

    /// An inexact number as it is, and an exact one to `O(p^precision)`.
    fn inexact(&self, precision: i64) -> Cow<'_, Padic> {
        match &self.value {
            Value::Exact(value) => Cow::Owned(self.field.approximate(value, precision)),
            Value::Inexact { .. } => Cow::Borrowed(self),
        }
    }

    pub(crate) fn ball(&self) -> Ball<'_> {
        match &self.value {
            Value::Inexact {
                unit,
                valuation,
                precision,
            } => (unit, *valuation, *precision),
            Value::Exact(_) => unreachable!("called on the result of `inexact`"),
        }
    }

    fn check_prime(&self, other: &Padic) -> Result<(), Error> {
        if self.field == other.field {
            return Ok(());
        }
        Err(Error::MixedPrimes(
            self.field.prime().clone(),
            other.field.prime().clone(),
        ))
    }
}

/// The lesser of two precisions, of which at most one is infinite.
pub(crate) fn least(a: Option<i64>, b: Option<i64>) -> i64 {
    a.unwrap_or(i64::MAX).min(b.unwrap_or(i64::MAX))
}

impl Padic {
    /// Whether both have the same prime and agree in every digit that both know.
    pub fn agrees_with(&self, other: &Padic) -> bool {
        self.try_sub(other)
            .is_ok_and(|d| d.is_exact_zero() || d.is_inexact_zero())
    }
}
