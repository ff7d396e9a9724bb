//! Optimal precision for inhomogeneous systems.

use super::{OptimalPrecision, System, jacobian};
use crate::affine::without_last;
use crate::{Error, GroebnerBasis, InexactField, Options, Result, Ring};

impl<F: InexactField> Ring<F> {
    /// The basis of [`GroebnerBasis::to_lex`], at the best precision that the input determines.
    ///
    /// That is proved for n equations in n unknowns with simple solutions, once the input has about twice
    /// the digits that interval tracking loses. [`Report::unproved_precisions`](crate::Report::unproved_precisions)
    /// counts the coefficients for which it is not; their digits are still right.
    pub fn optimal_lex_basis(&self, system: &System<F>, options: &Options) -> Result<GroebnerBasis<F>> {
        jacobian::optimal_basis(&self.with_order(self.order().clone().degree_first())?, system, true, options)
    }

    pub(super) fn optimal_affine_basis(&self, system: &System<F>, options: &Options) -> Result<GroebnerBasis<F>> {
        self.require_affine(options)?;
        let (ring, homogeneous) = self.projective_system(system)?;
        let found = self.dehomogenize(ring.optimal_basis(&homogeneous, options)?);
        if found.is_reduced {
            return Ok(found);
        }
        // A last reduction is by intervals. What it leaves alone is still optimal.
        let mut basis = found.to_reduced(options)?;
        let (before, inexact): (Vec<_>, _) = (found.minimal().collect(), basis.inexact_coefficients());
        let changed = inexact.iter().filter(|(i, m)| before[*i].coefficient(m) != basis.elements[*i].coefficient(m));
        basis.report.unproved_precisions = (found.report.unproved_precisions + changed.count()).min(inexact.len());
        if basis.report.unproved_precisions > 0 {
            match jacobian::optimal_basis(self, system, false, options) {
                Ok(better) if better.report.unproved_precisions < basis.report.unproved_precisions => {
                    return Ok(better);
                }
                Err(error @ (Error::Cancelled | Error::OutOfMemory { .. })) => return Err(error),
                _ => {}
            }
        }
        Ok(basis)
    }
}

pub(super) fn optimal_precisions<F: InexactField>(
    basis: &GroebnerBasis<F>,
    system: &System<F>,
) -> Result<Vec<OptimalPrecision>> {
    if !basis.ring.order().is_lex() {
        // Where the generators' multiples span a degree of the homogenized ideal, their matrix gives its elements.
        let affine = |c: OptimalPrecision| OptimalPrecision {
            lead: without_last(&c.lead),
            monomial: without_last(&c.monomial),
            ..c
        };
        match basis.projective()?.optimal_precisions(&basis.ring.projective_system(system)?.1) {
            Err(Error::IllConditioned { .. }) if basis.degree().is_ok() => {}
            precisions => return Ok(precisions?.into_iter().map(affine).collect()),
        }
    }
    jacobian::optimal_precisions(basis, system)
}
