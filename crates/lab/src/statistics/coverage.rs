//! How often the intervals hold: a long run is cut into short ones, and its own mean is taken as the truth.

use itertools::iproduct;

use super::{Estimate, Selection, Statistics};
use crate::Result;
use crate::error::ensure;
use crate::plan::Plan;
use crate::store::Store;

/// The intervals of one quantity at one weight and prime, over all Macaulay bounds and short runs.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Coverage {
    /// The weight, the prime, and the variant or the difference, in words.
    pub labels: [String; 3],
    /// The intervals that were asked for, given, and right.
    pub counts: [u64; 3],
    /// The least share that was right at one Macaulay bound, among those that gave 50 intervals or more.
    pub worst_cell: Option<f64>,
}

/// A share is reported only among so many intervals or more.
const FEWEST_INTERVALS: u64 = 50;

/// What an interval is for. Variants are given by position.
#[derive(Clone, Copy)]
enum Quantity {
    Mean(usize),
    /// The mean of the first variant less that of this one.
    Difference(usize),
}

/// A quantity at one weight and prime, both by position.
#[derive(Clone, Copy)]
struct Subject {
    weight: usize,
    prime: usize,
    quantity: Quantity,
}

impl Subject {
    fn all(selection: &Selection) -> Vec<Self> {
        let mut subjects = Vec::new();
        for (&weight, &prime) in iproduct!(&selection.weights, &selection.primes) {
            for &variant in &selection.variants {
                subjects.push(Self {
                    weight,
                    prime,
                    quantity: Quantity::Mean(variant),
                });
            }
            for &variant in &selection.variants[1..] {
                subjects.push(Self {
                    weight,
                    prime,
                    quantity: Quantity::Difference(variant),
                });
            }
        }
        subjects
    }

    fn estimate(self, statistics: &Statistics, bound: u32) -> Option<Estimate> {
        let pool = statistics.pool(self.weight, self.prime, 0, &[bound]);
        match self.quantity {
            Quantity::Mean(variant) => pool.mean(variant),
            Quantity::Difference(variant) => pool.difference(0, variant),
        }
    }

    fn labels(self, plan: &Plan) -> [String; 3] {
        let quantity = match self.quantity {
            Quantity::Mean(variant) => plan.variant_label(variant),
            Quantity::Difference(variant) => format!(
                "{} minus {}",
                plan.variant_label(0),
                plan.variant_label(variant)
            ),
        };
        [
            plan.weight_label(self.weight),
            plan.prime_label(self.prime),
            quantity,
        ]
    }
}

/// How the intervals of the short runs fared, for one subject at one Macaulay bound.
struct Score {
    subject: Subject,
    bound: u32,
    /// The value in the whole run.
    truth: Option<f64>,
    asked: u64,
    given: u64,
    right: u64,
}

impl Score {
    fn new(subject: Subject, bound: u32, whole: &Statistics) -> Self {
        let truth = subject
            .estimate(whole, bound)
            .map(|estimate| estimate.value);
        Self {
            subject,
            bound,
            truth,
            asked: 0,
            given: 0,
            right: 0,
        }
    }

    fn add(&mut self, short: &Statistics) {
        self.asked += 1;
        let Some(estimate) = self.subject.estimate(short, self.bound) else {
            return;
        };
        let Ok((low, high)) = estimate.interval else {
            return;
        };
        self.given += 1;
        if self
            .truth
            .is_some_and(|truth| low <= truth && truth <= high)
        {
            self.right += 1;
        }
    }
}

impl Coverage {
    /// From the scores of one subject at each bound.
    fn new(plan: &Plan, scores: &[Score]) -> Self {
        let asked = scores.iter().map(|score| score.asked).sum();
        let given = scores.iter().map(|score| score.given).sum();
        let right = scores.iter().map(|score| score.right).sum();
        let worst_cell = scores
            .iter()
            .filter(|score| score.given >= FEWEST_INTERVALS)
            .map(|score| score.right as f64 / score.given as f64)
            .min_by(f64::total_cmp);
        Self {
            labels: scores[0].subject.labels(plan),
            counts: [asked, given, right],
            worst_cell,
        }
    }
}

impl Store {
    /// Cuts the stored run into runs of so many trials. Differences are from the first variant.
    pub fn coverage(&self, trials: u64) -> Result<Vec<Coverage>> {
        let whole = self.statistics()?;
        let plan = &whole.plan;
        ensure!(
            plan.until.is_none() && plan.keeps_trials(),
            "coverage needs every trial of a run without --until"
        );
        ensure!(
            trials >= 2 && plan.trials / 20 >= trials,
            "--trials must be from 2 to a twentieth of the run's {}",
            plan.trials
        );
        ensure!(
            plan.precisions.len() == 1,
            "coverage needs a run at one --precision"
        );

        let all = Selection::all(plan);
        let mut scores = Vec::new();
        for subject in Subject::all(&all) {
            for &bound in &all.bounds {
                scores.push(Score::new(subject, bound, &whole));
            }
        }
        let mut short = Statistics::new(plan);
        self.files()
            .read_each(&self.plan()?.design(), &mut |outcome| {
                short.add(&outcome);
                let ends_round = outcome.slot.case + 1 == plan.grid().cases();
                if ends_round && (outcome.slot.number + 1) % trials == 0 {
                    for score in &mut scores {
                        score.add(&short);
                    }
                    short = Statistics::new(plan);
                }
                Ok(())
            })?;
        Ok(scores
            .chunks(all.bounds.len())
            .map(|scores| Coverage::new(plan, scores))
            .collect())
    }
}
