//! The page: a title, a legend above the data, and a grid of framed panels.

use anyhow::{Result, bail, ensure};
use itertools::Itertools;
use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

use super::model::{Content, Figure, Size};
use super::style::{LABEL_SIZE, LINE, LOOKS, PT, TITLE_SIZE, anchored, has_glyph, text_width, with_minus_signs};
use super::{heat_map, lines};

const KEY: i32 = 22 * PT;

/// An SVG document in drawing units, whose text is still text.
pub struct Drawing {
    pub svg: String,
    pub size: (i32, i32),
    pub title: String,
    pub description: String,
}

/// Breaks items into lines of at most `room`.
fn wrap<T>(items: impl Iterator<Item = T>, room: i32, width: impl Fn(&T) -> i32) -> Vec<Vec<T>> {
    let lines = items.map(|item| (width(&item), vec![item]));
    let joined = lines.coalesce(|a, b| {
        if a.0 + b.0 <= room { Ok((a.0 + b.0, a.1.into_iter().chain(b.1).collect())) } else { Err((a, b)) }
    });
    joined.map(|line| line.1).collect()
}

pub fn draw(figure: &Figure, size: Option<Size>, title: String) -> Result<Drawing> {
    if let Some(c) = title.chars().find(|&c| !has_glyph(c)) {
        bail!("--title: the figures' font has no character {c:?}");
    }
    let (titles, legend, side, aspect) = match &figure.content {
        Content::Lines(lines) => (lines.panels.iter().map(|p| &p.title).collect_vec(), &lines.legend[..], 0, 0.72),
        Content::HeatMap(map) => (map.panels.iter().map(|p| &p.title).collect(), &[][..], heat_map::BAR_ROOM, 1.03),
    };
    let size = size.unwrap_or(if titles.len() > 1 { Size::TWO_COLUMNS } else { Size::ONE_COLUMN });
    let units = |millimetres: f64| (millimetres * 72.0 / 25.4 * f64::from(PT)) as i32;
    let width = units(size.width);
    let columns = figure.columns.min(titles.len()).min((width / (110 * PT)) as usize).max(1);
    let rows = titles.len().div_ceil(columns);

    let title_lines = wrap(title.split_whitespace(), width - 4 * PT, |word| text_width(word, TITLE_SIZE) + 3 * PT);
    ensure!(
        title.split_whitespace().all(|word| text_width(word, TITLE_SIZE) < width),
        "--title: a word is wider than the figure"
    );
    let entry_width = |&(_, label): &(usize, &String)| KEY + text_width(&with_minus_signs(label), LABEL_SIZE) + 12 * PT;
    let legend_lines = wrap(legend.iter().enumerate().filter(|(_, label)| !label.is_empty()), width, entry_width);
    let top = 2 * PT + LINE * (title_lines.len() + legend_lines.len()) as i32;
    let panel_width = (width - LINE - side) / columns as i32;
    let panel_height = ((f64::from(panel_width) * aspect) as i32).clamp(100 * PT, 260 * PT);
    let height = size.height.map_or(top + rows as i32 * panel_height + LINE, units);
    ensure!(
        (height - top - LINE) / rows as i32 >= 55 * PT,
        "--size leaves too little room for {rows} row(s) of panels; make it taller, or choose fewer series"
    );

    let mut svg = String::new();
    {
        let root = SVGBackend::with_string(&mut svg, (width as u32, height as u32)).into_drawing_area();
        root.fill(&WHITE)?;
        let mut y = 2 * PT + LINE / 2;
        for line in title_lines {
            root.draw_text(&line.join(" "), &anchored(TITLE_SIZE, HPos::Center), (width / 2, y))?;
            y += LINE;
        }
        for line in legend_lines {
            let mut x = (width - line.iter().map(entry_width).sum::<i32>()) / 2 + 6 * PT;
            for entry in line {
                LOOKS[entry.0].line(&root, vec![(x, y), (x + KEY - 3 * PT, y)])?;
                LOOKS[entry.0].marker(&root, (x + (KEY - 3 * PT) / 2, y))?;
                root.draw_text(&with_minus_signs(entry.1), &anchored(LABEL_SIZE, HPos::Left), (x + KEY, y))?;
                x += entry_width(&entry);
            }
            y += LINE;
        }
        let label = anchored(LABEL_SIZE, HPos::Center);
        root.draw_text(&figure.x_label, &label, ((width + 2 * LINE - side) / 2, height - LINE * 6 / 10))?;
        root.draw_text(
            &figure.y_label,
            &label.transform(FontTransform::Rotate270),
            (LINE / 2, (top + height - LINE) / 2),
        )?;
        let (grid, beside) = root.margin(top, LINE, LINE, 0).split_horizontally(width - LINE - side);
        let panels = grid.split_evenly((rows, columns));
        match &figure.content {
            Content::Lines(content) => lines::draw(content, &root, &panels, columns)?,
            Content::HeatMap(content) => heat_map::draw(content, &root, &panels, &beside)?,
        }
        root.present()?;
    }
    let description = format!(
        "{} against {}. {}",
        figure.y_label,
        figure.x_label,
        titles.into_iter().chain(legend).filter(|t| !t.is_empty()).join("; ")
    );
    Ok(Drawing { svg, size: (width, height), title, description })
}
