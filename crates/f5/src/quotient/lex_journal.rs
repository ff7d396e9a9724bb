//! What the change of order tells the journal.

use std::collections::BTreeSet;

use super::FiniteAlgebra;
use crate::control::journal::{Action, Heading, Journal, Source, Write};
use crate::{Monomial, Result, Stage, ValuedField};

/// The row of a monomial's class, which is that of a factor times a variable.
pub(super) fn add_row(journal: &Journal, factor: &Monomial, variable: Option<usize>) -> usize {
    let count = factor.exponents().len();
    let multiplier = variable.map_or(Monomial::one(count), |variable| {
        Monomial::variable(count, variable)
    });
    journal.add_row(Heading {
        multiplier: multiplier.exponents().to_vec(),
        source: Source::Class(factor.exponents().to_vec()),
        signature: None,
    })
}

/// Writes the products that are not standard, and opens the matrix of the change of order.
pub(super) fn open<F: ValuedField>(journal: &Journal, algebra: &FiniteAlgebra<F>) -> Result<()> {
    let columns = Vec::from_iter(algebra.monomials.iter().map(|m| m.exponents().to_vec()));
    journal.open(Stage::Multiplication, None, columns.clone());
    let mut seen = BTreeSet::from_iter(algebra.monomials.iter().cloned());
    for (position, standard) in algebra.monomials.iter().enumerate().rev() {
        for (variable, matrix) in algebra.matrices.iter().enumerate() {
            if seen.insert(standard.with_exponent(variable, standard.exponents()[variable] + 1)) {
                let form = &matrix.0[position];
                let entries = form.columns.iter().copied().zip(&form.values);
                let row = add_row(journal, standard, Some(variable));
                journal.write(row, Write::new(&algebra.field, Action::Load, entries))?;
            }
        }
    }
    journal.open(Stage::ChangeOfOrder, None, columns);
    Ok(())
}
