//! The same staircase at a random system with the same exact coefficients.
//!
//! Ranks and coefficients are polynomial or rational in the input. So a greater rank there proves that
//! the rank jumps arbitrarily near the input, and a coefficient that vanishes there almost surely does everywhere.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rug::Integer;
use rug::integer::Order;

use super::System;
use crate::quotient::Task;
use crate::routes::words::Job;
use crate::{Error, GroebnerBasis, InexactField, Monomial, Options, Result, Ring, Valuation};

/// The random coefficients have about so many bits, of which a zero must show half.
const BITS: u64 = 250;

/// The basis at random units, and their precision; `None` if those digits do not suffice.
fn at_random_point<F: InexactField>(
    ring: &Ring<F>,
    system: &System<F>,
    leads: &[Monomial],
    options: &Options,
) -> Result<Option<(GroebnerBasis<F>, i64)>> {
    let (field, mut rng) = (ring.field(), ChaCha8Rng::seed_from_u64(0));
    // Exact coefficients can make a function small without making it zero.
    let exact = system.iter().flat_map(|f| &f.terms).filter(|(_, c)| field.absolute_precision(c).is_none());
    let bits = BITS + exact.map(|(_, c)| 8 * field.size(c)).max().unwrap_or(0);
    let digit_bits = Some(field.residue_characteristic().significant_bits()).filter(|&bits| bits > 0).unwrap_or(17) - 1;
    let digits = (bits / u64::from(digit_bits)).max(4) as i64;
    let mut unit = || loop {
        let words: Vec<u64> = (0..bits.div_ceil(32)).map(|_| rng.next_u64()).collect();
        let candidate = field.expansion(&Integer::from_digits(&words, Order::Lsf), digits);
        if field.valuation(&candidate) == Valuation::Known(0) {
            break candidate;
        }
    };
    match Job::Quotient(Task { radii: None, leads: Some(leads) }).run(
        ring,
        &ring.move_inexact(system, |_| unit()),
        &options.quiet(),
    ) {
        Ok(solution) => Ok(Some((solution.basis, digits))),
        Err(Error::Undecided { .. } | Error::IllConditioned { .. }) => Ok(None),
        Err(error) => Err(error),
    }
}

/// Fails with [`Error::Discontinuous`] if rows that vanish for this basis do not for a random system.
pub(super) fn check_continuity<F: InexactField>(
    ring: &Ring<F>,
    system: &System<F>,
    basis: &GroebnerBasis<F>,
    options: &Options,
) -> Result<()> {
    at_random_point(ring, system, &basis.leading_monomials(), options).map(drop)
}

/// Those of these coefficients, as element and monomial, that are zero here and at the random system.
pub(super) fn vanishing<F: InexactField>(
    system: &System<F>,
    basis: &GroebnerBasis<F>,
    mut coefficients: Vec<(usize, Monomial)>,
    options: &Options,
) -> Result<Vec<(usize, Monomial)>> {
    let field = basis.ring.field();
    let valuation = |basis: &GroebnerBasis<F>, lead: &Monomial, monomial: &Monomial| {
        let element = basis.elements.iter().find(|f| f.lead() == lead)?;
        Some(element.coefficient(monomial).map_or(Valuation::Infinite, |c| field.valuation(c)))
    };
    coefficients.retain(|(i, monomial)| {
        matches!(valuation(basis, basis.elements[*i].lead(), monomial), Some(Valuation::AtLeast(_)))
    });
    let Some(degree) = coefficients.iter().map(|(_, monomial)| monomial.degree() as u32).max() else {
        return Ok(coefficients);
    };
    let bounded = options.clone().degree_bound(Some(degree));
    let Some((random, digits)) = at_random_point(&basis.ring, system, &basis.leading_monomials(), &bounded)? else {
        return Ok(Vec::new());
    };
    coefficients.retain(|(i, monomial)| match valuation(&random, basis.elements[*i].lead(), monomial) {
        Some(Valuation::AtLeast(precision)) => 2 * precision >= digits,
        other => other == Some(Valuation::Infinite),
    });
    Ok(coefficients)
}
