//! The exponential and the logarithm.
//!
//! They are inverse isometries between `p^k Z_p` and `1 + p^k Z_p`, where k is 1, or 2 at p = 2. Both cut their argument
//! into blocks of digits whose lengths double, and sum the series of each block by binary splitting.

use std::ops::Range;

use rug::Integer;

use crate::{Error, Padic, Qp};

/// For a range of k, `sum / factorial` is `Σ_k Π_{j ≤ k} a/j`, where j starts with the range.
struct Terms {
    sum: Integer,
    factorial: Integer,
    /// a to the length of the range.
    power: Integer,
}

impl Terms {
    fn new(a: &Integer, range: Range<i64>) -> Self {
        if range.end - range.start == 1 {
            return Self {
                sum: a.clone(),
                factorial: range.start.into(),
                power: a.clone(),
            };
        }
        let middle = range.start.midpoint(range.end);
        let low = Self::new(a, range.start..middle);
        let high = Self::new(a, middle..range.end);
        Self {
            sum: low.sum * &high.factorial + &low.power * high.sum,
            factorial: low.factorial * high.factorial,
            power: low.power * high.power,
        }
    }
}

impl Qp {
    /// The least valuation at which the exponential converges.
    fn exponential_radius(&self) -> i64 {
        if self.is_two() { 2 } else { 1 }
    }

    /// The exponential of an integer of this valuation, which lies within the radius.
    fn exp_of_block(&self, block: &Integer, valuation: i64, precision: i64) -> Padic {
        // The valuation of `a^k / k!` is more than `k (valuation - 1/(p - 1))`.
        let order = Integer::from(self.prime() - 1u32);
        let count = Integer::from(&order * precision) / (order * valuation - 1u32) + 1u32;
        let terms = Terms::new(block, 1..count.to_i64_wrapping() + 1);
        let mut factorial = terms.factorial;
        let divisor = self.remove_prime(&mut factorial);
        let numerator = self.normalize(terms.sum, -divisor, precision);
        numerator / self.normalize(factorial, 0, precision) + 1
    }
}

impl Padic {
    /// The digits below twice the valuation, with that valuation; `None` for an inexact zero.
    fn first_block(&self) -> Result<Option<(Integer, i64)>, Error> {
        let Some(valuation) = self.valuation().filter(|_| !self.is_inexact_zero()) else {
            return Ok(None);
        };
        let block = self.truncate(2 * valuation)?.lift().into_numer_denom().0;
        Ok(Some((block, valuation)))
    }

    /// The exponential, to the same absolute precision. The valuation must be positive, and at least 2 at p = 2.
    ///
    /// ```
    /// let x = padic::Qp::new(3)?.element(6, 20)?;
    /// assert_eq!(x.exp()?.log()?, x);
    /// # Ok::<(), padic::Error>(())
    /// ```
    pub fn exp(&self) -> Result<Padic, Error> {
        let field = &self.field;
        let Some(valuation) = self.valuation() else {
            return Ok(field.one());
        };
        let radius = field.exponential_radius();
        if valuation < radius {
            let reason = format!("the exponential needs a valuation of at least {radius}");
            return Err(match self.is_inexact_zero() {
                true => Error::Undecided(format!("{reason}, which {self:#} may not have")),
                false => Error::NoValue(format!("{reason}, and that of {self:#} is {valuation}")),
            });
        }
        let Some(precision) = self.absolute_precision() else {
            return Err(self.needs_precision("exponential"));
        };
        let mut product = field.element(1, precision)?;
        let mut rest = self.clone();
        while let Some((block, valuation)) = rest.first_block()? {
            product *= field.exp_of_block(&block, valuation, precision);
            rest -= block;
        }
        Ok(product)
    }

    /// The logarithm with `log p = 0`. Its absolute precision is the relative precision of the argument, and at p = 2 at least 2.
    pub fn log(&self) -> Result<Padic, Error> {
        let field = &self.field;
        let Some(unit) = self.unit_part() else {
            return Err(match self.is_exact() {
                true => Error::NoValue("zero has no logarithm".into()),
                false => Error::Undecided(format!("{self:#} may be zero, which has no logarithm")),
            });
        };
        let Some(digits) = unit.absolute_precision() else {
            let is_root_of_unity = unit.lift().abs() == 1;
            return (is_root_of_unity.then(|| field.zero()))
                .ok_or_else(|| self.needs_precision("logarithm"));
        };
        // A root of unity has the logarithm 0, and is divided out.
        let precision = digits.max(field.exponential_radius());
        let unit = unit.lift_to_precision(precision)?;
        let mut principal = match field.is_two() && unit.residue(2)? == 3 {
            true => -unit,
            false => &unit / unit.teichmuller(precision)?,
        };
        let mut sum = field.unknown(precision);
        while let Some((block, valuation)) = (&principal - 1).first_block()? {
            principal *= field.exp_of_block(&-block.clone(), valuation, precision);
            sum += block;
        }
        Ok(sum)
    }
}
