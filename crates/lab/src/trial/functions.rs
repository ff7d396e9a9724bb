//! The losses of a function on random inputs.
//!
//! A trial records its function once. That recording is moved to each precision, and read for each tracking.

use std::collections::{BTreeMap, VecDeque};
use std::ops::RangeInclusive;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use padic::recordings::{Inputs, Reusable, Watch};
use padic::shorthands::FieldExt;
use padic::{Tracker, ValuedField};
use sweep::{Attempt, Design, Experiment, Line, Record, Result, Sampler, Status, Trial, Watcher};

use super::laboratory::Laboratory;
use super::lines;
use super::local::{Local, Task};
use super::readings::{Reading, Search};
use crate::code::AxisValues;
use crate::gb::default_memory_limit;
use crate::plan::{Functions, Variant};
use crate::{Loss, Tracking};

/// `auto` gives up once N has reached so many bits.
const LAST_BITS: i64 = 1 << 16;
/// With so many lines for each outcome of a sampler's choices, a given one is missed less than 2% of the time.
const LINES_FOR_AN_OUTCOME: u64 = 4;

pub(crate) struct OfFunctions<'a, F: Local> {
    laboratory: &'a Laboratory<'a>,
    functions: &'a Functions,
    memory_limit: u64,
    /// The latest recordings, which the other variants and precisions of their trials will ask for.
    kept: Mutex<VecDeque<(Key, Shared<F>)>>,
}

/// The number of a trial, its place on a line, and the positions of its condition, prime, shape and function, with its ramification index.
type Key = (u64, Option<u64>, [usize; 5]);
/// An error here is one that more digits may mend.
type Recording<F> = Result<Reusable<F>, padic::Error>;
type Shared<F> = Arc<Mutex<Kept<F>>>;

struct Kept<F: Local> {
    recording: Option<Recording<F>>,
    /// Whether that is as it was made, at the first precision.
    is_untouched: bool,
    attempts: BTreeMap<(i64, Search, Tracking), Attempt>,
}

impl<F: Local> Default for Kept<F> {
    fn default() -> Self {
        Self {
            recording: None,
            is_untouched: false,
            attempts: BTreeMap::new(),
        }
    }
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn first_precision(trial: &Trial) -> i64 {
    (trial.field().word_digits() / 2).max(1)
}

/// From its inputs at two precisions.
fn check_sampler<F: ValuedField>(
    field: &F,
    inputs: &[F::Element],
    finer: &[F::Element],
) -> Result<()> {
    let is_fixed = |(a, b)| {
        field
            .absolute_precision(a)
            .is_some_and(|known| known == field.radius(b))
    };
    match inputs.iter().zip(finer).position(is_fixed) {
        Some(position) => Err(crate::Error::invalid(format!(
            "input {position} of the sampler gains no digit when N does; make it exact, or make it from the sampler's numbers"
        ))
        .into()),
        None => Ok(()),
    }
}

impl<F: Local> Experiment for OfFunctions<'_, F> {
    fn design(&self) -> &Design {
        &self.laboratory.design
    }

    fn precisions(&self, trial: &Trial) -> RangeInclusive<i64> {
        first_precision(trial)..=LAST_BITS / i64::from(trial.field().prime().significant_bits() - 1)
    }

    fn measure(&self, trial: &Trial, precision: i64) -> Result<Attempt> {
        let Some(task) = self.direct_task(trial, precision) else {
            return self.attempt(trial, precision, Search::Quick);
        };
        let direct = self
            .laboratory
            .use_words
            .then(|| F::directly(self.laboratory, trial, task));
        let mut attempt = direct
            .flatten()
            .map_or_else(|| self.attempt(trial, precision, Search::Quick), Ok)?;
        attempt.is_final = false;
        Ok(attempt)
    }

    fn at_precision(&self, trial: &Trial, precision: i64) -> Result<Record> {
        Ok(self.attempt(trial, precision, Search::Thorough)?.record)
    }

    fn rare_residues(&self, line: &Line) -> Result<Vec<u64>> {
        self.residues_of(line)
    }
}

impl<'a, F: Local> OfFunctions<'a, F> {
    pub fn new(laboratory: &'a Laboratory<'a>, functions: &'a Functions) -> Self {
        Self {
            laboratory,
            functions,
            memory_limit: default_memory_limit(),
            kept: Mutex::default(),
        }
    }

    pub fn field<'b>(&'b self, trial: &'b Trial) -> &'b F {
        F::of(self.laboratory, trial)
    }

    fn at(&self, trial: &Trial) -> AxisValues {
        self.functions.at(trial.case.condition, trial.case.shape)
    }

    fn drawn(&self, trial: &Trial, precision: i64) -> Result<Vec<F::Element>> {
        self.made_of(trial, trial.sampler(precision))
    }

