//! A sequence of random numbers for one trial.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use padic::rug::Integer;
use padic::{Extension, ExtensionElement, Padic, Qp, uniform_word};
use rand_chacha::ChaCha8Rng;

/// The first digits of the random numbers at one point of a line.
#[derive(Clone, Debug)]
pub(crate) struct FirstDigits {
    prime: u64,
    pub residue: u64,
    /// For each number so far the a and b of its first digit `a + b r`, and what draws more.
    line: Arc<Mutex<(Vec<[u64; 2]>, ChaCha8Rng)>>,
}

impl FirstDigits {
    pub fn new(prime: u64, generator: ChaCha8Rng) -> Self {
        Self {
            prime,
            residue: 0,
            line: Arc::new(Mutex::new((Vec::new(), generator))),
        }
    }

    /// That of the number at a position.
    pub fn of(&self, position: usize) -> u64 {
        let (drawn, generator) = &mut *self.line.lock().unwrap_or_else(PoisonError::into_inner);
        while drawn.len() <= position {
            drawn.push([(); 2].map(|()| uniform_word(self.prime, generator)));
        }
        let [a, b] = drawn[position].map(u128::from);
        ((a + b * u128::from(self.residue)) % u128::from(self.prime)) as u64
    }
}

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
    on_line: Option<FirstDigits>,
    /// The numbers so far.
    count: usize,
    /// The number at position i is multiplied by `1 + stretch * (s + (i + 1) p)`, where s is 1 from p = 5 on, and else 0.
    stretch: u64,
    /// Is multiplied by the bound of each choice.
    outcomes: Option<Arc<AtomicU64>>,
}

impl Sampler {
    /// For a prime below 2^63, and a positive precision. The two generators are those of the digits and of the choices.
    pub(crate) fn new(
        field: &Qp,
        [generator, choices]: [&ChaCha8Rng; 2],
        on_line: Option<FirstDigits>,
        precision: i64,
    ) -> Self {
        let prime = field.prime().to_u64_wrapping();
        let digits = field.word_digits() as u32;
        let stream = |generator: &ChaCha8Rng, index: u64| {
            let mut stream = generator.clone();
            stream.set_stream(index);
            stream
        };
        Self {
            field: field.clone(),
            precision,
            base: prime.pow(digits),
            words: (0..precision.unsigned_abs().div_ceil(digits.into()))
                .map(|index| stream(generator, index))
                .collect(),
            choices: stream(choices, u64::MAX),
            on_line,
            count: 0,
            stretch: 0,
            outcomes: None,
        }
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
        let word = uniform_word(self.base, &mut self.words[0]);
        self.count += 1;
        match &self.on_line {
            Some(first) => word - word % first.prime + first.of(self.count - 1),
            None => word,
        }
    }

    /// The same numbers, moved up to two steps along one direction. That keeps their valuations, and from p = 5 on changes their residues.
    #[doc(hidden)]
    pub fn stretched(self, steps: u64) -> Self {
        Self {
            stretch: steps,
            ..self
        }
    }

    /// The same, which multiplies `outcomes` by each bound of [`Self::below`].
    #[doc(hidden)]
    pub fn counting(self, outcomes: Arc<AtomicU64>) -> Self {
        Self {
            outcomes: Some(outcomes),
            ..self
        }
    }

    /// A Haar-random p-adic integer.
    pub fn haar(&mut self) -> Padic {
        let digits = self.digits();
        padic::InexactField::expansion(&self.field, &digits, self.precision)
    }

    /// A Haar-random integer of an extension, whose precision counts powers of its uniformizer. It takes a number for each coordinate.
    ///
    /// # Panics
    /// If that is an extension of another field.
    pub fn haar_in(&mut self, field: &Extension) -> ExtensionElement {
        assert_eq!(
            *field.base(),
            self.field,
            "an extension of the sampler's field"
        );
        field.of_integers(
            (0..field.degree()).map(|_| self.digits()).collect(),
            self.precision,
        )
    }

    /// A Haar-random unit of an extension, in the same way.
    pub fn unit_in(&mut self, field: &Extension) -> ExtensionElement {
        loop {
            let number = self.haar_in(field);
            if number.valuation() == Some(0) {
                return number;
            }
        }
    }

    /// Those of the next number.
    fn digits(&mut self) -> Integer {
        let mut digits = Integer::new();
        for stream in self.words[1..].iter_mut().rev() {
            digits += uniform_word(self.base, stream);
            digits *= self.base;
        }
        digits += self.word();
        if self.stretch > 0 {
            let prime = self.field.prime();
            let step = Integer::from(prime * self.count) + u32::from(*prime >= 5);
            digits *= step * self.stretch + 1u32;
        }
        digits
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
        let bound = bound.max(1);
        if let Some(outcomes) = &self.outcomes {
            let so_far = outcomes.load(Ordering::Relaxed);
            outcomes.store(so_far.saturating_mul(bound), Ordering::Relaxed);
        }
        uniform_word(bound, &mut self.choices)
    }
}
