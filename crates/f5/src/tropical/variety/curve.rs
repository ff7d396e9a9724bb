//! The variety of k forms in n variables without a Gröbner basis, if it is at most a curve modulo their lineality space.
//!
//! The hypersurfaces of the forms are intersected, and then those of some of their resultants, until a complex P of dimension
//! `d = n - k` is left. The initial forms give the multiplicities of some of its cells, and balancing those of the others.
//!
//! **Theorem.** If those equations have one solution, it is the tropical variety of every lift, with its multiplicities.
//!
//! *Proof.* A resultant lies in the ideal, so P holds the variety. It is a complex, as its cells are faces of the regions on which each
//! tropical polynomial is linear, and the initial forms are constant inside each. By Krull's theorem each component in the torus has dimension d at
//! least, and by Bieri and Groves's theorem then exactly d. So the variety is a balanced cycle on the cells of P of that dimension.
//! Suppose that the initial forms on a cell, which are the same for every lift, have a zero set of dimension d in the torus, or none. They
//! are then a regular sequence of Laurent polynomials or generate 1, so they generate the initial ideal, and give the multiplicity. ∎
//!
//! Such a variety has one coarsest structure as a complex, so the answer is that of the search through bases.

use polyhedra::{Cycle, Polyhedron, Region, Vector};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::prevariety::{INTERSECTING, intersect};
use super::{Found, Hypersurface};
use crate::tropical::residue::{Form, Residues, TorusPart};
use crate::{Options, Polynomial, Result, Status, parallel};

/// After so many resultants have cut the complex, the search through bases takes over.
const MOST_CUTS: usize = 24;
/// So many resultants are tried on cells whose multiplicity is open. Those may well lie in the variety.
const TRIED_ON_CELLS: usize = 8;

pub(in crate::tropical) struct Curve<'a> {
    pub generators: Vec<Hypersurface>,
    /// The known terms of each, with their first digits.
    pub digits: Vec<Form>,
    pub residues: Residues,
    pub variables: usize,
    pub options: &'a Options,
}

/// Gives the hypersurface of one more element of the ideal, as long as that is cheap.
type Source<'a> = &'a mut dyn FnMut() -> Result<Option<Hypersurface>>;

impl Curve<'_> {
    /// `None` if the theorem does not apply.
    pub fn find(&self, source: Source) -> Result<Option<Found>> {
        let rows: Vec<Vector> = self
            .generators
            .iter()
            .flat_map(Hypersurface::directions)
            .collect();
        let lineality =
            Polyhedron::new(self.variables, &rows, &[])?.map_or(0, |space| space.dimension());
        let dimension = self.variables.saturating_sub(self.generators.len());
        if dimension == 0 || !(lineality..=lineality + 1).contains(&dimension) {
            return Ok(None);
        }
        self.options.start_stage(INTERSECTING);
        let whole = vec![Region::whole(self.variables)];
        let mut regions = intersect(whole, &self.generators, dimension, self.options)?;
        let mut rng = ChaCha8Rng::seed_from_u64(0);
        let mut spare = Vec::new();
        for _ in 0..MOST_CUTS {
            let mut doubtful = Vec::new();
            for region in &regions {
                if region.dimension()? > dimension {
                    doubtful.push(region.inner_point(|| rng.random_range(128..256))?);
                }
            }
            let most = if doubtful.is_empty() {
                TRIED_ON_CELLS
            } else {
                usize::MAX
            };
            if doubtful.is_empty() {
                let cells = parallel::try_map(&regions, |region| self.cell(region))?;
                // Coefficients that overflow only mean that this way does not serve.
                if let Ok(Some(cycle)) = Cycle::balancing(&cells) {
                    return Ok(Some(Found {
                        cells: cycle.cells().to_vec(),
                        status: Status::Certified,
                    }));
                }
                for (region, _) in regions
                    .iter()
                    .zip(cells)
                    .filter(|(_, cell)| cell.1.is_none())
                {
                    doubtful.push(region.inner_point(|| rng.random_range(128..256))?);
                }
            }
            let Some(witness) = excluding(&doubtful, &mut spare, most, source)? else {
                break;
            };
            regions = intersect(regions, &[witness], dimension, self.options)?;
        }
        Ok(None)
    }

    /// The closure of a region of dimension d, with its multiplicity if the initial forms tell it.
    fn cell(&self, region: &Region) -> Result<(Polyhedron, Option<u64>)> {
        let cell = region.closure()?.expect("it is not empty");
        let inside = region.inner_point(|| 1)?;
        let initial_form = |(f, digits): (&Hypersurface, &Form)| {
            let least = f.least_terms(&inside)?.into_iter();
            let terms = least.map(|i| digits.terms[i].clone()).collect();
            Some(Polynomial { terms })
        };
        let forms: Option<Vec<Form>> = self
            .generators
            .iter()
            .zip(&self.digits)
            .map(initial_form)
            .collect();
        let part = forms.map(|forms| self.residues.torus_part(&forms, &cell));
        let multiplicity = match part.transpose()? {
            Some(TorusPart::Empty) => Some(0),
            Some(TorusPart::Finite(length)) => Some(length),
            Some(TorusPart::Infinite) | None => None,
        };
        Ok((cell, multiplicity))
    }
}

/// A hypersurface that excludes one of these weights. Those that do not are kept for later, up to so many.
fn excluding(
    weights: &[Vector],
    spare: &mut Vec<Hypersurface>,
    most: usize,
    source: Source,
) -> Result<Option<Hypersurface>> {
    let is_useful = |f: &Hypersurface| weights.iter().any(|weight| f.excludes(weight));
    if let Some(position) = spare.iter().position(is_useful) {
        return Ok(Some(spare.remove(position)));
    }
    while spare.len() < most
        && let Some(next) = source()?
    {
        if is_useful(&next) {
            return Ok(Some(next));
        }
        spare.push(next);
    }
    Ok(None)
}
