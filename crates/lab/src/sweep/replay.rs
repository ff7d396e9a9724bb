//! One stored trial again, in full.

use f5::{AnyNumber, Explanation, ValuedField};
use padic::{Extension, Qp};
use sweep::{Outcome, Slot, Trial, Trials};

use crate::code::Code;
use crate::error::{Context, bail, ensure};
use crate::explanation::Subject;
use crate::gb::default_memory_limit;
use crate::numbers::whole_number;
use crate::plan::axes;
use crate::plan::{Plan, Variant, macaulay_bound};
use crate::record::{OutputLosses, Record};
use crate::statistics::Filter;
use crate::store::Store;
use crate::trial::{Laboratory, Local, OfFunctions};
use crate::{Basis, Cause, Control, Error, Result, Tracking};

/// An explanation that nobody asked for may take so many bytes, and with them about a second.
const UNASKED_BYTES: u64 = 64 << 20;

/// Which trials to consider. Of those, the first failed one is replayed, or else the first with the greatest loss.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Wanted {
    /// The trial's number.
    pub trial: Option<u64>,
    /// On a line, the residue of the system. With [`Self::trial`], it may be any.
    pub residue: Option<u64>,
    /// A tuple of degrees such as `2,3,4`, or a range.
    pub degrees: Option<String>,
    /// The series.
    pub filter: Filter,
    /// Whether the explanation is wanted even for a large trial, and its failure is an error.
    pub explain: bool,
    /// The coefficient to explain, as `LEAD:MONOMIAL`, or the position of an output; by default the worst. It implies [`Self::explain`].
    pub coefficient: Option<String>,
    /// The functions or the rules that made the run, if they were your own.
    pub code: Code,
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
    /// The same for a function. Its outputs are then the elements of [`Self::basis`].
    pub of_function: Option<padic::Explanation>,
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
        let mut plan = self.plan()?;
        if plan
            .functions
            .as_ref()
            .is_none_or(|functions| functions.problem.is_none())
        {
            let stored = std::mem::replace(&mut plan.code, wanted.code.clone());
            if !plan.code.has_inputs() {
                plan.code.inputs = stored.inputs;
            }
        }
        plan.check_code()?;
        let laboratory = Laboratory::new(&plan, true, control);
        let experiment = laboratory.experiment();
        let trials = Trials::new(&*experiment);
        let Worst {
            slot,
            variant,
            record,
        } = self.worst(&plan, wanted, &trials)?;
        let mut trial = trials.trial_at(slot, record.point.residue)?;
        trial.variant = variant;
        let trial = &trial;
        let case = trial.case;
        if let Some(functions) = &plan.functions {
            let mut again = trials.record(trial)?;
            again.point = record.point;
            let is_same = again == record;
            ensure!(
                is_same,
                "trial {} is not what this function computes, so another one made the run",
                slot.number
            );
            let output = wanted.coefficient.as_deref();
            let replay = match plan.calls_over_extensions() {
                true => of_function::<Extension>(
                    &OfFunctions::new(&laboratory, functions),
                    &plan,
                    trial,
                    record,
                    output,
                ),
                false => of_function::<Qp>(
                    &OfFunctions::new(&laboratory, functions),
                    &plan,
                    trial,
                    record,
                    output,
                ),
            };
            return control.check().and(replay);
        }
        let record = Record::of_stored(record);
        let degrees: Vec<String> = plan.degrees[case.shape]
            .iter()
            .map(u32::to_string)
            .collect();
        let title = format!(
            "Trial {} of {}: p = {}, {}, degrees {}, {}, {} ties{}",
            number_of(trial),
            plan.name,
            plan.primes[case.prime],
            plan.weight_label(case.condition),
            degrees.join(","),
            plan.variant_label(variant),
            plan.order,
            place(laboratory.field(trial)),
        );
        let variant = plan.variants[variant];
        let job = Job {
            laboratory: &laboratory,
            trial,
            variant,
            wanted,
        };
        let replay = job.run(title, record);
        control.check().and(replay)
    }

    fn worst(&self, plan: &Plan, wanted: &Wanted, trials: &Trials) -> Result<Worst> {
        ensure!(
            wanted.residue.is_none() || plan.is_on_lines(),
            "--residue is for a run with --sampling lines"
        );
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
        let mut worst: Option<Worst> = None;
        let mut consider = |slot: Slot, variant: usize, record: sweep::Record| {
            let is_worse =
                (worst.as_ref()).is_none_or(|worst| record.badness() > worst.record.badness());
            let is_at = wanted
                .residue
                .is_none_or(|residue| residue == record.point.residue);
            if is_worse && is_at && is_chosen(slot) && selection.variants.contains(&variant) {
                worst = Some(Worst {
                    slot,
                    variant,
                    record,
                });
            }
        };
        let variants = || (0..plan.variants.len()).cycle();
        match wanted.trial {
            // Such a system need not be stored, so it is computed.
            Some(number) if wanted.residue.is_some() || !plan.keeps_trials() => {
                let slots = (0..plan.grid().cases()).map(|case| Slot { number, case });
                for slot in slots.filter(|&slot| is_chosen(slot) && number < plan.trials) {
                    let prime = plan.primes[plan.grid().case(slot.case).prime];
                    let records = match wanted.residue {
                        Some(residue) if residue >= prime => {
                            bail!("--residue {residue} is not below p = {prime}")
                        }
                        Some(residue) => trials.records_at(
                            slot,
                            sweep::Point {
                                residue,
                                stands_for: 1,
                            },
                        )?,
                        None => trials.run(slot)?.records,
                    };
                    variants()
                        .zip(records)
                        .for_each(|(variant, record)| consider(slot, variant, record));
                }
            }
            _ if plan.keeps_trials() => {
                self.files()
                    .read_each(&plan.design(), &mut |Outcome { slot, records }| {
                        variants()
                            .zip(records)
                            .for_each(|(variant, record)| consider(slot, variant, record));
                        Ok(())
                    })?
            }
            _ => {
                for (slot, variant, record) in self.statistics()?.losses.worst() {
                    consider(slot, variant, record.clone());
                }
            }
        }
        worst.context("no stored trial matches --trial, --residue, --degrees and the chosen series")
    }
}

