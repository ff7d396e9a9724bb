#![doc = include_str!("../README.md")]

mod choices;
mod control;
mod error;
#[doc(hidden)]
pub mod explanation;
pub mod files;
pub mod gb;
mod limits;
mod numbers;
mod plan;
mod record;
pub mod statistics;
mod store;
pub mod sweep;
mod trial;

pub use choices::{Algorithm, Basis, Choice, Field, Leads, Order, Tracking, Weight};
pub use control::{Control, Event};
pub use error::{Cause, Error, Result};
pub use f5;
