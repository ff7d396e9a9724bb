//! 95% confidence intervals for a mean loss, or a difference of two, that hold for skewed losses.
//!
//! A mean loss is a ratio: the sum of the losses over the number of coefficients. Trials are independent but
//! the coefficients of one trial are not, so each trial counts once, by its residual in the linearised ratio,
//! with each tuple of degrees as a stratum. The ends are quantiles of the Bayesian bootstrap with one more
//! trial beyond the most extreme on that side (Gaffke, 2005), by Cornish and Fisher's expansion.

use std::fmt;
use std::sync::LazyLock;

use itertools::iproduct;
use statrs::distribution::{ContinuousCDF, StudentsT};

/// The least number of trials in which something must have been lost.
const FEWEST_EVENTS: u64 = 5;
/// With k such trials, the added one is `1 + UNSEEN / k` times the most extreme.
const UNSEEN: f64 = 12.0;
const NORMAL_QUANTILE: f64 = 1.96;

/// The loss sum and the coefficient count of a variant in one trial, and then those of the variant that is subtracted.
pub(super) type Totals = [f64; 4];

/// The trials of one stratum.
#[derive(Clone, Default)]
pub(super) struct Moments {
    count: u64,
    /// The trials in which the two loss sums differ.
    events: u64,
    /// The sums of the products of three factors, each an entry of the totals or 1, in the order of [`TRIPLES`].
    sums: Vec<f64>,
    /// The trials with the least and the greatest difference of loss sums.
    extremes: [Totals; 2],
}

static TRIPLES: LazyLock<Vec<(usize, usize, usize)>> =
    LazyLock::new(|| iproduct!(0..5, 0..5, 0..5).filter(|(i, j, k)| i <= j && j <= k).collect());

impl Moments {
    pub fn add(&mut self, totals: Totals) {
        let (factors, key) =
            ([totals[0], totals[1], totals[2], totals[3], 1.0], |totals: &Totals| totals[0] - totals[2]);
        self.sums.resize(TRIPLES.len(), 0.0);
        self.sums.iter_mut().zip(&*TRIPLES).for_each(|(sum, &(i, j, k))| *sum += factors[i] * factors[j] * factors[k]);
        for (extreme, sign) in self.extremes.iter_mut().zip([-1.0, 1.0]) {
            if self.count == 0 || sign * key(&totals) > sign * key(extreme) {
                *extreme = totals;
            }
        }
        (self.count, self.events) = (self.count + 1, self.events + u64::from(key(&totals) != 0.0));
    }

    /// The sum over the trials of a product of three linear forms in the totals and 1.
    fn sum(&self, forms: [&[f64; 5]; 3]) -> f64 {
        let mut table = [[[0.0; 5]; 5]; 5];
        TRIPLES.iter().zip(&self.sums).for_each(|(&(i, j, k), &sum)| table[i][j][k] = sum);
        let term = |(i, j, k): (usize, usize, usize)| {
            let mut sorted = [i, j, k];
            sorted.sort_unstable();
            forms[0][i] * forms[1][j] * forms[2][k] * table[sorted[0]][sorted[1]][sorted[2]]
        };
        iproduct!(0..5, 0..5, 0..5).map(term).sum()
    }
}

/// Why the data cannot support an interval.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Withheld {
    /// Some trials failed. Those tend to have the greatest losses, so the mean is biased.
    FailedTrials,
    /// A tuple of degrees has a single trial.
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
    /// Its second and third cumulants.
    variance: f64,
    skew: f64,
}

/// How far above its mean the 97.5% quantile of a distribution with these cumulants lies.
fn reach(quantile: f64, variance: f64, skew: f64) -> f64 {
    let (deviation, z) = (variance.sqrt(), NORMAL_QUANTILE);
    // Past this skewness, the expansion is no longer monotone.
    let skewness = (skew / (variance * deviation)).clamp(-3.0 / z, 3.0);
    deviation * (quantile + skewness * (z * z - 1.0) / 6.0)
}

impl Estimate {
    /// `None` if a variant has no coefficient.
    pub(super) fn new(strata: &[&Moments], is_difference: bool, has_failures: bool) -> Option<Self> {
        let unit = |i: usize| std::array::from_fn(|j| f64::from(i == j));
        let (one, strata): ([f64; 5], Vec<_>) = (unit(4), strata.iter().filter(|stratum| stratum.count > 0).collect());
        let total = |i: usize| strata.iter().map(|stratum| stratum.sum([&unit(i), &one, &one])).sum::<f64>();
        // The value, and its gradient in the totals of a trial.
        let (mut value, mut gradient) = (0.0, [0.0; 5]);
        for (i, sign) in [(0, 1.0), (2, -1.0)].into_iter().take(1 + usize::from(is_difference)) {
            let count = Some(total(i + 1)).filter(|&count| count > 0.0)?;
            let mean = total(i) / count;
            (value, gradient[i], gradient[i + 1]) = (value + sign * mean, sign / count, -sign * mean / count);
        }
        let (mut variance, mut skew, mut extremes, mut freedom) = (0.0, 0.0, [0f64; 2], 0);
        for stratum in &strata {
            let (n, mut residual) = (stratum.count as f64, gradient);
            residual[4] = -stratum.sum([&gradient, &one, &one]) / n;
            variance += stratum.sum([&residual, &residual, &one]).max(0.0) * n / (n - 1.0).max(1.0);
            skew += stratum.sum([&residual; 3]);
            let at =
                |totals: &Totals| totals.iter().zip(&residual).map(|(x, factor)| x * factor).sum::<f64>() + residual[4];
            extremes = [extremes[0].max(-at(&stratum.extremes[0])), extremes[1].max(at(&stratum.extremes[1]))];
            freedom += stratum.count - 1;
        }
        let events: u64 = strata.iter().map(|stratum| stratum.events).sum();
        let interval = match StudentsT::new(0.0, 1.0, freedom.min(50_000) as f64) {
            _ if has_failures => Err(Withheld::FailedTrials),
            Ok(student) if strata.iter().all(|stratum| stratum.count > 1) => {
                // A difference can fall either way, though only one was seen.
                let added = if is_difference { [extremes[0].max(extremes[1]); 2] } else { extremes };
                let side = |sign: f64, extreme: f64| {
                    let added = extreme * (1.0 + UNSEEN / events as f64);
                    added
                        + reach(
                            student.inverse_cdf(0.975),
                            variance + added.powi(2),
                            2.0 * (sign * skew + added.powi(3)),
                        )
                };
                let is_supported = events >= FEWEST_EVENTS && variance > 1e-18;
                is_supported
                    .then(|| (value - side(-1.0, added[0]), value + side(1.0, added[1])))
                    .ok_or(Withheld::RareLosses)
            }
            _ => Err(Withheld::OneTrial),
        };
        Some(Self { value, interval, variance, skew })
    }

    /// Where the mean of another run, with `ratio` times fewer trials, falls at 95%, given our own uncertainty.
    pub(super) fn prediction(&self, ratio: f64) -> Option<(f64, f64)> {
        let (low, high) = self.interval.ok()?;
        let side = |sign: f64, ours: f64| {
            reach(NORMAL_QUANTILE, self.variance * ratio, sign * self.skew * ratio * ratio).hypot(ours)
        };
        Some((self.value - side(-1.0, self.value - low), self.value + side(1.0, high - self.value)))
    }
}
