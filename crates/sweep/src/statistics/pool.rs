//! The means and the quantiles of some cases together.

use super::exact::Counts;
use super::interval::Estimate;
use super::moments::{Moments, weights};
use super::tally::{Measure, Statistics, Tally};
use crate::record::{Histogram, Status};

/// A point of a line that no trial has shown is taken to lose at most so many digits on average, or the greatest loss that
/// was seen. It is what a quotient loses by one digit of its divisor.
const UNSEEN_LOSS: i64 = 2;
/// Counts are weighed in parts of one over this.
const GRAIN: f64 = 65536.0;

/// Some cases that differ only in their shape, taken together. Its methods take the position of a variant.
pub struct Pool<'a> {
    /// The numbers of its cases.
    #[doc(hidden)]
    pub cases: Vec<usize>,
    statistics: &'a Statistics,
}

/// Names the mean of a variant in a pool.
#[derive(Clone, Debug)]
pub struct MeanOf {
    pub(super) cases: Vec<usize>,
    pub(super) variant: usize,
    pub(super) measure: Measure,
}

impl Statistics {
    /// The cases of a condition, a prime, a precision and some shapes, all by position.
    pub fn pool(
        &self,
        condition: usize,
        prime: usize,
        precision: usize,
        shapes: &[usize],
    ) -> Pool<'_> {
        let grid = self.design.grid();
        let case = |&shape: &usize| grid.index(condition, prime, precision, shape);
        self.pool_of(shapes.iter().map(case).collect())
    }

    pub(super) fn pool_of(&self, cases: Vec<usize>) -> Pool<'_> {
        Pool {
            cases,
            statistics: self,
        }
    }
}

