//! Polynomial rings with a tropical order.

use std::sync::Arc;

use crate::notation::check_name;
use crate::{Error, Monomial, Polynomial, Result, TermOrder, Valuation, ValuedField, sorting};

/// The most variables that a ring can have.
pub(crate) const MAX_VARIABLES: usize = 1000;
/// The greatest degree of an input polynomial.
pub(crate) const MAX_DEGREE: u64 = 65_535;

/// A polynomial ring over a valued field, with a tropical term order. Cloning is cheap.
///
/// ```
/// use f5::{Rationals, Ring, TermOrder};
/// let ring = Ring::new(Rationals::p_adic(2)?, ["x", "y"], TermOrder::grevlex(2))?;
/// assert_eq!(ring.format(&ring.parse("2*x + y")?[0]), "y + 2*x");
/// # Ok::<(), f5::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Ring<F>(Arc<Parts<F>>);

#[derive(Debug)]
struct Parts<F> {
    field: F,
    variables: Vec<String>,
    order: TermOrder,
}

impl<F: ValuedField> Ring<F> {
    /// The ring in these variables. The order must have one weight for each.
    ///
    /// The field must [enclose the truth](ValuedField::encloses), as all that is computed in a ring rests on that.
    pub fn new(
        field: F,
        variables: impl IntoIterator<Item = impl Into<String>>,
        order: TermOrder,
    ) -> Result<Self> {
        Self::of_names(
            field,
            variables.into_iter().map(Into::into).collect(),
            order,
        )
    }

    #[inline(never)]
    fn of_names(field: F, variables: Vec<String>, order: TermOrder) -> Result<Self> {
        if !field.encloses() {
            return Err(Error::Invalid(
                "the results of this field need not enclose the true ones, so nothing computed over it would be proved".into(),
            ));
        }
        if variables.len() > MAX_VARIABLES {
            return Err(Error::TooLarge(format!(
                "{} variables pass the limit of {MAX_VARIABLES}",
                variables.len()
            )));
        }
        for (i, name) in variables.iter().enumerate() {
            check_name(name)?;
            if variables[..i].contains(name) {
                return Err(Error::Invalid(format!(
                    "the variable {name} is named twice"
                )));
            }
            if field.constant(name).is_some() {
                return Err(Error::Invalid(format!(
                    "{name} is the parameter or a generator of the field, so it cannot be a variable"
                )));
            }
        }
        if order.variables() != variables.len() {
            let weights = order.variables();
            let count = variables.len();
            let names = variables.join(", ");
            return Err(Error::Invalid(format!(
                "the weight has {weights} entries, but there are {count} variables ({names})"
            )));
        }
        Ok(Self(Arc::new(Parts {
            field,
            variables,
            order,
        })))
    }

    /// The field of coefficients.
    pub fn field(&self) -> &F {
        &self.0.field
    }

    /// The names of the variables.
    pub fn variables(&self) -> &[String] {
        &self.0.variables
    }

    /// The term order.
    pub fn order(&self) -> &TermOrder {
        &self.0.order
    }

    /// The sum of these terms.
    #[inline(never)]
    pub fn polynomial(
        &self,
        terms: impl IntoIterator<Item = (Monomial, F::Element)>,
    ) -> Result<Polynomial<F::Element>> {
        let mut sum = Polynomial {
            terms: terms.into_iter().collect(),
        };
        self.check(&sum)?;
        sorting::sort_by(&mut sum.terms, |a, b| b.0.cmp(&a.0));
        sum.terms.dedup_by(|later, kept| {
            let same = later.0 == kept.0;
            if same {
                kept.1 = self.field().add(&kept.1, &later.1);
            }
            same
        });
        sum.terms.retain(|(_, c)| !self.field().is_exact_zero(c));
        Ok(sum)
    }

