//! A panel of lines with markers, confidence intervals and reference curves.

use anyhow::Result;
use itertools::Itertools;
use plotters::coord::CoordTranslate;
use plotters::prelude::*;

use crate::frame::{Frame, Placement};
use crate::model::Point;
use crate::page::Page;
use crate::style::{self, Area, Look, PT};

pub fn draw(
    root: &Area,
    placement: &Placement,
    page: &Page,
    frame: &Frame,
    series: &[Vec<Point>],
) -> Result<()> {
    let place = |x: f64, y: f64| placement.translate(&(x, frame.y.clamp(y)));
    let shifted = |series: usize| {
        let shift = (page.shift(series) * f64::from(PT)) as i32;
        move |x: f64, y: f64| {
            let (across, down) = place(x, y);
            (across + shift, down)
        }
    };
    let series = || {
        series
            .iter()
            .enumerate()
            .map(|(i, points)| (points, Look::series(i, &page.palette.series)))
    };
    for (i, (points, look)) in series().enumerate() {
        let place = shifted(i);
        // A band does not bridge a point that has no interval.
        for stretch in points
            .split(|point| point.band.is_none())
            .filter(|stretch| !stretch.is_empty())
        {
            let ends = stretch
                .iter()
                .filter_map(|point| {
                    point
                        .band
                        .map(|(low, high)| [place(point.x, low), place(point.x, high)])
                })
                .collect_vec();
            if page.has_bars || ends.len() == 1 {
                for bar in ends {
                    look.bar(root, bar)?;
                }
            } else {
                let outline = ends
                    .iter()
                    .map(|ends| ends[0])
                    .chain(ends.iter().rev().map(|ends| ends[1]));
                root.draw(&Polygon::new(outline.collect_vec(), look.colour.mix(0.2)))?;
            }
        }
    }
    for curve in &frame.curves {
        let points = curve.points.iter().map(|&(x, y)| place(x, y));
        Look::curve(curve.role, curve.series, &page.palette.series).line(root, points.collect())?;
    }
    for (i, (points, look)) in series().enumerate() {
        let place = shifted(i);
        for stretch in points
            .split(|point| point.y.is_none())
            .filter(|stretch| stretch.len() > 1 && page.joins_points)
        {
            look.line(
                root,
                stretch
                    .iter()
                    .filter_map(|point| Some(place(point.x, point.y?)))
                    .collect(),
            )?;
        }
        let marked = frame.marked(points);
        for (position, point) in points.iter().enumerate() {
            let Some((x, y)) = point.y.map(|y| place(point.x, y)) else {
                let (x, top) = place(point.x, f64::INFINITY);
                style::cross(root, (x, top + PT * (3 + 2 * (i % 8) as i32)), look.colour)?;
                continue;
            };
            if marked.binary_search(&position).is_ok() {
                look.marker(root, (x, y))?;
            }
            if point.origin.is_biased {
                style::ring(root, (x, y))?;
            }
        }
    }
    Ok(())
}
