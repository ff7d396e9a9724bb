//! The CSV files that summarise a run.

use std::io::Write;
use std::path::Path;

use anyhow::Result;
use itertools::{Itertools, iproduct};

use super::interval::Estimate;
use super::pool::Pool;
use super::tally::{Measure, Statistics};
use crate::design::{Design, Precision};
use crate::files;
use crate::numbers::significant;
use crate::record::Status;

const CAUSES: [Status; 5] = [
    Status::Undecided,
    Status::Conditional,
    Status::Unsettled,
    Status::TooLarge,
    Status::Infinite,
];
const PERCENTS: [u64; 3] = [50, 90, 99];

/// A file that summarises a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[doc(hidden)]
pub enum Summary {
    /// A row for each group of cases and each variant.
    Means,
    /// A row for each loss that a variant had in a group.
    Histogram,
    /// A row for each group and pair of variants.
    Differences,
}

type Row = Vec<String>;

#[doc(hidden)]
impl Summary {
    /// The files that a run with these statistics has.
    pub fn all(statistics: &Statistics) -> Vec<Self> {
        let mut summaries = vec![Self::Means, Self::Histogram];
        if statistics.design.variants.count() > 1 {
            summaries.push(Self::Differences);
        }
        summaries
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Means => "summary",
            Self::Histogram => "histogram",
            Self::Differences => "differences",
        }
    }

    pub fn write(self, statistics: &Statistics, file: &mut dyn Write) -> Result<()> {
        // Only a run that has such a trial gets a column for it, so that the summaries of others keep their bytes.
        let has_jump = self == Self::Means && groups(statistics).any(|group| group.has_jump());
        let rows = groups(statistics).flat_map(|group| match self {
            Self::Means => group
                .variants()
                .map(|variant| group.summary_row(variant, has_jump))
                .collect(),
            Self::Histogram => group.histogram_rows(),
            Self::Differences => group.difference_rows(),
        });
        let header = self.header(&statistics.design, has_jump);
        files::put_csv(file, &header.split_terminator(',').collect_vec(), rows)
    }

    /// Each column with a comma after it.
    fn header(self, design: &Design, has_jump: bool) -> String {
        let listed = |prefix: &str, columns: &[String]| -> String {
            columns
                .iter()
                .map(|name| format!("{prefix}{name},"))
                .collect()
        };
        let conditions = listed("", &design.conditions.columns);
        let shapes = listed("", pooled(design, &design.shapes.columns));
        let group = format!("{conditions}{},{shapes}", design.prime_columns().join(","));
        let variant = listed("", &design.variants.columns);
        let other = listed("other_", &design.variants.columns);
        let only_if = |condition: bool, columns: &'static str| if condition { columns } else { "" };
        let jump = only_if(has_jump, "failed_discontinuous,");
        let lossy = only_if(has_lossy_share(design), "lossy_share,lossy_low,lossy_high,");
        let bound = only_if(design.is_on_lines, "is_bound,");
        let short = only_if(design.until.is_some(), "stopped_short,");
        match self {
            Self::Means => format!(
                "{group}trials,failed,mean_loss,max_loss,{variant}coefficients,mean_low,mean_high,\
                 median_loss,q90_loss,q99_loss,\
                 failed_undecided,failed_conditional,failed_unsettled,failed_too_large,failed_infinite,\
                 precision,no_interval,median_trial_loss,q90_trial_loss,q99_trial_loss,\
                 median_precision,q90_precision,q99_precision,max_precision,{jump}{lossy}{bound}{short}"
            ),
            Self::Histogram => format!("{group}{variant}loss,coefficients,precision,"),
            Self::Differences => format!(
                "{group}{variant}{other}difference,difference_low,difference_high,no_interval,precision,{bound}"
            ),
        }
    }
}

impl Statistics {
    /// Writes all summaries of the run.
    pub(crate) fn write_summaries(&self, folder: &Path) -> Result<()> {
        for summary in Summary::all(self) {
            let path = folder.join(summary.name()).with_extension("csv");
            files::write_with(&path, |file| summary.write(self, file))?;
        }
        if !self.design.keeps_trials {
            files::write_with(&folder.join("worst.csv"), |file| self.write_worst(file))?;
        }
        Ok(())
    }

    /// The rows that `trials.csv` would have for the worst trials.
    #[doc(hidden)]
    pub fn write_worst(&self, file: &mut dyn Write) -> Result<()> {
        let rows = self.worst().into_iter().map(|(slot, variant, record)| {
            let row = record.row(&self.design, slot, variant);
            row.iter().map(str::to_owned).collect()
        });
        files::put_csv(file, &self.design.columns(), rows)
    }
}

/// The summaries of other runs keep the columns of the earlier formats.
fn has_lossy_share(design: &Design) -> bool {
    design.is_on_lines || design.until.is_some() || !design.keeps_trials
}

/// Of the names or the texts of a shape's columns, those that the summaries keep.
fn pooled<'a>(design: &Design, texts: &'a [String]) -> &'a [String] {
    design.pooled_by.map_or(texts, |k| &texts[k..=k])
}

