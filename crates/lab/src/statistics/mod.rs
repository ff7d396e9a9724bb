//! Statistics of a run, in memory that does not grow with the number of trials.

mod coverage;
mod fit;
mod interval;
pub mod published;
mod selection;
mod spread;
mod stored;
pub(crate) mod summaries;
mod tally;
mod weights;

pub use coverage::Coverage;
pub use fit::Fit;
pub use interval::{Estimate, Withheld};
pub use selection::{Filter, Selection};
pub use spread::Spread;
pub use tally::{Pool, Statistics};
pub use weights::LossMap;

pub use crate::numbers::decimal;
