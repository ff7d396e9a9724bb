//! Z/p^K in `L` machine words: Montgomery form for odd p, and plain wrapping for p = 2.

use rug::Integer;
use rug::integer::Order;
use rug::ops::Pow;

use super::inverse_mod;

/// Least significant word first.
pub(crate) type Words<const L: usize> = [u64; L];

/// For odd p a residue x is stored as `x * R mod p^K`, with `R = 2^(64 L)`. As R is a unit, the
/// stored word has the valuation of x, and dividing it by p divides x by p.
#[derive(Clone, Debug)]
pub(crate) struct Residues<const L: usize> {
    pub prime: u64,
    /// K, the greatest exponent with `p^K ≤ R`.
    pub digits: i32,
    modulus: Words<L>,
    /// `-1 / modulus` and `1 / prime`, modulo 2^64.
    modulus_inverse: u64,
    prime_inverse: u64,
    /// The stored forms of R, and of `p^0 ..= p^K`.
    radix: Words<L>,
    pub powers: Vec<Words<L>>,
    /// `R^2 mod p`.
    radix_squared_digit: u64,
}

/// `a * b + c + carry`, as a low and a high word.
#[inline(always)]
fn mul_add(a: u64, b: u64, c: u64, carry: u64) -> (u64, u64) {
    let wide = u128::from(a) * u128::from(b) + u128::from(c) + u128::from(carry);
    (wide as u64, (wide >> 64) as u64)
}

#[inline(always)]
fn add_words<const L: usize>(mut a: Words<L>, b: Words<L>) -> (Words<L>, bool) {
    let mut carry = false;
    for i in 0..L {
        let (sum, first) = a[i].overflowing_add(b[i]);
        let (sum, second) = sum.overflowing_add(carry.into());
        (a[i], carry) = (sum, first | second);
    }
    (a, carry)
}

#[inline(always)]
fn sub_words<const L: usize>(mut a: Words<L>, b: Words<L>) -> (Words<L>, bool) {
    let mut borrow = false;
    for i in 0..L {
        let (difference, first) = a[i].overflowing_sub(b[i]);
        let (difference, second) = difference.overflowing_sub(borrow.into());
        (a[i], borrow) = (difference, first | second);
    }
    (a, borrow)
}

/// A choice without a branch: the conditions here are coin flips.
#[inline(always)]
pub(super) fn select<const L: usize>(condition: bool, a: Words<L>, b: Words<L>) -> Words<L> {
    std::array::from_fn(|i| std::hint::select_unpredictable(condition, a[i], b[i]))
}

fn words<const L: usize>(value: &Integer) -> Words<L> {
    let mut words = [0; L];
    value.write_digits(&mut words, Order::Lsf);
    words
}

fn small<const L: usize>(value: u64) -> Words<L> {
    std::array::from_fn(|i| if i == 0 { value } else { 0 })
}

/// The inverse of an odd word modulo 2^64, by Newton's iteration.
fn invert_word(odd: u64) -> u64 {
    (0..5).fold(odd, |x, _| {
        x.wrapping_mul(2u64.wrapping_sub(odd.wrapping_mul(x)))
    })
}

impl<const L: usize> Residues<L> {
    pub fn new(prime: u64) -> Self {
        let radix = Integer::from(1) << (64 * L as u32);
        let power = |k: i32| Integer::from(prime).pow(k as u32);
        let digits = (1..).take_while(|&k| power(k) <= radix).last().unwrap_or(1);
        let modulus = power(digits);
        let scale = if prime == 2 { Integer::from(1) } else { radix };
        let stored = |value: Integer| words(&(value * &scale % &modulus));
        Self {
            prime,
            digits,
            modulus: words(&modulus.clone().keep_bits(64 * L as u32)),
            modulus_inverse: invert_word(modulus.to_u64_wrapping()).wrapping_neg(),
            prime_inverse: invert_word(prime),
            radix: stored(scale.clone()),
            powers: (0..=digits).map(|k| stored(power(k))).collect(),
            radix_squared_digit: (scale.clone().square() % prime).to_u64_wrapping(),
        }
    }

    #[inline(always)]
    pub fn is_binary(&self) -> bool {
        self.prime == 2
    }

    /// The stored form of `0 ≤ value < R`.
    pub fn store(&self, value: &Integer) -> Words<L> {
        self.mul(words(value), self.radix)
    }

    /// That of a number of one word.
    pub fn store_word(&self, value: u64) -> Words<L> {
        self.mul(small(value), self.radix)
    }

    pub fn value(&self, a: Words<L>) -> Integer {
        Integer::from_digits(&self.mul(a, small(1)), Order::Lsf)
    }

    /// `p^k`, which is zero from `k = K` on.
    #[inline(always)]
    pub fn power(&self, k: u32) -> Words<L> {
        self.powers[(k as usize).min(self.powers.len() - 1)]
    }

