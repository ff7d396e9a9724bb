//! The field of given degrees.

use rug::Integer;

use super::field::{Extension, MAX_DEGREE};
use super::number::ExtensionElement;
use crate::{Error, Qp};

impl Extension {
    /// The field of residue degree f and ramification index e that is fixed as follows. With `f = e = 1` it is Q_p.
    ///
    /// - Its uniformizer `pi` is a root of `pi^e - p`.
    /// - Its unramified generator `a` is a root of the Conway polynomial, as in Sage's `Qq`, if `q ≤ 2^16`, or if `f ≤ 4` and
    ///   `q < 2^32`. Else it is a root of the irreducible monic polynomial whose greatest coefficient is least, and which among those
    ///   is least when read from the top. No coefficient is negative.
    ///
    /// ```
    /// let field = padic::Extension::with_degrees(&padic::Qp::new(3)?, 2, 3)?;
    /// assert_eq!(field.polynomials(), "a^2 + 2*a + 2, pi^3 - 3");
    /// # Ok::<(), padic::Error>(())
    /// ```
    pub fn with_degrees(base: &Qp, f: u32, e: u32) -> Result<Self, Error> {
        let degree = f.saturating_mul(e) as usize;
        if !(1..=MAX_DEGREE).contains(&degree) {
            return Err(Error::Invalid(format!(
                "the residue degree {f} times the ramification index {e} must be from 1 to {MAX_DEGREE}"
            )));
        }
        let unramified = match f {
            1 => Self::trivial(base),
            _ => Self::conway(base, f, "a").unwrap_or_else(|| least_irreducible(base, f as usize)),
        };
        if e == 1 {
            return Ok(unramified);
        }
        let mut prime = vec![Integer::new(); degree];
        prime[0].clone_from(base.prime());
        Ok(unramified.with_uniformizer("pi", prime))
    }

    /// Sage's `Qq(p^f)`, with this name of its generator; `None` beyond the sizes in [`Self::with_degrees`].
    #[doc(hidden)]
    pub fn conway(base: &Qp, f: u32, name: &str) -> Option<Self> {
        let prime = base.prime().to_u64()?;
        let size = prime.checked_pow(f)?;
        let is_small = size <= 1 << 16 || f <= 4 && size < 1 << 32;
        (is_small && f > 1).then(|| of_lower_terms(base, name, &conway(base, prime, f)))
    }

    /// The class of u modulo p.
    fn residue_of_generator(&self) -> ExtensionElement {
        let generator = self.ring().times_u(&self.ring().basis(0));
        self.of_integers(generator, 1)
    }

    /// Whether an unramified polynomial is irreducible modulo p, by Rabin's test: u is fixed by the f-th power of Frobenius, and
    /// differs by a unit from its image under each power that divides f properly.
    pub(crate) fn has_irreducible_residue(&self) -> bool {
        let f = self.residue_degree();
        let u = self.residue_of_generator();
        let is_unit = |x: ExtensionElement| is_one(&power(&x, self.residue_count() - 1u32));
        let mut image = u.clone();
        for k in 1..f {
            image = power(&image, self.prime().clone());
            if f.is_multiple_of(k) && !is_unit(&image - &u) {
                return false;
            }
        }
        power(&image, self.prime().clone()).agrees_with(&u)
    }
}

/// Modulo p, in a ring that need not be a field.
fn power(x: &ExtensionElement, exponent: Integer) -> ExtensionElement {
    let mut power = x.field().one();
    for bit in (0..exponent.significant_bits()).rev() {
        let square = &power * &power;
        power = x.field().of_ball(
            if exponent.get_bit(bit) {
                square * x
            } else {
                square
            }
            .to_ball(1),
        );
    }
    power
}

fn is_one(x: &ExtensionElement) -> bool {
    x.agrees_with(&x.field().one())
}

fn of_lower_terms(base: &Qp, name: &str, lower: &[u64]) -> Extension {
    Extension::unramified(
        base,
        Some(name),
        lower.iter().map(|&c| -Integer::from(c)).collect(),
    )
}

/// So many digits of a number, from the lowest up.
fn digits(number: u64, radix: u64, count: usize) -> Vec<u64> {
    let rests = std::iter::successors(Some(number), |rest| Some(rest / radix));
    rests.take(count).map(|rest| rest % radix).collect()
}

fn least_irreducible(base: &Qp, f: usize) -> Extension {
    let below = |radix: u64| (0..radix.saturating_pow(f as u32)).map(move |k| digits(k, radix, f));
    let mut candidates = (2..)
        .flat_map(below)
        .filter(|lower| lower[0] != 0)
        .map(|lower| of_lower_terms(base, "a", &lower));
    candidates
        .find(Extension::has_irreducible_residue)
        .expect("every degree has an irreducible polynomial")
}

fn prime_factors(mut n: u64) -> Vec<u64> {
    let mut factors = Vec::new();
    for divisor in 2..=n.isqrt() {
        while n.is_multiple_of(divisor) {
            factors.push(divisor);
            n /= divisor;
        }
    }
    factors.extend((n > 1).then_some(n));
    factors.dedup();
    factors
}

/// The lower coefficients of the Conway polynomial. It is the first `Σ (-1)^(f-i) c_i x^i`, with the `c_i` read from the top, whose
/// root generates the units, and has as its norm to each subfield a root of that field's Conway polynomial.
fn conway(base: &Qp, prime: u64, f: u32) -> Vec<u64> {
    let order = prime.pow(f) - 1;
    let factors = prime_factors(order);
    let subfields = Vec::from_iter(
        (1..f)
            .filter(|&d| f.is_multiple_of(d))
            .map(|d| conway(base, prime, d)),
    );
    let passes = |lower: &Vec<u64>| {
        let u = of_lower_terms(base, "a", lower).residue_of_generator();
        let is_compatible = |subfield: &Vec<u64>| {
            let norm = power(&u, (order / (prime.pow(subfield.len() as u32) - 1)).into());
            let value = subfield
                .iter()
                .rev()
                .fold(u.field().one(), |value, &c| value * &norm + c);
            value.known_valuation().is_none()
        };
        let is_one_at = |exponent: u64| is_one(&power(&u, exponent.into()));
        subfields.iter().rev().all(is_compatible)
            && is_one_at(order)
            && !factors.iter().any(|factor| is_one_at(order / factor))
    };
    let candidate = |k: u64| {
        let signed = |(i, c): (u32, u64)| {
            if (f - i).is_multiple_of(2) {
                c
            } else {
                (prime - c) % prime
            }
        };
        Vec::from_iter((0..).zip(digits(k, prime, f as usize)).map(signed))
    };
    // The norm to F_p is `c_0`, so the first subfield fixes that.
    let (first, step) = subfields
        .first()
        .map_or((1, 1), |linear| (prime - linear[0], prime));
    (first..)
        .step_by(step as usize)
        .map(candidate)
        .find(passes)
        .expect("every degree has a Conway polynomial")
}
