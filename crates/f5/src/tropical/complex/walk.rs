//! The walk from cell to cell.
//!
//! Beyond a facet lies the initial ideal, for the outward direction, of the initial forms on that facet. That takes a
//! small basis over the residue field, so each cell's own basis is computed once, with its leads known.
//!
//! **Theorem.** Suppose that for every lift the elements `x^u + Σ a_v x^v` lie in the ideal, and that the `x^u` generate
//! a monomial ideal M with the ideal's Hilbert series, to which no `x^v` belongs. Let C be the polyhedron that the rows
//! of the known terms cut out. If C has an interior, and the row of each inexact zero is positive there, then C is the
//! cell of M for every lift. If each facet of such a cell is a facet of another, which lies on its other side, then
//! every lift has this complex.
//!
//! *Proof.* Inside C the initial ideal contains M, and so equals it. The elements are then the reduced basis, whose
//! rows cut out the cell. The maximal cells of a complex that fills the space are connected through their facets. ∎
//!
//! [`Bases`] answers for the first hypothesis, [`Shadow::doubts`] tests the second, and [`Walk::finish`] the third.
//! At finite precision none rests on how the leads were found, so near an undecided region the walk may guess. A guess can
//! have leads to spare, so a cell goes by the leads that its basis has. Exact bases do not test the Hilbert series: there
//! each cell is decided, and no inexact zero is left on a facet, so the leads beyond its facets are right.
//!
//! The finished complex must also pass the check of [`tiling`], which is no part of the proof.

use std::cmp::Reverse;

use itertools::Itertools;
use polyhedra::{Faces, Vector, primitive};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Cell, tiling};
use crate::tropical::bases::{Bases, Place, origin};
use crate::tropical::residue::{Form, Residues};
use crate::tropical::shadow::{Index, Shadow};
use crate::{Error, Monomial, Options, Result, Status, Tracking, parallel, sorting};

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

/// What a visit finds.
enum Finding {
    Cell(Box<Explored>, Vec<Crossing>),
    /// The basis has other leads than were guessed.
    Other(Visit),
    /// The digits show no cell.
    Nothing,
}

/// A facet, by its vertices and rays.
type Wall = Vec<Vector>;

/// For each wall, the position of the cell on either side of it.
#[derive(Default)]
struct Sides(FxHashMap<Wall, [Option<usize>; 2]>);

impl Sides {
    /// The side of a wall to which one of its normals points.
    fn side(normal: &[i64]) -> usize {
        usize::from(normal.iter().find(|&&entry| entry != 0) > Some(&0))
    }

    fn add(&mut self, wall: Wall, inward: &[i64], position: usize) {
        self.0.entry(wall).or_default()[Self::side(inward)] = Some(position);
    }

    fn beyond(&self, wall: &Wall, inward: &[i64]) -> Option<usize> {
        self.0[wall][1 - Self::side(inward)]
    }
}

/// A facet of a cell that has been explored.
struct Crossing {
    wall: Wall,
    /// The initial forms on it.
    forms: Vec<Form>,
    inward: Vector,
}

/// By increasing degree, and then lexicographically from the greatest.
fn sorted(mut leads: Vec<Monomial>) -> Vec<Monomial> {
    sorting::sort_by(&mut leads, |a, b| {
        a.degree().cmp(&b.degree()).then_with(|| b.cmp(a))
    });
    leads
}

