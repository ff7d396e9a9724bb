//! The tables of sweeps.

use anyhow::{Context, Result, ensure};
use itertools::{Itertools, iproduct};
use lab::choice;
use lab::statistics::{Coverage, Pool, decimal, published};
use lab::sweep::{Plan, Precision};

use super::entries::{about, estimate, marked, with_remarks};
use super::model::{Table, Tables};
use crate::runs::{Chosen, bound_label, bounds_label};

choice!(Layout {
    /// The paper's layout: (mean, max) by prime and Macaulay bound
    Losses = "losses",
    /// The same, with the published figures below ours
    Paper = "paper",
    /// Algorithms, trackings and fields side by side, with confidence intervals, over all Macaulay bounds
    Compare = "compare",
    /// The same for each Macaulay bound
    CompareBounds = "compare-bounds",
    /// Quantiles by trial: of the greatest loss, and of the least precision that decides
    Quantiles = "quantiles",
    /// For a run with --all-weights: the cells, and the loss at w = 0 and at the best and the worst weight
    Weights = "weights",
});

fn row(first: String, rest: impl IntoIterator<Item = String>) -> Vec<String> {
    [first].into_iter().chain(rest).collect()
}

fn with_marks(text: Option<String>, plan: &Plan, pool: &Pool, variant: usize) -> String {
    marked(text.unwrap_or("-".into()), plan, pool, variant)
}

/// The mean has the paper's two decimals, unless those would hide its digits or it was measured to a given precision.
fn mean_and_max(plan: &Plan, pool: &Pool, variant: usize) -> Option<String> {
    let mean = pool.mean(variant)?;
    let is_plain = !plan.is_on_lines() && plan.until().is_none();
    let text = match mean.value.abs() {
        0.0 | 0.095.. if is_plain => decimal(mean.value, 2),
        _ => estimate(Some(mean))[0].clone(),
    };
    Some(format!("({text}, {})", pool.losses(variant).max()?))
}

/// A published `(mean, max)`, with a star if our mean over so many trials differs from it.
fn published_cell(loss: &published::Loss, ours: &Pool, trials: u64) -> String {
    let differs = ours
        .mean(0)
        .is_some_and(|mean| loss.differs_from(mean, trials));
    let mark = if differs { "*" } else { "" };
    format!("{mark}({:.1}, {})", loss.mean_loss, loss.max_loss)
}

/// The tables of each run in turn. With several, each says whose it is.
pub fn of_runs(layout: Layout, runs: &[Chosen]) -> Result<Tables> {
    let source = |chosen| Source {
        chosen,
        is_named: runs.len() > 1,
    };
    let tables: Vec<Vec<Table>> = runs
        .iter()
        .map(|chosen| source(chosen).tables(layout))
        .try_collect()?;
    let about = about(runs);
    let has_difference = runs
        .iter()
        .any(|chosen| chosen.selection.variants.len() > 1);
    let paired = if has_difference {
        " The difference is paired."
    } else {
        ""
    };
    let quantity = match runs[0].statistics.plan().quantity() {
        loss if loss.ends_with("loss") => loss + " in precision",
        other => other,
    };
    let capital = quantity[..1].to_uppercase() + &quantity[1..];
    let caption = match layout {
        Layout::Losses | Layout::Paper => format!("{capital} as (mean, max) on {about}."),
        Layout::Compare | Layout::CompareBounds => format!(
            "Mean {quantity} with 95% confidence intervals, where the data support one, on {about}.{paired}"
        ),
        Layout::Weights => format!(
            "The optimal loss over all weights, on {about}. Each system has its maximal cells, and its mean loss at w = 0, \
             at its best weight and at its worst; these are their averages."
        ),
        Layout::Quantiles => {
            format!(
                "What a share of the trials stays within, on {about}. A dash falls among the failed trials."
            )
        }
    };
    let mark = (layout == Layout::Paper).then(|| {
        "A * marks a published mean that differs from ours by more than sampling noise.".into()
    });
    Ok(with_remarks(
        caption,
        mark,
        tables.into_iter().flatten().collect(),
        runs,
    ))
}

