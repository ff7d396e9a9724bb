//! A sequence of random numbers for one trial.

use padic::rug::Integer;
use padic::{Padic, Qp, uniform_word};
use rand_chacha::ChaCha8Rng;

/// Draws a trial's random numbers, one after another.
///
/// At a higher precision the same calls give more digits of the same numbers. For the k-th word of digits of every number comes
/// from the k-th stream of the trial's generator.
#[derive(Debug)]
pub struct Sampler {
    field: Qp,
    precision: i64,
    /// The greatest power of p in a word.
    base: u64,
    words: Vec<ChaCha8Rng>,
    /// For what is no p-adic number. It is the last stream.
    choices: ChaCha8Rng,
}

impl Sampler {
    /// For a prime below 2^63, and a positive precision.
    pub(crate) fn new(field: &Qp, generator: &ChaCha8Rng, precision: i64) -> Self {
        let prime = field.prime().to_u64_wrapping();
        let digits = Self::digits_of_a_word(prime);
        let stream = |index: u64| {
            let mut stream = generator.clone();
            stream.set_stream(index);
            stream
        };
        Self {
            field: field.clone(),
            precision,
            base: prime.pow(digits),
            words: (0..precision.unsigned_abs().div_ceil(digits.into()))
                .map(stream)
                .collect(),
            choices: stream(u64::MAX),
        }
    }

    #[doc(hidden)]
    pub fn digits_of_a_word(prime: u64) -> u32 {
        u64::MAX.ilog(prime)
    }

    /// Q_p for the trial's prime.
    pub fn field(&self) -> &Qp {
        &self.field
    }

    /// The absolute precision of its numbers.
    pub fn precision(&self) -> i64 {
        self.precision
    }

    /// The first digits of the next number. The precision must fit a word.
    #[doc(hidden)]
    #[inline]
    pub fn word(&mut self) -> u64 {
        uniform_word(self.base, &mut self.words[0])
    }

    /// A Haar-random p-adic integer.
    pub fn haar(&mut self) -> Padic {
        let mut digits = Integer::new();
        for stream in self.words.iter_mut().rev() {
            digits *= self.base;
            digits += uniform_word(self.base, stream);
        }
        padic::InexactField::expansion(&self.field, &digits, self.precision)
    }

    /// A Haar-random unit.
    pub fn unit(&mut self) -> Padic {
        loop {
            let number = self.haar();
            if number.valuation() == Some(0) {
                return number;
            }
        }
    }

    /// A uniform whole number from 0 up to, but not including, a bound. For the bound 0 it is 0.
    pub fn below(&mut self, bound: u64) -> u64 {
        uniform_word(bound.max(1), &mut self.choices)
    }
}
