//! The matrix of one degree: its rows are reduced in turn, each pivoting on its greatest term.
//!
//! Adding a row and reducing one are the operations that cost, so work and memory are counted here.

use super::headings::Origins;
use super::leads::{Element, Leads};
use super::rows::Rows;
use super::shape::Shape;
use super::signature::Signature;
use crate::control::Claim;
use crate::polynomials::greatest::Greatest;
use crate::polynomials::table::{Id, MonomialTable};
use crate::{Candidate, Error, LossyPivot, MatrixSize, Options, Report, Result, Rules, Stage};

/// Limits that turn a hopeless computation into an error, before it fills the memory.
const MAX_ENTRIES: usize = 1 << 27;
const MAX_EXPONENTS: usize = 1 << 29;
/// In estimated nanoseconds.
const UNCHECKED_WORK: u64 = 50_000;

/// What became of a row.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Outcome {
    Pivot(usize),
    Zero,
    InexactZero,
}

impl Outcome {
    pub fn pivot(self) -> Option<usize> {
        if let Self::Pivot(column) = self {
            Some(column)
        } else {
            None
        }
    }
}

/// A row that is reduced by the pivots so far, and waits to become one.
pub(super) struct Waiting {
    number: usize,
    pub row: usize,
    pub greatest: Greatest,
}

/// One matrix after another, with the polynomials whose multiples are their rows.
pub(super) struct Matrix<'a> {
    /// The monomials of each polynomial: the known basis, the generators by degree, and then the elements found.
    pub polynomials: Vec<Vec<Id>>,
    pub shape: Shape,
    pub report: Report,
    rows: &'a mut dyn Rows,
    options: &'a Options,
    claim: Claim,
    origins: Origins,
}

impl<'a> Matrix<'a> {
    pub fn new(
        polynomials: Vec<Vec<Id>>,
        rows: &'a mut dyn Rows,
        report: Report,
        options: &'a Options,
    ) -> Self {
        Self {
            origins: Origins {
                given: polynomials.len(),
                owners: Vec::new(),
            },
            polynomials,
            shape: Shape::new(),
            report,
            rows,
            options,
            claim: options.claim(),
        }
    }

    pub fn start(&mut self, degree: u32) -> Result<()> {
        self.options.start_degree(degree)?;
        self.shape.restart(degree);
        self.rows.restart(0);
        Ok(())
    }

    /// Adds a multiple of one of the polynomials.
    pub fn add_row(
        &mut self,
        table: &mut MonomialTable,
        polynomial: usize,
        multiplier: Id,
        signature: Signature,
    ) -> Result<()> {
        let terms = &self.polynomials[polynomial];
        self.shape
            .add_row(table, polynomial, terms, multiplier, signature);
        let cost = self.rows.cost(polynomial);
        let usage = self.rows.usage();
        usage.operations += terms.len() as u64;
        usage.work += 100 + terms.len() as u64 * (20 + cost);
        self.check_size(table)
    }

    /// Adds the generators of the matrix's degree.
    pub fn add_generators(&mut self, table: &mut MonomialTable, leads: &Leads) -> Result<()> {
        for (generator, unit) in leads.generators(self.shape.degree) {
            self.add_row(table, generator, MonomialTable::ONE, unit)?;
        }
        Ok(())
    }

    /// Adds the multiple of an element that has this lead. Of its signature, only the index counts.
    pub fn add_multiple(
        &mut self,
        table: &mut MonomialTable,
        element: Element,
        lead: Id,
    ) -> Result<()> {
        let multiplier = table.div(lead, element.lead);
        self.add_row(table, element.polynomial, multiplier, element.signature)
    }

    /// Ends the adding of rows: records the size, and tells the observer.
    pub fn close(&mut self, table: &MonomialTable, stage: Stage) {
        let Shape {
            degree,
            rows,
            columns,
            ..
        } = &self.shape;
        self.rows.restart(columns.len());
        if !rows.is_empty() {
            let size = MatrixSize {
                stage,
                degree: *degree,
                rows: rows.len(),
                columns: columns.len(),
            };
            self.report.announce(size, self.options);
            if let Some(journal) = &self.options.journal {
                self.origins
                    .open(journal, stage, &self.shape, &self.polynomials, table);
            }
        }
    }

