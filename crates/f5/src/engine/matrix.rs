//! Macaulay matrices: their rows as multiples of polynomials, and the search for pivots.

use std::ops::Range;

use super::echelon::Row;
use super::{Engine, Signature, Sparse};
use crate::polynomials::table::{Id, IdMap};
use crate::{Error, LossyPivot, MatrixSize, Result, Stage, Valuation, ValuedField};

/// Limits that turn a hopeless computation into an error, before it fills the memory.
const MAX_DEGREE: u32 = 1 << 20;
const MAX_ENTRIES: usize = 1 << 27;
const MAX_EXPONENTS: usize = 1 << 29;

/// The row `multiplier * polynomial`.
#[derive(Clone)]
pub(super) struct Multiple {
    pub polynomial: usize,
    pub signature: Signature,
    /// Where [`Matrix::entries`] has the column of each term.
    entries: Range<usize>,
}

/// The shape of a matrix. Its columns are only the monomials that occur.
pub(super) struct Matrix {
    pub degree: u32,
    pub columns: Vec<Id>,
    pub rows: Vec<Multiple>,
    column_of: IdMap<u32>,
    entries: Vec<u32>,
}

impl Matrix {
    pub fn new() -> Self {
        let (columns, rows, entries) = (Vec::with_capacity(128), Vec::with_capacity(128), Vec::with_capacity(2048));
        Self { degree: 0, columns, rows, column_of: IdMap::default(), entries }
    }
}

/// What became of a row.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Outcome {
    Pivot(usize),
    Zero,
    InexactZero,
}

impl Outcome {
    pub fn pivot(self) -> Option<usize> {
        if let Self::Pivot(column) = self { Some(column) } else { None }
    }
}

/// A term of a row, with its weight in the tropical order.
#[derive(Clone, Copy)]
pub(super) struct Term {
    weight: i128,
    valuation: i64,
    monomial: Id,
    position: usize,
}

/// The greatest term of a row that is known not to be zero, and the greatest that an inexact zero
/// could be.
#[derive(Clone, Copy, Default)]
pub(super) struct Greatest {
    pub known: Option<Term>,
    pub unknown: Option<Term>,
}

