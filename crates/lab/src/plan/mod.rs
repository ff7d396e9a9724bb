//! What a sweep is to do: the user's [`Settings`], checked and completed to a [`Plan`].

pub(crate) mod axes;
mod definition;
mod design;
mod family;
mod functions;
mod labels;
mod resolve;
mod settings;

pub use definition::{Plan, Shard};
pub(crate) use definition::{Variant, macaulay_bound};
pub(crate) use functions::{Functions, OUTPUT, OwnAxis};
pub(crate) use settings::read_table;
pub use settings::{FORMAT_VERSION, Settings};
pub use sweep::Precision;
