//! What `gb` and `trial` print. The header of `gb` also starts its snippets for other systems.

use padic::{Extension, Qp};
use rug::{Integer, Rational};

use crate::text::declared::{DeclaredField, FieldKind, Header};
use crate::text::format::InputFormat;
use crate::text::names::parse_variables;
use crate::text::pattern::pattern;
use crate::text::script::{Dialect, Reading, Script};
use crate::text::source::Source;
use crate::text::syntax::Syntax;
use crate::{Result, TieBreak};

pub fn is_trial(text: &str) -> bool {
    text.trim_start().starts_with("Trial ") && text.contains("\nInput:\n")
}

pub fn has_header(text: &str) -> bool {
    text.contains("# variables:")
        && text.contains("# field: ")
        && text.contains(" convention); ties: ")
}

/// Of a trial, only the input is read.
pub fn read(text: String) -> Result<Reading> {
    let mut source = Source::new(text, Syntax::default());
    if let Some((before, rest)) = source
        .text
        .split_once("\nInput:\n")
        .filter(|_| is_trial(&source.text))
    {
        let start = before.len() + "\nInput:\n".len();
        let end = start + rest.find("\n\n").unwrap_or(rest.len());
        if let Some(again) = source.text[end..].find("\nInput:\n") {
            return Err(source.error(end + again + 1, "this is a second trial; give one"));
        }
        source.blank([0..start, end..source.text.len()]);
    }
    Script::read(source, InputFormat::Own, Dialect::NONE)
}

/// What the comments say, in the comment syntax of any format.
#[derive(Clone, Debug, Default)]
pub(in crate::text) struct Comments {
    /// The variables, and where they are listed.
    pub variables: Option<(Vec<String>, usize)>,
    /// Where the first `variables:` line is that holds no list of names.
    pub unreadable_variables: Option<usize>,
    pub header: Option<Header>,
}

pub(in crate::text) fn comments(source: &Source) -> Result<Comments> {
    let mut found = Comments::default();
    for (offset, line) in source.lines() {
        let line = line.trim();
        let comment = ["# ", "// ", "-- "]
            .iter()
            .find_map(|mark| line.strip_prefix(mark))
            .unwrap_or("");
        if let Some(list) = comment.strip_prefix("variables: ") {
            let Ok(names) = parse_variables(list) else {
                found.unreadable_variables.get_or_insert(offset);
                continue;
            };
            if found.variables.get_or_insert((names.clone(), offset)).0 != names {
                return Err(
                    source.error(offset, "these variables differ from those declared before")
                );
            }
            continue;
        }
        let header = if comment.starts_with("field: ") && comment.contains("; weight: ") {
            answer_header(comment)
        } else if offset < 1000 && line.starts_with("Trial ") && is_trial(&source.text) {
            trial_header(line)
        } else {
            continue;
        };
        let header = header.ok_or_else(|| {
            source.error(
                offset,
                "this header is not as the program wrote it; mend or delete it",
            )
        })?;
        if *found.header.get_or_insert(header.clone()) != header {
            return Err(source.error(offset, "this header differs from the one before"));
        }
    }
    Ok(found)
}

fn answer_header(comment: &str) -> Option<Header> {
    let parts =
        pattern!(r"^field: (.*); weight: (\S*) ?\((min|max) convention\); ties: (grevlex|lex)$")
            .captures(comment)?;
    let field = if &parts[1] == "Q with the trivial valuation" {
        DeclaredField::rationals()
    } else if let Some(prime) = parts[1]
        .strip_prefix("Q with the ")
        .and_then(|rest| rest.strip_suffix("-adic valuation"))
    {
        DeclaredField::new(FieldKind::Rational, prime.parse().ok()?)
    } else if parts[1].contains("]/(") {
        extension(&parts[1])?
    } else if let Some(prime) = parts[1].strip_prefix("Q_") {
        DeclaredField::new(FieldKind::Padic, prime.parse().ok()?)
    } else {
        let series = pattern!(r"^(?:Q|F_(\d+))\(\((.+)\)\)$").captures(&parts[1])?;
        let prime = series
            .get(1)
            .map_or("0", |prime| prime.as_str())
            .parse()
            .ok()?;
        DeclaredField {
            parameter: Some(series[2].to_owned()),
            ..DeclaredField::new(FieldKind::Series, prime)
        }
    };
    Some(Header {
        field,
        weight: weight(&parts[2])?,
        is_max: &parts[3] == "max",
        tie_break: ties(&parts[4]),
    })
}

/// From `Q_2[a]/(a^2 - 2)`, whatever follows it.
fn extension(text: &str) -> Option<DeclaredField> {
    let parts = pattern!(r"^Q_(\d{1,1300})\[[^\]]*\]/\(([^)]*)\)").captures(text)?;
    let base = Qp::new(parts[1].parse::<Integer>().ok()?).ok()?;
    Some(DeclaredField::of_extension(
        Extension::new(&base, &parts[2]).ok()?,
    ))
}

fn trial_header(line: &str) -> Option<Header> {
    let parts = pattern!(r": p = (\d+), w = \(([^)]*)\), degrees [\d,]+ (.*), (grevlex|lex) ties")
        .captures(line)?;
    let mut field = DeclaredField::new(FieldKind::Padic, parts[1].parse().ok()?);
    if let Some((_, name)) = line.split_once(" ties, in ") {
        field = extension(name)?;
    }
    if parts[3].ends_with("Fp((t))") {
        field.kind = FieldKind::Series;
        field.parameter = Some("t".into());
    }
    Some(Header {
        field,
        weight: weight(&parts[2])?,
        is_max: false,
        tie_break: ties(&parts[4]),
    })
}

fn weight(list: &str) -> Option<Vec<Rational>> {
    list.split(',')
        .filter(|entry| !entry.is_empty())
        .map(|entry| entry.trim().parse().ok())
        .collect()
}

fn ties(name: &str) -> TieBreak {
    if name == "lex" {
        TieBreak::Lex
    } else {
        TieBreak::Grevlex
    }
}
