//! The losses of a function on random inputs.
//!
//! A trial records its function once. That recording is moved to each precision, and read for each tracking.

use std::collections::{BTreeMap, VecDeque};
use std::ops::RangeInclusive;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use f5::{InexactField, ValuedField, WordPadic, WordQp};
use padic::linear::INFINITE;
use padic::recordings::{Finding, Inputs, Reusable, Watch};
use padic::shorthands::FieldExt;
use padic::{Padic, Qp, Tracker};
use sweep::{Attempt, Design, Experiment, Line, Record, Result, Sampler, Status, Trial, Watcher};

use super::laboratory::Laboratory;
use super::lines;
use crate::code::{self, AxisValues};
use crate::gb::default_memory_limit;
use crate::plan::{Functions, Variant};
use crate::record::OutputLosses;
use crate::{Loss, Tracking};

/// `auto` gives up once N has reached so many bits.
const LAST_BITS: i64 = 1 << 16;

pub(crate) struct OfFunctions<'a> {
    laboratory: &'a Laboratory<'a>,
    functions: &'a Functions,
    memory_limit: u64,
    /// The latest recordings, which the other variants and precisions of their trials will ask for.
    kept: Mutex<VecDeque<(Key, Shared)>>,
}

/// The number of a trial, its place on a line, and the positions of its condition, prime, shape and function.
type Key = (u64, Option<u64>, [usize; 4]);
/// An error here is one that more digits may mend.
type Recording = Result<Reusable<Qp>, padic::Error>;
type Shared = Arc<Mutex<Kept>>;

#[derive(Default)]
struct Kept {
    recording: Option<Recording>,
    /// Whether that is as it was made, at the first precision.
    is_untouched: bool,
    attempts: BTreeMap<(i64, Search, Tracking), Attempt>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Search {
    /// N is fixed, so all that can be proved is.
    Thorough,
    /// N can rise.
    Quick,
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn word_digits(trial: &Trial) -> i64 {
    Sampler::digits_of_a_word(trial.field().prime().to_u64_wrapping()).into()
}

fn first_precision(trial: &Trial) -> i64 {
    (word_digits(trial) / 2).max(1)
}

/// From its inputs at two precisions.
fn check_sampler(inputs: &[Padic], finer: &[Padic]) -> Result<()> {
    let is_fixed = |(a, b): (&Padic, &Padic)| {
        !a.is_exact() && a.absolute_precision() == b.absolute_precision()
    };
    match inputs.iter().zip(finer).position(is_fixed) {
        Some(position) => Err(crate::Error::invalid(format!(
            "input {position} of the sampler gains no digit when N does; make it exact, or make it from the sampler's numbers"
        ))
        .into()),
        None => Ok(()),
    }
}

impl Experiment for OfFunctions<'_> {
    fn design(&self) -> &Design {
        &self.laboratory.design
    }

    fn precisions(&self, trial: &Trial) -> RangeInclusive<i64> {
        first_precision(trial)..=LAST_BITS / i64::from(trial.field().prime().significant_bits() - 1)
    }

    fn measure(&self, trial: &Trial, precision: i64) -> Result<Attempt> {
        let Some(in_words) = self.in_words(trial, precision) else {
            return self.attempt(trial, precision, Search::Quick);
        };
        let mut attempt = match self.laboratory.use_words {
            true => in_words.run(&self.laboratory.fields(trial).one_word),
            false => self.attempt(trial, precision, Search::Quick)?,
        };
        attempt.is_final = false;
        Ok(attempt)
    }

    fn at_precision(&self, trial: &Trial, precision: i64) -> Result<Record> {
        Ok(self.attempt(trial, precision, Search::Thorough)?.record)
    }

    /// The first variant of a function finds the residues of all its trackings. A sampler may choose another course for each line.
    fn rare_residues(&self, line: &Line) -> Result<Vec<u64>> {
        let plan = self.laboratory.plan;
        let own = self.laboratory.variant(&line.trial);
        if own.tracking != plan.variants[0].tracking {
            return Ok(Vec::new());
        }
        let is_interval = |variant: &Variant| variant.tracking == Tracking::Interval;
        let watch = Watch {
            outputs: self.functions.loss != Loss::Absolute,
            gains: plan.variants.iter().any(is_interval),
            first_order: !plan.variants.iter().all(is_interval),
        };
        let in_padic = |error: sweep::Error| padic::Error::Invalid(format!("{error:#}"));
        // The pilots lie at the last residues, as the search looks at the first.
        let record = |k: u64, precision: i64| {
            let trial = line.probe(line.prime() - 1 - k % line.prime());
            let recording = self
                .inputs(&trial, precision)
                .and_then(|inputs| self.record(&trial, &inputs));
            recording
                .map_err(in_padic)?
                .map_or(Ok(None), |recording| recording.program(watch))
        };
        let (search, precision) = lines::search(line, &record)?;
        Ok(search.residues(&f5::lines::Inputs {
            at: &|residue| {
                self.drawn(&line.probe(residue), precision)
                    .map_err(in_padic)
            },
            are_affine: matches!(plan.code.inputs, Some(code::Inputs::Haar(_))),
        })?)
    }
}

impl<'a> OfFunctions<'a> {
    pub fn new(laboratory: &'a Laboratory<'a>, functions: &'a Functions) -> Self {
        Self {
            laboratory,
            functions,
            memory_limit: default_memory_limit(),
            kept: Mutex::default(),
        }
    }

