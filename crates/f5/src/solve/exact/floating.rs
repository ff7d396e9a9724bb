//! Polynomials over Q_p in floating point: a power of p, times coefficients modulo a fixed `p^P`.
//!
//! A product is right up to `p^P` times the two powers. Modulo a monic integral polynomial, that also
//! bounds the error of its value at each root.
//!
//! This stays apart from [`Univariate`](padic::univariate::Univariate), whose products are quadratic
//! in the degree. Here a product is one of big integers, by Kronecker's substitution. The benchmark
//! `univariate` has both.

use rug::ops::{Pow, RemRoundingAssign};
use rug::{Integer, Rational};

use crate::field::rational_polynomials::{pack, unpack};
use crate::{Options, Result};

/// `p^shift` times a polynomial, not all of whose coefficients p divides. Zero has none.
#[derive(Clone)]
pub(super) struct Float {
    pub shift: i64,
    pub digits: Vec<Integer>,
}

impl Float {
    pub fn integral(digits: Vec<Integer>) -> Self {
        Self { shift: 0, digits }
    }

    pub fn zero() -> Self {
        Self::integral(Vec::new())
    }

    pub fn one() -> Self {
        Self::integral(vec![1.into()])
    }
}

/// `unit * p^valuation`.
struct Number {
    unit: Integer,
    valuation: i64,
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

pub(crate) struct Arithmetic<'a> {
    pub prime: &'a Integer,
    /// P.
    pub precision: i64,
    power: Integer,
    options: &'a Options,
}

/// A remainder in Euclid's algorithm, with the factor by which f gives it.
struct Remainder {
    value: Float,
    factor: Float,
}

fn reversed(f: &[Integer]) -> Vec<Integer> {
    f.iter().rev().cloned().collect()
}

impl<'a> Arithmetic<'a> {
    pub fn new(prime: &'a Integer, precision: i64, options: &'a Options) -> Self {
        Self {
            prime,
            precision,
            power: prime.clone().pow(precision as u32),
            options,
        }
    }

    fn reduced(&self, mut n: Integer) -> Integer {
        if *self.prime == 2 {
            n.keep_bits_mut(self.precision as u32);
        } else {
            n.rem_euc_assign(&self.power);
        }
        n
    }

    /// `p^exponent`, for an exponent that is not negative. From P on it is zero.
    fn power(&self, exponent: i64) -> Integer {
        if exponent < self.precision {
            self.prime.clone().pow(exponent as u32)
        } else {
            Integer::new()
        }
    }

    /// Zero gets the valuation P.
    fn number(&self, n: &Integer) -> Number {
        let (unit, zeros) = n.clone().remove_factor(self.prime);
        Number {
            unit,
            valuation: if *n == 0 {
                self.precision
            } else {
                zeros.into()
            },
        }
    }

    fn reciprocal(&self, n: Number) -> Number {
        Number {
            unit: n.unit.invert(&self.power).expect("a unit"),
            valuation: -n.valuation,
        }
    }

    /// The top coefficient of a polynomial that is not zero.
    fn lead(&self, f: &Float) -> Number {
        let digit = self.number(&f.digits[f.digits.len() - 1]);
        Number {
            valuation: digit.valuation + f.shift,
            ..digit
        }
    }

    /// The polynomial whose coefficient k is `f[k] p^(exponent(k))`.
    pub(super) fn import(&self, f: &[Rational], exponent: impl Fn(usize) -> i64) -> Float {
        let number = |(k, c): (usize, &Rational)| {
            let above = self.number(c.numer());
            let below = self.reciprocal(self.number(c.denom()));
            let valuation = above.valuation + below.valuation + exponent(k);
            (*c != 0).then(|| Number {
                unit: self.reduced(above.unit) * below.unit,
                valuation,
            })
        };
        let numbers: Vec<Option<Number>> = f.iter().enumerate().map(number).collect();
        let shift = numbers
            .iter()
            .flatten()
            .map(|c| c.valuation)
            .min()
            .unwrap_or(0);
        let digit = |c: Number| self.reduced(c.unit * self.power(c.valuation - shift));
        Float {
            shift,
            digits: numbers
                .into_iter()
                .map(|c| c.map(digit).unwrap_or_default())
                .collect(),
        }
    }