    /// One step of Algorithm 3: reduces a row, and pivots on its greatest term.
    pub fn reduce_row(&mut self, table: &MonomialTable, row: usize) -> Result<Outcome> {
        self.eliminate(table, row)?;
        let greatest = self.greatest(table);
        self.pivot(table, row, greatest)
    }

    /// Keeps the latest pivot row, as a monic polynomial whose lead comes first.
    pub fn keep_pivot(&mut self, table: &MonomialTable, signature: Signature) -> Element {
        let (tail, lead) = self.rows.keep_pivot();
        let monomials: Vec<Id> = [lead]
            .iter()
            .chain(tail)
            .map(|&column| self.shape.columns[column as usize])
            .collect();
        self.rows.usage().kept_bytes += monomials.len() * (40 + 4 * table.variables());
        let element = Element {
            polynomial: self.polynomials.len(),
            lead: monomials[0],
            signature,
        };
        self.polynomials.push(monomials);
        element
    }

    pub fn rules(&self) -> &'a Rules {
        &self.options.rules
    }

    /// An element, as a rule sees it.
    pub fn candidate<'t>(&self, table: &'t MonomialTable, element: Element) -> Candidate<'t> {
        Candidate {
            lead: table.exponents(element.lead),
            valuation: 0,
            precision: self.rows.tail_precision(element.polynomial),
            is_of_pair: false,
            rank: 0,
        }
    }

    /// The least absolute precision in a waiting row.
    pub fn precision_of(&mut self, waiting: &Waiting) -> Option<i64> {
        self.rows.exchange(waiting.number);
        let precision = self.rows.least_precision();
        self.rows.exchange(waiting.number);
        precision
    }

    /// The greatest signature index that went into the latest pivot row.
    pub fn pivot_index(&self) -> u32 {
        self.rows.pivot_index()
    }

    /// Makes the tail of a polynomial one of its own, and returns its position.
    pub fn copy_tail(&mut self, polynomial: usize) -> usize {
        self.rows.copy_tail(polynomial);
        self.origins.owners.push(polynomial);
        self.polynomials
            .push(self.polynomials[polynomial][1..].to_vec());
        self.polynomials.len() - 1
    }

    /// Puts what the pivots so far leave of a row in place of all but the first terms of a polynomial.
    pub fn store_remainder(
        &mut self,
        table: &MonomialTable,
        row: usize,
        polynomial: usize,
        kept_terms: usize,
    ) -> Result<()> {
        self.eliminate(table, row)?;
        let columns = self.rows.store(polynomial, kept_terms);
        let monomials = &mut self.polynomials[polynomial];
        monomials.truncate(kept_terms);
        monomials.extend(
            columns
                .iter()
                .map(|&column| self.shape.columns[column as usize]),
        );
        self.rows.usage().kept_bytes += monomials.len() * (40 + 4 * table.variables());
        Ok(())
    }

    /// Reduces a row and sets it aside, so that the caller can choose among several pivots.
    pub fn set_aside(&mut self, table: &MonomialTable, row: usize) -> Result<Waiting> {
        self.eliminate(table, row)?;
        let greatest = self.greatest(table);
        Ok(Waiting {
            number: self.rows.set_aside(),
            row,
            greatest,
        })
    }

    /// Makes a waiting row a pivot. It is `contested` if an inexact zero of another could outrank it.
    pub fn promote(
        &mut self,
        table: &MonomialTable,
        waiting: Waiting,
        contested: bool,
    ) -> Result<Outcome> {
        self.report.depends_on_precision |= contested;
        self.rows.exchange(waiting.number);
        self.pivot(table, waiting.row, waiting.greatest)
    }

    /// Clears the latest pivot's column in a waiting row.
    pub fn update(&mut self, table: &MonomialTable, waiting: &mut Waiting) -> Result<()> {
        if let Some(is_second_order) = self.rows.reduce_again(waiting.number) {
            self.report.depends_on_precision |= is_second_order;
            waiting.greatest = self.greatest(table);
            self.rows.exchange(waiting.number);
        }
        self.note(waiting.row)
    }

    /// Tells the journal, if there is one, what was just done to a row.
    #[inline]
    fn note(&mut self, row: usize) -> Result<()> {
        let Some(journal) = &self.options.journal else {
            return Ok(());
        };
        (self.rows.take_writes().into_iter()).try_for_each(|write| journal.write(row, write))
    }

    /// Makes a row the current one, reduced by the pivots so far.
    fn eliminate(&mut self, table: &MonomialTable, position: usize) -> Result<()> {
        let row = &self.shape.rows[position];
        let columns = self.shape.columns_of(row);
        self.report.depends_on_precision |=
            self.rows
                .reduce(row.polynomial, columns, row.signature.index);
        self.note(position)?;
        self.check_size(table)
    }

    fn greatest(&mut self, table: &MonomialTable) -> Greatest {
        let (columns, valuations) = self.rows.valuations();
        Greatest::of(table, &self.shape.columns, columns, valuations)
    }

    /// Makes the current row a pivot row, if its lead is decided.
    fn pivot(&mut self, table: &MonomialTable, row: usize, greatest: Greatest) -> Result<Outcome> {
        let Some(lead) = greatest.known else {
            self.report.zero_rows += 1;
            self.report.depends_on_precision |= greatest.unknown.is_some();
            return Ok(if greatest.unknown.is_some() {
                Outcome::InexactZero
            } else {
                Outcome::Zero
            });
        };
        if let Some(rival) = greatest.unknown.filter(|rival| rival.outranks(lead, table)) {
            return Err(Error::Undecided {
                degree: self.shape.degree,
                precision: rival.valuation,
            });
        }
        let is_recorded = self.options.record_pivots && lead.valuation > 0;
        let before = if is_recorded {
            self.rows.least_precision()
        } else {
            None
        };
        self.rows
            .pivot(lead.position as usize, self.options.has_inexact_leads);
        self.note(row)?;
        if let Some(precision_before) = before
            && let Some(precision_after) = self.rows.pivot_precision()
        {
            self.report.lossy_pivots.push(LossyPivot {
                monomial: table.monomial(lead.monomial),
                valuation: lead.valuation,
                precision_before,
                precision_after,
            });
        }
        Ok(Outcome::Pivot(lead.column as usize))
    }

    /// Small matrices are checked once in many rows, unless a budget has to be met exactly.
    #[inline]
    fn check_size(&mut self, table: &MonomialTable) -> Result<()> {
        let can_wait = self.rows.usage().work < UNCHECKED_WORK && self.options.budget.is_none();
        if can_wait {
            Ok(())
        } else {
            self.account(table)
        }
    }

    fn account(&mut self, table: &MonomialTable) -> Result<()> {
        let Shape {
            degree,
            rows,
            columns,
            ..
        } = &self.shape;
        let entries = self.shape.entry_count();
        let stored = self.rows.stored();
        let usage = self.rows.usage();
        if entries.max(stored) > MAX_ENTRIES
            || table.len() * (table.variables() + 16) > MAX_EXPONENTS
            || self
                .options
                .budget
                .is_some_and(|budget| usage.operations > budget)
        {
            let size = format!("{} x {}", rows.len(), columns.len());
            return Err(Error::TooLarge(format!(
                "the matrix in degree {degree} is too large: {size} so far"
            )));
        }
        // Vectors double as they grow.
        let matrix = 8 * entries + columns.len() * usage.column_bytes + 2 * usage.matrix_bytes;
        self.claim
            .resize(table.footprint() + matrix + usage.kept_bytes)?;
        self.options.spend(std::mem::take(&mut usage.work))
    }
}
