//! Trials that finished while an earlier one was still running.
//!
//! `trials.csv` is in a fixed order, so they wait in a hidden file beside it, each row after its position
//! in the schedule. It is only a cache: a row that is cut off or fails its check is computed again.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};

use itertools::Itertools;

use super::folder::Store;
use crate::design::{Design, Slot};
use crate::record::{Outcome, Record};

pub(crate) struct Ahead {
    path: PathBuf,
    rows: BTreeMap<u64, Vec<csv::StringRecord>>,
}

impl Ahead {
    pub fn open(store: &Store) -> Self {
        let path = store.folder.join(".ahead");
        let rows = read_rows(&path);
        Self { path, rows }
    }

    /// The trial at a position of the schedule, if each of its variants has a sound row here.
    pub fn outcome(&self, design: &Design, position: u64, slot: Slot) -> Option<Outcome> {
        let rows = self.rows.get(&position)?.iter();
        let mut outcome = Outcome {
            slot,
            records: Vec::new(),
        };
        // An interrupted write leaves the first rows of a trial twice.
        for row in rows.unique_by(|row| row.as_slice()) {
            let variant = outcome.records.len() % design.variants.count();
            outcome
                .records
                .extend(checked_record(row, design, slot, variant));
        }
        outcome.is_whole(design).then_some(outcome)
    }

    /// Appends trials, given by their positions in the schedule.
    pub fn keep(&self, design: &Design, outcomes: &BTreeMap<u64, Outcome>) -> std::io::Result<()> {
        if outcomes.is_empty() {
            return Ok(());
        }
        // The file may end in a row that was cut off.
        let mut text = vec![b'\n'];
        for (position, outcome) in outcomes {
            for line in outcome.lines(design).split_inclusive(|&byte| byte == b'\n') {
                write!(text, "{position},")?;
                text.extend(line);
            }
        }
        File::options()
            .create(true)
            .append(true)
            .open(&self.path)?
            .write_all(&text)
    }

    /// Once `trials.csv` has so many trials.
    pub fn remove_if_below(&self, stored: u64) {
        if self.rows.keys().all(|&position| position < stored) {
            let _ = fs::remove_file(&self.path);
        }
    }
}

/// The rows, by their position in the schedule.
fn read_rows(path: &Path) -> BTreeMap<u64, Vec<csv::StringRecord>> {
    let mut rows: BTreeMap<u64, Vec<csv::StringRecord>> = BTreeMap::new();
    let Ok(reader) = csv::ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .from_path(path)
    else {
        return rows;
    };
    for row in reader.into_records().map_while(Result::ok) {
        if let Ok(position) = row[0].parse() {
            rows.entry(position)
                .or_default()
                .push(row.iter().skip(1).collect());
        }
    }
    rows
}

/// The record in a row, if the row is the one that this trial and variant would write for it.
fn checked_record(
    row: &csv::StringRecord,
    design: &Design,
    slot: Slot,
    variant: usize,
) -> Option<Record> {
    if row.len() != design.columns().len() {
        return None;
    }
    let fields: Vec<&str> = row.iter().collect();
    let record = Record::parse(design, &fields).ok()?;
    (record.row(design, slot, variant) == *row).then_some(record)
}
