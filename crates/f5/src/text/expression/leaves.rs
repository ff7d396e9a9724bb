//! The leaves of an expression: numbers, conversions, `O(..)` and names.

use padic::shorthands::FieldExt;
use rug::ops::Pow;
use rug::{Integer, Rational};

use super::expansion::{Sum, Term, Terms};
use super::integers::Whole;
use super::{Evaluator, Value};
use crate::text::declared::MAX_PRECISION;
use crate::text::names::{find_variable, short_factors};
use crate::text::program::Meaning;
use crate::text::syntax::Division;
use crate::text::token::{Kind, Token};
use crate::{Monomial, Result, ValuedField};

impl<'a, F: ValuedField> Evaluator<'a, F> {
    pub(super) fn number(&self, token: Token) -> Result<Value<F::Element>> {
        let spelling = self.source.spelling(token);
        let value = spelling
            .parse::<Integer>()
            .map(Rational::from)
            .ok()
            .or_else(|| decimal(spelling));
        let image = value
            .as_ref()
            .and_then(|value| self.ring.field().rational(value));
        let image = image.ok_or_else(|| self.fail(token, "not a number of this field"))?;
        let whole = value
            .filter(|value| value.is_integer())
            .map(|value| value.into_numer_denom().0);
        Ok(Value {
            terms: self.expander.constant(image, false),
            whole: Whole::new(whole, true),
        })
    }

    /// `QQ(a)` is `a`. Sage's `K(a, n)` over Q_p is `a + O(p^n)`, and OSCAR's `QQ(a, b)` is `a/b`.
    pub(super) fn coercion(&mut self, token: Token) -> Result<Value<F::Element>> {
        self.expect("(")?;
        let mut value = self.sum()?;
        let name = self.source.spelling(token);
        let is_julia = self.source.syntax.division == Division::SlashFloats;
        // Julia's `Integer(1)` is still a machine integer.
        value.whole.is_typed &= is_julia && name == "Integer";
        if name == "number" && as_constant(&value.terms).is_none() {
            return Err(self.fail(token, "only a constant can be converted to a number"));
        }
        if let Some(comma) = self.eat(",") {
            let second = self.sum()?;
            if name == "QQ" && is_julia {
                value = self
                    .times(&value.terms, &self.inverse(&second.terms, comma)?, comma)?
                    .into();
            } else {
                let prime = Rational::from(self.ring.field().residue_characteristic());
                let digits = second
                    .whole
                    .value
                    .and_then(|n| n.to_i32())
                    .filter(|n| i64::from(*n).abs() <= MAX_PRECISION);
                let is_padic = token.kind == Kind::Bound && prime != 0;
                let power = digits.filter(|_| is_padic).and_then(|n| {
                    match self.program.meanings[&token.offset()] {
                        Meaning::PadicField { is_extension: true } => {
                            self.ring.field().uniformizer_power(n.into())
                        }
                        _ => self.ring.field().rational(&prime.pow(n)),
                    }
                });
                let power = power
                    .ok_or_else(|| self.fail(comma, "this second argument is not understood"))?;
                self.convert(&mut value.terms);
                let mut sum = Sum::default();
                for part in [
                    value.terms,
                    self.big_oh(&self.expander.constant(power, false), token)?,
                ] {
                    self.expander
                        .add(&mut sum, part)
                        .map_err(|limit| self.fail(token, limit))?;
                }
                value = sum.into_terms().into();
            }
        }
        self.expect(")")?;
        Ok(value)
    }

    pub(super) fn big_oh(
        &self,
        power: &Terms<F::Element>,
        token: Token,
    ) -> Result<Terms<F::Element>> {
        let field = self.ring.field();
        let zero = |term: &Term<F::Element>| match self.rounding {
            Some(rounding) if term.has_precision => rounding.big_oh(&term.coefficient),
            _ => field.big_oh(&term.coefficient),
        };
        let Some(zero) = as_constant(power).and_then(zero) else {
            let message = if field.big_oh(&field.one()).is_some() {
                "O(..) must hold a power of this field's p, t or uniformizer; choose them with --p, --field and --extension"
            } else {
                "O(..) needs a field with finite precision: --field Qp with its --p, or --field Fpt or Qt"
            };
            return Err(self.fail(token, message));
        };
        if field
            .absolute_precision(&zero)
            .is_some_and(|n| n.abs() > MAX_PRECISION)
        {
            return Err(self.fail(
                token,
                format!("this precision passes the limit of {MAX_PRECISION} digits"),
            ));
        }
        Ok(self.expander.constant(zero, true))
    }

