//! Where intervals lose the digits of one output.

use std::fmt;

use super::function::Function;
use super::intervals::Interval;
use super::lift::Lift;
use super::tape::{Node, Operation};
use crate::linear::INFINITE;
use crate::valued::Analytic;
use crate::{Error, InexactField, Valuation};

/// The chain of operations that sets the precision of an interval, from an input on.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Explanation {
    /// The position of the output at its end. It is `None` if intervals do not get that far, and the chain ends in the
    /// number that they leave undecided.
    pub output: Option<usize>,
    /// The least absolute precision N of the inputs.
    pub precision: i64,
    /// N minus the absolute precision at the end. The digits of the steps add up to it.
    pub loss: i64,
    /// The input, each operation that changes the precision, and the last.
    pub steps: Vec<Step>,
}

/// A link of an [`Explanation`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Step {
    /// What it costs; negative for a gain.
    pub digits: i64,
    /// The loss so far.
    pub loss: i64,
    /// What its result loses to first order. `None` if it does not move to first order.
    pub optimal_loss: Option<i64>,
    /// Whether that is proved to be the optimal loss.
    pub is_proved: bool,
    /// What is done, in words.
    pub description: String,
    /// The file of the program that does it, if known.
    pub file: Option<String>,
    /// Its line, from 1.
    pub line: Option<u32>,
}

impl<F: InexactField> Lift<F> {
    pub fn explain(
        &mut self,
        output: Option<usize>,
        last: Node,
        intervals: &[Interval],
    ) -> Result<Explanation, Error> {
        let Some(precision) = self
            .tape
            .least_precision()
            .filter(|_| !self.tape.is_exact(last))
        else {
            return Err(Error::Invalid(
                "the output is exact, so there is no loss to explain".into(),
            ));
        };
        let loss = |node: Node| precision - intervals[node as usize].precision;
        let chain = self.chain(intervals, last);
        let mut told: Vec<usize> = Vec::new();
        for (k, &node) in chain.iter().enumerate() {
            let is_change = told
                .last()
                .is_none_or(|&before| loss(chain[before]) != loss(node));
            let is_half_a_quotient = chain
                .get(k + 1)
                .is_some_and(|&next| self.divisor(next, node).is_some());
            if is_change && !is_half_a_quotient || node == last {
                told.push(k);
            }
        }
        let nodes = Vec::from_iter(told.iter().map(|&k| chain[k]));
        let findings = self.analyse(&nodes, intervals)?.findings;

        let mut steps: Vec<Step> = Vec::new();
        for (&k, finding) in told.iter().zip(findings) {
            let node = chain[k];
            let place = self.tape.places[node as usize];
            let moves = finding.is_sharp && finding.first_order < INFINITE;
            steps.push(Step {
                digits: loss(node) - steps.last().map_or(0, |before| before.loss),
                loss: loss(node),
                optimal_loss: moves.then(|| precision - finding.first_order),
                is_proved: finding.is_optimal,
                description: self.describe(node, chain[k.saturating_sub(1)], intervals),
                file: place.map(|place| self.tape.files[place.file as usize].clone()),
                line: place.map(|place| place.line.get()),
            });
        }
        Ok(Explanation {
            output,
            precision,
            loss: loss(last),
            steps,
        })
    }

    /// If a node is a product with a factor that is the inverse taken just before it, the number that it was taken of.
    fn divisor(&self, product: Node, factor: Node) -> Option<Node> {
        let operations = &self.tape.operations;
        match (operations[product as usize], operations[factor as usize]) {
            (Operation::Product(..), Operation::Apply(Function::Inverse, divisor))
                if factor + 1 == product =>
            {
                Some(divisor)
            }
            _ => None,
        }
    }

    /// The operation of a node, as seen from one operand.
    fn describe(&self, node: Node, from: Node, intervals: &[Interval]) -> String {
        let size = |node: Node| match intervals[node as usize].valuation() {
            Valuation::Known(v) => format!("a number of valuation {v}"),
            _ => format!(
                "an inexact zero of precision {}",
                intervals[node as usize].precision
            ),
        };
        match self.tape.operations[node as usize] {
            Operation::Leaf(position) => match self.tape.leaves[position as usize].input {
                Some(input) => format!("input {input}"),
                None => "an inexact constant".into(),
            },
            Operation::Sum(..) => "a sum".into(),
            Operation::Negation(_) => "a change of sign".into(),
            Operation::Product(a, b) => {
                let other = if a == from { b } else { a };
                match (self.divisor(node, from), self.divisor(node, other)) {
                    (Some(divisor), _) => {
                        format!("as {}, it divides {}", size(divisor), size(other))
                    }
                    (_, Some(divisor)) => format!("divided by {}", size(divisor)),
                    _ => format!("multiplied by {}", size(other)),
                }
            }
            Operation::Apply(function, a) => match function {
                Function::Inverse => format!("the inverse of {}", size(a)),
                Function::Power(n) => format!("the power {n} of {}", size(a)),
                Function::Analytic(Analytic::Root(n)) => {
                    format!("the root of index {n} of {}", size(a))
                }
                Function::Analytic(Analytic::Exp) => "the exponential".into(),
                Function::Analytic(Analytic::Log) => format!("the logarithm of {}", size(a)),
            },
        }
    }
}

impl Explanation {
    /// Adds a step that brings the loss to this, if it is another.
    #[doc(hidden)]
    pub fn end_at(&mut self, loss: i64, description: &str) {
        if loss != self.loss {
            self.steps.push(Step {
                digits: loss - self.loss,
                loss,
                optimal_loss: None,
                is_proved: false,
                description: description.into(),
                file: None,
                line: None,
            });
            self.loss = loss;
        }
    }
}

/// The cell of an optimal loss in a table. One that is only of first order is marked.
#[doc(hidden)]
pub fn optimal_cell(loss: Option<i64>, is_proved: bool) -> String {
    let mark = if is_proved { " " } else { "?" };
    loss.map_or("- ".into(), |loss| format!("{loss}{mark}"))
}

/// What that mark means.
#[doc(hidden)]
pub const UNPROVED_NOTE: &str =
    "? marks a loss of first order, which this precision does not prove to be the optimal one";

/// A table, with a line for each step.
impl fmt::Display for Explanation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self {
            precision, loss, ..
        } = self;
        match self.output {
            Some(output) => write!(f, "Output {output} loses {loss}")?,
            None => write!(
                f,
                "Intervals cannot decide a branch or a division, on a number that loses {loss}"
            )?,
        }
        write!(f, " of {precision} digits.\ndigits  loss  optimal  step")?;
        for step in &self.steps {
            let optimal = optimal_cell(step.optimal_loss, step.is_proved);
            write!(f, "\n{:>+6}  {:>4}  {optimal:>8} ", step.digits, step.loss)?;
            if let (Some(file), Some(line)) = (&step.file, step.line) {
                write!(
                    f,
                    "{}:{line}: ",
                    file.rsplit(['/', '\\']).next().unwrap_or(file)
                )?;
            }
            f.write_str(&step.description)?;
        }
        if self
            .steps
            .iter()
            .any(|step| step.optimal_loss.is_some() && !step.is_proved)
        {
            write!(f, "\n{UNPROVED_NOTE}")?;
        }
        Ok(())
    }
}
