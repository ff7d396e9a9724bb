//! Exact bases over Q without the swell of fractions.
//!
//! Modulo each of many primes, a classical basis gives normal forms. In each degree, the new
//! elements of the reduced tropical basis are the linear relations among the normal forms of the
//! monomials that are still standard. Only these are reconstructed.

mod classical;
mod denominator;
mod forms;
mod grading;
mod prime;
mod reconstruction;
mod relations;
mod staircase;
mod tropical;
mod vector;

use std::hash::{Hash, Hasher};

use classical::Classical;
use forms::Forms;
use prime::Prime;
use rayon::prelude::*;
use rug::Rational;
use staircase::Combination;
use tropical::Search;
use vector::{Integers, Scalars};

use crate::invariants::hilbert::monomial_count;
use crate::polynomials::ring::MAX_DEGREE;
use crate::{
    Algorithm, Certificate, Error, GroebnerBasis, Options, Polynomial, Rationals, Report, Result, Ring, Status,
};

/// Operations on fractions that F5 may spend before the modular route takes over.
const DIRECT_BUDGET: u64 = 20_000;
const MAX_SPARSE_BUDGET: u64 = 1_000_000;
const FRESH_PRIMES: usize = 2;
const ATTEMPTS: usize = 20;

enum Failure {
    /// The primes disagree, or a check failed: start again from another first prime.
    Unlucky,
    Error(Error),
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Error(error)
    }
}

type Attempt<T> = std::result::Result<T, Failure>;

impl Ring<Rationals> {
    /// A basis by the fastest route: fractions for a small or sparse system, [`Ring::modular_basis`] for a
    /// large one, and F4 in fractions where the quotient is too large for that.
    ///
    /// ```
    /// use f5::{Options, Rationals, Ring, TermOrder};
    /// let ring = Ring::new(Rationals::p_adic(2)?, ["x", "y"], TermOrder::grevlex(2))?;
    /// let basis = ring.fast_basis(&ring.parse("2*x + 3*y")?, &Options::default().certify(true))?;
    /// assert_eq!(ring.format(&basis.reduced()?[0]), "y + 2/3*x");
    /// # Ok::<(), f5::Error>(())
    /// ```
    pub fn fast_basis(&self, system: &[Polynomial<Rational>], options: &Options) -> Result<GroebnerBasis<Rationals>> {
        let or_else =
            |result, next: &dyn Fn() -> Result<_>| if let Err(Error::TooLarge(_)) = result { next() } else { result };
        let longest =
            system.iter().flat_map(|f| &f.terms).map(|(_, c)| crate::field::rational_bits(c)).max().unwrap_or(0);
        let in_fractions = |algorithm, budget: Option<u64>| {
            let mut options = options.clone().algorithm(algorithm);
            // Operations on long coefficients count for more.
            options.budget = budget.map(|budget| budget / (1 + longest / 256));
            self.groebner_basis(system, &options)?.to_reduced(&options)
        };
        // The modular route handles every monomial outside the ideal, so the more monomials there
        // are, the longer F4 may try first.
        let (variables, degree) =
            (self.variables().len(), system.iter().filter_map(Polynomial::degree).max().unwrap_or(0));
        let monomials = monomial_count(variables + 1, degree.min(MAX_DEGREE) as u32 + 1) * variables;
        let sparse_budget = 2 * monomials.to_u64().unwrap_or(u64::MAX).min(MAX_SPARSE_BUDGET);

        let small = in_fractions(options.algorithm, Some(DIRECT_BUDGET));
        let sparse = or_else(small, &|| in_fractions(Algorithm::F4, Some(sparse_budget)));
        let modular = or_else(sparse, &|| self.modular_basis(system, options));
        or_else(modular, &|| in_fractions(Algorithm::F4, None))
    }

    /// The reduced basis, from its images modulo word-size primes, on all of rayon's threads.
    ///
    /// Its status is [`Status::Probable`] unless [`Options::certify`] is set. The cost follows the
    /// Hilbert function; where that is too large, the result is [`Error::TooLarge`].
    pub fn modular_basis(
        &self,
        system: &[Polynomial<Rational>],
        options: &Options,
    ) -> Result<GroebnerBasis<Rationals>> {
        let mut hasher = std::hash::DefaultHasher::new();
        system.iter().for_each(|f| f.terms.hash(&mut hasher));
        self.modular_basis_with(system, options, &mut Prime::sequence(hasher.finish()))
    }

