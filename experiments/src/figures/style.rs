//! The font, and the look of each series.

use std::sync::LazyLock;

use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

/// Drawing units in a printer's point. plotters rounds to whole units, so they are small.
pub const PT: i32 = 20;
/// The height of a line of text.
pub const LINE: i32 = 12 * PT;
pub const FONT_NAME: &str = "DejaVu Sans";
pub const LABEL_SIZE: i32 = 8;
pub const TICK_SIZE: i32 = 7;
pub const TITLE_SIZE: i32 = 9;

static FACE: LazyLock<ttf_parser::Face> =
    LazyLock::new(|| ttf_parser::Face::parse(dejavu::sans::regular(), 0).expect("a valid font"));

pub fn font(points: i32) -> TextStyle<'static> {
    // plotters divides a font's size by 1.24 when it writes SVG.
    (FONT_NAME, f64::from(points * PT) * 1.24).into_font().color(&BLACK)
}

pub fn anchored(points: i32, horizontal: HPos) -> TextStyle<'static> {
    font(points).pos(Pos::new(horizontal, VPos::Center))
}

pub fn has_glyph(c: char) -> bool {
    !c.is_control() && FACE.glyph_index(c).is_some()
}

pub fn text_width(text: &str, points: i32) -> i32 {
    let advances = text.chars().filter_map(|c| FACE.glyph_hor_advance(FACE.glyph_index(c)?));
    (advances.map(f64::from).sum::<f64>() / f64::from(FACE.units_per_em()) * f64::from(points * PT)) as i32
}

/// A hyphen before a digit is a minus sign.
pub fn with_minus_signs(text: &str) -> String {
    let next = text.chars().skip(1).chain([' ']);
    text.chars().zip(next).map(|(c, next)| if c == '-' && next.is_ascii_digit() { '−' } else { c }).collect()
}

/// Colours are Okabe and Ito's. Markers and dashes keep the series apart without them.
pub struct Look {
    pub colour: RGBColor,
    /// The lengths of a dash and a gap, in half points.
    dashes: Option<(i32, i32)>,
    /// The marker is a regular polygon: its corners, and the angle of the first in degrees.
    shape: (u32, f64),
    is_filled: bool,
}

pub const LOOKS: [Look; 8] = [
    Look { colour: RGBColor(0, 114, 178), dashes: None, shape: (16, 0.0), is_filled: true },
    Look { colour: RGBColor(213, 94, 0), dashes: Some((7, 4)), shape: (4, 45.0), is_filled: false },
    Look { colour: RGBColor(0, 158, 115), dashes: Some((2, 3)), shape: (3, -90.0), is_filled: true },
    Look { colour: RGBColor(0, 0, 0), dashes: None, shape: (4, 0.0), is_filled: false },
    Look { colour: RGBColor(204, 121, 167), dashes: Some((12, 4)), shape: (3, 90.0), is_filled: true },
    Look { colour: RGBColor(230, 159, 0), dashes: Some((4, 3)), shape: (16, 0.0), is_filled: false },
    Look { colour: RGBColor(86, 180, 233), dashes: None, shape: (4, 45.0), is_filled: true },
    Look { colour: RGBColor(110, 110, 110), dashes: Some((2, 6)), shape: (3, -90.0), is_filled: false },
];

pub type Area<'a> = DrawingArea<SVGBackend<'a>, plotters::coord::Shift>;

impl Look {
    pub fn line(&self, area: &Area, points: Vec<(i32, i32)>) -> anyhow::Result<()> {
        let stroke = self.colour.stroke_width(PT as u32);
        match self.dashes {
            Some((dash, gap)) => {
                area.draw(&plotters::element::DashedPathElement::new(points, dash * PT / 2, gap * PT / 2, stroke))?
            }
            None => area.draw(&PathElement::new(points, stroke))?,
        }
        Ok(())
    }

    pub fn marker(&self, area: &Area, (x, y): (i32, i32)) -> anyhow::Result<()> {
        let (corners, first) = self.shape;
        let radius = f64::from(PT) * (1.5 + 3.0 / f64::from(corners));
        let corner = |i: u32| {
            let angle = (first + 360.0 * f64::from(i) / f64::from(corners)).to_radians();
            (x + (radius * angle.cos()).round() as i32, y + (radius * angle.sin()).round() as i32)
        };
        let outline: Vec<(i32, i32)> = (0..corners + 2).map(corner).collect();
        area.draw(&Polygon::new(outline.clone(), if self.is_filled { self.colour } else { WHITE }))?;
        Ok(area.draw(&PathElement::new(outline, self.colour.stroke_width(PT as u32 * 7 / 10)))?)
    }
}
