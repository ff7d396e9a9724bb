//! Reading a number of an extension, or a polynomial over it.

use crate::Error;
use crate::extension::ExtensionElement;
use crate::extension::{Extension, MAX_DEGREE};
use crate::text::Reader;
use crate::univariate::Univariate;

const MAX_DEPTH: usize = 100;

/// From the constant up, with no exact zero at the top.
type Coefficients = Vec<ExtensionElement>;

/// It reads sums, products, quotients, powers, brackets and `O(..)`.
pub struct Expressions<'a, 'b> {
    pub reader: &'b mut Reader<'a>,
    pub field: &'b Extension,
    /// Whether a name that is no generator may stand for an unknown.
    pub allows_unknown: bool,
    pub unknown: Option<&'a str>,
}

impl Expressions<'_, '_> {
    fn ring(&self) -> Univariate<'_, Extension> {
        Univariate(self.field)
    }

    pub fn sum(&mut self, depth: usize) -> Result<Coefficients, Error> {
        if depth > MAX_DEPTH {
            return Err(self.reader.error("these brackets are nested too deeply"));
        }
        let mut sum = Vec::new();
        let mut is_negative = self.reader.eat("-");
        loop {
            let term = self.product(depth)?;
            sum = self.ring().plus(
                sum,
                &self.field.exact(if is_negative { -1 } else { 1 }),
                &term,
            );
            is_negative = self.reader.eat("-");
            if !is_negative && !self.reader.eat("+") {
                return Ok(sum);
            }
        }
    }

    fn product(&mut self, depth: usize) -> Result<Coefficients, Error> {
        let mut product = self.power(depth)?;
        loop {
            let divides = self.reader.eat("/");
            if !divides && !self.reader.eat("*") {
                return Ok(product);
            }
            let factor = self.power(depth)?;
            let factor = if divides {
                self.raised(factor, -1)?
            } else {
                factor
            };
            product = self.times(&product, &factor)?;
        }
    }

    fn times(&self, f: &Coefficients, g: &Coefficients) -> Result<Coefficients, Error> {
        match f.len() + g.len() > MAX_DEGREE + 2 {
            true => Err(self
                .reader
                .error(&format!("the degree passes the limit of {MAX_DEGREE}"))),
            false => Ok(self.ring().mul(f, g)),
        }
    }

    fn raised(&self, base: Coefficients, exponent: i64) -> Result<Coefficients, Error> {
        match &base[..] {
            [] => Ok(self
                .ring()
                .trimmed(vec![self.field.zero().try_pow(exponent)?])),
            [constant] => Ok(vec![constant.try_pow(exponent)?]),
            _ if exponent < 0 => Err(self.reader.error("only a number can divide")),
            _ => {
                (0..exponent).try_fold(vec![self.field.one()], |power, _| self.times(&power, &base))
            }
        }
    }

    fn power(&mut self, depth: usize) -> Result<Coefficients, Error> {
        let base = self.atom(depth)?;
        let exponent = self.reader.exponent()?;
        self.raised(base, exponent)
    }

    fn atom(&mut self, depth: usize) -> Result<Coefficients, Error> {
        let field = self.field;
        let name = self.reader.name();
        if name.is_none_or(|name| name == "O") && self.reader.eat("(") {
            let inside = self.sum(depth + 1)?;
            self.reader.expect(")")?;
            let no_power = || {
                self.reader
                    .error("O(..) must hold a power of p or of the uniformizer")
            };
            return match (name, &inside[..]) {
                (None, _) => Ok(inside),
                (_, [power]) => field
                    .big_oh_of(power)
                    .map(|zero| vec![zero])
                    .ok_or_else(no_power),
                _ => Err(no_power()),
            };
        }
        let Some(name) = name else {
            let value = field.exact(self.reader.integer()?);
            return Ok(self.ring().trimmed(vec![value]));
        };
        if let Some(generator) = field.generator_named(name) {
            return Ok(vec![generator]);
        }
        if self.allows_unknown && name != "O" && *self.unknown.get_or_insert(name) == name {
            return Ok(vec![field.zero(), field.one()]);
        }
        Err(self.reader.error(&match self.unknown {
            Some(unknown) => format!(
                "{name} is a second new name beside {unknown}, and a polynomial has one generator"
            ),
            None => format!("{name} is no generator of {field}"),
        }))
    }
}

impl Extension {
    /// Reads a number of this field: any expression in rationals, the generators and `O(..)`, such as Sage prints. Without
    /// an `O(..)` it is exact.
    pub fn parse(&self, text: &str) -> Result<ExtensionElement, Error> {
        let mut reader = Reader::new(text);
        let mut expressions = Expressions {
            reader: &mut reader,
            field: self,
            allows_unknown: false,
            unknown: None,
        };
        let value = expressions.sum(0)?.pop();
        reader.expect_end("the number")?;
        Ok(value.unwrap_or_else(|| self.zero()))
    }

    pub(crate) fn generator_named(&self, name: &str) -> Option<ExtensionElement> {
        let position = self.names().iter().position(|own| *own == name)?;
        Some(self.generators().swap_remove(position))
    }

    /// `O(power)`, for an exact power of the uniformizer or of p.
    pub(crate) fn big_oh_of(&self, power: &ExtensionElement) -> Option<ExtensionElement> {
        let valuation = power.valuation()?;
        let of_prime = self.base().one().shift(valuation / self.e()).ok()?;
        let is_power = *power == self.exact(of_prime.lift()) || power.unit_part()? == self.one();
        is_power.then(|| self.big_oh(valuation).ok())?
    }
}
