//! The shapes of a diagram as paths of TikZ.

use std::fmt::Write;

use anyhow::Result;
use itertools::Itertools;
use plotters::style::RGBColor;

use super::numbers::{number, pair};
use crate::diagram::{BORDER, GLASS_OPACITY, label_shift};
use crate::frame::Frame;
use crate::labels::{CELL_LABEL_LINE, CELL_LABEL_SIZE};
use crate::latex;
use crate::page::Page;
use crate::shapes::{Fill, Polygon, Shape, Spot, Stroke};
use crate::style::TICK_SIZE;

fn rgb(RGBColor(red, green, blue): RGBColor) -> String {
    format!("{{rgb,255:red,{red};green,{green};blue,{blue}}}")
}

/// The styles that the shapes use, for `\tikzset`.
pub fn styles(page: &Page) -> String {
    let strokes = [
        ("guide", Stroke::Guide),
        ("subdivision", Stroke::Black),
        ("variety", Stroke::Variety(1)),
        ("multiple", Stroke::Variety(2)),
    ];
    let stroke = |(name, stroke): (&str, Stroke)| {
        format!(
            "  {name}/.style={{color={}, line width={}pt, line cap=round}},",
            rgb(stroke.colour(page)),
            stroke.width()
        )
    };
    let others = [
        format!("  cell/.style={{fill, line width={BORDER}pt, line join=round}},"),
        format!(
            "  cell label/.style={{align=center, font=\\fontsize{{{CELL_LABEL_SIZE}}}{{{CELL_LABEL_LINE}}}\\selectfont}},"
        ),
        format!("  word/.style={{font=\\fontsize{{{TICK_SIZE}}}{{8}}\\selectfont}},"),
    ];
    strokes.map(stroke).iter().chain(&others).join("\n")
}

fn style(stroke: Stroke) -> &'static str {
    match stroke {
        Stroke::Guide => "guide",
        Stroke::Black => "subdivision",
        Stroke::Variety(1) => "variety",
        Stroke::Variety(_) => "multiple",
    }
}

pub fn write(out: &mut String, frame: &Frame, shapes: &[Shape], page: &Page) -> Result<()> {
    let place = |spot: Spot| pair(frame, spot.into());
    for shape in shapes {
        match shape {
            Shape::Polygon(polygon) => write_polygon(out, frame, polygon, page)?,
            Shape::Block { corners, value } => {
                let colour = colour(Fill::Value(*value), page);
                writeln!(
                    out,
                    "  \\fill[{colour}] {};",
                    corners.map(place).join(" rectangle ")
                )?;
            }
            Shape::Segment { ends, stroke } => {
                writeln!(
                    out,
                    "  \\draw[{}] {};",
                    style(*stroke),
                    ends.map(place).join(" -- ")
                )?;
            }
            Shape::Dot { at, stroke } => {
                let radius = number(stroke.radius());
                writeln!(
                    out,
                    "  \\fill[{}] {} circle[radius={radius}pt];",
                    style(*stroke),
                    place(*at)
                )?;
            }
            Shape::Label { at, side, text } => {
                let [right, up] = label_shift(text, *side);
                writeln!(
                    out,
                    "  \\node[word, xshift={right:.1}pt, yshift={up:.1}pt] at {} {{{}}};",
                    place(*at),
                    latex::label(text)?
                )?;
            }
        }
    }
    Ok(())
}

fn colour(fill: Fill, page: &Page) -> String {
    match (fill, page.colour_bar.as_ref().map(|bar| bar.values.ends())) {
        (Fill::Value(value), Some((low, high))) => {
            format!(
                "color of colormap={:.0}",
                1000.0 * (value - low) / (high - low)
            )
        }
        (fill @ Fill::Glass, _) => format!(
            "color={}, fill opacity={GLASS_OPACITY}",
            rgb(fill.colour(page))
        ),
        (fill, _) => format!("color={}", rgb(fill.colour(page))),
    }
}

fn write_polygon(out: &mut String, frame: &Frame, polygon: &Polygon, page: &Page) -> Result<()> {
    let place = |spot: Spot| pair(frame, spot.into());
    let colour = colour(polygon.fill, page);
    let outline = polygon.corners.iter().copied().map(place).join(" -- ");
    let border = rgb(polygon.fill.border());
    writeln!(
        out,
        "  \\path[{colour}, cell, draw={border}] {outline} -- cycle;"
    )?;
    if !polygon.label.is_empty() {
        let lines: Vec<String> = polygon
            .label
            .iter()
            .map(|line| latex::label(line))
            .try_collect()?;
        let ink = if polygon.fill.is_dark(page) {
            "white"
        } else {
            "black"
        };
        writeln!(
            out,
            "  \\node[cell label, {ink}] at {} {{{}}};",
            place(polygon.centre()),
            lines.join("\\\\")
        )?;
    }
    Ok(())
}
