//! What the scripts of all systems share: names bound to rings, polynomials and lists, and the
//! question of which of them is the system. There are no loops, branches or user functions.

mod assignment;
mod choice;
mod collections;
mod prompts;
mod questions;
mod resolution;
mod rings;
mod tropical;

pub(super) use choice::Reading;
use collections::Collection;
pub(super) use collections::Shape;
pub(super) use prompts::Session;
pub(super) use questions::{Question, Questions};
use rug::Integer;
use rustc_hash::{FxHashMap, FxHashSet};

use super::declared::{DeclaredField, TropicalCall};
use super::expression;
use super::program::{Definition, Domain, Program};
use super::source::{Source, Span};
use crate::text::format::InputFormat;
use crate::{Error, Result};

const MAX_DEFINITIONS: usize = 1 << 20;
const MAX_DEPTH: usize = 100;

/// What a name can stand for.
#[derive(Clone, Debug)]
pub(super) enum Value {
    /// A definition, which may be a scalar.
    Polynomial(usize),
    Variable(String),
    /// An array of variables.
    Variables(Vec<String>),
    /// Variables with several indices from 1, of which the first runs fastest.
    Array {
        names: Vec<String>,
        shape: Vec<usize>,
    },
    /// A list or an ideal.
    Collection(usize),
    /// The generators of a collection, as a matrix or a vector whose sums and order we do not follow.
    Generators(usize),
    /// A table of Maple. Each entry is bound under its whole name, such as `c[1]`.
    Table,
    Domain(Domain),
    Tuple(Vec<Value>),
    /// A tropical semiring map of OSCAR.
    Semiring(TropicalCall),
    /// A Gröbner basis of an ideal of the text. It can be shown or asked about, but not computed with.
    Basis,
    /// Any other value that we do not compute, such as a dimension. It can only be shown.
    Opaque,
    /// A variable of a ring that another has replaced.
    Stale,
}

/// A system's own statements and expressions. Each hook is tried before the shared forms.
#[derive(Clone, Copy)]
pub(super) struct Dialect {
    /// Whether it took the statement.
    pub statement: fn(&mut Script, Span) -> Result<bool>,
    pub value: fn(&mut Script, Span) -> Result<Option<Value>>,
}

impl Dialect {
    pub const NONE: Self = Self {
        statement: |_, _| Ok(false),
        value: |_, _| Ok(None),
    };
}

/// How a definition figures in the script.
#[derive(Default)]
struct Usage {
    has_variables: bool,
    is_used: bool,
    /// The name that it was given, and where its `=` is.
    label: Option<(String, usize)>,
}

pub(super) struct Script {
    pub program: Program,
    format: InputFormat,
    dialect: Dialect,
    bindings: FxHashMap<String, Value>,
    usages: Vec<Usage>,
    collections: Vec<Collection>,
    /// The polynomials that stand alone, as in a plain list.
    bare: Vec<usize>,
    /// The latest ring of polynomials, or else the latest field.
    ring: Option<Domain>,
    /// The names that were taken for a ring which the text does not declare, and where.
    undeclared_rings: Vec<(String, usize)>,
    /// The fields into which numbers were converted, and where.
    conversions: Vec<(Option<DeclaredField>, usize)>,
    /// The extensions that were built, and where.
    extensions: Vec<(DeclaredField, usize)>,
    /// The names that have been taken as variables.
    free_names: FxHashSet<String>,
    tropical: Option<TropicalCall>,
    /// Whether a statement such as `quit` has ended the script.
    has_quit: bool,
    /// The names between `<` and `>` on the left of the current assignment.
    pub generator_names: Vec<String>,
    /// Where the current statement starts.
    statement: usize,
    depth: usize,
    warnings: Vec<(usize, String)>,
}

impl Script {
    pub fn new(source: Source, format: InputFormat, dialect: Dialect) -> Self {
        Self {
            program: Program {
                source,
                ..Program::default()
            },
            format,
            dialect,
            bindings: FxHashMap::default(),
            usages: Vec::new(),
            collections: Vec::new(),
            bare: Vec::new(),
            ring: None,
            undeclared_rings: Vec::new(),
            conversions: Vec::new(),
            extensions: Vec::new(),
            free_names: FxHashSet::default(),
            tropical: None,
            has_quit: false,
            generator_names: Vec::new(),
            statement: 0,
            depth: 0,
            warnings: Vec::new(),
        }
    }

    /// Reads a whole text as statements.
    pub fn read(mut source: Source, format: InputFormat, dialect: Dialect) -> Result<Reading> {
        let all = source.tokenize()?;
        let mut script = Self::new(source, format, dialect);
        script.run(all)?;
        script.finish()
    }

    pub fn source(&self) -> &Source {
        &self.program.source
    }

    pub fn error(&self, span: Span, message: impl Into<String>) -> Error {
        self.source().error(self.source().offset(span), message)
    }

    pub fn not_understood(&self, span: Span) -> Error {
        let shown = self.source().quote(span).lines().next().unwrap_or("");
        self.error(
            span,
            format!(
                "`{shown:.60}` is not understood; keep only the statements that define the system"
            ),
        )
    }

    /// Each message is given once, at its first place.
    pub fn warn(&mut self, offset: usize, message: &str) {
        if self.warnings.iter().all(|(_, earlier)| earlier != message) {
            self.warnings.push((offset, message.to_owned()));
        }
    }

