//! Exact systems over Q, or over the number field of an extension: a parametrization by one algebraic number, and then its p-adic conjugates.

mod component;
mod degree;
mod discs;
mod factor;
mod floating;
mod generators;
mod in_quotient;
mod inversion;
mod multiple;
mod parametrization;
mod sequences;
mod substitution;
mod traces;
mod valuations;
mod values;

use component::Component;
use discs::discs;
use generators::Restriction;

#[cfg(feature = "bench")]
pub(crate) use floating::Arithmetic;
use padic::shorthands::FieldExt;
use padic::{Extension, ExtensionElement, ExtensionView, Padic, Qp};
use rug::Rational;

use super::setting;
use super::solutions::{Point, Slope, Solutions};
use crate::polynomials::System;
use crate::precision::lifts::Precisions;
use crate::{
    AnyField, AnyNumber, Error, InexactField, Options, Polynomial, Rationals, Result, Ring, Status,
    ValuedField, parallel,
};
use padic::univariate::Univariate;

impl Ring<Rationals> {
    /// Every solution in Q_p to this absolute precision, for the prime of the field's valuation. The result is
    /// proved. Only a zero coordinate is exact. Infinitely many solutions are
    /// [`Error::PositiveDimension`]. See [`Solutions`] for an example.
    pub fn solve_to_digits(
        &self,
        system: &[Polynomial<Rational>],
        digits: i64,
        options: &Options,
    ) -> Result<Solutions<Padic>> {
        let field = Qp::new(setting::residue_field(self.field())?.residue_characteristic())?;
        let padic = |c: AnyNumber| c.as_padic().clone();
        let mut found = solve(
            &AnyField::Qp(field.clone()),
            &field,
            self.variables(),
            system,
            digits,
            options,
        )?
        .converted(padic);
        found
            .points
            .sort_by_cached_key(|point| Vec::from_iter(point.coordinates.iter().map(Padic::lift)));
        Ok(found)
    }
}

type InExtension<'a, E> = (ExtensionView<'a, E>, Vec<Polynomial<ExtensionElement>>);

impl<F: InexactField> Ring<F> {
    /// [`Ring::solve_to_digits`] over an [`Extension`](padic::Extension). Every coefficient must be exact, and may hold the
    /// generators. The digits and the valuations count powers of the uniformizer.
    ///
    /// ```
    /// use f5::{Options, Ring, TermOrder};
    /// let field = padic::Extension::new(&padic::Qp::new(2)?, "a^2 - 2")?;
    /// let ring = Ring::new(field, ["x"], TermOrder::grevlex(1))?;
    /// let found = ring.solve_in_extension(&ring.parse("(x - a - 1)*(x^2 - a)")?, 9, &Options::default())?;
    /// assert_eq!((found.degree, found.points[0].coordinates[0].terse().to_string()), (3, "a + 1 + O(a^9)".into()));
    /// # Ok::<(), f5::Error>(())
    /// ```
    pub fn solve_in_extension(
        &self,
        system: &System<F>,
        digits: i64,
        options: &Options,
    ) -> Result<Solutions<F::Element>> {
        let (view, system) = self.exact_in_extension(system)?;
        let found = solve_in_extension(view.field, self.variables(), &system, digits, options)?;
        Ok(found.converted(|c| (view.from_element)(c.as_element().clone())))
    }

    /// The field as an extension, and a system over it whose coefficients are exact.
    pub(super) fn exact_in_extension(
        &self,
        system: &System<F>,
    ) -> Result<InExtension<'_, F::Element>> {
        system.iter().try_for_each(|f| self.check(f))?;
        let view = self
            .field()
            .as_extension()
            .filter(|_| Precisions::of(self.field(), system).is_none());
        let view = view.ok_or_else(|| {
            Error::Invalid("this needs exact coefficients in an extension of Q_p".into())
        })?;
        let system = system
            .iter()
            .map(|f| f.map(|c| (view.as_element)(c).clone()))
            .collect();
        Ok((view, system))
    }
}

