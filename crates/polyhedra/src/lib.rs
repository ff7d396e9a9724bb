#![doc = include_str!("../README.md")]

// The layers, from the bottom up. A module imports only those that stand before it.
mod vector;

mod bits;

mod echelon;

mod lattice;

mod region;

mod polyhedron;

mod minimum;

mod faces;

mod cycle;

mod graph;

mod dual;

pub use cycle::{Cycle, Weighted};
pub use faces::Faces;
pub use graph::{Edge, Graph, Ray};
pub use lattice::Projection;
pub use minimum::{contenders, first_least, ties};
pub use polyhedron::Polyhedron;
pub use region::Region;
pub use vector::{Overflow, Result, Vector, coordinates, dot, point, primitive};
