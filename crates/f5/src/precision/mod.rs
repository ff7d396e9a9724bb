//! The best precision that the input determines (Caruso, Roe and Vaccon, 2014).
//!
//! [`movement`] has the theorem. Three methods give its bounds: [`matrices`] and [`quotient`] for
//! homogeneous systems, and [`jacobian`] for square affine ones.

mod affine;
mod cofactor_sums;
mod cofactors;
mod derivatives;
mod homogeneous;
mod jacobian;
pub(crate) mod lifts;
mod macaulay;
mod matrices;
mod movement;
mod probe;
mod quotient;

use movement::Movement;
use probe::Shape;
use rustc_hash::FxHashSet;

use crate::basis::Position;
use crate::polynomials::System;
use crate::{Error, GroebnerBasis, InexactField, Monomial, Options, Result, Ring, Route, Status};

/// The precision that the input determines for one coefficient of the reduced basis.
///
/// ```
/// use f5::{Options, Ring, TermOrder};
/// let ring = Ring::new(padic::Qp::new(2)?, ["x", "y"], TermOrder::grevlex(2))?;
/// let system = ring.parse_with_precision("4*x + 12*y", 10)?;
/// let precisions = ring.groebner_basis(&system, &Options::default())?.optimal_precisions(&system)?;
/// assert_eq!((precisions[0].precision, precisions[0].is_optimal), (8, true));
/// # Ok::<(), f5::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct OptimalPrecision {
    /// The leading monomial of the element.
    pub lead: Monomial,
    /// The monomial of the coefficient.
    pub monomial: Monomial,
    /// No lift of the input changes a digit below this.
    pub precision: i64,
    /// Whether some lift is proved to change the digit at this precision.
    pub is_optimal: bool,
    /// Whether the coefficient is probably zero for every lift, by a test modulo random primes.
    pub may_vanish: bool,
}

impl OptimalPrecision {
    /// `is_known` tells whether the coefficient has a digit that is not zero.
    fn new(position: Position, movement: Movement, is_known: bool) -> Self {
        Self {
            lead: position.lead,
            monomial: position.monomial,
            precision: movement.precision(),
            is_optimal: movement.is_optimal(),
            may_vanish: !is_known && !movement.first_order.is_attained,
        }
    }

    fn position(&self) -> Position {
        Position {
            lead: self.lead.clone(),
            monomial: self.monomial.clone(),
        }
    }
}

/// Leaves `may_vanish` set only where the test modulo primes agrees.
fn confirm_vanishing<F: InexactField>(
    ring: &Ring<F>,
    system: &System<F>,
    shape: Shape,
    precisions: &mut [OptimalPrecision],
) -> Result<()> {
    let candidates = precisions
        .iter()
        .filter(|c| c.may_vanish)
        .map(OptimalPrecision::position)
        .collect();
    let zeros = probe::probable_zeros(ring, system, shape, candidates, &Options::default())?;
    let zeros: FxHashSet<Position> = zeros.into_iter().collect();
    for c in precisions.iter_mut().filter(|c| c.may_vanish) {
        c.may_vanish = zeros.contains(&c.position());
    }
    Ok(())
}

/// Those of these coefficients that are probably zero for every lift, in the reduced basis with these leads.
pub(crate) fn probable_zeros<F: InexactField>(
    ring: &Ring<F>,
    system: &System<F>,
    leads: &[Monomial],
    candidates: Vec<Position>,
    options: &Options,
) -> Result<Vec<Position>> {
    probe::probable_zeros(
        ring,
        system,
        Shape::Homogeneous { leads },
        candidates,
        options,
    )
}

/// The reduced basis at its optimal precision, by one route or by the faster.
pub(crate) fn optimal_basis<F: InexactField>(
    ring: &Ring<F>,
    system: &System<F>,
    route: Option<Route>,
    options: &Options,
) -> Result<GroebnerBasis<F>> {
    if ring.order().is_affine() {
        return affine::optimal_basis(ring, system, route, options);
    }
    ring.check_system(system)?;
    homogeneous::optimal_basis(ring, system, route, options)
}

/// The lex basis at its optimal precision. The ring's order must compare degrees first.
pub(crate) fn optimal_lex_basis<F: InexactField>(
    ring: &Ring<F>,
    system: &System<F>,
    options: &Options,
) -> Result<GroebnerBasis<F>> {
    jacobian::optimal_basis(ring, system, jacobian::Target::Lex, options)
}

impl<F: InexactField> GroebnerBasis<F> {
    /// The precisions of [`Ring::optimal_basis`] without its digits, for the certified basis of
    /// `system`. Exact coefficients are left out.
    ///
    /// It works at the input's own precision, so it runs in [`WordQp`](crate::WordQp) too.
    pub fn optimal_precisions(&self, system: &System<F>) -> Result<Vec<OptimalPrecision>> {
        // At finite precision the leads of a probable basis are certified, and only they are used.
        if self.report.status == Status::Conditional {
            return Err(Error::Invalid(
                "optimal precisions need a certified basis".into(),
            ));
        }
        if self.ring.order().is_affine() {
            return affine::optimal_precisions(self, system);
        }
        self.ring.check_system(system)?;
        match quotient::optimal_precisions(self, system) {
            Some(precisions) => Ok(precisions),
            None => matrices::optimal_precisions(self, system),
        }
    }
}
