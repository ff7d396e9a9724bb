//! The reduced bases of an ideal over Q, all from one table of normal forms.
//!
//! A reduced basis depends on its leads alone. Fix one classical basis, and write each monomial on its standard
//! monomials. Under other leads, k of those leave and k others enter. An element is then found by a linear system of
//! size k, which says that its normal form is zero on the monomials that leave.
//!
//! The table falls into *blocks*: sets of monomials of one degree that the multiples of the basis link. A block is
//! made when it is first needed, so a sparse ideal stays cheap in high degree.
//!
//! An element of the ideal whose tail is standard is the one of the reduced basis. So one that a nearby cell has often serves again.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, PoisonError};

use itertools::{EitherOrBoth, Itertools};
use rug::{Assign, Integer, Rational};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Bases, Place};
use crate::control::Claim;
use crate::linear::{Offer, Steps, eliminate};
use crate::tropical::shadow::{Index, Shadow, Term};
use crate::{
    Error, GroebnerBasis, Monomial, Options, Polynomial, Rationals, Result, Status, TermOrder,
    ValuedField, sorting,
};

/// So many elements are kept for each lead.
const RECENT: usize = 32;

/// A multiple of an element with integer coefficients, its lead first.
type Relation = Vec<(Monomial, Integer)>;

pub(in crate::tropical) struct Tableau {
    /// The field with its valuation.
    field: Rationals,
    order: TermOrder,
    classical: Vec<Relation>,
    blocks: Mutex<FxHashMap<Monomial, Arc<Block>>>,
    /// The latest elements with each lead.
    recent: Mutex<FxHashMap<Monomial, VecDeque<Arc<Relation>>>>,
    options: Options,
}

struct Block {
    /// Increasing.
    monomials: Vec<Monomial>,
    /// The positions of those that are standard for the classical basis.
    standard: Vec<usize>,
    /// The normal form of each monomial times a denominator, and then that denominator.
    forms: Vec<Row>,
    _claim: Claim,
}

/// A form, as its numerator and its denominator.
fn split(form: &Row) -> (&[(usize, Integer)], &Integer) {
    let ((_, denominator), numerator) = form.split_last().expect("it ends in its denominator");
    (numerator, denominator)
}

fn is_multiple(monomial: &Monomial, leads: &[Monomial]) -> bool {
    leads.iter().any(|lead| lead.divides(monomial))
}

/// `monomial * to / from`, where `from` divides the monomial.
fn exchanged(monomial: &Monomial, from: &Monomial, to: &Monomial) -> Monomial {
    let exponents = monomial
        .exponents()
        .iter()
        .zip(from.exponents())
        .zip(to.exponents());
    Monomial::new(exponents.map(|((m, from), to)| m - from + to))
}

/// Divides integers by their greatest common divisor.
fn make_primitive(row: &mut Row) {
    let mut content = Integer::new();
    for (_, entry) in &*row {
        if content.is_zero() || !entry.is_divisible(&content) {
            content.gcd_mut(entry);
        }
        if content == 1 {
            return;
        }
    }
    row.iter_mut()
        .for_each(|(_, entry)| entry.div_exact_mut(&content));
}

impl Tableau {
    /// From a reduced basis for the trivial valuation.
    pub fn new(field: &Rationals, classical: &GroebnerBasis<Rationals>, options: &Options) -> Self {
        let relation = |f: &Polynomial<Rational>| {
            let denominators = f.terms.iter().map(|(_, c)| c.denom());
            let scale = denominators.fold(Integer::from(1), Integer::lcm);
            f.map(|c| Rational::from(c * &scale).into_numer_denom().0)
                .terms
        };
        Self {
            field: field.clone(),
            order: classical.ring.order().clone(),
            classical: classical.minimal().map(relation).collect(),
            blocks: Mutex::default(),
            recent: Mutex::default(),
            options: options.inner(),
        }
    }

    fn block_of(&self, monomial: &Monomial) -> Result<Arc<Block>> {
        let mut blocks = self.blocks.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(block) = blocks.get(monomial) {
            return Ok(block.clone());
        }
        let block = Arc::new(self.new_block(monomial)?);
        blocks.extend(block.monomials.iter().map(|m| (m.clone(), block.clone())));
        Ok(block)
    }

