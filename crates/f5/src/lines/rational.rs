//! A rational function over F_p, from its values at 0, 1, 2 and so on.

use padic::univariate::Univariate;

use crate::{PrimeField, ValuedField};

/// A function is accepted if so many values fewer would have determined it.
const SPARE_VALUES: usize = 4;

pub struct Interpolation {
    field: PrimeField,
    /// The monic polynomial that vanishes at the points.
    vanishing: Vec<u64>,
    /// For each power of t, its coefficient in the Lagrange polynomial of each point.
    lagrange: Vec<Vec<u64>>,
}

impl Interpolation {
    /// For so many points, which are fewer than p.
    pub fn new(field: PrimeField, count: usize) -> Self {
        let ring = Univariate(&field);
        let factors = Vec::from_iter((0..count as u64).map(|point| [field.neg(&point), 1]));
        let vanishing = factors
            .iter()
            .fold(vec![1], |product, factor| ring.mul(&product, factor));
        let mut lagrange = vec![Vec::with_capacity(count); count];
        for (point, factor) in (0..).zip(&factors) {
            let others = ring.divide(&vanishing, factor).0;
            let scale = field
                .inv(&ring.evaluate(&others, &point))
                .expect("the points are distinct");
            for (row, c) in lagrange
                .iter_mut()
                .zip(ring.plus(Vec::new(), &scale, &others))
            {
                row.push(c);
            }
        }
        Self {
            field,
            vanishing,
            lagrange,
        }
    }

    /// That of the function with these values, up to a constant; `None` if there are too few. A wrong value only makes its
    /// point a further root.
    ///
    /// Euclid's algorithm on the vanishing and the interpolating polynomial has each such numerator among its remainders. The
    /// degree falls to it by as much as there are values to spare, and else almost surely by 1.
    pub fn numerator(&self, values: &[u64]) -> Option<Vec<u64>> {
        let field = &self.field;
        let ring = Univariate(field);
        let coefficient =
            |row: &Vec<u64>| field.sum_of_products(row.iter().copied().zip(values.iter().copied()));
        let mut dividend = self.vanishing.clone();
        let mut remainder = ring.trimmed(self.lagrange.iter().map(coefficient).collect());
        loop {
            let monic = ring.plus(Vec::new(), &field.inv(remainder.last()?)?, &remainder);
            if dividend.len() - monic.len() > SPARE_VALUES {
                return Some(monic);
            }
            remainder = ring.divide(&dividend, &monic).1;
            dividend = monic;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_numerator_is_found_once_there_are_enough_values() {
        let field = PrimeField::of_known_prime((1 << 61) - 1);
        let ring = Univariate(&field);
        let numerator = [5, 0, 7, 11, 2, 3, 1];
        let denominator = [9, 8, 1, 4, 4];
        let value = |t: u64| {
            field.mul(
                &ring.evaluate(&numerator, &t),
                &field.inv(&ring.evaluate(&denominator, &t)).unwrap(),
            )
        };
        let found = |values: &[u64]| Interpolation::new(field, values.len()).numerator(values);
        let mut values = Vec::from_iter((0..17).map(value));
        assert_eq!(found(&values[..14]), None);
        assert_eq!(found(&values[..15]), Some(numerator.to_vec()));
        values[3] = 0;
        assert_eq!(
            found(&values),
            Some(ring.mul(&numerator, &[field.neg(&3), 1]))
        );
    }
}
