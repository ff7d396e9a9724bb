//! The commands that write a run: `reproduce`, `sweep` and `merge`.

use std::path::PathBuf;
use std::time::Duration;

use anyhow::Result;
use indicatif::{HumanBytes, HumanDuration};
use lab::Choice;
use lab::statistics::{crv, published};
use lab::sweep::{self, Code, Plan, Settings, Store};

use super::axes::Axes;
use crate::flags::{Location, choice, thread_pool};
use crate::publish::{self, publish};
use crate::terminal::{Front, note};

/// `reproduce` computes this many stored trials again: all of its default run.
const PAPER_TRIALS: usize = 4000;

lab::choice!(Paper {
    /// Vaccon and Yokoyama, "A Tropical F5 algorithm"
    Homogeneous = "homogeneous",
    /// Vaccon, Verron and Yokoyama, "On affine tropical F5 algorithms"
    Affine = "affine",
    /// Five tables of Caruso, Roe and Vaccon, on matrices and polynomials
    Crv = "crv",
});

#[derive(clap::Args)]
pub struct Reproduce {
    /// Whose tables to reproduce
    #[arg(long, default_value = "homogeneous", value_parser = choice::<Paper>())]
    paper: Paper,
    /// The seed of the random systems
    #[arg(long, default_value = "0", value_name = "N")]
    seed: String,
    /// Trials for each weight, prime and triple of degrees [default: 50; for crv, from 100 to 2000 by the table]
    #[arg(long, value_name = "N")]
    trials: Option<String>,
    /// Worker threads [default: all cores]
    #[arg(long, value_name = "N")]
    threads: Option<String>,
    /// The run's name: it goes to data/NAME and plots/NAME [default: paper; for the sequel, affine, which gives
    /// affine-tropical and affine-lex; crv, which gives crv-lu and others]
    #[arg(long)]
    name: Option<String>,
    #[command(flatten)]
    execution: Execution,
}

#[derive(clap::Args)]
pub struct Sweep {
    /// A TOML file with the flags' names as keys, or a run's manifest; flags override it
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    /// Print the settings as a configuration that needs no other file, and run nothing
    #[arg(long, conflicts_with_all = ["dry_run", "check"])]
    print_config: bool,
    /// Fail if the run, or a merge into its place, would be refused, and run nothing
    #[arg(long, conflicts_with = "dry_run")]
    check: bool,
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
    pub fn run(self, front: &mut dyn Front) -> Result<()> {
        let (name, tables) = match self.paper {
            Paper::Homogeneous => ("paper", &[(published::Table::Homogeneous, "")][..]),
            Paper::Crv => return self.crv(front),
            Paper::Affine => (
                "affine",
                &[
                    (published::Table::Tropical, "-tropical"),
                    (published::Table::Lex, "-lex"),
                ][..],
            ),
        };
        for (table, suffix) in tables {
            let settings = self.with_flags(table.settings(), name, suffix);
            self.execution.run(&settings, PAPER_TRIALS, front)?;
        }
        Ok(())
    }

    fn with_flags(&self, mut settings: Settings, name: &str, suffix: &str) -> Settings {
        settings.name = Some(format!("{}{suffix}", self.name.as_deref().unwrap_or(name)));
        settings.seed = Some(self.seed.clone());
        settings.trials = self.trials.clone().or(settings.trials);
        settings.threads.clone_from(&self.threads);
        settings
    }

    fn crv(&self, front: &mut dyn Front) -> Result<()> {
        let whole = Store::new(&self.execution.out, self.name.as_deref().unwrap_or("crv"))?;
        for &table in crv::Table::ALL {
            let mut runs = Vec::new();
            for sweep in table.sweeps() {
                let settings =
                    self.with_flags(sweep.settings, "crv", &format!("-{}", sweep.suffix));
                if let Some(trials) = self.execution.trials(&settings, 1, front)? {
                    runs.push(trials.store.statistics_of(sweep.outputs)?);
                    front.keep(&trials.store);
                }
            }
            if !runs.is_empty() {
                front.show(publish::crv(table, &runs, &whole.plots)? + "\n")?;
            }
        }
        if !self.execution.dry_run {
            front
                .control()
                .1
                .note(format!("figures and tables: {}", whole.plots.display()));
        }
        Ok(())
    }
}

