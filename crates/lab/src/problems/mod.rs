//! The standard problems, as code for a sweep.

mod algorithms;

use f5::{Rationals, Ring, TermOrder};
use padic::{Error, Extension, ExtensionElement, InexactField, Padic, Recorded, ValuedField};
use rug::Rational;
use sweep::Sampler;

use crate::choice;
use crate::code::{AxisValues, Code};

/// The most inputs of one trial.
pub(crate) const MAX_INPUTS: usize = 1 << 20;

choice!(
    /// A computation whose losses a sweep can measure with no code of yours.
    Problem {
        /// The determinant of a matrix, by elimination with the largest pivot
        Determinant = "determinant" | "det",
        /// Its inverse, in the same way
        Inverse = "inverse",
        /// Its factors L and U, without pivoting
        Lu = "lu",
        /// Its characteristic polynomial, by Berkowitz's method without division
        Charpoly = "charpoly",
        /// The same by Sage's method, for entries of very different valuations as Caruso, Roe and Vaccon draw them
        ScaledCharpoly = "scaled-charpoly",
        /// The cofactors of the last remainder of two monic polynomials, by Euclid's algorithm
        Euclid = "euclid",
        /// The resultant of two monic polynomials
        Resultant = "resultant",
        /// The top left entry of a product of `size` matrices of a `dimension`
        MatrixProducts = "matrix-products",
        /// A product of `size` polynomials, modulo an exact `modulus`
        ModularProducts = "modular-products",
        /// The term of index `size` of Somos-4, from four units
        Somos4 = "somos4" | "somos-4",
    }
);

/// A problem on plain numbers, which are not recorded.
pub(crate) type Direct<F> =
    fn(&F, &[<F as ValuedField>::Element]) -> Result<Vec<<F as ValuedField>::Element>, Error>;

impl Problem {
    /// Its axes, each with its default values. The first is its size.
    pub(crate) fn axes(self) -> &'static [(&'static str, &'static str)] {
        match self {
            Self::Determinant | Self::Inverse | Self::Lu | Self::Charpoly => &[("size", "2..5")],
            Self::ScaledCharpoly => &[("size", "9")],
            Self::Euclid | Self::Resultant => &[("size", "5,10,25")],
            Self::MatrixProducts => &[("size", "10,100"), ("dimension", "2")],
            Self::ModularProducts => &[("size", "10,50"), ("modulus", "X^5+X+2")],
            Self::Somos4 => &[("size", "10,20,40")],
        }
    }

    /// The inputs of a problem on one matrix, or on two polynomials.
    pub(crate) fn matrix_or_pair(self, size: usize) -> usize {
        match self {
            Self::Euclid | Self::Resultant => size.saturating_mul(2),
            _ => size.saturating_pow(2),
        }
    }

    pub(crate) fn input_count(self, at: &AxisValues) -> Result<usize, Error> {
        let size = positive(at, "size")?;
        let count = match self {
            Self::MatrixProducts => {
                size.saturating_mul(positive(at, "dimension")?.saturating_pow(2))
            }
            Self::ModularProducts => size.saturating_mul(modulus(at)?.len() - 1),
            Self::Somos4 => 4,
            _ => self.matrix_or_pair(size),
        };
        let refusal = || Error::Invalid(format!("{count} inputs pass the limit of {MAX_INPUTS}"));
        (count <= MAX_INPUTS).then_some(count).ok_or_else(refusal)
    }

    fn input(self, sampler: &mut Sampler) -> Result<Padic, Error> {
        match self {
            Self::ScaledCharpoly => {
                let exponent = algorithms::scaled_exponent(sampler);
                sampler.haar().shift(exponent)
            }
            Self::Somos4 => Ok(sampler.unit()),
            _ => Ok(sampler.haar()),
        }
    }

    fn input_in(self, sampler: &mut Sampler, field: &Extension) -> Result<ExtensionElement, Error> {
        match self {
            Self::ScaledCharpoly => {
                let exponent = algorithms::scaled_exponent(sampler);
                sampler.haar_in(field).shift(exponent)
            }
            Self::Somos4 => Ok(sampler.unit_in(field)),
            _ => Ok(sampler.haar_in(field)),
        }
    }

    fn outputs<F: InexactField>(
        self,
        x: &[Recorded<F>],
        at: &AxisValues,
    ) -> Result<Vec<Recorded<F>>, Error> {
        match self {
            Self::Determinant => algorithms::determinant(x[0].field(), x),
            Self::Inverse => algorithms::inverse(x[0].field(), x),
            Self::Lu => algorithms::lu(x[0].field(), x),
            Self::Charpoly => algorithms::characteristic_polynomial(x[0].field(), x),
            Self::ScaledCharpoly => algorithms::characteristic_polynomial_by_corners(x),
            Self::Euclid => algorithms::euclid(x),
            Self::Resultant => algorithms::resultant(x[0].field(), x),
            Self::MatrixProducts => algorithms::matrix_products(x, at.number("dimension")?),
            Self::ModularProducts => algorithms::modular_products(x, &modulus(at)?),
            Self::Somos4 => algorithms::somos4(x, at.number("size")?),
        }
    }

    pub(crate) fn code(self) -> Code {
        Code::default()
            .function("", move |x, at| self.outputs(x, at))
            .function_over_extensions("", move |x, at| self.outputs(x, at))
            .sampler(move |mut sampler, at| {
                (0..self.input_count(at)?)
                    .map(|_| self.input(&mut sampler))
                    .collect()
            })
            .sampler_over_extensions(move |mut sampler, field, at| {
                (0..self.input_count(at)?)
                    .map(|_| self.input_in(&mut sampler, field))
                    .collect()
            })
    }

    pub(crate) fn is_direct(self) -> bool {
        self.direct::<Extension>().is_some()
    }

    /// Where every output is inexact, so that plain intervals lose what a recording does, in words too.
    pub(crate) fn direct<F: ValuedField>(self) -> Option<Direct<F>> {
        match self {
            Self::Determinant => Some(algorithms::determinant),
            Self::Inverse => Some(algorithms::inverse),
            Self::Lu => Some(algorithms::lu),
            Self::Charpoly => Some(algorithms::characteristic_polynomial),
            Self::Resultant => Some(algorithms::resultant),
            _ => None,
        }
    }
}

fn positive(at: &AxisValues, axis: &str) -> Result<usize, Error> {
    let refusal = || Error::Invalid(format!("{axis} must be positive"));
    Some(at.number(axis)?)
        .filter(|&number| number > 0)
        .ok_or_else(refusal)
}

/// The coefficients of the axis `modulus`, from the constant up.
fn modulus(at: &AxisValues) -> Result<Vec<Rational>, Error> {
    let text = at.text("modulus")?;
    let read = || {
        let ring = Ring::new(Rationals::trivial(), ["X"], TermOrder::grevlex(1)).ok()?;
        let [f] = ring.parse(&text.replace('x', "X")).ok()?.try_into().ok()?;
        let coefficient = |k: u64| {
            f.coefficient(&f5::Monomial::new([k as u32]))
                .cloned()
                .unwrap_or_default()
        };
        Some(
            (0..=f.degree().filter(|&degree| degree > 0)?)
                .map(coefficient)
                .collect(),
        )
    };
    read().ok_or_else(|| {
        Error::Invalid(format!(
            "the modulus {text} is no polynomial in X of positive degree"
        ))
    })
}
