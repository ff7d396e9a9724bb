//! A change of the parameter t to `1/(t - c)`, where that keeps its conjugates further apart.
//!
//! The roots are scaled to be integral, so a few large ones crowd all the others near zero, and the
//! precision needed grows with that crowding. After the inversion, only the large ones are near zero.

use padic::Qp;
use padic::univariate::Univariate;
use rug::{Integer, Rational};

use super::component::Component;
use crate::Rationals;
use crate::field::rational_polynomials::clear_denominators;
use crate::parallel;
use crate::solve::polygon::{Polygon, floor};

const CENTRES: i32 = 6;

/// `x^length f(c + 1/x)`, divided by x.
fn inverted(f: &[Rational], centre: i32, length: usize) -> Vec<Rational> {
    let mut integers = clear_denominators(f.iter().chain([&Rational::from(1)]));
    let denominator = integers.pop().expect("the added entry");
    for done in 0..integers.len() {
        for i in (done + 1..integers.len()).rev() {
            let step = Integer::from(&integers[i] * centre);
            integers[i - 1] += step;
        }
    }
    integers.resize(length, Integer::new());
    integers
        .into_iter()
        .rev()
        .map(|n| Rational::from((n, &denominator)))
        .collect()
}

/// The sum of the valuations of the roots, once they are scaled to be integral.
fn crowding(field: &Qp, f: &[Rational]) -> Option<Rational> {
    let polygon = Polygon::new(field, &f.iter().map(|c| field.exact(c)).collect::<Vec<_>>())?;
    let scale = floor(polygon.after(0)?);
    Some(
        polygon
            .edges
            .iter()
            .map(|edge| (edge.slope.clone() - scale) * edge.count)
            .sum(),
    )
}

/// The same solutions by an inverted parameter, if one is better.
pub(super) fn spread_out(
    field: &Qp,
    component: &Component<Rational>,
) -> Option<Component<Rational>> {
    let f = &component.modulus;
    let rationals = Rationals::trivial();
    let candidate = |centre| Some((crowding(field, &inverted(f, centre, f.len()))?, centre));
    let candidates = parallel::map(-CENTRES..=CENTRES, candidate);
    let (least, centre) = candidates.into_iter().flatten().min()?;
    if least >= crowding(field, f)? {
        return None;
    }
    let ring = Univariate(&rationals);
    let reversed = inverted(f, centre, f.len());
    let scale = reversed.last()?.clone().recip();
    let modulus = ring.plus(Vec::new(), &scale, &reversed);
    // With u the new parameter, `g/f'` is `-g̃ / (u f(c) f̃'(u))`.
    let numerator = |g: &Vec<Rational>| {
        let g = inverted(g, centre, f.len() - 1);
        let multiple = ring.plus(g.clone(), &-(g[0].clone() / &modulus[0]), &modulus);
        ring.plus(
            Vec::new(),
            &-scale.clone(),
            multiple.get(1..).unwrap_or_default(),
        )
    };
    Some(Component {
        multiplicity: component.multiplicity,
        numerators: parallel::map(&component.numerators, numerator),
        modulus,
    })
}
