//! Rational data of a finite quotient, from its images modulo primes of 62 bits.

use rug::{Integer, Rational};

use super::remainders::{self, Residues, ScaledRow};
use crate::control::Meter;
use crate::field::rational_polynomials::clear_denominators;
use crate::quotient::FiniteAlgebra;
use crate::{
    Error, GroebnerBasis, Options, Polynomial, PrimeField, Rationals, Report, Result, ValuedField,
    parallel,
};

/// So many neighbouring values are expected to share a denominator.
const ROW: usize = 32;
/// So many images are computed at a time.
const BATCH: usize = 32;

/// The images of a reduced basis.
pub(crate) struct Images<'a> {
    basis: &'a GroebnerBasis<Rationals>,
    /// The coefficients of each element, times their common denominator.
    integers: Vec<Vec<Integer>>,
    last_prime: Integer,
}

impl<'a> Images<'a> {
    pub fn new(basis: &'a GroebnerBasis<Rationals>) -> Self {
        let integers =
            |f: &Polynomial<Rational>| clear_denominators(f.terms.iter().map(|(_, c)| c));
        let last_prime = ((1u64 << 61) + (super::prime::seed(&basis.elements) >> 4)).into();
        Self {
            basis,
            integers: basis.elements.iter().map(integers).collect(),
            last_prime,
        }
    }

    pub fn next_field(&mut self) -> PrimeField {
        self.last_prime.next_prime_mut();
        PrimeField::of_known_prime(self.last_prime.to_u64_wrapping())
    }

    /// The basis modulo a prime, unless that divides a denominator.
    pub fn basis(&self, field: PrimeField) -> Option<GroebnerBasis<PrimeField>> {
        let mut elements = Vec::new();
        for (f, integers) in self.basis.elements.iter().zip(&self.integers) {
            let scale = field.inv(&field.residue(&integers[0]))?;
            let values = integers
                .iter()
                .map(|n| field.mul(&field.residue(n), &scale));
            elements.push(Polynomial {
                terms: f.terms.iter().map(|(m, _)| m.clone()).zip(values).collect(),
            });
        }
        let ring = self.basis.ring.over(field);
        Some(GroebnerBasis::from_reduced(
            &ring,
            elements,
            Report::default(),
        ))
    }

    /// The quotient modulo a prime, unless that is unlucky.
    pub fn algebra(
        &self,
        field: PrimeField,
        options: &Options,
    ) -> Result<Option<FiniteAlgebra<PrimeField>>> {
        let algebra = |basis| FiniteAlgebra::new(&basis, &options.inner());
        unless_unlucky(self.basis(field).map(algebra))
    }
}

/// Under a tropical order, a division can be singular modulo a prime.
fn unless_unlucky<T>(result: Option<Result<T>>) -> Result<Option<T>> {
    match result {
        Some(Err(Error::Undecided { .. })) => Ok(None),
        result => result.transpose(),
    }
}

/// The images that have one shape.
struct Group<K> {
    shape: K,
    primes: Vec<PrimeField>,
    values: Vec<Vec<u64>>,
}

impl<K: Sync> Residues for Group<K> {
    fn primes(&self) -> Vec<PrimeField> {
        self.primes.clone()
    }

    fn rows(&self) -> usize {
        self.values[0].len().div_ceil(ROW)
    }

    fn width(&self, row: usize) -> usize {
        ROW.min(self.values[0].len() - ROW * row)
    }

    fn witness(&self, row: usize) -> usize {
        self.values[0][ROW * row..][..self.width(row)]
            .iter()
            .position(|&value| value > 1)
            .unwrap_or(0)
    }

    fn entry(&self, row: usize, column: usize) -> impl Iterator<Item = u64> {
        self.values
            .iter()
            .map(move |values| values[ROW * row + column])
    }
}

impl<K: Sync> Group<K> {
    fn fractions(&self) -> Option<Vec<Rational>> {
        let divided = |ScaledRow { scale, entries }| {
            entries
                .into_iter()
                .map(move |entry: Rational| entry / &scale)
        };
        let rows = remainders::reconstruct(self, 1.into())?;
        let rows = parallel::map(rows, |row| Vec::from_iter(divided(row)));
        Some(rows.into_iter().flatten().collect())
    }
}

/// Takes an `image`, which is a shape and some values, modulo more and more primes, until the fractions
/// of one shape are accepted. An unlucky prime gives another shape, and so does no harm. `accept` can draw
/// further primes, which had no part in the fractions.
pub(crate) fn reconstruct_from_images<K: PartialEq + Send + Sync, T>(
    basis: &GroebnerBasis<Rationals>,
    options: &Options,
    image: impl Fn(&GroebnerBasis<PrimeField>) -> Result<(K, Vec<u64>)> + Sync,
    mut accept: impl FnMut(&K, Vec<Rational>, &mut Images) -> Result<Option<T>>,
) -> Result<T> {
    let meter = Meter::new(options, 0);
    let mut images = Images::new(basis);
    let mut groups: Vec<Group<K>> = Vec::new();
    let mut used = 0;
    loop {
        let fields: Vec<PrimeField> = (0..2 + used / 10 * 2)
            .map(|_| images.next_field())
            .collect();
        used += fields.len();
        for fields in fields.chunks(BATCH) {
            let modulo =
                |&field: &PrimeField| unless_unlucky(images.basis(field).as_ref().map(&image));
            let found = parallel::try_map(fields, modulo)?;
            for (&field, found) in fields.iter().zip(found) {
                let Some((shape, values)) = found else {
                    continue;
                };
                // The fractions take twice as much as their residues.
                meter.reserve(3 * size_of_val(&values[..]))?;
                match groups.iter_mut().find(|group| group.shape == shape) {
                    Some(group) => {
                        group.primes.push(field);
                        group.values.push(values);
                    }
                    None => groups.push(Group {
                        shape,
                        primes: vec![field],
                        values: vec![values],
                    }),
                }
            }
        }
        if let Some(best) = groups.iter().max_by_key(|group| group.primes.len())
            && let Some(fractions) = best.fractions()
            && let Some(result) = accept(&best.shape, fractions, &mut images)?
        {
            return Ok(result);
        }
    }
}
