//! What the snippets for other systems share: a basis as exact terms, and the joining of them.

use f5::{AnyNumber, GroebnerBasis, Monomial, Valuation, ValuedField};
use itertools::Itertools;
use padic::ExtensionElement;
use rug::Rational;

use super::text::{explained, header};
use crate::error::bail;
use crate::gb::answer::CommonForm;
use crate::gb::terms::Digits;
use crate::gb::{Answer, Computed};
use crate::{Basis, Field, Result};

/// Interpreters recurse on a sum, so a longer one is put in brackets by parts.
const LONGEST_SUM: usize = 200;

/// The known digits of a coefficient.
pub enum Value {
    Number(Rational),
    /// Exponents of the parameter, and their coefficients.
    Series(Vec<(i64, Rational)>),
    /// It is exact.
    OfExtension(ExtensionElement),
}

pub struct Term {
    pub monomial: Monomial,
    pub value: Value,
    /// Absolute; `None` if the coefficient is exact.
    pub precision: Option<i64>,
    valuation: Valuation,
}

/// The elements of an answer, each from its greatest term down.
pub struct Snippet<'a> {
    pub answer: &'a Answer,
    pub elements: Vec<Vec<Term>>,
}

fn terms<F: ValuedField>(
    basis: &GroebnerBasis<F>,
    kind: Basis,
    value: impl Fn(&F::Element) -> Value,
) -> Vec<Vec<Term>> {
    let ring = basis.ring();
    let field = basis.ring().field();
    let term = |(monomial, c): &(Monomial, F::Element)| Term {
        monomial: monomial.clone(),
        value: value(c),
        precision: field.absolute_precision(c),
        valuation: field.valuation(c),
    };
    kind.elements(basis)
        .into_iter()
        .map(|f| ring.sorted_terms(f).into_iter().map(term).collect())
        .collect()
}

impl<'a> Snippet<'a> {
    pub fn new(answer: &'a Answer) -> Self {
        let kind = answer.basis_kind;
        let elements = match answer.basis.common_form() {
            CommonForm::Exact(basis) => terms(basis, kind, |c| Value::Number(c.clone())),
            CommonForm::Inexact(basis) => terms(&basis, kind, |c| match c {
                AnyNumber::Qp(c) => Value::Number(c.lift()),
                AnyNumber::Extension(c) => Value::OfExtension(c.lift()),
                series => Value::Series(basis.ring().field().digits(series)),
            }),
        };
        Self { answer, elements }
    }

    fn terms(&self) -> impl Iterator<Item = &Term> {
        self.elements.iter().flatten()
    }

    fn generators(&self) -> Vec<&str> {
        self.answer
            .extension()
            .map(|field| field.names())
            .unwrap_or_default()
    }

    /// Our header, and these further notes, as comments.
    pub fn comments(&self, mark: &str, notes: &[String]) -> String {
        let lines = header(self.answer)
            .into_iter()
            .chain(notes.iter().map(|note| format!("note: {note}")));
        let comments: String = lines.map(|line| format!("{mark} {line}\n")).collect();
        comments + &explained(self.answer, mark)
    }

    /// A cap on the precision, absolute or relative, that cuts no coefficient.
    pub fn precision(&self) -> i64 {
        let needed = |term: &Term| match &term.value {
            Value::Series(known) if term.precision.is_none() => {
                Some(known.last()?.0 - known[0].0 + 1)
            }
            _ => Some(term.precision? - term.valuation.lower_bound()?.min(0)),
        };
        self.terms().filter_map(needed).max().unwrap_or(20).max(1)
    }

    pub fn inexact_zeros(&self) -> usize {
        self.terms()
            .filter(|term| matches!(term.valuation, Valuation::AtLeast(_)))
            .count()
    }

    /// What a reader must know where the target has no exact p-adic numbers.
    pub fn capping_note(&self) -> Option<String> {
        let exact = self
            .elements
            .iter()
            .flat_map(|f| &f[1..])
            .filter(|term| term.precision.is_none())
            .count();
        (self.answer.field() == Field::Qp && exact > 0)
            .then(|| format!("{exact} exact coefficient(s) arrive with the field's precision"))
    }

