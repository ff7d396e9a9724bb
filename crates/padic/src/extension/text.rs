//! Printing. [`Extension::new`] and [`Extension::parse`] read all of it back.

use std::fmt;

use rug::{Integer, Rational};

use super::field::Extension;
use super::number::ExtensionElement;
use crate::Padic;
use crate::text::power;

/// The sum of terms, each a coefficient and the text of its monomial, which is empty for 1.
fn sum(terms: impl Iterator<Item = (Rational, String)>) -> String {
    let mut text = String::new();
    for (c, monomial) in terms.filter(|(c, _)| *c != 0) {
        text += match (text.is_empty(), c < 0) {
            (true, false) => "",
            (true, true) => "-",
            (false, false) => " + ",
            (false, true) => " - ",
        };
        text += &match c.abs() {
            size if monomial.is_empty() => size.to_string(),
            size if size == 1 => monomial,
            size => format!("{size}*{monomial}"),
        };
    }
    if text.is_empty() { "0".into() } else { text }
}

impl Extension {
    /// `u^i π^j`.
    fn monomial_text(&self, i: usize, j: usize) -> String {
        let factors = [(&self.0.unramified, i), (&self.0.eisenstein, j)].into_iter();
        let factor = |(name, k): (&Option<String>, usize)| {
            Some(power(name.as_ref().filter(|_| k > 0)?, k as i64))
        };
        Vec::from_iter(factors.filter_map(factor)).join("*")
    }

    /// The text of the element of the basis at a position; empty for 1.
    #[doc(hidden)]
    pub fn monomial_name(&self, position: usize) -> String {
        self.monomial_text(position % self.ring().f(), position / self.ring().f())
    }

    /// The terms with these coordinates, from the last down.
    fn terms(&self, coordinates: Vec<Rational>) -> impl Iterator<Item = (Rational, String)> {
        (coordinates.into_iter().enumerate().rev()).map(move |(k, c)| (c, self.monomial_name(k)))
    }

    /// Its polynomials between commas, as [`Self::new`] takes them. Q_p itself has none.
    pub fn polynomials(&self) -> String {
        let ring = self.ring();
        let polynomial = |lead: String, top: &[Integer]| {
            let lower = top.iter().map(|c| -Rational::from(c)).collect();
            sum([(1.into(), lead)].into_iter().chain(self.terms(lower)))
        };
        let first = (ring.f() > 1)
            .then(|| polynomial(self.monomial_text(ring.f(), 0), &ring.top_of_unramified));
        let second = (ring.e() > 1)
            .then(|| polynomial(self.monomial_text(0, ring.e()), &ring.top_of_eisenstein));
        Vec::from_iter(first.into_iter().chain(second)).join(", ")
    }

    /// The name of π, or else the digits of p.
    #[doc(hidden)]
    pub fn uniformizer_name(&self) -> String {
        (self.0.eisenstein.clone()).unwrap_or_else(|| self.prime().to_string())
    }
}

/// Such as `Q_2[a]/(a^2 + a + 1)`.
impl fmt::Display for Extension {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Q_{}", self.prime())?;
        match self.degree() {
            1 => Ok(()),
            _ => write!(f, "[{}]/({})", self.names().join(", "), self.polynomials()),
        }
    }
}

impl fmt::Debug for Extension {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl ExtensionElement {
    /// The terse form, which is a polynomial in the generators, such as `3*a + 1/2 + O(2^5)`. The format `{:#}` gives it too.
    pub fn terse(&self) -> impl fmt::Display {
        format!("{self:#}")
    }

    /// The terms of the series that are not zero.
    fn series(&self) -> Vec<String> {
        let field = &self.field;
        let mut terms = Vec::new();
        for (exponent, digit) in
            (self.valuation().unwrap_or(0)..).zip(self.digits().unwrap_or_default())
        {
            let digit = sum(field.terms(digit.into_iter().map(Rational::from).collect()));
            let digit = if digit.contains(' ') {
                format!("({digit})")
            } else {
                digit
            };
            let place = power(&field.uniformizer_name(), exponent);
            match digit.as_str() {
                "0" => {}
                _ if exponent == 0 => terms.push(digit),
                "1" => terms.push(place),
                _ => terms.push(format!("{digit}*{place}")),
            }
        }
        terms
    }

    fn text(&self, terse: bool) -> String {
        let polynomial = || {
            sum(self
                .field
                .terms(self.coordinates().iter().map(Padic::lift).collect()))
        };
        let Some(precision) = self.absolute_precision() else {
            return polynomial();
        };
        let mut terms = match terse {
            true => Vec::from_iter((!self.is_inexact_zero()).then(polynomial)),
            false => self.series(),
        };
        terms.push(format!(
            "O({})",
            power(&self.field.uniformizer_name(), precision)
        ));
        terms.join(" + ")
    }
}

/// Sage's series form `(a + 1) + a*2^2 + O(2^3)`; with `{:#}`, the terse form. An exact number is a polynomial in the generators.
impl fmt::Display for ExtensionElement {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.text(f.alternate()))
    }
}

impl fmt::Debug for ExtensionElement {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.text(true))
    }
}
