//! Flags that several commands share, and how the library's choices become flags.

use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use lab::statistics::Filter;
use lab::sweep::Store;
use lab::{Algorithm, Choice, Control, Field, Outputs, Tracking, Weight};

use crate::runs::Chosen;

/// A value with its spellings and its help.
pub fn possible_value<T: Choice>(value: &T) -> PossibleValue {
    let help = Some(value.help()).filter(|help| !help.is_empty());
    PossibleValue::new(value.name())
        .aliases(&value.spellings()[1..])
        .help(help)
}

/// The parser of a flag that takes one of a [`Choice`]'s names, and lists them in its help.
pub fn choice<T: Choice>() -> impl TypedValueParser<Value = T> {
    choice_among(T::ALL)
}

pub fn choice_among<T: Choice>(values: &'static [T]) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(values.iter().map(possible_value)).try_map(|name| name.parse::<T>())
}

fn threads(threads: Option<&str>) -> Result<rayon::ThreadPoolBuilder> {
    let parse = |text: &str| {
        let count = text
            .trim()
            .parse()
            .ok()
            .filter(|count| (1..=1024).contains(count));
        count.with_context(|| format!("--threads: {text:?} is not a whole number from 1 to 1024"))
    };
    Ok(rayon::ThreadPoolBuilder::new().num_threads(threads.map(parse).transpose()?.unwrap_or(0)))
}

/// Sizes rayon's global pool, if the user asked for a number of threads.
pub fn set_threads(count: Option<&str>) -> Result<()> {
    if count.is_none() {
        Ok(())
    } else {
        threads(count)?
            .build_global()
            .context("cannot start the threads")
    }
}

/// A pool of so many threads, by default one for each core.
pub fn thread_pool(count: Option<&str>) -> Result<rayon::ThreadPool> {
    threads(count)?.build().context("cannot start the threads")
}

/// Where a stored run is.
#[derive(clap::Args)]
pub struct Location {
    /// The run's name
    #[arg(long)]
    pub name: String,
    /// The folder that holds data/ and plots/
    #[arg(long, default_value = ".")]
    out: PathBuf,
}

impl Location {
    pub fn store(&self) -> lab::Result<Store> {
        Store::new(&self.out, &self.name)
    }
}

/// Stored runs, and the part of them that is wanted.
#[derive(clap::Args)]
pub struct Runs {
    /// The run's name; repeatable, to take several together
    #[arg(long, required = true)]
    name: Vec<String>,
    /// The folder that holds data/ and plots/
    #[arg(long, default_value = ".")]
    out: PathBuf,
    /// Take the runs as one series, as if one run had all their primes and weights
    #[arg(long)]
    join: bool,
    /// For a function or a problem, how the losses of its outputs are shown [default: pooled]
    #[arg(long, value_parser = choice::<Outputs>())]
    outputs: Option<Outputs>,
    #[command(flatten)]
    choice: Series,
}

impl Runs {
    pub fn open(&self, control: &Control) -> Result<(Vec<Chosen>, Filter)> {
        let stores = self.name.iter().map(|name| Store::new(&self.out, name));
        let filter = self.choice.clone().filter();
        let mut runs = Chosen::all(stores.collect::<lab::Result<_>>()?, &filter, self.outputs)?;
        if self.join && crate::runs::join(&mut runs)? {
            control.note(
                "warning: where the runs have the same case, only the longer one counts".into(),
            );
        }
        for caveat in runs.iter().filter_map(|run| run.statistics.caveat()) {
            control.note(format!("warning: {caveat}"));
        }
        Ok((runs, filter))
    }

    /// The folder of the figures. Several runs have one of their own.
    pub fn plots(&self) -> Result<PathBuf> {
        Ok(Store::new(&self.out, &self.name[0])?
            .plots
            .with_file_name(self.name.join("+")))
    }
}

#[derive(Clone, clap::Args)]
#[command(next_help_heading = "Choosing series (default: all that the run has)")]
pub struct Series {
    /// Primes, such as 2,3 or 2..20
    #[arg(long)]
    p: Vec<String>,
    /// Residue degrees, such as 1,2
    #[arg(long, value_name = "F")]
    residue_degree: Vec<String>,
    /// Ramification indices
    #[arg(long, value_name = "E")]
    ramification: Vec<String>,
    /// A weight, which may be any for a run with --all-weights; repeatable
    #[arg(long, allow_hyphen_values = true)]
    weight: Vec<Weight>,
    /// Macaulay bounds D, such as 4,5 or 6..10
    #[arg(long, value_delimiter = ',', value_name = "D")]
    bound: Vec<String>,
    /// Precisions N, such as 10,20 or 8..16
    #[arg(long, value_name = "N")]
    precision: Vec<String>,
    /// Fields
    #[arg(long, value_delimiter = ',', value_parser = choice::<Field>())]
    field: Vec<Field>,
    /// Algorithms; the optimal loss belongs to all of them
    #[arg(long, value_delimiter = ',', value_parser = choice::<Algorithm>())]
    algorithm: Vec<Algorithm>,
    /// Kinds of tracking
    #[arg(long, value_delimiter = ',', value_parser = choice::<Tracking>())]
    tracking: Vec<Tracking>,
    /// Rules of F5; the other algorithms and the optimal loss belong to all of them
    #[arg(long, value_delimiter = ',')]
    rewriting: Vec<String>,
    /// Functions, by name
    #[arg(long, value_delimiter = ',', value_name = "NAME")]
    function: Vec<String>,
    /// Values of an axis of a function or a problem, such as size=2..4 or output=0; repeatable
    #[arg(long, value_name = "NAME=VALUES")]
    at: Vec<String>,
}

impl Series {
    pub fn filter(self) -> Filter {
        let mut filter = Filter::default();
        filter.p = self.p;
        filter.residue_degree = self.residue_degree;
        filter.ramification = self.ramification;
        filter.weight = self.weight;
        filter.bound = self.bound;
        filter.field = self.field;
        filter.algorithm = self.algorithm;
        filter.tracking = self.tracking;
        filter.rewriting = self.rewriting;
        filter.function = self.function;
        filter.at = self.at;
        filter.precision = self.precision;
        filter
    }
}
