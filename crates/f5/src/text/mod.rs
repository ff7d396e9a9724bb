//! Polynomials as text: reading what people and other systems write, and printing.

mod declarations;
mod expansion;
mod expression;
mod layout;
mod lexer;
mod names;
mod print;

use std::ops::Range;

use lexer::Token;
pub(crate) use names::check_name;
pub use names::parse_variables;
pub(crate) use print::{join_terms, power};

use crate::{Error, InexactField, Polynomial, Result, Ring, ValuedField};

const MAX_BYTES: usize = 64 << 20;
/// The greatest absolute precision that text can ask for, in digits.
pub(crate) const MAX_PRECISION: i64 = 100_000;

/// A system as text, split into polynomials but not yet read into a ring.
///
/// ```
/// use f5::{Rationals, Ring, SystemText, TermOrder};
/// let text = SystemText::new("ideal(x[2]^2 - 3//4*x[1]*x[10],\n x[1]**2)")?;
/// let variables = text.variables(&Rationals::trivial())?;
/// assert_eq!(variables, ["x1", "x2", "x10"]);
/// let ring = Ring::new(Rationals::trivial(), variables, TermOrder::grevlex(3))?;
/// assert_eq!(ring.format(&text.read(&ring)?[0]), "x2^2 - 3/4*x1*x10");
/// assert_eq!(text.line(1), Some(2));
/// # Ok::<(), f5::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct SystemText {
    text: String,
    tokens: Vec<Token>,
    polynomials: Vec<Range<usize>>,
    /// The variables of a ring declaration.
    declared: Option<Vec<String>>,
    /// The names given to polynomials or ideals, such as the `f` of `f = ...`, and their offsets.
    labels: Vec<(String, usize)>,
    /// Whether the text is marked as Singular's or gfan's, which write `3x2y` for `3*x^2*y`.
    short_notation: bool,
}

impl SystemText {
    /// Splits the text into polynomials.
    pub fn new(text: &str) -> Result<Self> {
        if text.len() > MAX_BYTES {
            return Err(Error::TooLarge(format!("the input passes the limit of {} MiB", MAX_BYTES >> 20)));
        }
        let text = text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n");
        let mut system = Self { text, ..Self::default() };
        system.tokenize()?;
        system.split()?;
        Ok(system)
    }

    /// The line on which a polynomial starts.
    pub fn line(&self, polynomial: usize) -> Option<usize> {
        Some(self.position(self.tokens[self.polynomials.get(polynomial)?.start].offset()).0)
    }

    /// The polynomials. A coefficient is exact unless it carries an `O(..)` term.
    pub fn read<F: ValuedField>(&self, ring: &Ring<F>) -> Result<Vec<Polynomial<F::Element>>> {
        self.evaluate(ring, |exact| exact)
    }

    /// The polynomials, in which each coefficient without an `O(..)` term of its own is known to
    /// this absolute precision. That applies after expansion, to every monomial that is written.
    pub fn read_with_precision<F: InexactField>(
        &self,
        ring: &Ring<F>,
        precision: i64,
    ) -> Result<Vec<Polynomial<F::Element>>> {
        if precision.unsigned_abs() > MAX_PRECISION as u64 {
            return Err(Error::TooLarge(format!(
                "the precision {precision} passes the limit of {MAX_PRECISION} digits"
            )));
        }
        let field = ring.field();
        self.evaluate(ring, |c| {
            field.with_precision(&c, field.absolute_precision(&c).map_or(precision, |n| n.min(precision)))
        })
    }

    fn position(&self, offset: usize) -> (usize, usize) {
        let before = &self.text[..offset];
        let line_start = before.rfind('\n').map_or(0, |i| i + 1);
        (before.matches('\n').count() + 1, before[line_start..].chars().count() + 1)
    }

    fn error(&self, offset: usize, message: impl Into<String>) -> Error {
        let (line, column) = self.position(offset);
        Error::Parse { line, column, message: message.into() }
    }

    fn spelling(&self, token: Token) -> &str {
        &self.text[token.offset()..token.end()]
    }
}

impl<F: ValuedField> Ring<F> {
    /// Reads polynomials, one a line or between commas. See [`SystemText::read`].
    pub fn parse(&self, text: &str) -> Result<Vec<Polynomial<F::Element>>> {
        SystemText::new(text)?.read(self)
    }

    /// Reads polynomials at a default precision. See [`SystemText::read_with_precision`].
    pub fn parse_with_precision(&self, text: &str, precision: i64) -> Result<Vec<Polynomial<F::Element>>>
    where
        F: InexactField,
    {
        SystemText::new(text)?.read_with_precision(self, precision)
    }
}

/// A pattern that is compiled once.
macro_rules! pattern {
    ($($part:expr),+) => {{
        static PATTERN: std::sync::LazyLock<regex_lite::Regex> =
            std::sync::LazyLock::new(|| regex_lite::Regex::new(concat!($($part),+)).expect("a valid pattern"));
        &*PATTERN
    }};
}
use pattern;
