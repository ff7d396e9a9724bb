//! What a trial records.

mod cells;
mod outputs;

pub(crate) use cells::{CellLosses, Cells};
pub(crate) use outputs::OutputLosses;
use sweep::Histogram;

use crate::choice;

choice!(
    /// How a trial ended. Only certified trials have losses.
    Status {
        /// The basis is certified, and the losses are those of its tracking
        Certified = "certified",
        /// A leading term was undecided
        Undecided = "undecided",
        /// The basis rests on inexact zeros being zero
        Conditional = "conditional",
        /// The losses were not proved optimal, or did not settle as N rose
        Unsettled = "unsettled",
        /// A matrix passed a limit on size
        TooLarge = "too-large",
        /// The system has infinitely many solutions
        Infinite = "infinite",
        /// Rows of a user's system vanish at this precision, but not for nearly all of its lifts
        Discontinuous = "discontinuous",
    }
);

/// What one variant of one trial measured.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Record {
    /// How it ended.
    pub status: Status,
    /// The N at which the trial ended.
    pub precision: i64,
    /// The number of elements that count.
    pub basis_size: usize,
    /// The rows that reduced to zeros.
    pub zero_rows: usize,
    /// The elements that the completion added.
    pub completion_elements: usize,
    /// The losses of its coefficients; in a run over all weights, those at the weight zero.
    pub losses: Histogram,
}

impl Record {
    pub(crate) fn of_stored(record: sweep::Record) -> Self {
        let count = |position: usize| {
            record
                .counts
                .get(position)
                .map_or(0, |&count| count as usize)
        };
        Self {
            status: (record.status.to_string().parse()).expect("the statuses have the same names"),
            precision: record.precision,
            basis_size: count(0),
            zero_rows: count(1),
            completion_elements: count(2),
            losses: record.losses,
        }
    }
}
