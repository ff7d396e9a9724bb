//! The colours of a figure: ours, or the user's.

use std::str::FromStr;

use anyhow::{Context, Result, ensure};
use plotters::prelude::*;

use crate::model::Content;
use crate::shapes::{Fill, Polygon, Shape, Stroke};
use crate::style::{COLOURS, Colours};

const TINTS: [RGBColor; 7] = [
    RGBColor(222, 235, 247),
    RGBColor(254, 240, 217),
    RGBColor(224, 243, 219),
    RGBColor(239, 227, 242),
    RGBColor(253, 224, 221),
    RGBColor(232, 232, 232),
    RGBColor(255, 255, 214),
];

pub struct Palette {
    pub series: Colours,
    /// Of a curve or a chain, and of a surface.
    pub stroke: RGBColor,
    pub glass: RGBColor,
    /// The user's colours for cells, or for the scale of values from the least up.
    pub fills: Vec<RGBColor>,
}

fn parse(name: &str) -> Result<RGBColor> {
    let colour = svgtypes::Color::from_str(name)
        .ok()
        .filter(|colour| colour.alpha == u8::MAX);
    let colour = colour.with_context(|| {
        format!("--colours: {name:.40} is no colour; write one as teal or as '#0072b2'")
    })?;
    Ok(RGBColor(colour.red, colour.green, colour.blue))
}

fn is_of_variety(shape: &Shape) -> bool {
    matches!(
        shape,
        Shape::Segment {
            stroke: Stroke::Variety(_),
            ..
        } | Shape::Dot {
            stroke: Stroke::Variety(_),
            ..
        } | Shape::Polygon(Polygon {
            fill: Fill::Glass,
            ..
        })
    )
}

impl Palette {
    pub fn new(names: &[String], content: &Content, has_scale: bool) -> Result<Self> {
        let mut palette = Self {
            series: COLOURS,
            stroke: COLOURS[1],
            glass: COLOURS[6],
            fills: names
                .iter()
                .map(|name| parse(name))
                .collect::<Result<_>>()?,
        };
        let given = palette.fills.len();
        match content {
            _ if given == 0 => {}
            Content::Lines(lines) => {
                let count = lines.legend.len().min(COLOURS.len());
                ensure!(
                    (count..=COLOURS.len()).contains(&given),
                    "--colours needs one colour for each of the {count} series, and 8 at most"
                );
                palette.series[..given].copy_from_slice(&palette.fills);
            }
            Content::Diagram(diagram)
                if diagram
                    .scenes
                    .iter()
                    .any(|scene| scene.shapes.iter().any(is_of_variety)) =>
            {
                palette.stroke = palette.fills.remove(0);
                palette.glass = palette.stroke;
            }
            _ => {}
        }
        ensure!(
            !has_scale || palette.fills.len() != 1,
            "--colours needs two colours or more for the scale of values"
        );
        Ok(palette)
    }

    pub fn tint(&self, position: usize) -> RGBColor {
        let tints = if self.fills.is_empty() {
            &TINTS[..]
        } else {
            &self.fills
        };
        tints[position % tints.len()]
    }

    /// The colour of a value on a scale with these ends.
    pub fn of_value(&self, (low, high): (f64, f64), value: f64) -> RGBColor {
        if self.fills.is_empty() {
            return ViridisRGB::get_color_normalized(value, low, high);
        }
        DerivedColorMap::new(&self.fills).get_color_normalized(value, low, high)
    }
}
