//! What to compute, and how.

use std::fmt;
use std::sync::Arc;

use crate::{Error, MatrixSize, Result};

/// The algorithm that proposes a basis. A certificate decides, and F4 completes what is missing.
///
/// ```
/// assert_eq!(f5::Algorithm::default(), f5::Algorithm::F5);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Algorithm {
    /// Vaccon and Yokoyama's tropical F5, with rewriting.
    #[default]
    F5,
    /// Vaccon's tropical Matrix-F5, which pivots on the greatest term of all remaining rows.
    MatrixF5,
    /// Tropical F4: S-pairs without signatures, under the Gebauer-Möller criteria.
    F4,
}

type Observer = Arc<dyn Fn(&MatrixSize) + Send + Sync>;
type Stop = Arc<dyn Fn() -> bool + Send + Sync>;

/// Settings of a computation.
///
/// ```
/// use f5::{Algorithm, Options};
/// let options = Options::default()
///     .algorithm(Algorithm::F4)
///     .degree_bound(Some(8))
///     .on_matrix(|matrix| eprintln!("degree {}", matrix.degree));
/// ```
#[derive(Clone, Default)]
pub struct Options {
    pub(crate) algorithm: Algorithm,
    pub(crate) degree_bound: Option<u32>,
    pub(crate) record_pivots: bool,
    pub(crate) certify: bool,
    /// Gives up with `Error::TooLarge` after about this many operations on coefficients.
    pub(crate) budget: Option<u64>,
    observer: Option<Observer>,
    stop: Option<Stop>,
}

impl Options {
    /// Chooses the algorithm.
    #[must_use]
    pub fn algorithm(self, algorithm: Algorithm) -> Self {
        Self { algorithm, ..self }
    }

    /// Stops after this degree.
    #[must_use]
    pub fn degree_bound(self, degree_bound: Option<u32>) -> Self {
        Self { degree_bound, ..self }
    }

    /// Lists the pivots that cost precision in [`Report::lossy_pivots`](crate::Report::lossy_pivots).
    #[must_use]
    pub fn record_pivots(self, record_pivots: bool) -> Self {
        Self { record_pivots, ..self }
    }

    /// Proves a modular result over Q, so that it is never merely probable.
    #[must_use]
    pub fn certify(self, certify: bool) -> Self {
        Self { certify, ..self }
    }

    /// Calls `observer` before each matrix is reduced.
    #[must_use]
    pub fn on_matrix(self, observer: impl Fn(&MatrixSize) + Send + Sync + 'static) -> Self {
        Self { observer: Some(Arc::new(observer)), ..self }
    }

    /// Ends the computation with [`Error::Cancelled`] once `stop` is true. It is asked after every
    /// row, from any thread, so it must be cheap.
    #[must_use]
    pub fn stop_when(self, stop: impl Fn() -> bool + Send + Sync + 'static) -> Self {
        Self { stop: Some(Arc::new(stop)), ..self }
    }

    /// Default settings for a step within this computation, which is cancelled with it.
    pub(crate) fn inner(&self) -> Self {
        Self { stop: self.stop.clone(), ..Self::default() }
    }

    #[inline]
    pub(crate) fn check_stop(&self) -> Result<()> {
        if self.stop.as_ref().is_some_and(|stop| stop()) { Err(Error::Cancelled) } else { Ok(()) }
    }

    pub(crate) fn announce(&self, matrix: &MatrixSize) {
        if let Some(observer) = &self.observer {
            observer(matrix);
        }
    }

    pub(crate) fn allows(&self, degree: u32) -> bool {
        self.degree_bound.is_none_or(|bound| degree <= bound)
    }
}

impl fmt::Debug for Options {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Options")
            .field("algorithm", &self.algorithm)
            .field("degree_bound", &self.degree_bound)
            .field("record_pivots", &self.record_pivots)
            .field("certify", &self.certify)
            .finish_non_exhaustive()
    }
}
