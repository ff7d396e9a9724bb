//! The zeros in a domain, without the number of all solutions.

use padic::shorthands::FieldExt;
use padic::{Padic, Qp};
use rug::Rational;

use super::exact::solve_in_extension;
use super::local::polydisc::Polydisc;
use super::local::problem::Problem;
use super::local::search::Interest;
use super::local::settle::Settled;
use super::setting::{self, PRECISION_OF_EXACT_INPUT};
use super::solutions::{Point, Solutions};
use crate::polynomials::System;
use crate::{
    AnyField, AnyNumber, Error, InexactField, Options, Polynomial, Rationals, Result, Ring,
    ValuedField,
};

/// Up to this Bézout number, what the search leaves open in an exact system is left to the exact solver.
const LARGEST_SOLVED_WHOLE: u64 = 1000;

/// The digits within which most simple zeros are isolated.
const FIRST_DEPTH: i64 = 16;

/// Where to look for zeros, and of what. See [`Ring::zeros`] for an example.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Domain {
    /// Of polynomials, in the whole field.
    Field,
    /// Of polynomials, with integral coordinates.
    Integers,
    /// Of power series, with integral coordinates. Each monomial that is not written has a coefficient
    /// `O(p^N)` for this N, and those coefficients tend to zero.
    Series(i64),
}

/// What is proved of the zeros in a domain, for every lift. See [`Ring::zeros`] for an example.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Zeros<E> {
    /// Disjoint balls, each with the number of its zeros over the algebraic closure.
    pub points: Vec<Point<E>>,
    /// Balls that may hold any number of further zeros.
    pub undecided: Vec<Vec<E>>,
    /// If some, there may also be zeros with a coordinate of this valuation or less.
    pub far: Option<i64>,
}

impl<E> Zeros<E> {
    /// The same in another form of its field.
    fn converted<T>(self, convert: impl Fn(E) -> T) -> Zeros<T> {
        let ball = |ball: Vec<E>| ball.into_iter().map(&convert).collect();
        Zeros {
            points: self
                .points
                .into_iter()
                .map(|point| point.converted(&convert))
                .collect(),
            undecided: self.undecided.into_iter().map(ball).collect(),
            far: self.far,
        }
    }

    /// Whether every zero in the domain lies in one of the points.
    pub fn is_complete(&self) -> bool {
        self.undecided.is_empty() && self.far.is_none()
    }
}

impl<F: InexactField> Problem<'_, F> {
    #[inline(never)]
    pub(super) fn zeros(
        &self,
        settled: &Settled<F::Element>,
        far: Option<i64>,
    ) -> Result<Zeros<F::Element>> {
        let field = self.field();
        let mut points = self.points(settled)?;
        let mut undecided: Vec<_> = settled.undecided.iter().map(|d| d.balls(field)).collect();
        setting::sort_by_digits(field, &mut points, |point| &point.coordinates);
        setting::sort_by_digits(field, &mut undecided, |balls| balls);
        Ok(Zeros {
            points,
            undecided,
            far,
        })
    }

    /// The integral zeros that are isolated within so many digits. All else is left undecided.
    fn isolated_zeros(&self, depth: i64) -> Result<Zeros<F::Element>> {
        let interest = |disc: &Polydisc<F::Element>| match disc.radii.iter().any(|&r| r >= depth) {
            true => Interest::Stop,
            false => Interest::Divide,
        };
        let cover = self.search(vec![0; self.variables()], &interest)?;
        let settled = Settled {
            isolated: cover.isolated,
            clusters: Vec::new(),
            undecided: cover.leaves,
        };
        self.zeros(&settled, None)
    }

    fn integral_zeros(&self) -> Result<Zeros<F::Element>> {
        let integers = vec![0; self.variables()];
        let cover = self.search(integers.clone(), &|_| Interest::Divide)?;
        self.zeros(&self.settle(cover, &integers, None)?, None)
    }
}

impl<F: InexactField> Ring<F> {
    /// The zeros in Q_p, an extension of it or F_p((t)) that lie in a domain, for every lift. The cost does not follow the degrees.
    ///
    /// A simple zero of n equations in n unknowns comes at the best precision that the input determines, if
    /// Hensel's lemma applies. With more equations, what none of them excludes is mostly left undecided.
    ///
    /// ```
    /// use f5::{Domain, Options, Ring, TermOrder};
    /// let ring = Ring::new(padic::Qp::new(5)?, ["x"], TermOrder::grevlex(1))?;
    /// let series = ring.parse_with_precision("x - 2 + 5*x^2 + 25*x^3", 3)?;
    /// let found = ring.zeros(&series, Domain::Series(3), &Options::default())?;
    /// assert!(found.is_complete());
    /// assert_eq!(found.points[0].coordinates[0].terse().to_string(), "57 + O(5^3)");
    /// # Ok::<(), f5::Error>(())
    /// ```
    pub fn zeros(
        &self,
        system: &System<F>,
        domain: Domain,
        options: &Options,
    ) -> Result<Zeros<F::Element>> {
        let tail = match domain {
            Domain::Series(precision) => Some(precision),
            Domain::Field | Domain::Integers => None,
        };
        let problem = Problem::new(self, system, tail, PRECISION_OF_EXACT_INPUT, options)?;
        if domain != Domain::Field {
            return problem.integral_zeros();
        }
        let found = problem.search_everywhere(problem.limit)?;
        let floor = vec![-problem.limit; problem.variables()];
        problem.zeros(&problem.settle(found.cover, &floor, None)?, found.far)
    }
}

