//! `trial`: one trial again, in full.

use anyhow::Result;
use lab::Control;
use lab::sweep::{Replay, Wanted};

use crate::flags::{Location, Series};
use crate::terminal::print;

#[derive(clap::Args)]
pub struct Trial {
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
    series: Series,
}

impl Trial {
    pub fn run(self) -> Result<()> {
        let mut wanted = Wanted::default();
        (wanted.trial, wanted.degrees, wanted.filter) = (self.trial, self.degrees, self.series.filter());
        let store = self.location.store()?;
        let Replay { title, record, input, basis, pivots, .. } = store.replay(&wanted, &Control::default())?;
        print(format!("{title}, N = {}", record.precision))?;
        print(format!("Stored: {}, losses as [loss:count] {}", record.status, record.losses))?;
        print(format!("\nInput:\n[{}]", input.join(",\n ")))?;
        let elements = match basis {
            Ok(elements) => elements,
            Err(error) => return print(format!("\nNo basis: {error}")),
        };
        print(format!("\nThe {} basis:", store.plan()?.basis()))?;
        for element in elements {
            let loss = element.greatest_loss.map_or("exact".into(), |loss| format!("greatest loss {loss}"));
            print(format!("  {loss}: {}", element.polynomial))?;
        }
        let Some(pivots) = pivots else {
            return print("\nThe optimal loss belongs to the system, and not to any pivot.");
        };
        print("\nPivots where digits were lost:")?;
        for pivot in &pivots {
            let (degree, monomial, valuation) = (pivot.loss.monomial.degree(), &pivot.monomial, pivot.loss.valuation);
            let (before, after) = (pivot.loss.precision_before, pivot.loss.precision_after);
            print(format!(
                "  degree {degree}, {monomial}: valuation {valuation}, least precision of the row {before} -> {after}"
            ))?;
        }
        if pivots.is_empty() { print("  none") } else { Ok(()) }
    }
}
