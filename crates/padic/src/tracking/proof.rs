//! How far each recorded number can move when the leaves run through their balls.
//!
//! Let x be the lift on which the computation ran, and `x + h` any other. Write the change of a number y as
//! `y(x + h) - y(x) = L(h) + R(h)`, where L is its derivative at x.
//!
//! **Theorem.** Suppose that the `change` of the node of each question is at least the question's precision, which is finite. Then for
//! every lift the computation takes the same branches, no operation fails, and for each node:
//!
//! 1. its change has valuation at least `change`, and R at least `remainder`;
//! 2. if one input attains the valuation F of L, and `F < remainder`, then two lifts differ in the digit of `p^F`, so that
//!    the precision F is optimal.
//!
//! **Proof.** By induction along the tape. A question follows its node and precedes all that depends on its answer, and the
//! domain of a function is such a question. The change of a result is `Σ slope · δ + r`, where δ runs through the changes of its
//! operands, and r is zero for a sum, `δ_a δ_b` for a product, and [the rest of the Taylor series](super::function::Function::remainder)
//! for a function. So its R is `Σ slope · R_operand + r`. That gives both bounds. The change is also bounded by the node's
//! interval, and by the lesser of F and `remainder`. For 2, change that input alone by the last digit of its ball. Whatever the
//! other leaves are, the two values then differ by L of that change, and by two remainders.
//!
//! All values are balls around the true ones at x, so their valuations are lower bounds. No step rests on a test modulo a prime.

use super::derivatives::{Derivatives, Movement, Slope};
use super::function::{MAX_EXPONENT, plus};
use super::intervals::Interval;
use super::tape::{Node, Operation};
use crate::InexactField;
use crate::linear::{Bound, INFINITE};
use crate::shorthands::FieldExt;

/// Lower bounds on valuations.
#[derive(Clone, Copy)]
pub struct Bounds {
    pub change: Bound,
    pub remainder: Bound,
}

/// For each node, up to the first whose bounds are out of range.
pub fn bounds<F: InexactField>(
    derivatives: &Derivatives<F, F>,
    intervals: &[Interval],
    movements: &[Option<Movement>],
) -> Vec<Bounds> {
    let Derivatives {
        tape,
        field,
        values,
        ..
    } = *derivatives;
    let mut all: Vec<Bounds> = Vec::with_capacity(values.len());
    for (node, &operation) in tape.operations.iter().enumerate() {
        let change_of = |operand: Node| all[operand as usize].change;
        let own = match operation {
            Operation::Leaf(_) | Operation::Sum(..) | Operation::Negation(_) => INFINITE,
            Operation::Product(a, b) => plus(change_of(a), change_of(b)),
            Operation::Apply(function, a) => {
                function.remainder(field, field.bound(&values[a as usize]), change_of(a))
            }
        };
        let mut change = (tape.leaf(node as Node)).map_or(own, |leaf| field.radius(&leaf.ball));
        let mut remainder = own;
        for (operand, slope) in derivatives.slopes(node as Node) {
            let size = match slope {
                Slope::One | Slope::MinusOne => 0,
                Slope::Of(value) => field.bound(value),
            };
            change = change.min(plus(size, all[operand].change));
            remainder = remainder.min(plus(size, all[operand].remainder));
        }
        if let Some(interval) = intervals.get(node) {
            change = change.max(interval.precision);
        }
        if let Some(movement) = movements[node] {
            change = change.max(movement.valuation().min(remainder));
        }
        if change.min(remainder) < -MAX_EXPONENT {
            break;
        }
        let in_range = |bound: Bound| {
            if bound == INFINITE {
                bound
            } else {
                bound.min(MAX_EXPONENT)
            }
        };
        all.push(Bounds {
            change: in_range(change),
            remainder: in_range(remainder),
        });
    }
    all
}
