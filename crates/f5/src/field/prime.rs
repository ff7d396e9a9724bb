//! The prime field F_p, with the trivial valuation.

use padic::Qp;
use rand::{Rng, RngExt};
use rug::ops::RemRounding;
use rug::{Integer, Rational};

use super::{Valuation, ValuedField};
use crate::{Error, Result};

/// A shorter row does not repay the division that Shoup's product starts with.
const SHORT_ROW: usize = 4;

/// F_p for a prime below 2^63, with the trivial valuation. Elements are `0..p`.
///
/// ```
/// use f5::{PrimeField, ValuedField};
/// assert_eq!(PrimeField::new(7)?.inv(&3), Some(5));
/// # Ok::<(), f5::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PrimeField {
    prime: u64,
}

impl PrimeField {
    /// The field with `prime` elements.
    pub fn new(prime: impl Into<Integer>) -> Result<Self> {
        let field = Qp::new(prime)?;
        match field.prime().to_i64() {
            Some(prime) => Ok(Self {
                prime: prime.unsigned_abs(),
            }),
            None => Err(Error::TooLarge(format!(
                "F_p needs a prime below 2^63, not {}",
                field.prime()
            ))),
        }
    }

    pub(crate) fn of_known_prime(prime: u64) -> Self {
        Self { prime }
    }

    pub(crate) fn residue(&self, n: &Integer) -> u64 {
        match u32::try_from(self.prime) {
            Ok(prime) => n.mod_u(prime).into(),
            Err(_) => Integer::from(n.rem_euc(self.prime)).to_u64_wrapping(),
        }
    }

    /// `Σ a b`, with two divisions in all.
    pub(crate) fn sum_of_products(&self, pairs: impl Iterator<Item = (u64, u64)>) -> u64 {
        // The sum is `low + 2^64 high`.
        let mut low = 0u128;
        let mut high = 0u128;
        for (a, b) in pairs {
            let product = u128::from(a) * u128::from(b);
            low += u128::from(product as u64);
            high += product >> 64;
        }
        let prime = u128::from(self.prime);
        ((((high % prime) << 64) + low) % prime) as u64
    }

    /// The field of a random prime of 62 bits.
    pub(crate) fn large_random(rng: &mut impl Rng) -> Self {
        let start = Integer::from(1 << 61 | rng.next_u64() >> 4);
        Self {
            prime: start.next_prime().to_u64_wrapping(),
        }
    }

    pub(crate) fn prime(&self) -> u64 {
        self.prime
    }

    pub(crate) fn random(&self, rng: &mut impl Rng) -> u64 {
        rng.random_range(0..self.prime)
    }
}

/// The inverse of `value` modulo `modulus < 2^63`, to which it is prime.
pub(crate) fn inverse_mod(value: u64, modulus: u64) -> u64 {
    let mut r0 = modulus;
    let mut r1 = value % modulus;
    let mut t0 = 0i64;
    let mut t1 = 1i64;
    while r1 > 1 {
        (r0, r1, t0, t1) = (r1, r0 % r1, t1, t0 - (r0 / r1) as i64 * t1);
    }
    (if t1 < 0 { t1 + modulus as i64 } else { t1 }) as u64
}

impl ValuedField for PrimeField {
    type Element = u64;

    fn zero(&self) -> u64 {
        0
    }

    fn one(&self) -> u64 {
        1
    }

    fn rational(&self, value: &Rational) -> Option<u64> {
        Some(self.mul(
            &self.residue(value.numer()),
            &self.inv(&self.residue(value.denom()))?,
        ))
    }

    #[inline]
    fn add(&self, a: &u64, b: &u64) -> u64 {
        let sum = a + b;
        sum.min(sum.wrapping_sub(self.prime))
    }

    fn neg(&self, a: &u64) -> u64 {
        if *a == 0 { 0 } else { self.prime - a }
    }

    fn mul(&self, a: &u64, b: &u64) -> u64 {
        match a.checked_mul(*b) {
            Some(product) if product < self.prime => product,
            Some(product) => product % self.prime,
            None => (u128::from(*a) * u128::from(*b) % u128::from(self.prime)) as u64,
        }
    }

    fn inv(&self, a: &u64) -> Option<u64> {
        (*a != 0).then(|| inverse_mod(*a, self.prime))
    }

    #[inline]
    fn valuation(&self, a: &u64) -> Valuation {
        if *a == 0 {
            Valuation::Infinite
        } else {
            Valuation::Known(0)
        }
    }

    fn residue_characteristic(&self) -> Integer {
        self.prime.into()
    }

    fn leading_digit(&self, a: &u64) -> Rational {
        (*a).into()
    }

    fn format(&self, a: &u64) -> String {
        a.to_string()
    }

    fn of_word(&self, n: u64) -> u64 {
        n % self.prime
    }

    fn add_product(&self, sum: &mut [u64], f: &[u64], g: &[u64]) {
        self.add_polynomial_product(sum, f, g);
    }

    /// Shoup's product, with one division for the whole row.
    fn add_multiple(&self, row: &mut [u64], factor: &u64, columns: &[u32], values: &[u64]) {
        if *factor == 1 || values.len() < SHORT_ROW {
            for (&column, value) in columns.iter().zip(values) {
                let product = if *factor == 1 {
                    *value
                } else {
                    self.mul(factor, value)
                };
                row[column as usize] = self.add(&row[column as usize], &product);
            }
            return;
        }
        let prime = self.prime;
        let scaled = ((u128::from(*factor) << 64) / u128::from(prime)) as u64;
        for (&column, &value) in columns.iter().zip(values) {
            let quotient = ((u128::from(scaled) * u128::from(value)) >> 64) as u64;
            let product = factor
                .wrapping_mul(value)
                .wrapping_sub(quotient.wrapping_mul(prime));
            row[column as usize] = self.add(
                &row[column as usize],
                &product.min(product.wrapping_sub(prime)),
            );
        }
    }

    fn contains(&self, a: &u64) -> bool {
        *a < self.prime
    }
}
