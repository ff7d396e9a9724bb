//! Running an experiment: resume what is stored, then stream the remaining trials to disk.

use std::fs::File;

use anyhow::{Result, ensure};
use rayon::prelude::*;

use super::stream::{self, Output};
use crate::design::{Design, Slot};
use crate::experiment::{Experiment, Trials};
use crate::record::{Outcome, Record};
use crate::statistics::Statistics;
use crate::store::{Ahead, Lock, Store};
use crate::watcher::{self, Watcher};

/// A finished run or shard. No other process can write it while this lives.
pub struct Run {
    statistics: Statistics,
    lock: Lock,
}

impl Run {
    /// Writes the summaries, unless the run is a shard.
    pub(super) fn finish(statistics: Statistics, store: &Store, lock: Lock) -> Result<Self> {
        if statistics.design.shard.is_none() {
            statistics.write_summaries(&store.folder)?;
        }
        Ok(Self { statistics, lock })
    }

    /// Its statistics, and the right to write it.
    pub fn into_parts(self) -> (Statistics, Lock) {
        (self.statistics, self.lock)
    }

    /// The statistics of all its trials.
    pub fn statistics(&self) -> &Statistics {
        &self.statistics
    }
}

impl Store {
    /// Runs what is left of an experiment on rayon's threads, and writes its trials and summaries.
    pub fn run(&self, experiment: &dyn Experiment, watcher: &dyn Watcher) -> Result<Run> {
        experiment.design().check()?;
        let lock = self.lock()?;
        let statistics = self.resume(&Trials::new(experiment), &lock, watcher)?;
        Run::finish(statistics, self, lock)
    }

    /// Fails unless these stored trials have these records when they are computed again.
    fn check_sample(
        &self,
        sample: &[(Slot, Vec<Record>)],
        trials: &Trials,
        watcher: &dyn Watcher,
    ) -> Result<()> {
        let check = |(slot, stored): &(Slot, Vec<Record>)| {
            let records = trials.run(*slot)?.records;
            let is_same = match trials.design().keeps_trials {
                true => records == *stored,
                false => records.contains(&stored[0]),
            };
            ensure!(
                is_same,
                "trial {} in {} is not what this program computes from the manifest and from any function of yours; choose another --name or --out",
                slot.number,
                self.folder.display()
            );
            Ok(())
        };
        let failure = sample.par_iter().map(check).find_first(Result::is_err);
        watcher::check(watcher)?;
        failure.unwrap_or(Ok(()))
    }

    fn remark_on_stored(&self, statistics: &Statistics, checked: usize, watcher: &dyn Watcher) {
        let stored = statistics.total();
        let of_total = match statistics.design.until {
            Some(_) => String::new(),
            None => format!(" of {}", statistics.design.total()),
        };
        if stored > 0 {
            watcher.note(format!(
                "{stored}{of_total} trials are already in {}; {checked} of them computed again, with the same results",
                self.folder.display(),
            ));
        }
    }

    /// Sets the trials of a stored design aside, for one that stores them in another order.
    fn grow(
        &self,
        stored: &Design,
        trials: &Trials,
        lock: &Lock,
        watcher: &dyn Watcher,
    ) -> Result<()> {
        let design = trials.design();
        self.holds_no_more_than(design)?;
        let cases = design.cases_of(stored).expect("the design continues it");
        let mut sample = Vec::new();
        let found = self.scan(stored, &mut |Outcome { slot, records }| {
            if sample.len() < self.recheck {
                sample.push((
                    Slot {
                        case: cases[slot.case],
                        ..slot
                    },
                    records,
                ));
            }
            watcher::check(watcher)
        })?;
        self.check_sample(&sample, trials, watcher)?;
        watcher.note(format!(
            "the run in {} grows, and keeps its {} trials",
            self.folder.display(),
            found.trials
        ));
        self.set_aside(lock)
    }

