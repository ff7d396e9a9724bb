//! Permutations of the variables that keep the tropical variety.
//!
//! A permutation is accepted if it fixes the ideal once some variables change sign, as those of a Grassmannian do. Signs
//! have valuation zero, so the Gröbner complex and the multiplicities are kept.

use itertools::Itertools;
use polyhedra::{Polyhedron, Vector};
use rustc_hash::FxHashSet;

use crate::polynomials::System;
use crate::{Error, GroebnerBasis, Monomial, Options, Polynomial, Result, ValuedField};

/// For each variable, the position of its image.
pub(in crate::tropical) struct Permutation(Vec<usize>);

impl Permutation {
    /// From the images of the variables that were `given`. Any further one of the `variables` is fixed.
    pub fn new(images: &[usize], given: usize, variables: usize) -> Result<Self> {
        if !images.iter().copied().sorted().eq(0..given) {
            return Err(Error::Invalid(format!(
                "a symmetry must list each of the {given} variables once"
            )));
        }
        Ok(Self(
            images.iter().copied().chain(given..variables).collect(),
        ))
    }

    fn moved<T: Copy>(&self, entries: &[T]) -> Vec<T> {
        let mut moved = entries.to_vec();
        for (&entry, &image) in entries.iter().zip(&self.0) {
            moved[image] = entry;
        }
        moved
    }
}

/// Fails unless each permutation fixes the ideal of some exact forms, up to signs of the variables.
pub(in crate::tropical) fn check_symmetry<F: ValuedField>(
    system: &System<F>,
    permutations: &[Permutation],
    reduced_basis: &dyn Fn(&System<F>) -> Result<GroebnerBasis<F>>,
) -> Result<()> {
    if permutations.is_empty() {
        return Ok(());
    }
    let own = reduced_basis(system)?;
    for (permutation, number) in permutations.iter().zip(1..) {
        let image = |f: &Polynomial<F::Element>| {
            f.map_monomials(|m| Monomial::new(permutation.moved(m.exponents())))
        };
        let other = reduced_basis(&system.iter().map(image).collect_vec())?;
        if !sign_conditions(&own, &other).is_some_and(is_solvable) {
            return Err(Error::Invalid(format!(
                "symmetry {number} does not fix the ideal, not even if some variables change sign"
            )));
        }
    }
    Ok(())
}

/// Changing the signs of the variables in a set S multiplies the coefficient of `x^v` in the element with the lead `x^u` by
/// `(-1)^(S·(v - u))`. These are the equations over F_2 for S to turn one basis into the other, each with its right side
/// last. `None` if they differ in more than signs.
fn sign_conditions<F: ValuedField>(
    a: &GroebnerBasis<F>,
    b: &GroebnerBasis<F>,
) -> Option<Vec<Vec<bool>>> {
    let field = a.ring.field();
    let has_same_terms = a.leading_monomials() == b.leading_monomials()
        && a.tail_terms().count() == b.tail_terms().count();
    let mut equations = Vec::new();
    for (position, c) in a.tail_terms() {
        let other = b.coefficient(&position)?;
        let exponents = position
            .monomial
            .exponents()
            .iter()
            .zip(position.lead.exponents());
        let parities = exponents.map(|(v, u)| (v + u) % 2 == 1);
        match (c == other, field.neg(c) == *other) {
            (false, false) => return None,
            // In characteristic 2 a sign changes nothing.
            (true, true) => {}
            (_, is_opposite) => equations.push(parities.chain([is_opposite]).collect()),
        }
    }
    has_same_terms.then_some(equations)
}

fn is_solvable(mut equations: Vec<Vec<bool>>) -> bool {
    while let Some(equation) = equations.pop() {
        match equation.iter().position(|&entry| entry) {
            None => {}
            Some(pivot) if pivot == equation.len() - 1 => return false,
            Some(pivot) => {
                for other in equations.iter_mut().filter(|other| other[pivot]) {
                    for (entry, added) in other.iter_mut().zip(&equation) {
                        *entry ^= added;
                    }
                }
            }
        }
    }
    true
}

/// The images of a cell under the group that some permutations generate.
pub(super) fn orbit(
    cell: &Polyhedron,
    permutations: &[Permutation],
    options: &Options,
) -> Result<Vec<Polyhedron>> {
    let mut orbit = vec![cell.clone()];
    let mut is_met: FxHashSet<Polyhedron> = orbit.iter().cloned().collect();
    let mut next = 0;
    while next < orbit.len() && !permutations.is_empty() {
        for permutation in permutations {
            let moved = |row: &Vector| Ok([&row[..1], &permutation.moved(&row[1..])].concat());
            let image = orbit[next].with_rows(cell.ambient_dimension(), moved)?;
            orbit.extend(image.filter(|image| is_met.insert(image.clone())));
        }
        next += 1;
        options.check_cells(orbit.len())?;
    }
    Ok(orbit)
}
