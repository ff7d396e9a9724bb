//! PHCpack: the number of polynomials and perhaps of variables, then each polynomial with a
//! semicolon. Whatever follows the last, such as a title or solutions, is not read.

use crate::Result;
use crate::notation::is_name_character;
use crate::polynomials::ring::MAX_VARIABLES;
use crate::text::format::InputFormat;
use crate::text::script::{Dialect, Reading, Script, Shape};
use crate::text::source::Source;
use crate::text::syntax::{Marker, Short, Syntax};
use crate::text::token::Kind;

/// The counts on the first line, and where that line ends.
fn counts(text: &str) -> Option<(Vec<usize>, usize)> {
    let start = text.len() - text.trim_start().len();
    let end = start + text[start..].find('\n')?;
    let counts: Vec<usize> = text[start..end]
        .split_whitespace()
        .take(3)
        .map(|count| count.parse().ok())
        .collect::<Option<_>>()?;
    (counts.len() <= 2 && counts[0] > 0).then_some((counts, end))
}

pub fn is_written(text: &str) -> bool {
    counts(text).is_some_and(|(_, end)| text[end..].contains(';'))
}

pub fn read(text: String) -> Result<Reading> {
    let syntax = Syntax {
        short: Short::Never,
        dashes: Marker::Operator,
        decimals: true,
        constants: &["i", "I"],
        ..Syntax::default()
    };
    let mut source = Source::new(text, syntax);
    let (counts, start) = counts(&source.text)
        .ok_or_else(|| source.error(0, "expected the number of polynomials"))?;
    let wrong_count = |offset| {
        source.error(
            offset,
            format!(
                "the first line announces {} polynomials, each ending in `;`",
                counts[0]
            ),
        )
    };
    let end = source
        .text
        .match_indices(';')
        .nth(counts[0] - 1)
        .ok_or_else(|| wrong_count(source.text.len()))?
        .0;
    let rest = source.text[end + 1..].trim_start();
    let is_algebra = |text: &str| {
        text.chars()
            .all(|c| is_name_character(c) || c.is_whitespace() || "+-*/^().".contains(c))
    };
    let has_spare = rest
        .split_once(';')
        .is_some_and(|(next, _)| !next.trim().is_empty() && is_algebra(next));
    let spare = has_spare.then_some(source.text.len() - rest.len());
    // With no empty line before it, one more polynomial is more likely a wrong count than a note.
    if let Some(offset) = spare.filter(|&offset| source.text[end..offset].matches('\n').count() < 2)
    {
        return Err(wrong_count(offset));
    }
    source.blank([0..start, end..source.text.len()]);
    let all = source.tokenize()?;
    // PHCpack numbers the variables as they first occur.
    let mut variables: Vec<String> = Vec::new();
    for token in source
        .tokens
        .iter()
        .filter(|token| token.kind == Kind::Name)
    {
        let name = source.spelling(*token);
        if !syntax.constants.contains(&name)
            && !variables.iter().any(|known| known == name)
            && variables.len() <= MAX_VARIABLES
        {
            variables.push(name.to_owned());
        }
    }
    if counts.get(1).is_some_and(|&count| count != variables.len()) {
        return Err(source.error(
            0,
            format!(
                "the first line announces {} variables, but {} occur",
                counts[1],
                variables.len()
            ),
        ));
    }
    let items = source.split(all, ";");
    let mut script = Script::new(source, InputFormat::Phcpack, Dialect::NONE);
    let field = script.rationals(all);
    script.polynomials(field, variables, all)?;
    script.gather(items, all, Shape::Ideal)?;
    if let Some(offset) = spare {
        script.warn(
            offset,
            "this is not read, since the polynomials that the first line announces have ended",
        );
    }
    script.finish()
}
