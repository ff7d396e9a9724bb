//! The S-pairs of F5.

use super::{Engine, Signature};
use crate::ValuedField;

/// Pairs of elements by degree. Admissibility is tested only when a degree comes up, as the
/// certificate ends most runs before the greater part of the pairs is reached.
#[derive(Default)]
pub(super) struct Pairs {
    by_degree: Vec<Vec<(u32, u32)>>,
    /// The number of elements whose pairs have been formed.
    paired: usize,
}

impl Pairs {
    pub fn next_degree(&self, done: Option<u32>) -> Option<u32> {
        (done.unwrap_or(0)..self.by_degree.len() as u32).find(|&degree| !self.by_degree[degree as usize].is_empty())
    }

    #[inline]
    fn of_degree(&mut self, degree: u32) -> &mut Vec<(u32, u32)> {
        if self.by_degree.len() <= degree as usize {
            self.by_degree.resize(degree as usize + 8, Vec::new());
        }
        &mut self.by_degree[degree as usize]
    }
}

impl<F: ValuedField> Engine<'_, F> {
    /// Pairs each new element with all before it.
    ///
    /// A pair in the finished `degree` is one whose older lead divides the newer. Its greater half
    /// was that lead's reducer in the same matrix, so it is already done.
    pub(super) fn add_pairs(&self, pairs: &mut Pairs, degree: u32) {
        for (j, new) in self.elements.iter().enumerate().skip(pairs.paired.max(self.known)) {
            for (i, old) in self.elements[..j].iter().enumerate() {
                let pair_degree = self.table.lcm_degree(old.lead, new.lead);
                if pair_degree > degree {
                    pairs.of_degree(pair_degree).push((i as u32, j as u32));
                }
            }
        }
        pairs.paired = self.elements.len();
    }

    /// Removes the pairs of one degree, and gives the signatures of both halves of the admissible
    /// ones: those whose halves pass the F5 criterion and differ in signature.
    pub(super) fn pop_admissible_pairs(&mut self, pairs: &mut Pairs, degree: u32) -> Vec<Signature> {
        let due = std::mem::take(pairs.of_degree(degree));
        let mut signatures = Vec::with_capacity(2 * due.len());
        for (i, j) in due {
            let (old, new) = (self.elements[i as usize], self.elements[j as usize]);
            let lcm = self.table.lcm(old.lead, new.lead);
            if let Some((_, first)) = self.multiple_with_lead(new, lcm)
                && let Some((_, second)) = self.multiple_with_lead(old, lcm)
                && first != second
            {
                signatures.extend([first, second]);
            }
        }
        signatures
    }
}
