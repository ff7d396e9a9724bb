//! The losses of a run, added up cell by cell.

use std::collections::BTreeMap;

use super::Spread;
use super::interval::{Estimate, Moments, Totals};
use crate::plan::{Cell, Plan, macaulay_bound};
use crate::record::{Histogram, Outcome, Record, Status};

/// What one variant measured in one cell.
#[derive(Clone, Default)]
struct Tally {
    losses: Histogram,
    /// Over the certified trials: the greatest loss of each, and the precision at which it ended.
    greatest: Histogram,
    precisions: Histogram,
    failures: BTreeMap<Status, u64>,
    mean: Moments,
    /// For each earlier variant, its mean less this one's.
    differences: Vec<Moments>,
    spread: Spread,
}

impl Tally {
    /// Adds a trial, given this variant's record and those of the variants before it.
    fn add(&mut self, record: &Record, earlier: &[Record]) {
        self.losses.merge(&record.losses);
        let own = totals(&record.losses);
        self.mean.add(own, Totals::default());
        for (difference, other) in self.differences.iter_mut().zip(earlier) {
            difference.add(totals(&other.losses), own);
        }
        if record.status != Status::Certified {
            *self.failures.entry(record.status).or_default() += 1;
            return;
        }
        if let Some(greatest) = record.losses.max() {
            self.greatest.add(greatest, 1);
        }
        self.precisions.add(record.precision, 1);
        if let Some(own) = Spread::of(record) {
            self.spread = self.spread.and(own);
        }
    }
}

pub(super) fn totals(losses: &Histogram) -> Totals {
    Totals {
        loss: losses.sum() as f64,
        coefficients: losses.count() as f64,
    }
}

/// The trials of one cell.
#[derive(Clone)]
struct Stratum {
    trials: u64,
    variants: Vec<Tally>,
}

/// The losses of a run, by weight, prime, precision and tuple of degrees.
pub struct Statistics {
    pub(crate) plan: Plan,
    strata: Vec<Stratum>,
    pub(crate) planned_trials: Option<u64>,
}

/// Some cells of one weight, one prime and one precision, taken together.
pub struct Pool<'a> {
    strata: Vec<&'a Stratum>,
}

impl Statistics {
    pub(crate) fn new(plan: &Plan) -> Self {
        let tally = |variant: usize| Tally {
            differences: vec![Moments::default(); variant],
            ..Tally::default()
        };
        let empty = Stratum {
            trials: 0,
            variants: (0..plan.variants.len()).map(tally).collect(),
        };
        Self {
            plan: plan.clone(),
            strata: vec![empty; plan.cells()],
            planned_trials: None,
        }
    }

    /// The plan of the run, with the trials that these statistics cover.
    pub fn plan(&self) -> &Plan {
        &self.plan
    }

    /// If the run is unfinished, a remark that says how much of it this is.
    pub fn caveat(&self) -> Option<String> {
        self.planned_trials.map(|planned| {
            format!(
                "the run {} is unfinished: these are its first {} of {planned} trials",
                self.plan.name, self.plan.trials
            )
        })
    }

    pub(crate) fn add(&mut self, Outcome { trial, records }: &Outcome) {
        let stratum = &mut self.strata[trial.cell];
        stratum.trials += 1;
        for (variant, tally) in stratum.variants.iter_mut().enumerate() {
            tally.add(&records[variant], &records[..variant]);
        }
    }

    /// The cells of a weight, a prime and a precision, all by position, whose Macaulay bound is among `bounds`.
    pub fn pool(&self, weight: usize, prime: usize, precision: usize, bounds: &[u32]) -> Pool<'_> {
        let mut strata = Vec::new();
        for (degrees, tuple) in self.plan.degrees.iter().enumerate() {
            if bounds.contains(&macaulay_bound(tuple)) {
                let index = self.plan.index(Cell {
                    weight,
                    prime,
                    precision,
                    degrees,
                });
                strata.push(&self.strata[index]);
            }
        }
        Pool { strata }
    }
}

