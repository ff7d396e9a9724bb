#![doc = include_str!("../README.md")]

mod choices;
mod code;
mod control;
mod error;
#[doc(hidden)]
pub mod explanation;
pub mod files;
pub mod gb;
mod limits;
mod numbers;
mod plan;
mod problems;
mod record;
pub mod statistics;
mod store;
pub mod sweep;
mod trial;

pub use choices::{
    Algorithm, Basis, Choice, Field, Leads, Loss, Order, Outputs, Rewriting, Tracking, Weight,
};
pub use control::{Control, Event};
pub use error::{Cause, Error, Result};
pub use f5;
