//! From a request to its answer: the field and the route.

use std::sync::Once;

use f5::{GroebnerBasis, InexactField, Options, PrimeField, Rationals, ValuedField};
use padic::Qp;

use super::answer::Caveats;
use super::input::{Input, System};
use super::{Answer, Computed, Request, Route, memory, series};
use crate::error::Context;
use crate::{Algorithm, Basis, Cause, Control, Event, Field, Result, Tracking};

impl Request {
    /// Reads the system and computes what is asked, on all of rayon's threads.
    pub fn compute(&self, control: &Control) -> Result<Answer> {
        let input = Input::new(self)?;
        let limit = self.memory_limit.unwrap_or_else(memory::available);
        let observer = control.clone();
        let options = (control.options().algorithm(self.algorithm.unwrap_or(Algorithm::F5).library()))
            .degree_bound(self.degree_bound)
            .certify(self.certify)
            .memory_limit(limit)
            .on_matrix(move |matrix| observer.emit(Event::Matrix(*matrix)));
        let job = Job { request: &input.request, options, control, warned: Once::new() };
        let answer = job.run(&input).and_then(|(basis, caveats)| Answer::new(&input.request, basis, caveats));
        let advice = || match input.text.has_precisions() {
            true => "give the input more digits, in its O(..) terms and with --precision",
            false => "give the input more digits (--precision)",
        };
        answer.map_err(|error| match error.cause() {
            _ if error.is_lack_of_precision() => error.advise(advice()),
            Cause::Algebra(f5::Error::OutOfMemory { .. }) => {
                error.advise("raise --memory-limit, or stop earlier with --degree-bound")
            }
            _ => error,
        })
    }
}

struct Job<'a> {
    request: &'a Request,
    options: Options,
    control: &'a Control,
    warned: Once,
}

impl Job<'_> {
    fn run(&self, input: &Input) -> Result<(Computed, Caveats)> {
        let prime = self.request.p.clone().unwrap_or(2.into());
        Ok(match self.request.field.unwrap_or(Field::Q) {
            Field::Q => {
                let field = if prime == 0 { Rationals::trivial() } else { Rationals::p_adic(&prime).context("--p")? };
                let system = input.exact(field)?;
                (Computed::Q(self.exact(&system)?), Caveats { warnings: system.warnings, cut: 0 })
            }
            Field::Qp => {
                let system = input.inexact(Qp::new(&prime).context("--p")?)?;
                (Computed::Qp(self.inexact(&system)?), Caveats { warnings: system.warnings, cut: 0 })
            }
            Field::Fpt => {
                let base = PrimeField::new(&prime).context("--p")?;
                let (basis, caveats) = series::compute(input, base, |system| self.inexact(system))?;
                (Computed::Fpt(basis), caveats)
            }
            Field::Qt => {
                let (basis, caveats) = series::compute(input, Rationals::trivial(), |system| self.inexact(system))?;
                (Computed::Qt(basis), caveats)
            }
        })
    }

    /// The user hears of a doubtful reading before the wait, and also if the computation fails.
    fn warn<F: ValuedField>(&self, system: &System<F>) {
        let note = |warning: &String| self.control.note(format!("warning: {}: {warning}", self.request.source));
        self.warned.call_once(|| system.warnings.iter().for_each(note));
    }

    fn exact(&self, system: &System<Rationals>) -> Result<GroebnerBasis<Rationals>> {
        self.warn(system);
        let System { ring, polynomials, .. } = system;
        Ok(match self.request.route {
            Route::Modular => ring.modular_basis(polynomials, &self.options)?,
            Route::Sparse => ring.sparse_basis(polynomials, &self.options)?,
            Route::Quotient => ring.quotient_basis(polynomials, &self.options)?,
            Route::Auto if !self.request.names_its_steps() => ring.fast_basis(polynomials, &self.options)?,
            _ => self.step_by_step(system)?,
        })
    }

    fn inexact<F: InexactField>(&self, system: &System<F>) -> Result<GroebnerBasis<F>> {
        self.warn(system);
        if self.request.tracking == Tracking::Optimal {
            return Ok(system.ring.optimal_basis(&system.polynomials, &self.options)?);
        }
        let System { ring, polynomials, .. } = system;
        Ok(match self.request.route {
            Route::Quotient => ring.quotient_basis(polynomials, &self.options)?,
            _ if self.request.algorithm.is_none() && self.request.basis == Basis::Reduced => {
                ring.interval_basis(polynomials, &self.options)?
            }
            _ => self.step_by_step(system)?,
        })
    }

    fn step_by_step<F: ValuedField>(&self, system: &System<F>) -> f5::Result<GroebnerBasis<F>> {
        let basis = system.ring.groebner_basis(&system.polynomials, &self.options)?;
        if self.request.basis == Basis::Reduced { basis.to_reduced(&self.options) } else { Ok(basis) }
    }
}
