//! Normal forms by linear algebra, since division by a tropical basis need not end.

use super::leads::{Element, Leads};
use super::matrix::Matrix;
use super::signature::Signature;
use crate::polynomials::table::MonomialTable;
use crate::{Result, Stage};

/// Adds a reducer for every monomial of M that occurs, and makes these rows the pivots.
///
/// Their tails can hold each other's leads, so they are not triangular. But their leads are
/// distinct, so each keeps its own through the elimination.
pub(super) fn eliminate_reducers(
    table: &mut MonomialTable,
    leads: &Leads,
    matrix: &mut Matrix,
    stage: Stage,
) -> Result<()> {
    let targets = matrix.shape.rows.len();
    let mut column = 0;
    while let Some(&monomial) = matrix.shape.columns.get(column) {
        if let Some(element) = leads.reducer(table, monomial) {
            matrix.add_multiple(table, element, monomial)?;
        }
        column += 1;
    }
    matrix.shape.sort_rows_by_lead(table, targets);
    matrix.close(table, stage);
    for row in targets..matrix.shape.rows.len() {
        matrix.reduce_row(table, row)?;
    }
    Ok(())
}

/// Replaces each generator by its normal form. Their degrees must differ.
pub(super) fn reduce_generators(
    table: &mut MonomialTable,
    leads: &mut Leads,
    matrix: &mut Matrix,
) -> Result<()> {
    for (polynomial, &degree) in (leads.known().len()..).zip(leads.degrees()) {
        matrix.start(degree)?;
        matrix.add_row(table, polynomial, MonomialTable::ONE, Signature::unit(0))?;
        eliminate_reducers(table, leads, matrix, Stage::Reduction)?;
        matrix.store_remainder(table, 0, polynomial, 0)?;
    }
    Ok(())
}

/// Replaces the tail of each minimal element by its normal form, from the lowest degree up.
pub(super) fn interreduce(
    table: &mut MonomialTable,
    leads: &mut Leads,
    matrix: &mut Matrix,
) -> Result<()> {
    leads.sort_minimal(table);
    let groups: Vec<&[Element]> = leads
        .minimal()
        .chunk_by(|a, b| table.degree(a.lead) == table.degree(b.lead))
        .collect();
    for group in groups {
        matrix.start(table.degree(group[0].lead))?;
        for element in group {
            let tail = matrix.copy_tail(element.polynomial);
            matrix.add_row(table, tail, MonomialTable::ONE, Signature::unit(0))?;
        }
        eliminate_reducers(table, leads, matrix, Stage::Reduction)?;
        for (row, element) in group.iter().enumerate() {
            matrix.store_remainder(table, row, element.polynomial, 1)?;
        }
    }
    matrix.polynomials.truncate(leads.known().len());
    Ok(())
}
