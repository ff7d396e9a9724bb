//! Bases at finite precision.

use polyhedra::Vector;

use super::{Bases, Doubts, Optimal, Place, by_f4, origin, ring_at};
use crate::polynomials::System;
use crate::quotient::Task;
use crate::tropical::saturation::Forms;
use crate::tropical::shadow::{CoefficientPrecision, Shadow};
use crate::words::Job;
use crate::{
    Certificate, Error, GroebnerBasis, HilbertSeries, InexactField, Monomial, Options, Polynomial,
    Result, Ring, Route, Status, precision, routes,
};

/// An ideal whose Hilbert series is known for every lift, or else on a condition.
pub(in crate::tropical) struct Balls<F: InexactField> {
    pub ring: Ring<F>,
    pub forms: Forms<F::Element>,
    /// Whether F4 finds its bases, and not the route in the quotient.
    is_sparse: bool,
    options: Options,
}

impl<F: InexactField> Balls<F> {
    pub fn new(ring: &Ring<F>, forms: Forms<F::Element>, options: &Options) -> Self {
        Self {
            ring: ring.clone(),
            forms,
            is_sparse: false,
            options: options.inner().certify(options.certify),
        }
    }

    /// Finds the Hilbert series of some forms, from the first weight near zero that decides a basis.
    pub fn of_given(
        ring: &Ring<F>,
        system: &System<F>,
        is_sparse: bool,
        options: &Options,
    ) -> Result<Self> {
        let route = if is_sparse {
            by_f4
        } else {
            routes::in_quotient
        };
        let basis = near_origin(ring.variables().len(), |weight| {
            route(&ring_at(ring, weight)?, system, &options.inner())
        })?;
        let forms = Forms {
            system: system.to_vec(),
            series: basis.hilbert_series()?,
            status: basis.report.status,
            is_given: true,
        };
        Ok(Self {
            is_sparse,
            ..Self::new(ring, forms, options)
        })
    }

    /// The leads of some initial ideal.
    pub fn first_leads(&self) -> Result<Vec<Monomial>> {
        let at = |weight: &Vector| {
            self.basis(Place {
                weight,
                leads: None,
            })
        };
        Ok(near_origin(self.ring.variables().len(), at)?.leading_monomials())
    }

    pub fn basis(&self, place: Place) -> Result<GroebnerBasis<F>> {
        self.with_series(&self.forms.system, &self.forms.series, place)
    }

    /// The basis of a system whose Hilbert series is this one or greater, if the digits show that it is this one.
    fn with_series(
        &self,
        system: &System<F>,
        series: &HilbertSeries,
        place: Place,
    ) -> Result<GroebnerBasis<F>> {
        let task = Task {
            radii: None,
            leads: place.leads,
            series: Some(series),
        };
        let ring = ring_at(&self.ring, place.weight)?;
        let (mut basis, has_series);
        if self.is_sparse && place.leads.is_none() {
            basis = by_f4(&ring, system, &self.options)?;
            has_series = basis.hilbert_series()? == *series;
        } else {
            basis = Job::Quotient(task).run(&ring, system, &self.options)?.basis;
            has_series = basis.report.certificate == Certificate::HilbertSeries;
        }
        if !has_series {
            let least = system
                .iter()
                .filter_map(Polynomial::degree)
                .min()
                .unwrap_or(0);
            return Err(Error::IllConditioned {
                degree: basis.top_degree().max(least as u32),
            });
        }
        basis.report.status = self.forms.status;
        Ok(basis)
    }

