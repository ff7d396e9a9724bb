//! Tables, and their rendering as text, Markdown and LaTeX.

mod losses;

use itertools::Itertools;
use lab::choice;
pub use losses::{comparison, losses};

choice!(Format {
    /// Aligned columns
    Text = "text",
    Markdown = "markdown" | "md",
    /// Needs the booktabs package
    Latex = "latex" | "tex",
});

/// Cells are plain text. The first row is the header, and the first column is left-aligned.
pub struct Table {
    pub rows: Vec<Vec<String>>,
}

/// Tables with a common caption.
pub struct Tables {
    pub caption: String,
    pub tables: Vec<Table>,
}

fn latex(text: &str) -> String {
    let mut escaped = String::new();
    for (c, next) in text.chars().zip(text.chars().skip(1).chain([' '])) {
        match c {
            '#' | '$' | '%' | '&' | '_' | '{' | '}' => escaped.extend(['\\', c]),
            '\\' => escaped += r"\textbackslash{}",
            '^' => escaped += r"\textasciicircum{}",
            '~' => escaped += r"\textasciitilde{}",
            '<' | '>' | '|' => escaped.extend(['$', c, '$']),
            '[' | ']' | '*' => escaped.extend(['{', c, '}']),
            '±' => escaped += r"$\pm$",
            '≤' => escaped += r"$\le$",
            '-' if next.is_ascii_digit() && !escaped.ends_with(char::is_alphanumeric) => escaped += "$-$",
            _ => escaped.push(if c.is_control() { ' ' } else { c }),
        }
    }
    escaped
}

/// A cell, in which `p = 2`, `D = 4` and `w = (1, -3, 2)` are set as mathematics.
fn latex_cell(text: &str) -> String {
    match text.split_once(" = ") {
        Some(("p" | "D" | "w", value)) if value.chars().all(|c| c.is_ascii_digit() || "(), -/".contains(c)) => {
            format!("${text}$")
        }
        _ => latex(text),
    }
}

fn markdown(text: &str) -> String {
    text.chars()
        .flat_map(|c| {
            r"\`*_[]<>|#$&".contains(c).then_some('\\').into_iter().chain([if c.is_control() { ' ' } else { c }])
        })
        .collect()
}

impl Table {
    fn render(&self, format: Format) -> String {
        let (header, body) = self.rows.split_first().expect("a header");
        match format {
            Format::Text => {
                let widths = (0..header.len())
                    .map(|j| self.rows.iter().map(|row| row[j].chars().count()).max().unwrap_or(0))
                    .collect_vec();
                let pad = |(j, (cell, &width)): (usize, (&String, &usize))| {
                    if j == 0 { format!("{cell:width$}") } else { format!("{cell:>width$}") }
                };
                self.rows.iter().map(|row| row.iter().zip(&widths).enumerate().map(pad).join("  ")).join("\n")
            }
            Format::Markdown => {
                let line =
                    |row: &Vec<String>| format!("| {} |", row.iter().map(|cell| markdown(cell.trim())).join(" | "));
                format!(
                    "{}\n|:--|{}\n{}",
                    line(header),
                    "--:|".repeat(header.len() - 1),
                    body.iter().map(line).join("\n")
                )
            }
            Format::Latex => {
                let line = |row: &Vec<String>| {
                    format!("{} \\\\\n", row.iter().map(|cell| latex_cell(cell.trim())).join(" & "))
                };
                let (columns, header, body) =
                    ("r".repeat(header.len() - 1), line(header), body.iter().map(line).join(""));
                format!(
                    "\\begin{{tabular}}{{l{columns}}}\n\\toprule\n{header}\\midrule\n{body}\\bottomrule\n\\end{{tabular}}"
                )
            }
        }
    }
}

impl Tables {
    pub fn render(&self, format: Format) -> String {
        let tables = self.tables.iter().map(|table| table.render(format));
        match format {
            Format::Text => format!("{}\n\n{}", self.caption, tables.format("\n\n")),
            Format::Markdown => format!("{}\n\n{}", markdown(&self.caption), tables.format("\n\n")),
            Format::Latex => {
                // A float holds a page of rows at most.
                let pages = self.tables.iter().zip(tables).map(|(table, text)| (table.rows.len() + 2, text));
                let pages = pages.coalesce(|a, b| {
                    if a.0 + b.0 <= 44 {
                        Ok((a.0 + b.0, format!("{}\n\n\\medskip\n{}", a.1, b.1)))
                    } else {
                        Err((a, b))
                    }
                });
                let start = format!(
                    "\\begin{{table}}\n\\centering\\footnotesize\\setlength{{\\tabcolsep}}{{3pt}}\n\\caption{{{}}}\n\\smallskip",
                    latex(&self.caption)
                );
                pages.map(|(_, text)| format!("{start}\n{text}\n\\end{{table}}")).join("\n\n")
            }
        }
    }
}
