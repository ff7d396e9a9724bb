//! The element type: its constructors, valuation, precision, coordinates, lifting and truncating.

use rug::{Integer, Rational};

use super::field::Extension;
use crate::{Error, Padic};

/// A number of an [`Extension`]: an exact polynomial in its generators, or a ball `a + O(π^N)`.
///
/// `==` compares value and precision. Sage's `==` is [`Self::agrees_with`].
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct ExtensionElement {
    pub(crate) field: Extension,
    pub(crate) value: Value,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Value {
    Zero,
    /// In lowest terms, with a positive denominator.
    Exact {
        coordinates: Box<[Integer]>,
        denominator: Integer,
    },
    Inexact(Ball),
}

/// `p^⌊valuation/e⌋` times the coordinates, plus `O(π^precision)`. Each coordinate is the least residue that this allows.
/// An inexact zero has none, and `valuation = precision`.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Ball {
    pub coordinates: Vec<Integer>,
    pub valuation: i64,
    pub precision: i64,
}

impl Ball {
    pub fn unknown(precision: i64) -> Self {
        Self {
            coordinates: Vec::new(),
            valuation: precision,
            precision,
        }
    }
}

impl Extension {
    /// The exact zero.
    pub fn zero(&self) -> ExtensionElement {
        self.wrap(Value::Zero)
    }

    /// The exact one.
    pub fn one(&self) -> ExtensionElement {
        self.monomial(0)
    }

    /// An integer or a rational, with infinite precision.
    pub fn exact(&self, value: impl Into<Rational>) -> ExtensionElement {
        let (numerator, denominator) = value.into().into_numer_denom();
        self.fraction(vec![numerator], denominator)
    }

    /// The exact generators, in the order of their [names](Self::names).
    pub fn generators(&self) -> Vec<ExtensionElement> {
        let u = (self.residue_degree() > 1).then(|| self.monomial(1));
        let pi = (self.e() > 1).then(|| self.uniformizer());
        u.into_iter().chain(pi).collect()
    }

    /// The exact uniformizer.
    pub fn uniformizer(&self) -> ExtensionElement {
        self.integral(self.ring().times_pi(&self.ring().basis(0)))
    }

    /// The exact number with these [coordinates](ExtensionElement::coordinates). Those that are left out are zero.
    pub fn from_coordinates(&self, coordinates: &[Rational]) -> Result<ExtensionElement, Error> {
        if coordinates.len() > self.degree() {
            return Err(Error::Invalid(format!(
                "{} coordinates are too many for a field of degree {}",
                coordinates.len(),
                self.degree()
            )));
        }
        let denominator = (coordinates.iter()).fold(Integer::from(1), |lcm, c| lcm.lcm(c.denom()));
        let numerator = |c: &Rational| Integer::from(&denominator / c.denom()) * c.numer();
        Ok(self.fraction(coordinates.iter().map(numerator).collect(), denominator))
    }

    /// The ball with an integer for each coordinate.
    #[doc(hidden)]
    pub fn of_integers(&self, coordinates: Vec<Integer>, precision: i64) -> ExtensionElement {
        self.of_ball(self.ball(coordinates, 0, precision))
    }

    /// A number of Q_p, whose precision is multiplied by e.
    pub fn embed(&self, a: &Padic) -> Result<ExtensionElement, Error> {
        if a.field() != self.base() {
            return Err(Error::MixedPrimes(
                self.prime().clone(),
                a.field().prime().clone(),
            ));
        }
        let exact = self.exact(a.lift());
        match a.absolute_precision() {
            Some(precision) => exact.truncate(precision.saturating_mul(self.e())),
            None => Ok(exact),
        }
    }

    /// The inexact zero `O(π^precision)`.
    pub fn big_oh(&self, precision: i64) -> Result<ExtensionElement, Error> {
        self.zero().truncate(precision)
    }

    pub(crate) fn wrap(&self, value: Value) -> ExtensionElement {
        ExtensionElement {
            field: self.clone(),
            value,
        }
    }