impl Ring<Rationals> {
    /// The zeros in Z_p of an exact system, to this absolute precision, for the prime of the field's valuation.
    ///
    /// Simple zeros are found at a cost that does not follow the degrees. Others are found only if the system
    /// is small enough for [`Self::solve_to_digits`], and are otherwise left undecided.
    ///
    /// ```
    /// use f5::{Options, Rationals, Ring, TermOrder};
    /// let ring = Ring::new(Rationals::p_adic(2)?, ["x"], TermOrder::grevlex(1))?;
    /// let found = ring.integral_zeros(&ring.parse("2*x^9000 + x - 3")?, 8, &Options::default())?;
    /// assert_eq!(found.points[0].coordinates[0].terse().to_string(), "1 + O(2^8)");
    /// # Ok::<(), f5::Error>(())
    /// ```
    pub fn integral_zeros(
        &self,
        system: &[Polynomial<Rational>],
        digits: i64,
        options: &Options,
    ) -> Result<Zeros<Padic>> {
        let field = Qp::new(setting::residue_field(self.field())?.residue_characteristic())?;
        field.big_oh(digits)?;
        let import = |c: &Rational| AnyNumber::Qp(field.exact(c));
        let balls: Vec<_> = system.iter().map(|f| f.map(import)).collect();
        let ring = self.over(AnyField::Qp(field.clone()));
        let whole = |digits| {
            Ok(self
                .solve_to_digits(system, digits, options)?
                .converted(AnyNumber::Qp))
        };
        let found = exact_zeros(&ring, &balls, digits, &whole, options)?;
        Ok(found.converted(|c| c.as_padic().clone()))
    }
}

impl<F: InexactField> Ring<F> {
    /// [`Ring::integral_zeros`] over an [`Extension`](padic::Extension), for a system as in [`Self::solve_in_extension`].
    pub fn integral_zeros_in_extension(
        &self,
        system: &System<F>,
        digits: i64,
        options: &Options,
    ) -> Result<Zeros<F::Element>> {
        let (view, system) = self.exact_in_extension(system)?;
        view.field.big_oh(digits)?;
        let balls = Vec::from_iter(
            system
                .iter()
                .map(|f| f.map(|c| AnyNumber::Extension(c.clone()))),
        );
        let ring = self.over(AnyField::Extension(view.field.clone()));
        let whole =
            |digits| solve_in_extension(view.field, self.variables(), &system, digits, options);
        let found = exact_zeros(&ring, &balls, digits, &whole, options)?;
        Ok(found.converted(|c| (view.from_element)(c.as_element().clone())))
    }
}

/// The integral zeros of an exact system. `whole` gives all its solutions to some precision.
fn exact_zeros(
    ring: &Ring<AnyField>,
    system: &System<AnyField>,
    digits: i64,
    whole: &dyn Fn(i64) -> Result<Solutions<AnyNumber>>,
    options: &Options,
) -> Result<Zeros<AnyNumber>> {
    let field = ring.field();
    let known = digits.max(PRECISION_OF_EXACT_INPUT);
    let problem = Problem::new(ring, system, None, known, options)?;

    // The search would follow a multiple zero to the limit, so it is first given only a few digits.
    let is_small = problem.bezout_number() <= LARGEST_SOLVED_WHOLE;
    let mut found = exact_points(field, problem.isolated_zeros(FIRST_DEPTH)?, digits);
    if !found.is_complete() {
        // Below one digit, it could not be told which solutions are integral.
        found = match is_small.then(|| whole(digits.max(1))) {
            None | Some(Err(Error::PositiveDimension { .. })) => {
                exact_points(field, problem.integral_zeros()?, digits)
            }
            Some(whole) => integral_part(field, whole?.points),
        };
    }
    for point in &mut found.points {
        point.is_optimal.clear();
        for c in point
            .coordinates
            .iter_mut()
            .filter(|c| !field.is_exact_zero(c))
        {
            *c = field.with_precision(c, digits);
        }
    }
    Ok(found)
}

/// For an exact system: a ball that is not proved to be one point, with so many digits, is undecided.
fn exact_points(field: &AnyField, mut found: Zeros<AnyNumber>, digits: i64) -> Zeros<AnyNumber> {
    let is_open = |point: &mut Point<AnyNumber>| {
        let least = point
            .coordinates
            .iter()
            .filter_map(|c| field.absolute_precision(c))
            .min();
        least.is_some_and(|least| point.multiplicity > 1 || least < digits)
    };
    let open = found.points.extract_if(.., is_open);
    found.undecided.extend(open.map(|point| point.coordinates));
    found
}

fn integral_part(field: &AnyField, mut points: Vec<Point<AnyNumber>>) -> Zeros<AnyNumber> {
    points.retain(|point| point.coordinates.iter().all(|c| field.bound(c) >= 0));
    Zeros {
        points,
        undecided: Vec::new(),
        far: None,
    }
}
