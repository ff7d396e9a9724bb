//! Tables of losses, and their rendering as text, Markdown and LaTeX.

use clap::ValueEnum;
use itertools::{Itertools, iproduct};

use crate::choices::choice;
use crate::published;
use crate::selection::Selection;
use crate::statistics::{Estimate, Pool, Statistics};
use crate::summaries::decimal;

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

fn row(first: String, rest: impl IntoIterator<Item = String>) -> Vec<String> {
    [first].into_iter().chain(rest).collect()
}

fn with_failures(text: Option<String>, pool: &Pool, variant: usize) -> String {
    let text = text.unwrap_or("-".into());
    if pool.failed(variant) == 0 { text } else { format!("{text} [{} failed]", pool.failed(variant)) }
}

/// The paper's layout: a table a weight, a row a prime, and `(mean, max)` for each Macaulay bound.
pub fn losses(statistics: &Statistics, selection: &Selection, beside_paper: bool) -> Tables {
    let plan = &statistics.plan;
    let table = |(&variant, &weight): (&usize, &usize)| {
        let corner = if plan.variants.len() > 1 {
            format!("{}, {}", plan.variant_label(variant), plan.weight_label(weight))
        } else {
            plan.weight_label(weight)
        };
        let mut rows = vec![row(corner, selection.bounds.iter().map(|bound| format!("D = {bound}")))];
        for &prime in &selection.primes {
            let pools = || selection.bounds.iter().map(|&bound| (bound, statistics.pool(weight, prime, &[bound])));
            let pair = |pool: &Pool| {
                Some(format!("({}, {})", decimal(pool.mean(variant)?.value, 2), pool.losses(variant).max()?))
            };
            rows.push(row(
                plan.prime_label(prime),
                pools().map(|(_, pool)| with_failures(pair(&pool), &pool, variant)),
            ));
            let paper = |(bound, pool): (u32, Pool)| {
                let cell = published::loss(plan, weight, prime, bound)?;
                let differs = pool.mean(variant).is_some_and(|mean| cell.differs_from(mean, plan.trials));
                Some(format!("{}({:.1}, {})", if differs { "*" } else { "" }, cell.mean_loss, cell.max_loss))
            };
            rows.extend(
                beside_paper.then(|| row("  paper".into(), pools().map(|cell| paper(cell).unwrap_or_default()))),
            );
        }
        Table { rows }
    };
    let mut caption = format!(
        "Loss in precision as (mean, max) on the {} basis, {} trials for each tuple of degrees.",
        plan.basis, plan.trials
    );
    if beside_paper {
        caption += "\nA * marks a published mean that differs from ours by more than sampling noise.";
    }
    Tables { caption, tables: iproduct!(&selection.variants, &selection.weights).map(table).collect() }
}

/// The variants side by side, by weight, prime and Macaulay bound.
pub fn comparison(statistics: &Statistics, selection: &Selection) -> Tables {
    let (plan, variants) = (&statistics.plan, &selection.variants);
    let interval = |estimate: Option<Estimate>| {
        estimate.map(|e| decimal(e.value, 2) + &e.margin().map(|margin| format!(" ± {margin:.2}")).unwrap_or_default())
    };
    let table = |&weight: &usize| {
        let difference = variants
            .get(1)
            .map(|&second| format!("{} minus {}", plan.variant_label(variants[0]), plan.variant_label(second)));
        let mut rows = vec![row(
            plan.weight_label(weight),
            ["D".to_owned()].into_iter().chain(variants.iter().map(|&v| plan.variant_label(v))).chain(difference),
        )];
        for &prime in &selection.primes {
            let each = selection.bounds.iter().map(|bound| (bound.to_string(), std::slice::from_ref(bound)));
            for (label, bounds) in
                each.chain((selection.bounds.len() > 1).then(|| ("all".to_owned(), &selection.bounds[..])))
            {
                let pool = statistics.pool(weight, prime, bounds);
                let means = variants.iter().map(|&variant| with_failures(interval(pool.mean(variant)), &pool, variant));
                let difference =
                    variants.get(1).map(|&second| interval(pool.difference(variants[0], second)).unwrap_or("-".into()));
                rows.push(row(plan.prime_label(prime), [label].into_iter().chain(means).chain(difference)));
            }
        }
        Table { rows }
    };
    let caption = format!(
        "Mean loss in precision on the {} basis with 95% confidence intervals, on the same {} systems for each tuple of degrees. The difference is paired.",
        plan.basis, plan.trials
    );
    Tables { caption, tables: selection.weights.iter().map(table).collect() }
}
