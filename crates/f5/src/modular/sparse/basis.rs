//! The generators and the basis so far: exact, and modulo the batches of primes that have needed them.

use rug::{Integer, Rational};

use super::lanes::{Batch, Residues};
use crate::field::rational_polynomials::clear_denominators;
use crate::polynomials::CriticalPairs;
use crate::polynomials::table::{Id, MonomialTable};
use crate::{HilbertSeries, Monomial, Options, Polynomial, Result, TermOrder, sorting};

/// A polynomial up to a factor. An element of the basis has its lead first.
pub(super) struct Entry {
    pub monomials: Vec<Id>,
    /// Empty for an element that is known modulo the first batch only.
    pub integers: Vec<Integer>,
}

/// A multiple of a polynomial that is to be reduced.
pub(super) struct Target {
    pub polynomial: usize,
    pub multiplier: Id,
}

/// The polynomials modulo one batch, each divided by its first coefficient.
pub(super) struct Images {
    pub batch: Batch,
    pub polynomials: Vec<Vec<Residues>>,
}

impl Images {
    /// Adds the images that are missing. Returns `None` if a prime divides a first coefficient.
    pub fn catch_up(&mut self, polynomials: &[Entry]) -> Option<()> {
        for entry in &polynomials[self.polynomials.len()..] {
            self.polynomials.push(self.batch.monic(&entry.integers)?);
        }
        Some(())
    }
}

pub(super) struct Basis {
    pub table: MonomialTable,
    /// The generators, and then the elements.
    pub polynomials: Vec<Entry>,
    pub generators: usize,
    pairs: CriticalPairs,
    /// The position and the lead of each element, from the shortest element on.
    by_length: Vec<(usize, Id)>,
    /// The number of terms of all polynomials, and the bytes of their integers.
    pub terms: usize,
    pub bytes: usize,
}

impl Basis {
    pub fn new(order: &TermOrder, system: &[Polynomial<Rational>]) -> Self {
        let mut basis = Self {
            table: MonomialTable::new(order),
            polynomials: Vec::new(),
            generators: system.len(),
            pairs: CriticalPairs::default(),
            by_length: Vec::new(),
            terms: 0,
            bytes: 0,
        };
        for f in system {
            basis.import(f);
        }
        basis
    }

    /// Stores a polynomial that is not an element, and returns its position.
    pub fn import(&mut self, f: &Polynomial<Rational>) -> usize {
        let monomials = f
            .terms
            .iter()
            .map(|(monomial, _)| self.table.intern(monomial))
            .collect();
        self.push(Entry {
            monomials,
            integers: clear_denominators(f.terms.iter().map(|(_, c)| c)),
        });
        self.polynomials.len() - 1
    }

    fn push(&mut self, entry: Entry) {
        self.terms += entry.monomials.len();
        self.bytes += entry
            .integers
            .iter()
            .map(|n| 48 + n.significant_bits() as usize / 8)
            .sum::<usize>();
        self.polynomials.push(entry);
    }

    pub fn add_element(&mut self, entry: Entry, options: &Options) -> Result<()> {
        self.pairs
            .insert(&mut self.table, entry.monomials[0], options)?;
        let place = self.by_length.partition_point(|&(i, _)| {
            self.polynomials[i].monomials.len() <= entry.monomials.len()
        });
        self.by_length
            .insert(place, (self.polynomials.len(), entry.monomials[0]));
        self.push(entry);
        Ok(())
    }

    /// The number of elements.
    pub fn size(&self) -> usize {
        self.pairs.leads.len()
    }

    pub fn elements(&self) -> &[Entry] {
        &self.polynomials[self.generators..][..self.size()]
    }

    /// The shortest element whose lead divides a monomial, and that lead.
    #[inline]
    pub fn reducer(&self, monomial: Id) -> Option<(usize, Id)> {
        self.by_length
            .iter()
            .find(|&&(_, lead)| self.table.divides(lead, monomial))
            .copied()
    }

    pub fn generator_degrees(&self) -> impl Iterator<Item = u32> {
        self.polynomials[..self.generators]
            .iter()
            .map(|f| self.table.degree(f.monomials[0]))
    }

    /// The least degree above `done` that has a generator or an S-pair.
    pub fn next_degree(&self, done: Option<u32>) -> Option<u32> {
        self.generator_degrees()
            .filter(|&d| Some(d) > done)
            .chain(self.pairs.degrees(&self.table))
            .min()
    }

    /// The generators of a degree and the halves of its S-pairs. A half
    /// that is the reducer of its own lead would cancel against itself.
    pub fn take_targets(&mut self, degree: u32) -> Vec<Target> {
        let mut halves = Vec::new();
        for pair in self.pairs.take(&self.table, degree) {
            let reducer = self.reducer(pair.lcm).map(|(polynomial, _)| polynomial);
            halves.extend(
                pair.members
                    .into_iter()
                    .filter(|i| Some(self.generators + i) != reducer)
                    .map(|i| (pair.lcm, i)),
            );
        }
        sorting::sort_by(&mut halves, |a, b| {
            self.table.compare(a.0, b.0).then(a.1.cmp(&b.1))
        });
        halves.dedup();
        let generators = self
            .generator_degrees()
            .enumerate()
            .filter(|(_, d)| *d == degree);
        let mut targets: Vec<Target> = generators
            .map(|(polynomial, _)| Target {
                polynomial,
                multiplier: MonomialTable::ONE,
            })
            .collect();
        for (lcm, element) in halves {
            let multiplier = self.table.div(lcm, self.pairs.leads[element]);
            targets.push(Target {
                polynomial: self.generators + element,
                multiplier,
            });
        }
        targets
    }

    pub fn series(&self, options: &Options) -> Result<HilbertSeries> {
        let leads: Vec<Monomial> = self
            .pairs
            .leads
            .iter()
            .map(|&lead| self.table.monomial(lead))
            .collect();
        HilbertSeries::of_leads(self.table.variables(), &leads, options)
    }
}
