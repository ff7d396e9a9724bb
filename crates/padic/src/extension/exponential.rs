//! The exponential and the logarithm. Each result is the least ball that holds the values at all lifts of its argument.
//!
//! They are inverse isometries between `O(π^k)` and `1 + O(π^k)`, for every `k > e/(p - 1)`. On those the valuation of the n-th
//! term of either series is at least `n k - (n - 1) e/(p - 1)`.

use rug::Integer;

use super::field::Extension;
use super::number::ExtensionElement;
use crate::Error;

impl Extension {
    /// The terms of either series that matter at this precision, for an argument of this valuation.
    fn terms_needed(&self, valuation: i64, precision: i64) -> i64 {
        let order = Integer::from(self.prime() - 1u32);
        let count = Integer::from(&order * precision) / (order * valuation - self.e());
        count.to_i64_wrapping()
    }

    /// The factors p that an exponent needs to take `1 + O(π^level)` above the critical level, and the level that it reaches.
    fn climb(&self, mut level: i64) -> (i64, i64) {
        let mut steps = 0;
        while level <= self.critical_level() {
            level = self.level_of_power(level);
            steps += 1;
        }
        (steps, level)
    }
}

impl ExtensionElement {
    /// The exponential, to the same absolute precision. The valuation must be above `e/(p - 1)`.
    pub fn exp(&self) -> Result<Self, Error> {
        let field = &self.field;
        let Some(valuation) = self.valuation() else {
            return Ok(field.one());
        };
        let radius = field.critical_level() + 1;
        if valuation < radius {
            let reason = format!("the exponential needs a valuation of at least {radius}");
            return Err(match self.is_inexact_zero() {
                true => Error::Undecided(format!("{reason}, which {self:#} may not have")),
                false => Error::NoValue(format!("{reason}, and that of {self:#} is {valuation}")),
            });
        }
        let precision = self
            .absolute_precision()
            .ok_or_else(|| self.needs_precision("exponential"))?;
        let mut term = field.one();
        let mut sum = term.truncate(precision)?;
        for n in 1..=field.terms_needed(valuation, precision) {
            term = term * self / n;
            sum += &term;
        }
        Ok(sum)
    }

    /// The logarithm with `log p = 0`. Its absolute precision is the relative precision of the argument, if that is above `e/(p - 1)`.
    pub fn log(&self) -> Result<Self, Error> {
        let field = &self.field;
        if self.known_valuation().is_none() {
            return Err(match self.is_exact() {
                true => Error::NoValue("zero has no logarithm".into()),
                false => Error::Undecided(format!("{self:#} may be zero, which has no logarithm")),
            });
        }
        let Some(digits) = self.relative_precision() else {
            let is_one = *self == field.one();
            return is_one
                .then(|| field.zero())
                .ok_or_else(|| self.needs_precision("logarithm"));
        };
        let floor = |level: i64| {
            let (steps, level) = field.climb(level);
            level - steps * field.e()
        };
        let distance = |unit: &Self, cut| Ok(unit.log_of_lift(cut)?.valuation());
        let regular = digits.max(field.critical_level() + 1);
        self.log_of_lift(field.precision_of_image(digits, regular, &floor, &distance)?)
    }

    /// That of the lift whose further digits are zero, to this precision.
    fn log_of_lift(&self, precision: i64) -> Result<Self, Error> {
        let field = &self.field;
        let valuation = self.valuation().expect("it is not zero");
        // `x^e / p^valuation` is a unit, and this power of it lies above the critical level.
        let exponent = field
            .base()
            .times_power(&(field.residue_count() - 1u32), field.climb(1).0);
        let divisor = field.exact(Integer::from(&exponent * field.e()));
        let working = (precision + divisor.valuation().expect("it is not zero"))
            .max(field.critical_level() + 1);
        let power = self
            .at_precision(valuation + working)?
            .by_squaring(&field.e().into())?;
        let unit = power * field.base().one().shift(-valuation)?.lift();
        let small = 1 - unit.by_squaring(&exponent)?;

        let mut term = field.one();
        let mut sum = field.big_oh(working)?;
        for n in 1..=field.terms_needed(small.valuation().expect("it is inexact"), working) {
            term *= &small;
            sum -= &term / n;
        }
        (sum / divisor).truncate(precision)
    }
}
