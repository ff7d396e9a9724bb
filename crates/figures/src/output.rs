//! The files of a figure. SVG, PNG and PDF use only the font that is built into the program.

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use resvg::{tiny_skia, usvg};
use sweep::files;

use crate::appearance::Appearance;
use crate::canvas::{self, Drawing};
use crate::format::Format;
use crate::model::{Figure, Size};
use crate::page::Page;
use crate::stem::Stem;
use crate::style::{DOTS_PER_POINT, PT};
use crate::{fits, pdf, pgfplots, points};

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

fn encode(drawing: Drawing, formats: &[Format], zoom: f32) -> Result<Vec<Vec<u8>>> {
    let (units_wide, units_high) = drawing.size;
    let [width, height] = [units_wide, units_high].map(|units| zoom * units as f32 / PT as f32);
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
    drop(drawing.svg);
    let tree = usvg::Tree::from_str(&in_points, &options)?;
    drop(in_points);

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
                let [wide, high] = [width, height].map(|points| (points * DOTS_PER_POINT) as u32);
                let mut pixels =
                    tiny_skia::Pixmap::new(wide, high).context("the figure is too large")?;
                resvg::render(
                    &tree,
                    tiny_skia::Transform::from_scale(DOTS_PER_POINT, DOTS_PER_POINT),
                    &mut pixels.as_mut(),
                );
                pixels.encode_png()?
            }
            _ => pdf::convert(&tree)?,
        })
    };
    formats.iter().map(encode).collect()
}

/// A figure as the bytes of each format.
pub struct Rendered {
    /// Each format with its bytes. The one for LaTeX comes last.
    pub files: Vec<(Format, Vec<u8>)>,
    page: Page,
}

impl Figure {
    /// Draws it in each format of the appearance. This writes no file.
    pub fn render(self, appearance: &Appearance) -> Result<Rendered> {
        let formats = Format::or_default(&appearance.format);
        let (typeset, drawn): (Vec<Format>, Vec<Format>) =
            formats.iter().partition(|&&format| format == Format::Tex);
        ensure!(
            !appearance.raw_latex || drawn.is_empty(),
            "--raw-latex needs --format tex, and no other format"
        );
        let is_single = self.content.panel_count() == 1;
        let zoom = appearance.zoom()?;
        let in_points = |millimetres: f64| millimetres * 72.0 / 25.4;
        let size = appearance.size.unwrap_or(if is_single {
            Size::ONE_COLUMN
        } else {
            Size::TWO_COLUMNS
        });
        let size = Size {
            width: size.width / zoom,
            height: size.height.map(|height| height / zoom),
        };
        let height = size.height.map(in_points);
        let draw = |figure: Figure| -> Result<Rendered> {
            let page = Page::new(figure, appearance, in_points(size.width), height)?;
            let bytes = encode(canvas::draw(&page, size)?, &drawn, zoom as f32)?;
            let files = drawn.iter().copied().zip(bytes).collect();
            Ok(Rendered { files, page })
        };
        let width = appearance.size.map_or(pgfplots::LINE_WIDTH / zoom, |_| {
            in_points(size.width) - 12.0
        });
        let set = |figure: Figure| -> Result<Rendered> {
            let page = Page::new(figure, appearance, width, height)?;
            let files = vec![(
                Format::Tex,
                pgfplots::write(&page, appearance, width)?.into_bytes(),
            )];
            Ok(Rendered { files, page })
        };
        if typeset.is_empty() {
            return draw(self);
        }
        if drawn.is_empty() {
            return set(self);
        }
        let mut rendered = draw(self.clone())?;
        rendered.files.extend(set(self)?.files);
        Ok(rendered)
    }
}

fn csv(header: &[&str], rows: impl IntoIterator<Item = Vec<String>>) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    files::put_csv(&mut bytes, header, rows)?;
    Ok(bytes)
}

impl Rendered {
    /// What is to be said of the figure: the reports of its fits, which it does not show, and then its notes.
    pub fn notes(&self) -> &[String] {
        &self.page.remarks
    }

    /// The same as the text of a caption.
    pub fn caption(&self) -> String {
        let plain = |text: &str| Ok(text.replace('$', ""));
        self.page.caption(plain, plain).unwrap_or_default()
    }

    /// Whether a law was fitted.
    pub fn has_fits(&self) -> bool {
        !self.page.fits.is_empty()
    }

    /// The CSV of what is drawn.
    pub fn points(&self) -> Result<Vec<u8>> {
        let (header, rows) = points::table(&self.page);
        csv(&header, rows)
    }

    /// The CSV that has a row for each fitted constant.
    pub fn fits(&self) -> Result<Vec<u8>> {
        csv(&fits::COLUMNS, self.page.fits.clone())
    }

    /// Writes a file for each format, and the tables of the points and of any fits. Returns the paths of the formats.
    pub fn save(&self, stem: &Stem) -> Result<Vec<PathBuf>> {
        let (header, rows) = points::table(&self.page);
        let fits = self.has_fits().then(|| self.fits()).transpose()?;
        stem.save(
            &self.files,
            |path| files::write_csv(path, &header, rows),
            fits.as_deref(),
        )
    }
}
