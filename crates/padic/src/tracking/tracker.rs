//! Tracking a function, and what it finds.

use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::explanation::Explanation;
use super::lattice::Lattice;
use super::lift::{Lift, Limits, Mode};
use super::recording::{Recorded, Recording};
use super::tape::{Node, Question};
use crate::linear::INFINITE;
use crate::shorthands::FieldExt;
use crate::{Error, InexactField, Padic, Qp};

/// Runs a function on a lift of its inputs, and finds the precision of its outputs.
///
/// The function may branch on valuations. It is called once, on the lift whose further digits are zeros. If it fails there
/// after a step that the input's digits do not decide, it is called on a second lift. Nothing is then proved, and the first
/// order and the lattice are those of that lift.
///
/// ```
/// let q2 = padic::Qp::new(2)?;
/// let inputs = [q2.element(17, 10)?, q2.element(3, 12)?];
/// let found = padic::track(|x| Ok(vec![&x[0] * &x[0] - &x[1] * 8]), &inputs)?;
/// assert_eq!(found.interval.unwrap()[0], q2.element(265, 10)?);
/// assert_eq!(found.outputs.unwrap()[0], q2.element(265, 11)?);
/// assert!(found.is_optimal);
/// # Ok::<(), padic::Error>(())
/// ```
pub fn track(
    function: impl FnMut(&[Recorded]) -> Result<Vec<Recorded>, Error>,
    inputs: &[Padic],
) -> Result<Tracked, Error> {
    let no_input = || Error::Invalid("there is no input, so nothing names the prime".into());
    Tracker::new(inputs.first().ok_or_else(no_input)?.field()).track(function, inputs)
}

/// [`track`] over any complete field, with limits, and for a function with its own type of error.
#[derive(Clone)]
pub struct Tracker<F: InexactField = Qp> {
    field: F,
    limits: Limits,
}

/// What [`track`] finds. Each list has a number for each output.
#[non_exhaustive]
pub struct Tracked<F: InexactField = Qp> {
    /// What interval arithmetic keeps. `None` if it cannot decide a branch or a division.
    pub interval: Option<Vec<F::Element>>,
    /// The outputs at the precision that the derivative gives. **This is not proved**, and with few digits it can be wrong. An
    /// output that does not move to first order has as many digits as were computed.
    pub first_order: Vec<F::Element>,
    /// The outputs at the best precision that is proved for every lift. `None` if nothing is.
    pub outputs: Option<Vec<F::Element>>,
    /// For each output, whether its precision is also proved to be optimal: two lifts differ in its next digit, or it is exact.
    pub optimal: Vec<bool>,
    /// Whether all are.
    pub is_optimal: bool,
    /// Why nothing is proved, if so.
    pub doubt: Option<String>,
    nodes: Vec<Node>,
    lift: Mutex<Lift<F>>,
}

/// A function's run on one lift. It may have failed.
pub(super) struct Run<F: InexactField, E> {
    pub lift: Lift<F>,
    pub outputs: Result<Vec<Node>, E>,
}

type Function<'a, F, E> = &'a mut dyn FnMut(&[Recorded<F>]) -> Result<Vec<Recorded<F>>, E>;

impl<F: InexactField> Tracker<F> {
    /// With no limit.
    pub fn new(field: &F) -> Self {
        Self {
            field: field.clone(),
            limits: Limits::default(),
        }
    }

    /// Ends with [`Error::OutOfMemory`] before the recording and its reading take more than about this many bytes.
    #[must_use]
    pub fn memory_limit(mut self, bytes: u64) -> Self {
        self.limits.memory = Some(bytes);
        self
    }

    /// Ends with [`Error::Cancelled`] once `stop` is true. It is asked before each pass over the recording.
    #[must_use]
    pub fn stop_when(mut self, stop: impl Fn() -> bool + Send + Sync + 'static) -> Self {
        self.limits.stop = Some(Arc::new(stop));
        self
    }

    /// As [`track`].
    pub fn track<E: From<Error>>(
        &self,
        mut function: impl FnMut(&[Recorded<F>]) -> Result<Vec<Recorded<F>>, E>,
        inputs: &[F::Element],
    ) -> Result<Tracked<F>, E> {
        let Run { lift, outputs } = self.run(&mut function, inputs, None, Mode::Padded)?;
        let error = match outputs {
            Ok(nodes) => return Ok(Tracked::new(lift, nodes)?),
            Err(error) => error,
        };
        if lift.undecided(&lift.intervals()).is_none() {
            return Err(error);
        }
        self.limits.check_stop()?;
        let Run { lift, outputs } = self.run(&mut function, inputs, None, Mode::Scattered)?;
        Ok(Tracked::new(lift, outputs.map_err(|_| error)?)?)
    }

