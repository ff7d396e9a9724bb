//! A page drawn by plotters: a title, a legend above the data, a grid of framed panels, and notes below.

use anyhow::{Result, bail, ensure};
use itertools::Itertools;
use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

use crate::labels::{CELL_LABEL_LINE, CELL_LABEL_SIZE};
use crate::model::{Content, Size};
use crate::page::{Page, Symbol, Wording, Words};

use crate::style::{
    self, Area, Colours, LABEL_SIZE, LINE, Look, PT, TICK_SIZE, TITLE_SIZE, anchored, drawn,
    has_glyph, text_width,
};
use crate::{diagram, frame, heat_map, lines};

const KEY: i32 = 20 * PT;
const ENTRY_LINE: i32 = 10 * PT;

/// An SVG document in drawing units, whose text is still text.
pub struct Drawing {
    pub svg: String,
    pub size: (i32, i32),
    pub title: String,
    pub description: String,
}

fn wrap(text: &str, room: i32, points: i32) -> Vec<String> {
    let join = |a: String, b: String| {
        if text_width(&format!("{a} {b}"), points) <= room {
            Ok(format!("{a} {b}"))
        } else {
            Err((a, b))
        }
    };
    text.split_ascii_whitespace()
        .map(str::to_owned)
        .coalesce(join)
        .collect()
}

fn shown(words: &Words) -> String {
    match words.source {
        Wording::Ours => drawn(&words.text),
        Wording::Law { is_fitted: true } => format!("fit of {}", words.text),
        _ => words.text.clone(),
    }
}

/// Entries in aligned columns, as few rows as fit.
struct Legend<'a> {
    entries: &'a [(Symbol, Words)],
    widths: Vec<i32>,
}

impl<'a> Legend<'a> {
    fn new(entries: &'a [(Symbol, Words)], room: i32) -> Self {
        let width =
            |(_, words): &(Symbol, Words)| KEY + text_width(&shown(words), TICK_SIZE) + 8 * PT;
        let widths = |columns: usize| {
            (0..columns)
                .map(|j| {
                    entries
                        .iter()
                        .skip(j)
                        .step_by(columns)
                        .map(width)
                        .max()
                        .unwrap_or(0)
                })
                .collect_vec()
        };
        let mut choices = (1..=entries.len()).map(|rows| widths(entries.len().div_ceil(rows)));
        Self {
            entries,
            widths: choices
                .find(|widths| widths.iter().sum::<i32>() <= room + 6 * PT)
                .unwrap_or_else(|| widths(1)),
        }
    }

    fn height(&self) -> i32 {
        ENTRY_LINE * self.entries.len().div_ceil(self.widths.len()) as i32
    }

    fn draw(&self, root: &Area, top: i32, colours: &Colours) -> Result<()> {
        let left = (root.dim_in_pixel().0 as i32 - self.widths.iter().sum::<i32>()) / 2 + 4 * PT;
        ensure!(
            left >= 0,
            "an entry of the legend is wider than the figure; shorten it with --series-name, or choose a wider --size"
        );
        for (i, (symbol, words)) in self.entries.iter().enumerate() {
            let x = left + self.widths[..i % self.widths.len()].iter().sum::<i32>();
            let y = top + ENTRY_LINE * (i / self.widths.len()) as i32 + ENTRY_LINE / 2;
            let line = vec![(x, y), (x + KEY - 3 * PT, y)];
            let middle = (x + (KEY - 3 * PT) / 2, y);
            match *symbol {
                Symbol::Series(i) => Look::series(i, colours)
                    .line(root, line)
                    .and_then(|()| Look::series(i, colours).marker(root, middle))?,
                Symbol::Curve(role, series) => {
                    Look::curve(role, series, colours).line(root, line)?
                }
                Symbol::SomeFailed => style::ring(root, middle)?,
                Symbol::AllFailed => style::cross(root, middle, BLACK)?,
            }
            root.draw_text(
                &shown(words),
                &anchored(TICK_SIZE, HPos::Left),
                (x + KEY, y),
            )?;
        }
        Ok(())
    }
}

