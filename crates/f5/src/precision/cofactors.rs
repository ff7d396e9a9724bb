//! The first order of a basis of n affine equations in n unknowns whose solutions are simple.
//!
//! Let I be the ideal and J the Jacobian matrix. An element g is `Σ a_i f_i`, so
//! `∇g = a J` modulo I. If J is invertible in the quotient, that determines the cofactors `a_i` modulo I.
//! The number of solutions is the same for every lift, as the basis is certified. So the derivative of g
//! in the coefficient of `x^u` in `f_i` is the class of `a_i x^u`, written on the standard monomials.
//!
//! The cofactors are linear in the gradient. So if `∇g = Σ w_k r_k` for some classes `w_k` and rows `r_k`, and
//! `r_k = b_k J`, then that derivative is `Σ w_k b_ki x^u`. Two choices are used:
//!
//! - *By elements*, the rows are the gradients themselves. This takes the fewest operations.
//! - *By variables*, they are the unit vectors, and the `w_k` are the partial derivatives of g. In a lex basis these
//!   have a high degree, and most of their digits cancel on the standard monomials. Once that has happened, in the
//!   matrix of the product with `w_k`, few digits are needed for all the rest.

use std::iter::successors;

use rustc_hash::FxHashMap;

use super::cofactor_sums::{Changes, Direction, MOST_WORDS, Row, Summand, Sums};
use super::lifts::{Precisions, Radii};
use crate::linear::{FirstOrder, Matrix, Vector};
use crate::polynomials::System;
use crate::quotient::{FiniteAlgebra, Multiples};
use crate::{InexactField, Monomial, Options, Polynomial, Result, ValuedField, WordQp};

/// Below this dimension, a cut does not pay.
const LEAST_DIMENSION: usize = 12;
/// The digits of the first cut, in a field that has no words.
const FEWEST_DIGITS: i64 = 16;

