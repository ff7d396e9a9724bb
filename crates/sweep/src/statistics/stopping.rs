//! Which trials a run still needs.
//!
//! With a rule for stopping, a cell is looked at only after fixed numbers of trials, which grow by a fifth. So where it stops
//! depends on its own trials alone, and not on the threads, the interruptions or the shards.

use itertools::Itertools;

use super::tally::Statistics;
use crate::design::Schedule;

/// `--until` stops no case before so many trials.
pub const FIRST_LOOK: u64 = 50;

/// The least number of trials, from this one on, after which a cell is looked at.
fn look_from(trials: u64) -> u64 {
    let mut looks = std::iter::successors(Some(FIRST_LOOK), |look| look.checked_add(look / 5));
    looks.find(|&look| look >= trials).unwrap_or(u64::MAX)
}

/// The trials up to the next look.
pub struct Stage {
    pub schedule: Schedule,
    /// About how many the run will have in the end.
    pub expected: u64,
}

impl Statistics {
    /// About how many times its trials a cell needs; `None` if more would not help, as a failed trial leaves no interval.
    fn shortfall(&self, cases: &[usize], percent: f64) -> Option<f64> {
        let pool = self.pool_of(cases.to_vec());
        let variants =
            (0..self.design.variants.count()).filter(|&variant| pool.failed(variant) == 0);
        let widths = variants.map(|variant| pool.mean(variant).and_then(|mean| mean.percent()));
        let widest = widths
            .map(|width| width.unwrap_or(f64::INFINITY))
            .reduce(f64::max)?;
        (widest > percent).then(|| (widest / percent).powi(2))
    }

    /// Stops the cells that are done, unless a case has more trials `elsewhere`. Returns what to run next, if anything.
    pub(crate) fn next_stage(&mut self, elsewhere: &dyn Fn(usize) -> u64) -> Option<Stage> {
        let cells = self.design.cells();
        let next = self.strata.iter().map(|stratum| stratum.next).collect_vec();
        let mut end = self.design.trials;
        let mut missing = 0.0;
        for (cell, cases) in cells.iter().enumerate() {
            let reached = cases.iter().map(|&case| next[case]).min().unwrap_or(0);
            let is_open = reached < self.design.end_of(cell);
            let Some(percent) = self.design.until.filter(|_| is_open) else {
                continue;
            };
            let shortfall = self.shortfall(cases, percent);
            let is_level = cases
                .iter()
                .all(|&case| next[case].max(elsewhere(case)) == reached);
            if shortfall.is_none() && is_level && look_from(reached) == reached {
                self.design.stops.resize(cells.len(), 0);
                self.design.stops[cell] = reached;
                continue;
            }
            end = end.min(look_from(reached + 1));
            // A cell that has no interval yet cannot tell.
            let factor = shortfall.map_or(1.0, |own| if own.is_finite() { own } else { 4.0 });
            let needed = reached.max(FIRST_LOOK) as f64 * factor;
            missing +=
                (needed.min(self.design.trials as f64) - reached as f64) * cases.len() as f64;
        }
        let mut schedule = self.design.schedule();
        for (numbers, next) in schedule.numbers.iter_mut().zip(next) {
            *numbers = next..numbers.end.min(end).max(next);
        }
        let count = schedule.total();
        let expected = self.total() + count.max(missing as u64);
        (count > 0).then_some(Stage { schedule, expected })
    }

    /// Whether they have every trial of their design.
    #[doc(hidden)]
    pub fn is_finished(&self) -> bool {
        self.total() == self.design.total()
    }

    /// The number after the last trial of a case.
    pub(crate) fn next(&self, case: usize) -> u64 {
        self.strata[case].next
    }
}
