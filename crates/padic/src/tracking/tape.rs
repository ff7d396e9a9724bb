//! The record of a computation: its operations, and the questions that it asked. It can be run again on other numbers.

use super::function::{Function, MAX_EXPONENT};
use crate::InexactField;
use crate::linear::INFINITE;
use crate::shorthands::FieldExt;

/// The position of a number in the record. Operands come before their results.
pub type Node = u32;

#[derive(Clone, Copy, Debug)]
#[doc(hidden)]
pub enum Operation {
    /// A number that was given, by its position among the leaves.
    Leaf(u32),
    Sum(Node, Node),
    Product(Node, Node),
    Negation(Node),
    Apply(Function, Node),
}

pub struct Leaf<E> {
    pub node: Node,
    pub ball: E,
    /// A smaller ball. Padded with zeros, it is the lift on which the computation runs.
    pub centre: E,
    /// Its position among the inputs; `None` for a constant.
    pub input: Option<usize>,
}

/// A line of a program.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Place {
    /// Its position in [`Tape::files`].
    pub file: u32,
    pub line: std::num::NonZeroU32,
}

/// A question about a number. Its answer is the same for all values that agree with that number to this absolute precision.
#[derive(Clone, Copy)]
pub struct Question {
    pub node: Node,
    pub precision: i64,
    pub place: Option<Place>,
}

impl Question {
    /// No precision decides that a number is zero.
    pub fn is_decided_at(self, known: i64) -> bool {
        self.precision < INFINITE && self.precision <= known
    }
}

/// The number that a leaf gives to a run, and what is made of each number of that run. `None` ends it.
type Given<'a, E, T> = &'a dyn Fn(&Leaf<E>) -> Option<T>;
type Rounded<'a, T> = &'a dyn Fn(Operation, T) -> Option<T>;

pub struct Tape<F: InexactField> {
    pub field: F,
    pub operations: Vec<Operation>,
    pub leaves: Vec<Leaf<F::Element>>,
    pub questions: Vec<Question>,
    /// For each operation.
    pub places: Vec<Option<Place>>,
    pub files: Vec<String>,
}

pub fn is_in_range<F: InexactField>(field: &F, a: &F::Element) -> bool {
    (field.absolute_precision(a)).is_none_or(|n| n.abs().max(field.bound(a).abs()) <= MAX_EXPONENT)
}

impl Operation {
    pub fn operands(self) -> impl Iterator<Item = Node> {
        let operands = match self {
            Self::Leaf(_) => [None, None],
            Self::Sum(a, b) | Self::Product(a, b) => [Some(a), Some(b)],
            Self::Negation(a) | Self::Apply(_, a) => [Some(a), None],
        };
        operands.into_iter().flatten()
    }

    /// From the values of the earlier nodes. A leaf has none.
    pub fn value<F: InexactField>(self, field: &F, values: &[F::Element]) -> Option<F::Element> {
        let of = |node: Node| &values[node as usize];
        match self {
            Self::Leaf(_) => None,
            Self::Sum(a, b) => Some(field.add(of(a), of(b))),
            Self::Product(a, b) => Some(field.mul(of(a), of(b))),
            Self::Negation(a) => Some(field.neg(of(a))),
            Self::Apply(function, a) => function.value(field, of(a)).ok(),
        }
    }
}

impl<F: InexactField> Tape<F> {
    pub fn new(field: F) -> Self {
        Self {
            field,
            operations: Vec::new(),
            leaves: Vec::new(),
            questions: Vec::new(),
            places: Vec::new(),
            files: Vec::new(),
        }
    }

    pub fn leaf(&self, node: Node) -> Option<&Leaf<F::Element>> {
        match self.operations[node as usize] {
            Operation::Leaf(position) => Some(&self.leaves[position as usize]),
            _ => None,
        }
    }

    /// An operation on exact numbers is not recorded, so every exact number is a leaf.
    pub fn is_exact(&self, node: Node) -> bool {
        (self.leaf(node)).is_some_and(|leaf| self.field.absolute_precision(&leaf.ball).is_none())
    }

    pub fn inexact_leaves(&self) -> impl Iterator<Item = &Leaf<F::Element>> {
        self.leaves.iter().filter(|leaf| !self.is_exact(leaf.node))
    }

    pub fn inexact_inputs(&self) -> impl Iterator<Item = &Leaf<F::Element>> {
        self.inexact_leaves().filter(|leaf| leaf.input.is_some())
    }

    pub fn has_inexact_constants(&self) -> bool {
        self.inexact_leaves().any(|leaf| leaf.input.is_none())
    }

    /// The least precision of an input, or else of a constant, from which losses count.
    pub fn least_precision(&self) -> Option<i64> {
        let radius = |leaf: &Leaf<_>| self.field.radius(&leaf.ball);
        let of_inputs = self.inexact_inputs().map(radius).min();
        of_inputs.or_else(|| self.inexact_leaves().map(radius).min())
    }

    /// Continues a run on other numbers, each of which passes through `rounded`. It stops before an operation that fails.
    pub fn run<G: InexactField>(
        &self,
        field: &G,
        values: &mut Vec<G::Element>,
        given: Given<F::Element, G::Element>,
        rounded: Rounded<G::Element>,
    ) {
        values.reserve(self.operations.len() - values.len());
        for &operation in &self.operations[values.len()..] {
            let value = match operation {
                Operation::Leaf(position) => given(&self.leaves[position as usize]),
                _ => operation.value(field, values),
            };
            match value.and_then(|value| rounded(operation, value)) {
                Some(value) if is_in_range(field, &value) => values.push(value),
                _ => return,
            }
        }
    }

    /// The first question that these precisions of the nodes leave open.
    pub fn open_question(&self, precision: impl Fn(usize) -> Option<i64>) -> Option<Question> {
        let is_open = |question: &&Question| {
            precision(question.node as usize).is_none_or(|known| !question.is_decided_at(known))
        };
        self.questions.iter().find(is_open).copied()
    }

    /// For each node, whether one of these depends on it.
    pub fn ancestors(&self, nodes: impl Iterator<Item = Node>) -> Vec<bool> {
        let mut is_needed = vec![false; self.operations.len()];
        nodes.for_each(|node| is_needed[node as usize] = true);
        for (node, operation) in self.operations.iter().enumerate().rev() {
            if is_needed[node] {
                operation
                    .operands()
                    .for_each(|operand| is_needed[operand as usize] = true);
            }
        }
        is_needed
    }

    /// Such as `line 7 of somos.py`.
    pub fn describe(&self, place: Place) -> String {
        format!("line {} of {}", place.line, self.files[place.file as usize])
    }
}