    pub(super) fn inverse(
        &self,
        terms: &Terms<F::Element>,
        operator: Token,
    ) -> Result<Terms<F::Element>> {
        let term = match (&terms[..], self.laurent.is_some()) {
            ([term], true) => Ok(term),
            (_, true) => Err("one term"),
            _ => as_constant(terms).ok_or("a constant"),
        };
        let term = term.map_err(|divisor| {
            let message = format!("only {divisor} can divide or have a negative exponent; for a parameter, use --field Qt or Fpt");
            self.fail(operator, message)
        })?;
        let inverse = self.ring.field().inv(&term.coefficient);
        let inverse = inverse.ok_or_else(|| {
            self.fail(
                operator,
                "division by a coefficient that is, or may be, zero in this field",
            )
        })?;
        let is_exact = |c| self.ring.field().absolute_precision(c).is_none();
        let mut terms = match self.rounding {
            Some(rounding) if is_exact(&term.coefficient) && !is_exact(&inverse) => {
                self.expander.constant(rounding.capped(&inverse), true)
            }
            _ => self.expander.constant(inverse, term.has_precision),
        };
        if let Some(parameter) = self.laurent {
            let mut powers = self.ring.variables().iter().zip(term.monomial.exponents());
            if powers.any(|(name, &power)| name == parameter && power > 0) {
                let message = format!(
                    "{parameter} divides here; for a parameter, use --field Qt or Fpt, and for a variable, list the variables (--vars)"
                );
                return Err(self.fail(operator, message));
            }
            let (own, inverses) = term
                .monomial
                .exponents()
                .split_at(self.ring.variables().len());
            terms[0].monomial = Monomial::new(inverses.iter().chain(own).copied());
        }
        Ok(terms)
    }

    /// One variable, or the field's parameter.
    pub(super) fn simple_name(&self, spelling: &str) -> Option<Terms<F::Element>> {
        let field = self.ring.field();
        let variables = self.ring.variables();
        if let Some(constant) = field.constant(spelling) {
            return Some(self.expander.constant(constant, false));
        }
        let monomial = Monomial::one(self.expander.variables())
            .with_exponent(find_variable(variables, spelling)?, 1);
        Some(vec![Term {
            monomial,
            coefficient: field.one(),
            has_precision: false,
        }])
    }

    pub(super) fn monomial(
        &mut self,
        factors: &[(&str, u32)],
        place: Token,
    ) -> Result<Terms<F::Element>> {
        let mut product = self.expander.constant(self.ring.field().one(), false);
        for &(name, exponent) in factors {
            let base = self
                .simple_name(name)
                .expect("a factor is a variable or the parameter");
            let power = self
                .expander
                .power(&base, exponent, true)
                .map_err(|limit| self.fail(place, limit))?;
            product = self.times(&product, &power, place)?;
        }
        Ok(product)
    }

    pub(super) fn name(&mut self, token: Token, spelling: &'a str) -> Result<Terms<F::Element>> {
        if let Some(meaning) = self.names.get(spelling) {
            return Ok(meaning.clone());
        }
        let mut meaning = if let Some(meaning) = self.simple_name(spelling) {
            meaning
        } else if let Some(factors) = short_factors(spelling, self.source.syntax.short, self.ring) {
            self.monomial(&factors, token)?
        } else {
            let message = format!(
                "{spelling:.40} is not one of the variables {}; write products with * and powers with ^",
                self.ring.variables().join(", ")
            );
            return Err(self.fail(token, message));
        };
        self.convert(&mut meaning);
        self.names.insert(spelling, meaning.clone());
        Ok(meaning)
    }
}

fn as_constant<E>(terms: &Terms<E>) -> Option<&Term<E>> {
    if let [term] = &terms[..] {
        Some(term).filter(|term| term.monomial.degree() == 0)
    } else {
        None
    }
}

/// The exact value of `2.5` or `1.0E+1`.
fn decimal(text: &str) -> Option<Rational> {
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let exponent =
        i32::from(exponent.parse::<i16>().ok()?).checked_sub(fraction.len().try_into().ok()?)?;
    Some(Rational::from(10).pow(exponent) * format!("{whole}{fraction}").parse::<Integer>().ok()?)
}
