//! From one run of a function to the losses of its outputs, under each tracking.

use f5::{InexactField, ValuedField};
use padic::linear::INFINITE;
use padic::recordings::{Finding, Reusable};
use padic::shorthands::FieldExt;
use sweep::{Attempt, Result, Status};

use crate::problems::Direct;
use crate::record::OutputLosses;
use crate::{Loss, Tracking};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Search {
    /// N is fixed, so all that can be proved is.
    Thorough,
    /// N can rise.
    Quick,
}

impl Loss {
    /// Of an output with this absolute precision, and this valuation unless it is zero. The inputs have the precision N.
    pub(crate) fn of(self, n: i64, precision: i64, valuation: Option<i64>) -> Option<i64> {
        match self {
            _ if precision == INFINITE => None,
            Self::Absolute => Some(n - precision),
            Self::Relative => Some(n - (precision - valuation?)),
            Self::Valuation => valuation,
        }
    }
}

/// A standard problem on plain intervals of precision N. It cannot tell whether its losses are final.
pub(super) fn directly<F: ValuedField>(
    field: &F,
    function: Direct<F>,
    inputs: &[F::Element],
    loss: Loss,
    n: i64,
) -> Attempt {
    let loss = |y: &F::Element| {
        let valuation = field.is_known(y).then(|| field.bound(y));
        loss.of(n, field.absolute_precision(y)?, valuation)
            .map(Some)
    };
    let losses = function(field, inputs)
        .ok()
        .and_then(|outputs| outputs.iter().map(loss).collect());
    losses.map_or(Attempt::failed(n, Status::Undecided), |losses| {
        OutputLosses(losses).attempt(n)
    })
}

/// A recording at one precision.
pub(super) struct Reading<'a, F: InexactField> {
    pub recording: &'a mut Reusable<F>,
    pub loss: Loss,
    pub precision: i64,
    pub search: Search,
}

impl<F: InexactField> Reading<'_, F> {
    fn failed(&self, status: Status) -> Attempt {
        Attempt::failed(self.precision, status)
    }

    /// Steady precisions rise digit for digit with those of the leaves.
    fn certified(&mut self, precisions: Vec<i64>, is_steady: bool) -> Result<Attempt> {
        let valuations = match self.loss {
            Loss::Absolute => vec![None; precisions.len()],
            _ => self.recording.valuations()?,
        };
        let outputs = precisions.into_iter().zip(valuations);
        let is_decided = |(known, valuation): (i64, Option<i64>)| {
            self.loss == Loss::Absolute || known == INFINITE || valuation.is_some_and(|v| v < known)
        };
        let losses = (outputs.clone()).map(|(known, v)| self.loss.of(self.precision, known, v));
        let mut attempt = OutputLosses(losses.collect()).attempt(self.precision);
        attempt.is_final =
            is_steady && !self.recording.has_inexact_constants() && outputs.clone().all(is_decided);
        Ok(attempt)
    }

    /// That of one tracking, and of the others of the plan that share its derivatives.
    pub fn attempts(
        &mut self,
        wanted: Tracking,
        all: &[Tracking],
    ) -> Result<Vec<(Tracking, Attempt)>> {
        if wanted == Tracking::Interval {
            let attempt = match self.recording.intervals() {
                Some(intervals) => self.certified(intervals.precisions, intervals.is_steady)?,
                None => self.failed(Status::Undecided),
            };
            return Ok(vec![(wanted, attempt)]);
        }
        let findings = self.recording.findings(self.search == Search::Thorough)?;
        let mut attempts = Vec::new();
        for tracking in [Tracking::Optimal, Tracking::Float, Tracking::Lattice] {
            if all.contains(&tracking) {
                let attempt = findings
                    .as_ref()
                    .map(|findings| self.of_first_order(tracking, findings));
                attempts.push((
                    tracking,
                    attempt.unwrap_or(Ok(self.failed(Status::Undecided)))?,
                ));
            }
        }
        Ok(attempts)
    }

    /// An output that does not move to first order is a constant, and does not count. Floating point claims nothing, so at a
    /// fixed N it needs no proof.
    fn of_first_order(&mut self, tracking: Tracking, findings: &[Finding]) -> Result<Attempt> {
        let moves = |finding: &Finding| finding.is_sharp && finding.first_order < INFINITE;
        if tracking != Tracking::Float || self.search == Search::Quick {
            if findings.iter().any(|finding| finding.proved.is_none()) {
                return Ok(self.failed(Status::Undecided));
            }
            if findings
                .iter()
                .any(|finding| moves(finding) && !finding.is_optimal)
            {
                return Ok(self.failed(Status::Unsettled));
            }
        }
        let right = match tracking {
            Tracking::Lattice => {
                let precisions = self.recording.lattice()?;
                return self.certified(precisions, false);
            }
            Tracking::Float => self.recording.floating(self.precision),
            _ => Some(vec![INFINITE; findings.len()]),
        };
        let Some(right) = right else {
            return Ok(self.failed(Status::Undecided));
        };
        let precision = |(finding, right): (&Finding, i64)| {
            if moves(finding) {
                finding.first_order.min(right)
            } else {
                INFINITE
            }
        };
        let is_steady = findings.iter().all(|finding| finding.is_optimal);
        self.certified(
            findings.iter().zip(right).map(precision).collect(),
            is_steady,
        )
    }
}