impl Pool<'_> {
    fn tallies(&self, variant: usize) -> impl Iterator<Item = &Tally> {
        (self.cases.iter()).map(move |&case| &self.statistics.strata[case].variants[variant])
    }

    /// The factor of each case, as a whole number. It is 1 unless some stopped earlier than others.
    fn factors(&self) -> Vec<u128> {
        let strata = self.cases.iter().map(|&case| &self.statistics.strata[case]);
        let weights = weights(&Vec::from_iter(strata.map(|stratum| stratum.trials)));
        let grain = if weights.iter().all(|&weight| weight == 1.0) {
            1.0
        } else {
            GRAIN
        };
        weights
            .iter()
            .map(|weight| (weight * grain).round() as u128)
            .collect()
    }

    fn merged(&self, variant: usize, part: fn(&Tally) -> &Counts) -> Counts {
        let mut sum = Counts::default();
        for (tally, factor) in self.tallies(variant).zip(self.factors()) {
            (part(tally).0.iter()).for_each(|&(value, count)| sum.add(value, count * factor));
        }
        sum
    }

    /// Of what a variant has for each certified trial. A failed one exceeds all.
    fn quantile(&self, variant: usize, percent: u64, part: fn(&Tally) -> &Counts) -> Option<i64> {
        let failed = self.tallies(variant).zip(self.factors());
        let failed = failed.map(|(tally, factor)| tally.failed_inputs * factor);
        self.merged(variant, part)
            .quantile_among(percent, failed.sum())
    }

    /// The number of trials, failed ones included.
    pub fn trials(&self) -> u64 {
        self.cases
            .iter()
            .map(|&case| self.statistics.strata[case].trials)
            .sum()
    }

    pub(crate) fn failures(&self, variant: usize, cause: Status) -> u64 {
        self.tallies(variant)
            .filter_map(|tally| tally.failures.get(&cause))
            .sum()
    }

    /// The number of trials in which a variant failed.
    pub fn failed(&self, variant: usize) -> u64 {
        self.tallies(variant)
            .flat_map(|tally| tally.failures.values())
            .sum()
    }

    pub(super) fn counts(&self, variant: usize) -> Counts {
        self.merged(variant, |tally| &tally.losses)
    }

    /// The losses of all of a variant's coefficients. A line counts as p trials, and a count is then cut off at 2^48. If
    /// the cases stopped at different trials, the counts are only in proportion.
    pub fn losses(&self, variant: usize) -> Histogram {
        self.counts(variant).histogram()
    }

    /// The loss that `percent` of the trials stay within. A failed trial stays within none.
    pub fn greatest_loss(&self, variant: usize, percent: u64) -> Option<i64> {
        self.quantile(variant, percent, |tally| &tally.greatest)
    }

    /// How many certified trials ended at each precision. Under [`Precision::Least`](crate::Precision::Least), that is the least that decides them.
    pub fn precisions(&self, variant: usize) -> Histogram {
        self.merged(variant, |tally| &tally.precisions).histogram()
    }

    /// The precision at which `percent` of the trials had ended. A failed trial ends at none.
    pub fn precision(&self, variant: usize, percent: u64) -> Option<i64> {
        self.quantile(variant, percent, |tally| &tally.precisions)
    }

    /// Those of each case; `None` for a tail that was not kept.
    pub(super) fn moments(&self, variant: usize, measure: Measure) -> Option<Vec<&Moments>> {
        let moments = self.tallies(variant).map(|tally| match measure {
            Measure::Loss => Some(&tally.mean),
            Measure::Lossy => Some(&tally.lossy),
            Measure::AtLeast(k) => tally.tails.at(k),
        });
        moments.collect()
    }

    /// On lines, the most that one point is taken to add to the mean of its line in these variants.
    fn unseen(&self, variants: &[usize], measure: Measure) -> Option<f64> {
        let design = &self.statistics.design;
        let case = self.cases.first().filter(|_| design.is_on_lines)?;
        let losses = (variants.iter().flat_map(|&variant| self.tallies(variant)))
            .flat_map(|tally| &tally.losses.0);
        let size = match measure {
            Measure::Loss => losses.map(|bin| bin.0.abs()).fold(UNSEEN_LOSS, i64::max),
            _ => 1,
        };
        Some(size as f64 / design.residues(*case) as f64)
    }

    /// The mean loss, or `None` if there is no coefficient.
    pub fn mean(&self, variant: usize) -> Option<Estimate> {
        self.estimate(variant, Measure::Loss)
    }

    /// The mean of a measure; `None` also for a tail that was not kept.
    #[doc(hidden)]
    pub fn estimate(&self, variant: usize, measure: Measure) -> Option<Estimate> {
        let strata = self.moments(variant, measure)?;
        let unseen = self.unseen(&[variant], measure);
        let mut estimate = Estimate::new(&strata, false, self.failed(variant) > 0, unseen)?;
        if let Ok((low, high)) = &mut estimate.interval
            && measure != Measure::Loss
        {
            (*low, *high) = (low.max(0.0), high.min(1.0));
        }
        Some(estimate)
    }

    /// The share of the coefficients that lose at least k digits.
    #[doc(hidden)]
    pub fn share_from(&self, variant: usize, k: i64) -> f64 {
        let counts = self.counts(variant);
        let at_least: u128 = counts
            .0
            .iter()
            .filter(|bin| bin.0 >= k)
            .map(|bin| bin.1)
            .sum();
        at_least as f64 / counts.total() as f64
    }

    #[doc(hidden)]
    pub fn mean_of(&self, variant: usize, measure: Measure) -> MeanOf {
        MeanOf {
            cases: self.cases.clone(),
            variant,
            measure,
        }
    }

    /// A variant's mean loss less that of a later one, paired by trial.
    pub fn difference(&self, variant: usize, later: usize) -> Option<Estimate> {
        let strata: Vec<_> = self
            .tallies(later)
            .map(|tally| tally.differences.get(variant))
            .collect::<Option<_>>()?;
        let has_failures = self.failed(variant) + self.failed(later) > 0;
        Estimate::new(
            &strata,
            true,
            has_failures,
            self.unseen(&[variant, later], Measure::Loss),
        )
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};

    use super::*;
    use crate::design::{Axis, Design, Slot};
    use crate::record::{Outcome, Record};
    use crate::statistics::Withheld;

    fn statistics<T: AsRef<str>>(trials: impl IntoIterator<Item = [T; 2]>) -> Statistics {
        let mut design = Design::new("a", [2], 1);
        design.variants = Axis::new("method", ["one", "other"]);
        let mut statistics = Statistics::new(design);
        for losses in trials {
            let records = losses.map(|text| Record {
                losses: text.as_ref().parse().unwrap(),
                ..Record::new(Status::Certified, 9)
            });
            statistics.add(&Outcome {
                slot: Slot { number: 0, case: 0 },
                records: records.into(),
            });
        }
        statistics
    }

    #[test]
    fn the_interval_counts_trials_and_not_coefficients() {
        let with = |count: u32| {
            statistics([1, 2, 6, 1, 2, 6].map(|loss| [format!("[{loss}:{count}]"), "[1:5]".into()]))
        };
        let [few, many] = [1, 100].map(|count| with(count).pool(0, 0, 0, &[0]).mean(0).unwrap());
        let [(a, b), (c, d)] = [few, many].map(|mean| mean.interval.unwrap());
        assert!(many.value == 3.0 && (a - c).abs() + (b - d).abs() < 1e-6 && 3.0 - a < b - 3.0);
        let statistics = with(100);
        let pool = statistics.pool(0, 0, 0, &[0]);
        assert_eq!(pool.difference(0, 1).unwrap().value, 2.0);
        assert_eq!(
            [33, 34, 50, 99].map(|percent| pool.greatest_loss(0, percent).unwrap()),
            [1, 2, 2, 6]
        );
    }

    /// One trial in eight loses a geometric number of digits, with mean 4.
    #[test]
    fn intervals_hold_a_known_mean_of_rare_and_skewed_losses() {
        let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(0);
        let mut given = 0;
        let mut right = 0;
        for _ in 0..1000 {
            let mut loss = || {
                if rng.random_ratio(1, 8) {
                    (1..).find(|_| rng.random_ratio(1, 4)).unwrap()
                } else {
                    0
                }
            };
            let statistics = statistics((0..50).map(|_| [format!("[{}:9]", loss()), "[]".into()]));
            if let Ok((low, high)) = statistics.pool(0, 0, 0, &[0]).mean(0).unwrap().interval {
                given += 1;
                right += i32::from((low..=high).contains(&0.5));
            }
        }
        assert!(
            given > 700 && right * 100 >= given * 95,
            "{right} of {given}"
        );
    }

    #[test]
    fn an_interval_is_withheld_with_its_reason() {
        let reason = |trials: &[&str]| {
            statistics(trials.iter().map(|&text| [text, "[]"]))
                .pool(0, 0, 0, &[0])
                .mean(0)
                .map(|mean| mean.interval.err())
        };
        assert_eq!(reason(&["[-1:1 3:3]"]), Some(Some(Withheld::OneTrial)));
        assert_eq!(
            reason(&["[0:4]", "[0:4]", "[0:4]", "[1:4]"]),
            Some(Some(Withheld::RareLosses))
        );
        assert_eq!(reason(&["[]", "[]"]), None);
    }
}
