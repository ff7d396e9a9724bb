//! From rows modulo many primes to rows over Q.

use padic::rational_reconstruction;
use rayon::prelude::*;
use rug::{Integer, Rational};

use super::denominator::DenominatorSearch;
use super::prime::Prime;
use super::vector::{Scalars, Summand, Vector, entry};

/// A fraction is believed when it is this many bits shorter than the modulus.
const MARGIN: u32 = 48;
/// With fewer primes, the search for a denominator costs more than it saves.
const SEARCH_FROM: usize = 24;

/// Rows modulo one prime. Row `i` is 1 in its own pivot and 0 in the other pivots.
pub(super) struct Image {
    pub prime: Prime,
    pub rows: Vec<Vector<u32>>,
}

impl Image {
    /// Gauss-Jordan elimination that takes its pivots from `columns`, as early as it can. Returns
    /// them, or `None` if they do not suffice.
    pub fn normalize(&mut self, columns: &[usize]) -> Option<Vec<usize>> {
        let (prime, rows, mut pivots) = (self.prime, &mut self.rows, Vec::new());
        for &column in columns {
            let next = pivots.len();
            let Some(found) = (next..rows.len()).find(|&i| entry(&rows[i], column) != 0) else { continue };
            rows.swap(next, found);
            rows[next] = prime.combine(&[(&1, Summand::Stored(&rows[next]))], &entry(&rows[next], column));
            for i in (0..rows.len()).filter(|&i| i != next) {
                let factor = prime.negate(&entry(&rows[i], column));
                if factor != 0 {
                    rows[i] =
                        prime.combine(&[(&1, Summand::Stored(&rows[i])), (&factor, Summand::Stored(&rows[next]))], &1);
                }
            }
            pivots.push(column);
        }
        (pivots.len() == rows.len()).then_some(pivots)
    }
}

/// The estimated nanoseconds that reconstructing so many entries from so many primes takes.
pub(super) fn work(entries: usize, primes: usize) -> u64 {
    (entries * (300 + primes * (10 + primes / 8))) as u64
}

/// Chinese remaindering for the primes of some images.
struct Remainders<'a> {
    images: &'a [Image],
    modulus: Integer,
    /// For each prime, the product of the others, and the inverse of that modulo the prime.
    cofactors: Vec<(Integer, u32)>,
}

/// A denominator that the entries of a row are likely to share.
#[derive(Clone)]
struct Denominator {
    value: Integer,
    /// For each prime, the value times the inverse of the cofactor.
    weights: Vec<u32>,
}

impl<'a> Remainders<'a> {
    fn new(images: &'a [Image]) -> Self {
        let modulus: Integer = images.iter().map(|image| image.prime.0).product();
        let cofactor = |image: &Image| {
            let cofactor = Integer::from(modulus.div_exact_u_ref(image.prime.0));
            let inverse = image.prime.inverse(image.prime.integer(&cofactor));
            (cofactor, inverse)
        };
        Self { images, cofactors: images.iter().map(cofactor).collect(), modulus }
    }

    fn denominator(&self, value: Integer) -> Denominator {
        let weight =
            |(image, (_, inverse)): (&Image, &(Integer, u32))| image.prime.mul(image.prime.integer(&value), *inverse);
        Denominator { weights: self.images.iter().zip(&self.cofactors).map(weight).collect(), value }
    }

    /// An entry times a denominator, as the residue of least absolute value.
    fn numerator(&self, row: usize, column: usize, denominator: &Denominator) -> Integer {
        let mut sum = Integer::new();
        for ((image, (cofactor, _)), weight) in self.images.iter().zip(&self.cofactors).zip(&denominator.weights) {
            sum += cofactor * image.prime.mul(entry(&image.rows[row], column), *weight);
        }
        sum.div_rem_round(self.modulus.clone()).1
    }

    fn is_short(&self, bits: u32) -> bool {
        bits + MARGIN < self.modulus.significant_bits()
    }

    /// One entry times `scale`. The Euclidean algorithm runs only when the shared denominator does not clear it.
    fn fraction(&self, row: usize, column: usize, scale: &Integer, shared: &mut Denominator) -> Option<Rational> {
        let numerator = self.numerator(row, column, shared);
        if self.is_short(numerator.significant_bits()) {
            return Some(if shared.value == *scale {
                numerator.into()
            } else {
                (numerator * scale, shared.value.clone()).into()
            });
        }
        let believed = |f: &Rational| self.is_short(f.numer().significant_bits() + f.denom().significant_bits());
        let residue = self.numerator(row, column, &self.denominator(1.into()));
        let fraction = rational_reconstruction(&residue, &self.modulus).filter(believed)?;
        let common = shared.value.clone().lcm(fraction.denom());
        let useful = 3 * common.significant_bits() < 2 * self.modulus.significant_bits();
        *shared = self.denominator(if useful { common } else { fraction.denom().clone() });
        Some(fraction * scale)
    }
}

/// Multiples of the rows over Q that have these images, or `None` if that takes more primes. They
/// are mostly integers, which puts off a gcd for each entry until the rows are known to be final.
pub(super) fn reconstruct(
    images: &[Image],
    width: &(dyn Fn(usize) -> usize + Sync),
    search: &mut DenominatorSearch,
) -> Option<Vec<Vec<Rational>>> {
    let (remainders, rows) = (Remainders::new(images), images.first()?.rows.len());
    // One entry of each row first: this fails early, and finds most of the denominator.
    let hint = if images.len() < SEARCH_FROM { None } else { search.advance(images).cloned() };
    let mut shared = remainders.denominator(hint.unwrap_or(1.into()));
    let mut denominators = Vec::new();
    for (row, values) in images[0].rows.iter().enumerate() {
        remainders.fraction(row, values.entries().last()?.0, Integer::ONE, &mut shared)?;
        denominators.push(shared.clone());
    }
    let whole_row = |(row, mut shared): (usize, Denominator)| {
        let scale = shared.value.clone();
        (0..width(row)).map(|column| remainders.fraction(row, column, &scale, &mut shared)).collect()
    };
    (0..rows).into_par_iter().zip(denominators).map(whole_row).collect()
}
