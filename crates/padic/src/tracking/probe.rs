//! The same computation modulo a large prime, which tells a number that is zero on the lift from one that is only small.
//!
//! It decides when to stop asking for more digits. No digit and no proof rests on it.

use rug::Integer;

use super::derivatives::Derivatives;
use super::function::Function;
use super::tape::{Leaf, Node, Operation, Tape};
use crate::shorthands::FieldExt;
use crate::{InexactField, Matrix, Padic, Qp};

/// The first digits in Q_q, for a prime q other than p.
pub struct Probe {
    field: Qp,
    values: Vec<Padic>,
}

impl Probe {
    pub fn new(prime: Integer) -> Self {
        let other = ((Integer::from(1) << 61u32) + prime).next_prime();
        Self {
            field: Qp::new(other).expect("a prime"),
            values: Vec::new(),
        }
    }

    /// It gets no further than the first root, exponential or logarithm, and nowhere in a field other than Q_p.
    fn reaches<F: InexactField>(&mut self, tape: &Tape<F>, node: Node) -> bool {
        let field = &self.field;
        let given = |leaf: &Leaf<F::Element>| {
            field
                .element(tape.field.padic(&leaf.centre)?.lift(), 1)
                .ok()
        };
        let rounded = |operation, value: Padic| match operation {
            Operation::Apply(Function::Analytic(_), _) => None,
            _ => value.truncate(1).ok(),
        };
        tape.run(field, &mut self.values, &given, &rounded);
        (node as usize) < self.values.len()
    }

    /// Whether a number is not zero.
    pub fn shows_value<F: InexactField>(&mut self, tape: &Tape<F>, node: Node) -> Option<bool> {
        (self.reaches(tape, node)).then(|| self.field.is_known(&self.values[node as usize]))
    }

    /// The rank of the Jacobian matrix of some numbers.
    pub fn rank<F: InexactField>(&mut self, tape: &Tape<F>, nodes: &[Node]) -> Option<usize> {
        if !self.reaches(tape, nodes.iter().copied().max()?) {
            return None;
        }
        let derivatives = Derivatives::new(tape, &self.field, &self.values);
        let jacobian =
            Matrix::new(&self.field, derivatives.jacobian(nodes, &|| Ok(())).ok()?).ok()?;
        Some(jacobian.row_basis().ok()?.1.len())
    }
}
