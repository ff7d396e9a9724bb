//! The walk from cell to cell.
//!
//! Beyond a facet lies the initial ideal, for the outward direction, of the initial forms on that facet. That takes a
//! small basis over the residue field, so each cell's own basis is computed once, with its leads known.
//!
//! **Theorem.** Suppose that for every lift the elements `x^u + Σ a_v x^v` lie in the ideal, and that the `x^u` generate
//! a monomial ideal M with the ideal's Hilbert series, to which no `x^v` belongs. Let C be the polyhedron that the rows
//! of the known terms cut out. If C has an interior, and the row of each inexact zero is positive there, then C is the
//! cell of M for every lift. If each facet of such a cell is a facet of another, every lift has this complex.
//!
//! *Proof.* Inside C the initial ideal contains M, and so equals it. The elements are then the reduced basis, whose
//! rows cut out the cell. The maximal cells of a complex that fills the space are connected through their facets. ∎
//!
//! [`Bases`] answers for the first hypothesis, [`Shadow::doubts`] tests the second, and [`Walk::finish`] the third.
//! At finite precision none rests on how the leads were found, so near an undecided region the walk may guess. Exact bases
//! do not test the Hilbert series: there each cell is decided, so the leads beyond its facets are right.

use std::cmp::Reverse;

use itertools::Itertools;
use polyhedra::{Faces, Polyhedron, Vector, primitive};
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Cell;
use crate::tropical::bases::{Bases, Place, origin};
use crate::tropical::residue::{Form, Residues};
use crate::tropical::shadow::Shadow;
use crate::{Error, Monomial, Options, Result, Status, Tracking};

/// So many cells are explored between two looks at the limits.
const BATCH: usize = 256;

pub(in crate::tropical) struct Walk<'a> {
    pub bases: &'a dyn Bases,
    pub residues: Residues,
    pub variables: usize,
    pub options: &'a Options,
}

/// The cells that are decided.
#[derive(Clone, Debug)]
pub(in crate::tropical) struct Walked {
    pub status: Status,
    pub cells: Vec<Cell>,
    pub faces: Faces,
    pub vanishing: usize,
}

/// A cell that is yet to be explored.
struct Visit {
    leads: Vec<Monomial>,
    /// A weight on its border, or near it.
    weight: Vector,
}

/// A cell, or for an undecided one, the polyhedron of its known terms.
struct Explored {
    cell: Cell,
    /// `None` if it is undecided.
    status: Option<Status>,
    vanishing: usize,
}

/// A facet, by its vertices and rays.
type Wall = Vec<Vector>;

/// A facet of a cell that has been explored.
struct Crossing {
    wall: Wall,
    /// The initial forms on it.
    forms: Vec<Form>,
    outward: Vector,
}

/// By increasing degree, and then lexicographically from the greatest.
fn sorted(mut leads: Vec<Monomial>) -> Vec<Monomial> {
    leads.sort_by(|a, b| a.degree().cmp(&b.degree()).then_with(|| b.cmp(a)));
    leads
}

