//! The three choices of F5: by the paper's rules, or by those of the options.

use std::ops::Range;

use super::admissible_pairs::Half;
use super::leads::{Element, Leads};
use super::matrix::{Matrix, Waiting};
use super::signature::Signature;
use crate::control::rules::choose;
use crate::polynomials::table::{Id, MonomialTable};
use crate::{Candidate, Result};

/// Rewriting. Of the elements that have a multiple with the signature of a half, the paper takes that whose own
/// signature is greatest, which is the latest.
pub(super) fn rewriter(
    table: &MonomialTable,
    leads: &Leads,
    matrix: &Matrix,
    half: Half,
) -> Result<Element> {
    let divides = |e: &&Element| {
        e.signature.index == half.signature.index
            && table.divides(e.signature.monomial, half.signature.monomial)
    };
    let mut elements = leads.elements().iter().rev().filter(divides).copied();
    let Some(rule) = &matrix.rules().rewriter else {
        return Ok(elements.next().expect("the element of the pair itself"));
    };
    let elements = Vec::from_iter(elements);
    let candidate = |&element: &Element| Candidate {
        is_of_pair: element.polynomial == half.polynomial,
        ..matrix.candidate(table, element)
    };
    Ok(elements[choose(rule, &Vec::from_iter(elements.iter().map(candidate)))?])
}

/// A multiple of an element.
#[derive(Clone, Copy)]
pub(super) struct Reducer {
    pub element: Element,
    pub multiplier: Id,
    pub signature: Signature,
}

/// The least signature with which the basis reaches a monomial, and the reducer for it. The paper takes the one of that signature.
///
/// The elements come in the order of the signatures of their multiples.
#[inline]
pub(super) fn reducer(
    table: &mut MonomialTable,
    leads: &mut Leads,
    matrix: &Matrix,
    elements: &[Element],
    monomial: Id,
) -> Result<Option<(Signature, Reducer)>> {
    let rule = &matrix.rules().reducer;
    let mut reducers = Vec::new();
    for &element in elements {
        if table.divides(element.lead, monomial)
            && let Some((multiplier, signature)) = leads.multiple(table, element, monomial)
        {
            let reducer = Reducer {
                element,
                multiplier,
                signature,
            };
            if rule.is_none() {
                return Ok(Some((signature, reducer)));
            }
            reducers.push(reducer);
        }
    }
    let (Some(rule), Some(least)) = (rule, reducers.first()) else {
        return Ok(None);
    };
    let candidates = Vec::from_iter(
        reducers
            .iter()
            .map(|reducer| matrix.candidate(table, reducer.element)),
    );
    Ok(Some((
        least.signature,
        reducers[choose(rule, &candidates)?],
    )))
}

/// Makes pivots of the rows of one generator, and tells each with its column. The paper takes them in their order.
pub(super) fn pivot_rows(
    table: &MonomialTable,
    matrix: &mut Matrix,
    rows: Range<usize>,
    mut found: impl FnMut(&mut Matrix, usize, usize),
) -> Result<()> {
    let Some(rule) = &matrix.rules().pivot_row else {
        for row in rows {
            if let Some(column) = matrix.reduce_row(table, row)?.pivot() {
                found(matrix, row, column);
            }
        }
        return Ok(());
    };
    let mut remaining: Vec<Waiting> = rows
        .map(|row| matrix.set_aside(table, row))
        .collect::<Result<_>>()?;
    while !remaining.is_empty() {
        let known = Vec::from_iter(
            (0..remaining.len()).filter_map(|i| Some((i, remaining[i].greatest.known?))),
        );
        let mut candidates = Vec::new();
        for &(i, lead) in &known {
            candidates.push(Candidate {
                lead: table.exponents(lead.monomial),
                valuation: lead.valuation,
                precision: matrix.precision_of(&remaining[i]),
                is_of_pair: false,
                rank: known
                    .iter()
                    .filter(|(j, other)| *j != i && other.outranks(lead, table))
                    .count(),
            });
        }
        let chosen = if known.is_empty() {
            0
        } else {
            known[choose(rule, &candidates)?].0
        };
        let waiting = remaining.remove(chosen);
        let row = waiting.row;
        if let Some(column) = matrix.promote(table, waiting, false)?.pivot() {
            found(matrix, row, column);
            remaining
                .iter_mut()
                .try_for_each(|waiting| matrix.update(table, waiting))?;
        }
    }
    Ok(())
}
