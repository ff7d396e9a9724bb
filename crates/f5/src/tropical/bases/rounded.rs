//! Bases of an exact ideal: from its rounded generators where they decide, and else exactly.
//!
//! The exact ideal is a lift of the rounded one, and its Hilbert series is known. So the rounded runs need no zero test.

use polyhedra::Vector;

use super::{Balls, Bases, Doubts, Place, ring_at};
use crate::polynomials::System;
use crate::quotient::{self, Task};
use crate::tropical::saturation::Forms;
use crate::tropical::shadow::Shadow;
use crate::{GroebnerBasis, InexactField, Options, Result, Ring, ValuedField};

/// A certified way to the reduced basis.
pub(in crate::tropical) type ExactMethod<F> =
    fn(&Ring<F>, &System<F>, &Options) -> Result<GroebnerBasis<F>>;

pub(in crate::tropical) struct Exact<F: ValuedField> {
    pub ring: Ring<F>,
    pub forms: Forms<F::Element>,
    /// A way that is faster than the route in the quotient, if the field has one.
    pub method: Option<ExactMethod<F>>,
    pub options: Options,
}

impl<F: ValuedField> Exact<F> {
    pub fn basis(&self, place: Place) -> Result<GroebnerBasis<F>> {
        let ring = ring_at(&self.ring, place.weight)?;
        if let (Some(method), None) = (self.method, place.leads) {
            return method(&ring, &self.forms.system, &self.options);
        }
        let task = Task {
            radii: None,
            leads: place.leads,
            series: Some(&self.forms.series),
        };
        Ok(quotient::solve(&ring, &self.forms.system, task, &self.options)?.basis)
    }
}

impl<F: ValuedField> Bases for Exact<F> {
    fn at(&self, place: Place) -> Result<Shadow<'_>> {
        Ok(Shadow::of(self.basis(place)?))
    }
}

pub(in crate::tropical) struct Rounded<F: ValuedField, G: InexactField> {
    pub exact: Exact<F>,
    /// With more and more digits.
    pub roundings: Vec<Balls<G>>,
}

impl<F: ValuedField, G: InexactField> Bases for Rounded<F, G> {
    fn at(&self, place: Place) -> Result<Shadow<'_>> {
        for rounded in &self.roundings {
            match rounded.at(place) {
                Err(error) if error.is_lack_of_digits() => {}
                result => return result,
            }
        }
        self.exact.at(place)
    }

    /// More digits, if they leave no doubt.
    fn sharpen<'a>(
        &'a self,
        shadow: Shadow<'a>,
        weight: &Vector,
        doubts: Doubts,
    ) -> Result<Shadow<'a>> {
        let leads = shadow.leads();
        let place = Place {
            weight,
            leads: Some(&leads),
        };
        for rounded in &self.roundings[1..] {
            match rounded.at(place) {
                Ok(longer) if doubts(&longer)?.is_empty() => return Ok(longer),
                Err(error) if !error.is_lack_of_digits() => return Err(error),
                _ => {}
            }
        }
        let leads = place.leads.filter(|_| self.exact.method.is_none());
        self.exact.at(Place { weight, leads })
    }
}
