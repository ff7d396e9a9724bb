//! Statistics of a run, in memory that does not grow with the number of trials.
//!
//! A mean loss is a ratio: the sum of the losses over the number of coefficients. Trials are
//! independent but the coefficients of one trial are not, so its variance comes from the totals of
//! whole trials, by the delta method, with each tuple of degrees as a stratum.

pub mod published;
mod selection;
pub(crate) mod summaries;

use std::collections::BTreeMap;

pub use selection::{Filter, Selection};
use statrs::distribution::{ContinuousCDF, StudentsT};
pub use summaries::decimal;

use crate::sweep::plan::{Plan, macaulay_bound};
use crate::sweep::record::{Histogram, Outcome, Status};

/// The trials of one cell. A trial is the vector of each variant's loss sum and coefficient count.
#[derive(Clone)]
struct Stratum {
    trials: u64,
    /// The sums of all products of two entries, exact so that they do not depend on any order.
    products: Vec<i128>,
    losses: Vec<Histogram>,
    failures: BTreeMap<(usize, Status), u64>,
}

/// The losses of a run, by weight, prime and tuple of degrees.
pub struct Statistics {
    pub(crate) plan: Plan,
    strata: Vec<Stratum>,
}

/// A mean, or a difference of means.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Estimate {
    /// The estimate itself.
    pub value: f64,
    /// `None` with fewer than two trials a cell.
    pub standard_error: Option<f64>,
    degrees_of_freedom: u64,
}

impl Estimate {
    /// Half the width of the 95% confidence interval.
    pub fn margin(&self) -> Option<f64> {
        // Past this the quantile is the normal one to four digits, and slow to find.
        let freedom = self.degrees_of_freedom.min(50_000) as f64;
        Some(self.standard_error? * StudentsT::new(0.0, 1.0, freedom).ok()?.inverse_cdf(0.975))
    }

    /// The 95% confidence interval.
    pub fn interval(&self) -> Option<(f64, f64)> {
        self.margin().map(|margin| (self.value - margin, self.value + margin))
    }
}

/// Some cells of one weight and one prime, taken together.
pub struct Pool<'a> {
    strata: Vec<&'a Stratum>,
}

impl Statistics {
    pub(crate) fn new(plan: &Plan) -> Self {
        let variants = plan.variants.len();
        let empty = Stratum {
            trials: 0,
            products: vec![0; 4 * variants * variants],
            losses: vec![Histogram::default(); variants],
            failures: BTreeMap::new(),
        };
        Self { plan: plan.clone(), strata: vec![empty; plan.cells()] }
    }

    /// The plan of the run.
    pub fn plan(&self) -> &Plan {
        &self.plan
    }

    pub(crate) fn add(&mut self, (trial, records): &Outcome) {
        let stratum = &mut self.strata[trial.cell];
        stratum.trials += 1;
        let totals: Vec<i128> = records.iter().flat_map(|r| [r.losses.sum(), r.losses.count().into()]).collect();
        let products = totals.iter().flat_map(|a| totals.iter().map(move |b| a * b));
        stratum.products.iter_mut().zip(products).for_each(|(sum, product)| *sum += product);
        for (variant, record) in records.iter().enumerate() {
            stratum.losses[variant].merge(&record.losses);
            if record.status != Status::Certified {
                *stratum.failures.entry((variant, record.status)).or_default() += 1;
            }
        }
    }

    /// The cells of a weight and a prime, both by position, whose Macaulay bound is among `bounds`.
    pub fn pool(&self, weight: usize, prime: usize, bounds: &[u32]) -> Pool<'_> {
        let first = (weight * self.plan.primes.len() + prime) * self.plan.degrees.len();
        let cells = self.plan.degrees.iter().zip(&self.strata[first..]);
        Pool {
            strata: cells
                .filter(|(degrees, _)| bounds.contains(&macaulay_bound(degrees)))
                .map(|(_, stratum)| stratum)
                .collect(),
        }
    }
}

