//! The derivatives of recorded numbers with respect to the leaves, by the chain rule.

use std::collections::BTreeMap;
use std::slice::{from_mut, from_ref};

use super::tape::{Leaf, Node, Operation, Tape};
use crate::linear::{Bound, FirstOrder};
use crate::shorthands::FieldExt;
use crate::{Error, InexactField};

/// The derivative of an operation with respect to one operand.
pub enum Slope<'a, E> {
    One,
    MinusOne,
    Of(&'a E),
}

/// A tape of F, with the values of its nodes in G.
pub struct Derivatives<'a, F: InexactField, G: InexactField> {
    pub tape: &'a Tape<F>,
    pub field: &'a G,
    pub values: &'a [G::Element],
    of_functions: BTreeMap<Node, G::Element>,
}

/// How far a number moves to first order.
#[derive(Clone, Copy)]
pub struct Movement {
    pub by_inputs: FirstOrder,
    /// Two inexact constants may be the same number, so it is never claimed that they attain this.
    pub by_constants: FirstOrder,
}

impl Movement {
    const NONE: Self = Self {
        by_inputs: FirstOrder::NONE,
        by_constants: FirstOrder::NONE,
    };

    pub fn valuation(self) -> Bound {
        self.by_inputs.valuation.min(self.by_constants.valuation)
    }

    /// Whether a change of one input has just that valuation.
    pub fn is_attained(self) -> bool {
        self.by_inputs.is_attained && self.by_inputs.valuation <= self.by_constants.valuation
    }

    /// Whether more digits of the derivatives would not raise that valuation.
    pub fn is_sharp(self) -> bool {
        let attains = |part: FirstOrder| part.is_attained && part.valuation == self.valuation();
        attains(self.by_inputs) || attains(self.by_constants)
    }
}

/// It is told of each derivative that is not an exact zero.
type Visitor<'a, E, T> = &'a mut dyn FnMut(Node, &Leaf<E>, &T);
pub type MayGoOn<'a> = &'a dyn Fn() -> Result<(), Error>;

impl<'a, F: InexactField, G: InexactField> Derivatives<'a, F, G> {
    pub fn new(tape: &'a Tape<F>, field: &'a G, values: &'a [G::Element]) -> Self {
        let mut of_functions = BTreeMap::new();
        for ((node, operation), value) in (0..).zip(&tape.operations).zip(values) {
            if let Operation::Apply(function, a) = *operation {
                of_functions.insert(node, function.derivative(field, &values[a as usize], value));
            }
        }
        Self {
            tape,
            field,
            values,
            of_functions,
        }
    }

    /// The operands of a node, each with its slope.
    pub fn slopes(&self, node: Node) -> impl Iterator<Item = (usize, Slope<'_, G::Element>)> {
        let value = |node: Node| Slope::Of(&self.values[node as usize]);
        let slopes = match self.tape.operations[node as usize] {
            Operation::Leaf(_) => [None, None],
            Operation::Sum(a, b) => [Some((a, Slope::One)), Some((b, Slope::One))],
            Operation::Product(a, b) => [Some((a, value(b))), Some((b, value(a)))],
            Operation::Negation(a) => [Some((a, Slope::MinusOne)), None],
            Operation::Apply(_, a) => [Some((a, Slope::Of(&self.of_functions[&node]))), None],
        };
        (slopes.into_iter().flatten()).map(|(operand, slope)| (operand as usize, slope))
    }

    /// `sum += slope * term`, where `None` is zero. The sum is left to be settled.
    fn add(&self, sum: &mut Option<G::Element>, slope: Slope<G::Element>, term: &G::Element) {
        let field = self.field;
        match (slope, sum.as_mut()) {
            (Slope::Of(factor), Some(sum)) => {
                field.accumulate(from_mut(sum), factor, &[0], from_ref(term))
            }
            (Slope::Of(factor), None) => *sum = Some(field.mul(factor, term)),
            (Slope::One, Some(sum)) => *sum = field.add(sum, term),
            (Slope::One, None) => *sum = Some(term.clone()),
            (Slope::MinusOne, _) => self.add(sum, Slope::One, &field.neg(term)),
        }
    }

