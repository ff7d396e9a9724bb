//! What the rows of a matrix are, for the journal.

use super::shape::Shape;
use crate::Stage;
use crate::control::journal::{Heading, Journal, Source};
use crate::polynomials::table::{Id, MonomialTable};

/// Where the polynomials of a run come from.
pub(super) struct Origins {
    /// So many come first. They are the generators, or in a reduction the elements.
    pub given: usize,
    /// In a reduction the others are tails. These are the elements that they belong to.
    pub owners: Vec<usize>,
}

impl Origins {
    pub fn open(
        &self,
        journal: &Journal,
        stage: Stage,
        shape: &Shape,
        polynomials: &[Vec<Id>],
        table: &MonomialTable,
    ) {
        let exponents = |monomial: Id| table.exponents(monomial).to_vec();
        let lead = |polynomial: usize| exponents(polynomials[polynomial][0]);
        journal.open(
            stage,
            Some(shape.degree),
            shape.columns.iter().copied().map(exponents).collect(),
        );
        for row in &shape.rows {
            let source = match (stage, row.polynomial.checked_sub(self.given)) {
                (Stage::Reduction, Some(tail)) => Source::Tail(lead(self.owners[tail])),
                (Stage::Reduction, None) | (_, Some(_)) => Source::Element(lead(row.polynomial)),
                (_, None) => Source::Generator(row.polynomial),
            };
            let multiplier = shape.columns_of(row).first().map(|&column| {
                let product = table.exponents(shape.columns[column as usize]);
                Vec::from_iter(product.iter().zip(lead(row.polynomial)).map(|(a, b)| a - b))
            });
            let signature = (stage == Stage::Signatures).then(|| {
                (
                    row.signature.index as usize - 1,
                    exponents(row.signature.monomial),
                )
            });
            journal.add_row(Heading {
                multiplier: multiplier.unwrap_or_default(),
                source,
                signature,
            });
        }
    }
}
