//! Sums, products and powers of polynomials, within a budget that is checked before the work.

use rug::Integer;
use rustc_hash::FxHashMap;

use crate::polynomials::monomial::monomial_count;
use crate::polynomials::ring::MAX_DEGREE;
use crate::{Monomial, ValuedField};

const MAX_COEFFICIENT_BITS: u64 = 1 << 25;
/// In products of two small terms.
const MAX_WORK: u64 = 20_000_000;
/// In words, for all products that are held at once.
const MAX_MEMORY: u64 = 1 << 25;

/// A term of a text. It stays when its coefficient cancels, because it was written.
#[derive(Clone)]
pub(in crate::text) struct Term<E> {
    pub monomial: Monomial,
    pub coefficient: E,
    /// Whether an `O(..)` went into the coefficient.
    pub has_precision: bool,
}

pub(in crate::text) type Terms<E> = Vec<Term<E>>;
/// The error names the limit that was passed.
type Limited<T> = Result<T, String>;

/// A sum whose terms of equal monomials are merged as they come.
pub(super) struct Sum<E> {
    terms: Terms<E>,
    /// The position of each monomial; not filled while there is only one summand.
    positions: FxHashMap<Monomial, usize>,
}

impl<E> Default for Sum<E> {
    fn default() -> Self {
        Self {
            terms: Vec::new(),
            positions: FxHashMap::default(),
        }
    }
}

impl<E> Sum<E> {
    /// Their monomials must not be changed.
    pub fn terms(&mut self) -> &mut Terms<E> {
        &mut self.terms
    }

    pub fn into_terms(self) -> Terms<E> {
        self.terms
    }
}

pub(super) struct Expander<'a, F> {
    field: &'a F,
    variables: usize,
    work_left: u64,
    memory_left: u64,
}

/// Terms in some variables and their inverses, times the least monomial that leaves no inverse. Equal monomials are not merged.
pub(super) fn without_denominator<E>(mut terms: Terms<E>, variables: usize) -> Terms<E> {
    let exponent = |term: &Term<E>, i: usize| {
        let exponents = term.monomial.exponents();
        i64::from(exponents[i]) - i64::from(exponents[variables + i])
    };
    let least = |i: usize| terms.iter().map(|term| exponent(term, i)).fold(0, i64::min);
    let least: Vec<i64> = (0..variables).map(least).collect();
    for term in &mut terms {
        term.monomial =
            Monomial::new((0..variables).map(|i| (exponent(term, i) - least[i]) as u32));
    }
    terms
}

fn too_large() -> String {
    "expanding this passes the limit of 2*10^7 term products or 256 MiB".into()
}

fn check_size(degree: u64, coefficient_bits: u64) -> Limited<()> {
    if degree > MAX_DEGREE {
        return Err(format!(
            "the degree {degree} passes the limit of {MAX_DEGREE}"
        ));
    }
    if coefficient_bits > MAX_COEFFICIENT_BITS {
        return Err("a coefficient passes the limit of 2^25 bits".into());
    }
    Ok(())
}

fn degree<E>(terms: &Terms<E>) -> u64 {
    terms
        .iter()
        .map(|term| term.monomial.degree())
        .max()
        .unwrap_or(0)
}

impl<'a, F: ValuedField> Expander<'a, F> {
    /// The budget grows with the text, so that what is written out in full fits, up to 1.25 GiB.
    pub fn new(field: &'a F, variables: usize, text_bytes: usize) -> Self {
        let bytes = text_bytes as u64;
        Self {
            field,
            variables,
            work_left: MAX_WORK + 16 * bytes,
            memory_left: MAX_MEMORY + (8 * bytes).min(4 * MAX_MEMORY),
        }
    }

    pub fn constant(&self, coefficient: F::Element, has_precision: bool) -> Terms<F::Element> {
        vec![Term {
            monomial: Monomial::one(self.variables),
            coefficient,
            has_precision,
        }]
    }

    pub fn variables(&self) -> usize {
        self.variables
    }

    /// Adds a summand, whose new terms are kept from now on.
    pub fn add(&mut self, sum: &mut Sum<F::Element>, summand: Terms<F::Element>) -> Limited<()> {
        let words = if sum.terms.is_empty() {
            sum.terms = summand;
            sum.terms
                .iter()
                .map(|term| self.words(self.field.size(&term.coefficient)))
                .sum()
        } else {
            self.merge(sum, summand)?
        };
        self.memory_left = self.memory_left.checked_sub(words).ok_or_else(too_large)?;
        Ok(())
    }

    /// Returns the words that the new monomials take.
    fn merge(
        &self,
        sum: &mut Sum<F::Element>,
        terms: impl IntoIterator<Item = Term<F::Element>>,
    ) -> Limited<u64> {
        if sum.positions.is_empty() {
            sum.positions.extend(
                sum.terms
                    .iter()
                    .enumerate()
                    .map(|(i, term)| (term.monomial.clone(), i)),
            );
        }
        let mut words = 0;
        for term in terms {
            if let Some(&position) = sum.positions.get(&term.monomial) {
                let same = &mut sum.terms[position];
                same.coefficient = self.field.add(&same.coefficient, &term.coefficient);
                same.has_precision |= term.has_precision;
            } else {
                words += self.words(self.field.size(&term.coefficient));
                sum.positions.insert(term.monomial.clone(), sum.terms.len());
                sum.terms.push(term);
            }
            if words > MAX_MEMORY.max(self.memory_left) {
                return Err(too_large());
            }
        }
        Ok(words)
    }

