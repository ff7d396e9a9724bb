//! Normal forms by linear algebra, since division by a tropical basis need not end.

use super::signature::Signature;
use super::{Matrix, PartialBasis, Sparse};
use crate::polynomials::table::MonomialTable;
use crate::{Result, Stage, ValuedField};

/// Adds a reducer for every monomial of M that occurs, and makes these rows the pivots.
///
/// Their tails can hold each other's leads, so they are not triangular. But their leads are
/// distinct, so each keeps its own through the elimination.
pub(super) fn eliminate_reducers<F: ValuedField>(
    table: &mut MonomialTable,
    basis: &PartialBasis<F::Element>,
    matrix: &mut Matrix<F>,
    stage: Stage,
) -> Result<()> {
    let targets = matrix.shape.rows.len();
    let mut column = 0;
    while let Some(&monomial) = matrix.shape.columns.get(column) {
        if let Some(element) = basis.leads.reducer(table, monomial) {
            matrix.add_multiple(table, basis, element, monomial)?;
        }
        column += 1;
    }
    matrix.shape.sort_rows_by_lead(table, targets);
    matrix.close(stage);
    (targets..matrix.shape.rows.len()).try_for_each(|row| matrix.reduce_row(table, basis, row).map(drop))
}

/// The normal forms of homogeneous polynomials of one degree.
pub(super) fn normal_forms<F: ValuedField>(
    table: &mut MonomialTable,
    basis: &mut PartialBasis<F::Element>,
    matrix: &mut Matrix<F>,
    targets: Vec<Sparse<F::Element>>,
    degree: u32,
) -> Result<Vec<Sparse<F::Element>>> {
    let (first, count) = (basis.polynomials.len(), targets.len());
    basis.polynomials.extend(targets);
    matrix.start(degree)?;
    for target in first..first + count {
        matrix.add_row(table, basis, target, MonomialTable::ONE, Signature::unit(0))?;
    }
    eliminate_reducers(table, basis, matrix, Stage::Reduction)?;
    let forms = (0..count).map(|row| matrix.remainder(table, basis, row)).collect();
    basis.polynomials.truncate(first);
    forms
}

/// Replaces the tail of each minimal element by its normal form, from the lowest degree up.
pub(super) fn interreduce<F: ValuedField>(
    table: &mut MonomialTable,
    basis: &mut PartialBasis<F::Element>,
    matrix: &mut Matrix<F>,
) -> Result<()> {
    basis.leads.sort_minimal(table);
    let minimal: Vec<(u32, usize)> =
        basis.leads.minimal().iter().map(|e| (table.degree(e.lead), e.polynomial)).collect();
    for group in minimal.chunk_by(|a, b| a.0 == b.0) {
        let tail = |f: &Sparse<F::Element>| Sparse {
            monomials: f.monomials[1..].to_vec(),
            coefficients: f.coefficients[1..].to_vec(),
        };
        let tails = group.iter().map(|&(_, i)| tail(&basis.polynomials[i])).collect();
        for (&(_, i), form) in group.iter().zip(normal_forms(table, basis, matrix, tails, group[0].0)?) {
            let f = &mut basis.polynomials[i];
            f.monomials.splice(1.., form.monomials);
            f.coefficients.splice(1.., form.coefficients);
        }
    }
    Ok(())
}
