//! What follows from the operations of any field.

use std::sync::LazyLock;

use rug::ops::Pow;
use rug::{Integer, Rational};

use super::{Valuation, ValuedField};

/// Shorthands that every field has.
pub trait FieldExt: ValuedField {
    /// The image of an integer.
    fn integer(&self, n: impl Into<Rational>) -> Self::Element {
        self.rational(&n.into())
            .expect("an integer has no denominator")
    }

    /// `a - b`.
    fn difference(&self, a: &Self::Element, b: &Self::Element) -> Self::Element {
        self.add(a, &self.neg(b))
    }

    /// The uniformizer to a power of either sign, if the field names one.
    fn uniformizer_power(&self, exponent: i64) -> Option<Self::Element> {
        let power = self.pow(
            &self.uniformizer()?,
            exponent.unsigned_abs().try_into().ok()?,
        );
        if exponent < 0 {
            self.inv(&power)
        } else {
            Some(power)
        }
    }

    /// The number of digits, which is the base of an expansion; 0 if there are infinitely many.
    fn digit_count(&self) -> Integer {
        let degree = self.residue_modulus().map_or(1, |lower| lower.len());
        self.residue_characteristic().pow(degree as u32)
    }

    /// `sum += factor * values`, by the row kernel.
    fn add_scaled(
        &self,
        sum: &mut [Self::Element],
        factor: &Self::Element,
        values: &[Self::Element],
    ) {
        static COLUMNS: LazyLock<Vec<u32>> = LazyLock::new(|| (0..1024).collect());
        if !self.is_exact_zero(factor) {
            for (sum, values) in sum
                .chunks_mut(COLUMNS.len())
                .zip(values.chunks(COLUMNS.len()))
            {
                self.add_multiple(sum, factor, &COLUMNS[..values.len()], values);
            }
        }
    }

    /// The greatest proved lower bound on the valuation; `i64::MAX` for the exact zero.
    fn bound(&self, a: &Self::Element) -> i64 {
        self.valuation(a).lower_bound().unwrap_or(i64::MAX)
    }

    /// The absolute precision; `i64::MAX` for an exact element.
    fn radius(&self, a: &Self::Element) -> i64 {
        self.absolute_precision(a).unwrap_or(i64::MAX)
    }

    /// Whether `a` is not zero, for certain.
    fn is_known(&self, a: &Self::Element) -> bool {
        matches!(self.valuation(a), Valuation::Known(_))
    }
}

impl<F: ValuedField> FieldExt for F {}

/// The bits of its numerator and its denominator.
#[inline]
pub fn rational_bits(value: &Rational) -> u64 {
    u64::from(value.numer().significant_bits()) + u64::from(value.denom().significant_bits())
}

/// Roughly the bytes that these elements take, with what they own.
#[inline]
pub fn footprint<F: ValuedField>(field: &F, values: &[F::Element]) -> usize {
    let owned = || {
        values
            .iter()
            .map(|value| 64 + field.size(value) as usize / 8)
            .sum::<usize>()
    };
    size_of_val(values)
        + if std::mem::needs_drop::<F::Element>() {
            owned()
        } else {
            0
        }
}
