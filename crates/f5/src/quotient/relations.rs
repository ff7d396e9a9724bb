//! The echelon form of the relations of one degree, which turns some candidates into leads.

use std::cmp::Reverse;

use super::algebra::Algebra;
use crate::linear::{Offer, Pivot, Solved, Vector, eliminate, largest};
use crate::polynomials::greatest::Greatest;
use crate::{Error, Result, Valuation, ValuedField, sorting};

/// What a relation can contribute.
enum Verdict {
    /// Its lead, and by how many digits, in the order's own scale, the row is known beyond that term.
    Lead {
        column: usize,
        margin: i128,
    },
    /// It is not zero, but an inexact zero of this precision could be its lead.
    Undecided(i64),
    /// It is not zero, but is in none of the columns that are prescribed.
    Elsewhere,
    InexactZero,
    Zero,
}

/// The greatest term of a row; if `prescribed` marks some columns, the greatest in those.
fn verdict<F: ValuedField>(
    algebra: &Algebra<F>,
    row: &Vector<F::Element>,
    prescribed: Option<&[bool]>,
) -> Verdict {
    let field = algebra.field;
    let table = &algebra.skeleton.table;
    let candidates = &algebra.last().standard;
    let form = row.part(algebra.last().own_columns());
    let valuation = |(column, c): (usize, _)| match prescribed {
        Some(is_lead) if !is_lead[column] => Valuation::Infinite,
        _ => field.valuation(c),
    };
    let valuations: Vec<_> = form.iter().map(valuation).collect();
    let greatest = Greatest::of(table, candidates, form.columns, &valuations);
    match (greatest.known, greatest.unknown) {
        (None, None) if largest(field, form.values).is_some() => Verdict::Elsewhere,
        (None, None) => Verdict::Zero,
        (None, Some(_)) => Verdict::InexactZero,
        (Some(lead), Some(rival)) if prescribed.is_none() && rival.outranks(lead, table) => {
            Verdict::Undecided(rival.valuation)
        }
        (Some(lead), _) => {
            let mut horizon = i128::MAX;
            let mut least_known = None;
            for (column, c) in form.iter() {
                let Some(precision) = field.absolute_precision(c) else {
                    continue;
                };
                let monomial_weight = table.weight(candidates[column]);
                let error_weight = table.order.term_weight(precision, monomial_weight);
                if error_weight < horizon {
                    horizon = error_weight;
                    least_known = Some(c);
                }
            }
            if let Some(c) = least_known {
                field.rely_on_precision(c);
            }
            Verdict::Lead {
                column: lead.column as usize,
                margin: horizon.saturating_sub(lead.weight),
            }
        }
    }
}

pub(super) struct NewLeads<E> {
    /// By increasing column, and so by decreasing lead.
    pub leads: Vec<Pivot<E>>,
    /// Whether there are fewer than were wanted, and some relation was left as inexact zeros.
    pub is_conditional: bool,
}

/// At most `wanted` leads, each time from the relation that is best known. They are the greatest terms,
/// unless `prescribed` marks the columns that they must be in.
pub(super) fn new_leads<F: ValuedField>(
    algebra: &Algebra<F>,
    relations: Vec<Vector<F::Element>>,
    wanted: usize,
    prescribed: Option<&[bool]>,
) -> Result<NewLeads<F::Element>> {
    let degree = algebra.skeleton.degree() as u32;
    let verdict = |row: &Vector<F::Element>| verdict(algebra, row, prescribed);
    let offer = |row: &Vector<F::Element>| match verdict(row) {
        Verdict::Lead { column, margin } => Some(Offer {
            rank: Reverse(margin),
            column,
        }),
        _ => None,
    };
    let mut sum = algebra.zero(algebra.last().width());
    let echelon = eliminate(&mut sum, relations, wanted, offer)?;

    let found = echelon.solved.len();
    if prescribed.is_some_and(|is_lead| is_lead.iter().filter(|&&is_lead| is_lead).count() != found)
    {
        return Err(Error::IllConditioned { degree });
    }
    let mut is_conditional = false;
    for row in echelon.rest {
        if found < wanted {
            match verdict(&row) {
                Verdict::Undecided(precision) => {
                    return Err(Error::Undecided { degree, precision });
                }
                Verdict::Elsewhere => {
                    return Err(Error::Discontinuous {
                        degree,
                        is_homogenized: false,
                    });
                }
                Verdict::InexactZero => is_conditional = true,
                Verdict::Zero | Verdict::Lead { .. } => {}
            }
        }
        sum.discard(row);
    }
    let pivot = |Solved { offer, row }: Solved<_, _>| Pivot {
        column: offer.column,
        form: row,
    };
    let mut leads: Vec<_> = echelon.solved.into_iter().map(pivot).collect();
    sorting::sort_by_key(&mut leads, |lead| lead.column);
    Ok(NewLeads {
        leads,
        is_conditional,
    })
}
