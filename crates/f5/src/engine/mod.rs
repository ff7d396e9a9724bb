//! The algorithms, written once for every field: signatures propose, a certificate decides.

mod admissible_pairs;
mod certificate;
mod completion;
mod critical_pairs;
mod echelon;
mod f5;
mod matrix;
mod matrix_f5;
mod reduction;
mod signature;

use certificate::SeriesCache;
pub(crate) use critical_pairs::CriticalPairs;
use echelon::Echelon;
use matrix::Matrix;
use signature::Signature;

use crate::polynomials::table::{Id, IdMap, MonomialTable};
use crate::{Algorithm, Certificate, GroebnerBasis, Options, Polynomial, Report, Result, Ring, ValuedField};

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

    fn export(self, table: &MonomialTable) -> Polynomial<E> {
        Polynomial { terms: self.monomials.iter().map(|&m| table.monomial(m)).zip(self.coefficients).collect() }
    }
}

/// An element of the basis. It lies in the ideal of the generators up to its signature's index.
#[derive(Clone, Copy)]
struct Element {
    /// Its position in [`Engine::polynomials`], where it is monic with the lead first.
    polynomial: usize,
    lead: Id,
    signature: Signature,
}

/// The state of one computation.
pub(crate) struct Engine<'a, F: ValuedField> {
    ring: &'a Ring<F>,
    options: &'a Options,
    table: MonomialTable,
    /// The known basis, then the generators by degree, then the elements found.
    polynomials: Vec<Sparse<F::Element>>,
    /// The size of the known basis, whose elements have the signature index 0.
    known: usize,
    /// The degree of each generator. Generator `i` has the signature index `i + 1`.
    degrees: Vec<u32>,
    elements: Vec<Element>,
    /// The elements whose leads are the minimal generators of `M`, the ideal of all leads.
    minimal: Vec<Element>,
    /// For the F5 criterion: the least index of an element whose lead divides a monomial.
    first_index: IdMap<u32>,
    series: SeriesCache,
    matrix: Matrix,
    echelon: Echelon<F::Element>,
    pub report: Report,
}

impl<'a, F: ValuedField> Engine<'a, F> {
    pub fn new<'k>(
        ring: &'a Ring<F>,
        options: &'a Options,
        known: impl IntoIterator<Item = &'k Polynomial<F::Element>>,
        system: &[Polynomial<F::Element>],
    ) -> Self
    where
        F::Element: 'k,
    {
        let mut engine = Self {
            ring,
            options,
            table: MonomialTable::new(ring.order()),
            polynomials: Vec::with_capacity(32),
            known: 0,
            degrees: Vec::new(),
            elements: Vec::with_capacity(32),
            minimal: Vec::with_capacity(32),
            first_index: IdMap::default(),
            series: SeriesCache::default(),
            matrix: Matrix::new(),
            echelon: Echelon::new(),
            report: Report::default(),
        };
        for f in known {
            let f = Sparse::import(&mut engine.table, f);
            // The paper's signature zero. With the lead as its monomial, multiples have the same
            // signature exactly when they have the same lead, so no pair of them is admissible.
            let signature = Signature { index: 0, monomial: f.monomials[0] };
            engine.add_element(f, signature);
            engine.known += 1;
        }
        let mut generators: Vec<_> = system.iter().filter(|f| !f.is_zero()).collect();
        generators.sort_by_key(|f| f.terms[0].0.degree());
        for f in generators {
            engine.degrees.push(f.terms[0].0.degree() as u32);
            engine.polynomials.push(Sparse::import(&mut engine.table, f));
        }
        engine
    }

    pub fn run(mut self) -> Result<GroebnerBasis<F>> {
        match self.options.algorithm {
            Algorithm::F5 => self.f5()?,
            Algorithm::MatrixF5 => self.matrix_f5()?,
            Algorithm::F4 => {}
        }
        if !self.has_regular_series() {
            self.complete()?;
        }
        if self.has_regular_series() {
            (self.report.status, self.report.truncated_at) = Default::default();
        } else {
            self.report.certificate = Certificate::Buchberger;
        }
        Ok(self.into_basis())
    }

    pub fn into_basis(mut self) -> GroebnerBasis<F> {
        self.sort_minimal();
        let (known, generators) = (self.known, self.degrees.len());
        self.polynomials.drain(known..known + generators);
        let position = |e: &Element| if e.polynomial < known { e.polynomial } else { e.polynomial - generators };
        GroebnerBasis {
            ring: self.ring.clone(),
            minimal: self.minimal.iter().map(position).collect(),
            elements: self.polynomials.into_iter().map(|f| f.export(&self.table)).collect(),
            is_reduced: false,
            report: self.report,
        }
    }

    fn field(&self) -> &'a F {
        self.ring.field()
    }

    fn sort_minimal(&mut self) {
        let table = &self.table;
        self.minimal
            .sort_by(|a, b| table.degree(a.lead).cmp(&table.degree(b.lead)).then(table.compare(b.lead, a.lead)));
    }

    /// The position among the polynomials and the signature of each generator of one degree.
    fn generators(&self, degree: u32) -> impl Iterator<Item = (usize, Signature)> + use<F> {
        let (known, start) = (self.known, self.degrees.partition_point(|&d| d < degree));
        let end = self.degrees.partition_point(|&d| d <= degree);
        (start..end).map(move |i| (known + i, Signature { index: i as u32 + 1, monomial: MonomialTable::ONE }))
    }

    /// The least degree of a generator that is above `degree`; `None` is below every degree.
    fn next_generator_degree(&self, degree: Option<u32>) -> Option<u32> {
        self.degrees.iter().copied().find(|&d| Some(d) > degree)
    }

    fn in_leading_ideal(&self, monomial: Id) -> bool {
        self.minimal.iter().any(|e| self.table.divides(e.lead, monomial))
    }

    fn add_element(&mut self, f: Sparse<F::Element>, signature: Signature) {
        let element = Element { polynomial: self.polynomials.len(), lead: f.monomials[0], signature };
        if !self.in_leading_ideal(element.lead) {
            self.minimal.retain(|e| !self.table.divides(element.lead, e.lead));
            self.minimal.push(element);
            self.series.leading_ideal_grew();
        }
        self.polynomials.push(f);
        self.elements.push(element);
    }
}