impl Sweep {
    pub fn run(self, code: Code, front: &mut dyn Front) -> Result<()> {
        let file = self
            .config
            .as_deref()
            .map(Settings::read)
            .transpose()?
            .unwrap_or_default();
        let mut settings = self.axes.settings()?.or(file);
        settings.code = code;
        if !self.print_config && !self.check {
            return self.execution.run(&settings, 1, front);
        }
        let plan = Plan::new(&settings)?;
        if self.print_config {
            front.show(plan.manifest().trim_end().into())
        } else {
            Ok(Store::new(&self.execution.out, plan.name())?.check(&plan)?)
        }
    }
}

/// A run whose trials are all stored.
struct Finished {
    run: sweep::Run,
    plan: Plan,
    store: Store,
    threads: rayon::ThreadPool,
    control: lab::Control,
}

impl Execution {
    /// `None` for a dry run.
    fn trials(
        &self,
        settings: &Settings,
        recheck: usize,
        front: &mut dyn Front,
    ) -> Result<Option<Finished>> {
        let plan = Plan::new(settings)?;
        let threads = thread_pool(settings.threads.as_deref())?;
        let store = Store::new(&self.out, plan.name())?;
        let mut execution = sweep::Execution::default();
        execution.big_integers = self.big_integers;
        execution.recheck = recheck;
        if plan.has_system() {
            front.show(format!("Variables: {}\n", plan.variable_names().join(", ")))?;
        }
        if self.dry_run {
            if let Err(refusal) = store.continued_by(&plan) {
                note(format!("the run itself would be refused: {refusal:#}"));
            }
            plan.check_code()?;
            front.show(threads.install(|| describe_cost(&plan, execution)))?;
            return Ok(None);
        }
        let (progress, control) = front.control();
        let run = threads.install(|| store.run(&plan, execution, &control))?;
        drop(progress);
        Ok(Some(Finished {
            run,
            plan,
            store,
            threads,
            control,
        }))
    }

    fn run(&self, settings: &Settings, recheck: usize, front: &mut dyn Front) -> Result<()> {
        let Some(Finished {
            run,
            plan,
            store,
            threads,
            control,
        }) = self.trials(settings, recheck, front)?
        else {
            return Ok(());
        };
        let summary = match plan.shard() {
            Some(shard) => format!(
                "shard {shard} is complete: {} trials in {}",
                run.statistics().total(),
                store.data.display()
            ),
            None => threads.install(|| publish(run, &store, &control))?,
        };
        front.keep(&store);
        front.show(summary)
    }
}

fn describe_cost(plan: &Plan, execution: sweep::Execution) -> String {
    let cost = plan.cost(execution);
    let total = plan.total();
    let amount = match (plan.is_on_lines(), plan.keeps_trials()) {
        (true, _) => format!("{total} lines"),
        (false, false) => format!("{total} trials"),
        (false, true) => format!(
            "{total} trials, {} rows of CSV",
            total * plan.variant_count() as u64
        ),
    };
    let limit = plan
        .until()
        .map_or("", |_| "if no cell stops before the limit of --trials: ");
    format!(
        "{limit}{amount}\ntime: {} {} on {} thread(s), from a sample of {} trials\ndisk: about {}",
        if cost.sample == 0 {
            "more than"
        } else {
            "about"
        },
        HumanDuration(cost.time.max(Duration::from_secs(1))),
        rayon::current_num_threads(),
        cost.sample,
        HumanBytes(cost.bytes + publish::expected_bytes(plan)),
    )
}

impl Merge {
    pub fn run(self, front: &mut dyn Front) -> Result<()> {
        let store = self.location.store()?;
        let run = store.merge(&self.location.name, &self.shards)?;
        front.keep(&store);
        let summary = publish(run, &store, &front.control().1)?;
        front.show(summary)
    }
}
