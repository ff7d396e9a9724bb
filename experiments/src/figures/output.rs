//! The files of a figure. SVG, PNG and PDF use only the font that is built into the program.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use lab::files;
use resvg::{tiny_skia, usvg};

use super::appearance::Appearance;
use super::canvas::{self, Drawing};
use super::format::Format;
use super::model::{Figure, Size};
use super::page::Page;
use super::style::PT;
use super::{fits, pdf, pgfplots, points};

const PNG_DOTS_PER_POINT: f32 = 300.0 / 72.0;

/// The document with another opening tag.
fn reopened(svg: &str, attributes: &str, first_children: &str) -> String {
    let body = svg.split_once('>').map_or("", |(_, body)| body);
    format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" {attributes}>{first_children}{body}"#
    )
}

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
}

fn encode(drawing: &Drawing, formats: &[Format]) -> Result<Vec<Vec<u8>>> {
    let (units_wide, units_high) = drawing.size;
    let [width, height] = [units_wide, units_high].map(|units| units as f32 / PT as f32);
    let mut options = usvg::Options::default();
    options
        .fontdb_mut()
        .load_font_source(usvg::fontdb::Source::Binary(std::sync::Arc::new(
            dejavu::sans::regular(),
        )));
    let in_points = reopened(
        &drawing.svg,
        &format!(
            r#"width="{width}" height="{height}" viewBox="0 0 {units_wide} {units_high}" stroke-linejoin="round""#
        ),
        "",
    );
    let tree = usvg::Tree::from_str(&in_points, &options)?;

    let encode = |format: &Format| {
        Ok(match format {
            Format::Svg => {
                let outlines = tree.to_string(&usvg::WriteOptions {
                    coordinates_precision: 1,
                    indent: usvg::Indent::None,
                    ..Default::default()
                });
                let words = format!(
                    "<title>{}</title><desc>{}</desc>",
                    escaped(&drawing.title),
                    escaped(&drawing.description)
                );
                reopened(
                    &outlines,
                    &format!(
                        r#"width="{width}pt" height="{height}pt" viewBox="0 0 {width} {height}""#
                    ),
                    &words,
                )
                .into_bytes()
            }
            Format::Png => {
                let [wide, high] =
                    [width, height].map(|points| (points * PNG_DOTS_PER_POINT) as u32);
                let mut pixels =
                    tiny_skia::Pixmap::new(wide, high).context("the figure is too large")?;
                resvg::render(
                    &tree,
                    tiny_skia::Transform::from_scale(PNG_DOTS_PER_POINT, PNG_DOTS_PER_POINT),
                    &mut pixels.as_mut(),
                );
                pixels.encode_png()?
            }
            _ => pdf::convert(&tree)?,
        })
    };
    formats.iter().map(encode).collect()
}

/// A figure as the bytes of each format, and the header and rows of its points.
pub struct Rendered {
    pub files: Vec<(Format, Vec<u8>)>,
    pub points: (Vec<&'static str>, Vec<Vec<String>>),
    /// A row for each fitted constant.
    pub fits: Vec<Vec<String>>,
    /// What the figure says of itself.
    pub notes: Vec<String>,
}

impl Figure {
    pub fn render(&self, appearance: &Appearance) -> Result<Rendered> {
        let formats = if appearance.format.is_empty() {
            &[Format::Svg, Format::Png, Format::Pdf][..]
        } else {
            &appearance.format
        };
        let (typeset, drawn): (Vec<Format>, Vec<Format>) =
            formats.iter().partition(|&&format| format == Format::Tex);
        ensure!(
            !appearance.raw_latex || drawn.is_empty(),
            "--raw-latex needs --format tex, and no other format"
        );
        let is_single = self.content.panel_count() == 1;
        let in_points = |size: Size| size.width * 72.0 / 25.4;
        let mut files = Vec::new();
        let mut first_page = None;
        if !drawn.is_empty() {
            let size = appearance.size.unwrap_or(if is_single {
                Size::ONE_COLUMN
            } else {
                Size::TWO_COLUMNS
            });
            let page = Page::new(self, appearance, in_points(size))?;
            files.extend(
                drawn
                    .iter()
                    .copied()
                    .zip(encode(&canvas::draw(&page, size)?, &drawn)?),
            );
            first_page = Some(page);
        }
        if !typeset.is_empty() {
            let width = appearance
                .size
                .map_or(pgfplots::LINE_WIDTH, |size| in_points(size) - 12.0);
            let page = Page::new(self, appearance, width)?;
            files.push((
                Format::Tex,
                pgfplots::write(&page, appearance, width)?.into_bytes(),
            ));
            first_page = first_page.or(Some(page));
        }
        let page = first_page.expect("there is a format");
        Ok(Rendered {
            files,
            points: points::table(&page),
            fits: page.fits,
            notes: page.figure.notes,
        })
    }
}

impl Rendered {
    /// Writes a file for each format, `stem.csv` and for a fit `stem.fit.csv`. Returns the paths of the formats.
    /// A pipe gets the figure alone.
    pub fn save(self, stem: &Path) -> Result<Vec<PathBuf>> {
        if files::is_stream(stem) {
            ensure!(
                self.files.len() == 1,
                "{} is a pipe, so it takes one --format",
                stem.display()
            );
            files::write(stem, &self.files[0].1)?;
            return Ok(Vec::new());
        }
        let path = |extension: &dyn std::fmt::Display| {
            PathBuf::from(
                [stem.as_os_str(), format!(".{extension}").as_ref()]
                    .join("".as_ref() as &std::ffi::OsStr),
            )
        };
        for (format, bytes) in &self.files {
            files::write(&path(format), bytes)?;
        }
        files::write_csv(&path(&"csv"), &self.points.0, self.points.1)?;
        if !self.fits.is_empty() {
            files::write_csv(&path(&"fit.csv"), &fits::COLUMNS, self.fits)?;
        }
        Ok(self.files.iter().map(|(format, _)| path(format)).collect())
    }
}
