//! What the kinds of experiment share: the fields and orders of a plan, and the range of N.

use std::ops::RangeInclusive;
use std::sync::OnceLock;

use f5::{AnyField, Error, Laurent, Options, PrimeField, TermOrder, WordFields, WordQp};
use padic::{Extension, Qp};
use sweep::{Attempt, Design, Experiment, Record, Status, Trial};

use crate::limits::greatest_precision;
use crate::plan::{Plan, Variant};
use crate::{Control, Field, Leads, Weight};

/// `auto` gives up once N has reached this.
const LAST_PRECISION: i64 = 1 << 13;
/// A user's system is often conditional at every precision, so `auto` accepts that from so many bits on.
pub(super) const CONDITIONAL_BITS: i64 = 240;
/// A series product costs N^2, so series start low.
const FIRST_SERIES_PRECISION: i64 = 16;

pub(crate) struct Laboratory<'a> {
    pub plan: &'a Plan,
    pub(super) design: Design,
    /// Whether to use machine words where N fits. The records are the same either way.
    pub(super) use_words: bool,
    pub(super) options: Options,
    pub(super) control: Control,
    pub(super) names: Vec<String>,
    /// For each weight.
    pub(super) orders: Vec<TermOrder>,
    fields: Vec<OnceLock<Fields>>,
    /// For each thread, prime and variant. Threads that shared a field would wait for the count of its owners.
    extensions: Vec<Vec<OnceLock<AnyField>>>,
}

/// The fields of one prime.
pub(crate) struct Fields {
    pub(super) big: AnyField,
    series: AnyField,
    pub(super) words: WordFields,
    pub(super) one_word: WordQp<1>,
}

impl Fields {
    fn new(big: &Qp) -> f5::Result<Self> {
        Ok(Self {
            big: AnyField::Qp(big.clone()),
            series: AnyField::Fpt(Laurent::new(PrimeField::new(big.prime())?, "t", 1)?),
            words: WordFields::new(big),
            one_word: WordQp::new(big)?,
        })
    }
}

impl<'a> Laboratory<'a> {
    pub fn new(plan: &'a Plan, use_words: bool, control: &Control) -> Self {
        let order = |weight: &Weight| {
            let order = (weight.order(plan.order)).expect("the plan checked its weights");
            if plan.is_affine {
                order.degree_first()
            } else {
                order
            }
        };
        Self {
            plan,
            design: plan.design(),
            use_words,
            options: control
                .options()
                .big_integers(!use_words)
                .inexact_leads(plan.leads == Leads::Inexact),
            control: control.clone(),
            names: plan.variable_names(),
            orders: plan.weights.iter().map(order).collect(),
            fields: plan.primes.iter().map(|_| OnceLock::new()).collect(),
            extensions: match plan.has_extensions() || plan.has_functions() {
                true => vec![
                    vec![OnceLock::new(); plan.primes.len() * plan.variants.len()];
                    rayon::current_num_threads()
                ],
                false => Vec::new(),
            },
        }
    }

    pub fn fields(&self, trial: &Trial) -> &Fields {
        self.fields[trial.case.prime]
            .get_or_init(|| Fields::new(trial.field()).expect("the plan checked its primes"))
    }

    pub(super) fn variant(&self, trial: &Trial) -> Variant {
        self.plan.variants[trial.variant]
    }

    /// Those of a variant.
    pub fn options_of(&self, variant: Variant) -> Options {
        let rules = self.plan.rules_of(variant).expect("the code was checked");
        self.options
            .clone()
            .algorithm(variant.algorithm.library())
            .rules(rules)
    }

    /// The residue degree and the ramification index of a trial.
    pub(super) fn degrees(&self, trial: &Trial) -> (u32, u32) {
        (
            self.plan.residue_degree(trial.case.prime),
            self.variant(trial).ramification,
        )
    }

