//! The tropical hypersurface of one polynomial: where the least of `val(a) + w·u` is attained twice.

use itertools::Itertools;
use polyhedra::{Region, Vector, Weighted, contenders, dot, first_least, ties};
use rug::Integer;

use super::Found;
use crate::tropical::bases::undecided_at;
use crate::tropical::shadow::Term;
use crate::{Options, Result, Status, parallel};

/// The functions `val(a) + w·u` of the terms of a polynomial.
#[derive(Clone)]
pub(in crate::tropical) struct Hypersurface {
    /// Those of the known terms, and then lower bounds for those of the inexact zeros.
    functions: Vec<Vector>,
    known: usize,
}

impl Hypersurface {
    pub fn new<'a>(terms: impl Iterator<Item = &'a Term>) -> Self {
        let (known, unknown): (Vec<&Term>, Vec<&Term>) = terms.partition(|term| term.is_known);
        let function = |term: &&Term| {
            let exponents = term.monomial.exponents().iter().map(|&e| i64::from(e));
            [term.valuation].into_iter().chain(exponents).collect()
        };
        Self {
            functions: known.iter().chain(&unknown).map(function).collect(),
            known: known.len(),
        }
    }

    pub(super) fn variables(&self) -> usize {
        self.functions[0].len() - 1
    }

    /// The rows that are zero along the directions in which it is invariant.
    pub(super) fn directions(&self) -> impl Iterator<Item = Vector> {
        self.functions.iter().map(|f| {
            let slopes = f.iter().zip(&self.functions[0]).skip(1).map(|(a, b)| a - b);
            [0].into_iter().chain(slopes).collect()
        })
    }

    /// The positions among its known terms of those that are least at a weight; `None` if an inexact zero may be least too.
    pub(super) fn least_terms(&self, weight: &Vector) -> Option<Vec<usize>> {
        let least = (0..self.len()).min_set_by_key(|&i| dot(&self.functions[i], weight));
        least.iter().all(|&i| i < self.known).then_some(least)
    }

    pub(super) fn len(&self) -> usize {
        self.functions.len()
    }

    /// Whether the initial form at a weight is a monomial, for every lift.
    pub(super) fn excludes(&self, weight: &Vector) -> bool {
        self.least_terms(weight)
            .is_some_and(|least| least.len() == 1)
    }

    /// The same polynomial, without some terms that are never least on a region.
    fn on(&self, region: &Region) -> Self {
        let kept = contenders(region, &self.functions);
        Self {
            known: kept.partition_point(|&i| i < self.known),
            functions: kept.iter().map(|&i| self.functions[i].clone()).collect(),
        }
    }

    /// The parts of a region in which an inexact zero could be less than every known term.
    pub(super) fn doubtful_parts(&self, region: &Region) -> Result<Vec<Region>> {
        let mut parts = Vec::new();
        if self.known < self.len() {
            let own = self.on(region);
            for position in own.known..own.len() {
                parts.push(first_least(region, &own.functions, position)?);
            }
        }
        parts.retain(|part| !part.is_empty());
        Ok(parts)
    }

    /// Disjoint parts of a region, which hold all its points that this does not exclude.
    pub(super) fn cut(&self, region: &Region) -> Result<Vec<Region>> {
        let own = self.on(region);
        let mut parts = own.doubtful_parts(region)?;
        for position in 0..own.known {
            let part = first_least(region, &own.functions, position)?;
            parts.extend(ties(part, &own.functions, position)?);
        }
        Ok(parts)
    }

    /// The variety of the polynomial itself, by Kapranov's theorem.
    ///
    /// It is the same for every lift if no inexact zero can be less than all known terms, since the minimum is then the
    /// same function. The multiplicity of a cell is the lattice length of the segment of the exponents that are least on it.
    pub fn variety(&self, options: &Options) -> Result<Found> {
        options.start_stage("subdividing the Newton polytope");
        let whole = Region::whole(self.variables());
        if let Some(part) = self.doubtful_parts(&whole)?.first() {
            return Err(undecided_at(&part.inner_point(|| 1)?));
        }
        let known = &self.functions[..self.known];
        let cells_of = |position: usize| -> Result<Vec<Weighted>> {
            options.check_stop()?;
            let mut cells = Vec::new();
            for tie in ties(first_least(&whole, known, position)?, known, position)? {
                let polyhedron = tie.closure()?.filter(|cell| cell.equations().len() == 1);
                if let Some(polyhedron) = polyhedron {
                    let multiplicity = lattice_length(known, &tie.inner_point(|| 1)?);
                    cells.push(Weighted {
                        polyhedron,
                        multiplicity,
                    });
                }
            }
            Ok(cells)
        };
        let mut cells = Vec::new();
        for positions in &(0..self.known).chunks(64) {
            cells.extend(parallel::try_map(positions, cells_of)?.concat());
            options.count_cells(cells.len())?;
        }
        Ok(Found {
            cells,
            status: Status::Certified,
        })
    }
}

/// That of the segment on which the exponents of the least terms lie.
fn lattice_length(functions: &[Vector], weight: &Vector) -> u64 {
    let least = functions.iter().min_set_by_key(|f| dot(f, weight));
    let ends = least.iter().map(|f| &f[1..]).minmax().into_option();
    let (first, last) = ends.expect("some term is least");
    let differences = first.iter().zip(last).map(|(a, b)| Integer::from(a - b));
    differences
        .fold(Integer::new(), |gcd, x| gcd.gcd(&x))
        .to_u64_wrapping()
}
