//! The subdivision that is dual to a plane curve.

use anyhow::Result;
use figures::shapes::{Scene, Shape, Spot, Stroke, hull, turn};
use itertools::Itertools;
use lab::f5::Monomial;
use lab::f5::polyhedra::Graph;
use lab::gb::Convention;

use super::words;

/// A polygon that is wider than this is drawn without its inner lattice points.
const WIDEST_LATTICE: i64 = 40;

/// The subdivided Newton polygon, moved to touch both axes, in a window of this height over width. The heights of any terms are written.
pub fn scene(
    curve: &Graph,
    convention: Convention,
    terms: Option<&[(Monomial, i64)]>,
    aspect: f64,
    label_radius: f64,
) -> Result<Scene> {
    // In the max convention the branches are outer normals.
    let sign = if convention == Convention::Max { -1 } else { 1 };
    let sides = curve.dual_subdivision()?;
    let signed = |point: &[i64; 2]| point.map(|x| sign * x);
    let corners = sides.iter().flatten().map(signed).unique().collect_vec();
    let [(left, right), (bottom, top)] = [0, 1].map(|i| {
        let ends = corners.iter().map(|corner| corner[i]).minmax();
        ends.into_option().unwrap_or_default()
    });
    let spot = |[x, y]: [i64; 2]| [(x - left) as f64, (y - bottom) as f64];

    let mut shapes = Vec::new();
    let outline = hull(corners.iter().copied().map(spot).collect(), 1e-9);
    let is_inside = |&at: &Spot| {
        outline
            .iter()
            .circular_tuple_windows()
            .all(|(&a, &b)| turn(a, b, at) >= 0.0)
    };
    if (right - left).max(top - bottom) <= WIDEST_LATTICE {
        let lattice = (left..=right).cartesian_product(bottom..=top);
        let inside = lattice.map(|(x, y)| spot([x, y])).filter(is_inside);
        shapes.extend(inside.map(|at| Shape::Dot {
            at,
            stroke: Stroke::Guide,
        }));
    }
    shapes.extend(sides.iter().map(|side| Shape::Segment {
        ends: side.map(|end| spot(signed(&end))),
        stroke: Stroke::Black,
    }));
    shapes.extend(corners.iter().map(|&corner| Shape::Dot {
        at: spot(corner),
        stroke: Stroke::Black,
    }));

    let known = terms.unwrap_or_default();
    let least = |i: usize| {
        known
            .iter()
            .map(|(m, _)| m.exponents()[i])
            .min()
            .unwrap_or(0)
    };
    let least = [least(0), least(1)];
    let height_of = |(monomial, valuation): &(Monomial, i64)| {
        let at = [0, 1].map(|i| f64::from(monomial.exponents()[i] - least[i]));
        (
            Shape::Dot {
                at,
                stroke: Stroke::Black,
            },
            (sign * valuation).to_string(),
        )
    };
    let [width, height] = spot([right, top]);
    let radius = if terms.is_some() { 0.62 } else { 0.56 } * width.max(height / aspect);
    let lines = shapes
        .iter()
        .filter(|shape| matches!(shape, Shape::Segment { .. }))
        .cloned()
        .collect_vec();
    shapes.extend(words::labels(
        known.iter().map(height_of).collect(),
        &lines,
        label_radius * 2.0 * radius,
    ));

    Ok(Scene {
        title: vec![
            if terms.is_some() {
                "dual subdivision, with heights"
            } else {
                "dual subdivision"
            }
            .into(),
        ],
        window: [
            [width / 2.0 - radius, width / 2.0 + radius],
            [
                height / 2.0 - radius * aspect,
                height / 2.0 + radius * aspect,
            ],
        ],
        has_axis: [false; 2],
        shapes,
    })
}
