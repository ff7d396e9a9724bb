//! Polynomials over Q_p in floating point: a power of p, times coefficients modulo a fixed `p^P`.
//!
//! A product is right up to `p^P` times the two powers. Modulo a monic integral polynomial, that also
//! bounds the error of its value at each root.

use rug::integer::Order;
use rug::ops::{Pow, RemRoundingAssign};
use rug::{Integer, Rational};

use crate::{Options, Result};

/// The value at `2^(64 words)` of a polynomial whose coefficients are not negative, and fit.
pub(super) fn pack(f: &[Integer], words: usize) -> Integer {
    let mut digits = vec![0u64; f.len() * words];
    f.iter().zip(digits.chunks_mut(words)).for_each(|(c, slot)| c.write_digits(slot, Order::Lsf));
    Integer::from_digits(&digits, Order::Lsf)
}

pub(super) fn unpack(value: &Integer, words: usize, count: usize) -> impl Iterator<Item = Integer> {
    let mut digits = value.to_digits::<u64>(Order::Lsf);
    digits.resize(count * words, 0);
    (0..count).map(move |i| Integer::from_digits(&digits[i * words..][..words], Order::Lsf))
}

/// `p^shift` times a polynomial, not all of whose coefficients p divides. Zero has none.
#[derive(Clone)]
pub(super) struct Float {
    pub shift: i64,
    pub digits: Vec<Integer>,
}

/// A monic polynomial, with the inverse series of its reverse.
pub(super) struct Modulus {
    pub digits: Vec<Integer>,
    inverse: Vec<Integer>,
}

impl Modulus {
    pub fn degree(&self) -> usize {
        self.digits.len() - 1
    }
}

pub(super) struct Arithmetic<'a> {
    pub prime: &'a Integer,
    /// P.
    pub precision: i64,
    power: Integer,
    options: &'a Options,
}

fn reversed(f: &[Integer]) -> Vec<Integer> {
    f.iter().rev().cloned().collect()
}

impl<'a> Arithmetic<'a> {
    pub fn new(prime: &'a Integer, precision: i64, options: &'a Options) -> Self {
        Self { prime, precision, power: prime.clone().pow(precision as u32), options }
    }

    pub fn reduced(&self, mut n: Integer) -> Integer {
        if *self.prime == 2 {
            n.keep_bits_mut(self.precision as u32);
        } else {
            n.rem_euc_assign(&self.power);
        }
        n
    }

    /// `p^exponent`, for an exponent that is not negative. From P on it is zero.
    pub fn power(&self, exponent: i64) -> Integer {
        if exponent < self.precision { self.prime.clone().pow(exponent as u32) } else { Integer::new() }
    }

    /// The valuation, which is P for zero, and the unit part.
    fn split(&self, n: &Integer) -> (i64, Integer) {
        let (unit, zeros) = n.clone().remove_factor(self.prime);
        (if *n == 0 { self.precision } else { zeros.into() }, unit)
    }

    fn inverse(&self, unit: Integer) -> Integer {
        unit.invert(&self.power).expect("a unit")
    }

    /// The polynomial whose coefficient k is `f[k] p^(exponent(k))`.
    pub fn import(&self, f: &[Rational], exponent: impl Fn(usize) -> i64) -> Float {
        let term = |(k, c): (usize, &Rational)| {
            let ((up, numerator), (down, denominator)) = (self.split(c.numer()), self.split(c.denom()));
            (*c != 0).then(|| (up - down + exponent(k), self.reduced(numerator) * self.inverse(denominator)))
        };
        let terms: Vec<_> = f.iter().enumerate().map(term).collect();
        let shift = terms.iter().flatten().map(|(valuation, _)| *valuation).min().unwrap_or(0);
        let digit = |(valuation, unit): (i64, Integer)| self.reduced(unit * self.power(valuation - shift));
        Float { shift, digits: terms.into_iter().map(|term| term.map(digit).unwrap_or_default()).collect() }
    }

    pub fn float(&self, mut digits: Vec<Integer>, shift: i64) -> Float {
        digits.truncate(digits.iter().rposition(|c| *c != 0).map_or(0, |last| last + 1));
        let (mut zeros, mut content) = (self.precision, self.power.clone());
        for c in &digits {
            if zeros > 0 && !c.is_divisible(&content) {
                zeros = self.split(c).0;
                content = self.power(zeros);
            }
        }
        if zeros > 0 {
            digits.iter_mut().for_each(|c| c.div_exact_mut(&content));
        }
        Float { shift: shift + zeros, digits }
    }

    /// The first coefficients of a product.
    pub fn convolve(&self, f: &[Integer], g: &[Integer], count: usize) -> Vec<Integer> {
        let words = (2 * self.power.significant_bits() as usize + 20).div_ceil(64);
        let packed = pack(&f[..count.min(f.len())], words);
        let product = if std::ptr::eq(f, g) { packed.square() } else { packed * pack(&g[..count.min(g.len())], words) };
        unpack(&product, words, count).map(|c| self.reduced(c)).collect()
    }

