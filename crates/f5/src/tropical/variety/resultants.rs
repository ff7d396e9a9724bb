//! Elements of an ideal of Laurent polynomials that lack some variables: the resultants of its generators, and theirs in turn.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

use crate::{Monomial, Options, Polynomial, Result, ValuedField};

/// In products of two short terms, for all resultants together.
const WORK: u64 = 1_500_000;
const MOST_RESULTANTS: usize = 100;
/// A set of columns of Sylvester's matrix fits a word.
const MOST_COLUMNS: u64 = 63;

pub(in crate::tropical) struct Resultants<'a, F: ValuedField> {
    field: &'a F,
    /// The generators and the resultants so far, each without a monomial factor.
    known: Vec<Polynomial<F::Element>>,
    pending: BinaryHeap<Reverse<Pair>>,
    /// No resultant takes more eliminations than this.
    most_depth: usize,
    work_left: u64,
    options: &'a Options,
}

/// Two known polynomials and a variable of both. The least is taken first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Pair {
    /// The eliminations that it takes from the generators.
    depth: usize,
    size: usize,
    positions: [usize; 2],
    variable: usize,
}

fn powers<E>(f: &Polynomial<E>, variable: usize) -> impl Iterator<Item = u32> {
    f.terms.iter().map(move |(m, _)| m.exponents()[variable])
}

fn degree_in<E>(f: &Polynomial<E>, variable: usize) -> u32 {
    powers(f, variable).max().unwrap_or(0)
}

/// Whether the exponents of every minor of Sylvester's matrix fit a monomial, and its columns a word.
fn fits<E>(f: &Polynomial<E>, g: &Polynomial<E>, variable: usize) -> bool {
    let [rows_of_g, rows_of_f] = [f, g].map(|h| u64::from(degree_in(h, variable)));
    let degree = |h: &Polynomial<E>| h.degree().unwrap_or(0);
    rows_of_f + rows_of_g <= MOST_COLUMNS
        && rows_of_f * degree(f) + rows_of_g * degree(g) <= u64::from(u32::MAX)
}

impl<'a, F: ValuedField> Resultants<'a, F> {
    /// No generator may be zero.
    pub fn new(
        field: &'a F,
        generators: &[Polynomial<F::Element>],
        most_depth: usize,
        options: &'a Options,
    ) -> Self {
        let mut resultants = Self {
            field,
            known: Vec::new(),
            pending: BinaryHeap::new(),
            most_depth,
            work_left: WORK,
            options,
        };
        generators.iter().for_each(|f| resultants.add(f, 0));
        resultants
    }

    fn add(&mut self, f: &Polynomial<F::Element>, depth: usize) {
        let variables = 0..f.lead().exponents().len();
        let content: Vec<u32> = variables
            .clone()
            .map(|i| powers(f, i).min().unwrap_or(0))
            .collect();
        let f = f.map_monomials(|m| {
            Monomial::new(m.exponents().iter().zip(&content).map(|(e, low)| e - low))
        });
        for (position, g) in self.known.iter().enumerate() {
            for variable in variables.clone() {
                let degrees = [&f, g].map(|h| degree_in(h, variable));
                if depth < self.most_depth && !degrees.contains(&0) && fits(&f, g, variable) {
                    self.pending.push(Reverse(Pair {
                        depth: depth + 1,
                        size: (f.terms.len() + g.terms.len()) * (degrees[0] * degrees[1]) as usize,
                        positions: [position, self.known.len()],
                        variable,
                    }));
                }
            }
        }
        self.known.push(f);
    }

    /// The next that is not zero; `None` once they cost too much.
    pub fn next(&mut self) -> Result<Option<&Polynomial<F::Element>>> {
        while let Some(Reverse(pair)) = self
            .pending
            .pop()
            .filter(|_| self.known.len() < MOST_RESULTANTS)
        {
            let Some(resultant) = self.resultant(&pair)? else {
                break;
            };
            if !resultant.is_zero() {
                self.add(&resultant, pair.depth);
                return Ok(self.known.last());
            }
        }
        Ok(None)
    }

