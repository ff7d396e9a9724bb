//! The first-order and the proved precision of recorded numbers, and what floating point makes of them.

use std::borrow::Cow;

use super::derivatives::{Derivatives, Movement};
use super::intervals::Interval;
use super::lift::Lift;
use super::proof::{Bounds, bounds};
use super::tape::{Node, Question};
use crate::linear::{Bound, INFINITE};
use crate::shorthands::FieldExt;
use crate::{Error, InexactField};

/// Where the plain proof falls short, the first order of every node is sought, if that takes at most so many steps.
const SHARPENING_STEPS: usize = 1 << 23;

/// What is known of the precision of one number.
#[derive(Clone, Copy)]
pub struct Finding {
    /// A lower bound on the first-order precision; `INFINITE` if the number does not move.
    pub first_order: Bound,
    /// Whether that bound is the first-order precision itself.
    pub is_sharp: bool,
    /// The precision that holds for every lift, if no question is open.
    pub proved: Option<Bound>,
    /// Whether that is the best there is.
    pub is_optimal: bool,
}

pub struct Analysis {
    pub findings: Vec<Finding>,
    /// The first question that is not proved to have one answer for all lifts.
    pub open: Option<Question>,
}

impl<F: InexactField> Lift<F> {
    /// The values with no more significant digits than a derivative needs.
    pub(super) fn short_values(&self) -> Cow<'_, [F::Element]> {
        let field = &self.tape.field;
        let is_long = |value: &F::Element| {
            (field.absolute_precision(value))
                .is_some_and(|n| n - field.bound(value) > 3 * self.further)
        };
        if !self.values.iter().any(is_long) {
            return Cow::Borrowed(&self.values);
        }
        let short = |value: &F::Element| match is_long(value) {
            true => field.with_precision(value, field.bound(value) + self.further),
            false => value.clone(),
        };
        self.values.iter().map(short).collect()
    }

    /// The movements and the bounds, from passes for these nodes.
    fn bound_nodes(
        &self,
        nodes: &[Node],
        is_forward: bool,
        intervals: &[Interval],
    ) -> Result<(Vec<Option<Movement>>, Vec<Bounds>), Error> {
        let values = self.short_values();
        let derivatives = Derivatives::new(&self.tape, &self.tape.field, &values);
        let asked = self.tape.questions.iter().map(|question| question.node);
        let nodes = Vec::from_iter(nodes.iter().copied().chain(asked.filter(|_| is_forward)));
        let movements = derivatives.movements(&nodes, is_forward, &|| self.limits.check_stop())?;
        let bounds = bounds(&derivatives, intervals, &movements);
        Ok((movements, bounds))
    }

    /// It takes further digits until the values and the derivatives of these nodes have enough.
    pub fn analyse(&mut self, nodes: &[Node], intervals: &[Interval]) -> Result<Analysis, Error> {
        if self.further == 0 {
            self.refine_if(Some(true))?;
        }
        let leaves = self.tape.inexact_leaves().count();
        let may_sharpen = self.sharpens && leaves * self.values.len() <= SHARPENING_STEPS;
        let mut is_forward = leaves <= nodes.len();
        loop {
            let (movements, bounds) = self.bound_nodes(nodes, is_forward, intervals)?;
            let would_help = self.wants_digits(nodes, &movements, &bounds);
            if self.refine_if(would_help)? {
                continue;
            }
            let analysis = self.conclude(nodes, &movements, &bounds);
            if is_forward
                || !may_sharpen
                || analysis.findings.iter().all(|finding| finding.is_optimal)
            {
                return Ok(analysis);
            }
            is_forward = true;
        }
    }

    fn wants_digits(
        &mut self,
        nodes: &[Node],
        movements: &[Option<Movement>],
        bounds: &[Bounds],
    ) -> Option<bool> {
        let mut flat = Vec::new();
        let mut is_in_doubt = false;
        for &node in nodes.iter().filter(|&&node| !self.tape.is_exact(node)) {
            let movement = movements[node as usize].expect("it had a pass");
            let known = self.tape.field.radius(self.value(node));
            if movement.is_sharp() && movement.valuation() < INFINITE {
                if known < movement.valuation() {
                    return Some(true);
                }
                continue;
            }
            // It may not move at all to first order. Then only the remainder limits what is proved.
            flat.push(node);
            let remainder = bounds
                .get(node as usize)
                .map_or(INFINITE, |bounds| bounds.remainder);
            is_in_doubt |= remainder < INFINITE && known.min(movement.valuation()) < remainder;
        }
        if flat.is_empty() {
            return Some(false);
        }
        match self.probe(|probe, tape| probe.rank(tape, &flat)) {
            Some(0) if !is_in_doubt => Some(false),
            Some(0) | None => None,
            Some(_) => Some(true),
        }
    }

    fn conclude(
        &self,
        nodes: &[Node],
        movements: &[Option<Movement>],
        bounds: &[Bounds],
    ) -> Analysis {
        let open = (self.tape).open_question(|node| Some(bounds.get(node)?.change));
        let finding = |&node: &Node| {
            let movement = movements[node as usize].expect("it had a pass");
            let first_order = movement.valuation();
            let known = self.tape.field.radius(self.value(node));
            let bounds = bounds.get(node as usize).filter(|_| open.is_none());
            let dominates =
                |bounds: &Bounds| movement.is_attained() && first_order < bounds.remainder;
            Finding {
                first_order,
                is_sharp: movement.is_sharp(),
                proved: bounds.map(|bounds| bounds.change.min(known)),
                is_optimal: bounds.is_some_and(|bounds| {
                    known == INFINITE || dominates(bounds) && first_order <= known
                }),
            }
        };
        Analysis {
            findings: nodes.iter().map(finding).collect(),
            open,
        }
    }

    /// The value of a node, to at most this absolute precision.
    pub fn cut(&self, node: Node, precision: Bound) -> Result<F::Element, Error> {
        let field = &self.tape.field;
        let value = self.value(node);
        if field.radius(value) <= precision {
            return Ok(value.clone());
        }
        let cut = field.with_precision(value, precision);
        (field.radius(&cut) == precision)
            .then_some(cut)
            .ok_or(Error::OutOfRange)
    }

    /// For each of these nodes, the absolute precision to which floating point with so many significant digits agrees with
    /// its value. `None` if floating point fails, as by dividing by zero.
    pub fn floating(&self, nodes: &[Node], digits: i64) -> Option<Vec<Bound>> {
        let field = &self.tape.field;
        let rounded = |value: F::Element| match field.absolute_precision(&value) {
            None => value,
            Some(_) if !field.is_known(&value) => field.zero(),
            Some(_) => field.with_precision(&value, field.bound(&value) + digits),
        };
        let mut floats = Vec::new();
        self.tape.run(
            field,
            &mut floats,
            &|leaf| Some(leaf.centre.clone()),
            &|_, value| Some(rounded(value)),
        );
        let agreement = |&node: &Node| {
            let (float, value) = (floats.get(node as usize)?, self.value(node));
            let padded = field
                .absolute_precision(value)
                .map(|n| field.with_precision(float, n));
            Some(padded.map_or(INFINITE, |float| {
                field.bound(&field.difference(&float, value))
            }))
        };
        nodes.iter().map(agreement).collect()
    }
}
