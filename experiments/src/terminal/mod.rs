//! Standard output and standard error.

mod lines;
mod progress;

use std::io::{self, Write};

use lab::Control;
use lab::sweep::Store;
pub use lines::{note, print};
pub use progress::Progress;

/// Where a command that writes runs reports.
pub trait Front {
    /// The control of a sweep, and what shows its progress until it is dropped.
    fn control(&self) -> (Option<Progress>, Control);

    fn show(&mut self, text: String) -> anyhow::Result<()>;

    /// A run is complete.
    fn keep(&mut self, _store: &Store) {}
}

pub struct Terminal;

impl Front for Terminal {
    fn control(&self) -> (Option<Progress>, Control) {
        let progress = Progress::trials();
        let control = progress.control();
        (Some(progress), control)
    }

    /// A closed output is no reason to leave further runs undone.
    fn show(&mut self, text: String) -> anyhow::Result<()> {
        match writeln!(io::stdout().lock(), "{text}") {
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(error.into()),
            _ => Ok(()),
        }
    }
}

/// A control whose remarks are printed.
pub fn remarks() -> Control {
    Control::default().on_event(|event| {
        if let lab::Event::Note(text) = event {
            note(text);
        }
    })
}
