//! The field of given polynomials, which are checked.

use rug::Integer;

use super::reader::Expressions;
use crate::extension::{Extension, MAX_DEGREE};
use crate::extension::{ExtensionElement, Value};
use crate::text::Reader;
use crate::{Error, Qp};

impl Extension {
    /// The field of a polynomial such as `a^2 + a + 1`, whose variable names the generator.
    ///
    /// It must be monic with integer coefficients, and either irreducible modulo p or Eisenstein. After a comma, one of the first
    /// kind may be followed by one of the second, in whose coefficients its generator may stand: `a^2 + a + 1, b^3 - 2*a`.
    pub fn new(base: &Qp, polynomials: &str) -> Result<Self, Error> {
        let mut reader = Reader::new(polynomials);
        let mut field = Self::trivial(base);
        loop {
            let start = reader.rest();
            if start.trim().is_empty() {
                return Err(Error::Invalid(
                    "expected a polynomial of degree 2 or more, such as a^2 - 2".into(),
                ));
            }
            let mut expressions = Expressions {
                reader: &mut reader,
                field: &field,
                allows_unknown: true,
                unknown: None,
            };
            let coefficients = expressions.sum(0)?;
            let name = expressions.unknown.unwrap_or_default();
            let text = start[..start.len() - reader.rest().len()].trim();
            let is_last = !reader.eat(",");
            if is_last {
                reader.expect_end("the polynomial; write products with * and powers with ^")?;
            }
            let extended = field.extended(name, &coefficients);
            field = extended.map_err(|reason| Error::Invalid(format!("{text} {reason}")))?;
            if is_last {
                return Ok(field);
            }
        }
    }

    /// The error completes a sentence about the polynomial.
    fn extended(&self, name: &str, coefficients: &[ExtensionElement]) -> Result<Self, String> {
        let (lead, lower) = (coefficients
            .split_last()
            .filter(|(_, lower)| lower.len() > 1))
        .ok_or(
            "defines no extension: it needs a degree of 2 or more, in a new name for the generator",
        )?;
        if lower.len() * self.degree() > MAX_DEGREE {
            return Err(format!(
                "passes the limit of {MAX_DEGREE} on the degree over Q_p"
            ));
        }
        if *lead != self.one() {
            return Err("is not monic".into());
        }
        if self.e() > 1 {
            return Err("comes after an Eisenstein polynomial, which must be the last".into());
        }
        let mut top = Vec::new();
        for c in lower {
            match (-c).value {
                Value::Zero => top.extend(vec![Integer::new(); self.degree()]),
                Value::Exact {
                    coordinates,
                    denominator,
                } if denominator == 1 => top.extend(coordinates),
                _ => {
                    return Err(format!(
                        "has the coefficient {c:#}, but needs exact ones with no denominator"
                    ));
                }
            }
        }

        let prime = self.prime();
        let not_eisenstein = match lower.iter().position(|c| c.valuation() == Some(0)) {
            Some(0) => format!("{prime} does not divide its constant term"),
            Some(k) => format!("{prime} does not divide its coefficient of degree {k}"),
            None if lower[0].valuation() != Some(1) => {
                format!("{prime}^2 divides its constant term")
            }
            None => return Ok(self.with_uniformizer(name, top)),
        };
        if self.degree() > 1 {
            return Err(format!(
                "is not Eisenstein, as the second polynomial must be: {not_eisenstein}"
            ));
        }
        let field = Self::unramified(self.base(), Some(name), top);
        match field.has_irreducible_residue() {
            true => Ok(field),
            false => Err(format!(
                "is neither unramified nor Eisenstein at p = {prime}: it is reducible modulo {prime}, and {not_eisenstein}. \
                 A shift such as {name} + 1 for {name} may make it Eisenstein"
            )),
        }
    }
}