    /// `p^shift` times any coefficients. The power of p that they share goes into the shift.
    pub(super) fn float(&self, mut digits: Vec<Integer>, shift: i64) -> Float {
        digits.truncate(
            digits
                .iter()
                .rposition(|c| *c != 0)
                .map_or(0, |last| last + 1),
        );
        let mut zeros = self.precision;
        let mut content = self.power.clone();
        for c in &digits {
            if zeros > 0 && !c.is_divisible(&content) {
                zeros = self.number(c).valuation;
                content = self.power(zeros);
            }
        }
        if zeros > 0 {
            for c in digits.iter_mut() {
                c.div_exact_mut(&content);
            }
        }
        Float {
            shift: shift + zeros,
            digits,
        }
    }

    /// The first coefficients of a product.
    pub fn convolve(&self, f: &[Integer], g: &[Integer], count: usize) -> Vec<Integer> {
        let words = (2 * self.power.significant_bits() as usize + 20).div_ceil(64);
        let packed = pack(&f[..count.min(f.len())], words);
        let product = if std::ptr::eq(f, g) {
            packed.square()
        } else {
            packed * pack(&g[..count.min(g.len())], words)
        };
        unpack(&product, words, count)
            .map(|c| self.reduced(c))
            .collect()
    }

    /// It can divide polynomials with up to `reach` coefficients, and products of two remainders.
    pub(super) fn modulus(&self, digits: Vec<Integer>, reach: usize) -> Modulus {
        let reverse = reversed(&digits);
        let wanted = (reach + 1)
            .saturating_sub(digits.len())
            .max(digits.len() - 1);
        // Newton's iteration doubles the terms of the inverse.
        let mut inverse = vec![Integer::from(1)];
        while inverse.len() < wanted {
            let known = inverse.len();
            let length = wanted.min(2 * known);
            let error = self.convolve(&reverse, &inverse, length).split_off(known);
            let correction = self.convolve(&error, &inverse, length - known);
            inverse.extend(correction.into_iter().map(|c| self.reduced(-c)));
        }
        Modulus { digits, inverse }
    }

    /// The quotient and the remainder.
    pub(super) fn divide(&self, f: &[Integer], modulus: &Modulus) -> (Vec<Integer>, Vec<Integer>) {
        let degree = modulus.degree();
        if f.len() <= degree {
            return (Vec::new(), f.to_vec());
        }
        let quotient =
            reversed(&self.convolve(&reversed(&f[degree..]), &modulus.inverse, f.len() - degree));
        let multiple = self.convolve(&quotient, &modulus.digits, degree);
        (
            quotient,
            f.iter()
                .zip(multiple)
                .map(|(c, multiple)| self.reduced(c - multiple))
                .collect(),
        )
    }

    pub(super) fn remainder(&self, f: &Float, modulus: &Modulus) -> Float {
        self.float(self.divide(&f.digits, modulus).1, f.shift)
    }

    pub(super) fn mul(&self, f: &Float, g: &Float, modulus: &Modulus) -> Result<Float> {
        self.options.check_stop()?;
        let product = self.convolve(
            &f.digits,
            &g.digits,
            (f.digits.len() + g.digits.len()).saturating_sub(1),
        );
        Ok(self.float(self.divide(&product, modulus).1, f.shift + g.shift))
    }

    /// `f + factor x^offset g`. Its coefficients may still share a power of p, and end in zeros.
    fn add_multiple(&self, f: Float, factor: &Number, offset: usize, g: &Float) -> Float {
        let of_multiple = g.shift + factor.valuation;
        let shift = if f.digits.is_empty() {
            of_multiple
        } else {
            f.shift.min(of_multiple)
        };
        let mut digits = f.digits;
        if f.shift > shift {
            let scale = self.power(f.shift - shift);
            for c in digits.iter_mut() {
                *c *= &scale;
            }
        }
        digits.resize(digits.len().max(g.digits.len() + offset), Integer::new());
        let scale = self.reduced(self.power(of_multiple - shift) * &factor.unit);
        for (c, other) in digits[offset..].iter_mut().zip(&g.digits) {
            *c += &scale * other;
        }
        Float {
            shift,
            digits: digits.into_iter().map(|c| self.reduced(c)).collect(),
        }
    }

