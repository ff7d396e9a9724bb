//! The grammar of one polynomial, evaluated as it is read.

mod expansion;
mod integers;
mod leaves;
mod rounding;

pub(super) use expansion::Term;
use expansion::{Expander, Sum, Terms, without_denominator};
use integers::Whole;
pub(super) use rounding::Rounding;
use rounding::is_rounded;
use rug::Integer;
use rustc_hash::FxHashMap;

use super::names::short_factors;
use super::program::{Meaning, Program};
use super::source::Source;
use super::syntax::{Division, Juxtaposition, Short};
use super::token::{Kind, SUPERSCRIPTS, Token, singular_factor_length};
use crate::{Error, Rationals, Result, Ring, TermOrder, ValuedField};

/// How many definitions may wait for one another.
const MAX_CHAIN: usize = 8;

#[derive(Clone)]
struct Value<E> {
    terms: Terms<E>,
    whole: Whole,
}

impl<E> From<Terms<E>> for Value<E> {
    fn from(terms: Terms<E>) -> Self {
        Self {
            terms,
            whole: Whole::default(),
        }
    }
}

pub(super) struct Evaluator<'a, F: ValuedField> {
    program: &'a Program,
    source: &'a Source,
    ring: &'a Ring<F>,
    expander: Expander<'a, F>,
    /// `None` if the arithmetic is exact.
    rounding: Option<&'a Rounding<'a, F>>,
    /// Whether `x2y` may stand for a product, and so `1/2x` for `(1/2)*x`.
    is_short: bool,
    /// What is left of the current polynomial, and the token before it.
    tokens: &'a [Token],
    previous: Option<Token>,
    names: FxHashMap<&'a str, Terms<F::Element>>,
    values: FxHashMap<usize, Value<F::Element>>,
    chain: usize,
    /// Set if a monomial has the exponents of the variables, and then those of their inverses. The variable of this name has none.
    laurent: Option<&'a str>,
}

/// The value of a definition, if it is a whole number.
pub(super) fn integer(program: &Program, definition: usize) -> Result<Option<Integer>> {
    let ring = Ring::new(
        Rationals::trivial(),
        Vec::<String>::new(),
        TermOrder::grevlex(0),
    )?;
    Ok(Evaluator::new(program, &ring, false)
        .definition(definition)?
        .whole
        .value)
}

impl<'a, F: ValuedField> Evaluator<'a, F> {
    pub fn new(program: &'a Program, ring: &'a Ring<F>, is_short: bool) -> Self {
        let source = &program.source;
        let expander = Expander::new(ring.field(), ring.variables().len(), source.text.len());
        Self {
            program,
            source,
            ring,
            expander,
            rounding: None,
            is_short,
            tokens: &[],
            previous: None,
            names: FxHashMap::default(),
            values: FxHashMap::default(),
            chain: 0,
            laurent: None,
        }
    }

    pub fn with_rounding(self, rounding: Option<&'a Rounding<'a, F>>) -> Self {
        Self { rounding, ..self }
    }

    /// As [`Self::run`], where a term may divide. A polynomial with negative exponents is multiplied by the least monomial that clears them.
    pub fn run_laurent(mut self, parameter: &'a str) -> Result<Vec<Terms<F::Element>>> {
        let (field, variables, bytes) = (
            self.ring.field(),
            self.ring.variables().len(),
            self.source.text.len(),
        );
        self.laurent = Some(parameter);
        self.expander = Expander::new(field, 2 * variables, bytes);
        let source = self.source;
        let mut expander = Expander::new(field, variables, bytes);
        let cleared = |terms: Terms<F::Element>| {
            let mut sum = Sum::default();
            for term in without_denominator(terms, variables) {
                expander
                    .add(&mut sum, vec![term])
                    .map_err(|limit| source.error(0, limit))?;
            }
            Ok(sum.into_terms())
        };
        self.run()?.into_iter().map(cleared).collect()
    }

    /// Makes a value an element of the ring, if that rounds.
    fn convert(&self, terms: &mut Terms<F::Element>) {
        if let Some(rounding) = self.rounding {
            rounding.convert(terms);
        }
    }

    /// The result of an operation, capped if it is an element of the ring.
    fn capped(&self, mut terms: Terms<F::Element>) -> Terms<F::Element> {
        if is_rounded(&terms) {
            self.convert(&mut terms);
        }
        terms
    }

