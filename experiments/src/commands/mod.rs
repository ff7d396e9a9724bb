//! The subcommands.

mod redraw;
mod run;
mod trial;

use std::path::PathBuf;

use anyhow::{Context, Result};

use crate::sweep::plan::count_up_to;
use crate::sweep::store::Store;

/// Tropical Gröbner bases, and the p-adic precision that computing them loses
#[derive(clap::Parser)]
#[command(name = "experiments", version)]
pub enum Command {
    /// Reproduce the precision tables of Vaccon and Yokoyama's "A Tropical F5 algorithm"
    Reproduce(run::Reproduce),
    /// Measure the loss in precision over primes, weights and degrees
    Sweep(run::Sweep),
    /// Join the shards of a sweep
    Merge(run::Merge),
    /// Replay one trial of a stored run; by default the worst of those chosen
    Trial(trial::Replay),
    /// Draw figures from a stored run
    Plot(redraw::Plot),
    /// Print tables from a stored run
    Table(redraw::Table),
    /// Compute the tropical Gröbner basis of a system
    Gb(crate::gb::Arguments),
    /// Time exact bases of Katsura and Cyclic systems, beside Singular and gfan where installed
    Timings(crate::timings::Arguments),
}

impl Command {
    pub fn run(self) -> Result<()> {
        match self {
            Self::Reproduce(command) => command.run(),
            Self::Sweep(command) => command.run(),
            Self::Merge(command) => command.run(),
            Self::Trial(command) => command.run(),
            Self::Plot(command) => command.run(),
            Self::Table(command) => command.run(),
            Self::Gb(command) => command.run(),
            Self::Timings(command) => command.run(),
        }
    }
}

/// Where a stored run is.
#[derive(clap::Args)]
struct Location {
    /// The run's name
    #[arg(long)]
    name: String,
    /// The folder that holds data/ and plots/
    #[arg(long, default_value = ".")]
    out: PathBuf,
}

impl Location {
    fn store(&self) -> Result<Store> {
        Store::new(&self.out, &self.name)
    }
}

/// Sizes rayon's pool, if the user asked for a number of threads.
pub fn set_threads(threads: Option<&str>) -> Result<()> {
    let Some(text) = threads else { return Ok(()) };
    let count = count_up_to(1024)(text).context("--threads")?;
    rayon::ThreadPoolBuilder::new().num_threads(count as usize).build_global().context("cannot start the threads")
}
