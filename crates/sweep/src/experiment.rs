//! What an experiment has to say, and how the precision of its trials is chosen.

use std::ops::RangeInclusive;
use std::sync::OnceLock;

use anyhow::{Context, Result, bail, ensure};
use itertools::Itertools;
use padic::Qp;

use crate::design::{Case, Design, Precision, Slot};
use crate::record::{Outcome, Point, Record, Status};
use crate::trial::{Line, Trial};

/// [`Precision::Auto`] starts with about so many bits, and gives up once N has reached the other number.
const FIRST_BITS: u32 = 32;
const LAST_PRECISION: i64 = 1 << 13;
/// [`Precision::Least`] tries every N up to this one, and bisects beyond.
const SCANNED_PRECISION: i64 = 64;

/// A computation whose losses are measured. The [crate's page](crate) has an example.
///
/// Its results must depend on the arguments alone. An error stops the run, and the trials before it stay stored.
pub trait Experiment: Sync {
    /// Its axes.
    fn design(&self) -> &Design;

    /// The losses of one trial whose inputs are known to this absolute precision N.
    fn measure(&self, trial: &Trial, precision: i64) -> Result<Attempt>;

    /// The N at which [`Precision::Auto`] starts, and that from which it gives up.
    fn precisions(&self, trial: &Trial) -> RangeInclusive<i64> {
        let bits = trial.field().prime().significant_bits() - 1;
        i64::from(FIRST_BITS / bits + 1)..=LAST_PRECISION
    }

    /// The record of a trial under [`Precision::Fixed`].
    #[doc(hidden)]
    fn at_precision(&self, trial: &Trial, precision: i64) -> Result<Record> {
        Ok(self.measure(trial, precision)?.record)
    }

    /// The record of a trial under [`Precision::Auto`].
    #[doc(hidden)]
    fn settled(&self, trial: &Trial) -> Result<Record> {
        settle(self.precisions(trial), &|n| self.measure(trial, n))
    }

    /// The residues of a line at which the losses of its variant may differ from those at all others.
    #[doc(hidden)]
    fn rare_residues(&self, _line: &Line) -> Result<Vec<u64>> {
        bail!("this experiment cannot be sampled on lines")
    }
}

/// What a trial gives at one precision.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Attempt {
    /// What was measured.
    pub record: Record,
    /// Whether a higher N is known to change nothing. Otherwise N doubles until the same losses come twice.
    pub is_final: bool,
}

impl Attempt {
    /// A success, with the digits that each output has lost.
    pub fn certified(precision: i64, losses: impl IntoIterator<Item = i64>) -> Self {
        let mut attempt = Self::failed(precision, Status::Certified);
        attempt.record.losses = losses.into_iter().collect();
        attempt
    }

    /// A failure, which more digits may mend.
    pub fn failed(precision: i64, status: Status) -> Self {
        Self {
            record: Record::new(status, precision),
            is_final: false,
        }
    }
}

/// Doubles N until an attempt is final, or its losses come out twice the same, or N reaches the end of the range.
#[doc(hidden)]
pub fn settle(
    precisions: RangeInclusive<i64>,
    measure: &dyn Fn(i64) -> Result<Attempt>,
) -> Result<Record> {
    let (first, last) = precisions.into_inner();
    let mut precision = first.max(1);
    let mut previous = None::<Record>;
    loop {
        let Attempt { record, is_final } = measure(precision)?;
        let repeats = previous.is_some_and(|previous| {
            Record {
                precision,
                ..previous
            } == record
        });
        match record.status {
            _ if is_final => return Ok(record),
            Status::Certified if repeats => return Ok(record),
            Status::Certified if precision >= last => {
                return Ok(Record::new(Status::Unsettled, precision));
            }
            _ if precision >= last => return Ok(record),
            _ => previous = Some(record),
        }
        precision *= 2;
    }
}

/// The settled losses, with the least N at which a run at fixed precision is certified.
fn least_precision(experiment: &dyn Experiment, trial: &Trial) -> Result<Record> {
    let settled = experiment.settled(trial)?;
    if settled.status != Status::Certified {
        return Ok(settled);
    }
    let decides = |precision| {
        anyhow::Ok(experiment.at_precision(trial, precision)?.status == Status::Certified)
    };
    let (mut low, mut high) = (0, settled.precision);
    while high - low > 1 {
        let next = if low < SCANNED_PRECISION {
            low + 1
        } else {
            low.midpoint(high)
        };
        if decides(next)? {
            high = next;
        } else {
            low = next;
        }
    }
    Ok(Record {
        precision: high,
        ..settled
    })
}

