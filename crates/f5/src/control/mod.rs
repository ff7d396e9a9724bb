//! What steers a computation: its options, its memory, and its turns in a race.

mod choices;
pub(crate) mod journal;
mod memory;
mod meter;
mod options;
mod progress;
mod race;
pub(crate) mod rules;
mod turns;

pub(crate) use choices::Plan;
pub use choices::{Algorithm, Elements, Route, Tracking};
pub(crate) use memory::Claim;
pub(crate) use meter::Meter;
pub use options::Options;
pub use progress::{MatrixSize, Stage};
pub(crate) use race::race;
pub use rules::{Candidate, Rules};
