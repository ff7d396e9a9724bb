//! Tables, and their rendering as text, Markdown and LaTeX.

mod chosen;
mod crv;
mod entries;
mod losses;
mod model;
mod typeset;

use anyhow::Result;
pub use chosen::Grid;
pub use crv::crv;
use itertools::Itertools;
use lab::choice;
pub use losses::{Layout, coverage, of_runs};
pub use model::{Table, Tables, Title};

choice!(Format {
    /// Aligned columns
    Text = "text",
    Markdown = "markdown" | "md",
    /// Needs the booktabs package
    Latex = "latex" | "tex",
});

/// The table that runs have unless another is asked for.
pub fn usual(runs: &[crate::runs::Chosen]) -> Result<Tables> {
    let is_ray = |run: &crate::runs::Chosen| {
        run.statistics.plan().ray().is_some() && run.selection.weights.len() > 1
    };
    match runs {
        _ if runs.iter().any(is_ray) => Grid::along_weights().tables(runs),
        [first, ..] if first.joined_as.is_some() => Grid::default().tables(runs),
        _ => of_runs(Layout::Losses, runs),
    }
}

impl Format {
    pub fn extension(self) -> &'static str {
        match self {
            Self::Text => "txt",
            Self::Markdown => "md",
            Self::Latex => "tex",
        }
    }
}

/// Text that Markdown shows as it is, also where dashes and quotes are made typographic.
fn markdown(text: &str) -> String {
    let mut escaped = String::new();
    let chars = text.trim().chars().collect_vec();
    for (i, &c) in chars.iter().enumerate() {
        let is_doubled = chars.get(i + 1) == Some(&c) || i > 0 && chars[i - 1] == c;
        let starts_list = chars[..i].iter().all(char::is_ascii_digit)
            && chars.get(i + 1).is_some_and(|next| next.is_whitespace());
        let is_marked = match c {
            '-' | '+' | '=' => is_doubled || i == 0 && starts_list,
            '.' | ')' => c == '.' && is_doubled || i > 0 && starts_list,
            _ => "\\`*_[]<>|#$&~^@\"".contains(c),
        };
        if is_marked {
            escaped.push('\\');
        }
        escaped.push(if c.is_control() { ' ' } else { c });
    }
    escaped
}

impl Table {
    fn text(&self) -> String {
        let widths = (0..self.rows[0].len())
            .map(|j| {
                self.rows
                    .iter()
                    .map(|row| row[j].chars().count())
                    .max()
                    .unwrap_or(0)
            })
            .collect_vec();
        let pad = |(j, (cell, &width)): (usize, (&String, &usize))| {
            if j == 0 {
                format!("{cell:width$}")
            } else {
                format!("{cell:>width$}")
            }
        };
        self.rows
            .iter()
            .map(|row| {
                row.iter()
                    .zip(&widths)
                    .enumerate()
                    .map(pad)
                    .join("  ")
                    .trim_end()
                    .to_owned()
            })
            .join("\n")
    }

    /// A page of Markdown is as long as it needs, but only so wide.
    fn markdown(&self) -> String {
        let columns = (self.keys..self.rows[0].len()).collect_vec();
        let block = |columns: &[usize]| {
            let line = |row: &Vec<String>| {
                format!(
                    "| {} |",
                    (0..self.keys)
                        .chain(columns.iter().copied())
                        .map(|j| markdown(&row[j]))
                        .join(" | ")
                )
            };
            format!(
                "{}\n|:--|{}\n{}",
                line(&self.rows[0]),
                "--:|".repeat(self.keys + columns.len() - 1),
                self.rows[1..].iter().map(line).join("\n")
            )
        };
        columns
            .chunks(columns.len().div_ceil(columns.len().div_ceil(12)))
            .map(block)
            .join("\n\n")
    }
}

impl Tables {
    pub fn render(&self, format: Format, title: &Title) -> Result<String> {
        let caption = [title.text.as_ref().unwrap_or(&self.caption)]
            .into_iter()
            .chain(&self.remarks)
            .join("\n");
        Ok(match format {
            Format::Text => format!(
                "{caption}\n\n{}",
                self.tables.iter().map(Table::text).format("\n\n")
            ),
            Format::Markdown => {
                format!(
                    "{}\n\n{}",
                    markdown(&caption),
                    self.tables.iter().map(Table::markdown).format("\n\n")
                )
            }
            Format::Latex => typeset::render(self, title)?,
        })
    }

    /// Writes `stem.tex` and `stem.md`.
    pub fn save(&self, stem: &std::path::Path) -> Result<()> {
        for format in [Format::Latex, Format::Markdown] {
            lab::files::write(
                &stem.with_extension(format.extension()),
                self.render(format, &Title::default())? + "\n",
            )?;
        }
        Ok(())
    }
}
