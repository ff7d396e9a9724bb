//! Classical normal forms over one field, computed on demand along a staircase.

use super::staircase::{Combination, Node, Product, Recipe, Relation, Staircase, Target};
use crate::control::Claim;
use crate::modular::attempt::{Attempt, Failure};
use crate::modular::vector::{Scalars, Summand, Vector};
use crate::{Options, Result};

type Form<S> = Vector<<S as Scalars>::Scalar>;

pub(super) struct Forms<S: Scalars> {
    pub scalars: S,
    one: S::Scalar,
    /// For each node, one more than the position of its form in `stored`; 0 if it has none.
    slots: Vec<u32>,
    stored: Vec<(Node, Form<S>)>,
    /// The number of entries in `stored`.
    pub size: usize,
    /// The leads of the degree in progress, as columns and nodes, and where its forms start.
    new_leads: Vec<(usize, Node)>,
    open_from: usize,
    /// Its work is reported to these options, which hold a place in a race only on the route's own thread.
    pub options: Options,
    /// The estimated nanoseconds spent so far.
    pub work: u64,
    bytes: usize,
    claim: Claim,
}

impl<S: Scalars> Forms<S> {
    pub fn new(scalars: S, options: &Options) -> Self {
        let one = scalars.integer(&1.into());
        Self {
            scalars,
            one,
            slots: Vec::new(),
            stored: Vec::new(),
            size: 0,
            new_leads: Vec::new(),
            open_from: 0,
            options: options.clone(),
            work: 0,
            bytes: 0,
            claim: options.claim(),
        }
    }

    /// Accounts for some work, and for the memory that the forms now take.
    pub fn charge(&mut self, work: u64) -> Result<()> {
        self.work += work;
        self.claim.resize(self.bytes + 8 * self.slots.len())?;
        self.options.spend(work)
    }

    /// Accounts for a combination of so many forms that gave this one.
    fn charge_for(&mut self, summands: usize, form: &Form<S>) -> Result<()> {
        let entries = (summands + 8) * form.values.len();
        self.charge(300 + 4 * summands as u64 + entries as u64 * self.scalars.cost(form).1 / 16)
    }

    /// Repeats the computation that found the staircase. A field that disagrees is unlucky.
    /// Unless it is `thorough`, it skips the relations that reduced to zero.
    pub fn replay(
        scalars: S,
        staircase: &Staircase,
        thorough: bool,
        options: &Options,
    ) -> Attempt<Self> {
        let mut forms = Self::new(scalars, options);
        for (degree, layer) in staircase.layers.iter().enumerate() {
            for (relation, lead) in layer
                .relations
                .iter()
                .filter(|(_, lead)| thorough || lead.is_some())
            {
                if forms.impose(staircase, degree, relation)? != *lead {
                    return Err(Failure::Unlucky);
                }
            }
            forms.close_degree(staircase, degree)?;
        }
        Ok(forms)
    }

    /// The form of a node that is not standard, if it has been computed.
    #[inline]
    pub fn get(&self, node: Node) -> Option<&Form<S>> {
        self.stored
            .get((*self.slots.get(node)? as usize).wrapping_sub(1))
            .map(|(_, form)| form)
    }

    fn store(&mut self, node: Node, form: Form<S>) {
        if self.slots.len() <= node {
            self.slots.resize(node + 1, 0);
        }
        self.size += form.values.len();
        self.bytes += 120 + form.values.len() * self.scalars.cost(&form).0;
        self.stored.push((node, form));
        self.slots[node] = self.stored.len() as u32;
    }

    /// Forgets forms, but never those of the leads, from which all others follow.
    pub fn retain(&mut self, staircase: &Staircase, keep: impl Fn(Node) -> bool) {
        self.slots.fill(0);
        self.size = 0;
        self.bytes = 0;
        for (node, form) in std::mem::take(&mut self.stored) {
            if keep(node) || matches!(staircase.nodes[node].recipe, Recipe::Column(_)) {
                self.store(node, form);
            }
        }
    }

