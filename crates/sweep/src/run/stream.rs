//! Workers take trials in turn, and a writer stores them in order as they finish.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::Write;
use std::panic::resume_unwind;
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use rayon::prelude::*;

use crate::design::Slot;
use crate::experiment::Trials;
use crate::record::Outcome;
use crate::statistics::{Stage, Statistics};
use crate::store::{Ahead, Store};
use crate::watcher::{self, Watcher};

/// How often finished trials are written, and how long one may wait for an earlier one.
const TICK: Duration = Duration::from_millis(50);
const PATIENCE: Duration = Duration::from_secs(1);
/// Workers pause when so many finished trials wait, or lines.
const MAX_WAITING: usize = 1 << 15;
const MAX_WAITING_LINES: usize = 1 << 12;
/// The sums of a run without its trials are saved once a second, unless that would take more than one part in so many of the time.
const SAVING_SHARE: u32 = 20;

struct Finished {
    outcome: Outcome,
    lines: Vec<u8>,
    /// When it finished, until it is kept ahead.
    since: Option<Instant>,
}

struct Failure {
    position: u64,
    error: anyhow::Error,
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// What the workers and the writer share. Trials go by their positions in the schedule.
struct Stream<'a> {
    trials: &'a Trials<'a>,
    ahead: &'a Ahead,
    watcher: &'a dyn Watcher,
    /// The trials that no worker has taken; `None` once the writer or a trial has failed.
    schedule: Mutex<Option<Schedule<'a>>>,
    /// The finished trials that are not yet in `trials.csv`.
    waiting: Mutex<BTreeMap<u64, Finished>>,
}

/// The position and the slot of a trial, and its outcome if the run had that before it grew.
type Task = (u64, Slot, Option<Outcome>);
type Schedule<'a> = Box<dyn Iterator<Item = Task> + Send + 'a>;

/// What the writer takes at one tick.
#[derive(Default)]
struct Batch {
    /// The trials that come next in `trials.csv`.
    ready: Vec<Finished>,
    /// The trials that have waited too long for an earlier one.
    late: BTreeMap<u64, Outcome>,
}

impl Stream<'_> {
    fn next_trial(&self) -> Option<Task> {
        locked(&self.schedule).as_mut()?.next()
    }

    fn must_pause(&self) -> bool {
        let most = if self.trials.design().is_on_lines {
            MAX_WAITING_LINES
        } else {
            MAX_WAITING
        };
        let is_full = locked(&self.waiting).len() > most;
        is_full && !self.watcher.is_cancelled() && locked(&self.schedule).is_some()
    }

    fn stop(&self) {
        *locked(&self.schedule) = None;
    }

    /// Runs trials until none is left, or one fails.
    fn work(&self) -> Option<Failure> {
        let design = self.trials.design();
        while let Some((position, slot, earlier)) = self.next_trial() {
            let kept = earlier.or_else(|| self.ahead.outcome(design, position, slot));
            let outcome = kept.map_or_else(|| self.trials.run(slot), Ok);
            // A cancelled trial may look like a failed one, so it must not be stored.
            let outcome = match watcher::check(self.watcher).and(outcome) {
                Ok(outcome) => outcome,
                Err(error) => {
                    self.stop();
                    return Some(Failure { position, error });
                }
            };
            let finished = Finished {
                lines: if design.keeps_trials {
                    outcome.lines(design)
                } else {
                    Vec::new()
                },
                outcome,
                since: Some(Instant::now()),
            };
            locked(&self.waiting).insert(position, finished);
            while self.must_pause() {
                std::thread::sleep(TICK);
            }
        }
        None
    }

    /// What can be written after the first `done` trials. At the last tick, all that still waits is late.
    fn take_batch(&self, done: u64, is_last: bool) -> Batch {
        let mut batch = Batch::default();
        let mut waiting = locked(&self.waiting);
        let mut next = done;
        while let Some(finished) = waiting.remove(&next) {
            batch.ready.push(finished);
            next += 1;
        }
        for (&position, finished) in waiting.iter_mut() {
            let Some(since) = finished.since else {
                continue;
            };
            if is_last || since.elapsed() > PATIENCE {
                finished.since = None;
                batch.late.insert(position, finished.outcome.clone());
            }
        }
        batch
    }

    /// Stores the trials as they finish, until the sender of `workers` is dropped.
    fn write(&self, output: &mut Output, expected: u64, workers: Receiver<()>) -> Result<()> {
        let mut stored = output.statistics.total();
        loop {
            self.watcher.progress(stored, expected);
            let is_last = workers.recv_timeout(TICK) != Err(RecvTimeoutError::Timeout);
            let Batch { ready, late } = self.take_batch(stored, is_last);
            for finished in &ready {
                output.statistics.add(&finished.outcome);
                self.watcher.count(&finished.outcome);
            }
            output.write(&ready, is_last)?;
            self.ahead.keep(self.trials.design(), &late)?;
            stored += ready.len() as u64;
            if is_last {
                self.watcher.progress(stored, expected);
                return Ok(());
            }
        }
    }
}

