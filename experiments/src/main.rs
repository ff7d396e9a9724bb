//! Precision experiments and tropical Gröbner bases from the command line.

mod commands;
mod figures;
mod flags;
mod tables;
mod terminal;
mod timings;

use std::io::{ErrorKind, Write};
use std::process::ExitCode;

use clap::Parser;

/// Both hot paths allocate many short vectors, which the system allocator is slow at.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> ExitCode {
    let Err(error) = commands::Command::parse().run() else { return ExitCode::SUCCESS };
    // A reader that has seen enough, such as `head`, is not worth a message.
    if error.downcast_ref::<std::io::Error>().is_none_or(|error| error.kind() != ErrorKind::BrokenPipe) {
        let _ = writeln!(std::io::stderr(), "error: {error:#}");
    }
    ExitCode::FAILURE
}
