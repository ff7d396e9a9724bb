//! The new elements of one degree, modulo one batch of primes.
//!
//! This stays apart from the elimination of [`crate::linear`], as one pass over the columns of a row serves
//! eight primes. The benchmark `echelon/dense` has both.

use std::array::from_fn;

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::basis::Images;
use super::cycle::Cycle;
use super::lanes::{Accumulator, Batch, Row, ZERO};
use super::shape::Shape;
use crate::Options;
use crate::control::Claim;
use crate::modular::attempt::{Attempt, Failure};

/// How a row that does not vanish was formed. The other batches form only these.
#[derive(Clone, Copy)]
pub(super) enum Recipe {
    Target(usize),
    /// A random combination of the targets from this one on.
    Mixture(usize),
}

/// Monic rows with distinct leads. A lead is the first column of its row.
pub(crate) struct Echelon<'a> {
    batch: &'a Batch,
    pub row: Accumulator<'a>,
    rows: Vec<Row>,
    /// For each column, one more than the position of the row that it leads; or 0.
    row_of: Vec<u32>,
    entries: usize,
    claim: Claim,
}

impl<'a> Echelon<'a> {
    pub fn new(batch: &'a Batch, columns: usize, options: &Options) -> Attempt<Self> {
        let mut claim = options.claim();
        claim.resize(70 * columns)?;
        Ok(Self {
            batch,
            row: Accumulator::new(batch, columns),
            rows: Vec::new(),
            row_of: vec![0; columns],
            entries: 0,
            claim,
        })
    }

    /// Empties the accumulator from a column on, clearing the leads. What is left follows `start`, as plain values.
    fn drain(&mut self, mut from: usize, mut start: Row) -> Row {
        while let Some(column) = self.row.next(from) {
            let value = self.row.take(column);
            from = column + 1;
            match self
                .rows
                .get((self.row_of[column] as usize).wrapping_sub(1))
            {
                _ if value == ZERO => {}
                Some(pivot) => self
                    .row
                    .subtract(value, &pivot.columns[1..], &pivot.values[1..]),
                None => {
                    start.columns.push(column as u32);
                    start.values.push(value);
                }
            }
        }
        start
    }

    /// Takes the accumulator as a new row. Returns whether anything was left of it.
    pub fn insert(&mut self, from: usize) -> Attempt<bool> {
        let mut row = self.drain(from, Row::default());
        let Some(&lead) = row.values.first() else {
            return Ok(false);
        };
        let scale = self
            .batch
            .store(self.batch.inverse(lead).ok_or(Failure::Unlucky)?);
        for value in row.values.iter_mut() {
            *value = self.batch.mul(*value, scale);
        }
        self.entries += row.columns.len();
        self.claim
            .resize(70 * self.row_of.len() + 100 * (self.entries + row.columns.len()))?;
        self.row_of[row.columns[0] as usize] = self.rows.len() as u32 + 1;
        self.rows.push(row);
        Ok(true)
    }

    /// The reduced echelon form, by increasing column of the lead, in stored values.
    pub fn finish(mut self) -> Vec<Row> {
        let mut order: Vec<usize> = (0..self.rows.len()).collect();
        order.sort_unstable_by_key(|&i| self.rows[i].columns[0]);
        for &i in order.iter().rev() {
            let Row { columns, values } = &self.rows[i];
            if columns[1..]
                .iter()
                .any(|&column| self.row_of[column as usize] != 0)
            {
                self.row.add(&columns[1..], &values[1..]);
                let mut row = self.drain(
                    columns[0] as usize + 1,
                    Row {
                        columns: vec![columns[0]],
                        values: vec![[1; _]],
                    },
                );
                for value in row.values.iter_mut() {
                    *value = self.batch.store(*value);
                }
                self.rows[i] = row;
            }
        }
        order
            .into_iter()
            .map(|i| std::mem::take(&mut self.rows[i]))
            .collect()
    }
}

pub(super) struct Elimination<'a> {
    shape: &'a Shape,
    images: &'a Images,
    cycles: Vec<Cycle>,
    echelon: Echelon<'a>,
    options: &'a Options,
    rng: ChaCha8Rng,
}

/// What the first batch found out.
pub(super) struct Trace {
    pub recipes: Vec<Recipe>,
    pub zero_rows: usize,
    /// The estimated nanoseconds that another batch takes.
    pub work: u64,
}

