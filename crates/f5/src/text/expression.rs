//! The grammar of one polynomial, evaluated as it is read.

use rug::{Integer, Rational};
use rustc_hash::FxHashMap;

use super::expansion::{Expander, Term, Terms};
use super::lexer::{Kind, SUPERSCRIPTS, Token};
use super::names::{identifier, key};
use super::{MAX_PRECISION, SystemText, pattern};
use crate::{Error, Monomial, Polynomial, Result, Ring, ValuedField};

struct Reader<'a, F: ValuedField> {
    source: &'a SystemText,
    ring: &'a Ring<F>,
    expander: Expander<'a, F>,
    /// What is left of the current polynomial, and the token before it.
    tokens: &'a [Token],
    previous: Option<Token>,
    meanings: FxHashMap<&'a str, Terms<F::Element>>,
}

impl SystemText {
    /// Reads every polynomial, and passes each coefficient without an `O(..)` through `finish`.
    pub(super) fn evaluate<F: ValuedField>(
        &self,
        ring: &Ring<F>,
        finish: impl Fn(F::Element) -> F::Element,
    ) -> Result<Vec<Polynomial<F::Element>>> {
        let field = ring.field();
        if let Some((name, offset)) = self
            .labels
            .iter()
            .find(|(name, _)| ring.variables().iter().any(|v| v == name || key(v).0 == *name && self.short_notation))
        {
            return Err(
                self.error(*offset, format!("{name} is used both as a variable and as the name of a polynomial"))
            );
        }
        let expander = Expander::new(field, ring.variables().len(), self.text.len());
        let mut reader =
            Reader { source: self, ring, expander, tokens: &[], previous: None, meanings: FxHashMap::default() };
        let mut system = Vec::new();
        for range in &self.polynomials {
            reader.tokens = &self.tokens[range.clone()];
            let mut terms = reader.sum()?;
            if reader.peek().is_some() {
                return Err(reader.unexpected("an operator"));
            }
            // A term that cancelled counts as written only where it leaves the degrees as they are.
            let is_zero = |term: &Term<F::Element>| field.is_exact_zero(&term.coefficient);
            let degree = terms.iter().filter(|term| !is_zero(term)).map(|term| term.monomial.degree()).max();
            terms.retain(|term| !is_zero(term) || Some(term.monomial.degree()) == degree);
            let finished =
                |t: Term<F::Element>| (t.monomial, if t.has_precision { t.coefficient } else { finish(t.coefficient) });
            system.push(ring.polynomial(terms.into_iter().map(finished))?);
        }
        Ok(system)
    }
}

impl<'a, F: ValuedField> Reader<'a, F> {
    fn peek(&mut self) -> Option<Token> {
        self.tokens = &self.tokens[self.tokens.iter().take_while(|t| t.is("\n")).count()..];
        self.tokens.first().copied()
    }

    fn next_if(&mut self, accept: impl FnOnce(Token) -> bool) -> Option<Token> {
        let token = self.peek().filter(|&token| accept(token))?;
        (self.tokens, self.previous) = (&self.tokens[1..], Some(token));
        Some(token)
    }

    fn eat(&mut self, symbols: &str) -> Option<Token> {
        self.next_if(|token| token.is(symbols))
    }

    fn expect(&mut self, symbol: &str) -> Result<Token> {
        self.eat(symbol).ok_or_else(|| self.unexpected(&format!("`{symbol}`")))
    }

    fn unexpected(&mut self, wanted: &str) -> Error {
        match self.peek() {
            Some(token) => {
                self.fail(token, format!("expected {wanted}, but found `{:.40}`", self.source.spelling(token)))
            }
            None => self
                .source
                .error(self.previous.map_or(0, Token::end), format!("expected {wanted}, but the polynomial ends")),
        }
    }

    fn fail(&self, token: Token, message: impl Into<String>) -> Error {
        self.source.error(token.offset(), message)
    }

    /// Skips a run of signs, and tells whether it negates.
    fn signs(&mut self) -> bool {
        std::iter::from_fn(|| self.eat("+-")).filter(|sign| sign.is("-")).count() % 2 == 1
    }

