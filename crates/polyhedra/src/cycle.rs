//! Polyhedral complexes with multiplicities: balancing, the degree, and the removal of needless vertices.

use itertools::Itertools;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rug::Rational;
use rustc_hash::FxHashMap;

use crate::echelon::Echelon;
use crate::lattice::Lattice;
use crate::polyhedron::Polyhedron;
use crate::region::Region;
use crate::vector::{Overflow, Result, Vector, dot, point};

/// A maximal cell with its multiplicity.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Weighted {
    /// The cell.
    pub polyhedron: Polyhedron,
    /// Its multiplicity.
    pub multiplicity: u64,
}

/// The maximal cells of a complex, of which any two meet in a common face.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Cycle(Vec<Weighted>);

/// A facet of a cell, by their positions.
#[derive(Clone, Copy)]
struct Side {
    cell: usize,
    facet: usize,
}

impl Cycle {
    /// The complex of these cells. They are sorted, the greatest dimension first.
    pub fn new(mut cells: Vec<Weighted>) -> Self {
        let codimension = |cell: &Weighted| cell.polyhedron.equations().len();
        cells.sort_unstable_by(|a, b| codimension(a).cmp(&codimension(b)).then_with(|| a.cmp(b)));
        Self(cells)
    }

    /// The maximal cells.
    pub fn cells(&self) -> &[Weighted] {
        &self.0
    }

    /// The greatest dimension of a cell; `None` if there is none.
    pub fn dimension(&self) -> Option<usize> {
        Some(self.0.first()?.polyhedron.dimension())
    }

    /// The cells of that dimension.
    pub fn top_cells(&self) -> &[Weighted] {
        let is_top = |cell: &Weighted| Some(cell.polyhedron.dimension()) == self.dimension();
        &self.0[..self.0.partition_point(is_top)]
    }

