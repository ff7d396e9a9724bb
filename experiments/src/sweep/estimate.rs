//! The cost of a plan, from a short sample of its trials.

use std::sync::mpsc::channel;
use std::time::{Duration, Instant};

use indicatif::{HumanBytes, HumanDuration};
use rand::{RngExt, SeedableRng};

use super::plan::{Plan, Trial};
use super::record;
use super::trial::Laboratory;

const SAMPLE_TIME: Duration = Duration::from_millis(500);
/// How long to wait for a first trial.
const PATIENCE: Duration = Duration::from_secs(10);

pub fn describe(plan: &Plan, use_words: bool) -> String {
    let (sender, receiver) = channel();
    let sampled = plan.clone();
    // A thread of its own, so that a trial that takes hours can be left behind.
    std::thread::spawn(move || {
        let (laboratory, mut rng) = (Laboratory::new(&sampled, use_words), rand_chacha::ChaCha8Rng::seed_from_u64(0));
        for number in 0.. {
            let trial = Trial { number, cell: rng.random_range(0..sampled.cells()) };
            laboratory.fields(trial);
            let start = Instant::now();
            let bytes = record::lines(&sampled, [&laboratory.run(trial)]).len();
            if sender.send((start.elapsed(), bytes)).is_err() {
                break;
            }
        }
    });
    let start = Instant::now();
    let next = || (start.elapsed() < SAMPLE_TIME).then(|| receiver.recv_timeout(PATIENCE).ok())?;
    let sample: Vec<(Duration, usize)> = std::iter::from_fn(next).collect();

    let (total, threads, variants) = (plan.total(), rayon::current_num_threads(), plan.variants.len());
    let scale = total as f64 / sample.len().max(1) as f64;
    let (bound, seconds, bytes) = if sample.is_empty() {
        ("more than", PATIENCE.as_secs_f64(), 150 * variants)
    } else {
        ("about", sample.iter().map(|s| s.0.as_secs_f64()).sum(), sample.iter().map(|s| s.1).sum())
    };
    format!(
        "{total} trials, {} rows of CSV\ntime: {bound} {} on {threads} thread(s), from a sample of {} trials\ndisk: about {}",
        total * variants as u64,
        HumanDuration(Duration::from_secs_f64((seconds * scale / threads as f64).max(1.0))),
        sample.len(),
        HumanBytes((bytes as f64 * scale) as u64),
    )
}
