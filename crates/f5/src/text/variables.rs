//! Which names of a text are its variables.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::names::{find_variable, identifier, key};
use super::pattern::pattern;
use super::syntax::Short;
use super::system::SystemText;
use super::token::{Kind, Token};
use crate::polynomials::ring::MAX_VARIABLES;
use crate::{Error, Result, ValuedField};

impl SystemText {
    /// The positions of the tokens of all expressions.
    pub(super) fn positions(&self) -> impl Iterator<Item = usize> {
        self.reading
            .program
            .definitions
            .iter()
            .flat_map(|definition| definition.span.start..definition.span.end)
    }

    /// The first token of each name that the text does not assign.
    pub(super) fn names(&self) -> Vec<Token> {
        let source = self.source();
        let mut seen = FxHashSet::default();
        let names = self
            .positions()
            .map(|i| source.tokens[i])
            .filter(|token| token.kind == Kind::Name);
        names
            .filter(|&token| source.spelling(token) != "O" && seen.insert(source.spelling(token)))
            .collect()
    }

    /// The variables that the text declares; otherwise those that occur, sorted by name and index.
    ///
    /// Names that could also be products or powers, such as `xy` beside `x` and `y`, are an error.
    pub fn variables<F: ValuedField>(&self, field: &F) -> Result<Vec<String>> {
        if let Some(declared) = self.declared_variables() {
            return Ok(declared
                .iter()
                .filter(|name| field.constant(name).is_none())
                .cloned()
                .collect());
        }
        let source = self.source();
        let mut found = BTreeMap::<_, Token>::new();
        for token in self
            .names()
            .into_iter()
            .filter(|&token| field.constant(source.spelling(token)).is_none())
        {
            let name = source.spelling(token);
            let first = source.spelling(*found.entry(key(name)).or_insert(token));
            if first.replace(char::is_whitespace, "") != name.replace(char::is_whitespace, "") {
                return Err(self.ambiguous(token, &format!("or may not be the variable {first}")));
            }
            if found.len() > MAX_VARIABLES {
                return Err(source.error(
                    token.offset(),
                    format!("the variables pass the limit of {MAX_VARIABLES}"),
                ));
            }
        }
        for pair in self.positions().filter_map(|i| source.tokens.get(i..i + 2)) {
            let number = pair[0];
            let token = pair[1];
            let name = source.spelling(pair[1]);
            let follows =
                number.kind == Kind::Number && token.kind == Kind::Name && number.touches(token);
            if follows
                && field.constant(name).is_none()
                && pattern!(r"^[a-zA-Z]+\d|^[a-zA-Z]{2}|^[eE]$").is_match(name)
            {
                return Err(self.ambiguous(
                    token,
                    "be a variable, a product or a power after this number",
                ));
            }
        }
        let has_operators = source.tokens.iter().any(|t| t.is("*^"));
        for (&token, (stem, _)) in found.values().zip(found.keys()) {
            let name = source.spelling(token);
            let is_stem = |letter: char| found.keys().any(|(stem, _)| stem.chars().eq([letter]));
            let is_product = pattern!(r"^(?:[a-zA-Z]\d*){2,}$").is_match(name)
                && (stem.contains(|c: char| c.is_ascii_digit())
                    || stem.chars().all(is_stem)
                    || !has_operators && stem.len() <= 3);
            let is_power = pattern!(r"^[a-zA-Z](?:[2-9]|[1-9]\d+)$").is_match(name)
                && !found.contains_key(&key(&format!("{stem}1")))
                && (found.contains_key(&key(stem))
                    || matches!(source.syntax.short, Short::Singular | Short::Gfan)
                        && !has_operators);
            if is_product || is_power {
                return Err(self.ambiguous(
                    token,
                    "be one variable, or a product or power without * and ^",
                ));
            }
        }
        Ok(found
            .values()
            .map(|&token| identifier(source.spelling(token)))
            .collect())
    }

    /// In a programming language `x1`, `x_1` and `x[1]` are three things, which must not become one variable.
    pub(super) fn check_spellings(&self, variables: &[String]) -> Result<()> {
        if !self.format.is_language() {
            return Ok(());
        }
        let mut spellings = vec![None; variables.len()];
        for token in self.names() {
            let spelling = self
                .source()
                .spelling(token)
                .replace(char::is_whitespace, "");
            let Some(variable) = find_variable(variables, &spelling) else {
                continue;
            };
            let first = spellings[variable].get_or_insert(spelling.clone());
            if *first != spelling {
                let message = format!(
                    "{spelling:.40} and {first:.40} are different names in {}; rename one",
                    self.format
                );
                return Err(self.source().error(token.offset(), message));
            }
        }
        Ok(())
    }

    fn ambiguous(&self, token: Token, reading: &str) -> Error {
        self.source().error(
            token.offset(),
            format!(
                "{} may {reading}; list the variables (--vars) to settle it",
                self.source().spelling(token)
            ),
        )
    }
}