    pub(crate) fn of_ball(&self, ball: Ball) -> ExtensionElement {
        self.wrap(Value::Inexact(ball))
    }

    /// The element of the basis at a position.
    pub(crate) fn monomial(&self, position: usize) -> ExtensionElement {
        self.integral(self.ring().basis(position))
    }

    pub(crate) fn integral(&self, coordinates: Vec<Integer>) -> ExtensionElement {
        self.fraction(coordinates, 1.into())
    }

    pub(crate) fn fraction(
        &self,
        mut coordinates: Vec<Integer>,
        mut denominator: Integer,
    ) -> ExtensionElement {
        if coordinates.iter().all(Integer::is_zero) {
            return self.zero();
        }
        coordinates.resize(self.degree(), Integer::new());
        if denominator != 1 {
            let content = (coordinates.iter()).fold(denominator.clone(), |gcd, c| gcd.gcd(c));
            let content = if denominator < 0 { -content } else { content };
            for c in coordinates.iter_mut().chain([&mut denominator]) {
                c.div_exact_mut(&content);
            }
        }
        self.wrap(Value::Exact {
            coordinates: coordinates.into(),
            denominator,
        })
    }

    /// The valuation of the number with these coordinates; `None` if all are zero.
    fn valuation_of(&self, coordinates: &[Integer]) -> Option<i64> {
        let row = |position: usize| (position / self.ring().f()) as i64;
        if let Some(position) = coordinates
            .iter()
            .position(|c| !c.is_divisible(self.prime()))
        {
            return Some(row(position));
        }
        let terms = coordinates.iter().enumerate().filter(|(_, c)| !c.is_zero());
        let of_term = |(k, c): (usize, &Integer)| {
            self.e() * self.base().remove_prime(&mut c.clone()) + row(k)
        };
        terms.map(of_term).min()
    }

    /// The power of p before the coordinates of a ball.
    pub(crate) fn shift_of(&self, ball: &Ball) -> i64 {
        ball.valuation.div_euclid(self.e())
    }

    /// `p^shift` times any integers on the ring's monomials, plus `O(π^precision)`.
    pub(crate) fn ball(&self, mut coordinates: Vec<Integer>, shift: i64, precision: i64) -> Ball {
        if coordinates.is_empty() {
            return Ball::unknown(precision);
        }
        self.ring().fold(&mut coordinates);
        for (j, row) in coordinates.chunks_mut(self.ring().f()).enumerate() {
            let digits = (self.digits_of_row(j, precision) - shift).max(0);
            row.iter_mut().for_each(|c| self.base().reduce(c, digits));
        }
        let Some(valuation) = self.valuation_of(&coordinates) else {
            return Ball::unknown(precision);
        };
        if valuation >= self.e() {
            let content = self.base().power(valuation / self.e());
            coordinates
                .iter_mut()
                .for_each(|c| c.div_exact_mut(&content));
        }
        Ball {
            coordinates,
            valuation: valuation + self.e() * shift,
            precision,
        }
    }

    /// The same over a denominator.
    pub(crate) fn quotient(
        &self,
        mut coordinates: Vec<Integer>,
        mut denominator: Integer,
        shift: i64,
        precision: i64,
    ) -> Ball {
        let shift = shift - self.base().remove_prime(&mut denominator);
        let digits = self.digits_of_row(0, precision) - shift;
        if denominator != 1 && digits > 0 {
            let inverse = self.base().invert_unit(denominator, digits);
            coordinates.iter_mut().for_each(|c| *c *= &inverse);
        }
        self.ball(coordinates, shift, precision)
    }
}

impl ExtensionElement {
    /// The field that this number belongs to.
    pub fn field(&self) -> &Extension {
        &self.field
    }

    /// Whether the precision is infinite.
    pub fn is_exact(&self) -> bool {
        !matches!(self.value, Value::Inexact(_))
    }

    /// Whether this is zero for certain.
    pub fn is_exact_zero(&self) -> bool {
        matches!(self.value, Value::Zero)
    }

    /// Whether this is `O(π^k)`: no known digit tells it from zero.
    pub fn is_inexact_zero(&self) -> bool {
        matches!(&self.value, Value::Inexact(ball) if ball.coordinates.is_empty())
    }

