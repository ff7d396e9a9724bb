//! What to compute, and how.

use std::fmt;
use std::sync::Arc;

use super::choices::{Algorithm, Elements, Plan, Route, Tracking};
use super::journal::Journal;
use super::memory::{Claim, Ledger};
use super::progress::MatrixSize;
use super::rules::Rules;
use super::turns::Runner;
use crate::{Error, Result};

const MAX_DEGREE: u32 = 1 << 20;

type Observer = Arc<dyn Fn(&MatrixSize) + Send + Sync>;
type CellObserver = Arc<dyn Fn(usize) + Send + Sync>;
type StageObserver = Arc<dyn Fn(&'static str) + Send + Sync>;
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
    pub(crate) plan: Plan,
    pub(crate) algorithm: Algorithm,
    pub(crate) rules: Rules,
    pub(crate) degree_bound: Option<u32>,
    pub(crate) record_pivots: bool,
    pub(crate) certify: bool,
    /// Gives up with `Error::TooLarge` after about this many operations on coefficients.
    pub(crate) budget: Option<u64>,
    /// Whether the engine reduces every S-pair, and does not try counts of monomials to skip a degree.
    pub(crate) skips_counts: bool,
    pub(crate) avoids_words: bool,
    pub(crate) has_inexact_leads: bool,
    pub(crate) journal: Option<Arc<Journal>>,
    ledger: Option<Arc<Ledger>>,
    runner: Option<Arc<Runner>>,
    /// For a route in a race, the threads of the pool that started it.
    threads: Option<usize>,
    observer: Option<Observer>,
    stop: Option<Stop>,
    cell_limit: Option<usize>,
    cell_observer: Option<CellObserver>,
    stage_observer: Option<StageObserver>,
}

impl Options {
    /// Chooses the route of [`Ring::basis`](crate::Ring::basis). By default, or with `None`, it takes the fastest.
    #[must_use]
    pub fn route(self, route: Option<Route>) -> Self {
        Self {
            plan: Plan { route, ..self.plan },
            ..self
        }
    }

    /// Chooses how [`Ring::basis`](crate::Ring::basis) tracks precision.
    #[must_use]
    pub fn tracking(self, tracking: Tracking) -> Self {
        Self {
            plan: Plan {
                tracking,
                ..self.plan
            },
            ..self
        }
    }

    /// Chooses the elements that [`Ring::basis`](crate::Ring::basis) gives.
    #[must_use]
    pub fn elements(self, elements: Elements) -> Self {
        Self {
            plan: Plan {
                elements,
                ..self.plan
            },
            ..self
        }
    }

    /// Chooses the algorithm of the direct route.
    #[must_use]
    pub fn algorithm(self, algorithm: Algorithm) -> Self {
        Self { algorithm, ..self }
    }

    /// Changes the choices that [`Algorithm::F5`] makes on the direct route.
    #[must_use]
    pub fn rules(self, rules: Rules) -> Self {
        Self { rules, ..self }
    }

    /// Stops after this degree.
    #[must_use]
    pub fn degree_bound(self, degree_bound: Option<u32>) -> Self {
        Self {
            degree_bound,
            ..self
        }
    }

    /// Lists the pivots that cost precision in [`Report::lossy_pivots`](crate::Report::lossy_pivots).
    #[must_use]
    pub fn record_pivots(self, record_pivots: bool) -> Self {
        Self {
            record_pivots,
            ..self
        }
    }

    /// Lets no result rest on a test modulo random primes, so that it is never merely probable.
    #[must_use]
    pub fn certify(self, certify: bool) -> Self {
        Self { certify, ..self }
    }

    /// Calls `observer` before each matrix is reduced.
    #[must_use]
    pub fn on_matrix(self, observer: impl Fn(&MatrixSize) + Send + Sync + 'static) -> Self {
        Self {
            observer: Some(Arc::new(observer)),
            ..self
        }
    }

    /// Ends a Gröbner complex or a tropical variety with [`Error::TooManyCells`] once it has more maximal cells.
    #[must_use]
    pub fn cell_limit(self, cells: usize) -> Self {
        Self {
            cell_limit: Some(cells),
            ..self
        }
    }

    /// Calls `observer` from time to time with the number of maximal cells found so far.
    #[must_use]
    pub fn on_cells(self, observer: impl Fn(usize) + Send + Sync + 'static) -> Self {
        Self {
            cell_observer: Some(Arc::new(observer)),
            ..self
        }
    }

    /// Ends the computation with [`Error::Cancelled`] once `stop` is true. It is asked after every
    /// row, from any thread, so it must be cheap.
    #[must_use]
    pub fn stop_when(self, stop: impl Fn() -> bool + Send + Sync + 'static) -> Self {
        Self {
            stop: Some(Arc::new(stop)),
            ..self
        }
    }

