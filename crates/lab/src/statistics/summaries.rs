//! The CSV files that summarise a finished run.

use std::path::Path;

use itertools::{Itertools, iproduct};

use crate::files::write_csv;
use crate::statistics::{Estimate, Selection, Statistics};
use crate::sweep::record::Status;
use crate::{Choice, Result};

pub(crate) const FILES: [&str; 3] = ["summary.csv", "histogram.csv", "differences.csv"];

const CELL: [&str; 3] = ["weight", "p", "macaulay_bound"];
const VARIANT: [&str; 3] = ["field", "algorithm", "tracking"];
const CAUSES: [Status; 4] = [Status::Undecided, Status::Conditional, Status::Unsettled, Status::TooLarge];

fn optional(value: Option<impl ToString>) -> String {
    value.map(|value| value.to_string()).unwrap_or_default()
}

/// A number with this many decimals, and no minus sign on zero.
pub fn decimal(value: f64, decimals: usize) -> String {
    let text = format!("{value:.decimals$}");
    if text.bytes().all(|byte| b"-0.".contains(&byte)) { text.replace('-', "") } else { text }
}

/// The value and the two ends of its interval.
fn estimate(estimate: Option<Estimate>) -> [String; 3] {
    let (low, high) = estimate.and_then(|e| e.interval()).unzip();
    [estimate.map(|e| e.value), low, high].map(|value| optional(value.map(|value| decimal(value, 6))))
}

pub(crate) fn write(statistics: &Statistics, folder: &Path) -> Result<()> {
    let (plan, all) = (&statistics.plan, Selection::all(&statistics.plan));
    let cells = || {
        iproduct!(&all.weights, &all.primes, &all.bounds).map(|(&weight, &prime, &bound)| {
            (
                [plan.weights[weight].to_string(), plan.primes[prime].to_string(), bound.to_string()],
                statistics.pool(weight, prime, &[bound]),
            )
        })
    };
    let variant = |i: usize| {
        [plan.variants[i].field.name(), plan.variants[i].algorithm.name(), plan.variants[i].tracking.name()]
            .map(str::to_owned)
    };

    let rows = cells().flat_map(|(cell, pool)| {
        let row = |&i: &usize| {
            let (losses, [mean, low, high]) = (pool.losses(i), estimate(pool.mean(i)));
            let main = [pool.trials().to_string(), pool.failed(i).to_string(), mean, optional(losses.max())];
            let (quantiles, causes) = (
                [50, 90, 99].map(|q| optional(losses.quantile(q))),
                CAUSES.map(|cause| pool.failures(i, cause).to_string()),
            );
            [&cell[..], &main, &variant(i), &[losses.count().to_string(), low, high], &quantiles, &causes].concat()
        };
        all.variants.iter().map(row).collect_vec()
    });
    let details = ["coefficients", "mean_low", "mean_high", "median_loss", "q90_loss", "q99_loss"];
    let causes = ["failed_undecided", "failed_conditional", "failed_unsettled", "failed_too_large"];
    write_csv(
        &folder.join(FILES[0]),
        &[&CELL[..], &["trials", "failed", "mean_loss", "max_loss"], &VARIANT, &details, &causes].concat(),
        rows,
    )?;

    let rows = cells().flat_map(|(cell, pool)| {
        let bins = all.variants.iter().flat_map(|&i| pool.losses(i).bins().iter().map(|&bin| (i, bin)).collect_vec());
        bins.map(|(i, (loss, count))| [&cell[..], &variant(i), &[loss.to_string(), count.to_string()]].concat())
            .collect_vec()
    });
    write_csv(&folder.join(FILES[1]), &[&CELL[..], &VARIANT, &["loss", "coefficients"]].concat(), rows)?;

    if plan.variants.len() > 1 {
        let rows = cells().flat_map(|(cell, pool)| {
            let row = |(&i, &j)| [&cell[..], &variant(i), &variant(j), &estimate(pool.difference(i, j))].concat();
            all.variants.iter().tuple_combinations().map(row).collect_vec()
        });
        let rest =
            ["other_field", "other_algorithm", "other_tracking", "difference", "difference_low", "difference_high"];
        write_csv(&folder.join(FILES[2]), &[&CELL[..], &VARIANT, &rest].concat(), rows)?;
    }
    Ok(())
}
