//! The elimination behind every factorisation.

use std::convert::Infallible;

use super::Matrix;
use crate::linear::{Echelon, INFINITE, Offer, Pivot, Steps, Vector, eliminate, least_known};
use crate::{Error, Valuation, ValuedField};

/// Which entry is the next pivot.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Pivoting {
    /// The next on the diagonal.
    None,
    /// The largest of the next column.
    Column,
    /// The largest that is left. The result must not depend on this choice.
    Full,
    /// The same, where the result does depend on it.
    Decisive,
}

pub(super) struct Row<E> {
    /// Its position in the matrix.
    pub number: usize,
    /// Once it is solved they stay, or with Jordan's steps they become the form of its unknown: minus the row over its
    /// pivot, with a zero in that column.
    pub entries: Vec<E>,
    /// The entry that each pivot so far has cleared in it, and then its own pivot, if it has one.
    pub cleared: Vec<E>,
    is_solved: bool,
}

pub(super) struct Solved<E> {
    pub column: usize,
    pub row: Row<E>,
}

impl<E> Solved<E> {
    pub fn pivot(&self) -> &E {
        self.row.cleared.last().expect("a solved row has its pivot")
    }
}

pub(super) struct Reduced<E> {
    /// In the order in which they were taken.
    pub solved: Vec<Solved<E>>,
    /// The rows that offer no pivot, in their order.
    pub rest: Vec<Row<E>>,
}

struct Gauss<'a, F> {
    field: &'a F,
    /// Whether a pivot's column is cleared in the earlier pivot rows too.
    is_jordan: bool,
    pivoting: Pivoting,
    /// The columns that can have a pivot.
    width: usize,
    /// That of the latest pivot.
    valuation: i64,
}

impl<F: ValuedField> Gauss<'_, F> {
    /// The latest pivot is the same for all numbers that agree with its rivals up to its first digit.
    fn rely_on_rivals(&self, row: &Row<F::Element>, column: usize) {
        let rivals = match self.pivoting {
            Pivoting::Column if column + 1 < self.width => column..column + 1,
            Pivoting::Decisive => 0..self.width,
            _ => return,
        };
        for rival in &row.entries[rivals] {
            self.field.rely_on_digits(rival, self.valuation + 1);
        }
    }
}

impl<F: ValuedField> Steps for Gauss<'_, F> {
    type Row = Row<F::Element>;
    type Pivot = (Pivot<F::Element>, Self::Row);
    type Error = Infallible;

    fn solve(&mut self, mut row: Self::Row, column: usize) -> Result<Self::Pivot, Infallible> {
        self.valuation = self
            .field
            .hint(&row.entries[column])
            .lower_bound()
            .unwrap_or(0);
        self.rely_on_rivals(&row, column);
        row.cleared.push(row.entries[column].clone());
        row.is_solved = true;
        let entries = Vector::take(self.field, &mut row.entries.clone());
        Ok((Pivot::new(self.field, entries, column), row))
    }

    fn substitute(
        &mut self,
        row: &mut Self::Row,
        (pivot, _): &Self::Pivot,
    ) -> Result<bool, Infallible> {
        if !row.is_solved {
            self.rely_on_rivals(row, pivot.column);
            row.cleared.push(row.entries[pivot.column].clone());
        }
        if !row.is_solved || self.is_jordan {
            pivot.substitute(self.field, &mut row.entries);
        }
        Ok(true)
    }

    fn keep(&mut self, (pivot, mut row): Self::Pivot) -> Self::Row {
        if self.is_jordan {
            row.entries[pivot.column] = self.field.zero();
            pivot.form.scatter(&mut row.entries);
        }
        row
    }
}

impl<F: ValuedField> Matrix<F> {
    /// Eliminates until no known pivot is left. The rows of `beside` follow the matrix's, and offer no pivots.
    pub(super) fn reduce(
        &self,
        beside: Option<&Self>,
        pivoting: Pivoting,
        is_jordan: bool,
    ) -> Reduced<F::Element> {
        let field = &self.field;
        let row = |number: usize| Row {
            number,
            entries: [
                &self.rows[number][..],
                beside.map_or(&[], |b| &b.rows[number]),
            ]
            .concat(),
            cleared: Vec::new(),
            is_solved: false,
        };
        let offer = |row: &Row<F::Element>| {
            let step = row.cleared.len().min(self.width);
            let columns = match pivoting {
                Pivoting::None if row.number != step => return None,
                Pivoting::None | Pivoting::Column => step..self.width.min(step + 1),
                Pivoting::Full | Pivoting::Decisive => 0..self.width,
            };
            let entry = least_known(
                row.entries[columns.clone()]
                    .iter()
                    .map(|entry| field.hint(entry)),
            )?;
            Some(Offer {
                rank: (entry.valuation, row.number),
                column: columns.start + entry.column,
            })
        };
        let rows = (0..self.height()).map(row).collect();
        let mut steps = Gauss {
            field,
            is_jordan,
            pivoting,
            width: self.width,
            valuation: 0,
        };
        let Ok(Echelon { solved, mut rest }) = eliminate(&mut steps, rows, usize::MAX, offer);
        if pivoting == Pivoting::Decisive {
            let left = rest.iter().flat_map(|row| &row.entries[..self.width]);
            left.for_each(|entry| field.rely_on_digits(entry, INFINITE));
        }
        rest.sort_by_key(|row| row.number);
        let solved = solved.into_iter().map(|solved| Solved {
            column: solved.offer.column,
            row: solved.row,
        });
        Reduced {
            solved: solved.collect(),
            rest,
        }
    }

    /// The error for entries among which no pivot was found.
    pub(super) fn no_pivot<'a>(
        &self,
        entries: impl IntoIterator<Item = &'a F::Element>,
        subject: &str,
    ) -> Error
    where
        F::Element: 'a,
    {
        let is_zero = |entry| self.field.valuation(entry) == Valuation::Infinite;
        match entries.into_iter().all(is_zero) {
            true => Error::NoValue(format!("{subject} is singular")),
            false => Error::Undecided(format!(
                "{subject} may be singular: what is left of it is zero to all known digits"
            )),
        }
    }
}

impl<E> Reduced<E> {
    /// The rows of the pivots, and then the others.
    pub fn rows(&self) -> impl Iterator<Item = &Row<E>> {
        self.solved
            .iter()
            .map(|solved| &solved.row)
            .chain(&self.rest)
    }

    /// The columns of the pivots, and then the others.
    pub fn columns(&self, width: usize) -> Vec<usize> {
        let taken = Vec::from_iter(self.solved.iter().map(|solved| solved.column));
        let free = (0..width).filter(|column| !taken.contains(column));
        taken.iter().copied().chain(free).collect()
    }
}
