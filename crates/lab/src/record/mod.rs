//! The result of one trial, and its row in `trials.csv`.

mod cells;
mod histogram;

use std::fmt::{self, Write};
use std::str::FromStr;

pub(crate) use cells::{CellLosses, Cells};
pub use histogram::Histogram;
use itertools::Itertools;

use crate::error::Context;
use crate::plan::{Plan, Trial, macaulay_bound};
use crate::{Result, choice};

/// The columns that every run has.
const COLUMNS: [&str; 17] = [
    "trial",
    "weight",
    "p",
    "degrees",
    "macaulay_bound",
    "field",
    "algorithm",
    "tracking",
    "status",
    "precision",
    "basis_size",
    "zero_rows",
    "completion_elements",
    "coefficients",
    "loss_sum",
    "max_loss",
    "histogram",
];
/// Those that follow in a run over all weights.
const COLUMNS_OF_CELLS: [&str; 3] = ["complex_status", "cell_count", "cells"];

/// The columns of a run.
pub(crate) fn columns(plan: &Plan) -> Vec<&'static str> {
    let of_cells = COLUMNS_OF_CELLS
        .into_iter()
        .filter(|_| plan.has_all_weights);
    COLUMNS
        .into_iter()
        .chain(of_cells)
        .chain(["check"])
        .collect()
}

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
    /// Only a run over all weights has some.
    pub(crate) cells: Cells,
}

/// A trial with the record of each variant.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Outcome {
    pub trial: Trial,
    pub records: Vec<Record>,
}

impl Record {
    pub(crate) fn failed(status: Status, precision: i64) -> Self {
        Self {
            status,
            precision,
            basis_size: 0,
            zero_rows: 0,
            completion_elements: 0,
            losses: Histogram::default(),
            cells: Cells::default(),
        }
    }

    /// Reads the columns from which all the others follow, given in the order of [`columns`].
    pub(crate) fn parse(fields: &[&str]) -> Result<Self> {
        fn read<T: FromStr>(fields: &[&str], column: usize) -> Result<T> {
            fields[column]
                .parse()
                .ok()
                .with_context(|| format!("{:?} is not a valid {}", fields[column], COLUMNS[column]))
        }
        let cells = match fields[COLUMNS.len()..] {
            [status, _count, cells, _check] => {
                Cells::parse(status, cells).context("the `cells` are malformed")?
            }
            _ => Cells::default(),
        };
        Ok(Self {
            cells,
            status: read(fields, 8)?,
            precision: read(fields, 9)?,
            basis_size: read(fields, 10)?,
            zero_rows: read(fields, 11)?,
            completion_elements: read(fields, 12)?,
            losses: read(fields, 16)?,
        })
    }

    /// The row, in the order of [`columns`]. Its check is a CRC-32 of the seed and the other fields.
    pub(crate) fn row(&self, plan: &Plan, trial: Trial, variant: usize) -> csv::StringRecord {
        let cell = plan.cell(trial.cell);
        let variant = plan.variants[variant];
        let degrees = &plan.degrees[cell.degrees];
        let max = self.losses.max();
        let fields: [&dyn fmt::Display; 17] = [
            &trial.number,
            &plan.weights[cell.weight],
            &plan.primes[cell.prime],
            &degrees.iter().format(","),
            &macaulay_bound(degrees),
            &variant.field,
            &variant.algorithm,
            &variant.tracking,
            &self.status,
            &self.precision,
            &self.basis_size,
            &self.zero_rows,
            &self.completion_elements,
            &self.losses.count(),
            &self.losses.sum(),
            &max.iter().format(""),
            &self.losses,
        ];
        let of_cells: [&dyn fmt::Display; 3] =
            [&self.cells.status(), &self.cells.all.len(), &self.cells];
        let of_cells = of_cells.into_iter().filter(|_| plan.has_all_weights);
        let mut row = csv::StringRecord::with_capacity(256, COLUMNS.len() + 1);
        let mut text = String::with_capacity(128);
        let mut check = crc32fast::Hasher::new();
        check.update(&plan.seed.to_le_bytes());
        for field in fields.into_iter().chain(of_cells) {
            text.clear();
            let _ = write!(text, "{field}");
            row.push_field(&text);
        }
        check.update(row.as_slice().as_bytes());
        // The letter keeps a spreadsheet from reading a number.
        row.push_field(&format!("h{:08x}", check.finalize()));
        row
    }
}

pub(crate) fn header(plan: &Plan) -> String {
    columns(plan).join(",") + "\n"
}

/// The lines of some trials in `trials.csv`.
pub(crate) fn lines<'a>(plan: &Plan, outcomes: impl IntoIterator<Item = &'a Outcome>) -> Vec<u8> {
    let mut writer = csv::WriterBuilder::new()
        .buffer_capacity(1024)
        .from_writer(Vec::new());
    for Outcome { trial, records } in outcomes {
        for (variant, record) in records.iter().enumerate() {
            writer
                .write_byte_record(record.row(plan, *trial, variant).as_byte_record())
                .expect("rows of equal length, into memory");
        }
    }
    writer.into_inner().expect("writing into memory")
}
