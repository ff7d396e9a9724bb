//! Resultants and Bézout coefficients. They come from Sylvester's matrix, since Euclid's algorithm loses more digits.

use super::Polynomial;
use crate::{Error, Matrix, ValuedField};

impl<F: ValuedField> Polynomial<F> {
    /// The map `(U, V) -> U A + V B` with `deg U < deg B` and `deg V < deg A`. All coefficients run from the top down.
    fn sylvester(&self, other: &Self) -> Matrix<F> {
        let [m, n] = [self, other].map(|f| f.degree().unwrap_or(0));
        let entry = |i: usize, j: usize| {
            let (f, shift) = if j < n { (self, j) } else { (other, j - n) };
            let from_top = i.checked_sub(shift);
            let coefficient = from_top.and_then(|k| f.coefficients.iter().rev().nth(k));
            coefficient.cloned().unwrap_or_else(|| self.field.zero())
        };
        Matrix::from_fn(&self.field, m + n, m + n, entry)
    }

    /// The determinant of Sylvester's matrix. If this polynomial is monic, that is the product of the other over its roots.
    pub fn resultant(&self, other: &Self) -> Result<F::Element, Error> {
        self.check_field(other)?;
        if self.degree().is_none() || other.degree().is_none() {
            return Ok(self.field.zero());
        }
        self.sylvester(other).determinant()
    }

    /// The U and V of least degrees with `U A + V B = 1`, where A is this polynomial. Every lift must have them.
    pub fn bezout(&self, other: &Self) -> Result<(Self, Self), Error> {
        let field = &self.field;
        self.check_field(other)?;
        let sylvester = self.sylvester(other);
        let size = sylvester.height();
        if size == 0 {
            let (one, zero) = (self.with(vec![field.one()]), self.with(Vec::new()));
            let by_self = one.div_rem(self).map(|(u, _)| (u, zero.clone()));
            return by_self.or_else(|_| Ok((zero, one.div_rem(other)?.0)));
        }
        let one = Matrix::from_fn(field, size, 1, |i, _| match i + 1 == size {
            true => field.one(),
            false => field.zero(),
        });
        let solution = sylvester.solve(&one).map_err(|error| match error {
            Error::NoValue(_) => Error::NoValue("the polynomials have a common factor".into()),
            Error::Undecided(_) => Error::Undecided(
                "the polynomials may have a common factor: their resultant is zero to all known digits".into(),
            ),
            other => other,
        })?;
        let mut v = solution.into_entries();
        v.reverse();
        let u = v.split_off(self.degree().unwrap_or(0));
        Ok((self.with(u), self.with(v)))
    }
}
