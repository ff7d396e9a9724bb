//! The proof of a parametrization by Kronecker's substitution, for equations of low degree.

use padic::univariate::Univariate;
use rug::{Integer, Rational};
use rustc_hash::FxHashMap;

use super::component::Component;
use crate::field::rational_polynomials::{
    clear_denominators, norm_bits, pack, signed_value, unpack,
};
use crate::{Monomial, Polynomial, Rationals};

/// Whether the form takes the value t at the point of each root t: `Σ c_i g_i = t f'` modulo f.
pub(super) fn is_parametrized_by(component: &Component<Rational>, form: &[i64]) -> bool {
    let field = Rationals::trivial();
    let ring = Univariate(&field);
    let minus_t = [0.into(), (-1).into()];
    let mut difference = ring.mul(&minus_t, &ring.derivative(&component.modulus));
    for (&c, g) in form.iter().zip(&component.numerators) {
        difference = ring.plus(difference, &c.into(), g);
    }
    ring.divide(&difference, &component.modulus).1.is_empty()
}

/// Whether the modulus divides the equation's numerator. Both are evaluated at a power of two, so large
/// that a quotient with small digits is the quotient of the polynomials.
pub(super) fn solves(component: &Component<Rational>, equation: &Polynomial<Rational>) -> bool {
    let derivative = Univariate(&Rationals::trivial()).derivative(&component.modulus);
    let fractions = || component.numerators.iter().chain([&derivative]);
    let mut integers = clear_denominators(fractions().flatten()).into_iter();
    let coordinates: Vec<Vec<Integer>> = fractions()
        .map(|f| integers.by_ref().take(f.len()).collect())
        .collect();
    let modulus = clear_denominators(component.modulus.iter());
    let equation = crate::polynomials::homogenized(equation);
    let coefficients = clear_denominators(equation.terms.iter().map(|(_, c)| c));

    let degree = equation.degree().unwrap_or(0) as usize;
    let length = degree * modulus.len() + 1;
    // Mignotte's bound on the coefficients of a factor.
    let quotient_bits = norm_bits(&coefficients)
        + degree * coordinates.iter().map(|f| norm_bits(f)).max().unwrap_or(0)
        + length;
    let words = (quotient_bits + norm_bits(&modulus) + 3).div_ceil(64);
    let values: Vec<Integer> = coordinates.iter().map(|f| signed_value(f, words)).collect();
    let terms: Vec<_> = equation
        .terms
        .iter()
        .map(|(m, _)| m.clone())
        .zip(coefficients)
        .collect();
    let (quotient, remainder) = horner(terms, &values).div_rem(signed_value(&modulus, words));
    let shifted = quotient + pack(&vec![Integer::from(1) << quotient_bits; length], words);
    remainder == 0
        && shifted >= 0
        && shifted.significant_digits::<u64>() <= length * words
        && unpack(&shifted, words, length)
            .all(|digit| digit.significant_bits() as usize <= quotient_bits + 1)
}

/// The value of a form, one degree at a time: terms that differ in their last variable only are added first.
fn horner(mut terms: Vec<(Monomial, Integer)>, values: &[Integer]) -> Integer {
    while terms
        .first()
        .is_some_and(|(monomial, _)| monomial.degree() > 0)
    {
        let mut lower = FxHashMap::<Monomial, Integer>::default();
        for (monomial, c) in terms {
            let (variable, rest) = monomial.split().expect("the terms have one degree");
            *lower.entry(rest).or_default() += c * &values[variable];
        }
        terms = lower.into_iter().collect();
    }
    terms.into_iter().map(|(_, c)| c).sum()
}
