//! The best precision that the input determines (Caruso, Roe and Vaccon, 2014).

mod derivatives;
mod macaulay;

use derivatives::{Analysis, Bound, INFINITE};
use rand::{Rng, SeedableRng};
use rug::Integer;

use crate::engine::Sparse;
use crate::table::{Id, MonomialTable};
use crate::{
    Error, GroebnerBasis, HilbertSeries, InexactField, Monomial, Options, Polynomial, Result, Ring, Status, Valuation,
    ValuedField,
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
) -> Result<Vec<Vec<Coefficient<F::Element>>>> {
    let (field, mut table) = (basis.ring.field(), MonomialTable::new(basis.ring.order()));
    let generators: Vec<_> = centre.iter().map(|f| Sparse::import(&mut table, f)).collect();
    let radius = |(_, c): &(Monomial, F::Element)| field.absolute_precision(c).unwrap_or(INFINITE);
    let radii: Vec<Vec<Bound>> = system.iter().map(|f| f.terms.iter().map(radius).collect()).collect();
    let leads: Vec<Id> = basis.minimal().map(|f| table.intern(f.lead())).collect();
    let groups: Vec<&[Id]> = leads.chunk_by(|&a, &b| table.degree(a) == table.degree(b)).collect();
    let mut tails = Vec::new();
    for targets in groups {
        let solved = macaulay::solve(field, &mut table, &generators, &leads, targets)?;
        let (analysis, rank) = (Analysis { field, solved: &solved, radii: &radii }, solved.rows.len());
        let higher_order = analysis.higher_order().ok_or(Error::IllConditioned { degree: table.degree(targets[0]) })?;
        for target in targets {
            let row = solved.columns.iter().position(|monomial| monomial == target).expect("the targets are columns");
            let coefficient = |(j, (first_order, is_attained)): (usize, (Bound, bool))| Coefficient {
                monomial: table.monomial(solved.columns[rank + j]),
                value: field.neg(&solved.solution[row][rank + j]),
                first_order,
                is_attained,
                higher_order: higher_order[row][j],
            };
            tails.push(analysis.first_order(row).into_iter().enumerate().map(coefficient).collect());
        }
    }
    Ok(tails)
}

