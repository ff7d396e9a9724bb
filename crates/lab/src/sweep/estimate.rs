//! The cost of a plan, from a short sample of its trials.

use std::sync::mpsc::{Sender, channel};
use std::time::{Duration, Instant};

use rand::{RngExt, SeedableRng};
use sweep::{Slot, Trials};

use super::runner::Execution;
use crate::Control;
use crate::plan::Plan;
use crate::statistics::Selection;
use crate::trial::Laboratory;

/// About the length of a row of `summary.csv` or `differences.csv`, and of `histogram.csv`.
const ROW_BYTES: f64 = 120.0;
const BIN_BYTES: f64 = 42.0;
/// About the length of a row of `trials.csv`.
const RECORD_BYTES: usize = 150;
/// About what `tallies.jsonl` takes for each distinct loss of one trial.
const TALLY_BYTES: f64 = 1500.0;
const SAMPLE_TIME: Duration = Duration::from_millis(500);
/// How long to wait for a first trial.
const PATIENCE: Duration = Duration::from_secs(10);

/// What a run would take.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Cost {
    /// The time on all of rayon's threads.
    pub time: Duration,
    /// The size of the trials, the manifest and the summaries.
    pub bytes: u64,
    /// The trials that were timed. If none finished, the time is only a lower bound.
    pub sample: usize,
}

impl Plan {
    /// Estimates the cost of the run. It takes half a second, or ten if a trial is slower.
    pub fn cost(&self, execution: Execution) -> Cost {
        let sample = take_sample(self, !execution.big_integers);
        let count = sample.len().max(1) as f64;
        let scale = self.total() as f64 / count;
        let mut seconds: f64 = sample.iter().map(|trial| trial.time.as_secs_f64()).sum();
        let mut bytes: usize = sample.iter().map(|trial| trial.bytes).sum();
        if sample.is_empty() {
            seconds = PATIENCE.as_secs_f64();
            bytes = RECORD_BYTES * self.variants.len();
        }
        let mean_bins = sample.iter().map(|trial| trial.bins as f64).sum::<f64>() / count;
        let record_bytes = match self.keeps_trials() {
            true => bytes as f64 * scale,
            false => {
                (self.grid().cases() * self.variants.len()) as f64 * TALLY_BYTES * (3.0 + mean_bins)
            }
        };
        let data_bytes = record_bytes + summary_bytes(self, mean_bins);
        Cost {
            time: Duration::from_secs_f64(seconds * scale / rayon::current_num_threads() as f64),
            bytes: data_bytes as u64 + self.manifest().len() as u64,
            sample: sample.len(),
        }
    }
}

/// What one trial took.
struct Timed {
    time: Duration,
    /// The length of its rows.
    bytes: usize,
    /// Its distinct losses, added over the variants.
    bins: usize,
}

/// Times trials in random cases for [`SAMPLE_TIME`].
fn take_sample(plan: &Plan, use_words: bool) -> Vec<Timed> {
    let (sender, receiver) = channel();
    let control = Control::default();
    // A thread of its own, so that a trial that takes hours can be cancelled.
    std::thread::spawn({
        let plan = plan.clone();
        let control = control.clone();
        move || time_trials(&Laboratory::new(&plan, use_words, &control), &sender)
    });
    let start = Instant::now();
    let mut sample = Vec::new();
    while start.elapsed() < SAMPLE_TIME {
        let Ok(timed) = receiver.recv_timeout(PATIENCE) else {
            break;
        };
        sample.push(timed);
    }
    control.cancel();
    sample
}

/// Runs trials for as long as someone listens.
fn time_trials(laboratory: &Laboratory, sender: &Sender<Timed>) -> sweep::Result<()> {
    laboratory.plan.check_code()?;
    let experiment = laboratory.experiment();
    let trials = Trials::new(&*experiment);
    let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(0);
    for number in 0.. {
        let slot = Slot {
            number,
            case: rng.random_range(0..laboratory.plan.grid().cases()),
        };
        // The fields of a prime are built once, so that is not part of a trial's time.
        laboratory.fields(&trials.trial(slot)?);
        let start = Instant::now();
        let outcome = trials.run(slot)?;
        let bytes = outcome.lines(experiment.design()).len();
        let bins = outcome
            .records
            .iter()
            .take(laboratory.plan.variants.len())
            .map(|record| record.losses.bins().len())
            .sum();
        if sender
            .send(Timed {
                time: start.elapsed(),
                bytes,
                bins,
            })
            .is_err()
        {
            break;
        }
    }
    Ok(())
}

/// About the size of the summaries, if one trial has so many distinct losses.
fn summary_bytes(plan: &Plan, bins_of_a_trial: f64) -> f64 {
    if plan.shard.is_some() {
        return 0.0;
    }
    let groups = plan.grid().cases() / plan.degrees.len() * Selection::all(plan).bounds.len();
    let variants = plan.variants.len();
    // One row for each variant, and one for each pair of them.
    let rows = variants * (variants + 1) / 2;
    // The distinct losses of a case grow about as the logarithm of its trials.
    let bins = bins_of_a_trial * (1.0 + (plan.trials as f64).ln() / 2.0);
    groups as f64 * (ROW_BYTES * rows as f64 + BIN_BYTES * bins)
}
