//! Long sums of products, with one reduction at the end. They are for the workspace's own crates.

use std::mem::take;

use rug::Integer;

use crate::Padic;
use crate::arithmetic::MAX_VALUATION;
use crate::number::Value;

/// A settled number keeps so much room that it does not use.
const SPARE_BITS: usize = 256;

impl Padic {
    /// Adds `a * b`, but leaves the digits unreduced, with their factors p in them. Until [`Padic::settle`], the
    /// number may only be added to, and be asked for its absolute precision.
    ///
    /// # Panics
    /// Where `+` and `*` do.
    #[doc(hidden)]
    pub fn accumulate(&mut self, a: &Padic, b: &Padic) {
        let is_plain = !a.is_exact()
            && !b.is_exact()
            && (!self.is_exact() || self.is_exact_zero())
            && self.field == a.field
            && self.field == b.field
            && (a.ball().1 + b.ball().1).abs() <= MAX_VALUATION;
        if !is_plain {
            *self = &*self + &(a * b);
            return;
        }
        let (a, a_valuation, a_precision) = a.ball();
        let (b, b_valuation, b_precision) = b.ball();
        let term_valuation = a_valuation + b_valuation;
        let term_precision = (a_valuation + b_precision).min(b_valuation + a_precision);

        // The number is `digits * p^shift + O(p^precision)`.
        let Value::Inexact {
            unit: digits,
            valuation: shift,
            precision,
        } = &mut self.value
        else {
            self.value = Value::Inexact {
                unit: Integer::from(a * b),
                valuation: term_valuation,
                precision: term_precision,
            };
            return;
        };
        *precision = term_precision.min(*precision);
        if *shift >= *precision {
            *digits = Integer::new();
            *shift = term_valuation.min(*precision);
        }
        if term_valuation >= *precision {
            return;
        }
        if term_valuation < *shift {
            self.field.reduce(digits, *precision - *shift);
            *digits = self.field.times_power(digits, *shift - term_valuation);
            *shift = term_valuation;
        }
        if term_valuation == *shift {
            *digits += a * b;
        } else {
            *digits += &self.field.times_power(a, term_valuation - *shift) * b;
        }
    }

    /// Makes a number of what [`Padic::accumulate`] has left.
    #[doc(hidden)]
    pub fn settle(&mut self) {
        let Value::Inexact {
            unit,
            valuation,
            precision,
        } = &mut self.value
        else {
            return;
        };
        let mut digits = take(unit);
        self.field.reduce(&mut digits, *precision - *valuation);
        if digits.is_zero() {
            *valuation = *precision;
        } else {
            *valuation += self.field.remove_prime(&mut digits);
            // The room of the unreduced products would nearly double the memory of a matrix.
            if digits.capacity() > digits.significant_bits() as usize + SPARE_BITS {
                digits.shrink_to_fit();
            }
            *unit = digits;
        }
    }
}