/// Such as `17`, or on a line `17 at the residue 5`.
fn number_of(trial: &Trial) -> String {
    let place = trial
        .place_on_line()
        .map(|residue| format!(" at the residue {residue}"));
    format!("{}{}", trial.number, place.unwrap_or_default())
}

/// What a title says of an extension.
fn place(field: &impl ValuedField) -> String {
    let extension = field.as_extension().filter(|view| view.field.degree() > 1);
    extension.map_or(String::new(), |view| format!(", in {}", view.field))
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
    wanted: &'a Wanted,
}

impl Job<'_> {
    fn run(self, title: String, record: Record) -> Result<Replay> {
        let field = self.laboratory.field(self.trial);
        let (ring, system) = self
            .laboratory
            .system(field, self.trial, record.precision)?;
        let options = self.laboratory.options_of(self.variant).record_pivots(true);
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
                of_function: None,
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
            of_function: None,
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

/// The chain of intervals is continued to the loss that was stored.
fn of_function<F: Local>(
    experiment: &OfFunctions<F>,
    plan: &Plan,
    trial: &Trial,
    record: sweep::Record,
    output: Option<&str>,
) -> Result<Replay> {
    let functions = plan.functions.as_ref().expect("it is a run of functions");
    let tracking = plan.variants[trial.variant].tracking;
    let field = experiment.field(trial);
    let precision = record.precision;
    let (inputs, recording) = experiment.replayed(trial, precision)?;
    let tracked = recording.into_tracked()?;
    let losses = OutputLosses::of(&record).0;
    let losses = if tracking == Tracking::Lattice {
        Vec::new()
    } else {
        losses
    };
    let loss_of = |output: usize| losses.get(output).copied().flatten();

    let named = output
        .map(|text| whole_number(text).map(|output| output as usize))
        .transpose()
        .context("--coefficient")?;
    let worst = (0..losses.len())
        .filter(|&output| loss_of(output).is_some())
        .rev()
        .max_by_key(|&output| loss_of(output));
    let mut explanation = match tracked.explain(named.or(worst)) {
        Err(error) if named.is_some() => return Err(error).context("--coefficient"),
        result => result.ok(),
    };
    let floating = (tracking == Tracking::Float)
        .then(|| tracked.floating_point())
        .transpose()?
        .flatten();
    let numbers = match tracking {
        Tracking::Interval => tracked.interval,
        Tracking::Float => floating,
        _ => tracked.outputs,
    };
    if let Some(explanation) = &mut explanation
        && let Some(loss) = explanation.output.and_then(loss_of)
    {
        let reason = format!(
            "the stored {} is that of {tracking} tracking, from N = {precision}",
            plan.quantity()
        );
        explanation.end_at(loss, &reason);
    }

    let at = functions.at(trial.case.condition, trial.case.shape);
    let axes = at.iter().map(|(name, value)| format!("{name} = {value}"));
    let parts = [plan.prime_label(trial.case.prime)]
        .into_iter()
        .chain(axes)
        .chain([plan.variant_label(trial.variant)]);
    let element = |(output, y): (usize, &F::Element)| Element {
        polynomial: field.format(y),
        greatest_loss: loss_of(output),
    };
    let undecided =
        || padic::Error::Undecided("the digits do not decide a branch or a division".into()).into();
    Ok(Replay {
        title: format!(
            "Trial {} of {}: {}{}",
            number_of(trial),
            plan.name,
            Vec::from_iter(parts).join(", "),
            place(field)
        ),
        record: Record::of_stored(record),
        input: inputs.iter().map(|x| field.format(x)).collect(),
        basis: numbers
            .map(|numbers| numbers.iter().enumerate().map(element).collect())
            .ok_or_else(undecided),
        pivots: None,
        explanation: Err("a function has no matrices".into()),
        of_function: explanation,
    })
}

fn reason_of(error: &Error) -> String {
    match error.cause() {
        Cause::Algebra(f5::Error::OutOfMemory { .. }) => {
            "the trial is large; ask for it with --explain".into()
        }
        cause => cause.to_string(),
    }
}
