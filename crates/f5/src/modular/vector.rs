//! Vectors, and the one operation on them that the modular route needs: a linear combination.

use rug::Integer;

/// Spans start and end at multiples of this, so that kernels have no remainder loop.
pub(super) const LANES: usize = 16;

/// `values / denominator`, placed from position `start` on, and zero elsewhere.
#[derive(Clone, PartialEq)]
pub(crate) struct Vector<T> {
    pub start: usize,
    pub values: Vec<T>,
    pub denominator: T,
}

/// A vector to be scaled in a combination.
pub(super) enum Summand<'a, T> {
    Unit(usize),
    Stored(&'a Vector<T>),
}

/// The integers or a prime field, as the entries of vectors.
pub(super) trait Scalars {
    /// `Default` is zero.
    type Scalar: Clone + Default + PartialEq;

    fn integer(&self, value: &Integer) -> Self::Scalar;
    fn negate(&self, value: &Self::Scalar) -> Self::Scalar;
    /// Roughly the bytes of an entry of a vector, and the sixteenths of a nanosecond that scaling one takes.
    fn cost(&self, vector: &Vector<Self::Scalar>) -> (usize, u64);
    /// The sum of the scaled vectors, over a denominator that is not zero.
    fn combine(
        &self,
        terms: &[(&Self::Scalar, Summand<Self::Scalar>)],
        denominator: &Self::Scalar,
    ) -> Vector<Self::Scalar>;
}

impl<T: Clone + Default + PartialEq> Vector<T> {
    /// Drops the chunks of zeros at both ends. `start` is a multiple of [`LANES`].
    pub fn trimmed(start: usize, mut values: Vec<T>, denominator: T) -> Self {
        let zero = T::default();
        values.resize(
            values
                .iter()
                .rposition(|v| *v != zero)
                .map_or(0, |last| (last + 1).next_multiple_of(LANES)),
            T::default(),
        );
        let skipped = values.iter().position(|v| *v != zero).unwrap_or(0) / LANES * LANES;
        values.drain(..skipped);
        values.shrink_to_fit();
        Self {
            start: start + skipped,
            values,
            denominator,
        }
    }

    pub fn is_zero(&self) -> bool {
        self.values.is_empty()
    }

    /// The numerator at a position, unless it is zero.
    pub fn get(&self, position: usize) -> Option<&T> {
        self.values
            .get(position.wrapping_sub(self.start))
            .filter(|v| **v != T::default())
    }

    /// The positions and numerators of the entries that are not zero.
    pub fn entries(&self) -> impl Iterator<Item = (usize, &T)> {
        let zero = T::default();
        (self.start..)
            .zip(&self.values)
            .filter(move |(_, v)| **v != zero)
    }
}

pub(super) fn entry(vector: &Vector<u32>, position: usize) -> u32 {
    vector
        .values
        .get(position.wrapping_sub(vector.start))
        .copied()
        .unwrap_or(0)
}

/// The aligned range of positions that a combination can reach.
pub(super) fn span<T>(terms: &[(&T, Summand<T>)]) -> (usize, usize) {
    let (start, end) = terms.iter().fold(
        (usize::MAX, 0),
        |(start, end), (_, summand)| match summand {
            Summand::Unit(i) => (start.min(*i), end.max(i + 1)),
            Summand::Stored(v) if v.values.is_empty() => (start, end),
            Summand::Stored(v) => (start.min(v.start), end.max(v.start + v.values.len())),
        },
    );
    (start.min(end) / LANES * LANES, end.next_multiple_of(LANES))
}

/// Q, as integer vectors over one denominator: one gcd for each entry of a result, none for each product.
pub(super) struct Integers;

impl Scalars for Integers {
    type Scalar = Integer;

    fn integer(&self, value: &Integer) -> Integer {
        value.clone()
    }

    fn negate(&self, value: &Integer) -> Integer {
        -value.clone()
    }

    fn cost(&self, vector: &Vector<Integer>) -> (usize, u64) {
        let words = u64::from(vector.denominator.significant_bits()) / 64 + 1;
        (40 + 8 * words as usize, 200 + 8 * words * words.min(30))
    }

    fn combine(
        &self,
        terms: &[(&Integer, Summand<Integer>)],
        denominator: &Integer,
    ) -> Vector<Integer> {
        let mut common = Integer::from(1);
        for (_, summand) in terms {
            if let Summand::Stored(vector) = summand
                && !common.is_divisible(&vector.denominator)
            {
                common.lcm_mut(&vector.denominator);
            }
        }
        let (start, end) = span(terms);
        let mut sum = vec![Integer::new(); end - start];
        for (factor, summand) in terms {
            match summand {
                Summand::Unit(i) => sum[i - start] += *factor * &common,
                Summand::Stored(vector) => {
                    let factor = Integer::from(common.div_exact_ref(&vector.denominator)) * *factor;
                    for (i, value) in vector.entries() {
                        sum[i - start] += &factor * value;
                    }
                }
            }
        }
        common *= denominator;
        let content = sum.iter().fold(common.clone(), |gcd, value| {
            if value.is_divisible(&gcd) {
                gcd
            } else {
                gcd.gcd(value)
            }
        });
        for value in sum.iter_mut().chain([&mut common]) {
            value.div_exact_mut(&content);
            value.shrink_to_fit();
        }
        Vector::trimmed(start, sum, common)
    }
}
