//! The classical lex basis of a zero-dimensional ideal, by Faugère, Gianni, Lazard and Mora's change of order.
//!
//! The monomials are taken in increasing order. One whose class is independent of the standard ones so far
//! is standard too. Otherwise the dependence is an element of the basis, with that monomial as its lead.
//! At finite precision that is proved unless a dependence rests on inexact zeros being zero.

use std::collections::BTreeMap;

use padic::shorthands::footprint;

use super::{FiniteAlgebra, lex_journal};
use crate::control::Meter;
use crate::control::journal::{Action, Journal, Write};
use crate::linear::{Pivot, Vector, largest};
use crate::{
    Error, GroebnerBasis, Monomial, Options, Polynomial, Report, Result, Ring, Status, TermOrder,
    ValuedField,
};

/// The standard monomials for lex, with the echelon form of their classes.
pub(crate) struct Staircase<E> {
    /// Increasing.
    pub monomials: Vec<Monomial>,
    /// A row is a class, followed by the combination of standard monomials that was added to it.
    pivots: Vec<Pivot<E>>,
    /// The leads, increasing, each with the coefficients of its tail on the standard monomials.
    pub relations: Vec<(Monomial, Vec<E>)>,
    /// The first relation that rests on inexact zeros being zero. None does once all monomials are found.
    doubt: Option<Error>,
}

/// A variable times a standard monomial, by its position.
#[derive(Clone, Copy)]
struct Multiple {
    variable: usize,
    standard: usize,
}

impl<E: Clone + PartialEq> Staircase<E> {
    pub fn new<F: ValuedField<Element = E>>(
        algebra: &FiniteAlgebra<F>,
        options: &Options,
    ) -> Result<Self> {
        let field = &algebra.field;
        let size = algebra.dimension();
        let meter = Meter::new(options, 0);
        let mut found = Self {
            monomials: Vec::new(),
            pivots: Vec::new(),
            relations: Vec::new(),
            doubt: None,
        };
        let journal = options
            .journal
            .as_deref()
            .filter(|_| field.node(&field.one()).is_some());
        if let Some(journal) = journal {
            lex_journal::open(journal, algebra)?;
        }
        let mut classes: Vec<Vec<E>> = Vec::new();
        let mut queue = BTreeMap::from([(Monomial::one(algebra.matrices.len()), None)]);
        while let Some((monomial, multiple)) = queue.pop_first() {
            options.check_stop()?;
            if found
                .relations
                .iter()
                .any(|(lead, _)| lead.divides(&monomial))
            {
                continue;
            }
            let class = match multiple {
                Some(Multiple { variable, standard }) => {
                    algebra.times(variable, &classes[standard])
                }
                None => algebra.one.clone(),
            };
            let noted = journal.map(|journal| {
                let factor =
                    multiple.map_or(&monomial, |multiple| &found.monomials[multiple.standard]);
                (
                    journal,
                    lex_journal::add_row(
                        journal,
                        factor,
                        multiple.map(|multiple| multiple.variable),
                    ),
                )
            });
            let mut row = match noted {
                Some((journal, number)) => {
                    found.reduce_and_note(field, class.clone(), journal, number)?
                }
                None => found.reduce(field, class.clone()),
            };
            let Some(entry) = largest(field, &row[..size]) else {
                found.add_relation(field, monomial, row);
                continue;
            };
            row[size + classes.len()] = field.one();
            meter.reserve(2 * (footprint(field, &class) + footprint(field, &row)))?;
            let pivot = Pivot::new(field, Vector::take(field, &mut row), entry.column);
            if let Some((journal, number)) = noted {
                let entries = pivot.form.columns.iter().copied().zip(&pivot.form.values);
                journal.add_column(monomial.exponents());
                journal.write(
                    number,
                    Write::new(field, Action::Divide(entry.column as u32), entries),
                )?;
            }
            found.pivots.push(pivot);
            for (variable, &exponent) in monomial.exponents().iter().enumerate() {
                let multiple = Multiple {
                    variable,
                    standard: classes.len(),
                };
                queue
                    .entry(monomial.with_exponent(variable, exponent + 1))
                    .or_insert(Some(multiple));
            }
            classes.push(class);
            found.monomials.push(monomial);
        }
        match found.doubt {
            // Too few monomials are left, so one of those inexact zeros is not zero.
            Some(undecided) if classes.len() < size => Err(undecided),
            _ => Ok(found),
        }
    }