/// The trials of an experiment.
#[doc(hidden)]
pub struct Trials<'a> {
    experiment: &'a dyn Experiment,
    /// For each thread and prime. Every number counts as an owner of its field, and threads that shared that count would wait for it.
    fields: Vec<Vec<OnceLock<Result<Qp, padic::Error>>>>,
}

#[doc(hidden)]
impl<'a> Trials<'a> {
    pub fn new(experiment: &'a dyn Experiment) -> Self {
        Self {
            experiment,
            fields: vec![
                vec![OnceLock::new(); experiment.design().primes.len()];
                rayon::current_num_threads()
            ],
        }
    }

    pub(crate) fn design(&self) -> &'a Design {
        self.experiment.design()
    }

    /// The first variant of a plain trial.
    pub fn trial(&self, slot: Slot) -> Result<Trial<'_>> {
        let design = self.design();
        let case = design.grid().case(slot.case);
        let prime = design.primes[case.prime];
        let thread = rayon::current_thread_index().unwrap_or(0) % self.fields.len();
        let field = self.fields[thread][case.prime].get_or_init(|| Qp::new(prime));
        let field = field.as_ref().map_err(Clone::clone)?;
        Ok(Trial::new(design, field, case, slot.number))
    }

    /// The same at a residue, which counts only in a run on lines.
    pub fn trial_at(&self, slot: Slot, residue: u64) -> Result<Trial<'_>> {
        let trial = self.trial(slot)?;
        Ok(match self.design().is_on_lines {
            true => Line::new(self.design(), trial).at(residue),
            false => trial,
        })
    }

    /// All variants of a trial. On a line they share its points, so that they can be compared.
    pub fn run(&self, slot: Slot) -> Result<Outcome> {
        let design = self.design();
        let trial = self.trial(slot)?;
        if !design.is_on_lines {
            let records = self.records(trial)?;
            return Ok(Outcome { slot, records });
        }
        let mut line = Line::new(design, trial);
        let mut rare = Vec::new();
        for variant in 0..design.variants.count() {
            line.trial.variant = variant;
            let own = self.experiment.rare_residues(&line);
            rare.extend(own.with_context(|| place(design, &line.trial))?);
        }
        let mut records = Vec::new();
        for point in line.points(&rare.into_iter().sorted().dedup().collect_vec()) {
            records.extend(self.at_point(&line, point)?);
        }
        Ok(Outcome { slot, records })
    }

    /// All variants at any point of a line.
    pub fn records_at(&self, slot: Slot, point: Point) -> Result<Vec<Record>> {
        self.at_point(&Line::new(self.design(), self.trial(slot)?), point)
    }

    fn at_point(&self, line: &Line, point: Point) -> Result<Vec<Record>> {
        let records = self.records(line.at(point.residue))?.into_iter();
        Ok(records.map(|record| Record { point, ..record }).collect())
    }

    fn records(&self, mut trial: Trial) -> Result<Vec<Record>> {
        let design = self.design();
        let mut records = Vec::with_capacity(design.variants.count());
        for variant in 0..design.variants.count() {
            trial.variant = variant;
            records.push(self.record(&trial).with_context(|| place(design, &trial))?);
        }
        Ok(records)
    }

    /// That of one variant.
    pub fn record(&self, trial: &Trial) -> Result<Record> {
        let design = self.design();
        let mut record = match design.precisions[trial.case.precision] {
            Precision::Fixed(precision) => self.experiment.at_precision(trial, precision)?,
            Precision::Auto => self.experiment.settled(trial)?,
            Precision::Least => least_precision(self.experiment, trial)?,
        };
        let is_storable = |&(loss, _): &(i64, u64)| i32::try_from(loss).is_ok();
        ensure!(
            record.losses.bins().iter().all(is_storable),
            "a loss passes the limit of 2^31 digits"
        );
        record.counts.resize(design.counts.len(), 0);
        record.notes.resize(design.notes.len(), String::new());
        Ok(record)
    }
}

/// Such as `trial 3, p = 2, size = 10`.
fn place(design: &Design, trial: &Trial) -> String {
    let Case {
        condition,
        prime,
        shape,
        ..
    } = trial.case;
    let mut text = format!("trial {}", trial.number);
    for (column, value) in design.prime_columns().iter().zip(design.prime_texts(prime)) {
        text += &format!(", {column} = {value}");
    }
    for (axis, position) in [
        (&design.conditions, condition),
        (&design.shapes, shape),
        (&design.variants, trial.variant),
    ] {
        for (column, value) in axis.columns.iter().zip(&axis.values[position]) {
            text += &format!(", {column} = {value}");
        }
    }
    text.extend(
        trial
            .place_on_line()
            .map(|residue| format!(", residue {residue}")),
    );
    text
}