    fn modular_basis_with(
        &self,
        system: &[Polynomial<Rational>],
        options: &Options,
        primes: &mut dyn Iterator<Item = Prime>,
    ) -> Result<GroebnerBasis<Rationals>> {
        self.check_system(system)?;
        let system: Vec<_> = system.iter().filter(|f| !f.is_zero()).cloned().collect();
        let divides = |prime: &Prime, c: &Rational| prime.integer(c.numer()) == 0 || prime.integer(c.denom()) == 0;
        let mut primes = primes.filter(|prime| !system.iter().flat_map(|f| &f.terms).any(|(_, c)| divides(prime, c)));
        for _ in 0..ATTEMPTS {
            match self.attempt(&system, options, &mut primes) {
                Ok(basis) => return Ok(basis),
                Err(Failure::Error(error)) => return Err(error),
                Err(Failure::Unlucky) => {}
            }
        }
        Err(Error::TooLarge(format!("the modular route met unlucky primes {ATTEMPTS} times")))
    }

    fn attempt(
        &self,
        system: &[Polynomial<Rational>],
        options: &Options,
        primes: &mut dyn Iterator<Item = Prime>,
    ) -> Attempt<GroebnerBasis<Rationals>> {
        let (mut first, mut report) = (Forms::new(primes.next().ok_or(Failure::Unlucky)?), Report::default());
        let classical = Classical::new(self.variables().len(), system, &mut first, options, &mut report)?;
        let mut search = Search { ring: self, options, classical, primes, fields: vec![first], report, rejected: 0 };
        let basis = search.run()?;
        let Search { mut classical, mut report, primes, fields, .. } = search;
        report.primes = fields.len() + FRESH_PRIMES;
        drop(fields);
        let elements: Vec<Combination> = basis.iter().map(|f| classical.staircase.combination(f)).collect();
        let fresh: Vec<Prime> = primes.take(FRESH_PRIMES).collect();
        if !fresh.into_par_iter().all(|prime| check(prime, &classical, &elements))
            || options.certify && !check(Integers, &classical, &elements)
        {
            return Err(Failure::Unlucky);
        }
        (report.status, report.certificate) = if options.certify {
            (Status::Certified, Certificate::ClassicalBasis)
        } else {
            (Status::Probable, Certificate::FreshPrimes)
        };
        Ok(GroebnerBasis::from_reduced(self, basis, report))
    }
}

/// Whether, over one field, the ideal has this staircase and holds these elements.
///
/// Over Q this is a proof. The leads of the elements were read off exact valuations, and they have
/// the staircase's Hilbert function, so they generate the leading ideal.
fn check<S: Scalars>(scalars: S, classical: &Classical, elements: &[Combination]) -> bool {
    let staircase = &classical.staircase;
    Forms::replay(scalars, staircase, !classical.is_regular)
        .is_some_and(|mut forms| elements.iter().all(|f| forms.evaluate(staircase, f).is_zero()))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::TermOrder;

    /// Each system loses a term, a lead or a rank modulo the first primes that the route is given.
    #[test]
    fn unlucky_primes_do_not_give_a_wrong_basis() {
        let ring = Ring::new(Rationals::p_adic(2).unwrap(), ["x", "y", "z"], TermOrder::grevlex(3)).unwrap();
        let primes: Vec<Prime> = Prime::sequence(0).take(40).collect();
        let templates = [
            "x^2 + Q*y^2, x*y + 1/Q*z^2",
            "x + y + z, x + (1 + Q)*y + 2*z",
            "x + y, x + (1 + Q)*y",
            "x^2 + x*y, x*y + y^2 + x*z + (1 + Q)*y*z",
            "2*x^2 + x*y + z^2, 2*x^2 + x*y + (1 + Q)*z^2 + y*z, x*z + y^2",
            "x + 2*y + 2*z, x + 2*y + (2 + Q)*z, y^2 + z^2",
        ];
        for (template, unlucky) in
            templates.iter().flat_map(|t| [0..1, 1..2, 0..3, 1..6, 0..4, 2..40].map(|range| (t, range)))
        {
            let product: rug::Integer = primes[unlucky.clone()].iter().map(|prime| prime.0).product();
            let system = ring.parse(&template.replace('Q', &product.to_string())).unwrap();
            let expected = ring.groebner_basis(&system, &Options::default()).unwrap().reduced().unwrap();
            let options = Options::default().certify(true);
            let found = ring.modular_basis_with(&system, &options, &mut Prime::sequence(0)).unwrap();
            assert_eq!(found.elements(), expected, "{template}, primes {unlucky:?}");
            assert_eq!(ring.modular_basis(&system, &Options::default()).unwrap().elements(), expected);
        }
    }
}
