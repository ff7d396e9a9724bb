//! The commands that write a run: `reproduce`, `sweep` and `merge`.

use std::path::PathBuf;
use std::time::Duration;

use anyhow::Result;
use indicatif::{HumanBytes, HumanDuration};
use itertools::iproduct;
use lab::statistics::{Selection, Statistics, published};
use lab::sweep::{self, Plan, Settings, Store};
use lab::{Choice, files};
use rayon::prelude::*;

use super::axes::Axes;
use crate::figures::{Appearance, losses};
use crate::flags::{Location, set_threads};
use crate::tables::{self, Format};
use crate::terminal::{Progress, note, print};

/// `reproduce` computes this many stored trials again: all of its default run.
const PAPER_TRIALS: usize = 4000;
const MOST_ROWS_ON_SCREEN: usize = 120;

#[derive(clap::Args)]
pub struct Reproduce {
    /// The seed of the random systems
    #[arg(long, default_value = "0", value_name = "N")]
    seed: String,
    /// Trials for each weight, prime and triple of degrees
    #[arg(long, default_value = "50", value_name = "N")]
    trials: String,
    /// Worker threads [default: all cores]
    #[arg(long, value_name = "N")]
    threads: Option<String>,
    /// The run's name: it goes to data/NAME and plots/NAME
    #[arg(long, default_value = "paper")]
    name: String,
    #[command(flatten)]
    execution: Execution,
}

#[derive(clap::Args)]
pub struct Sweep {
    /// A TOML file with the flags' names as keys, or a run's manifest; flags override it
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    #[command(flatten)]
    execution: Execution,
    #[command(flatten)]
    axes: Axes,
}

#[derive(clap::Args)]
struct Execution {
    /// The folder that holds data/ and plots/
    #[arg(long, default_value = ".")]
    out: PathBuf,
    /// Print the number of trials and an estimate of time and disk, and write nothing
    #[arg(long)]
    dry_run: bool,
    /// Compute on big integers only, as a check: slower, with the same results
    #[arg(long)]
    big_integers: bool,
}

#[derive(clap::Args)]
pub struct Merge {
    #[command(flatten)]
    location: Location,
    /// The --out folder of each shard
    #[arg(required = true, value_name = "DIR")]
    shards: Vec<PathBuf>,
}

impl Reproduce {
    pub fn run(self) -> Result<()> {
        let mut settings = Settings::default();
        (settings.name, settings.threads) = (Some(self.name), self.threads);
        (settings.seed, settings.trials) = (Some(self.seed), Some(self.trials));
        self.execution.run(&settings, PAPER_TRIALS)
    }
}

impl Sweep {
    pub fn run(self) -> Result<()> {
        let file = self.config.as_deref().map(Settings::read).transpose()?.unwrap_or_default();
        self.execution.run(&self.axes.settings().or(file), 1)
    }
}

impl Execution {
    fn run(&self, settings: &Settings, recheck: usize) -> Result<()> {
        let plan = Plan::new(settings)?;
        set_threads(settings.threads.as_deref())?;
        let store = Store::new(&self.out, plan.name())?;
        let mut execution = sweep::Execution::default();
        (execution.big_integers, execution.recheck) = (self.big_integers, recheck);
        if self.dry_run {
            if let Err(refusal) = store.continued_by(&plan) {
                note(format!("the run itself would be refused: {refusal:#}"));
            }
            return print(describe_cost(&plan, execution));
        }
        let run = store.run(&plan, execution, &Progress::trials().control())?;
        match plan.shard() {
            Some(shard) => {
                print(format!("shard {shard} is complete: {} trials in {}", plan.total(), store.data.display()))
            }
            None => publish(run.statistics(), &store),
        }
    }
}

fn describe_cost(plan: &Plan, execution: sweep::Execution) -> String {
    let (cost, total) = (plan.cost(execution), plan.total());
    format!(
        "{total} trials, {} rows of CSV\ntime: {} {} on {} thread(s), from a sample of {} trials\ndisk: about {}",
        total * plan.variant_count() as u64,
        if cost.sample == 0 { "more than" } else { "about" },
        HumanDuration(cost.time.max(Duration::from_secs(1))),
        rayon::current_num_threads(),
        cost.sample,
        HumanBytes(cost.bytes),
    )
}

impl Merge {
    pub fn run(self) -> Result<()> {
        let store = self.location.store()?;
        publish(store.merge(&self.location.name, &self.shards)?.statistics(), &store)
    }
}

/// Writes the figures and tables of a finished run, and prints the tables.
fn publish(statistics: &Statistics, store: &Store) -> Result<()> {
    let (plan, all) = (statistics.plan(), Selection::all(statistics.plan()));
    losses::suitable(statistics, &all).into_par_iter().try_for_each(|kind| {
        let figure = losses::figure(kind, statistics, &all)?;
        if figure.is_empty() {
            Ok(())
        } else {
            figure.save(&store.plots.join(kind.name()), &Appearance::default()).map(drop)
        }
    })?;
    let mut saved = vec![("losses", tables::losses(statistics, &all, published::applies_to(plan)))];
    saved.extend((plan.variant_count() > 1).then(|| ("compare", tables::comparison(statistics, &all))));
    for ((name, tables), (format, extension)) in iproduct!(&saved, [(Format::Latex, "tex"), (Format::Markdown, "md")]) {
        files::write(&store.plots.join(format!("{name}.{extension}")), tables.render(format) + "\n")?;
    }
    note(format!("data: {}\nfigures and tables: {}", store.data.display(), store.plots.display()));

    let pools =
        || iproduct!(&all.weights, &all.primes).map(|(&weight, &prime)| statistics.pool(weight, prime, &all.bounds));
    let failed: u64 = pools().map(|pool| all.variants.iter().map(|&variant| pool.failed(variant)).sum::<u64>()).sum();
    let total = plan.total() * plan.variant_count() as u64;
    print(match failed {
        0 => format!("All {total} trials are certified.\n"),
        _ => format!(
            "{failed} of {total} trials failed; summary.csv has the causes, such as undecided leading terms. The losses leave them out, which biases the tail.\n"
        ),
    })?;
    let (_, shown) = &saved[saved.len() - 1];
    if shown.tables.iter().map(|table| table.rows.len()).sum::<usize>() > MOST_ROWS_ON_SCREEN {
        return print(format!("The tables are long; `experiments table --name {}` prints them.", plan.name()));
    }
    print(shown.render(Format::Text))
}
