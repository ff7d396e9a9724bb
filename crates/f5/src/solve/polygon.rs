//! Newton polygons, and the whole numbers beside their slopes.

pub(super) use padic::{Edge, NewtonPolygon as Polygon};
use rug::Rational;

pub(super) fn floor(value: &Rational) -> i64 {
    value.clone().floor().numer().to_i64_wrapping()
}

pub(super) fn ceiling(value: &Rational) -> i64 {
    value.clone().ceil().numer().to_i64_wrapping()
}