    pub fn product(
        &mut self,
        a: &Terms<F::Element>,
        b: &Terms<F::Element>,
    ) -> Limited<Terms<F::Element>> {
        let bits_a = self.bits(a);
        let bits_b = self.bits(b);
        check_size(degree(a) + degree(b), bits_a + bits_b)?;
        let count = (a.len() as u64).saturating_mul(b.len() as u64);
        self.work_left = self
            .work_left
            .checked_sub(count.saturating_mul(self.cost(bits_a, bits_b)))
            .ok_or_else(too_large)?;
        let multiply = |x: &Term<F::Element>, y: &Term<F::Element>| Term {
            monomial: Monomial::new(
                x.monomial
                    .exponents()
                    .iter()
                    .zip(y.monomial.exponents())
                    .map(|(i, j)| i + j),
            ),
            coefficient: self.field.mul(&x.coefficient, &y.coefficient),
            has_precision: x.has_precision || y.has_precision,
        };
        match (&a[..], &b[..]) {
            ([x], [y]) => Ok(vec![multiply(x, y)]),
            _ => {
                let mut sum = Sum::default();
                self.merge(
                    &mut sum,
                    a.iter().flat_map(|x| b.iter().map(move |y| multiply(x, y))),
                )?;
                Ok(sum.terms)
            }
        }
    }

    /// Unless it `is_sharp`, the power of a sum is a repeated product, as in other systems.
    pub fn power(
        &mut self,
        base: &Terms<F::Element>,
        exponent: u32,
        is_sharp: bool,
    ) -> Limited<Terms<F::Element>> {
        check_size(degree(base) * u64::from(exponent), 0)?;
        let mut result = self.constant(self.field.one(), false);
        if base.len() == 1 {
            for bit in (0..u32::BITS - exponent.leading_zeros()).rev() {
                result = self.product(&result, &result)?;
                if exponent >> bit & 1 == 1 {
                    result = self.product(&result, base)?;
                }
            }
            if base[0].has_precision {
                result[0].coefficient = self.field.pow(&base[0].coefficient, exponent);
            }
            return Ok(result);
        }
        if self.products_in_power(base, exponent) > self.work_left {
            return Err(too_large());
        }
        if is_sharp && base.iter().any(|term| term.has_precision) {
            return self.binomial_power(base, exponent);
        }
        for _ in 0..exponent {
            result = self.product(&result, base)?;
        }
        Ok(result)
    }

    /// A power of a sum with inexact coefficients. Repeated products would take each ball's errors
    /// as independent, where `(a + b)^n = Σ C(n, k) a^k b^(n-k)` gives every factor its sharp power.
    fn binomial_power(
        &mut self,
        base: &Terms<F::Element>,
        exponent: u32,
    ) -> Limited<Terms<F::Element>> {
        let powers_of = |this: &mut Self, term: &Term<F::Element>| -> Limited<Vec<_>> {
            (0..=exponent)
                .map(|k| this.power(&vec![term.clone()], k, true))
                .collect()
        };
        // The powers of the sum of the terms so far.
        let mut powers = powers_of(self, &base[0])?;
        for (i, term) in base.iter().enumerate().skip(1) {
            let own = powers_of(self, term)?;
            let lowest = if i + 1 == base.len() { exponent } else { 1 };
            for n in (lowest..=exponent).rev() {
                let mut sum = Sum::default();
                for k in 0..=n {
                    let binomial = self
                        .field
                        .rational(&Integer::from(n).binomial(k).into())
                        .expect("a whole number");
                    let factor = self.product(&self.constant(binomial, false), &own[k as usize])?;
                    let summand = self.product(&factor, &powers[(n - k) as usize])?;
                    self.add(&mut sum, summand)?;
                }
                powers[n as usize] = sum.terms;
            }
        }
        Ok(powers.swap_remove(exponent as usize))
    }

    /// An estimate of the work of a power, which has no more terms than there are choices of
    /// factors, nor than there are monomials.
    fn products_in_power(&self, base: &Terms<F::Element>, exponent: u32) -> Integer {
        let used = (0..self.variables)
            .filter(|&i| base.iter().any(|term| term.monomial.exponents()[i] > 0))
            .count();
        let is_homogeneous = base
            .iter()
            .all(|term| term.monomial.degree() == base[0].monomial.degree());
        let monomials = monomial_count(
            used + usize::from(!is_homogeneous),
            degree(base) as u32 * exponent,
        );
        let all_powers =
            monomial_count(base.len() + 1, exponent.saturating_sub(1)).min(monomials * exponent);
        let bits = self.bits(base) + u64::from(base.len().max(1).ilog2());
        all_powers * base.len() * self.cost(bits * u64::from(exponent) / 4, bits)
    }

    fn bits(&self, terms: &Terms<F::Element>) -> u64 {
        terms
            .iter()
            .map(|term| self.field.size(&term.coefficient))
            .max()
            .unwrap_or(0)
    }

    fn words(&self, coefficient_bits: u64) -> u64 {
        16 + self.variables as u64 / 2 + coefficient_bits / 64
    }

    fn cost(&self, bits_a: u64, bits_b: u64) -> u64 {
        1 + self.variables as u64 / 32 + (bits_a / 64 + 1).saturating_mul(bits_b / 64 + 1) / 64
    }
}
