//! The valuation of a linear form on a product of balls.

use crate::Valuation;

/// A lower bound on a valuation; [`INFINITE`] for what is zero for certain.
pub type Bound = i64;
pub const INFINITE: Bound = i64::MAX;

/// A bound on the valuation of `Σ g_k δ_k`, where each `δ_k` runs through a ball around zero.
#[derive(Clone, Copy)]
pub struct FirstOrder {
    pub valuation: Bound,
    /// Whether a single `δ_k` attains it, or else the form is zero.
    pub is_attained: bool,
}

impl FirstOrder {
    pub const NONE: Self = Self {
        valuation: INFINITE,
        is_attained: true,
    };

    /// Takes in an input coefficient of this precision, in which the derivative has this valuation.
    #[inline]
    pub fn include(&mut self, radius: i64, derivative: Valuation) {
        match derivative {
            Valuation::Known(v) if radius + v <= self.valuation => {
                *self = Self {
                    valuation: radius + v,
                    is_attained: true,
                }
            }
            Valuation::AtLeast(v) if radius + v < self.valuation => {
                *self = Self {
                    valuation: radius + v,
                    is_attained: false,
                }
            }
            _ => {}
        }
    }
}
