//! A system whose zeros are sought, and the precisions at which to work on it.

use std::sync::atomic::{AtomicU64, Ordering};

use padic::shorthands::rational_bits;
use rustc_hash::FxHashSet;

use super::reduction::{Weighed, reductions_of_basis, tropical_basis};
use super::residue::{Form, Residues, bezout_number};
use crate::polynomials::System;
use crate::polynomials::monomial::monomial_count;
use crate::precision::lifts::Precisions;
use crate::solve::setting;
use crate::{InexactField, Monomial, Options, Polynomial, Result, Ring, TermOrder};

/// Beyond this Bézout number no tropical basis is computed, so that the cost does not follow it.
const LARGEST_BEZOUT_NUMBER: u64 = 600;
/// The operations on coefficients for one matrix of multiples, and for all matrices and bases together.
const MATRIX_BUDGET: u64 = 20_000_000;
const TOTAL_BUDGET: u64 = 400_000_000;

pub(in crate::solve) struct Problem<'a, F: InexactField> {
    pub ring: Ring<F>,
    /// None is zero for certain.
    pub system: Vec<Polynomial<F::Element>>,
    /// For a series, the precision of the monomials that are not written. See [`with_border`].
    pub tail: Option<i64>,
    /// The greatest precision of the input.
    pub known: i64,
    /// No disc is divided beyond this radius. Only exact coefficients can take the search so far.
    pub limit: i64,
    pub residues: Residues<'a>,
    pub options: &'a Options,
    budget: AtomicU64,
}

/// A series is its written terms plus `Σ x^u g_u`, where u runs over the monomials that are not written but
/// whose quotient by some variable is, or over 1. Each `g_u` is a series with coefficients in `O(p^N)`.
///
/// Around a centre c, `g_u` is `g_u(c)` plus terms without a constant. This writes each `g_u(c)` as a
/// coefficient `O(p^N)`. What is left is the *tail*, of valuation `N + min val(x_k - c_k)` at least.
fn with_border<F: InexactField>(
    field: &F,
    f: &Polynomial<F::Element>,
    variables: usize,
    precision: i64,
    options: &Options,
) -> Result<Polynomial<F::Element>> {
    let unknown = field.with_precision(&field.zero(), precision);
    let mut present: FxHashSet<Monomial> = f.terms.iter().map(|(m, _)| m.clone()).collect();
    let neighbours = f.terms.iter().flat_map(|(monomial, _)| {
        (0..variables).map(move |k| monomial.times(&Monomial::variable(variables, k)))
    });
    let mut terms = f.terms.clone();
    for monomial in neighbours.chain([Monomial::one(variables)]) {
        options.check_stop()?;
        if present.insert(monomial.clone()) {
            terms.push((monomial, unknown.clone()));
        }
    }
    Ok(Polynomial { terms })
}

impl<'a, F: InexactField> Problem<'a, F> {
    /// `known` stands in for the precision of the input if all of it is exact.
    #[inline(never)]
    pub fn new(
        ring: &Ring<F>,
        system: &System<F>,
        tail: Option<i64>,
        known: i64,
        options: &'a Options,
    ) -> Result<Self> {
        let field = ring.field();
        let variables = ring.variables().len();
        let residues = Residues {
            field: setting::residue_field(field)?,
            variables,
            options,
        };
        system.iter().try_for_each(|f| ring.check(f))?;
        let system: Vec<_> = match tail {
            Some(precision) => (system.iter())
                .map(|f| with_border(field, f, variables, precision, options))
                .collect::<Result<_>>()?,
            None => system.iter().filter(|f| !f.is_zero()).cloned().collect(),
        };
        let coefficients = || system.iter().flat_map(|f| &f.terms).map(|(_, c)| c);
        let degree = system.iter().filter_map(Polynomial::degree).max();
        setting::check_size(field, coefficients(), degree.unwrap_or(0))?;

        let known = Precisions::of(field, &system).map_or(known, |all| all.greatest.max(1));
        let height = coefficients().map(|c| height(field, c)).max().unwrap_or(0);
        Ok(Self {
            ring: setting::working_ring(field.clone(), ring.variables())?,
            system,
            tail,
            known,
            limit: 2 * (known + height) + 8,
            residues,
            options,
            budget: AtomicU64::new(TOTAL_BUDGET),
        })
    }

