//! Joining shards into the run that one process would have written.

use std::collections::BTreeMap;
use std::path::PathBuf;

use itertools::Itertools;

use super::runner::Run;
use crate::error::{Context, bail, ensure};
use crate::plan::{Plan, Shard};
use crate::record;
use crate::statistics::Statistics;
use crate::store::{Lock, Reader, Store};
use crate::{Result, files};

impl Store {
    /// Joins the shards of the run `name`, one in each of these `--out` folders, into this store.
    pub fn merge(&self, name: &str, folders: &[PathBuf]) -> Result<Run> {
        let shards = Shards::open(name, folders)?;
        let lock = self.lock()?;
        Run::finish(shards.merge_into(self, &lock)?, self, lock)
    }
}

/// A complete set of finished shards of one run.
struct Shards {
    whole: Plan,
    parts: Vec<(Plan, Store)>,
}

impl Shards {
    /// Reads and checks the shards in these `--out` folders.
    fn open(name: &str, folders: &[PathBuf]) -> Result<Self> {
        let mut found: BTreeMap<u64, (Plan, Store)> = BTreeMap::new();
        let mut first: Option<(Plan, u64, &PathBuf)> = None;
        for folder in folders {
            let store = Store::new(folder, name)?;
            let plan = store
                .plan()
                .with_context(|| format!("the shard in {} is missing", folder.display()))?;
            let shard = plan.shard.with_context(|| {
                format!(
                    "{} is foreign: it holds a whole run, not a shard",
                    folder.display()
                )
            })?;
            let whole = Plan {
                shard: None,
                name: name.to_owned(),
                ..plan.clone()
            };
            let (expected, count, other) =
                first.get_or_insert_with(|| (whole.clone(), shard.count, folder));
            let other_count = (shard.count != *count)
                .then(|| format!("the number of shards is {}, not {count}", shard.count));
            if let Some(differences) = whole.differences(expected).or(other_count) {
                bail!(
                    "shard {shard} in {} is foreign to the one in {}: {differences}",
                    folder.display(),
                    other.display()
                );
            }
            if let Some((_, earlier)) = found.insert(shard.index, (plan, store)) {
                bail!(
                    "shard {shard} is repeated: it is in {} and in {}",
                    earlier.data.display(),
                    folder.display()
                );
            }
        }
        let (whole, count, _) = first.context("name the folders of the shards")?;
        let missing = (1..=count)
            .filter(|index| !found.contains_key(index))
            .map(|index| Shard { index, count })
            .join(", ");
        ensure!(missing.is_empty(), "missing shards: {missing}");
        for (plan, store) in found.values() {
            let mut reader = Reader::open(plan, &store.trials())?;
            while reader.read_finished()?.is_some() {}
        }
        Ok(Self {
            whole,
            parts: found.into_values().collect(),
        })
    }

    fn merge_into(&self, store: &Store, lock: &Lock) -> Result<Statistics> {
        store.holds_no_more_than(&self.whole)?;
        let mut readers: Vec<Reader> = self
            .parts
            .iter()
            .map(|(plan, store)| Reader::open(plan, &store.trials()))
            .try_collect()?;
        let mut statistics = Statistics::new(&self.whole);
        store.begin(&self.whole, lock)?;
        files::write_with(&store.trials(), |file| {
            file.write_all(record::header(&self.whole).as_bytes())?;
            for trial in self.whole.schedule() {
                let reader = &mut readers[Shard::of(trial, self.parts.len() as u64) as usize - 1];
                let outcome = reader
                    .read_finished()?
                    .context("a shard changed during the merge")?;
                statistics.add(&outcome);
                file.write_all(&record::lines(&self.whole, [&outcome]))?;
            }
            Ok(())
        })?;
        Ok(statistics)
    }
}
