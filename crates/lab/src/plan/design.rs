//! A plan in the terms of the `sweep` crate: its axes, its columns and its manifest, in each format.

use itertools::Itertools;
use sweep::{Axis, Design, Manifest, Precision, ShapeWords};
use toml::Value;

use super::definition::{Plan, Variant, macaulay_bound};
use super::functions::{Functions, OwnAxis};
use crate::{Choice, Leads, Rewriting};

/// The columns that a trial fills besides its losses, and those that it adds in a run over all weights.
const COUNTS: [&str; 3] = ["basis_size", "zero_rows", "completion_elements"];
const NOTES: [&str; 3] = ["complex_status", "cell_count", "cells"];

/// The one that it adds for a function: the loss of each output.
const OF_OUTPUTS: [&str; 1] = ["losses"];
/// The keys of a manifest that every sweep has.
const COMMON: [&str; 8] = [
    "name",
    "p",
    "residue_degree",
    "ramification",
    "precision",
    "tracking",
    "trials",
    "seed",
];

impl Functions {
    fn entries(&self) -> Vec<(&'static str, Value)> {
        let mut entries = match self.problem {
            Some(problem) => vec![("problem", problem.name().into())],
            None => vec![
                ("functions", self.names.clone().into()),
                ("inputs", self.inputs.clone().into()),
            ],
        };
        let axes = self
            .size
            .iter()
            .chain(&self.conditions)
            .map(OwnAxis::text)
            .collect_vec();
        entries.extend((!axes.is_empty()).then(|| ("axes", axes.into())));
        entries.push(("loss", self.loss.name().into()));
        entries
    }

    fn set_axes(&self, design: &mut Design, plan: &Plan) {
        let variants = &plan.variants;
        let axis = |axis: &OwnAxis| Axis::new(&axis.name, &axis.values);
        design.conditions = self
            .conditions
            .iter()
            .map(axis)
            .fold(Axis::default(), Axis::by);
        design.shapes = self.size.as_ref().map(axis).unwrap_or_default();
        design.variants = Axis::new(
            "tracking",
            variants.iter().map(|variant| variant.tracking).unique(),
        );
        if self.are_named() {
            design.variants = Axis::new("function", &self.names).by(design.variants.clone());
        }
        if plan.has_extensions() {
            let indices = variants.iter().map(|variant| variant.ramification).unique();
            design.variants = Axis::new("ramification", indices).by(design.variants.clone());
        }
        design.notes = OF_OUTPUTS.into();
    }
}

impl Plan {
    fn has_other_rules(&self) -> bool {
        self.rules != [Rewriting::Latest.name()]
    }

    /// The keys of the manifest, which is also a configuration that repeats the run.
    fn entries(&self) -> Vec<(&'static str, Value)> {
        fn texts<T: ToString>(values: impl Iterator<Item = T>) -> Value {
            values
                .map(|value| value.to_string())
                .unique()
                .collect_vec()
                .into()
        }
        fn tuples<T>(values: &[T], entries: impl Fn(&T) -> Vec<String>) -> Value {
            // A tuple of one entry needs its own brackets, or the list would read as one tuple.
            let tuple = |entries: Vec<String>| {
                if entries.len() == 1 {
                    Value::from(entries)
                } else {
                    entries.join(",").into()
                }
            };
            values.iter().map(entries).map(tuple).collect_vec().into()
        }
        let precision = match self.precisions[..] {
            [Precision::Fixed(precision)] => precision.into(),
            _ => self.precisions.iter().join(",").into(),
        };
        let mut entries = vec![
            ("name", self.name.clone().into()),
            (
                "p",
                self.primes
                    .iter()
                    .unique()
                    .map(|&p| p as i64)
                    .collect_vec()
                    .into(),
            ),
            (
                "weight",
                tuples(&self.weights, |weight| {
                    weight.0.iter().map(ToString::to_string).collect()
                }),
            ),
            (
                "degrees",
                tuples(&self.degrees, |degrees| {
                    degrees.iter().map(ToString::to_string).collect()
                }),
            ),
            ("variables", (self.variables as i64).into()),
            ("polynomials", (self.degrees[0].len() as i64).into()),
            ("order", self.order.name().into()),
            ("basis", self.basis.name().into()),
            ("precision", precision),
            ("field", texts(self.variants.iter().map(|v| v.field))),
            (
                "algorithm",
                texts(self.variants.iter().map(|v| v.algorithm)),
            ),
            ("tracking", texts(self.variants.iter().map(|v| v.tracking))),
            ("trials", (self.trials as i64).into()),
            ("seed", (self.seed as i64).into()),
        ];
        if self.has_extensions() {
            let numbers = |all: Vec<u32>| Value::from(all.into_iter().unique().collect_vec());
            entries.push(("residue_degree", numbers(self.residue_degrees.clone())));
            entries.push((
                "ramification",
                numbers(self.variants.iter().map(|v| v.ramification).collect()),
            ));
        }
        if let Some(functions) = &self.functions {
            entries.retain(|(key, _)| COMMON.contains(key));
            entries.extend(functions.entries());
        }
        if self.has_other_rules() {
            let own = self
                .rules
                .iter()
                .filter(|name| name.parse::<Rewriting>().is_err())
                .collect_vec();
            entries.push(("rewriting", texts(self.rules.iter())));
            entries.extend((!own.is_empty()).then(|| ("own_rules", texts(own.iter()))));
        }
        if let Some(family) = &self.family {
            entries.extend(
                family
                    .parameter
                    .clone()
                    .map(|name| ("parameter", name.into())),
            );
            entries.retain(|(key, _)| !["degrees", "variables", "polynomials"].contains(key));
            entries.extend([
                ("vars", family.variables.join(",").into()),
                ("system_text", family.text.clone().into()),
            ]);
        } else if self.is_affine {
            entries.push(("affine", true.into()));
        }
        if self.has_all_weights {
            entries.retain(|(key, _)| *key != "weight");
            entries.push(("all_weights", true.into()));
        }
        if !self.rays.is_empty() {
            entries.push(("weight_ray", texts(self.rays.iter().map(|ray| &ray.text))));
        }
        if self.leads != Leads::Exact {
            entries.push(("leads", self.leads.name().into()));
        }
        entries
    }

