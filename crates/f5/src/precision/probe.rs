//! The basis at a random member of the input's family, over a large finite field.
//!
//! The *family* of a system has its exact coefficients, and any values for the inexact ones. The lifts
//! are Zariski dense in it, and ranks and coefficients of a basis are algebraic functions on it. So:
//!
//! - If a Macaulay matrix has greater rank at the random member, it has for nearly all lifts. That is a proof,
//!   since reduction modulo a prime cannot raise a rank.
//! - If a coefficient is not zero there, it is not zero for nearly all lifts. That is a proof too.
//! - If a coefficient is zero there, it is *probably* zero for every lift. The finite field sees nothing
//!   of p-adic size, so a number such as `p^1200` is not mistaken for zero.
//!
//! In characteristic 0 the field is that of a prime of 62 bits, and t is a random number. Over F_p((t))
//! it is `F_p[t]` modulo a random irreducible. Both are drawn from a hash of the input.

use padic::shorthands::FieldExt;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use rug::Rational;
use rustc_hash::FxHashSet;

use super::System;
use crate::basis::Position;
use crate::field::GaloisField;
use crate::linear;
use crate::quotient::FiniteAlgebra;
use crate::quotient::{self, Task};
use crate::routes;
use crate::seed::Seed;
use crate::{
    Error, InexactField, Monomial, Options, Polynomial, PrimeField, Result, Ring, TermOrder,
    ValuedField,
};

/// A coefficient counts as zero if it is at so many members, each over a field of its own.
const MEMBERS: usize = 2;
const EXTENSION_BITS: u32 = 48;

/// The leads that a basis has for the input, and is expected to have for the random member.
#[derive(Clone, Copy)]
pub(super) enum Shape<'a> {
    /// Of a homogeneous system, up to the options' degree bound.
    Homogeneous { leads: &'a [Monomial] },
    /// Of an affine system with finitely many solutions.
    Finite {
        leads: &'a [Monomial],
        standard: &'a [Monomial],
    },
}

/// What a random member shows.
pub(super) enum Finding {
    /// It has a reduced basis of that shape, in which these coefficients are not zero.
    Support(FxHashSet<Position>),
    /// Its Macaulay matrix of this degree has a greater rank.
    GreaterRank { degree: u32 },
    /// It has no basis of that shape.
    OtherShape,
    /// The exact coefficients have no image in the finite field.
    Nothing,
}

/// A coefficient of the family: its powers of t with their coefficients, or `None` if it is free.
type Coefficient = Option<Vec<(i64, Rational)>>;

struct Family {
    variables: Vec<String>,
    order: TermOrder,
    /// The prime field, in positive characteristic.
    base: Option<PrimeField>,
    system: Vec<Polynomial<Coefficient>>,
    rng: ChaCha8Rng,
}

impl Family {
    /// `None` if the field does not tell its exact elements.
    fn new<F: InexactField>(ring: &Ring<F>, system: &System<F>) -> Option<Self> {
        let field = ring.field();
        let prime = field.residue_characteristic();
        let is_positive = prime != 0 && field.is_exact_zero(&field.integer(&prime));
        let base = if is_positive {
            Some(PrimeField::new(prime).ok()?)
        } else {
            None
        };
        let mut polynomials = Vec::new();
        for f in system {
            let mut terms = Vec::new();
            for (monomial, c) in &f.terms {
                let is_free = field.absolute_precision(c).is_some();
                let coefficient = if is_free {
                    None
                } else {
                    Some(field.exact_terms(c)?)
                };
                terms.push((monomial.clone(), coefficient));
            }
            polynomials.push(Polynomial { terms });
        }
        Some(Self {
            variables: ring.variables().to_vec(),
            order: ring.order().clone(),
            base,
            rng: ChaCha8Rng::seed_from_u64(seed(&polynomials)),
            system: polynomials,
        })
    }

    fn examine_next_member(&mut self, shape: Shape, options: &Options) -> Result<Finding> {
        match self.base {
            None => {
                let field = PrimeField::large_random(&mut self.rng);
                let t = field.random(&mut self.rng);
                self.examine(field, &t, |rng| field.random(rng), shape, options)
            }
            Some(base) => {
                let field = GaloisField::random(base, EXTENSION_BITS, &mut self.rng);
                self.examine(
                    field.clone(),
                    &field.generator(),
                    |rng| field.random_element(rng),
                    shape,
                    options,
                )
            }
        }
    }

    fn examine<K: ValuedField>(
        &mut self,
        field: K,
        t: &K::Element,
        random: impl Fn(&mut ChaCha8Rng) -> K::Element,
        shape: Shape,
        options: &Options,
    ) -> Result<Finding> {
        let ring = Ring::new(field, &self.variables, self.order.clone())?;
        let mut member = Vec::new();
        for f in &self.system {
            let mut terms = Vec::new();
            for (monomial, coefficient) in &f.terms {
                let value = match coefficient {
                    None => Some(random(&mut self.rng)),
                    Some(exact) => image(ring.field(), exact, t),
                };
                let Some(value) = value else {
                    return Ok(Finding::Nothing);
                };
                terms.push((monomial.clone(), value));
            }
            member.push(ring.polynomial(terms)?);
        }
        match shape {
            Shape::Homogeneous { leads } => with_leads(&ring, &member, leads, options),
            Shape::Finite { leads, standard } => {
                on_standard_monomials(&ring, &member, leads, standard, options)
            }
        }
    }
}

