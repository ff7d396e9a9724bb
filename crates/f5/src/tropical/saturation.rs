//! The saturation of a homogeneous ideal by some variables.
//!
//! **Bayer's method.** Let the leads take the least power of x. Then x divides an element of a basis as often as it
//! divides its lead, and the quotients are a basis of `I : x^∞`. A variable that divides no lead is no zero divisor.

use crate::polynomials::System;
use crate::{
    GroebnerBasis, HilbertSeries, Monomial, Polynomial, Result, Ring, Status, TermOrder,
    ValuedField,
};

/// Generators of a homogeneous ideal, with its Hilbert series.
#[derive(Clone, Debug)]
pub(super) struct Forms<E> {
    pub system: Vec<Polynomial<E>>,
    pub series: HilbertSeries,
    /// That of the bases which gave them.
    pub status: Status,
    /// Whether these are the generators that were given, and not elements of a basis.
    pub is_given: bool,
}

/// A way to the reduced basis.
pub(super) type Method<'a, F> = &'a dyn Fn(&Ring<F>, &System<F>) -> Result<GroebnerBasis<F>>;

fn swapped(monomial: &Monomial, a: usize, b: usize) -> Monomial {
    let exponents = monomial.exponents();
    monomial
        .with_exponent(a, exponents[b])
        .with_exponent(b, exponents[a])
}

/// The saturation by these variables, of which there must be one at least.
pub(super) fn saturate<F: ValuedField>(
    ring: &Ring<F>,
    system: &System<F>,
    variables: &[usize],
    basis_of: Method<F>,
) -> Result<Forms<F::Element>> {
    let count = ring.variables().len();
    let last = count - 1;
    let ring = ring.with_order(TermOrder::grevlex(last).projective())?;
    let mut forms = Forms {
        system: system.to_vec(),
        series: HilbertSeries::of_ring(count),
        status: Status::Certified,
        is_given: true,
    };
    let mut pending = variables.to_vec();
    while let Some(x) = pending.pop() {
        let swap = |f: &Polynomial<F::Element>| f.map_monomials(|m| swapped(m, x, last));
        let basis = basis_of(&ring, &forms.system.iter().map(swap).collect::<Vec<_>>())?;
        let divided = |f: &Polynomial<F::Element>| {
            let power = f.lead().exponents()[last];
            swap(&f.map_monomials(|m| m.with_exponent(last, m.exponents()[last] - power)))
        };
        let quotients: Vec<_> = basis.minimal().map(divided).collect();
        let leads: Vec<Monomial> = quotients.iter().map(|f| f.lead().clone()).collect();
        forms.series = HilbertSeries::of_monomial_ideal(count, &leads);
        forms.status = forms.status.and(basis.report.status);
        if basis.minimal().any(|f| f.lead().exponents()[last] > 0) {
            forms.system = quotients;
            forms.is_given = false;
        }
        pending.retain(|&y| leads.iter().any(|lead| lead.exponents()[y] > 0));
    }
    Ok(forms)
}