/// The trials of one condition, prime, precision and pool of shapes.
struct Group<'a> {
    design: &'a Design,
    /// Its first columns.
    key: Row,
    precision: Precision,
    pool: Pool<'a>,
}

fn groups(statistics: &Statistics) -> impl Iterator<Item = Group<'_>> {
    let design = &statistics.design;
    let grid = design.grid();
    let primes = (0..grid.primes).sorted_by_key(|&i| design.residue_count(i));
    iproduct!(
        0..grid.conditions,
        primes,
        0..grid.precisions,
        design.pools_of_shapes()
    )
    .map(move |(condition, prime, precision, shapes)| Group {
        design,
        key: [
            &design.conditions.values[condition][..],
            &design.prime_texts(prime),
            pooled(design, &design.shapes.values[shapes[0]]),
        ]
        .concat(),
        precision: design.precisions[precision],
        pool: statistics.pool(condition, prime, precision, &shapes),
    })
}

impl Group<'_> {
    fn variants(&self) -> std::ops::Range<usize> {
        0..self.design.variants.count()
    }

    fn has_jump(&self) -> bool {
        self.variants()
            .any(|variant| self.pool.failures(variant, Status::Discontinuous) > 0)
    }

    fn variant_columns(&self, variant: usize) -> Row {
        self.design.variants.values[variant].clone()
    }

    fn summary_row(&self, variant: usize, has_jump: bool) -> Row {
        let pool = &self.pool;
        let losses = pool.counts(variant);
        let mean = EstimateColumns::new(pool.mean(variant));

        let mut row = self.key.clone();
        row.push(pool.trials().to_string());
        row.push(pool.failed(variant).to_string());
        row.push(mean.value);
        row.push(optional(losses.0.last().map(|bin| bin.0)));
        row.extend(self.variant_columns(variant));
        row.push(losses.total().to_string());
        row.push(mean.low);
        row.push(mean.high);
        for percent in PERCENTS {
            row.push(optional(losses.quantile_among(percent, 0)));
        }
        for cause in CAUSES {
            row.push(pool.failures(variant, cause).to_string());
        }
        row.push(self.precision.to_string());
        row.push(mean.no_interval);
        for percent in PERCENTS {
            row.push(optional(pool.greatest_loss(variant, percent)));
        }
        for percent in PERCENTS.into_iter().chain([100]) {
            let least = if self.precision == Precision::Least {
                pool.precision(variant, percent)
            } else {
                None
            };
            row.push(optional(least));
        }
        if has_jump {
            row.push(pool.failures(variant, Status::Discontinuous).to_string());
        }
        if has_lossy_share(self.design) {
            let lossy = EstimateColumns::new(pool.estimate(variant, Measure::Lossy));
            row.extend([lossy.value, lossy.low, lossy.high]);
        }
        row.extend(self.design.is_on_lines.then(|| mean.is_bound.to_string()));
        let is_short = |percent| {
            !pool
                .mean(variant)
                .is_some_and(|mean| mean.is_within(percent))
        };
        row.extend(
            self.design
                .until
                .map(|percent| is_short(percent).to_string()),
        );
        row
    }

    fn histogram_rows(&self) -> Vec<Row> {
        let mut rows = Vec::new();
        for variant in self.variants() {
            for (loss, count) in self.pool.counts(variant).0 {
                let mut row = self.key.clone();
                row.extend(self.variant_columns(variant));
                row.extend([
                    loss.to_string(),
                    count.to_string(),
                    self.precision.to_string(),
                ]);
                rows.push(row);
            }
        }
        rows
    }

    fn difference_rows(&self) -> Vec<Row> {
        let mut rows = Vec::new();
        for (variant, later) in self.variants().tuple_combinations() {
            let difference = EstimateColumns::new(self.pool.difference(variant, later));
            let mut row = self.key.clone();
            row.extend(self.variant_columns(variant));
            row.extend(self.variant_columns(later));
            row.extend([
                difference.value,
                difference.low,
                difference.high,
                difference.no_interval,
            ]);
            row.push(self.precision.to_string());
            row.extend(
                self.design
                    .is_on_lines
                    .then(|| difference.is_bound.to_string()),
            );
            rows.push(row);
        }
        rows
    }
}

/// An estimate as text. What it lacks is empty.
#[derive(Default)]
struct EstimateColumns {
    value: String,
    low: String,
    high: String,
    /// Why it has no interval.
    no_interval: String,
    is_bound: bool,
}

impl EstimateColumns {
    fn new(estimate: Option<Estimate>) -> Self {
        let Some(estimate) = estimate else {
            return Self {
                no_interval: "no coefficient".into(),
                ..Self::default()
            };
        };
        let value = significant(estimate.value);
        match estimate.interval {
            Ok((low, high)) => Self {
                value,
                low: significant(low),
                high: significant(high),
                is_bound: estimate.is_bound,
                ..Self::default()
            },
            Err(reason) => Self {
                value,
                no_interval: reason.to_string(),
                ..Self::default()
            },
        }
    }
}

fn optional(value: Option<i64>) -> String {
    value.map(|value| value.to_string()).unwrap_or_default()
}
