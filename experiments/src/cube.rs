//! Several runs as one table with an axis for each thing that varies. Values are matched by their labels.

use std::collections::HashMap;

use figures::{Letter, Origin};
use itertools::Itertools;
use lab::f5::rug::Rational;
use lab::statistics::{Pool, Selection};
use lab::sweep::{Plan, Precision};
use lab::{Choice, choice};

use crate::runs::{Chosen, bound_label, bounds_label};

choice!(Swept {
    /// The run
    Run = "name" | "run",
    /// The field, ramification, algorithm, rules, function and tracking
    Variant = "variant" | "algorithm" | "tracking" | "field" | "rewriting" | "function" | "ramification",
    /// The weight; along a ray, its multiplier m. For a function, its output and its axes but the size
    Weight = "weight" | "m" | "output" | "axes",
    /// The prime, or over extensions the size q of the residue field
    Prime = "p" | "q" | "residue-degree",
    /// The input's precision N
    Precision = "precision" | "N",
    /// The Macaulay bound D, or the size of a function
    Bound = "bound" | "D" | "size" | "n",
});

const KEY_NAMES: [&str; 6] = [
    "name",
    "variant",
    "weight",
    "p",
    "precision",
    "macaulay_bound",
];

#[derive(Clone)]
pub struct Value {
    pub label: String,
    /// As the CSV files spell it.
    pub key: String,
    pub number: Option<f64>,
    /// Its position in each run that has it; for a bound, the bound itself.
    positions: Vec<Option<usize>>,
}

impl Value {
    fn is_in(&self, run: usize) -> bool {
        self.positions[run].is_some()
    }
}

/// A value of each axis, by position. No bound means all of them together, and for another axis, each run's own.
pub type Place = [Option<usize>; 6];

/// Every combination of the `shown` values of some axes, added to a place.
pub fn places(axes: &[Swept], start: Place, shown: &dyn Fn(Swept) -> Vec<usize>) -> Vec<Place> {
    axes.iter().fold(vec![start], |places, &axis| {
        let with = |(mut place, value): (Place, usize)| {
            place[axis as usize] = Some(value);
            place
        };
        places
            .into_iter()
            .cartesian_product(shown(axis))
            .map(with)
            .collect()
    })
}

pub struct Cube<'a> {
    pub runs: &'a [Chosen],
    values: [Vec<Value>; 6],
}

impl Swept {
    pub fn letter(self, plan: &Plan) -> &'static str {
        let bound = if plan.has_functions() { "n" } else { "D" };
        let prime = if plan.has_extensions() { "q" } else { "p" };
        ["x", "x", "m", prime, "N", bound][self as usize]
    }

    /// The letters of formulas: those of the axes that have numbers, and the k of a tail.
    pub fn letters(plan: &Plan) -> Vec<Letter> {
        let numeric = [Self::Weight, Self::Prime, Self::Precision, Self::Bound];
        let of_axes = numeric.map(|axis| (axis.letter(plan), Some(axis as usize)));
        let letter = |(name, key): (&str, _)| Letter {
            name: name.into(),
            key,
        };
        of_axes
            .into_iter()
            .chain([("k", None)])
            .map(letter)
            .collect()
    }

    pub fn plural(self, plan: &Plan) -> &'static str {
        if plan.has_functions() && self == Self::Weight {
            return "cases";
        }
        [
            "runs",
            "variants",
            "weights",
            "primes",
            "precisions",
            "bounds",
        ][self as usize]
    }

    /// The chosen positions on this axis in one run; for the bound, the bounds themselves.
    fn positions(self, run: usize, selection: &Selection) -> Vec<usize> {
        match self {
            Self::Run => vec![run],
            Self::Variant => selection.variants.clone(),
            Self::Weight => selection.weights.clone(),
            Self::Prime => selection.primes.clone(),
            Self::Precision => selection.precisions.clone(),
            Self::Bound => selection
                .bounds
                .iter()
                .map(|&bound| bound as usize)
                .collect(),
        }
    }

    /// The value at a position in a plan, not yet placed in any run.
    fn value(self, plan: &Plan, i: usize, names_fields: bool) -> Value {
        let value = |label: String, key: String, number| Value {
            label,
            key,
            number,
            positions: Vec::new(),
        };
        match self {
            Self::Run => value(plan.name().to_owned(), plan.name().to_owned(), None),
            Self::Variant => {
                let mut label = plan.variant_label(i);
                if names_fields && !plan.has_series() {
                    label += " over Qp";
                }
                value(label.clone(), label, None)
            }
            Self::Weight => {
                let key = plan.weight_key(i);
                let number = match plan.has_functions() {
                    true => key.parse::<i32>().ok().map(f64::from),
                    false => plan.multiplier(i).as_ref().map(Rational::to_f64),
                };
                value(plan.weight_label(i), key, number)
            }
            Self::Prime => value(
                plan.prime_label(i),
                plan.residue_count(i).to_string(),
                Some(plan.residue_count(i).to_f64()),
            ),
            Self::Precision => match plan.precisions()[i] {
                Precision::Fixed(n) => value(format!("N = {n}"), n.to_string(), Some(n as f64)),
                other => value(format!("{other} N"), other.to_string(), None),
            },
            Self::Bound => value(bound_label(plan, i as u32), i.to_string(), Some(i as f64)),
        }
    }

    /// The distinct values of this axis in all runs, in increasing order if they are numbers.
    fn values(self, runs: &[Chosen]) -> Vec<Value> {
        let names_fields = runs
            .iter()
            .any(|chosen| chosen.statistics.plan().has_series());
        let mut values: Vec<Value> = Vec::new();
        let mut index_of_key = HashMap::new();
        for (run, chosen) in runs.iter().enumerate() {
            for position in self.positions(run, &chosen.selection) {
                let mut value = self.value(chosen.statistics.plan(), position, names_fields);
                if let Some(name) = chosen.joined_as.as_ref().filter(|_| self == Self::Run) {
                    (value.label, value.key) = (name.clone(), name.clone());
                }
                let index = *index_of_key
                    .entry(value.key.clone())
                    .or_insert(values.len());
                if index == values.len() {
                    values.push(Value {
                        positions: vec![None; runs.len()],
                        ..value
                    });
                }
                values[index].positions[run] = Some(position);
            }
        }
        if values.iter().all(|value| value.number.is_some()) {
            values.sort_by(|a, b| a.number.unwrap_or(0.0).total_cmp(&b.number.unwrap_or(0.0)));
        }
        values
    }
}

