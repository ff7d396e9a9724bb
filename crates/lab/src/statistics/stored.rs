//! The statistics and the summaries of a stored run.

use sweep::{MeanOf, Means, Outcome, Summary};

use super::{Statistics, outputs, weights};
use crate::error::bail;
use crate::plan::Plan;
use crate::store::Store;
use crate::{Control, Outputs, Result, Weight};

impl Store {
    /// The statistics of the stored run. If it is unfinished, they cover the rounds that every case has
    /// completed, and [`Statistics::caveat`] says so.
    pub fn statistics(&self) -> Result<Statistics> {
        let stored = self.plan()?;
        self.tally(&stored, &stored)
    }

    /// For a run over all weights: the statistics that a run at these weights would have.
    pub fn statistics_at(&self, weights: &[Weight]) -> Result<Statistics> {
        let stored = self.plan()?;
        weights::points(&stored, weights)?;
        let seen = Plan {
            weights: weights.to_vec(),
            has_all_weights: false,
            ..stored.clone()
        };
        self.tally(&stored, &seen)
    }

    /// For a run of functions: the statistics with their outputs shown so.
    pub fn statistics_of(&self, outputs: Outputs) -> Result<Statistics> {
        let stored = self.plan()?;
        self.tally(&stored, &self.plan_with(&stored, outputs)?)
    }

    fn tally(&self, stored: &Plan, seen: &Plan) -> Result<Statistics> {
        let mut statistics = Statistics::new(seen);
        let (rounds, is_finished) = if stored.keeps_trials() {
            self.rounds(stored, seen, u64::MAX, &mut |round| {
                round.iter().for_each(|outcome| statistics.add(outcome));
            })?
        } else {
            statistics.losses = self.files().statistics(&stored.design())?;
            (statistics.losses.trials(), statistics.losses.is_finished())
        };
        if !is_finished {
            statistics.planned_trials = Some(stored.trials);
            statistics.plan.trials = rounds;
        }
        Ok(statistics)
    }

    /// Visits at most so many rounds of the stored plan as those of another, which may have picked some of all its weights,
    /// or show the outputs otherwise. Returns their number, and whether the run has no other.
    fn rounds(
        &self,
        stored: &Plan,
        seen: &Plan,
        most: u64,
        visit: &mut dyn FnMut(&[Outcome]),
    ) -> Result<(u64, bool)> {
        let design = stored.design();
        let shown = seen.functions.as_ref().map(|functions| functions.outputs);
        if let Some(shown) = shown.filter(|&shown| shown != Outputs::Pooled) {
            let mut as_shown =
                |round: &[Outcome]| visit(&outputs::shown(round, stored, seen, shown));
            return Ok(self.files().rounds(&design, most, &mut as_shown)?);
        }
        if seen.has_all_weights == stored.has_all_weights {
            return Ok(self.files().rounds(&design, most, visit)?);
        }
        let points = weights::points(stored, &seen.weights)?;
        let mut at_points = |round: &[Outcome]| visit(&weights::at(round, &points, stored.order));
        Ok(self.files().rounds(&design, most, &mut at_points)?)
    }

    /// Reads the trials again, for the errors of some means of the statistics that were read from this run.
    #[doc(hidden)]
    pub fn means(&self, statistics: &Statistics, wanted: &[MeanOf]) -> Result<Means> {
        let stored = self.plan()?;
        let seen = &statistics.plan;
        Ok(Means::new(&statistics.losses, wanted, &|visit| {
            self.rounds(&stored, seen, seen.trials, visit)?;
            Ok(())
        })?)
    }

    /// The CSV of `trials`, `summary`, `histogram` or `differences`, made afresh from the checked trials.
    pub fn export(&self, name: &str, control: &Control) -> Result<Vec<u8>> {
        if name == "trials" {
            let mut text = Vec::new();
            let plan = self.plan()?;
            if plan.keeps_trials() {
                (self.files()).write_trials(&plan.design(), &mut text, control)?;
            } else {
                control.note(format!(
                    "warning: the run {} keeps only its worst trials",
                    plan.name
                ));
                self.statistics()?.losses.write_worst(&mut text)?;
            }
            return Ok(text);
        }
        self.statistics()?.export(name, control)
    }
}

impl Statistics {
    /// The CSV of their `summary`, `histogram` or `differences`.
    pub fn export(&self, name: &str, control: &Control) -> Result<Vec<u8>> {
        if let Some(caveat) = self.caveat() {
            control.note(format!("warning: {caveat}"));
        }
        let mut text = Vec::new();
        let summaries = Summary::all(&self.losses);
        let Some(summary) = summaries.iter().find(|summary| summary.name() == name) else {
            bail!("this run has no {name}");
        };
        summary.write(&self.losses, &mut text)?;
        Ok(text)
    }
}