    fn at(&self, trial: &Trial) -> AxisValues {
        self.functions.at(trial.case.condition, trial.case.shape)
    }

    fn drawn(&self, trial: &Trial, precision: i64) -> Result<Vec<Padic>> {
        let mut sampler = trial.sampler(precision);
        let inputs = self.laboratory.plan.code.inputs.as_ref();
        Ok(match inputs.expect("the code was checked") {
            code::Inputs::Haar(count) => (0..*count).map(|_| sampler.haar()).collect(),
            code::Inputs::Drawn(draw) => draw(sampler, &self.at(trial))?,
        })
    }

    /// The function sees at least twice the digits, so that the losses of floating point and of the lattice are the true ones.
    fn inputs(&self, trial: &Trial, precision: i64) -> Result<Inputs<Padic>> {
        let seen = 2 * precision.max(first_precision(trial));
        let centres = self.drawn(trial, seen)?;
        if centres.is_empty() {
            return Err(crate::Error::invalid("the sampler gave no input").into());
        }
        if trial.number == 0 {
            check_sampler(&centres, &self.drawn(trial, seen + 1)?)?;
        }
        let ball = |centre: &Padic| match centre.absolute_precision() {
            Some(known) => centre.truncate(known - (seen - precision)),
            None => Ok(centre.clone()),
        };
        Ok(Inputs {
            balls: centres.iter().map(ball).collect::<Result<_, _>>()?,
            centres,
        })
    }

    fn record(&self, trial: &Trial, inputs: &Inputs<Padic>) -> Result<Recording> {
        let function =
            &self.laboratory.plan.code.functions[self.laboratory.variant(trial).function].1;
        let at = self.at(trial);
        let control = self.laboratory.control.clone();
        let tracker = Tracker::new(trial.field())
            .memory_limit(self.memory_limit)
            .stop_when(move || control.is_cancelled());
        Ok(tracker.record(|x| function(x, &at), inputs)?)
    }

    /// The inputs and the recording of a trial at a precision.
    pub fn replayed(&self, trial: &Trial, precision: i64) -> Result<(Vec<Padic>, Reusable<Qp>)> {
        let inputs = self.inputs(trial, precision)?;
        let recording = self.record(trial, &inputs)?;
        Ok((inputs.balls, recording?))
    }

