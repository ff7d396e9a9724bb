//! From the new elements of one degree modulo several batches to the elements over Q.

use rayon::prelude::*;
use rug::{Integer, Rational};

use super::basis::Entry;
use super::elimination::Echelon;
use super::lanes::{Batch, LANES, Row};
use crate::modular::denominator::DenominatorSearch;
use crate::modular::reconstruction::{Image, reconstruct, work};
use crate::modular::vector::{Scalars, Vector, clear_denominators, entry};
use crate::modular::{Attempt, FRESH_PRIMES, Failure, tropical_leads};
use crate::polynomials::table::{Id, MonomialTable};
use crate::{Options, Polynomial, Rationals, Ring, ValuedField};

/// Reduced echelon forms of one space of polynomials, modulo each of some batches.
pub(super) struct Lifting {
    /// The monomial of each column. Leads are taken as early among them as they can be.
    monomials: Vec<Id>,
    forms: Vec<(Batch, Vec<Row>)>,
    /// Where the matrix's columns are now, if the leads have been changed.
    places: Option<Vec<u32>>,
    /// For each prime, the rows on the columns that they have in the first batch.
    images: Vec<Image>,
    search: DenominatorSearch,
}

impl Lifting {
    pub fn new(monomials: Vec<Id>) -> Self {
        Self { monomials, forms: Vec::new(), places: None, images: Vec::new(), search: DenominatorSearch::new() }
    }

    pub fn batches(&self) -> usize {
        self.forms.len()
    }

    pub fn terms(&self) -> usize {
        self.forms.first().map_or(0, |(_, rows)| rows.iter().map(|row| row.columns.len()).sum())
    }

    /// Takes in the rows of one more batch. They must have no term that those of the first lack.
    pub fn add(&mut self, batch: &Batch, rows: Vec<Row>, options: &Options) -> Attempt<()> {
        let rows = match &self.places {
            Some(places) => rearrange(batch, &rows, places, options)?,
            None => rows,
        };
        let first = self.forms.first().map_or(&rows, |(_, first)| first);
        let mut images = batch.primes.map(|prime| Image { prime, rows: Vec::with_capacity(rows.len()) });
        for (row, model) in rows.iter().zip(first) {
            let mut values = [(); LANES].map(|()| vec![0; model.columns.len()]);
            let mut positions = model.columns.iter().enumerate();
            for (column, &value) in row.columns.iter().zip(&row.values) {
                let (position, _) = positions.find(|(_, other)| *other == column).ok_or(Failure::Unlucky)?;
                values.iter_mut().zip(batch.plain(value)).for_each(|(values, value)| values[position] = value);
            }
            if row.columns[0] != model.columns[0] {
                return Err(Failure::Unlucky);
            }
            images.iter_mut().zip(values).for_each(|(image, values)| image.rows.push(Vector::trimmed(0, values, 1)));
        }
        self.images.extend(images);
        self.forms.push((batch.clone(), rows));
        Ok(())
    }

    /// The reduced elements, or `None` if they need more primes.
    ///
    /// The tropical leads depend on valuations, which no image shows. So the rows are first
    /// reconstructed with guessed leads, and again with those that this reveals.
    pub fn finish(
        &mut self,
        ring: &Ring<Rationals>,
        table: &MonomialTable,
        options: &Options,
    ) -> Attempt<Option<Vec<Entry>>> {
        let Some(entries) = self.reconstruct(options)? else { return Ok(None) };
        if ring.field().completion.is_none()
            || entries.par_iter().all(|entry| starts_with_lead(ring.field(), table, entry))
        {
            return Ok(Some(entries));
        }
        if self.places.is_some() {
            return Err(Failure::Unlucky);
        }
        options.spend(self.terms() as u64 * (1000 + 30 * entries.len() as u64))?;
        let polynomial = |entry: &Entry| {
            let terms =
                entry.monomials.iter().zip(&entry.integers).map(|(&m, c)| (table.monomial(m), Rational::from(c)));
            Polynomial { terms: terms.collect() }
        };
        let leads = tropical_leads(ring, &entries.iter().map(polynomial).collect::<Vec<_>>(), options)?;
        let leads: rustc_hash::FxHashSet<&[u32]> = leads.iter().map(|lead| lead.exponents()).collect();
        let mut order: Vec<usize> = (0..self.monomials.len()).collect();
        order.sort_by_cached_key(|&column| !leads.contains(table.exponents(self.monomials[column])));
        let mut places = vec![0; order.len()];
        (0..).zip(&order).for_each(|(new, &old)| places[old] = new);
        let monomials = order.iter().map(|&old| self.monomials[old]).collect();
        let old = std::mem::replace(self, Self { places: Some(places), ..Self::new(monomials) });
        old.forms.into_iter().try_for_each(|(batch, rows)| self.add(&batch, rows, options))?;
        self.finish(ring, table, options)
    }

    /// The rows from all primes but the last few, which check them.
    fn reconstruct(&mut self, options: &Options) -> Attempt<Option<Vec<Entry>>> {
        let (model, (used, fresh)) = (&self.forms[0].1, self.images.split_at(self.images.len() - FRESH_PRIMES));
        options.spend(work(model.len(), used.len()))?;
        let Some(rows) = reconstruct(used, &|row| model[row].columns.len(), &mut self.search) else { return Ok(None) };
        options.spend(work(self.terms(), used.len()))?;
        let checked = |(i, (values, model)): (usize, (Vec<Rational>, &Row))| {
            let integers: Vec<Integer> = if values.iter().all(Rational::is_integer) {
                values.into_iter().map(|value| value.into_numer_denom().0).collect()
            } else {
                clear_denominators(values.iter())
            };
            let agrees = |image: &Image| {
                let lead = image.prime.integer(&integers[0]);
                integers
                    .iter()
                    .enumerate()
                    .all(|(j, n)| image.prime.integer(n) == image.prime.mul(lead, entry(&image.rows[i], j)))
            };
            let monomials = model.columns.iter().map(|&column| self.monomials[column as usize]).collect();
            (fresh.iter().all(agrees) && !integers.contains(&Integer::ZERO)).then_some(Entry { monomials, integers })
        };
        Ok(rows.into_par_iter().zip(model).enumerate().map(checked).collect())
    }
}

/// The reduced echelon form of the same rows, once their columns have moved to these places.
fn rearrange(batch: &Batch, rows: &[Row], places: &[u32], options: &Options) -> Attempt<Vec<Row>> {
    let mut echelon = Echelon::new(batch, places.len(), options)?;
    for row in rows {
        let columns: Vec<u32> = row.columns.iter().map(|&column| places[column as usize]).collect();
        echelon.row.add(&columns, &row.values);
        echelon.insert(0)?;
    }
    options.spend(4 * echelon.row.operations)?;
    Ok(echelon.finish())
}

fn starts_with_lead(field: &Rationals, table: &MonomialTable, entry: &Entry) -> bool {
    let weight = |i: usize| {
        let valuation = field.valuation(&Rational::from(&entry.integers[i])).lower_bound().unwrap_or(0);
        table.order.term_weight(valuation, table.weight(entry.monomials[i]))
    };
    let first = weight(0);
    (1..entry.monomials.len())
        .all(|i| weight(i).cmp(&first).then(table.break_tie(entry.monomials[0], entry.monomials[i])).is_gt())
}
