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
//! it is `F_p[t]` modulo a random irreducible. For an extension of Q_p, the prime is one modulo which its polynomials
//! have roots, and those are the images of the generators. All are drawn from a hash of the input.

use padic::Extension;
use padic::shorthands::FieldExt;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use rug::Rational;
use rustc_hash::FxHashSet;

use super::System;
use crate::basis::Position;
use crate::field::residue_roots::all_roots;
use crate::field::{Digits, GaloisField};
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

/// A coefficient of the family, or `None` if it is free. Each rational has a power of t, or in an extension a place in its basis.
type Coefficient = Option<Vec<(i64, Rational)>>;

struct Family {
    variables: Vec<String>,
    order: TermOrder,
    /// The prime field, in positive characteristic.
    base: Option<PrimeField>,
    extension: Option<Extension>,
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
        let view = field.as_extension();
        let mut polynomials = Vec::new();
        for f in system {
            let mut terms = Vec::new();
            for (monomial, c) in &f.terms {
                let is_free = field.absolute_precision(c).is_some();
                let coefficient = if is_free {
                    None
                } else if let Some(view) = &view {
                    Some(coordinates((view.as_element)(c)))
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
            extension: view.map(|view| view.field.clone()),
            rng: ChaCha8Rng::seed_from_u64(seed(&polynomials)),
            system: polynomials,
        })
    }

    fn examine_next_member(&mut self, shape: Shape, options: &Options) -> Result<Finding> {
        match self.base {
            None => {
                let (field, basis) = loop {
                    let field = PrimeField::large_random(&mut self.rng);
                    match self
                        .extension
                        .as_ref()
                        .map(|own| image_of_basis(own, field))
                    {
                        Some(None) => {}
                        basis => break (field, basis.flatten()),
                    }
                };
                let t = field.random(&mut self.rng);
                let unit = |k: i64| match &basis {
                    Some(basis) => Some(basis[k as usize]),
                    None => power(&field, &t, k),
                };
                self.examine(field, &unit, |rng| field.random(rng), shape, options)
            }
            Some(base) => {
                let field = GaloisField::random(base, EXTENSION_BITS, &mut self.rng);
                self.examine(
                    field.clone(),
                    &|k| power(&field, &field.generator(), k),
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
        unit: &dyn Fn(i64) -> Option<K::Element>,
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
                    Some(exact) => image(ring.field(), exact, unit),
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

fn power<K: ValuedField>(field: &K, t: &K::Element, exponent: i64) -> Option<K::Element> {
    let base = if exponent < 0 {
        field.inv(t)?
    } else {
        t.clone()
    };
    Some(field.pow(&base, exponent.unsigned_abs().try_into().ok()?))
}

/// The sum of `c · unit(k)` over the terms; `None` if a denominator vanishes.
fn image<K: ValuedField>(
    field: &K,
    terms: &[(i64, Rational)],
    unit: &dyn Fn(i64) -> Option<K::Element>,
) -> Option<K::Element> {
    let mut sum = field.zero();
    for (k, c) in terms {
        sum = field.add(&sum, &field.mul(&field.rational(c)?, &unit(*k)?));
    }
    Some(sum)
}

fn coordinates(a: &padic::ExtensionElement) -> Vec<(i64, Rational)> {
    (0..)
        .zip(a.coordinates().iter().map(|c| c.lift()))
        .collect()
}

/// The basis of an extension under a ring homomorphism to a prime field, if one is found. By Chebotarev's theorem, that is so for
/// about one prime in its degree, or more.
fn image_of_basis(extension: &Extension, field: PrimeField) -> Option<Vec<u64>> {
    let degrees = [extension.residue_degree(), extension.ramification_index()];
    let degrees = degrees.into_iter().filter(|&degree| degree > 1);
    let mut basis = vec![1];
    for (generator, degree) in extension.generators().iter().zip(degrees) {
        let top = coordinates(&extension.neg(&ValuedField::pow(extension, generator, degree)));
        let unit = |k: i64| Some(basis[k as usize % basis.len()]);
        let lower = top.chunks(basis.len()).take(degree as usize);
        let polynomial = lower.map(|c| image(&field, c, &unit)).chain([Some(1)]);
        let polynomial: Vec<u64> = polynomial.collect::<Option<_>>()?;
        let root = *all_roots(&Digits::of(&field).ok()?, &polynomial).first()?;
        let times_power = |j: u32| {
            basis
                .iter()
                .map(move |b| field.mul(b, &field.pow(&root, j)))
        };
        basis = (0..degree).flat_map(times_power).collect();
    }
    Some(basis)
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_image_of_an_extension_respects_products() {
        let mut rng = ChaCha8Rng::seed_from_u64(1);
        for polynomials in [
            "a^3 + a + 1",
            "a^4 + 2*a + 2",
            "a^2 + a + 1, b^3 + 2*a*b - 2*a",
        ] {
            let extension = Extension::new(&padic::Qp::new(2).unwrap(), polynomials).unwrap();
            let mut fields = std::iter::repeat_with(|| PrimeField::large_random(&mut rng));
            let with_basis = |field| Some((field, image_of_basis(&extension, field)?));
            let (field, basis) = fields.find_map(with_basis).unwrap();
            let of = |a: &_| image(&field, &coordinates(a), &|k| Some(basis[k as usize])).unwrap();
            let [a, b] = [(); 2].map(|()| extension.haar(&mut rng, 40).unwrap().lift());
            assert_eq!(of(&(&a * &b)), field.mul(&of(&a), &of(&b)));
        }
    }
}
