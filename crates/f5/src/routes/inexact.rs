//! The routes at finite precision.

use super::race::race;
use super::words::Job;
use crate::quotient::Task;
use crate::{GroebnerBasis, InexactField, Options, Polynomial, Result, Ring, ValuedField};

/// An algorithm has a head start of the operations that would take so many nanoseconds on big integers.
const HEAD_START: u64 = 2_000_000_000;

impl<F: ValuedField> Ring<F> {
    /// The reduced basis, by linear algebra in the quotient. The cost follows the Hilbert function, and
    /// the options' algorithm is not used.
    ///
    /// ```
    /// use f5::{Options, Ring, TermOrder};
    /// let ring = Ring::new(padic::Qp::new(2)?, ["x", "y"], TermOrder::grevlex(2))?;
    /// let basis = ring.quotient_basis(&ring.parse_with_precision("4*x + 12*y", 10)?, &Options::default())?;
    /// assert_eq!(ring.format(&basis.elements()[0]), "x + (3 + O(2^8))*y");
    /// # Ok::<(), f5::Error>(())
    /// ```
    pub fn quotient_basis(&self, system: &[Polynomial<F::Element>], options: &Options) -> Result<GroebnerBasis<F>> {
        if self.order().is_affine() {
            return self.affine_basis(system, options, |ring, system| ring.quotient_basis(system, options));
        }
        self.check_system(system)?;
        Ok(Job::Quotient(Task::default()).run(self, system, options)?.basis)
    }
}

impl<F: InexactField> Ring<F> {
    /// The operations on coefficients within which the options' algorithm sets the precisions.
    pub(crate) fn head_start(&self, system: &[Polynomial<F::Element>]) -> u64 {
        let costs = system.iter().flat_map(|f| &f.terms).map(|(_, c)| self.field().cost(c));
        HEAD_START / costs.max().unwrap_or(0).max(100)
    }

    /// The reduced basis with interval tracking, by the fastest route. The options' algorithm has a head
    /// start, after which it takes turns with [`Ring::quotient_basis`]. Either way every digit is proved,
    /// but the precisions are those of the route that arrives, which [`Report::route`](crate::Report::route) names.
    pub fn interval_basis(&self, system: &[Polynomial<F::Element>], options: &Options) -> Result<GroebnerBasis<F>> {
        if self.order().is_affine() {
            return self.affine_basis(system, options, |ring, system| ring.interval_basis(system, options));
        }
        self.check_system(system)?;
        let direct = |options: &Options| self.groebner_basis(system, options)?.to_reduced(options);
        let operations = self.head_start(system);
        // A small system is not worth a thread.
        match direct(&options.clone().budget(operations / 100)) {
            Err(crate::Error::TooLarge(_) | crate::Error::Undecided { .. }) => {}
            result => return result,
        }
        let head_start = operations * F::run_cost(self, system);
        race(&[&direct, &|options| self.quotient_basis(system, options)], &[], head_start, options)
    }
}
