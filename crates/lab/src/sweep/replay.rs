//! One stored trial again, in full.

use f5::{AnyNumber, Explanation, Options, ValuedField};
use sweep::{Outcome, Slot, Status, Trial, Trials};

use crate::error::{Context, ensure};
use crate::explanation::Subject;
use crate::gb::default_memory_limit;
use crate::plan::axes;
use crate::plan::{Plan, Variant, macaulay_bound};
use crate::record::Record;
use crate::statistics::Filter;
use crate::store::Store;
use crate::trial::Laboratory;
use crate::{Basis, Cause, Control, Error, Leads, Result, Tracking};

/// An explanation that nobody asked for may take so many bytes, and with them about a second.
const UNASKED_BYTES: u64 = 64 << 20;

/// Which trials to consider. Of those, the first failed one is replayed, or else the first with the greatest loss.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Wanted {
    /// The trial's number.
    pub trial: Option<u64>,
    /// A tuple of degrees such as `2,3,4`, or a range.
    pub degrees: Option<String>,
    /// The series.
    pub filter: Filter,
    /// Whether the explanation is wanted even for a large trial, and its failure is an error.
    pub explain: bool,
    /// The coefficient to explain, as `LEAD:MONOMIAL`; by default the worst. It implies [`Self::explain`].
    pub coefficient: Option<String>,
}

/// A trial with its input and its basis.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Replay {
    /// Its number, run, prime, weight, degrees, variant and order, in words.
    pub title: String,
    /// What the run stored of it.
    pub record: Record,
    /// The polynomials of the system.
    pub input: Vec<String>,
    /// The elements whose coefficients count, or why there are none.
    pub basis: Result<Vec<Element>, f5::Error>,
    /// The pivots that cost digits; `None` under optimal tracking, whose loss belongs to no pivot.
    pub pivots: Option<Vec<Pivot>>,
    /// Where the digits of one coefficient were lost, or why that is not told.
    pub explanation: Result<Explanation, String>,
}

/// An element of a replayed basis.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Element {
    /// The polynomial.
    pub polynomial: String,
    /// The greatest loss among its coefficients; `None` if they are exact.
    pub greatest_loss: Option<i64>,
}

/// A pivot that cost digits.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Pivot {
    /// The text of its monomial.
    pub monomial: String,
    /// Its valuation, and what it cost.
    pub loss: f5::LossyPivot,
}

impl Store {
    /// Computes the worst of the wanted trials again.
    pub fn replay(&self, wanted: &Wanted, control: &Control) -> Result<Replay> {
        let plan = self.plan()?;
        let Worst {
            slot,
            variant,
            record,
        } = self.worst(&plan, wanted)?;
        let record = Record::of_stored(record);
        let laboratory = Laboratory::new(&plan, true, control);
        let experiment = laboratory.experiment();
        let trials = Trials::new(&*experiment);
        let mut trial = trials.trial(slot)?;
        trial.variant = variant;
        let trial = &trial;
        let case = trial.case;
        let degrees: Vec<String> = plan.degrees[case.shape]
            .iter()
            .map(u32::to_string)
            .collect();
        let title = format!(
            "Trial {} of {}: {}, {}, degrees {}, {}, {} ties",
            trial.number,
            plan.name,
            plan.prime_label(case.prime),
            plan.weight_label(case.condition),
            degrees.join(","),
            plan.variant_label(variant),
            plan.order,
        );
        let variant = plan.variants[variant];
        let job = Job {
            laboratory: &laboratory,
            trial,
            variant,
            options: control.options(),
            wanted,
        };
        let replay = job.run(title, record);
        control.check().and(replay)
    }

    fn worst(&self, plan: &Plan, wanted: &Wanted) -> Result<Worst> {
        let selection = wanted.filter.select(plan)?;
        let tuples = wanted
            .degrees
            .as_deref()
            .map(|text| axes::degree_tuples(text, plan.degrees[0].len()));
        let tuples = tuples.transpose().context("--degrees")?;
        let is_chosen = |slot: Slot| {
            let case = plan.grid().case(slot.case);
            let degrees = &plan.degrees[case.shape];
            wanted.trial.is_none_or(|number| number == slot.number)
                && selection.weights.contains(&case.condition)
                && selection.primes.contains(&case.prime)
                && selection.precisions.contains(&case.precision)
                && selection.bounds.contains(&macaulay_bound(degrees))
                && tuples
                    .as_ref()
                    .is_none_or(|tuples| tuples.contains(degrees))
        };
        let badness =
            |record: &sweep::Record| (record.status != Status::Certified, record.losses.max());
        let mut worst: Option<Worst> = None;
        self.files()
            .read_each(&plan.design(), &mut |Outcome { slot, records }| {
                for (variant, record) in records.into_iter().enumerate() {
                    let is_worse = (worst.as_ref())
                        .is_none_or(|worst| badness(&record) > badness(&worst.record));
                    if is_worse && is_chosen(slot) && selection.variants.contains(&variant) {
                        worst = Some(Worst {
                            slot,
                            variant,
                            record,
                        });
                    }
                }
                Ok(())
            })?;
        worst.context("no stored trial matches --trial, --degrees and the chosen series")
    }
}