    /// The determinant of Sylvester's matrix, up to its sign, by Laplace's expansion row by row. `None` if the work runs out.
    fn resultant(&mut self, pair: &Pair) -> Result<Option<Polynomial<F::Element>>> {
        let field = self.field;
        let [f, g] = pair.positions.map(|position| &self.known[position]);
        let [of_f, of_g] = [f, g].map(|h| degree_in(h, pair.variable));
        let one = BTreeMap::from([(Monomial::one(f.lead().exponents().len()), field.one())]);
        // The minors of the rows so far, by their sets of columns.
        let mut minors = BTreeMap::from([(0u64, one)]);
        for shift in 0..of_f.max(of_g) {
            for (row, _) in [(f, of_g), (g, of_f)]
                .into_iter()
                .filter(|(_, rows)| shift < *rows)
            {
                let mut next = BTreeMap::<u64, BTreeMap<Monomial, F::Element>>::new();
                for (columns, minor) in &minors {
                    self.options.check_stop()?;
                    for (monomial, c) in &row.terms {
                        let column = 1 << (shift + monomial.exponents()[pair.variable]);
                        if columns & column != 0 {
                            continue;
                        }
                        let is_odd = (columns / column).count_ones() % 2 == 1;
                        let factor = if is_odd { field.neg(c) } else { c.clone() };
                        let rest = monomial.with_exponent(pair.variable, 0);
                        let sum = next.entry(columns | column).or_default();
                        for (other, value) in minor {
                            let work = 1 + (field.size(c) / 128) * (field.size(value) / 128);
                            let Some(work_left) = self.work_left.checked_sub(work) else {
                                return Ok(None);
                            };
                            self.work_left = work_left;
                            let entry = sum
                                .entry(other.times(&rest))
                                .or_insert_with(|| field.zero());
                            *entry = field.add(entry, &field.mul(&factor, value));
                        }
                    }
                }
                minors = next;
            }
            // No later row reaches this column.
            minors.retain(|columns, _| columns >> shift & 1 == 1);
        }
        let terms = minors.into_values().flatten();
        let terms = terms.filter(|(_, c)| !field.is_exact_zero(c)).collect();
        Ok(Some(Polynomial { terms }))
    }
}

#[cfg(test)]
mod tests {
    use rug::Integer;

    use super::*;
    use crate::{PrimeField, Ring, TermOrder};

    /// Eliminating a, b and c would give `d - w^(65535 · 60^3)`, whose exponent passes 32 bits.
    #[test]
    fn resultants_of_high_degree_vanish_at_a_zero_of_the_generators() {
        let prime = Integer::from(1_000_003);
        let field = PrimeField::of_known_prime(1_000_003);
        let ring = Ring::new(field, ["w", "a", "b", "c", "d"], TermOrder::grevlex(5)).unwrap();
        let chain = ring.parse("a - w^65535, b - a^60, c - b^60, d - c^60");
        let power = |x: &Integer, e: u32| x.clone().pow_mod(&e.into(), &prime).unwrap();
        let mut zero = vec![Integer::from(2)];
        for (i, exponent) in [65535, 60, 60, 60].into_iter().enumerate() {
            zero.push(power(&zero[i], exponent));
        }
        let value = |(m, c): &(Monomial, u64)| {
            let factors = zero.iter().zip(m.exponents()).map(|(x, &e)| power(x, e));
            factors.product::<Integer>() * c
        };

        let options = Options::default();
        let mut resultants = Resultants::new(&field, &chain.unwrap(), 3, &options);
        let mut top_degree = None;
        while let Some(f) = resultants.next().unwrap() {
            assert_eq!(f.terms.iter().map(value).sum::<Integer>() % &prime, 0);
            top_degree = top_degree.max(f.degree());
        }
        assert_eq!(top_degree, Some(65535 * 60 * 60));
    }
}
