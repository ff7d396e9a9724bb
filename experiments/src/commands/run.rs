//! The commands that write a run: `reproduce`, `sweep` and `merge`.

use std::path::PathBuf;

use anyhow::Result;
use itertools::iproduct;
use rayon::prelude::*;

use super::{Location, set_threads};
use crate::figures::{Appearance, losses};
use crate::files::{self, note, print};
use crate::selection::Selection;
use crate::statistics::Statistics;
use crate::sweep::merge::Shards;
use crate::sweep::plan::Plan;
use crate::sweep::settings::Settings;
use crate::sweep::store::Store;
use crate::sweep::trial::Laboratory;
use crate::sweep::{estimate, runner};
use crate::tables::{self, Format};
use crate::{published, summaries};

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
    settings: Settings,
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
        let Self { seed, trials, threads, name, execution } = self;
        execution.run(
            &Settings { name: Some(name), seed: Some(seed), trials: Some(trials), threads, ..Settings::default() },
            PAPER_TRIALS,
        )
    }
}

impl Sweep {
    pub fn run(self) -> Result<()> {
        let file = self.config.as_deref().map(Settings::read).transpose()?.unwrap_or_default();
        self.execution.run(&self.settings.or(file), 1)
    }
}

impl Execution {
    fn run(&self, settings: &Settings, recheck: usize) -> Result<()> {
        let plan = Plan::new(settings)?;
        set_threads(settings.threads.as_deref())?;
        let store = Store::new(&self.out, &plan.name)?;
        if self.dry_run {
            if let Err(refusal) = store.continued_by(&plan) {
                note(format!("the run itself would be refused: {refusal:#}"));
            }
            return print(estimate::describe(&plan, !self.big_integers));
        }
        let lock = store.lock()?;
        let statistics = runner::run(&Laboratory::new(&plan, !self.big_integers), &store, &lock, recheck)?;
        match plan.shard {
            Some(shard) => {
                print(format!("shard {shard} is complete: {} trials in {}", plan.total(), store.data.display()))
            }
            None => publish(&statistics, &store),
        }
    }
}

impl Merge {
    pub fn run(self) -> Result<()> {
        let (store, shards) = (self.location.store()?, Shards::open(&self.location.name, &self.shards)?);
        let lock = store.lock()?;
        publish(&shards.merge_into(&store, &lock)?, &store)
    }
}

/// Writes the summaries, figures and tables of a finished run, and prints the tables.
fn publish(statistics: &Statistics, store: &Store) -> Result<()> {
    let (plan, all) = (&statistics.plan, Selection::all(&statistics.plan));
    summaries::write(statistics, &store.data)?;
    losses::suitable(statistics, &all).into_par_iter().try_for_each(|kind| {
        let figure = losses::figure(kind, statistics, &all)?;
        if figure.is_empty() {
            Ok(())
        } else {
            figure.save(&store.plots.join(kind.name()), &Appearance::default()).map(drop)
        }
    })?;
    let mut saved = vec![("losses", tables::losses(statistics, &all, published::applies_to(plan)))];
    saved.extend((plan.variants.len() > 1).then(|| ("compare", tables::comparison(statistics, &all))));
    for ((name, tables), (format, extension)) in iproduct!(&saved, [(Format::Latex, "tex"), (Format::Markdown, "md")]) {
        files::write(&store.plots.join(format!("{name}.{extension}")), tables.render(format) + "\n")?;
    }
    note(format!("data: {}\nfigures and tables: {}", store.data.display(), store.plots.display()));

    let pools =
        || iproduct!(&all.weights, &all.primes).map(|(&weight, &prime)| statistics.pool(weight, prime, &all.bounds));
    let failed: u64 = pools().map(|pool| all.variants.iter().map(|&variant| pool.failed(variant)).sum::<u64>()).sum();
    let total = plan.total() * plan.variants.len() as u64;
    print(match failed {
        0 => format!("All {total} trials are certified.\n"),
        _ => format!(
            "{failed} of {total} trials failed; summary.csv has the causes, such as undecided leading terms. The losses leave them out, which biases the tail.\n"
        ),
    })?;
    let (_, shown) = &saved[saved.len() - 1];
    if shown.tables.iter().map(|table| table.rows.len()).sum::<usize>() > MOST_ROWS_ON_SCREEN {
        return print(format!("The tables are long; `experiments table --name {}` prints them.", plan.name));
    }
    print(shown.render(Format::Text))
}
