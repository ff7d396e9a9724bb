//! Heat maps, in viridis, whose lightness alone orders the values.

use anyhow::Result;
use plotters::coord::CoordTranslate;
use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

use super::axis::Axis;
use super::frame::Placement;
use super::model::Tile;
use super::style::{self, Area, LABEL_SIZE, PT, TICK_SIZE, anchored, font};

/// The width of the colour bar with its labels.
pub const BAR_ROOM: i32 = 46 * PT;
const SHADES: u32 = 64;

pub fn colour(values: &Axis, value: f64) -> RGBColor {
    ViridisRGB::get_color_normalized(value, values.ends().0, values.ends().1)
}

pub fn draw(
    root: &Area,
    placement: &Placement,
    tiles: &[Tile],
    [dx, dy]: [f64; 2],
    values: &Axis,
) -> Result<()> {
    let corners = |tile: &Tile| {
        [(tile.x - dx, tile.y + dy), (tile.x + dx, tile.y - dy)]
            .map(|corner| placement.translate(&corner))
    };
    for tile in tiles {
        let [first, (right, bottom)] = corners(tile);
        let fill = tile.value.map_or(WHITE, |value| colour(values, value));
        // A slight overlap, so that viewers show no seams.
        root.draw(&Rectangle::new(
            [first, (right + PT / 4, bottom + PT / 4)],
            fill.filled(),
        ))?;
    }
    for tile in tiles.iter().filter(|tile| tile.origin.is_biased) {
        let [(left, top), (right, bottom)] = corners(tile);
        let centre = placement.translate(&(tile.x, tile.y));
        match tile.value {
            Some(_) => style::spot(
                root,
                centre,
                ((right - left).min(bottom - top) / 5).clamp(PT / 2, 3 * PT),
            )?,
            None => style::cross(root, centre, BLACK)?,
        }
    }
    Ok(())
}

pub fn draw_bar(beside: &Area, label: &str, values: &Axis, heading: i32) -> Result<()> {
    let range = values.range();
    let mut builder = ChartBuilder::on(beside);
    builder
        .margin_top(heading + 3 * PT)
        .margin_bottom(14 * PT)
        .right_y_label_area_size(BAR_ROOM - 8 * PT);
    let mut bar = builder.build_cartesian_2d(0.0..1.0, values.clone())?;
    let level = |i: u32| {
        range.start + (range.end - range.start) * f64::from(i.min(SHADES)) / f64::from(SHADES)
    };
    bar.draw_series((0..SHADES).map(|i| {
        Rectangle::new(
            [(0.0, level(i)), (1.0, level(i + 2))],
            colour(values, level(i).midpoint(level(i + 1))).filled(),
        )
    }))?;
    bar.configure_mesh()
        .disable_mesh()
        .axis_style(BLACK.stroke_width(PT as u32 / 2))
        .set_all_tick_mark_size(5 * PT / 2)
        .label_style(font(TICK_SIZE))
        .draw()?;
    let style = anchored(LABEL_SIZE, HPos::Center).transform(FontTransform::Rotate270);
    Ok(beside.draw_text(
        label,
        &style,
        (BAR_ROOM - 7 * PT, beside.dim_in_pixel().1 as i32 / 2),
    )?)
}
