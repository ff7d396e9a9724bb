//! From the new elements of one degree modulo several batches to the elements over Q.

use rug::{Integer, Rational};
use rustc_hash::FxHashSet;

use super::basis::Entry;
use super::elimination::Echelon;
use super::lanes::{Batch, LANES, Row};
use crate::control::Claim;
use crate::field::rational_polynomials::clear_denominators;
use crate::modular::attempt::{Attempt, FRESH_PRIMES, Failure};
use crate::modular::denominator::DenominatorSearch;
use crate::modular::image::Image;
use crate::modular::leads::tropical_leads;
use crate::modular::reconstruction::{reconstruct, work};
use crate::modular::vector::{Scalars, Vector, entry};
use crate::polynomials::table::{Id, MonomialTable};
use crate::{Options, Polynomial, Rationals, Ring, ValuedField, parallel, sorting};

/// Reduced echelon forms of one space of polynomials, modulo each of some batches.
pub(super) struct Lifting<'a> {
    /// The monomial of each column. Leads are taken as early among them as they can be.
    monomials: Vec<Id>,
    forms: Vec<(Batch, Vec<Row>)>,
    /// Where the matrix's columns are now, if the leads have been changed.
    places: Option<Vec<u32>>,
    /// For each prime, the rows on the columns that they have in the first batch.
    images: Vec<Image>,
    search: DenominatorSearch,
    options: &'a Options,
    claim: Claim,
}

impl<'a> Lifting<'a> {
    pub fn new(monomials: Vec<Id>, options: &'a Options) -> Self {
        let search = DenominatorSearch::new();
        Self {
            monomials,
            forms: Vec::new(),
            places: None,
            images: Vec::new(),
            search,
            options,
            claim: options.claim(),
        }
    }

    pub fn make_room(&mut self, batches: usize) -> Attempt<()> {
        Ok(self.claim.resize(self.terms() * (100 + 120 * batches))?)
    }

    pub fn batches(&self) -> usize {
        self.forms.len()
    }

    fn terms(&self) -> usize {
        self.forms.first().map_or(0, |(_, rows)| {
            rows.iter().map(|row| row.columns.len()).sum()
        })
    }