    /// The terms from the greatest down. A term `O(p^k)` ranks as if its valuation were `k`.
    #[inline(never)]
    pub fn sorted_terms<'a>(
        &self,
        f: &'a Polynomial<F::Element>,
    ) -> Vec<&'a (Monomial, F::Element)> {
        let valuation = |c| self.field().valuation(c).lower_bound().unwrap_or(0);
        let mut terms: Vec<_> = f
            .terms
            .iter()
            .map(|term| (valuation(&term.1), term))
            .collect();
        sorting::sort_by(&mut terms, |(u, a), (v, b)| {
            self.order().compare((*v, &b.0), (*u, &a.0))
        });
        terms.into_iter().map(|(_, term)| term).collect()
    }

    /// Homogenizes a polynomial in all variables but the last, with powers of the last.
    ///
    /// If all the terms of its greatest degree may be zero, the result would depend on the lift: that is an error.
    pub fn homogenize(&self, f: &Polynomial<F::Element>) -> Result<Polynomial<F::Element>> {
        self.check(f)?;
        if f.terms
            .iter()
            .any(|(m, _)| m.exponents().last() != Some(&0))
        {
            return Err(Error::Invalid(
                "the homogenizing variable must come last, and not occur in the system".into(),
            ));
        }
        self.check_degree(f)?;
        let degree = f.degree().unwrap_or(0);
        let pad = |m: &Monomial| {
            m.with_exponent(self.variables().len() - 1, (degree - m.degree()) as u32)
        };
        Ok(Polynomial {
            terms: f.terms.iter().map(|(m, c)| (pad(m), c.clone())).collect(),
        })
    }

    /// Checks that `f` has the same degree for every lift.
    pub(crate) fn check_degree(&self, f: &Polynomial<F::Element>) -> Result<()> {
        let degree = f.degree().unwrap_or(0);
        let is_certain = |(m, c): &(Monomial, _)| {
            m.degree() == degree && matches!(self.field().valuation(c), Valuation::Known(_))
        };
        if !f.is_homogeneous() && !f.terms.iter().any(is_certain) {
            return Err(Error::Invalid(format!(
                "the precision leaves the degree open: every term of degree {degree} may be zero"
            )));
        }
        Ok(())
    }

    /// The same variables and order over a field that has no parameter, or the same one.
    pub(crate) fn over<G>(&self, field: G) -> Ring<G> {
        Ring(Arc::new(Parts {
            field,
            variables: self.variables().to_vec(),
            order: self.order().clone(),
        }))
    }

    pub(crate) fn with_order(&self, order: TermOrder) -> Result<Self> {
        Self::new(self.field().clone(), self.variables(), order)
    }

    /// Sorts the elements of a basis by increasing degree, and then decreasing lead.
    #[inline(never)]
    pub(crate) fn sort_by_lead(&self, elements: &mut [Polynomial<F::Element>]) {
        sorting::sort_by(elements, |f, g| {
            f.lead()
                .degree()
                .cmp(&g.lead().degree())
                .then(self.order().compare((0, g.lead()), (0, f.lead())))
        });
    }

    /// Checks that `f` belongs to this ring.
    pub(crate) fn check(&self, f: &Polynomial<F::Element>) -> Result<()> {
        for (monomial, coefficient) in &f.terms {
            if monomial.exponents().len() != self.variables().len()
                || !self.field().contains(coefficient)
            {
                return Err(Error::Invalid("a term belongs to another ring".into()));
            }
            if monomial.degree() > MAX_DEGREE {
                return Err(Error::TooLarge(format!(
                    "the degree {} passes the limit of {MAX_DEGREE}",
                    monomial.degree()
                )));
            }
        }
        Ok(())
    }

    /// Checks that these are homogeneous polynomials of this ring.
    pub(crate) fn check_system(&self, system: &[Polynomial<F::Element>]) -> Result<()> {
        for (index, f) in system.iter().enumerate() {
            self.check(f)?;
            if let (Some(low), Some(high)) =
                (f.terms.iter().map(|(m, _)| m.degree()).min(), f.degree())
                && low != high
            {
                return Err(Error::Inhomogeneous { index, low, high });
            }
        }
        Ok(())
    }
}