    /// The extension of those degrees, which may be 1.
    pub(super) fn extension(&self, trial: &Trial) -> &AnyField {
        let thread = rayon::current_thread_index().unwrap_or(0) % self.extensions.len();
        self.extensions[thread][trial.case.prime * self.plan.variants.len() + trial.variant]
            .get_or_init(|| {
                let (f, e) = self.degrees(trial);
                AnyField::Extension(
                    Extension::with_degrees(trial.field(), f, e)
                        .expect("the plan checked its degrees"),
                )
            })
    }

    /// The trial's field: series, an extension, or Q_p on big integers.
    pub fn field(&self, trial: &Trial) -> &AnyField {
        match self.variant(trial).field {
            Field::Fpt => &self.fields(trial).series,
            _ if self.degrees(trial) != (1, 1) => self.extension(trial),
            _ => &self.fields(trial).big,
        }
    }

    /// The range of N that starts with the digits of so many machine words.
    pub(super) fn precisions(&self, trial: &Trial, words: i64) -> RangeInclusive<i64> {
        let field = self.variant(trial).field;
        let mut word = self.fields(trial).one_word.digits();
        if field == Field::Fpt {
            word = word.min(FIRST_SERIES_PRECISION);
        }
        words * word..=LAST_PRECISION.min(greatest_precision(field, trial.field().prime()) / 2 + 1)
    }

    /// Whether a user's system is conditional at so high an N that no higher one is tried.
    pub(super) fn stays_conditional(&self, trial: &Trial, record: &Record) -> bool {
        let bits = record.precision * i64::from(trial.field().prime().significant_bits());
        record.status == Status::Conditional
            && self.plan.family.is_some()
            && bits >= CONDITIONAL_BITS
    }

    /// The attempt that a computation amounts to, whether or not it has failed.
    pub(super) fn attempt(
        &self,
        trial: &Trial,
        precision: i64,
        result: f5::Result<Attempt>,
    ) -> Attempt {
        let mut attempt =
            result.unwrap_or_else(|error| Attempt::failed(precision, self.status_of(&error)));
        attempt.is_final |= matches!(attempt.record.status, Status::TooLarge | Status::Infinite)
            || self.stays_conditional(trial, &attempt.record);
        attempt
    }

    pub(super) fn status_of(&self, error: &Error) -> Status {
        match error {
            Error::TooLarge(_)
            | Error::TooManyCells { .. }
            | Error::OutOfMemory { .. }
            | Error::Cancelled => Status::TooLarge,
            Error::PositiveDimension {
                status: f5::Status::Certified,
                ..
            } => Status::Infinite,
            Error::PositiveDimension { .. } => Status::Conditional,
            // The rows of a Haar-random system almost surely vanish for lack of digits only.
            Error::Discontinuous { .. } if self.plan.family.is_some() => Status::Discontinuous,
            _ => Status::Undecided,
        }
    }
}

/// Losses that are proved optimal at a low N are the same at any higher one. This is the record at a precision, if the
/// first N of the experiment, or a lesser precision itself, gives that proof.
pub(super) fn proved_below(
    experiment: &dyn Experiment,
    trial: &Trial,
    precision: i64,
) -> sweep::Result<Option<Record>> {
    let low = precision.min(*experiment.precisions(trial).start());
    let Attempt {
        mut record,
        is_final,
        ..
    } = experiment.measure(trial, low)?;
    record.precision = precision;
    Ok((is_final && record.status == Status::Certified).then_some(record))
}

/// The record at a precision, for an experiment all of whose losses are optimal.
pub(super) fn optimal_at(
    experiment: &dyn Experiment,
    trial: &Trial,
    precision: i64,
) -> sweep::Result<Record> {
    if precision > *experiment.precisions(trial).start()
        && let Some(record) = proved_below(experiment, trial, precision)?
    {
        return Ok(record);
    }
    Ok(experiment.measure(trial, precision)?.record)
}
