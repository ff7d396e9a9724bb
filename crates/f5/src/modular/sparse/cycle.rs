//! Reducers whose tails hold each other's leads, which a tropical order allows.
//!
//! Their square part is factored as `L U`, with U monic. The rest of each row stays as it is, so only
//! the square part can fill.

use std::ops::Range;

use super::basis::Images;
use super::lanes::{Accumulator, Batch, Residues, Row, ZERO};
use super::shape::Shape;
use crate::Options;
use crate::control::Claim;
use crate::modular::attempt::{Attempt, Failure};

struct Factor {
    lower: Row,
    /// The stored inverse of the diagonal entry of L.
    inverse: Residues,
    upper: Row,
}

pub(super) struct Cycle {
    pub columns: Range<usize>,
    factors: Vec<Factor>,
    _claim: Claim,
}

impl Cycle {
    /// Over Q no pivot vanishes, since each reducer keeps its lead. One that does marks an unlucky prime.
    pub fn factor(
        columns: Range<usize>,
        shape: &Shape,
        images: &Images,
        row: &mut Accumulator,
        options: &Options,
    ) -> Attempt<Self> {
        let batch = &images.batch;
        let mut factors = Vec::<Factor>::new();
        let mut claim = options.claim();
        let mut entries = 0;
        for (own, reducer) in columns.clone().zip(&shape.reducers[columns.clone()]) {
            let before = row.operations;
            let mut lower = Row::default();
            let mut upper = Row::default();
            claim.resize(50 * (entries + columns.len()))?;
            for (column, value) in shape
                .columns(reducer)
                .iter()
                .zip(&images.polynomials[reducer.polynomial])
            {
                if (*column as usize) < columns.end {
                    row.add(&[*column], &[*value]);
                }
            }
            let mut inverse = None;
            let mut from = columns.start;
            while let Some(column) = row.next(from) {
                let value = row.take(column);
                from = column + 1;
                if column == own {
                    inverse = batch.inverse(value);
                } else if value != ZERO && column < own {
                    let earlier = &factors[column - columns.start].upper;
                    row.subtract(value, &earlier.columns, &earlier.values);
                    lower.columns.push(column as u32);
                    lower.values.push(batch.store(value));
                } else if value != ZERO {
                    upper.columns.push(column as u32);
                    upper
                        .values
                        .push(batch.mul(batch.store(value), inverse.ok_or(Failure::Unlucky)?));
                }
            }
            entries += lower.columns.len() + upper.columns.len();
            factors.push(Factor {
                lower,
                inverse: inverse.ok_or(Failure::Unlucky)?,
                upper,
            });
            options.spend(1000 + 2 * (row.operations - before))?;
        }
        Ok(Self {
            columns,
            factors,
            _claim: claim,
        })
    }

    /// Takes the cycle's columns out of a row, and returns the multiple of each reducer that they are.
    pub fn solve(&self, batch: &Batch, row: &mut Accumulator) -> Vec<Residues> {
        let mut multiples = vec![ZERO; self.factors.len()];
        for ((column, factor), multiple) in
            self.columns.clone().zip(&self.factors).zip(&mut multiples)
        {
            *multiple = row.take(column);
            if *multiple != ZERO {
                row.subtract(*multiple, &factor.upper.columns, &factor.upper.values);
            }
        }
        for ((column, factor), multiple) in self
            .columns
            .clone()
            .zip(&self.factors)
            .zip(&mut multiples)
            .rev()
        {
            row.add(&[column as u32], &[batch.store(*multiple)]);
            *multiple = batch.mul(row.take(column), factor.inverse);
            if *multiple != ZERO {
                row.subtract(*multiple, &factor.lower.columns, &factor.lower.values);
            }
        }
        multiples
    }
}
