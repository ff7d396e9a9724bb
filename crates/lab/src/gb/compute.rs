//! From a request to its answer: the field and the route.

use std::cell::RefCell;
use std::sync::Once;

use f5::{GroebnerBasis, HilbertSeries, InexactField, Options, PrimeField, Rationals, ValuedField};
use padic::Qp;

use super::answer::Caveats;
use super::input::{Input, System};
use super::request::greatest_precision;
use super::{Answer, Computed, Request, Route, memory, series};
use crate::error::{Context, ensure};
use crate::{Algorithm, Basis, Cause, Control, Error, Event, Field, Result, Tracking};

impl Request {
    /// Reads the system and computes what is asked, on all of rayon's threads.
    pub fn compute(&self, control: &Control) -> Result<Answer> {
        let mut input = Input::new(self)?;
        ensure!(
            self.digits.is_none() || self.field != Some(Field::Q),
            "--digits needs --field Qp, Fpt or Qt; Q is exact"
        );
        let job = Job::new(&input.request, control);
        let answer = match self.digits {
            Some(digits) => job.to_digits(&mut input, digits),
            None => job.answer(&input),
        };
        answer.map_err(|error| input.advise(error))
    }
}

impl Input {
    pub fn advise(&self, error: Error) -> Error {
        let advice = match error.cause() {
            _ if error.is_lack_of_precision() && self.request.digits.is_some() => {
                "more digits did not help, so a coefficient is likely to be zero; compute over Q"
            }
            _ if error.is_lack_of_precision() && !self.is_exact => {
                "give the input more digits, in its O(..) terms and with --precision"
            }
            _ if error.is_lack_of_precision() => "give the input more digits (--precision)",
            Cause::Algebra(f5::Error::OutOfMemory { .. }) => {
                "raise --memory-limit, or stop earlier with --degree-bound"
            }
            _ => return error,
        };
        error.advise(advice)
    }
}

pub(super) struct Job<'a> {
    request: Request,
    pub options: Options,
    control: &'a Control,
    warned: Once,
    /// What the latest run found besides its basis: the least precision of its input, and the tropical Hilbert series.
    found: RefCell<(Option<i64>, Option<HilbertSeries>)>,
}

impl<'a> Job<'a> {
    pub fn new(request: &Request, control: &'a Control) -> Self {
        let observer = control.clone();
        let options = (control.options().algorithm(request.algorithm.unwrap_or(Algorithm::F5).library()))
            .degree_bound(request.degree_bound)
            .certify(request.certify)
            .memory_limit(request.memory_limit.unwrap_or_else(memory::available))
            .on_matrix(move |matrix| observer.emit(Event::Matrix(*matrix)));
        Self { request: request.clone(), options, control, warned: Once::new(), found: RefCell::default() }
    }

    fn answer(&self, input: &Input) -> Result<Answer> {
        let (basis, caveats) = self.run(input)?;
        let (precision, hilbert) = self.found.take();
        Answer::new(&input.request, basis, caveats, precision, hilbert)
    }

    /// Doubles the precision until the basis is decided, and then sets it to what the losses call for.
    fn to_digits(&self, input: &mut Input, digits: i64) -> Result<Answer> {
        let (field, prime) = (self.request.field.unwrap_or(Field::Qp), self.request.p.clone().unwrap_or(2.into()));
        let greatest = greatest_precision(field, &prime);
        let mut at = |precision: i64| {
            ensure!(precision <= greatest, "--digits {digits} needs a precision past the limit of {greatest}");
            input.request.precision = Some(precision);
            self.answer(input)
        };
        let needed = |answer: &Answer| digits + answer.losses.map_or(0, |losses| losses.greatest.max(0));
        // Rows that vanish at few digits may not at more, so a conditional basis is not taken at once.
        let (mut precision, last) = (digits, greatest.min(2 * digits + 256));
        let mut answer = loop {
            match at(precision) {
                Ok(answer) if answer.status() != "conditional" || precision >= last => break answer,
                Err(error) if !error.is_lack_of_precision() || precision >= greatest.min(8 * last) => {
                    return Err(error);
                }
                _ => precision = greatest.min(2 * precision),
            }
        };
        while needed(&answer) > precision {
            precision = needed(&answer);
            answer = at(precision)?;
        }
        let least = needed(&answer);
        let is_same = |other: &Answer| needed(other) <= least && other.status() == "certified";
        if let Some(other) = (least < precision).then(|| at(least).ok()).flatten().filter(is_same) {
            (answer, precision) = (other, least);
        }
        self.control.check()?;
        answer
            .notes
            .push(format!("the working precision {precision} gives every coefficient {digits} digits at least"));
        Ok(answer)
    }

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
    pub fn warn<F: ValuedField>(&self, system: &System<F>) {
        let note = |warning: &String| self.control.note(format!("warning: {}: {warning}", self.request.source));
        self.warned.call_once(|| system.warnings.iter().for_each(note));
    }

    fn exact(&self, system: &System<Rationals>) -> Result<GroebnerBasis<Rationals>> {
        self.warn(system);
        let System { ring, polynomials, .. } = system;
        let basis = match self.request.route {
            Route::Modular => ring.modular_basis(polynomials, &self.options)?,
            Route::Sparse => ring.sparse_basis(polynomials, &self.options)?,
            Route::Quotient => ring.quotient_basis(polynomials, &self.options)?,
            Route::Auto if !self.request.names_its_steps() => ring.fast_basis(polynomials, &self.options)?,
            _ => self.step_by_step(system)?,
        };
        self.finish(basis, GroebnerBasis::to_fast_lex)
    }

    /// Changes to the lex order, if that is asked for.
    fn finish<F: ValuedField>(
        &self,
        basis: GroebnerBasis<F>,
        to_lex: impl FnOnce(&GroebnerBasis<F>, &Options) -> f5::Result<GroebnerBasis<F>>,
    ) -> Result<GroebnerBasis<F>> {
        self.found.borrow_mut().1 = self.request.hilbert.then(|| basis.hilbert_series()).transpose()?;
        if self.request.basis == Basis::Lex { to_lex(&basis, &self.options).context("--basis lex") } else { Ok(basis) }
    }

    fn inexact<F: InexactField>(&self, system: &System<F>) -> Result<GroebnerBasis<F>> {
        self.warn(system);
        let System { ring, polynomials, .. } = system;
        let coefficients = polynomials.iter().flat_map(|f| f.terms());
        self.found.borrow_mut().0 = coefficients.filter_map(|(_, c)| ring.field().absolute_precision(c)).min();
        let (is_optimal, kind) = (self.request.tracking == Tracking::Optimal, self.request.basis);
        let basis = match self.request.route {
            _ if is_optimal && kind != Basis::Lex => ring.optimal_basis(polynomials, &self.options)?,
            Route::Quotient => ring.quotient_basis(polynomials, &self.options)?,
            _ if self.request.algorithm.is_none() && matches!(kind, Basis::Reduced | Basis::Lex) => {
                ring.interval_basis(polynomials, &self.options)?
            }
            _ => self.step_by_step(system)?,
        };
        self.finish(basis, |basis, options| {
            if is_optimal { ring.optimal_lex_basis(polynomials, options) } else { basis.to_lex(options) }
        })
    }

    fn step_by_step<F: ValuedField>(&self, system: &System<F>) -> f5::Result<GroebnerBasis<F>> {
        let basis = system.ring.groebner_basis(&system.polynomials, &self.options)?;
        if self.request.basis == Basis::Reduced { basis.to_reduced(&self.options) } else { Ok(basis) }
    }
}
