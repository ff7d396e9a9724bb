//! One recording of a computation, read in several ways.
//!
//! A function runs once, on a `lift` of its input. Its operations and its questions go on a `tape`. The valuations on that tape
//! give the `intervals`, a run on rounded numbers gives floating point, its `derivatives` give the first order and the `lattice`,
//! and the `proof` bounds all that the first order leaves out.

mod analysis;
mod derivatives;
mod explanation;
mod function;
mod intervals;
mod lattice;
mod lift;
mod probe;
mod program;
mod proof;
mod reading;
mod recording;
mod reusable;
mod tape;
mod tracker;

pub use explanation::{Explanation, Step};
pub use lattice::Lattice;
pub use recording::{Recorded, Recording};
pub use tracker::{Tracked, Tracker, track};

pub mod internals {
    //! For the crates of this workspace.
    pub use super::analysis::Finding;
    pub use super::explanation::{UNPROVED_NOTE, optimal_cell};
    pub use super::function::Function;
    pub use super::intervals::Interval;
    pub use super::lift::Limits;
    pub use super::program::{Program, Watch};
    pub use super::reading::Reading;
    pub use super::reusable::{Inputs, Intervals, Reusable};
    pub use super::tape::{Node, Operation};
}
