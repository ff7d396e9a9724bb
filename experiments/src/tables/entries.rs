//! What the tables of sweeps share: the text of an estimate, and what a caption says of the runs.

use itertools::Itertools;
use lab::statistics::{Estimate, Pool, rounded};
use lab::sweep::Plan;

use super::model::{Table, Tables};
use crate::runs::{Chosen, is_short, trials_label};

const SHORT: &str = "†";
const BELOW: &str = "< ";

/// A value and its interval, rounded by that. If that is only a bound, it is one on the size of the value.
pub fn number(value: f64, interval: Option<(f64, f64)>, is_bound: bool) -> [String; 2] {
    if let Some((low, high)) = interval.filter(|_| is_bound) {
        return [
            format!("{BELOW}{}", rounded(high.max(-low), None).0),
            String::new(),
        ];
    }
    let (value, ends) = rounded(value, interval);
    [
        value,
        ends.map(|(low, high)| format!("[{low}, {high}]"))
            .unwrap_or_default(),
    ]
}

pub fn estimate(estimate: Option<Estimate>) -> [String; 2] {
    let texts = estimate.map(|own| number(own.value, own.interval.ok(), own.is_bound));
    texts.unwrap_or(["-".into(), String::new()])
}

/// An entry with the marks of a mean that stopped short, and of failed trials.
pub fn marked(text: String, plan: &Plan, pool: &Pool, variant: usize) -> String {
    let short = if is_short(plan, pool, variant) {
        SHORT
    } else {
        ""
    };
    match pool.failed(variant) {
        0 => format!("{text}{short}"),
        failed => format!("{text}{short} [{failed} failed]"),
    }
}

/// What the runs measure, and on how many trials.
pub fn about(runs: &[Chosen]) -> String {
    let plans = || runs.iter().map(|chosen| chosen.statistics.plan());
    let about = |plan: &Plan| format!("{}, {}", plan.subject(), trials_label(plan));
    let named = |plan: &Plan| format!("{} ({})", about(plan), plan.name());
    (plans().map(about).all_equal_value()).unwrap_or_else(|_| plans().map(named).join("; "))
}

/// Tables with a remark of their own, those on the marks that they have, and those on unfinished runs.
pub fn with_remarks(
    caption: String,
    own: Option<String>,
    tables: Vec<Table>,
    runs: &[Chosen],
) -> Tables {
    let meanings = [
        (
            SHORT,
            "A † marks a mean that stopped short of that precision.",
        ),
        (
            BELOW,
            "A < marks a bound, where too few lines lost anything. It assumes that an unseen system loses about two digits a coefficient, or no more than was seen.",
        ),
    ];
    let entries = || tables.iter().flat_map(|table| &table.rows[1..]).flatten();
    let occurs = |(mark, _): &(&str, &str)| entries().any(|entry| entry.contains(mark));
    let marks = meanings
        .into_iter()
        .filter(occurs)
        .map(|(_, meaning)| meaning.to_owned());
    let caveats = runs.iter().filter_map(|chosen| chosen.statistics.caveat());
    let caveats = caveats.map(|caveat| format!("Note: {caveat}."));
    Tables {
        caption,
        remarks: own.into_iter().chain(marks).chain(caveats).collect(),
        tables,
    }
}