struct Worst {
    slot: Slot,
    variant: usize,
    record: sweep::Record,
}

struct Job<'a> {
    laboratory: &'a Laboratory<'a>,
    trial: &'a Trial<'a>,
    variant: Variant,
    options: Options,
    wanted: &'a Wanted,
}

impl Job<'_> {
    fn run(self, title: String, record: Record) -> Result<Replay> {
        let field = self.laboratory.field(self.trial);
        let (ring, system) = self
            .laboratory
            .system(field, self.trial, record.precision)?;
        let options = self
            .options
            .algorithm(self.variant.algorithm.library())
            .record_pivots(true)
            .inexact_leads(self.laboratory.plan.leads == Leads::Inexact);
        let is_asked = self.wanted.explain || self.wanted.coefficient.is_some();
        let input = system.iter().map(|f| ring.format(f)).collect();
        let greatest_loss = |coefficients: &mut dyn Iterator<Item = &AnyNumber>| {
            coefficients
                .filter_map(|c| field.absolute_precision(c))
                .min()
                .map(|least| record.precision - least)
        };
        if self.laboratory.plan.basis == Basis::Solutions {
            let reason = "the precision of a solution belongs to the system, and not to any step";
            ensure!(!is_asked, "--explain: {reason}");
            let element = |point: &f5::Point<AnyNumber>| Element {
                polynomial: format!(
                    "({})",
                    point
                        .coordinates
                        .iter()
                        .map(|c| field.format(c))
                        .collect::<Vec<_>>()
                        .join(", ")
                ),
                greatest_loss: greatest_loss(&mut point.coordinates.iter()),
            };
            let basis = ring
                .solve(&system, &options)
                .map(|found| found.points.iter().map(element).collect());
            return Ok(Replay {
                title,
                input,
                pivots: None,
                explanation: Err(reason.into()),
                basis,
                record,
            });
        }
        let basis = self
            .laboratory
            .basis(&ring, &system, self.variant, &options);
        let subject = Subject {
            ring: &ring,
            system: &system,
            kind: self.laboratory.plan.basis,
            optimal: (basis.as_ref().ok()).filter(|_| self.variant.tracking == Tracking::Optimal),
            coefficient: self.wanted.coefficient.as_deref(),
            precision: record.precision,
        };
        let limit = if is_asked {
            default_memory_limit()
        } else {
            UNASKED_BYTES
        };
        let explanation = match subject.explain(&options.clone().memory_limit(limit)) {
            Ok(explanation) => explanation.ok_or_else(|| "the basis is exact".to_owned()),
            Err(error) if is_asked => return Err(error),
            Err(error) => Err(reason_of(&error)),
        };
        let basis_ring = basis.as_ref().map_or(&ring, |basis| basis.ring()).clone();
        let element = |f: &f5::Polynomial<AnyNumber>| Element {
            polynomial: basis_ring.format(f),
            greatest_loss: greatest_loss(&mut f.terms().iter().map(|(_, c)| c)),
        };
        let pivot = |loss: &f5::LossyPivot| Pivot {
            monomial: ring.format_monomial(&loss.monomial),
            loss: loss.clone(),
        };
        let pivots = basis
            .as_ref()
            .ok()
            .filter(|_| self.variant.tracking == Tracking::Interval);
        Ok(Replay {
            title,
            input,
            explanation,
            pivots: pivots.map(|basis| basis.report().lossy_pivots.iter().map(pivot).collect()),
            basis: basis.map(|basis| {
                self.laboratory
                    .plan
                    .basis
                    .elements(&basis)
                    .into_iter()
                    .map(element)
                    .collect()
            }),
            record,
        })
    }
}

fn reason_of(error: &Error) -> String {
    match error.cause() {
        Cause::Algebra(f5::Error::OutOfMemory { .. }) => {
            "the trial is large; ask for it with --explain".into()
        }
        cause => cause.to_string(),
    }
}