    fn kept(&self, trial: &Trial) -> Shared {
        let plan = self.laboratory.plan;
        let case = trial.case;
        let key = (
            trial.number,
            trial.place_on_line(),
            [
                case.condition,
                case.prime,
                case.shape,
                self.laboratory.variant(trial).function,
            ],
        );
        // The cases of one trial at two precisions have one case of each shape between them.
        let between = if plan.precisions.len() > 1 {
            plan.degrees.len() * self.functions.names.len()
        } else {
            1
        };
        let mut kept = locked(&self.kept);
        let position = kept.iter().position(|(own, _)| *own == key);
        let entry = position
            .and_then(|position| kept.remove(position))
            .unwrap_or_else(|| (key, Shared::default()));
        kept.push_back(entry.clone());
        let is_full = kept.len() > between + 2 * rayon::current_num_threads();
        let unused = kept
            .iter()
            .position(|(_, shared)| Arc::strong_count(shared) == 1);
        let oldest = unused
            .filter(|_| is_full)
            .and_then(|position| kept.remove(position));
        // Freeing it takes a while.
        drop(kept);
        drop(oldest);
        entry.1
    }

    /// It depends on its arguments alone, whatever was kept.
    fn attempt(&self, trial: &Trial, precision: i64, search: Search) -> Result<Attempt> {
        let tracking = self.laboratory.variant(trial).tracking;
        let shared = self.kept(trial);
        let kept = &mut *locked(&shared);
        if let Some(attempt) = kept.attempts.get(&(precision, search, tracking)) {
            return Ok(attempt.clone());
        }
        let first = first_precision(trial);
        let recording = match &mut kept.recording {
            Some(recording) => recording,
            None => {
                kept.is_untouched = true;
                kept.recording
                    .insert(self.record(trial, &self.inputs(trial, first)?)?)
            }
        };
        let mut other = None;
        if !(std::mem::take(&mut kept.is_untouched) && precision == first) {
            let inputs = self.inputs(trial, precision)?;
            let moves = recording
                .as_mut()
                .map_or(Ok(false), |own| own.move_to(&inputs))?;
            if !moves {
                other = Some(self.record(trial, &inputs)?);
            }
        }
        let Ok(recording) = other.as_mut().unwrap_or(recording) else {
            return Ok(Attempt::failed(precision, Status::Undecided));
        };
        let mut reading = Reading {
            recording,
            loss: self.functions.loss,
            precision,
            search,
        };
        let variants = self.laboratory.plan.variants.iter();
        for (tracking, attempt) in reading.attempts(
            tracking,
            &Vec::from_iter(variants.map(|variant| variant.tracking)),
        )? {
            kept.attempts.insert((precision, search, tracking), attempt);
        }
        Ok(kept.attempts[&(precision, search, tracking)].clone())
    }

    /// The same trial of a standard problem in machine words, if there is one. It cannot tell whether its losses are final.
    fn in_words(&self, trial: &Trial, precision: i64) -> Option<Words> {
        let is_interval = self.laboratory.variant(trial).tracking == Tracking::Interval;
        let fits = precision <= word_digits(trial);
        let problem = self.functions.problem?;
        let function = problem.in_words().filter(|_| is_interval && fits)?;
        Some(Words {
            function,
            sampler: trial.sampler(precision),
            count: problem
                .matrix_or_pair(self.laboratory.plan.degrees[trial.case.shape][0] as usize),
            loss: self.functions.loss,
        })
    }
}

impl Loss {
    /// Of an output with this absolute precision, and this valuation unless it is zero. The inputs have the precision N.
    pub(crate) fn of(self, n: i64, precision: i64, valuation: Option<i64>) -> Option<i64> {
        match self {
            _ if precision == INFINITE => None,
            Self::Absolute => Some(n - precision),
            Self::Relative => Some(n - (precision - valuation?)),
            Self::Valuation => valuation,
        }
    }
}

struct Words {
    function: crate::problems::InWords,
    sampler: Sampler,
    count: usize,
    loss: Loss,
}

impl Words {
    fn run(mut self, field: &WordQp<1>) -> Attempt {
        let n = self.sampler.precision();
        let mut digits = rug::Integer::new();
        let input = |_| {
            rug::Assign::assign(&mut digits, self.sampler.word());
            field.expansion(&digits, n)
        };
        let outputs = (self.function)(field, &Vec::from_iter((0..self.count).map(input)));
        let loss = |y: &WordPadic<1>| {
            let valuation = field.is_known(y).then(|| field.bound(y));
            self.loss
                .of(n, field.absolute_precision(y)?, valuation)
                .map(Some)
        };
        let losses = outputs
            .ok()
            .and_then(|outputs| outputs.iter().map(loss).collect());
        losses.map_or(Attempt::failed(n, Status::Undecided), |losses| {
            OutputLosses(losses).attempt(n)
        })
    }
}

/// A recording at one precision.
struct Reading<'a> {
    recording: &'a mut Reusable<Qp>,
    loss: Loss,
    precision: i64,
    search: Search,
}

