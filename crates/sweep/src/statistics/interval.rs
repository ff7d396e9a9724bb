//! 95% confidence intervals for a mean loss, or a difference of two, that hold for skewed losses.
//!
//! A mean loss is a ratio: the sum of the losses over the number of coefficients. Trials are independent but
//! the coefficients of one trial are not, so each trial counts once, by its residual in the linearised ratio,
//! with each shape as a stratum. The ends are quantiles of the Bayesian bootstrap with one more
//! trial beyond the most extreme on that side (Gaffke, 2005), by Cornish and Fisher's expansion.
//!
//! On lines, each line is one trial. Lines can be all alike and still miss what needs a second coincidence, so the added one is
//! at least as far from the mean as that is from zero. Where too few have lost anything, it is one with a point that loses much.

use std::fmt;

use statrs::distribution::{ContinuousCDF, StudentsT};

use super::moments::{Entries, FIRST, Form, Moments, ONE, SUBTRACTED, coordinate, weighted};
use crate::record::Histogram;

/// The least number of trials in which something must have been lost.
pub(super) const FEWEST_EVENTS: u64 = 5;
/// With k such trials, the added one is `1 + UNSEEN / k` times the most extreme.
const UNSEEN: f64 = 12.0;
pub(super) const NORMAL_QUANTILE: f64 = 1.96;
/// Student's distribution is as good as normal from so many degrees of freedom on.
const MOST_FREEDOM: u64 = 50_000;
/// A variance below this share of the squares of the losses may be rounding error.
pub(super) const ROUNDING: f64 = 1e-13;

/// What one variant lost in one trial.
#[derive(Clone, Copy, Default)]
#[doc(hidden)]
pub struct Totals {
    pub loss: f64,
    pub coefficients: f64,
}

impl From<&Histogram> for Totals {
    fn from(losses: &Histogram) -> Self {
        Self {
            loss: losses.sum() as f64,
            coefficients: losses.count() as f64,
        }
    }
}

impl std::ops::AddAssign for Totals {
    fn add_assign(&mut self, other: Self) {
        self.loss += other.loss;
        self.coefficients += other.coefficients;
    }
}

/// A ratio of totals, or a difference of two, to first order in each trial.
#[derive(Default)]
struct Linearised {
    value: f64,
    gradient: Form,
}

impl Linearised {
    /// Adds `sign * L / C`, where L and C are a variant's loss and coefficients over all trials. The partial
    /// derivatives of `L / C` are `1 / C` and `-(L / C) / C`. `None` if C is zero.
    fn add_mean(&mut self, sign: f64, variant: Entries, strata: &[(&Moments, f64)]) -> Option<()> {
        let coefficients = total(strata, variant.coefficients);
        if coefficients <= 0.0 {
            return None;
        }
        let mean = total(strata, variant.loss) / coefficients;
        self.value += sign * mean;
        self.gradient[variant.loss] = sign / coefficients;
        self.gradient[variant.coefficients] = -sign * mean / coefficients;
        Some(())
    }
}

/// The sum of one entry over all samples.
fn total(strata: &[(&Moments, f64)], entry: usize) -> f64 {
    strata
        .iter()
        .map(|(stratum, weight)| weight * stratum.sum(&coordinate(entry)))
        .sum()
}

/// The residual of a trial is the gradient at its sample, less the mean of that over its stratum.
#[derive(Default)]
struct Residuals {
    /// The sum of their squares, with Bessel's correction in each stratum.
    variance: f64,
    /// A smaller one may be rounding error.
    rounding: f64,
    /// The sum of their cubes.
    skew: f64,
    /// How far below zero the residual of a stratum's least trial goes.
    furthest_below: f64,
    /// How far above zero that of a stratum's greatest trial goes.
    furthest_above: f64,
    degrees_of_freedom: u64,
    /// The trials in which the two loss sums differ.
    events: u64,
    /// The most that one trial counts for in the mean.
    share_of_a_trial: f64,
    /// What they would add to the mean if none of those differences were negative.
    gross: f64,
}

impl Residuals {
    fn new(strata: &[(&Moments, f64)], gradient: &Form) -> Self {
        let mut all = Self::default();
        let all_trials: f64 = strata
            .iter()
            .map(|(stratum, weight)| weight * stratum.count as f64)
            .sum();
        for (stratum, weight) in strata {
            let gradient = &gradient.map(|factor| weight * factor);
            let n = stratum.count as f64;
            let residual = stratum.centred(gradient);
            let squares = stratum.sum_of_products(&residual, &residual, &ONE).max(0.0);
            all.variance += squares * n / (n - 1.0).max(1.0);
            all.skew += stratum.sum_of_products(&residual, &residual, &residual);
            all.furthest_below = all.furthest_below.max(-stratum.least.under(&residual));
            all.furthest_above = all.furthest_above.max(stratum.greatest.under(&residual));
            for entry in [FIRST.loss, SUBTRACTED.loss] {
                let squares = stratum.sum_of_products(&coordinate(entry), &coordinate(entry), &ONE);
                all.rounding += ROUNDING * squares * gradient[entry].powi(2);
            }
            all.share_of_a_trial = all.share_of_a_trial.max(weight / all_trials);
            all.gross += stratum.gross.value() * gradient[FIRST.loss];
            all.degrees_of_freedom += stratum.count - 1;
            all.events += stratum.events;
        }
        all
    }