    fn settings(&self) -> Manifest {
        let is_first_format = !self.is_affine
            && self.family.is_none()
            && self.rays.is_empty()
            && self.leads == Leads::Exact
            && matches!(self.precisions[..], [Precision::Auto | Precision::Fixed(_)]);
        let has_names = self
            .family
            .as_ref()
            .is_some_and(|family| family.has_names());
        let format = match (self.has_all_weights, is_first_format) {
            _ if self.functions.is_some() || self.has_other_rules() || has_names => 4,
            _ if self.has_extensions() => 4,
            _ if self.is_on_lines() || self.until.is_some() || !self.keeps_trials() => 4,
            (true, _) => 3,
            (false, true) => 1,
            (false, false) => 2,
        };
        let versions = [
            ("format_version", format.into()),
            ("program_version", env!("CARGO_PKG_VERSION").into()),
        ];
        let mut settings = Manifest::default();
        for (key, value) in versions.into_iter().chain(self.entries()) {
            settings.set(key, value);
        }
        settings
    }

    /// The plan as `manifest.toml`, which is also a configuration that needs no other file.
    pub fn manifest(&self) -> String {
        self.design().manifest().to_string()
    }

    /// The settings that say what one trial is, apart from its weight, its prime and its variant.
    #[doc(hidden)]
    pub fn experiment(&self) -> Vec<(&'static str, String)> {
        const KEYS: &str = "degrees variables order basis vars system_text parameter affine leads problem functions inputs loss";
        let entries = self
            .entries()
            .into_iter()
            .filter(|(key, _)| KEYS.split(' ').contains(key));
        let sizes = ("sizes", format!("{:?}", self.degrees));
        entries
            .map(|(key, value)| (key, value.to_string()))
            .chain([sizes])
            .collect()
    }

    /// The number of trials of this run or shard; with [`Self::until`], the most.
    pub fn total(&self) -> u64 {
        self.design().total()
    }

    pub(crate) fn design(&self) -> Design {
        let shape = |degrees: &Vec<u32>| {
            vec![
                degrees.iter().join(","),
                macaulay_bound(degrees).to_string(),
            ]
        };
        let shape_words = |degrees: &Vec<u32>| ShapeWords {
            before: vec![self.variables as u64],
            after: degrees.iter().copied().map(u64::from).collect(),
        };
        let mut columns = vec!["field", "algorithm", "tracking"];
        columns.extend(self.has_other_rules().then_some("rewriting"));
        columns.extend(self.has_extensions().then_some("ramification"));
        let variant = |variant: &Variant| {
            let rules = variant.rules.map(|position| self.rules[position].clone());
            let mut texts = vec![
                variant.field.to_string(),
                variant.algorithm.to_string(),
                variant.tracking.to_string(),
            ];
            texts.extend(self.has_other_rules().then(|| rules.unwrap_or_default()));
            texts.extend(
                self.has_extensions()
                    .then(|| variant.ramification.to_string()),
            );
            texts
        };
        let mut design = Design::new(&self.name, self.primes.clone(), self.trials);
        design.precisions.clone_from(&self.precisions);
        design.residue_degrees.clone_from(&self.residue_degrees);
        design.seed = self.seed;
        design.shard = self.shard.map(|shard| shard.0);
        design.is_on_lines = self.is_on_lines();
        design.until = self.until;
        design.keeps_trials = self.keeps_trials();
        design.settings = self.settings();
        if let Some(functions) = &self.functions {
            functions.set_axes(&mut design, self);
            return design;
        }
        design.conditions = Axis::new("weight", &self.weights);
        design.shapes = Axis::with_columns(
            &["degrees", "macaulay_bound"],
            self.degrees.iter().map(shape).collect(),
        );
        design.pooled_by = Some(1);
        design.shape_words = self.degrees.iter().map(shape_words).collect();
        design.variants = Axis::with_columns(&columns, self.variants.iter().map(variant).collect());
        design.counts = COUNTS.into();
        if self.has_all_weights {
            design.notes = NOTES.into();
        }
        design
    }
}