    /// Whether the cells of the greatest dimension are balanced.
    ///
    /// Around each ridge, take from each cell the lattice vector that generates it modulo the ridge. Their sum with
    /// the multiplicities must lie along the ridge.
    pub fn is_balanced(&self) -> Result<bool> {
        let cells = self.top_cells();
        for equation in balancing_equations(cells)? {
            let terms = equation.into_iter();
            let sum: Rational = terms
                .map(|(cell, slope)| slope * cells[cell].multiplicity)
                .sum();
            if sum != 0 {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The balanced cycle on some cells of one dimension and with the same lines, of which some have known multiplicities. `None` unless
    /// exactly one choice of the others balances them, in whole numbers that are not negative. Cells of multiplicity 0 are left out.
    #[doc(hidden)]
    pub fn balancing(cells: &[(Polyhedron, Option<u64>)]) -> Result<Option<Self>> {
        let weighted = |(polyhedron, known): &(Polyhedron, Option<u64>)| Weighted {
            polyhedron: polyhedron.clone(),
            multiplicity: known.unwrap_or(0),
        };
        let mut found = cells.iter().map(weighted).collect_vec();
        let unknown = cells
            .iter()
            .positions(|(_, known)| known.is_none())
            .collect_vec();
        // A row has the constant, and then the coefficient of each unknown.
        let mut rows = Vec::new();
        for equation in balancing_equations(&found)? {
            let mut row = vec![Rational::new(); unknown.len() + 1];
            for (cell, slope) in equation {
                match unknown.binary_search(&cell) {
                    Ok(k) => row[k + 1] += slope,
                    Err(_) => row[0] += slope * found[cell].multiplicity,
                }
            }
            rows.push(point(&row)?.split_off(1));
        }
        let solved = Echelon::of(&rows)?.into_basis();
        if solved.len() != unknown.len() {
            return Ok(None);
        }
        for (k, row) in solved.iter().enumerate() {
            let [constant, pivot] = [row[0], row[k + 1]];
            if pivot == 0 || constant > 0 || constant % pivot != 0 {
                return Ok(None);
            }
            found[unknown[k]].multiplicity = (constant / pivot).unsigned_abs();
        }
        found.retain(|cell| cell.multiplicity > 0);
        Ok(Some(Self::new(found)))
    }

    /// A simple point of its cells that lies on no cell of another complex; `None` if there is none.
    pub fn point_outside(&self, other: &Self) -> Result<Option<Vector>> {
        for cell in &self.0 {
            let mut pending = vec![cell.polyhedron.region()?];
            while let Some(region) = pending.pop() {
                let closure = region.closure()?.expect("it is not empty");
                let point = closure.simple_point()?;
                match other.0.iter().find(|cell| cell.polyhedron.contains(&point)) {
                    Some(cover) => pending.extend(region.without(&cover.polyhedron)?),
                    None => return Ok(Some(point)),
                }
            }
        }
        Ok(None)
    }

    /// The degree of the cells of the greatest dimension d, which must be balanced and contain the line `(1, .., 1)`.
    ///
    /// It is their intersection number with a generic translate of the standard tropical linear space of dimension
    /// `n - d`. With that line, this counts the points `w ≥ v` with `w_i = v_i` in d coordinates, for a generic v. Each
    /// has the multiplicity of its cell, times the index of the projection of the cell onto those coordinates.
    pub fn degree(&self) -> Result<u64> {
        let mut rng = ChaCha8Rng::seed_from_u64(0);
        // The translate is drawn again until it is generic, so the result does not depend on the draw.
        'translate: loop {
            let mut degree = 0u64;
            let mut corner = Vec::new();
            for cell in self.top_cells() {
                let dimension = cell.polyhedron.ambient_dimension();
                corner.resize_with(dimension, || rng.random_range(-(1 << 20)..1 << 20));
                let Some(count) = intersection_number(&cell.polyhedron, &corner)? else {
                    continue 'translate;
                };
                let share = count.checked_mul(cell.multiplicity);
                degree = share.and_then(|x| x.checked_add(degree)).ok_or(Overflow)?;
            }
            return Ok(degree);
        }
    }

    /// The section by `w_n = 0`, in the other coordinates. The cells must contain the line `(1, .., 1)`.
    pub fn chart(&self) -> Result<Self> {
        self.map(|polyhedron| {
            let dimension = polyhedron.ambient_dimension() - 1;
            let section = polyhedron.with_rows(dimension, |row| Ok(row[..=dimension].to_vec()))?;
            Ok(section.expect("each line along (1, .., 1) meets the hyperplane"))
        })
    }

    /// Its image under `w -> -w`.
    pub fn negated(&self) -> Result<Self> {
        self.map(Polyhedron::negated)
    }

    fn map(&self, image: impl Fn(&Polyhedron) -> Result<Polyhedron>) -> Result<Self> {
        let mut cells = self.0.clone();
        for cell in &mut cells {
            cell.polyhedron = image(&cell.polyhedron)?;
        }
        Ok(Self::new(cells))
    }

    /// The same cycle without vertices of valence two: modulo the lineality space, two edges of one multiplicity
    /// that continue each other, and meet nothing else there, become one.
    pub fn without_needless_vertices(self) -> Result<Self> {
        let mut cells_at: FxHashMap<&Vector, Vec<usize>> = FxHashMap::default();
        for (position, cell) in self.0.iter().enumerate() {
            for vertex in cell.polyhedron.vertices() {
                cells_at.entry(vertex).or_default().push(position);
            }
        }
        cells_at
            .retain(|_, cells| matches!(cells[..], [a, b] if continues(&self.0[a], &self.0[b])));

        let mut is_taken = vec![false; self.0.len()];
        let mut merged = Vec::new();
        for (start, cell) in self.0.iter().enumerate() {
            let mut pending = vec![start];
            let mut ends = Vec::new();
            if std::mem::replace(&mut is_taken[start], true) {
                continue;
            }
            while let Some(position) = pending.pop() {
                let polyhedron = &self.0[position].polyhedron;
                for facet in polyhedron.facets() {
                    let Some(pair) = cells_at.get(&polyhedron.face(facet)[0]) else {
                        ends.push(facet.clone());
                        continue;
                    };
                    let is_new = |&&other: &&usize| !std::mem::replace(&mut is_taken[other], true);
                    pending.extend(pair.iter().filter(is_new));
                }
            }
            let polyhedron = &cell.polyhedron;
            let union = Polyhedron::new(
                polyhedron.ambient_dimension(),
                polyhedron.equations(),
                &ends,
            )?;
            merged.push(Weighted {
                polyhedron: union.expect("it holds its first cell"),
                multiplicity: cell.multiplicity,
            });
        }
        Ok(Self::new(merged))
    }
}

fn continues(a: &Weighted, b: &Weighted) -> bool {
    let is_edge = a.polyhedron.dimension() == a.polyhedron.lines().len() + 1;
    is_edge
        && a.polyhedron.equations() == b.polyhedron.equations()
        && a.multiplicity == b.multiplicity
}

/// The linear forms in the multiplicities that are zero if these cells are balanced, each as positions with their coefficients.
fn balancing_equations(cells: &[Weighted]) -> Result<Vec<Vec<(usize, Rational)>>> {
    let lattices: Vec<Lattice> = cells
        .iter()
        .map(|cell| cell.polyhedron.lattice())
        .try_collect()?;
    let mut equations = Vec::new();
    for sides in ridges(cells).values() {
        let normal = |side: &Side| {
            Normal::new(
                &cells[side.cell].polyhedron,
                lattices[side.cell].clone(),
                side.facet,
            )
        };
        let normals: Vec<Normal> = sides.iter().map(normal).try_collect()?;
        let first = &cells[sides[0].cell].polyhedron;
        for row in first
            .equations()
            .iter()
            .chain([&first.facets()[sides[0].facet]])
        {
            let terms = sides.iter().zip(&normals);
            equations.push(
                terms
                    .map(|(side, normal)| (side.cell, normal.value_of(row)))
                    .collect(),
            );
        }
    }
    Ok(equations)
}

/// The sides of each facet of some cells.
fn ridges(cells: &[Weighted]) -> FxHashMap<Vec<Vector>, Vec<Side>> {
    let mut ridges: FxHashMap<Vec<Vector>, Vec<Side>> = FxHashMap::default();
    for (cell, Weighted { polyhedron, .. }) in cells.iter().enumerate() {
        for (facet, row) in polyhedron.facets().iter().enumerate() {
            let sides = ridges.entry(polyhedron.face(row)).or_default();
            sides.push(Side { cell, facet });
        }
    }
    ridges
}

/// The vector that generates the lattice of a cell modulo that of a facet, and points into the cell.
struct Normal<'a> {
    /// A generator of the cone over the cell that is off the facet.
    inward: &'a Vector,
    /// The normal is this multiple of it, modulo the cone over the facet.
    factor: Rational,
}

impl<'a> Normal<'a> {
    fn new(cell: &'a Polyhedron, mut lattice: Lattice, facet: usize) -> Result<Self> {
        let row = &cell.facets()[facet];
        let inward = cell.generators().find(|x| dot(row, x) > 0);
        let inward = inward.expect("a facet is a proper face");
        let least_step = lattice.restrict(row)?;
        Ok(Self {
            inward,
            factor: Rational::from((least_step, dot(row, inward))),
        })
    }

