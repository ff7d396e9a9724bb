//! The spellings of the names of variables.

use rug::Integer;

use super::pattern::pattern;
use super::syntax::Short;
use super::token::{name_length, span};
use crate::notation::check_name;
use crate::polynomials::ring::MAX_VARIABLES;
use crate::{Error, Result, Ring, ValuedField};

/// A spelling as an identifier: `x[1]` and `x(1)` are `x1`, `x_{1}` is `x_1`, `x[1,2]` is `x1_2`.
pub(super) fn identifier(spelling: &str) -> String {
    let (base, indices) =
        spelling.split_at(spelling.find(['(', '[', '{']).unwrap_or(spelling.len()));
    let indices: Vec<&str> = indices
        .split(|c: char| !c.is_ascii_digit())
        .filter(|index| !index.is_empty())
        .collect();
    let joint = if base.ends_with(|c: char| c.is_ascii_digit()) && !indices.is_empty() {
        "_"
    } else {
        ""
    };
    format!("{base}{joint}{}", indices.join("_"))
}

/// What all spellings of a variable share: its stem and its indices. This also sorts `x2` before `x10`.
pub(super) fn key(spelling: &str) -> (String, Vec<(Integer, usize)>) {
    let name = identifier(spelling);
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit() || c == '_');
    let indices = name[stem.len()..]
        .split('_')
        .filter_map(|index| Some((index.parse().ok()?, index.len())))
        .collect();
    (stem.to_owned(), indices)
}

/// Reads a list of variables, in any spelling and with ranges.
///
/// ```
/// assert_eq!(f5::parse_variables("x(1..2), y_0..y_1, z[3]")?, ["x1", "x2", "y_0", "y_1", "z3"]);
/// # Ok::<(), f5::Error>(())
/// ```
pub fn parse_variables(list: &str) -> Result<Vec<String>> {
    let mut names = Vec::new();
    let mut depth = 0;
    let separates = |c: char| {
        depth += i32::from("([{".contains(c)) - i32::from(")]}".contains(c));
        c == ',' && depth == 0
    };
    for item in list
        .trim()
        .trim_end_matches(',')
        .split(separates)
        .map(|item| item.trim().trim_matches(['"', '\'']))
    {
        match expand(item) {
            Some(range) => names.extend(range),
            None => names.push(if name_length(item) == item.len() {
                identifier(item)
            } else {
                item.to_owned()
            }),
        }
        if names.len() > MAX_VARIABLES {
            return Err(Error::TooLarge(format!(
                "the variables pass the limit of {MAX_VARIABLES}"
            )));
        }
    }
    names.iter().try_for_each(|name| check_name(name))?;
    Ok(names)
}

/// The names of a range: `a..c`, `x1..x3`, `x_(1,1)..x_(2,3)`, `x[1:3]` or `x(1..2)(1..3)`. The last index runs fastest.
fn expand(item: &str) -> Option<Vec<String>> {
    let numbers = |text: &str| -> Option<Vec<u32>> {
        text.split(|c: char| !c.is_ascii_digit())
            .filter(|digits| !digits.is_empty())
            .map(|digits| digits.parse().ok())
            .collect()
    };
    let (stem, ranges): (&str, Vec<(u32, u32)>) = if let Some(found) =
        pattern!(r"^(\w+)((?:[(\[]\d+(?:(?:\.\.|:)\d+)?[)\]])+)$").captures(item)
    {
        let groups = found[2]
            .split([')', ']'])
            .filter(|group| !group.is_empty())
            .map(numbers);
        let ranges = groups
            .map(|ends| Some((*ends.as_ref()?.first()?, *ends?.last()?)))
            .collect::<Option<_>>()?;
        (found.get(1)?.as_str(), ranges)
    } else {
        let (first, last) = item
            .split_once("..")
            .map(|(first, last)| (first.trim(), last.trim()))?;
        if let (&[a], &[b]) = (first.as_bytes(), last.as_bytes()) {
            return (a <= b).then(|| {
                (a..=b)
                    .map(|letter| char::from(letter).to_string())
                    .collect()
            });
        }
        let stem = first.trim_end_matches(|c: char| c.is_ascii_digit() || "(), ".contains(c));
        let low = numbers(&first[stem.len()..])?;
        let high = numbers(last.strip_prefix(stem)?)?;
        let is_indices = last[stem.len()..]
            .chars()
            .all(|c| c.is_ascii_digit() || "(), ".contains(c));
        (is_indices && !low.is_empty() && low.len() == high.len())
            .then(|| (stem, low.into_iter().zip(high).collect()))?
    };
    let mut spellings = vec![stem.to_owned()];
    for (low, high) in ranges {
        let longer = spellings
            .iter()
            .flat_map(|start| (low..=high).map(move |i| format!("{start}[{i}]")));
        spellings = longer.take(MAX_VARIABLES + 1).collect();
    }
    // `x(01)` is no range, and keeps its spelling.
    (!spellings.is_empty() && item.contains(['.', ':'])).then(|| {
        spellings
            .iter()
            .map(|spelling| identifier(spelling))
            .collect()
    })
}

/// The position of the variable of this name, or else of the only one with the same stem and indices.
pub(super) fn find_variable(variables: &[String], spelling: &str) -> Option<usize> {
    variables
        .iter()
        .position(|name| name == spelling)
        .or_else(|| {
            let wanted = key(spelling);
            let mut alike = (0..variables.len()).filter(|&i| key(&variables[i]) == wanted);
            alike.next().filter(|_| alike.next().is_none())
        })
}

/// The variables, or the parameter, and their exponents in a name such as `x2y`.
pub(super) fn short_factors<'a, F: ValuedField>(
    mut name: &'a str,
    short: Short,
    ring: &Ring<F>,
) -> Option<Vec<(&'a str, u32)>> {
    let variables = ring.variables();
    let longest = match short {
        Short::Never => return None,
        Short::IfLetters if variables.iter().any(|name| name.len() > 1) => return None,
        Short::IfLetters | Short::Singular => 1,
        Short::Gfan => variables.iter().map(String::len).max().unwrap_or(1),
    };
    let is_factor = |text: &&str| {
        variables.iter().any(|variable| variable == text) || ring.field().constant(text).is_some()
    };
    let mut factors = Vec::new();
    while !name.is_empty() {
        let factor = (1..=longest)
            .rev()
            .filter_map(|length| name.get(..length))
            .find(is_factor)?;
        let rest = &name[factor.len()..];
        let (digits, rest) = rest.split_at(span(rest, |c| c.is_ascii_digit()));
        // Nobody writes the powers 0 and 1, so `x1` is a misspelt variable.
        let exponent = if digits.is_empty() {
            1
        } else {
            digits
                .parse()
                .ok()
                .filter(|&e| e > 1 && !digits.starts_with('0'))?
        };
        factors.push((factor, exponent));
        name = rest;
    }
    Some(factors)
}
