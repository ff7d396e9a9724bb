//! Where one polynomial ends and the next begins.

use std::ops::Range;

use super::SystemText;
use super::lexer::{Kind, Token};
use crate::Result;

const MAX_NESTING: usize = 200;

impl SystemText {
    pub(super) fn split(&mut self) -> Result<()> {
        let partner = self.match_brackets()?;
        let mut range = self.trim(0..self.tokens.len());
        if range.is_empty() {
            return Err(self.error(self.text.len(), "the input has no polynomial"));
        }
        let mut enclosed = false;
        loop {
            let headings = self.tokens[range.clone()].iter().take_while(|t| t.kind == Kind::Heading).count();
            let wrapped = headings > 0 && self.spelling(self.tokens[range.start + headings - 1]).ends_with("deal");
            let body = self.trim(range.start + headings..range.end);
            if body.is_empty() || partner[body.start] != body.end - 1 || body.len() == 1 {
                break;
            }
            let inside = self.trim(body.start + 1..body.end - 1);
            let has_comma = self.outer_tokens(inside.clone(), &partner).any(|i| self.tokens[i].is(","));
            if self.tokens[body.start].is("(") && !wrapped && !has_comma {
                break;
            }
            range = inside;
            enclosed = true;
            // OSCAR's `ideal(R, [...])` names the ring first.
            if let [ring, comma, ..] = self.tokens[range.clone()]
                && (wrapped && ring.kind == Kind::Name && comma.is(","))
                && self.tokens.get(self.trim(range.start + 2..range.end).start).is_some_and(|t| t.is("["))
            {
                range = self.trim(range.start + 2..range.end);
            }
        }
        self.split_list(range, &partner, enclosed)
    }

    /// For each opening bracket the position of its partner, and for other tokens their own.
    fn match_brackets(&self) -> Result<Vec<usize>> {
        let (mut partner, mut open): (Vec<usize>, Vec<usize>) = ((0..self.tokens.len()).collect(), Vec::new());
        for (i, token) in self.tokens.iter().enumerate() {
            if token.is("([{") {
                open.push(i);
                if open.len() > MAX_NESTING {
                    return Err(
                        self.error(token.offset(), format!("brackets nest deeper than the limit of {MAX_NESTING}"))
                    );
                }
            } else if token.is(")]}") {
                let fits = |&start: &usize| {
                    [("(", ")"), ("[", "]"), ("{", "}")].iter().any(|(a, b)| self.tokens[start].is(a) && token.is(b))
                };
                let start =
                    open.pop().filter(fits).ok_or_else(|| self.error(token.offset(), "this bracket closes nothing"))?;
                partner[start] = i;
            }
        }
        match open.pop() {
            Some(start) => Err(self.error(self.tokens[start].offset(), "this bracket is never closed")),
            None => Ok(partner),
        }
    }

    fn trim(&self, mut range: Range<usize>) -> Range<usize> {
        range.start += self.tokens[range.clone()].iter().take_while(|t| t.is("\n;")).count();
        range.end -= self.tokens[range.clone()].iter().rev().take_while(|t| t.is("\n;")).count();
        range
    }

    /// The positions in a range that are not inside brackets.
    fn outer_tokens<'a>(&self, range: Range<usize>, partner: &'a [usize]) -> impl Iterator<Item = usize> + use<'a> {
        std::iter::successors(Some(range.start), |&i| partner.get(i).map(|end| end + 1))
            .take_while(move |&i| i < range.end)
    }

    fn split_list(&mut self, range: Range<usize>, partner: &[usize], enclosed: bool) -> Result<()> {
        let has_commas = self.outer_tokens(range.clone(), partner).any(|i| self.tokens[i].is(","));
        let first = self.tokens.get(range.start).copied().filter(|t| t.kind == Kind::Heading);
        // Singular's `ideal I = ...;` encloses its list as brackets do.
        let enclosed = enclosed || first.is_some_and(|t| self.spelling(t).starts_with("ideal "));
        let mut start = range.start;
        for i in self.outer_tokens(range.clone(), partner) {
            let token = self.tokens[i];
            if token.kind == Kind::Heading {
                if first.is_none() || i > start || self.spelling(token).ends_with("deal") {
                    return Err(self
                        .error(token.offset(), "give one list of polynomials, with nothing else before or after it"));
                }
            } else if token.is(",") {
                self.check_comma(start, i)?;
            } else if !(token.is(";")
                || token.is("\n") && self.line_ends_polynomial(start..i, range.end, has_commas, enclosed)?)
            {
                continue;
            }
            self.push_polynomial(start..i);
            start = i + 1;
        }
        self.push_polynomial(start..range.end);
        Ok(())
    }

    fn push_polynomial(&mut self, range: Range<usize>) {
        let range = self.trim(range);
        if !range.is_empty() {
            self.polynomials.push(range);
        }
    }

    /// Refuses the comma of `0,5` and `1,000`, which would otherwise split a number in two.
    fn check_comma(&self, start: usize, comma: usize) -> Result<()> {
        let is_number = |t: &Token| t.kind == Kind::Number;
        if let ([before @ .., left], [_, right, ..]) = (&self.tokens[start..comma], &self.tokens[comma..])
            && (is_number(left) && is_number(right) && left.end() + 1 == right.offset())
            && before.last().is_none_or(|t| t.is("+-"))
            && (before.len() <= 1 || self.spelling(*left) == "0" || self.spelling(*right).starts_with("00"))
        {
            return Err(self
                .error(left.end(), "this comma could be part of a number; write a fraction, or put a space after it"));
        }
        Ok(())
    }

    /// Whether the newline after `so_far` separates two polynomials, or only wraps one.
    fn line_ends_polynomial(&self, so_far: Range<usize>, end: usize, has_commas: bool, enclosed: bool) -> Result<bool> {
        let Some(previous) = self.tokens[so_far.clone()].last() else { return Ok(true) };
        // Only the first of several newlines is looked at.
        if previous.is("\n+-*/^") {
            return Ok(false);
        }
        let Some(next) = self.tokens[so_far.end..end].iter().find(|t| !t.is("\n")) else { return Ok(true) };
        if next.is("*/^") || next.is("+") && (has_commas || enclosed) || next.is("-") && has_commas && enclosed {
            return Ok(false);
        }
        let is_spaced = self.text[next.end()..].starts_with(char::is_whitespace);
        if next.is("+") || next.is("-") && (has_commas || enclosed || is_spaced) {
            let message = "this line could start a polynomial or continue the last one; end the line before it with a comma or with the sign";
            return Err(self.error(next.offset(), message));
        }
        Ok(true)
    }
}
