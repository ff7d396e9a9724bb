//! Roots in F_p.

use rug::Integer;

/// The group of units modulo a prime, with its order split as `smooth * rest`. The first has only primes that divide
/// the index of the root, and the second has none of them.
struct Units<'a> {
    prime: &'a Integer,
    smooth: Integer,
    rest: Integer,
    /// The prime factors of `smooth`, with repetition.
    factors: Vec<u32>,
}

impl<'a> Units<'a> {
    fn new(prime: &'a Integer, index: u32) -> Self {
        let mut rest = Integer::from(prime - 1u32);
        let mut factors = Vec::new();
        for divisor in 2..=root_count(prime, index) {
            while index.is_multiple_of(divisor) && rest.is_divisible_u(divisor) {
                rest /= divisor;
                factors.push(divisor);
            }
        }
        Self {
            prime,
            smooth: Integer::from(prime - 1u32) / &rest,
            rest,
            factors,
        }
    }

    fn power(&self, base: &Integer, exponent: impl Into<Integer>) -> Integer {
        let power = base.clone().pow_mod(&exponent.into(), self.prime);
        power.expect("a unit has every power")
    }

    /// An element of order `smooth`.
    fn generator(&self) -> Integer {
        let has_full_order = |z: &Integer| {
            (self.factors.iter()).all(|&factor| self.power(z, &self.smooth / factor) != 1)
        };
        let mut candidates = (1u64..).map(|x| self.power(&x.into(), &self.rest));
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

/// The number of n-th roots of unity in F_p.
pub(super) fn root_count(prime: &Integer, n: u32) -> u32 {
    Integer::from(prime - 1u32).gcd_u(n).to_u32_wrapping()
}

/// All x with `x^n = unit` modulo a prime, in increasing order.
pub(super) fn residue_roots(prime: &Integer, unit: &Integer, n: u32) -> Vec<Integer> {
    let units = Units::new(prime, n);
    let count = root_count(prime, n);
    if units.power(unit, Integer::from(prime - 1u32) / count) != 1 {
        return Vec::new();
    }
    let inverse = |a: u32, modulus: &Integer| Integer::from(a).invert(modulus).unwrap_or_default();

    // The guess is right up to an element whose order divides `smooth`.
    let guess = units.power(unit, inverse(n, &units.rest));
    let error = unit * units.power(&guess, -Integer::from(n)) % prime;
    let generator = units.generator();
    let period = Integer::from(&units.smooth / count);
    let exponent = units.logarithm(&error, &generator) / count * inverse(n / count, &period);
    let first = guess * units.power(&generator, exponent) % prime;

    let root_of_unity = units.power(&generator, period);
    let next = |root: &Integer| Some(Integer::from(root * &root_of_unity) % prime);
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
                    assert_eq!(residue_roots(&modulus, &unit.into(), n), expected);
                }
            }
        }
    }
}
