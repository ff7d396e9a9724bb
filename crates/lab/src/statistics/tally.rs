//! The losses of a run, by weight, prime, precision and Macaulay bound.

use sweep::{Estimate, Histogram, MeanOf, Measure, Outcome};

use super::spread::{Spread, Spreads};
use crate::plan::Plan;

/// The losses of a run, by weight, prime, precision and tuple of degrees.
pub struct Statistics {
    pub(crate) plan: Plan,
    pub(crate) losses: sweep::Statistics,
    pub(crate) spreads: Spreads,
    /// The trials for each case, if the run has not come so far.
    pub(crate) planned_trials: Option<u64>,
}

/// Some cases of one weight, one prime and one precision, taken together.
pub struct Pool<'a> {
    losses: sweep::Pool<'a>,
    spreads: &'a Spreads,
}

impl Statistics {
    pub(crate) fn new(plan: &Plan) -> Self {
        Self {
            plan: plan.clone(),
            losses: sweep::Statistics::new(plan.design()),
            spreads: Spreads::default(),
            planned_trials: None,
        }
    }

    /// The plan of the run, with the trials that these statistics cover.
    pub fn plan(&self) -> &Plan {
        &self.plan
    }

    /// If the run is unfinished, a remark that says how much of it this is.
    pub fn caveat(&self) -> Option<String> {
        let Plan {
            name,
            trials,
            until,
            ..
        } = &self.plan;
        self.planned_trials.map(|planned| match until {
            Some(_) => format!(
                "the run {name} is unfinished: these are its first {} trials",
                self.total()
            ),
            None => format!(
                "the run {name} is unfinished: these are its first {trials} of {planned} trials"
            ),
        })
    }

    /// The trials of all cases together.
    pub fn total(&self) -> u64 {
        self.losses.total()
    }

    pub(crate) fn add(&mut self, outcome: &Outcome) {
        self.losses.add(outcome);
        self.spreads.add(outcome);
    }

    /// The cases of a weight, a prime and a precision, all by position, whose Macaulay bound is among `bounds`.
    pub fn pool(&self, weight: usize, prime: usize, precision: usize, bounds: &[u32]) -> Pool<'_> {
        let shapes = self.plan.shapes_of(bounds);
        Pool {
            losses: self.losses.pool(weight, prime, precision, &shapes),
            spreads: &self.spreads,
        }
    }
}

impl Pool<'_> {
    /// The number of trials, failed ones included.
    pub fn trials(&self) -> u64 {
        self.losses.trials()
    }

    /// The number of trials in which a variant failed.
    pub fn failed(&self, variant: usize) -> u64 {
        self.losses.failed(variant)
    }

    /// The losses of all of a variant's coefficients. A line counts as p trials, and a count is then cut off at 2^48. If
    /// the cases stopped at different trials, the counts are only in proportion.
    pub fn losses(&self, variant: usize) -> Histogram {
        self.losses.losses(variant)
    }

    /// The loss that `percent` of the trials stay within. A failed trial stays within none.
    pub fn greatest_loss(&self, variant: usize, percent: u64) -> Option<i64> {
        self.losses.greatest_loss(variant, percent)
    }

    /// How many certified trials ended at each precision. Under `--precision least`, that is the least that decides them.
    pub fn precisions(&self, variant: usize) -> Histogram {
        self.losses.precisions(variant)
    }

    /// The precision at which `percent` of the trials had ended. A failed trial ends at none.
    pub fn precision(&self, variant: usize, percent: u64) -> Option<i64> {
        self.losses.precision(variant, percent)
    }

    /// The mean loss, or `None` if there is no coefficient.
    pub fn mean(&self, variant: usize) -> Option<Estimate> {
        self.losses.mean(variant)
    }

    /// How the loss varies with the weight; `None` unless some trial of a run over all weights succeeded.
    pub fn spread(&self, variant: usize) -> Option<Spread> {
        self.spreads.over(&self.losses.cases, variant)
    }

    /// A variant's mean loss less that of a later one, paired by trial.
    pub fn difference(&self, variant: usize, later: usize) -> Option<Estimate> {
        self.losses.difference(variant, later)
    }

    /// The share of the trials in which some coefficient loses a digit.
    pub fn lossy_share(&self, variant: usize) -> Option<Estimate> {
        self.estimate(variant, Measure::Lossy)
    }

    #[doc(hidden)]
    pub fn estimate(&self, variant: usize, measure: Measure) -> Option<Estimate> {
        self.losses.estimate(variant, measure)
    }

    #[doc(hidden)]
    pub fn share_from(&self, variant: usize, k: i64) -> f64 {
        self.losses.share_from(variant, k)
    }

    #[doc(hidden)]
    pub fn mean_of(&self, variant: usize, measure: Measure) -> MeanOf {
        self.losses.mean_of(variant, measure)
    }
}
