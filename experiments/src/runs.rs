//! Stored runs, with the part of each that the user chose.

use anyhow::{Context, Result, ensure};
use itertools::{Itertools, iproduct};
use lab::Outputs;
use lab::statistics::{Filter, Pool, Selection, Statistics};
use lab::sweep::{Plan, Store};

pub struct Chosen {
    pub store: Store,
    pub statistics: Statistics,
    pub selection: Selection,
    /// The name under which it is one series with the other runs, if it is.
    pub joined_as: Option<String>,
}

impl Chosen {
    pub fn whole(store: Store, statistics: Statistics) -> Self {
        Self {
            store,
            selection: Selection::all(statistics.plan()),
            statistics,
            joined_as: None,
        }
    }

    /// A run over all weights has every weight that the filter asks for.
    fn read(store: Store, filter: &Filter, outputs: Option<Outputs>) -> Result<Self> {
        let weights = filter.weight.iter().unique().cloned().collect_vec();
        let statistics = if let Some(outputs) = outputs {
            store.statistics_of(outputs)?
        } else if !weights.is_empty() && store.plan()?.has_all_weights() {
            store.statistics_at(&weights)?
        } else {
            store.statistics()?
        };
        Ok(Self::whole(store, statistics))
    }

    /// Each wish of the filter must match in some run, and each run must keep something.
    pub fn all(stores: Vec<Store>, filter: &Filter, outputs: Option<Outputs>) -> Result<Vec<Self>> {
        let mut runs: Vec<Self> = stores
            .into_iter()
            .map(|store| Self::read(store, filter, outputs))
            .try_collect()?;
        let plans = runs.iter().map(|run| run.statistics.plan()).collect_vec();
        ensure!(
            plans.iter().map(|plan| plan.name()).all_unique(),
            "--name: two of the runs have the same name"
        );
        ensure!(
            plans.iter().map(|plan| plan.quantity()).all_equal(),
            "--name: the runs measure different things: {}",
            plans
                .iter()
                .map(|plan| plan.quantity())
                .unique()
                .join(" and ")
        );
        filter.check(&plans)?;
        for run in &mut runs {
            let plan = run.statistics.plan();
            run.selection = filter
                .select_any(plan)
                .with_context(|| format!("--name {}", plan.name()))?;
        }
        Ok(runs)
    }
}

/// Makes one series of some runs, which must measure the same. Where several have a point, that with the most trials in a
/// case gives it. Returns whether that happens.
pub fn join(runs: &mut [Chosen]) -> Result<bool> {
    let subject = |run: &Chosen| run.statistics.plan().experiment();
    ensure!(
        runs.iter().map(subject).all_equal(),
        "--join: the runs differ in more than their primes, weights, variants and trials"
    );
    let name = runs
        .iter()
        .map(|run| run.statistics.plan().name())
        .join("+");
    runs.iter_mut()
        .for_each(|run| run.joined_as = Some(name.clone()));
    let cases = |Chosen {
                     statistics,
                     selection: all,
                     ..
                 }: &Chosen| {
        let plan = statistics.plan();
        let key = |(&weight, &prime, &variant)| {
            (
                plan.weight_key(weight),
                plan.residue_count(prime),
                plan.variant_label(variant),
            )
        };
        iproduct!(&all.weights, &all.primes, &all.variants)
            .map(key)
            .collect_vec()
    };
    let overlap = !runs.iter().flat_map(cases).all_unique();
    if overlap {
        let length = |run: &Chosen| {
            run.statistics.total()
                / (run.statistics.plan().total() / run.statistics.plan().trials())
        };
        runs.sort_by_key(|run| std::cmp::Reverse(length(run)));
    }
    Ok(overlap)
}

/// Whether the mean of a variant is less precise than `--until` asked.
pub fn is_short(plan: &Plan, pool: &Pool, variant: usize) -> bool {
    (plan.until()).is_some_and(|percent| {
        !pool
            .mean(variant)
            .is_some_and(|mean| mean.is_within(percent))
    })
}

/// How many trials a plan has, in words.
pub fn trials_label(plan: &Plan) -> String {
    let noun = if plan.is_on_lines() { "line" } else { "trial" };
    let each = if plan.has_system() || plan.has_functions() {
        ""
    } else {
        " for each tuple of degrees"
    };
    match (plan.until(), plan.trials()) {
        (Some(percent), _) => format!("{noun}s until each mean is known to {percent}%"),
        (_, 1) => format!("1 {noun}{each}"),
        (_, count) => format!("{count} {noun}s{each}"),
    }
}

/// Some Macaulay bounds or sizes, which increase, in words. `None` if the plan does not sweep them.
pub fn bounds_label(plan: &Plan, bounds: &[u32]) -> Option<String> {
    let name = plan.bound_name().filter(|_| !plan.has_system())?;
    Some(match *bounds {
        [first, _, .., last] if (last - first + 1) as usize == bounds.len() => {
            format!("{name} = {first} to {last}")
        }
        _ => format!("{name} = {}", bounds.iter().join(", ")),
    })
}

/// One bound or size, as the heading of a column or of a series.
pub fn bound_label(plan: &Plan, bound: u32) -> String {
    plan.bound_name()
        .map_or(plan.quantity(), |name| format!("{name} = {bound}"))
}
