//! The tropical F5 algorithm: Algorithms 1 and 2 of the paper, over all generators at once.

use rustc_hash::FxHashSet;

use super::admissible_pairs::Pairs;
use super::{Element, Engine, Signature};
use crate::polynomials::table::MonomialTable;
use crate::{Result, Stage, ValuedField};

/// What symbolic preprocessing keeps between degrees.
#[derive(Default)]
struct Preprocessing {
    /// The elements, so that the first whose lead divides a monomial reaches it with least signature.
    by_ratio: Vec<Element>,
    /// The signatures that have a row in the current matrix.
    taken: FxHashSet<Signature>,
    /// For each column, the least signature with which the basis reaches it.
    reached: Vec<Option<Signature>>,
}

impl<F: ValuedField> Engine<'_, F> {
    /// Runs until the certificate can take over. On its own, F5 may neither end nor be complete.
    pub(super) fn f5(&mut self) -> Result<()> {
        let (mut pairs, mut state) = (Pairs::default(), Preprocessing::default());
        state.taken.reserve(100);
        let mut done = None;
        while let Some(degree) = pairs.next_degree(done).into_iter().chain(self.next_generator_degree(done)).min() {
            if !self.signatures_should_reach(degree) {
                break;
            }
            let halves = self.pop_admissible_pairs(&mut pairs, degree);
            self.symbolic_preprocessing(&mut state, &halves, degree)?;
            self.reduce_by_signature(&state.reached)?;
            self.add_pairs(&mut pairs, degree);
            done = Some(degree);
        }
        Ok(())
    }

    /// Builds the Macaulay matrix of one degree: a row for each signature, in increasing order.
    fn symbolic_preprocessing(&mut self, state: &mut Preprocessing, halves: &[Signature], degree: u32) -> Result<()> {
        self.start_matrix(degree)?;
        state.taken.clear();
        state.reached.clear();
        for new in &self.elements[state.by_ratio.len()..] {
            // On a tie the newer element goes first, as it needs the smaller multiplier.
            let position = state.by_ratio.partition_point(|e| e.compare_multiples(new, &self.table).is_lt());
            state.by_ratio.insert(position, *new);
        }
        for (generator, signature) in self.generators(degree) {
            self.add_row(generator, MonomialTable::ONE, signature)?;
        }
        for &signature in halves {
            if state.taken.insert(signature) {
                self.add_rewritten_row(signature)?;
            }
        }
        while let Some(&monomial) = self.matrix.columns.get(state.reached.len()) {
            let mut least = None;
            for &element in &state.by_ratio {
                if self.table.divides(element.lead, monomial)
                    && let Some((multiplier, signature)) = self.multiple_with_lead(element, monomial)
                {
                    if state.taken.insert(signature) {
                        self.add_row(element.polynomial, multiplier, signature)?;
                    }
                    least = Some(signature);
                    break;
                }
            }
            state.reached.push(least);
        }
        self.matrix.rows.sort_unstable_by(|a, b| a.signature.compare(b.signature, &self.table));
        Ok(())
    }

    /// Rewriting: of the multiples with this signature, takes that of the element whose own
    /// signature is greatest, which is the latest.
    fn add_rewritten_row(&mut self, signature: Signature) -> Result<()> {
        let divides = |s: Signature| s.index == signature.index && self.table.divides(s.monomial, signature.monomial);
        let latest = *self.elements.iter().rfind(|e| divides(e.signature)).expect("the element of the pair itself");
        let multiplier = self.table.div(signature.monomial, latest.signature.monomial);
        self.add_row(latest.polynomial, multiplier, signature)
    }

    /// The tropical LUP form, with no choice of row. Keeps the generators, and the rows whose lead
    /// is new up to their signature.
    fn reduce_by_signature(&mut self, reached: &[Option<Signature>]) -> Result<()> {
        self.announce_matrix(Stage::Signatures);
        for row in 0..self.matrix.rows.len() {
            let Some(column) = self.reduce_row(row)?.pivot() else { continue };
            let signature = self.matrix.rows[row].signature;
            let is_generator = signature.index > 0 && signature.monomial == MonomialTable::ONE;
            if is_generator || reached[column].is_none_or(|least| least.compare(signature, &self.table).is_gt()) {
                self.add_element(self.last_pivot_row(), signature);
            }
        }
        Ok(())
    }
}
