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
use crate::{InexactField, Monomial, Options, Polynomial, Result, Valuation, ValuedField, WordQp};

/// Below this dimension, a cut does not pay.
const LEAST_DIMENSION: usize = 12;
/// The digits of the first cut, in a field that has no words.
const FEWEST_DIGITS: i64 = 16;

pub(super) struct Cofactors<'a, F: ValuedField> {
    pub algebra: &'a FiniteAlgebra<F>,
    pub system: &'a System<F>,
    /// The reduced basis, and its standard monomials.
    pub elements: &'a System<F>,
    pub standard: &'a [Monomial],
    /// From a class to its coefficients on those monomials, up to sign.
    pub coordinates: &'a Matrix<F::Element>,
}

impl<F: InexactField> Cofactors<'_, F> {
    /// The first order of each term of each tail in turn; `None` if there are no cofactors.
    ///
    /// A lex basis takes many digits to find, but its derivatives need few of them. So they are first sought with every
    /// number cut to a few significant digits, and then to twice as many. That only enlarges the balls, and a bound that is
    /// attained is the true one.
    pub fn first_order(&self, radii: &Radii, options: &Options) -> Result<Option<Vec<FirstOrder>>> {
        let field = &self.algebra.field;
        let terms = self.system.iter().flat_map(Polynomial::terms);
        let digits = terms.filter_map(|(_, c)| field.absolute_precision(c)).max();
        let qp = field.padic(&field.one()).map(|one| one.field().clone());
        let word = qp.as_ref().and_then(|qp| WordQp::<1>::new(qp).ok());
        let mut few = word.map_or(FEWEST_DIGITS, |word| word.digits());
        while self.algebra.dimension() >= LEAST_DIMENSION && Some(few) < digits {
            let cut = Cut {
                cofactors: self,
                radii,
                options,
            };
            let found = match qp.as_ref().and_then(|qp| WordFields::new(qp).run(few, cut)) {
                Some(in_words) => in_words?,
                // Without words, a smaller cut saves too little.
                None if Some(2 * few) > digits => break,
                None => self.converted(field, |c| shortened(field, c, few), radii, options)?,
            };
            let is_attained = |found: &Vec<FirstOrder>| found.iter().all(|c| c.is_attained);
            if found.as_ref().is_some_and(is_attained) {
                return Ok(found);
            }
            few *= 2;
        }
        self.at_full_precision(radii, options)
    }
}

/// An inexact number with at most so many significant digits.
fn shortened<F: InexactField>(field: &F, c: &F::Element, digits: i64) -> F::Element {
    match (field.valuation(c), field.absolute_precision(c)) {
        (Valuation::Known(valuation), Some(precision)) => {
            field.with_precision(c, precision.min(valuation + digits))
        }
        _ => c.clone(),
    }
}

impl<F: ValuedField> Cofactors<'_, F> {
    /// The first order, with every number taken to a ball around it in another field.
    fn converted<G: ValuedField>(
        &self,
        field: &G,
        convert: impl Fn(&F::Element) -> G::Element + Copy,
        radii: &Radii,
        options: &Options,
    ) -> Result<Option<Vec<FirstOrder>>> {
        let polynomials =
            |system: &System<F>| system.iter().map(|f| f.map(convert)).collect::<Vec<_>>();
        let matrices = self.algebra.matrices.iter();
        let cofactors = Cofactors {
            algebra: &FiniteAlgebra {
                field: field.clone(),
                monomials: self.algebra.monomials.clone(),
                one: self.algebra.one.iter().map(convert).collect(),
                matrices: matrices.map(|matrix| matrix.map(convert)).collect(),
            },
            system: &polynomials(self.system),
            elements: &polynomials(self.elements),
            standard: self.standard,
            coordinates: &self.coordinates.map(convert),
        };
        cofactors.at_full_precision(radii, options)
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
    const SIZES: &'static [usize] = &[1, 2, 4];

    fn run<const L: usize>(self, words: &WordQp<L>) -> Self::Output {
        let field = &self.cofactors.algebra.field;
        let words = words.clone().watched(false);
        let cut = |c: &F::Element| words.import(&field.padic(c).expect("the field is Q_p"));
        let found = self
            .cofactors
            .converted(&words, cut, self.radii, self.options)?;
        Ok(found.filter(|_| !words.has_overflowed()))
    }
}
