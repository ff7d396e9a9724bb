//! A table of Caruso, Roe and Vaccon beside ours.

use itertools::Itertools;
use lab::statistics::crv::{self, Cell};
use lab::statistics::decimal;

use super::model::{Table, Tables};

/// Ours has two decimals, or one if it is large.
fn text(cell: &Cell) -> String {
    let ours = cell.ours.map_or("-".into(), |ours| {
        decimal(ours, if ours.abs() < 10.0 { 2 } else { 1 })
    });
    let mark = if cell.differs == Some(true) { "*" } else { "" };
    format!("{ours} ({}){mark}", cell.published)
}

pub fn crv(table: crv::Table, cells: &[Cell], trials: u64) -> Tables {
    let columns = cells
        .iter()
        .map(|cell| cell.quantity)
        .unique()
        .collect_vec();
    let header = [table.x_name().into()]
        .into_iter()
        .chain(columns.iter().map(|column| column.label()));
    let mut rows = vec![header.collect_vec()];
    for panel in cells.iter().map(|cell| &cell.panel).unique() {
        if !panel.is_empty() {
            rows.push([vec![panel.clone()], vec![String::new(); columns.len()]].concat());
        }
        let own = cells
            .iter()
            .filter(|cell| cell.panel == *panel)
            .collect_vec();
        for x in own.iter().map(|cell| cell.x).unique() {
            let entry = |column| {
                own.iter()
                    .find(|cell| cell.x == x && cell.quantity == column)
                    .map(|cell| text(cell))
            };
            let entries = columns
                .iter()
                .map(|&column| entry(column).unwrap_or_default());
            rows.push([x.to_string()].into_iter().chain(entries).collect());
        }
    }
    Tables {
        caption: table.caption().into(),
        remarks: vec![format!(
            "Ours is from {trials} trials at p = 2, and the published figure is in brackets. A * marks one that differs by more than sampling noise."
        )],
        tables: vec![Table { rows, keys: 1 }],
    }
}
