//! The labels of a diagram's cells. A cell that has no room for its own gets its number, and an entry in a key.

use itertools::Itertools;

use crate::shapes::{Diagram, Polygon, Shape};
use crate::style::{PT, drawn, text_width};

/// In points: the size of a polygon's label, and the height of its lines.
pub const CELL_LABEL_SIZE: i32 = 6;
pub const CELL_LABEL_LINE: f64 = 8.0;
/// In points: what the axes take beside a panel, and above and below it.
const BESIDE: f64 = 46.0;
const AROUND: f64 = 45.0;
/// The greatest share of the width that a key takes beside the panels.
const KEY_SHARE: f64 = 0.45;

#[derive(Default)]
pub struct Labels {
    /// The width of a panel with its axes, in points.
    pub panel: f64,
    /// The lines of a key beside the panels, and its width.
    pub key: Vec<String>,
    pub key_width: f64,
    pub notes: Vec<String>,
}

fn width_of(line: &str) -> f64 {
    // The formulas of LaTeX are the wider.
    1.15 * f64::from(text_width(&drawn(line), CELL_LABEL_SIZE)) / f64::from(PT)
}

/// Breaks the label of a polygon into as few lines as fit, at so many points to a unit.
fn broken(polygon: &Polygon, scale: f64) -> Option<Vec<String>> {
    let pieces = &polygon.label;
    let lines = |length: usize| {
        pieces
            .chunks(length)
            .map(|line| line.join(" "))
            .collect_vec()
    };
    (1..=pieces.len()).rev().map(lines).find(|lines| {
        let width = lines.iter().map(|line| width_of(line)).fold(0.0, f64::max);
        let height = CELL_LABEL_LINE * lines.len() as f64 - 2.0;
        polygon.has_room(width / scale, height / scale)
    })
}

/// For panels of this width. Returns the entries of the key, each in pieces, and how many numbers had no room.
fn fit(diagram: &mut Diagram, panel: f64) -> (Vec<Vec<String>>, usize) {
    let mut entries = Vec::new();
    let mut dropped = 0;
    for scene in &mut diagram.scenes {
        let scale = (panel - BESIDE) / scene.width();
        for shape in &mut scene.shapes {
            let Shape::Polygon(polygon) = shape else {
                continue;
            };
            let number = vec![polygon.cell.to_string()];
            polygon.label = match broken(polygon, scale) {
                Some(lines) => lines,
                None if polygon.label.is_empty() => continue,
                None if polygon.label == number => {
                    dropped += 1;
                    Vec::new()
                }
                None => {
                    polygon.label[0].insert_str(0, &format!("{}:\u{a0}", polygon.cell));
                    entries.push(std::mem::take(&mut polygon.label));
                    number
                }
            };
        }
    }
    (entries, dropped)
}

/// The lines of a key of this width at most. An entry that is broken goes on with an indent.
fn key_lines(entries: &[Vec<String>], width: f64) -> Vec<String> {
    let join = |a: String, b: String| match format!("{a} {b}") {
        line if width_of(&line) <= width => Ok(line),
        _ => Err((a, format!("\u{a0}\u{a0}\u{a0}\u{a0}{b}"))),
    };
    entries
        .iter()
        .flat_map(|pieces| pieces.iter().cloned().coalesce(join))
        .collect()
}

impl Labels {
    /// Fits the labels of a diagram whose panels have this width together. Under a fixed height the panels may be narrower, and a key
    /// stands beside them if it can.
    pub fn fit(diagram: &mut Diagram, room: f64, height: Option<f64>) -> Self {
        let columns = diagram.scenes.len() as f64;
        let aspect = diagram.aspect();
        let tallest = height.map_or(f64::INFINITY, |height| (height - AROUND) / aspect + BESIDE);
        let panel = |key_width: f64| tallest.min((room - key_width) / columns);
        let mut labels = Self::default();
        // A wider key leaves less room for the labels, and so has more entries.
        while let Some(height) = height {
            let (entries, _) = fit(&mut diagram.clone(), panel(labels.key_width));
            labels.key = key_lines(&entries, KEY_SHARE * room);
            let width = labels
                .key
                .iter()
                .map(|line| width_of(line))
                .fold(0.0, f64::max);
            if CELL_LABEL_LINE * labels.key.len() as f64 > height - 2.0 * CELL_LABEL_LINE {
                labels = Self::default();
                break;
            }
            if width <= labels.key_width {
                break;
            }
            labels.key_width = width;
        }
        labels.panel = panel(labels.key_width);
        let (entries, dropped) = fit(diagram, labels.panel);
        if labels.key.is_empty() && !entries.is_empty() {
            labels
                .notes
                .push(entries.iter().map(|pieces| pieces.join(" ")).join("; "));
        }
        labels
            .notes
            .extend((dropped > 0).then(|| format!("no room for the labels of {dropped} cell(s)")));
        labels
    }
}