    /// Refuses a ring without variables, and names that are `reserved` or not ASCII.
    pub fn check_names(&self, system: &str, reserved: &str) -> Result<()> {
        let is_series = matches!(self.answer.basis, Computed::Fpt(_) | Computed::Qt(_));
        if self.answer.variables().is_empty() {
            bail!("a ring of {system} needs a variable; name one with --vars");
        }
        for name in self
            .answer
            .variables()
            .iter()
            .map(String::as_str)
            .chain(is_series.then_some(self.answer.parameter.as_str()))
            .chain(self.generators())
        {
            if !name.is_ascii() || reserved.split_whitespace().any(|word| word == name) {
                bail!("{name} cannot name a variable in {system}; rename it in the input");
            }
        }
        Ok(())
    }

    /// The elements between commas, for a system that has no field but Q.
    pub fn rational_list(&self, system: &str, names: &[String], constant: &str) -> Result<String> {
        if !matches!(self.answer.basis, Computed::Q(_)) {
            bail!(
                "{system} lacks the field {}; use --format sage{}",
                self.answer.field_name(),
                if self.answer.extension().is_none() {
                    " or oscar"
                } else {
                    ""
                }
            );
        }
        Ok(self.list(names, constant, |term| match &term.value {
            Value::Number(value) => value.to_string(),
            _ => unreachable!("the field is Q"),
        }))
    }

    /// A name for the ring, the field or the basis that is not that of a variable.
    pub fn free_name(&self, wanted: &str) -> String {
        let is_free = |name: &String| {
            *name != self.answer.parameter
                && !self.generators().contains(&name.as_str())
                && self
                    .answer
                    .variables()
                    .iter()
                    .all(|v| v.split('_').next() != Some(name))
        };
        [wanted.to_owned()]
            .into_iter()
            .chain((0..).map(|i| format!("{wanted}{i}")))
            .find(is_free)
            .expect("a free name")
    }

    /// The elements between commas. `constant` writes an element that is the number 1.
    pub fn list(
        &self,
        names: &[String],
        constant: &str,
        coefficient: impl Fn(&Term) -> String,
    ) -> String {
        let element = |f: &Vec<Term>| {
            if f[0].monomial.degree() == 0 {
                return constant.to_owned();
            }
            let term = |term: &Term| (coefficient(term), monomial(names, &term.monomial));
            let parts = f
                .chunks(LONGEST_SUM)
                .map(|part| sum(part.iter().map(term), "*"))
                .collect_vec();
            if parts.len() == 1 {
                parts.concat()
            } else {
                format!("({})", parts.join(") + ("))
            }
        };
        self.elements.iter().map(element).join(",\n  ")
    }
}

pub fn power(base: &str, exponent: i64) -> String {
    if exponent == 1 {
        base.to_owned()
    } else {
        format!("{base}^{exponent}")
    }
}

fn monomial(names: &[String], monomial: &Monomial) -> String {
    names
        .iter()
        .zip(monomial.exponents())
        .filter(|(_, e)| **e > 0)
        .map(|(name, &e)| power(name, e.into()))
        .join("*")
}

/// The sum of terms, each a coefficient and a monomial, which is empty for 1.
pub fn sum(terms: impl Iterator<Item = (String, String)>, times: &str) -> String {
    let mut text = String::new();
    for (coefficient, monomial) in terms {
        let size = coefficient.strip_prefix('-');
        text += match (text.is_empty(), size.is_some()) {
            (true, is_negative) => &"-"[..usize::from(is_negative)],
            (false, false) => " + ",
            (false, true) => " - ",
        };
        match (size.unwrap_or(&coefficient), monomial.as_str()) {
            (only, "") | ("1", only) => text += only,
            (size, monomial) => text.extend([size, times, monomial]),
        }
    }
    text
}

/// A series with its `O(..)`, in brackets unless it is one term.
pub fn series(
    known: &[(i64, Rational)],
    precision: Option<i64>,
    parameter: &str,
    number: fn(&Rational) -> String,
) -> String {
    let terms = known.iter().map(|(k, c)| {
        (
            number(c),
            if *k == 0 {
                String::new()
            } else {
                power(parameter, *k)
            },
        )
    });
    let ball = precision.map(|n| ("1".to_owned(), format!("O({})", power(parameter, n))));
    let text = sum(terms.chain(ball), "*");
    if text.contains(' ') {
        format!("({text})")
    } else {
        text
    }
}
