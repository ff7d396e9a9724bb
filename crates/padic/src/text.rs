//! Printing and parsing, in Sage's series and terse forms.

use std::fmt;
use std::str::FromStr;

use rug::{Integer, Rational};

use crate::number::Value;
use crate::{Error, Padic, Qp};

pub(crate) fn power(prime: &dyn fmt::Display, exponent: i64) -> String {
    if exponent == 1 {
        prime.to_string()
    } else {
        format!("{prime}^{exponent}")
    }
}

impl Padic {
    /// The terse form, such as `11 + O(5^3)` or `11/5^2 + O(5)`. The format `{:#}` gives it too.
    pub fn terse(&self) -> impl fmt::Display {
        format!("{self:#}")
    }

    fn text(&self, terse: bool) -> String {
        let Value::Inexact {
            unit,
            valuation,
            precision,
        } = &self.value
        else {
            return self.lift().to_string();
        };
        let prime = self.field.prime();
        let mut terms = Vec::new();
        if !terse {
            let digits = self.digits().unwrap_or_default();
            for (exponent, digit) in (*valuation..).zip(digits).filter(|(_, digit)| *digit != 0) {
                terms.push(match exponent {
                    0 => digit.to_string(),
                    _ if digit == 1 => power(prime, exponent),
                    _ => format!("{digit}*{}", power(prime, exponent)),
                });
            }
        } else if !unit.is_zero() {
            terms.push(if *valuation < 0 {
                format!("{unit}/{}", power(prime, -valuation))
            } else {
                self.lift().to_string()
            });
        }
        terms.push(format!("O({})", power(prime, *precision)));
        terms.join(" + ")
    }
}

/// The series form `1 + 2*5 + O(5^3)`; with `{:#}`, the terse form. An exact number is a fraction.
impl fmt::Display for Padic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.text(f.alternate()))
    }
}

impl fmt::Debug for Padic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.text(true))
    }
}

/// Reads either form. The prime is that of the `O(..)` term, which must be present.
impl FromStr for Padic {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let mut reader = Reader::new(text);
        match reader.sum()? {
            (value, Some((prime, precision))) => Qp::new(prime)?.element(value, precision),
            (_, None) => Err(reader.error("expected a term O(p^N), which names the prime")),
        }
    }
}

impl Qp {
    /// Reads a number of this field in either form. Without an `O(..)` term it is exact.
    pub fn parse(&self, text: &str) -> Result<Padic, Error> {
        match Reader::new(text).sum()? {
            (value, None) => Ok(self.exact(value)),
            (value, Some((prime, precision))) if prime == *self.prime() => {
                self.element(value, precision)
            }
            (_, Some((prime, _))) => Err(Error::MixedPrimes(self.prime().clone(), prime)),
        }
    }
}

/// The base and the exponent of a power.
type Power = (Integer, i64);

pub(crate) struct Reader<'a> {
    text: &'a str,
    rest: &'a str,
}

impl<'a> Reader<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, rest: text }
    }

    pub fn rest(&self) -> &'a str {
        self.rest
    }

    fn sum(&mut self) -> Result<(Rational, Option<Power>), Error> {
        let mut value = Rational::new();
        let mut negative = self.eat("-");
        let big_oh = loop {
            if self.eat("O") {
                self.expect("(")?;
                let power = self.power()?;
                self.expect(")")?;
                break Some(power);
            }
            let term = self.product()?;
            value += if negative { -term } else { term };
            negative = self.eat("-");
            if !negative && !self.eat("+") {
                break None;
            }
        };
        self.expect_end("the number")?;
        Ok((value, big_oh))
    }

    fn product(&mut self) -> Result<Rational, Error> {
        let mut value = self.factor(false)?;
        loop {
            let divide = self.eat("/");
            if !divide && !self.eat("*") {
                return Ok(value);
            }
            value *= self.factor(divide)?;
        }
    }

    fn factor(&mut self, invert: bool) -> Result<Rational, Error> {
        let (base, exponent) = self.power()?;
        if exponent
            .unsigned_abs()
            .saturating_mul(base.significant_bits().max(1).into())
            > crate::field::MAX_BITS
        {
            return Err(Error::OutOfRange);
        }
        let exponent = if invert { -exponent } else { exponent };
        if base == 0 && exponent < 0 {
            return Err(Error::DivisionByZero);
        }
        Ok(rug::ops::Pow::pow(Rational::from(base), exponent as i32))
    }

    fn power(&mut self) -> Result<Power, Error> {
        Ok((self.integer()?, self.exponent()?))
    }

    /// It is 1 if none is written.
    pub fn exponent(&mut self) -> Result<i64, Error> {
        if !self.eat("^") && !self.eat("**") {
            return Ok(1);
        }
        let bracketed = self.eat("(");
        let sign = if self.eat("-") { -1 } else { 1 };
        let exponent = self.integer()?.to_i64().ok_or(Error::OutOfRange)?;
        if bracketed {
            self.expect(")")?;
        }
        Ok(sign * exponent)
    }

    pub fn name(&mut self) -> Option<&'a str> {
        let rest = self.rest.trim_start();
        let is_in_name = |c: char| c.is_alphabetic() || c.is_ascii_digit() || c == '_';
        let (name, rest) = rest.split_at(rest.find(|c| !is_in_name(c)).unwrap_or(rest.len()));
        name.starts_with(char::is_alphabetic).then(|| {
            self.rest = rest;
            name
        })
    }

    pub fn expect_end(&self, what: &str) -> Result<(), Error> {
        match self.rest.trim().is_empty() {
            true => Ok(()),
            false => Err(self.error(&format!("expected the end of {what}"))),
        }
    }

    pub fn integer(&mut self) -> Result<Integer, Error> {
        self.rest = self.rest.trim_start();
        let (digits, rest) = self
            .rest
            .split_at(self.rest.bytes().take_while(u8::is_ascii_digit).count());
        let value = digits
            .parse()
            .map_err(|_| self.error("expected a whole number"))?;
        self.rest = rest;
        Ok(value)
    }

    pub fn eat(&mut self, token: &str) -> bool {
        self.rest = self.rest.trim_start();
        self.rest
            .strip_prefix(token)
            .map(|rest| self.rest = rest)
            .is_some()
    }

    pub fn expect(&mut self, token: &str) -> Result<(), Error> {
        if self.eat(token) {
            Ok(())
        } else {
            Err(self.error(&format!("expected `{token}`")))
        }
    }

    pub fn error(&self, message: &str) -> Error {
        let column = self.text[..self.text.len() - self.rest.len()]
            .chars()
            .count()
            + 1;
        Error::Parse {
            column,
            message: message.to_owned(),
        }
    }
}
