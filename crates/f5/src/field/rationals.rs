//! Exact Q, with a p-adic or the trivial valuation.

use padic::Qp;
use padic::shorthands::rational_bits;
use rug::{Assign, Integer, Rational};

use super::{Valuation, ValuedField, rational_polynomials};
use crate::Result;

/// The rationals, with a p-adic or the trivial valuation.
///
/// ```
/// use f5::{Rationals, Valuation, ValuedField};
/// assert_eq!(Rationals::p_adic(2)?.valuation(&12.into()), Valuation::Known(2));
/// assert_eq!(Rationals::trivial().valuation(&12.into()), Valuation::Known(0));
/// # Ok::<(), f5::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rationals {
    pub(crate) completion: Option<Qp>,
}

impl Rationals {
    /// Q with the p-adic valuation.
    pub fn p_adic(prime: impl Into<Integer>) -> Result<Self> {
        Ok(Self {
            completion: Some(Qp::new(prime)?),
        })
    }

    /// Q with the valuation that is zero on every non-zero element.
    pub fn trivial() -> Self {
        Self { completion: None }
    }
}

impl ValuedField for Rationals {
    type Element = Rational;

    fn zero(&self) -> Rational {
        Rational::new()
    }

    fn one(&self) -> Rational {
        1.into()
    }

    fn rational(&self, value: &Rational) -> Option<Rational> {
        Some(value.clone())
    }

    fn add(&self, a: &Rational, b: &Rational) -> Rational {
        (a + b).into()
    }

    fn neg(&self, a: &Rational) -> Rational {
        -a.clone()
    }

    fn mul(&self, a: &Rational, b: &Rational) -> Rational {
        (a * b).into()
    }

    fn inv(&self, a: &Rational) -> Option<Rational> {
        (!a.is_zero()).then(|| a.clone().recip())
    }

    fn valuation(&self, a: &Rational) -> Valuation {
        match &self.completion {
            Some(field) => field.valuation_of(a),
            None => (!a.is_zero()).then_some(0),
        }
        .map_or(Valuation::Infinite, Valuation::Known)
    }

    fn residue_characteristic(&self) -> Integer {
        self.completion
            .as_ref()
            .map(Qp::residue_characteristic)
            .unwrap_or_default()
    }

    fn leading_digit(&self, a: &Rational) -> Rational {
        self.completion
            .as_ref()
            .map_or_else(|| a.clone(), |field| field.leading_digit(&field.exact(a)))
    }

    fn format(&self, a: &Rational) -> String {
        a.to_string()
    }

    fn uniformizer(&self) -> Option<Rational> {
        Some(self.completion.as_ref()?.prime().into())
    }

    fn is_exact_zero(&self, a: &Rational) -> bool {
        a.is_zero()
    }

    fn size(&self, a: &Rational) -> u64 {
        rational_bits(a)
    }

    fn add_product(&self, sum: &mut [Rational], f: &[Rational], g: &[Rational]) {
        rational_polynomials::add_product(sum, f, g);
    }

    fn cancel(&self, f: &[Rational], monic: &[Rational]) -> Option<[Vec<Rational>; 2]> {
        Some(rational_polynomials::in_lowest_terms(f, monic))
    }

    fn add_multiple(
        &self,
        row: &mut [Rational],
        factor: &Rational,
        columns: &[u32],
        values: &[Rational],
    ) {
        let mut product = Rational::new();
        for (&column, value) in columns.iter().zip(values) {
            product.assign(factor * value);
            row[column as usize] += &product;
        }
    }
}
