//! Weighted least squares for a law with free constants, by Levenberg and Marquardt's method.

use itertools::Itertools;
use statrs::distribution::{ChiSquared, ContinuousCDF};

use super::interval::NORMAL_QUANTILE;
use crate::Result;
use crate::error::{Context, ensure};

/// Each constant starts from each of these in turn, and the best end is kept.
const STARTS: [f64; 4] = [1.0, -1.0, 0.1, 5.0];
const MOST_CONSTANTS: usize = 4;
const MOST_STEPS: usize = 200;
/// A scaled pivot below this means that the data do not tell the constants apart.
const SINGULAR: f64 = 1e-9;

type Matrix = Vec<Vec<f64>>;

/// The constants for which a law is nearest to some independent estimates.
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
    /// The chance of so large a sum if the law is true and the errors are normal.
    pub p_value: f64,
}

/// The residuals as a function of the constants.
struct Residuals<'a>(&'a dyn Fn(&[f64]) -> Vec<f64>);

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(x, y)| x * y).sum()
}

/// The inverse of a positive definite matrix whose diagonal is first multiplied by `1 + damping`; `None` if it is singular.
fn inverse(matrix: &Matrix, damping: f64) -> Option<Matrix> {
    let size = matrix.len();
    let mut rows = matrix.clone();
    for (i, row) in rows.iter_mut().enumerate() {
        row[i] *= 1.0 + damping;
        row.extend((0..size).map(|j| f64::from(i == j)));
    }
    for i in 0..size {
        let pivot = Some(rows[i][i]).filter(|&pivot| pivot > SINGULAR * matrix[i][i])?;
        let solved = rows[i].iter().map(|entry| entry / pivot).collect_vec();
        for row in &mut rows {
            let factor = row[i];
            row.iter_mut()
                .zip(&solved)
                .for_each(|(entry, own)| *entry -= factor * own);
        }
        rows[i] = solved;
    }
    Some(
        rows.into_iter()
            .map(|mut row| row.split_off(size))
            .collect(),
    )
}

impl Residuals<'_> {
    fn sum_of_squares(&self, constants: &[f64]) -> f64 {
        let residuals = self.0(constants);
        dot(&residuals, &residuals)
    }

    /// `JᵀJ` and `Jᵀr`, where J is the Jacobian matrix of the residuals r, by central differences.
    fn normal_equations(&self, constants: &[f64]) -> (Matrix, Vec<f64>) {
        let derivative = |j: usize| {
            let step = 1e-5 * constants[j].abs().max(1e-2);
            let [after, before] = [step, -step].map(|change| {
                let mut moved = constants.to_vec();
                moved[j] += change;
                self.0(&moved)
            });
            after
                .iter()
                .zip(before)
                .map(|(a, b)| (a - b) / (2.0 * step))
                .collect_vec()
        };
        let columns = (0..constants.len()).map(derivative).collect_vec();
        let times = |vector: &Vec<f64>| {
            columns
                .iter()
                .map(|column| dot(column, vector))
                .collect_vec()
        };
        (
            columns.iter().map(times).collect(),
            times(&self.0(constants)),
        )
    }

    /// A local minimum of the sum of squares.
    fn descend(&self, mut constants: Vec<f64>) -> Vec<f64> {
        let mut damping = 1e-3;
        for _ in 0..MOST_STEPS {
            let (matrix, gradient) = self.normal_equations(&constants);
            let step = |inverse: Matrix| {
                inverse
                    .iter()
                    .zip(&constants)
                    .map(|(row, c)| c - dot(row, &gradient))
                    .collect_vec()
            };
            let next = inverse(&matrix, damping).map(step);
            match next.filter(|next| self.sum_of_squares(next) < self.sum_of_squares(&constants)) {
                Some(next) => {
                    constants = next;
                    damping /= 5.0;
                }
                None if damping > 1e12 => break,
                None => damping *= 10.0,
            }
        }
        constants
    }
}

impl Fit {
    /// Fits so many constants to some values, each with its 95% interval. The law gives its prediction of each value.
    ///
    /// An interval stands for a standard error of its width over 3.92.
    pub fn new(
        values: &[(f64, (f64, f64))],
        constants: usize,
        law: impl Fn(&[f64]) -> Vec<f64>,
    ) -> Result<Self> {
        ensure!(
            (1..=MOST_CONSTANTS).contains(&constants),
            "a law needs 1 to {MOST_CONSTANTS} free constants, and this has {constants}"
        );
        ensure!(
            values.len() > constants,
            "{} point(s) have an interval, which is too few to test {constants} constant(s)",
            values.len()
        );
        let residual = |(predicted, (value, (low, high))): (f64, &(f64, (f64, f64)))| {
            (predicted - value) * 2.0 * NORMAL_QUANTILE / (high - low)
        };
        let of_constants = |constants: &[f64]| {
            law(constants)
                .into_iter()
                .zip(values)
                .map(residual)
                .collect()
        };
        let residuals = Residuals(&of_constants);
        let starts = std::iter::repeat_n(STARTS, constants).multi_cartesian_product();
        let ends = starts.map(|start| residuals.descend(start));
        let (chi_squared, best) = ends
            .map(|end| (residuals.sum_of_squares(&end), end))
            .filter(|(sum, _)| sum.is_finite())
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .context("the law has no finite value at some point")?;
        let covariance = inverse(&residuals.normal_equations(&best).0, 0.0)
            .context("the data do not determine the constants")?;
        let degrees_of_freedom = values.len() - constants;
        let distribution = ChiSquared::new(degrees_of_freedom as f64).expect("a positive number");
        Ok(Self {
            constants: best,
            errors: (0..constants).map(|j| covariance[j][j].sqrt()).collect(),
            chi_squared,
            degrees_of_freedom,
            p_value: distribution.sf(chi_squared),
        })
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
        let fit = Fit::new(&values, 1, |c| vec![c[0]; 2]).unwrap();
        let found = [
            fit.constants[0],
            fit.errors[0].powi(2),
            fit.chi_squared,
            fit.p_value,
        ];
        for (found, expected) in found.into_iter().zip([2.0, 0.8, 5.0, 0.025347]) {
            assert!((found - expected).abs() < 1e-6, "{fit:?}");
        }
        assert!(Fit::new(&values, 2, |c| c.to_vec()).is_err());
        assert!(Fit::new(&values.repeat(2), 2, |c| vec![c[0] * c[1]; 4]).is_err());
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
            let fit = Fit::new(&values, 2, law).unwrap();
            held += i32::from((fit.constants[1] + 1.5).abs() < NORMAL_QUANTILE * fit.errors[1]);
            rejected += i32::from(fit.p_value < 0.05);
        }
        assert!(
            (180..=198).contains(&held) && (2..=20).contains(&rejected),
            "{held} {rejected}"
        );
    }
}
