//! The variety of a finite set, from the valuations of its points.

use polyhedra::{Polyhedron, Weighted, point};
use rug::Rational;

use super::Found;
use crate::{Result, Slope, Solutions, Status};

/// For the solutions in the chart where the last variable is 1. `None` unless their valuations are proved and exact.
pub(in crate::tropical) fn of_points<E>(solutions: &Solutions<E>) -> Result<Option<Found>> {
    let is_proved = matches!(solutions.status, Status::Certified | Status::Partial);
    if !is_proved || !solutions.is_counted || solutions.is_for_one_lift {
        return Ok(None);
    }
    let mut cells = Vec::new();
    for valuations in &solutions.valuations {
        if valuations.point.contains(&Slope::Infinite) {
            continue;
        }
        let mut coordinates = Vec::new();
        for slope in &valuations.point {
            let Slope::Exactly(valuation) = slope else {
                return Ok(None);
            };
            coordinates.push(valuation.clone());
        }
        coordinates.push(Rational::new());
        let diagonal = (0..=coordinates.len()).map(|i| i64::from(i > 0)).collect();
        cells.push(Weighted {
            polyhedron: Polyhedron::flat(&point(&coordinates)?, &[diagonal])?,
            multiplicity: valuations.multiplicity as u64,
        });
    }
    Ok(Some(Found {
        cells,
        status: Status::Certified,
    }))
}