    /// The terms of every definition. Each needs only earlier ones.
    pub fn run(mut self) -> Result<Vec<Terms<F::Element>>> {
        let all = 0..self.program.definitions.len();
        for definition in all.clone() {
            if self.program.definitions[definition].is_modulus {
                continue;
            }
            let value = self.definition(definition)?;
            self.values.insert(definition, value);
        }
        Ok(all
            .map(|definition| {
                self.values
                    .remove(&definition)
                    .map_or(Vec::new(), |value| value.terms)
            })
            .collect())
    }

    fn definition(&mut self, index: usize) -> Result<Value<F::Element>> {
        if let Some(value) = self.values.get(&index) {
            return Ok(value.clone());
        }
        let definition = self.program.definitions[index];
        if self.chain == MAX_CHAIN {
            let message =
                format!("a number of a ring passes the limit of {MAX_CHAIN} nested names");
            return Err(self
                .source
                .error(self.source.offset(definition.span), message));
        }
        let outer = (
            std::mem::replace(&mut self.tokens, self.source.slice(definition.span)),
            self.previous.take(),
        );
        self.chain += 1;
        let mut value = self.sum()?;
        if self.peek().is_some() {
            return Err(self.unexpected("an operator"));
        }
        self.chain -= 1;
        (self.tokens, self.previous) = outer;
        value.whole.is_typed &= definition.keeps_type;
        if self.chain > 0 {
            self.values.insert(index, value.clone());
        }
        Ok(value)
    }

    fn peek(&mut self) -> Option<Token> {
        self.tokens = &self.tokens[self.tokens.iter().take_while(|t| t.is_space()).count()..];
        self.tokens.first().copied()
    }

    fn next_if(&mut self, accept: impl FnOnce(Token) -> bool) -> Option<Token> {
        let token = self.peek().filter(|&token| accept(token))?;
        self.tokens = &self.tokens[1..];
        self.previous = Some(token);
        Some(token)
    }

    fn eat(&mut self, symbols: &str) -> Option<Token> {
        self.next_if(|token| token.is(symbols))
    }

    fn expect(&mut self, symbol: &str) -> Result<Token> {
        self.eat(symbol)
            .ok_or_else(|| self.unexpected(&format!("`{symbol}`")))
    }

    fn unexpected(&mut self, wanted: &str) -> Error {
        match self.peek() {
            Some(token) => self.fail(
                token,
                format!(
                    "expected {wanted}, but found `{:.40}`",
                    self.source.spelling(token)
                ),
            ),
            None => self.source.error(
                self.previous.map_or(0, Token::end),
                format!("expected {wanted}, but the polynomial ends"),
            ),
        }
    }

    fn fail(&self, token: Token, message: impl Into<String>) -> Error {
        self.source.error(token.offset(), message)
    }

    /// Skips a run of signs, and tells whether it negates.
    fn signs(&mut self) -> bool {
        std::iter::from_fn(|| self.eat("+-"))
            .filter(|sign| sign.is("-"))
            .count()
            % 2
            == 1
    }

    fn sum(&mut self) -> Result<Value<F::Element>> {
        let mut sum = Sum::default();
        let mut whole = None;
        loop {
            let start = self.peek().ok_or_else(|| self.unexpected("a term"))?;
            let mut summand = self.product()?;
            if is_rounded(sum.terms()) {
                self.convert(&mut summand.terms);
            } else if is_rounded(&summand.terms) {
                self.convert(sum.terms());
            }
            whole = Some(match whole {
                None => summand.whole,
                Some(so_far) => integers::combine(self.source, start, &so_far, &summand.whole)?,
            });
            self.expander
                .add(&mut sum, summand.terms)
                .map_err(|limit| self.fail(start, limit))?;
            if !self.peek().is_some_and(|token| token.is("+-")) {
                return Ok(Value {
                    terms: sum.into_terms(),
                    whole: whole.unwrap_or_default(),
                });
            }
        }
    }

    /// Whether `next` starts a factor with no `*` before it, as in `2x`.
    fn is_implied_factor(&self, previous: Token, next: Token) -> bool {
        let is_name = |token: Token| matches!(token.kind, Kind::Name | Kind::Bound);
        if self.source.syntax.short == Short::Gfan && is_name(next) {
            return true;
        }
        let is_number = previous.kind == Kind::Number;
        let is_allowed = match self.source.syntax.juxtaposition {
            Juxtaposition::Never => false,
            Juxtaposition::NumberAndName => is_number && is_name(next),
            Juxtaposition::Julia => is_name(next) || is_number && next.is("("),
            Juxtaposition::Any => is_name(next) || next.is("("),
        };
        is_allowed && !is_name(previous) && previous.touches(next)
    }