    /// It can divide polynomials with up to `reach` coefficients, and products of two remainders.
    pub fn modulus(&self, digits: Vec<Integer>, reach: usize) -> Modulus {
        let (reverse, wanted) = (reversed(&digits), (reach + 1).saturating_sub(digits.len()).max(digits.len() - 1));
        let mut inverse = vec![Integer::from(1)];
        while inverse.len() < wanted {
            let (known, length) = (inverse.len(), wanted.min(2 * inverse.len()));
            let correction =
                self.convolve(&self.convolve(&reverse, &inverse, length)[known..], &inverse, length - known);
            inverse.extend(correction.into_iter().map(|c| self.reduced(-c)));
        }
        Modulus { digits, inverse }
    }

    pub fn divide(&self, f: &[Integer], modulus: &Modulus) -> (Vec<Integer>, Vec<Integer>) {
        let degree = modulus.degree();
        if f.len() <= degree {
            return (Vec::new(), f.to_vec());
        }
        let quotient = reversed(&self.convolve(&reversed(&f[degree..]), &modulus.inverse, f.len() - degree));
        let multiple = self.convolve(&quotient, &modulus.digits, degree);
        (quotient, f.iter().zip(multiple).map(|(c, multiple)| self.reduced(c - multiple)).collect())
    }

    pub fn remainder(&self, f: &Float, modulus: &Modulus) -> Float {
        self.float(self.divide(&f.digits, modulus).1, f.shift)
    }

    pub fn mul(&self, f: &Float, g: &Float, modulus: &Modulus) -> Result<Float> {
        self.options.check_stop()?;
        let product = self.convolve(&f.digits, &g.digits, (f.digits.len() + g.digits.len()).saturating_sub(1));
        Ok(self.float(self.divide(&product, modulus).1, f.shift + g.shift))
    }

    /// The coefficients of `f + unit p^exponent x^offset g`, and their power of p.
    fn combine(&self, f: Float, (unit, exponent, offset): (Integer, i64, usize), g: &Float) -> (Vec<Integer>, i64) {
        let shift = if f.digits.is_empty() { g.shift + exponent } else { f.shift.min(g.shift + exponent) };
        let (mut digits, factor) = (f.digits, self.reduced(unit * self.power(g.shift + exponent - shift)));
        if f.shift > shift {
            let scale = self.power(f.shift - shift);
            digits.iter_mut().for_each(|c| *c *= &scale);
        }
        digits.resize(digits.len().max(g.digits.len() + offset), Integer::new());
        digits[offset..].iter_mut().zip(&g.digits).for_each(|(c, other)| *c += &factor * other);
        (digits.into_iter().map(|c| self.reduced(c)).collect(), shift)
    }

    pub fn add(&self, f: Float, sign: i32, g: &Float) -> Float {
        let (digits, shift) = self.combine(f, (sign.into(), 0, 0), g);
        self.float(digits, shift)
    }

    pub fn one(&self) -> Float {
        Float { shift: 0, digits: vec![1.into()] }
    }

    pub fn derivative(&self, modulus: &Modulus) -> Float {
        self.float((0u32..).zip(&modulus.digits).skip(1).map(|(k, c)| self.reduced(Integer::from(c * k))).collect(), 0)
    }

    /// The power sums of the roots, from the 0th on, as far as the product of two remainders needs.
    pub fn power_sums(&self, modulus: &Modulus) -> Vec<Integer> {
        let (count, derivative) = (2 * modulus.degree() - 1, (0u32..).zip(&modulus.digits).skip(1));
        let derivative: Vec<Integer> = derivative.map(|(k, c)| self.reduced(Integer::from(c * k))).collect();
        let longer = self.modulus(modulus.digits.clone(), count + modulus.degree());
        self.convolve(&reversed(&derivative), &longer.inverse, count)
    }

    /// Euclid's algorithm down to a remainder of this degree, which is made monic. For degree 0 the result
    /// is instead the inverse of f. Nothing here is proved: a top coefficient with half its digits zero is dropped.
    pub fn euclid(&self, modulus: &Modulus, f: &Float, degree: usize) -> Result<Option<Float>> {
        let (noise, zero) = (self.power(self.precision / 2), Float { shift: 0, digits: Vec::new() });
        let trim = |mut f: Float| {
            while f.digits.pop_if(|c| c.is_divisible(&noise)).is_some() {}
            f
        };
        let (mut a, mut b) =
            ((Float { shift: 0, digits: modulus.digits.clone() }, zero.clone()), (trim(f.clone()), self.one()));
        while b.0.digits.len() > degree {
            self.options.check_stop()?;
            let (zeros, unit) = self.split(&b.0.digits[b.0.digits.len() - 1]);
            let (inverse, exponent) = (self.inverse(unit), -zeros - b.0.shift);
            if b.0.digits.len() == degree + 1 {
                let (digits, shift) = self.combine(zero, (inverse, exponent, 0), if degree == 0 { &b.1 } else { &b.0 });
                return Ok(Some(self.float(digits, shift)));
            }
            while let Some(offset) = a.0.digits.len().checked_sub(b.0.digits.len()) {
                let (zeros, unit) = self.split(&a.0.digits[a.0.digits.len() - 1]);
                let term = (self.reduced(-unit * &inverse), zeros + a.0.shift + exponent, offset);
                if degree == 0 {
                    let (digits, shift) = self.combine(a.1, term.clone(), &b.1);
                    a.1 = self.float(digits, shift);
                }
                let (mut digits, shift) = self.combine(a.0, term, &b.0);
                digits.pop();
                a.0 = trim(self.float(digits, shift));
            }
            std::mem::swap(&mut a, &mut b);
        }
        Ok(None)
    }
}