    /// The valuation: `None` for the exact zero, and the lower bound `k` for `O(π^k)`.
    pub fn valuation(&self) -> Option<i64> {
        let field = &self.field;
        match &self.value {
            Value::Zero => None,
            Value::Exact {
                coordinates,
                denominator,
            } => {
                let below = field.base().remove_prime(&mut denominator.clone());
                Some(field.valuation_of(coordinates)? - field.e() * below)
            }
            Value::Inexact(ball) => Some(ball.valuation),
        }
    }

    /// The valuation of a number that is not zero, for certain.
    pub(crate) fn known_valuation(&self) -> Option<i64> {
        self.valuation().filter(|_| !self.is_inexact_zero())
    }

    /// The `N` of `O(π^N)`, or `None` for an exact number.
    pub fn absolute_precision(&self) -> Option<i64> {
        match &self.value {
            Value::Inexact(ball) => Some(ball.precision),
            _ => None,
        }
    }

    /// The number of significant digits, or `None` for an exact number.
    pub fn relative_precision(&self) -> Option<i64> {
        Some(self.absolute_precision()? - self.valuation()?)
    }

    /// Its coefficients in Q_p, each at its own precision. With one generator they are those of its powers, from the constant
    /// up. With two, that of `u^i π^j` is at the position `j f + i`.
    pub fn coordinates(&self) -> Vec<Padic> {
        let field = &self.field;
        let base = field.base();
        let at = |all: &[Integer], k: usize| all.get(k).cloned().unwrap_or_default();
        let coordinate = |k: usize| match &self.value {
            Value::Zero => base.zero(),
            Value::Exact {
                coordinates,
                denominator,
            } => base.exact((at(coordinates, k), denominator)),
            Value::Inexact(ball) => {
                let digits = field.digits_of_row(k / field.ring().f(), ball.precision);
                base.normalize(at(&ball.coordinates, k), field.shift_of(ball), digits)
            }
        };
        (0..field.degree()).map(coordinate).collect()
    }

    /// The exact number that has the known digits of each coordinate.
    pub fn lift(&self) -> Self {
        self.lift_by(Padic::lift)
    }

    /// The same with the fraction of least height for each coordinate, where there is one.
    #[doc(hidden)]
    pub fn simplest_lift(&self) -> Self {
        self.lift_by(|c| c.rational_reconstruction().unwrap_or_else(|| c.lift()))
    }

    fn lift_by(&self, lift: fn(&Padic) -> Rational) -> Self {
        let lifts = Vec::from_iter(self.coordinates().iter().map(lift));
        self.field
            .from_coordinates(&lifts)
            .expect("they are as many as the degree")
    }

    /// Pads its coordinates with zero digits up to `O(π^precision)`. A more precise number is unchanged.
    pub fn lift_to_precision(&self, precision: i64) -> Result<Self, Error> {
        match self.absolute_precision() {
            Some(known) if known < precision => self.at_precision(precision),
            _ => Ok(self.clone()),
        }
    }

    /// Adds `O(π^precision)`. A less precise number is unchanged.
    pub fn truncate(&self, precision: i64) -> Result<Self, Error> {
        match self.absolute_precision() {
            Some(known) if known <= precision => Ok(self.clone()),
            _ => self.at_precision(precision),
        }
    }

    /// Cut off, or padded with zero digits.
    pub(crate) fn at_precision(&self, precision: i64) -> Result<Self, Error> {
        self.field.check_exponent(precision)?;
        Ok(self.field.of_ball(self.to_ball(precision)))
    }

    pub(crate) fn to_ball(&self, precision: i64) -> Ball {
        let field = &self.field;
        match &self.value {
            Value::Zero => Ball::unknown(precision),
            Value::Exact {
                coordinates,
                denominator,
            } => field.quotient(coordinates.to_vec(), denominator.clone(), 0, precision),
            Value::Inexact(ball) => {
                field.ball(ball.coordinates.clone(), field.shift_of(ball), precision)
            }
        }
    }
}
