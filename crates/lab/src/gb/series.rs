//! Fields of series, in which the inverse of an exact series has to be cut off somewhere.
//!
//! A precision is the lesser of what the input determines and of the cut plus a constant. So one that
//! stays the same when the cut is doubled owes nothing to the cut.

use f5::{GroebnerBasis, Laurent, Polynomial, ValuedField};

use super::answer::Caveats;
use super::input::{Input, System};
use super::terms::Residues;
use crate::Result;
use crate::error::{Context, bail};

const MAX_TERMS: u32 = 1 << 16;
/// How often a basis is computed with a longer cut.
const ROUNDS: usize = 2;

fn read_with<K: Residues>(input: &Input, base: &K, terms: u32) -> Result<System<Laurent<K>>> {
    let parameter = input.request.parameter.as_deref().unwrap_or("t");
    input.inexact(Laurent::new(base.clone(), parameter, terms).context("--parameter")?)
}

/// The system, and where its field cuts inverses. If the request has a precision, the cut does not show.
pub(super) fn read_system<K: Residues>(input: &Input, base: &K) -> Result<(System<Laurent<K>>, u32)> {
    let mut terms = 2 * input.request.precision.unwrap_or(32) as u32 + 16;
    let mut system = read_with(input, base, terms)?;
    while input.request.precision.is_some() {
        let longer = read_with(input, base, 2 * terms)?;
        if system.polynomials == longer.polynomials {
            break;
        }
        (system, terms) = (longer, 2 * terms);
        if terms > MAX_TERMS {
            bail!("{}: an inverse needs more than the limit of {MAX_TERMS} terms", input.request.source);
        }
    }
    Ok((system, terms))
}

pub(super) fn compute<K: Residues>(
    input: &Input,
    base: K,
    solve: impl Fn(&System<Laurent<K>>) -> Result<GroebnerBasis<Laurent<K>>>,
) -> Result<(GroebnerBasis<Laurent<K>>, Caveats)> {
    let read = |terms: u32| read_with(input, &base, terms);
    let finish = |system: System<_>| Ok((solve(&system)?, Caveats { warnings: system.warnings, cut: 0 }));
    let (system, mut terms) = read_system(input, &base)?;
    if input.request.precision.is_some() {
        return finish(system);
    }

    // Exact coefficients remain, and the computation itself may invert them.
    let field = system.ring.field();
    let coefficients = || system.polynomials.iter().flat_map(Polynomial::terms).map(|(_, c)| c);
    let is_exact_series =
        |c: &f5::Series<_>| field.absolute_precision(c).is_none() && c.terms().any(|(power, _)| power != 0);
    if system.polynomials == read(2 * terms)?.polynomials && !coefficients().any(is_exact_series) {
        return finish(system);
    }
    let greatest = coefficients().filter_map(|c| field.absolute_precision(c)).max().unwrap_or(0);
    terms = terms.max(greatest.max(0) as u32 + 16);
    // Digits that run out may be those of the cut, so that too calls for a longer one.
    let attempt = |terms: u32| match solve(&read(terms)?) {
        Err(error) if error.is_lack_of_precision() => Ok(None),
        other => other.map(Some),
    };
    let mut shorter = attempt(terms)?;
    for round in 1..ROUNDS {
        let longer = attempt(terms << round)?;
        if let Some(basis) = longer.as_ref().filter(|basis| differences(shorter.as_ref(), basis) == 0) {
            return Ok((basis.clone(), Caveats { warnings: system.warnings, cut: 0 }));
        }
        shorter = longer;
    }
    let basis = solve(&read(terms << ROUNDS)?)?;
    let cut = differences(shorter.as_ref(), &basis);
    Ok((basis, Caveats { warnings: system.warnings, cut }))
}

/// How many coefficients of `long` are not those of `short`.
fn differences<F: ValuedField>(short: Option<&GroebnerBasis<F>>, long: &GroebnerBasis<F>) -> usize {
    let count = |(i, f): (usize, &Polynomial<F::Element>)| {
        f.terms()
            .iter()
            .filter(|(m, c)| short.and_then(|short| short.elements().get(i)?.coefficient(m)) != Some(c))
            .count()
    };
    long.elements().iter().enumerate().map(count).sum()
}
