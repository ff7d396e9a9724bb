//! Sweeps: [`Settings`] make a [`Plan`], the plan makes trials, and a [`Store`] keeps their records.

pub(crate) mod axes;
mod estimate;
mod manifest;
mod merge;
pub(crate) mod plan;
mod reader;
pub(crate) mod record;
mod replay;
mod runner;
pub(crate) mod settings;
mod store;
mod trial;

pub use axes::{primes, range};
pub use estimate::Cost;
pub use plan::{Plan, Shard};
pub use record::{Histogram, Record, Status};
pub use replay::{Element, Pivot, Replay, Wanted};
pub use runner::{Execution, Run};
pub use settings::{FORMAT_VERSION, Settings};
pub use store::{Lock, Store};
