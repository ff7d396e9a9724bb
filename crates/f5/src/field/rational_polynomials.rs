//! Polynomials over Q, computed on integers: a sum of fractions costs a gcd, and Euclid's remainders swell.

use rug::integer::Order;
use rug::{Integer, Rational};

fn common_denominator<'a>(values: impl Iterator<Item = &'a Rational>) -> Integer {
    values.fold(Integer::from(1), |lcm, c| {
        if lcm.is_divisible(c.denom()) {
            lcm
        } else {
            lcm.lcm(c.denom())
        }
    })
}

/// The numerators over the common denominator, and that denominator.
fn as_fraction<'a>(values: impl Iterator<Item = &'a Rational> + Clone) -> (Vec<Integer>, Integer) {
    let common = common_denominator(values.clone());
    let numerator = |c: &Rational| Integer::from(common.div_exact_ref(c.denom())) * c.numer();
    (values.map(numerator).collect(), common)
}

/// Rationals times their common denominator.
pub(crate) fn clear_denominators<'a>(
    values: impl Iterator<Item = &'a Rational> + Clone,
) -> Vec<Integer> {
    as_fraction(values).0
}

/// The value at `2^(64 words)` of a polynomial whose coefficients are not negative, and fit.
pub(crate) fn pack(f: &[Integer], words: usize) -> Integer {
    let mut digits = vec![0u64; f.len() * words];
    for (c, slot) in f.iter().zip(digits.chunks_mut(words)) {
        c.write_digits(slot, Order::Lsf);
    }
    Integer::from_digits(&digits, Order::Lsf)
}

pub(crate) fn unpack(
    value: &Integer,
    words: usize,
    count: usize,
) -> impl Iterator<Item = Integer> + use<> {
    let mut digits = value.to_digits::<u64>(Order::Lsf);
    digits.resize(count * words, 0);
    (0..count).map(move |i| Integer::from_digits(&digits[i * words..][..words], Order::Lsf))
}

/// The value at `2^(64 words)` of a polynomial whose coefficients fit, whatever their signs.
pub(crate) fn signed_value(f: &[Integer], words: usize) -> Integer {
    let mut parts = [(); 2].map(|()| vec![0u64; f.len() * words]);
    for (i, c) in f.iter().enumerate() {
        let part = &mut parts[usize::from(c.is_negative())];
        c.write_digits(&mut part[i * words..][..words], Order::Lsf);
    }
    let [positive, negative] = parts.map(|digits| Integer::from_digits(&digits, Order::Lsf));
    positive - negative
}

/// The polynomial with this value at `X = 2^(64 words)`, whose coefficients are at most X/2 in size.
fn balanced_digits(value: &Integer, words: usize) -> Vec<Integer> {
    let bits = 64 * words as u32;
    let count = value.significant_digits::<u64>() / words + 2;
    let mut carry = false;
    let balanced = |digit: Integer| {
        let digit = digit + u32::from(carry);
        carry = digit.significant_bits() >= bits;
        digit.keep_signed_bits(bits) * value.cmp0() as i32
    };
    let mut digits: Vec<Integer> = unpack(value, words, count).map(balanced).collect();
    while digits.pop_if(|digit| digit.is_zero()).is_some() {}
    digits
}

/// The bits of the sum of the sizes of the coefficients.
pub(crate) fn norm_bits(f: &[Integer]) -> usize {
    let norm = f.iter().fold(Integer::new(), |sum, c| sum + &*c.as_abs());
    norm.significant_bits() as usize
}

/// Adds the product of two polynomials to a third, as far as that goes.
pub(super) fn add_product(sum: &mut [Rational], f: &[Rational], g: &[Rational]) {
    let [(f, below_f), (g, below_g)] = [f, g].map(|h| as_fraction(h.iter().take(sum.len())));
    let mut product = vec![Integer::new(); sum.len()];
    for (i, a) in f.iter().enumerate().filter(|(_, a)| !a.is_zero()) {
        for (entry, b) in product[i..].iter_mut().zip(&g) {
            *entry += a * b;
        }
    }
    let below = below_f * below_g;
    for (entry, above) in sum.iter_mut().zip(product).filter(|(_, c)| !c.is_zero()) {
        *entry += Rational::from((above, &below));
    }
}