/// Where finished trials go.
pub(super) struct Output<'a> {
    store: &'a Store,
    /// `trials.csv`, unless the run keeps only their sums.
    file: Option<File>,
    /// When those are next saved.
    due: Instant,
    pub statistics: Statistics,
}

impl<'a> Output<'a> {
    pub fn new(store: &'a Store, file: Option<File>, statistics: Statistics) -> Self {
        Self {
            store,
            file,
            due: Instant::now() + PATIENCE,
            statistics,
        }
    }

    /// The statistics already have these trials.
    fn write(&mut self, ready: &[Finished], is_last: bool) -> Result<()> {
        if let Some(file) = &mut self.file {
            let lines: Vec<&[u8]> = ready.iter().map(|finished| &finished.lines[..]).collect();
            let written = file.write_all(&lines.concat());
            let synced = written.and_then(|()| if is_last { file.sync_all() } else { Ok(()) });
            let path = self.store.trials();
            return synced.with_context(|| {
                format!(
                    "cannot write {}; the same command resumes the run",
                    path.display()
                )
            });
        }
        let start = Instant::now();
        if is_last || start >= self.due {
            self.statistics.save(&self.store.tallies())?;
            self.due = start + PATIENCE.max(start.elapsed() * SAVING_SHARE);
        }
        Ok(())
    }
}

/// Runs the trials of a stage, but for those that the run had `earlier`.
pub(super) fn run(
    trials: &Trials,
    stage: Stage,
    output: &mut Output,
    earlier: &mut (dyn FnMut(Slot) -> Option<Outcome> + Send),
    ahead: &Ahead,
    watcher: &dyn Watcher,
) -> Result<()> {
    let slots = (output.statistics.total()..).zip(stage.schedule.slots());
    let tasks = slots.map(|(position, slot)| (position, slot, earlier(slot)));
    let stream = Stream {
        trials,
        ahead,
        watcher,
        schedule: Mutex::new(Some(Box::new(tasks))),
        waiting: Mutex::default(),
    };
    std::thread::scope(|scope| {
        // The sender lives in this scope, so that a worker's panic also ends the writer.
        let (working, workers) = channel();
        let write = || stream.write(output, stage.expected, workers);
        let writer = scope.spawn(|| write().inspect_err(|_| stream.stop()));
        // The earliest failure is the same on any number of threads.
        let failure = (0..rayon::current_num_threads())
            .into_par_iter()
            .with_max_len(1)
            .filter_map(|_| stream.work())
            .min_by_key(|failure| failure.position);
        drop(working);
        writer.join().unwrap_or_else(|panic| resume_unwind(panic))?;
        failure.map_or(Ok(()), |failure| Err(failure.error))
    })
}
