//! The quotient up to some degree, as the normal forms of its borders.
//!
//! All else follows from multiplying by one variable: if `f = Σ c_b b` on the standard monomials, then
//! `x f = Σ c_b (x b)`, and each `x b` is standard or has its normal form on the next border.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::skeleton::{Layer, Product, Skeleton, Slot, Source};
use crate::control::Meter;
use crate::linear::{Pivot, Sum, Vector};
use crate::polynomials::table::{Id, MonomialTable};
use crate::{Result, TermOrder, ValuedField};

pub(super) struct Algebra<'a, F: ValuedField> {
    pub field: &'a F,
    pub skeleton: Skeleton,
    /// For each degree, the vector of each monomial of its border.
    pub forms: Vec<Vec<Vector<F::Element>>>,
    /// The vectors that have been needed, of any monomials below the last layer.
    known: FxHashMap<Id, Vector<F::Element>>,
    pub meter: &'a Meter<'a>,
}

impl<'a, F: ValuedField> Algebra<'a, F> {
    pub fn new(field: &'a F, order: &TermOrder, meter: &'a Meter<'a>) -> Self {
        let known = [(MonomialTable::ONE, Vector::unit(field, 0))]
            .into_iter()
            .collect();
        Self {
            field,
            skeleton: Skeleton::new(order),
            forms: Vec::new(),
            known,
            meter,
        }
    }

    pub fn last(&self) -> &Layer {
        self.skeleton.last()
    }

    pub fn zero(&self, width: usize) -> Sum<'a, F> {
        Sum::new(self.field, self.meter, width)
    }

    /// So many vectors of the last layer's width, each of which `fill` forms from zero and its position.
    pub fn vectors(
        &self,
        count: usize,
        fill: &(dyn Fn(&mut Sum<F>, usize) + Sync),
    ) -> Result<Vec<Vector<F::Element>>> {
        let mut vectors = vec![Vector::default(); count];
        let mut sum = self.zero(self.last().width());
        sum.replace_each(&mut vectors, &|sum, position, _| fill(sum, position))?;
        Ok(vectors)
    }

    /// Opens the next layer. The forms of its border are empty, until they are found from these sources.
    pub fn open_layer(&mut self) -> Result<Vec<Source>> {
        let sources = self.skeleton.open_layer(self.meter)?;
        self.forms.push(vec![Vector::default(); sources.len()]);
        Ok(sources)
    }

    /// Makes some candidates of the last layer leads, and takes them out of its forms. Their own forms come last.
    pub fn close_layer(&mut self, leads: Vec<Pivot<F::Element>>) -> Result<()> {
        if leads.is_empty() {
            return Ok(());
        }
        let mut sum = self.zero(self.last().width());
        let degree = self.skeleton.degree();
        let forms = &mut self.forms[degree];
        let mut changing: Vec<_> = forms
            .iter_mut()
            .filter(|form| form.has_column_of(&leads))
            .collect();
        let mut vectors: Vec<_> = changing
            .iter_mut()
            .map(|form| std::mem::take(*form))
            .collect();
        sum.replace_each(&mut vectors, &|sum, _, form| {
            sum.load(form);
            sum.substitute(&leads);
        })?;
        for (form, vector) in changing.into_iter().zip(vectors) {
            *form = vector;
        }
        let columns: Vec<usize> = leads.iter().map(|lead| lead.column).collect();
        forms.extend(leads.into_iter().map(|lead| lead.form));

        let place = self.skeleton.layers[degree].close(&columns);
        for column in forms.iter_mut().flat_map(|form| &mut form.columns) {
            *column = place[*column as usize];
        }
        Ok(())
    }

    /// Adds a variable times one block of f, which is a normal form in the degree below this one. The result
    /// goes to the columns `into`, and as much of it as they hold: with or without its cofactors.
    #[inline]
    pub fn add_block_product(
        &self,
        sum: &mut Sum<F>,
        into: Range<usize>,
        degree: usize,
        variable: usize,
        f: &Vector<F::Element>,
        block: Range<usize>,
    ) {
        let layer = &self.skeleton.layers[degree];
        let forms = &self.forms[degree];
        let is_whole = into.len() == layer.width();
        for (column, c) in f.part(block.clone()).iter() {
            match layer.product(variable, column - block.start) {
                Slot::Standard(column) => sum.add(into.start + column, c),
                Slot::Border(k) if is_whole => sum.add_multiple(into.start, c, forms[k].entries()),
                Slot::Border(k) => sum.add_multiple(into.start, c, forms[k].part(0..into.len())),
            }
        }
    }

    /// Adds a variable times a polynomial of the degree below this one.
    ///
    /// If `f = NF(f) + Σ a_i f_i`, the cofactors of `x f` are those of `x NF(f)`, plus the `x a_i`.
    pub fn add_product(
        &self,
        sum: &mut Sum<F>,
        degree: usize,
        variable: usize,
        f: &Vector<F::Element>,
    ) {
        let layer = &self.skeleton.layers[degree];
        let below = &self.skeleton.layers[degree - 1];
        self.add_block_product(
            sum,
            0..layer.width(),
            degree,
            variable,
            f,
            below.own_columns(),
        );
        for (i, &generator) in self.skeleton.tracked.iter().enumerate() {
            if generator < degree {
                self.add_block_product(
                    sum,
                    layer.block(i),
                    degree - generator,
                    variable,
                    f,
                    below.block(i),
                );
            }
        }
    }

    /// Adds `factor` times a product that has the degree of the last layer, and that has been [prepared](Self::prepare).
    pub fn add_term(&self, sum: &mut Sum<F>, factor: &F::Element, product: Product) {
        let mut multiple = self.known[&product.monomial].clone();
        multiple.scale(self.field, factor);
        self.add_product(sum, self.skeleton.degree(), product.variable, &multiple);
    }

    /// Finds the vector of a product's monomial, which lies below the last layer.
    pub fn prepare(&mut self, Product { monomial, .. }: Product) -> Result<()> {
        for (product, result) in self
            .skeleton
            .path_to(monomial, &|monomial| self.known.contains_key(&monomial))
        {
            let degree = self.skeleton.table.degree(result) as usize;
            let mut sum = self.zero(self.skeleton.layers[degree].width());
            self.add_product(
                &mut sum,
                degree,
                product.variable,
                &self.known[&product.monomial],
            );
            self.known.insert(result, sum.take()?);
        }
        Ok(())
    }
}
