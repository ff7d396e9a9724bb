//! From characters to tokens, without the comments and the declarations.

use rustc_hash::FxHashSet;

use super::{SystemText, pattern};
use crate::Result;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Number,
    /// A name with its indices, such as `x[1]`.
    Name,
    /// One of `+ - * / ^ ( ) [ ] { } , ;` or a newline, whatever its spelling.
    Symbol(char),
    /// An exponent such as `²`.
    Superscript,
    /// What introduces a list or a polynomial: `I =`, `ideal`.
    Heading,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token {
    pub kind: Kind,
    offset: u32,
    end: u32,
}

impl Token {
    pub fn offset(self) -> usize {
        self.offset as usize
    }

    pub fn end(self) -> usize {
        self.end as usize
    }

    pub fn is(self, symbols: &str) -> bool {
        matches!(self.kind, Kind::Symbol(symbol) if symbols.contains(symbol))
    }

    /// Whether an operand can end with this token.
    pub fn ends_operand(self) -> bool {
        matches!(self.kind, Kind::Number | Kind::Name | Kind::Superscript) || self.is(")")
    }
}

pub(super) const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹";

pub(super) fn is_name_character(c: char) -> bool {
    c.is_alphabetic() || c.is_ascii_digit() || c == '_'
}

fn span(text: &str, belongs: impl Fn(char) -> bool) -> usize {
    text.find(|c| !belongs(c)).unwrap_or(text.len())
}

/// The length of the name that starts the text, with indices as in `x[1,2]`, `x(1)(2)` or `x_{1}`.
pub(super) fn name_length(text: &str) -> usize {
    let length = span(text, is_name_character);
    if &text[..length] == "O" || !text[length..].starts_with(['(', '[', '{']) {
        return length;
    }
    let indices = pattern!(r"^(?:\(\d+(?:, ?\d+)*\)|\[\d+(?:, ?\d+)*\]|\{\d+(?:, ?\d+)*\})+");
    length + indices.find(&text[length..]).map_or(0, |found| found.end())
}

impl SystemText {
    pub(super) fn tokenize(&mut self) -> Result<()> {
        let text = self.text.clone();
        let mut names = FxHashSet::default();
        let mut offset = 0;
        while let Some(c) = text[offset..].chars().next() {
            let rest = &text[offset..];
            let starts_statement = self.tokens.last().is_none_or(|t| t.kind == Kind::Heading || t.is("\n;,"));
            let (kind, length) = if c != '\n' && (c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}')) {
                (None, c.len_utf8())
            } else if let Some(length) = self.comment(offset, &names)? {
                (None, length)
            } else if (starts_statement || rest.starts_with("of "))
                && is_name_character(c)
                && let Some(found) = self.declaration(offset)?
            {
                found
            } else {
                let (kind, length) = self.token(offset, c)?;
                if kind == Kind::Name {
                    names.insert(&rest[..length]);
                }
                (Some(kind), length)
            };
            self.tokens.extend(kind.map(|kind| Token { kind, offset: offset as u32, end: (offset + length) as u32 }));
            offset += length;
        }
        Ok(())
    }

    fn token(&self, offset: usize, c: char) -> Result<(Kind, usize)> {
        let rest = &self.text[offset..];
        let symbol = |symbol| (Kind::Symbol(symbol), c.len_utf8());
        Ok(match c {
            '0'..='9' => (Kind::Number, span(rest, |c| c.is_ascii_digit())),
            '*' if rest.starts_with("**") => (Kind::Symbol('^'), 2),
            '/' if rest.starts_with("//") => (Kind::Symbol('/'), 2),
            '+' | '-' | '*' | '/' | '^' | '(' | ')' | '[' | ']' | '{' | '}' | ',' | ';' | '\n' => symbol(c),
            '−' | '–' => symbol('-'),
            '·' | '⋅' | '×' => symbol('*'),
            _ if SUPERSCRIPTS.contains(c) => (Kind::Superscript, span(rest, |c| SUPERSCRIPTS.contains(c))),
            _ if c.is_alphabetic() => (Kind::Name, name_length(rest)),
            '.' => return Err(self.error(offset, "a decimal point is ambiguous here; write a fraction such as 3/2")),
            '=' => return Err(self.error(offset, "unexpected `=`; write the equation a = b as the polynomial a - b")),
            _ => return Err(self.error(offset, format!("unexpected character {c:?}"))),
        })
    }

    /// The length of the comment at this offset, if there is one.
    ///
    /// Singular's `//` is also OSCAR's division, and Macaulay2's `--` is also two signs. After an
    /// operand they are operators if they touch it, and ambiguous if what follows could be algebra.
    fn comment(&mut self, offset: usize, names: &FxHashSet<&str>) -> Result<Option<usize>> {
        let rest = &self.text[offset..];
        let line = || &rest[..span(rest, |c| c != '\n')];
        if let Some(body) = rest.strip_prefix("/*") {
            return body
                .find("*/")
                .map(|end| Some(end + 4))
                .ok_or_else(|| self.error(offset, "this comment is never closed"));
        }
        if rest.starts_with("#=") && !rest.starts_with("#==") {
            return Err(self.error(offset, "`#=` starts a block comment in Julia but a line comment in Sage; use `# `"));
        }
        if rest.starts_with('#') {
            let (length, names) = (line().len(), line().strip_prefix("# variables: ").map(super::parse_variables));
            if let Some(Ok(names)) = names {
                self.declare(offset, names)?;
            }
            return Ok(Some(length));
        }
        if !rest.starts_with("//") && !rest.starts_with("--") {
            return Ok(None);
        }
        let previous = self.tokens.last().copied();
        let follows_operand = previous.is_some_and(Token::ends_operand);
        if follows_operand
            && previous.is_some_and(|t| t.end() == offset)
            && rest[2..].starts_with(|c: char| c.is_ascii_digit() || c == '(')
        {
            return Ok(None);
        }
        let words: Vec<&str> = line()[2..].split(|c| !is_name_character(c)).filter(|word| !word.is_empty()).collect();
        let is_operand = |word: &&str| {
            word.chars().count() == 1 || names.contains(word) || word.starts_with(|c: char| c.is_ascii_digit())
        };
        let is_algebra = !words.is_empty() && words.iter().all(is_operand);
        let is_signs = rest.starts_with("--") && !rest[2..].starts_with([' ', '-']);
        if is_algebra && (follows_operand || is_signs) {
            let message = format!("`{}` could be an operator or start a comment; write comments with #", &rest[..2]);
            return Err(self.error(offset, message));
        }
        Ok(Some(line().len()))
    }
}