    /// The slope along it of a row that is zero on the facet.
    fn value_of(&self, row: &[i64]) -> Rational {
        self.factor.clone() * dot(row, self.inward)
    }
}

/// What a cell of multiplicity one adds to the degree; `None` if this corner v is not generic for it.
fn intersection_number(cell: &Polyhedron, corner: &[i64]) -> Result<Option<u64>> {
    let dimension = cell.ambient_dimension();
    let above_corner = |i: usize| {
        let mut row = vec![0; dimension + 1];
        row[0] = -corner[i];
        row[i + 1] = 1;
        row
    };
    let rows: Vec<Vector> = (0..dimension).map(above_corner).collect();
    let mut span = Region::whole(dimension);
    for row in cell.equations() {
        span.require_zero(row)?;
    }
    for row in &rows {
        span.require(row)?;
    }
    let mut count = 0;
    for vertex in span.generators().filter(|x| x[0] > 0 && cell.contains(x)) {
        let tight: Vec<usize> = (0..dimension)
            .filter(|&i| dot(&rows[i], vertex) == 0)
            .collect();
        if tight.len() > cell.dimension() || !cell.surrounds(vertex) {
            return Ok(None);
        }
        let index = cell.lattice()?.projection(tight)?.index;
        count = index.checked_add(count).ok_or(Overflow)?;
    }
    Ok(Some(count))
}