    /// The first variant of a function finds the residues of all its trackings. A sampler may choose another course for each line.
    fn residues_of(&self, line: &Line) -> Result<Vec<u64>> {
        let plan = self.laboratory.plan;
        let own = self.laboratory.variant(&line.trial);
        if own.tracking != plan.variants[0].tracking {
            return Ok(Vec::new());
        }
        let is_interval = |variant: &Variant| variant.tracking == Tracking::Interval;
        let is_haar = plan.code.inputs.is_some();
        let has_own_sampler = !is_haar && self.functions.problem.is_none();
        if has_own_sampler {
            self.check_choices(&line.trial)?;
            self.check_affine(&line.trial)?;
        }
        let watch = Watch {
            inputs: has_own_sampler,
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
                let inputs = self
                    .drawn(&line.probe(residue), precision)
                    .map_err(in_padic)?;
                Ok(inputs
                    .iter()
                    .filter_map(|x| self.field(&line.trial).padic(x))
                    .collect())
            },
            are_affine: is_haar,
        })?)
    }

    /// A choice is made once for a whole line, so lines do not find a rare one.
    fn check_choices(&self, trial: &Trial) -> Result<()> {
        let outcomes = Arc::new(AtomicU64::new(1));
        let sampler = trial.sampler(2 * trial.field().word_digits());
        self.made_of(trial, sampler.counting(outcomes.clone()))?;
        let lines = self.laboratory.plan.trials().min(sweep::FIRST_LOOK);
        let most = (lines / LINES_FOR_AN_OUTCOME).max(1);
        if outcomes.load(Ordering::Relaxed) > most {
            return Err(crate::Error::invalid(format!(
                "--sampling lines does not find a rare choice, and the sampler's calls of `below` have more outcomes than the {most} that {lines} lines can be trusted to show; use an axis, or plain sampling"
            ))
            .into());
        }
        Ok(())
    }

    /// A sampler is not recorded, so lines could not find where a product or a quotient in it changes a precision.
    fn check_affine(&self, trial: &Trial) -> Result<()> {
        let at = |steps| {
            self.made_of(
                trial,
                trial
                    .sampler(2 * trial.field().word_digits() + 8)
                    .stretched(steps),
            )
        };
        let field = self.field(trial);
        let is_affine =
            |(a, b, c)| !field.is_known(&field.difference(&field.add(&a, &c), &field.add(&b, &b)));
        let position =
            itertools::izip!(at(0)?, at(1)?, at(2)?).position(|values| !is_affine(values));
        let refusal = |position| {
            format!(
                "--sampling lines needs inputs that are sums of multiples of the sampler's numbers, and input {position} is not; do that arithmetic in the function"
            )
        };
        position.map_or(Ok(()), |position| {
            Err(crate::Error::invalid(refusal(position)).into())
        })
    }

    fn made_of(&self, trial: &Trial, mut sampler: Sampler) -> Result<Vec<F::Element>> {
        let code = &self.laboratory.plan.code;
        let field = self.field(trial);
        if let Some(count) = code.inputs {
            return Ok((0..count).map(|_| field.haar(&mut sampler)).collect());
        }
        let draw = F::code(code)
            .sampler
            .as_ref()
            .expect("the code was checked");
        Ok(draw(sampler, field, &self.at(trial))?)
    }

    /// The function sees at least twice the digits, so that the losses of floating point and of the lattice are the true ones.
    fn inputs(&self, trial: &Trial, precision: i64) -> Result<Inputs<F::Element>> {
        let seen = 2 * precision.max(first_precision(trial));
        let field = self.field(trial);
        let centres = self.drawn(trial, seen)?;
        if centres.is_empty() {
            return Err(crate::Error::invalid("the sampler gave no input").into());
        }
        if trial.number == 0 {
            check_sampler(field, &centres, &self.drawn(trial, seen + 1)?)?;
        }
        let ball = |centre: &F::Element| match field.absolute_precision(centre) {
            Some(known) => field.with_precision(centre, known - (seen - precision)),
            None => centre.clone(),
        };
        Ok(Inputs {
            balls: centres.iter().map(ball).collect(),
            centres,
        })
    }

    fn record(&self, trial: &Trial, inputs: &Inputs<F::Element>) -> Result<Recording<F>> {
        let function = &F::code(&self.laboratory.plan.code).functions
            [self.laboratory.variant(trial).function]
            .1;
        let at = self.at(trial);
        let control = self.laboratory.control.clone();
        let tracker = Tracker::new(self.field(trial))
            .memory_limit(self.memory_limit)
            .stop_when(move || control.is_cancelled());
        Ok(tracker.record(|x| function(x, &at), inputs)?)
    }

    /// The inputs and the recording of a trial at a precision.
    pub fn replayed(
        &self,
        trial: &Trial,
        precision: i64,
    ) -> Result<(Vec<F::Element>, Reusable<F>)> {
        let inputs = self.inputs(trial, precision)?;
        let recording = self.record(trial, &inputs)?;
        Ok((inputs.balls, recording?))
    }

    fn kept(&self, trial: &Trial) -> Shared<F> {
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
                self.laboratory.variant(trial).ramification as usize,
            ],
        );
        // The cases of one trial at two precisions have one case of each shape between them.
        let between = if plan.precisions.len() > 1 {
            plan.degrees.len() * plan.variants.len()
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

    /// The same trial of a standard problem, if it needs no recording.
    fn direct_task(&self, trial: &Trial, precision: i64) -> Option<Task> {
        let is_interval = self.laboratory.variant(trial).tracking == Tracking::Interval;
        let fits = precision <= trial.field().word_digits();
        let problem = self
            .functions
            .problem
            .filter(|problem| problem.is_direct() && is_interval && fits)?;
        Some(Task {
            problem,
            count: problem
                .matrix_or_pair(self.laboratory.plan.degrees[trial.case.shape][0] as usize),
            loss: self.functions.loss,
            sampler: trial.sampler(precision),
        })
    }
}
