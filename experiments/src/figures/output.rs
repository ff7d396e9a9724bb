//! SVG, PNG and PDF. All three use only the font that is built into the program.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use lab::{Choice, choice, files};
use resvg::{tiny_skia, usvg};

use super::canvas::Drawing;
use super::pdf;
use super::style::PT;

const PNG_DOTS_PER_POINT: f32 = 300.0 / 72.0;

choice!(Format {
    /// Text as outlines
    Svg = "svg",
    /// 300 dots an inch
    Png = "png",
    /// Vector graphics with the font embedded
    Pdf = "pdf",
});

/// The document with another opening tag.
fn reopened(svg: &str, attributes: &str, first_children: &str) -> String {
    let body = svg.split_once('>').map_or("", |(_, body)| body);
    format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" {attributes}>{first_children}{body}"#
    )
}

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

pub fn save(drawing: &Drawing, stem: &Path, formats: &[Format]) -> Result<Vec<PathBuf>> {
    let (units_wide, units_high) = drawing.size;
    let [width, height] = [units_wide, units_high].map(|units| units as f32 / PT as f32);
    let mut options = usvg::Options::default();
    options.fontdb_mut().load_font_source(usvg::fontdb::Source::Binary(std::sync::Arc::new(dejavu::sans::regular())));
    let in_points = reopened(
        &drawing.svg,
        &format!(
            r#"width="{width}" height="{height}" viewBox="0 0 {units_wide} {units_high}" stroke-linejoin="round""#
        ),
        "",
    );
    let tree = usvg::Tree::from_str(&in_points, &options)?;

    let save = |format: &Format| {
        let bytes = match format {
            Format::Svg => {
                let outlines = tree.to_string(&usvg::WriteOptions {
                    coordinates_precision: 1,
                    indent: usvg::Indent::None,
                    ..Default::default()
                });
                let words =
                    format!("<title>{}</title><desc>{}</desc>", escaped(&drawing.title), escaped(&drawing.description));
                reopened(
                    &outlines,
                    &format!(r#"width="{width}pt" height="{height}pt" viewBox="0 0 {width} {height}""#),
                    &words,
                )
                .into_bytes()
            }
            Format::Png => {
                let [wide, high] = [width, height].map(|points| (points * PNG_DOTS_PER_POINT) as u32);
                let mut pixels = tiny_skia::Pixmap::new(wide, high).context("the figure is too large")?;
                resvg::render(
                    &tree,
                    tiny_skia::Transform::from_scale(PNG_DOTS_PER_POINT, PNG_DOTS_PER_POINT),
                    &mut pixels.as_mut(),
                );
                pixels.encode_png()?
            }
            Format::Pdf => pdf::convert(&tree)?,
        };
        let mut path = stem.as_os_str().to_owned();
        path.push(format!(".{format}"));
        files::write(path.as_ref(), bytes)?;
        Ok(path.into())
    };
    if formats.is_empty() { Format::ALL } else { formats }.iter().map(save).collect()
}
