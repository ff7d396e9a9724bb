//! The points of a page as a table.

use itertools::Itertools;
use lab::statistics::decimal;

use super::model::{Content, Origin};
use super::page::Page;
use super::shapes::{Diagram, Fill, Shape, Spot, Stroke};

/// The header and the rows: exactly the points and intervals that are drawn.
pub fn table(page: &Page) -> (Vec<&'static str>, Vec<Vec<String>>) {
    let number = |value: Option<f64>| {
        value
            .map(|value| {
                if value != 0.0 && value.abs() < 1e-3 {
                    format!("{value:.4e}")
                } else {
                    decimal(value, 6)
                }
            })
            .unwrap_or_default()
    };
    let row = |start: Vec<String>, origin: &Origin| {
        let counts = [origin.trials, origin.trials.map(|_| origin.failed)]
            .map(|count| count.iter().join(""));
        [&start[..], &counts, &origin.keys].concat()
    };
    let mut rows = Vec::new();
    let start = match &page.figure.content {
        Content::Lines(lines) => {
            for (panel, (points, series)) in lines.panels.iter().flat_map(|panel| {
                panel
                    .items
                    .iter()
                    .zip(&lines.legend)
                    .map(move |series| (panel, series))
            }) {
                for point in points {
                    let numbers = [
                        point.y,
                        point.band.map(|band| band.0),
                        point.band.map(|band| band.1),
                    ]
                    .map(number);
                    rows.push(row(
                        [
                            &[panel.title.join(", "), series.clone(), point.x.to_string()][..],
                            &numbers,
                        ]
                        .concat(),
                        &point.origin,
                    ));
                }
            }
            &["panel", "series", "x", "y", "low", "high"][..]
        }
        Content::HeatMap(map) => {
            for (panel, tile) in map
                .panels
                .iter()
                .flat_map(|panel| panel.items.iter().map(move |tile| (panel, tile)))
            {
                rows.push(row(
                    vec![
                        panel.title.join(", "),
                        tile.x.to_string(),
                        tile.y.to_string(),
                        number(tile.value),
                    ],
                    &tile.origin,
                ));
            }
            &["panel", "x", "y", "value"]
        }
        Content::Diagram(diagram) => return corners(diagram),
    };
    (
        [start, &["trials", "failed"], &page.figure.key_names].concat(),
        rows,
    )
}

/// A row for each corner of a polygon, end of a segment and dot. The value is that of the fill, or the multiplicity.
fn corners(diagram: &Diagram) -> (Vec<&'static str>, Vec<Vec<String>>) {
    let multiplicity = |stroke: &Stroke| match stroke {
        Stroke::Variety(multiplicity) => multiplicity.to_string(),
        _ => String::new(),
    };
    let mut rows = Vec::new();
    for (scene, panel) in diagram.scenes.iter().zip(1u32..) {
        let mut count = 0u32;
        for shape in &scene.shapes {
            let (kind, spots, cell, value): (_, &[Spot], _, _) = match shape {
                Shape::Polygon(polygon) => {
                    let value = match polygon.fill {
                        Fill::Value(value) => decimal(value, 6),
                        _ => String::new(),
                    };
                    ("polygon", &polygon.corners, polygon.cell.to_string(), value)
                }
                Shape::Segment { stroke, .. } | Shape::Dot { stroke, .. }
                    if *stroke == Stroke::Guide =>
                {
                    continue;
                }
                Shape::Segment { ends, stroke } => {
                    ("segment", ends, String::new(), multiplicity(stroke))
                }
                Shape::Dot { at, stroke } => (
                    "dot",
                    std::slice::from_ref(at),
                    String::new(),
                    multiplicity(stroke),
                ),
                Shape::Label { .. } => continue,
            };
            count += 1;
            for spot in spots {
                let [x, y] = spot.map(|coordinate| decimal(coordinate, 6));
                let (panel, count) = (panel.to_string(), count.to_string());
                rows.push(vec![
                    panel,
                    count,
                    kind.into(),
                    cell.clone(),
                    x,
                    y,
                    value.clone(),
                ]);
            }
        }
    }
    (
        vec!["panel", "shape", "kind", "cell", "x", "y", "value"],
        rows,
    )
}
