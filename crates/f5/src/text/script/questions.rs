//! Statements that ask about the system or show something, and change nothing.

use super::collections::Collection;
use super::{Script, Value};
use crate::Result;
use crate::text::declared::{DeclaredField, FieldKind};
use crate::text::pattern::pattern;
use crate::text::source::Span;
use crate::text::token::Kind;

/// What a function that leaves its argument as it is returns.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::text) enum Question {
    /// Other generators of the same ideal.
    Basis,
    /// The zeros of an ideal or of one polynomial.
    Solutions,
    /// Anything else, such as the dimension or the leading ideal.
    Property,
}

/// The names that one system has for such functions.
pub(in crate::text) struct Questions {
    pub basis: &'static [&'static str],
    pub solutions: &'static [&'static str],
    pub property: &'static [&'static str],
}

impl Questions {
    pub fn find(&self, name: &str) -> Option<Question> {
        let kinds = [
            (self.basis, Question::Basis),
            (self.solutions, Question::Solutions),
            (self.property, Question::Property),
        ];
        kinds
            .into_iter()
            .find(|(names, _)| names.contains(&name))
            .map(|(_, question)| question)
    }
}

impl Script {
    /// A closing call on an ideal, or on its basis. It marks that ideal as the system.
    pub fn ask(&mut self, question: Question, subject: Span) -> Result<Option<Value>> {
        let value = match self.structure(subject)? {
            None if question == Question::Solutions => {
                Some(self.define(subject).map(|f| self.singleton(f))?)
            }
            Some(Value::Polynomial(f)) if question == Question::Solutions => {
                Some(self.singleton(f))
            }
            value => value,
        };
        match value {
            Some(Value::Collection(i) | Value::Generators(i)) => {
                self.collections[i].asked_at = Some(self.statement);
                self.collections[i].is_solved |= question != Question::Property;
            }
            Some(Value::Basis) => {}
            // The basis of a leading ideal is that of another system than any that we know.
            Some(Value::Opaque) if question == Question::Property => {}
            _ => {
                return Err(self.error(
                    subject,
                    "expected an ideal or a list that the text has defined",
                ));
            }
        }
        Ok(Some(if question == Question::Basis {
            Value::Basis
        } else {
            Value::Opaque
        }))
    }

    fn singleton(&mut self, polynomial: usize) -> Value {
        self.usages[polynomial].is_used = true;
        self.add_collection(Collection {
            items: vec![polynomial],
            offset: self.statement,
            ..Collection::default()
        })
    }

    /// Whether a span is `#L`, the length of something that has a name in Macaulay2 or Magma.
    pub fn is_length(&self, span: Span) -> bool {
        self.source()
            .slice(span)
            .first()
            .is_some_and(|token| token.is("#"))
            && self.bound(span.after(span.start)).is_some()
    }

    /// A statement that prints strings and values, and defines nothing.
    pub fn show(&mut self, arguments: Span) -> Result<bool> {
        for argument in self.source().split(arguments, ",") {
            if self.source().string(argument).is_none() && self.structure(argument)?.is_none() {
                return Err(self.not_understood(argument));
            }
        }
        Ok(true)
    }

    /// Passes over options, once it is clear that evaluating them changes nothing. They may hold names,
    /// numbers, strings, arithmetic, lists, `name = value`, and calls that make an order or a field.
    pub fn skip(&mut self, options: Span) -> Result<()> {
        self.warn_of_other_field(options);
        let source = self.source();
        let is_pure = pattern!(
            r"^(?:\w*(?:lex|_ordering|Field|Ring|[cC]losure)|gens|GF|Qp|Zp|Zmod|Integers|Rationals|TermOrder)$"
        );
        let outer: Vec<usize> = source.outer(options).collect();
        for (i, &token) in (options.start..).zip(source.slice(options)) {
            let is_called = source
                .slice(options.after(i))
                .first()
                .is_some_and(|next| next.is("("));
            let is_outer = || outer.binary_search(&i).is_ok();
            let is_harmless = match token.kind {
                Kind::Name => !is_called || is_pure.is_match(source.spelling(token)),
                Kind::Symbol('=') => is_outer() && source.spelling(token) == "=",
                Kind::Symbol(';') => is_outer(),
                Kind::Symbol(_) => token.is(",()[]{}⇒:.+-*/^\n"),
                _ => true,
            };
            if !is_harmless {
                return Err(self.not_understood(Span {
                    start: i,
                    end: options.end,
                }));
            }
        }
        Ok(())
    }

    /// The `L` of `f.roots(L)` is an option. If that is a p-adic field, our answer could be taken for the one over it.
    fn warn_of_other_field(&mut self, options: Span) {
        let own = self.current_ring().and_then(|ring| ring.field.as_ref());
        let is_other = |field: DeclaredField| field.kind == FieldKind::Padic && Some(&field) != own;
        let is_constructor = pattern!(r"^(?:Qp|Zp|[pP][aA]dic(?:Field|Ring))$");
        let found = (options.start..options.end)
            .map(|start| Span {
                start,
                end: start + 1,
            })
            .find(|&name| match self.bound_domain(name) {
                Some(domain) => domain.field.is_some_and(is_other),
                None => is_constructor.is_match(self.source().quote(name)),
            });
        if let Some(name) = found {
            let message = "this field is not read; to solve in it, define the polynomials over it";
            self.warn(self.source().offset(name), message);
        }
    }

    /// Refuses the options of a constructor that are not known to leave its polynomials as they are.
    pub fn check_options(&self, options: &[(String, Span)], harmless: &[&str]) -> Result<()> {
        match options
            .iter()
            .find(|(name, _)| !harmless.contains(&name.as_str()))
        {
            Some((name, value)) => {
                Err(self.error(*value, format!("the option {name:.40} is not understood")))
            }
            None => Ok(()),
        }
    }
}
