//! Sweeps: [`Settings`] make a [`Plan`], the plan makes trials, and a [`Store`] keeps their records.

mod ahead;
pub(crate) mod axes;
mod estimate;
mod family;
mod manifest;
mod merge;
pub(crate) mod plan;
mod reader;
pub(crate) mod record;
mod replay;
mod resolve;
mod runner;
pub(crate) mod settings;
mod store;
mod stream;
mod trial;

pub use axes::{primes, range};
pub use estimate::Cost;
pub use plan::{Plan, Precision, Shard};
pub use record::{Histogram, Record, Status};
pub use replay::{Element, Pivot, Replay, Wanted};
pub use runner::{Execution, Run};
pub use settings::{FORMAT_VERSION, Settings};
pub use store::{Lock, Store};
