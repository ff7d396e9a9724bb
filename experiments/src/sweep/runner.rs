//! Running a plan: resume what is stored, then stream the remaining trials to disk.

use std::io::Write;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail};
use rayon::prelude::*;

use super::plan::Trial;
use super::record::{self, Outcome};
use super::store::{Lock, Store};
use super::trial::Laboratory;
use crate::files::note;
use crate::progress::Progress;
use crate::statistics::Statistics;

/// Batches grow until they take about this long, which bounds the work that a kill loses.
const BATCH_TIME: Duration = Duration::from_millis(400);
const MAX_BATCH: usize = 1 << 13;

/// Runs what is left of the plan. The first `recheck` stored trials are computed again, so that a
/// run is never continued by a program that would give other results.
pub fn run(laboratory: &Laboratory, store: &Store, lock: &Lock, recheck: usize) -> Result<Statistics> {
    let plan = laboratory.plan;
    let earlier = store.continued_by(plan)?;
    let (mut statistics, mut sample) = (Statistics::new(plan), Vec::new());
    let stored = store.scan(plan, |outcome| {
        statistics.add(&outcome);
        sample.extend((sample.len() < recheck).then_some(outcome));
        Ok(())
    })?;
    if let Some((trial, _)) = sample.par_iter().find_first(|outcome| laboratory.run(outcome.0) != **outcome) {
        bail!(
            "trial {} in {} is not what this program computes from the manifest; choose another --name or --out",
            trial.number,
            store.trials().display()
        );
    }
    if stored.trials > 0 {
        note(format!(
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
    let mut file = store.append_after(plan, &stored, lock)?;
    let cannot_write = || format!("cannot write {}; the same command resumes the run", store.trials().display());
    let progress = Progress::trials(stored.trials, plan.total());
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
                progress.bar.inc(trials.len() as u64);
                (record::lines(plan, &outcomes), outcomes)
            })
            .collect();
        file.write_all(&finished.iter().map(|(lines, _)| &lines[..]).collect::<Vec<_>>().concat())
            .with_context(cannot_write)?;
        finished.iter().flat_map(|(_, outcomes)| outcomes).for_each(|outcome| statistics.add(outcome));
        if start.elapsed() < BATCH_TIME {
            size = (2 * size).min(MAX_BATCH.max(size));
        }
    }
}