    /// Refuses Julia's `x^2n`, which is `x^(2*n)`. In a plain list, an `n` that was assigned may come from Julia.
    fn check_after_exponent(&mut self) -> Result<()> {
        let (Some(previous), Some(next)) = (self.previous, self.peek()) else {
            return Ok(());
        };
        let is_doubtful =
            self.source.syntax.juxtaposition != Juxtaposition::Any || next.kind == Kind::Bound;
        if is_doubtful && self.is_implied_factor(previous, next) {
            return Err(self.fail(
                next,
                "this could belong to the exponent; write * or parentheses",
            ));
        }
        Ok(())
    }

    fn product(&mut self) -> Result<Value<F::Element>> {
        let mut value = self.power()?;
        let mut division: Option<Token> = None;
        while let (Some(previous), Some(next)) = (self.previous, self.peek()) {
            let is_implied = self.is_implied_factor(previous, next);
            // Julia's `//` binds more tightly than its `/`.
            let is_mixed = next.is("/")
                && division.is_some_and(|d| {
                    self.source.spelling(d).len() < self.source.spelling(next).len()
                });
            if is_implied && division.is_some() && !self.is_short || is_mixed {
                return Err(self.fail(
                    next,
                    "this could belong to the numerator or the denominator; write * or parentheses",
                ));
            }
            if !is_implied && self.eat("*/").is_none() {
                break;
            }
            division = Some(next).filter(|next| next.is("/"));
            let factor = self.power()?;
            let whole = integers::combine(self.source, next, &value.whole, &factor.whole)?;
            let rounds = self.source.syntax.division == Division::DoubleSlashRounds
                && self.source.spelling(next) == "//";
            if rounds && whole.value.is_none() {
                let field = self.ring.field();
                let is_polynomial = value.terms.iter().any(|term| term.monomial.degree() > 0);
                // Over Z_p, even the quotient of a polynomial by a number drops something.
                let is_exact_field = field.big_oh(&field.one()).is_none();
                if !(is_polynomial && is_exact_field) {
                    return Err(self.fail(next, integers::REMAINDER));
                }
            }
            let factor = if division.is_some() {
                self.inverse(&factor.terms, next)?
            } else {
                factor.terms
            };
            value = Value {
                terms: self.times(&value.terms, &factor, next)?,
                whole,
            };
        }
        Ok(value)
    }

    fn times(
        &mut self,
        a: &Terms<F::Element>,
        b: &Terms<F::Element>,
        place: Token,
    ) -> Result<Terms<F::Element>> {
        let product = self.expander.product(a, b);
        Ok(self.capped(product.map_err(|limit| self.fail(place, limit))?))
    }

    fn power(&mut self) -> Result<Value<F::Element>> {
        let negative = self.signs();
        let start = self.peek().map(Token::offset);
        let mut value = self.atom()?;
        if start.is_some_and(|offset| self.program.conversions.contains(&offset)) {
            self.convert(&mut value.terms);
        }
        let last = self.previous;
        let is_power = |token: Token| token.is("^") || token.kind == Kind::Superscript;
        if let Some(operator) = self.next_if(is_power) {
            let exponent = self.exponent(operator)?;
            self.check_after_exponent()?;
            let whole = integers::combine(self.source, operator, &value.whole, &exponent)?;
            let exponent = exponent
                .value
                .ok_or_else(|| self.fail(operator, "expected a whole exponent"))?;
            let size = exponent
                .as_abs()
                .to_u32()
                .ok_or_else(|| self.fail(operator, "this exponent passes the limit of 2^32 - 1"))?;
            let (kept, mut base) = self.split_base(value.terms, last, operator)?;
            if exponent < 0 {
                base = self.inverse(&base, operator)?;
            }
            let power = self.expander.power(&base, size, self.rounding.is_none());
            let mut power = power.map_err(|limit| self.fail(operator, limit))?;
            if is_rounded(&base) {
                self.convert(&mut power);
            }
            let terms = match kept {
                Some(kept) => self.times(&kept, &power, operator)?,
                None => power,
            };
            value = Value { terms, whole };
            if let Some(second) = self.next_if(is_power) {
                return Err(self.fail(second, "systems disagree on a^b^c; write parentheses"));
            }
        }
        if negative {
            value
                .terms
                .iter_mut()
                .for_each(|term| term.coefficient = self.ring.field().neg(&term.coefficient));
            value.whole.value = value.whole.value.map(|whole| -whole);
        }
        Ok(value)
    }

