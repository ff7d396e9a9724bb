//! Linear spaces over Q, each with a canonical basis.

use crate::vector::{Result, Vector, combination, negative};

/// A reduced echelon basis of primitive vectors. The pivot of a vector is its last entry that is not zero. It is
/// positive, and the other vectors are zero there.
#[derive(Default)]
pub(crate) struct Echelon(Vec<Vector>);

fn pivot(vector: &[i64]) -> Option<usize> {
    vector.iter().rposition(|&entry| entry != 0)
}

/// Clears the pivot column of `by`, and keeps the sign of the vector.
fn clear(vector: &mut Vector, by: &[i64]) -> Result<()> {
    if let Some(column) = pivot(by).filter(|&column| vector[column] != 0) {
        *vector = combination(by[column].into(), vector, (-vector[column]).into(), by)?;
    }
    Ok(())
}

impl Echelon {
    /// The span of some primitive vectors.
    pub fn of<'a>(vectors: impl IntoIterator<Item = &'a Vector>) -> Result<Self> {
        let mut echelon = Self::default();
        for vector in vectors {
            echelon.insert(vector)?;
        }
        Ok(echelon)
    }

    fn insert(&mut self, vector: &Vector) -> Result<()> {
        let mut new = self.reduce(vector)?;
        let Some(column) = pivot(&new) else {
            return Ok(());
        };
        if new[column] < 0 {
            new = negative(&new);
        }
        for old in &mut self.0 {
            clear(old, &new)?;
        }
        let position = self.0.partition_point(|old| pivot(old) < Some(column));
        self.0.insert(position, new);
        Ok(())
    }

    /// The representative of a primitive vector modulo this space that is zero at every pivot, up to a positive factor.
    pub fn reduce(&self, vector: &Vector) -> Result<Vector> {
        let mut rest = vector.clone();
        for basis_vector in &self.0 {
            clear(&mut rest, basis_vector)?;
        }
        Ok(rest)
    }

    pub fn dimension(&self) -> usize {
        self.0.len()
    }

    /// By increasing pivot.
    pub fn into_basis(self) -> Vec<Vector> {
        self.0
    }
}
