//! The field object, which owns p and its powers.

use std::borrow::Cow;
use std::fmt;
use std::sync::{Arc, OnceLock};

use rug::integer::IsPrime;
use rug::ops::{Pow, RemRoundingAssign};
use rug::{Integer, Rational};

use crate::Error;

/// Powers of p are kept in so many blocks of this length, each made when it is first needed.
const BLOCK: usize = 64;
/// Of the exponents past this one, only those are kept whose power has at most the other number of bits.
const ALWAYS_KEPT: usize = 512;
const KEPT_BITS: usize = 1 << 16;
/// From a modulus of so many bits on, two products are faster than a division.
const BARRETT_BITS: u32 = 1500;
/// The size of the largest power of p that a constructor agrees to build.
pub(crate) const MAX_BITS: u64 = 1 << 28;

/// The field of p-adic numbers. Cloning is cheap.
///
/// ```
/// let q7 = padic::Qp::new(7)?;
/// assert_eq!(q7.element((1, 2), 3)?.to_string(), "4 + 3*7 + 3*7^2 + O(7^3)");
/// # Ok::<(), padic::Error>(())
/// ```
#[derive(Clone)]
pub struct Qp(Arc<Powers>);

struct Powers {
    prime: Integer,
    is_two: bool,
    last_kept: usize,
    word_digits: i64,
    blocks: [OnceLock<Box<[Kept; BLOCK]>>; BLOCK],
}

#[derive(Default)]
struct Kept {
    power: OnceLock<Integer>,
    /// `4^k` over the power, if that has k bits.
    reciprocal: OnceLock<Integer>,
}

impl Qp {
    /// The field for `prime`, which must pass GMP's Baillie-PSW and Miller-Rabin tests.
    pub fn new(prime: impl Into<Integer>) -> Result<Self, Error> {
        let prime = prime.into();
        if prime < 2 || prime.is_probably_prime(30) == IsPrime::No {
            return Err(Error::NotPrime(prime));
        }
        let affordable = KEPT_BITS / prime.significant_bits() as usize;
        Ok(Self(Arc::new(Powers {
            is_two: prime == 2,
            word_digits: prime.to_u64().map_or(1, |p| u64::MAX.ilog(p).into()),
            last_kept: affordable.clamp(ALWAYS_KEPT, BLOCK * BLOCK - 1),
            blocks: [const { OnceLock::new() }; BLOCK],
            prime,
        })))
    }

    /// The prime p.
    pub fn prime(&self) -> &Integer {
        &self.0.prime
    }

    /// The p-adic valuation of a rational, or `None` for zero.
    pub fn valuation_of(&self, value: &Rational) -> Option<i64> {
        let of = |n: &Integer| {
            if self.is_two() {
                n.find_one(0).map_or(0, i64::from)
            } else if n.is_divisible(self.prime()) {
                self.remove_prime(&mut n.clone())
            } else {
                0
            }
        };
        (*value != 0).then(|| of(value.numer()) - of(value.denom()))
    }

    pub(crate) fn check_exponent(&self, exponent: i64) -> Result<(), Error> {
        let bits = u64::from(self.prime().significant_bits());
        if exponent.unsigned_abs().saturating_mul(bits) > MAX_BITS {
            return Err(Error::OutOfRange);
        }
        Ok(())
    }

    fn kept(&self, exponent: i64) -> Option<&Kept> {
        let place = usize::try_from(exponent)
            .ok()
            .filter(|&place| place <= self.0.last_kept)?;
        let empty = || Box::new(std::array::from_fn(|_| Kept::default()));
        Some(&self.0.blocks[place / BLOCK].get_or_init(empty)[place % BLOCK])
    }

    pub(crate) fn power(&self, exponent: i64) -> Cow<'_, Integer> {
        let compute = || {
            let exponent = u32::try_from(exponent).expect("a power of p that fits in memory");
            Integer::from(self.prime().pow(exponent))
        };
        match self.kept(exponent) {
            Some(kept) => Cow::Borrowed(kept.power.get_or_init(compute)),
            None => Cow::Owned(compute()),
        }
    }

    /// `value * p^exponent`, for an exponent that is not negative.
    pub(crate) fn times_power(&self, value: &Integer, exponent: i64) -> Integer {
        match u32::try_from(exponent) {
            Ok(bits) if self.is_two() => Integer::from(value << bits),
            _ => Integer::from(value * &*self.power(exponent)),
        }
    }

    /// `value * p^exponent`, for an exponent of either sign.
    pub(crate) fn scale(&self, value: Integer, exponent: i64) -> Rational {
        if exponent == 0 {
            return value.into();
        }
        let power = self.power(exponent.abs());
        if exponent >= 0 {
            Rational::from(value * &*power)
        } else {
            Rational::from((value, power.into_owned()))
        }
    }

    pub(crate) fn invert_unit(&self, unit: Integer, digits: i64) -> Integer {
        unit.invert(&self.power(digits))
            .expect("a unit is prime to p")
    }

    /// The greatest k for which `p^k` fits in a word, but at least 1.
    #[doc(hidden)]
    pub fn word_digits(&self) -> i64 {
        self.0.word_digits
    }

    pub(crate) fn is_two(&self) -> bool {
        self.0.is_two
    }

    /// `a * b` modulo `p^digits`, for factors that are not negative.
    pub(crate) fn mul_mod(&self, a: &Integer, b: &Integer, digits: i64) -> Integer {
        if let (Some(a), Some(b), ..64) = (a.to_u64(), b.to_u64(), digits)
            && let Some(modulus) = self.power(digits).to_u64()
        {
            return ((u128::from(a) * u128::from(b) % u128::from(modulus)) as u64).into();
        }
        let product = Integer::from(a * b);
        let kept = self.kept(digits).filter(|_| !self.is_two());
        let Some((kept, modulus)) = kept.map(|kept| (kept, self.power(digits))) else {
            let mut product = product;
            self.reduce(&mut product, digits);
            return product;
        };
        let bits = modulus.significant_bits();
        if bits < BARRETT_BITS || product.significant_bits() > 2 * bits {
            return product % &*modulus;
        }
        // Barrett's quotient is too small by at most 2.
        let reciprocal = kept
            .reciprocal
            .get_or_init(|| (Integer::from(1) << (2 * bits)) / &*modulus);
        let quotient = (Integer::from(&product >> (bits - 1)) * reciprocal) >> (bits + 1);
        let mut rest = product - quotient * &*modulus;
        while rest >= *modulus {
            rest -= &*modulus;
        }
        rest
    }

    pub(crate) fn reduce(&self, value: &mut Integer, digits: i64) {
        match u32::try_from(digits) {
            Ok(bits) if self.is_two() => value.keep_bits_mut(bits),
            _ => value.rem_euc_assign(&*self.power(digits)),
        }
    }

    /// Divides out every factor p of a non-zero integer, and counts them.
    pub(crate) fn remove_prime(&self, value: &mut Integer) -> i64 {
        if self.is_two() && value.is_odd() {
            0
        } else if self.is_two() {
            let count = value.find_one(0).unwrap_or(0);
            *value >>= count;
            count.into()
        } else if value.is_divisible(self.prime()) {
            value.remove_factor_mut(self.prime()).into()
        } else {
            0
        }
    }
}

impl PartialEq for Qp {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || self.prime() == other.prime()
    }
}

impl Eq for Qp {}

impl std::hash::Hash for Qp {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.prime().hash(state);
    }
}

impl fmt::Debug for Qp {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Qp({})", self.prime())
    }
}
