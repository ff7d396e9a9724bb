//! Running a plan, and joining its shards.

use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

use sweep::{Lock, Outcome, Shards, Watcher};

use crate::plan::Plan;
use crate::statistics::{Spreads, Statistics};
use crate::store::Store;
use crate::trial::Laboratory;
use crate::{Basis, Control, Result};

/// With the user's own code, one trial of each case is computed again, and so many more.
const CHECKS_OF_CODE: usize = 64;

/// How to run a plan. None of this changes a result.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Execution {
    /// Whether to compute on big integers only, as a check of the word-size arithmetic.
    pub big_integers: bool,
    /// How many stored trials to compute again, so that a run is never continued by a program that
    /// would give other results.
    pub recheck: usize,
}

impl Default for Execution {
    fn default() -> Self {
        Self {
            big_integers: false,
            recheck: 1,
        }
    }
}

/// A finished run or shard. No other process can write it while this lives.
pub struct Run {
    statistics: Statistics,
    lock: Lock,
}

impl Run {
    /// Its statistics, and the right to write it.
    pub fn into_parts(self) -> (Statistics, Lock) {
        (self.statistics, self.lock)
    }

    /// The statistics of all its trials.
    pub fn statistics(&self) -> &Statistics {
        &self.statistics
    }
}

/// A control that also adds up the spreads of a run.
#[derive(Default)]
struct Follower {
    control: Control,
    spreads: Mutex<Spreads>,
}

impl Watcher for Follower {
    fn is_cancelled(&self) -> bool {
        self.control.is_cancelled()
    }

    fn progress(&self, done: u64, total: u64) {
        self.control.progress(done, total);
    }

    fn note(&self, text: String) {
        self.control.note(text);
    }

    fn count(&self, outcome: &Outcome) {
        let mut spreads = self.spreads.lock().unwrap_or_else(PoisonError::into_inner);
        spreads.add(outcome);
    }
}

impl Follower {
    fn finish(self, plan: &Plan, run: sweep::Run) -> Run {
        let (losses, lock) = run.into_parts();
        let statistics = Statistics {
            plan: plan.clone(),
            losses,
            spreads: (self.spreads.into_inner()).unwrap_or_else(PoisonError::into_inner),
            planned_trials: None,
        };
        Run { statistics, lock }
    }
}

impl Store {
    /// Runs what is left of the plan on rayon's threads, and writes its trials and summaries.
    pub fn run(&self, plan: &Plan, execution: Execution, control: &Control) -> Result<Run> {
        plan.check_code()?;
        let laboratory = Laboratory::new(plan, !execution.big_integers, control);
        let follower = Follower {
            control: control.clone(),
            ..Follower::default()
        };
        let mut files = self.files();
        let has_own_code = !plan.code.rules.is_empty()
            || plan
                .functions
                .as_ref()
                .is_some_and(|own| own.problem.is_none());
        files.recheck = execution.recheck.max(if has_own_code {
            plan.grid().cases() + CHECKS_OF_CODE
        } else {
            0
        });
        // A run that is about to be refused needs no remark.
        if files.continued_by(&plan.design()).is_ok() {
            remark_on_family(plan, control);
        }
        let run = files.run(&*laboratory.experiment(), &follower)?;
        Ok(follower.finish(plan, run))
    }

    /// Joins the shards of the run `name`, one in each of these `--out` folders, into this store.
    pub fn merge(&self, name: &str, folders: &[PathBuf]) -> Result<Run> {
        let stores = folders.iter().map(|folder| Self::new(folder, name));
        let stores: Vec<Self> = stores.collect::<Result<_>>()?;
        let shards = Shards::open(&Vec::from_iter(stores.iter().map(Self::files)))?;
        let whole = Plan {
            shard: None,
            name: name.to_owned(),
            ..stores[0].plan()?
        };
        let follower = Follower::default();
        let run = shards.merge(&whole.design(), &self.files(), &follower)?;
        Ok(follower.finish(&whole, run))
    }
}

/// Passes on what a user should know of the reading of their own system.
fn remark_on_family(plan: &Plan, control: &Control) {
    let Some(family) = &plan.family else { return };
    for warning in &family.warnings {
        control.note(format!("warning: {warning}"));
    }
    if plan.basis != Basis::Solutions {
        control.note(
            "coefficients that a random test finds to be zero for every lift are not counted"
                .into(),
        );
    }
}