struct Source<'a> {
    chosen: &'a Chosen,
    is_named: bool,
}

impl Source<'_> {
    fn plan(&self) -> &Plan {
        self.chosen.statistics.plan()
    }

    fn tables(&self, layout: Layout) -> Result<Vec<Table>> {
        let plan = self.plan();
        let selection = &self.chosen.selection;
        let by_variant = || iproduct!(&selection.variants, &selection.weights);
        Ok(match layout {
            Layout::Losses => by_variant()
                .map(|(&variant, &weight)| self.losses(weight, &[variant], None))
                .collect(),
            Layout::Paper => {
                let paper = published::Table::of(plan)
                    .context("--kind paper needs the paper's experiment, as `reproduce` runs it")?;
                selection
                    .weights
                    .iter()
                    .map(|&weight| self.losses(weight, &selection.variants, Some(paper)))
                    .collect()
            }
            Layout::Compare => vec![self.comparison()],
            Layout::CompareBounds => selection
                .weights
                .iter()
                .map(|&weight| self.comparison_by_bound(weight))
                .collect(),
            Layout::Weights => {
                ensure!(
                    plan.has_all_weights(),
                    "--kind weights needs a sweep with --all-weights, and takes no --weight"
                );
                selection
                    .variants
                    .iter()
                    .map(|&variant| self.weights(variant))
                    .collect()
            }
            Layout::Quantiles => by_variant()
                .map(|(&variant, &weight)| self.quantiles(weight, variant))
                .collect(),
        })
    }

    fn corner(&self, weight: Option<usize>, variant: Option<usize>) -> String {
        let plan = self.plan();
        let variant = variant
            .filter(|_| plan.variant_count() > 1)
            .map(|variant| plan.variant_label(variant));
        let mut parts = Vec::new();
        if self.is_named {
            parts.push(plan.name().to_owned());
        }
        parts.extend(variant);
        parts.push(weight.map_or("all weights".into(), |weight| plan.weight_label(weight)));
        parts.retain(|part| !part.is_empty());
        parts.join(", ")
    }

    /// The label of each prime and precision, with their positions.
    fn rows(&self) -> impl Iterator<Item = (String, usize, usize)> {
        let plan = self.plan();
        let selection = &self.chosen.selection;
        iproduct!(&selection.primes, &selection.precisions).map(move |(&prime, &precision)| {
            let suffix = if plan.precisions().len() > 1 {
                format!(", N = {}", plan.precisions()[precision])
            } else {
                String::new()
            };
            (plan.prime_label(prime) + &suffix, prime, precision)
        })
    }

    fn bound_name(&self) -> String {
        self.plan().bound_name().unwrap_or_default().into()
    }

    /// Each Macaulay bound, and then all together.
    fn bounds(&self) -> impl Iterator<Item = (String, &[u32])> {
        let bounds = &self.chosen.selection.bounds;
        let text = |bound: &u32| {
            self.plan()
                .bound_name()
                .map_or(String::new(), |_| bound.to_string())
        };
        let each = (bounds.iter()).map(move |bound| (text(bound), std::slice::from_ref(bound)));
        each.chain((bounds.len() > 1).then(|| ("all".to_owned(), &bounds[..])))
    }

    /// The paper's layout: a row a prime, and `(mean, max)` for each Macaulay bound.
    fn losses(&self, weight: usize, variants: &[usize], paper: Option<published::Table>) -> Table {
        let plan = self.plan();
        let bounds = &self.chosen.selection.bounds;
        let mut rows = vec![row(
            self.corner(Some(weight), Some(variants[0])),
            bounds.iter().map(|&bound| bound_label(plan, bound)),
        )];
        for (label, prime, precision) in self.rows() {
            let statistics = &self.chosen.statistics;
            let pools = bounds
                .iter()
                .map(|&bound| statistics.pool(weight, prime, precision, &[bound]))
                .collect_vec();
            for &variant in variants {
                let label = if variant == variants[0] {
                    label.clone()
                } else {
                    format!("  {}", plan.variant_label(variant))
                };
                let cells = pools
                    .iter()
                    .map(|pool| with_marks(mean_and_max(plan, pool, variant), plan, pool, variant));
                rows.push(row(label, cells));
            }
            if let Some(paper) = paper {
                let mut cells = Vec::new();
                for (&bound, pool) in bounds.iter().zip(&pools) {
                    let loss = paper.loss(plan, weight, prime, bound);
                    cells.push(loss.map_or(String::new(), |loss| {
                        published_cell(loss, pool, plan.trials())
                    }));
                }
                rows.push(row("  paper".into(), cells));
            }
        }
        Table { rows, keys: 1 }
    }

    /// The variants, and the first less the second.
    fn compared(&self) -> Vec<String> {
        let variants = self.chosen.selection.variants.iter();
        let mut names = variants
            .map(|&variant| self.plan().variant_label(variant))
            .collect_vec();
        if let [first, second, ..] = &names[..] {
            names.push(format!("{first} − {second}"));
        }
        names
    }

    /// For each of those, its value and its interval.
    fn estimates(&self, pool: &Pool) -> Vec<[String; 2]> {
        let variants = &self.chosen.selection.variants;
        let mean = |&variant: &usize| {
            let [value, interval] = estimate(pool.mean(variant));
            [
                with_marks(Some(value), self.plan(), pool, variant),
                interval,
            ]
        };
        let difference = variants
            .get(1)
            .map(|&second| estimate(pool.difference(variants[0], second)));
        variants.iter().map(mean).chain(difference).collect()
    }

    /// One table: under each weight a row for each prime, with the intervals beneath.
    fn comparison(&self) -> Table {
        let plan = self.plan();
        let selection = &self.chosen.selection;
        let name = self.is_named.then(|| plan.name().to_owned());
        let bounds = bounds_label(plan, &selection.bounds);
        let corner = name.into_iter().chain(bounds).join(", ");
        let mut rows = vec![row(corner, self.compared())];
        for &weight in &selection.weights {
            let heading = plan.weight_label(weight);
            if !heading.is_empty() {
                rows.push(row(heading, vec![String::new(); rows[0].len() - 1]));
            }
            for (label, prime, precision) in self.rows() {
                let pool = self
                    .chosen
                    .statistics
                    .pool(weight, prime, precision, &selection.bounds);
                let (values, intervals): (Vec<_>, Vec<_>) = self
                    .estimates(&pool)
                    .into_iter()
                    .map(|[a, b]| (a, b))
                    .unzip();
                rows.push(row(label, values));
                if intervals.iter().any(|interval| !interval.is_empty()) {
                    rows.push(row(" ".into(), intervals));
                }
            }
        }
        Table { rows, keys: 1 }
    }

    fn comparison_by_bound(&self, weight: usize) -> Table {
        let mut rows = vec![row(
            self.corner(Some(weight), None),
            [self.bound_name()].into_iter().chain(self.compared()),
        )];
        for ((label, prime, precision), (bound, bounds)) in
            iproduct!(self.rows(), self.bounds().collect_vec())
        {
            let pool = self
                .chosen
                .statistics
                .pool(weight, prime, precision, bounds);
            let cells = self
                .estimates(&pool)
                .into_iter()
                .map(|parts| parts.join(" ").trim_end().to_owned());
            rows.push(row(label, [bound].into_iter().chain(cells)));
        }
        Table { rows, keys: 2 }
    }

    fn weights(&self, variant: usize) -> Table {
        let header = ["D", "cells", "w = 0", "least", "greatest", "0 is best"];
        let mut rows = vec![row(
            self.corner(None, Some(variant)),
            header.map(String::from),
        )];
        for ((label, prime, precision), (bound, bounds)) in
            iproduct!(self.rows(), self.bounds().collect_vec())
        {
            let pool = self.chosen.statistics.pool(0, prime, precision, bounds);
            let spread = pool.spread(variant);
            let cells = spread.map(|spread| match spread.probable {
                0 => decimal(spread.cells, 1),
                count => format!("{} [{count} probable]", decimal(spread.cells, 1)),
            });
            let mut own = vec![label, bound, with_marks(cells, self.plan(), &pool, variant)];
            if let Some(spread) = spread {
                own.extend(
                    [spread.at_zero, spread.least, spread.greatest].map(|loss| decimal(loss, 2)),
                );
                own.push(decimal(100.0 * spread.zero_is_best, 0) + "%");
            }
            own.resize(header.len() + 1, "-".into());
            rows.push(own);
        }
        Table { rows, keys: 2 }
    }

    fn quantiles(&self, weight: usize, variant: usize) -> Table {
        let mut quantities = vec![Quantity::GreatestLoss];
        if self.plan().precisions() == [Precision::Least] {
            quantities.push(Quantity::LeastPrecision);
        }
        let columns = iproduct!(quantities, [50, 90, 99, 100]).collect_vec();

        let mut header = vec![
            self.corner(Some(weight), Some(variant)),
            self.bound_name(),
            "failed".into(),
        ];
        for (quantity, percent) in &columns {
            header.push(format!("{} {percent}%", quantity.name()));
        }
        let mut rows = vec![header];
        for (label, prime, precision) in self.rows() {
            for (bounds_label, bounds) in self.bounds() {
                let pool = self
                    .chosen
                    .statistics
                    .pool(weight, prime, precision, bounds);
                let mut cells = vec![
                    label.clone(),
                    bounds_label,
                    pool.failed(variant).to_string(),
                ];
                for &(quantity, percent) in &columns {
                    let quantile = match quantity {
                        Quantity::GreatestLoss => pool.greatest_loss(variant, percent),
                        Quantity::LeastPrecision => pool.precision(variant, percent),
                    };
                    cells.push(quantile.map_or("-".into(), |value| value.to_string()));
                }
                rows.push(cells);
            }
        }
        Table { rows, keys: 2 }
    }
}

