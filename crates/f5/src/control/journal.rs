//! What an algorithm writes into its matrices, when it runs on a recording. An entry is the node of its number.

use std::sync::{Mutex, MutexGuard, PoisonError};

use padic::recordings::Node;

use super::memory::Claim;
use super::progress::Stage;
use crate::{Result, ValuedField};

/// Those of a monomial, which may have a last variable that homogenizes.
pub(crate) type Exponents = Vec<u32>;

/// One matrix.
pub(crate) struct Sheet {
    pub stage: Stage,
    /// That of its rows, if they have one.
    pub degree: Option<u32>,
    pub columns: Vec<Exponents>,
    pub rows: Vec<Heading>,
    /// Each with its row, in the order in which they were made.
    pub writes: Vec<(usize, Write)>,
}

/// What a row is before its reduction.
pub(crate) struct Heading {
    pub multiplier: Exponents,
    pub source: Source,
    /// The generator, by increasing degree, and the monomial.
    pub signature: Option<(usize, Exponents)>,
}

pub(crate) enum Source {
    /// By increasing degree, from 0.
    Generator(usize),
    /// The element with this lead.
    Element(Exponents),
    /// Its other terms.
    Tail(Exponents),
    /// The class of a monomial in the quotient.
    Class(Exponents),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Action {
    /// The row becomes these entries.
    Load,
    /// The pivot row of this column clears it, and these entries change.
    Clear(u32),
    /// The row is divided by its entry in this column, and becomes these entries.
    Divide(u32),
}

pub(crate) struct Write {
    pub action: Action,
    /// By their columns.
    pub entries: Vec<(u32, Node)>,
}

impl Write {
    /// It has no entries unless the field is a recording.
    pub fn new<'a, F: ValuedField<Element: 'a>>(
        field: &F,
        action: Action,
        entries: impl Iterator<Item = (u32, &'a F::Element)>,
    ) -> Self {
        let present = entries.filter(|(_, value)| !field.is_exact_zero(value));
        let nodes = present.filter_map(|(column, value)| Some((column, field.node(value)?)));
        Self {
            action,
            entries: nodes.collect(),
        }
    }
}

pub(crate) struct Journal {
    /// What the recording takes.
    recorded_bytes: Box<dyn Fn() -> usize + Send + Sync>,
    pages: Mutex<Pages>,
}

struct Pages {
    sheets: Vec<Sheet>,
    bytes: usize,
    claim: Claim,
}

impl Journal {
    pub fn new(claim: Claim, recorded_bytes: impl Fn() -> usize + Send + Sync + 'static) -> Self {
        let pages = Pages {
            sheets: Vec::new(),
            bytes: 0,
            claim,
        };
        Self {
            recorded_bytes: Box::new(recorded_bytes),
            pages: Mutex::new(pages),
        }
    }

    fn pages(&self) -> MutexGuard<'_, Pages> {
        self.pages.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn open(&self, stage: Stage, degree: Option<u32>, columns: Vec<Exponents>) {
        self.pages().sheets.push(Sheet {
            stage,
            degree,
            columns,
            rows: Vec::new(),
            writes: Vec::new(),
        });
    }

    fn on_last<T>(&self, change: impl FnOnce(&mut Sheet) -> T) -> T {
        change(self.pages().sheets.last_mut().expect("a sheet is open"))
    }

    pub fn add_column(&self, monomial: &[u32]) {
        self.on_last(|sheet| sheet.columns.push(monomial.to_vec()));
    }

    /// Returns its position.
    pub fn add_row(&self, heading: Heading) -> usize {
        self.on_last(|sheet| {
            sheet.rows.push(heading);
            sheet.rows.len() - 1
        })
    }

    /// Fails at the memory limit, towards which the recording counts.
    pub fn write(&self, row: usize, write: Write) -> Result<()> {
        let own = 100 + 2 * size_of_val(&write.entries[..]);
        self.on_last(|sheet| sheet.writes.push((row, write)));
        let Pages { bytes, claim, .. } = &mut *self.pages();
        *bytes += own;
        claim.resize(*bytes + (self.recorded_bytes)())
    }

    pub fn take(&self) -> Vec<Sheet> {
        std::mem::take(&mut self.pages().sheets)
    }
}
