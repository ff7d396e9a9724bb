//! Normal forms by linear algebra, since division by a tropical basis need not end.

use super::{Element, Engine, Signature, Sparse};
use crate::polynomials::table::{Id, MonomialTable};
use crate::{Polynomial, Result, Stage, ValuedField};

impl<F: ValuedField> Engine<'_, F> {
    /// The element that reduces a monomial of M: the first found, which has lost least precision.
    pub(super) fn reducer(&self, monomial: Id) -> Option<Element> {
        self.minimal.iter().find(|e| self.table.divides(e.lead, monomial)).copied()
    }

    /// Adds the multiple of an element that has this lead, with only an index for a signature.
    pub(super) fn add_multiple(&mut self, element: Element, lead: Id) -> Result<()> {
        let multiplier = self.table.div(lead, element.lead);
        self.add_row(element.polynomial, multiplier, element.signature)
    }

    /// Adds a reducer for every monomial of M that occurs, and makes these rows the pivots.
    ///
    /// Their tails can hold each other's leads, so they are not triangular. But their leads are
    /// distinct, so each keeps its own through the elimination.
    pub(super) fn eliminate_reducers(&mut self, stage: Stage) -> Result<()> {
        let targets = self.matrix.rows.len();
        let mut column = 0;
        while let Some(&monomial) = self.matrix.columns.get(column) {
            if let Some(element) = self.reducer(monomial) {
                self.add_multiple(element, monomial)?;
            }
            column += 1;
        }
        self.sort_rows_by_lead(targets);
        self.announce_matrix(stage);
        (targets..self.matrix.rows.len()).try_for_each(|row| self.reduce_row(row).map(drop))
    }

    /// The normal forms of homogeneous polynomials of one degree.
    fn normal_forms(&mut self, targets: Vec<Sparse<F::Element>>, degree: u32) -> Result<Vec<Sparse<F::Element>>> {
        let (first, count) = (self.polynomials.len(), targets.len());
        self.polynomials.extend(targets);
        self.start_matrix(degree)?;
        for target in first..first + count {
            self.add_row(target, MonomialTable::ONE, Signature { index: 0, monomial: MonomialTable::ONE })?;
        }
        self.eliminate_reducers(Stage::Reduction)?;
        let mut forms = Vec::with_capacity(count);
        for row in 0..count {
            self.eliminate(row)?;
            let row = &self.echelon.row;
            let monomials = row.columns.iter().map(|&column| self.matrix.columns[column as usize]).collect();
            forms.push(Sparse { monomials, coefficients: row.values.clone() });
        }
        self.polynomials.truncate(first);
        Ok(forms)
    }

    /// The normal form of any polynomial, one homogeneous part at a time.
    pub fn normal_form(&mut self, f: &Polynomial<F::Element>) -> Result<Polynomial<F::Element>> {
        let mut terms = f.terms.clone();
        terms.sort_by_key(|(monomial, _)| monomial.degree());
        let mut remainder = Polynomial { terms: Vec::new() };
        for part in terms.chunk_by(|a, b| a.0.degree() == b.0.degree()) {
            let target = Sparse::import(&mut self.table, &Polynomial { terms: part.to_vec() });
            for form in self.normal_forms(vec![target], part[0].0.degree() as u32)? {
                remainder.terms.extend(form.export(&self.table).terms);
            }
        }
        Ok(remainder)
    }

    /// Replaces the tail of each minimal element by its normal form, from the lowest degree up.
    pub fn interreduce(&mut self) -> Result<()> {
        self.sort_minimal();
        let minimal: Vec<(u32, usize)> =
            self.minimal.iter().map(|e| (self.table.degree(e.lead), e.polynomial)).collect();
        for group in minimal.chunk_by(|a, b| a.0 == b.0) {
            let tail = |f: &Sparse<F::Element>| Sparse {
                monomials: f.monomials[1..].to_vec(),
                coefficients: f.coefficients[1..].to_vec(),
            };
            let tails = group.iter().map(|&(_, i)| tail(&self.polynomials[i])).collect();
            for (&(_, i), form) in group.iter().zip(self.normal_forms(tails, group[0].0)?) {
                let f = &mut self.polynomials[i];
                f.monomials.splice(1.., form.monomials);
                f.coefficients.splice(1.., form.coefficients);
            }
        }
        Ok(())
    }
}
