//! Systems at finite precision.
//!
//! 1. A tropical basis gives the number of solutions, if the precision decides it.
//! 2. [One lift](one_lift) proposes their valuations, and each is [proved where it lies](regions).
//! 3. The solutions in the field are [sought](points) at the valuations that are integers.
//!
//! Where the number is not decided, the whole field is searched, and the result says what that leaves open.

mod characteristic;
mod one_lift;
mod pieces;
mod points;
mod regions;
mod slopes;

use one_lift::OneLift;

use super::local::problem::Problem;
use super::local::settle::Settled;
use super::polygon::floor;
use super::setting::{PRECISION_OF_EXACT_INPUT, sort_by_digits};
use super::solutions::{Counted, Slope, Solutions};
use crate::polynomials::System;
use crate::quotient::FiniteAlgebra;
use crate::{Error, GroebnerBasis, InexactField, Options, Result, Ring, Status, routes};

/// The search goes so many digits nearer to infinity than the solutions of one lift lie.
const MARGIN: i64 = 4;

impl<F: InexactField> Ring<F> {
    /// The solutions in Q_p, an extension of it or F_p((t)) of a system at finite precision, for every lift of it.
    ///
    /// A simple solution of n equations in n unknowns comes at the best precision that the input determines,
    /// if Hensel's lemma applies. Infinitely many solutions are [`Error::PositiveDimension`].
    ///
    /// ```
    /// use f5::{Options, Ring, TermOrder};
    /// let ring = Ring::new(padic::Qp::new(2)?, ["x"], TermOrder::grevlex(1))?;
    /// let found = ring.solve(&ring.parse_with_precision("x^2 - 9", 10)?, &Options::default())?;
    /// let mut roots: Vec<_> = found.points.iter().map(|point| point.coordinates[0].terse().to_string()).collect();
    /// roots.sort();
    /// assert_eq!(roots, ["3 + O(2^9)", "509 + O(2^9)"]);
    /// # Ok::<(), f5::Error>(())
    /// ```
    pub fn solve(&self, system: &System<F>, options: &Options) -> Result<Solutions<F::Element>> {
        let problem = Problem::new(self, system, None, PRECISION_OF_EXACT_INPUT, options)?;
        if !problem.has_degrees() {
            return problem.solve_without_a_basis();
        }
        match problem.basis() {
            Ok(basis) => problem.solve_with(&basis),
            Err(Error::Undecided { .. }) => problem.solve_without_a_basis(),
            Err(error) => Err(error),
        }
    }
}

impl<F: InexactField> Problem<'_, F> {
    fn basis(&self) -> Result<GroebnerBasis<F>> {
        if self.is_square() {
            match routes::in_quotient(&self.ring, &self.system, self.options) {
                Ok(basis) if basis.report.status == Status::Certified => return Ok(basis),
                Ok(_) | Err(Error::Undecided { .. } | Error::TooLarge(_)) => {}
                Err(error) => return Err(error),
            }
        }
        routes::fastest_at_finite_precision(&self.ring, &self.system, self.options)
    }

    fn solve_with(&self, basis: &GroebnerBasis<F>) -> Result<Solutions<F::Element>> {
        let status = basis.report.status;
        if basis.degree()? == 0 {
            return Ok(Solutions::new(status, Vec::new(), Vec::new()));
        }
        let is_certified = status == Status::Certified;
        let lift = if is_certified {
            self.solve_one_lift()?
        } else {
            None
        };
        let proved = match &lift {
            Some(lift) => self.for_every_lift(&lift.valuations)?,
            None => None,
        };
        // The lifts for which a conditional basis holds need not be connected, so only its own balls serve.
        let valuations = match proved {
            Some(valuations) => valuations,
            None => match FiniteAlgebra::new(basis, self.options) {
                Err(Error::Undecided { .. }) => return self.solve_everywhere(lift),
                algebra => slopes::of(&algebra?, 2 * self.known, self.options)?,
            },
        };
        let settled = self.zeros_in_regions(&valuations, Some(basis).filter(|_| !is_certified))?;
        self.solutions(status, settled, None, lift.as_ref(), valuations)
    }

    /// No lift has more isolated solutions than the Bézout number. If each has that many, it has no others.
    fn solve_without_a_basis(&self) -> Result<Solutions<F::Element>> {
        let lift = self.solve_one_lift()?;
        if let Some(lift) = lift.as_ref().filter(|lift| self.has_bezout_number(lift))
            && let Some(valuations) = self.for_every_lift(&lift.valuations)?
        {
            let settled = self.zeros_in_regions(&valuations, None)?;
            return self.solutions(Status::Certified, settled, None, Some(lift), valuations);
        }
        self.solve_everywhere(lift)
    }

    fn has_bezout_number(&self, lift: &OneLift<F::Element>) -> bool {
        self.is_square() && lift.degree() as u64 == self.bezout_number()
    }

    /// Here each point must be a solution in the field for every lift, so a cluster is left undecided.
    fn solve_everywhere(&self, lift: Option<OneLift<F::Element>>) -> Result<Solutions<F::Element>> {
        let valuations = lift.as_ref().map(|lift| lift.valuations.clone());
        let depth = valuations.as_ref().map_or(self.known, depth) + MARGIN;
        let found = self.search_everywhere(depth)?;
        let settled = self.settle(found.cover, &vec![-depth; self.variables()], None)?;
        let status = if lift.is_some() {
            Status::Conditional
        } else {
            Status::Partial
        };
        let mut solutions = self.solutions(
            status,
            settled,
            found.far,
            lift.as_ref(),
            valuations.unwrap_or_default(),
        )?;
        let clusters = solutions.points.extract_if(.., |point| point.is_cluster());
        solutions
            .undecided
            .extend(clusters.map(|cluster| cluster.coordinates));
        sort_by_digits(self.field(), &mut solutions.undecided, |balls| balls);
        Ok(Solutions {
            is_for_one_lift: lift.is_some(),
            is_counted: lift.is_some(),
            lacks_digits: lift.is_some_and(|lift| self.has_bezout_number(&lift)),
            ..solutions
        })
    }

    fn solutions(
        &self,
        status: Status,
        mut settled: Settled<F::Element>,
        far: Option<i64>,
        lift: Option<&OneLift<F::Element>>,
        valuations: Counted,
    ) -> Result<Solutions<F::Element>> {
        // A solution of the one lift may be proved where the search gave up.
        let is_open =
            far.is_some() || !settled.undecided.is_empty() || !settled.clusters.is_empty();
        if is_open && self.is_square() {
            for guess in lift.into_iter().flat_map(|lift| &lift.points) {
                if let Some(zero) = self.zero_near(guess, &vec![0; self.variables()])? {
                    self.add_zero(&mut settled, zero);
                }
            }
        }
        let zeros = self.zeros(&settled, far)?;
        let valuations = match status {
            Status::Certified => regions::sharpen(self.field(), valuations, &zeros.points),
            _ => valuations,
        };
        let status = if zeros.is_complete() {
            status
        } else {
            status.and(Status::Partial)
        };
        Ok(Solutions {
            undecided: zeros.undecided,
            far,
            ..Solutions::new(status, zeros.points, valuations)
        })
    }
}

/// Minus the least valuation, or zero.
fn depth(valuations: &Counted) -> i64 {
    let slopes = valuations.iter().flat_map(|(region, _)| region);
    let depths = slopes.map(|slope| match slope {
        Slope::Exactly(value) | Slope::AtLeast(value) => -floor(value),
        Slope::Infinite => 0,
    });
    depths.fold(0, i64::max)
}
