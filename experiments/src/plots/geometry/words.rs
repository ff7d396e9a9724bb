//! Where the multiplicities, lengths and names of a variety are written.

use figures::shapes::{Shape, Spot};
use figures::{Appearance, Size};
use itertools::iproduct;

/// About the radius of a label, as a share of the width of one of so many panels. They are taken to be square.
pub fn radius(appearance: &Appearance, panels: usize) -> f64 {
    /// In millimetres at our own size of text: that radius, and what the axes take.
    const RADIUS: f64 = 2.4;
    const AXES: f64 = 16.0;
    let size = appearance.size.unwrap_or(if panels == 1 {
        Size::ONE_COLUMN
    } else {
        Size::TWO_COLUMNS
    });
    let side = (size.width / panels as f64).min(size.height.unwrap_or(f64::INFINITY));
    let zoom = appearance.font_size.map_or(1.0, |points| points / 8.0);
    RADIUS / (side / zoom - AXES).max(AXES)
}

fn between([a, b]: [Spot; 2], share: f64) -> Spot {
    [0, 1].map(|i| a[i] + share * (b[i] - a[i]))
}

/// From a point to a segment, whose ends may be one.
fn distance(spot: Spot, [a, b]: [Spot; 2]) -> f64 {
    let along = |c: Spot| (c[0] - a[0]) * (b[0] - a[0]) + (c[1] - a[1]) * (b[1] - a[1]);
    let share = if a == b { 0.0 } else { along(spot) / along(b) };
    let nearest = between([a, b], share.clamp(0.0, 1.0));
    (spot[0] - nearest[0]).hypot(spot[1] - nearest[1])
}

/// The points and sides that suit the label of a shape, the best first.
fn places(shape: &Shape) -> Vec<(Spot, Spot)> {
    match *shape {
        Shape::Polygon(ref polygon) => vec![(polygon.centre(), [0.0; 2])],
        Shape::Segment { ends: [a, b], .. } => {
            let length = (b[0] - a[0]).hypot(b[1] - a[1]);
            let normal = [(a[1] - b[1]) / length, (b[0] - a[0]) / length];
            let place = |(share, sign): (f64, f64)| {
                (between([a, b], share), normal.map(|entry| sign * entry))
            };
            iproduct!([0.5, 0.3, 0.7, 0.12, 0.88], [1.0, -1.0])
                .map(place)
                .collect()
        }
        Shape::Block { .. } => Vec::new(),
        Shape::Dot { at, .. } | Shape::Label { at, .. } => iproduct!([0.75, -0.75], [0.85, -0.85])
            .chain([(1.0, 0.0), (-1.0, 0.0), (0.0, 1.0), (0.0, -1.0)])
            .map(|(x, y)| (at, [x, y]))
            .collect(),
    }
}

/// A label for each text, beside its shape, of this radius. Each keeps clear of the other segments and labels as far as it can.
pub fn labels(texts: Vec<(Shape, String)>, drawn: &[Shape], radius: f64) -> Vec<Shape> {
    let obstacle = |shape: &Shape| match *shape {
        Shape::Segment { ends, .. } => Some(ends),
        Shape::Dot { at, .. } => Some([at; 2]),
        _ => None,
    };
    let obstacles: Vec<[Spot; 2]> = drawn.iter().filter_map(obstacle).collect();
    let mut centres: Vec<Spot> = Vec::new();
    let mut labels = Vec::new();
    for (shape, text) in texts {
        let centre = |(at, side): (Spot, Spot)| [0, 1].map(|i| at[i] + radius * side[i]);
        let is_dot = matches!(shape, Shape::Dot { .. });
        let clearance = |&(at, side): &(Spot, Spot)| {
            let is_own = |ends: &[Spot; 2]| {
                distance(at, *ends) < 1e-6 * radius && is_dot == (ends[0] == ends[1])
            };
            let others = obstacles.iter().filter(|ends| !is_own(ends));
            let to_shapes = others.map(|ends| distance(centre((at, side)), *ends));
            // Two labels need twice the distance of a label and a line.
            let to_labels = centres
                .iter()
                .map(|&other| distance(centre((at, side)), [other; 2]) / 2.0);
            to_shapes.chain(to_labels).fold(1.2 * radius, f64::min)
        };
        let best = places(&shape)
            .into_iter()
            .min_by(|a, b| clearance(b).total_cmp(&clearance(a)));
        let (at, side) = best.expect("a shape has a place");
        centres.push(centre((at, side)));
        labels.push(Shape::Label { at, side, text });
    }
    labels
}
