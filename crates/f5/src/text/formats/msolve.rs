//! msolve: a line of variables, a line with the characteristic, and polynomials between commas.
//! Its printed basis gives the same in comments.

use std::ops::Range;

use crate::Result;
use crate::text::format::InputFormat;
use crate::text::names::parse_variables;
use crate::text::pattern::pattern;
use crate::text::script::{Dialect, Reading, Script, Shape};
use crate::text::source::Source;
use crate::text::syntax::{Marker, Short, Syntax};

const PRINTED: [&str; 2] = ["#variable order:", "#field characteristic:"];

/// The line of the variables, or that of the characteristic.
struct Line {
    offset: usize,
    text: String,
}

impl Line {
    fn range(&self) -> Range<usize> {
        self.offset..self.offset + self.text.len()
    }
}

/// What follows the mark, in the first line that starts with it.
fn marked_line(source: &Source, mark: &str) -> Option<Line> {
    source.lines().find_map(|(offset, line)| {
        let text = line.strip_prefix(mark)?.to_owned();
        Some(Line { offset, text })
    })
}

/// The first two lines that are neither empty nor comments.
fn first_lines(source: &Source) -> Result<[Line; 2]> {
    let mut lines = source
        .lines()
        .filter(|(_, line)| is_content(line))
        .map(|(offset, line)| Line {
            offset,
            text: line.to_owned(),
        });
    match [lines.next(), lines.next()] {
        [Some(first), Some(second)] => Ok([first, second]),
        _ => Err(source.error(
            source.text.len(),
            "expected a line of variables and one with the characteristic",
        )),
    }
}

fn is_content(line: &str) -> bool {
    !line.trim().is_empty() && !line.trim_start().starts_with('#')
}

pub fn is_written(text: &str) -> bool {
    let mut lines = text.lines().filter(|line| is_content(line)).map(str::trim);
    let is_input = lines
        .next()
        .is_some_and(|line| parse_variables(&line.replace('_', "")).is_ok())
        && lines
            .next()
            .is_some_and(|line| line.bytes().all(|byte| byte.is_ascii_digit()))
        && lines.next().is_some();
    is_input || PRINTED.iter().all(|mark| text.contains(mark))
}

pub fn read(text: String) -> Result<Reading> {
    let syntax = Syntax {
        short: Short::Never,
        dashes: Marker::Operator,
        float_letters: "eE",
        ..Syntax::default()
    };
    let mut source = Source::new(text, syntax);
    // msolve's interface to Maple writes names such as `_w[1]`, and ours start with a letter.
    let underscores = pattern!(r"\b_+[A-Za-z]")
        .find_iter(&source.text)
        .filter(|found| !source.text[..found.start()].ends_with(char::is_alphabetic));
    let underscores: Vec<_> = underscores
        .map(|found| found.start()..found.end() - 1)
        .collect();
    source.blank(underscores);
    let ([names, characteristic], is_printed) = match PRINTED.map(|mark| marked_line(&source, mark))
    {
        [Some(names), Some(characteristic)] => ([names, characteristic], true),
        _ => (first_lines(&source)?, false),
    };
    let variables = parse_variables(&names.text)
        .map_err(|error| source.error(names.offset, error.to_string()))?;
    let digits = characteristic.text.trim();
    let prime = digits
        .parse()
        .map_err(|_| source.error(characteristic.offset, "expected the characteristic"))?;
    if !is_printed {
        source.blank([names.range(), characteristic.range()]);
    }
    let all = source.tokenize()?;
    // A printed basis is one list in brackets, and a colon ends it.
    let list = if is_printed {
        match source.split(all, ":")[..] {
            [] => None,
            [list] => source.inside(list, "["),
            [_, second, ..] => {
                return Err(source.error(source.offset(second), "give one list of polynomials"));
            }
        }
    } else {
        None
    };
    let items = source.split(list.unwrap_or(all), ",");
    let mut script = Script::new(source, InputFormat::Msolve, Dialect::NONE);
    let mut field = script.prime_field(prime, all);
    field.spelling = format!("a field of characteristic {digits:.40}");
    script.polynomials(field, variables, all)?;
    script.gather(items, all, Shape::Ideal)?;
    let mut reading = script.finish()?;
    reading
        .ring
        .iter_mut()
        .for_each(|ring| ring.offset = characteristic.offset);
    Ok(reading)
}
