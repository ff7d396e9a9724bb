//! The points of a page as a table.

use itertools::Itertools;
use sweep::{decimal, significant};

use crate::model::{Content, HeatMap, Lines, Origin, Tile};
use crate::page::Page;
use crate::shapes::{Diagram, Fill, Shape, Spot, Stroke};

pub type Rows<'a> = Box<dyn Iterator<Item = Vec<String>> + 'a>;

fn number(value: Option<f64>) -> String {
    value.map(significant).unwrap_or_default()
}

/// The last columns of a row.
fn trials_and_keys(origin: &Origin) -> impl Iterator<Item = String> {
    let counts = [origin.trials, origin.trials.map(|_| origin.failed)];
    let counts = counts.map(|count| count.iter().join(""));
    counts.into_iter().chain(origin.keys.iter().cloned())
}

fn point_rows(lines: &Lines) -> Rows<'_> {
    let mut rows = Vec::new();
    for panel in &lines.panels {
        for (points, series) in panel.items.iter().zip(&lines.legend) {
            for point in points {
                let (low, high) = point.band.unzip();
                let mut row = vec![panel.title.join(", "), series.clone(), point.x.to_string()];
                row.extend([point.y, low, high].map(number));
                row.extend(trials_and_keys(&point.origin));
                rows.push(row);
            }
        }
    }
    Box::new(rows.into_iter())
}

/// There can be millions, so each is made when it is written.
fn tile_rows(map: &HeatMap) -> Rows<'_> {
    let row = |(title, tile): (String, &Tile)| {
        let mut origin = Origin::clone(&tile.origin);
        origin.keys[map.key] = (map.key_of_site)(tile.site);
        let mut row = vec![
            title,
            tile.x.to_string(),
            tile.y.to_string(),
            number(tile.value),
        ];
        row.extend(trials_and_keys(&origin));
        row
    };
    let panels = map.panels.iter();
    let tiles =
        panels.flat_map(|panel| std::iter::repeat(panel.title.join(", ")).zip(&panel.items));
    Box::new(tiles.map(row))
}

/// The header and the rows: exactly the points and intervals that are drawn.
pub fn table(page: &Page) -> (Vec<&str>, Rows<'_>) {
    let (start, rows) = match &page.figure.content {
        Content::Lines(lines) => (
            &["panel", "series", "x", "y", "low", "high"][..],
            point_rows(lines),
        ),
        Content::HeatMap(map) => (&["panel", "x", "y", "value"][..], tile_rows(map)),
        Content::Diagram(diagram) => return corners(diagram),
    };
    let mut header = [start, &["trials", "failed"]].concat();
    header.extend(page.figure.key_names.iter().map(String::as_str));
    (header, rows)
}

/// A row for each corner of a polygon or a block, end of a segment and dot. The value is that of the fill, or the multiplicity.
fn corners(diagram: &Diagram) -> (Vec<&'static str>, Rows<'_>) {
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
                        Fill::Value(value) => significant(value),
                        _ => String::new(),
                    };
                    ("polygon", &polygon.corners, polygon.cell.to_string(), value)
                }
                Shape::Block { corners, value } => {
                    ("block", corners, String::new(), significant(*value))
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
        Box::new(rows.into_iter()),
    )
}
