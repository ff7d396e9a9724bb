//! A tropical curve as a metric graph.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use itertools::Itertools;
use rug::{Integer, Rational};
use rustc_hash::FxHashMap;

use crate::bits::Bits;
use crate::cycle::Cycle;
use crate::vector::{Result, Vector, combination, coordinates};

/// A complex of dimension one.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Graph {
    /// The vertices, and any isolated points.
    pub vertices: Vec<Vector>,
    /// The bounded edges.
    pub edges: Vec<Edge>,
    /// The edges with one end.
    pub rays: Vec<Ray>,
    /// The edges with no end. Each is given like a ray, from any of its points.
    pub lines: Vec<Ray<Vector>>,
}

/// A bounded edge of a [`Graph`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Edge {
    /// Positions among the vertices.
    pub ends: [usize; 2],
    /// Its multiplicity.
    pub multiplicity: u64,
    /// Its lattice length: how many times its primitive direction fits in it.
    pub length: Rational,
}

/// An unbounded edge of a [`Graph`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Ray<Start = usize> {
    /// Its position among the vertices, or a point.
    pub start: Start,
    /// Its primitive direction.
    pub direction: Vector,
    /// Its multiplicity.
    pub multiplicity: u64,
}

fn lattice_length(a: &Vector, b: &Vector) -> Result<Rational> {
    let direction = combination(a[0].into(), b, (-b[0]).into(), a)?;
    let k = (1..direction.len()).find(|&k| direction[k] != 0);
    let k = k.expect("the ends of an edge differ");
    Ok((coordinates(b)[k - 1].clone() - &coordinates(a)[k - 1]) / direction[k])
}

impl Graph {
    /// `None` unless the cycle has dimension one.
    pub fn of(cycle: &Cycle) -> Result<Option<Self>> {
        if cycle.dimension() != Some(1) {
            return Ok(None);
        }
        let polyhedra = cycle.cells().iter().map(|cell| &cell.polyhedron);
        let pointed = polyhedra.filter(|polyhedron| polyhedron.lines().is_empty());
        let vertices = pointed
            .flat_map(|polyhedron| polyhedron.vertices())
            .unique();
        let mut graph = Self {
            vertices: vertices
                .cloned()
                .sorted_by_cached_key(|x| coordinates(x))
                .collect(),
            edges: Vec::new(),
            rays: Vec::new(),
            lines: Vec::new(),
        };
        let positions: FxHashMap<&Vector, usize> = graph.vertices.iter().zip(0..).collect();
        let position = |x: &Vector| positions[x];
        for cell in cycle.top_cells() {
            let polyhedron = &cell.polyhedron;
            let multiplicity = cell.multiplicity;
            match (polyhedron.vertices(), polyhedron.rays(), polyhedron.lines()) {
                ([a, b], ..) => graph.edges.push(Edge {
                    ends: [position(a).min(position(b)), position(a).max(position(b))],
                    multiplicity,
                    length: lattice_length(a, b)?,
                }),
                ([start], [direction], _) => graph.rays.push(Ray {
                    start: position(start),
                    direction: direction.clone(),
                    multiplicity,
                }),
                ([start], _, [direction]) => graph.lines.push(Ray {
                    start: start.clone(),
                    direction: direction.clone(),
                    multiplicity,
                }),
                _ => unreachable!("a polyhedron of dimension one"),
            }
        }
        graph.edges.sort_by_key(|edge| edge.ends);
        graph
            .rays
            .sort_by_key(|ray| (ray.start, ray.direction.clone()));
        Ok(Some(graph))
    }

    /// The lattice lengths of a shortest basis of its cycles, increasing. Their number is the first Betti number.
    ///
    /// Such a basis is found greedily among the cycles made of an edge and of two shortest paths, from a root to its ends, that
    /// share only the root (Horton, 1987). The root can be taken to be the first vertex of the cycle, since any cycle is a sum of such
    /// ones that are no longer. All shortest bases have the same lengths.
    pub fn cycle_lengths(&self) -> Vec<Rational> {
        let denominators = self.edges.iter().map(|edge| edge.length.denom());
        let scale = denominators.fold(Integer::from(1), Integer::lcm);
        let whole = |edge: &Edge| Rational::from(&edge.length * &scale).into_numer_denom().0;
        let lengths = self.edges.iter().map(whole).collect_vec();
        let mut edges_at = vec![Vec::new(); self.vertices.len()];
        for (position, edge) in self.edges.iter().enumerate() {
            edge.ends
                .iter()
                .for_each(|&end| edges_at[end].push(position));
        }

        let mut trees = Vec::new();
        let mut candidates = Vec::new();

        for root in 0..self.vertices.len() {
            let paths = self.shortest_paths(root, &edges_at, &lengths);

            for (position, edge) in self.edges.iter().enumerate() {
                if let [Some(a), Some(b)] = edge.ends.map(|end| paths[end].as_ref())
                    && a.branch != b.branch
                    && ![a.last, b.last].contains(&Some(position))
                {
                    let length = Integer::from(&a.length + &b.length) + &lengths[position];
                    candidates.push((length, root, position));
                }
            }
            trees.push(Vec::from_iter(paths.into_iter().map(|path| path?.last)));
        }
        candidates.sort_unstable();

        // An echelon form over F_2, with a row for each least edge.
        let mut rows: Vec<Option<Bits>> = vec![None; self.edges.len()];
        let mut found = Vec::new();
        for (length, root, position) in candidates {
            let mut cycle = Bits::from_iter([position]);
            for mut vertex in self.edges[position].ends {
                while let Some(last) = trees[root][vertex] {
                    cycle.insert(last);
                    vertex = self.edges[last].other_end(vertex);
                }
            }
            while let Some(least) = cycle.least() {
                let Some(row) = &rows[least] else {
                    rows[least] = Some(cycle);
                    found.push(Rational::from((length, &scale)));
                    break;
                };
                cycle = cycle.symmetric_difference(row);
            }
        }
        found
    }

    /// To each vertex that can be reached without one before the root, by Dijkstra's algorithm.
    fn shortest_paths(
        &self,
        root: usize,
        edges_at: &[Vec<usize>],
        lengths: &[Integer],
    ) -> Vec<Option<Path>> {
        let mut paths: Vec<Option<Path>> = self.vertices.iter().map(|_| None).collect();
        let mut queue = BinaryHeap::from([Reverse((Integer::new(), root, root, None))]);
        while let Some(Reverse((length, vertex, branch, last))) = queue.pop() {
            if paths[vertex].is_some() {
                continue;
            }
            for &position in &edges_at[vertex] {
                let other = self.edges[position].other_end(vertex);
                if other > root && paths[other].is_none() {
                    let longer = Integer::from(&length + &lengths[position]);
                    let branch = if vertex == root { other } else { branch };
                    queue.push(Reverse((longer, other, branch, Some(position))));
                }
            }
            paths[vertex] = Some(Path {
                length,
                branch,
                last,
            });
        }
        paths
    }
}

/// A path from a root.
struct Path {
    length: Integer,
    /// The vertex after the root.
    branch: usize,
    /// Its last edge.
    last: Option<usize>,
}

impl Edge {
    fn other_end(&self, vertex: usize) -> usize {
        self.ends[0] + self.ends[1] - vertex
    }
}
