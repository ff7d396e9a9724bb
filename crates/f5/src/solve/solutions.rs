//! What solving gives.

use std::collections::BTreeMap;
use std::fmt;

use rug::Rational;

use crate::Status;

/// The solutions of a system.
///
/// ```
/// use f5::{Options, Rationals, Ring, TermOrder};
/// let ring = Ring::new(Rationals::p_adic(2)?, ["x"], TermOrder::grevlex(1))?;
/// let found = ring.solve_to_digits(&ring.parse("(x - 11)*(x^2 - 2)")?, 20, &Options::default())?;
/// assert_eq!((found.degree, found.points[0].coordinates[0].terse().to_string()), (3, "11 + O(2^20)".into()));
/// let valuations: Vec<_> = found.valuations.iter().map(|v| (v.point[0].to_string(), v.multiplicity)).collect();
/// assert_eq!(valuations, [("0".into(), 1), ("1/2".into(), 2)]);
/// # Ok::<(), f5::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Solutions<E> {
    /// How far the result is proved.
    pub status: Status,
    /// The number of solutions over the algebraic closure, with multiplicity.
    pub degree: usize,
    /// The solutions in the field itself, and the [clusters](Point::is_cluster) that may hold more of them.
    pub points: Vec<Point<E>>,
    /// The valuations of all solutions, increasing: the tropical variety.
    pub valuations: Vec<TropicalPoint>,
    /// Whether the precision did not decide the degree. Each point is then still a solution in the field for every
    /// lift, and none is a cluster, but the degree and the valuations are those of the simplest lift only.
    pub is_for_one_lift: bool,
    /// Whether there are a degree and valuations at all. If not, the first is 0 and the second are empty.
    pub is_counted: bool,
    /// Whether the degree is not decided here, but is at a higher precision of the simplest lift.
    pub lacks_digits: bool,
    /// Balls that may hold further solutions in the field. With any, the status is not certified.
    pub undecided: Vec<Vec<E>>,
    /// If some, there may also be solutions in the field with a coordinate of this valuation or less.
    pub far: Option<i64>,
}

/// A solution, or a ball of them. See [`Solutions`] for an example.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Point<E> {
    /// One for each variable.
    pub coordinates: Vec<E>,
    /// Its multiplicity. At finite precision, a count above one is that of the solutions in the ball over
    /// the algebraic closure, which the precision does not separate.
    pub multiplicity: usize,
    /// For each coordinate at finite precision, whether some lift is proved to change its next digit.
    pub is_optimal: Vec<bool>,
}

impl<E> Point<E> {
    /// Whether it is a ball of several solutions over the algebraic closure, of which any number may lie in the field.
    /// Otherwise it is one solution in the field, for every lift, unless the status of the answer is conditional.
    ///
    /// A ball with one solution is fixed by the Galois group, and so is that solution, which is separable as it is
    /// simple. A multiple solution is listed as one only if it is exact, or if all its coordinates are proved to be zero.
    pub fn is_cluster(&self) -> bool {
        self.multiplicity > 1 && self.is_optimal.contains(&false)
    }

    /// The same point in another form of its field.
    #[doc(hidden)]
    pub fn converted<T>(self, convert: impl Fn(E) -> T) -> Point<T> {
        Point {
            coordinates: self.coordinates.into_iter().map(convert).collect(),
            multiplicity: self.multiplicity,
            is_optimal: self.is_optimal,
        }
    }
}

/// The valuations of the coordinates of some solutions. See [`Solutions`] for an example.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TropicalPoint {
    /// One for each variable.
    pub point: Vec<Slope>,
    /// The number of solutions, with multiplicity.
    pub multiplicity: usize,
}

/// The valuation of a coordinate. It is written as `1/2`, `>=20` or `inf`. See [`Solutions`] for an example.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Slope {
    /// This valuation.
    Exactly(Rational),
    /// The precision gives only this bound.
    AtLeast(Rational),
    /// The coordinate is zero.
    Infinite,
}

impl fmt::Display for Slope {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Exactly(value) => write!(f, "{value}"),
            Self::AtLeast(bound) => write!(f, ">={bound}"),
            Self::Infinite => write!(f, "inf"),
        }
    }
}

/// Some valuations, each with its number of solutions.
pub(super) type Counted = Vec<(Vec<Slope>, usize)>;

impl<E> Solutions<E> {
    /// The same in another form of its field.
    pub(super) fn converted<T>(self, convert: impl Fn(E) -> T) -> Solutions<T> {
        let ball = |ball: Vec<E>| ball.into_iter().map(&convert).collect();
        Solutions {
            status: self.status,
            degree: self.degree,
            points: self
                .points
                .into_iter()
                .map(|point| point.converted(&convert))
                .collect(),
            valuations: self.valuations,
            is_for_one_lift: self.is_for_one_lift,
            is_counted: self.is_counted,
            lacks_digits: self.lacks_digits,
            undecided: self.undecided.into_iter().map(ball).collect(),
            far: self.far,
        }
    }

    pub(super) fn new(status: Status, points: Vec<Point<E>>, valuations: Counted) -> Self {
        let mut totals = BTreeMap::new();
        for (point, count) in valuations {
            *totals.entry(point).or_default() += count;
        }
        let degree = totals.values().sum();
        let valuations = totals
            .into_iter()
            .map(|(point, multiplicity)| TropicalPoint {
                point,
                multiplicity,
            })
            .collect();
        Self {
            status,
            degree,
            points,
            valuations,
            is_for_one_lift: false,
            is_counted: true,
            lacks_digits: false,
            undecided: Vec::new(),
            far: None,
        }
    }
}
