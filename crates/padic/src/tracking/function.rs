//! The functions of one number that can be recorded, each with its derivative and the rest of its Taylor series.

use rug::{Integer, Rational};

use crate::linear::{Bound, INFINITE};
use crate::shorthands::FieldExt;
use crate::valued::Analytic;
use crate::{Error, InexactField};

/// No valuation or precision of a recording passes this, so that products of two numbers stay in range.
pub const MAX_EXPONENT: i64 = 1 << 40;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[doc(hidden)]
pub enum Function {
    Inverse,
    /// With an exponent of 2 or more.
    Power(u32),
    Analytic(Analytic),
}

/// The sum of two bounds, either of which may be infinite.
pub fn plus(a: Bound, b: Bound) -> Bound {
    match a == INFINITE || b == INFINITE {
        true => INFINITE,
        false => a.saturating_add(b),
    }
}

/// `val(p) / (p - 1)`. The valuation of `k!` is at most `k - 1` times this.
fn factorial_rate<F: InexactField>(field: &F) -> Rational {
    let prime = field.residue_characteristic();
    Rational::from((field.bound(&field.integer(&prime)), prime - 1u32))
}

fn whole(value: Rational) -> i64 {
    Integer::to_i64_wrapping(value.numer())
}

impl Function {
    pub fn value<F: InexactField>(self, field: &F, a: &F::Element) -> Result<F::Element, Error> {
        match self {
            Self::Inverse => field.inv(a).ok_or_else(|| match field.is_exact_zero(a) {
                true => Error::DivisionByZero,
                false => Error::Undecided("a divisor is zero".into()),
            }),
            Self::Power(n) => match (
                field.as_extension(),
                field.padic(a).map(|a| a.try_pow(n.into())),
            ) {
                (Some(view), _) => (view.as_element)(a)
                    .try_pow(n.into())
                    .map(view.from_element),
                (_, Some(Err(error))) => Err(error),
                _ => Ok(field.pow(a, n)),
            },
            Self::Analytic(function) => field.analytic(function, a),
        }
    }

    /// At a, where the value is y.
    pub fn derivative<F: InexactField>(
        self,
        field: &F,
        a: &F::Element,
        y: &F::Element,
    ) -> F::Element {
        let inverse = |x: &F::Element| field.inv(x).expect("the function has a value there");
        match self {
            Self::Inverse => field.neg(&field.mul(y, y)),
            Self::Power(n) => field.mul(&field.integer(n), &field.pow(a, n - 1)),
            Self::Analytic(Analytic::Root(n)) => {
                field.mul(y, &inverse(&field.mul(&field.integer(n), a)))
            }
            Self::Analytic(Analytic::Exp) => y.clone(),
            Self::Analytic(Analytic::Log) => inverse(a),
        }
    }

    /// The least precision P at which the Taylor series at a point of this valuation gives the function on the whole ball.
    pub fn domain<F: InexactField>(self, field: &F, valuation: Bound) -> Option<i64> {
        let beyond_rate = || whole(factorial_rate(field).floor()) + 1;
        Some(match self {
            Self::Power(_) => return None,
            Self::Inverse => valuation + 1,
            Self::Analytic(Analytic::Root(n)) => match field.bound(&field.integer(n)) {
                0 => valuation + 1,
                of_index => valuation + of_index + beyond_rate(),
            },
            Self::Analytic(Analytic::Exp) => beyond_rate(),
            Self::Analytic(Analytic::Log) => valuation + whole(factorial_rate(field).ceil()),
        })
    }

    /// A bound on the valuation of `f(a + δ) - f(a) - f'(a) δ`, for `val a ≥ v` and `val δ ≥ P`, where P is within the
    /// [domain](Self::domain). Only a power may have an a whose valuation is not v itself.
    ///
    /// With `u = δ/a`, the terms of order k ≥ 2 are these.
    /// - The inverse has `±u^k / a`.
    /// - A power has integer multiples of `a^(n-k) δ^k`.
    /// - A root y has `y binom(1/n, k) u^k`. That binomial is integral if n is a unit, and else as large as `1/(n^k k!)`.
    /// - The exponential has `exp(a) δ^k / k!`, and the logarithm `±u^k / k`.
    ///
    /// If s is at least the rate `c = val(p)/(p - 1)`, then `k s - val(k!) ≥ s + (k - 1)(s - c) ≥ 2s - c`.
    pub fn remainder<F: InexactField>(self, field: &F, v: Bound, precision: Bound) -> Bound {
        if precision == INFINITE {
            return INFINITE;
        }
        let over_factorials = |s: i64| 2 * s - whole(factorial_rate(field).floor());
        match self {
            Self::Inverse => 2 * precision - 3 * v,
            Self::Power(n) => plus(
                v.min(precision).saturating_mul(i64::from(n) - 2),
                2 * precision,
            ),
            Self::Analytic(Analytic::Root(n)) => match field.bound(&field.integer(n)) {
                0 => v / i64::from(n) + 2 * (precision - v),
                of_index => v / i64::from(n) + over_factorials(precision - v - of_index),
            },
            Self::Analytic(Analytic::Exp) => over_factorials(precision),
            Self::Analytic(Analytic::Log) => over_factorials(precision - v),
        }
    }
}