/// A reduced basis, with its system and its quotient.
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
    /// All digits are used only if nothing that `suffices` is found on few of them.
    pub fn first_order(
        &self,
        radii: &Radii,
        suffices: &dyn Fn(&[FirstOrder]) -> bool,
        options: &Options,
    ) -> Result<Option<Vec<FirstOrder>>> {
        if self.system.len() != self.algebra.matrices.len() {
            return Ok(None);
        }
        if self.standard.is_empty() {
            // The basis is 1, which has no tail.
            return Ok(Some(Vec::new()));
        }
        let directions = self.directions(radii);
        if let Some(found) = self.on_few_digits(&directions, suffices, options)? {
            return Ok(Some(found));
        }
        let changes = self.by_elements().changes(&directions, options)?;
        Ok(changes.map(|changes| self.of_tails(&changes)))
    }

    /// With every number cut to a few significant digits, then to twice as many, and so on.
    /// A cut only enlarges the balls, so its bounds hold, and one that is attained is the true one.
    fn on_few_digits(
        &self,
        directions: &[Vec<Direction>],
        suffices: &dyn Fn(&[FirstOrder]) -> bool,
        options: &Options,
    ) -> Result<Option<Vec<FirstOrder>>> {
        let cuts = self.cuts();
        if self.algebra.dimension() < LEAST_DIMENSION || cuts.is_empty() {
            return Ok(None);
        }
        let mut claim = options.claim();
        let sums = if self.is_in_shape_position() && self.loses_many_digits() {
            let columns = self.coordinates.0.iter();
            let matrix_bytes: usize = columns.map(|c| c.footprint(&self.algebra.field)).sum();
            claim.resize((self.system.len() + 1) * matrix_bytes)?;
            self.by_variables(options)?
        } else {
            self.by_elements()
        };
        for digits in cuts {
            let changes = sums.changes_on_few_digits(digits, directions, options)?;
            let found = changes.map(|changes| self.of_tails(&changes));
            if found.as_deref().is_some_and(suffices) {
                return Ok(found);
            }
        }
        Ok(None)
    }

    fn directions(&self, radii: &Radii) -> Vec<Vec<Direction<'_>>> {
        let mut directions = Vec::new();
        for (f, radii) in self.system.iter().zip(radii) {
            let terms = f.terms.iter().zip(radii);
            let inexact = terms.filter_map(|((monomial, _), &radius)| Some((monomial, radius?)));
            directions.push(inexact.collect());
        }
        directions
    }

    /// The numbers of significant digits that are worth a try.
    fn cuts(&self) -> Vec<i64> {
        let field = &self.algebra.field;
        let digits = Precisions::of(field, self.system).map_or(0, |input| input.greatest);
        let one = field.padic(&field.one());
        let word = one.and_then(|one| WordQp::<1>::new(one.field()).ok());
        let word_digits = word.map(|word| word.digits());
        let fits_in_words = |few: i64| word_digits.is_some_and(|word| few <= MOST_WORDS * word);
        // Without words, a cut pays only if it halves the digits.
        let pays = |&few: &i64| 2 * few <= digits || fits_in_words(few) && few < digits;
        let first = word_digits.unwrap_or(FEWEST_DIGITS);
        successors(Some(first), |few| Some(2 * few))
            .take_while(pays)
            .collect()
    }

    /// Whether intervals lost over an eighth of the digits. If not, a cut far below them serves by elements too.
    fn loses_many_digits(&self) -> bool {
        let field = &self.algebra.field;
        let input = Precisions::of(field, self.system);
        let basis = Precisions::of(field, self.elements);
        input.zip(basis).is_some_and(|(input, basis)| {
            let loss = input.greatest - basis.least;
            8 * loss > input.greatest
        })
    }

    /// Whether the standard monomials are the powers of one variable. Then few partial derivatives are not 0 or 1.
    fn is_in_shape_position(&self) -> bool {
        let mut degrees = self.standard.iter().map(|m| m.degree() as usize);
        let has_one_power_each = self.elements.len() == self.system.len();
        has_one_power_each && degrees.any(|degree| degree + 1 == self.standard.len())
    }

    fn gradient(
        &self,
        f: &Polynomial<F::Element>,
        monomials: &mut Multiples<F>,
    ) -> Row<F::Element> {
        (0..self.system.len())
            .map(|x| monomials.by_polynomial(&f.derivative(&self.algebra.field, x)))
            .collect()
    }

    /// Sums with no rows yet.
    fn empty_sums(&self, monomials: &mut Multiples<F>) -> Sums<F> {
        let generators = self.system.iter();
        Sums {
            algebra: self.algebra.clone(),
            jacobian: generators.map(|f| self.gradient(f, monomials)).collect(),
            rows: Vec::new(),
            products: vec![self.coordinates.clone()],
            summands: Vec::new(),
        }
    }

    fn by_elements(&self) -> Sums<F> {
        let mut monomials = self.algebra.multiples(self.algebra.one.clone());
        let mut sums = self.empty_sums(&mut monomials);
        for (row, g) in self.elements.iter().enumerate() {
            sums.rows.push(self.gradient(g, &mut monomials));
            sums.summands.push(vec![Summand { row, product: 0 }]);
        }
        sums
    }

    fn by_variables(&self, options: &Options) -> Result<Sums<F>> {
        let algebra = self.algebra;
        let field = &algebra.field;
        let zero = vec![field.zero(); algebra.dimension()];
        let mut monomials = algebra.multiples(algebra.one.clone());
        let mut sums = self.empty_sums(&mut monomials);
        for x in 0..self.system.len() {
            let mut unit = vec![zero.clone(); self.system.len()];
            unit[x] = algebra.one.clone();
            sums.rows.push(unit);
        }
        for g in self.elements {
            let mut summands = Vec::new();
            for row in 0..self.system.len() {
                let partial = g.derivative(field, row);
                let product = match &partial.terms[..] {
                    [] => continue,
                    [(monomial, c)] if monomial.degree() == 0 && *c == field.one() => 0,
                    _ => {
                        let class = monomials.by_polynomial(&partial);
                        sums.products.push(self.product_with(class, options)?);
                        sums.products.len() - 1
                    }
                };
                summands.push(Summand { row, product });
            }
            sums.summands.push(summands);
        }
        Ok(sums)
    }

    /// The matrix that takes a class to the coordinates of its product with this one.
    fn product_with(
        &self,
        class: Vec<F::Element>,
        options: &Options,
    ) -> Result<Matrix<F::Element>> {
        let field = &self.algebra.field;
        let mut columns = Vec::new();
        for multiple in self.algebra.multiples(class).by_basis(options)? {
            options.check_stop()?;
            let mut column = self.coordinates.apply(field, &multiple);
            columns.push(Vector::take(field, &mut column));
        }
        Ok(Matrix(columns))
    }

    /// The changes of the terms of each tail in turn.
    fn of_tails(&self, changes: &Changes) -> Vec<FirstOrder> {
        let place: FxHashMap<&Monomial, usize> = self.standard.iter().zip(0..).collect();
        let mut found = Vec::new();
        for (g, changes) in self.elements.iter().zip(changes) {
            let tail = g.terms[1..].iter();
            found.extend(tail.map(|(monomial, _)| changes[place[monomial]]));
        }
        found
    }
}
