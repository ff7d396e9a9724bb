//! `trial`: one trial again, in full.

use anyhow::{Context, Result};
use f5::{InexactField, Options};
use itertools::Itertools;

use super::Location;
use crate::choices::{Field, Tracking};
use crate::files::print;
use crate::selection::Filter;
use crate::sweep::axes;
use crate::sweep::plan::{Plan, Trial, Variant, macaulay_bound};
use crate::sweep::reader::Reader;
use crate::sweep::record::{Record, Status};
use crate::sweep::trial::Laboratory;

#[derive(clap::Args)]
pub struct Replay {
    #[command(flatten)]
    location: Location,
    /// The trial's number in trials.csv
    #[arg(long, value_name = "N")]
    trial: Option<u64>,
    /// Take the trial with the greatest loss, or a failed one; this is the default
    #[arg(long, conflicts_with = "trial")]
    worst: bool,
    /// A tuple of degrees, such as 2,3,4
    #[arg(long)]
    degrees: Option<String>,
    #[command(flatten)]
    filter: Filter,
}

impl Replay {
    pub fn run(self) -> Result<()> {
        let store = self.location.store()?;
        let plan = store.plan()?;
        let (trial, variant, record) = self.find(&plan, Reader::open(&plan, &store.trials())?)?;
        let (cell, laboratory) = (plan.cell(trial.cell), Laboratory::new(&plan, true));
        print(format!(
            "Trial {} of {}: {}, {}, degrees {}, {}, {} ties, N = {}\nStored: {}, losses as [loss:count] {}",
            trial.number,
            plan.name,
            plan.prime_label(cell.prime),
            plan.weight_label(cell.weight),
            plan.degrees[cell.degrees].iter().join(","),
            plan.variant_label(variant),
            plan.order,
            record.precision,
            record.status,
            record.losses,
        ))?;
        let (variant, fields) = (plan.variants[variant], laboratory.fields(trial));
        match variant.field {
            Field::Fpt => show(&laboratory, &fields.series, trial, variant, record.precision),
            _ => show(&laboratory, &fields.big, trial, variant, record.precision),
        }
    }

    /// The first of the worst trials that the flags choose.
    fn find(&self, plan: &Plan, mut reader: Reader) -> Result<(Trial, usize, Record)> {
        let selection = self.filter.select(plan)?;
        let tuples = self
            .degrees
            .as_deref()
            .map(|text| axes::degree_tuples(text, plan.degrees[0].len()))
            .transpose()
            .context("--degrees")?;
        let badness = |record: &Record| (record.status != Status::Certified, record.losses.max());
        let mut worst: Option<(Trial, usize, Record)> = None;
        while let Some((trial, records)) = reader.read()? {
            let cell = plan.cell(trial.cell);
            let degrees = &plan.degrees[cell.degrees];
            let is_chosen = self.trial.is_none_or(|number| number == trial.number)
                && selection.weights.contains(&cell.weight)
                && selection.primes.contains(&cell.prime)
                && selection.bounds.contains(&macaulay_bound(degrees))
                && tuples.as_ref().is_none_or(|tuples| tuples.contains(degrees));
            for (variant, record) in
                records.into_iter().enumerate().filter(|(variant, _)| is_chosen && selection.variants.contains(variant))
            {
                if worst.as_ref().is_none_or(|(_, _, worst)| badness(&record) > badness(worst)) {
                    worst = Some((trial, variant, record));
                }
            }
        }
        worst.context("no stored trial matches --trial, --degrees and the chosen series")
    }
}

fn show<F: InexactField>(
    laboratory: &Laboratory,
    field: &F,
    trial: Trial,
    variant: Variant,
    precision: i64,
) -> Result<()> {
    let (ring, system) = laboratory.system(field, trial, precision)?;
    print(format!("\nInput:\n[{}]", system.iter().map(|f| ring.format(f)).join(",\n ")))?;
    let basis = match laboratory.basis(
        &ring,
        &system,
        variant,
        Options::default().algorithm(variant.algorithm.library()).record_pivots(true),
    ) {
        Ok(basis) => basis,
        Err(error) => return print(format!("\nNo basis: {error}")),
    };
    print(format!("\nThe {} basis:", laboratory.plan.basis))?;
    for f in laboratory.plan.basis.elements(&basis) {
        let loss =
            f.terms().iter().filter_map(|(_, c)| field.absolute_precision(c)).min().map(|least| precision - least);
        print(format!(
            "  {}: {}",
            loss.map_or("exact".into(), |loss| format!("greatest loss {loss}")),
            ring.format(f)
        ))?;
    }
    if variant.tracking == Tracking::Optimal {
        return print("\nThe optimal loss belongs to the system, and not to any pivot.");
    }
    print("\nPivots where digits were lost:")?;
    for pivot in &basis.report().lossy_pivots {
        let (degree, monomial) = (pivot.monomial.degree(), ring.format_monomial(&pivot.monomial));
        let (valuation, before, after) = (pivot.valuation, pivot.precision_before, pivot.precision_after);
        print(format!(
            "  degree {degree}, {monomial}: valuation {valuation}, least precision of the row {before} -> {after}"
        ))?;
    }
    if basis.report().lossy_pivots.is_empty() { print("  none") } else { Ok(()) }
}
