//! Inhomogeneous systems, under an order that compares degrees first (Vaccon, Verron and Yokoyama, 2021).
//!
//! The generators are homogenized with a last variable h, and the term with the lower power of h is the
//! greater. That is a limit of tropical orders, so every route and certificate holds. Setting h = 1
//! then gives a basis of the affine ideal.

use super::{Monomial, Polynomial, Ring, System};
use crate::{Result, ValuedField};

/// Multiplies each term by the power of a new last variable that brings it to the greatest degree.
pub(crate) fn homogenized<E: Clone>(f: &Polynomial<E>) -> Polynomial<E> {
    let degree = f.degree().unwrap_or(0);
    let pad = |m: &Monomial| {
        Monomial::new(
            m.exponents()
                .iter()
                .copied()
                .chain([(degree - m.degree()) as u32]),
        )
    };
    Polynomial {
        terms: f.terms.iter().map(|(m, c)| (pad(m), c.clone())).collect(),
    }
}

pub(crate) fn without_last(monomial: &Monomial) -> Monomial {
    Monomial::from_slice(&monomial.exponents()[..monomial.exponents().len() - 1])
}

pub(crate) fn dehomogenized<E>(f: Polynomial<E>) -> Polynomial<E> {
    Polynomial {
        terms: f
            .terms
            .into_iter()
            .map(|(m, c)| (without_last(&m), c))
            .collect(),
    }
}

impl<F: ValuedField> Ring<F> {
    /// The ring with h.
    pub(crate) fn projective(&self) -> Result<Self> {
        Self::new(
            self.field().clone(),
            self.variables()
                .iter()
                .cloned()
                .chain([self.free_variable()]),
            self.order().projective(),
        )
    }

    /// A name for a homogenizing variable: `h`, or else the first of `h0`, `h1`, .. that is not taken.
    pub(crate) fn free_variable(&self) -> String {
        let is_free = |name: &String| {
            !self.variables().contains(name) && self.field().constant(name).is_none()
        };
        let numbered = (0..).map(|i| format!("h{i}"));
        let name = ["h".to_owned()].into_iter().chain(numbered).find(is_free);
        name.expect("the variables are finite in number")
    }

    /// The ring with h, and the system in it.
    pub(crate) fn projective_system(
        &self,
        system: &System<F>,
    ) -> Result<(Self, Vec<Polynomial<F::Element>>)> {
        system
            .iter()
            .try_for_each(|f| self.check(f).and_then(|()| self.check_degree(f)))?;
        Ok((self.projective()?, system.iter().map(homogenized).collect()))
    }
}
