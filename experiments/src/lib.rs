//! The `experiments` program, for its binary and for the Python package. This is not a stable interface.
#![doc(hidden)]

pub mod backstop;
mod commands;
mod cube;
mod flags;
mod plots;
mod program;
mod publish;
mod runs;
mod tables;
mod terminal;
mod timings;

use std::ffi::OsString;
use std::io::{ErrorKind, Write};
use std::path::PathBuf;

use clap::Parser;
pub use commands::embedded;

/// Runs a command line, and returns its exit status.
pub fn main(arguments: impl IntoIterator<Item = OsString>, program: Option<PathBuf>) -> u8 {
    if let Some(path) = program {
        _ = program::PROGRAM.set(path);
    }
    let Err(error) = commands::Line::parse_from(arguments).run() else {
        return 0;
    };
    // A reader that has seen enough, such as `head`, is not worth a message.
    if error
        .downcast_ref::<std::io::Error>()
        .is_none_or(|error| error.kind() != ErrorKind::BrokenPipe)
    {
        let _ = writeln!(std::io::stderr(), "error: {error:#}");
    }
    1
}
