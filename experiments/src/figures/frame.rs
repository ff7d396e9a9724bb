//! The frame of one panel: its title, grid and axes.

use anyhow::Result;
use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

use super::axis::Axis;
use super::style::{Area, LABEL_SIZE, LINE, PT, TICK_SIZE, anchored, font, text_width, with_minus_signs};

/// How many ticks fit along a panel's width and height.
pub fn tick_counts(panel: &Area) -> (usize, usize) {
    let (width, height) = panel.dim_in_pixel();
    (((width as i32 / (15 * PT)) as usize).min(9), ((height as i32 / (19 * PT)) as usize).min(8))
}

/// The map from data to the coordinates of the page.
pub type Placement = Cartesian2d<Axis, Axis>;

/// Draws a panel's title, grid and axes.
pub fn frame(panel: &Area, title: &str, x: Axis, y: Axis, label_width: i32) -> Result<Placement> {
    let mut builder = ChartBuilder::on(panel);
    builder.margin_top(LINE + PT).margin_right(6 * PT).x_label_area_size(LINE + 2 * PT).y_label_area_size(label_width);
    let mut chart = builder.build_cartesian_2d(x, y)?;
    (chart.configure_mesh())
        .bold_line_style(RGBColor(225, 225, 225).stroke_width(PT as u32 * 3 / 10))
        .axis_style(BLACK.stroke_width(PT as u32 / 2))
        .set_all_tick_mark_size(5 * PT / 2)
        .label_style(font(TICK_SIZE))
        .draw()?;
    let (title, room) = (with_minus_signs(title), panel.dim_in_pixel().0 as i32);
    let points = (5..=LABEL_SIZE).rfind(|&points| text_width(&title, points) <= room - 4 * PT).unwrap_or(5);
    let centre = ((room + label_width - 6 * PT) / 2).min(room - 2 * PT - text_width(&title, points) / 2);
    panel.draw_text(&title, &anchored(points, HPos::Center), (centre, LINE * 6 / 10))?;
    Ok(chart.as_coord_spec().clone())
}
