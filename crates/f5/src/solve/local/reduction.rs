//! Reductions: polynomials over the residue field that lie in the initial ideal of every lift.
//!
//! Give the term `a x^u` the weight `val(a) + w·u`. The *reduction* of a polynomial is the sum of its terms
//! of least weight, each with its leading digit. It is *determined* if no unknown digit has that weight or less.
//!
//! **Lemma.** Let g lie in the ideal of a lift, and let its reduction be determined. If x is a zero of the
//! lift with `val(x_k) ≥ w_k` for all k, then the digits of the `x_k` at the places `w_k` are a zero of
//! the reduction. For otherwise the terms of least weight would outweigh all others in `g(x)`.
//!
//! The elements g come from elimination on the input's balls, so one computation serves all lifts.

use rustc_hash::FxHashMap;

use super::residue::Form;
use crate::linear::{Pivot, Vector};
use crate::polynomials::{System, homogenized, without_last};
use crate::{
    Error, GroebnerBasis, InexactField, Monomial, Options, Polynomial, Result, Ring, TermOrder,
    TieBreak, Valuation, routes,
};

/// A weight, times the common denominator of the order.
type Weight = i128;
const NO_ERROR: Weight = i128::MAX / 2;

/// Equations around a centre, with the weights of a polydisc there.
pub(in crate::solve) struct Weighed<'a, F: InexactField> {
    field: &'a F,
    order: &'a TermOrder,
    equations: Vec<Equation<'a, F::Element>>,
}

/// The terms that outweigh the unknown digits, and a bound on the weight of all else.
struct Equation<'a, E> {
    terms: Vec<&'a (Monomial, E)>,
    error: Weight,
}

struct Row<E> {
    entries: Vec<E>,
    /// A bound on the weight of what is not among the entries.
    error: Weight,
    lead: Option<Lead>,
}

/// The first term of least weight in a row whose reduction is determined.
#[derive(Clone, Copy)]
struct Lead {
    column: usize,
    weight: Weight,
    /// How far the unknown digits lie beyond it.
    margin: Weight,
}

