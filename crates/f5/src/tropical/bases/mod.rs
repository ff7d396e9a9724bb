//! The reduced bases of one homogeneous ideal, at many weights.

mod balls;
mod rounded;
mod tableau;

pub(super) use balls::Balls;
use polyhedra::{Vector, coordinates};
pub(super) use rounded::{Exact, ExactMethod, Rounded};
pub(super) use tableau::Tableau;

use super::shadow::{CoefficientPrecision, Index, Shadow};
use crate::polynomials::System;
use crate::{
    Algorithm, Error, GroebnerBasis, Monomial, Options, Result, Ring, TermOrder, TieBreak,
    ValuedField, routes,
};

/// Which basis is wanted.
#[derive(Clone, Copy)]
pub(super) struct Place<'a> {
    pub weight: &'a Vector,
    /// Its leads, if they are known or guessed. The weight then only guides the choice of pivots.
    pub leads: Option<&'a [Monomial]>,
}

/// A basis under optimal tracking.
pub(super) struct Optimal<'a> {
    pub shadow: Shadow<'a>,
    pub precisions: Vec<CoefficientPrecision>,
    /// The coefficients that a random test finds to be zero for every lift.
    pub vanishing: usize,
}

/// The inexact zeros of a basis that keep it from showing what is asked.
pub(super) type Doubts<'a> = &'a dyn Fn(&Shadow) -> Result<Vec<Index>>;

/// The source of the bases. For every lift, the elements of each lie in the ideal, and its leads have the ideal's
/// Hilbert series.
pub(super) trait Bases: Sync {
    fn at(&self, place: Place) -> Result<Shadow<'_>>;

    /// Whether the ideal is exact, so that [`Self::sharpen`] leaves no doubt.
    fn is_exact(&self) -> bool {
        true
    }

    /// The same basis, with more care for the inexact zeros that are in doubt. The weight lies in its cell.
    fn sharpen<'a>(
        &'a self,
        shadow: Shadow<'a>,
        _weight: &Vector,
        _doubts: Doubts,
    ) -> Result<Shadow<'a>> {
        Ok(shadow)
    }

    /// The basis at a weight, as [`Ring::optimal_basis`] gives it.
    fn optimal(&self, _weight: &Vector) -> Result<Optimal<'_>> {
        Err(Error::Invalid(
            "optimal tracking needs a field with finite precision".into(),
        ))
    }
}

/// The ring with the order of this weight.
pub(super) fn ring_at<F: ValuedField>(ring: &Ring<F>, weight: &Vector) -> Result<Ring<F>> {
    ring.with_order(TermOrder::new(coordinates(weight), TieBreak::Grevlex)?)
}

/// The reduced basis by F4, whose matrices have only the monomials that occur.
pub(super) fn by_f4<F: ValuedField>(
    ring: &Ring<F>,
    system: &System<F>,
    options: &Options,
) -> Result<GroebnerBasis<F>> {
    let options = options.inner().algorithm(Algorithm::F4).without_counts();
    routes::direct_and_reduced(ring, system, &options)
}

/// The weight zero.
pub(super) fn origin(variables: usize) -> Vector {
    (0..=variables).map(|i| i64::from(i == 0)).collect()
}

pub(super) fn undecided_at(weight: &Vector) -> Error {
    Error::UndecidedWeight {
        weight: coordinates(weight),
    }
}
