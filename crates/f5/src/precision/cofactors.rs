//! The first order of a basis of n affine equations in n unknowns whose solutions are simple.
//!
//! Let I be the ideal and J the Jacobian matrix. An element g is `Σ a_i f_i`, so
//! `∇g = a J` modulo I. If J is invertible in the quotient, that determines the cofactors `a_i` modulo I.
//! The number of solutions is the same for every lift, as the basis is certified. So the derivative of g
//! in the coefficient of `x^u` in `f_i` is the class of `a_i x^u`, written on the standard monomials.

use rustc_hash::FxHashMap;

use super::lifts::Radii;
use crate::field::{InWords, WordFields};
use crate::linear::{self, FirstOrder, Matrix};
use crate::polynomials::System;
use crate::quotient::FiniteAlgebra;
use crate::{Monomial, Options, Polynomial, Result, ValuedField, WordQp};

/// Below this dimension, a conversion to words does not pay.
const LEAST_DIMENSION: usize = 12;

pub(super) struct Cofactors<'a, F: ValuedField> {
    pub algebra: &'a FiniteAlgebra<F>,
    pub system: &'a System<F>,
    /// The reduced basis, and its standard monomials.
    pub elements: &'a System<F>,
    pub standard: &'a [Monomial],
    /// From a class to its coefficients on those monomials, up to sign.
    pub coordinates: &'a Matrix<F::Element>,
}

impl<F: ValuedField> Cofactors<'_, F> {
    /// The first order of each term of each tail in turn; `None` if there are no cofactors.
    ///
    /// A lex basis takes many digits to find, but its derivatives need few of them. So over Q_p they are first sought with
    /// every number cut to a word or two. That only enlarges the balls, and a bound that is attained is the true one.
    pub fn first_order(&self, radii: &Radii, options: &Options) -> Result<Option<Vec<FirstOrder>>> {
        let field = &self.algebra.field;
        let terms = self.system.iter().flat_map(Polynomial::terms);
        let digits = terms.filter_map(|(_, c)| field.absolute_precision(c)).max();
        if let (Some(one), Some(digits)) = (field.padic(&field.one()), digits)
            && self.algebra.dimension() >= LEAST_DIMENSION
        {
            let qp = one.field();
            let capacities = [
                WordQp::<1>::new(qp).map(|one| one.digits()),
                WordQp::<2>::new(qp).map(|two| two.digits()),
            ];
            for few in capacities.into_iter().flatten().filter(|&few| few < digits) {
                let cut = Cut {
                    cofactors: self,
                    radii,
                    options,
                };
                let found = WordFields::new(qp).run(few, cut).transpose()?.flatten();
                if found
                    .as_ref()
                    .is_some_and(|found| found.iter().all(|change| change.is_attained))
                {
                    return Ok(found);
                }
            }
        }
        self.at_full_precision(radii, options)
    }

    /// For each element, the classes of its cofactors one after another, up to sign. `None` if the Jacobian
    /// matrix is not square, or may not be invertible.
    fn classes(&self, options: &Options) -> Result<Option<Vec<Vec<F::Element>>>> {
        let Self {
            algebra, system, ..
        } = *self;
        let field = &algebra.field;
        if system.len() != algebra.matrices.len() {
            return Ok(None);
        }
        let mut claim = options.claim();
        claim.resize((system.len() * algebra.dimension()).pow(2) * size_of::<F::Element>())?;
        let mut classes = algebra.multiples(algebra.one.clone());
        // For each variable x, the equations `Σ a_i ∂f_i/∂x = ∂g/∂x`, with a right side for each g.
        let mut rows = Vec::new();
        for x in 0..system.len() {
            let mut columns = Vec::new();
            for f in system {
                let derivative = classes.by_polynomial(&f.derivative(field, x));
                columns.extend(algebra.multiples(derivative).by_basis(options)?);
            }
            for g in self.elements {
                columns.push(classes.by_polynomial(&g.derivative(field, x)));
            }
            rows.extend(linear::transposed(&columns));
        }
        Ok(linear::solve(field, rows, options)?.map(|solution| linear::transposed(&solution)))
    }

    fn at_full_precision(
        &self,
        radii: &Radii,
        options: &Options,
    ) -> Result<Option<Vec<FirstOrder>>> {
        let Some(cofactors) = self.classes(options)? else {
            return Ok(None);
        };
        let size = self.algebra.dimension();
        let place: FxHashMap<&Monomial, usize> = self.standard.iter().zip(0..).collect();
        let mut found = Vec::new();
        for (g, cofactors) in self.elements.iter().zip(cofactors) {
            let mut changes = vec![FirstOrder::NONE; size];
            for ((f, radii), cofactor) in self.system.iter().zip(radii).zip(cofactors.chunks(size))
            {
                let mut multiples = self.algebra.multiples(cofactor.to_vec());
                for ((monomial, _), radius) in f.terms.iter().zip(radii) {
                    let Some(radius) = *radius else { continue };
                    options.check_stop()?;
                    for (change, derivative) in changes.iter_mut().zip(
                        self.coordinates
                            .apply(&self.algebra.field, multiples.by(monomial)),
                    ) {
                        change.include(radius, self.algebra.field.valuation(&derivative));
                    }
                }
            }
            found.extend(
                g.terms[1..]
                    .iter()
                    .map(|(monomial, _)| changes[place[monomial]]),
            );
        }
        Ok(Some(found))
    }
}

/// The same over Q_p, with every number cut to the digits of some words.
struct Cut<'a, F: ValuedField> {
    cofactors: &'a Cofactors<'a, F>,
    radii: &'a Radii,
    options: &'a Options,
}

impl<F: ValuedField> InWords for Cut<'_, F> {
    type Output = Result<Option<Vec<FirstOrder>>>;
    const SIZES: &'static [usize] = &[1, 2];

    fn run<const L: usize>(self, words: &WordQp<L>) -> Self::Output {
        let Cofactors {
            algebra,
            system,
            elements,
            standard,
            coordinates,
        } = *self.cofactors;
        let words = words.clone().watched(false);
        let cut = |c: &F::Element| words.import(&algebra.field.padic(c).expect("the field is Q_p"));
        let polynomials =
            |system: &System<F>| system.iter().map(|f| f.map(cut)).collect::<Vec<_>>();
        let cofactors = Cofactors {
            algebra: &FiniteAlgebra {
                field: words.clone(),
                monomials: algebra.monomials.clone(),
                one: algebra.one.iter().map(cut).collect(),
                matrices: algebra
                    .matrices
                    .iter()
                    .map(|matrix| matrix.map(cut))
                    .collect(),
            },
            system: &polynomials(system),
            elements: &polynomials(elements),
            standard,
            coordinates: &coordinates.map(cut),
        };
        let found = cofactors.at_full_precision(self.radii, self.options)?;
        Ok(found.filter(|_| !words.has_overflowed()))
    }
}
