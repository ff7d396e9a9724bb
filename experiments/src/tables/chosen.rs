//! One table whose rows, columns and quantities the user chooses.

use anyhow::{Context, Result, bail, ensure};
use itertools::{Itertools, iproduct};
use lab::Choice;
use lab::statistics::{Estimate, Measure};

use super::entries::{about, estimate, marked, number, with_remarks};
use super::model::{Table, Tables};
use crate::cube::{Case, Cube, Place, Swept};
use crate::flags::choice;
use crate::runs::Chosen;

const MOST_ENTRIES: usize = 1_000_000;

#[derive(Clone, Debug, Default, clap::Args)]
#[command(next_help_heading = "A table of your own, in the place of a --kind")]
pub struct Grid {
    /// What tells the rows apart; a list
    #[arg(long, value_delimiter = ',', value_name = "AXIS", value_parser = choice::<Swept>())]
    rows: Vec<Swept>,
    /// What tells the columns apart; a list. The bounds are pooled if they are in neither [default: all else that varies]
    #[arg(long, value_delimiter = ',', value_name = "AXIS", value_parser = choice::<Swept>(), hide_possible_values = true)]
    columns: Vec<Swept>,
    /// mean, max, trials, lossy (the share of trials with a loss), tail:K (that of coefficients that lose K digits or more),
    /// difference (from the first variant), or a formula such as 'p*mean'; repeatable [default: mean]
    #[arg(long, allow_hyphen_values = true)]
    quantity: Vec<String>,
    /// Leave out the confidence intervals. They still decide the rounding
    #[arg(long)]
    no_intervals: bool,
}

enum Quantity {
    Mean(Measure),
    Formula(figures::Quantity),
    Difference,
    Max,
    Trials,
}

impl Quantity {
    fn new(text: &str) -> Result<Self> {
        Ok(match text {
            "mean" => Self::Mean(Measure::Loss),
            "lossy" => Self::Mean(Measure::Lossy),
            "difference" => Self::Difference,
            "max" => Self::Max,
            "trials" => Self::Trials,
            _ => match text.strip_prefix("tail:") {
                Some(k) => Self::Mean(Measure::AtLeast(
                    k.parse().ok().context("K must be a whole number")?,
                )),
                None => Self::Formula(
                    figures::Quantity::new(text, "mean")
                        .context("it is none of mean, max, trials, lossy, tail:K and difference")?,
                ),
            },
        })
    }

    /// What it is, for a run that measures this.
    fn meaning(&self, text: &str, measured: &str) -> String {
        match self {
            Self::Mean(Measure::Loss) => format!("the mean {measured}"),
            Self::Mean(Measure::Lossy) => format!("the share of trials with a positive {measured}"),
            Self::Mean(Measure::AtLeast(k)) => {
                format!("the share of coefficients with a {measured} of at least {k}")
            }
            Self::Formula(_) => format!("{text}, for the mean {measured}"),
            Self::Difference => "the paired difference from the mean of the first variant".into(),
            Self::Max => format!("the greatest {measured}"),
            Self::Trials => "the number of trials".into(),
        }
    }

    /// The value and its interval. The first variant of the case's run is at this position.
    fn texts(&self, case: &Case, first: usize) -> Result<[String; 2]> {
        let Case { pool, variant, .. } = case;
        let alone = |text: String| [text, String::new()];
        let of = |estimate: Estimate| (estimate.value, estimate.interval.ok());
        Ok(match self {
            Self::Mean(measure) => estimate(pool.estimate(*variant, *measure)),
            Self::Formula(formula) => {
                let mean = pool.mean(*variant);
                let is_bound = mean.is_some_and(|mean| mean.is_bound);
                // A formula of a bound is one only if it takes the sizes from 0 up to that to small ones.
                let given = mean.map(|mean| match mean.interval {
                    Ok((low, high)) if is_bound => (0.0, Some((0.0, high.max(-low)))),
                    _ => of(mean),
                });
                let value = given
                    .map(|given| formula.of(given, &case.origin.letters))
                    .transpose()?;
                match value.flatten() {
                    Some((value, interval)) if !is_bound || value == 0.0 && interval.is_some() => {
                        number(value, interval, is_bound)
                    }
                    _ => alone("-".into()),
                }
            }
            Self::Difference => match pool.difference(first, *variant) {
                Some(own) => number(
                    -own.value,
                    of(own).1.map(|(low, high)| (-high, -low)),
                    own.is_bound,
                ),
                None => alone("-".into()),
            },
            Self::Max => alone(
                pool.losses(*variant)
                    .max()
                    .map_or("-".into(), |max| max.to_string()),
            ),
            Self::Trials => alone(pool.trials().to_string()),
        })
    }
}

/// Every combination of the values of some axes, added to a place.
fn places(cube: &Cube, axes: &[Swept], start: Place) -> Vec<Place> {
    crate::cube::places(axes, start, &|axis| (0..cube.values(axis).len()).collect())
}

impl Grid {
    /// That of a ray: a row for each weight, with the mean and the greatest loss.
    pub fn along_weights() -> Self {
        Self {
            rows: vec![Swept::Weight],
            quantity: vec!["mean".into(), "max".into()],
            ..Self::default()
        }
    }