/// A free coefficient is hashed as one with no terms.
fn seed(system: &[Polynomial<Coefficient>]) -> u64 {
    let mut seed = Seed::default();
    for f in system {
        seed.add_word(f.terms.len() as u64);
        for (monomial, coefficient) in &f.terms {
            let terms = coefficient.as_deref().unwrap_or_default();
            seed.add_exponents(monomial.exponents());
            seed.add_word(terms.len() as u64);
            for (power, c) in terms {
                seed.add_word(*power as u64);
                seed.add_rational(c);
            }
        }
    }
    seed.finish()
}

/// The value of a Laurent polynomial at t; `None` if a denominator vanishes.
fn image<K: ValuedField>(
    field: &K,
    terms: &[(i64, Rational)],
    t: &K::Element,
) -> Option<K::Element> {
    let mut sum = field.zero();
    for (exponent, c) in terms {
        let base = if *exponent < 0 {
            field.inv(t)?
        } else {
            t.clone()
        };
        let power = field.pow(&base, exponent.unsigned_abs().try_into().ok()?);
        sum = field.add(&sum, &field.mul(&field.rational(c)?, &power));
    }
    Some(sum)
}

fn with_leads<K: ValuedField>(
    ring: &Ring<K>,
    member: &System<K>,
    leads: &[Monomial],
    options: &Options,
) -> Result<Finding> {
    match quotient::solve(
        ring,
        member,
        Task {
            leads: Some(leads),
            ..Task::default()
        },
        options,
    ) {
        Ok(solution) => Ok(Finding::Support(
            solution
                .basis
                .tail_terms()
                .map(|(position, _)| position)
                .collect(),
        )),
        Err(Error::Discontinuous { degree, .. }) => Ok(Finding::GreaterRank { degree }),
        Err(Error::Undecided { .. } | Error::IllConditioned { .. }) => Ok(Finding::OtherShape),
        Err(error) => Err(error),
    }
}

/// Writes each lead on the standard monomials, in the quotient by the member.
fn on_standard_monomials<K: ValuedField>(
    ring: &Ring<K>,
    member: &System<K>,
    leads: &[Monomial],
    standard: &[Monomial],
    options: &Options,
) -> Result<Finding> {
    let field = ring.field();
    let ring = ring.with_order(TermOrder::grevlex(ring.variables().len()).degree_first())?;
    let algebra = match FiniteAlgebra::new(&routes::in_quotient(&ring, member, options)?, options) {
        Ok(algebra) if algebra.dimension() == standard.len() => algebra,
        Ok(_) | Err(Error::PositiveDimension { .. }) => return Ok(Finding::OtherShape),
        Err(error) => return Err(error),
    };
    let mut classes = algebra.multiples(algebra.one.clone());
    let columns: Vec<_> = standard
        .iter()
        .chain(leads)
        .map(|monomial| classes.by(monomial).to_vec())
        .collect();
    let Some(tails) = linear::solve(field, linear::transposed(&columns), options)? else {
        return Ok(Finding::OtherShape);
    };
    let mut support = FxHashSet::default();
    for (monomial, row) in standard.iter().zip(tails) {
        for (lead, _) in leads.iter().zip(row).filter(|(_, c)| field.is_known(c)) {
            support.insert(Position {
                lead: lead.clone(),
                monomial: monomial.clone(),
            });
        }
    }
    Ok(Finding::Support(support))
}

/// What one random member shows.
pub(super) fn examine<F: InexactField>(
    ring: &Ring<F>,
    system: &System<F>,
    shape: Shape,
    options: &Options,
) -> Result<Finding> {
    match Family::new(ring, system) {
        Some(mut family) => family.examine_next_member(shape, &options.quiet()),
        None => Ok(Finding::Nothing),
    }
}

/// Fails with [`Error::Discontinuous`] if the rows that vanished for these leads do not for nearly all lifts.
pub(super) fn check_rank<F: InexactField>(
    ring: &Ring<F>,
    system: &System<F>,
    leads: &[Monomial],
    options: &Options,
) -> Result<()> {
    match examine(ring, system, Shape::Homogeneous { leads }, options)? {
        Finding::GreaterRank { degree } => Err(Error::Discontinuous {
            degree,
            is_homogenized: false,
        }),
        _ => Ok(()),
    }
}

/// Those of these coefficients that are probably zero for every lift.
pub(super) fn probable_zeros<F: InexactField>(
    ring: &Ring<F>,
    system: &System<F>,
    shape: Shape,
    mut candidates: Vec<Position>,
    options: &Options,
) -> Result<Vec<Position>> {
    let Some(degree) = candidates
        .iter()
        .map(|position| position.lead.degree() as u32)
        .max()
    else {
        return Ok(candidates);
    };
    let Some(mut family) = Family::new(ring, system) else {
        return Ok(Vec::new());
    };
    let options = match shape {
        Shape::Homogeneous { .. } => options.quiet().degree_bound(Some(degree)),
        Shape::Finite { .. } => options.quiet(),
    };
    for _ in 0..MEMBERS {
        match family.examine_next_member(shape, &options)? {
            Finding::Support(support) => candidates.retain(|position| !support.contains(position)),
            _ => candidates.clear(),
        }
        if candidates.is_empty() {
            break;
        }
    }
    Ok(candidates)
}
