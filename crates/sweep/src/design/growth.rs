//! Which stored runs a design may continue.

use std::collections::HashMap;

use itertools::Itertools;

use super::Design;
use crate::manifest::Manifest;

/// The keys of a manifest that change no stored trial.
const FREE: [&str; 3] = ["name", "trials", "stopped"];
/// Those that may differ in a run that gains primes, conditions or a rule for stopping.
const GROWING: [&str; 7] = [
    "p",
    "residue_degree",
    "weight",
    "weight_ray",
    "axes",
    "until",
    "format_version",
];

impl Design {
    /// The values of a case, which name it in any design.
    pub(crate) fn key(&self, case: usize) -> Vec<String> {
        let case = self.grid().case(case);

        let precision = self.precisions[case.precision].to_string();
        let shape = &self.shapes.values[case.shape];
        [
            &self.conditions.values[case.condition][..],
            &self.prime_texts(case.prime),
            &[precision],
            shape,
        ]
        .concat()
    }

    pub(crate) fn cases_by_key(&self) -> HashMap<Vec<String>, usize> {
        (0..self.grid().cases())
            .map(|case| (self.key(case), case))
            .collect()
    }

    /// For each case of an earlier design, the same one here.
    pub(crate) fn cases_of(&self, earlier: &Self) -> Option<Vec<usize>> {
        let cases = self.cases_by_key();
        let own = |case: usize| cases.get(&earlier.key(case)).copied();
        (0..earlier.grid().cases()).map(own).collect()
    }

    /// Whether more trials of an earlier design would be stored in the order of this one.
    pub(crate) fn has_order_of(&self, earlier: &Self) -> bool {
        (
            &self.conditions,
            &self.primes,
            &self.residue_degrees,
            self.until,
        ) == (
            &earlier.conditions,
            &earlier.primes,
            &earlier.residue_degrees,
            earlier.until,
        )
    }

    /// Why this design cannot continue a stored one, which has this manifest.
    pub(crate) fn conflict(&self, stored: &Self, theirs: &Manifest) -> Option<String> {
        let ours = self.manifest();
        let differences = theirs.differences(&ours, &FREE)?;
        let free = FREE.into_iter().chain(GROWING).collect_vec();
        let only_grows = theirs.differences(&ours, &free).is_none()
            && self.columns() == stored.columns()
            && self.shapes == stored.shapes
            && (self.has_own_format() || theirs.differences(&stored.manifest(), &FREE).is_none());
        let advice = if !only_grows {
            "choose another --name or --out"
        } else if self.shard.is_some() {
            "a shard cannot grow, so `merge` the shards first"
        } else if self.cases_of(stored).is_none() {
            "to add a value, list the stored ones too, or else choose another --name or --out"
        } else {
            return None;
        };
        Some(format!("(there, {differences}); {advice}"))
    }
}
