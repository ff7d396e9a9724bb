//! Choosing part of a stored run.

use std::ops::RangeInclusive;

use itertools::Itertools;

use crate::Result;
use crate::choices::{Algorithm, Field, Tracking, Weight};
use crate::error::{Context, bail, ensure};
use crate::plan::axes;
use crate::plan::{OwnAxis, Plan, Precision, macaulay_bound};

/// Which series of a run are wanted; all, where a list is empty.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Filter {
    /// Primes, such as 2,3 or 2..20.
    pub p: Vec<String>,
    /// Residue degrees, such as 1,2 or 2..4.
    pub residue_degree: Vec<String>,
    /// Ramification indices.
    pub ramification: Vec<String>,
    /// A weight; repeatable.
    pub weight: Vec<Weight>,
    /// Macaulay bounds D, such as 4,5 or 6..10.
    pub bound: Vec<String>,
    /// Precisions N, such as 10,20 or 8..16.
    pub precision: Vec<String>,
    /// Fields.
    pub field: Vec<Field>,
    /// Algorithms; the optimal loss belongs to all of them.
    pub algorithm: Vec<Algorithm>,
    /// Kinds of tracking.
    pub tracking: Vec<Tracking>,
    /// Rules of F5, by name. The other algorithms and the optimal loss belong to all of them.
    pub rewriting: Vec<String>,
    /// Functions, by name.
    pub function: Vec<String>,
    /// Values of a function's own axes, each such as `size=2..4`; repeatable.
    pub at: Vec<String>,
}

/// Positions in a plan's weights, primes and variants, and Macaulay bounds. None is empty.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Selection {
    /// Positions in [`Plan::weights`].
    pub weights: Vec<usize>,
    /// Positions in [`Plan::primes`], by increasing size of the residue field.
    pub primes: Vec<usize>,
    /// Positions in [`Plan::precisions`].
    pub precisions: Vec<usize>,
    /// Positions among the variants.
    pub variants: Vec<usize>,
    /// Macaulay bounds.
    pub bounds: Vec<u32>,
}

impl Selection {
    /// Everything that the plan has.
    pub fn all(plan: &Plan) -> Self {
        Self {
            weights: (0..plan.weights.len()).collect(),
            primes: (0..plan.primes.len())
                .sorted_by_key(|&i| plan.residue_count(i))
                .collect(),
            precisions: (0..plan.precisions.len()).collect(),
            variants: (0..plan.variants.len()).collect(),
            bounds: plan
                .degrees
                .iter()
                .map(|degrees| macaulay_bound(degrees))
                .sorted()
                .dedup()
                .collect(),
        }
    }
}

/// Keeps the items that match one of the wishes, and lists the wishes that match none.
fn narrow<T, W>(
    flag: &str,
    items: &mut Vec<T>,
    unmatched: &mut Vec<String>,
    wishes: &[(String, W)],
    matches: impl Fn(&T, &W) -> bool,
) {
    if wishes.is_empty() {
        return;
    }
    for (text, wish) in wishes {
        if !items.iter().any(|item| matches(item, wish)) {
            unmatched.push(format!("--{flag} {text}"));
        }
    }
    items.retain(|item| wishes.iter().any(|(_, wish)| matches(item, wish)));
}

fn named<T: Clone + ToString>(values: &[T]) -> Vec<(String, T)> {
    values
        .iter()
        .map(|value| (value.to_string(), value.clone()))
        .collect()
}

/// The ranges in lists such as `2,5..9`, each with its text.
fn ranges(flag: &str, lists: &[String]) -> Result<Vec<(String, RangeInclusive<u64>)>> {
    let mut ranges = Vec::new();
    for text in lists.iter().flat_map(|list| list.split(',')) {
        let range = axes::range(text).with_context(|| format!("--{flag}"))?;
        ranges.push((text.to_owned(), range));
    }
    Ok(ranges)
}

impl Filter {
    /// The positions in a plan that match. A wish that matches nothing is an error.
    pub fn select(&self, plan: &Plan) -> Result<Selection> {
        self.check(&[plan]).and_then(|()| self.select_any(plan))
    }

    /// Fails if a wish matches nothing in any of these plans.
    pub fn check(&self, plans: &[&Plan]) -> Result<()> {
        let unmatched: Vec<Vec<String>> = plans
            .iter()
            .map(|plan| self.apply(plan).map(|(_, unmatched)| unmatched))
            .try_collect()?;
        match unmatched
            .iter()
            .flatten()
            .find(|wish| unmatched.iter().all(|others| others.contains(wish)))
        {
            Some(wish) => {
                bail!(
                    "{wish} matches nothing in {}",
                    if plans.len() == 1 {
                        "this run"
                    } else {
                        "these runs"
                    }
                )
            }
            None => Ok(()),
        }
    }

