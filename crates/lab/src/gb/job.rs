//! One computation of a basis: its options, and its field.

use std::sync::Once;

use f5::{AnyField, BasisField, Elements, GroebnerBasis, Options, Rationals, ValuedField};

use super::answer::Found;
use super::input::{Input, System};
use super::{Answer, Computed, Request, memory, series};
use crate::error::Context;
use crate::explanation::Subject;
use crate::{Algorithm, Basis, Control, Error, Event, Field, Result, Rewriting, Tracking};

pub(super) struct Job<'a> {
    pub request: Request,
    pub options: Options,
    control: &'a Control,
    warned: Once,
}

impl<'a> Job<'a> {
    pub fn new(request: &Request, control: &'a Control) -> Self {
        let observer = control.clone();
        let options = control
            .options()
            .algorithm(request.algorithm.unwrap_or(Algorithm::F5).library())
            .rules(request.rewriting.unwrap_or(Rewriting::Latest).rules())
            .route(request.library_route())
            .tracking(request.tracking.library())
            .elements(request.basis.library())
            .degree_bound(request.degree_bound)
            .certify(request.certify)
            .memory_limit(
                request
                    .memory_limit
                    .unwrap_or_else(memory::default_memory_limit),
            )
            .on_matrix(move |matrix| observer.emit(Event::Matrix(*matrix)));
        Self {
            request: request.clone(),
            options,
            control,
            warned: Once::new(),
        }
    }

    pub fn answer(&self, input: &Input) -> Result<Answer> {
        let prime = self.request.prime();
        let options = &self.options;
        let found = match self.request.field.unwrap_or(Field::Q) {
            Field::Q => {
                let field = if prime == 0 {
                    Rationals::trivial()
                } else {
                    Rationals::p_adic(&prime).context("--p")?
                };
                self.basis(&input.exact(field)?, options)?.map(Computed::Q)
            }
            Field::Qp => {
                let system = input.inexact(input.local_field()?)?;
                self.inexact_basis(&system)?.map(Computed::of_inexact)
            }
            Field::Fpt | Field::Qt => series::compute(input, |system| self.inexact_basis(system))?
                .map(Computed::of_inexact),
        };
        Answer::new(&input.request, found, &self.options)
    }

    /// The basis, with its explanation if that is asked for.
    fn inexact_basis(&self, system: &System<AnyField>) -> Result<Found<GroebnerBasis<AnyField>>> {
        let request = &self.request;
        let mut found = self.basis(system, &self.options)?;
        if let Some(precision) = found.precision.filter(|_| request.explains()) {
            let subject = Subject {
                ring: &system.ring,
                system: &system.polynomials,
                kind: request.basis,
                optimal: (request.tracking == Tracking::Optimal).then_some(&found.basis),
                coefficient: request.coefficient.as_deref(),
                precision,
            };
            found.explanation = subject.explain(&self.options)?;
        }
        Ok(found)
    }

    /// The user hears of a doubtful reading before the wait, and also if the computation fails.
    pub fn warn<F: ValuedField>(&self, system: &System<F>) {
        let note = |warning: &String| {
            self.control
                .note(format!("warning: {}: {warning}", self.request.source))
        };
        self.warned
            .call_once(|| system.warnings.iter().for_each(note));
    }

    /// The basis that the request asks for.
    pub fn basis<F: BasisField>(
        &self,
        system: &System<F>,
        options: &Options,
    ) -> Result<Found<GroebnerBasis<F>>> {
        self.warn(system);
        let System {
            ring,
            polynomials,
            warnings,
        } = system;
        let mut basis = ring.basis(polynomials, options).map_err(Error::from);
        if self.request.basis == Basis::Lex {
            basis = basis.context("--basis lex");
        }
        let basis = basis?;
        let hilbert = match self.request.basis {
            _ if !self.request.hilbert => None,
            Basis::Lex => {
                let tropical = options
                    .clone()
                    .tracking(f5::Tracking::Interval)
                    .elements(Elements::AsFound);
                Some(ring.basis(polynomials, &tropical)?.hilbert_series()?)
            }
            _ => Some(basis.hilbert_series()?),
        };
        Ok(Found {
            basis,
            precision: system.least_precision(),
            hilbert,
            warnings: warnings.clone(),
            cut: 0,
            explanation: None,
        })
    }
}
