//! A page as a pgfplots picture, which takes the document's fonts and by default the width of its line.

mod data;
mod numbers;
mod scene;

use std::fmt::Write;

use anyhow::Result;
use itertools::Itertools;
use numbers::{along, is_narrow, number};

use crate::appearance::Appearance;
use crate::axis::Axis;
use crate::latex;
use crate::model::Content;
use crate::page::{Page, Symbol, Wording, Words};

use crate::style::{COLOURS, Look, Role};

/// The narrowest line that a picture without a size is laid out for: a column of `article`.
pub const LINE_WIDTH: f64 = 229.0;

const SHARED_STYLES: &str = r"  band/.style={fill, fill opacity=0.2, draw=none, mark=none},
  interval/.style={solid, thin, mark=-, mark size=1.5pt},
  some failed/.style={only marks, mark=o, mark size=3.8pt, failed, solid, semithick},
  all failed/.style={only marks, mark=x, mark size=2.8pt, solid, semithick, mark options={}},";

fn axis_options(letter: char, axis: &Axis) -> String {
    let (low, high) = axis.ends();
    let mode = if axis.is_log() && !is_narrow(axis) {
        format!("{letter}mode=log, ")
    } else {
        String::new()
    };
    let label = |label: &str| match label
        .strip_prefix("10")
        .filter(|power| power.starts_with(|c: char| !c.is_ascii()))
    {
        Some(power) => format!(
            "$10^{{{}}}$",
            power
                .chars()
                .map(|c| "⁰¹²³⁴⁵⁶⁷⁸⁹"
                    .chars()
                    .position(|digit| digit == c)
                    .map_or("-".into(), |digit| digit.to_string()))
                .join("")
        ),
        None => match label.replace('−', "-").split_once('e') {
            Some((digits, exponent)) if digits.parse::<f64>().is_ok() => {
                latex::scientific(digits, exponent)
            }
            _ => format!("${}$", label.replace('−', "-")),
        },
    };
    let ticks = match axis.ticks() {
        [] => "\\empty".into(),
        ticks => ticks.iter().map(|tick| along(axis, tick.0)).join(","),
    };
    let labels = axis.ticks().iter().map(|tick| label(&tick.1)).join(",");
    format!(
        "{mode}{letter}min={}, {letter}max={}, {letter}tick={{{ticks}}}, {letter}ticklabels={{{labels}}}",
        along(axis, low),
        along(axis, high)
    )
}

/// Lines of entries, centred between the margins of the panels as far as there is room.
fn legend(
    out: &mut String,
    entries: &[(Symbol, Words)],
    [left, right]: [f64; 2],
    set: &impl Fn(&Words) -> Result<String>,
) -> Result<()> {
    let mut boxes = Vec::new();
    for (symbol, words) in entries {
        let (style, line, mark) = match symbol {
            Symbol::Series(i) => (format!("series {}", i + 1), true, true),
            Symbol::Curve(role, series) => (role.tikz(*series), true, false),
            Symbol::SomeFailed => ("some failed".into(), false, true),
            Symbol::AllFailed => ("all failed".into(), false, true),
        };
        let line = format!(
            "\\{}[{style}] (0,0) -- (16pt,0);",
            if line { "draw" } else { "path" }
        );
        let mark = if mark {
            format!("\\draw[{style}] plot coordinates {{(8pt,0)}};")
        } else {
            String::new()
        };
        boxes.push(format!(
            "  \\mbox{{\\tikz[baseline=-0.6ex]{{{line}{mark}}} {}}}",
            set(words)?
        ));
    }
    if !boxes.is_empty() {
        writeln!(
            out,
            "{{\\leftskip={left}pt plus 1fil minus {left}pt \\rightskip={right}pt plus 1fil minus {right}pt\n{}\\par}}",
            boxes.join("\\hspace{1em}%\n")
        )?;
    }
    Ok(())
}

fn colour_map(page: &Page) -> String {
    let stops = page.palette.fills.iter();
    match stops
        .map(|c| format!("rgb255=({},{},{})", c.0, c.1, c.2))
        .join(" ")
    {
        stops if stops.is_empty() => "colormap/viridis".into(),
        stops => format!("colormap={{own}}{{{stops}}}"),
    }
}

