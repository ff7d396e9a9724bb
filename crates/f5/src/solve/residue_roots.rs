//! Roots in a prime field, by Cantor and Zassenhaus's method.

use padic::univariate::Univariate;

use crate::{PrimeField, ValuedField, sorting};

/// The roots of a polynomial with a constant term, increasing, with their multiplicities.
pub(super) fn roots(field: &PrimeField, f: &[u64]) -> Vec<(u64, usize)> {
    let ring = Univariate(field);
    let prime = field.residue_characteristic().to_u64_wrapping();
    let mut monic = ring.plus(Vec::new(), &field.inv(&f[f.len() - 1]).expect("a lead"), f);
    let mut found = Vec::new();
    let mut shift = 0;
    let mut factors = vec![ring.gcd(
        &monic,
        &ring.minus(ring.pow_mod(&[0, 1], prime - 1, &monic), &[1]),
    )];
    while let Some(factor) = factors.pop() {
        match factor[..] {
            [_] => {}
            [constant, _] => found.push(field.neg(&constant)),
            _ => {
                shift = (shift + 1) % prime;
                let squares = ring.gcd(
                    &factor,
                    &ring.minus(ring.pow_mod(&[shift, 1], prime / 2, &factor), &[1]),
                );
                factors.extend([ring.divide(&factor, &squares).0, squares]);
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
pub(crate) fn all_roots(field: &PrimeField, f: &[u64]) -> Vec<u64> {
    let order_at_zero = f.iter().take_while(|&&c| c == 0).count();
    let rest = &f[order_at_zero..];
    let mut found = Vec::from_iter((order_at_zero > 0).then_some(0));
    if rest.len() > 1 {
        found.extend(roots(field, rest).into_iter().map(|(root, _)| root));
    }
    found
}
