//! From a request to its answer: the field, the ring, and the route.

use f5::{
    GroebnerBasis, InexactField, Laurent, Options, Polynomial, PrimeField, Rationals, Ring, SystemText, ValuedField,
};
use padic::Qp;
use rug::Rational;

use super::{Answer, Computed, Convention, Request, Route};
use crate::error::{Context, bail, ensure};
use crate::{Algorithm, Basis, Cause, Control, Error, Event, Field, Order, Result, Tracking, Weight};

type System<F> = Vec<Polynomial<<F as ValuedField>::Element>>;

impl Request {
    /// Reads the system and computes what is asked, on all of rayon's threads.
    pub fn compute(&self, control: &Control) -> Result<Answer> {
        self.check()?;
        let observer = control.clone();
        let options = (control.options().algorithm(self.algorithm.unwrap_or(Algorithm::F5).library()))
            .degree_bound(self.degree_bound)
            .certify(self.certify)
            .on_matrix(move |matrix| observer.emit(Event::Matrix(*matrix)));
        let answer = self.basis(&options).and_then(|basis| Answer::new(self, basis));
        answer.map_err(|error| match error.cause() {
            Cause::Algebra(f5::Error::Undecided { .. } | f5::Error::IllConditioned { .. }) => {
                Error::advise(error, "give the input more digits (--precision)")
            }
            _ => error,
        })
    }

    fn basis(&self, options: &Options) -> Result<Computed> {
        let (prime, parameter) = (self.p.clone().unwrap_or(2.into()), self.parameter.as_deref().unwrap_or("t"));
        // An inverse gets spare terms, as a later factor 1/t^k may use them up.
        let terms = 2 * self.precision.unwrap_or(32) as u32 + 16;
        Ok(match self.field.unwrap_or(Field::Q) {
            Field::Q if prime == 0 => Computed::Q(self.exact(Rationals::trivial(), options)?),
            Field::Q => Computed::Q(self.exact(Rationals::p_adic(&prime).context("--p")?, options)?),
            Field::Qp => Computed::Qp(self.inexact(Qp::new(&prime).context("--p")?, options)?),
            Field::Fpt => {
                let base = PrimeField::new(&prime).context("--p")?;
                Computed::Fpt(self.inexact(Laurent::new(base, parameter, terms).context("--parameter")?, options)?)
            }
            Field::Qt => {
                let field = Laurent::new(Rationals::trivial(), parameter, terms).context("--parameter")?;
                Computed::Qt(self.inexact(field, options)?)
            }
        })
    }

    fn exact(&self, field: Rationals, options: &Options) -> Result<GroebnerBasis<Rationals>> {
        let (ring, system) = self.read(field, SystemText::read)?;
        Ok(match self.route {
            Route::Modular => ring.modular_basis(&system, options)?,
            Route::Auto if !self.names_its_steps() => ring.fast_basis(&system, options)?,
            _ => self.step_by_step(&ring, &system, options)?,
        })
    }

    fn inexact<F: InexactField>(&self, field: F, options: &Options) -> Result<GroebnerBasis<F>> {
        let (ring, system) = self.read(field, |text, ring| {
            self.precision.map_or_else(|| text.read(ring), |n| text.read_with_precision(ring, n))
        })?;
        let has_precision =
            system.iter().flat_map(Polynomial::terms).any(|(_, c)| ring.field().absolute_precision(c).is_some());
        ensure!(
            has_precision || self.precision.is_some(),
            "--field {} needs --precision N, or coefficients with their own O(..)",
            self.field.unwrap_or(Field::Q)
        );
        if self.tracking == Tracking::Optimal {
            return Ok(ring.optimal_basis(&system, options)?);
        }
        Ok(self.step_by_step(&ring, &system, options)?)
    }

    fn step_by_step<F: ValuedField>(
        &self,
        ring: &Ring<F>,
        system: &[Polynomial<F::Element>],
        options: &Options,
    ) -> f5::Result<GroebnerBasis<F>> {
        let basis = ring.groebner_basis(system, options)?;
        if self.basis == Basis::Reduced { basis.to_reduced(options) } else { Ok(basis) }
    }

    /// The ring and the homogeneous system that the text and the request describe.
    fn read<F: ValuedField>(
        &self,
        field: F,
        read: impl Fn(&SystemText, &Ring<F>) -> f5::Result<System<F>>,
    ) -> Result<(Ring<F>, System<F>)> {
        let place = &self.source;
        let text = SystemText::new(&self.text).context(place)?;
        let mut variables = match &self.vars {
            Some(names) => names.clone(),
            None => text.variables(&field).context(place)?,
        };
        let mut weight = self.weight.clone().map_or_else(|| vec![Rational::new(); variables.len()], |weight| weight.0);
        if self.homogenize {
            let names = ["h".to_owned()].into_iter().chain((0..).map(|i| format!("h{i}")));
            let name = names.into_iter().find(|name| !variables.contains(name) && field.constant(name).is_none());
            weight.extend((weight.len() == variables.len()).then(Rational::new));
            variables.extend(name);
        }
        if self.convention == Some(Convention::Max) {
            weight.iter_mut().for_each(|w| *w *= -1);
        }
        let order = Weight(weight).order(self.order.unwrap_or(Order::Grevlex)).context("--weight")?;
        let ring = Ring::new(field, variables, order)?;
        let mut system = read(&text, &ring).context(place)?;
        if self.homogenize {
            system = system.iter().map(|f| ring.homogenize(f)).collect::<f5::Result<_>>().context(place)?;
        }
        if let Some(i) = system.iter().position(|f| !f.is_homogeneous()) {
            let (line, shown) = (text.line(i).unwrap_or(0), ring.format(&system[i]));
            let more = if shown.chars().count() > 120 { " ..." } else { "" };
            bail!(
                "{place}: line {line}: polynomial {}, {shown:.120}{more}, is not homogeneous; use --homogenize",
                i + 1
            );
        }
        Ok((ring, system))
    }
}
