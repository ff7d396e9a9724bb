//! The names of variables: their spellings, and finding them in a text.

use std::collections::BTreeMap;

use rug::Integer;

use super::lexer::{Kind, Token, is_name_character, name_length};
use super::{SystemText, pattern};
use crate::polynomials::ring::MAX_VARIABLES;
use crate::{Error, Result, ValuedField};

pub(crate) fn check_name(name: &str) -> Result<()> {
    if name.starts_with(char::is_alphabetic)
        && name.chars().all(is_name_character)
        && !["O", "ideal", "Ideal"].contains(&name)
    {
        return Ok(());
    }
    Err(Error::Invalid(format!(
        "{name:?} cannot name a variable: use a letter, then letters, digits or _ (O and ideal are taken)"
    )))
}

/// A spelling as an identifier: `x[1]` and `x(1)` are `x1`, `x_{1}` is `x_1`, `x[1,2]` is `x1_2`.
pub(super) fn identifier(spelling: &str) -> String {
    let (base, indices) = spelling.split_at(spelling.find(['(', '[', '{']).unwrap_or(spelling.len()));
    let indices: Vec<&str> = indices.split(|c: char| !c.is_ascii_digit()).filter(|index| !index.is_empty()).collect();
    let joint = if base.ends_with(|c: char| c.is_ascii_digit()) && !indices.is_empty() { "_" } else { "" };
    format!("{base}{joint}{}", indices.join("_"))
}

/// What all spellings of a variable share: its stem and its indices. This also sorts `x2` before `x10`.
pub(super) fn key(spelling: &str) -> (String, Vec<(Integer, usize)>) {
    let name = identifier(spelling);
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit() || c == '_');
    let indices = name[stem.len()..].split('_').filter_map(|index| Some((index.parse().ok()?, index.len()))).collect();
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
    for item in list.trim().trim_end_matches(',').split(separates).map(|item| item.trim().trim_matches(['"', '\''])) {
        let range = pattern!(r"^(\w+)[(\[](\d+)(?:\.\.|:)(\d+)[)\]]$").captures(item);
        let range =
            range.or_else(|| pattern!(r"^(\w*?)(\d+) *\.\. *(\w*?)(\d+)$").captures(item).filter(|c| c[1] == c[3]));
        match range
            .and_then(|c| Some((c[1].to_owned(), c[2].parse::<u32>().ok()?, c[c.len() - 1].parse::<u32>().ok()?)))
        {
            Some((stem, low, high)) if low <= high => {
                names.extend((low..=high).take(MAX_VARIABLES + 1).map(|i| format!("{stem}{i}")))
            }
            _ => names.push(if name_length(item) == item.len() { identifier(item) } else { item.to_owned() }),
        }
        if names.len() > MAX_VARIABLES {
            return Err(Error::TooLarge(format!("the variables pass the limit of {MAX_VARIABLES}")));
        }
    }
    names.iter().try_for_each(|name| check_name(name))?;
    Ok(names)
}

impl SystemText {
    /// The variables that the text declares; otherwise those that occur, sorted by name and index.
    ///
    /// Names that could also be products or powers, such as `xy` beside `x` and `y`, are an error.
    pub fn variables<F: ValuedField>(&self, field: &F) -> Result<Vec<String>> {
        if let Some(declared) = &self.declared {
            return Ok(declared.iter().filter(|name| field.constant(name).is_none()).cloned().collect());
        }
        let mut found: BTreeMap<_, Token> = BTreeMap::new();
        for i in self.polynomials.iter().flat_map(Clone::clone) {
            let (token, name) = (self.tokens[i], self.spelling(self.tokens[i]));
            if token.kind != Kind::Name || name == "O" || field.constant(name).is_some() {
                continue;
            }
            let first = self.spelling(*found.entry(key(name)).or_insert(token));
            if first != name {
                return Err(self.ambiguous(token, &format!("or may not be the variable {first}")));
            }
            let after_number =
                i > 0 && self.tokens[i - 1].kind == Kind::Number && self.tokens[i - 1].end() == token.offset();
            if after_number && pattern!(r"^[a-zA-Z]+\d|^[a-zA-Z]{2}|^[eE]$").is_match(name) {
                return Err(self.ambiguous(token, "be a variable, a product or a power after this number"));
            }
            if found.len() > MAX_VARIABLES {
                return Err(self.error(token.offset(), format!("the variables pass the limit of {MAX_VARIABLES}")));
            }
        }
        let has_operators = self.tokens.iter().any(|t| t.is("*^"));
        for (&token, (stem, _)) in found.values().zip(found.keys()) {
            let name = self.spelling(token);
            let is_stem = |letter: char| found.keys().any(|(stem, _)| stem.chars().eq([letter]));
            let is_product = pattern!(r"^(?:[a-zA-Z]\d*){2,}$").is_match(name)
                && (stem.contains(|c: char| c.is_ascii_digit())
                    || stem.chars().all(is_stem)
                    || !has_operators && stem.len() <= 3);
            let is_power = pattern!(r"^[a-zA-Z](?:[2-9]|[1-9]\d+)$").is_match(name)
                && !found.contains_key(&key(&format!("{stem}1")))
                && (found.contains_key(&key(stem)) || self.short_notation && !has_operators);
            if is_product || is_power {
                return Err(self.ambiguous(token, "be one variable, or a product or power without * and ^"));
            }
        }
        Ok(found.values().map(|&token| identifier(self.spelling(token))).collect())
    }

    fn ambiguous(&self, token: Token, reading: &str) -> Error {
        self.error(
            token.offset(),
            format!("{} may {reading}; list the variables (--vars) to settle it", self.spelling(token)),
        )
    }
}
