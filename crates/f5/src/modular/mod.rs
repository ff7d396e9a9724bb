//! Exact bases over Q without the swell of fractions: two routes through word-size primes, and what
//! they share.

mod algebras;
mod attempt;
mod denominator;
mod dense;
mod image;
mod leads;
mod lex;
mod prime;
mod reconstruction;
mod remainders;
mod sparse;
mod vector;

pub(crate) use algebras::{Images, reconstruct_from_images};
use attempt::{Attempt, Failure};
pub(crate) use lex::lex_basis;
pub(crate) use prime::Prime;
use prime::seed;
use rug::Rational;
#[cfg(feature = "bench")]
pub(crate) use sparse::{Batch, Echelon as BatchEchelon};
use vector::Scalars;

use crate::polynomials::System;
use crate::{
    Certificate, Error, GroebnerBasis, Options, Polynomial, Rationals, Report, Result, Ring, Status,
};

const ATTEMPTS: usize = 20;

/// One try of a route: the reduced basis of generators that are not zero.
type Method = fn(
    &Ring<Rationals>,
    &[Polynomial<Rational>],
    &Options,
    &mut dyn Iterator<Item = Prime>,
) -> Attempt<(Vec<Polynomial<Rational>>, Report)>;

/// The reduced basis of a homogeneous system, from dense normal forms.
pub(crate) fn dense_basis(
    ring: &Ring<Rationals>,
    system: &System<Rationals>,
    options: &Options,
) -> Result<GroebnerBasis<Rationals>> {
    through_primes(dense::attempt, ring, system, options, seed(system))
}

/// The reduced basis of a homogeneous system, by F4.
pub(crate) fn sparse_basis(
    ring: &Ring<Rationals>,
    system: &System<Rationals>,
    options: &Options,
) -> Result<GroebnerBasis<Rationals>> {
    through_primes(sparse::attempt, ring, system, options, seed(system))
}

fn through_primes(
    method: Method,
    ring: &Ring<Rationals>,
    system: &[Polynomial<Rational>],
    options: &Options,
    seed: u64,
) -> Result<GroebnerBasis<Rationals>> {
    let system: Vec<_> = system.iter().filter(|f| !f.is_zero()).cloned().collect();
    let divides = |prime: &Prime, c: &Rational| {
        prime.integer(c.numer()) == 0 || prime.integer(c.denom()) == 0
    };
    let coefficients = || system.iter().flat_map(|f| &f.terms).map(|(_, c)| c);
    let mut primes =
        Prime::sequence(seed).filter(|prime| !coefficients().any(|c| divides(prime, c)));
    for _ in 0..ATTEMPTS {
        match method(ring, &system, options, &mut primes) {
            Ok((elements, mut report)) => {
                report.status = if options.certify {
                    Status::Certified
                } else {
                    Status::Probable
                };
                report.certificate = if options.certify {
                    Certificate::ClassicalBasis
                } else {
                    Certificate::FreshPrimes
                };
                return Ok(GroebnerBasis::from_reduced(ring, elements, report));
            }
            Err(Failure::Error(error)) => return Err(error),
            Err(Failure::Unlucky) => {}
        }
    }
    Err(Error::TooLarge(format!(
        "the modular route met unlucky primes {ATTEMPTS} times"
    )))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::TermOrder;

    /// Each system loses a term, a lead or a rank, or has a false small coefficient, modulo some of the first
    /// primes that the route is given.
    #[test]
    fn unlucky_primes_do_not_give_a_wrong_basis() {
        let ring = Ring::new(
            Rationals::p_adic(2).unwrap(),
            ["x", "y", "z"],
            TermOrder::grevlex(3),
        )
        .unwrap();
        let primes: Vec<Prime> = Prime::sequence(0).take(40).collect();
        let templates = [
            "x^2 + Q*y^2, x*y + 1/Q*z^2",
            "x + y + z, x + (1 + Q)*y + 2*z",
            "x + (1 + Q)*y",
            "x + y, x + (1 + Q)*y",
            "x^2 + x*y, x*y + y^2 + x*z + (1 + Q)*y*z",
            "2*x^2 + x*y + z^2, 2*x^2 + x*y + (1 + Q)*z^2 + y*z, x*z + y^2",
            "x + 2*y + 2*z, x + 2*y + (2 + Q)*z, y^2 + z^2",
        ];
        for (template, unlucky) in templates.iter().flat_map(|t| {
            [0..1, 1..2, 0..3, 1..6, 0..4, 2..40, 0..8, 0..16, 16..24].map(|range| (t, range))
        }) {
            let product: rug::Integer = primes[unlucky.clone()]
                .iter()
                .map(|prime| prime.0)
                .product();
            let system = ring
                .parse(&template.replace('Q', &product.to_string()))
                .unwrap();
            let expected = ring
                .groebner_basis(&system, &Options::default())
                .unwrap()
                .reduced()
                .unwrap();
            let options = Options::default().certify(true);
            for method in [dense::attempt, sparse::attempt] {
                let found = through_primes(method, &ring, &system, &options, 0).unwrap();
                assert_eq!(found.elements(), expected, "{template}, primes {unlucky:?}");
            }
            assert_eq!(
                ring.sparse_basis(&system, &Options::default())
                    .unwrap()
                    .elements(),
                expected
            );
            assert_eq!(
                ring.modular_basis(&system, &Options::default())
                    .unwrap()
                    .elements(),
                expected
            );
        }
    }
}
