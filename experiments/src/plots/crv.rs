//! A table of Caruso, Roe and Vaccon beside ours, as a figure.

use figures::{Figure, Grid, Lines, Panel, Point, Scale};
use itertools::Itertools;
use lab::statistics::crv::{Cell, Table};

pub fn figure(table: Table, cells: &[Cell]) -> Figure {
    let columns = cells
        .iter()
        .map(|cell| cell.quantity)
        .unique()
        .collect_vec();
    let rows = cells.iter().map(|cell| &cell.panel).unique().collect_vec();
    let mut panels = Vec::new();
    for (&row, &column) in rows.iter().cartesian_product(&columns) {
        let own = cells
            .iter()
            .filter(|cell| cell.panel == *row && cell.quantity == column);
        let point = |cell: &Cell, y, band| {
            let mut point = Point::new(cell.x.into(), y);
            point.band = band;
            point.origin.keys = vec![row.clone(), column.to_string()];
            point
        };
        let ours = own
            .clone()
            .map(|cell| point(cell, cell.ours, cell.interval));
        let published = own.map(|cell| point(cell, Some(cell.published_value()), None));
        let title = [row.clone(), column.label()]
            .into_iter()
            .filter(|part| !part.is_empty());
        panels.push(Panel {
            title: title.collect(),
            items: vec![ours.collect(), published.collect()],
        });
    }
    let mut lines = Lines::new("x", vec!["ours".into(), "published".into()], panels);
    lines.x_scale = if table == Table::Products {
        Scale::Log
    } else {
        Scale::Whole
    };
    let mut figure = Figure::new(
        table.x_name(),
        &format!("{} (digits)", table.subject()),
        lines,
    );
    figure.grid = Grid::Flowing(if columns.len() == 4 {
        2
    } else {
        columns.len().min(3)
    });
    figure.key_names = vec!["panel".into(), "quantity".into()];
    figure
}