    /// The monomials that multiples of the classical basis link to this one, increasing.
    fn linked_to(&self, monomial: &Monomial, claim: &mut Claim) -> Result<Vec<Monomial>> {
        let mut linked = vec![monomial.clone()];
        let mut is_linked: FxHashSet<Monomial> = linked.iter().cloned().collect();
        let mut multiples = FxHashSet::default();
        let mut next = 0;
        while let Some(current) = linked.get(next).cloned() {
            self.options.check_stop()?;
            claim
                .resize((linked.len() + multiples.len()) * (100 + 8 * current.exponents().len()))?;
            for (element, g) in self.classical.iter().enumerate() {
                for (term, _) in g.iter().filter(|(term, _)| term.divides(&current)) {
                    if multiples.insert((element, exchanged(&current, term, &g[0].0))) {
                        let others = g.iter().map(|(other, _)| exchanged(&current, term, other));
                        linked.extend(others.filter(|other| is_linked.insert(other.clone())));
                    }
                }
            }
            next += 1;
        }
        sorting::sort_by(&mut linked, |a, b| self.order.compare((0, a), (0, b)));
        Ok(linked)
    }

    fn new_block(&self, monomial: &Monomial) -> Result<Block> {
        let mut claim = self.options.claim();
        let monomials = self.linked_to(monomial, &mut claim)?;
        let position: FxHashMap<&Monomial, usize> = monomials.iter().zip(0..).collect();
        let reducer = |m: &Monomial| {
            let reducers = self.classical.iter().filter(|g| g[0].0.divides(m));
            reducers.min_by_key(|g| g.len())
        };
        let standard: Vec<usize> = (0..monomials.len())
            .filter(|&i| reducer(&monomials[i]).is_none())
            .collect();

        // A form needs only the forms of smaller monomials.
        let width = standard.len();
        let mut forms: Vec<Row> = Vec::new();
        let mut bytes = 0;
        for (i, m) in monomials.iter().enumerate() {
            self.options.check_stop()?;
            let mut sums = vec![Integer::new(); width + 1];
            if let Some([(lead, scale), tail @ ..]) = reducer(m).map(Vec::as_slice) {
                let form_of = |term: &Monomial| split(&forms[position[&exchanged(m, lead, term)]]);
                let denominators = tail.iter().map(|(term, _)| form_of(term).1);
                let denominator = denominators.fold(Integer::from(1), Integer::lcm);
                for (term, c) in tail {
                    let (smaller, own) = form_of(term);
                    let factor = denominator.clone().div_exact(own) * c;
                    for (column, entry) in smaller {
                        sums[*column] -= &factor * entry;
                    }
                }
                sums[width] = denominator * scale;
            } else {
                sums[standard.partition_point(|&other| other < i)].assign(1);
                sums[width].assign(1);
            }
            let mut form: Row = (0..).zip(sums).filter(|(_, c)| !c.is_zero()).collect();
            make_primitive(&mut form);
            let sizes = form.iter().map(|(_, entry)| 24 + entry.capacity() / 8);
            bytes += 200 + 2 * sizes.sum::<usize>();
            claim.resize(bytes)?;
            forms.push(form);
        }

        Ok(Block {
            monomials,
            standard,
            forms,
            _claim: claim,
        })
    }

    /// The element with this lead, of the reduced basis with these leads, if it was found lately.
    fn recall(&self, lead: &Monomial, leads: &[Monomial]) -> Option<Arc<Relation>> {
        let candidates = self
            .recent
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .get(lead)?
            .clone();
        candidates
            .into_iter()
            .find(|g| g[1..].iter().all(|(m, _)| !is_multiple(m, leads)))
    }

    fn remember(&self, element: Relation) -> Arc<Relation> {
        let mut recent = self.recent.lock().unwrap_or_else(PoisonError::into_inner);
        let kept = recent.entry(element[0].0.clone()).or_default();
        kept.truncate(RECENT - 1);
        kept.push_front(Arc::new(element));
        kept[0].clone()
    }

    fn valuation(&self, n: &Integer) -> i64 {
        match self.field.completion.as_ref().map(|field| field.prime()) {
            Some(prime) if *prime == 2 => n.find_one(0).unwrap_or(0).into(),
            Some(prime) if n.is_divisible(prime) => n.clone().remove_factor(prime).1.into(),
            _ => 0,
        }
    }
}

/// The entries of a row that are not zero, by increasing column.
type Row = Vec<(usize, Integer)>;

fn entry(row: &Row, column: usize) -> Option<&Integer> {
    let position = row.binary_search_by_key(&column, |(own, _)| *own).ok()?;
    Some(&row[position].1)
}

/// Rows of integers, each kept primitive. A solved row is set aside, and later pivots are not substituted in it.
struct Triangle<'a> {
    /// Each with the column of its pivot, in which all later rows are zero.
    rows: Vec<(Row, usize)>,
    /// For each unknown, the number of rows that have it and are not solved yet.
    counts: Vec<usize>,
    options: &'a Options,
}

