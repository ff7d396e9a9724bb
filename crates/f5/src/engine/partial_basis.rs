//! The basis under construction.

use super::leads::{Element, Leads};
use super::signature::Signature;
use crate::polynomials::table::{Id, MonomialTable};
use crate::{GroebnerBasis, Polynomial, Report, Ring, ValuedField};

/// A homogeneous polynomial on the monomials of a table.
#[derive(Clone)]
pub(crate) struct Sparse<E> {
    pub monomials: Vec<Id>,
    pub coefficients: Vec<E>,
}

impl<E: Clone> Sparse<E> {
    pub fn import(table: &mut MonomialTable, f: &Polynomial<E>) -> Self {
        let (monomials, coefficients) = f.terms.iter().map(|(m, c)| (table.intern(m), c.clone())).unzip();
        Self { monomials, coefficients }
    }

    pub fn export(self, table: &MonomialTable) -> Polynomial<E> {
        Polynomial { terms: self.monomials.iter().map(|&m| table.monomial(m)).zip(self.coefficients).collect() }
    }
}

pub(super) struct PartialBasis<E> {
    /// The known basis, then the generators by degree, then the elements found.
    pub polynomials: Vec<Sparse<E>>,
    pub leads: Leads,
}

impl<E: Clone> PartialBasis<E> {
    pub fn new<'a>(
        table: &mut MonomialTable,
        known: impl IntoIterator<Item = &'a Polynomial<E>>,
        system: &[Polynomial<E>],
    ) -> Self
    where
        E: 'a,
    {
        let mut polynomials = Vec::with_capacity(32);
        polynomials.extend(known.into_iter().map(|f| Sparse::import(table, f)));
        let known_leads: Vec<Id> = polynomials.iter().map(|f| f.monomials[0]).collect();
        let mut generators: Vec<_> = system.iter().filter(|f| !f.is_zero()).collect();
        generators.sort_by_key(|f| f.terms[0].0.degree());
        polynomials.extend(generators.iter().map(|f| Sparse::import(table, f)));
        let degrees = generators.iter().map(|f| f.terms[0].0.degree() as u32).collect();
        Self { polynomials, leads: Leads::new(table, &known_leads, degrees) }
    }

    /// Adds a monic polynomial whose lead comes first.
    pub fn add(&mut self, table: &MonomialTable, f: Sparse<E>, signature: Signature) {
        self.leads.add(table, Element { polynomial: self.polynomials.len(), lead: f.monomials[0], signature });
        self.polynomials.push(f);
    }

    pub fn finish<F: ValuedField<Element = E>>(
        mut self,
        ring: &Ring<F>,
        table: &MonomialTable,
        report: Report,
    ) -> GroebnerBasis<F> {
        self.leads.sort_minimal(table);
        let (known, generators) = (self.leads.known().len(), self.leads.degrees().len());
        self.polynomials.drain(known..known + generators);
        let position = |e: &Element| if e.polynomial < known { e.polynomial } else { e.polynomial - generators };
        GroebnerBasis {
            ring: ring.clone(),
            minimal: self.leads.minimal().iter().map(position).collect(),
            elements: self.polynomials.into_iter().map(|f| f.export(table)).collect(),
            is_reduced: false,
            report,
        }
    }
}
