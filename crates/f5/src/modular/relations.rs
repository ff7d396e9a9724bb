//! The linear relations among the normal forms of some monomials, modulo a prime.

use super::forms::Forms;
use super::prime::Prime;
use super::staircase::{Node, Recipe, Staircase};
use super::vector::{Scalars, Summand, Vector};
use crate::polynomials::table::Id;

/// The monomials of one degree and class that no tropical lead of lower degree divides. The new
/// elements of the reduced basis are exactly the relations among them.
pub(super) struct Block {
    pub monomials: Vec<Id>,
    /// The positions and nodes of those that are not classically standard.
    reducible: Vec<(usize, Node)>,
    /// The positions and columns of those that are.
    standard: Vec<(usize, usize)>,
    /// The other standard columns of the class, in which a relation must cancel.
    absent: Vec<usize>,
}

/// Rows modulo one prime. Row `i` is 1 in its own pivot and 0 in the other pivots.
pub(super) struct Image {
    pub prime: Prime,
    pub rows: Vec<Vector<u32>>,
}

impl Block {
    pub fn new(staircase: &mut Staircase, monomials: &[Id]) -> Self {
        let (mut reducible, mut standard) = (Vec::new(), Vec::new());
        for (position, &monomial) in monomials.iter().enumerate() {
            let node = staircase.node(monomial);
            match staircase.nodes[node].recipe {
                Recipe::Column(column) if staircase.nodes[node].is_standard => standard.push((position, column)),
                _ => reducible.push((position, node)),
            }
        }
        standard.sort_unstable_by_key(|(_, column)| *column);
        let columns = &staircase.layers[staircase.table.degree(monomials[0]) as usize].columns;
        let is_absent = |column: &usize| {
            staircase.nodes[columns[*column]].is_standard && standard.binary_search_by_key(column, |s| s.1).is_err()
        };
        let absent = staircase.block(monomials[0]).filter(is_absent).collect();
        Self { monomials: monomials.to_vec(), reducible, standard, absent }
    }

    /// The number of independent relations, given that the monomials span the quotient.
    pub fn relation_count(&self) -> usize {
        self.reducible.len().saturating_sub(self.absent.len())
    }

    /// The monomials whose normal forms have to be computed.
    pub fn nodes(&self) -> impl Iterator<Item = Node> {
        self.reducible.iter().map(|(_, node)| *node)
    }

    /// An upper bound on the entries that [`Self::relations`] works on.
    pub fn size(&self) -> usize {
        self.reducible.len() * self.monomials.len()
    }

    /// A basis of the relations, or `None` if this prime has too many.
    pub fn relations(&self, staircase: &Staircase, forms: &mut Forms<Prime>) -> Option<Image> {
        forms.prepare(staircase, self.nodes().collect());
        let prime = forms.scalars;
        let vectors: Vec<&Vector<u32>> = self.nodes().map(|node| forms.get(node)).collect::<Option<_>>()?;
        let mut pivots = vec![None; vectors.len()];
        for &column in &self.absent {
            prime.insert_row(&mut pivots, &vectors.iter().map(|v| entry(v, column)).collect::<Vec<_>>());
        }
        if pivots.iter().flatten().count() != self.absent.len() {
            return None;
        }
        let weights = null_space(prime, &pivots);
        let relation = |r: usize| {
            let factors: Vec<u32> = weights.iter().map(|w| entry(w, r)).collect();
            let terms: Vec<_> = factors.iter().zip(&vectors).map(|(c, v)| (c, Summand::Stored(*v))).collect();
            let (rest, mut row) = (prime.combine(&terms, &prime.negate(&1)), vec![0; self.monomials.len()]);
            self.reducible.iter().zip(&factors).for_each(|((position, _), c)| row[*position] = *c);
            self.standard.iter().for_each(|&(position, column)| row[position] = entry(&rest, column));
            Vector::trimmed(0, row, 1)
        };
        Some(Image { prime, rows: (0..self.relation_count()).map(relation).collect() })
    }
}

pub(super) fn entry(vector: &Vector<u32>, position: usize) -> u32 {
    vector.values.get(position.wrapping_sub(vector.start)).copied().unwrap_or(0)
}

/// For each unknown of a triangular system, its value in each solution of a basis of solutions.
fn null_space(prime: Prime, pivots: &[Option<Vector<u32>>]) -> Vec<Vector<u32>> {
    let mut values = vec![prime.combine(&[], &1); pivots.len()];
    let mut free = 0;
    for (unknown, pivot) in pivots.iter().enumerate().rev() {
        values[unknown] = if let Some(row) = pivot {
            let terms: Vec<_> = row.entries().skip(1).map(|(other, c)| (c, Summand::Stored(&values[other]))).collect();
            prime.combine(&terms, &prime.negate(&1))
        } else {
            free += 1;
            prime.combine(&[(&1, Summand::Unit(free - 1))], &1)
        };
    }
    values
}

impl Image {
    /// Gauss-Jordan elimination that takes its pivots from `columns`, as early as it can. Returns
    /// them, or `None` if they do not suffice.
    pub fn normalize(&mut self, columns: &[usize]) -> Option<Vec<usize>> {
        let (prime, rows, mut pivots) = (self.prime, &mut self.rows, Vec::new());
        for &column in columns {
            let next = pivots.len();
            let Some(found) = (next..rows.len()).find(|&i| entry(&rows[i], column) != 0) else { continue };
            rows.swap(next, found);
            rows[next] = prime.combine(&[(&1, Summand::Stored(&rows[next]))], &entry(&rows[next], column));
            for i in (0..rows.len()).filter(|&i| i != next) {
                let factor = prime.negate(&entry(&rows[i], column));
                if factor != 0 {
                    rows[i] =
                        prime.combine(&[(&1, Summand::Stored(&rows[i])), (&factor, Summand::Stored(&rows[next]))], &1);
                }
            }
            pivots.push(column);
        }
        (pivots.len() == rows.len()).then_some(pivots)
    }
}
