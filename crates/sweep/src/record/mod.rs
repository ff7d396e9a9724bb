//! The result of one trial, and its rows in `trials.csv`.

mod histogram;

use std::fmt::{self, Write};
use std::str::FromStr;

use anyhow::{Context, Result};
pub use histogram::Histogram;
use itertools::Itertools;
use serde::{Deserialize, Serialize};

use crate::design::{Design, Slot};

/// How a trial ended. Only certified trials have losses.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Status {
    /// The result is proved, and has its losses.
    Certified,
    /// The digits did not decide a question on the way.
    Undecided,
    /// The result rests on inexact zeros being zero.
    Conditional,
    /// The losses were not proved optimal, or did not settle as N rose.
    Unsettled,
    /// The computation passed a limit on size.
    TooLarge,
    /// The problem has infinitely many answers.
    Infinite,
    /// The result is not a continuous function of the input.
    Discontinuous,
}

impl Status {
    const NAMES: [(Self, &str); 7] = [
        (Self::Certified, "certified"),
        (Self::Undecided, "undecided"),
        (Self::Conditional, "conditional"),
        (Self::Unsettled, "unsettled"),
        (Self::TooLarge, "too-large"),
        (Self::Infinite, "infinite"),
        (Self::Discontinuous, "discontinuous"),
    ];
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(Self::NAMES[*self as usize].1)
    }
}

impl FromStr for Status {
    type Err = anyhow::Error;

    fn from_str(text: &str) -> Result<Self> {
        let found = Self::NAMES.into_iter().find(|(_, name)| *name == text);
        Ok(found.context("no such status")?.0)
    }
}

/// What one variant of one trial measured.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Record {
    /// How it ended.
    pub status: Status,
    /// The N at which it ended.
    pub precision: i64,
    /// The losses of its outputs.
    pub losses: Histogram,
    /// One for each of [`Design::counts`]. Those that an experiment leaves out are zero.
    #[doc(hidden)]
    pub counts: Vec<u64>,
    /// A line of text for each of [`Design::notes`]. Those that it leaves out are empty.
    #[doc(hidden)]
    pub notes: Vec<String>,
    #[doc(hidden)]
    pub point: Point,
}

/// A point of a line. A plain trial is one point, which stands for itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[doc(hidden)]
pub struct Point {
    pub residue: u64,
    /// A number of residues. Those of a line add up to p.
    pub stands_for: u64,
}

impl Point {
    const PLAIN: Self = Self {
        residue: 0,
        stands_for: 1,
    };
}

/// A trial with the record of each variant, at each of its points in turn.
#[derive(Clone, Debug, PartialEq, Eq)]
#[doc(hidden)]
pub struct Outcome {
    pub slot: Slot,
    pub records: Vec<Record>,
}

impl Record {
    /// With no loss.
    #[doc(hidden)]
    pub fn new(status: Status, precision: i64) -> Self {
        Self {
            status,
            precision,
            losses: Histogram::default(),
            counts: Vec::new(),
            notes: Vec::new(),
            point: Point::PLAIN,
        }
    }

    /// A failure is worse than any loss.
    #[doc(hidden)]
    pub fn badness(&self) -> (bool, Option<i64>) {
        (self.status != Status::Certified, self.losses.max())
    }

    /// Reads the columns from which all the others follow, given in the order of [`Design::columns`].
    pub(crate) fn parse(design: &Design, fields: &[&str]) -> Result<Self> {
        fn read<T: FromStr>(text: &str, column: &str) -> Result<T> {
            (text.parse().ok()).with_context(|| format!("{text:?} is not a valid {column}"))
        }
        let own = &fields[design.key_columns().count()..];
        let (point, own) = own.split_at(design.point_columns().len());
        let (counts, rest) = own[2..].split_at(design.counts.len());
        let counts = counts.iter().zip(&design.counts);
        let notes = &rest[4..][..design.notes.len()];
        Ok(Self {
            status: read(own[0], "status")?,
            precision: read(own[1], "precision")?,
            counts: counts.map(|(text, name)| read(text, name)).try_collect()?,
            losses: read(rest[3], "histogram")?,
            notes: notes.iter().map(|&note| note.to_owned()).collect(),
            point: match point {
                [residue, stands_for] => Point {
                    residue: read(residue, "residue")?,
                    stands_for: read(stands_for, "stands_for")?,
                },
                _ => Point::PLAIN,
            },
        })
    }

    /// The row, in the order of [`Design::columns`]. Its check is a CRC-32 of the seed and the other fields.
    pub(crate) fn row(&self, design: &Design, slot: Slot, variant: usize) -> csv::StringRecord {
        let case = design.grid().case(slot.case);
        let mut row = Row::default();
        row.push(&slot.number);
        row.fields.extend(&design.conditions.values[case.condition]);
        row.fields.extend(design.prime_texts(case.prime));
        row.fields.extend(&design.shapes.values[case.shape]);
        row.fields.extend(&design.variants.values[variant]);
        if design.is_on_lines {
            row.push(&self.point.residue);
            row.push(&self.point.stands_for);
        }
        row.push(&self.status);
        row.push(&self.precision);
        self.counts.iter().for_each(|count| row.push(count));
        row.push(&self.losses.count());
        row.push(&self.losses.sum());
        row.push(&self.losses.max().iter().format(""));
        row.push(&self.losses);
        row.fields.extend(&self.notes);

        let mut check = crc32fast::Hasher::new();
        check.update(&design.seed.to_le_bytes());
        check.update(row.fields.as_slice().as_bytes());
        // The letter keeps a spreadsheet from reading a number.
        row.push(&format_args!("h{:08x}", check.finalize()));
        row.fields
    }
}

/// A row that is being written, with room for the text of one field.
struct Row {
    fields: csv::StringRecord,
    text: String,
}

impl Default for Row {
    fn default() -> Self {
        Self {
            fields: csv::StringRecord::with_capacity(256, 24),
            text: String::with_capacity(128),
        }
    }
}

impl Row {
    fn push(&mut self, field: &dyn fmt::Display) {
        self.text.clear();
        let _ = write!(self.text, "{field}");
        self.fields.push_field(&self.text);
    }
}

pub(crate) fn header(design: &Design) -> String {
    design.columns().join(",") + "\n"
}

impl Outcome {
    /// The records of one variant, among so many.
    pub(crate) fn of_variant(
        &self,
        variant: usize,
        count: usize,
    ) -> impl Iterator<Item = &Record> + Clone {
        self.records.iter().skip(variant).step_by(count)
    }

    /// Whether it has each variant at each point.
    pub(crate) fn is_whole(&self, design: &Design) -> bool {
        let count = design.variants.count();
        let points = self.of_variant(count - 1, count);
        let covered: u128 = points
            .map(|record| u128::from(record.point.stands_for))
            .sum();
        covered >= u128::from(design.residues(self.slot.case))
    }

    /// Its lines in `trials.csv`.
    pub fn lines(&self, design: &Design) -> Vec<u8> {
        let mut writer = csv::WriterBuilder::new()
            .buffer_capacity(1024)
            .from_writer(Vec::new());
        for (variant, record) in (0..design.variants.count()).cycle().zip(&self.records) {
            writer
                .write_byte_record(record.row(design, self.slot, variant).as_byte_record())
                .expect("rows of equal length, into memory");
        }
        writer.into_inner().expect("writing into memory")
    }
}
