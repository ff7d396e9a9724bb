//! The subdivision of a Newton polygon that is dual to a plane curve.

use std::cmp::Ordering;

use crate::graph::Graph;
use crate::vector::{Result, combination, coordinates};

type Point = [i64; 2];

/// An edge or a ray as it leaves a vertex.
struct Branch {
    /// Its primitive direction, times its multiplicity.
    step: Point,
    /// The vertex at its other end.
    end: Option<usize>,
}

impl Branch {
    fn new(direction: &[i64], multiplicity: u64, end: Option<usize>) -> Self {
        Self {
            step: [direction[1], direction[2]].map(|entry| entry * multiplicity as i64),
            end,
        }
    }

    /// The other end of its dual edge, whose inner normal it is.
    fn across(&self, [x, y]: Point) -> Point {
        [x + self.step[1], y - self.step[0]]
    }
}

/// Counterclockwise from the positive horizontal axis.
fn by_angle([a, b]: Point, [c, d]: Point) -> Ordering {
    let is_below = |x: i64, y: i64| (y, x) < (0, 0);
    let turn = (i128::from(b) * i128::from(c)).cmp(&(i128::from(a) * i128::from(d)));
    is_below(a, b).cmp(&is_below(c, d)).then(turn)
}

impl Graph {
    /// The branches of each vertex, counterclockwise.
    fn branches(&self) -> Result<Vec<Vec<Branch>>> {
        let mut branches: Vec<Vec<Branch>> = self.vertices.iter().map(|_| Vec::new()).collect();
        for edge in &self.edges {
            for [from, to] in [edge.ends, [edge.ends[1], edge.ends[0]]] {
                let [start, end] = [from, to].map(|position| &self.vertices[position]);
                let direction = combination(start[0].into(), end, (-end[0]).into(), start)?;
                branches[from].push(Branch::new(&direction, edge.multiplicity, Some(to)));
            }
        }
        for ray in &self.rays {
            branches[ray.start].push(Branch::new(&ray.direction, ray.multiplicity, None));
        }
        for own in &mut branches {
            own.sort_by(|a, b| by_angle(a.step, b.step));
        }
        Ok(branches)
    }

    /// The edges of the dual subdivision of a balanced curve in the plane, in the min convention and up to a translation.
    ///
    /// Each vertex is dual to the polygon that has its branches as inner normals, with their multiplicities as lattice
    /// lengths. Two polygons share the side that is dual to the edge between their vertices.
    pub fn dual_subdivision(&self) -> Result<Vec<[Point; 2]>> {
        let mut sides = Vec::new();
        // A curve that has a line without vertices consists of parallel lines.
        let mut corner = [0, 0];
        let mut lines: Vec<_> = self.lines.iter().collect();
        lines.sort_by_key(|line| coordinates(&line.start));
        for line in lines {
            let next = Branch::new(&line.direction, line.multiplicity, None).across(corner);
            sides.push([std::mem::replace(&mut corner, next), next]);
        }

        let branches = self.branches()?;
        let mut is_met = vec![false; branches.len()];
        // A vertex, one of its branches, and the corner at which the dual of that branch starts.
        let first = branches.iter().position(|own| !own.is_empty());
        let mut pending = Vec::from_iter(first.map(|vertex| (vertex, 0, [0, 0])));
        while let Some((vertex, first, mut corner)) = pending.pop() {
            if std::mem::replace(&mut is_met[vertex], true) {
                continue;
            }
            let own = &branches[vertex];
            for branch in own[first..].iter().chain(&own[..first]) {
                let next = branch.across(corner);
                if branch.end.is_none_or(|end| !is_met[end]) {
                    sides.push([corner, next]);
                }
                if let Some(end) = branch.end {
                    let back = branches[end]
                        .iter()
                        .position(|other| other.end == Some(vertex));
                    pending.push((end, back.expect("an edge has two ends"), next));
                }
                corner = next;
            }
        }
        Ok(sides)
    }
}