    fn sum(&mut self) -> Result<Terms<F::Element>> {
        let mut terms = Vec::new();
        loop {
            let start = self.peek().ok_or_else(|| self.unexpected("a term"))?;
            let summand = self.product()?;
            self.expander.keep(&summand).map_err(|limit| self.fail(start, limit))?;
            terms.extend(summand);
            if !self.peek().is_some_and(|token| token.is("+-")) {
                return self.expander.collect(terms).map_err(|limit| self.fail(start, limit));
            }
        }
    }

    fn product(&mut self) -> Result<Terms<F::Element>> {
        let mut value = self.power()?;
        let mut divided = false;
        while let (Some(previous), Some(next)) = (self.previous, self.peek()) {
            let adjacent = previous.kind != Kind::Name
                && previous.end() == next.offset()
                && (next.kind == Kind::Name || next.is("("));
            if adjacent && divided && !self.source.short_notation {
                return Err(
                    self.fail(next, "this could belong to the numerator or the denominator; write * or parentheses")
                );
            }
            if !adjacent && self.eat("*/").is_none() {
                break;
            }
            divided = next.is("/");
            let factor = self.power()?;
            let factor = if divided { self.inverse(factor, next)? } else { factor };
            value = self.expander.product(&value, &factor).map_err(|limit| self.fail(next, limit))?;
        }
        Ok(value)
    }

    fn power(&mut self) -> Result<Terms<F::Element>> {
        let negative = self.signs();
        let mut value = self.atom()?;
        let base = self.previous;
        if let Some(token) = self.next_if(|token| token.is("^") || token.kind == Kind::Superscript) {
            if base.is_some_and(|base| base.kind == Kind::Name && value[0].monomial.degree() > 1) {
                return Err(
                    self.fail(token, "this exponent could apply to one letter or to the whole product; write *")
                );
            }
            let (invert, exponent) = self.exponent(token)?;
            if invert {
                value = self.inverse(value, token)?;
            }
            value = self.expander.power(&value, exponent).map_err(|limit| self.fail(token, limit))?;
            if let Some(second) = self.next_if(|token| token.is("^") || token.kind == Kind::Superscript) {
                return Err(self.fail(second, "systems disagree on a^b^c; write parentheses"));
            }
        }
        if negative {
            value.iter_mut().for_each(|term| term.coefficient = self.ring.field().neg(&term.coefficient));
        }
        Ok(value)
    }

    /// Whether the exponent is negative, and its size.
    fn exponent(&mut self, operator: Token) -> Result<(bool, u32)> {
        let (negative, digits) = if operator.kind == Kind::Superscript {
            let digit = |c| SUPERSCRIPTS.chars().zip('0'..='9').find(|(s, _)| *s == c).map(|(_, digit)| digit);
            (false, self.source.spelling(operator).chars().filter_map(digit).collect())
        } else {
            let bracket = self.eat("({");
            let negative = self.signs();
            let number =
                self.next_if(|token| token.kind == Kind::Number).ok_or_else(|| self.unexpected("a whole exponent"))?;
            if let Some(bracket) = bracket {
                self.expect(if bracket.is("(") { ")" } else { "}" })?;
            }
            (negative, self.source.spelling(number).to_owned())
        };
        Ok((negative, digits.parse().map_err(|_| self.fail(operator, "this exponent passes the limit of 2^32 - 1"))?))
    }

    fn atom(&mut self) -> Result<Terms<F::Element>> {
        let operand = |token: Token| matches!(token.kind, Kind::Number | Kind::Name) || token.is("(");
        let token = self.next_if(operand).ok_or_else(|| self.unexpected("a number, a variable or `(`"))?;
        let (field, spelling) = (self.ring.field(), self.source.spelling(token));
        match token.kind {
            Kind::Number => {
                let value = spelling.parse::<Integer>().ok().and_then(|n| field.rational(&Rational::from(n)));
                Ok(self.expander.constant(value.ok_or_else(|| self.fail(token, "not a number of this field"))?, false))
            }
            Kind::Name if spelling == "O" => self.big_oh(token),
            Kind::Name => self.name(token, spelling),
            _ => {
                let value = self.sum()?;
                self.expect(")")?;
                Ok(value)
            }
        }
    }

