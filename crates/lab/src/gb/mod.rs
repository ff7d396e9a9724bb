//! A user's own system: a [`Request`], and its basis as an [`Answer`], its solutions as [`Solved`], its Gröbner
//! [`Complex`] or its tropical [`Variety`].

mod answer;
mod compute;
mod digits;
mod findings;
mod geometry;
mod given;
mod input;
mod job;
mod memory;
mod output;
mod request;
mod series;
mod solve;
mod terms;
mod understood;
mod verdict;

pub use answer::{Answer, Computed, Losses};
pub use geometry::{Complex, ComplexCell, GeometryFormat, Setting, Variety};
pub use given::{Given, Term};
pub use memory::{default_memory_limit, parse_size};
pub use output::Format;
pub use request::{Convention, InputFormat, Request, Route};
pub use solve::{Coordinate, Solution, Solved};
#[doc(hidden)]
pub use sweep::latex_variable;

pub use crate::explanation::stage_name;