    pub fn run(&mut self, span: Span) -> Result<()> {
        // Polynomials that stand alone are split together, since a line can continue the one before.
        let mut alone: Option<Span> = None;
        let statements = self.source().statements(span);
        for (i, &statement) in statements.iter().enumerate() {
            self.statement = self.source().offset(statement);
            if self.has_quit {
                self.warn(
                    self.statement,
                    "the script has ended before this line, so the rest is not read",
                );
                break;
            }
            if self.source().find(statement, "=").is_some() {
                alone.take().map_or(Ok(()), |list| self.add_bare(list))?;
            }
            if self.execute(statement)? {
                alone.take().map_or(Ok(()), |list| self.add_bare(list))?;
            } else if let Some(list) = &mut alone {
                list.end = statement.end;
            } else {
                if i > 0
                    && self.source().find(statements[i - 1], "=").is_some()
                    && self.ring.is_none()
                {
                    self.source()
                        .check_new_line(self.source().tokens[statement.start], false)?;
                }
                alone = Some(statement);
            }
        }
        alone.map_or(Ok(()), |list| self.add_bare(list))
    }

    /// Carries out a statement. Returns `false` if it is none, and so can only be a polynomial.
    fn execute(&mut self, statement: Span) -> Result<bool> {
        Ok((self.dialect.statement)(self, statement)? || self.assign_or_evaluate(statement)?)
    }

    /// The same for the statements that all systems share, which may follow a word such as `time`.
    pub fn assign_or_evaluate(&mut self, statement: Span) -> Result<bool> {
        match self.source().find(statement, "=") {
            Some(sign) => self
                .assignment(statement.before(sign), statement.after(sign))
                .map(|()| true),
            None => Ok(self.structure(statement)?.is_some()),
        }
    }

    /// A statement such as `quit`, after which the system reads no more.
    pub fn quit(&mut self) -> Result<bool> {
        self.has_quit = true;
        Ok(true)
    }

    /// A statement that forgets everything. We read it only where there is nothing to forget.
    pub fn restart(&mut self, span: Span) -> Result<bool> {
        if self.bindings.is_empty() && self.usages.is_empty() && self.ring.is_none() {
            return Ok(true);
        }
        Err(self.error(
            span,
            "`restart` forgets all that comes before it; delete it together with those lines",
        ))
    }

    /// What a span stands for, if it is a name that was assigned.
    pub fn bound(&self, span: Span) -> Option<&Value> {
        self.bindings.get(self.source().word(span)?)
    }

    /// Whether a span is this name of the system itself, which the script has not assigned.
    pub fn is_builtin(&self, span: Span, name: &str) -> bool {
        self.source().word(span) == Some(name) && self.bound(span).is_none()
    }

    /// Whether a span is the name of a number or a polynomial.
    pub fn is_scalar(&self, span: Span) -> bool {
        matches!(self.bound(span), Some(Value::Polynomial(_)))
    }

    fn add_bare(&mut self, list: Span) -> Result<()> {
        for item in self.source().items(list, false)? {
            if let Some("quit" | "exit" | "end" | "restart") = self.source().word(item) {
                return Err(self.not_understood(item));
            }
            let definition = self.define(item)?;
            self.bare.push(definition);
        }
        Ok(())
    }

    /// Takes a span as one polynomial, with its names as they are bound now.
    pub fn define(&mut self, span: Span) -> Result<usize> {
        let span = self.source().trim(span);
        if span.is_empty() {
            return Err(self.error(span, "expected a polynomial here"));
        }
        if self.usages.len() == MAX_DEFINITIONS {
            return Err(self.error(span, "the text passes the limit of 2^20 polynomials"));
        }
        let has_variables = self.resolve(span)?;
        self.program.definitions.push(Definition {
            span,
            keeps_type: true,
            is_modulus: false,
        });
        self.usages.push(Usage {
            has_variables,
            ..Usage::default()
        });
        Ok(self.usages.len() - 1)
    }

    pub fn value(&mut self, span: Span) -> Result<Value> {
        match self.structure(span)? {
            Some(value) => Ok(value),
            None => self.define(span).map(Value::Polynomial),
        }
    }

    /// The value of anything but a written polynomial, for which it is `None`.
    pub fn structure(&mut self, span: Span) -> Result<Option<Value>> {
        if self.depth == MAX_DEPTH {
            return Err(self.error(
                span,
                format!("lists and calls nest deeper than the limit of {MAX_DEPTH}"),
            ));
        }
        self.depth += 1;
        let span = self.source().trim(span);
        let value = (self.dialect.value)(self, span)
            .transpose()
            .or_else(|| self.shared_structure(span).transpose());
        self.depth -= 1;
        value.transpose()
    }

    fn shared_structure(&mut self, span: Span) -> Result<Option<Value>> {
        if let Some(word) = self.source().word(span) {
            return Ok(self
                .bindings
                .get(word)
                .filter(|value| !matches!(value, Value::Variable(_) | Value::Stale))
                .cloned());
        }
        self.collection(span)
    }

    /// A whole number that the script needs at once, such as a prime or a count.
    pub fn integer(&mut self, span: Span) -> Result<Integer> {
        let definition = self.define(span)?;
        self.usages[definition].is_used = true;
        self.integer_value(definition)
    }

    pub fn integer_value(&self, definition: usize) -> Result<Integer> {
        let span = self.program.definitions[definition].span;
        let value = if self.usages[definition].has_variables {
            None
        } else {
            expression::integer(&self.program, definition)?
        };
        value.ok_or_else(|| self.error(span, "expected a whole number"))
    }
}