impl Walk<'_> {
    /// From the leads of any cell.
    pub fn run(&self, first: Vec<Monomial>) -> Result<Walked> {
        let mut claim = self.options.claim();
        let mut bytes = 0;
        let mut explored: Vec<Explored> = Vec::new();
        let mut sides: FxHashMap<Wall, usize> = FxHashMap::default();
        let first = sorted(first);
        let mut is_visited = FxHashSet::from_iter([first.clone()]);
        let mut visits = vec![Visit {
            leads: first,
            weight: origin(self.variables),
        }];
        while !visits.is_empty() {
            let batch: Vec<Visit> = visits.drain(..visits.len().min(BATCH)).collect();
            let found = batch.par_iter().map(|visit| self.explore(visit));
            let mut crossings = Vec::new();
            for (cell, own) in found.collect::<Result<Vec<_>>>()?.into_iter().flatten() {
                bytes += footprint(&cell.cell);
                explored.push(cell);
                crossings.extend(own);
            }
            for crossing in &crossings {
                *sides.entry(crossing.wall.clone()).or_default() += 1;
            }
            crossings.retain(|crossing| sides[&crossing.wall] == 1);
            let beyond = crossings
                .into_par_iter()
                .map(|crossing| self.cross(crossing));
            let beyond = beyond.collect::<Result<Vec<Visit>>>()?.into_iter();
            visits.extend(beyond.filter(|visit| is_visited.insert(visit.leads.clone())));
            claim.resize(bytes)?;
            self.options.count_cells(explored.len())?;
        }
        self.finish(explored)
    }

    /// `None` if the digits show no cell with these leads.
    fn explore(&self, visit: &Visit) -> Result<Option<(Explored, Vec<Crossing>)>> {
        let place = Place {
            weight: &visit.weight,
            leads: Some(&visit.leads),
        };
        let mut shadow = match self.bases.at(place) {
            Err(error) if error.is_lack_of_digits() => return Ok(None),
            shadow => shadow?,
        };
        let Some(mut cell) = self.cell_of(&shadow, visit)? else {
            return Ok(None);
        };
        let mut doubts = shadow.doubts(&cell.polyhedron, &cell.point);
        if !doubts.is_empty() {
            let doubts_of = |shadow: &Shadow| {
                let cell = self.cell_of(shadow, visit)?;
                Ok(cell.map_or_else(Vec::new, |cell| {
                    shadow.doubts(&cell.polyhedron, &cell.point)
                }))
            };
            shadow = self.bases.sharpen(shadow, &cell.point, &doubts_of)?;
            let Some(sharper) = self.cell_of(&shadow, visit)? else {
                return Ok(None);
            };
            cell = sharper;
            doubts = shadow.doubts(&cell.polyhedron, &cell.point);
        }
        let crossing = |facet: &Vector| Crossing {
            wall: cell.polyhedron.face(facet),
            forms: shadow.initial_forms(|row| is_parallel(row, facet)),
            outward: facet[1..].iter().map(|entry| -entry).collect(),
        };
        let crossings = cell.polyhedron.facets().iter().map(crossing).collect();
        let mut explored = Explored {
            cell,
            status: doubts.is_empty().then_some(shadow.status),
            vanishing: 0,
        };
        if explored.status.is_some() && self.options.plan.tracking == Tracking::Optimal {
            self.add_precisions(&mut explored)?;
        }
        Ok(Some((explored, crossings)))
    }

    /// The polyhedron of the known terms; `None` if it has no interior.
    fn cell_of(&self, shadow: &Shadow, visit: &Visit) -> Result<Option<Cell>> {
        let polyhedron = shadow.maximal_cell(self.variables)?;
        let Some(polyhedron) = polyhedron.filter(|cell| cell.equations().is_empty()) else {
            return Ok(None);
        };
        Ok(Some(Cell {
            initial_ideal: sorted(shadow.leads()),
            point: polyhedron.simple_point()?,
            entrance: visit.weight.clone(),
            polyhedron,
            neighbours: Vec::new(),
            precisions: None,
        }))
    }

    /// Those of `gb` at the cell's weight. If it finds none there, the cell has none.
    fn add_precisions(&self, explored: &mut Explored) -> Result<()> {
        match self.bases.optimal(&explored.cell.point) {
            Ok(optimal) if sorted(optimal.shadow.leads()) == explored.cell.initial_ideal => {
                explored.cell.precisions = Some(optimal.precisions);
                explored.vanishing = optimal.vanishing;
                Ok(())
            }
            Err(error) if !error.is_lack_of_digits() => Err(error),
            _ => Ok(()),
        }
    }

    fn cross(&self, crossing: Crossing) -> Result<Visit> {
        let mut sum = vec![0; self.variables + 1];
        for generator in &crossing.wall {
            for (total, &entry) in sum.iter_mut().zip(generator) {
                *total += i128::from(entry);
            }
        }
        Ok(Visit {
            leads: sorted(self.residues.leads(&crossing.forms, &crossing.outward)?),
            weight: primitive(sum)?,
        })
    }

    /// Keeps the cells that are decided, and matches their facets.
    fn finish(&self, mut explored: Vec<Explored>) -> Result<Walked> {
        explored.retain(|explored| explored.status.is_some());
        if explored.is_empty() {
            return Err(Error::UndecidedCells);
        }
        explored.sort_by(|a, b| key(&a.cell).cmp(key(&b.cell)));
        let statuses = explored.iter().filter_map(|explored| explored.status);
        let mut status = statuses.fold(Status::Certified, Status::and);
        let vanishing = explored.iter().map(|explored| explored.vanishing).sum();
        let mut cells: Vec<Cell> = explored.into_iter().map(|explored| explored.cell).collect();

        let walls: Vec<Vec<Wall>> = cells
            .iter()
            .map(|cell| walls_of(&cell.polyhedron))
            .collect();
        let mut sides: FxHashMap<&Wall, Vec<usize>> = FxHashMap::default();
        for (position, walls) in walls.iter().enumerate() {
            for wall in walls {
                sides.entry(wall).or_default().push(position);
            }
        }
        for (position, (cell, walls)) in cells.iter_mut().zip(&walls).enumerate() {
            let beyond = |wall: &Wall| sides[wall].iter().copied().find(|&other| other != position);
            cell.neighbours = walls.iter().map(beyond).collect();
        }
        if sides.values().any(|cells| cells.len() != 2) {
            status = status.and(Status::Partial);
        }
        let polyhedra = cells.iter().map(|cell| &cell.polyhedron).collect_vec();
        Ok(Walked {
            status,
            faces: Faces::of(self.variables, &polyhedra)?,
            cells,
            vanishing,
        })
    }
}

fn key(cell: &Cell) -> impl Iterator<Item = Reverse<&Monomial>> {
    cell.initial_ideal.iter().map(Reverse)
}

fn walls_of(polyhedron: &Polyhedron) -> Vec<Wall> {
    polyhedron
        .facets()
        .iter()
        .map(|facet| polyhedron.face(facet))
        .collect()
}

/// Whether a row is a multiple of that of a facet.
fn is_parallel(row: &[i64], facet: &[i64]) -> bool {
    let k = facet
        .iter()
        .rposition(|&entry| entry != 0)
        .expect("a facet has a normal");
    let wide = i128::from;
    row.iter()
        .zip(facet)
        .all(|(&a, &b)| wide(a) * wide(facet[k]) == wide(b) * wide(row[k]))
}

/// Roughly the bytes of a cell, with its walls and its faces.
fn footprint(cell: &Cell) -> usize {
    let polyhedron = &cell.polyhedron;
    let generators = polyhedron.vertices().len() + polyhedron.rays().len();
    let vectors = 2 * cell.initial_ideal.len() + 2 * generators * (1 + polyhedron.facets().len());
    let precisions = cell.precisions.as_ref().map_or(0, Vec::len);
    vectors * (48 + 8 * polyhedron.ambient_dimension()) + 16 * precisions
}
