//! The integer points of a linear space.

use crate::vector::{Overflow, Result, Vector, combination, dot, unit};

/// A basis of all the vectors of integers on which some rows vanish.
#[derive(Clone)]
pub(crate) struct Lattice(pub Vec<Vector>);

/// A choice of as many coordinates as a space has dimensions, onto which it projects one to one.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Projection {
    /// The coordinates, counted from 0.
    pub coordinates: Vec<usize>,
    /// The index of the image of the space's integer points.
    pub index: u64,
}

impl Lattice {
    pub fn kernel<'a>(length: usize, rows: impl IntoIterator<Item = &'a Vector>) -> Result<Self> {
        let mut lattice = Self((0..length).map(|i| unit(length, i)).collect());
        for row in rows {
            lattice.restrict(row)?;
        }
        Ok(lattice)
    }

    /// The directions along which these equations stay true.
    pub fn of_directions(length: usize, equations: &[Vector]) -> Result<Self> {
        Self::kernel(length, [&unit(length, 0)].into_iter().chain(equations))
    }

    /// Passes to the kernel of a row. Returns the least positive value that the row took, or 0 if it took none.
    ///
    /// This is Euclid's algorithm on the values of the basis. Each step has determinant 1, so a basis stays one.
    pub fn restrict(&mut self, row: &[i64]) -> Result<u64> {
        let mut kernel = Vec::with_capacity(self.0.len());
        let mut outside: Option<Vector> = None;
        for mut vector in std::mem::take(&mut self.0) {
            while dot(row, &vector) != 0 {
                let Some(other) = &mut outside else { break };
                let quotient = dot(row, other) / dot(row, &vector);
                *other = combination(1, other, -quotient, &vector)?;
                std::mem::swap(other, &mut vector);
            }
            if dot(row, &vector) == 0 {
                kernel.push(vector);
            } else {
                outside = Some(vector);
            }
        }
        self.0 = kernel;
        let value = outside.map_or(0, |vector| dot(row, &vector));
        value.unsigned_abs().try_into().map_err(|_| Overflow)
    }

    /// The projection of a lattice of directions onto the first of these coordinates that are independent on it.
    pub fn projection(mut self, candidates: impl IntoIterator<Item = usize>) -> Result<Projection> {
        let mut projection = Projection {
            coordinates: Vec::new(),
            index: 1,
        };
        for coordinate in candidates {
            let Some(length) = self.0.first().map(Vec::len) else {
                break;
            };
            let step = self.restrict(&unit(length, coordinate + 1))?;
            if step > 0 {
                projection.coordinates.push(coordinate);
                projection.index = projection.index.checked_mul(step).ok_or(Overflow)?;
            }
        }
        Ok(projection)
    }
}
