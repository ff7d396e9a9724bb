//! The S-pairs of F5.

use super::leads::Leads;
use super::signature::Signature;
use crate::polynomials::table::MonomialTable;

/// Pairs of elements by degree. Admissibility is tested only when a degree comes up, as the
/// certificate ends most runs before the greater part of the pairs is reached.
#[derive(Default)]
pub(super) struct Pairs {
    by_degree: Vec<Vec<(u32, u32)>>,
    /// The number of elements whose pairs have been formed.
    paired: usize,
}

/// A multiple of one element of a pair.
#[derive(Clone, Copy)]
pub(super) struct Half {
    pub signature: Signature,
    /// The polynomial of that element.
    pub polynomial: usize,
}

impl Pairs {
    pub fn next_degree(&self, done: Option<u32>) -> Option<u32> {
        (done.unwrap_or(0)..self.by_degree.len() as u32)
            .find(|&degree| !self.by_degree[degree as usize].is_empty())
    }

    #[inline]
    fn of_degree(&mut self, degree: u32) -> &mut Vec<(u32, u32)> {
        if self.by_degree.len() <= degree as usize {
            self.by_degree.resize(degree as usize + 8, Vec::new());
        }
        &mut self.by_degree[degree as usize]
    }

    /// Pairs each new element with all before it.
    ///
    /// A pair in the finished `degree` is one whose older lead divides the newer. Its greater half
    /// was that lead's reducer in the same matrix, so it is already done.
    pub fn update(&mut self, table: &MonomialTable, leads: &Leads, degree: u32) {
        let elements = leads.elements();
        for (j, new) in elements
            .iter()
            .enumerate()
            .skip(self.paired.max(leads.known().len()))
        {
            for (i, old) in elements[..j].iter().enumerate() {
                let pair_degree = table.lcm_degree(old.lead, new.lead);
                if pair_degree > degree {
                    self.of_degree(pair_degree).push((i as u32, j as u32));
                }
            }
        }
        self.paired = elements.len();
    }

    /// Removes the pairs of one degree, and gives both halves of the admissible
    /// ones: those whose halves pass the F5 criterion and differ in signature.
    pub fn pop_admissible(
        &mut self,
        table: &mut MonomialTable,
        leads: &mut Leads,
        degree: u32,
    ) -> Vec<Half> {
        let due = std::mem::take(self.of_degree(degree));
        let mut halves = Vec::with_capacity(2 * due.len());
        for (i, j) in due {
            let old = leads.elements()[i as usize];
            let new = leads.elements()[j as usize];
            let lcm = table.lcm(old.lead, new.lead);
            if let Some((_, first)) = leads.multiple(table, new, lcm)
                && let Some((_, second)) = leads.multiple(table, old, lcm)
                && first != second
            {
                let half = |(signature, polynomial)| Half {
                    signature,
                    polynomial,
                };
                halves.extend([(first, new.polynomial), (second, old.polynomial)].map(half));
            }
        }
        halves
    }
}
