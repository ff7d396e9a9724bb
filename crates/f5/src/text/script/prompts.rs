//! A pasted session: what follows a prompt is read, and what the program answered is not.

use regex_lite::Regex;

use crate::Result;
use crate::text::pattern::pattern;
use crate::text::source::Source;
use crate::text::syntax::{Marker, Syntax};

/// How one program's session looks. Each pattern matches at the start of a line.
pub(in crate::text) struct Session {
    pub prompt: &'static Regex,
    /// The start of an answer that looks like an assignment, such as `o1 =`.
    pub answer: Option<&'static Regex>,
}

impl Session {
    /// Blanks the prompts and the answers, if the text has a prompt. Text before the first is code.
    pub fn strip(&self, source: &mut Source) -> Result<()> {
        let mut blanks = Vec::new();
        let mut depth = 0;
        let mut is_open = false;
        let mut last_assigns = false;
        // An assignment, or a call that changes its subject, such as `F.append(f)`, `push!(F, f)` or `Append(~F, f)`.
        let change = pattern!(
            r"^\s*(?:(?:[a-z]+ +)?[\w.<>,() \[\]]*[\w>)\]] *[-+*/^:]?=[^=>]",
            r"|[A-Za-z]\w*(?:\.[a-z]\w*\(|!\(|\(~))"
        );
        let failure = pattern!(
            r"^\s*(?:\? |Traceback|Error,|ERROR:|\w*Error\b|Runtime error|User error|stdio:.*error)"
        );
        for (offset, line) in source.lines() {
            let head = &line[..(0..=line.len().min(200))
                .rfind(|&i| line.is_char_boundary(i))
                .unwrap_or(0)];
            let looks_like_change = || {
                change.is_match(head) && !self.answer.is_some_and(|answer| answer.is_match(head))
            };
            let code = match self.prompt.find(head) {
                Some(prompt) => {
                    blanks.push(offset..offset + prompt.end());
                    &line[prompt.end()..]
                }
                None if blanks.is_empty() || is_open => line,
                None if last_assigns && failure.is_match(head) => {
                    return Err(source.error(
                        offset,
                        "the assignment before this line failed; delete it and its error",
                    ));
                }
                None if is_terminated(line, &source.syntax) || looks_like_change() => {
                    return Err(source.error(
                        offset,
                        "this statement has no prompt, unlike those before it",
                    ));
                }
                None => {
                    blanks.push(offset..offset + line.len());
                    continue;
                }
            };
            // A statement goes on, without a prompt, while a bracket is open or an operand is missing.
            let code = without_comment(code, &source.syntax);
            depth += code.matches(['(', '[', '{']).count() as i64
                - code.matches([')', ']', '}']).count() as i64;
            if !code.is_empty() {
                let is_unended =
                    !source.syntax.terminators.is_empty() && !is_terminated(code, &source.syntax);
                is_open = depth > 0
                    || is_unended
                    || code.ends_with(['+', '-', '*', '/', '^', ',', '=', '\\']);
                last_assigns = change.is_match(code) && code.contains('=');
            }
        }
        source.blank(blanks);
        Ok(())
    }
}

/// Whether a line ends as a statement does. No answer ends so.
fn is_terminated(line: &str, syntax: &Syntax) -> bool {
    without_comment(line, syntax).ends_with(|c| syntax.terminators.contains(c))
}

/// A line without the comment and the spaces that end it.
fn without_comment<'a>(line: &'a str, syntax: &Syntax) -> &'a str {
    let marks = [
        ("#", syntax.hash),
        ("//", syntax.slashes),
        ("--", syntax.dashes),
    ];
    let starts = marks
        .iter()
        .filter(|(_, marker)| *marker == Marker::Comment)
        .filter_map(|(mark, _)| line.find(mark));
    let code = line[..starts.min().unwrap_or(line.len())].trim_end();
    let block = syntax
        .block_comment
        .filter(|marks| code.ends_with(marks.close));
    let start = block.and_then(|marks| code.rfind(marks.open));
    code[..start.unwrap_or(code.len())].trim_end()
}
