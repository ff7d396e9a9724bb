//! The solutions of one lift, which are the candidates for those of all.

use padic::shorthands::{FieldExt, rational_bits};

use super::slopes;
use crate::polynomials::System;
use crate::precision::lifts;
use crate::quotient::FiniteAlgebra;
use crate::solve::local::problem::Problem;
use crate::solve::setting;
use crate::solve::solutions::{Counted, Slope, Solutions};
use crate::{Error, InexactField, Polynomial, Rationals, Result, Status, routes};

/// A rational lift with coefficients of up to so many bits is quicker to solve than a lift to more digits.
const SHORT: u64 = 24;
/// How often the working precision doubles.
const ROUNDS: u32 = 3;

pub(super) struct OneLift<E> {
    /// Disjoint regions, with the number of solutions in each.
    pub valuations: Counted,
    /// Simple solutions in the field, if they came at no cost.
    pub points: Vec<Vec<E>>,
}

impl<E> OneLift<E> {
    pub fn degree(&self) -> usize {
        self.valuations.iter().map(|(_, count)| count).sum()
    }
}

impl<F: InexactField> Problem<'_, F> {
    /// `None` if the lift has infinitely many solutions, or if no precision decides their number.
    pub(super) fn solve_one_lift(&self) -> Result<Option<OneLift<F::Element>>> {
        let exact = self.exact_lift();
        let is_short = |c: &F::Element| {
            let terms = self.field().exact_terms(c);
            terms.is_some_and(|terms| terms.iter().all(|(_, c)| rational_bits(c) <= SHORT))
        };
        let prefers_exact = exact
            .as_ref()
            .is_some_and(|lift| lift.iter().flat_map(|f| &f.terms).all(|(_, c)| is_short(c)));
        if !prefers_exact
            && self.has_degrees()
            && let Some(found) = self.solve_to_more_digits()?
        {
            return Ok(Some(found));
        }
        let found = match exact.map(|lift| self.solve_exactly(&lift)) {
            None | Some(Err(Error::PositiveDimension { .. })) => return Ok(None),
            Some(found) => found?,
        };
        let simple = found
            .points
            .into_iter()
            .filter(|point| point.multiplicity == 1);
        Ok(Some(OneLift {
            points: simple.map(|point| point.coordinates).collect(),
            valuations: (found.valuations.into_iter())
                .map(|v| (v.point, v.multiplicity))
                .collect(),
        }))
    }

    /// Over Q_p or an extension, the simplest one.
    fn exact_lift(&self) -> Option<Vec<Polynomial<F::Element>>> {
        let field = self.field();
        let exact = |c: &F::Element| match field.as_extension() {
            Some(view) => Some((view.from_element)((view.as_element)(c).simplest_lift())),
            None => field.rational(&field.rational_lift(c)?),
        };
        let lift = |f: &Polynomial<F::Element>| {
            let mut lift = f.try_map(exact)?;
            lift.terms.retain(|(_, c)| !field.is_exact_zero(c));
            Some(lift)
        };
        self.system.iter().map(lift).collect()
    }

    fn solve_exactly(&self, lift: &System<F>) -> Result<Solutions<F::Element>> {
        let field = self.field();
        let options = self.options.quiet();
        if field.as_extension().is_some() {
            return self.ring.solve_in_extension(lift, self.working(), &options);
        }
        let rationals = Rationals::p_adic(field.residue_characteristic())?;
        let ring = setting::working_ring(rationals, self.ring.variables())?;
        let lift = Vec::from_iter(
            lift.iter()
                .map(|f| f.map(|c| field.exact_terms(c).expect("a rational").remove(0).1)),
        );
        let found = ring.solve_to_digits(&lift, self.working(), &options)?;
        Ok(found.converted(|c| field.integer(c.lift())))
    }

    /// The precision doubles while it hides a valuation that the input might determine.
    fn solve_to_more_digits(&self) -> Result<Option<OneLift<F::Element>>> {
        let is_hidden = |slope: &Slope| matches!(slope, Slope::AtLeast(b) if *b < self.limit);
        let mut found = None;
        for round in 0..ROUNDS {
            let working = (self.limit.min(self.known + 24) + 8) << round;
            let centre = lifts::centre(self.field(), &self.system, working);
            let basis = match routes::in_quotient(&self.ring, &centre, &self.options.quiet()) {
                Err(Error::Undecided { .. }) => continue,
                basis => basis?,
            };
            if basis.report.status != Status::Certified {
                continue;
            }
            let algebra = match FiniteAlgebra::new(&basis, self.options) {
                Err(Error::PositiveDimension { .. }) => return Ok(None),
                Err(Error::Undecided { .. }) => continue,
                algebra => algebra?,
            };
            let valuations = slopes::of(&algebra, working, self.options)?;
            let is_final = !valuations
                .iter()
                .flat_map(|(point, _)| point)
                .any(is_hidden);
            found = Some(OneLift {
                valuations,
                points: Vec::new(),
            });
            if is_final {
                break;
            }
        }
        Ok(found)
    }
}
