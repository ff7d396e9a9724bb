//! Roots in a finite field, by Cantor and Zassenhaus's method.

use padic::univariate::Univariate;

use super::digits::Digits;
use crate::{ValuedField, sorting};

/// Modulo a factor, a polynomial that vanishes at about half of the field. Any two roots are told apart by some digit.
fn halving(field: &Digits, digit: u64, factor: &[u64]) -> Vec<u64> {
    let ring = Univariate(field);
    if field.count() % 2 == 1 {
        // It vanishes where `x + digit` is a square.
        return ring.minus(ring.pow_mod(&[digit, 1], field.count() / 2, factor), &[1]);
    }
    // The trace of `digit · x`.
    let squares = std::iter::successors(Some(vec![0, digit]), |f| Some(ring.mul_mod(f, f, factor)));
    (squares.take(field.count().ilog2() as usize))
        .fold(Vec::new(), |trace, f| ring.plus(trace, &1, &f))
}

/// The roots of a polynomial with a constant term, increasing, with their multiplicities.
pub(crate) fn roots(field: &Digits, f: &[u64]) -> Vec<(u64, usize)> {
    let ring = Univariate(field);
    let count = field.count();
    // Its multiples are all digits. The first of them must not lie in one subfield, whose digits do not separate conjugates.
    let prime = field.residue_characteristic().to_u64_wrapping();
    let step = if count == prime {
        1
    } else {
        (count as f64 * 0.618) as u64 / prime * prime + 1
    };
    let mut monic = ring.plus(Vec::new(), &field.inv(&f[f.len() - 1]).expect("a lead"), f);
    let mut found = Vec::new();
    let mut digit = 0;
    let mut factors = vec![ring.gcd(
        &monic,
        &ring.minus(ring.pow_mod(&[0, 1], count - 1, &monic), &[1]),
    )];
    while let Some(factor) = factors.pop() {
        match factor[..] {
            [_] => {}
            [constant, _] => found.push(field.neg(&constant)),
            _ => {
                digit = ((u128::from(digit) + u128::from(step)) % u128::from(count)) as u64;
                let half = ring.gcd(&factor, &halving(field, digit, &factor));
                factors.extend([ring.divide(&factor, &half).0, half]);
            }
        }
    }
    sorting::sort_by(&mut found, Ord::cmp);
    let with_multiplicity = |root: u64| {
        let mut count = 0;
        while ring.evaluate(&monic, &root) == 0 {
            monic = ring.divide(&monic, &[field.neg(&root), 1]).0;
            count += 1;
        }
        (root, count)
    };
    found.into_iter().map(with_multiplicity).collect()
}

/// The distinct roots of a polynomial that is not zero.
pub(crate) fn all_roots(field: &Digits, f: &[u64]) -> Vec<u64> {
    let order_at_zero = f.iter().take_while(|&&c| c == 0).count();
    let rest = &f[order_at_zero..];
    let mut found = Vec::from_iter((order_at_zero > 0).then_some(0));
    if rest.len() > 1 {
        found.extend(roots(field, rest).into_iter().map(|(root, _)| root));
    }
    found
}
