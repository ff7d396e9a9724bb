//! Running a plan: resume what is stored, then stream the remaining trials to disk.

use std::io::Write;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use rayon::prelude::*;

use super::plan::{Plan, Trial};
use super::record::{self, Outcome};
use super::store::{Lock, Store};
use super::trial::Laboratory;
use crate::error::{Context, bail};
use crate::statistics::{Statistics, summaries};
use crate::{Control, Event, Result};

/// Batches grow until they take about this long, which bounds the work that a kill loses.
const BATCH_TIME: Duration = Duration::from_millis(400);
const MAX_BATCH: usize = 1 << 13;

/// How to run a plan. None of this changes a result.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Execution {
    /// Whether to compute on big integers only, as a check of the word-size arithmetic.
    pub big_integers: bool,
    /// How many stored trials to compute again, so that a run is never continued by a program that
    /// would give other results.
    pub recheck: usize,
}

impl Default for Execution {
    fn default() -> Self {
        Self { big_integers: false, recheck: 1 }
    }
}

/// A finished run or shard. No other process can write it while this lives.
pub struct Run {
    statistics: Statistics,
    _lock: Lock,
}

impl Run {
    /// Writes the summaries, unless the run is a shard.
    pub(super) fn finish(statistics: Statistics, store: &Store, lock: Lock) -> Result<Self> {
        if statistics.plan.shard.is_none() {
            summaries::write(&statistics, &store.data)?;
        }
        Ok(Self { statistics, _lock: lock })
    }

    /// The statistics of all its trials.
    pub fn statistics(&self) -> &Statistics {
        &self.statistics
    }
}

impl Store {
    /// Runs what is left of the plan on rayon's threads, and writes its trials and summaries.
    pub fn run(&self, plan: &Plan, execution: Execution, control: &Control) -> Result<Run> {
        let (lock, laboratory) = (self.lock()?, Laboratory::new(plan, !execution.big_integers, control));
        Run::finish(run(&laboratory, self, &lock, execution.recheck, control)?, self, lock)
    }
}

fn run(laboratory: &Laboratory, store: &Store, lock: &Lock, recheck: usize, control: &Control) -> Result<Statistics> {
    let plan = laboratory.plan;
    let earlier = store.continued_by(plan)?;
    let (mut statistics, mut sample) = (Statistics::new(plan), Vec::new());
    let stored = store.scan(plan, |outcome| {
        statistics.add(&outcome);
        sample.extend((sample.len() < recheck).then_some(outcome));
        control.check()
    })?;
    let changed = sample.par_iter().find_first(|outcome| laboratory.run(outcome.0) != **outcome);
    control.check()?;
    if let Some((trial, _)) = changed {
        bail!(
            "trial {} in {} is not what this program computes from the manifest; choose another --name or --out",
            trial.number,
            store.trials().display()
        );
    }
    if stored.trials > 0 {
        control.note(format!(
            "{} of {} trials are already in {}; {} of them computed again, with the same results",
            stored.trials,
            plan.total(),
            store.data.display(),
            sample.len()
        ));
    }
    if stored.trials == plan.total() && earlier.is_some_and(|earlier| earlier.trials == plan.trials) {
        return Ok(statistics);
    }
    store.begin(plan, lock)?;
    let mut file = store.append_after(plan, &stored, lock, control)?;
    let cannot_write = || format!("cannot write {}; the same command resumes the run", store.trials().display());
    let (done, total) = (AtomicU64::new(stored.trials), plan.total());
    let advance =
        |count: u64| control.emit(Event::Trials { done: done.fetch_add(count, Ordering::Relaxed) + count, total });
    advance(0);
    let (mut schedule, mut size) = (plan.schedule().skip(stored.trials as usize), 2 * rayon::current_num_threads());
    loop {
        let (batch, start): (Vec<Trial>, _) = (schedule.by_ref().take(size).collect(), Instant::now());
        if batch.is_empty() {
            file.sync_all().with_context(cannot_write)?;
            return Ok(statistics);
        }
        let finished: Vec<(Vec<u8>, Vec<Outcome>)> = (batch.par_chunks(size.div_ceil(512)))
            .with_max_len(1)
            .map(|trials| {
                let outcomes: Vec<Outcome> = trials.iter().map(|&trial| laboratory.run(trial)).collect();
                advance(trials.len() as u64);
                (record::lines(plan, &outcomes), outcomes)
            })
            .collect();
        // A cancelled trial looks like a failed one, so its batch must not be stored.
        control.check()?;
        file.write_all(&finished.iter().map(|(lines, _)| &lines[..]).collect::<Vec<_>>().concat())
            .with_context(cannot_write)?;
        finished.iter().flat_map(|(_, outcomes)| outcomes).for_each(|outcome| statistics.add(outcome));
        if start.elapsed() < BATCH_TIME {
            size = (2 * size).min(MAX_BATCH.max(size));
        }
    }
}
