//! Everything that decides the results of a run, apart from the computation itself.

mod axis;
mod cells;
mod growth;
mod schedule;

use anyhow::{Result, bail, ensure};
pub use axis::{Axis, Precision};
use itertools::{Itertools, chain};
use padic::rug::Integer;
use padic::rug::ops::Pow;
pub(crate) use schedule::Schedule;
pub use schedule::{Case, Grid, Shard, Slot};

use crate::manifest::Manifest;

/// The version of the layout of a run whose experiment has no format of its own.
const FORMAT_VERSION: i64 = 1;
/// The keys of such a run's manifest that are no column of its trials.
const RESERVED: [&str; 5] = ["format_version", "name", "trials", "seed", "shard"];

/// The axes of an experiment, and its trials. The [crate's page](crate) says what each axis is for.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Design {
    /// The run's name.
    pub name: String,
    /// By default there is one.
    pub conditions: Axis,
    /// Each is below 2^63.
    pub primes: Vec<u64>,
    /// If the fields are extensions of Q_p, the residue degree at each position of [`Self::primes`], which may then repeat.
    #[doc(hidden)]
    pub residue_degrees: Vec<u32>,
    /// By default, [`Precision::Auto`]. If there are several, all are fixed.
    pub precisions: Vec<Precision>,
    /// By default there is one.
    pub shapes: Axis,
    /// By default there is one.
    pub variants: Axis,
    /// The trials of each case.
    pub trials: u64,
    /// The seed of the random digits; by default 0.
    pub seed: u64,
    /// The part of the trials to run, if not all.
    pub shard: Option<Shard>,
    /// Whatever else decides the results. A stored run with other settings is not continued.
    ///
    /// With a `format_version` among them, the experiment has a format of its own, and they must describe its axes too.
    pub settings: Manifest,
    /// The columns of [`Record::counts`](crate::Record::counts).
    #[doc(hidden)]
    pub counts: Vec<&'static str>,
    /// The columns of [`Record::notes`](crate::Record::notes).
    #[doc(hidden)]
    pub notes: Vec<&'static str>,
    /// A column of the shapes that holds whole numbers. The summaries then pool the shapes that agree in it.
    #[doc(hidden)]
    pub pooled_by: Option<usize>,
    /// For each shape, if the experiment has a format of its own. By default the bytes of its texts stand for it.
    #[doc(hidden)]
    pub shape_words: Vec<ShapeWords>,
    /// Whether a trial is a [`Line`](crate::Line) of inputs.
    #[doc(hidden)]
    pub is_on_lines: bool,
    /// A cell stops once half the width of each interval is at most this percentage of its mean.
    #[doc(hidden)]
    pub until: Option<f64>,
    /// Whether every trial is stored, and not only the sums over them and the worst.
    #[doc(hidden)]
    pub keeps_trials: bool,
    /// For each cell, the trials after which it has stopped, or 0. It is empty until one has.
    pub(crate) stops: Vec<u64>,
}

/// The words that stand for a shape in the identity of a trial, around its number.
#[derive(Clone, Debug)]
#[doc(hidden)]
pub struct ShapeWords {
    pub before: Vec<u64>,
    pub after: Vec<u64>,
}

#[doc(hidden)]
pub fn check_name(name: &str) -> Result<()> {
    let is_plain = name.starts_with(char::is_alphanumeric)
        && name
            .chars()
            .all(|c| c.is_alphanumeric() || "-_.".contains(c));
    ensure!(
        is_plain && name.len() <= 100,
        "--name {name:?} must be a plain folder name, so that it stays inside --out: up to 100 letters, digits, - _ and ., starting with a letter or digit"
    );
    Ok(())
}

impl Design {
    /// So many trials at each of these primes.
    pub fn new(name: &str, primes: impl IntoIterator<Item = u64>, trials: u64) -> Self {
        Self {
            name: name.to_owned(),
            conditions: Axis::default(),
            primes: primes.into_iter().collect(),
            residue_degrees: Vec::new(),
            precisions: vec![Precision::Auto],
            shapes: Axis::default(),
            variants: Axis::default(),
            trials,
            seed: 0,
            shard: None,
            settings: Manifest::default(),
            counts: Vec::new(),
            notes: Vec::new(),
            pooled_by: None,
            shape_words: Vec::new(),
            is_on_lines: false,
            until: None,
            keeps_trials: true,
            stops: Vec::new(),
        }
    }

    pub(crate) fn grid(&self) -> Grid {
        Grid {
            conditions: self.conditions.count(),
            primes: self.primes.len(),
            precisions: self.precisions.len(),
            shapes: self.shapes.count(),
        }
    }

    pub(crate) fn with_trials(&self, trials: u64) -> Self {
        Self {
            trials,
            ..self.clone()
        }
    }

    fn residue_degree(&self, prime: usize) -> u32 {
        self.residue_degrees.get(prime).copied().unwrap_or(1)
    }

    /// The size q of the residue field at a position among the primes.
    pub(crate) fn residue_count(&self, prime: usize) -> Integer {
        Integer::from(self.primes[prime]).pow(self.residue_degree(prime))
    }

