//! The precision lattice.

use super::derivatives::Derivatives;
use super::lift::Lift;
use super::tape::Node;
use crate::linear::{FirstOrder, INFINITE};
use crate::shorthands::{FieldExt, footprint};
use crate::{Error, InexactField, Matrix};

/// The image of the inputs' balls under the derivative (Caruso, Roe and Vaccon, "Tracking p-adic precision", 2014).
///
/// To first order, the outputs move through this module over the integers. Like all of the first order, it is that of
/// one lift, and is not proved for the others.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Lattice<F: InexactField> {
    /// Its rows are a basis, with a column for each output.
    pub basis: Matrix<F>,
    /// The valuations of its elementary divisors, increasing. They are the precisions along its principal directions.
    pub valuations: Vec<i64>,
    /// The valuation of its index in the least box around it: the digits that the outputs have together, but not one by one.
    /// `None` if it has no full rank.
    pub diffused_digits: Option<i64>,
}

impl<F: InexactField> Lift<F> {
    /// A row for each inexact input: the derivative, times the last digit of its ball.
    fn generators(&self, nodes: &[Node]) -> Result<Matrix<F>, Error> {
        let field = &self.tape.field;
        let values = self.short_values();
        let entries = self.tape.inexact_inputs().count() * nodes.len();
        let entry_bytes = footprint(field, &values) / values.len();
        self.limits
            .check_memory(self.bytes + 4 * entries * entry_bytes)?;
        let rows = Derivatives::new(&self.tape, field, &values)
            .jacobian(nodes, &|| self.limits.check_stop())?;
        let digit = |leaf| field.uniformizer_power(field.radius(leaf));
        let digits: Option<Vec<_>> = self
            .tape
            .inexact_inputs()
            .map(|leaf| digit(&leaf.ball))
            .collect();
        let digits = digits.ok_or_else(|| {
            Error::Invalid("a lattice needs a field that names a uniformizer".into())
        })?;
        let entry = |i: usize, j: usize| {
            let generator = field.mul(&rows[i][j], &digits[i]);
            // An elimination on exact numbers would swell.
            match field.absolute_precision(&generator).is_none() && field.is_known(&generator) {
                true => field.with_precision(&generator, field.bound(&generator) + self.further),
                false => generator,
            }
        };
        Ok(Matrix::from_fn(field, rows.len(), nodes.len(), entry))
    }

    pub fn lattice(&mut self, nodes: &[Node]) -> Result<Lattice<F>, Error> {
        let mut expected_rank = None;
        loop {
            let generators = self.generators(nodes)?;
            let found = generators.row_basis().map(|(basis, divisors)| Lattice {
                diffused_digits: diffused_digits(&generators, &divisors),
                basis,
                valuations: divisors,
            });
            let rank = found.as_ref().ok().map(|lattice| lattice.basis.height());
            let is_done = |lattice: &Lattice<F>| lattice.diffused_digits.is_some();
            let is_spanned = rank == Some(generators.height()) && generators.height() < nodes.len();
            if is_spanned || found.as_ref().is_ok_and(is_done) {
                return found;
            }
            let expected = *expected_rank
                .get_or_insert_with(|| self.probe(|probe, tape| probe.rank(tape, nodes)));
            let would_help =
                expected.map(|expected| expected == nodes.len() || rank < Some(expected));
            if !self.refine_if(would_help)? {
                return found;
            }
        }
    }
}

/// `None` unless the digits show a full rank, and the sides of the box.
fn diffused_digits<F: InexactField>(generators: &Matrix<F>, divisors: &[i64]) -> Option<i64> {
    let side = |j: usize| {
        let mut least = FirstOrder::NONE;
        for row in generators.rows() {
            least.include(0, generators.field().valuation(&row[j]));
        }
        (least.is_attained && least.valuation < INFINITE).then_some(least.valuation)
    };
    let sides: i64 = (0..generators.width()).map(side).sum::<Option<i64>>()?;
    (divisors.len() == generators.width()).then(|| divisors.iter().sum::<i64>() - sides)
}
