//! The normal forms of the border: the products of a variable and a standard monomial that a lead
//! of lower degree divides.
//!
//! Each is a variable times a form below, and so a combination of standard and of other border
//! monomials. A tropical order lets those depend on each other in cycles, which are solved as systems.

use super::algebra::Algebra;
use super::skeleton::{Slot, Source};
use crate::field::FieldExt;
use crate::linear::{Dependencies, Pivot, Sum};
use crate::{Error, Result, ValuedField};

/// Fills the forms of the last layer.
pub(super) fn solve<F: ValuedField>(algebra: &mut Algebra<F>, sources: &[Source]) -> Result<()> {
    let degree = algebra.skeleton.degree();
    let needs_of = |&source: &Source| {
        border_terms(algebra, source)
            .map(|(border, _)| border as u32)
            .collect()
    };
    let needs: Vec<Vec<u32>> = sources.iter().map(needs_of).collect();
    let mut sum = algebra.zero(algebra.last().width());
    for members in Dependencies::new(sources.len(), &|border| Some(&needs[border])).components() {
        let first = members[0] as usize;
        if members.len() > 1 || needs[first].contains(&members[0]) {
            solve_cycle(algebra, sources, members)?;
        } else {
            add_source(algebra, &mut sum, sources[first]);
            algebra.forms[degree][first] = sum.take()?;
        }
    }
    Ok(())
}

/// Adds a source's product, but for the border monomials whose forms are still empty.
fn add_source<F: ValuedField>(algebra: &Algebra<F>, sum: &mut Sum<F>, source: Source) {
    let degree = algebra.skeleton.degree();
    algebra.add_product(
        sum,
        degree,
        source.variable,
        &algebra.forms[degree - 1][source.border],
    );
}

/// The terms of a source's product that lie on the last border.
fn border_terms<'a, F: ValuedField>(
    algebra: &'a Algebra<F>,
    source: Source,
) -> impl Iterator<Item = (usize, &'a F::Element)> {
    let below = algebra.skeleton.degree() - 1;
    let form =
        algebra.forms[below][source.border].part(algebra.skeleton.layers[below].own_columns());
    form.iter().filter_map(move |(column, c)| {
        match algebra.last().product(source.variable, column) {
            Slot::Border(border) => Some((border, c)),
            Slot::Standard(_) => None,
        }
    })
}

/// Solves the equations `t_k = Σ c_kj t_j + rest_k`, whose unknowns get columns after those of the layer.
/// Each equation keeps its own unknown as its pivot, since that is its leading term.
fn solve_cycle<F: ValuedField>(
    algebra: &mut Algebra<F>,
    sources: &[Source],
    members: &[u32],
) -> Result<()> {
    let field = algebra.field;
    let degree = algebra.skeleton.degree();
    let width = algebra.last().width();
    let mut unknown_of = vec![None; sources.len()];
    for (column, &member) in (width..).zip(members) {
        unknown_of[member as usize] = Some(column);
    }

    let mut sum = algebra.zero(width + members.len());
    let mut pivots = Vec::new();
    for (own, &member) in (width..).zip(members) {
        let source = sources[member as usize];
        add_source(algebra, &mut sum, source);
        for (border, c) in border_terms(algebra, source) {
            if let Some(unknown) = unknown_of[border] {
                sum.add(unknown, c);
            }
        }
        sum.substitute(&pivots);
        sum.add(own, &field.neg(&field.one()));
        let diagonal = sum.entry(own);
        if !field.is_known(diagonal) {
            let precision = field.absolute_precision(diagonal).unwrap_or(0);
            return Err(Error::Undecided {
                degree: degree as u32,
                precision,
            });
        }
        pivots.push(Pivot::new(field, sum.take()?, own));
    }

    // Each pivot holds later unknowns only.
    for k in (1..pivots.len()).rev() {
        let (earlier, solved) = pivots.split_at_mut(k);
        sum.substitute_in(&mut earlier[k - 1].form, solved)?;
    }
    for (&member, pivot) in members.iter().zip(pivots) {
        algebra.forms[degree][member as usize] = pivot.form;
    }
    Ok(())
}
