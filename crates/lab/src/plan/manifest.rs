//! A plan as `manifest.toml`.

use itertools::Itertools;
use toml::Value;

use super::definition::{Plan, Precision};
use crate::{Choice, Leads};

impl Plan {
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
                self.primes.iter().map(|&p| p as i64).collect_vec().into(),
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
        if let Some(family) = &self.family {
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
        entries.extend(self.shard.map(|shard| ("shard", shard.to_string().into())));
        entries
    }

    /// The plan as `manifest.toml`, which is also a configuration that needs no other file.
    pub fn manifest(&self) -> String {
        let is_first_format = !self.is_affine
            && self.family.is_none()
            && self.rays.is_empty()
            && self.leads == Leads::Exact
            && matches!(self.precisions[..], [Precision::Auto | Precision::Fixed(_)]);
        let format = match (self.has_all_weights, is_first_format) {
            (true, _) => 3,
            (false, true) => 1,
            (false, false) => 2,
        };
        let versions = [
            ("format_version", format.into()),
            ("program_version", env!("CARGO_PKG_VERSION").into()),
        ];
        versions
            .into_iter()
            .chain(self.entries())
            .map(|(key, value)| format!("{key} = {value}\n"))
            .collect()
    }

    /// Names each parameter in which `self` differs from `other`; `None` if there is none.
    pub(crate) fn differences(&self, other: &Self) -> Option<String> {
        let ours = self.entries();
        let theirs = other.entries();
        let mut differences = Vec::new();
        for key in ours.iter().chain(&theirs).map(|(key, _)| *key).unique() {
            let our_value = value_of(key, &ours);
            let their_value = value_of(key, &theirs);
            if our_value != their_value {
                differences.push(format!(
                    "{key} is {}, not {}",
                    shortened(our_value),
                    shortened(their_value)
                ));
            }
        }
        if differences.is_empty() {
            None
        } else {
            Some(differences.join("; "))
        }
    }
}

fn value_of<'a>(key: &str, entries: &'a [(&str, Value)]) -> Option<&'a Value> {
    entries
        .iter()
        .find(|(own, _)| *own == key)
        .map(|(_, value)| value)
}

fn shortened(value: Option<&Value>) -> String {
    value.map_or("none".into(), |value| format!("{:.80}", value.to_string()))
}
