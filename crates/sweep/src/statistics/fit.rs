//! A law with free constants, fitted to estimates that may be correlated, and a test of it.
//!
//! Each residual is weighed by itself, as the inverse of an estimated covariance matrix is noisy and may not exist. The
//! correlations enter the errors of the constants, and the distribution of χ².
//!
//! Let the weighted estimates have the covariance matrix C, and the weighted law the Jacobian matrix J. To first order the
//! constants move by `Gᵀ e`, where e is the vector of errors and `G = J (JᵀJ)⁻¹`. So their covariance is `Gᵀ C G`, and that
//! of the residuals is `R = (1 - J Gᵀ) C (1 - G Jᵀ)`. Their sum of squares χ² has the mean `Σ R_ii`, and for normal errors
//! the variance `2 Σ R_ij²`. It is given the gamma distribution with these two moments, which for independent
//! normal errors is exactly that of χ².

use anyhow::{Context, Result, ensure};
use itertools::{Itertools, iproduct};
use statrs::distribution::{ContinuousCDF, Gamma};

use super::interval::NORMAL_QUANTILE;
use super::least_squares::{Matrix, Residuals, dot, inverse, products, times};

const MOST_CONSTANTS: usize = 4;
/// How often the weights are taken afresh from the law's own values.
const REWEIGHINGS: usize = 6;
/// A smaller χ² is rounding error.
const NEGLIGIBLE: f64 = 1e-8;

/// The constants for which a law is nearest to some estimates.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Fit {
    /// Their values.
    pub constants: Vec<f64>,
    /// Their standard errors, if the law is true.
    pub errors: Vec<f64>,
    /// The sum of the squared residuals, each in units of its estimate's standard error.
    pub chi_squared: f64,
    /// The number of estimates less that of the constants.
    pub degrees_of_freedom: usize,
    /// The mean of that sum if the law is true. It is less than the degrees of freedom where estimates share their
    /// trials, or rest on hardly any loss.
    pub expected_chi_squared: f64,
    /// The chance of so large a sum if the law is true. It is NaN if the estimates are copies that leave nothing to test.
    pub p_value: f64,
    /// Each estimate less the law's value, in units of its standard error.
    pub residuals: Vec<f64>,
}

/// How one estimate scatters around its true value.
pub(super) struct Noise {
    pub variance: f64,
    /// The unit in which its residual counts: the standard error, or more.
    pub unit: f64,
    /// Its fourth cumulant over the square of its variance, which is zero for a normal error.
    pub kurtosis: f64,
}

/// What a law is fitted to.
pub(super) struct Estimates<'a> {
    pub values: Vec<f64>,
    /// That of an estimate, if it has this true value.
    pub noise: &'a dyn Fn(usize, f64) -> Noise,
    pub correlation: &'a dyn Fn(usize, usize) -> f64,
}

/// From the constants, the law's value for each estimate.
pub(super) type Law<'a> = &'a dyn Fn(&[f64]) -> Vec<f64>;

impl Fit {
    /// Fits so many constants to independent values with normal errors, each with its 95% interval. The law gives its
    /// prediction of each value.
    ///
    /// An interval stands for a standard error of its width over 3.92. Those of a run's means are wider than that, so
    /// for these use [`Means::fit`](super::Means::fit).
    pub fn new(
        values: &[(f64, (f64, f64))],
        constants: usize,
        law: &dyn Fn(&[f64]) -> Vec<f64>,
    ) -> Result<Self> {
        let noise = |i: usize, _| {
            let (low, high) = values[i].1;
            let unit = (high - low) / (2.0 * NORMAL_QUANTILE);
            Noise {
                variance: unit * unit,
                unit,
                kurtosis: 0.0,
            }
        };
        let estimates = Estimates {
            values: values.iter().map(|(value, _)| *value).collect(),
            noise: &noise,
            correlation: &|i, j| f64::from(i == j),
        };
        estimates.fit(constants, law)
    }
}

impl Estimates<'_> {
    fn noise_at(&self, truths: &[f64]) -> Vec<Noise> {
        let truths = truths.iter().enumerate();
        truths.map(|(i, &truth)| (self.noise)(i, truth)).collect()
    }

    fn residuals(&self, predictions: Vec<f64>, noise: &[Noise]) -> Vec<f64> {
        let residual = |(i, predicted): (usize, f64)| (predicted - self.values[i]) / noise[i].unit;
        predictions.into_iter().enumerate().map(residual).collect()
    }

    pub fn fit(&self, constants: usize, law: Law) -> Result<Fit> {
        ensure!(
            (1..=MOST_CONSTANTS).contains(&constants),
            "a law needs 1 to {MOST_CONSTANTS} free constants, and this has {constants}"
        );
        ensure!(
            self.values.len() > constants,
            "{} point(s) have a standard error, which is too few to test {constants} constant(s)",
            self.values.len()
        );
        let mut noise = self.noise_at(&self.values);
        let mut best = Residuals(&|c| self.residuals(law(c), &noise))
            .minimum(constants)
            .context("the law has no finite value at some point")?;
        for _ in 0..REWEIGHINGS {
            noise = self.noise_at(&law(&best));
            best = Residuals(&|c| self.residuals(law(c), &noise)).descend(best);
        }

        let residuals = Residuals(&|c| self.residuals(law(c), &noise));
        let deviations = noise
            .iter()
            .map(|n| n.variance.sqrt() / n.unit)
            .collect_vec();
        let covariance =
            |i: usize, j: usize| deviations[i] * deviations[j] * (self.correlation)(i, j);
        let scatter = Scatter::new(residuals.jacobian(&best), &covariance)
            .context("the data do not determine the constants")?;
        let chi_squared = residuals.sum_of_squares(&best);
        let (mean, variance) = scatter.moments_of_chi_squared(&noise);
        Ok(Fit {
            errors: (0..constants)
                .map(|j| scatter.of_constants[j][j].max(0.0).sqrt())
                .collect(),
            residuals: residuals.0(&best)
                .iter()
                .map(|residual| -residual)
                .collect(),
            constants: best,
            chi_squared,
            degrees_of_freedom: self.values.len() - constants,
            expected_chi_squared: mean,
            p_value: chance(chi_squared, mean, variance),
        })
    }
}