    /// From the row of a lead, whose class has been reduced to zeros.
    fn add_relation<F: ValuedField<Element = E>>(
        &mut self,
        field: &F,
        lead: Monomial,
        mut row: Vec<E>,
    ) {
        let tail = row.split_off(row.len() / 2);
        if let Some(precision) = row.iter().filter_map(|c| field.absolute_precision(c)).min() {
            self.doubt.get_or_insert(Error::Undecided {
                degree: lead.degree() as u32,
                precision,
            });
        }
        self.relations.push((lead, tail));
    }

    /// The row of a class, reduced by the pivots.
    fn reduce<F: ValuedField<Element = E>>(&self, field: &F, mut row: Vec<E>) -> Vec<E> {
        row.resize(2 * row.len(), field.zero());
        Pivot::substitute_each(&self.pivots, field, &mut row);
        row.iter_mut().for_each(|entry| field.settle(entry));
        row
    }

    /// The same on a recording, one pivot at a time.
    fn reduce_and_note<F: ValuedField<Element = E>>(
        &self,
        field: &F,
        mut row: Vec<E>,
        journal: &Journal,
        number: usize,
    ) -> Result<Vec<E>> {
        journal.write(number, Write::new(field, Action::Load, (0..).zip(&row)))?;
        row.resize(2 * row.len(), field.zero());
        for pivot in &self.pivots {
            if pivot.substitute(field, &mut row) {
                let entries = pivot
                    .form
                    .columns
                    .iter()
                    .map(|&column| (column, &row[column as usize]));
                journal.write(
                    number,
                    Write::new(field, Action::Clear(pivot.column as u32), entries),
                )?;
            }
        }
        Ok(row)
    }

    /// Minus the coefficients of a class on the standard monomials.
    pub fn tail<F: ValuedField<Element = E>>(&self, field: &F, class: &[E]) -> Vec<E> {
        self.reduce(field, class.to_vec()).split_off(class.len())
    }

    pub fn basis<F: ValuedField<Element = E>>(
        &self,
        from: &GroebnerBasis<F>,
    ) -> Result<GroebnerBasis<F>> {
        let mut report = from.report.clone();
        if self.doubt.is_some() {
            report.status = Status::Conditional;
        }
        let tails = self.relations.iter().map(|(lead, tail)| (lead, &tail[..]));
        lex_basis(&from.ring, &self.monomials, tails, report)
    }
}

/// The basis whose elements have these leads, and these tails on the standard monomials.
pub(crate) fn lex_basis<'a, F: ValuedField<Element: 'a>>(
    ring: &Ring<F>,
    standard: &[Monomial],
    relations: impl Iterator<Item = (&'a Monomial, &'a [F::Element])>,
    report: Report,
) -> Result<GroebnerBasis<F>> {
    let field = ring.field();
    let ring = ring.with_order(TermOrder::lex(ring.variables().len()))?;
    let element = |(lead, tail): (&Monomial, &[F::Element])| {
        let terms = standard
            .iter()
            .cloned()
            .zip(tail.iter().cloned())
            .rev()
            .filter(|(_, c)| !field.is_exact_zero(c));
        Polynomial {
            terms: [(lead.clone(), field.one())]
                .into_iter()
                .chain(terms)
                .collect(),
        }
    };
    Ok(GroebnerBasis::from_reduced(
        &ring,
        relations.map(element).collect(),
        report,
    ))
}
