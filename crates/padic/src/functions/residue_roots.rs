//! Roots in a finite field.

use rug::Integer;

use crate::{Error, Qp};

/// The roots are listed to choose one, so there may not be more.
const MOST_ROOTS: u32 = 1 << 16;

/// The residue field of a local field. Its elements are numbered from 0, with 0 and 1 as themselves.
pub(crate) trait FiniteField {
    fn size(&self) -> Integer;
    fn times(&self, a: &Integer, b: &Integer) -> Integer;
    /// The exponent is not negative.
    fn raised(&self, a: &Integer, exponent: &Integer) -> Integer;
}

impl FiniteField for Qp {
    fn size(&self) -> Integer {
        self.prime().clone()
    }

    fn times(&self, a: &Integer, b: &Integer) -> Integer {
        self.mul_mod(a, b, 1)
    }

    fn raised(&self, a: &Integer, exponent: &Integer) -> Integer {
        let power = a.clone().pow_mod(exponent, self.prime());
        power.expect("the exponent is not negative")
    }
}

/// The group of units, with its order split as `smooth * rest`. The first has only primes that divide
/// the index of the root, and the second has none of them.
struct Units<'a> {
    field: &'a dyn FiniteField,
    order: Integer,
    smooth: Integer,
    rest: Integer,
    /// The prime factors of `smooth`, with repetition.
    factors: Vec<u32>,
}

impl<'a> Units<'a> {
    fn new(field: &'a dyn FiniteField, index: u32) -> Self {
        let order = field.size() - 1u32;
        let mut rest = order.clone();
        let mut factors = Vec::new();
        for divisor in 2..=root_count(field, index) {
            while index.is_multiple_of(divisor) && rest.is_divisible_u(divisor) {
                rest /= divisor;
                factors.push(divisor);
            }
        }
        Self {
            field,
            smooth: Integer::from(&order / &rest),
            order,
            rest,
            factors,
        }
    }

    fn power(&self, base: &Integer, exponent: impl Into<Integer>) -> Integer {
        self.field
            .raised(base, &exponent.into().modulo(&self.order))
    }

    /// An element of order `smooth`. The search starts from the last unit, as the first ones may all lie in a subfield.
    fn generator(&self) -> Integer {
        let has_full_order = |z: &Integer| {
            (self.factors.iter()).all(|&factor| self.power(z, &self.smooth / factor) != 1)
        };
        let mut candidates = (0u64..).map(|k| self.power(&(&self.order - k).into(), &self.rest));
        candidates
            .find(has_full_order)
            .expect("the group is cyclic")
    }

    /// The exponent that gives an element from the generator, one prime factor at a time (Pohlig and Hellman).
    fn logarithm(&self, element: &Integer, generator: &Integer) -> Integer {
        let mut exponent = Integer::new();
        let mut modulus = Integer::from(1);
        for &factor in &self.factors {
            let cofactor = Integer::from(&self.smooth / &modulus) / factor;
            let wanted = self.power(element, &cofactor);
            while self.power(generator, &exponent * &cofactor) != wanted {
                exponent += &modulus;
            }
            modulus *= factor;
        }
        exponent
    }
}

/// The number of n-th roots of unity.
fn root_count(field: &dyn FiniteField, n: u32) -> u32 {
    (field.size() - 1u32).gcd_u(n).to_u32_wrapping()
}

pub(crate) fn check_index(field: &dyn FiniteField, n: u32) -> Result<(), Error> {
    if n == 0 || root_count(field, n) > MOST_ROOTS {
        return Err(Error::Invalid(format!(
            "the index of a root must be positive, and allow at most {MOST_ROOTS} roots"
        )));
    }
    Ok(())
}

/// All x with `x^n = unit`, in increasing order.
pub(crate) fn residue_roots(field: &dyn FiniteField, unit: &Integer, n: u32) -> Vec<Integer> {
    let units = Units::new(field, n);
    let count = root_count(field, n);
    if units.power(unit, &units.order / count) != 1 {
        return Vec::new();
    }
    let inverse = |a: u32, modulus: &Integer| Integer::from(a).invert(modulus).unwrap_or_default();

    // The guess is right up to an element whose order divides `smooth`.
    let guess = units.power(unit, inverse(n, &units.rest));
    let error = field.times(unit, &units.power(&guess, -Integer::from(n)));
    let generator = units.generator();
    let period = Integer::from(&units.smooth / count);
    let exponent = units.logarithm(&error, &generator) / count * inverse(n / count, &period);
    let first = field.times(&guess, &units.power(&generator, exponent));

    let root_of_unity = units.power(&generator, period);
    let next = |root: &Integer| Some(field.times(root, &root_of_unity));
    let mut roots = Vec::from_iter(std::iter::successors(Some(first), next).take(count as usize));
    roots.sort();
    roots
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_roots_are_those_that_a_search_finds() {
        for prime in [2u32, 3, 5, 7, 13, 17, 37, 73, 97, 109] {
            let modulus = Integer::from(prime);
            for n in (1..=12).chain([16, 18, 27, 36, 54, 96, prime]) {
                let power = |x: u32| Integer::from(x).pow_mod(&n.into(), &modulus).unwrap();
                for unit in 1..prime {
                    let expected = Vec::from_iter((1..prime).filter(|&x| power(x) == unit));
                    assert_eq!(
                        residue_roots(&Qp::new(prime).unwrap(), &unit.into(), n),
                        expected
                    );
                }
            }
        }
    }
}
