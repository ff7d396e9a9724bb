//! Vaccon's tropical Matrix-F5 (2015), which has the full choice of pivot within a generator.

use std::mem::replace;
use std::ops::Range;

use super::echelon::Row;
use super::matrix::Greatest;
use super::{Engine, Signature};
use crate::polynomials::table::{Id, MonomialTable};
use crate::{Result, Stage, ValuedField};

impl<F: ValuedField> Engine<'_, F> {
    pub(super) fn matrix_f5(&mut self) -> Result<()> {
        // For each generator, the multipliers of its rows in the current degree.
        let mut multipliers: Vec<Vec<Id>> = Vec::new();
        let Some(first) = self.next_generator_degree(None) else { return Ok(()) };
        for degree in first.. {
            if !self.signatures_should_reach(degree) {
                break;
            }
            self.start_matrix(degree)?;
            for (index, list) in (1..).zip(&mut multipliers) {
                *list = self.next_multipliers(list, index);
            }
            multipliers.extend(self.generators(degree).map(|_| vec![MonomialTable::ONE]));
            for (i, list) in multipliers.iter().enumerate() {
                for &monomial in list {
                    self.add_row(self.known + i, monomial, Signature { index: i as u32 + 1, monomial })?;
                }
            }
            self.announce_matrix(Stage::Signatures);
            let mut start = 0;
            for list in &multipliers {
                self.reduce_with_full_pivoting(start..start + list.len())?;
                start += list.len();
            }
        }
        Ok(())
    }

    /// The multipliers of the next degree that pass the F5 criterion, in increasing order. Those
    /// that pass are closed under division, so each is a multiple of a current one.
    fn next_multipliers(&mut self, current: &[Id], index: u32) -> Vec<Id> {
        let mut next = Vec::new();
        for variable in 0..self.table.variables() {
            let x = self.table.variable(variable);
            for &old in current {
                // Each monomial comes once, from its quotient by its first variable.
                if self.table.exponents(old)[..variable].iter().all(|&e| e == 0) {
                    next.push(self.table.mul(x, old));
                }
            }
        }
        next.retain(|&monomial| self.passes_f5_criterion(Signature { index, monomial }));
        next.sort_unstable_by(|&a, &b| self.table.compare(a, b));
        next
    }

    /// Reduces the rows of one generator, each time pivoting on the greatest term of all that remain.
    fn reduce_with_full_pivoting(&mut self, rows: Range<usize>) -> Result<()> {
        let mut remaining = Vec::new();
        for row in rows {
            self.eliminate(row)?;
            remaining.push((self.matrix.rows[row].signature, self.take_row()));
        }
        while !remaining.is_empty() {
            let known = remaining.iter().enumerate().filter_map(|(i, (_, (_, greatest)))| Some((i, greatest.known?)));
            let best = known.reduce(|best, other| if self.outranks(other.1, best.1) { other } else { best });
            let (signature, (row, greatest)) = remaining.remove(best.map_or(0, |(i, _)| i));
            if let Some((_, lead)) = best {
                let mut rivals = remaining.iter().filter_map(|(_, (_, greatest))| greatest.unknown);
                self.report.depends_on_precision |= rivals.any(|rival| !self.outranks(lead, rival));
            }
            self.echelon.row = row;
            let Some(column) = self.pivot(greatest)?.pivot() else { continue };
            let lead = self.matrix.columns[column];
            if !self.elements.iter().any(|e| e.signature.index <= signature.index && self.table.divides(e.lead, lead)) {
                self.add_element(self.last_pivot_row(), signature);
            }
            for (_, entry) in
                remaining.iter_mut().filter(|(_, (row, _))| row.columns.binary_search(&(column as u32)).is_ok())
            {
                let row = &entry.0;
                self.report.depends_on_precision |=
                    self.echelon.eliminate(self.ring.field(), &row.columns, &row.values, row.index);
                entry.1 = self.greatest(&self.echelon.row);
                std::mem::swap(&mut entry.0, &mut self.echelon.row);
            }
        }
        Ok(())
    }

    fn take_row(&mut self) -> (Row<F::Element>, Greatest) {
        let greatest = self.greatest(&self.echelon.row);
        let spare = Row::with_capacity(self.echelon.row.columns.len());
        (replace(&mut self.echelon.row, spare), greatest)
    }
}
