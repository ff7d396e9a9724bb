//! Tropical F4: Buchberger's criterion, degree by degree, adding whatever is missing.

use super::critical_pairs::CriticalPair;
use super::matrix::Outcome;
use super::{CriticalPairs, Element, Engine, Signature};
use crate::polynomials::table::{Id, MonomialTable};
use crate::{Result, Stage, Status, ValuedField};

impl<F: ValuedField> Engine<'_, F> {
    /// After each degree, the minimal elements up to that degree are final and form a basis there.
    pub(super) fn complete(&mut self) -> Result<()> {
        let (mut pairs, mut paired) = (CriticalPairs::default(), Vec::<Element>::new());
        let mut done = None;
        loop {
            let leads = self.minimal.iter().chain(&self.elements[..self.known]).map(|e| self.table.degree(e.lead));
            let due = leads.filter(|&d| Some(d) > done).chain(pairs.degrees(&self.table));
            let Some(degree) = due.chain(self.next_generator_degree(done)).min() else { return Ok(()) };
            if self.has_regular_series() || self.fills(degree) {
                return Ok(());
            }
            if !self.options.allows(degree) {
                self.report.truncated_at = self.options.degree_bound;
                return Ok(());
            }
            let critical = pairs.take(&self.table, degree);
            if !self.degree_is_complete(degree) {
                let inexact = self.reduce_pairs(&critical, &paired, degree)?;
                if inexact && !self.degree_is_complete(degree) {
                    self.report.status = Status::Conditional;
                }
            }
            for element in
                self.minimal.iter().filter(|e| self.table.degree(e.lead) == degree).copied().collect::<Vec<_>>()
            {
                pairs.insert(&mut self.table, element.lead);
                paired.push(element);
            }
            done = Some(degree);
        }
    }

    /// Reduces the S-pairs and the generators of one degree, and keeps the rows that do not vanish.
    /// Returns whether a row was dropped as inexact zeros.
    fn reduce_pairs(&mut self, critical: &[CriticalPair], paired: &[Element], degree: u32) -> Result<bool> {
        self.start_matrix(degree)?;
        for (generator, signature) in self.generators(degree) {
            self.add_row(generator, MonomialTable::ONE, signature)?;
        }
        // Both halves of each pair, and the known elements, which generate too. A half that is the
        // reducer of its own lead would cancel against itself.
        let known =
            self.elements[..self.known].iter().filter(|e| self.table.degree(e.lead) == degree).map(|e| (*e, e.lead));
        let mut halves: Vec<(Element, Id)> = known.collect();
        halves.extend(critical.iter().flat_map(|pair| pair.members.map(|i| (paired[i], pair.lcm))));
        halves.retain(|(element, lead)| {
            self.reducer(*lead).is_none_or(|reducer| reducer.polynomial != element.polynomial)
        });
        halves.sort_by(|(a, x), (b, y)| self.table.compare(*x, *y).then(a.polynomial.cmp(&b.polynomial)));
        halves.dedup_by_key(|(element, lead)| (element.polynomial, *lead));
        for (element, lead) in halves {
            self.add_multiple(element, lead)?;
        }
        self.matrix.rows.sort_by_key(|row| row.signature.index);
        let targets = self.matrix.rows.len();
        self.eliminate_reducers(Stage::Completion)?;
        let mut inexact = false;
        for row in 0..targets {
            match self.reduce_row(row)? {
                Outcome::Pivot(_) => {
                    let index = self.echelon.last_pivot().index;
                    self.add_element(self.last_pivot_row(), Signature { index, monomial: MonomialTable::ONE });
                    self.report.completion_elements += 1;
                }
                Outcome::InexactZero => inexact = true,
                Outcome::Zero => {}
            }
        }
        Ok(inexact)
    }
}
