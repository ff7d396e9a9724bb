//! Numbers and coordinates as pgfplots reads them.

use itertools::Itertools;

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

pub fn pair((x, y): (f64, f64)) -> String {
    format!("({},{})", number(x), number(y))
}
