//! The tropical basis of a user's own system: a [`Request`] and its [`Answer`].

mod answer;
mod compute;
mod input;
mod memory;
mod output;
mod request;
mod series;

pub use answer::{Answer, Computed};
pub use memory::parse_size;
pub use output::{Format, stage_name};
pub use request::{Convention, InputFormat, Request, Route};
