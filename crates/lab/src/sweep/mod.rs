//! Sweeps: [`Settings`] make a [`Plan`], the plan makes trials, and a [`Store`] keeps their records.

mod estimate;
mod replay;
mod runner;

pub use estimate::Cost;
pub use replay::{Element, Pivot, Replay, Wanted};
pub use runner::{Execution, Run};
pub use sweep::{Histogram, Lock, Sampler};

pub use crate::code::{AxisValues, Code};
pub use crate::plan::axes::{primes, range};
pub use crate::plan::{FORMAT_VERSION, Plan, Precision, Settings, Shard};
pub use crate::problems::Problem;
pub use crate::record::{Record, Status};
pub use crate::store::Store;