    /// `a * p^k`.
    #[inline(always)]
    pub fn shift(&self, a: Words<L>, k: u32) -> Words<L> {
        if L == 1 && self.is_binary() {
            small(a[0].unbounded_shl(k))
        } else {
            self.mul(a, self.power(k))
        }
    }

    /// Subtracts the modulus from a number below twice the modulus, if it can.
    #[inline(always)]
    fn settle(&self, low: Words<L>, overflow: bool) -> Words<L> {
        let (difference, borrow) = sub_words(low, self.modulus);
        select(borrow & !overflow, low, difference)
    }

    #[inline(always)]
    pub fn add(&self, a: Words<L>, b: Words<L>) -> Words<L> {
        if self.is_binary() {
            return add_words(a, b).0;
        }
        let (reduced, borrow) = sub_words(a, sub_words(self.modulus, b).0);
        select(borrow, add_words(a, b).0, reduced)
    }

    #[inline(always)]
    pub fn neg(&self, a: Words<L>) -> Words<L> {
        if a == [0; L] {
            a
        } else {
            sub_words(self.modulus, a).0
        }
    }

    #[inline(always)]
    pub fn mul(&self, a: Words<L>, b: Words<L>) -> Words<L> {
        let mut t = [0; L];
        if self.is_binary() {
            for i in 0..L {
                let mut carry = 0;
                for j in 0..L - i {
                    (t[i + j], carry) = mul_add(a[i], b[j], t[i + j], carry);
                }
            }
            return t;
        }
        if L == 1 {
            // The low words of `a * b` and `m * modulus` are equal, so only the high words are subtracted.
            let (low, high) = mul_add(a[0], b[0], 0, 0);
            let m = low.wrapping_mul(self.modulus_inverse.wrapping_neg());
            let (difference, borrow) = high.overflowing_sub(mul_add(m, self.modulus[0], 0, 0).1);
            return select(
                borrow,
                small(difference.wrapping_add(self.modulus[0])),
                small(difference),
            );
        }
        // Montgomery's product, one word of `a` at a time; `top` is the word above `t`.
        let mut top = 0u64;
        for word in a {
            let mut carry = 0;
            for j in 0..L {
                (t[j], carry) = mul_add(word, b[j], t[j], carry);
            }
            let high = u128::from(top) + u128::from(carry);
            let m = t[0].wrapping_mul(self.modulus_inverse);
            carry = mul_add(m, self.modulus[0], t[0], 0).1;
            for j in 1..L {
                (t[j - 1], carry) = mul_add(m, self.modulus[j], t[j], carry);
            }
            let high = high + u128::from(carry);
            (t[L - 1], top) = (high as u64, (high >> 64) as u64);
        }
        self.settle(t, top != 0)
    }

    /// The inverse of a unit: one digit by Euclid, then Newton's iteration.
    pub fn inv(&self, a: Words<L>) -> Words<L> {
        let (mut x, mut known) = if self.is_binary() {
            (small(invert_word(a[0])), 64)
        } else {
            let prime = u128::from(self.prime);
            let digit = a
                .iter()
                .rev()
                .fold(0, |rest, &word| (rest << 64 | u128::from(word)) % prime);
            let inverse = u128::from(inverse_mod(digit as u64, self.prime));
            (
                small((inverse * u128::from(self.radix_squared_digit) % prime) as u64),
                1,
            )
        };
        let two = self.add(self.powers[0], self.powers[0]);
        while known < self.digits {
            x = self.mul(x, self.add(two, self.neg(self.mul(a, x))));
            known *= 2;
        }
        x
    }

    /// Divides out the factors p and counts them. A count of `limit` or more only means "at least
    /// `limit`", and the words are then of no use.
    #[inline(always)]
    pub fn strip(&self, mut a: Words<L>, limit: i32) -> (Words<L>, i32) {
        let mut count = 0;
        if self.is_binary() {
            for _ in 1..L {
                if a[0] == 0 {
                    a.rotate_left(1);
                    count += 64;
                }
            }
            let zeros = a[0].trailing_zeros();
            let shifted = |i: usize| {
                (u128::from(*a.get(i + 1).unwrap_or(&0)) << 64 | u128::from(a[i])) >> (zeros & 63)
            };
            return (
                std::array::from_fn(|i| shifted(i) as u64),
                count + zeros as i32,
            );
        }
        loop {
            // Hensel's division by p, which leaves no borrow exactly when it is exact.
            let mut quotient = [0; L];
            let mut borrow = 0;
            for i in 0..L {
                let (word, under) = a[i].overflowing_sub(borrow);
                quotient[i] = word.wrapping_mul(self.prime_inverse);
                borrow = mul_add(quotient[i], self.prime, 0, 0).1 + u64::from(under);
            }
            if borrow != 0 || count >= limit {
                return (a, count);
            }
            a = quotient;
            count += 1;
        }
    }
}