impl<'a> Elimination<'a> {
    pub fn new(shape: &'a Shape, images: &'a Images, options: &'a Options) -> Attempt<Self> {
        let mut echelon = Echelon::new(&images.batch, shape.monomials.len(), options)?;
        let factor = |columns: &std::ops::Range<usize>| {
            Cycle::factor(columns.clone(), shape, images, &mut echelon.row, options)
        };
        let cycles = shape.cycles.iter().map(factor).collect::<Attempt<_>>()?;
        Ok(Self {
            shape,
            images,
            cycles,
            echelon,
            options,
            rng: ChaCha8Rng::seed_from_u64(images.batch.primes[0].0.into()),
        })
    }

    /// Reduces the targets until `expected` rows are found, or all that there are.
    ///
    /// Most targets vanish. So whenever those have cost as much as a pass over the whole matrix, a
    /// random combination of all the rest is tried: if it vanishes, they all do.
    pub fn explore(mut self, expected: Option<usize>) -> Attempt<(Vec<Row>, Trace)> {
        let mut trace = Trace {
            recipes: Vec::new(),
            zero_rows: 0,
            work: 2 * self.echelon.row.operations,
        };
        let mut next = 0;
        let mut wasted = 0;
        let mut pass = self.shape.entry_count() as u64;
        while next < self.shape.targets.len() && Some(trace.recipes.len()) != expected {
            let recipe = if wasted >= pass {
                Recipe::Mixture(next)
            } else {
                Recipe::Target(next)
            };
            let (is_new, cost) = self.reduce(recipe)?;
            if is_new {
                trace.recipes.push(recipe);
                trace.work += 2 * cost;
            }
            trace.zero_rows += usize::from(!is_new);
            match recipe {
                Recipe::Mixture(_) if !is_new => break,
                Recipe::Mixture(_) => {
                    wasted = cost / 2;
                    pass = cost;
                }
                Recipe::Target(_) => {
                    next += 1;
                    if !is_new {
                        wasted += cost;
                    }
                }
            }
        }
        Ok((self.echelon.finish(), trace))
    }

    pub fn replay(mut self, trace: &Trace) -> Attempt<Vec<Row>> {
        for &recipe in &trace.recipes {
            if !self.reduce(recipe)?.0 {
                return Err(Failure::Unlucky);
            }
        }
        Ok(self.echelon.finish())
    }

    /// Whether the row is new, and the operations that it took.
    fn reduce(&mut self, recipe: Recipe) -> Attempt<(bool, u64)> {
        let Self {
            shape,
            images,
            cycles,
            rng,
            ..
        } = self;
        let row = &mut self.echelon.row;
        let batch = &images.batch;
        let before = row.operations;
        let targets = match recipe {
            Recipe::Target(i) => &shape.targets[i..=i],
            Recipe::Mixture(i) => &shape.targets[i..],
        };
        for target in targets {
            let factor = from_fn(|lane| 1 + rng.next_u32() % (batch.primes[lane].0 - 1));
            row.subtract(
                factor,
                shape.columns(target),
                &images.polynomials[target.polynomial],
            );
        }
        let mut from = 0;
        let mut cycles = &cycles[..];
        while let Some(column) = row
            .next(from)
            .filter(|&column| column < shape.reducers.len())
        {
            cycles = &cycles[cycles
                .iter()
                .take_while(|cycle| cycle.columns.end <= column)
                .count()..];
            if let Some(cycle) = cycles
                .first()
                .filter(|cycle| cycle.columns.contains(&column))
            {
                let multiples = cycle.solve(batch, row);
                for (reducer, &multiple) in shape.reducers[cycle.columns.clone()]
                    .iter()
                    .zip(&multiples)
                    .filter(|(_, m)| **m != ZERO)
                {
                    row.subtract(
                        multiple,
                        shape.columns(reducer),
                        &images.polynomials[reducer.polynomial],
                    );
                }
                // The solve has already accounted for these columns.
                cycle
                    .columns
                    .clone()
                    .for_each(|column| _ = row.take(column));
                from = cycle.columns.end;
            } else {
                let multiple = row.take(column);
                let reducer = &shape.reducers[column];
                if multiple != ZERO {
                    row.subtract(
                        multiple,
                        &shape.columns(reducer)[1..],
                        &images.polynomials[reducer.polynomial][1..],
                    );
                }
                from = column + 1;
            }
        }
        let is_new = self.echelon.insert(shape.reducers.len())?;
        let cost = self.echelon.row.operations - before;
        self.options.spend(2 * cost)?;
        Ok((is_new, cost))
    }
}