    /// One pass, for the derivatives of one node.
    fn backward(&self, last: Node, visit: Visitor<F::Element, G::Element>) {
        let mut adjoints = vec![None; last as usize + 1];
        adjoints[last as usize] = Some(self.field.one());
        for node in (0..=last).rev() {
            let Some(mut adjoint) = adjoints[node as usize].take() else {
                continue;
            };
            self.field.settle(&mut adjoint);
            if let Some(leaf) = self.tape.leaf(node) {
                visit(last, leaf, &adjoint);
            }
            let mut operands = (self.slopes(node)).filter(|&(a, _)| !self.tape.is_exact(a as Node));
            let first = operands.next();
            for (operand, slope) in operands {
                self.add(&mut adjoints[operand], slope, &adjoint);
            }
            match first {
                // A sum hands its own on, with no copy.
                Some((operand, Slope::One)) if adjoints[operand].is_none() => {
                    adjoints[operand] = Some(adjoint)
                }
                Some((operand, slope)) => self.add(&mut adjoints[operand], slope, &adjoint),
                None => {}
            }
        }
    }

    /// One pass, for the derivatives of all needed nodes with respect to one leaf.
    fn forward(
        &self,
        leaf: &Leaf<F::Element>,
        is_needed: &[bool],
        visit: Visitor<F::Element, G::Element>,
    ) {
        let mut tangents = vec![None; self.values.len()];
        for node in (leaf.node..self.values.len() as Node).filter(|&node| is_needed[node as usize])
        {
            let mut sum = (node == leaf.node).then(|| self.field.one());
            for (operand, slope) in self.slopes(node) {
                if let Some(tangent) = &tangents[operand] {
                    self.add(&mut sum, slope, tangent);
                }
            }
            if let Some(sum) = &mut sum {
                self.field.settle(sum);
                visit(node, leaf, sum);
            }
            tangents[node as usize] = sum;
        }
    }

    /// Whether some nodes take no fewer passes than the leaves do.
    pub fn goes_forward(&self, nodes: &[Node]) -> bool {
        self.tape.inexact_leaves().count() <= nodes.len()
    }

    /// Visits the derivatives of some nodes, and going forward those of their ancestors too. Returns which nodes had theirs.
    fn visit(
        &self,
        nodes: &[Node],
        is_forward: bool,
        may_go_on: MayGoOn,
        visit: Visitor<F::Element, G::Element>,
    ) -> Result<Vec<bool>, Error> {
        if is_forward {
            let is_needed = self.tape.ancestors(nodes.iter().copied());
            for leaf in self.tape.inexact_leaves() {
                may_go_on()?;
                self.forward(leaf, &is_needed, visit);
            }
            return Ok(is_needed);
        }
        let mut is_done = vec![false; self.tape.operations.len()];
        for &node in nodes {
            may_go_on()?;
            if !std::mem::replace(&mut is_done[node as usize], true) && !self.tape.is_exact(node) {
                self.backward(node, visit);
            }
        }
        Ok(is_done)
    }

    /// For each node, its movement if these passes find it.
    pub fn movements(
        &self,
        nodes: &[Node],
        is_forward: bool,
        may_go_on: MayGoOn,
    ) -> Result<Vec<Option<Movement>>, Error> {
        let mut movements = vec![Movement::NONE; self.tape.operations.len()];
        let is_found = self.visit(
            nodes,
            is_forward,
            may_go_on,
            &mut |node, leaf, derivative| {
                let movement = &mut movements[node as usize];
                let part = match leaf.input {
                    Some(_) => &mut movement.by_inputs,
                    None => &mut movement.by_constants,
                };
                part.include(
                    self.tape.field.radius(&leaf.ball),
                    self.field.valuation(derivative),
                );
            },
        )?;
        let found = movements.into_iter().zip(is_found);
        Ok(found
            .map(|(movement, is_found)| is_found.then_some(movement))
            .collect())
    }

    /// A row for each inexact input, with the derivatives of these nodes.
    pub fn jacobian(
        &self,
        nodes: &[Node],
        may_go_on: MayGoOn,
    ) -> Result<Vec<Vec<G::Element>>, Error> {
        let inputs = Vec::from_iter(self.tape.inexact_inputs().map(|leaf| leaf.node));
        let mut columns: BTreeMap<Node, Vec<usize>> = BTreeMap::new();
        for (column, &node) in nodes.iter().enumerate() {
            columns.entry(node).or_default().push(column);
        }
        let mut rows = vec![vec![self.field.zero(); nodes.len()]; inputs.len()];
        self.visit(
            nodes,
            self.goes_forward(nodes),
            may_go_on,
            &mut |node, leaf, derivative| {
                if let (Ok(row), Some(columns)) =
                    (inputs.binary_search(&leaf.node), columns.get(&node))
                {
                    columns
                        .iter()
                        .for_each(|&column| rows[row][column] = derivative.clone());
                }
            },
        )?;
        Ok(rows)
    }
}
