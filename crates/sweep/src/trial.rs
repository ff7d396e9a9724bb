//! The random input of a trial, and a line of such inputs.

use padic::rug::Integer;
use padic::{Padic, Qp, uniform_word};
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use sha2::{Digest, Sha256};

use crate::design::{Case, Design};
use crate::record::Point;
use crate::sampler::{FirstDigits, Sampler};

/// The numbers from this index on are never on a line.
const ON_LINE: u64 = 1 << 24;

/// One variant of one trial, with its random digits.
#[derive(Debug)]
#[non_exhaustive]
pub struct Trial<'a> {
    /// Its number within its case, from 0.
    pub number: u64,
    /// Its case.
    pub case: Case,
    /// The position of its variant.
    pub variant: usize,
    field: &'a Qp,
    digits: ChaCha8Rng,
    /// At a point of a line: its first digits, and the generator of the line itself.
    on_line: Option<(FirstDigits, ChaCha8Rng)>,
}

impl<'a> Trial<'a> {
    /// The first variant. The key of its ChaCha streams is a hash of its identity.
    pub(crate) fn new(design: &Design, field: &'a Qp, case: Case, number: u64) -> Self {
        let mut key = Sha256::new();
        for word in design.identity(case, number) {
            key.update(word.to_le_bytes());
        }
        Self {
            number,
            case,
            variant: 0,
            field,
            digits: ChaCha8Rng::from_seed(key.finalize().into()),
            on_line: None,
        }
    }

    /// Q_p for its prime.
    pub fn field(&self) -> &Qp {
        self.field
    }

    /// Its Haar-random p-adic integer of this index. A higher precision gives more digits of the same number.
    pub fn haar(&self, index: u64, precision: i64) -> Result<Padic, padic::Error> {
        self.field
            .element(self.residue(index, precision)?, precision)
    }

    /// Its random numbers at a positive precision as a sequence, which is faster for many. A trial uses either this or
    /// [`Self::haar`], as both read the same streams.
    pub fn sampler(&self, precision: i64) -> Sampler {
        let (first, line) = self
            .on_line
            .as_ref()
            .map(|(first, line)| (first.clone(), line))
            .unzip();
        let generators = [&self.digits, line.unwrap_or(&self.digits)];
        Sampler::new(self.field, generators, first, precision.max(1))
    }

    /// The number of [`Self::haar`] modulo `p^precision`.
    pub fn residue(&self, index: u64, precision: i64) -> Result<Integer, padic::Error> {
        let mut stream = self.digits.clone();
        stream.set_stream(index);
        let mut value = self.field.haar_residue(&mut stream, precision)?;
        if let Some((first, _)) = self
            .on_line
            .as_ref()
            .filter(|_| index < ON_LINE && precision > 0)
        {
            value /= self.field.prime();
            value *= self.field.prime();
            value += first.of(index as usize);
        }
        Ok(value)
    }

    /// Its place on its line, if it is on one.
    #[doc(hidden)]
    pub fn place_on_line(&self) -> Option<u64> {
        Some(self.on_line.as_ref()?.0.residue)
    }
}

/// A random input for each residue r modulo p. The first digit of each number is `a + b r`, with a and b uniform, and the
/// further digits are drawn afresh for each r.
///
/// **Theorem.** Let S be any set of residues that does not depend on those further digits, and `r0` uniform among the
/// others. For any quantity L of an input, `Σ_{r in S} L(r) + (p - |S|) L(r0)` has p times the expectation of L.
///
/// **Proof.** Given the first digits and S, it has the expectation of `Σ_r L(r)` over all residues. For a fixed r, the digits
/// `a + b r` are uniform and independent, so that input is Haar-random.
#[doc(hidden)]
pub struct Line<'a> {
    pub(crate) design: &'a Design,
    /// It gives the case, the variant and the line's own generator.
    pub trial: Trial<'a>,
    first: FirstDigits,
}

impl<'a> Line<'a> {
    pub(crate) fn new(design: &'a Design, trial: Trial<'a>) -> Self {
        let first = FirstDigits::new(design.primes[trial.case.prime], trial.digits.clone());
        Self {
            design,
            trial,
            first,
        }
    }

    pub fn prime(&self) -> u64 {
        self.design.primes[self.trial.case.prime]
    }

    /// Each residue and each salt has further digits of its own.
    fn salted(&self, residue: u64, salt: u8) -> Trial<'a> {
        let mut key = self.trial.digits.get_seed();
        for (byte, change) in key
            .iter_mut()
            .zip(residue.to_le_bytes().into_iter().chain([salt]))
        {
            *byte ^= change;
        }
        let mut first = self.first.clone();
        first.residue = residue;
        Trial {
            digits: ChaCha8Rng::from_seed(key),
            on_line: Some((first, self.trial.digits.clone())),
            ..self.trial
        }
    }

    /// The input that is measured at a residue.
    pub fn at(&self, residue: u64) -> Trial<'a> {
        self.salted(residue, 1)
    }

    /// One with the same first digits, from which S may be chosen.
    pub fn probe(&self, residue: u64) -> Trial<'a> {
        self.salted(residue, 2)
    }

    /// The k-th of some random inputs that are the same for all lines of the case.
    pub fn pilot(&self, k: u64) -> Trial<'a> {
        let Trial {
            field,
            case,
            variant,
            ..
        } = self.trial;
        Trial {
            variant,
            ..Trial::new(self.design, field, case, u64::MAX - k)
        }
    }

    /// The residues of S, which increase, and then `r0`.
    pub(crate) fn points(&self, rare: &[u64]) -> Vec<Point> {
        let point = |residue: u64, stands_for: u64| Point {
            residue,
            stands_for,
        };
        let mut points = Vec::from_iter(rare.iter().map(|&residue| point(residue, 1)));
        let others = self.prime() - rare.len() as u64;
        if others > 0 {
            let mut stream = self.trial.digits.clone();
            stream.set_stream(1);
            let rank = uniform_word(others, &mut stream);
            let residue = rare
                .iter()
                .fold(rank, |r, &skipped| r + u64::from(skipped <= r));
            points.push(point(residue, others));
        }
        points
    }
}
