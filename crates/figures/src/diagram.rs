//! The look of a diagram's shapes, and their drawing by plotters.

use anyhow::Result;
use plotters::coord::CoordTranslate;
use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

use crate::frame::Placement;
use crate::labels::{CELL_LABEL_LINE, CELL_LABEL_SIZE};
use crate::page::Page;
use crate::shapes::{self, Fill, Shape, Spot, Stroke};
use crate::style::{Area, PT, TICK_SIZE, anchored, drawn, text_width};

/// In points.
pub const BORDER: f64 = 0.3;
pub const GLASS_OPACITY: f64 = 0.3;

impl Stroke {
    pub(crate) fn colour(self, page: &Page) -> RGBColor {
        match self {
            Self::Guide => RGBColor(160, 160, 160),
            Self::Black => BLACK,
            Self::Variety(_) => page.palette.stroke,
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
    pub(crate) fn colour(self, page: &Page) -> RGBColor {
        match (self, &page.colour_bar) {
            (Self::Value(value), Some(bar)) => page.palette.of_value(bar.values.ends(), value),
            (Self::Tint(i), _) => page.palette.tint(i),
            (Self::Glass, _) => page.palette.glass,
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
    pub(crate) fn is_dark(self, page: &Page) -> bool {
        let RGBColor(red, green, blue) = self.colour(page);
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

pub fn draw(root: &Area, placement: &Placement, shapes: &[Shape], page: &Page) -> Result<()> {
    let place = |[x, y]: Spot| placement.translate(&(x, y));
    for shape in shapes {
        match shape {
            Shape::Polygon(polygon) => draw_polygon(root, &place, polygon, page)?,
            Shape::Block { corners, value } => {
                let style = Fill::Value(*value).colour(page).filled();
                root.draw(&Rectangle::new(corners.map(place), style))?;
            }
            Shape::Segment { ends, stroke } => {
                let style = stroke
                    .colour(page)
                    .stroke_width(units(stroke.width()) as u32);
                root.draw(&PathElement::new(ends.map(place), style))?;
            }
            Shape::Dot { at, stroke } => {
                let style = stroke.colour(page).filled();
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
    page: &Page,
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
        fill.colour(page).mix(opacity),
    ))?;
    outline.push(outline[0]);
    root.draw(&PathElement::new(
        outline,
        fill.border().stroke_width(units(BORDER) as u32),
    ))?;

    let ink = if fill.is_dark(page) { &WHITE } else { &BLACK };
    let style = anchored(CELL_LABEL_SIZE, HPos::Center).color(ink);
    let (x, y) = place(polygon.centre());
    let middle = (polygon.label.len() as f64 - 1.0) / 2.0;
    for (line, i) in polygon.label.iter().zip(0..) {
        let down = units(CELL_LABEL_LINE * (f64::from(i) - middle));
        root.draw_text(&drawn(line), &style, (x, y + down))?;
    }
    Ok(())
}
