//! A recording as a program that can be run on other inputs, with the numbers on whose valuations its losses depend.
//!
//! **Theorem.** Let the computation branch on valuations only. Let an input have the precisions of nearly all inputs and at least
//! their valuations, and give each watched number the valuation that it has on nearly all. If gains are watched, then intervals
//! lose on it what they lose on nearly all.
//!
//! **Proof.** The questions have their usual answers, so the run is the same. Each number is a polynomial in the inputs and in the
//! inverses, so its valuation is at least the usual one, and so is each precision. Along the chain of an output all that the
//! precision depends on is watched, so it is at most the usual one.
//!
//! For the first order, the change of each output along one arbitrary direction is watched. While that has its usual valuation,
//! so has the gradient.

use std::collections::BTreeSet;

use rug::Integer;

use super::function::Function;
use super::lift::Lift;
use super::tape::{Leaf, Node, Operation, Tape};
use crate::shorthands::FieldExt;
use crate::{Error, InexactField, Padic, Qp, Valuation};

/// What is watched besides the divisors and the questions.
#[derive(Clone, Copy, Default)]
pub struct Watch {
    /// The inputs.
    pub inputs: bool,
    /// The outputs.
    pub outputs: bool,
    /// The factors by which the chain of each output is multiplied.
    pub gains: bool,
    /// The changes of the outputs.
    pub first_order: bool,
}

/// The operations of a recording, with what is watched.
#[doc(hidden)]
pub struct Program {
    pub tape: Tape<Qp>,
    /// In order. None was exact or zero in the recording.
    pub watched: Vec<Node>,
    /// The outputs whose changes are watched.
    pub moved: Vec<Node>,
    /// Those of the divisors and the questions in the recording, which show whether it took the usual course.
    pub valuations: Vec<i64>,
    /// Whether each number is an integer that rational operations give, so that it has a residue modulo p.
    pub has_residues: bool,
}

impl<F: InexactField> Lift<F> {
    /// `None` if intervals leave a question open.
    pub fn program(&self, outputs: &[Node], watch: Watch) -> Result<Option<Program>, Error> {
        let intervals = self.intervals();
        if self.undecided(&intervals).is_some() {
            return Ok(None);
        }
        if self.reads_digits {
            return Err(Error::Invalid(
                "the function branches on a residue or on whether a root exists, and lines find only where a number vanishes"
                    .into(),
            ));
        }
        let Tape {
            field,
            operations,
            leaves,
            questions,
            ..
        } = &self.tape;
        let in_qp = |a: &F::Element| field.padic(a).expect("lines are searched over Q_p");
        let mut tape = Tape::new(in_qp(&field.one()).field().clone());
        tape.operations.clone_from(operations);
        tape.leaves.extend(leaves.iter().map(|leaf| Leaf {
            node: leaf.node,
            ball: in_qp(&leaf.ball),
            centre: in_qp(&leaf.centre),
            input: leaf.input,
        }));
        let mut decisive = BTreeSet::from_iter(questions.iter().map(|question| question.node));
        decisive.extend(operations.iter().filter_map(|operation| match *operation {
            Operation::Apply(Function::Inverse, divisor) => Some(divisor),
            _ => None,
        }));
        let mut watched = decisive.clone();
        watched.extend(
            tape.inexact_inputs()
                .filter(|_| watch.inputs)
                .map(|leaf| leaf.node),
        );
        watched.extend(outputs.iter().filter(|_| watch.outputs));
        for &output in outputs.iter().filter(|_| watch.gains) {
            watched.extend(factors(&tape, &self.chain(&intervals, output)));
        }
        let valuation = |node: Node| match intervals[node as usize].valuation() {
            Valuation::Known(v) if !tape.is_exact(node) => Some(v),
            _ => None,
        };
        let is_analytic =
            |operation: &Operation| matches!(operation, Operation::Apply(Function::Analytic(_), _));
        let valuations = Vec::from_iter(decisive.into_iter().filter_map(valuation));
        let moved = outputs
            .iter()
            .copied()
            .filter(|&node| watch.first_order && !tape.is_exact(node));
        Ok(Some(Program {
            watched: watched
                .into_iter()
                .filter(|&node| valuation(node).is_some())
                .collect(),
            moved: moved.collect(),
            has_residues: intervals.iter().all(|interval| interval.bound >= 0)
                && !operations.iter().any(is_analytic),
            valuations,
            tape,
        }))
    }
}

/// The numbers whose valuations are added to the precision along a chain. That of an inverse is watched in its divisor.
fn factors(tape: &Tape<Qp>, chain: &[Node]) -> Vec<Node> {
    let factor = |link: &[Node]| match tape.operations[link[1] as usize] {
        Operation::Product(a, b) => Some(if a == link[0] { b } else { a }),
        Operation::Apply(_, a) => Some(a),
        _ => None,
    };
    let is_inverse = |node: &Node| {
        matches!(
            tape.operations[*node as usize],
            Operation::Apply(Function::Inverse, _)
        )
    };
    chain
        .windows(2)
        .filter_map(factor)
        .filter(|node| !is_inverse(node))
        .collect()
}

impl Program {
    /// The run on a lift of some inputs, with each changed by a multiple of its last digit.
    fn run(&self, inputs: &[Padic], multiple: &dyn Fn(usize) -> u64) -> Option<Vec<Padic>> {
        let field = &self.tape.field;
        let digits = |x: &Padic| {
            x.absolute_precision()
                .map_or(0, |known| known.abs().max(known - field.bound(x)))
        };
        let further = 2 * inputs.iter().map(digits).max().unwrap_or(0);
        let given = |leaf: &Leaf<Padic>| {
            let x = leaf
                .input
                .map_or(Some(&leaf.centre), |position| inputs.get(position))?;
            let Some(known) = x.absolute_precision() else {
                // A function of an exact constant was recorded as one of a ball.
                let known = leaf.ball.absolute_precision();
                return Some(
                    known.map_or_else(|| x.clone(), |n| field.with_precision(x, n + further)),
                );
            };
            let change = field
                .exact(Integer::from(leaf.input.map_or(0, multiple)))
                .shift(known)
                .ok()?;
            Some(field.with_precision(x, known + further) + change)
        };
        let mut values = Vec::new();
        self.tape
            .run(field, &mut values, &given, &|_, value| Some(value));
        (values.len() == self.tape.operations.len()).then_some(values)
    }

    /// The watched numbers at some inputs, and then the watched changes. `None` if an operation fails.
    pub fn watched_at(&self, inputs: &[Padic]) -> Option<Vec<Padic>> {
        let values = self.run(inputs, &|_| 0)?;
        let mut watched = Vec::from_iter(
            self.watched
                .iter()
                .map(|&node| values[node as usize].clone()),
        );
        if !self.moved.is_empty() {
            let arbitrary = |position: usize| {
                (position as u64 + 1)
                    .wrapping_pow(3)
                    .wrapping_mul(0x9e37_79b9_7f4a_7c15)
                    .rotate_left(29)
            };
            let moved = self.run(inputs, &arbitrary)?;
            watched.extend(
                self.moved
                    .iter()
                    .map(|&node| &moved[node as usize] - &values[node as usize]),
            );
        }
        Some(watched)
    }
}
