//! All faces of a polyhedral complex, from its maximal cells.

use std::collections::BTreeMap;
use std::sync::OnceLock;

use itertools::Itertools;

use crate::bits::{Bits, maximal};
use crate::echelon::Echelon;
use crate::lattice::Lattice;
use crate::polyhedron::Polyhedron;
use crate::vector::{Overflow, Result, Vector, dot, negative, unit};

/// The fan over a complex, modulo the lineality space that its cells share.
///
/// A cone is a set of generators. Those with a vertex are the faces of the complex, and the others lie at
/// infinity. A cell with a further line is split at its vertex, so that it has cones too.
///
/// The cones can be exponentially many, so they are listed only when they or the f-vector are first read.
#[derive(Clone, Debug)]
pub struct Faces {
    lines: Vec<Vector>,
    generators: Vec<Vector>,
    cells: Vec<Vec<Vec<usize>>>,
    vertices: Vec<Vector>,
    rays: Vec<Vector>,
    /// The cells, with those split that have a further line, and the number of these.
    parts: Vec<Polyhedron>,
    split_cells: usize,
    counted: OnceLock<Counted>,
}

#[derive(Clone, Debug)]
struct Counted {
    cones: Vec<Vec<Vec<usize>>>,
    f_vector: Vec<usize>,
}

type Proceed<'a, E> = &'a dyn Fn() -> Result<(), E>;

/// A basis of the lines that all cells have.
fn common_lines(length: usize, cells: &[&Polyhedron]) -> Result<Vec<Vector>> {
    let mut lattice = Lattice::of_directions(length, &[])?;
    for cell in cells.iter().unique_by(|cell| cell.lines()) {
        for row in cell.equations().iter().chain(cell.facets()) {
            lattice.restrict(row)?;
        }
    }
    Ok(Echelon::of(&lattice.0)?.into_basis())
}

/// A cell as polyhedra that have only the common lines.
fn pointed_parts(cell: &Polyhedron, common: &[Vector]) -> Result<Vec<Polyhedron>> {
    if cell.lines().len() == common.len() {
        return Ok(vec![cell.clone()]);
    }
    // A row that is zero on the common lines and at the vertex, but not on every line of the cell.
    let length = cell.ambient_dimension() + 1;
    let rows = Lattice::kernel(length, common.iter().chain(&cell.vertices()[..1]))?.0;
    let cuts = |row: &&Vector| cell.lines().iter().any(|line| dot(row, line) != 0);
    let row = rows.iter().find(cuts).expect("a further line");
    let mut parts = Vec::new();
    for side in [row.clone(), negative(row)] {
        let facets = [cell.facets(), &[side]].concat();
        if let Some(half) = Polyhedron::new(length - 1, cell.equations(), &facets)? {
            parts.extend(pointed_parts(&half, common)?);
        }
    }
    Ok(parts)
}

/// The cones over some polyhedra with the same lines, and all their faces, by dimension from 0.
fn cones_over<E>(
    parts: &[Polyhedron],
    generators: &[Vector],
    proceed: Proceed<E>,
) -> Result<Vec<Vec<Vec<usize>>>, E> {
    let dimension_of = |part: &Polyhedron| part.dimension() + 1 - part.lines().len();
    let top = parts.iter().map(dimension_of).max().unwrap_or(0);
    // Each cone, with a polyhedron of which it is a face.
    let mut levels: Vec<BTreeMap<Vec<usize>, &Polyhedron>> = vec![BTreeMap::new(); top + 1];
    for part in parts {
        levels[dimension_of(part)].insert(positions(part, generators), part);
    }
    for dimension in (1..=top).rev() {
        let (below, above) = levels.split_at_mut(dimension);
        for (cone, &part) in &above[0] {
            proceed()?;
            for facet in facets_of(cone, part, generators) {
                below[dimension - 1].entry(facet).or_insert(part);
            }
        }
    }
    let cones = levels.into_iter().map(|level| level.into_keys().collect());
    Ok(cones.collect())
}

fn positions(part: &Polyhedron, generators: &[Vector]) -> Vec<usize> {
    let position = |x| generators.binary_search(x).expect("a listed generator");
    part.generators().map(position).sorted().collect()
}