impl<'a> Triangle<'a> {
    /// For as many unknowns as equations, which have further columns after those. Rows stay short, as the shortest is solved
    /// first, for its rarest unknown.
    fn new(mut equations: Vec<Row>, options: &'a Options) -> Result<Self> {
        let size = equations.len();
        let mut triangle = Self {
            rows: Vec::new(),
            counts: vec![0; size],
            options,
        };
        equations.iter().for_each(|row| triangle.count(row, 1));
        // A row that alone has some unknown changes no other.
        while let Some(position) = equations.iter().rposition(|row| {
            triangle
                .rarest(row)
                .is_some_and(|column| triangle.counts[column] == 1)
        }) {
            let pivot = triangle.solve(equations.swap_remove(position), 0)?;
            triangle.keep(pivot);
        }
        let offer = |row: &Row| {
            let column = Some(row.first()?.0).filter(|&column| column < size)?;
            Some(Offer {
                rank: row.len(),
                column,
            })
        };
        eliminate(&mut triangle, equations, size, offer)?;
        Ok(triangle)
    }

    fn count(&mut self, row: &Row, change: isize) {
        for (column, _) in row {
            if let Some(count) = self.counts.get_mut(*column) {
                *count = count.wrapping_add_signed(change);
            }
        }
    }

    fn rarest(&self, row: &Row) -> Option<usize> {
        let unknowns = row.iter().map(|(column, _)| *column);
        unknowns
            .take_while(|&column| column < self.counts.len())
            .min_by_key(|&column| self.counts[column])
    }

    /// A vector on which all rows vanish, by its entries that are not zero: in one free column, and then in those of the pivots.
    fn solution(&self, free: usize) -> Vec<(usize, Integer)> {
        let mut solution = vec![(free, Integer::from(1))];
        let mut positions = vec![None; free + 1];
        positions[free] = Some(0);
        for (row, pivot) in self.rows.iter().rev() {
            let mut sum = Integer::new();
            for (column, c) in row {
                if let Some(&Some(position)) = positions.get(*column) {
                    sum -= c * &solution[position].1;
                }
            }
            if sum.is_zero() {
                continue;
            }
            let divisor = entry(row, *pivot).expect("a pivot");
            let (numerator, denominator) = Rational::from((sum, divisor)).into_numer_denom();
            if denominator != 1 {
                solution.iter_mut().for_each(|(_, c)| *c *= &denominator);
            }
            positions[*pivot] = Some(solution.len());
            solution.push((*pivot, numerator));
        }
        solution
    }
}

impl Steps for Triangle<'_> {
    type Row = Row;
    type Pivot = (Row, usize);
    type Error = crate::Error;

    fn solve(&mut self, row: Row, _: usize) -> Result<Self::Pivot> {
        self.options.check_stop()?;
        let column = self.rarest(&row).expect("it has an unknown");
        self.count(&row, -1);
        Ok((row, column))
    }

    fn substitute(&mut self, row: &mut Row, (pivot, column): &Self::Pivot) -> Result<bool> {
        let Some(own) = entry(row, *column) else {
            return Ok(false);
        };
        let (factor, scale) =
            Rational::from((own, entry(pivot, *column).expect("a pivot"))).into_numer_denom();
        self.count(row, -1);
        if scale != 1 {
            row.iter_mut().for_each(|(_, c)| *c *= &scale);
        }
        let room = Row::with_capacity(row.len() + pivot.len());
        let merged = std::mem::replace(row, room)
            .into_iter()
            .merge_join_by(pivot, |a, b| a.0.cmp(&b.0));
        let difference = |entries: EitherOrBoth<(usize, Integer), &(usize, Integer)>| match entries
        {
            EitherOrBoth::Left(own) => own,
            EitherOrBoth::Right((column, other)) => (*column, -Integer::from(&factor * other)),
            EitherOrBoth::Both((column, own), (_, other)) => (column, own - &factor * other),
        };
        row.extend(merged.map(difference).filter(|(_, c)| !c.is_zero()));
        make_primitive(row);
        self.count(row, 1);
        Ok(true)
    }

    fn keep(&mut self, pivot: Self::Pivot) -> Row {
        self.rows.push(pivot);
        Vec::new()
    }
}