pub fn write(page: &Page, appearance: &Appearance, assumed_width: f64) -> Result<String> {
    let set = |words: &Words| match words.source {
        Wording::Ours => latex::label(&words.text),
        Wording::Users if appearance.raw_latex => Ok(words.text.clone()),
        Wording::Users => latex::text(&words.text),
        Wording::Law { is_fitted: false } => latex::formula(&words.text),
        Wording::Law { is_fitted: true } => Ok(format!("fit of {}", latex::formula(&words.text)?)),
    };
    let mut out = String::new();
    let columns = page.columns;
    let rows = page.rows();
    let zoom = appearance.zoom()?;
    let shrunk = |length: &str| match appearance.font_size {
        Some(_) => format!("{}{length}", (1e4 / zoom).floor() / 1e4),
        None => length.to_owned(),
    };
    let fixed = appearance
        .size
        .and_then(|size| Some((size.width / zoom, size.height? / zoom)));
    let width = fixed.map_or(shrunk("\\linewidth"), |(width, _)| {
        format!("{}mm", number(width))
    });
    writeln!(
        out,
        "% This needs \\usepackage{{pgfplots}} and \\usepgfplotslibrary{{groupplots}}."
    )?;
    if appearance.font_size.is_some() {
        writeln!(out, "\\scalebox{{{}}}{{%", number(zoom))?;
    }
    writeln!(
        out,
        "\\begin{{minipage}}{{{width}}}\\centering\\fontsize{{8}}{{9.5}}\\selectfont\\pgfplotsset{{compat=1.16}}%"
    )?;
    let count = if let Content::Lines(content) = &page.figure.content {
        content.legend.len()
    } else {
        0
    };
    for (colour, i) in page.palette.series.iter().take(count).zip(1..) {
        writeln!(
            out,
            "\\definecolor{{colour{i}}}{{RGB}}{{{},{},{}}}%",
            colour.0, colour.1, colour.2
        )?;
    }
    writeln!(
        out,
        "\\definecolor{{failed}}{{RGB}}{{200,0,0}}%\n\\tikzset{{"
    )?;
    for i in 0..count {
        writeln!(
            out,
            "  series {}/.style={{colour{}, semithick, {}}},",
            i + 1,
            i % COLOURS.len() + 1,
            Look::series(i, &page.palette.series).tikz()
        )?;
        writeln!(
            out,
            "  shift {}/.style={{xshift={:.1}pt}},",
            i + 1,
            page.shift(i)
        )?;
    }
    let listed = page.legend.iter().filter_map(|(symbol, _)| match symbol {
        Symbol::Curve(role, _) => Some(*role),
        _ => None,
    });
    let drawn = page.frames.iter().flat_map(|frame| &frame.curves);
    for role in listed
        .chain(drawn.map(|curve| curve.role))
        .unique_by(Role::to_string)
    {
        let colour = match role {
            Role::Reference(_) => "gray",
            Role::Fit(_) => "black!85, semithick",
        };
        let look = Look::curve(role, None, &page.palette.series).tikz();
        writeln!(out, "  {role}/.style={{{colour}, {look}, mark=none}},")?;
    }
    let styles = match page.figure.content {
        Content::Diagram(_) => scene::styles(page),
        _ => SHARED_STYLES.into(),
    };
    writeln!(out, "{styles}\n}}%")?;
    if let Some(title) = &page.title {
        writeln!(out, "{{\\small {}\\par}}\\smallskip", set(title)?)?;
    }

    let labels = page
        .frames
        .iter()
        .flat_map(|frame| frame.y.ticks())
        .map(|tick| latex::width(&tick.1))
        .fold(0.0, f64::max)
        .ceil();
    let left = labels + 20.0;
    let gap = labels + 12.0;
    let (key_lines, key_width) = &page.cell_key;
    let key_width = key_width.ceil();
    let right = key_width + if page.colour_bar.is_some() { 44.0 } else { 6.0 };
    legend(&mut out, &page.legend, [left, right], &set)?;
    let margins = left + right + gap * (columns - 1) as f64;
    let titles = page.title_lines(|line| {
        latex::width(line) <= (assumed_width - margins) / columns as f64 + gap - 6.0
    });
    let step = 18.0 + 9.5 * titles.iter().map(Vec::len).max().unwrap_or(0) as f64;
    let aspect = if page.colour_bar.is_some() { 1.0 } else { 0.72 };
    let note_lines = |note: &String| (latex::width(note) / assumed_width).ceil() as usize;
    let lines = page.legend.len().div_ceil(2)
        + page.key.len()
        + page.figure.notes.iter().map(note_lines).sum::<usize>();
    let around = 20.0 + 10.0 * lines as f64 + if page.title.is_some() { 14.0 } else { 0.0 };
    // Without a fixed height, it must still fit a page or a frame that has a title.
    let whole = match fixed {
        Some((_, height)) => format!("{}mm", number(height)),
        None if page.exact_aspect().is_some() => format!("0.84 * {}", shrunk("\\textheight")),
        None => format!("0.86 * {}", shrunk("\\textheight")),
    };
    let tallest = format!("({whole} - {around}pt) / {rows} - {step}pt");
    let widest = format!("(\\linewidth - {margins}pt) / {columns}");
    // The labels of cells need the room that they were fitted to.
    let has_labels =
        matches!(&page.figure.content, Content::Diagram(diagram) if diagram.has_labels());
    let least = match fixed {
        None if has_labels => ((assumed_width - margins) / columns as f64).floor(),
        _ => 20.0,
    };
    let (panel_width, height) = match (page.exact_aspect().map(number), fixed) {
        (Some(aspect), _) => (
            format!("min({widest}, max(({tallest} + 10pt) / {aspect}, {least}pt))"),
            format!("{aspect} * \\panelwidth"),
        ),
        (None, Some(_)) => (widest, tallest),
        (None, None) => (
            widest,
            format!("min(max({aspect} * \\panelwidth, 50pt), 170pt, {tallest})"),
        ),
    };
    writeln!(out, "\\pgfmathsetlengthmacro\\panelwidth{{{panel_width}}}%")?;
    writeln!(
        out,
        "\\pgfmathsetlengthmacro\\panelheight{{max({height}, 20pt)}}%"
    )?;
    writeln!(
        out,
        "\\pgfmathsetlengthmacro\\picturewidth{{{columns} * \\panelwidth + {margins}pt}}%"
    )?;
    writeln!(
        out,
        "\\begin{{tikzpicture}}[trim left=-{left}pt, trim right=\\picturewidth - {left}pt - 0.1pt]"
    )?;
    writeln!(
        out,
        "\\begin{{groupplot}}[group style={{group size={columns} by {rows}, horizontal sep={gap}pt, vertical sep={step}pt}},"
    )?;
    writeln!(
        out,
        "  scale only axis, width=\\panelwidth, height=\\panelheight, scaled ticks=false, unbounded coords=jump,"
    )?;
    writeln!(
        out,
        "  tick align=outside, tick pos=left, major tick length=2pt, title style={{align=center, yshift=-6pt}},"
    )?;
    match page.colour_bar.as_ref().map(|bar| &bar.values) {
        Some(values) => writeln!(
            out,
            "  {}, point meta min={}, point meta max={}]",
            colour_map(page),
            number(values.ends().0),
            number(values.ends().1)
        )?,
        None => writeln!(out, "  grid=major, grid style={{black!12}}]")?,
    }
    for (i, (frame, title)) in page.frames.iter().zip(&titles).enumerate() {
        let title = title
            .iter()
            .map(|line| latex::label(line))
            .collect::<Result<Vec<_>>>()?
            .join("\\\\");
        write!(
            out,
            "\\nextgroupplot[title={{{title}}},\n    {},\n    {}",
            axis_options('x', &frame.x),
            axis_options('y', &frame.y)
        )?;
        match frame.has_axis {
            [true, true] => {}
            [true, false] => write!(out, ", axis x line*=bottom, hide y axis")?,
            [false, _] => write!(out, ", hide axis, clip=false")?,
        }
        if let Some(bar) = page.colour_bar.as_ref().filter(|_| i + 1 == columns) {
            let label = latex::label(&bar.label)?;
            let height = format!("{rows} * \\panelheight + {}pt", step * (rows - 1) as f64);
            write!(
                out,
                ",\n    colorbar, colorbar style={{width=6pt, height={height}, xshift=-4pt, ylabel={{{label}}}, scaled ticks=false, yticklabel style={{/pgf/number format/fixed}}}}"
            )?;
        }
        writeln!(out, "]")?;
        match &page.figure.content {
            Content::Lines(lines) => data::lines(&mut out, page, frame, &lines.panels[i].items)?,
            Content::HeatMap(map) => data::tiles(&mut out, frame, &map.panels[i].items, page.tile)?,
            Content::Diagram(diagram) => {
                scene::write(&mut out, frame, &diagram.scenes[i].shapes, page)?;
            }
        }
    }
    writeln!(out, "\\end{{groupplot}}")?;
    writeln!(
        out,
        "\\path (group c1r1.north west) -- node[xshift=-{}pt, rotate=90] {{{}}} (group c1r{rows}.south west);",
        left - 5.0,
        set(&page.labels[1])?
    )?;
    writeln!(
        out,
        "\\path (group c1r{rows}.south west) -- node[below=12pt] {{{}}} (group c1r{rows}.south -| group c{}r1.east);",
        set(&page.labels[0])?,
        page.labelled_columns()
    )?;
    if !key_lines.is_empty() {
        let lines: Vec<String> = key_lines
            .iter()
            .map(|line| latex::label(line))
            .try_collect()?;
        writeln!(
            out,
            "\\node[cell label, align=left, anchor=north west, inner sep=0pt, xshift={}pt] at (group c{columns}r1.north east) {{{}}};",
            right - key_width,
            lines.join("\\\\")
        )?;
    }
    writeln!(out, "\\end{{tikzpicture}}\\par")?;
    legend(&mut out, &page.key, [left, right], &set)?;
    for note in &page.figure.notes {
        writeln!(out, "{}\\par", latex::label(note)?)?;
    }
    if !page.fits.is_empty() || page.remarks.len() > page.figure.notes.len() {
        writeln!(
            out,
            "\\gdef\\figurenotes{{{}}}% for \\caption",
            page.caption(latex::label, latex::formula)?
        )?;
    }
    Ok(out
        + if appearance.font_size.is_some() {
            "\\end{minipage}}\n"
        } else {
            "\\end{minipage}\n"
        })
}
