//! Newton polygons of polynomials whose coefficients are balls.

use rug::Rational;

use crate::{Valuation, ValuedField};

/// An edge of a [`NewtonPolygon`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edge {
    /// The valuation of its roots, as in Sage's `newton_slopes`.
    pub slope: Rational,
    /// Their number, with multiplicity.
    pub count: usize,
}

/// The valuations of the roots in an algebraic closure, as far as they are the same for every lift.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct NewtonPolygon {
    /// From the largest roots on.
    pub edges: Vec<Edge>,
    /// The other roots have this valuation at least, which is above that of every edge. If there are
    /// others and this is `None`, they are zero.
    pub bound: Option<Rational>,
}

impl NewtonPolygon {
    /// `None` if the top coefficient may be zero.
    #[doc(hidden)]
    pub fn new<F: ValuedField>(field: &F, f: &[F::Element]) -> Option<Self> {
        let valuations: Vec<Valuation> = f.iter().map(|c| field.valuation(c)).collect();
        let mut edges = Vec::new();
        let mut top = f.len().checked_sub(1)?;
        let Valuation::Known(mut height) = valuations[top] else {
            return None;
        };
        loop {
            let slope = |j: usize| {
                Some((
                    Rational::from((valuations[j].lower_bound()? - height, top - j)),
                    j,
                ))
            };
            let Some((slope, end)) = (0..top).filter_map(slope).min() else {
                return Some(Self { edges, bound: None });
            };
            let Valuation::Known(next) = valuations[end] else {
                return Some(Self {
                    edges,
                    bound: Some(slope),
                });
            };
            edges.push(Edge {
                slope,
                count: top - end,
            });
            top = end;
            height = next;
        }
    }

    /// A lower bound on the valuations of the roots after so many edges.
    #[doc(hidden)]
    pub fn after(&self, edges: usize) -> Option<&Rational> {
        self.edges
            .get(edges)
            .map(|edge| &edge.slope)
            .or(self.bound.as_ref())
    }
}