/// The quotients of two polynomials that are not zero by their gcd, up to one constant.
///
/// This is the method of Char, Geddes and Gonnet (J. Symbolic Comput. 7, 1989). Let X/2 - 1 be at least the size of each
/// coefficient, and G the primitive part of the digits of `gcd(f(X), g(X))`. If G divides f and g, it is their gcd. For a large X it does.
fn cofactors(f: &[Integer], g: &[Integer]) -> [Vec<Integer>; 2] {
    let mut words = norm_bits(f).max(norm_bits(g)).div_ceil(64) + 1;
    loop {
        let values = [f, g].map(|h| signed_value(h, words));
        let gcd = Integer::from(values[0].gcd_ref(&values[1]));
        let mut common = balanced_digits(&gcd, words);
        let content = common
            .iter()
            .fold(Integer::new(), |content, c| content.gcd(c));
        common.iter_mut().for_each(|c| c.div_exact_mut(&content));
        let divisor = gcd.div_exact(&content);
        let quotients = values.map(|value| balanced_digits(&value.div_exact(&divisor), words));
        // Two polynomials with one value at X are equal if their coefficients are below X/2.
        let is_exact = |h: &Vec<Integer>| norm_bits(h) + norm_bits(&common) < 64 * words;
        if quotients.iter().all(is_exact) {
            return quotients;
        }
        words *= 2;
    }
}

/// The fraction `f/monic` in lowest terms, with a monic denominator. Neither may be zero.
pub(super) fn in_lowest_terms(f: &[Rational], monic: &[Rational]) -> [Vec<Rational>; 2] {
    let integers = clear_denominators(f.iter().chain(monic));
    let (above, below) = integers.split_at(f.len());
    let quotients = cofactors(above, below);
    if quotients[1].len() == monic.len() {
        return [f.to_vec(), monic.to_vec()];
    }
    let lead = quotients[1][quotients[1].len() - 1].clone();
    quotients.map(|h| h.into_iter().map(|c| Rational::from((c, &lead))).collect())
}

#[cfg(test)]
mod tests {
    use padic::univariate::Univariate;
    use rand::{RngExt, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;
    use crate::Rationals;

    /// Its coefficients are short, or near a power of 2^64, where the digits carry.
    fn random_monic(rng: &mut ChaCha8Rng) -> Vec<Rational> {
        let degree = rng.random_range(0..5);
        let coefficient = |_| {
            let shift = [0, 0, 0, 63, 64, 127, 128][rng.random_range(0..7)];
            let above = (Integer::from(rng.random_range(-1..2)) << shift) + rng.random_range(-1..2);
            Rational::from((above, [1, 1, 2, 3][rng.random_range(0..4)]))
        };
        (0..degree).map(coefficient).chain([1.into()]).collect()
    }

    #[test]
    fn products_and_lowest_terms_are_those_of_the_fractions() {
        let field = Rationals::trivial();
        let ring = Univariate(&field);
        let mut rng = ChaCha8Rng::seed_from_u64(0);
        for _ in 0..2000 {
            let [mut sum, f, g, common] = [(); 4].map(|()| random_monic(&mut rng));
            let mut expected = sum.clone();
            for (i, j) in
                itertools::iproduct!(0..f.len(), 0..g.len()).filter(|(i, j)| i + j < sum.len())
            {
                expected[i + j] += Rational::from(&f[i] * &g[j]);
            }
            add_product(&mut sum, &f, &g);
            assert_eq!(sum, expected);

            let above = ring.plus(Vec::new(), &(-5, 3).into(), &ring.mul(&f, &common));
            let below = ring.mul(&g, &common);
            let by_euclid = ring.gcd(&below, &above);
            assert_eq!(
                in_lowest_terms(&above, &below),
                [&above, &below].map(|h| ring.divide(h, &by_euclid).0)
            );
        }
    }

    #[test]
    fn balanced_digits_keep_the_value() {
        for power in [0, 63, 64, 127, 128, 191, 192] {
            for (sign, offset, words) in itertools::iproduct!([1, -1], -1..2, 1..3) {
                let value: Integer = ((Integer::from(1) << power) + offset) * sign;
                let digits = balanced_digits(&value, words);
                assert_eq!(signed_value(&digits, words), value);
                assert!(
                    digits
                        .iter()
                        .all(|c| *c.as_abs() <= Integer::from(1) << (64 * words - 1))
                );
            }
        }
    }
}
