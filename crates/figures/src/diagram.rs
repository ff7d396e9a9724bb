//! The look of a diagram's shapes, and their drawing by plotters.

use anyhow::Result;
use plotters::coord::CoordTranslate;
use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

use crate::axis::Axis;
use crate::frame::Placement;
use crate::heat_map;
use crate::shapes::{self, Fill, Shape, Spot, Stroke};
use crate::style::{Area, COLOURS, PT, TICK_SIZE, anchored, drawn, text_width};

/// In points: the size of a polygon's label, the height of its lines, and the width of its border.
pub const CELL_LABEL_SIZE: i32 = 6;
pub const CELL_LABEL_LINE: f64 = 8.0;
pub const BORDER: f64 = 0.3;
pub const GLASS_OPACITY: f64 = 0.3;

const TINTS: [RGBColor; 7] = [
    RGBColor(222, 235, 247),
    RGBColor(254, 240, 217),
    RGBColor(224, 243, 219),
    RGBColor(239, 227, 242),
    RGBColor(253, 224, 221),
    RGBColor(232, 232, 232),
    RGBColor(255, 255, 214),
];

impl Stroke {
    pub(crate) fn colour(self) -> RGBColor {
        match self {
            Self::Guide => RGBColor(160, 160, 160),
            Self::Black => BLACK,
            Self::Variety(_) => COLOURS[1],
        }
    }

    /// In points.
    pub fn width(self) -> f64 {
        match self {
            Self::Guide => 0.35,
            Self::Black => 0.6,
            Self::Variety(1) => 1.0,
            Self::Variety(_) => 1.8,
        }
    }

    /// That of a dot, in points.
    pub fn radius(self) -> f64 {
        0.8 + self.width()
    }
}

impl Fill {
    /// `values` is the axis of the colours, which a diagram with values has.
    pub fn colour(self, values: Option<&Axis>) -> RGBColor {
        match (self, values) {
            (Self::Value(value), Some(values)) => heat_map::colour(values, value),
            (Self::Tint(i), _) => TINTS[i % TINTS.len()],
            (Self::Glass, _) => COLOURS[6],
            _ => WHITE,
        }
    }

    /// Black would not show on the dark colours of small values.
    pub fn border(self) -> RGBColor {
        if matches!(self, Self::Value(_)) {
            RGBColor(215, 215, 215)
        } else {
            BLACK
        }
    }

    /// Whether a label on it must be white.
    pub fn is_dark(self, values: Option<&Axis>) -> bool {
        let RGBColor(red, green, blue) = self.colour(values);
        0.3 * f64::from(red) + 0.59 * f64::from(green) + 0.11 * f64::from(blue) < 125.0
    }
}

/// In points, from a label's point to its centre.
pub fn label_shift(text: &str, side: Spot) -> Spot {
    let half_width = f64::from(text_width(&drawn(text), TICK_SIZE)) / f64::from(2 * PT);
    let length = side[0].hypot(side[1]).max(1.0);
    let clearance = 3.0 + 10.0 * (length - 1.0);
    let [x, y] = side.map(|entry| entry / length);
    [x * (clearance + half_width), y * (clearance + 3.0)]
}

fn units(points: f64) -> i32 {
    (points * f64::from(PT)).round() as i32
}

pub fn draw(
    root: &Area,
    placement: &Placement,
    shapes: &[Shape],
    values: Option<&Axis>,
) -> Result<()> {
    let place = |[x, y]: Spot| placement.translate(&(x, y));
    for shape in shapes {
        match shape {
            Shape::Polygon(polygon) => draw_polygon(root, &place, polygon, values)?,
            Shape::Block { corners, value } => {
                let style = Fill::Value(*value).colour(values).filled();
                root.draw(&Rectangle::new(corners.map(place), style))?;
            }
            Shape::Segment { ends, stroke } => {
                let style = stroke.colour().stroke_width(units(stroke.width()) as u32);
                root.draw(&PathElement::new(ends.map(place), style))?;
            }
            Shape::Dot { at, stroke } => {
                let style = stroke.colour().filled();
                root.draw(&Circle::new(place(*at), units(stroke.radius()), style))?;
            }
            Shape::Label { at, side, text } => {
                let (x, y) = place(*at);
                let [right, up] = label_shift(text, *side).map(units);
                let style = anchored(TICK_SIZE, HPos::Center);
                root.draw_text(&drawn(text), &style, (x + right, y - up))?;
            }
        }
    }
    Ok(())
}

fn draw_polygon(
    root: &Area,
    place: &impl Fn(Spot) -> (i32, i32),
    polygon: &shapes::Polygon,
    values: Option<&Axis>,
) -> Result<()> {
    let fill = polygon.fill;
    let mut outline: Vec<(i32, i32)> = polygon.corners.iter().copied().map(place).collect();
    let opacity = if fill == Fill::Glass {
        GLASS_OPACITY
    } else {
        1.0
    };
    root.draw(&Polygon::new(
        outline.clone(),
        fill.colour(values).mix(opacity),
    ))?;
    outline.push(outline[0]);
    root.draw(&PathElement::new(
        outline,
        fill.border().stroke_width(units(BORDER) as u32),
    ))?;

    let ink = if fill.is_dark(values) { &WHITE } else { &BLACK };
    let style = anchored(CELL_LABEL_SIZE, HPos::Center).color(ink);
    let (x, y) = place(polygon.centre());
    let middle = (polygon.label.len() as f64 - 1.0) / 2.0;
    for (line, i) in polygon.label.iter().zip(0..) {
        let down = units(CELL_LABEL_LINE * (f64::from(i) - middle));
        root.draw_text(&drawn(line), &style, (x, y + down))?;
    }
    Ok(())
}

/// Breaks the label of a polygon into as few lines as fit, at so many points to a unit. If none do, it is dropped, and
/// the result is false.
pub fn fit_label(polygon: &mut shapes::Polygon, scale: f64) -> bool {
    let pieces = std::mem::take(&mut polygon.label);
    for length in (1..=pieces.len()).rev() {
        let lines: Vec<String> = pieces.chunks(length).map(|line| line.join(" ")).collect();
        let widths = lines
            .iter()
            .map(|line| text_width(&drawn(line), CELL_LABEL_SIZE));
        // The formulas of LaTeX are the wider.
        let width = 1.15 * f64::from(widths.max().unwrap_or(0)) / f64::from(PT);
        let height = CELL_LABEL_LINE * lines.len() as f64 - 2.0;
        if polygon.has_room(width / scale, height / scale) {
            polygon.label = lines;
            return true;
        }
    }
    pieces.is_empty()
}
