//! The loss of each output of a function.

use itertools::Itertools;
use sweep::{Attempt, Record};

/// `None` for an output that does not count.
#[derive(Clone, Default)]
pub(crate) struct OutputLosses(pub Vec<Option<i64>>);

impl OutputLosses {
    /// They are stored as `[3 0 - 2]`.
    pub fn attempt(&self, precision: i64) -> Attempt {
        let mut attempt = Attempt::certified(precision, self.0.iter().flatten().copied());
        let text = |loss: &Option<i64>| loss.map_or("-".into(), |loss| loss.to_string());
        attempt.record.notes = vec![format!("[{}]", self.0.iter().map(text).format(" "))];
        attempt
    }

    pub fn of(record: &Record) -> Self {
        let text = record
            .notes
            .first()
            .map_or("", |text| text.trim_matches(['[', ']']));
        Self(
            text.split_whitespace()
                .map(|loss| loss.parse().ok())
                .collect(),
        )
    }
}