/// What a table of quantiles measures of a trial.
#[derive(Clone, Copy)]
enum Quantity {
    GreatestLoss,
    LeastPrecision,
}

impl Quantity {
    fn name(self) -> &'static str {
        match self {
            Self::GreatestLoss => "loss",
            Self::LeastPrecision => "N",
        }
    }
}

pub fn coverage(plan: &Plan, found: &[Coverage], trials: u64) -> Result<Tables> {
    ensure!(!found.is_empty(), "the run has no case");
    let percent = |share: Option<f64>| {
        share
            .filter(|share| share.is_finite())
            .map_or("-".into(), |share| format!("{:.1}%", 100.0 * share))
    };
    let line = |Coverage {
                    labels,
                    counts: [asked, given, right],
                    worst_cell,
                    ..
                }: &Coverage| {
        let shares = [
            Some(*given as f64 / *asked as f64),
            Some(*right as f64 / *given as f64),
            *worst_cell,
        ];
        labels.iter().cloned().chain(shares.map(percent)).collect()
    };
    let worst = format!("at the worst {}", plan.bound_name().unwrap_or("case"));
    let header = [
        if plan.has_functions() {
            "axes"
        } else {
            "weight"
        },
        "prime",
        "quantity",
        "given",
        "hold",
        &worst,
    ]
    .map(str::to_owned)
    .into();
    let caption = format!(
        "How often a 95% interval from {trials} trials is given, and then holds the mean of the whole run."
    );
    Ok(Tables {
        caption,
        remarks: Vec::new(),
        tables: vec![Table {
            rows: [header].into_iter().chain(found.iter().map(line)).collect(),
            keys: 3,
        }],
    })
}
