//! The plots of a panel of lines or of tiles.

use std::fmt::Write;

use anyhow::Result;
use itertools::Itertools;

use super::numbers::{self, along, coordinates, number};
use crate::frame::Frame;
use crate::model::{Point, Tile};
use crate::page::Page;

pub fn lines(out: &mut String, page: &Page, frame: &Frame, series: &[Vec<Point>]) -> Result<()> {
    let pair = |place| numbers::pair(frame, place);
    for curve in &frame.curves {
        let points = coordinates(curve.points.iter().copied().map(pair));
        writeln!(
            out,
            "  \\addplot[{}] {points};",
            curve.role.tikz(curve.series)
        )?;
    }
    for (points, i) in series.iter().zip(1..) {
        let end = |point: &Point, which: fn((f64, f64)) -> f64| {
            Some(pair((point.x, frame.y.clamp(which(point.band?)))))
        };
        for stretch in points
            .split(|point| point.band.is_none())
            .filter(|stretch| !stretch.is_empty())
        {
            if page.has_bars || stretch.len() == 1 {
                let bars = stretch.iter().filter_map(|point| {
                    Some(format!(
                        "{} {} ({},nan)",
                        end(point, |band| band.0)?,
                        end(point, |band| band.1)?,
                        along(&frame.x, point.x)
                    ))
                });
                writeln!(
                    out,
                    "  \\addplot[series {i}, shift {i}, interval] {};",
                    coordinates(bars)
                )?;
            } else {
                let outline = stretch
                    .iter()
                    .filter_map(|point| end(point, |band| band.0))
                    .chain(
                        stretch
                            .iter()
                            .rev()
                            .filter_map(|point| end(point, |band| band.1)),
                    );
                writeln!(
                    out,
                    "  \\addplot[series {i}, band] {} -- cycle;",
                    coordinates(outline)
                )?;
            }
        }
    }
    for (points, i) in series
        .iter()
        .zip(1u32..)
        .filter(|(points, _)| !points.is_empty())
    {
        if points.iter().any(|point| point.y.is_some()) {
            let place = |point: &Point| {
                point
                    .y
                    .map_or(format!("({},nan)", along(&frame.x, point.x)), |y| {
                        pair((point.x, y))
                    })
            };
            let marked = frame.marked(points);
            let thinned = if marked.len() < points.iter().filter_map(|point| point.y).count() {
                format!(
                    ", mark indices={{{}}}",
                    marked.iter().map(|i| i + 1).join(",")
                )
            } else {
                String::new()
            };
            let apart = if page.joins_points {
                ""
            } else {
                ", only marks"
            };
            writeln!(
                out,
                "  \\addplot[series {i}, shift {i}{thinned}{apart}] {};",
                coordinates(points.iter().map(place))
            )?;
        }
        let biased = points
            .iter()
            .filter(|point| point.origin.is_biased)
            .filter_map(|point| Some(pair((point.x, point.y?))))
            .collect_vec();
        if !biased.is_empty() {
            writeln!(
                out,
                "  \\addplot[some failed, shift {i}] {};",
                coordinates(biased.into_iter())
            )?;
        }
        let top = frame.y.at(0.97 - 0.03 * f64::from((i - 1) % 8));
        let lost = points
            .iter()
            .filter(|point| point.y.is_none())
            .map(|point| pair((point.x, top)))
            .collect_vec();
        if !lost.is_empty() {
            writeln!(
                out,
                "  \\addplot[series {i}, all failed] {};",
                coordinates(lost.into_iter())
            )?;
        }
    }
    Ok(())
}

pub fn tiles(out: &mut String, frame: &Frame, tiles: &[Tile], [dx, dy]: [f64; 2]) -> Result<()> {
    let pair = |place| numbers::pair(frame, place);
    let corners = |tile: &Tile| {
        let value = number(tile.value?);
        Some(
            [(-1.0, -1.0), (1.0, -1.0), (1.0, 1.0), (-1.0, 1.0)]
                .map(|(i, j)| format!("{} [{value}]", pair((tile.x + i * dx, tile.y + j * dy))))
                .join(" "),
        )
    };
    if tiles.iter().any(|tile| tile.value.is_some()) {
        writeln!(
            out,
            "  \\addplot[patch, patch type=rectangle, shader=flat, point meta=explicit] coordinates {{\n    {}}};",
            tiles.iter().filter_map(corners).join("\n    ")
        )?;
    }
    for (style, is_lost) in [
        (
            "some failed, mark size=2pt, mark=*, mark options={fill=white}",
            false,
        ),
        ("all failed", true),
    ] {
        let marked = tiles
            .iter()
            .filter(|tile| tile.origin.is_biased && tile.value.is_none() == is_lost)
            .map(|tile| pair((tile.x, tile.y)))
            .collect_vec();
        if !marked.is_empty() {
            writeln!(
                out,
                "  \\addplot[{style}] {};",
                coordinates(marked.into_iter())
            )?;
        }
    }
    Ok(())
}
