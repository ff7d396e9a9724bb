//! The trials of a run that grows by some cases.
//!
//! `trials.csv` has a fixed order, so it is written anew. Meanwhile the old record waits in a hidden folder, and its
//! trials are copied when their turn comes. It is removed once the run has them all.

use std::collections::HashMap;
use std::fs;

use anyhow::{Context, Result};

use super::folder::{Lock, Store};
use super::reader::Reader;
use crate::design::{Design, Slot};
use crate::record::Outcome;

/// The record of a run before it grew.
pub(crate) struct Earlier {
    store: Store,
    design: Design,
    /// For each of its cases, that of the grown run.
    cases: Vec<usize>,
    /// For each case of the grown run, the trials that it has.
    pub counts: Vec<u64>,
}

impl Store {
    /// A run that grows again before it has finished has several.
    fn earlier_stores(&self) -> Vec<Self> {
        let entries = fs::read_dir(&self.folder).into_iter().flatten().flatten();
        let hidden =
            entries.filter(|entry| entry.file_name().to_string_lossy().starts_with(".earlier-"));
        hidden
            .map(|entry| Self {
                folder: entry.path(),
                ..self.clone()
            })
            .collect()
    }

    /// Moves `trials.csv` away, with a copy of its manifest.
    pub(crate) fn set_aside(&self, _lock: &Lock) -> Result<()> {
        let mut folders = (1..).map(|n| self.folder.join(format!(".earlier-{n}")));
        let aside = Self::at(
            folders
                .find(|folder| !folder.exists())
                .expect("a free name"),
        );
        crate::files::write(&aside.manifest_path(), fs::read(self.manifest_path())?)?;
        fs::rename(self.trials(), aside.trials())
            .with_context(|| format!("cannot write {}", aside.folder.display()))
    }

    /// What was set aside for a run that now has this design.
    pub(crate) fn earlier(&self, grown: &Design) -> Result<Vec<Earlier>> {
        let mut all = Vec::new();
        for store in self.earlier_stores() {
            // A folder that a deleted run has left may be of other settings.
            let Ok(Some(design)) = store.continued_by(grown) else {
                continue;
            };
            let cases = grown.cases_of(&design).expect("the design continues it");
            let mut counts = vec![0; grown.grid().cases()];
            store.scan(&design, &mut |outcome| {
                counts[cases[outcome.slot.case]] += 1;
                Ok(())
            })?;
            all.push(Earlier {
                store,
                design,
                cases,
                counts,
            });
        }
        Ok(all)
    }

    /// Removes all that was set aside.
    pub(crate) fn forget_earlier(&self) {
        self.earlier_stores()
            .into_iter()
            .for_each(|store| drop(fs::remove_dir_all(store.folder)));
    }
}

impl Earlier {
    /// Gives the trials that it has, if they are asked for by increasing number.
    pub fn trials(&self) -> impl FnMut(Slot) -> Option<Outcome> + Send {
        let mut reader = Reader::open(&self.design, &self.store.trials()).ok();
        let mut round = HashMap::new();
        move |slot| {
            let reader = reader.as_mut()?;
            while reader.next_number().is_some_and(|next| next <= slot.number)
                && let Ok(Some(mut outcome)) = reader.read()
            {
                outcome.slot.case = self.cases[outcome.slot.case];
                round.insert(outcome.slot.case, outcome);
            }
            round
                .remove(&slot.case)
                .filter(|outcome| outcome.slot == slot)
        }
    }
}
