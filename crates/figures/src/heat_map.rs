//! Heat maps, in viridis, whose lightness alone orders the values.

use std::collections::HashSet;

use anyhow::Result;
use plotters::coord::CoordTranslate;
use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

use crate::axis::Axis;
use crate::frame::Placement;
use crate::model::Tile;
use crate::palette::Palette;
use crate::raster::Raster;
use crate::style::{self, Area, LABEL_SIZE, PT, TICK_SIZE, anchored, font};

/// The width of the colour bar with its labels.
pub const BAR_ROOM: i32 = 46 * PT;
const SHADES: u32 = 64;
/// A tile has one of the shades from 0 to this.
const LAST_SHADE: f64 = 127.0;
/// Marks would hide smaller tiles than this, which get one mark in each square with the side of the gap.
const SMALLEST_MARKED: i32 = 3 * PT;
const MARK_GAP: i32 = 8 * PT;

/// Draws the marks of failed trials, and adds the tiles to `beneath`, which is SVG to go under all else.
pub fn draw(
    root: &Area,
    beneath: &mut String,
    placement: &Placement,
    tiles: &[Tile],
    [dx, dy]: [f64; 2],
    values: &Axis,
    palette: &Palette,
) -> Result<()> {
    let corners = |tile: &Tile| {
        [(tile.x - dx, tile.y + dy), (tile.x + dx, tile.y - dy)]
            .map(|corner| placement.translate(&corner))
    };
    let (x, y) = (placement.get_x_range(), placement.get_y_range());
    let mut raster = Raster::new(
        [(x.start, y.end), (x.end, y.start)].map(|corner| placement.translate(&corner)),
    );
    for tile in tiles {
        if let Some(value) = tile.value {
            raster.fill(
                corners(tile),
                (values.share(value) * LAST_SHADE).round() as u8,
            );
        }
    }
    raster.write(beneath, |shade| {
        palette.of_value(values.ends(), values.at(f64::from(shade) / LAST_SHADE))
    })?;

    let mut is_marked = HashSet::new();
    for tile in tiles.iter().filter(|tile| tile.origin.is_biased) {
        let [(left, top), (right, bottom)] = corners(tile);
        let side = (right - left).min(bottom - top);
        let centre = placement.translate(&(tile.x, tile.y));
        if side < SMALLEST_MARKED && !is_marked.insert((centre.0 / MARK_GAP, centre.1 / MARK_GAP)) {
            continue;
        }
        match tile.value {
            Some(_) => style::spot(root, centre, (side / 5).clamp(PT / 2, 3 * PT))?,
            None => style::cross(root, centre, BLACK)?,
        }
    }
    Ok(())
}

pub fn draw_bar(
    beside: &Area,
    label: &str,
    values: &Axis,
    heading: i32,
    palette: &Palette,
) -> Result<()> {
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
            palette
                .of_value(values.ends(), level(i).midpoint(level(i + 1)))
                .filled(),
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
