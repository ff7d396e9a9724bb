//! The trials of a function, with its outputs summed or each on its own.

use itertools::Itertools;
use sweep::{Outcome, Record, Slot};

use crate::error::{Context, ensure};
use crate::plan::{OUTPUT, OwnAxis, Plan};
use crate::record::OutputLosses;
use crate::store::Store;
use crate::{Outputs, Result};

const MAX_OUTPUTS: usize = 1000;

impl Store {
    /// The plan of a run that would have stored the outputs so.
    pub(super) fn plan_with(&self, stored: &Plan, outputs: Outputs) -> Result<Plan> {
        let functions = stored.functions.clone();
        let mut functions = functions.with_context(|| {
            format!(
                "--outputs is for a function, and {} is a run of bases",
                stored.name
            )
        })?;
        ensure!(
            stored.keeps_trials() || outputs == Outputs::Pooled,
            "--outputs {outputs} needs the trials, and {} keeps only its summaries",
            stored.name
        );
        functions.outputs = outputs;
        if outputs == Outputs::Each {
            let mut count = 1;
            self.files().read_each(&stored.design(), &mut |outcome| {
                let lengths = outcome
                    .records
                    .iter()
                    .map(|record| OutputLosses::of(record).0.len());
                count = lengths.fold(count, usize::max);
                Ok(())
            })?;
            ensure!(
                count <= MAX_OUTPUTS,
                "--outputs each: {count} outputs pass the limit of {MAX_OUTPUTS}"
            );
            functions.conditions.push(OwnAxis {
                name: OUTPUT.into(),
                values: (0..count).map(|output| output.to_string()).collect(),
            });
        }
        let mut seen = stored.clone();
        seen.set_functions(functions);
        Ok(seen)
    }
}

/// A round of the stored plan, as one of the plan that is seen.
pub(super) fn shown(
    round: &[Outcome],
    stored: &Plan,
    seen: &Plan,
    outputs: Outputs,
) -> Vec<Outcome> {
    let count = seen.weights.len() / stored.weights.len();
    let outcome = |(source, output): (&Outcome, usize)| {
        let place = stored.grid().case(source.slot.case);
        let condition = place.condition * count + output;
        let case = (seen.grid()).index(condition, place.prime, place.precision, place.shape);
        let record = |stored: &Record| {
            let losses = OutputLosses::of(stored).0;
            let loss = match outputs {
                Outputs::Each => losses.get(output).copied().flatten(),
                _ => losses.into_iter().flatten().reduce(|sum, loss| sum + loss),
            };
            let mut record = Record::new(stored.status, stored.precision);
            record.losses = loss.into_iter().collect();
            record.point = stored.point;
            record
        };
        Outcome {
            slot: Slot {
                case,
                ..source.slot
            },
            records: source.records.iter().map(record).collect(),
        }
    };
    let outcomes = round.iter().cartesian_product(0..count).map(outcome);
    outcomes
        .sorted_by_key(|outcome| outcome.slot.case)
        .collect()
}
