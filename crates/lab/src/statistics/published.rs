//! The figures published in Vaccon and Yokoyama, "A Tropical F5 algorithm", ISSAC 2017.

use std::sync::LazyLock;

use crate::statistics::Estimate;
use crate::sweep::plan::Plan;
use crate::sweep::settings::Settings;

const TRIALS: f64 = 50.0;

/// A cell of the precision tables.
#[derive(serde::Deserialize)]
pub struct Loss {
    weight: String,
    p: u64,
    macaulay_bound: u32,
    /// The mean loss, to one decimal.
    pub mean_loss: f64,
    /// The greatest loss.
    pub max_loss: i64,
}

static LOSSES: LazyLock<Vec<Loss>> = LazyLock::new(|| {
    let mut reader = csv::Reader::from_reader(&include_bytes!("published_losses.csv")[..]);
    reader.deserialize().collect::<Result<_, _>>().expect("a valid table")
});

/// Whether this is the paper's experiment, with any seed and number of trials.
pub fn applies_to(plan: &Plan) -> bool {
    let paper = Plan::new(&Settings { name: Some(plan.name.clone()), ..Settings::default() });
    paper.is_ok_and(|paper| *plan == Plan { seed: plan.seed, trials: plan.trials, ..paper })
}

/// The published cell of a weight and a prime, both by position in the plan.
pub fn loss(plan: &Plan, weight: usize, prime: usize, bound: u32) -> Option<&'static Loss> {
    let weight = plan.weights[weight].to_string();
    LOSSES.iter().find(|cell| (&cell.weight, cell.p, cell.macaulay_bound) == (&weight, plan.primes[prime], bound))
}

impl Loss {
    /// Whether the published mean is further from ours than its rounding and the sampling noise of
    /// both runs explain, at 95%. The paper's noise is taken to be ours at 50 trials.
    pub fn differs_from(&self, ours: Estimate, trials: u64) -> bool {
        ours.margin().is_some_and(|margin| {
            (ours.value - self.mean_loss).abs() > 0.05 + margin * (1.0 + trials as f64 / TRIALS).sqrt()
        })
    }
}