    /// Ends the computation with [`Error::OutOfMemory`] before its matrices and polynomials take more
    /// than about this many bytes. Computations that use clones of these options share the limit.
    #[must_use]
    pub fn memory_limit(self, bytes: u64) -> Self {
        Self {
            ledger: Some(Arc::new(Ledger::new(bytes))),
            ..self
        }
    }

    /// Over [`padic::Qp`], computes on big integers even where the digits fit machine words. That is
    /// slower, and gives the same results.
    #[must_use]
    pub fn big_integers(self, avoids_words: bool) -> Self {
        Self {
            avoids_words,
            ..self
        }
    }

    /// Leaves the lead of an element that F5, Matrix-F5 or F4 makes monic as `a/a = 1 + O(p^k)`, not an exact 1.
    #[must_use]
    pub fn inexact_leads(self, has_inexact_leads: bool) -> Self {
        Self {
            has_inexact_leads,
            ..self
        }
    }

    pub(crate) fn claim(&self) -> Claim {
        Claim::new(self.ledger.clone())
    }

    /// The same limits, for the reading of a recording.
    pub(crate) fn limits(&self) -> padic::recordings::Limits {
        padic::recordings::Limits {
            memory: self.ledger.as_ref().map(|ledger| ledger.limit),
            stop: self.stop.clone(),
        }
    }

    pub(crate) fn budget(self, operations: u64) -> Self {
        Self {
            budget: Some(operations),
            ..self
        }
    }

    /// Over an exact field those counts prove nothing that a reduction does not, and can cost far more.
    pub(crate) fn without_counts(self) -> Self {
        Self {
            skips_counts: true,
            ..self
        }
    }

    /// Default settings for a step within this computation, on any thread. It shares the memory limit
    /// and is cancelled with the computation.
    pub(crate) fn inner(&self) -> Self {
        Self {
            stop: self.stop.clone(),
            ledger: self.ledger.clone(),
            ..Self::default()
        }
    }

    /// The same settings, without the observer.
    pub(crate) fn quiet(&self) -> Self {
        Self {
            observer: None,
            ..self.clone()
        }
    }

    pub(super) fn racing(&self, runner: Arc<Runner>, threads: usize) -> Self {
        Self {
            runner: Some(runner),
            threads: Some(threads),
            ..self.clone()
        }
    }

    /// How many threads the computation may use.
    pub(crate) fn threads(&self) -> usize {
        self.threads.unwrap_or_else(rayon::current_num_threads)
    }

    pub(crate) fn is_racing(&self) -> bool {
        self.runner.is_some()
    }

    /// Accounts for about so many nanoseconds of work. In a race, this may wait for the route's turn.
    #[inline]
    pub(crate) fn spend(&self, work: u64) -> Result<()> {
        self.runner
            .as_ref()
            .map_or(Ok(()), |runner| runner.spend(work))?;
        self.check_stop()
    }

    /// Tells a race which degree the route is starting. Fails if that is out of reach, or the run is cancelled.
    pub(crate) fn start_degree(&self, degree: u32) -> Result<()> {
        if degree > MAX_DEGREE {
            let message =
                format!("the computation reached degree {degree}, past the limit of {MAX_DEGREE}");
            return Err(Error::TooLarge(message));
        }
        if let Some(runner) = &self.runner {
            runner.reach(degree);
        }
        self.check_stop()
    }

    #[inline]
    pub(crate) fn check_stop(&self) -> Result<()> {
        if self.stop.as_ref().is_some_and(|stop| stop()) {
            Err(Error::Cancelled)
        } else {
            Ok(())
        }
    }

    pub(crate) fn announce(&self, matrix: &MatrixSize) {
        if let Some(observer) = &self.observer {
            observer(matrix);
        }
    }

    /// Calls `observer` with the words for each stage of a complex or a variety, as that starts.
    #[doc(hidden)]
    #[must_use]
    pub fn on_stage(self, observer: impl Fn(&'static str) + Send + Sync + 'static) -> Self {
        Self {
            stage_observer: Some(Arc::new(observer)),
            ..self
        }
    }

    #[doc(hidden)]
    pub fn start_stage(&self, stage: &'static str) {
        if let Some(observer) = &self.stage_observer {
            observer(stage);
        }
    }

    /// Fails if so many cells are too many, or the run is cancelled.
    pub(crate) fn check_cells(&self, cells: usize) -> Result<()> {
        match self.cell_limit {
            Some(limit) if cells > limit => Err(Error::TooManyCells { limit }),
            _ => self.check_stop(),
        }
    }

    /// The same for all cells found so far, of which the observer is told.
    pub(crate) fn count_cells(&self, cells: usize) -> Result<()> {
        if let Some(observer) = &self.cell_observer {
            observer(cells);
        }
        self.check_cells(cells)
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
