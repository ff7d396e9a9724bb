//! Haar sampling.

use rand::Rng;
use rug::Integer;
use rug::integer::Order;

use crate::{Error, Padic, Qp};

impl Qp {
    /// A uniform element of Z_p, known to `O(p^precision)`.
    ///
    /// Digits are drawn from the lowest up, in blocks whose size depends only on p. So the same
    /// generator state at a higher precision gives more digits of the same number. The way that
    /// words of the generator become digits is fixed, and does not depend on `rand`'s version.
    ///
    /// ```
    /// use rand::SeedableRng;
    /// let (q3, rng) = (padic::Qp::new(3)?, || rand_chacha::ChaCha8Rng::seed_from_u64(1));
    /// assert_eq!(q3.haar(&mut rng(), 200)?.truncate(10)?, q3.haar(&mut rng(), 10)?);
    /// # Ok::<(), padic::Error>(())
    /// ```
    pub fn haar<R: Rng + ?Sized>(&self, rng: &mut R, precision: i64) -> Result<Padic, Error> {
        Ok(self.normalize(self.haar_residue(rng, precision)?, 0, precision))
    }

    /// The number that [`Qp::haar`] draws, as an integer from 0 to `p^precision - 1`.
    pub fn haar_residue<R: Rng + ?Sized>(
        &self,
        rng: &mut R,
        precision: i64,
    ) -> Result<Integer, Error> {
        self.check_exponent(precision)?;
        let digits_per_block = self.word_digits();
        let base = self.power(digits_per_block);
        let mut value = uniform_below(&base, rng);
        for known in (digits_per_block..precision).step_by(digits_per_block as usize) {
            value += uniform_below(&base, rng) * &*self.power(known);
        }
        if precision <= 0 || precision % digits_per_block != 0 {
            self.reduce(&mut value, precision.max(0));
        }
        Ok(value)
    }
}

/// Rejection sampling on the bits of `bound - 1`.
fn uniform_below<R: Rng + ?Sized>(bound: &Integer, rng: &mut R) -> Integer {
    if let Some(bound) = bound.to_u64() {
        return uniform_word(bound, rng).into();
    }
    let bits = bound.significant_bits();
    loop {
        let words: Vec<u64> = (0..bits.div_ceil(64)).map(|_| rng.next_u64()).collect();
        let value = Integer::from_digits(&words, Order::Lsf).keep_bits(bits);
        if value < *bound {
            return value;
        }
    }
}

/// The same for a positive bound of one word.
#[doc(hidden)]
#[inline]
pub fn uniform_word<R: Rng + ?Sized>(bound: u64, rng: &mut R) -> u64 {
    let mask = u64::MAX.unbounded_shr((bound - 1).leading_zeros());
    loop {
        let word = rng.next_u64() & mask;
        if word < bound {
            return word;
        }
    }
}