impl Pool<'_> {
    /// The number of trials, failed ones included.
    pub fn trials(&self) -> u64 {
        self.strata.iter().map(|stratum| stratum.trials).sum()
    }

    pub(crate) fn failures(&self, variant: usize, cause: Status) -> u64 {
        self.strata.iter().filter_map(|stratum| stratum.failures.get(&(variant, cause))).sum()
    }

    /// The number of trials in which a variant failed.
    pub fn failed(&self, variant: usize) -> u64 {
        self.strata
            .iter()
            .flat_map(|stratum| &stratum.failures)
            .filter(|(key, _)| key.0 == variant)
            .map(|(_, count)| count)
            .sum()
    }

    /// The losses of all of a variant's coefficients.
    pub fn losses(&self, variant: usize) -> Histogram {
        let mut losses = Histogram::default();
        self.strata.iter().for_each(|stratum| losses.merge(&stratum.losses[variant]));
        losses
    }

    /// The mean loss, or `None` if there is no coefficient.
    pub fn mean(&self, variant: usize) -> Option<Estimate> {
        self.contrast(&[(variant, 1.0)])
    }

    /// The difference of two variants' mean losses, paired by trial.
    pub fn difference(&self, variant: usize, baseline: usize) -> Option<Estimate> {
        self.contrast(&[(variant, 1.0), (baseline, -1.0)])
    }

    fn contrast(&self, signed_variants: &[(usize, f64)]) -> Option<Estimate> {
        // The value, and its gradient in the entries of a trial.
        let (mut value, mut gradient) = (0.0, Vec::new());
        for &(variant, sign) in signed_variants {
            let losses = self.losses(variant);
            let count = Some(losses.count() as f64).filter(|&count| count > 0.0)?;
            let mean = losses.sum() as f64 / count;
            value += sign * mean;
            gradient.extend([(2 * variant, sign / count), (2 * variant + 1, -sign * mean / count)]);
        }
        let variance = |stratum: &&Stratum| {
            let (n, width) = (i128::from(stratum.trials), 2 * stratum.losses.len());
            let total = |i: usize| {
                if i.is_multiple_of(2) { stratum.losses[i / 2].sum() } else { stratum.losses[i / 2].count().into() }
            };
            let scatter = |i: usize, j: usize| (n * stratum.products[i * width + j] - total(i) * total(j)) as f64;
            let form: f64 =
                gradient.iter().flat_map(|&(i, a)| gradient.iter().map(move |&(j, b)| a * b * scatter(i, j))).sum();
            (n > 1).then(|| form.max(0.0) / (n - 1) as f64)
        };
        let standard_error = self.strata.iter().map(variance).sum::<Option<f64>>().map(f64::sqrt);
        Some(Estimate {
            value,
            standard_error,
            degrees_of_freedom: self.trials().saturating_sub(self.strata.len() as u64),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sweep::plan::Trial;
    use crate::sweep::record::Record;
    use crate::sweep::settings::Settings;

    fn statistics(trials: &[[&str; 2]]) -> Statistics {
        let settings = "name = 'a'\np = 2\nweight = '0,0,0'\ndegrees = 2\nalgorithm = 'f5,f4'";
        let mut statistics =
            Statistics::new(&Plan::new(&Settings::from_table(&settings.parse().unwrap()).unwrap()).unwrap());
        for losses in trials {
            let records =
                losses.map(|text| Record { losses: text.parse().unwrap(), ..Record::failed(Status::Certified, 9) });
            statistics.add(&(Trial { number: 0, cell: 0 }, records.into()));
        }
        statistics
    }

    /// With equal counts this is the textbook interval for the trial means 1, 2 and 6, however many
    /// coefficients repeat them: 3 ± 4.303 sqrt(7/3).
    #[test]
    fn the_interval_counts_trials_and_not_coefficients() {
        let statistics = statistics(&[["[1:100]", "[0:5]"], ["[2:100]", "[1:5]"], ["[6:100]", "[5:5]"]]);
        let pool = statistics.pool(0, 0, &[4]);
        let (mean, difference) = (pool.mean(0).unwrap(), pool.difference(0, 1).unwrap());
        assert!(mean.value == 3.0 && (mean.margin().unwrap() - 6.5724).abs() < 1e-3);
        assert!(difference.value == 1.0 && difference.margin().unwrap() < 1e-6, "pairing removes the shared noise");
        assert_eq!([33, 34, 50, 99].map(|percent| pool.losses(0).quantile(percent).unwrap()), [1, 2, 2, 6]);
    }

    #[test]
    fn one_trial_has_no_interval_and_no_coefficient_has_no_mean() {
        let statistics = statistics(&[["[-1:1 3:3]", "[]"]]);
        let pool = statistics.pool(0, 0, &[4]);
        assert_eq!(pool.mean(0).map(|mean| (mean.value, mean.margin())), Some((2.0, None)));
        assert_eq!(pool.mean(1), None);
    }
}
