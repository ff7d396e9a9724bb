//! Residues, digits and Haar sampling.
//!
//! A residue is a polynomial in u over F_p. Its *code* is the value at `u = p` of its lift with coefficients from 0 to `p - 1`.

use rand::Rng;
use rug::Integer;

use super::field::Extension;
use super::number::ExtensionElement;
use crate::Error;
use crate::functions::FiniteField;

impl Extension {
    /// A uniform element of the ring of integers, known to `O(π^precision)`.
    ///
    /// As in [`Qp::haar`](crate::Qp::haar), the same generator state at a higher precision gives more digits of the same number.
    pub fn haar<R: Rng + ?Sized>(
        &self,
        rng: &mut R,
        precision: i64,
    ) -> Result<ExtensionElement, Error> {
        let count = precision.saturating_mul(self.residue_degree().into());
        Ok(self.of_digits(&self.base().haar_residue(rng, count)?, precision))
    }

    /// Deals the digits of an integer, in base p, to the coordinates in turn. So in base q they are the codes of the residues
    /// that multiply 1, π, .., `π^(e-1)`, p, `p π`, and so on.
    pub(crate) fn of_digits(&self, digits: &Integer, precision: i64) -> ExtensionElement {
        let coordinates = self.dealt(digits.clone(), self.digits_of_row(0, precision).max(1));
        self.of_integers(coordinates, precision)
    }

    /// So many rounds of that. It splits them in halves, so that a long expansion takes quasi-linear time.
    fn dealt(&self, mut digits: Integer, rounds: i64) -> Vec<Integer> {
        let base = self.base();
        let degree = self.degree();
        if let (Some(mut word), Some(prime)) = (digits.to_u64(), self.prime().to_u64()) {
            let mut coordinates = vec![0u64; degree];
            let mut place = 1u64;
            while word > 0 {
                for c in &mut coordinates {
                    *c += word % prime * place;
                    word /= prime;
                }
                place = place.saturating_mul(prime);
            }
            return coordinates.into_iter().map(Integer::from).collect();
        }
        if rounds == 1 {
            let mut next = |_| {
                let mut digit = self.prime().clone();
                digits.div_rem_mut(&mut digit);
                digit
            };
            return (0..degree).map(&mut next).collect();
        }
        let half = rounds / 2;
        let (high, low) = digits.div_rem(base.power(half * degree as i64).into_owned());
        let pairs = self
            .dealt(low, half)
            .into_iter()
            .zip(self.dealt(high, rounds - half));
        pairs
            .map(|(low, high)| low + base.times_power(&high, half))
            .collect()
    }

    /// The exact lift of the residue with this code.
    pub(crate) fn digit(&self, code: &Integer) -> ExtensionElement {
        self.integral(self.dealt(code.clone(), 1))
    }

    pub(crate) fn code(&self, residue: &[Integer]) -> Integer {
        (residue.iter().rev()).fold(Integer::new(), |code, c| code * self.prime() + c)
    }

    /// The lower coefficients of the monic polynomial of the residue field, from 0 to `p - 1`.
    pub(crate) fn residue_modulus(&self) -> Vec<Integer> {
        let residue = |c: &Integer| Integer::from(-c).modulo(self.prime());
        self.ring().top_of_unramified.iter().map(residue).collect()
    }
}

/// The residue field, on its codes.
impl FiniteField for Extension {
    fn size(&self) -> Integer {
        self.residue_count()
    }

    fn times(&self, a: &Integer, b: &Integer) -> Integer {
        (self.of_digits(a, 1) * self.of_digits(b, 1)).leading_code()
    }

    fn raised(&self, a: &Integer, exponent: &Integer) -> Integer {
        let power = self.of_digits(a, 1).by_squaring(exponent);
        power.expect("a unit stays in range").leading_code()
    }
}

impl ExtensionElement {
    /// The number modulo π, as its f coefficients on the powers of the unramified generator, each from 0 to `p - 1`. It must
    /// be integral, and have that digit.
    pub fn residue(&self) -> Result<Vec<Integer>, Error> {
        if self.known_valuation().is_some_and(|v| v < 0) {
            return Err(Error::NoValue(format!(
                "{self:#} is not integral, so it has no residue"
            )));
        }
        if self.absolute_precision().is_some_and(|n| n < 1) {
            return Err(Error::Undecided(format!(
                "{self:#} has too few digits for its residue"
            )));
        }
        let mut residue = self.to_ball(1).coordinates;
        residue.resize(self.field.ring().f(), Integer::new());
        Ok(residue)
    }

    /// The code of the residue of its unit part; 0 if it has none.
    pub(crate) fn leading_code(&self) -> Integer {
        let unit = match self.known_valuation() {
            None => return Integer::new(),
            Some(0) => self.clone(),
            Some(v) => self
                .field
                .of_ball(self.to_ball(v + 1))
                .unit_part()
                .expect("it is not zero"),
        };
        self.field.code(&unit.residue().expect("it is a unit"))
    }

    /// The significant digits, from that of `π^valuation` up, or `None` for an exact number. Each is a [residue](Self::residue).
    pub fn digits(&self) -> Option<Vec<Vec<Integer>>> {
        let count = self.relative_precision()?;
        let Some(mut rest) = self.unit_part() else {
            return Some(Vec::new());
        };
        let inverse = self
            .field
            .uniformizer()
            .truncate(count + 1)
            .ok()?
            .try_inv()
            .ok()?;
        let mut digits = Vec::new();
        for _ in 0..count {
            let digit = rest.residue().ok()?;
            rest = (rest - self.field.integral(digit.clone())) * &inverse;
            digits.push(digit);
        }
        Some(digits)
    }
}