    /// The lift has the digits of the centres, if there are any.
    pub(super) fn run<E: From<Error>>(
        &self,
        function: Function<F, E>,
        inputs: &[F::Element],
        centres: Option<&[F::Element]>,
        mode: Mode,
    ) -> Result<Run<F, E>, Error> {
        if !self.field.encloses() {
            return Err(Error::Invalid(
                "the results of this field need not enclose the true ones".into(),
            ));
        }
        let recording = Recording::start(&self.field, mode, self.limits.clone());
        let mut numbers = Vec::with_capacity(inputs.len());
        for (position, input) in inputs.iter().enumerate() {
            if !self.field.contains(input) {
                return Err(Error::Invalid(format!(
                    "input {position} belongs to another field"
                )));
            }
            let centre = centres.filter(|_| self.field.absolute_precision(input).is_some());
            let node = recording.step(None, |lift| match centre {
                Some(centres) => {
                    lift.push_leaf(input.clone(), centres[position].clone(), Some(position))
                }
                None => lift.given(input.clone(), Some(position)),
            })?;
            numbers.push(recording.number(node));
        }
        let outputs =
            catch_unwind(AssertUnwindSafe(|| function(&numbers))).unwrap_or_else(|payload| {
                let error = payload
                    .downcast::<Error>()
                    .unwrap_or_else(|other| resume_unwind(other));
                Err((*error).into())
            });
        let nodes =
            |outputs: Vec<Recorded<F>>| outputs.iter().map(|y| Ok(recording.node_of(y)?)).collect();
        Ok(Run {
            outputs: outputs.and_then(nodes),
            lift: recording.finish()?,
        })
    }
}

impl<F: InexactField> Tracked<F> {
    pub(super) fn new(mut lift: Lift<F>, nodes: Vec<Node>) -> Result<Self, Error> {
        let intervals = lift.intervals();
        let analysis = lift.analyse(&nodes, &intervals)?;
        let cut = |precisions: Vec<i64>| {
            let numbers = nodes.iter().zip(precisions);
            numbers
                .map(|(&node, precision)| lift.cut(node, precision))
                .collect::<Result<Vec<_>, _>>()
        };
        let findings = analysis.findings.iter();
        let proved: Option<Vec<i64>> = findings.clone().map(|finding| finding.proved).collect();
        let proved = proved.filter(|_| analysis.open.is_none());
        let interval = (lift.undecided(&intervals).is_none())
            .then(|| Vec::from_iter(nodes.iter().map(|&node| intervals[node as usize].precision)));
        let optimal = Vec::from_iter(findings.clone().map(|finding| finding.is_optimal));
        Ok(Self {
            interval: interval.map(cut).transpose()?,
            first_order: cut(findings.map(|finding| finding.first_order).collect())?,
            doubt: proved.is_none().then(|| doubt(&lift, analysis.open)),
            is_optimal: proved.is_some() && optimal.iter().all(|&is_optimal| is_optimal),
            outputs: proved.map(cut).transpose()?,
            optimal,
            nodes,
            lift: Mutex::new(lift),
        })
    }

    fn lift(&self) -> MutexGuard<'_, Lift<F>> {
        self.lift.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// What floating point really gets right: its digits that are those of the true value on the lift, as far as the first order
    /// determines them. It keeps as many significant digits as the best input has, and takes the branches of the lift. `None` if it
    /// fails, as by dividing by zero. Nothing here is proved.
    pub fn floating_point(&self) -> Result<Option<Vec<F::Element>>, Error> {
        let lift = self.lift();
        let field = &lift.tape.field;
        let significant = lift
            .tape
            .inexact_inputs()
            .map(|leaf| field.radius(&leaf.ball) - field.bound(&leaf.ball));
        let Some(agreements) = lift.floating(&self.nodes, significant.max().unwrap_or(0).max(1))
        else {
            return Ok(None);
        };
        let outputs = self.nodes.iter().zip(agreements).zip(&self.first_order);
        outputs
            .map(|((&node, right), first)| lift.cut(node, right.min(field.radius(first))).map(Some))
            .collect()
    }

    /// The precision lattice. A full rank is always proved for the lift. That it is lower rests on a test modulo a large prime, or
    /// after a root, an exponential or a logarithm on 4,096 further bits.
    pub fn lattice(&self) -> Result<Lattice<F>, Error> {
        self.lift().lattice(&self.nodes)
    }

    /// [`Lattice::diffused_digits`].
    pub fn diffused_digits(&self) -> Result<Option<i64>, Error> {
        let mut lift = self.lift();
        if lift.tape.inexact_inputs().count() < self.nodes.len() {
            return Ok(None);
        }
        Ok(lift.lattice(&self.nodes)?.diffused_digits)
    }

    /// Where intervals lose the digits of the output at this position, or by default of the worst.
    pub fn explain(&self, output: Option<usize>) -> Result<Explanation, Error> {
        let mut lift = self.lift();
        let count = self.nodes.len();
        if output.unwrap_or(0) >= count {
            return Err(Error::Invalid(format!(
                "there is no output {}: there are {count}, counted from 0",
                output.unwrap_or(0)
            )));
        }
        let intervals = lift.intervals();
        if let Some(node) = lift.undecided(&intervals) {
            return lift.explain(None, node, &intervals);
        }
        let radius = |&output: &usize| intervals[self.nodes[output] as usize].precision;
        let output = output
            .or_else(|| (0..count).min_by_key(radius))
            .unwrap_or(0);
        lift.explain(Some(output), self.nodes[output], &intervals)
    }
}

fn doubt<F: InexactField>(lift: &Lift<F>, open: Option<Question>) -> String {
    let Some(question) = open else {
        return "the bounds on the outputs are out of range".into();
    };
    let place = (question.place).map_or("a step".into(), |place| lift.tape.describe(place));
    match question.precision {
        INFINITE => format!("{place} takes a number to be zero, which no precision proves"),
        precision => format!(
            "{place} needs a number to absolute precision {precision}, for a branch, a division or a function, and the input is not proved to give that"
        ),
    }
}

impl<F: InexactField> fmt::Debug for Tracked<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Tracked")
            .field("interval", &self.interval)
            .field("first_order", &self.first_order)
            .field("outputs", &self.outputs)
            .field("is_optimal", &self.is_optimal)
            .finish_non_exhaustive()
    }
}