pub(super) fn solve_in_extension(
    field: &Extension,
    variables: &[String],
    system: &[Polynomial<ExtensionElement>],
    digits: i64,
    options: &Options,
) -> Result<Solutions<AnyNumber>> {
    let any = AnyField::Extension(field.clone());
    setting::residue_field(&any)?;
    field.big_oh(digits)?;
    let over_q = Restriction::new(field, variables, system)?;
    let found = solve(
        &any,
        field.base(),
        &over_q.variables,
        &over_q.system,
        over_q.digits(digits),
        options,
    )?;
    let mut found = over_q.own_part(found, digits);
    setting::sort_by_digits(&any, &mut found.points, |point| &point.coordinates);
    Ok(found)
}

/// The solutions in a field, which is `base` or an extension of it.
fn solve(
    field: &AnyField,
    base: &Qp,
    variables: &[String],
    system: &[Polynomial<Rational>],
    digits: i64,
    options: &Options,
) -> Result<Solutions<AnyNumber>> {
    base.big_oh(digits)?;
    let ring = setting::working_ring(Rationals::trivial(), variables)?;
    let system: Vec<_> = system.iter().filter(|f| !f.is_zero()).cloned().collect();
    let counted = degree::Counted::new(&ring, &system, options)?;
    let components = parametrization::components(&counted, options)?;
    let (points, valuations) = rayon::join(
        || parallel::try_map(&components, |c| points(field, base, c, digits, options)),
        || parallel::try_map(&components, |c| valuations::of(base, c, options)),
    );
    let points = points?.concat();
    let mut valuations = valuations?.concat();
    for slope in valuations.iter_mut().flat_map(|(point, _)| point) {
        if let Slope::Exactly(value) = slope {
            *value *= setting::ramification(field);
        }
    }
    Ok(Solutions::new(Status::Certified, points, valuations))
}

/// The working precision doubles until the roots are apart and the coordinates have their digits.
fn points(
    field: &AnyField,
    base: &Qp,
    component: &Component<Rational>,
    digits: i64,
    options: &Options,
) -> Result<Vec<Point<AnyNumber>>> {
    let mut working = digits.max(0) + 32;
    loop {
        base.big_oh(working)?;
        let approximation = approximate(field, component, working);
        let roots = discs(field, &approximation.modulus, options)?;
        if roots.iter().all(|disc| disc.count == 1)
            && let Some(points) = roots
                .iter()
                .map(|disc| point_at(field, &approximation, &disc.centre, digits))
                .collect()
        {
            return Ok(points);
        }
        working *= 2;
    }
}

/// Every coefficient, to so many significant digits.
fn approximate(
    field: &AnyField,
    component: &Component<Rational>,
    digits: i64,
) -> Component<AnyNumber> {
    let ball = |c: &Rational| {
        let exact = field.integer(c);
        let valuation = field.valuation(&exact).lower_bound();
        field.with_precision(&exact, valuation.unwrap_or(digits) + digits)
    };
    Component {
        multiplicity: component.multiplicity,
        modulus: component.modulus.iter().map(ball).collect(),
        numerators: component
            .numerators
            .iter()
            .map(|g| g.iter().map(ball).collect())
            .collect(),
    }
}

/// The solution at a root of the modulus; `None` if it does not have so many digits.
fn point_at(
    field: &AnyField,
    component: &Component<AnyNumber>,
    root: &AnyNumber,
    digits: i64,
) -> Option<Point<AnyNumber>> {
    let ring = Univariate(field);
    let scale = field.inv(&ring.evaluate(&ring.derivative(&component.modulus), root))?;
    let coordinate = |numerator: &Vec<AnyNumber>| {
        if numerator.is_empty() {
            return Some(field.zero());
        }
        let value = field.mul(&ring.evaluate(numerator, root), &scale);
        (field.absolute_precision(&value)? >= digits).then(|| field.with_precision(&value, digits))
    };
    let coordinates = component
        .numerators
        .iter()
        .map(coordinate)
        .collect::<Option<_>>()?;
    Some(Point {
        coordinates,
        multiplicity: component.multiplicity,
        is_optimal: Vec::new(),
    })
}
