//! Printing, in a form that [`Ring::parse`] reads back.

use crate::{Monomial, Polynomial, Ring, ValuedField};

pub(crate) fn power(base: &str, exponent: i64) -> String {
    if exponent == 1 { base.to_owned() } else { format!("{base}^{exponent}") }
}

/// The sum of terms, each given as the texts of its coefficient and its monomial.
pub(crate) fn join_terms(terms: impl IntoIterator<Item = (String, String)>) -> String {
    let mut text = String::new();
    for (coefficient, monomial) in terms {
        let coefficient = if coefficient.contains(' ') { format!("({coefficient})") } else { coefficient };
        let magnitude = coefficient.strip_prefix('-');
        text += match (text.is_empty(), magnitude.is_some()) {
            (true, false) => "",
            (true, true) => "-",
            (false, false) => " + ",
            (false, true) => " - ",
        };
        match (magnitude.unwrap_or(&coefficient), monomial.as_str()) {
            (only, "1") | ("1", only) => text += only,
            (magnitude, monomial) => text.extend([magnitude, "*", monomial]),
        }
    }
    if text.is_empty() { "0".into() } else { text }
}

impl<F: ValuedField> Ring<F> {
    /// The text of a monomial, such as `x^2*y`.
    pub fn format_monomial(&self, monomial: &Monomial) -> String {
        let factors = self.variables().iter().zip(monomial.exponents()).filter(|(_, e)| **e > 0);
        let factors: Vec<String> = factors.map(|(name, &e)| power(name, e.into())).collect();
        if factors.is_empty() { "1".into() } else { factors.join("*") }
    }

    /// The text of a polynomial, from its greatest term down.
    pub fn format(&self, f: &Polynomial<F::Element>) -> String {
        join_terms(self.sorted_terms(f).into_iter().map(|(m, c)| (self.field().format(c), self.format_monomial(m))))
    }
}
