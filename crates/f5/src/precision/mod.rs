//! The best precision that the input determines (Caruso, Roe and Vaccon, 2014).

mod affine;
mod basis;
mod derivatives;
mod generic;
mod jacobian;
mod macaulay;
mod quotient;

use derivatives::{Analysis, Bound, INFINITE};

use crate::engine::Sparse;
use crate::polynomials::table::{Id, MonomialTable};
use crate::{
    Error, GroebnerBasis, InexactField, Monomial, Options, Polynomial, Result, Status, Valuation, ValuedField,
};

type System<F> = [Polynomial<<F as ValuedField>::Element>];

/// The precision that the input determines for one coefficient of the reduced basis.
///
/// ```
/// use f5::{Options, Ring, TermOrder};
/// let ring = Ring::new(padic::Qp::new(2)?, ["x", "y"], TermOrder::grevlex(2))?;
/// let system = ring.parse_with_precision("4*x + 12*y", 10)?;
/// let precisions = ring.groebner_basis(&system, &Options::default())?.optimal_precisions(&system)?;
/// assert_eq!((precisions[0].precision, precisions[0].is_optimal), (8, true));
/// # Ok::<(), f5::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct OptimalPrecision {
    /// The leading monomial of the element.
    pub lead: Monomial,
    /// The monomial of the coefficient.
    pub monomial: Monomial,
    /// No lift of the input changes a digit below this.
    pub precision: i64,
    /// Whether some lift is proved to change the digit at this precision.
    pub is_optimal: bool,
    /// Whether the coefficient and all its derivatives are inexact zeros.
    pub may_vanish: bool,
}

/// A basis, and the coefficients, as element and monomial, whose precision is not proved optimal.
type Proposal<F> = (GroebnerBasis<F>, Vec<(usize, Monomial)>);

/// The least valuation of a coefficient's first-order change, over all errors of the input.
#[derive(Clone, Copy)]
pub(crate) struct FirstOrder {
    pub valuation: Bound,
    /// Whether some error attains it, so that it is not only a bound.
    pub is_attained: bool,
}

impl FirstOrder {
    pub const NONE: Self = Self { valuation: INFINITE, is_attained: true };

    /// Takes in an input coefficient of this precision, in which the derivative has this valuation.
    #[inline]
    pub fn include(&mut self, radius: i64, derivative: Valuation) {
        match derivative {
            Valuation::Known(v) if radius + v <= self.valuation => {
                *self = Self { valuation: radius + v, is_attained: true }
            }
            Valuation::AtLeast(v) if radius + v < self.valuation => {
                *self = Self { valuation: radius + v, is_attained: false }
            }
            _ => {}
        }
    }
}

/// A coefficient of the reduced basis at the centre of the input's ball, and how it moves.
struct Coefficient<E> {
    monomial: Monomial,
    value: E,
    first_order: Bound,
    is_attained: bool,
    higher_order: Bound,
}

impl<E> Coefficient<E> {
    fn precision(&self) -> Bound {
        self.first_order.min(self.higher_order)
    }

    fn is_optimal(&self) -> bool {
        self.precision() == INFINITE || self.is_attained && self.first_order < self.higher_order
    }
}

/// The tail of the reduced element of each lead, at `centre`, for the precisions of `system`.
fn analyse<F: ValuedField>(
    basis: &GroebnerBasis<F>,
    centre: &System<F>,
    system: &System<F>,
    options: &Options,
) -> Result<Vec<Vec<Coefficient<F::Element>>>> {
    let (field, mut table) = (basis.ring.field(), MonomialTable::new(basis.ring.order()));
    let generators: Vec<_> = centre.iter().map(|f| Sparse::import(&mut table, f)).collect();
    let radius = |(_, c): &(Monomial, F::Element)| field.absolute_precision(c).unwrap_or(INFINITE);
    let radii: Vec<Vec<Bound>> = system.iter().map(|f| f.terms.iter().map(radius).collect()).collect();
    let leads: Vec<Id> = basis.minimal().map(|f| table.intern(f.lead())).collect();
    let groups: Vec<&[Id]> = leads.chunk_by(|&a, &b| table.degree(a) == table.degree(b)).collect();
    let (mut tails, cost) =
        (Vec::new(), centre.iter().flat_map(|f| &f.terms).map(|(_, c)| field.cost(c)).max().unwrap_or(1));
    // The highest degree goes first, since it is the likeliest to pass a limit.
    for targets in groups.into_iter().rev() {
        let solved = macaulay::solve(field, &mut table, &generators, &leads, targets, options)?;
        let (analysis, rank) = (Analysis { field, solved: &solved, radii: &radii }, solved.rows.len());
        let higher_order = analysis.higher_order().ok_or(Error::IllConditioned { degree: table.degree(targets[0]) })?;
        let terms: usize = radii.iter().map(Vec::len).sum();
        options.spend((targets.len() * terms * rank / radii.len() * (solved.columns.len() - rank)) as u64 * cost)?;
        for target in targets.iter().rev() {
            let row = solved.columns.iter().position(|monomial| monomial == target).expect("the targets are columns");
            let coefficient = |(j, FirstOrder { valuation: first_order, is_attained })| Coefficient {
                monomial: table.monomial(solved.columns[rank + j]),
                value: field.neg(&solved.solution[row][rank + j]),
                first_order,
                is_attained,
                higher_order: higher_order[row][j],
            };
            tails.push(analysis.first_order(row).into_iter().enumerate().map(coefficient).collect());
        }
    }
    tails.reverse();
    Ok(tails)
}

impl<F: InexactField> GroebnerBasis<F> {
    /// The precisions of [`Ring::optimal_basis`](crate::Ring::optimal_basis) without its digits, for the certified basis of
    /// `system`. Exact coefficients are left out.
    ///
    /// It works at the input's own precision, so it runs in [`WordQp`](crate::WordQp) too.
    pub fn optimal_precisions(&self, system: &System<F>) -> Result<Vec<OptimalPrecision>> {
        if self.report.status != Status::Certified {
            return Err(Error::Invalid("optimal precisions need a certified basis".into()));
        }
        if self.ring.order().is_affine() {
            return affine::optimal_precisions(self, system);
        }
        self.ring.check_system(system)?;
        if let Some(precisions) = quotient::optimal_precisions(self, system) {
            return Ok(precisions);
        }
        let mut precisions = Vec::new();
        for (f, tail) in self.minimal().zip(analyse(self, system, system, &Options::default())?) {
            precisions.extend(tail.into_iter().filter(|c| c.precision() != INFINITE).map(|c| OptimalPrecision {
                lead: f.lead().clone(),
                precision: c.precision(),
                is_optimal: c.is_optimal(),
                may_vanish: !c.is_attained && !matches!(self.ring.field().valuation(&c.value), Valuation::Known(_)),
                monomial: c.monomial,
            }));
        }
        Ok(precisions)
    }
}
