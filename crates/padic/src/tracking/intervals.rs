//! What interval arithmetic keeps. That needs only the valuations on the lift, and no second run.

use super::function::{MAX_EXPONENT, plus};
use super::lift::Lift;
use super::tape::{Node, Operation};
use crate::linear::{Bound, INFINITE};
use crate::shorthands::FieldExt;
use crate::{InexactField, Valuation};

/// The ball of a number, without its digits.
#[derive(Clone, Copy)]
pub struct Interval {
    /// Absolute, and `INFINITE` for an exact number.
    pub precision: Bound,
    /// The valuation on the lift, or the precision if that is less.
    pub bound: Bound,
}

impl Interval {
    /// The significant digits.
    pub fn digits(self) -> i64 {
        self.precision.saturating_sub(self.bound)
    }

    /// As the ball shows it.
    pub fn valuation(self) -> Valuation {
        match self.bound {
            INFINITE => Valuation::Infinite,
            bound if bound < self.precision => Valuation::Known(bound),
            bound => Valuation::AtLeast(bound),
        }
    }
}

/// The precision of a product, as far as the error of its first factor limits it.
fn by_factor(a: Interval, b: Interval) -> Bound {
    plus(a.precision, b.bound)
}

impl<F: InexactField> Lift<F> {
    /// For each node, up to the first whose operation fails on intervals.
    pub fn intervals(&self) -> Vec<Interval> {
        let field = &self.tape.field;
        let mut all: Vec<Interval> = Vec::with_capacity(self.values.len());
        for (&operation, value) in self.tape.operations.iter().zip(&self.values) {
            let of = |node: Node| all[node as usize];
            let precision = match operation {
                Operation::Leaf(leaf) => field.radius(&self.tape.leaves[leaf as usize].ball),
                Operation::Sum(a, b) => of(a).precision.min(of(b).precision),
                Operation::Product(a, b) => by_factor(of(a), of(b)).min(by_factor(of(b), of(a))),
                Operation::Negation(a) => of(a).precision,
                Operation::Apply(function, a) => {
                    let ball = self.cut(a, of(a).precision);
                    match ball.and_then(|ball| function.value(field, &ball)) {
                        Ok(image) => field.radius(&image),
                        Err(_) => break,
                    }
                }
            };
            if precision < INFINITE && precision.abs() > MAX_EXPONENT {
                break;
            }
            let bound = field.bound(value).min(precision);
            all.push(Interval { precision, bound });
        }
        all
    }

    /// The number at which intervals stop, if they do.
    pub fn undecided(&self, intervals: &[Interval]) -> Option<Node> {
        let open = (self.tape).open_question(|node| Some(intervals.get(node)?.precision));
        let asked = open
            .map(|question| question.node)
            .filter(|&node| (node as usize) < intervals.len());
        asked.or_else(|| self.tape.operations.get(intervals.len())?.operands().next())
    }

    /// The path from a leaf to a node, through the operand that sets the precision of each interval.
    pub fn chain(&self, intervals: &[Interval], last: Node) -> Vec<Node> {
        let of = |node: Node| intervals[node as usize];
        let limiting = |&node: &Node| match self.tape.operations[node as usize] {
            Operation::Leaf(_) => None,
            Operation::Sum(a, b) => Some((of(a).precision, a).min((of(b).precision, b)).1),
            Operation::Product(a, b) => {
                let [by_a, by_b] = [by_factor(of(a), of(b)), by_factor(of(b), of(a))];
                Some((by_a, a).min((by_b, b)).1)
            }
            Operation::Negation(a) | Operation::Apply(_, a) => Some(a),
        };
        let mut chain = Vec::from_iter(std::iter::successors(Some(last), limiting));
        chain.reverse();
        chain
    }
}
