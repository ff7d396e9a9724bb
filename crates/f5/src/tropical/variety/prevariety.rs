//! The intersection of the hypersurfaces of some polynomials.

use std::cmp::Reverse;

use polyhedra::{Polyhedron, Region};

use super::Hypersurface;
use crate::tropical::bases::undecided_at;
use crate::{Options, Result, parallel, sorting};

pub(super) const INTERSECTING: &str = "intersecting the hypersurfaces of the generators";

/// Roughly the bytes of a region or a cell.
pub(super) fn region_bytes(variables: usize) -> usize {
    4 * variables * (48 + 8 * variables)
}

/// Disjoint parts of these regions, which hold all their points that no hypersurface excludes. Parts below a dimension are dropped.
pub(super) fn intersect(
    regions: Vec<Region>,
    hypersurfaces: &[Hypersurface],
    least_dimension: usize,
    options: &Options,
) -> Result<Vec<Region>> {
    let Some((first, others)) = hypersurfaces.split_first() else {
        return Ok(regions);
    };
    let parts_of = |region: Region| -> Result<Vec<Region>> {
        options.check_stop()?;
        let mut parts = Vec::new();
        for part in first.cut(&region)? {
            if least_dimension == 0 || part.dimension()? >= least_dimension {
                parts.push(part);
            }
        }
        intersect(parts, others, least_dimension, options)
    };
    let found: Vec<Region> = parallel::try_map(regions, parts_of)?
        .into_iter()
        .flatten()
        .collect();
    options
        .claim()
        .resize(found.len() * region_bytes(first.variables()))?;
    Ok(found)
}

/// The maximal cells of the common refinement of the hypersurfaces.
///
/// **Theorem.** Their union is the prevariety of every lift. *Proof.* The regions hold it, and their closures are the faces of one complex.
/// Inside a maximal one no inexact zero is least, or this fails. So two known terms of each polynomial are least there. ∎
pub(in crate::tropical) fn prevariety(
    hypersurfaces: &[Hypersurface],
    variables: usize,
    options: &Options,
) -> Result<Vec<Polyhedron>> {
    options.start_stage(INTERSECTING);
    let regions = intersect(vec![Region::whole(variables)], hypersurfaces, 0, options)?;
    let face = |region: Region| -> Result<_> {
        Ok((region.dimension()?, region.inner_point(|| 1)?, region))
    };
    let mut faces = parallel::try_map(regions, face)?;
    sorting::sort_by_key(&mut faces, |(dimension, ..)| Reverse(*dimension));
    let mut cells: Vec<Polyhedron> = Vec::new();
    for (dimension, inside, region) in faces {
        options.check_cells(cells.len())?;
        let mut greater = cells.iter().take_while(|cell| cell.dimension() > dimension);
        if greater.any(|cell| cell.contains(&inside)) {
            continue;
        }
        if hypersurfaces
            .iter()
            .any(|f| f.least_terms(&inside).is_none())
        {
            return Err(undecided_at(&inside));
        }
        cells.extend(region.closure()?);
    }
    options.check_cells(cells.len())?;
    Ok(cells)
}
