//! Finite fields that are not prime.

use padic::univariate::Univariate;
use rand::Rng;
use rug::{Integer, Rational};

use crate::{PrimeField, Valuation, ValuedField};

/// `F_p[t] / (m)` for an irreducible m, with the trivial valuation. An element is its remainder.
#[derive(Clone, Debug)]
pub(crate) struct GaloisField {
    base: PrimeField,
    modulus: Vec<u64>,
}

impl GaloisField {
    /// For a monic irreducible modulus, from its constant up.
    pub fn new(base: PrimeField, modulus: Vec<u64>) -> Self {
        Self { base, modulus }
    }

    /// An extension of at least `2^bits` elements, with a random modulus.
    pub fn random(base: PrimeField, bits: u32, rng: &mut impl Rng) -> Self {
        let degree = bits.div_ceil(base.prime().ilog2()).max(2);
        loop {
            let mut modulus: Vec<u64> = (0..degree).map(|_| base.random(rng)).collect();
            modulus.push(1);
            if is_irreducible(&base, &modulus) {
                return Self { base, modulus };
            }
        }
    }

    /// The class of t, which is not zero.
    pub fn generator(&self) -> Vec<u64> {
        vec![0, 1]
    }

    pub fn random_element(&self, rng: &mut impl Rng) -> Vec<u64> {
        self.ring().trimmed(
            (1..self.modulus.len())
                .map(|_| self.base.random(rng))
                .collect(),
        )
    }

    fn ring(&self) -> Univariate<'_, PrimeField> {
        Univariate(&self.base)
    }
}

/// Ben-Or's test: `t^(p^k) - t` is the product of the irreducibles whose degree divides k.
fn is_irreducible(field: &PrimeField, monic: &[u64]) -> bool {
    let ring = Univariate(field);
    let t = [0, 1];
    let mut power = t.to_vec();
    (0..(monic.len() - 1) / 2).all(|_| {
        power = ring.pow_mod(&power, field.prime(), monic);
        ring.gcd(monic, &ring.minus(power.clone(), &t)) == [1]
    })
}

impl ValuedField for GaloisField {
    type Element = Vec<u64>;

    fn zero(&self) -> Vec<u64> {
        Vec::new()
    }

    fn one(&self) -> Vec<u64> {
        vec![1]
    }

    fn rational(&self, value: &Rational) -> Option<Vec<u64>> {
        Some(self.ring().trimmed(vec![self.base.rational(value)?]))
    }

    fn add(&self, a: &Vec<u64>, b: &Vec<u64>) -> Vec<u64> {
        self.ring().plus(a.clone(), &1, b)
    }

    fn neg(&self, a: &Vec<u64>) -> Vec<u64> {
        self.ring().minus(Vec::new(), a)
    }

    fn mul(&self, a: &Vec<u64>, b: &Vec<u64>) -> Vec<u64> {
        self.ring().mul_mod(a, b, &self.modulus)
    }

    fn inv(&self, a: &Vec<u64>) -> Option<Vec<u64>> {
        (!a.is_empty()).then(|| self.ring().inverse(a, &self.modulus))
    }

    fn valuation(&self, a: &Vec<u64>) -> Valuation {
        if a.is_empty() {
            Valuation::Infinite
        } else {
            Valuation::Known(0)
        }
    }

    fn residue_characteristic(&self) -> Integer {
        self.base.residue_characteristic()
    }

    fn residue_degree(&self) -> u32 {
        self.modulus.len() as u32 - 1
    }

    fn leading_digit(&self, a: &Vec<u64>) -> Rational {
        a.first().copied().unwrap_or(0).into()
    }

    fn format(&self, a: &Vec<u64>) -> String {
        format!("{a:?}")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_irreducibles_are_as_many_as_gauss_counted() {
        let field = PrimeField::new(2).unwrap();
        let monic = |degree: u32, bits: u64| {
            (0..degree)
                .map(|k| bits >> k & 1)
                .chain([1])
                .collect::<Vec<u64>>()
        };
        let count = |degree: u32| {
            (0..1 << degree)
                .filter(|&bits| is_irreducible(&field, &monic(degree, bits)))
                .count()
        };
        assert_eq!(
            (2..=8).map(count).collect::<Vec<_>>(),
            [1, 2, 3, 6, 9, 18, 30]
        );
    }
}
