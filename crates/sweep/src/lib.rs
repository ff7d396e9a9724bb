#![doc = include_str!("../README.md")]

mod design;
mod experiment;
#[doc(hidden)]
pub mod files;
mod manifest;
mod names;
mod numbers;
mod record;
mod run;
mod sampler;
mod statistics;
mod store;
mod watcher;

pub use anyhow::{Error, Result};
pub use design::{Axis, Case, Design, Precision, Shard};
#[doc(hidden)]
pub use design::{Grid, Schedule, ShapeWords, Slot, check_name};
pub use experiment::{Attempt, Experiment, Trial};
#[doc(hidden)]
pub use experiment::{Trials, settle};
pub use manifest::Manifest;
#[doc(hidden)]
pub use names::latex_variable;
#[doc(hidden)]
pub use numbers::{decimal, significant};
pub use padic;
#[doc(hidden)]
pub use record::Outcome;
pub use record::{Histogram, Record, Status};
pub use run::{Run, Shards};
pub use sampler::Sampler;
pub use statistics::{Estimate, Pool, Statistics, Withheld};
#[doc(hidden)]
pub use statistics::{Fit, MeanOf, Means, Summary, Totals};
pub use store::{Lock, Store};
pub use watcher::{Cancelled, Watcher};