impl Walk<'_> {
    /// From the leads of any cell.
    pub fn run(&self, first: Vec<Monomial>) -> Result<Walked> {
        self.options.start_stage("walking from cell to cell");
        let mut claim = self.options.claim();
        let mut bytes = 0;
        let mut explored: Vec<Explored> = Vec::new();
        let mut sides = Sides::default();
        let first = sorted(first);
        let mut is_visited = FxHashSet::from_iter([first.clone()]);
        let mut visits = vec![Visit {
            leads: first,
            weight: origin(self.variables),
        }];
        while !visits.is_empty() {
            let batch: Vec<Visit> = visits.drain(..visits.len().min(BATCH)).collect();
            let found = parallel::try_map(&batch, |visit| self.explore(visit))?;
            let mut crossings = Vec::new();
            let mut next = Vec::new();
            for finding in found {
                match finding {
                    Finding::Cell(cell, own) => {
                        for crossing in &own {
                            sides.add(crossing.wall.clone(), &crossing.inward, explored.len());
                        }
                        bytes += footprint(&cell.cell);
                        explored.push(*cell);
                        crossings.extend(own);
                    }
                    Finding::Other(visit) => next.push(visit),
                    Finding::Nothing => {}
                }
            }
            crossings.retain(|crossing| sides.beyond(&crossing.wall, &crossing.inward).is_none());
            next.extend(parallel::try_map(crossings, |crossing| {
                self.cross(crossing)
            })?);
            next.retain(|visit| is_visited.insert(visit.leads.clone()));
            visits.extend(next);
            claim.resize(bytes)?;
            self.options.count_cells(explored.len())?;
        }
        self.finish(explored)
    }

    fn explore(&self, visit: &Visit) -> Result<Finding> {
        self.options.check_stop()?;
        let place = Place {
            weight: &visit.weight,
            leads: Some(&visit.leads),
        };
        let mut shadow = match self.bases.at(place) {
            Err(error) if error.is_lack_of_digits() => return Ok(Finding::Nothing),
            shadow => shadow?,
        };
        let leads = sorted(shadow.leads());
        if leads != visit.leads {
            let weight = visit.weight.clone();
            return Ok(Finding::Other(Visit { leads, weight }));
        }
        let Some(mut cell) = self.cell_of(&shadow, visit)? else {
            return Ok(Finding::Nothing);
        };
        let mut doubts = self.doubts(&shadow, &cell);
        if !doubts.is_empty() {
            let doubts_of = |shadow: &Shadow| {
                let cell = self.cell_of(shadow, visit)?;
                Ok(cell.map_or_else(Vec::new, |cell| self.doubts(shadow, &cell)))
            };
            shadow = self.bases.sharpen(shadow, &cell.point, &doubts_of)?;
            let Some(sharper) = self.cell_of(&shadow, visit)? else {
                return Ok(Finding::Nothing);
            };
            cell = sharper;
            doubts = self.doubts(&shadow, &cell);
        }
        let crossing = |facet: &Vector| Crossing {
            wall: cell.polyhedron.face(facet),
            forms: shadow.initial_forms(|row| is_parallel(row, facet)),
            inward: facet[1..].to_vec(),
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
        Ok(Finding::Cell(Box::new(explored), crossings))
    }

    /// The inexact zeros that could cut a cell. Where the input is exact, also those that could be part of an initial
    /// form on a facet, and so change the leads beyond it.
    fn doubts(&self, shadow: &Shadow, cell: &Cell) -> Vec<Index> {
        let mut doubts = shadow.doubts(&cell.polyhedron, &cell.point);
        if self.bases.is_exact() {
            let facets = cell.polyhedron.facets();
            let lies_on_facet = |&index: &Index| {
                let row = shadow.row(index);
                facets.iter().any(|facet| is_parallel(&row, facet))
            };
            doubts.extend(shadow.unknown_terms().filter(lies_on_facet));
        }
        doubts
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
        let outward = crossing.inward.iter().map(|entry| -entry).collect_vec();
        Ok(Visit {
            leads: sorted(self.residues.leads(&crossing.forms, &outward)?),
            weight: primitive(sum)?,
        })
    }

    /// Keeps the cells that are decided, and matches their facets.
    fn finish(&self, mut explored: Vec<Explored>) -> Result<Walked> {
        self.options
            .start_stage("checking that the cells fill the space");
        explored.retain(|explored| explored.status.is_some());
        if explored.is_empty() {
            return Err(Error::UndecidedCells);
        }
        sorting::sort_by(&mut explored, |a, b| key(&a.cell).cmp(key(&b.cell)));
        let statuses = explored.iter().filter_map(|explored| explored.status);
        let mut status = statuses.fold(Status::Certified, Status::and);
        let vanishing = explored.iter().map(|explored| explored.vanishing).sum();
        let mut cells: Vec<Cell> = explored.into_iter().map(|explored| explored.cell).collect();

        let are_complete = match_facets(&mut cells);
        if !are_complete {
            status = status.and(Status::Partial);
        }
        if !tiling::tile(&cells, are_complete) || self.bases.is_exact() && !are_complete {
            return Err(failed_check(status));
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

/// Gives each cell its neighbours. Returns whether each facet has one.
fn match_facets(cells: &mut [Cell]) -> bool {
    let mut sides = Sides::default();
    for (position, Cell { polyhedron, .. }) in cells.iter().enumerate() {
        for facet in polyhedron.facets() {
            sides.add(polyhedron.face(facet), &facet[1..], position);
        }
    }
    for cell in cells.iter_mut() {
        let beyond = |facet: &Vector| sides.beyond(&cell.polyhedron.face(facet), &facet[1..]);
        cell.neighbours = cell.polyhedron.facets().iter().map(beyond).collect();
    }
    cells.iter().all(|cell| !cell.neighbours.contains(&None))
}

/// Cells that rest on a condition can contradict each other, and then no lift meets it.
fn failed_check(status: Status) -> Error {
    if status == Status::Conditional {
        return Error::UndecidedCells;
    }
    Error::Invalid(
        "the cells that were found overlap or leave a gap; this is a bug, so please report it with the system".into(),
    )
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
