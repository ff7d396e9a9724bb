//! The proof of a parametrization in the quotient over Q, for equations of high degree.
//!
//! Let f be the modulus of a simple component, and c the product of the other moduli with their multiplicities.
//!
//! **Lemma.** Suppose that `c(t) f(t) = 0` and `c(t) (f'(t) x_i - g_i(t)) = 0` in the quotient, and that the
//! `c(t) t^k` with `k < deg f` are independent. Then each root of f gives a solution. For those elements span an
//! ideal that is `Q[t]/(f)` as a module, on which each `x_i` acts as `g_i/f'`.
//!
//! They are independent because they are so modulo a prime that gave the component, where t takes each root.

use padic::univariate::Univariate;
use rug::{Integer, Rational};

use super::component::Component;
use crate::field::rational_polynomials::clear_denominators;
use crate::linear::Matrix;
use crate::quotient::FiniteAlgebra;
use crate::{Options, Rationals, Result, parallel};

/// A vector over Q. One denominator spares a gcd for each operation.
#[derive(Clone)]
struct Scaled {
    integers: Vec<Integer>,
    denominator: Integer,
}

impl Scaled {
    fn new<'a>(entries: impl Iterator<Item = &'a Rational> + Clone) -> Self {
        let mut integers = clear_denominators(entries.chain([Rational::ONE]));
        Self {
            denominator: integers.pop().expect("the added entry"),
            integers,
        }
    }

    fn in_lowest_terms(mut self) -> Self {
        let mut content = self.denominator.clone();
        for n in &self.integers {
            if !n.is_divisible(&content) {
                content.gcd_mut(n);
            }
        }
        for n in self.integers.iter_mut().chain([&mut self.denominator]) {
            n.div_exact_mut(&content);
        }
        self
    }

    fn equals(&self, other: &Self) -> bool {
        let mut pairs = self.integers.iter().zip(&other.integers);
        pairs.all(|(a, b)| {
            Integer::from(a * &other.denominator) == Integer::from(b * &self.denominator)
        })
    }
}

/// A matrix over Q, with the entries of all its columns over one denominator.
struct ScaledMatrix<'a> {
    matrix: &'a Matrix<Rational>,
    entries: Scaled,
}

impl<'a> ScaledMatrix<'a> {
    fn new(matrix: &'a Matrix<Rational>) -> Self {
        let entries = Scaled::new(matrix.0.iter().flat_map(|column| &column.values));
        Self { matrix, entries }
    }

    fn apply(&self, vector: &Scaled) -> Scaled {
        let mut integers = vec![Integer::new(); vector.integers.len()];
        let mut entries = self.entries.integers.iter();
        for (column, factor) in self.matrix.0.iter().zip(&vector.integers) {
            for (&row, entry) in column.columns.iter().zip(&mut entries) {
                integers[row as usize] += factor * entry;
            }
        }
        Scaled {
            integers,
            denominator: Integer::from(&vector.denominator * &self.entries.denominator),
        }
    }
}

/// `Σ f_k powers_k`.
fn combination(f: &[Rational], powers: &[Scaled]) -> Scaled {
    let terms = f.iter().zip(powers);
    let factors: Vec<Rational> = terms
        .map(|(c, power)| c.clone() / &power.denominator)
        .collect();
    let factors = Scaled::new(factors.iter());
    let mut integers = vec![Integer::new(); powers[0].integers.len()];
    for (factor, power) in factors.integers.iter().zip(powers) {
        for (sum, entry) in integers.iter_mut().zip(&power.integers) {
            *sum += factor * entry;
        }
    }
    Scaled {
        integers,
        denominator: factors.denominator,
    }
}

/// Whether each root of the simple components gives a solution, at which the form takes that value.
pub(super) fn holds_in(
    algebra: &FiniteAlgebra<Rationals>,
    form: &[i64],
    components: &[Component<Rational>],
    options: &Options,
) -> Result<bool> {
    let ring = Univariate(&algebra.field);
    let of_form = algebra.matrix_of(form);
    let of_form = ScaledMatrix::new(&of_form);
    let times_powers = |vector: Scaled, highest: usize| {
        let mut products = vec![vector];
        for k in 0..highest {
            options.check_stop()?;
            products.push(of_form.apply(&products[k]).in_lowest_terms());
        }
        Result::Ok(products)
    };
    let simple = components.iter().filter(|c| c.multiplicity == 1);
    let least = simple.map(|c| c.modulus.len() - 1).min();
    let highest = least.map_or(0, |least| algebra.dimension() - least);
    let powers = times_powers(Scaled::new(algebra.one.iter()), highest)?;

    for (i, component) in components.iter().enumerate() {
        if component.multiplicity > 1 {
            continue;
        }
        let mut cofactor = vec![Rational::from(1)];
        for (_, other) in components.iter().enumerate().filter(|(j, _)| *j != i) {
            for _ in 0..other.multiplicity {
                cofactor = ring.mul(&cofactor, &other.modulus);
            }
        }
        let cofactor = combination(&cofactor, &powers).in_lowest_terms();
        let products = times_powers(cofactor, component.modulus.len() - 1)?;
        let derivative = combination(&ring.derivative(&component.modulus), &products);
        let holds = |(matrix, g): (&Matrix<Rational>, &Vec<Rational>)| {
            let left = ScaledMatrix::new(matrix).apply(&derivative);
            left.equals(&combination(g, &products))
        };
        let remainder = combination(&component.modulus, &products);
        let pairs = Vec::from_iter(algebra.matrices.iter().zip(&component.numerators));
        if remainder.integers.iter().any(|n| *n != 0) || !parallel::all(&pairs, |&pair| holds(pair))
        {
            return Ok(false);
        }
    }
    Ok(true)
}