    /// What an exponent leaves alone, and what it raises. In gfan's `xy^2` that is only the last variable.
    #[expect(clippy::type_complexity)]
    fn split_base(
        &mut self,
        terms: Terms<F::Element>,
        last: Option<Token>,
        operator: Token,
    ) -> Result<(Option<Terms<F::Element>>, Terms<F::Element>)> {
        let Some(name) = last.filter(|token| {
            token.kind == Kind::Name && self.simple_name(self.source.spelling(*token)).is_none()
        }) else {
            return Ok((None, terms));
        };
        match short_factors(
            self.source.spelling(name),
            self.source.syntax.short,
            self.ring,
        )
        .as_deref()
        {
            Some([first @ .., (variable, 1)]) if self.source.syntax.short == Short::Gfan => Ok((
                Some(self.monomial(first, name)?),
                self.monomial(&[(variable, 1)], name)?,
            )),
            _ => Err(self.fail(
                operator,
                "this exponent could apply to one letter or to the whole product; write *",
            )),
        }
    }

    fn exponent(&mut self, operator: Token) -> Result<Whole> {
        let whole = |value: Option<Integer>| Whole {
            value,
            is_typed: true,
        };
        if operator.kind == Kind::Superscript {
            let digit = |c| {
                SUPERSCRIPTS
                    .chars()
                    .zip('0'..='9')
                    .find(|(s, _)| *s == c)
                    .map(|(_, digit)| digit)
            };
            return Ok(whole(
                self.source
                    .spelling(operator)
                    .chars()
                    .filter_map(digit)
                    .collect::<String>()
                    .parse()
                    .ok(),
            ));
        }
        let negative = self.signs();
        let size = if let Some(number) = self.next_if(|token| token.kind == Kind::Number) {
            self.source.spelling(number).parse().ok()
        } else if let Some(bracket) = self.eat("({") {
            let inside = self.sum()?;
            self.expect(if bracket.is("(") { ")" } else { "}" })?;
            inside.whole.value
        } else if self.peek().is_some_and(|token| token.kind == Kind::Bound) {
            self.atom()?.whole.value
        } else {
            return Err(self.unexpected("a whole exponent"));
        };
        Ok(whole(
            size.map(|size: Integer| if negative { -size } else { size }),
        ))
    }

    fn atom(&mut self) -> Result<Value<F::Element>> {
        let is_operand = |t: Token| {
            matches!(
                t.kind,
                Kind::Number | Kind::Name | Kind::Bound | Kind::Coercion
            ) || t.is("(")
        };
        self.peek();
        let ahead = self.tokens;
        let token = self
            .next_if(is_operand)
            .ok_or_else(|| self.unexpected("a number, a variable or `(`"))?;
        let spelling = self.source.spelling(token);
        match token.kind {
            Kind::Number if self.source.syntax.short == Short::Singular => {
                let mut value = self.number(token)?;
                for &part in &ahead[1..singular_factor_length(ahead)] {
                    self.next_if(|_| true);
                    let factor = match part.kind {
                        Kind::Number => self.inverse(&self.number(part)?.terms, part)?,
                        Kind::Name => self.name(part, self.source.spelling(part))?,
                        _ => continue,
                    };
                    value = self.times(&value.terms, &factor, part)?.into();
                }
                Ok(value)
            }
            Kind::Number => self.number(token),
            Kind::Name if spelling == "O" => {
                self.expect("(")?;
                let power = self.sum()?;
                self.expect(")")?;
                self.big_oh(&power.terms, token).map(Value::from)
            }
            Kind::Name => self.name(token, spelling).map(Value::from),
            Kind::Bound => match &self.program.meanings[&token.offset()] {
                Meaning::Definition(definition) => self.definition(*definition),
                Meaning::Variable(name) => self.name(token, name).map(Value::from),
                Meaning::PadicField { .. } => self.coercion(token),
            },
            Kind::Coercion => self.coercion(token),
            _ => {
                let value = self.sum()?;
                self.expect(")")?;
                Ok(value)
            }
        }
    }
}
