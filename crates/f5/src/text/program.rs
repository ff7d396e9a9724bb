//! What every reader leaves: expressions whose names are resolved, and the ring that they live in.

use rustc_hash::{FxHashMap, FxHashSet};

use super::declared::DeclaredField;
use super::source::{Source, Span};

/// One expression of the text: a generator, a named polynomial, or a scalar.
#[derive(Clone, Copy, Debug)]
pub(super) struct Definition {
    pub span: Span,
    /// Whether a whole value keeps the system's integer type, and is not made an element of the ring.
    pub keeps_type: bool,
    /// Whether it defines an extension, and so need not lie in the ring of the system.
    pub is_modulus: bool,
}

/// What a [`Kind::Bound`](super::token::Kind::Bound) token stands for.
#[derive(Clone, Debug)]
pub(super) enum Meaning {
    /// The value of an earlier definition.
    Definition(usize),
    /// The variable or the parameter of this name.
    Variable(String),
    /// The field in Sage's `K(a, n)`, where n is an absolute precision. That counts powers of p, unless K is an extension.
    PadicField { is_extension: bool },
}

#[derive(Clone, Debug, Default)]
pub(super) struct Program {
    pub source: Source,
    pub definitions: Vec<Definition>,
    /// By the offset of the token.
    pub meanings: FxHashMap<usize, Meaning>,
    /// The offsets of the operands that are converted to a ring with a precision: `K(3)`, and the `3` of `K!3`.
    pub conversions: FxHashSet<usize>,
}

/// A field, or a ring of polynomials over one.
#[derive(Clone, Debug)]
pub(super) struct Domain {
    /// `None` for a field that we lack.
    pub field: Option<DeclaredField>,
    /// The field as the text spells it.
    pub spelling: String,
    pub variables: Vec<String>,
    /// Where its statement starts.
    pub offset: usize,
    /// Whether it only lists symbols, which belong to no ring, as Sage's `var` and Maple's `tdeg` do.
    pub is_symbolic: bool,
}

impl Domain {
    /// Whether a name is that of a number of its field.
    pub fn has_constant(&self, name: &str) -> bool {
        self.field
            .as_ref()
            .is_some_and(|field| field.has_constant(name))
    }
}

impl PartialEq for Domain {
    fn eq(&self, other: &Self) -> bool {
        self.field == other.field && self.variables == other.variables
    }
}
