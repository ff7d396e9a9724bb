//! Heat maps, in viridis, whose lightness alone orders the values.

use anyhow::Result;
use itertools::Itertools;
use plotters::coord::CoordTranslate;
use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

use super::axis::{Axis, Scale};
use super::frame::{frame, tick_counts};
use super::model::{HeatMap, Tile};
use super::style::{Area, LABEL_SIZE, PT, TICK_SIZE, anchored, font};

/// The width of the colour bar with its labels.
pub const BAR_ROOM: i32 = 46 * PT;
const SHADES: u32 = 64;

pub fn draw(content: &HeatMap, root: &Area, areas: &[Area], beside: &Area) -> Result<()> {
    let tiles = || content.panels.iter().flat_map(|panel| &panel.items);
    let half_step = |coordinate: fn(&Tile) -> f64| {
        let gaps = tiles().map(coordinate).sorted_by(f64::total_cmp).dedup().tuple_windows().map(|(a, b)| b - a);
        gaps.min_by(f64::total_cmp).unwrap_or(1.0) / 2.0
    };
    let (dx, dy) = (half_step(|tile| tile.x), half_step(|tile| tile.y));
    let (x_ticks, y_ticks) = tick_counts(&areas[0]);
    let x_axis = Axis::new(Scale::Tight, tiles().flat_map(|tile| [tile.x - dx, tile.x + dx]), x_ticks);
    let y_axis = Axis::new(Scale::Tight, tiles().flat_map(|tile| [tile.y - dy, tile.y + dy]), y_ticks);
    let values = Axis::new(Scale::Tight, tiles().map(|tile| tile.value).chain([0.0]), y_ticks);
    let range = values.range();
    let colour = |value: f64| ViridisRGB::get_color_normalized(value, range.start, range.end).filled();

    for (panel, area) in content.panels.iter().zip(areas) {
        let placement = frame(area, &panel.title, x_axis.clone(), y_axis.clone(), y_axis.label_width())?;
        for tile in &panel.items {
            let ((left, top), (right, bottom)) =
                (placement.translate(&(tile.x - dx, tile.y + dy)), placement.translate(&(tile.x + dx, tile.y - dy)));
            // A slight overlap, so that viewers show no seams.
            root.draw(&Rectangle::new([(left, top), (right + PT / 4, bottom + PT / 4)], colour(tile.value)))?;
        }
    }

    let mut builder = ChartBuilder::on(beside);
    builder.margin_top(13 * PT).margin_bottom(14 * PT).right_y_label_area_size(BAR_ROOM - 8 * PT);
    let mut bar = builder.build_cartesian_2d(0.0..1.0, values)?;
    let level = |i: u32| range.start + (range.end - range.start) * f64::from(i.min(SHADES)) / f64::from(SHADES);
    bar.draw_series(
        (0..SHADES)
            .map(|i| Rectangle::new([(0.0, level(i)), (1.0, level(i + 2))], colour(level(i).midpoint(level(i + 1))))),
    )?;
    bar.configure_mesh()
        .disable_mesh()
        .axis_style(BLACK.stroke_width(PT as u32 / 2))
        .set_all_tick_mark_size(5 * PT / 2)
        .label_style(font(TICK_SIZE))
        .draw()?;
    let label = anchored(LABEL_SIZE, HPos::Center).transform(FontTransform::Rotate270);
    Ok(beside.draw_text(&content.label, &label, (BAR_ROOM - 7 * PT, beside.dim_in_pixel().1 as i32 / 2))?)
}
