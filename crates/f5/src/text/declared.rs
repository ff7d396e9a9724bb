//! What a text says of its field and its order.

use padic::Extension;
use rug::{Integer, Rational};

use crate::{TieBreak, ValuedField};

/// The greatest absolute precision that text can ask for, in digits.
pub(super) const MAX_PRECISION: i64 = 100_000;

/// A family of fields.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FieldKind {
    /// Q.
    Rational,
    /// Q_p or a finite extension, or the integers within it.
    Padic,
    /// Series, or rational functions, in one parameter over Q or F_p.
    Series,
    /// F_p.
    Finite,
}

/// What the precision N of another system's ring limits. See [`SystemText::read_capped`](crate::SystemText::read_capped)
/// for an example.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cap {
    /// Each element keeps N significant digits, as in Sage's `Qp`.
    Relative,
    /// Each element is known to `O(p^N)` at best, as in Sage's `ZpCA`.
    Absolute,
    /// Elements are exact, but a quotient that does not end keeps N significant terms, as in Sage's series.
    Quotients,
}

/// A field as a text names it.
///
/// ```
/// use f5::{FieldKind, SystemText};
/// let text = SystemText::new("R.<x,y> = Qp(5, 8)[]\nI = R.ideal(x + 5*y)")?;
/// let field = text.ring_field().unwrap();
/// assert_eq!((field.kind, field.prime.to_u32(), field.precision), (FieldKind::Padic, Some(5), Some(8)));
/// # Ok::<(), f5::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct DeclaredField {
    /// Its family.
    pub kind: FieldKind,
    /// The prime of its valuation or its characteristic; 0 if it has none.
    pub prime: Integer,
    /// The name of the parameter of series, or of the last generator of an extension.
    pub parameter: Option<String>,
    /// The number of digits or terms that it keeps.
    pub precision: Option<i64>,
    /// What that number limits, if there is one.
    pub cap: Option<Cap>,
    /// The extension of Q_p that it is, if any.
    pub extension: Option<Extension>,
}

/// The comments that start an answer of this program.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Header {
    /// The field.
    pub field: DeclaredField,
    /// One weight for each variable of the text, as it is written.
    pub weight: Vec<Rational>,
    /// Whether that weight is in the max convention.
    pub is_max: bool,
    /// The order that breaks ties.
    pub tie_break: TieBreak,
}

impl DeclaredField {
    pub(super) fn new(kind: FieldKind, prime: Integer) -> Self {
        Self {
            kind,
            prime,
            parameter: None,
            precision: None,
            cap: None,
            extension: None,
        }
    }

    pub(super) fn of_extension(field: Extension) -> Self {
        Self {
            parameter: field.names().pop().map(Into::into),
            extension: Some(field.clone()),
            ..Self::new(FieldKind::Padic, field.prime().clone())
        }
    }

    /// Whether a name is that of its parameter, or of a generator.
    pub(super) fn has_constant(&self, name: &str) -> bool {
        self.parameter.as_deref() == Some(name)
            || self
                .extension
                .iter()
                .any(|field| field.names().contains(&name))
    }

    pub(super) fn rationals() -> Self {
        Self::new(FieldKind::Rational, Integer::new())
    }

    /// Whether polynomials over this field can be read over `field`. Those over Q always can.
    pub(super) fn lies_in<F: ValuedField>(&self, field: &F) -> bool {
        let has_prime = field.residue_characteristic() == self.prime;
        let prime_is_zero = field
            .rational(&(&self.prime).into())
            .is_some_and(|p| field.is_exact_zero(&p));
        match self.kind {
            FieldKind::Rational => true,
            FieldKind::Padic if self.extension.is_some() => {
                field.as_extension().map(|view| view.field) == self.extension.as_ref()
            }
            FieldKind::Padic => has_prime && !prime_is_zero && field.big_oh(&field.one()).is_some(),
            FieldKind::Series => {
                has_prime
                    && self
                        .parameter
                        .as_ref()
                        .is_some_and(|t| field.constant(t).is_some())
            }
            FieldKind::Finite => has_prime && prime_is_zero,
        }
    }

    /// Why it does not lie in the field that was chosen, and what to do.
    pub(super) fn mismatch(&self) -> String {
        let prime = &self.prime;
        match self.kind {
            FieldKind::Finite => format!(
                "a finite field has no valuation; read it over F_{prime}((t)) with --field Fpt --p {prime} --precision 20"
            ),
            _ => "that contradicts the field that was asked for; leave out any --field, --p, --extension and --parameter".into(),
        }
    }
}

/// What a script's closing call for a tropical variety takes.
#[doc(hidden)]
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TropicalCall {
    /// That of a valuation of Q, or 0 for the trivial one. `None` stands for the valuation of the ring's parameter.
    pub prime: Option<Integer>,
    pub is_max: bool,
}
