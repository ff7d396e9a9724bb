//! Roots, the exponential, the logarithm, Teichmüller lifts, residues and shifts.
//!
//! Each result is the least ball that holds the values at all lifts of its argument.

mod exponential;
mod residue_roots;
mod roots;

pub(crate) use residue_roots::{FiniteField, check_index, residue_roots};
pub(crate) use roots::root_name;
use rug::Integer;

use crate::number::Value;
use crate::{Error, Padic};

impl Padic {
    /// The number modulo `p^digits`, from 0 to `p^digits - 1`. It must be integral, and have so many digits.
    ///
    /// ```
    /// assert_eq!(padic::Qp::new(5)?.element((1, 3), 4)?.residue(2)?, 17);
    /// # Ok::<(), padic::Error>(())
    /// ```
    pub fn residue(&self, digits: u32) -> Result<Integer, Error> {
        let digits = i64::from(digits);
        if self.valuation().is_some_and(|v| v < 0) && !self.is_inexact_zero() {
            return Err(Error::NoValue(format!(
                "{self:#} is not integral, so it has no residue"
            )));
        }
        if self.absolute_precision().is_some_and(|n| n < digits) {
            return Err(Error::Undecided(format!(
                "{self:#} has too few digits for its residue modulo p^{digits}"
            )));
        }
        Ok(self.truncate(digits)?.lift().into_numer_denom().0)
    }

    /// The product with `p^places`. No digit is dropped, as in Sage's `<<` and `>>` on a field.
    pub fn shift(&self, places: i64) -> Result<Padic, Error> {
        self.field.check_exponent(places)?;
        match &self.value {
            Value::Exact(value) => Ok(self.field.exact(value * self.field.scale(1.into(), places))),
            Value::Inexact {
                unit,
                valuation,
                precision,
            } => {
                self.field.check_exponent(precision + places)?;
                let shifted = Value::Inexact {
                    unit: unit.clone(),
                    valuation: valuation + places,
                    precision: precision + places,
                };
                Ok(self.field.wrap(shifted))
            }
        }
    }

    /// The error for an exact argument, whose value has infinitely many digits.
    fn needs_precision(&self, value: &str) -> Error {
        Error::Invalid(format!(
            "{self} is exact, so give it a precision before you take its {value}"
        ))
    }
}
