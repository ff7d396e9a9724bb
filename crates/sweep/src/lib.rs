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
mod trial;
mod watcher;

pub use anyhow::{Error, Result};
pub use design::{Axis, Case, Design, Precision, Shard};
#[doc(hidden)]
pub use design::{Grid, ShapeWords, Slot, check_name};
pub use experiment::{Attempt, Experiment};
#[doc(hidden)]
pub use experiment::{Trials, settle};
pub use manifest::Manifest;
#[doc(hidden)]
pub use names::latex_variable;
#[doc(hidden)]
pub use numbers::{decimal, rounded, significant};
pub use padic;
pub use record::{Histogram, Record, Status};
#[doc(hidden)]
pub use record::{Outcome, Point};
pub use run::{Run, Shards};
pub use sampler::Sampler;
pub use statistics::{Estimate, Pool, Statistics, Withheld};
#[doc(hidden)]
pub use statistics::{FIRST_LOOK, Fit, MeanOf, Means, Measure, Summary, Totals};
pub use store::{Lock, Store};
#[doc(hidden)]
pub use trial::Line;
pub use trial::Trial;
pub use watcher::{Cancelled, Watcher};
