//! The residue field of a local field, on its digits.

use std::sync::Arc;

use padic::shorthands::FieldExt;
use rug::{Integer, Rational};

use super::{GaloisField, PrimeField, Valuation, ValuedField};
use crate::{Error, Result};

/// F_q, with the trivial valuation. An element is a number below q, whose digits in base p are its coefficients.
#[derive(Clone, Debug)]
pub(crate) struct Digits {
    base: PrimeField,
    /// `None` if q is p.
    extension: Option<Arc<GaloisField>>,
    count: u64,
}

impl Digits {
    /// The field must have a finite residue field, and name its digits.
    pub fn of<F: ValuedField>(field: &F) -> Result<Self> {
        Self::new(
            field.residue_characteristic(),
            field.digit_count(),
            field.residue_modulus(),
        )
    }

    fn new(prime: Integer, count: Integer, lower: Option<Vec<Integer>>) -> Result<Self> {
        if prime.significant_bits() > 63 {
            return Err(Error::TooLarge("solving needs a prime below 2^63".into()));
        }
        let too_many =
            || Error::TooLarge("solving needs a residue field of fewer than 2^64 elements".into());
        let base = PrimeField::new(prime)?;
        let extension = |lower: Vec<Integer>| {
            let modulus = lower.iter().map(Integer::to_u64_wrapping).chain([1]);
            Arc::new(GaloisField::new(base, modulus.collect()))
        };
        Ok(Self {
            base,
            count: count.to_u64().ok_or_else(too_many)?,
            extension: lower.filter(|lower| lower.len() > 1).map(extension),
        })
    }

    /// q.
    pub fn count(&self) -> u64 {
        self.count
    }

    fn coefficients(&self, digit: u64) -> Vec<u64> {
        let prime = self.base.prime();
        let rests = std::iter::successors(Some(digit), |rest| Some(rest / prime));
        rests
            .take_while(|&rest| rest > 0)
            .map(|rest| rest % prime)
            .collect()
    }

    fn digit(&self, coefficients: Vec<u64>) -> u64 {
        (coefficients.iter().rev()).fold(0, |digit, c| digit * self.base.prime() + c)
    }
}

impl ValuedField for Digits {
    type Element = u64;

    fn zero(&self) -> u64 {
        0
    }

    fn one(&self) -> u64 {
        1
    }

    fn rational(&self, value: &Rational) -> Option<u64> {
        self.base.rational(value)
    }

    fn add(&self, a: &u64, b: &u64) -> u64 {
        match &self.extension {
            None => self.base.add(a, b),
            Some(field) => self.digit(field.add(&self.coefficients(*a), &self.coefficients(*b))),
        }
    }

    fn neg(&self, a: &u64) -> u64 {
        self.mul(a, &self.base.neg(&1))
    }

    fn mul(&self, a: &u64, b: &u64) -> u64 {
        match &self.extension {
            None => self.base.mul(a, b),
            Some(field) => self.digit(field.mul(&self.coefficients(*a), &self.coefficients(*b))),
        }
    }

    fn inv(&self, a: &u64) -> Option<u64> {
        match &self.extension {
            None => self.base.inv(a),
            Some(field) => Some(self.digit(field.inv(&self.coefficients(*a))?)),
        }
    }

    fn valuation(&self, a: &u64) -> Valuation {
        self.base.valuation(a)
    }

    fn residue_characteristic(&self) -> Integer {
        self.base.residue_characteristic()
    }

    fn residue_degree(&self) -> u32 {
        self.count.ilog(self.base.prime())
    }

    fn leading_digit(&self, a: &u64) -> Rational {
        (*a).into()
    }

    fn format(&self, a: &u64) -> String {
        a.to_string()
    }

    fn add_product(&self, sum: &mut [u64], f: &[u64], g: &[u64]) {
        if self.extension.is_none() {
            return self.base.add_product(sum, f, g);
        }
        for (i, c) in f.iter().enumerate().take(sum.len()) {
            let length = g.len().min(sum.len() - i);
            self.add_scaled(&mut sum[i..], c, &g[..length]);
        }
    }

    fn add_multiple(&self, row: &mut [u64], factor: &u64, columns: &[u32], values: &[u64]) {
        if self.extension.is_none() {
            return self.base.add_multiple(row, factor, columns, values);
        }
        for (&column, value) in columns.iter().zip(values) {
            row[column as usize] = self.add(&row[column as usize], &self.mul(factor, value));
        }
    }
}

impl From<PrimeField> for Digits {
    fn from(base: PrimeField) -> Self {
        Self {
            base,
            extension: None,
            count: base.prime(),
        }
    }
}