    fn big_oh(&mut self, token: Token) -> Result<Terms<F::Element>> {
        self.expect("(")?;
        let power = self.sum()?;
        self.expect(")")?;
        let field = self.ring.field();
        let Some(zero) = self.as_constant(&power).and_then(|term| field.big_oh(&term.coefficient)) else {
            let inexact = field.big_oh(&field.one()).is_some();
            return Err(self.fail(
                token,
                if inexact {
                    "O(..) must hold a power of this field's p or t"
                } else {
                    "O(..) needs a field with finite precision (--field)"
                },
            ));
        };
        if field.absolute_precision(&zero).is_some_and(|n| n.abs() > MAX_PRECISION) {
            return Err(self.fail(token, format!("this precision passes the limit of {MAX_PRECISION} digits")));
        }
        Ok(self.expander.constant(zero, true))
    }

    fn as_constant<'t>(&self, terms: &'t Terms<F::Element>) -> Option<&'t Term<F::Element>> {
        if let [term] = &terms[..] { Some(term).filter(|term| term.monomial.degree() == 0) } else { None }
    }

    fn inverse(&self, terms: Terms<F::Element>, operator: Token) -> Result<Terms<F::Element>> {
        let term = self
            .as_constant(&terms)
            .ok_or_else(|| self.fail(operator, "only a constant can divide or have a negative exponent"))?;
        let inverse = self.ring.field().inv(&term.coefficient);
        let inverse = inverse
            .ok_or_else(|| self.fail(operator, "division by a coefficient that is, or may be, zero in this field"))?;
        Ok(self.expander.constant(inverse, term.has_precision))
    }

    fn name(&mut self, token: Token, spelling: &'a str) -> Result<Terms<F::Element>> {
        if let Some(meaning) = self.meanings.get(spelling) {
            return Ok(meaning.clone());
        }
        let (field, variables) = (self.ring.field(), self.ring.variables());
        let meaning = if let Some(constant) = field.constant(spelling) {
            self.expander.constant(constant, false)
        } else if let Some(monomial) = self.variable(spelling).or_else(|| self.short_monomial(spelling)) {
            vec![Term { monomial, coefficient: field.one(), has_precision: false }]
        } else {
            let message = format!(
                "{spelling:.40} is not one of the variables {}; write products with * and powers with ^",
                variables.join(", ")
            );
            return Err(self.fail(token, message));
        };
        self.meanings.insert(spelling, meaning.clone());
        Ok(meaning)
    }

    /// The variable of this name, or else the only one with the same stem and indices.
    fn variable(&self, spelling: &str) -> Option<Monomial> {
        let variables = self.ring.variables();
        let position = variables.iter().position(|name| name == spelling).or_else(|| {
            let mut alike = (0..variables.len()).filter(|&i| key(&variables[i]) == key(&identifier(spelling)));
            alike.next().filter(|_| alike.next().is_none())
        })?;
        Some(Monomial::one(variables.len()).with_exponent(position, 1))
    }

    /// Singular's `x2y`, where the text is marked as using it and every variable is one letter.
    fn short_monomial(&self, spelling: &str) -> Option<Monomial> {
        let variables = self.ring.variables();
        let applies = self.source.short_notation && variables.iter().all(|name| name.len() == 1);
        if !applies || !pattern!(r"^(?:[a-zA-Z](?:[2-9]|[1-9]\d{1,4})?)+$").is_match(spelling) {
            return None;
        }
        let mut exponents = vec![0u32; variables.len()];
        for factor in pattern!(r"([a-zA-Z])(\d*)").captures_iter(spelling) {
            let exponent = &mut exponents[variables.iter().position(|name| *name == factor[1])?];
            *exponent = exponent.checked_add(factor[2].parse().unwrap_or(1))?;
        }
        Some(Monomial::new(exponents)).filter(|monomial| monomial.degree() <= crate::polynomials::ring::MAX_DEGREE)
    }
}
