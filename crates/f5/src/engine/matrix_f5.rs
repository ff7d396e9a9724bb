//! Vaccon's tropical Matrix-F5 (2015), which has the full choice of pivot within a generator.

use std::ops::Range;

use super::certifier::Certifier;
use super::leads::Leads;
use super::matrix::Matrix;
use super::signature::Signature;
use crate::polynomials::table::{Id, MonomialTable};
use crate::{Result, Stage};

pub(super) fn run(
    table: &mut MonomialTable,
    leads: &mut Leads,
    matrix: &mut Matrix,
    certifier: &mut Certifier,
) -> Result<()> {
    // For each generator, the multipliers of its rows in the current degree.
    let mut multipliers: Vec<Vec<Id>> = Vec::new();
    let Some(first) = leads.next_generator_degree(None) else {
        return Ok(());
    };
    for degree in first.. {
        if !certifier.signatures_should_reach(table, leads, degree)? {
            break;
        }
        matrix.start(degree)?;
        for (index, list) in (1..).zip(&mut multipliers) {
            *list = next_multipliers(table, leads, list, index);
        }
        multipliers.extend(leads.generators(degree).map(|_| vec![MonomialTable::ONE]));
        for (i, list) in multipliers.iter().enumerate() {
            for &monomial in list {
                let signature = Signature {
                    index: i as u32 + 1,
                    monomial,
                };
                matrix.add_row(table, leads.known().len() + i, monomial, signature)?;
            }
        }
        matrix.close(table, Stage::Signatures);
        let mut start = 0;
        for list in &multipliers {
            reduce_with_full_pivoting(table, leads, matrix, start..start + list.len())?;
            start += list.len();
        }
    }
    Ok(())
}

/// The multipliers of the next degree that pass the F5 criterion, in increasing order. Those
/// that pass are closed under division, so each is a multiple of a current one.
fn next_multipliers(
    table: &mut MonomialTable,
    leads: &mut Leads,
    current: &[Id],
    index: u32,
) -> Vec<Id> {
    let mut next = Vec::new();
    for variable in 0..table.variables() {
        let x = table.variable(variable);
        for &old in current {
            // Each monomial comes once, from its quotient by its first variable.
            if table.exponents(old)[..variable].iter().all(|&e| e == 0) {
                next.push(table.mul(x, old));
            }
        }
    }
    next.retain(|&monomial| leads.passes_f5_criterion(table, Signature { index, monomial }));
    next.sort_unstable_by(|&a, &b| table.compare(a, b));
    next
}

/// Reduces the rows of one generator, each time pivoting on the greatest term of all that remain.
fn reduce_with_full_pivoting(
    table: &MonomialTable,
    leads: &mut Leads,
    matrix: &mut Matrix,
    rows: Range<usize>,
) -> Result<()> {
    let mut remaining = Vec::new();
    for row in rows {
        remaining.push((
            matrix.shape.rows[row].signature,
            matrix.set_aside(table, row)?,
        ));
    }
    while !remaining.is_empty() {
        let known = remaining
            .iter()
            .enumerate()
            .filter_map(|(i, (_, row))| Some((i, row.greatest.known?)));
        let best = known.reduce(|best, other| {
            if other.1.outranks(best.1, table) {
                other
            } else {
                best
            }
        });
        let (signature, row) = remaining.remove(best.map_or(0, |(i, _)| i));
        let mut rivals = remaining.iter().filter_map(|(_, row)| row.greatest.unknown);
        let contested =
            best.is_some_and(|(_, lead)| rivals.any(|rival| !lead.outranks(rival, table)));
        let Some(column) = matrix.promote(table, row, contested)?.pivot() else {
            continue;
        };
        let lead = matrix.shape.columns[column];
        if !leads
            .elements()
            .iter()
            .any(|e| e.signature.index <= signature.index && table.divides(e.lead, lead))
        {
            leads.add(table, matrix.keep_pivot(table, signature));
        }
        for (_, row) in &mut remaining {
            matrix.update(table, row)?;
        }
    }
    Ok(())
}
