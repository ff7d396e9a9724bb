//! The complex and the variety at finite precision.

use super::{Coefficients, FIRST_BASIS, Problem};
use crate::tropical::bases::{Balls, Place, ring_at};
use crate::tropical::complex::Recomputation;
use crate::tropical::saturation::saturate;
use crate::tropical::variety::{Expected, Found, Permutation, of_points};
use crate::tropical::{Cell, GroebnerComplex, TropicalVariety};
use crate::{Error, GroebnerBasis, InexactField, Options, Result, Ring, Tracking, routes};

pub(super) fn complex<F: InexactField>(problem: Problem<F>) -> Result<GroebnerComplex<F>> {
    let Problem {
        ring,
        system,
        options,
        ..
    } = &problem;
    options.start_stage(FIRST_BASIS);
    let last = problem.variables() - 1;
    let mut balls = Balls::of_given(ring, system, false, options)?;
    if problem.is_homogenized && !balls.is_regular(last)? {
        let method =
            |ring: &Ring<F>, system: &[_]| routes::in_quotient(ring, system, &options.inner());
        balls = Balls::new(ring, saturate(ring, system, &[last], &method)?, options);
    }
    Ok(GroebnerComplex {
        walked: problem.walk(&balls, balls.first_leads()?)?,
        ring: problem.ring,
        is_homogenized: problem.is_homogenized,
        bases: Recomputation {
            forms: balls.forms,
            method: basis_of_cell,
        },
    })
}

fn basis_of_cell<F: InexactField>(
    complex: &GroebnerComplex<F>,
    cell: &Cell,
    options: &Options,
) -> Result<GroebnerBasis<F>> {
    let balls = Balls::new(&complex.ring, complex.bases.forms.clone(), options);
    if options.plan.tracking == Tracking::Optimal && cell.precisions.is_some() {
        return balls.optimal_basis(&cell.point);
    }
    let at = |weight| {
        balls.basis(Place {
            weight,
            leads: Some(&cell.initial_ideal),
        })
    };
    match at(&cell.point) {
        Err(error) if error.is_lack_of_digits() => Ok(GroebnerBasis {
            ring: ring_at(&complex.ring, &cell.point)?,
            ..at(&cell.entrance)?
        }),
        basis => basis,
    }
}

pub(super) fn variety<F: InexactField>(
    problem: Problem<F>,
    symmetries: &[Permutation],
) -> Result<TropicalVariety> {
    if !symmetries.is_empty() {
        return Err(Error::Invalid(
            "a symmetry needs exact input, since the lifts of a symmetric system are not symmetric"
                .into(),
        ));
    }
    if let Some(variety) = problem.without_bases(&[], Coefficients::StayShort)? {
        return Ok(variety);
    }
    problem.options.start_stage(FIRST_BASIS);
    if let Some(found) = finite_set(&problem)? {
        return problem.checked(found, Expected::Unknown);
    }
    let balls = Balls::of_given(
        &problem.ring,
        &problem.system,
        problem.is_sparse(),
        problem.options,
    )?;
    let mut found = problem.search(&balls, &balls.forms, &[])?;
    found.status = found.status.and(balls.forms.status);
    let expected = if balls.are_regular(&problem.all_variables())? {
        Expected::Exactly(&balls.forms.series)
    } else {
        Expected::AtMost(&balls.forms.series)
    };
    problem.checked(found, expected)
}

/// The variety by [`Ring::solve`], if there are enough equations and it proves their valuations.
pub(super) fn finite_set<F: InexactField>(problem: &Problem<F>) -> Result<Option<Found>> {
    let has_roots = problem.ring.field().residue_characteristic() != 0;
    if !has_roots || problem.system.len() + 1 != problem.variables() || problem.system.is_empty() {
        return Ok(None);
    }
    let (ring, system) = problem.chart(&problem.system)?;
    match ring.solve(&system, &problem.options.inner()) {
        Ok(solutions) => of_points(&solutions),
        Err(error @ (Error::Cancelled | Error::OutOfMemory { .. })) => Err(error),
        Err(_) => Ok(None),
    }
}
