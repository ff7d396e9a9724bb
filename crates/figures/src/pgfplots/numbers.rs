//! Numbers and coordinates as pgfplots reads them.

use itertools::Itertools;

use crate::axis::Axis;
use crate::frame::Frame;

pub fn number(value: f64) -> String {
    format!("{value:.5e}")
        .parse::<f64>()
        .unwrap_or(value)
        .to_string()
}

pub fn coordinates(points: impl Iterator<Item = String>) -> String {
    format!(
        "coordinates {{{}}}",
        points
            .chunks(6)
            .into_iter()
            .map(|mut line| line.join(" "))
            .join("\n    ")
    )
}

/// Whether an axis is too short, in itself or for its distance from zero, for the few digits that TeX computes with.
pub fn is_narrow(axis: &Axis) -> bool {
    let (low, high) = axis.ends();
    high - low < 0.01 * low.abs().max(high.abs()) || !axis.is_log() && high - low < 1e-4
}

/// A coordinate. On a narrow axis that is its share of the way along, and only the labels of the ticks are the true values.
pub fn along(axis: &Axis, value: f64) -> String {
    number(if is_narrow(axis) {
        axis.share(value)
    } else {
        value
    })
}

pub fn pair(frame: &Frame, (x, y): (f64, f64)) -> String {
    format!("({},{})", along(&frame.x, x), along(&frame.y, y))
}