impl Reading<'_> {
    fn failed(&self, status: Status) -> Attempt {
        Attempt::failed(self.precision, status)
    }

    /// Steady precisions rise digit for digit with those of the leaves.
    fn certified(&mut self, precisions: Vec<i64>, is_steady: bool) -> Result<Attempt> {
        let valuations = match self.loss {
            Loss::Absolute => vec![None; precisions.len()],
            _ => self.recording.valuations()?,
        };
        let outputs = precisions.into_iter().zip(valuations);
        let is_decided = |(known, valuation): (i64, Option<i64>)| {
            self.loss == Loss::Absolute || known == INFINITE || valuation.is_some_and(|v| v < known)
        };
        let losses = (outputs.clone()).map(|(known, v)| self.loss.of(self.precision, known, v));
        let mut attempt = OutputLosses(losses.collect()).attempt(self.precision);
        attempt.is_final =
            is_steady && !self.recording.has_inexact_constants() && outputs.clone().all(is_decided);
        Ok(attempt)
    }

    /// That of one tracking, and of the others of the plan that share its derivatives.
    fn attempts(&mut self, wanted: Tracking, all: &[Tracking]) -> Result<Vec<(Tracking, Attempt)>> {
        if wanted == Tracking::Interval {
            let attempt = match self.recording.intervals() {
                Some(intervals) => self.certified(intervals.precisions, intervals.is_steady)?,
                None => self.failed(Status::Undecided),
            };
            return Ok(vec![(wanted, attempt)]);
        }
        let findings = self.recording.findings(self.search == Search::Thorough)?;
        let mut attempts = Vec::new();
        for tracking in [Tracking::Optimal, Tracking::Float, Tracking::Lattice] {
            if all.contains(&tracking) {
                let attempt = findings
                    .as_ref()
                    .map(|findings| self.of_first_order(tracking, findings));
                attempts.push((
                    tracking,
                    attempt.unwrap_or(Ok(self.failed(Status::Undecided)))?,
                ));
            }
        }
        Ok(attempts)
    }

    /// An output that does not move to first order is a constant, and does not count. Floating point claims nothing, so at a
    /// fixed N it needs no proof.
    fn of_first_order(&mut self, tracking: Tracking, findings: &[Finding]) -> Result<Attempt> {
        let moves = |finding: &Finding| finding.is_sharp && finding.first_order < INFINITE;
        if tracking != Tracking::Float || self.search == Search::Quick {
            if findings.iter().any(|finding| finding.proved.is_none()) {
                return Ok(self.failed(Status::Undecided));
            }
            if findings
                .iter()
                .any(|finding| moves(finding) && !finding.is_optimal)
            {
                return Ok(self.failed(Status::Unsettled));
            }
        }
        let right = match tracking {
            Tracking::Lattice => {
                let precisions = self.recording.lattice()?;
                return self.certified(precisions, false);
            }
            Tracking::Float => self.recording.floating(self.precision),
            _ => Some(vec![INFINITE; findings.len()]),
        };
        let Some(right) = right else {
            return Ok(self.failed(Status::Undecided));
        };
        let precision = |(finding, right): (&Finding, i64)| {
            if moves(finding) {
                finding.first_order.min(right)
            } else {
                INFINITE
            }
        };
        let is_steady = findings.iter().all(|finding| finding.is_optimal);
        self.certified(
            findings.iter().zip(right).map(precision).collect(),
            is_steady,
        )
    }
}