    /// Whether each of these variables is proved to be no zero divisor.
    pub fn are_regular(&self, variables: &[usize]) -> Result<bool> {
        for &variable in variables {
            if !self.is_regular(variable)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Whether a variable x is proved to be no zero divisor.
    ///
    /// The series of `I + (x)` is at least `1 - t` times that of I, and the two are equal only then.
    pub fn is_regular(&self, variable: usize) -> Result<bool> {
        let variables = self.ring.variables().len();
        let restricted = |f: &Polynomial<F::Element>| {
            let mut terms = f.terms.clone();
            terms.retain(|(m, _)| m.exponents()[variable] == 0);
            Polynomial { terms }
        };
        let mut system: Vec<_> = self.forms.system.iter().map(restricted).collect();
        system.push(Polynomial {
            terms: vec![(
                Monomial::variable(variables, variable),
                self.ring.field().one(),
            )],
        });
        let place = Place {
            weight: &origin(variables),
            leads: None,
        };
        match self.with_series(&system, &self.forms.series.clone().cut_by([1]), place) {
            Ok(_) => Ok(true),
            Err(error) if error.is_lack_of_digits() => Ok(false),
            Err(error) => Err(error),
        }
    }

    /// What `gb` gives under optimal tracking. The route in the quotient is the faster, and where it proves every
    /// precision optimal, all routes agree.
    pub fn optimal_basis(&self, weight: &Vector) -> Result<GroebnerBasis<F>> {
        if !self.forms.is_given {
            return Err(Error::Invalid(
                "optimal tracking needs generators of the homogenized ideal, and the homogenized polynomials are none; \
                 homogenize them yourself to study the ideal that they generate"
                    .into(),
            ));
        }
        let ring = ring_at(&self.ring, weight)?;
        let by = |route| precision::optimal_basis(&ring, &self.forms.system, route, &self.options);
        match by(Some(Route::Quotient)) {
            Ok(basis) if basis.report.unproved_precisions == 0 => Ok(basis),
            Err(error) if !error.is_lack_of_digits() => Err(error),
            _ => by(None),
        }
    }

    /// Takes the inexact zeros in doubt to be zero, if a random test finds that of all. Tells whether it did.
    fn ignore_probable_zeros(&self, shadow: &mut Shadow, doubts: Doubts) -> Result<bool> {
        if self.options.certify {
            return Ok(false);
        }
        let doubts = doubts(shadow)?;
        let candidates = doubts.iter().map(|&index| shadow.position(index)).collect();
        let zeros = precision::probable_zeros(
            &self.ring,
            &self.forms.system,
            &shadow.leads(),
            candidates,
            &self.options,
        )?;
        let are_all_zero = zeros.len() == doubts.len();
        if are_all_zero {
            shadow.ignored.extend(doubts);
            shadow.status = shadow.status.and(Status::Probable);
        }
        Ok(are_all_zero)
    }

    fn shadow(&self, basis: GroebnerBasis<F>) -> Shadow<'_> {
        let mut shadow = Shadow::of(basis);
        if self.forms.status == Status::Conditional {
            shadow.ignored = shadow.unknown_terms().collect();
        }
        shadow
    }
}

/// The first result that the precision decides, at the weight zero or else at a small multiple of a unit vector.
fn near_origin<T>(variables: usize, compute: impl Fn(&Vector) -> Result<T>) -> Result<T> {
    let first = compute(&origin(variables));
    if !first.as_ref().is_err_and(Error::is_lack_of_digits) {
        return first;
    }
    for step in [-1, 1, -3, 3, -9, 9] {
        for variable in 1..=variables {
            let mut weight = origin(variables);
            weight[variable] = step;
            match compute(&weight) {
                Err(error) if error.is_lack_of_digits() => {}
                result => return result,
            }
        }
    }
    first
}

impl<F: InexactField> Bases for Balls<F> {
    fn at(&self, place: Place) -> Result<Shadow<'_>> {
        Ok(self.shadow(self.basis(place)?))
    }

    fn is_exact(&self) -> bool {
        false
    }

    /// An inexact zero may be zero for every lift, which only a random test can show. Or it may be a coefficient
    /// that interval tracking has blurred.
    fn sharpen<'a>(
        &'a self,
        mut shadow: Shadow<'a>,
        weight: &Vector,
        doubts: Doubts,
    ) -> Result<Shadow<'a>> {
        if !self.forms.is_given || self.ignore_probable_zeros(&mut shadow, doubts)? {
            return Ok(shadow);
        }
        match self.optimal_basis(weight) {
            Ok(basis) if has_leads(&basis, &shadow.leads()) => Ok(self.shadow(basis)),
            Err(error) if !error.is_lack_of_digits() => Err(error),
            _ => Ok(shadow),
        }
    }

    fn optimal(&self, weight: &Vector) -> Result<Optimal<'_>> {
        let basis = self.optimal_basis(weight)?;
        let precision = |(position, c)| {
            Some(CoefficientPrecision {
                precision: self.ring.field().absolute_precision(c)?,
                is_optimal: !basis.report.unproved.contains(&position),
            })
        };
        Ok(Optimal {
            precisions: basis.tail_terms().filter_map(precision).collect(),
            vanishing: basis.report.vanishing_coefficients,
            shadow: self.shadow(basis),
        })
    }
}

fn has_leads<F: InexactField>(basis: &GroebnerBasis<F>, leads: &[Monomial]) -> bool {
    basis.minimal.len() == leads.len() && basis.minimal().all(|f| leads.contains(f.lead()))
}
