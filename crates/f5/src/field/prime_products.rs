//! Products of polynomials over F_p, in which each coefficient is reduced once.

use rug::Integer;
use rug::integer::Order;

use super::{PrimeField, ValuedField};

/// From so many coefficients in both factors on, a product of integers is the faster.
const LONG: usize = 48;

impl PrimeField {
    /// Adds the product of two polynomials to a third, as far as that goes.
    #[inline]
    pub(super) fn add_polynomial_product(&self, sum: &mut [u64], f: &[u64], g: &[u64]) {
        let f = &f[..f.len().min(sum.len())];
        let g = &g[..g.len().min(sum.len())];
        let terms = f.len().min(g.len());
        // No coefficient of the sum reaches this before it is reduced.
        let bound = self
            .prime()
            .saturating_pow(2)
            .saturating_mul(terms as u64 + 1);
        match sum.len() {
            5..=16 if bound < 1 << 16 => self.add_short_product::<16>(sum, f, g),
            17..=64 if bound < 1 << 16 => self.add_short_product::<64>(sum, f, g),
            _ if terms >= LONG && bound < u64::MAX => self.add_long_product(sum, f, g, bound),
            _ => self.add_plain_product(sum, f, g, bound),
        }
    }

    fn add_plain_product(&self, sum: &mut [u64], f: &[u64], g: &[u64], bound: u64) {
        for (k, entry) in sum.iter_mut().enumerate() {
            let first = (k + 1).saturating_sub(g.len());
            let own = f.get(first..f.len().min(k + 1)).unwrap_or_default();
            let pairs = own.iter().zip(g[..k + 1 - first].iter().rev());
            *entry = if bound < u64::MAX {
                pairs.fold(*entry, |total, (a, b)| total + a * b) % self.prime()
            } else {
                self.add(entry, &self.sum_of_products(pairs.map(|(a, b)| (*a, *b))))
            };
        }
    }

    /// For at most N coefficients, whose sums of products stay below 2^16. The compiler makes vectors of them.
    #[inline]
    fn add_short_product<const N: usize>(&self, sum: &mut [u64], f: &[u64], g: &[u64]) {
        // N zeros and then g, so that each window of length N is a shift of g.
        let mut padded = [[0u16; N]; 2];
        for (short, &c) in padded[1].iter_mut().zip(g) {
            *short = c as u16;
        }
        let mut totals = [0u16; N];
        for (i, &c) in f.iter().enumerate().take(sum.len()) {
            let shifted = &padded.as_flattened()[N - i..2 * N - i];
            for (total, term) in totals.iter_mut().zip(shifted) {
                *total = total.wrapping_add(term.wrapping_mul(c as u16));
            }
        }
        // For a number below 2^16, the product with this has the quotient in its high half.
        let reciprocal = u64::from(u32::MAX / self.prime() as u32) + 1;
        for (entry, total) in sum.iter_mut().zip(totals) {
            let total = *entry + u64::from(total);
            *entry = total - ((total * reciprocal) >> 32) * self.prime();
        }
    }

    /// By Kronecker's substitution of 2^16, 2^32 or 2^64, which must be above the bound.
    fn add_long_product(&self, sum: &mut [u64], f: &[u64], g: &[u64], bound: u64) {
        let bits = (bound.ilog2() as usize + 1).next_power_of_two().max(16);
        let lanes = 64 / bits;
        let word = |chunk: &[u64]| chunk.iter().enumerate().map(|(i, c)| c << (i * bits)).sum();
        let packed = |f: &[u64]| {
            Integer::from_digits(&f.chunks(lanes).map(word).collect::<Vec<u64>>(), Order::Lsf)
        };
        let product: Vec<u64> = (packed(f) * packed(g)).to_digits(Order::Lsf);
        for (chunk, word) in sum.chunks_mut(lanes).zip(product) {
            for (i, entry) in chunk.iter_mut().enumerate() {
                let term = (word >> (i * bits)) & (u64::MAX >> (64 - bits));
                *entry = (*entry + term) % self.prime();
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};

    use super::*;

    #[test]
    fn a_product_is_the_sum_of_its_terms() {
        let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(0);
        for prime in [2, 3, 31, 61, 101, 65519, (1 << 31) - 1, (1 << 61) - 1] {
            let field = PrimeField::of_known_prime(prime);
            for round in 0..200 {
                let mut polynomial = || {
                    let length = rng.random_range(0..[20, 70, 20, 200][round % 4]);
                    let digit = |_| {
                        if round % 3 == 0 {
                            prime - 1
                        } else {
                            field.random(&mut rng)
                        }
                    };
                    (0..length).map(digit).collect::<Vec<_>>()
                };
                let [mut sum, f, g] = [polynomial(), polynomial(), polynomial()];
                let mut expected = sum.clone();
                for (i, j) in
                    itertools::iproduct!(0..f.len(), 0..g.len()).filter(|(i, j)| i + j < sum.len())
                {
                    expected[i + j] = field.add(&expected[i + j], &field.mul(&f[i], &g[j]));
                }
                field.add_product(&mut sum, &f, &g);
                assert_eq!(sum, expected);
            }
        }
    }
}