impl<'a, F: InexactField> Weighed<'a, F> {
    /// With a `tail`, each equation also has an unknown part whose valuation on the polydisc is that at least.
    pub fn new(
        field: &'a F,
        system: &'a System<F>,
        tail: Option<i64>,
        order: &'a TermOrder,
    ) -> Self {
        // Half a digit less, so that a tie with the tail stays one when the weights are lowered by ε.
        let tail = tail.map_or(NO_ERROR, |tail| {
            order.term_weight(tail, 0) - order.term_weight(1, 0) / 2
        });
        let weigh = |valuation: Option<i64>, monomial: &Monomial| {
            valuation.map_or(NO_ERROR, |valuation| {
                order.term_weight(valuation, order.weight(monomial.exponents()))
            })
        };
        let equation = |f: &'a Polynomial<F::Element>| {
            let errors = f
                .terms
                .iter()
                .map(|(m, c)| weigh(field.absolute_precision(c), m));
            let error = errors.fold(tail, Weight::min);
            let matters = |(m, c): &&(Monomial, F::Element)| {
                weigh(field.valuation(c).lower_bound(), m) < error
            };
            Equation {
                terms: f.terms.iter().filter(matters).collect(),
                error,
            }
        };
        Self {
            field,
            order,
            equations: system.iter().map(equation).collect(),
        }
    }

    /// The degree of each equation, without the terms that the unknown digits hide.
    pub fn degrees(&self) -> impl Iterator<Item = u64> {
        self.equations.iter().map(|equation| {
            let degrees = equation.terms.iter().map(|(m, _)| m.degree());
            degrees.max().unwrap_or(0)
        })
    }

    /// The determined reductions of a tropical echelon form of the equations. If there are as many as
    /// equations, then the rows that they come from generate the same ideal, for every lift.
    pub fn linear_reductions(&self, options: &Options) -> Result<Vec<Form>> {
        self.reductions_of_multiples(0, options)
    }

    /// The same, for their products with all monomials up to a degree.
    pub fn reductions_of_multiples(&self, degree: u32, options: &Options) -> Result<Vec<Form>> {
        let field = self.field;
        let variables = self.order.variables();
        let mut columns = FxHashMap::<Monomial, usize>::default();
        let mut monomials = Vec::new();
        let mut products = Vec::new();
        for factor in (0..=degree).flat_map(|d| Monomial::all(variables, d)) {
            for equation in &self.equations {
                let mut places = Vec::new();
                for (monomial, _) in &equation.terms {
                    let product = monomial.times(&factor);
                    places.push(*columns.entry(product).or_insert_with_key(|product| {
                        monomials.push(product.clone());
                        monomials.len() - 1
                    }));
                }
                products.push((equation, places, self.order.weight(factor.exponents())));
            }
        }
        let weights: Vec<Weight> = monomials
            .iter()
            .map(|m| self.order.weight(m.exponents()))
            .collect();

        let mut rows = Vec::new();
        for (equation, places, shift) in products {
            let mut entries = vec![field.zero(); monomials.len()];
            for (place, (_, c)) in places.into_iter().zip(&equation.terms) {
                entries[place] = c.clone();
            }
            let error = equation.error + shift;
            let lead = self.lead(&entries, error, &weights);
            rows.push(Row {
                entries,
                error,
                lead,
            });
        }

        // The row with the widest margin goes first, as it then takes no digit from the others.
        let mut forms = Vec::new();
        let widest = |rows: &[Row<F::Element>]| {
            let leads = rows.iter().enumerate().rev();
            let leads = leads.filter_map(|(i, row)| Some((i, row.lead?)));
            leads.max_by_key(|(_, lead)| lead.margin)
        };
        while let Some((i, lead)) = widest(&rows) {
            options.check_stop()?;
            let mut row = rows.remove(i);
            forms.push(self.form(&row.entries, lead, &monomials, &weights));
            let pivot = Pivot::new(field, Vector::take(field, &mut row.entries), lead.column);
            for other in &mut rows {
                let entry = field.valuation(&other.entries[lead.column]);
                let Some(valuation) = entry.lower_bound() else {
                    continue;
                };
                let factor = self.order.term_weight(valuation, weights[lead.column]) - lead.weight;
                pivot.substitute(field, &mut other.entries);
                other.error = other.error.min(row.error + factor);
                other.lead = self.lead(&other.entries, other.error, &weights);
            }
        }
        Ok(forms)
    }

    /// `None` if the reduction is not determined.
    fn lead(&self, entries: &[F::Element], mut error: Weight, weights: &[Weight]) -> Option<Lead> {
        let mut least = None::<(Weight, usize)>;
        for (column, c) in entries.iter().enumerate() {
            if let Some(precision) = self.field.absolute_precision(c) {
                error = error.min(self.order.term_weight(precision, weights[column]));
            }
            if let Valuation::Known(valuation) = self.field.valuation(c) {
                let term = (self.order.term_weight(valuation, weights[column]), column);
                least = Some(least.map_or(term, |least| least.min(term)));
            }
        }
        let (weight, column) = least.filter(|(weight, _)| *weight < error)?;
        Some(Lead {
            column,
            weight,
            margin: error - weight,
        })
    }

    fn form(
        &self,
        entries: &[F::Element],
        lead: Lead,
        monomials: &[Monomial],
        weights: &[Weight],
    ) -> Form {
        let mut terms = Vec::new();
        for (column, c) in entries.iter().enumerate() {
            if let Valuation::Known(valuation) = self.field.valuation(c)
                && self.order.term_weight(valuation, weights[column]) == lead.weight
            {
                terms.push((monomials[column].clone(), leading_digit(self.field, c)));
            }
        }
        Polynomial { terms }
    }
}

fn leading_digit<F: InexactField>(field: &F, c: &F::Element) -> u64 {
    field.leading_digit(c).numer().to_u64_wrapping()
}

/// The tropical basis of the homogenized equations, for these weights and the weight 0 on the new variable.
/// `None` if the precision does not decide it.
pub(in crate::solve) fn tropical_basis<F: InexactField>(
    ring: &Ring<F>,
    system: &System<F>,
    order: &TermOrder,
    options: &Options,
) -> Result<Option<GroebnerBasis<F>>> {
    let weights = order.weights().into_iter().chain([0.into()]);
    let order = TermOrder::new(weights, TieBreak::Grevlex)?;
    let projective = ring.projective()?.with_order(order)?;
    let forms: Vec<_> = system.iter().map(homogenized).collect();
    match routes::in_quotient(&projective, &forms, &options.quiet()) {
        Err(Error::Undecided { .. } | Error::TooLarge(_)) => Ok(None),
        basis => basis.map(Some),
    }
}

/// The determined reductions of the elements of such a basis. Whatever its status, they lie in the ideal.
pub(in crate::solve) fn reductions_of_basis<F: InexactField>(
    basis: &GroebnerBasis<F>,
) -> Vec<Form> {
    let field = basis.ring.field();
    let order = basis.ring.order();
    let reduction = |f: &Polynomial<F::Element>| {
        let least = order.weight(f.lead().exponents());
        let mut terms = Vec::new();
        for (monomial, c) in &f.terms {
            let valuation = field.valuation(c);
            let weight = order.weight(monomial.exponents());
            if order.term_weight(valuation.lower_bound()?, weight) > least {
                continue;
            }
            let Valuation::Known(_) = valuation else {
                return None;
            };
            terms.push((without_last(monomial), leading_digit(field, c)));
        }
        Some(Polynomial { terms })
    };
    basis.minimal().filter_map(reduction).collect()
}
