//! The figures and tables that end a sweep.

use std::path::Path;

use anyhow::Result;
use figures::{Appearance, Stem};
use itertools::iproduct;
use lab::statistics::{Filter, Statistics, crv, published};
use lab::sweep::{Plan, Precision, Run, Store};
use lab::{Choice, Control};
use rayon::prelude::*;

use crate::plots::losses::{Arrangement, Kind, Source};
use crate::runs::{Chosen, is_short};
use crate::tables::{self, Format, Layout, Title};

const MOST_ROWS_ON_SCREEN: usize = 120;
/// About the bytes of a panel in all formats, and of an entry in both formats of a table.
const PANEL_BYTES: usize = 85_000;
const ENTRY_BYTES: usize = 30;
/// A panel of a heat map over all weights is as large as so many others.
const PANELS_OF_A_MAP: usize = 5;

/// About the size of what [`publish`] writes.
pub fn expected_bytes(plan: &Plan) -> u64 {
    let weights = plan.weights().len();
    let primes = plan.primes().len();
    let precisions = plan.precisions().len();
    let variants = plan.variant_count();
    let by_weight = weights.min(4) * variants * precisions.min(4);
    let by_prime =
        usize::from(variants > 1) + 2 * usize::from(published::Table::of(plan).is_some());
    let others = usize::from(primes > 1) * variants
        + usize::from(weights > 3) * primes.min(4)
        + usize::from(plan.has_all_weights()) * PANELS_OF_A_MAP * primes.min(4)
        + usize::from(precisions > 1) * weights.min(4);
    let panels = 3 * by_weight.max(2) + by_prime * weights.min(4) * primes.min(4) / 2 + others;
    let cases = weights
        * primes
        * precisions
        * variants
        * lab::statistics::Selection::all(plan).bounds.len();
    if plan.shard().is_some() {
        0
    } else {
        (panels * PANEL_BYTES + cases * ENTRY_BYTES) as u64
    }
}

/// Writes the figures and tables of a finished run, and returns what to show of them.
pub fn publish(run: Run, store: &Store, control: &Control) -> Result<String> {
    let (statistics, _lock) = run.into_parts();
    let runs = [Chosen::whole(store.clone(), statistics)];
    let arrangement = Arrangement::default();
    let filter = Filter::default();
    let Chosen {
        statistics,
        selection: all,
        ..
    } = &runs[0];
    let source = Source::new(&runs, &arrangement, &filter);
    let plan = statistics.plan();
    let appearance = Appearance::default();
    let render = |kind: Kind| source.figure(kind, &appearance)?.render(&appearance);
    source
        .suitable()
        .into_par_iter()
        .try_for_each(|kind| match render(kind) {
            Ok(figure) => figure
                .save(&Stem::ours(store.plots.join(kind.name())))
                .map(drop),
            Err(reason) => {
                control.note(format!("no {kind} figure: {reason}"));
                Ok(())
            }
        })?;
    let is_paper = published::Table::of(plan).is_some();
    let losses = match is_paper {
        true => tables::of_runs(Layout::Paper, &runs)?,
        false => tables::usual(&runs)?,
    };
    losses.save(&store.plots.join("losses"))?;
    let mut saved = Vec::new();
    let needs_intervals = plan.ray().is_none() && (plan.is_on_lines() || plan.until().is_some());
    if plan.variant_count() > 1 || needs_intervals {
        // Losses at different sizes are not pooled.
        let by_size = (plan.has_functions() || needs_intervals) && all.bounds.len() > 1;
        saved.push((
            "compare",
            if by_size {
                Layout::CompareBounds
            } else {
                Layout::Compare
            },
        ));
    }
    if plan.precisions() == [Precision::Least] {
        saved.push(("quantiles", Layout::Quantiles));
    }
    if plan.has_all_weights() {
        saved.push(("weights", Layout::Weights));
    }
    for (name, layout) in &saved {
        tables::of_runs(*layout, &runs)?.save(&store.plots.join(name))?;
    }
    control.note(format!(
        "data: {}\nfigures and tables: {}",
        store.data.display(),
        store.plots.display()
    ));

    let outcome = outcome(&runs[0]);
    let shown = match saved.last() {
        Some((_, layout)) if !is_paper => tables::of_runs(*layout, &runs)?,
        _ => losses,
    };
    if shown
        .tables
        .iter()
        .map(|table| table.rows.len())
        .sum::<usize>()
        > MOST_ROWS_ON_SCREEN
    {
        return Ok(format!(
            "{outcome}\n\nThe tables are long; `experiments table --name {}` prints them.",
            plan.name()
        ));
    }
    Ok(format!(
        "{outcome}\n\n{}",
        shown.render(Format::Text, &Title::default())?
    ))
}

/// Whether all trials succeeded, and whether all cells reached their precision.
fn outcome(
    Chosen {
        statistics,
        selection: all,
        ..
    }: &Chosen,
) -> String {
    let plan = statistics.plan();
    let (mut failed, mut means, mut short) = (0, 0, 0);
    for (&weight, &prime, &precision, &bound) in
        iproduct!(&all.weights, &all.primes, &all.precisions, &all.bounds)
    {
        let pool = statistics.pool(weight, prime, precision, &[bound]);
        for &variant in &all.variants {
            failed += pool.failed(variant);
            means += 1;
            short += usize::from(is_short(plan, &pool, variant));
        }
    }
    let total = statistics.total() * plan.variant_count() as u64;
    let trials = if plan.is_on_lines() {
        "lines"
    } else {
        "trials"
    };
    let outcome = match failed {
        0 => format!("All {total} {trials} are certified."),
        _ => format!(
            "{failed} of {total} {trials} failed; summary.csv has the causes, such as undecided leading terms. The losses leave them out, which biases the tail."
        ),
    };
    match (plan.until(), short) {
        (None, _) => outcome,
        (Some(percent), 0) => format!("{outcome} Every mean is known to {percent}%."),
        (Some(percent), _) => format!(
            "{outcome} {short} of {means} means stopped short of {percent}%, at the limit of {} {trials} or by a failure.",
            plan.trials()
        ),
    }
}

/// Writes a table of Caruso, Roe and Vaccon beside ours into a folder, with its figure. Returns its text.
pub fn crv(table: crv::Table, runs: &[Statistics], folder: &Path) -> Result<String> {
    let cells = table.cells(runs);
    let stem = folder.join(table.name());
    let mut appearance = Appearance::default();
    appearance.share = Some(figures::Shared::X);
    let figure = crate::plots::crv::figure(table, &cells).render(&appearance)?;
    figure.save(&Stem::ours(stem.clone()))?;
    let tables = tables::crv(table, &cells, runs[0].plan().trials());
    tables.save(&stem)?;
    tables.render(Format::Text, &Title::default())
}