    fn normalized(&self, f: Float) -> Float {
        self.float(f.digits, f.shift)
    }

    /// `f + sign * g`.
    pub(super) fn add(&self, f: Float, sign: i32, g: &Float) -> Float {
        self.normalized(self.add_multiple(
            f,
            &Number {
                unit: sign.into(),
                valuation: 0,
            },
            0,
            g,
        ))
    }

    fn derivative_digits(&self, modulus: &Modulus) -> Vec<Integer> {
        (0u32..)
            .zip(&modulus.digits)
            .skip(1)
            .map(|(k, c)| self.reduced(Integer::from(c * k)))
            .collect()
    }

    pub(super) fn derivative(&self, modulus: &Modulus) -> Float {
        self.float(self.derivative_digits(modulus), 0)
    }

    /// The power sums of the roots, from the 0th on, as far as the product of two remainders needs. They
    /// are the expansion of `f'/f` at infinity.
    pub(super) fn power_sums(&self, modulus: &Modulus) -> Vec<Integer> {
        let count = 2 * modulus.degree() - 1;
        let longer = self.modulus(modulus.digits.clone(), count + modulus.degree());
        self.convolve(
            &reversed(&self.derivative_digits(modulus)),
            &longer.inverse,
            count,
        )
    }

    /// A guess at the inverse of f.
    pub(super) fn guess_inverse(&self, f: &Float, modulus: &Modulus) -> Result<Option<Float>> {
        Ok(self
            .euclid(modulus, f, 0, Float::one())?
            .map(|last| self.divided_by_lead(&last.factor, &last.value)))
    }

    /// A guess at the monic greatest common divisor, if it has this degree.
    pub(super) fn guess_divisor(
        &self,
        f: &Float,
        modulus: &Modulus,
        degree: usize,
    ) -> Result<Option<Float>> {
        Ok(self
            .euclid(modulus, f, degree, Float::zero())?
            .map(|last| self.divided_by_lead(&last.value, &last.value)))
    }

    fn divided_by_lead(&self, f: &Float, divisor: &Float) -> Float {
        self.normalized(self.add_multiple(
            Float::zero(),
            &self.reciprocal(self.lead(divisor)),
            0,
            f,
        ))
    }

    /// Euclid's algorithm, down to a remainder of this degree. The factors start from `factor`, and are
    /// not computed if that is zero.
    ///
    /// Nothing here is proved: a top coefficient with half its digits zero is dropped.
    fn euclid(
        &self,
        modulus: &Modulus,
        f: &Float,
        degree: usize,
        factor: Float,
    ) -> Result<Option<Remainder>> {
        let noise = self.power(self.precision / 2);
        let without_noise = |mut f: Float| {
            while f.digits.pop_if(|c| c.is_divisible(&noise)).is_some() {}
            f
        };
        let has_factors = !factor.digits.is_empty();
        let mut dividend = Remainder {
            value: Float::integral(modulus.digits.clone()),
            factor: Float::zero(),
        };
        let mut divisor = Remainder {
            value: without_noise(f.clone()),
            factor,
        };
        while divisor.value.digits.len() > degree + 1 {
            self.options.check_stop()?;
            let reciprocal = self.reciprocal(self.lead(&divisor.value));
            while let Some(offset) = dividend
                .value
                .digits
                .len()
                .checked_sub(divisor.value.digits.len())
            {
                let lead = self.lead(&dividend.value);
                let unit = self.reduced(-lead.unit * &reciprocal.unit);
                let quotient = Number {
                    unit,
                    valuation: lead.valuation + reciprocal.valuation,
                };
                if has_factors {
                    dividend.factor = self.normalized(self.add_multiple(
                        dividend.factor,
                        &quotient,
                        offset,
                        &divisor.factor,
                    ));
                }
                let mut rest = self.add_multiple(dividend.value, &quotient, offset, &divisor.value);
                rest.digits.pop();
                dividend.value = without_noise(self.normalized(rest));
            }
            std::mem::swap(&mut dividend, &mut divisor);
        }
        Ok((divisor.value.digits.len() == degree + 1).then_some(divisor))
    }
}
