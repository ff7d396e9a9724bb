//! The font, and the look of each series.

use std::sync::LazyLock;

use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

/// Drawing units in a printer's point. plotters rounds to whole units, so they are small.
pub const PT: i32 = 20;
/// Of a PNG file, and of the tiles of a heat map in every file that is drawn.
pub const DOTS_PER_POINT: f32 = 300.0 / 72.0;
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
    (FONT_NAME, f64::from(points * PT) * 1.24)
        .into_font()
        .color(&BLACK)
}

pub fn anchored(points: i32, horizontal: HPos) -> TextStyle<'static> {
    font(points).pos(Pos::new(horizontal, VPos::Center))
}

pub fn has_glyph(c: char) -> bool {
    !c.is_control() && FACE.glyph_index(c).is_some()
}

pub fn text_width(text: &str, points: i32) -> i32 {
    let advances = text
        .chars()
        .filter_map(|c| FACE.glyph_hor_advance(FACE.glyph_index(c)?));
    (advances.map(f64::from).sum::<f64>() / f64::from(FACE.units_per_em()) * f64::from(points * PT))
        as i32
}

/// A hyphen before a digit is a minus sign.
pub fn with_minus_signs(text: &str) -> String {
    let next = text.chars().skip(1).chain([' ']);
    text.chars()
        .zip(next)
        .map(|(c, next)| {
            if c == '-' && next.is_ascii_digit() {
                '−'
            } else {
                c
            }
        })
        .collect()
}

/// A digit as an exponent. Anything else is taken for a minus sign.
pub fn raised(c: char) -> char {
    let digit = c.to_digit(10);
    let raised = digit.and_then(|digit| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(digit as usize));
    raised.unwrap_or('⁻')
}

/// One of our own labels as it is drawn. A monomial stands between dollar signs.
pub fn drawn(label: &str) -> String {
    let power = |factor: &str| {
        let (name, exponent) = factor.split_once('^').unwrap_or((factor, ""));
        name.chars().chain(exponent.chars().map(raised)).collect()
    };
    let piece = |(i, piece): (usize, &str)| {
        if i % 2 == 0 {
            with_minus_signs(piece)
        } else {
            piece.split('*').map::<String, _>(power).collect()
        }
    };
    label.split('$').enumerate().map(piece).collect()
}

/// What a curve is, and its position among those of its kind.
#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Reference(usize),
    Fit(usize),
}

impl std::fmt::Display for Role {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Reference(position) => write!(f, "reference {}", position + 1),
            Self::Fit(position) => write!(f, "fit {}", position + 1),
        }
    }
}

impl Role {
    /// The options of TikZ for such a curve, in the colour of a series if it has one.
    pub fn tikz(self, series: Option<usize>) -> String {
        match series {
            Some(series) => format!("{self}, colour{}", series % COLOURS.len() + 1),
            None => self.to_string(),
        }
    }
}

/// Those of the series.
pub type Colours = [RGBColor; 8];

/// Markers and dashes keep the series apart without their colours.
pub struct Look {
    pub colour: RGBColor,
    /// The lengths of a dash and a gap, in half points.
    dashes: Option<(i32, i32)>,
    /// The marker is a regular polygon: its corners, and the angle of the first in degrees.
    shape: (u32, f64),
    is_filled: bool,
}

/// Okabe and Ito's.
pub const COLOURS: Colours = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(0, 0, 0),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(110, 110, 110),
];
const DASHES: [Option<(i32, i32)>; 8] = [
    None,
    Some((7, 4)),
    Some((2, 3)),
    None,
    Some((12, 4)),
    Some((4, 3)),
    None,
    Some((2, 6)),
];
const SHAPES: [(u32, f64, bool); 8] = [
    (16, 0.0, true),
    (4, 45.0, false),
    (3, -90.0, true),
    (4, 0.0, false),
    (3, 90.0, true),
    (16, 0.0, false),
    (4, 45.0, true),
    (3, -90.0, false),
];
const FAILED: RGBColor = RGBColor(200, 0, 0);

pub type Area<'a> = DrawingArea<SVGBackend<'a>, plotters::coord::Shift>;

/// The mark of a value that leaves out failed trials.
pub fn ring(area: &Area, centre: (i32, i32)) -> anyhow::Result<()> {
    Ok(area.draw(&Circle::new(
        centre,
        4 * PT,
        FAILED.stroke_width(PT as u32 * 7 / 10),
    ))?)
}