    /// Allows for what lines may have missed, where one point may add so much to the mean of its line.
    fn allow_for(&mut self, unseen: f64) {
        let mut extreme = self.gross * self.share_of_a_trial;
        if self.events < FEWEST_EVENTS {
            extreme = extreme.max(unseen * self.share_of_a_trial);
        }
        self.furthest_below = self.furthest_below.max(extreme);
        self.furthest_above = self.furthest_above.max(extreme);
        self.variance += self.rounding;
    }

    fn supports_an_interval(&self) -> bool {
        self.events >= FEWEST_EVENTS && self.variance > self.rounding
    }

    /// The interval around `value`. Each stratum must have two trials or more.
    fn interval(&self, value: f64, is_difference: bool) -> Result<(f64, f64), Withheld> {
        let freedom = self.degrees_of_freedom.min(MOST_FREEDOM) as f64;
        let student = StudentsT::new(0.0, 1.0, freedom).map_err(|_| Withheld::OneTrial)?;
        let quantile = student.inverse_cdf(0.975);
        // A difference can fall either way, though only one was seen.
        let furthest = self.furthest_below.max(self.furthest_above);
        let below = if is_difference {
            furthest
        } else {
            self.furthest_below
        };
        let above = if is_difference {
            furthest
        } else {
            self.furthest_above
        };
        let low = value - self.margin(quantile, -self.skew, below);
        let high = value + self.margin(quantile, self.skew, above);
        Ok((low, high))
    }

    /// The distance to one end of the interval, where `skew` and `extreme` are measured towards that end.
    ///
    /// The bootstrap weighs each residual by an exponential variable, whose cumulants are 1, 1 and 2.
    fn margin(&self, quantile: f64, skew: f64, extreme: f64) -> f64 {
        let added = extreme * (1.0 + UNSEEN / self.events.max(FEWEST_EVENTS) as f64);
        let second_cumulant = self.variance + added.powi(2);
        let third_cumulant = 2.0 * (skew + added.powi(3));
        added + reach(quantile, second_cumulant, third_cumulant)
    }
}

/// Why the data cannot support an interval.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Withheld {
    /// Some trials failed. Those tend to have the greatest losses, so the mean is biased.
    FailedTrials,
    /// A case has a single trial.
    OneTrial,
    /// Too few trials lost anything, or differed, or all were alike.
    RareLosses,
}

impl fmt::Display for Withheld {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::FailedTrials => write!(f, "failed trials bias the mean"),
            Self::OneTrial => write!(f, "a single trial"),
            Self::RareLosses => write!(f, "fewer than {FEWEST_EVENTS} trials stand out"),
        }
    }
}

/// A mean, or a difference of means.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// The estimate itself.
    pub value: f64,
    /// Its 95% confidence interval.
    pub interval: Result<(f64, f64), Withheld>,
    /// Whether that is only a bound, as too few lines have lost anything.
    pub is_bound: bool,
    /// Its second and third cumulants.
    variance: f64,
    skew: f64,
}

/// How far above its mean the 97.5% quantile of a distribution with these cumulants lies.
fn reach(quantile: f64, variance: f64, skew: f64) -> f64 {
    let deviation = variance.sqrt();
    let z = NORMAL_QUANTILE;
    // Past this skewness, the expansion is no longer monotone.
    let skewness = (skew / (variance * deviation)).clamp(-3.0 / z, 3.0);
    deviation * (quantile + skewness * (z * z - 1.0) / 6.0)
}

impl Estimate {
    /// `None` if a variant has no coefficient. On lines, `unseen` is the most that one point is taken to add to the mean of its line.
    pub(super) fn new(
        strata: &[&Moments],
        is_difference: bool,
        has_failures: bool,
        unseen: Option<f64>,
    ) -> Option<Self> {
        let strata = weighted(strata);
        let mut ratio = Linearised::default();
        ratio.add_mean(1.0, FIRST, &strata)?;
        if is_difference {
            ratio.add_mean(-1.0, SUBTRACTED, &strata)?;
        }
        let mut residuals = Residuals::new(&strata, &ratio.gradient);
        unseen
            .into_iter()
            .for_each(|unseen| residuals.allow_for(unseen));
        let interval = if has_failures {
            Err(Withheld::FailedTrials)
        } else if strata.iter().any(|(stratum, _)| stratum.count == 1) {
            Err(Withheld::OneTrial)
        } else if unseen.is_none() && !residuals.supports_an_interval() {
            Err(Withheld::RareLosses)
        } else {
            residuals.interval(ratio.value, is_difference)
        };
        Some(Self {
            value: ratio.value,
            interval,
            is_bound: interval.is_ok() && residuals.events < FEWEST_EVENTS,
            variance: residuals.variance,
            skew: residuals.skew,
        })
    }

    /// Whether half the width of its interval is at most this percentage of it.
    #[doc(hidden)]
    pub fn is_within(&self, percent: f64) -> bool {
        self.percent().is_some_and(|own| own <= percent)
    }

    pub(super) fn percent(&self) -> Option<f64> {
        let (low, high) = self.interval.ok().filter(|_| !self.is_bound)?;
        Some(50.0 * (high - low) / self.value.abs())
    }

    /// Where the mean of another run, with `ratio` times fewer trials, falls at 95%, given our own uncertainty.
    #[doc(hidden)]
    pub fn prediction(&self, ratio: f64) -> Option<(f64, f64)> {
        let (low, high) = self.interval.ok()?;
        let variance = self.variance * ratio;
        let skew = self.skew * ratio * ratio;
        // The errors of the two runs are independent, so their squares add.
        let below = reach(NORMAL_QUANTILE, variance, -skew).hypot(self.value - low);
        let above = reach(NORMAL_QUANTILE, variance, skew).hypot(high - self.value);
        Some((self.value - below, self.value + above))
    }
}
