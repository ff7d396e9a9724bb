//! How a coefficient of the answer moves with the input, and when its precision is optimal.
//!
//! Let a coefficient be an analytic function g on the ball of all lifts, with centre c. Write
//! `g(c + δ) = g(c) + Σ g_k δ_k + R(δ)`, where `δ_k` has valuation `r_k` at least. Let A be a lower
//! bound on all `val(g_k) + r_k`, and B one on `val R(δ)`.
//!
//! **Theorem.** No lift changes a digit of g below `min(A, B)`. If (1) some `val(g_k) + r_k` is known to
//! equal A, and (2) `A < B`, then the lift with `δ_k = p^(r_k)` and no other change moves the digit at A.
//!
//! That lift lies in the field itself, so the precision A is *optimal*. An inexact zero among the `g_k`
//! lowers A, but never satisfies (1).
//!
//! **Cauchy's estimate** gives B. Sums, products and inverses of balls hold over every extension of the
//! field. So if a run on the input less k digits knows g to precision P, then g is analytic on that larger
//! polydisc, and each of its Taylor terms has valuation P at least there. On the input's own polydisc, a
//! term of order two or more then has valuation `P + 2k` at least.

use crate::InexactField;
use crate::linear::{Bound, FirstOrder, INFINITE};

/// The bounds A and B of the theorem.
#[derive(Clone, Copy)]
pub(super) struct Movement {
    /// A, and whether hypothesis (1) holds.
    pub first_order: FirstOrder,
    pub higher_order: Bound,
}

/// A coefficient for every lift.
pub(super) struct Enclosure<E> {
    pub value: E,
    pub is_optimal: bool,
}

pub(super) fn precision_of<F: InexactField>(field: &F, c: &F::Element) -> Bound {
    field.absolute_precision(c).unwrap_or(INFINITE)
}

impl Movement {
    /// With B by Cauchy's estimate, for a coefficient known to `precision` on the input less `cut` digits.
    pub fn by_cauchy(first_order: FirstOrder, precision: Bound, cut: i64) -> Self {
        Self {
            first_order,
            higher_order: precision.saturating_add(2 * cut),
        }
    }

    /// No lift changes a digit below this.
    pub fn precision(self) -> Bound {
        self.first_order.valuation.min(self.higher_order)
    }

    /// Whether both hypotheses hold, or else nothing moves.
    pub fn is_optimal(self) -> bool {
        let dominates =
            self.first_order.is_attained && self.first_order.valuation < self.higher_order;
        dominates || self.precision() == INFINITE
    }

    /// Whether a sharper bound on the first order would change neither the precision nor its being optimal.
    pub fn is_decided(self) -> bool {
        self.first_order.is_attained || self.first_order.valuation >= self.higher_order
    }

    /// The coefficient for every lift, from its value at the centre.
    pub fn around<F: InexactField>(self, field: &F, centre: &F::Element) -> Enclosure<F::Element> {
        let has_digits = precision_of(field, centre) >= self.precision();
        let value = if has_digits && self.precision() != INFINITE {
            field.with_precision(centre, self.precision())
        } else {
            centre.clone()
        };
        Enclosure {
            value,
            is_optimal: has_digits && self.is_optimal(),
        }
    }
}