    /// The same settings, for other polynomials.
    pub fn with_system(&self, system: Vec<Polynomial<F::Element>>) -> Self {
        Self {
            ring: self.ring.clone(),
            system,
            tail: None,
            residues: self.residues.clone(),
            budget: AtomicU64::new(TOTAL_BUDGET / self.variables().max(1) as u64),
            ..*self
        }
    }

    pub fn field(&self) -> &F {
        self.ring.field()
    }

    pub fn variables(&self) -> usize {
        self.residues.variables
    }

    pub fn is_square(&self) -> bool {
        self.system.len() == self.variables()
    }

    /// Whether each polynomial has the same degree in every lift.
    pub fn has_degrees(&self) -> bool {
        self.system
            .iter()
            .all(|f| self.ring.check_degree(f).is_ok())
    }

    /// The absolute precision of centres.
    pub fn working(&self) -> i64 {
        self.limit + 8
    }

    pub fn bezout_number(&self) -> u64 {
        let degrees = self.system.iter().filter_map(Polynomial::degree);
        bezout_number(degrees, self.variables())
    }

    /// The valuation of the tail on a polydisc with these radii.
    pub fn tail_on(&self, radii: &[i64]) -> Option<i64> {
        Some(self.tail? + radii.iter().min()?)
    }

    /// Whether the budget still has so many operations, which it then gives.
    fn can_spend(&self, operations: u64) -> bool {
        let spend = |left: u64| left.checked_sub(operations);
        (self.budget)
            .fetch_update(Ordering::Relaxed, Ordering::Relaxed, spend)
            .is_ok()
    }

    pub fn can_afford_a_basis(&self) -> bool {
        let size = self.bezout_number();
        self.tail.is_none()
            && size <= LARGEST_BEZOUT_NUMBER
            && self.can_spend(50_000 + self.variables() as u64 * size.pow(3) / 4)
    }

    /// Tries more and more reductions of an expansion, beyond the linear ones, until a test gives something.
    pub fn enrich<T>(
        &self,
        expansion: &System<F>,
        tail: Option<i64>,
        order: &TermOrder,
        test: &dyn Fn(&[Form]) -> Result<Option<T>>,
    ) -> Result<Option<T>> {
        let weighed = Weighed::new(self.field(), expansion, tail, order);
        let highest = weighed.degrees().max().unwrap_or(0) as u32;
        let up_to = |degree: u32| monomial_count(self.variables() + 1, degree);
        let by_multiples = |degree: u32| {
            let rows = up_to(degree) * expansion.len();
            let operations = rows.square() * up_to(degree + highest);
            let affordable = operations.to_u64().filter(|&n| n <= MATRIX_BUDGET);
            if !affordable.is_some_and(|operations| self.can_spend(50_000 + operations)) {
                return Ok(None);
            }
            test(&weighed.reductions_of_multiples(degree, self.options)?)
        };
        if let Some(found) = by_multiples(1)? {
            return Ok(Some(found));
        }

        if self.can_afford_a_basis()
            && let Some(basis) = tropical_basis(&self.ring, expansion, order, self.options)?
        {
            let forms = reductions_of_basis(&basis);
            let found = test(&forms)?;
            // With all reductions of a basis, there are no more to find.
            if found.is_some() || forms.len() == basis.minimal().count() {
                return Ok(found);
            }
        }

        let macaulay_bound: u64 = weighed.degrees().map(|d| d.saturating_sub(1)).sum();
        let degrees = std::iter::successors(Some(2), |degree| Some(degree + 1 + degree / 4));
        for degree in degrees.take_while(|&degree| u64::from(degree) <= macaulay_bound) {
            if let Some(found) = by_multiples(degree)? {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }
}

/// Roughly, how many digits it takes to write a coefficient, beyond those of its precision.
fn height<F: InexactField>(field: &F, c: &F::Element) -> i64 {
    let valuation = field.valuation(c).lower_bound().unwrap_or(0);
    if field.absolute_precision(c).is_some() {
        return (-valuation).max(0);
    }
    let digit_bits = field.residue_characteristic().significant_bits() - 1;
    if let Some(view) = field.as_extension() {
        let coordinates = (view.as_element)(c).coordinates();
        let bits = coordinates
            .iter()
            .map(|c| rational_bits(&c.lift()))
            .max()
            .unwrap_or(0);
        return (bits / u64::from(digit_bits)) as i64 * setting::ramification(field);
    }
    let terms = field.exact_terms(c).unwrap_or_default();
    let heights = terms
        .iter()
        .map(|(power, value)| power.abs() + (rational_bits(value) / u64::from(digit_bits)) as i64);
    heights.max().unwrap_or(0)
}
