//! Sweeps: settings make a plan, the plan makes trials, and the store keeps their records.

pub mod axes;
pub mod estimate;
mod manifest;
pub mod merge;
pub mod plan;
pub mod reader;
pub mod record;
pub mod runner;
pub mod settings;
pub mod store;
pub mod trial;
