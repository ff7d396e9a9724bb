//! Statistics of a run, in memory that does not grow with the number of trials.

mod coverage;
#[doc(hidden)]
pub mod crv;
mod fit;
mod outputs;
pub mod published;
mod selection;
mod spread;
mod stored;
mod tally;
mod weights;

pub use coverage::Coverage;
pub use fit::Fit;
pub use selection::{Filter, Selection};
pub use spread::Spread;
pub(crate) use spread::Spreads;
pub use sweep::{Estimate, Withheld, decimal};
#[doc(hidden)]
pub use sweep::{Measure, rounded};
pub use tally::{Pool, Statistics};
pub use weights::LossMap;
