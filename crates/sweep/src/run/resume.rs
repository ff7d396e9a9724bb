//! Running an experiment: resume what is stored, then stream the remaining trials to disk.

use anyhow::{Result, ensure};
use rayon::prelude::*;

use super::stream;
use crate::experiment::{Experiment, Trials};
use crate::record::Outcome;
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

    /// Fails unless these stored trials come out the same when they are computed again.
    fn check_sample(
        &self,
        sample: &[Outcome],
        trials: &Trials,
        watcher: &dyn Watcher,
    ) -> Result<()> {
        let check = |stored: &Outcome| {
            ensure!(
                trials.run(stored.slot)? == *stored,
                "trial {} in {} is not what this program computes from the manifest and from any function of yours; choose another --name or --out",
                stored.slot.number,
                self.trials().display()
            );
            Ok(())
        };
        let failure = sample.par_iter().map(check).find_first(Result::is_err);
        watcher::check(watcher)?;
        failure.unwrap_or(Ok(()))
    }

    fn resume(&self, trials: &Trials, lock: &Lock, watcher: &dyn Watcher) -> Result<Statistics> {
        let design = trials.design();
        let total = design.schedule().total();
        let earlier_trials = self.continued_by(design)?;

        // The stored trials may be more than are asked for.
        let longest = design.with_trials(design.trials.max(earlier_trials.unwrap_or(0)));
        let mut statistics = Statistics::new(design.clone());
        let mut sample = Vec::new();
        let stored = self.scan(&longest, &mut |outcome| {
            if outcome.slot.number < design.trials {
                statistics.add(&outcome);
                watcher.count(&outcome);
            }
            if sample.len() < self.recheck {
                sample.push(outcome);
            }
            watcher::check(watcher)
        })?;
        self.check_sample(&sample, trials, watcher)?;

        if stored.trials > 0 {
            watcher.note(format!(
                "{} of {total} trials are already in {}; {} of them computed again, with the same results",
                stored.trials.min(total),
                self.folder.display(),
                sample.len()
            ));
        }
        if stored.trials > total {
            watcher.note(format!(
                "the summaries cover the first {} trials of each case; the later ones stay in trials.csv",
                design.trials
            ));
            return Ok(statistics);
        }
        if stored.trials == total && earlier_trials == Some(design.trials) {
            return Ok(statistics);
        }

        if !self.trials().exists() {
            // Whatever a deleted run left ahead may be of other settings.
            Ahead::open(self).remove_if_below(u64::MAX);
            self.begin(design, lock)?;
        }
        // The file is cut back to its whole trials first, as a shorter design has no place for a broken one.
        let file = self.append_after(&longest, &stored, lock, watcher)?;
        let ahead = Ahead::open(self);
        self.begin(design, lock)?;
        let output = stream::Output {
            path: &self.trials(),
            file,
            stored: stored.trials,
            statistics: &mut statistics,
        };
        stream::run(trials, output, &ahead, watcher)?;
        ahead.remove_if_below(total);
        Ok(statistics)
    }
}
