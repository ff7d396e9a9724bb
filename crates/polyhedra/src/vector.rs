//! Vectors of integers, whose arithmetic is exact or fails.

use num_integer::gcd;
use rug::{Integer, Rational};

/// The entries of every vector that is computed here are below this, so a dot product fits an `i128`.
const LIMIT: u128 = 1 << 52;

/// A row, a point or a direction.
pub type Vector = Vec<i64>;

/// An entry of a vector would pass 2^52, or a degree or a lattice index would not fit 64 bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the coordinates of a polyhedron pass the limit of 2^52, or a degree that of 2^64 - 1")]
#[non_exhaustive]
pub struct Overflow;

/// The result type of this crate.
pub type Result<T, E = Overflow> = std::result::Result<T, E>;

/// The value of a row at a point, times the denominator of the point.
#[inline]
pub fn dot(row: &[i64], point: &[i64]) -> i128 {
    let products = row.iter().zip(point);
    products.map(|(&a, &x)| i128::from(a) * i128::from(x)).sum()
}

/// The shortest vector of integers that is a positive multiple of this one.
pub fn primitive(entries: impl IntoIterator<Item = i128>) -> Result<Vector> {
    let entries: smallvec::SmallVec<[i128; 24]> = entries.into_iter().collect();
    let mut content = 0;
    for entry in &entries {
        content = common_divisor(content, entry.unsigned_abs());
        if content == 1 {
            break;
        }
    }
    let mut vector = Vec::with_capacity(entries.len());
    for entry in entries {
        let quotient = if content > 1 {
            entry / content as i128
        } else {
            entry
        };
        if quotient.unsigned_abs() >= LIMIT {
            return Err(Overflow);
        }
        vector.push(quotient as i64);
    }
    Ok(vector)
}

fn common_divisor(a: u128, b: u128) -> u128 {
    match (u64::try_from(a), u64::try_from(b)) {
        (Ok(a), Ok(b)) => gcd(a, b).into(),
        _ => gcd(a, b),
    }
}

/// The primitive vector along `s a + t b`.
pub(crate) fn combination(s: i128, a: &[i64], t: i128, b: &[i64]) -> Result<Vector> {
    let content = common_divisor(s.unsigned_abs(), t.unsigned_abs()).max(1) as i128;
    let factor = |x: i128| i64::try_from(x / content).map_err(|_| Overflow);
    let s = i128::from(factor(s)?);
    let t = i128::from(factor(t)?);
    let entries = a.iter().zip(b);
    primitive(entries.map(|(&x, &y)| s * i128::from(x) + t * i128::from(y)))
}

pub(crate) fn difference(a: &[i64], b: &[i64]) -> Result<Vector> {
    combination(1, a, -1, b)
}

pub(crate) fn negative(vector: &[i64]) -> Vector {
    vector.iter().map(|entry| -entry).collect()
}

pub(crate) fn unit(length: usize, position: usize) -> Vector {
    (0..length).map(|i| i64::from(i == position)).collect()
}

/// The coordinates of a point, or of a direction.
pub fn coordinates(point: &[i64]) -> Vec<Rational> {
    let denominator = point[0].max(1);
    let numerators = point[1..].iter();
    numerators.map(|&x| (x, denominator).into()).collect()
}

/// The point with these coordinates.
pub fn point(coordinates: &[Rational]) -> Result<Vector> {
    let denominator = coordinates
        .iter()
        .fold(Integer::from(1), |lcm, x| lcm.lcm(x.denom()));
    let mut entries = vec![denominator.to_i128().ok_or(Overflow)?];
    for x in coordinates {
        let numerator = Rational::from(x * &denominator);
        entries.push(numerator.numer().to_i128().ok_or(Overflow)?);
    }
    primitive(entries)
}
