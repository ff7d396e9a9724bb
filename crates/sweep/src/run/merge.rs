//! Joining shards into the run that one process would have written.

use std::collections::BTreeMap;

use anyhow::{Context, Result, bail, ensure};
use itertools::Itertools;

use super::resume::Run;
use crate::design::{Design, Shard};
use crate::files;
use crate::manifest::Manifest;
use crate::record;
use crate::statistics::Statistics;
use crate::store::{Reader, Store};
use crate::watcher::Watcher;

/// The settings in which the shards of one run may differ.
const OWN: [&str; 3] = ["name", "shard", "stopped"];

/// A complete set of shards of one run.
pub struct Shards {
    manifest: Manifest,
    /// In order.
    parts: Vec<(Shard, Store)>,
}

fn manifest_of_shard(store: &Store) -> Result<(Manifest, Shard)> {
    let folder = store.folder.display();
    let manifest =
        (store.manifest()).with_context(|| format!("the shard in {folder} is missing"))?;
    let text = manifest.get("shard").and_then(toml::Value::as_str);
    let text =
        text.with_context(|| format!("{folder} is foreign: it holds a whole run, not a shard"))?;
    let shard = text.parse().with_context(|| folder.to_string())?;
    Ok((manifest, shard))
}

impl Shards {
    /// Fails unless each shard of one run is in exactly one of these stores.
    pub fn open(stores: &[Store]) -> Result<Self> {
        let first = stores.first().context("name the folders of the shards")?;
        let (expected, Shard { count, .. }) = manifest_of_shard(first)?;
        let mut found: BTreeMap<u64, (Shard, Store)> = BTreeMap::new();
        for store in stores {
            let folder = store.folder.display();
            let (manifest, shard) = manifest_of_shard(store)?;
            let other_count = (shard.count != count)
                .then(|| format!("the number of shards is {}, not {count}", shard.count));
            if let Some(differences) = manifest.differences(&expected, &OWN).or(other_count) {
                bail!(
                    "shard {shard} in {folder} is foreign to the one in {}: {differences}",
                    first.folder.display()
                );
            }
            if let Some((_, earlier)) = found.insert(shard.index, (shard, store.clone())) {
                bail!(
                    "shard {shard} is repeated: it is in {} and in {folder}",
                    earlier.folder.display()
                );
            }
        }
        let missing = (1..=count)
            .filter(|index| !found.contains_key(index))
            .map(|index| Shard { index, count })
            .join(", ");
        ensure!(missing.is_empty(), "missing shards: {missing}");
        Ok(Self {
            manifest: expected,
            parts: found.into_values().collect(),
        })
    }

    /// Writes the whole run, which has this design, into a store. Every shard must be finished.
    pub fn merge(&self, design: &Design, store: &Store, watcher: &dyn Watcher) -> Result<Run> {
        design.check()?;
        let with_shard = |shard| Design {
            shard,
            ..design.clone()
        };
        let mut whole = with_shard(None);
        if let Some(differences) = self.manifest.differences(&whole.manifest(), &OWN) {
            bail!("the shards are of another run (there, {differences})");
        }
        let stored = |(shard, store): &(Shard, Store)| store.with_stops(&with_shard(Some(*shard)));
        let designs: Vec<Design> = self.parts.iter().map(stored).try_collect()?;
        for own in designs.iter().filter(|own| !own.stops.is_empty()) {
            whole.stops.resize(own.stops.len(), 0);
            whole
                .stops
                .iter_mut()
                .zip(&own.stops)
                .for_each(|(stop, own)| *stop += own);
        }
        let mut statistics = Statistics::new(whole.clone());
        let reader = |i: usize| Reader::open(&designs[i], &self.parts[i].1.trials());
        for (i, (_, part)) in self.parts.iter().enumerate() {
            if whole.keeps_trials {
                let mut reader = reader(i)?;
                while reader.read_finished()?.is_some() {}
                continue;
            }
            let before = statistics.total();
            if designs[i].total() > 0 {
                statistics.load(&part.tallies())?;
            }
            ensure!(
                statistics.total() - before == designs[i].total(),
                "the shard in {} is unfinished; run its sweep again to resume it",
                part.folder.display()
            );
        }

        let lock = store.lock()?;
        store.holds_no_more_than(&whole)?;
        if store.continued_by(&whole)?.is_some() {
            let stops = store.same_as(&whole)?.stops;
            ensure!(
                stops
                    .iter()
                    .zip(&whole.stops)
                    .all(|(stored, own)| stored <= own || *own == 0),
                "{} holds more trials than the shards; choose another --name or --out",
                store.folder.display()
            );
        }
        store.begin(&whole, &lock)?;
        if !whole.keeps_trials {
            statistics.save(&store.tallies())?;
            return Run::finish(statistics, store, lock);
        }
        let mut readers: Vec<Reader> = (0..designs.len()).map(reader).try_collect()?;
        let shard_of = whole.shard_of(designs.len());
        files::write_with(&store.trials(), |file| {
            file.write_all(record::header(&whole).as_bytes())?;
            for slot in whole.schedule().slots() {
                let outcome = (readers[shard_of(slot)].read_finished()?)
                    .context("a shard changed during the merge")?;
                statistics.add(&outcome);
                watcher.count(&outcome);
                file.write_all(&outcome.lines(&whole))?;
            }
            Ok(())
        })?;
        Run::finish(statistics, store, lock)
    }
}