    /// The normal form of a node, if it is a column or has been computed.
    #[inline]
    fn summand(&self, target: Target) -> Option<Summand<'_, S::Scalar>> {
        self.get(target.node as Node)
            .map(Summand::Stored)
            .or(target.column.map(|column| Summand::Unit(column as usize)))
    }

    /// Computes the forms of these nodes, and all that they need. Each needs only smaller monomials.
    pub fn prepare(&mut self, staircase: &Staircase, mut stack: Vec<Node>) -> Result<()> {
        while let Some(&node) = stack.last() {
            if let (Recipe::Product(product), None) = (staircase.nodes[node].recipe, self.get(node))
            {
                let Some((form, summands)) = self.try_product(staircase, product, &mut stack)
                else {
                    continue;
                };
                self.charge_for(summands, &form)?;
                self.store(node, form);
            }
            stack.pop();
        }
        Ok(())
    }

    /// The form of a product and the number of forms that went into it, or else `None` after pushing the nodes that it lacks.
    fn try_product(
        &self,
        staircase: &Staircase,
        product: Product,
        missing: &mut Vec<Node>,
    ) -> Option<(Form<S>, usize)> {
        let Some(source) = self.get(product.source) else {
            missing.push(product.source);
            return None;
        };
        let targets = &staircase.layers[product.degree].products[product.variable];
        let mut terms = Vec::with_capacity(source.values.len());
        let known = missing.len();
        for (column, factor) in source.entries() {
            match self.summand(targets[column]) {
                Some(summand) => terms.push((factor, summand)),
                None => missing.push(targets[column].node as Node),
            }
        }
        let summands = terms
            .iter()
            .filter(|(_, summand)| matches!(summand, Summand::Stored(_)))
            .count();
        (missing.len() == known)
            .then(|| (self.scalars.combine(&terms, &source.denominator), summands))
    }

    fn product(&mut self, staircase: &Staircase, product: Product) -> Result<Form<S>> {
        loop {
            let mut missing = Vec::new();
            if let Some((form, summands)) = self.try_product(staircase, product, &mut missing) {
                return self.charge_for(summands, &form).map(|()| form);
            }
            self.prepare(staircase, missing)?;
        }
    }

    /// The normal form of a polynomial.
    pub fn evaluate(&mut self, staircase: &Staircase, f: &Combination) -> Result<Form<S>> {
        self.prepare(staircase, f.iter().map(|(node, _)| *node).collect())?;
        let factors: Vec<S::Scalar> = f.iter().map(|(_, c)| self.scalars.integer(c)).collect();
        let terms: Vec<_> = factors
            .iter()
            .zip(f)
            .map(|(factor, (node, _))| {
                (
                    factor,
                    self.summand(staircase.target(*node))
                        .expect("prepared above"),
                )
            })
            .collect();
        let form = self.scalars.combine(&terms, &self.one);
        self.charge_for(f.len(), &form).map(|()| form)
    }

    /// Adds a relation in the degree in progress, and returns the column of its lead if it is new.
    pub fn impose(
        &mut self,
        staircase: &Staircase,
        degree: usize,
        relation: &Relation,
    ) -> Result<Option<usize>> {
        let value = match relation {
            Relation::Generator(f) => self.evaluate(staircase, f)?,
            Relation::Pair(products) => {
                let first = self.product(staircase, products[0])?;
                let second = self.product(staircase, products[1])?;
                let minus_one = self.scalars.negate(&self.one);
                self.scalars.combine(
                    &[
                        (&self.one, Summand::Stored(&first)),
                        (&minus_one, Summand::Stored(&second)),
                    ],
                    &self.one,
                )
            }
        };
        let value = self.substitute(&value, &self.new_leads).unwrap_or(value);
        let monomial =
            |column: usize| staircase.nodes[staircase.layers[degree].columns[column]].monomial;
        let greatest = value
            .entries()
            .max_by(|a, b| staircase.table.compare(monomial(a.0), monomial(b.0)));
        let Some((column, lead)) = greatest else {
            return Ok(None);
        };
        let tail: Vec<_> = value
            .entries()
            .filter(|(i, _)| *i != column)
            .map(|(i, c)| (c, Summand::Unit(i)))
            .collect();
        let node = staircase.layers[degree].columns[column];
        self.store(
            node,
            self.scalars.combine(&tail, &self.scalars.negate(lead)),
        );
        for i in 0..self.new_leads.len() {
            self.rewrite(
                self.slots[self.new_leads[i].1] as usize - 1,
                &[(column, node)],
            )?;
        }
        self.new_leads.push((column, node));
        Ok(Some(column))
    }

    /// Ends a degree: takes its new leads out of the forms that were computed before they were known.
    pub fn close_degree(&mut self, staircase: &Staircase, degree: usize) -> Result<()> {
        let leads = std::mem::take(&mut self.new_leads);
        for position in self.open_from..self.stored.len() {
            if staircase.nodes[self.stored[position].0].degree == degree {
                self.rewrite(position, &leads)?;
            }
        }
        self.open_from = self.stored.len();
        Ok(())
    }

    fn rewrite(&mut self, position: usize, leads: &[(usize, Node)]) -> Result<()> {
        if let Some(form) = self.substitute(&self.stored[position].1, leads) {
            let old = self.stored[position].1.values.len();
            let new = form.values.len();
            self.size = self.size + new - old;
            self.bytes += new.saturating_sub(old) * self.scalars.cost(&form).0;
            self.charge_for(leads.len() / 2, &form)?;
            self.stored[position].1 = form;
        }
        self.charge(2 * leads.len() as u64)
    }

    /// The form with these leads replaced by their own forms, or `None` if it has none of them.
    fn substitute(&self, form: &Form<S>, leads: &[(usize, Node)]) -> Option<Form<S>> {
        let present = leads
            .iter()
            .filter_map(|&(column, node)| Some((column, form.get(column)?, self.get(node)?)));
        let negated: Vec<S::Scalar> = present
            .clone()
            .map(|(_, factor, _)| self.scalars.negate(factor))
            .collect();
        let mut terms = vec![(&form.denominator, Summand::Stored(form))];
        for ((column, factor, lead), negated) in present.zip(&negated) {
            terms.extend([
                (factor, Summand::Stored(lead)),
                (negated, Summand::Unit(column)),
            ]);
        }
        (terms.len() > 1).then(|| self.scalars.combine(&terms, &form.denominator))
    }
}
