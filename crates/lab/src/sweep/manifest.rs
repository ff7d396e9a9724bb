//! A plan as `manifest.toml`.

use itertools::Itertools;
use toml::Value;

use super::plan::Plan;
use super::settings::FORMAT_VERSION;
use crate::Choice;

impl Plan {
    /// The keys of the manifest, which is also a configuration that repeats the run.
    fn entries(&self) -> Vec<(&'static str, Value)> {
        fn texts<T: ToString>(values: impl Iterator<Item = T>) -> Value {
            values.map(|value| value.to_string()).unique().collect_vec().into()
        }
        fn tuples<T>(values: &[T], entries: impl Fn(&T) -> Vec<String>) -> Value {
            // A tuple of one entry needs its own brackets, or the list would read as one tuple.
            let tuple =
                |entries: Vec<String>| if entries.len() == 1 { Value::from(entries) } else { entries.join(",").into() };
            values.iter().map(entries).map(tuple).collect_vec().into()
        }
        let mut entries = vec![
            ("name", self.name.clone().into()),
            ("p", self.primes.iter().map(|&p| p as i64).collect_vec().into()),
            ("weight", tuples(&self.weights, |weight| weight.0.iter().map(ToString::to_string).collect())),
            ("degrees", tuples(&self.degrees, |degrees| degrees.iter().map(ToString::to_string).collect())),
            ("variables", (self.variables as i64).into()),
            ("polynomials", (self.degrees[0].len() as i64).into()),
            ("order", self.order.name().into()),
            ("basis", self.basis.name().into()),
            ("precision", self.precision.map_or("auto".into(), Value::from)),
            ("field", texts(self.variants.iter().map(|v| v.field))),
            ("algorithm", texts(self.variants.iter().map(|v| v.algorithm))),
            ("tracking", texts(self.variants.iter().map(|v| v.tracking))),
            ("trials", (self.trials as i64).into()),
            ("seed", (self.seed as i64).into()),
        ];
        entries.extend(self.shard.map(|shard| ("shard", shard.to_string().into())));
        entries
    }

    pub(crate) fn manifest(&self) -> String {
        let versions =
            [("format_version", FORMAT_VERSION.into()), ("program_version", env!("CARGO_PKG_VERSION").into())];
        versions.into_iter().chain(self.entries()).map(|(key, value)| format!("{key} = {value}\n")).collect()
    }

    /// Names each parameter in which `self` differs from `other`; `None` if there is none.
    pub(crate) fn differences(&self, other: &Self) -> Option<String> {
        let show = |entry: &Option<(_, Value)>| {
            entry.as_ref().map_or("none".into(), |(_, value)| format!("{:.80}", value.to_string()))
        };
        let pairs = self.entries().into_iter().zip_longest(other.entries()).map(|pair| pair.left_and_right());
        let describe = |(ours, theirs): (Option<(&'static str, Value)>, _)| {
            Some(format!("{} is {}, not {}", ours.as_ref().or(Option::as_ref(&theirs))?.0, show(&ours), show(&theirs)))
        };
        Some(pairs.filter(|(ours, theirs)| ours != theirs).filter_map(describe).join("; "))
            .filter(|text| !text.is_empty())
    }
}
