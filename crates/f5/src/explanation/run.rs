//! A run of the direct route on a recording. This is the only part of an explanation that depends on the field.

use std::sync::Arc;

use padic::Recording;
use padic::recordings::{Node, Program, Reading, Watch};
use padic::shorthands::FieldExt;

use super::model::Explanation;
use super::story::{Given, Story};
use crate::control::journal::{Journal, Sheet};
use crate::polynomials::System;
use crate::{
    Elements, Error, GroebnerBasis, InexactField, Monomial, Options, Polynomial, Result, Ring,
    routes, sorting,
};

/// The optimal losses are left out where they would take more operations.
const MOST_WORK: usize = 100_000_000;

/// A basis with the record of its computation.
///
/// ```
/// use f5::{Monomial, Options, Ring, TermOrder};
/// let ring = Ring::new(padic::Qp::new(2)?, ["x", "y"], TermOrder::grevlex(2))?;
/// let mut recorded = ring.recorded_basis(&ring.parse_with_precision("4*x + 12*y", 10)?, &Options::default())?;
/// assert_eq!(ring.format(&recorded.basis().elements()[0]), "x + (3 + O(2^8))*y");
/// let explanation = recorded.explain(0, &Monomial::new([0, 1]), 10)?;
/// assert_eq!((explanation.loss, explanation.steps[1].pivot_valuation), (2, Some(2)));
/// # Ok::<(), f5::Error>(())
/// ```
pub struct RecordedBasis<F: InexactField> {
    ring: Ring<F>,
    basis: GroebnerBasis<F>,
    /// The nodes of its elements.
    nodes: Vec<Polynomial<Node>>,
    reading: Reading<F>,
    sheets: Vec<Sheet>,
    /// For each input of the recording.
    given: Vec<Given>,
    /// The positions of the generators, by increasing degree.
    by_degree: Vec<usize>,
}

impl<F: InexactField + 'static> Ring<F> {
    /// The basis that [`Ring::basis`] gives by the direct route with interval tracking, ready to be explained. The record
    /// counts towards [`Options::memory_limit`].
    pub fn recorded_basis(
        &self,
        system: &System<F>,
        options: &Options,
    ) -> Result<RecordedBasis<F>> {
        let ring = match options.plan.elements {
            Elements::Lex => self.with_order(self.order().clone().degree_first())?,
            _ => self.clone(),
        };
        let recording = Recording::on_balls(self.field());
        let mut given = Vec::new();
        let mut recorded = Vec::new();
        for (generator, f) in system.iter().enumerate() {
            self.check(f)?;
            let mut terms = Vec::new();
            for (monomial, c) in &f.terms {
                terms.push((monomial.clone(), recording.input(c.clone(), given.len())?));
                given.push(Given {
                    generator,
                    monomial: monomial.clone(),
                    precision: self.field().radius(c),
                });
            }
            recorded.push(Polynomial { terms });
        }

        let measured = recording.clone();
        let journal = Arc::new(Journal::new(options.claim(), move || measured.bytes()));
        let mut options = options.quiet();
        options.journal = Some(journal.clone());
        let found = routes::direct(&ring.over(recording.clone()), &recorded, &options)?;
        let found = match options.plan.elements {
            Elements::AsFound => found,
            Elements::Reduced => found.to_reduced(&options)?,
            Elements::Lex => found.to_lex(&options)?,
        };

        let reading = Reading::new(&recording, options.limits())?;
        let mut by_degree = Vec::from_iter((0..system.len()).filter(|&i| !system[i].is_zero()));
        sorting::sort_by_key(&mut by_degree, |&i| system[i].degree());
        Ok(RecordedBasis {
            ring,
            nodes: found.elements.iter().map(|f| f.map(|c| c.node())).collect(),
            basis: found.converted(self.field().clone(), |c| reading.value(c.node()).clone()),
            reading,
            sheets: journal.take(),
            given,
            by_degree,
        })
    }
}

impl<F: InexactField> RecordedBasis<F> {
    /// The basis.
    pub fn basis(&self) -> &GroebnerBasis<F> {
        &self.basis
    }

    /// Its operations, whose inputs are the coefficients of the generators in turn.
    #[doc(hidden)]
    pub fn program(&self, watch: Watch) -> std::result::Result<Option<Program>, padic::Error> {
        let terms = self.nodes.iter().flat_map(|f| &f.terms);
        self.reading
            .program(&Vec::from_iter(terms.map(|term| term.1)), watch)
    }

    /// The chain to the inexact coefficient of a monomial, in the element at this position of
    /// [`GroebnerBasis::elements`]. Losses count from this precision.
    pub fn explain(
        &mut self,
        element: usize,
        monomial: &Monomial,
        precision: i64,
    ) -> Result<Explanation> {
        let intervals = &self.reading.intervals;
        let f = self.nodes.get(element);
        let last = f
            .and_then(|f| f.coefficient(monomial))
            .filter(|&&node| intervals[node as usize].precision < i64::MAX);
        let (Some(f), Some(&last)) = (f, last) else {
            return Err(Error::Invalid(
                "the basis has no such inexact coefficient".into(),
            ));
        };
        let story = Story {
            name: &|monomial| self.ring.format_monomial(monomial),
            order: self.ring.order(),
            sheets: &self.sheets,
            given: &self.given,
            by_degree: &self.by_degree,
            intervals,
            precision,
        };
        let chain = self.reading.chain(last);
        let mut told = story.tell(&chain, self.reading.input(chain[0]), f.lead(), monomial);

        let entries = told.entries();
        if self.reading.work(&entries) > MOST_WORK {
            told.explanation.lacks_optimal_losses = true;
            return Ok(told.explanation);
        }
        let findings = self
            .reading
            .findings(&entries)
            .map_err(|error| match error {
                padic::Error::OutOfMemory { limit, .. } => Error::OutOfMemory { limit },
                padic::Error::Cancelled => Error::Cancelled,
                other => other.into(),
            })?;
        Ok(told.with_optimal_losses(&findings))
    }
}
