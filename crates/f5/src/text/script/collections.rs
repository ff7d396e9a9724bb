//! Lists, sets and ideals of polynomials.

use super::{MAX_DEFINITIONS, Script, Value};
use crate::Result;
use crate::text::format::InputFormat;
use crate::text::names::identifier;
use crate::text::source::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::text) enum Shape {
    List,
    Set,
    /// The sum of lists, which joins them in Sage.
    Joined,
    Ideal,
}

#[derive(Default)]
pub(super) struct Collection {
    pub items: Vec<usize>,
    pub offset: usize,
    pub is_ideal: bool,
    /// Whether its system holds these items in this order, so that an index means there what it does here.
    pub is_ordered: bool,
    /// Whether it went into another.
    pub is_used: bool,
    /// Where the last statement that asks about it starts.
    pub asked_at: Option<usize>,
    /// Whether its basis or its solutions are asked for, and not only a property such as its dimension.
    pub is_solved: bool,
}

impl Script {
    /// The value of a list in brackets, of `ideal(..)` or of a sum of ideals.
    pub(super) fn collection(&mut self, span: Span) -> Result<Option<Value>> {
        let source = self.source();
        let tuple = || {
            source
                .inside(span, "(")
                .filter(|&inside| source.find(inside, ",").is_some())
        };
        if let Some(inside) = source.inside(span, "[{").or_else(tuple) {
            return self.list(inside, span).map(Some);
        }
        if let Some(("ideal" | "Ideal", rest)) = source.keyword(span)
            && let Some(inside) = source.inside(rest, "([{")
        {
            return self.ideal(inside, span).map(Some);
        }
        let Some(plus) = source.find(span, "+") else {
            return Ok(None);
        };
        let starts_with_ideal = match self.bound(span.before(plus)) {
            Some(&Value::Collection(i)) => self.collections[i].is_ideal,
            _ => source
                .keyword(span)
                .is_some_and(|(word, _)| word == "ideal"),
        };
        if !starts_with_ideal {
            return Ok(None);
        }
        // `I + f - g` is not the sum of `I` and `f - g`, and Maple's `<f, g>` can be a vector.
        if source.find(span, "-").is_some() || self.format == InputFormat::Maple {
            return Err(self.not_understood(span));
        }
        let summands = source.split(span, "+");
        self.gather(summands, span, Shape::Ideal).map(Some)
    }

    /// Whether a span is a list in square brackets, or the name of a list or of generators.
    pub fn is_list(&self, span: Span) -> bool {
        match self.bound(span) {
            Some(&Value::Collection(i)) => !self.collections[i].is_ideal,
            Some(Value::Generators(_)) => true,
            _ => self.source().inside(span, "[").is_some(),
        }
    }

    /// A list of polynomials. Brackets around one list leave it as it is.
    pub fn list(&mut self, inside: Span, whole: Span) -> Result<Value> {
        let items = self.source().items(inside, true)?;
        let is_set =
            self.source().inside(whole, "{").is_some() && self.format != InputFormat::Macaulay2;
        self.gather(items, whole, if is_set { Shape::Set } else { Shape::List })
    }

    /// An ideal of polynomials and of lists of them. Its ring may come first.
    pub fn ideal(&mut self, inside: Span, whole: Span) -> Result<Value> {
        let mut items = self.source().items(inside, true)?;
        if let [first, second, ..] = items[..]
            && self.source().word(first).is_some()
        {
            let is_unbound_ring =
                self.bound(first).is_none() && self.source().inside(second, "[").is_some();
            if is_unbound_ring || self.bound_domain(first).is_some() {
                self.expect_ring(first)?;
                items.remove(0);
            }
            if is_unbound_ring {
                self.note_undeclared_ring(first);
            }
        }
        self.gather(items, whole, Shape::Ideal)
    }

    /// The `R` of `ideal(R, [f, g])`, if the text does not declare it. Such a name could also be a generator.
    fn note_undeclared_ring(&mut self, span: Span) {
        let name = self.source().quote(span).to_owned();
        let offset = self.source().offset(span);
        if !name.starts_with(char::is_uppercase) {
            let message = "the name before this list is taken for a ring; if it is a generator, put it in the list";
            self.warn(offset, message);
        }
        self.undeclared_rings.push((name, offset));
    }

    pub fn gather(&mut self, parts: Vec<Span>, whole: Span, shape: Shape) -> Result<Value> {
        let mut collection = Collection {
            offset: self.source().offset(whole),
            is_ideal: shape == Shape::Ideal,
            is_ordered: match shape {
                Shape::List | Shape::Joined => true,
                Shape::Set => false,
                // Other systems may drop zeros and repetitions, and so does Singular's sum of ideals.
                Shape::Ideal => self.format == InputFormat::Singular && !self.is_sum(&parts),
            },
            ..Collection::default()
        };
        let takes_lists = matches!(shape, Shape::Ideal | Shape::Joined);
        for &part in &parts {
            let value = self.value(part)?;
            match value {
                Value::Polynomial(definition) => {
                    self.usages[definition].is_used = true;
                    collection.items.push(definition);
                }
                Value::Collection(i) | Value::Generators(i) if takes_lists || parts.len() == 1 => {
                    let inner = &mut self.collections[i];
                    inner.is_used = true;
                    collection.items.extend(&inner.items);
                    // Singular's empty ideal has the one generator 0.
                    collection.is_ordered &=
                        takes_lists && inner.is_ordered && !inner.items.is_empty();
                    collection.is_ordered &= matches!(value, Value::Collection(_));
                }
                _ => {
                    return Err(self.error(
                        part,
                        "expected a polynomial; give one list of them, with no list inside",
                    ));
                }
            }
            if collection.items.len() > MAX_DEFINITIONS {
                return Err(self.error(part, "the list passes the limit of 2^20 polynomials"));
            }
        }
        Ok(self.add_collection(collection))
    }

    fn is_sum(&self, parts: &[Span]) -> bool {
        matches!(parts, [first, second, ..] if self.source().find(Span { start: first.end, end: second.start }, "+").is_some())
    }

    pub(super) fn add_collection(&mut self, collection: Collection) -> Value {
        self.collections.push(collection);
        Value::Collection(self.collections.len() - 1)
    }

    /// The generators of an ideal, of a list or of a basis, or the variables of a ring.
    pub fn generators(&mut self, subject: Span) -> Result<Value> {
        match self.structure(subject)? {
            Some(Value::Collection(i) | Value::Generators(i)) => Ok(Value::Generators(i)),
            Some(Value::Domain(ring)) if self.current_ring() == Some(&ring) => {
                Ok(Value::Variables(ring.variables))
            }
            Some(result @ (Value::Basis | Value::Opaque)) => Ok(result),
            _ => Err(self.not_understood(subject)),
        }
    }

    /// The names in a list of variables, which is then no candidate for the system.
    pub fn listed_variables(&mut self, list: Span) -> Result<Vec<String>> {
        let Some(Value::Collection(i)) = self.structure(list)? else {
            return Err(self.not_understood(list));
        };
        self.collections[i].is_used = true;
        let mut names = Vec::new();
        for &item in &self.collections[i].items {
            let span = self.program.definitions[item].span;
            let name = self
                .source()
                .word(span)
                .ok_or_else(|| self.error(span, "expected the name of a variable"))?;
            names.push(identifier(name));
        }
        Ok(names)
    }
}
