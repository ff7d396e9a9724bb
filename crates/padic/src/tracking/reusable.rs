//! A recording that serves for the same inputs at other precisions, so that a sweep calls a function once.

use super::analysis::Finding;
use super::lift::{Lift, Mode};
use super::program::{Program, Watch};
use super::recording::Recorded;
use super::tape::{Node, Operation};
use super::tracker::{Run, Tracked, Tracker};
use crate::linear::{Bound, INFINITE};
use crate::shorthands::FieldExt;
use crate::{Error, InexactField, Valuation};

/// The inputs of a function.
#[doc(hidden)]
#[derive(Clone)]
pub struct Inputs<E> {
    pub balls: Vec<E>,
    /// The same numbers with more digits. The function runs on these, padded with zeros.
    pub centres: Vec<E>,
}

#[doc(hidden)]
pub struct Reusable<F: InexactField> {
    lift: Lift<F>,
    outputs: Vec<Node>,
    /// The inputs, the further digits and the size of the recording as it was made.
    balls: Vec<F::Element>,
    further: i64,
    bytes: usize,
    /// For each question, the number that it was asked of.
    answers: Vec<F::Element>,
}

/// What interval arithmetic keeps.
#[doc(hidden)]
pub struct Intervals {
    /// For each output.
    pub precisions: Vec<Bound>,
    /// Whether each would rise digit for digit with those of the inputs and the constants.
    pub is_steady: bool,
}

impl<F: InexactField> Tracker<F> {
    /// The inner error is that of a function which fails after it has met a zero on the lift. More digits may mend that.
    #[doc(hidden)]
    pub fn record(
        &self,
        mut function: impl FnMut(&[Recorded<F>]) -> Result<Vec<Recorded<F>>, Error>,
        inputs: &Inputs<F::Element>,
    ) -> Result<Result<Reusable<F>, Error>, Error> {
        let Run { lift, outputs } = self.run(
            &mut function,
            &inputs.balls,
            Some(&inputs.centres),
            Mode::Padded,
        )?;
        let meets_a_zero = (lift.tape.questions.iter()).any(|asked| asked.precision == INFINITE);
        let outputs = match outputs {
            Err(error) if meets_a_zero && error != Error::Cancelled => return Ok(Err(error)),
            outputs => outputs?,
        };
        Ok(Ok(Reusable {
            outputs,
            balls: inputs.balls.clone(),
            further: lift.further,
            bytes: lift.bytes,
            answers: (lift.tape.questions.iter())
                .map(|question| lift.value(question.node).clone())
                .collect(),
            lift,
        }))
    }
}

impl<F: InexactField> Reusable<F> {
    /// Takes other inputs, and forgets all that was found for earlier ones. Returns whether the function takes the same
    /// branches on them. If not, nothing else may be asked before the next call.
    pub fn move_to(&mut self, inputs: &Inputs<F::Element>) -> Result<bool, Error> {
        let Self { lift, balls, .. } = self;
        let field = lift.tape.field.clone();
        let is_exact = |x: &F::Element| field.absolute_precision(x).is_none();
        let is_alike = |(old, new): (&F::Element, &F::Element)| {
            if is_exact(old) {
                old == new
            } else {
                !is_exact(new)
            }
        };
        // The digits of an inexact constant may have been chosen for the inputs.
        let has_constants = lift.tape.has_inexact_constants();
        if balls.len() != inputs.balls.len()
            || !balls.iter().zip(&inputs.balls).all(is_alike)
            || has_constants && *balls != inputs.balls
        {
            return Ok(false);
        }
        let mut shortfall = 0;
        for leaf in &mut lift.tape.leaves {
            if let Some(input) = leaf.input.filter(|_| !is_exact(&leaf.ball)) {
                leaf.ball.clone_from(&inputs.balls[input]);
                leaf.centre.clone_from(&inputs.centres[input]);
                shortfall = shortfall.max(field.radius(&balls[input]) - field.radius(&leaf.ball));
            }
        }
        lift.further = self.further + shortfall;
        lift.bytes = self.bytes;
        lift.probe = None;
        if lift.run_again().is_err() {
            return Ok(false);
        }
        for (k, answer) in self.answers.iter().enumerate() {
            let question = lift.tape.questions[k];
            let is_same = match question.precision {
                INFINITE => !matches!(lift.decided(question.node)?, Valuation::Known(_)),
                precision => {
                    field.bound(&field.difference(answer, lift.value(question.node))) >= precision
                }
            };
            if !is_same {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Of each output on the lift; `None` if it is zero there.
    pub fn valuations(&mut self) -> Result<Vec<Option<i64>>, Error> {
        let valuation = |&node: &Node| {
            Ok(match self.lift.decided(node)? {
                Valuation::Known(v) => Some(v),
                _ => None,
            })
        };
        self.outputs.iter().map(valuation).collect()
    }

    /// `None` if they leave a question open.
    pub fn intervals(&self) -> Option<Intervals> {
        let intervals = self.lift.intervals();
        if self.lift.undecided(&intervals).is_some() {
            return None;
        }
        let of = |node: Node| intervals[node as usize];
        // Each rule is linear in the precisions, but for the product of two inexact zeros and functions of a single digit.
        let is_steady = |operation: &Operation| match *operation {
            Operation::Product(a, b) => of(a).digits().max(of(b).digits()) > 0,
            Operation::Apply(_, a) => of(a).digits() > 1,
            _ => true,
        };
        Some(Intervals {
            precisions: self.outputs.iter().map(|&y| of(y).precision).collect(),
            is_steady: self.lift.tape.operations.iter().all(is_steady),
        })
    }

    /// Such a number keeps its precision when the inputs gain digits.
    pub fn has_inexact_constants(&self) -> bool {
        self.lift.tape.has_inexact_constants()
    }

    /// For each output. A caller that can take more digits instead is not `thorough`, and gets `None` where intervals leave a question open.
    pub fn findings(&mut self, is_thorough: bool) -> Result<Option<Vec<Finding>>, Error> {
        let intervals = self.lift.intervals();
        if !is_thorough && self.lift.undecided(&intervals).is_some() {
            return Ok(None);
        }
        self.lift.sharpens = is_thorough;
        Ok(Some(self.lift.analyse(&self.outputs, &intervals)?.findings))
    }

    /// After [`Self::findings`]: the absolute precision to which floating point with so many digits has each output right.
    pub fn floating(&self, digits: i64) -> Option<Vec<Bound>> {
        self.lift.floating(&self.outputs, digits)
    }

    /// [`Lattice::valuations`](crate::Lattice::valuations).
    pub fn lattice(&mut self) -> Result<Vec<i64>, Error> {
        Ok(self.lift.lattice(&self.outputs)?.valuations)
    }

    /// `None` if intervals leave a question open.
    pub fn program(&self, watch: Watch) -> Result<Option<Program>, Error> {
        self.lift.program(&self.outputs, watch)
    }

    pub fn into_tracked(self) -> Result<Tracked<F>, Error> {
        Tracked::new(self.lift, self.outputs)
    }
}