    /// The positions in a plan that match. Some wishes may match nothing, as long as each axis keeps a value.
    pub fn select_any(&self, plan: &Plan) -> Result<Selection> {
        let (all, unmatched) = self.apply(plan)?;
        let lengths = [
            all.weights.len(),
            all.primes.len(),
            all.precisions.len(),
            all.variants.len(),
            all.bounds.len(),
        ];
        ensure!(
            !lengths.contains(&0),
            "{} matches nothing in this run",
            unmatched.join(", ")
        );
        Ok(all)
    }

    fn apply(&self, plan: &Plan) -> Result<(Selection, Vec<String>)> {
        let mut unmatched = Vec::new();
        let mut all = Selection::all(plan);
        let variant = |i: &usize| plan.variants[*i];
        narrow(
            "p",
            &mut all.primes,
            &mut unmatched,
            &ranges("p", &self.p)?,
            |&i, range| range.contains(&plan.primes[i]),
        );
        narrow(
            "residue-degree",
            &mut all.primes,
            &mut unmatched,
            &ranges("residue-degree", &self.residue_degree)?,
            |&i, range| range.contains(&u64::from(plan.residue_degree(i))),
        );
        narrow(
            "bound",
            &mut all.bounds,
            &mut unmatched,
            &ranges("bound", &self.bound)?,
            |&bound, range| range.contains(&u64::from(bound)),
        );
        narrow(
            "precision",
            &mut all.precisions,
            &mut unmatched,
            &ranges("precision", &self.precision)?,
            |&i, range| matches!(plan.precisions[i], Precision::Fixed(n) if range.contains(&(n as u64))),
        );
        narrow(
            "weight",
            &mut all.weights,
            &mut unmatched,
            &named(&self.weight),
            |&i, weight| plan.weights[i] == *weight && !plan.has_functions(),
        );
        narrow(
            "field",
            &mut all.variants,
            &mut unmatched,
            &named(&self.field),
            |i, field| variant(i).field == *field,
        );
        narrow(
            "algorithm",
            &mut all.variants,
            &mut unmatched,
            &named(&self.algorithm),
            |i, algorithm| variant(i).algorithm == *algorithm && !plan.has_functions(),
        );
        if !self.algorithm.is_empty() {
            let in_field =
                |i: &usize| self.field.is_empty() || self.field.contains(&variant(i).field);
            let optimal = (0..plan.variants.len())
                .filter(|i| variant(i).tracking == Tracking::Optimal && in_field(i));
            all.variants = all
                .variants
                .iter()
                .copied()
                .chain(optimal)
                .sorted()
                .dedup()
                .collect();
        }
        let rules_of = |i: &usize| variant(i).rules.map(|position| &plan.rules[position]);
        let unknown = self
            .rewriting
            .iter()
            .filter(|name| !plan.rules.contains(name));
        unmatched.extend(unknown.map(|name| format!("--rewriting {name}")));
        (all.variants).retain(|i| {
            self.rewriting.is_empty()
                || rules_of(i).is_none_or(|name| self.rewriting.contains(name))
        });
        narrow(
            "function",
            &mut all.variants,
            &mut unmatched,
            &named(&self.function),
            |i, name| {
                (plan.functions.as_ref()).is_some_and(|own| own.names[variant(i).function] == *name)
            },
        );
        for text in &self.at {
            let axis = OwnAxis::new(text).with_context(|| format!("--at {text}"))?;
            let wishes = [(text.clone(), ())];
            if plan.has_functions() && plan.bound_name() == Some(&axis.name) {
                narrow(
                    "at",
                    &mut all.bounds,
                    &mut unmatched,
                    &wishes,
                    |size, ()| axis.values.contains(&size.to_string()),
                );
                continue;
            }
            let has_value = |&condition: &usize, (): &()| {
                let at = plan
                    .functions
                    .as_ref()
                    .map(|own| own.condition(condition))
                    .unwrap_or_default();
                at.text(&axis.name)
                    .is_ok_and(|value| axis.values.iter().any(|wanted| wanted == value))
            };
            narrow("at", &mut all.weights, &mut unmatched, &wishes, has_value);
        }
        narrow(
            "ramification",
            &mut all.variants,
            &mut unmatched,
            &ranges("ramification", &self.ramification)?,
            |i, range| range.contains(&u64::from(variant(i).ramification)),
        );
        narrow(
            "tracking",
            &mut all.variants,
            &mut unmatched,
            &named(&self.tracking),
            |i, tracking| variant(i).tracking == *tracking,
        );
        Ok((all, unmatched))
    }
}
