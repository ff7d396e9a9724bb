//! The settings of a run, as `manifest.toml` has them.

use std::fmt;
use std::path::Path;

use anyhow::{Context, Result};
use itertools::Itertools;
use toml::Value;

use crate::files::read_text;

/// Named settings, in order. It displays as TOML.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Manifest(Vec<(String, Value)>);

impl Manifest {
    /// Gives a key this value. A new key comes last.
    pub fn set(&mut self, key: &str, value: impl Into<Value>) {
        match self.0.iter_mut().find(|(own, _)| own == key) {
            Some((_, old)) => *old = value.into(),
            None => self.0.push((key.to_owned(), value.into())),
        }
    }

    pub(crate) fn get(&self, key: &str) -> Option<&Value> {
        let (_, value) = self.0.iter().find(|(own, _)| own == key)?;
        Some(value)
    }

    pub(crate) fn keys(&self) -> impl Iterator<Item = &str> {
        self.0.iter().map(|(key, _)| key.as_str())
    }

    pub(crate) fn read(path: &Path) -> Result<Self> {
        let table = read_text(path)?.parse::<toml::Table>();
        let table = table.with_context(|| path.display().to_string())?;
        Ok(Self(table.into_iter().collect()))
    }

    pub(crate) fn trials(&self) -> Result<u64> {
        let trials = self.get("trials").and_then(Value::as_integer);
        (trials.and_then(|trials| trials.try_into().ok()))
            .context("the manifest has no number of `trials`")
    }

    /// The whole numbers that a key lists; none if it is missing.
    pub(crate) fn numbers(&self, key: &str) -> Result<Vec<u64>> {
        let numbers = self.get(key).cloned().map(Value::try_into).transpose();
        let numbers = numbers
            .ok()
            .with_context(|| format!("`{key}` is no list of whole numbers"))?;
        Ok(numbers.unwrap_or_default())
    }

    /// Names each setting in which `self` differs from `other`, but for these; `None` if there is none.
    pub(crate) fn differences(&self, other: &Self, ignored: &[&str]) -> Option<String> {
        let differs = |key: &&str| !ignored.contains(key) && self.get(key) != other.get(key);
        let all = self.keys().chain(other.keys()).unique();
        let mut keys = all.filter(differs).collect_vec();
        // The format may follow from the other settings, which then say more.
        if keys.len() > 1 {
            keys.retain(|key| *key != "format_version");
        }
        let in_words = |key: &&str| {
            let [ours, theirs] = [self, other].map(|manifest| shortened(manifest.get(key)));
            format!("{key} is {ours}, not {theirs}")
        };
        (!keys.is_empty()).then(|| keys.iter().map(in_words).join("; "))
    }
}

fn shortened(value: Option<&Value>) -> String {
    value.map_or("none".into(), |value| format!("{:.80}", value.to_string()))
}

impl fmt::Display for Manifest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (self.0.iter()).try_for_each(|(key, value)| writeln!(f, "{key} = {value}"))
    }
}
