//! Tokens, and the characters that make up a name.

use super::pattern::pattern;
use crate::notation::is_name_character;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Number,
    /// In a polynomial, a name takes in its indices, such as the `[1]` of `x[1]`.
    Name,
    /// Punctuation or a newline, whatever its spelling: `**` is `^`, and `:=` is `=`.
    Symbol(char),
    /// An exponent such as `²`.
    Superscript,
    /// A string with its quotes.
    Quoted,
    /// A name to which the script gave a meaning.
    Bound,
    /// A name that converts its argument, as in `QQ(4)`.
    Coercion,
    /// What is left where another token took this one in.
    Blank,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token {
    pub kind: Kind,
    offset: u32,
    end: u32,
}

impl Token {
    pub fn new(kind: Kind, offset: usize, end: usize) -> Self {
        Self {
            kind,
            offset: offset as u32,
            end: end as u32,
        }
    }

    pub fn offset(self) -> usize {
        self.offset as usize
    }

    pub fn end(self) -> usize {
        self.end as usize
    }

    pub fn is(self, symbols: &str) -> bool {
        matches!(self.kind, Kind::Symbol(symbol) if symbols.chars().any(|c| c == symbol))
    }

    /// Whether this is a newline or a blank.
    pub fn is_space(self) -> bool {
        matches!(self.kind, Kind::Blank | Kind::Symbol('\n'))
    }

    pub fn touches(self, next: Self) -> bool {
        self.end == next.offset
    }

    pub fn ends_operand(self) -> bool {
        matches!(self.kind, Kind::Number | Kind::Name | Kind::Superscript) || self.is(")]")
    }
}

pub(super) const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹";

/// The length of the longest start of the text whose characters all belong.
pub(super) fn span(text: &str, belongs: impl Fn(char) -> bool) -> usize {
    text.find(|c| !belongs(c)).unwrap_or(text.len())
}

/// The length of the name that starts the text, with indices as in `x[1,2]`, `x(1)(2)`, `x_{1}` or `x[[1, 2]]`.
pub(super) fn name_length(text: &str) -> usize {
    let length = span(text, is_name_character);
    if &text[..length] == "O" || !text[length..].starts_with(['(', '[', '{']) {
        return length;
    }
    let indices = pattern!(
        r"^(?:\(\d+(?:,\s*\d+)*\)|\[\d+(?:,\s*\d+)*\]|\{\d+(?:,\s*\d+)*\}|\[\[\d+(?:,\s*\d+)*\]\])+"
    );
    length + indices.find(&text[length..]).map_or(0, |found| found.end())
}

/// How many tokens, from a number on, Singular takes as one: `3`, `3/4`, `3x2` or `3/4x2`.
pub(super) fn singular_factor_length(tokens: &[Token]) -> usize {
    let joins = |i: usize, fits: fn(Token) -> bool| {
        tokens
            .get(i)
            .is_some_and(|&t| fits(t) && tokens[i - 1].touches(t))
    };
    let length = if joins(1, |t| t.is("/")) && joins(2, |t| t.kind == Kind::Number) {
        3
    } else {
        1
    };
    length + usize::from(joins(length, |t| t.kind == Kind::Name))
}
