//! Where a basis loses its digits: the chain that sets the precision of one coefficient, in the algorithm's own terms.
//!
//! The algorithm runs on a recording of the balls, and keeps a journal of its matrices. The recording gives the chain of
//! operations. It is cut at each number that the journal lists as an entry, and each piece is a step.

mod model;
mod run;
mod story;

pub use model::{Explanation, MatrixEntry, MatrixLosses, RowName, Step, StepKind};
pub use run::RecordedBasis;