    /// Reads the stored trials. Unless they are all that is asked for, it opens their file for more.
    fn resume_trials(
        &self,
        stored: Option<Design>,
        trials: &Trials,
        lock: &Lock,
        watcher: &dyn Watcher,
    ) -> Result<(Statistics, Option<File>)> {
        let mut design = trials.design().clone();
        let (same, other): (Vec<_>, Vec<_>) =
            stored.into_iter().partition(|own| design.has_order_of(own));
        if let Some(other) = other.first().filter(|_| self.trials().exists()) {
            self.grow(other, trials, lock, watcher)?;
        }
        let stored = same.first().filter(|_| self.trials().exists());
        design.stops = stored
            .map(|stored| stored.stops.clone())
            .unwrap_or_default();

        // The stored trials may be more than are asked for.
        let longest = design.with_trials(design.trials.max(stored.map_or(0, |own| own.trials)));
        let mut statistics = Statistics::new(design.clone());
        let mut sample = Vec::new();
        let found = self.scan(&longest, &mut |outcome| {
            if outcome.slot.number < design.trials {
                statistics.add(&outcome);
                watcher.count(&outcome);
            }
            if sample.len() < self.recheck {
                sample.push((outcome.slot, outcome.records));
            }
            watcher::check(watcher)
        })?;
        self.check_sample(&sample, trials, watcher)?;
        self.remark_on_stored(&statistics, sample.len(), watcher);
        if found.trials > statistics.total() {
            watcher.note(format!(
                "the summaries cover the first {} trials of each case; the later ones stay in trials.csv",
                design.trials
            ));
            return Ok((statistics, None));
        }
        if statistics.is_finished() && stored.is_some_and(|own| own.manifest() == design.manifest())
        {
            return Ok((statistics, None));
        }
        if !self.trials().exists() {
            self.begin(&design, lock)?;
        }
        // The file is cut back to its whole trials first, as a shorter design has no place for a broken one.
        Ok((
            statistics,
            Some(self.append_after(&longest, &found, lock, watcher)?),
        ))
    }

    fn resume_tallies(
        &self,
        stored: Option<Design>,
        trials: &Trials,
        watcher: &dyn Watcher,
    ) -> Result<Statistics> {
        let mut design = trials.design().clone();
        let same = stored.filter(|own| design.has_order_of(own) && self.tallies().exists());
        design.stops = same.map(|own| own.stops).unwrap_or_default();
        let mut statistics = Statistics::new(design);
        if self.tallies().exists() {
            statistics.load(&self.tallies())?;
        }
        let kept = statistics.worst().into_iter().take(self.recheck);
        let sample = Vec::from_iter(kept.map(|(slot, _, record)| (slot, vec![record.clone()])));
        self.check_sample(&sample, trials, watcher)?;
        self.remark_on_stored(&statistics, sample.len(), watcher);
        Ok(statistics)
    }

    fn resume(&self, trials: &Trials, lock: &Lock, watcher: &dyn Watcher) -> Result<Statistics> {
        let design = trials.design();
        let stored = self.continued_by(design)?;
        // Whatever a deleted run has left may be of other settings, or of another function.
        if stored.is_none() {
            self.forget_earlier();
        }
        if !self.trials().exists() && !self.tallies().exists() {
            Ahead::open(self).remove_if_below(u64::MAX);
        }
        let (statistics, file) = match design.keeps_trials {
            true => self.resume_trials(stored, trials, lock, watcher)?,
            false => (self.resume_tallies(stored, trials, watcher)?, None),
        };
        if design.keeps_trials && file.is_none() {
            return Ok(statistics);
        }

        let earlier = self.earlier(design)?;
        let elsewhere = |case: usize| {
            earlier
                .iter()
                .map(|own| own.counts[case])
                .max()
                .unwrap_or(0)
        };
        let mut sources = Vec::from_iter(earlier.iter().map(|own| own.trials()));
        let mut copied = |slot: Slot| sources.iter_mut().find_map(|source| source(slot));
        let ahead = Ahead::open(self);
        let mut output = Output::new(self, file, statistics);
        loop {
            let stage = output.statistics.next_stage(&elsewhere);
            // A reader must know which cells have stopped before it meets a round without them.
            self.begin(&output.statistics.design, lock)?;
            let Some(stage) = stage else { break };
            stream::run(trials, stage, &mut output, &mut copied, &ahead, watcher)?;
        }
        let statistics = output.statistics;
        Ahead::open(self).remove_if_below(statistics.total());
        if (0..design.grid().cases()).all(|case| statistics.next(case) >= elsewhere(case)) {
            self.forget_earlier();
        }
        Ok(statistics)
    }
}