/// How the errors of the estimates pass to the constants and the residuals. The letters are those at the top of this file.
struct Scatter<'a> {
    /// The entries of C.
    covariance: &'a dyn Fn(usize, usize) -> f64,
    /// The rows of J.
    jacobian: Matrix,
    /// The rows of `C G`.
    with_constants: Matrix,
    /// `Gᵀ C G`.
    of_constants: Matrix,
}

fn transposed(matrix: &Matrix) -> Matrix {
    let column = |j: usize| matrix.iter().map(|row| row[j]).collect();
    (0..matrix[0].len()).map(column).collect()
}

impl<'a> Scatter<'a> {
    /// From the columns of J; `None` if they are dependent.
    fn new(columns: Matrix, covariance: &'a dyn Fn(usize, usize) -> f64) -> Option<Self> {
        let jacobian = transposed(&columns);
        let count = jacobian.len();
        let influence = products(&inverse(&products(&columns, &columns), 0.0)?, &jacobian);
        let row = |i: usize| (0..count).map(|j| covariance(i, j)).collect_vec();
        let with_constants = (0..count).map(|i| times(&influence, &row(i))).collect();
        Some(Self {
            covariance,
            of_constants: products(&influence, &transposed(&with_constants)),
            jacobian,
            with_constants,
        })
    }

    /// An entry of R.
    fn of_residuals(&self, i: usize, j: usize) -> f64 {
        let (own, other) = (&self.jacobian[i], &self.jacobian[j]);
        let crossed = dot(own, &self.with_constants[j]) + dot(other, &self.with_constants[i]);
        let rows = self.of_constants.iter().zip(own);
        let fitted: f64 = rows.map(|(row, factor)| factor * dot(row, other)).sum();
        (self.covariance)(i, j) - crossed + fitted
    }

    /// Its mean and its variance. An error that is not normal adds its fourth cumulant, as far as it stays in its residual.
    fn moments_of_chi_squared(&self, noise: &[Noise]) -> (f64, f64) {
        let all = 0..noise.len();
        let mean: f64 = all.clone().map(|i| self.of_residuals(i, i)).sum();
        let entries = iproduct!(all.clone(), all.clone()).map(|(i, j)| self.of_residuals(i, j));
        let normal: f64 = entries.map(|entry| 2.0 * entry * entry).sum();
        let kept = |i: usize| self.of_residuals(i, i).min((self.covariance)(i, i));
        let excess: f64 = all.map(|i| kept(i).powi(2) * noise[i].kurtosis).sum();
        (mean.max(0.0), normal + excess)
    }
}

/// The chance of this χ² or more, if it has this mean and variance.
fn chance(chi_squared: f64, mean: f64, variance: f64) -> f64 {
    match Gamma::new(mean * mean / variance, mean / variance) {
        Ok(distribution) if mean > NEGLIGIBLE => distribution.sf(chi_squared),
        _ if chi_squared > NEGLIGIBLE => 0.0,
        _ => f64::NAN,
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};

    use super::*;

    fn with_error(value: f64, error: f64) -> (f64, (f64, f64)) {
        (
            value,
            (
                value - NORMAL_QUANTILE * error,
                value + NORMAL_QUANTILE * error,
            ),
        )
    }

    #[test]
    fn a_constant_is_the_weighted_mean() {
        let values = [with_error(1.0, 1.0), with_error(6.0, 2.0)];
        let fit = Fit::new(&values, 1, &|c| vec![c[0]; 2]).unwrap();
        let found = [
            fit.constants[0],
            fit.errors[0].powi(2),
            fit.chi_squared,
            fit.p_value,
        ];
        for (found, expected) in found.into_iter().zip([2.0, 0.8, 5.0, 0.025347]) {
            assert!((found - expected).abs() < 1e-6, "{fit:?}");
        }
        assert!(Fit::new(&values, 2, &|c| c.to_vec()).is_err());
        assert!(Fit::new(&values.repeat(2), 2, &|c| vec![c[0] * c[1]; 4]).is_err());
    }

    #[test]
    fn a_power_law_is_found_and_its_errors_hold_the_truth() {
        let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(0);
        let primes = [2.0, 3.0, 5.0, 7.0, 11.0, 13.0, 17.0, 19.0f64];
        let law = |c: &[f64]| primes.map(|p| c[0] * p.powf(c[1])).to_vec();
        let mut held = 0;
        let mut rejected = 0;
        for _ in 0..200 {
            let mut noise = || (0..12).map(|_| rng.random::<f64>()).sum::<f64>() - 6.0;
            let values = law(&[40.0, -1.5])
                .iter()
                .map(|y| with_error(y * (1.0 + 0.05 * noise()), 0.05 * y))
                .collect_vec();
            let fit = Fit::new(&values, 2, &law).unwrap();
            held += i32::from((fit.constants[1] + 1.5).abs() < NORMAL_QUANTILE * fit.errors[1]);
            rejected += i32::from(fit.p_value < 0.05);
        }
        assert!(
            (180..=198).contains(&held) && (2..=20).contains(&rejected),
            "{held} {rejected}"
        );
    }
}