impl Block {
    /// The elements of the reduced basis with these leads whose leads lie in this block, but for the known ones; `None` if there is no such basis.
    fn elements(
        &self,
        leads: &[Monomial],
        known: &[Arc<Relation>],
        options: &Options,
    ) -> Result<Option<Vec<Relation>>> {
        let positions = 0..self.monomials.len();
        let is_standard: Vec<bool> = self
            .monomials
            .iter()
            .map(|m| !is_multiple(m, leads))
            .collect();
        let enters = |i: &usize| is_standard[*i] && self.standard.binary_search(i).is_err();
        let entering: Vec<usize> = positions.clone().filter(enters).collect();
        let is_wanted = |lead: &&Monomial| known.iter().all(|g| g[0].0 != **lead);
        let is_lead: FxHashSet<&Monomial> = leads.iter().filter(is_wanted).collect();
        let own: Vec<usize> = positions
            .filter(|&i| is_lead.contains(&self.monomials[i]))
            .collect();
        let stays: Vec<bool> = self.standard.iter().map(|&i| is_standard[i]).collect();

        // For each monomial that leaves: its coefficient in the forms of those that enter, and then of the leads.
        let size = entering.len();
        let mut equations = vec![Row::new(); self.standard.len()];
        for (column, &i) in entering.iter().chain(&own).enumerate() {
            for (j, c) in split(&self.forms[i]).0.iter().filter(|(j, _)| !stays[*j]) {
                equations[*j].push((column, c.clone()));
            }
        }
        let leaving = equations
            .into_iter()
            .zip(&stays)
            .filter(|(_, stays)| !**stays);
        let equations: Vec<Row> = leaving.map(|(row, _)| row).collect();
        if equations.len() != size {
            return Ok(None);
        }
        let triangle = Triangle::new(equations, options)?;
        if triangle.rows.len() < size {
            return Ok(None);
        }

        let element = |(k, &lead): (usize, &usize)| {
            let solution = triangle.solution(size + k).into_iter();
            let monomial = |column: usize| entering.get(column).copied().unwrap_or(lead);
            let combination: Vec<_> = solution.map(|(column, c)| (monomial(column), c)).collect();
            self.relation(&combination, &stays)
        };
        Ok(Some(own.iter().enumerate().map(element).collect()))
    }

    /// A combination of monomials, each times its denominator, less its normal form, which lies on the columns that stay.
    fn relation(&self, combination: &[(usize, Integer)], stays: &[bool]) -> Relation {
        let scaled = |(i, c): &(usize, Integer)| {
            (
                self.monomials[*i].clone(),
                Integer::from(c * split(&self.forms[*i]).1),
            )
        };
        let mut terms: Relation = combination.iter().map(scaled).collect();
        let mut sums = vec![Integer::new(); stays.len()];
        for (i, c) in combination {
            for (j, entry) in split(&self.forms[*i]).0.iter().filter(|(j, _)| stays[*j]) {
                sums[*j] -= c * entry;
            }
        }
        let sums = self
            .standard
            .iter()
            .zip(sums)
            .filter(|(_, sum)| !sum.is_zero());
        terms.extend(sums.map(|(&i, sum)| (self.monomials[i].clone(), sum)));
        terms
    }
}

impl Bases for Tableau {
    /// The leads must be those of an initial ideal. That is not always checked.
    fn at(&self, place: Place) -> Result<Shadow<'_>> {
        let leads = place.leads.expect("the walk knows the leads");
        let mut relations: Vec<Arc<Relation>> = leads
            .iter()
            .filter_map(|lead| self.recall(lead, leads))
            .collect();
        for lead in leads {
            if relations.iter().all(|g| g[0].0 != *lead) {
                let found = self
                    .block_of(lead)?
                    .elements(leads, &relations, &self.options)?;
                let degree = lead.degree() as u32;
                let found = found.ok_or(Error::IllConditioned { degree })?;
                relations.extend(found.into_iter().map(|g| self.remember(g)));
            }
        }
        // What was recalled depends on the threads.
        sorting::sort_by(&mut relations, |a, b| a[0].0.cmp(&b[0].0));
        let terms = |g: &Arc<Relation>| {
            let shift = self.valuation(&g[0].1);
            let term = |(monomial, c): &(Monomial, Integer)| Term {
                monomial: monomial.clone(),
                valuation: self.valuation(c) - shift,
                is_known: true,
            };
            g.iter().map(term).collect()
        };
        Ok(Shadow {
            elements: relations.iter().map(terms).collect(),
            ignored: Vec::new(),
            status: Status::Certified,
            digit: Box::new(move |Index { element, term }| {
                let g = &relations[element];
                self.field
                    .leading_digit(&Rational::from((&g[term].1, &g[0].1)))
            }),
        })
    }
}