impl<F: InexactField> GroebnerBasis<F> {
    /// The precisions of [`Ring::optimal_basis`] without its digits, for the certified basis of
    /// `system`. Exact coefficients are left out.
    ///
    /// It works at the input's own precision, so it runs in [`WordQp`](crate::WordQp) too.
    pub fn optimal_precisions(&self, system: &System<F>) -> Result<Vec<OptimalPrecision>> {
        self.ring.check_system(system)?;
        if self.report.status != Status::Certified {
            return Err(Error::Invalid("optimal precisions need a certified basis".into()));
        }
        let mut precisions = Vec::new();
        for (f, tail) in self.minimal().zip(analyse(self, system, system)?) {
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

impl<F: InexactField> Ring<F> {
    /// The reduced basis, with each coefficient at the best precision that the input determines.
    ///
    /// Every digit is right for every lift of the input. Where the input's precision is too low to
    /// prove that no more digits are, [`Report::unproved_precisions`](crate::Report::unproved_precisions)
    /// says so. Where the basis jumps under small changes, the result is [`Error::Discontinuous`].
    ///
    /// ```
    /// use f5::{Options, Ring, TermOrder};
    /// let ring = Ring::new(padic::Qp::new(2)?, ["x", "y"], TermOrder::grevlex(2))?;
    /// let system = ring.parse("(1 + O(2^9))*x + (4 + O(2^20))*y")?;
    /// let basis = ring.optimal_basis(&system, &Options::default())?;
    /// assert_eq!(ring.format(&basis.elements()[0]), "x + (4 + O(2^11))*y");
    /// assert_eq!(basis.report().unproved_precisions, 0);
    /// # Ok::<(), f5::Error>(())
    /// ```
    pub fn optimal_basis(&self, system: &System<F>, options: &Options) -> Result<GroebnerBasis<F>> {
        self.check_system(system)?;
        let first_order = self.basis_from_derivatives(system, options);
        match &first_order {
            Ok((_, unproved)) if !unproved.is_empty() => {}
            Err(Error::Undecided { .. } | Error::IllConditioned { .. }) => {}
            _ => return first_order.map(|(basis, _)| basis),
        }
        // At a low precision, interval tracking can beat the bound on the higher-order terms.
        let interval = self.groebner_basis(system, options).and_then(|basis| basis.to_reduced(options));
        match (first_order, interval.ok().filter(|basis| basis.report.status == Status::Certified)) {
            (Ok((mut basis, unproved)), interval) => {
                basis.report.unproved_precisions = unproved.len();
                interval.iter().for_each(|interval| basis.improve(interval, &unproved));
                Ok(basis)
            }
            (Err(_), Some(mut interval)) => {
                let terms = interval.elements.iter().flat_map(|f| &f.terms);
                interval.report.unproved_precisions =
                    terms.filter(|(_, c)| self.field().absolute_precision(c).is_some()).count();
                Ok(interval)
            }
            (Err(error), None) => Err(error),
        }
    }

    /// Computes at the centre of the input's ball, with as many further digits as that takes. Also
    /// returns the coefficients, as element and monomial, whose precision is not proved optimal.
    fn basis_from_derivatives(&self, system: &System<F>, options: &Options) -> Result<Proposal<F>> {
        let field = self.field();
        let precisions = system.iter().flat_map(|f| &f.terms).filter_map(|(_, c)| field.absolute_precision(c));
        let known = precisions.max().unwrap_or(0).max(0);
        for working in [known + 32, 2 * known + 128] {
            match self.at_working_precision(system, options, working, false) {
                Ok(Some(proposal)) => return Ok(proposal),
                Ok(None) | Err(Error::Undecided { .. } | Error::IllConditioned { .. }) => {}
                Err(error) => return Err(error),
            }
        }
        self.at_working_precision(system, options, 4 * known + 256, true)
            .map(|found| found.expect("the last try is final"))
    }

    /// `None` asks for more digits, unless this is the `last` try.
    fn at_working_precision(
        &self,
        system: &System<F>,
        options: &Options,
        working: i64,
        last: bool,
    ) -> Result<Option<Proposal<F>>> {
        let field = self.field();
        let centre = self.move_inexact(system, |c| field.simplest_lift(c, working));
        let basis = self.groebner_basis(&centre, options)?;
        if basis.report.status == Status::Conditional {
            if !last {
                return Ok(None);
            }
            self.check_continuity(system, &basis, options, working)?;
        }
        let (mut elements, mut unproved) = (Vec::new(), Vec::new());
        for (f, tail) in basis.minimal().zip(analyse(&basis, &centre, system)?) {
            let mut terms = vec![(f.lead().clone(), field.one())];
            for c in tail {
                let digits = field.absolute_precision(&c.value).unwrap_or(INFINITE);
                let is_cut_short = digits < c.precision() || !c.is_attained && c.first_order < c.higher_order;
                if is_cut_short && !last {
                    return Ok(None);
                }
                if is_cut_short || !c.is_optimal() {
                    unproved.push((elements.len(), c.monomial.clone()));
                }
                let precision = c.precision().min(digits);
                let value = if precision == INFINITE { c.value } else { field.with_precision(&c.value, precision) };
                if let Some(valuation) = field.valuation(&value).lower_bound() {
                    if self.order().compare((valuation, &c.monomial), (0, f.lead())).is_gt() {
                        return Err(Error::Undecided { degree: f.lead().degree() as u32, precision });
                    }
                    terms.push((c.monomial, value));
                }
            }
            elements.push(Polynomial { terms });
        }
        Ok(Some((GroebnerBasis::from_reduced(self, elements, basis.report), unproved)))
    }

    fn move_inexact(
        &self,
        system: &System<F>,
        mut to: impl FnMut(&F::Element) -> F::Element,
    ) -> Vec<Polynomial<F::Element>> {
        system
            .iter()
            .map(|f| f.map(|c| if self.field().absolute_precision(c).is_some() { to(c) } else { c.clone() }))
            .collect()
    }

    /// Looks for a system with the same exact coefficients and a Macaulay matrix of greater rank.
    /// One such system proves that they are dense, since a minor is a polynomial in the input.
    fn check_continuity(
        &self,
        system: &System<F>,
        centre: &GroebnerBasis<F>,
        options: &Options,
        working: i64,
    ) -> Result<()> {
        let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(0);
        let generic = self.move_inexact(system, |_| self.field().expansion(&Integer::from(rng.next_u64()), working));
        let series = |basis: &GroebnerBasis<F>| {
            HilbertSeries::of_monomial_ideal(self.variables().len(), &basis.leading_monomials())
        };
        let (here, nearby) = (series(centre), series(&self.groebner_basis(&generic, options)?));
        match here.first_difference(&nearby) {
            Some(degree) if options.allows(degree) && nearby.coefficient(degree) < here.coefficient(degree) => {
                Err(Error::Discontinuous { degree })
            }
            _ => Ok(()),
        }
    }
}

type Proposal<F> = (GroebnerBasis<F>, Vec<(usize, Monomial)>);

impl<F: InexactField> GroebnerBasis<F> {
    /// Takes these coefficients from another enclosure of the same reduced basis, where it is better.
    fn improve(&mut self, other: &Self, coefficients: &[(usize, Monomial)]) {
        let precision = |c: &F::Element| self.ring.field().absolute_precision(c).unwrap_or(INFINITE);
        for (element, monomial) in coefficients {
            let terms = &mut self.elements[*element].terms;
            let Some(theirs) = other.elements.iter().find(|f| *f.lead() == terms[0].0) else { continue };
            let Some(position) = terms.iter().position(|(m, _)| m == monomial) else { continue };
            match theirs.coefficient(monomial) {
                Some(c) if precision(c) > precision(&terms[position].1) => terms[position].1 = c.clone(),
                Some(_) => {}
                None => {
                    terms.remove(position);
                    self.report.unproved_precisions -= 1;
                }
            }
        }
    }
}