    /// The columns that name a residue field.
    pub(crate) fn prime_columns(&self) -> &'static [&'static str] {
        match self.residue_degrees.is_empty() {
            true => &["p"],
            false => &["p", "residue_degree", "q"],
        }
    }

    /// Their texts.
    pub(crate) fn prime_texts(&self, prime: usize) -> Vec<String> {
        let mut texts = vec![self.primes[prime].to_string()];
        if let Some(degree) = self.residue_degrees.get(prime) {
            texts.extend([degree.to_string(), self.residue_count(prime).to_string()]);
        }
        texts
    }

    /// The inputs that one trial of a case stands for.
    pub(crate) fn residues(&self, case: usize) -> u64 {
        match self.is_on_lines {
            true => self.primes[self.grid().case(case).prime],
            false => 1,
        }
    }

    /// All that the random digits of a trial depend on.
    pub(crate) fn identity(&self, case: Case, number: u64) -> Vec<u64> {
        let mut start = vec![self.seed, self.primes[case.prime]];
        // Each residue field has digits of its own. No other word of an identity is so large.
        let degree = self.residue_degree(case.prime);
        start.extend((degree > 1).then(|| 1 << 63 | u64::from(degree)));
        match self.shape_words.get(case.shape) {
            Some(ShapeWords { before, after }) => [&start[..], before, &[number], after].concat(),
            None => {
                let texts = self.shapes.values[case.shape].join("\n");
                chain!(start, [number], texts.bytes().map(u64::from)).collect()
            }
        }
    }

    fn has_own_format(&self) -> bool {
        self.settings.get("format_version").is_some()
    }

    fn own_axes(&self) -> [&Axis; 3] {
        [&self.conditions, &self.shapes, &self.variants]
    }

    /// The columns of `trials.csv` that say which trial and variant a row is.
    pub(crate) fn key_columns(&self) -> impl Iterator<Item = &str> {
        let [conditions, shapes, variants] = self
            .own_axes()
            .map(|axis| axis.columns.iter().map(String::as_str));
        chain!(
            ["trial"],
            conditions,
            self.prime_columns().iter().copied(),
            shapes,
            variants
        )
    }

    /// Those that say which point of its line it is.
    pub(crate) fn point_columns(&self) -> &'static [&'static str] {
        if self.is_on_lines {
            &["residue", "stands_for"]
        } else {
            &[]
        }
    }

    /// All columns of `trials.csv`.
    pub(crate) fn columns(&self) -> Vec<&str> {
        chain!(
            self.key_columns(),
            self.point_columns().iter().copied(),
            ["status", "precision"],
            self.counts.iter().copied(),
            ["coefficients", "loss_sum", "max_loss", "histogram"],
            self.notes.iter().copied(),
            ["check"]
        )
        .collect()
    }

    /// What `manifest.toml` holds.
    #[doc(hidden)]
    pub fn manifest(&self) -> Manifest {
        let mut manifest = self.settings.clone();
        if !self.has_own_format() {
            manifest.set("format_version", FORMAT_VERSION);
            manifest.set("p", self.primes.iter().map(|&p| p as i64).collect_vec());
            manifest.set("precision", self.precisions.iter().join(","));
            for axis in self.own_axes() {
                for (k, column) in axis.columns.iter().enumerate() {
                    let texts = axis.values.iter().map(|value| value[k].as_str());
                    manifest.set(column, texts.collect_vec());
                }
            }
        }
        manifest.set("name", self.name.as_str());
        manifest.set("trials", self.trials as i64);
        manifest.set("seed", self.seed as i64);
        if self.is_on_lines {
            manifest.set("sampling", "lines");
        }
        if let Some(percent) = self.until {
            manifest.set("until", format!("{percent}%"));
        }
        if !self.keeps_trials {
            manifest.set("keep", "summaries");
        }
        if let Some(shard) = self.shard {
            manifest.set("shard", shard.to_string());
        }
        if !self.stops.is_empty() {
            manifest.set(
                "stopped",
                self.stops.iter().map(|&n| n as i64).collect_vec(),
            );
        }
        manifest
    }

    /// Fails unless a run of this design can be stored and read back.
    pub(crate) fn check(&self) -> Result<()> {
        ensure!(
            self.grid().cases() > 0 && self.variants.count() > 0 && self.trials > 0,
            "a run needs a trial, and a value on each axis"
        );
        ensure!(
            chain(&self.primes, [&self.trials]).all(|&n| i64::try_from(n).is_ok()),
            "the primes and the number of trials must be below 2^63"
        );
        let is_fixed = |precision: &Precision| matches!(precision, Precision::Fixed(1..));
        ensure!(
            matches!(self.precisions[..], [Precision::Auto | Precision::Least])
                || self.precisions.iter().all(is_fixed),
            "the precision is auto, or least, or a list of positive numbers"
        );
        let is_in_name = |c: char| c.is_ascii_alphanumeric() || c == '_';
        let settings = self.settings.keys().filter(|_| !self.has_own_format());
        let names = chain!(self.columns(), RESERVED, settings).collect_vec();
        for name in &names {
            ensure!(
                !name.is_empty() && name.chars().all(is_in_name),
                "the name {name:?} must be of ASCII letters, digits and _"
            );
        }
        let mut taken = names.iter().duplicates_by(|name| name.to_lowercase());
        if let Some(name) = taken.next() {
            bail!("the name {name:?} is taken; choose another");
        }
        for axis in self.own_axes() {
            let is_plain = |text: &String| text.trim() == text && !text.contains(char::is_control);
            for value in &axis.values {
                ensure!(
                    value.len() == axis.columns.len() && value.iter().all(is_plain),
                    "the value {value:?} needs one line of text for each of {:?}, with no space at its ends",
                    axis.columns
                );
            }
            ensure!(
                axis.values.iter().all_unique(),
                "the axis {:?} has a value twice",
                axis.columns
            );
        }
        Ok(())
    }
}
