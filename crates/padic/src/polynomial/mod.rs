//! Polynomials in one variable over a valued field.

mod hensel;
mod newton;
mod sylvester;

use std::fmt;
use std::ops::{Add, Mul, Sub};

pub use newton::{Edge, NewtonPolygon};

use crate::univariate::Univariate;
use crate::{Error, Matrix, ValuedField};

/// A polynomial in one variable over any [`ValuedField`]. Its top coefficient may be an inexact zero.
///
/// Each coefficient of a result holds the true one for every lift.
///
/// ```
/// use padic::{Polynomial, Qp};
/// let q7 = Qp::new(7)?;
/// let f = Polynomial::new(&q7, vec![q7.element(-2, 5)?, q7.zero(), q7.one()])?;
/// assert_eq!(f.hensel_root(&q7.exact(3), 20)?, q7.element(2, 5)?.sqrt()?);
/// assert_eq!(f.resultant(&f.derivative())?, q7.element(-8, 5)?);
/// # Ok::<(), padic::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Polynomial<F: ValuedField> {
    field: F,
    coefficients: Vec<F::Element>,
}

impl<F: ValuedField> Polynomial<F> {
    /// The polynomial with these coefficients, from the constant up. They must lie in the field.
    pub fn new(field: &F, coefficients: Vec<F::Element>) -> Result<Self, Error> {
        match coefficients.iter().position(|c| !field.contains(c)) {
            Some(degree) => Err(Error::Invalid(format!(
                "the coefficient of degree {degree} belongs to another field"
            ))),
            None => Ok(Self::of(field, coefficients)),
        }
    }

    fn of(field: &F, coefficients: Vec<F::Element>) -> Self {
        Self {
            field: field.clone(),
            coefficients: Univariate(field).trimmed(coefficients),
        }
    }

    fn with(&self, coefficients: Vec<F::Element>) -> Self {
        Self::of(&self.field, coefficients)
    }

    fn arithmetic(&self) -> Univariate<'_, F> {
        Univariate(&self.field)
    }

    /// The field of its coefficients.
    pub fn field(&self) -> &F {
        &self.field
    }

    /// From the constant up, with no exact zero at the top.
    pub fn coefficients(&self) -> &[F::Element] {
        &self.coefficients
    }

    /// The degree of its last coefficient, or `None` for the exact zero.
    pub fn degree(&self) -> Option<usize> {
        self.coefficients.len().checked_sub(1)
    }

    /// Its value at a point, by Horner's rule.
    pub fn evaluate(&self, x: &F::Element) -> F::Element {
        self.arithmetic().evaluate(&self.coefficients, x)
    }

    /// Its derivative.
    #[must_use]
    pub fn derivative(&self) -> Self {
        self.with(self.arithmetic().derivative(&self.coefficients))
    }

    /// The quotient and the remainder. The top coefficient of the divisor must be known not to be zero.
    pub fn div_rem(&self, divisor: &Self) -> Result<(Self, Self), Error> {
        let field = &self.field;
        self.check_field(divisor)?;
        let top = divisor.coefficients.last().ok_or(Error::DivisionByZero)?;
        let inverse = field.inv(top).ok_or_else(|| divisor.doubtful_degree())?;
        let scaled = |f: &[F::Element]| Vec::from_iter(f.iter().map(|c| field.mul(c, &inverse)));
        // The top coefficient of a monic divisor is not read.
        let monic = scaled(&divisor.coefficients);
        let (quotient, remainder) = self.arithmetic().divide(&self.coefficients, &monic);
        Ok((self.with(scaled(&quotient)), self.with(remainder)))
    }

    /// Its Newton polygon. The top coefficient must be known not to be zero.
    pub fn newton_polygon(&self) -> Result<NewtonPolygon, Error> {
        NewtonPolygon::new(&self.field, &self.coefficients).ok_or_else(|| self.doubtful_degree())
    }

    fn doubtful_degree(&self) -> Error {
        match self.degree() {
            None => Error::NoValue("the zero polynomial has no degree".into()),
            Some(degree) => Error::Undecided(format!(
                "the top coefficient, of degree {degree}, may be zero"
            )),
        }
    }

    fn check_field(&self, other: &Self) -> Result<(), Error> {
        let is_same = self.field.contains(&other.field.one());
        let refusal = || Error::Invalid("the polynomials have different fields".into());
        is_same.then_some(()).ok_or_else(refusal)
    }
}

impl<F: ValuedField> Matrix<F> {
    /// The polynomial `det(x - A)`, without division. It takes about `n^4 / 4` products.
    pub fn characteristic_polynomial(&self) -> Result<Polynomial<F>, Error> {
        self.size("a characteristic polynomial")?;
        Ok(Polynomial::of(
            self.field(),
            self.characteristic_coefficients(),
        ))
    }
}

impl<F: ValuedField> Add for &Polynomial<F> {
    type Output = Polynomial<F>;

    fn add(self, other: Self) -> Polynomial<F> {
        let own = self.coefficients.clone();
        self.with(
            self.arithmetic()
                .plus(own, &self.field.one(), &other.coefficients),
        )
    }
}

impl<F: ValuedField> Sub for &Polynomial<F> {
    type Output = Polynomial<F>;

    fn sub(self, other: Self) -> Polynomial<F> {
        let own = self.coefficients.clone();
        self.with(self.arithmetic().minus(own, &other.coefficients))
    }
}

/// By the school method.
impl<F: ValuedField> Mul for &Polynomial<F> {
    type Output = Polynomial<F>;

    fn mul(self, other: Self) -> Polynomial<F> {
        self.with(
            self.arithmetic()
                .mul(&self.coefficients, &other.coefficients),
        )
    }
}

/// In the variable x, from the top down.
impl<F: ValuedField> fmt::Display for Polynomial<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let field = &self.field;
        let term = |(degree, c): (usize, &F::Element)| {
            let power = match degree {
                0 => return format!("({})", field.format(c)),
                1 => "x".into(),
                _ => format!("x^{degree}"),
            };
            match *c == field.one() {
                true => power,
                false => format!("({})*{power}", field.format(c)),
            }
        };
        let terms = self.coefficients.iter().enumerate().rev();
        let terms = Vec::from_iter(terms.filter(|(_, c)| !field.is_exact_zero(c)).map(term));
        match terms.is_empty() {
            true => f.write_str("0"),
            false => f.write_str(&terms.join(" + ")),
        }
    }
}