/// What the panel at a position shows.
fn draw_content(
    root: &Area,
    beneath: &mut String,
    placement: &frame::Placement,
    page: &Page,
    i: usize,
) -> Result<()> {
    let values = page.colour_bar.as_ref().map(|bar| &bar.values);
    match &page.figure.content {
        Content::Lines(content) => {
            let series = &content.panels[i].items;
            lines::draw(root, placement, page, &page.frames[i], series)
        }
        Content::HeatMap(map) => {
            let values = values.expect("a heat map has a colour bar");
            heat_map::draw(
                root,
                beneath,
                placement,
                &map.panels[i].items,
                page.tile,
                values,
                &page.palette,
            )
        }
        Content::Diagram(content) => {
            diagram::draw(root, placement, &content.scenes[i].shapes, page)
        }
    }
}

pub fn draw(page: &Page, size: Size) -> Result<Drawing> {
    let written = || {
        page.title
            .iter()
            .chain(&page.labels)
            .chain(page.legend.iter().map(|(_, words)| words))
    };
    if let Some(c) = written()
        .flat_map(|words| words.text.chars())
        .find(|&c| !has_glyph(c))
    {
        bail!("the figures' font has no character {c:?}");
    }
    let units = |millimetres: f64| (millimetres * 72.0 / 25.4 * f64::from(PT)) as i32;
    let width = units(size.width);
    let rows = page.rows() as i32;
    let (key_lines, key_width) = &page.cell_key;
    let key_width = (key_width * f64::from(PT)) as i32;
    let (side, aspect) = if page.colour_bar.is_some() {
        (heat_map::BAR_ROOM, 0.98)
    } else {
        (0, 0.66)
    };
    let title = page.title.as_ref().map(shown).unwrap_or_default();
    let title_lines = wrap(&title, width - 4 * PT, TITLE_SIZE);
    let x_lines = wrap(&shown(&page.labels[0]), width - 2 * LINE - side, LABEL_SIZE);
    ensure!(
        title_lines
            .iter()
            .chain(&x_lines)
            .all(|line| text_width(line, LABEL_SIZE) < width),
        "a word of the title or a label is wider than the figure"
    );
    let notes = page
        .figure
        .notes
        .iter()
        .flat_map(|note| wrap(&drawn(note), width - 4 * PT, TICK_SIZE))
        .collect_vec();
    let legend = Legend::new(&page.legend, width);
    let key = Legend::new(&page.key, width);

    let panel_width = (width - LINE - side - key_width) / page.columns as i32;
    let titles = page.title_lines(|line| text_width(line, TICK_SIZE) <= panel_width - 6 * PT);
    let heading = frame::TITLE_LINE * titles.iter().map(Vec::len).max().unwrap_or(0) as i32;
    let top = 2 * PT + LINE * title_lines.len() as i32 + legend.height();
    let bottom = LINE * x_lines.len() as i32 + key.height() + ENTRY_LINE * notes.len() as i32 + PT;
    let panel_height = match page.exact_aspect() {
        Some(aspect) => {
            let inner_width = panel_width - page.frames[0].y.label_width() - frame::RIGHT;
            (f64::from(inner_width) * aspect) as i32 + frame::ABOVE + frame::BELOW
        }
        None => ((f64::from(panel_width) * aspect) as i32)
            .clamp(if rows > 4 { 62 * PT } else { 85 * PT }, 250 * PT),
    };
    let panel_height = panel_height.max(45 * PT) + heading;
    let height = size
        .height
        .map_or(top + rows * panel_height + bottom, units);
    ensure!(
        (height - top - bottom) / rows >= 45 * PT + heading,
        "--size leaves too little room for {rows} row(s) of panels; make it taller, or choose fewer series"
    );
    let y_lines = wrap(&shown(&page.labels[1]), height - 4 * PT, LABEL_SIZE);
    // Under a fixed height a diagram keeps its scale, and stands in the middle of its room.
    let spare = (height - top - bottom) / rows - panel_height;
    let (inset, lowered) = match page.exact_aspect() {
        Some(aspect) if spare < 0 => (
            (f64::from(-spare) / aspect) as i32 * page.columns as i32 / 2,
            0,
        ),
        Some(_) => (0, spare / 2),
        None => (0, 0),
    };
    let panel_width = panel_width - 2 * inset / page.columns as i32;
    let (top, bottom) = (top + lowered, bottom + lowered);
    let left = inset + LINE * y_lines.len().max(1) as i32;
    let right = inset + key_width;

    let mut svg = String::new();
    let mut beneath = String::new();
    {
        let root =
            SVGBackend::with_string(&mut svg, (width as u32, height as u32)).into_drawing_area();
        root.fill(&WHITE)?;
        for (line, i) in title_lines.iter().zip(0..) {
            root.draw_text(
                line,
                &anchored(TITLE_SIZE, HPos::Center),
                (width / 2, 2 * PT + LINE * i + LINE / 2),
            )?;
        }
        legend.draw(&root, top - legend.height(), &page.palette.series)?;
        let label = anchored(LABEL_SIZE, HPos::Center);
        let unlabelled = panel_width * (page.columns - page.labelled_columns()) as i32;
        for (line, i) in x_lines.iter().zip(0..) {
            root.draw_text(
                line,
                &label,
                (
                    (width + 2 * LINE - side - key_width - unlabelled) / 2,
                    height - bottom + LINE * i + LINE * 4 / 10,
                ),
            )?;
        }
        for (line, i) in y_lines.iter().zip(0..) {
            let half = text_width(line, LABEL_SIZE) / 2;
            let middle = ((top + height - bottom) / 2).min(height - half).max(half);
            root.draw_text(
                line,
                &label.transform(FontTransform::Rotate270),
                (inset + LINE * i + LINE / 2, middle),
            )?;
        }
        let below = height - bottom + LINE * x_lines.len() as i32;
        key.draw(&root, below, &page.palette.series)?;
        for (note, i) in notes.iter().zip(0..) {
            root.draw_text(
                note,
                &anchored(TICK_SIZE, HPos::Center),
                (
                    width / 2,
                    below + key.height() + ENTRY_LINE * i + ENTRY_LINE / 2,
                ),
            )?;
        }
        let (grid, beside) = root
            .margin(top, bottom, left, right)
            .split_horizontally(width - left - right - side);
        for (line, i) in key_lines.iter().zip(0..) {
            let down = (CELL_LABEL_LINE * (f64::from(i) + 1.0) * f64::from(PT)) as i32;
            let style = anchored(CELL_LABEL_SIZE, HPos::Left);
            root.draw_text(
                &drawn(line),
                &style,
                (width - right + 2 * PT, top - lowered + down),
            )?;
        }
        for (i, (area, title)) in grid
            .split_evenly((rows as usize, page.columns))
            .iter()
            .zip(&titles)
            .enumerate()
        {
            let column = page
                .frames
                .iter()
                .skip(i % page.columns)
                .step_by(page.columns);
            let mut label_width = column.map(|frame| frame.y.label_width()).max().unwrap_or(0);
            if page.exact_aspect().is_some() {
                label_width = page.frames[0].y.label_width();
            }
            let has_grid = !matches!(page.figure.content, Content::HeatMap(_));
            let placement = frame::draw(
                area,
                (title, heading),
                &page.frames[i],
                label_width,
                has_grid,
            )?;
            draw_content(&root, &mut beneath, &placement, page, i)?;
        }
        if let Some(bar) = &page.colour_bar {
            heat_map::draw_bar(&beside, &bar.label, &bar.values, heading, &page.palette)?;
        }
        root.present()?;
    }
    // The first element is the white background.
    let after_background = svg.find("/>").map_or(0, |end| end + "/>".len());
    svg.insert_str(after_background, &beneath);
    let parts = page
        .frames
        .iter()
        .map(|frame| frame.title.join(", "))
        .chain(
            page.legend
                .iter()
                .chain(&page.key)
                .map(|(_, words)| words.text.clone()),
        );
    let description = format!(
        "{} against {}. {}",
        page.labels[1].text,
        page.labels[0].text,
        parts.chain(page.remarks.clone()).join("; ")
    );
    Ok(Drawing {
        svg,
        size: (width, height),
        title,
        description: description.replace('$', ""),
    })
}
