//! Statistics of a run, in memory that does not grow with the number of trials.

mod exact;
mod fit;
mod interval;
mod least_squares;
mod means;
mod moments;
mod pool;
mod stopping;
mod stored;
mod summaries;
mod tally;

pub use fit::Fit;
pub use interval::{Estimate, Totals, Withheld};
pub use means::Means;
pub use pool::{MeanOf, Pool};
pub use stopping::FIRST_LOOK;
pub(crate) use stopping::Stage;
pub use summaries::Summary;
pub use tally::{Measure, Statistics};
