//! A recording of an algorithm that runs on the balls themselves, for a caller that tells its steps in words of its own.

use super::analysis::Finding;
use super::intervals::Interval;
use super::lift::{Lift, Limits, Mode};
use super::program::{Program, Watch};
use super::recording::{Recorded, Recording};
use super::tape::Node;
use crate::{Error, InexactField};

impl<F: InexactField> Recording<F> {
    /// The algorithm makes just the choices of a plain run. All that is read is about the operations that it then does.
    #[doc(hidden)]
    pub fn on_balls(field: &F) -> Self {
        Self::start(field, Mode::Balls, Limits::default())
    }

    #[doc(hidden)]
    pub fn input(&self, ball: F::Element, position: usize) -> Result<Recorded<F>, Error> {
        Ok(self.number(self.step(None, |lift| lift.given(ball, Some(position)))?))
    }
}

impl<F: InexactField> Recorded<F> {
    #[doc(hidden)]
    pub fn node(&self) -> Node {
        self.node
    }
}

/// Such a recording once it has ended.
#[doc(hidden)]
pub struct Reading<F: InexactField> {
    lift: Lift<F>,
    /// For each node.
    pub intervals: Vec<Interval>,
}

impl<F: InexactField> Reading<F> {
    pub fn new(recording: &Recording<F>, limits: Limits) -> Result<Self, Error> {
        let mut lift = recording.finish()?;
        lift.limits = limits;
        let intervals = lift.intervals();
        Ok(Self { lift, intervals })
    }

    /// A number as the algorithm saw it. [`Self::findings`] adds digits to it.
    pub fn value(&self, node: Node) -> &F::Element {
        self.lift.value(node)
    }

    /// The path from a leaf to a node, through the operands that set each precision.
    pub fn chain(&self, last: Node) -> Vec<Node> {
        self.lift.chain(&self.intervals, last)
    }

    /// The position of the input that a node is.
    pub fn input(&self, node: Node) -> Option<usize> {
        self.lift.tape.leaf(node)?.input
    }

    /// About how many operations [`Self::findings`] takes.
    pub fn work(&self, nodes: &[Node]) -> usize {
        let needed = self.lift.tape.ancestors(nodes.iter().copied());
        let passes = self.lift.tape.inexact_leaves().count().min(nodes.len());
        passes * needed.into_iter().filter(|&is_needed| is_needed).count()
    }

    pub fn program(&self, outputs: &[Node], watch: Watch) -> Result<Option<Program>, Error> {
        self.lift.program(outputs, watch)
    }

    pub fn findings(&mut self, nodes: &[Node]) -> Result<Vec<Finding>, Error> {
        Ok(self.lift.analyse(nodes, &self.intervals)?.findings)
    }
}