    /// Takes in the rows of one more batch. They must have no term that those of the first lack.
    pub fn add(&mut self, batch: &Batch, rows: Vec<Row>) -> Attempt<()> {
        let rows = match &self.places {
            Some(places) => rearrange(batch, &rows, places, self.options)?,
            None => rows,
        };
        let first = self.forms.first().map_or(&rows, |(_, first)| first);
        let mut images = batch.primes.map(|prime| Image {
            prime,
            rows: Vec::with_capacity(rows.len()),
        });
        for (row, model) in rows.iter().zip(first) {
            let mut values = [(); LANES].map(|()| vec![0; model.columns.len()]);
            let mut positions = model.columns.iter().enumerate();
            for (column, &value) in row.columns.iter().zip(&row.values) {
                let (position, _) = positions
                    .find(|(_, other)| *other == column)
                    .ok_or(Failure::Unlucky)?;
                for (lane, value) in values.iter_mut().zip(batch.plain(value)) {
                    lane[position] = value;
                }
            }
            if row.columns[0] != model.columns[0] {
                return Err(Failure::Unlucky);
            }
            for (image, lane) in images.iter_mut().zip(values) {
                image.rows.push(Vector::trimmed(0, lane, 1));
            }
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
    ) -> Attempt<Option<Vec<Entry>>> {
        let Some(entries) = self.reconstruct()? else {
            return Ok(None);
        };
        let field = ring.field();
        if field.completion.is_none()
            || parallel::all(&entries, |entry| starts_with_lead(field, table, entry))
        {
            return Ok(Some(entries));
        }
        if self.places.is_some() {
            return Err(Failure::Unlucky);
        }
        self.move_leads_first(ring, table, &entries)?;
        self.finish(ring, table)
    }

    /// Starts again, with the columns of the true leads of these rows before the others.
    fn move_leads_first(
        &mut self,
        ring: &Ring<Rationals>,
        table: &MonomialTable,
        rows: &[Entry],
    ) -> Attempt<()> {
        self.options
            .spend(self.terms() as u64 * (1000 + 30 * rows.len() as u64))?;
        let polynomial = |entry: &Entry| {
            let monomials = entry.monomials.iter().map(|&m| table.monomial(m));
            Polynomial {
                terms: monomials
                    .zip(entry.integers.iter().map(Rational::from))
                    .collect(),
            }
        };
        let leads = tropical_leads(
            ring,
            &rows.iter().map(polynomial).collect::<Vec<_>>(),
            self.options,
        )?;
        let leads: FxHashSet<&[u32]> = leads.iter().map(|lead| lead.exponents()).collect();
        let is_lead =
            |&column: &u32| leads.contains(table.exponents(self.monomials[column as usize]));
        let (mut order, others): (Vec<u32>, Vec<u32>) =
            (0..self.monomials.len() as u32).partition(is_lead);
        order.extend(others);

        self.monomials = order
            .iter()
            .map(|&old| self.monomials[old as usize])
            .collect();
        self.places = Some(sorting::inverse(&order));
        self.images.clear();
        self.search = DenominatorSearch::new();
        for (batch, rows) in std::mem::take(&mut self.forms) {
            self.add(&batch, rows)?;
        }
        Ok(())
    }

    /// The rows from all primes but the last few, which check them.
    fn reconstruct(&mut self) -> Attempt<Option<Vec<Entry>>> {
        let model = &self.forms[0].1;
        let (used, fresh) = self.images.split_at(self.images.len() - FRESH_PRIMES);
        let rows = reconstruct(used, &|row| model[row].columns.len(), &mut self.search);
        let tried = model.len() + if rows.is_some() { self.terms() } else { 0 };
        self.options.spend(work(tried, used.len()))?;
        let Some(rows) = rows else { return Ok(None) };
        let checked = |(i, values): (usize, Vec<Rational>)| {
            let integers: Vec<Integer> = if values.iter().all(Rational::is_integer) {
                values
                    .into_iter()
                    .map(|value| value.into_numer_denom().0)
                    .collect()
            } else {
                clear_denominators(values.iter())
            };
            let is_right = fresh.iter().all(|image| is_multiple(&integers, image, i));
            let monomials = model[i]
                .columns
                .iter()
                .map(|&column| self.monomials[column as usize])
                .collect();
            (is_right && !integers.contains(&Integer::ZERO)).then_some(Entry {
                monomials,
                integers,
            })
        };
        Ok(parallel::map_all(rows.into_iter().enumerate(), checked))
    }
}

/// Whether these integers are their first one times a row of an image.
fn is_multiple(integers: &[Integer], image: &Image, row: usize) -> bool {
    let prime = image.prime;
    let lead = prime.integer(&integers[0]);
    integers
        .iter()
        .enumerate()
        .all(|(j, n)| prime.integer(n) == prime.mul(lead, entry(&image.rows[row], j)))
}

/// The reduced echelon form of the same rows, once their columns have moved to these places.
fn rearrange(batch: &Batch, rows: &[Row], places: &[u32], options: &Options) -> Attempt<Vec<Row>> {
    let mut echelon = Echelon::new(batch, places.len(), options)?;
    for row in rows {
        let columns: Vec<u32> = row
            .columns
            .iter()
            .map(|&column| places[column as usize])
            .collect();
        echelon.row.add(&columns, &row.values);
        echelon.insert(0)?;
    }
    options.spend(4 * echelon.row.operations)?;
    Ok(echelon.finish())
}

fn starts_with_lead(field: &Rationals, table: &MonomialTable, entry: &Entry) -> bool {
    let weight = |i: usize| {
        let valuation = field
            .valuation(&Rational::from(&entry.integers[i]))
            .lower_bound()
            .unwrap_or(0);
        table
            .order
            .term_weight(valuation, table.weight(entry.monomials[i]))
    };
    let first = weight(0);
    (1..entry.monomials.len()).all(|i| {
        weight(i)
            .cmp(&first)
            .then(table.break_tie(entry.monomials[0], entry.monomials[i]))
            .is_gt()
    })
}