impl Pool<'_> {
    fn tallies(&self, variant: usize) -> impl Iterator<Item = &Tally> {
        self.strata
            .iter()
            .map(move |stratum| &stratum.variants[variant])
    }

    fn merged(&self, variant: usize, part: fn(&Tally) -> &Histogram) -> Histogram {
        let mut sum = Histogram::default();
        for tally in self.tallies(variant) {
            sum.merge(part(tally));
        }
        sum
    }

    /// The number of trials, failed ones included.
    pub fn trials(&self) -> u64 {
        self.strata.iter().map(|stratum| stratum.trials).sum()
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

    /// The losses of all of a variant's coefficients.
    pub fn losses(&self, variant: usize) -> Histogram {
        self.merged(variant, |tally| &tally.losses)
    }

    /// The loss that `percent` of the trials stay within. A failed trial stays within none.
    pub fn greatest_loss(&self, variant: usize, percent: u64) -> Option<i64> {
        self.merged(variant, |tally| &tally.greatest)
            .quantile_among(percent, self.failed(variant))
    }

    /// How many certified trials ended at each precision. Under `--precision least`, that is the least that decides them.
    pub fn precisions(&self, variant: usize) -> Histogram {
        self.merged(variant, |tally| &tally.precisions)
    }

    /// The precision at which `percent` of the trials had ended. A failed trial ends at none.
    pub fn precision(&self, variant: usize, percent: u64) -> Option<i64> {
        self.precisions(variant)
            .quantile_among(percent, self.failed(variant))
    }

    /// The mean loss, or `None` if there is no coefficient.
    pub fn mean(&self, variant: usize) -> Option<Estimate> {
        let strata: Vec<&Moments> = self.tallies(variant).map(|tally| &tally.mean).collect();
        Estimate::new(&strata, false, self.failed(variant) > 0)
    }

    /// How the loss varies with the weight; `None` unless some trial of a run over all weights succeeded.
    pub fn spread(&self, variant: usize) -> Option<Spread> {
        let spreads = self.tallies(variant).map(|tally| tally.spread);
        spreads
            .reduce(Spread::and)
            .filter(|spread| spread.trials > 0)
    }

    /// A variant's mean loss less that of a later one, paired by trial.
    pub fn difference(&self, variant: usize, later: usize) -> Option<Estimate> {
        let strata: Vec<_> = self
            .tallies(later)
            .map(|tally| tally.differences.get(variant))
            .collect::<Option<_>>()?;
        Estimate::new(&strata, true, self.failed(variant) + self.failed(later) > 0)
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};

    use super::*;
    use crate::plan::{Settings, Trial};
    use crate::statistics::Withheld;

    fn statistics<T: AsRef<str>>(trials: impl IntoIterator<Item = [T; 2]>) -> Statistics {
        let settings = "name = 'a'\np = 2\nweight = '0,0,0'\ndegrees = 2\nalgorithm = 'f5,f4'";
        let mut statistics = Statistics::new(
            &Plan::new(&Settings::from_table(&settings.parse().unwrap()).unwrap()).unwrap(),
        );
        for losses in trials {
            let records = losses.map(|text| Record {
                losses: text.as_ref().parse().unwrap(),
                ..Record::failed(Status::Certified, 9)
            });
            statistics.add(&Outcome {
                trial: Trial { number: 0, cell: 0 },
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
        let [few, many] = [1, 100].map(|count| with(count).pool(0, 0, 0, &[4]).mean(0).unwrap());
        let [(a, b), (c, d)] = [few, many].map(|mean| mean.interval.unwrap());
        assert!(many.value == 3.0 && (a - c).abs() + (b - d).abs() < 1e-6 && 3.0 - a < b - 3.0);
        let statistics = with(100);
        let pool = statistics.pool(0, 0, 0, &[4]);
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
            if let Ok((low, high)) = statistics.pool(0, 0, 0, &[4]).mean(0).unwrap().interval {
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
                .pool(0, 0, 0, &[4])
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
