//! Panels of lines with markers and confidence bands.

use anyhow::Result;
use itertools::Itertools;
use plotters::coord::CoordTranslate;
use plotters::prelude::*;

use super::axis::Axis;
use super::frame::{frame, tick_counts};
use super::model::{Lines, Panel, Point};
use super::style::{Area, LOOKS, PT};

/// A point closer than this to the last marker gets none, so that markers never pile up.
const MARKER_GAP: i32 = 7 * PT;

fn points(panel: &Panel<Vec<Point>>) -> impl Iterator<Item = &Point> {
    panel.items.iter().flatten()
}

pub fn draw(content: &Lines, root: &Area, areas: &[Area], columns: usize) -> Result<()> {
    let (x_ticks, y_ticks) = tick_counts(&areas[0]);
    let heights = |panel| {
        points(panel).flat_map(|point| [point.y].into_iter().chain(point.band.into_iter().flat_map(<[f64; 2]>::from)))
    };
    let y_axes = content.panels.iter().map(|panel| Axis::new(content.y_scale, heights(panel), y_ticks)).collect_vec();
    for (i, (panel, area)) in content.panels.iter().zip(areas).enumerate() {
        let label_width = y_axes.iter().skip(i % columns).step_by(columns).map(Axis::label_width).max().unwrap_or(0);
        let x_axis = Axis::new(content.x_scale, points(panel).map(|point| point.x), x_ticks);
        let placement = frame(area, &panel.title, x_axis, y_axes[i].clone(), label_width)?;
        let place = |x: f64, y: f64| placement.translate(&(x, y));
        let series = || panel.items.iter().zip(&LOOKS);
        for (points, look) in series() {
            let banded = || points.iter().filter_map(|point| Some((point.x, point.band?)));
            let outline = banded()
                .map(|(x, band)| place(x, band.0))
                .chain(banded().rev().map(|(x, band)| place(x, band.1)))
                .collect_vec();
            if outline.len() == 2 {
                look.line(root, outline)?;
            } else if !outline.is_empty() {
                root.draw(&Polygon::new(outline, look.colour.mix(0.2)))?;
            }
        }
        for (points, look) in series().filter(|(points, _)| !points.is_empty()) {
            let path = points.iter().map(|point| place(point.x, point.y)).collect_vec();
            look.line(root, path.clone())?;
            let mut last = None;
            for (x, y) in path {
                if last.is_none_or(|(a, b): (i32, i32)| (x - a).abs().max((y - b).abs()) >= MARKER_GAP) {
                    look.marker(root, (x, y))?;
                    last = Some((x, y));
                }
            }
        }
    }
    Ok(())
}
