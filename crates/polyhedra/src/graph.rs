//! A tropical curve as a metric graph.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use itertools::Itertools;
use rug::Rational;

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
                .sorted_by_key(|x| coordinates(x))
                .collect(),
            edges: Vec::new(),
            rays: Vec::new(),
            lines: Vec::new(),
        };
        let position = |x: &Vector| graph.vertices.iter().position(|vertex| vertex == x);
        let position = |x: &Vector| position(x).expect("a listed vertex");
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
    /// Such a basis is found greedily among the cycles made of an edge and of shortest paths from a vertex to its
    /// ends (Horton, 1987). All shortest bases have the same lengths.
    pub fn cycle_lengths(&self) -> Vec<Rational> {
        let mut candidates = Vec::new();
        for root in 0..self.vertices.len() {
            let paths = self.shortest_paths(root);
            for (position, edge) in self.edges.iter().enumerate() {
                if let [Some(first), Some(second)] = edge.ends.map(|end| paths[end].as_ref()) {
                    let cycle = first
                        .symmetric_difference(second)
                        .symmetric_difference(&Bits::from_iter([position]));
                    if cycle.len() > 0 {
                        candidates.push((self.length_of(&cycle), cycle));
                    }
                }
            }
        }
        candidates.sort_by(|a, b| a.0.cmp(&b.0));
        // An echelon form over F_2, with a row for each least edge.
        let mut rows: Vec<Option<Bits>> = vec![None; self.edges.len()];
        let mut lengths = Vec::new();
        for (length, mut cycle) in candidates {
            while let Some(least) = cycle.least() {
                let Some(row) = &rows[least] else {
                    rows[least] = Some(cycle);
                    lengths.push(length);
                    break;
                };
                cycle = cycle.symmetric_difference(row);
            }
        }
        lengths
    }

    fn length_of(&self, edges: &Bits) -> Rational {
        let chosen = (0..self.edges.len()).filter(|&i| edges.contains(i));
        chosen.map(|i| &self.edges[i].length).sum()
    }

    /// The edges of a shortest path to each vertex that can be reached, by Dijkstra's algorithm.
    fn shortest_paths(&self, root: usize) -> Vec<Option<Bits>> {
        let mut paths: Vec<Option<Bits>> = vec![None; self.vertices.len()];
        let mut queue = BinaryHeap::from([Reverse((Rational::new(), root, Vec::new()))]);
        while let Some(Reverse((distance, vertex, path))) = queue.pop() {
            if paths[vertex].is_some() {
                continue;
            }
            paths[vertex] = Some(path.iter().copied().collect());
            for (position, edge) in self.edges.iter().enumerate() {
                if edge.ends.contains(&vertex) {
                    let other = edge.ends[0] + edge.ends[1] - vertex;
                    let longer = [&path[..], &[position]].concat();
                    queue.push(Reverse((distance.clone() + &edge.length, other, longer)));
                }
            }
        }
        paths
    }
}