/// The same on a tile.
pub fn spot(area: &Area, centre: (i32, i32), radius: i32) -> anyhow::Result<()> {
    area.draw(&Circle::new(centre, radius, WHITE.filled()))?;
    Ok(area.draw(&Circle::new(
        centre,
        radius,
        FAILED.stroke_width(radius.min(2 * PT) as u32 / 3),
    ))?)
}

/// The mark of a place where every trial failed.
pub fn cross(area: &Area, centre: (i32, i32), colour: RGBColor) -> anyhow::Result<()> {
    Ok(area.draw(&Cross::new(
        centre,
        2 * PT,
        colour.stroke_width(PT as u32 * 8 / 10),
    ))?)
}

impl Look {
    /// After each round of the colours, the markers and dashes move on by one.
    pub fn series(position: usize, colours: &Colours) -> Self {
        let (corners, angle, is_filled) = SHAPES[(position + position / 8) % 8];
        let dashes = DASHES[(position + position / 8 + position / 64) % 8];
        Self {
            colour: colours[position % 8],
            dashes,
            shape: (corners, angle),
            is_filled,
        }
    }

    /// A reference is grey and dashed. A fit is darker or has the colour of its series, and the first is solid.
    pub fn curve(role: Role, series: Option<usize>, colours: &Colours) -> Self {
        let dashes = |position: usize| [(10, 4), (2, 4), (5, 5), (16, 6)][position % 4];
        let (grey, dashes) = match role {
            Role::Reference(position) => (128, Some(dashes(position))),
            Role::Fit(position) => (40, position.checked_sub(1).map(dashes)),
        };
        Self {
            colour: series.map_or(RGBColor(grey, grey, grey), |series| {
                Self::series(series, colours).colour
            }),
            dashes,
            ..Self::series(0, colours)
        }
    }

    /// The dashes and the marker as options of TikZ.
    pub fn tikz(&self) -> String {
        let dashes = self.dashes.map_or("solid".into(), |(dash, gap)| {
            format!(
                "dash pattern=on {}pt off {}pt",
                f64::from(dash) / 2.0,
                f64::from(gap) / 2.0
            )
        });
        let (mark, size) = match self.shape {
            (3, _) => ("triangle*", 2.2),
            (4, 0.0) => ("diamond*", 2.2),
            (4, _) => ("square*", 1.5),
            _ => ("*", 1.5),
        };
        let fill = if self.is_filled { "" } else { ", fill=white" };
        let turn = if self.shape == (3, 90.0) {
            ", rotate=180"
        } else {
            ""
        };
        format!("{dashes}, mark={mark}, mark size={size}pt, mark options={{solid{fill}{turn}}}")
    }

    /// An error bar.
    pub fn bar(&self, area: &Area, ends: [(i32, i32); 2]) -> anyhow::Result<()> {
        let caps = ends.map(|(x, y)| [(x - 3 * PT / 2, y), (x + 3 * PT / 2, y)]);
        let stroke = self.colour.stroke_width(PT as u32 / 2);
        for line in [ends, caps[0], caps[1]] {
            area.draw(&PathElement::new(line, stroke))?;
        }
        Ok(())
    }

    pub fn line(&self, area: &Area, points: Vec<(i32, i32)>) -> anyhow::Result<()> {
        let stroke = self.colour.stroke_width(PT as u32);
        match self.dashes {
            Some((dash, gap)) => area.draw(&plotters::element::DashedPathElement::new(
                points,
                dash * PT / 2,
                gap * PT / 2,
                stroke,
            ))?,
            None => area.draw(&PathElement::new(points, stroke))?,
        }
        Ok(())
    }

    pub fn marker(&self, area: &Area, (x, y): (i32, i32)) -> anyhow::Result<()> {
        let (corners, first) = self.shape;
        let radius = f64::from(PT) * (1.5 + 3.0 / f64::from(corners));
        let corner = |i: u32| {
            let angle = (first + 360.0 * f64::from(i) / f64::from(corners)).to_radians();
            (
                x + (radius * angle.cos()).round() as i32,
                y + (radius * angle.sin()).round() as i32,
            )
        };
        let outline: Vec<(i32, i32)> = (0..corners + 2).map(corner).collect();
        area.draw(&Polygon::new(
            outline.clone(),
            if self.is_filled { self.colour } else { WHITE },
        ))?;
        Ok(area.draw(&PathElement::new(
            outline,
            self.colour.stroke_width(PT as u32 * 7 / 10),
        ))?)
    }
}