impl<'a> Cube<'a> {
    pub fn new(runs: &'a [Chosen]) -> Self {
        Self {
            runs,
            values: std::array::from_fn(|axis| Swept::ALL[axis].values(runs)),
        }
    }

    pub fn values(&self, axis: Swept) -> &[Value] {
        &self.values[axis as usize]
    }

    /// Whether some run has several values on an axis. If none has, the runs tell its values apart.
    pub fn varies(&self, axis: Swept) -> bool {
        let values = self.values(axis);
        let count_in = |run: usize| values.iter().filter(|value| value.is_in(run)).count();
        let is_joined = self.runs[0].joined_as.is_some();
        values.len() > 1
            && (axis == Swept::Run
                || is_joined
                || (0..self.runs.len()).any(|run| count_in(run) > 1))
    }

    /// That of the first run, or of the first over extensions, whose q then stands for every p.
    pub fn plan(&self) -> &'a Plan {
        let mut plans = self.runs.iter().map(|run| run.statistics.plan());
        plans
            .find(|plan| plan.has_extensions())
            .unwrap_or(self.runs[0].statistics.plan())
    }

    /// The columns of the axes in the CSV of a figure.
    pub fn key_names(&self) -> Vec<String> {
        let mut names = KEY_NAMES.map(String::from);
        names[Swept::Prime as usize] = Swept::Prime.letter(self.plan()).into();
        if self.plan().has_functions() {
            names[Swept::Weight as usize] = self.plan().weight_name().unwrap_or("axes".into());
            names[Swept::Bound as usize] = self.plan().bound_name().unwrap_or("shape").into();
        }
        names.into()
    }

    pub fn bounds_label(&self) -> Option<String> {
        let values = self.values(Swept::Bound).iter();
        let bounds = values
            .map(|value| value.number.unwrap_or(0.0) as u32)
            .collect_vec();
        (self.runs.iter()).find_map(|run| bounds_label(run.statistics.plan(), &bounds))
    }

    fn has(&self, run: usize, place: &Place) -> bool {
        self.values
            .iter()
            .zip(place)
            .all(|(values, position)| position.is_none_or(|i| values[i].is_in(run)))
    }

    /// The value of each axis at a place. Where the place has none, it is the run's first.
    fn values_at(&self, run: usize, place: &Place) -> Option<[&Value; 6]> {
        let mut found = Vec::new();
        for (values, position) in self.values.iter().zip(place) {
            found.push(match position {
                Some(i) => &values[*i],
                None => values.iter().find(|value| value.is_in(run))?,
            });
        }
        found.try_into().ok()
    }

    /// The trials at a place, if its run has them.
    pub fn case(&self, place: &Place) -> Option<Case<'a>> {
        let run = (0..self.runs.len()).find(|&run| self.has(run, place))?;
        let chosen = &self.runs[run];
        let values = self.values_at(run, place)?;
        let [_, variant, weight, prime, precision, bound] =
            values.map(|value| value.positions[run].unwrap_or(0));
        let is_pooled = place[Swept::Bound as usize].is_none() && chosen.selection.bounds.len() > 1;
        let bounds = if is_pooled {
            chosen.selection.bounds.clone()
        } else {
            vec![bound as u32]
        };
        let pool = chosen.statistics.pool(weight, prime, precision, &bounds);
        let mut keys = values.map(|value| value.key.clone()).to_vec();
        keys[Swept::Bound as usize] = bounds.iter().join(" ");
        let letters = Swept::ALL
            .iter()
            .zip(values)
            .take(6 - usize::from(is_pooled));
        let mut origin = Origin::default();
        origin.keys = keys;
        origin.letters = letters
            .filter_map(|(axis, value)| {
                Some((axis.letter(chosen.statistics.plan()).into(), value.number?))
            })
            .collect();
        origin.trials = Some(pool.trials());
        origin.failed = pool.failed(variant);
        origin.is_biased = origin.failed > 0;
        Some(Case {
            run,
            plan: chosen.statistics.plan(),
            bounds,
            pool,
            variant,
            weight,
            prime,
            precision,
            origin,
        })
    }
}

/// The trials behind a point, with their positions in their plan.
pub struct Case<'a> {
    pub run: usize,
    pub plan: &'a Plan,
    pub bounds: Vec<u32>,
    pub pool: Pool<'a>,
    pub variant: usize,
    pub weight: usize,
    pub prime: usize,
    pub precision: usize,
    pub origin: Origin,
}
