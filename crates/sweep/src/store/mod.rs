//! The files of a run: its manifest and the records of its trials.

mod ahead;
mod earlier;
mod folder;
mod reader;

pub(crate) use ahead::Ahead;
pub use folder::{Lock, Store};
pub(crate) use reader::Reader;