impl<F: ValuedField> Engine<'_, F> {
    pub(super) fn start_matrix(&mut self, degree: u32) -> Result<()> {
        if degree > MAX_DEGREE {
            return Err(Error::TooLarge(format!(
                "the computation reached degree {degree}, past the limit of {MAX_DEGREE}"
            )));
        }
        let matrix = &mut self.matrix;
        for monomial in matrix.columns.drain(..) {
            *matrix.column_of.slot(monomial) = None;
        }
        matrix.degree = degree;
        matrix.rows.clear();
        matrix.entries.clear();
        self.echelon.clear();
        Ok(())
    }

    pub(super) fn add_row(&mut self, polynomial: usize, multiplier: Id, signature: Signature) -> Result<()> {
        let (start, matrix) = (self.matrix.entries.len(), &mut self.matrix);
        let terms = &self.polynomials[polynomial].monomials;
        matrix.entries.extend(terms.iter().map(|&term| {
            let monomial = self.table.mul(multiplier, term);
            *matrix.column_of.slot(monomial).get_or_insert_with(|| {
                matrix.columns.push(monomial);
                matrix.columns.len() as u32 - 1
            })
        }));
        matrix.rows.push(Multiple { polynomial, signature, entries: start..matrix.entries.len() });
        self.echelon.operations += terms.len() as u64;
        self.check_size()
    }

    /// Sorts some rows, which are multiples of elements, by decreasing lead.
    pub(super) fn sort_rows_by_lead(&mut self, from: usize) {
        let Matrix { rows, columns, entries, .. } = &mut self.matrix;
        let lead = |row: &Multiple| columns[entries[row.entries.start] as usize];
        rows[from..].sort_unstable_by(|a, b| self.table.compare(lead(b), lead(a)));
    }

    fn check_size(&self) -> Result<()> {
        if self.matrix.entries.len().max(self.echelon.stored()) > MAX_ENTRIES
            || self.table.len() * (self.table.variables() + 16) > MAX_EXPONENTS
            || self.options.budget.is_some_and(|budget| self.echelon.operations > budget)
        {
            let (degree, rows, columns) = (self.matrix.degree, self.matrix.rows.len(), self.matrix.columns.len());
            return Err(Error::TooLarge(format!(
                "the matrix in degree {degree} is too large: {rows} x {columns} so far"
            )));
        }
        Ok(())
    }

    /// Records the size of the finished matrix, and tells the observer.
    pub(super) fn announce_matrix(&mut self, stage: Stage) {
        let Matrix { degree, rows, columns, .. } = &self.matrix;
        self.echelon.widen(self.field(), columns.len());
        if !rows.is_empty() {
            let size = MatrixSize { stage, degree: *degree, rows: rows.len(), columns: columns.len() };
            self.options.announce(&size);
            self.report.matrices.push(size);
        }
    }

    /// Reduces a row by the pivots so far, into `self.echelon.row`.
    pub(super) fn eliminate(&mut self, row: usize) -> Result<()> {
        let row = &self.matrix.rows[row];
        let (columns, values) =
            (&self.matrix.entries[row.entries.clone()], &self.polynomials[row.polynomial].coefficients);
        self.report.depends_on_precision |=
            self.echelon.eliminate(self.ring.field(), columns, values, row.signature.index);
        self.check_size()
    }

    /// One step of Algorithm 3: reduces a row, and pivots on its greatest term.
    pub(super) fn reduce_row(&mut self, row: usize) -> Result<Outcome> {
        self.eliminate(row)?;
        self.pivot(self.greatest(&self.echelon.row))
    }

    #[inline]
    pub(super) fn outranks(&self, a: Term, b: Term) -> bool {
        a.weight < b.weight || (a.weight == b.weight && self.table.break_tie(a.monomial, b.monomial).is_gt())
    }

    pub(super) fn greatest(&self, row: &Row<F::Element>) -> Greatest {
        let mut greatest = Greatest::default();
        for (position, (&column, value)) in row.columns.iter().zip(&row.values).enumerate() {
            let (best, valuation) = match self.field().valuation(value) {
                Valuation::Known(valuation) => (&mut greatest.known, valuation),
                Valuation::AtLeast(bound) => (&mut greatest.unknown, bound),
                Valuation::Infinite => continue,
            };
            let monomial = self.matrix.columns[column as usize];
            let weight = self.table.order.term_weight(valuation, self.table.weight(monomial));
            let term = Term { weight, valuation, monomial, position };
            if best.is_none_or(|best| self.outranks(term, best)) {
                *best = Some(term);
            }
        }
        greatest
    }

    /// Makes `self.echelon.row` a pivot row, if its lead is decided.
    pub(super) fn pivot(&mut self, greatest: Greatest) -> Result<Outcome> {
        let Some(lead) = greatest.known else {
            self.report.zero_rows += 1;
            self.report.depends_on_precision |= greatest.unknown.is_some();
            return Ok(if greatest.unknown.is_some() { Outcome::InexactZero } else { Outcome::Zero });
        };
        if let Some(rival) = greatest.unknown.filter(|&rival| self.outranks(rival, lead)) {
            return Err(Error::Undecided { degree: self.matrix.degree, precision: rival.valuation });
        }
        let field = self.field();
        let least_precision = |values: &[F::Element]| values.iter().filter_map(|c| field.absolute_precision(c)).min();
        let before = if self.options.record_pivots && lead.valuation > 0 {
            least_precision(&self.echelon.row.values)
        } else {
            None
        };
        let column = self.echelon.push_pivot(field, lead.position);
        if let Some(precision_before) = before
            && let Some(precision_after) = least_precision(self.echelon.last_tail().1)
        {
            let monomial = self.table.monomial(lead.monomial);
            self.report.lossy_pivots.push(LossyPivot {
                monomial,
                valuation: lead.valuation,
                precision_before,
                precision_after,
            });
        }
        Ok(Outcome::Pivot(column))
    }

    /// The latest pivot row, as a monic polynomial.
    pub(super) fn last_pivot_row(&self) -> Sparse<F::Element> {
        let (columns, values) = self.echelon.last_tail();
        let columns = std::iter::once(self.echelon.last_pivot().column).chain(columns.iter().copied());
        Sparse {
            monomials: columns.map(|column| self.matrix.columns[column as usize]).collect(),
            coefficients: std::iter::once(self.field().one()).chain(values.iter().cloned()).collect(),
        }
    }
}
