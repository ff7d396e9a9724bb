//! Products of discs.

use padic::shorthands::FieldExt;

use crate::{InexactField, Polynomial};

/// The points x over the algebraic closure with `val(x_k - centre_k) ≥ radii_k` for every k.
#[derive(Clone)]
pub(in crate::solve) struct Polydisc<E> {
    /// It has zero digits from the radius on, as far as the working precision.
    pub centre: Vec<E>,
    pub radii: Vec<i64>,
}

/// The digit times a power of the uniformizer, to an absolute precision.
pub(in crate::solve) fn digit_at<F: InexactField>(
    field: &F,
    digit: u64,
    place: i64,
    precision: i64,
) -> F::Element {
    let significant = (precision - place).max(1);
    let uniformizer = field.expansion(&field.digit_count(), significant + 1);
    let mut power = field.pow(&uniformizer, place.unsigned_abs() as u32);
    if place < 0 {
        power = field.inv(&power).expect("a power of the uniformizer");
    }
    field.mul(&power, &field.expansion(&digit.into(), significant))
}

/// The number with the digits of `a` below a radius, and then zeros up to a precision.
fn padded<F: InexactField>(field: &F, a: &F::Element, radius: i64, precision: i64) -> F::Element {
    let cut = field.with_precision(a, radius);
    if field.is_known(&cut) {
        field.with_precision(&cut, precision.max(radius))
    } else {
        field.zero()
    }
}

impl<E: Clone> Polydisc<E> {
    pub fn around_zero<F: InexactField<Element = E>>(field: &F, radii: Vec<i64>) -> Self {
        Self {
            centre: vec![field.zero(); radii.len()],
            radii,
        }
    }

    /// The polydisc with these radii around a point that is known so far.
    pub fn around<F: InexactField<Element = E>>(
        field: &F,
        point: &[E],
        radii: Vec<i64>,
        working: i64,
    ) -> Self {
        let coordinates = point.iter().zip(&radii);
        Self {
            centre: coordinates
                .map(|(c, &radius)| padded(field, c, radius, working))
                .collect(),
            radii,
        }
    }

    /// The polydisc of some balls. An exact coordinate gets the working precision as its radius.
    pub fn of_balls<F: InexactField<Element = E>>(field: &F, balls: &[E], working: i64) -> Self {
        let radius = |c| field.absolute_precision(c).unwrap_or(working);
        Self::around(field, balls, balls.iter().map(radius).collect(), working)
    }

    pub fn balls<F: InexactField<Element = E>>(&self, field: &F) -> Vec<E> {
        let coordinates = self.centre.iter().zip(&self.radii);
        coordinates
            .map(|(c, &radius)| field.with_precision(c, radius))
            .collect()
    }

    /// Whether coordinate k can be zero.
    pub fn holds_zero<F: InexactField<Element = E>>(&self, field: &F, k: usize) -> bool {
        let valuation = field.valuation(&self.centre[k]).lower_bound();
        valuation.is_none_or(|valuation| valuation >= self.radii[k])
    }

    /// The radii of the least polydisc that holds both.
    fn common_radii<F: InexactField<Element = E>>(&self, field: &F, other: &Self) -> Vec<i64> {
        let radius = |k: usize| {
            let difference = field.add(&self.centre[k], &field.neg(&other.centre[k]));
            let distance = field.valuation(&difference).lower_bound();
            let least = self.radii[k].min(other.radii[k]);
            distance.map_or(least, |distance| distance.min(least))
        };
        (0..self.radii.len()).map(radius).collect()
    }

    pub fn hull<F: InexactField<Element = E>>(
        &self,
        field: &F,
        other: &Self,
        working: i64,
    ) -> Self {
        let radii = self.common_radii(field, other);
        Self::around(field, &self.centre, radii, working)
    }

    pub fn contains<F: InexactField<Element = E>>(&self, field: &F, other: &Self) -> bool {
        self.common_radii(field, other) == self.radii
    }

    pub fn meets<F: InexactField<Element = E>>(&self, field: &F, other: &Self) -> bool {
        let least = self.radii.iter().zip(&other.radii).map(|(a, b)| *a.min(b));
        least.eq(self.common_radii(field, other))
    }
}

/// The Taylor expansions of some polynomials at a point.
pub(in crate::solve) fn expansions<F: InexactField>(
    field: &F,
    system: &[Polynomial<F::Element>],
    point: &[F::Element],
) -> Vec<Polynomial<F::Element>> {
    system.iter().map(|f| f.shifted(field, point)).collect()
}
