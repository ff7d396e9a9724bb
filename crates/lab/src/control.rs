//! Progress out of a computation, and cancellation into it.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::{Cause, Result};

/// Something that a front end may show while it waits.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Event {
    /// A matrix is about to be reduced.
    Matrix(f5::MatrixSize),
    /// A sweep has come this far, stored trials included.
    Trials {
        /// The trials that are finished.
        done: u64,
        /// The trials of the run.
        total: u64,
    },
    /// A remark for the user, such as that a run is being resumed.
    Note(String),
    /// So many maximal cells of a complex or a variety are found.
    Cells(usize),
    /// A complex or a variety starts this stage, which may be long.
    Stage(&'static str),
}

/// Follows a computation and can stop it. Clones control the same computation.
#[derive(Clone, Default)]
pub struct Control {
    observer: Option<Arc<dyn Fn(Event) + Send + Sync>>,
    cancelled: Arc<AtomicBool>,
}

impl Control {
    /// Calls `observer` with each event, from any thread.
    #[must_use]
    pub fn on_event(self, observer: impl Fn(Event) + Send + Sync + 'static) -> Self {
        Self {
            observer: Some(Arc::new(observer)),
            ..self
        }
    }

    /// Makes the computation end soon with [`Cause::Cancelled`]. A sweep can then be resumed.
    pub fn cancel(&self) {
        self.cancelled.store(true, Ordering::Relaxed);
    }

    pub(crate) fn check(&self) -> Result<()> {
        if self.cancelled.load(Ordering::Relaxed) {
            Err(Cause::Cancelled.into())
        } else {
            Ok(())
        }
    }

    pub(crate) fn emit(&self, event: Event) {
        if let Some(observer) = &self.observer {
            observer(event);
        }
    }

    /// Passes a remark to the observer.
    pub fn note(&self, text: String) {
        self.emit(Event::Note(text));
    }

    /// Default options for a computation that stops when this is cancelled.
    pub(crate) fn options(&self) -> f5::Options {
        let cancelled = self.cancelled.clone();
        f5::Options::default().stop_when(move || cancelled.load(Ordering::Relaxed))
    }
}

#[doc(hidden)]
impl sweep::Watcher for Control {
    fn is_cancelled(&self) -> bool {
        self.check().is_err()
    }

    fn progress(&self, done: u64, total: u64) {
        self.emit(Event::Trials { done, total });
    }

    fn note(&self, text: String) {
        self.emit(Event::Note(text));
    }
}

impl fmt::Debug for Control {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Control")
            .field("cancelled", &self.cancelled)
            .finish_non_exhaustive()
    }
}
