//! Q_p on big integers.

use rug::{Integer, Rational};

use super::shorthands::rational_bits;
use super::{Analytic, InexactField, PadicView, Valuation, ValuedField};
use crate::{Error, Padic, Qp};

impl ValuedField for Qp {
    type Element = Padic;

    #[inline]
    fn zero(&self) -> Padic {
        Qp::zero(self)
    }

    #[inline]
    fn one(&self) -> Padic {
        Qp::one(self)
    }

    fn rational(&self, value: &Rational) -> Option<Padic> {
        Some(self.exact(value))
    }

    #[inline]
    fn add(&self, a: &Padic, b: &Padic) -> Padic {
        a + b
    }

    #[inline]
    fn neg(&self, a: &Padic) -> Padic {
        -a
    }

    #[inline]
    fn mul(&self, a: &Padic, b: &Padic) -> Padic {
        a * b
    }

    fn inv(&self, a: &Padic) -> Option<Padic> {
        a.try_inv().ok()
    }

    #[inline]
    fn valuation(&self, a: &Padic) -> Valuation {
        match a.valuation() {
            None => Valuation::Infinite,
            Some(bound) if a.is_inexact_zero() => Valuation::AtLeast(bound),
            Some(valuation) => Valuation::Known(valuation),
        }
    }

    fn residue_characteristic(&self) -> Integer {
        self.prime().clone()
    }

    fn leading_digit(&self, a: &Padic) -> Rational {
        a.unit_part()
            .map(|unit| self.with_precision(&unit, 1).lift())
            .unwrap_or_default()
    }

    fn format(&self, a: &Padic) -> String {
        a.terse().to_string()
    }

    /// # Panics
    /// If the power is out of [`Padic::try_pow`]'s range.
    fn pow(&self, a: &Padic, exponent: u32) -> Padic {
        a.try_pow(exponent.into())
            .expect("a power within 2^28 bits")
    }

    #[inline]
    fn is_exact_zero(&self, a: &Padic) -> bool {
        a.is_exact_zero()
    }

    #[inline]
    fn absolute_precision(&self, a: &Padic) -> Option<i64> {
        a.absolute_precision()
    }

    fn uniformizer(&self) -> Option<Padic> {
        Some(self.exact(self.prime()))
    }

    fn big_oh(&self, power: &Padic) -> Option<Padic> {
        (power.unit_part()? == Qp::one(self)).then(|| Qp::big_oh(self, power.valuation()?).ok())?
    }

    fn size(&self, a: &Padic) -> u64 {
        match (a.valuation(), a.absolute_precision()) {
            (Some(valuation), Some(precision)) => {
                (valuation.unsigned_abs() + precision.unsigned_abs())
                    * u64::from(self.prime().significant_bits())
            }
            _ => rational_bits(&a.lift()),
        }
    }

    #[inline]
    fn as_padic(&self) -> Option<PadicView<'_, Padic>> {
        Some(PadicView {
            field: self,
            as_padic: |a| a,
            from_padic: |a| a,
        })
    }

    fn cost(&self, a: &Padic) -> u64 {
        let words = a.relative_precision().map_or(self.size(a), |digits| {
            digits as u64 * u64::from(self.prime().significant_bits())
        }) / 64;
        150 + words * (10 + words.min(300))
    }

    fn accumulate(&self, row: &mut [Padic], factor: &Padic, columns: &[u32], values: &[Padic]) {
        for (&column, value) in columns.iter().zip(values) {
            row[column as usize].accumulate(factor, value);
        }
    }

    #[inline]
    fn settle(&self, entry: &mut Padic) {
        entry.settle();
    }

    fn add_multiple(&self, row: &mut [Padic], factor: &Padic, columns: &[u32], values: &[Padic]) {
        for (&column, value) in columns.iter().zip(values) {
            let entry = &mut row[column as usize];
            entry.accumulate(factor, value);
            entry.settle();
        }
    }

    fn contains(&self, a: &Padic) -> bool {
        a.field() == self
    }
}

impl InexactField for Qp {
    /// A precision past the range of [`Qp`] leaves `a` as it is.
    fn with_precision(&self, a: &Padic, precision: i64) -> Padic {
        a.at_precision(precision).unwrap_or_else(|_| a.clone())
    }

    fn simplest_lift(&self, a: &Padic, precision: i64) -> Padic {
        self.with_precision(
            &self.exact(a.rational_reconstruction().unwrap_or_else(|| a.lift())),
            precision,
        )
    }

    fn rational_lift(&self, a: &Padic) -> Option<Rational> {
        a.rational_reconstruction().or_else(|| Some(a.lift()))
    }

    fn exact_terms(&self, a: &Padic) -> Option<Vec<(i64, Rational)>> {
        Some(vec![(0, a.lift())])
    }

    fn analytic(&self, function: Analytic, a: &Padic) -> Result<Padic, Error> {
        match function {
            Analytic::Root(n) => a.nth_root(n),
            Analytic::Exp => a.exp(),
            Analytic::Log => a.log(),
        }
    }

    fn expansion(&self, digits: &Integer, precision: i64) -> Padic {
        match self.check_exponent(precision) {
            Ok(()) => self.normalize(digits.clone(), 0, precision),
            Err(_) => self.exact(digits),
        }
    }

    fn representative(&self, a: &Padic) -> String {
        a.lift().to_string()
    }
}
