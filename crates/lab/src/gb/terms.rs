//! Polynomials as plain terms, for a front end that has them as values and not as text.

use f5::{
    AnyField, AnyFunctions, AnyNumber, Cap, GroebnerBasis, InexactField, Monomial, Polynomial,
    Rationals, Ring, SystemText, Valuation, ValuedField,
};
use padic::Padic;
use rug::Rational;

use super::answer::on_common_form;
use super::{Answer, Computed, Given, Term};
use crate::error::{Context, ensure};
use crate::{Control, Result};

/// Powers of the parameter and precisions stay within this.
const MAX_EXPONENT: u64 = 100_000;

/// A field whose elements can be read from plain values.
pub(super) trait Plain: ValuedField {
    /// `None` if the field is exact.
    fn blurred(&self, _c: &Self::Element, _precision: i64) -> Option<Self::Element> {
        None
    }
}

/// A field whose elements can be written as plain values too.
pub(super) trait Digits: Plain {
    /// The powers of the parameter with their coefficients, none of which is zero. A number has the power 0.
    fn digits(&self, c: &Self::Element) -> Vec<(i64, Rational)>;
}

impl Plain for Rationals {}

impl Digits for Rationals {
    fn digits(&self, c: &Rational) -> Vec<(i64, Rational)> {
        Vec::from_iter((*c != 0).then(|| (0, c.clone())))
    }
}

impl Plain for AnyFunctions {}

impl Plain for AnyField {
    fn blurred(&self, c: &AnyNumber, precision: i64) -> Option<AnyNumber> {
        let ball = self.with_precision(c, precision);
        (self.absolute_precision(&ball) == Some(precision)).then_some(ball)
    }
}

impl Digits for AnyField {
    fn digits(&self, c: &AnyNumber) -> Vec<(i64, Rational)> {
        let mut terms = match c {
            AnyNumber::Extension(c) => (0..).zip(c.coordinates().iter().map(Padic::lift)).collect(),
            _ => self
                .exact_terms(c)
                .expect("the residue field is a prime field"),
        };
        terms.retain(|(_, c)| *c != 0);
        terms
    }
}

/// The polynomial of some terms, in which no coefficient has more digits than `cap` allows.
pub(super) fn read<F: Plain>(
    ring: &Ring<F>,
    terms: &[Term],
    parameter: &str,
    cap: Option<(i64, Cap)>,
) -> Result<Polynomial<F::Element>> {
    let field = ring.field();
    let summand = |(power, c): &(i64, Rational)| {
        let c = field
            .rational(c)
            .with_context(|| format!("the denominator of {c} is zero in this field"))?;
        if *power == 0 {
            return Ok(c);
        }
        if let Some(view) = field.as_extension() {
            let position = usize::try_from(*power)
                .ok()
                .filter(|&position| position < view.field.degree());
            let mut coordinates =
                vec![
                    Rational::new();
                    position
                        .with_context(|| format!("{} has no coordinate {power}", view.field))?
                ];
            coordinates.push(1.into());
            return Ok(field.mul(
                &c,
                &(view.from_element)(view.field.from_coordinates(&coordinates)?),
            ));
        }
        let t = field
            .constant(parameter)
            .filter(|_| power.unsigned_abs() <= MAX_EXPONENT);
        let t = t
            .and_then(|t| if *power < 0 { field.inv(&t) } else { Some(t) })
            .with_context(|| format!("this field has no {parameter}^{power}"))?;
        Ok::<_, crate::Error>(field.mul(&c, &field.pow(&t, power.unsigned_abs() as u32)))
    };
    let mut read = Vec::with_capacity(terms.len());
    for term in terms
        .iter()
        .filter(|term| term.precision.is_some() || term.value.iter().any(|(_, c)| *c != 0))
    {
        let sum = term
            .value
            .iter()
            .map(summand)
            .reduce(|a, b| Ok(field.add(&a?, &b?)))
            .unwrap_or(Ok(field.zero()))?;
        let limit = match (cap, field.valuation(&sum)) {
            (Some((digits, Cap::Absolute)), _) => Some(digits),
            (Some((digits, Cap::Relative)), Valuation::Known(valuation)) => {
                Some(valuation + digits)
            }
            _ => None,
        };
        let c = match term.precision.into_iter().chain(limit).min() {
            Some(precision) => {
                ensure!(
                    precision.unsigned_abs() <= MAX_EXPONENT,
                    "the precision {precision} passes the limit of {MAX_EXPONENT} digits"
                );
                field
                    .blurred(&sum, precision)
                    .context("a coefficient has a precision that this field cannot hold")?
            }
            None => sum,
        };
        read.push((term.monomial.clone(), c));
    }
    Ok(ring.polynomial(read)?)
}

fn plain<F: Digits>(ring: &Ring<F>, f: &Polynomial<F::Element>) -> Vec<Term> {
    let term = |(monomial, c): &(Monomial, F::Element)| Term {
        monomial: monomial.clone(),
        value: ring.field().digits(c),
        precision: ring.field().absolute_precision(c),
    };
    ring.sorted_terms(f).into_iter().map(term).collect()
}

fn normal_form<F: Digits>(
    basis: &GroebnerBasis<F>,
    given: &Given,
    parameter: &str,
    options: &f5::Options,
) -> Result<(Vec<Term>, String)> {
    let ring = basis.ring();
    let polynomials = match given {
        Given::Text(text) => SystemText::new(text)?.read(ring)?,
        Given::Terms(polynomials) => polynomials
            .iter()
            .map(|terms| read(ring, terms, parameter, None))
            .collect::<Result<_>>()?,
    };
    ensure!(
        polynomials.len() == 1,
        "a normal form is of one polynomial, not {}",
        polynomials.len()
    );
    let form = basis.normal_form_with(&polynomials[0], options)?;
    Ok((plain(ring, &form), ring.format(&form)))
}

impl Answer {
    /// The elements, each from its leading term down.
    pub fn terms(&self) -> Vec<Vec<Term>> {
        on_common_form!(&self.basis, |basis| self
            .basis_kind
            .elements(basis)
            .into_iter()
            .map(|f| plain(basis.ring(), f))
            .collect())
    }

    /// The terms and the text of the normal form of one polynomial.
    pub fn normal_form(&self, given: &Given, control: &Control) -> Result<(Vec<Term>, String)> {
        on_common_form!(&self.basis, |basis| normal_form(
            basis,
            given,
            &self.parameter,
            &self.options(control)
        ))
    }

    /// The field, as a request names it.
    pub fn field(&self) -> crate::Field {
        match self.basis {
            Computed::Q(_) => crate::Field::Q,
            Computed::Qp(_) | Computed::Extension(_) => crate::Field::Qp,
            Computed::Fpt(_) => crate::Field::Fpt,
            Computed::Qt(_) => crate::Field::Qt,
        }
    }
}