    pub fn is_given(&self) -> bool {
        !self.rows.is_empty()
            || !self.columns.is_empty()
            || !self.quantity.is_empty()
            || self.no_intervals
    }

    /// The axes of the rows and of the columns. Each that varies has one of those roles, but for the bound.
    fn roles(&self, cube: &Cube) -> Result<[Vec<Swept>; 2]> {
        let given = [&self.rows[..], &self.columns].concat();
        if let Some(axis) = given.iter().duplicates().next() {
            let names = match axis {
                Swept::Prime => "; p and the residue degree are one axis, q",
                Swept::Variant => "; the algorithm, the tracking and the ramification are one axis",
                _ => "",
            };
            bail!("the axis {axis} can be in only one of --rows and --columns, once{names}");
        }
        let is_free = |axis: &Swept| !given.contains(axis) && cube.varies(*axis);
        let (bound, free): (Vec<_>, Vec<_>) =
            (Swept::ALL.iter().copied().filter(is_free)).partition(|&axis| axis == Swept::Bound);
        Ok(match (self.rows.is_empty(), self.columns.is_empty()) {
            (true, true) => [free, bound],
            (false, true) if free.is_empty() => [given, bound],
            (false, true) => [given, free],
            (_, false) => [[free, self.rows.clone()].concat(), self.columns.clone()],
        })
    }

    pub fn tables(&self, runs: &[Chosen]) -> Result<Tables> {
        let cube = Cube::new(runs);
        let [row_axes, column_axes] = self.roles(&cube)?;
        let names = if self.quantity.is_empty() {
            vec!["mean".to_owned()]
        } else {
            self.quantity.clone()
        };
        let quantity =
            |text: &String| Quantity::new(text).with_context(|| format!("--quantity {text}"));
        let quantities: Vec<_> = names.iter().map(quantity).try_collect()?;
        let count: usize = row_axes
            .iter()
            .chain(&column_axes)
            .map(|&axis| cube.values(axis).len())
            .product();
        ensure!(
            count <= MOST_ENTRIES,
            "{count} entries pass the limit of {MOST_ENTRIES}"
        );

        let labels = |axes: &[Swept], place: &Place| {
            let label =
                |&axis: &Swept| Some(cube.values(axis)[place[axis as usize]?].label.clone());
            axes.iter().filter_map(label).collect_vec()
        };
        let keys = row_axes.len().max(1);
        let mut header = vec![String::new(); keys];
        for (place, name) in iproduct!(places(&cube, &column_axes, [None; 6]), &names) {
            let mut parts = labels(&column_axes, &place);
            parts.extend((names.len() > 1 || parts.is_empty()).then(|| name.clone()));
            header.push(parts.join(", "));
        }
        let mut rows = vec![header];
        for place in places(&cube, &row_axes, [None; 6]) {
            let mut row = labels(&row_axes, &place);
            row.resize(keys, String::new());
            for (place, (quantity, name)) in iproduct!(
                places(&cube, &column_axes, place),
                quantities.iter().zip(&names)
            ) {
                let entry = cube
                    .case(&place)
                    .map(|case| self.entry(quantity, &case, runs));
                row.push(
                    entry
                        .transpose()
                        .with_context(|| format!("--quantity {name}"))?
                        .unwrap_or_default(),
                );
            }
            if row[keys..].iter().any(|entry| !entry.is_empty()) {
                rows.push(row);
            }
        }

        let has_role = |axis: &Swept| row_axes.contains(axis) || column_axes.contains(axis);
        let shared = |&axis: &Swept| match (axis, cube.values(axis)) {
            (Swept::Bound, _) => cube.bounds_label(),
            (Swept::Variant | Swept::Weight | Swept::Prime, [only]) => Some(only.label.clone()),
            (Swept::Precision, [only]) => only.number.map(|_| only.label.clone()),
            _ => None,
        };
        let shared = Swept::ALL
            .iter()
            .filter(|axis| !has_role(axis))
            .filter_map(shared);
        let shared = shared
            .filter(|label| !label.is_empty())
            .map(|label| format!(" {label}."))
            .join("");
        let measured = cube.plan().quantity();
        let meanings = quantities
            .iter()
            .zip(&names)
            .map(|(own, name)| own.meaning(name, &measured))
            .join(", and ");
        let has_intervals = rows[1..]
            .iter()
            .flatten()
            .any(|entry| entry.ends_with(']') && entry.contains(", "));
        let intervals = if has_intervals {
            ", with 95% confidence intervals"
        } else {
            ""
        };
        let meanings = meanings
            .strip_prefix("the ")
            .map_or(meanings.clone(), |rest| format!("The {rest}"));
        let caption = format!("{meanings}{intervals}, on {}.{shared}", about(runs));
        Ok(with_remarks(
            caption,
            None,
            vec![Table { rows, keys }],
            runs,
        ))
    }

    fn entry(&self, quantity: &Quantity, case: &Case, runs: &[Chosen]) -> Result<String> {
        let [value, interval] = quantity.texts(case, runs[case.run].selection.variants[0])?;
        let text = match self.no_intervals || interval.is_empty() {
            true => value,
            false => format!("{value} {interval}"),
        };
        Ok(marked(text, case.plan, &case.pool, case.variant))
    }
}
