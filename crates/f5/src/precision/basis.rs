//! The reduced basis with its digits, at the optimal precision.

use rand::{Rng, SeedableRng};
use rug::Integer;

use super::derivatives::INFINITE;
use super::{Proposal, System, analyse, generic, quotient};
use crate::routes::race::race;
use crate::{
    Error, GroebnerBasis, HilbertSeries, InexactField, Monomial, Options, Polynomial, Result, Ring, Route, Status,
};

/// The nanoseconds for which the Macaulay matrices work alone, which a small system does not pass.
const HEAD_START: u64 = 10_000_000;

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
        if self.order().is_affine() {
            return self.optimal_affine_basis(system, options);
        }
        self.check_system(system)?;
        let by_matrix = |options: &Options| self.with_macaulay_matrices(system, options);
        let in_quotient = |options: &Options| quotient::optimal_basis(self, system, options);
        let mut found = race(&[&by_matrix, &in_quotient], &[], HEAD_START, options)?;
        // The matrices bound the higher orders entry by entry, which is sharper at a low precision.
        let report = &found.0.report;
        if report.route == Route::Quotient && (!found.1.is_empty() || report.status != Status::Certified) {
            match by_matrix(&options.clone().budget(self.head_start(system))) {
                Err(error @ (Error::Cancelled | Error::Discontinuous { .. })) => return Err(error),
                sharper => found = sharper.unwrap_or(found),
            }
        }
        let (mut basis, unproved) = found;
        basis.report.unproved_precisions = unproved.len();
        if basis.report.route != Route::Quotient {
            for (element, monomial) in generic::vanishing(system, &basis, unproved, options)? {
                basis.elements[element].terms.retain(|(other, _)| *other != monomial);
                basis.report.unproved_precisions -= 1;
                basis.report.vanishing_coefficients += 1;
            }
        }
        Ok(basis)
    }

    pub(super) fn with_macaulay_matrices(&self, system: &System<F>, options: &Options) -> Result<Proposal<F>> {
        let first_order = self.basis_from_derivatives(system, options);
        match &first_order {
            Ok((_, unproved)) if !unproved.is_empty() => {}
            Err(Error::Undecided { .. } | Error::IllConditioned { .. }) => {}
            _ => return first_order,
        }
        // At a low precision, interval tracking can beat the bound on the higher-order terms.
        let interval = self.groebner_basis(system, options).and_then(|basis| basis.to_reduced(options));
        match (first_order, interval.ok().filter(|basis| basis.report.status == Status::Certified)) {
            (Ok((mut basis, mut unproved)), interval) => {
                interval
                    .iter()
                    .for_each(|interval| unproved.retain(|coefficient| basis.improve(interval, coefficient)));
                Ok((basis, unproved))
            }
            (Err(_), Some(interval)) => {
                let unproved = interval.inexact_coefficients();
                Ok((interval, unproved))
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
        for (f, tail) in basis.minimal().zip(analyse(&basis, &centre, system, options)?) {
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

    pub(crate) fn move_inexact(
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

impl<F: InexactField> GroebnerBasis<F> {
    /// Every coefficient of finite precision, as element and monomial.
    pub(super) fn inexact_coefficients(&self) -> Vec<(usize, Monomial)> {
        let terms = self.elements.iter().enumerate().flat_map(|(i, f)| f.terms.iter().map(move |term| (i, term)));
        let inexact = terms.filter(|(_, (_, c))| self.ring.field().absolute_precision(c).is_some());
        inexact.map(|(i, (monomial, _))| (i, monomial.clone())).collect()
    }

    /// Takes a coefficient from another enclosure of the same reduced basis, if it is better there.
    /// Returns whether the coefficient remains, as it does unless that has an exact zero.
    fn improve(&mut self, other: &Self, (element, monomial): &(usize, Monomial)) -> bool {
        let precision = |c: &F::Element| self.ring.field().absolute_precision(c).unwrap_or(INFINITE);
        let terms = &mut self.elements[*element].terms;
        let theirs = other.elements.iter().find(|f| *f.lead() == terms[0].0);
        let (Some(theirs), Some(position)) = (theirs, terms.iter().position(|(m, _)| m == monomial)) else {
            return true;
        };
        match theirs.coefficient(monomial) {
            Some(c) if precision(c) > precision(&terms[position].1) => terms[position].1 = c.clone(),
            Some(_) => {}
            None => drop(terms.remove(position)),
        }
        theirs.coefficient(monomial).is_some()
    }
}