/// The facets of a face of the cone over a polyhedron: its greatest proper intersections with the cone's facets.
fn facets_of(cone: &[usize], part: &Polyhedron, generators: &[Vector]) -> Vec<Vec<usize>> {
    let at_infinity = unit(part.ambient_dimension() + 1, 0);
    let mut sections: Vec<Bits> = Vec::new();
    for row in part.facets().iter().chain([&at_infinity]) {
        let is_on_row = |&i: &usize| dot(row, &generators[cone[i]]) == 0;
        let section: Bits = (0..cone.len()).filter(is_on_row).collect();
        if section.len() < cone.len() {
            sections.push(section);
        }
    }
    let members = |section: &Bits| {
        let kept = (0..cone.len()).filter(|&i| section.contains(i));
        kept.map(|i| cone[i]).collect()
    };
    maximal(&sections).map(|i| members(&sections[i])).collect()
}

impl Faces {
    /// The faces of these maximal cells, of which any two meet in a common face, in so many coordinates.
    pub fn of(dimension: usize, cells: &[&Polyhedron]) -> Result<Self> {
        let lines = common_lines(dimension + 1, cells)?;
        let split = cells.iter().map(|cell| pointed_parts(cell, &lines));
        let split: Vec<Vec<Polyhedron>> = split.try_collect()?;
        let generators = sorted_set(split.iter().flatten().flat_map(Polyhedron::generators));
        let pointed = cells
            .iter()
            .filter(|cell| cell.lines().len() == lines.len());
        let pointed = pointed.collect_vec();
        let of_cell = |parts: &Vec<Polyhedron>| {
            let cones = parts.iter().map(|part| positions(part, &generators));
            cones.collect()
        };
        Ok(Self {
            cells: split.iter().map(of_cell).collect(),
            vertices: sorted_set(pointed.iter().flat_map(|cell| cell.vertices())),
            rays: sorted_set(pointed.iter().flat_map(|cell| cell.rays())),
            split_cells: cells.len() - pointed.len(),
            parts: split.into_iter().flatten().collect(),
            lines,
            generators,
            counted: OnceLock::new(),
        })
    }

    /// The same, with [`Self::count_while`] at once.
    pub fn of_while<E: From<Overflow>>(
        dimension: usize,
        cells: &[&Polyhedron],
        proceed: Proceed<E>,
    ) -> Result<Self, E> {
        let faces = Self::of(dimension, cells)?;
        faces.count_while(proceed)?;
        Ok(faces)
    }

    /// Lists the cones now, for as long as `proceed` gives no error. It is asked for each of them.
    pub fn count_while<E>(&self, proceed: Proceed<E>) -> Result<(), E> {
        if self.counted.get().is_some() {
            return Ok(());
        }
        let cones = cones_over(&self.parts, &self.generators, proceed)?;
        let has_vertex = |cone: &&Vec<usize>| cone.iter().any(|&i| self.generators[i][0] > 0);
        let count = |level: &Vec<Vec<usize>>| level.iter().filter(has_vertex).count();
        let mut f_vector: Vec<usize> = cones.iter().skip(1).map(count).collect();
        // The faces that splitting made do not count. A line of a curve was split in two rays and a vertex.
        for count in f_vector.iter_mut().take(2) {
            *count -= self.split_cells;
        }
        self.counted.get_or_init(|| Counted { cones, f_vector });
        Ok(())
    }

    fn counted(&self) -> &Counted {
        let Ok(()) = self.count_while::<std::convert::Infallible>(&|| Ok(()));
        self.counted.get().expect("they were just counted")
    }

    /// A basis of the lineality space.
    pub fn lines(&self) -> &[Vector] {
        &self.lines
    }

    /// A basis of the rows that are zero on the lineality space.
    pub fn orthogonal_to_lines(&self, dimension: usize) -> Result<Vec<Vector>> {
        Ok(Echelon::of(&Lattice::kernel(dimension + 1, &self.lines)?.0)?.into_basis())
    }

    /// The vertices modulo the lineality space.
    pub fn vertices(&self) -> &[Vector] {
        &self.vertices
    }

    /// The directions of the unbounded edges, modulo the lineality space.
    pub fn rays(&self) -> &[Vector] {
        &self.rays
    }

    /// The number of faces of each dimension modulo the lineality space, from the vertices up.
    pub fn f_vector(&self) -> &[usize] {
        &self.counted().f_vector
    }

    /// The rays of the fan: those at infinity, and then the vertices.
    pub fn generators(&self) -> &[Vector] {
        &self.generators
    }

    /// For each dimension from 0, the cones of the fan, as positions among its generators.
    pub fn cones(&self) -> &[Vec<Vec<usize>>] {
        &self.counted().cones
    }

    /// The cones over each maximal cell: one, unless it was split.
    pub fn cones_of_cells(&self) -> &[Vec<Vec<usize>>] {
        &self.cells
    }
}

fn sorted_set<'a>(vectors: impl Iterator<Item = &'a Vector>) -> Vec<Vector> {
    vectors.sorted_unstable().dedup().cloned().collect()
}
