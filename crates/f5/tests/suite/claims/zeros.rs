//! The zeros in a domain: none is lost, each ball has its count, and an optimal digit does move.

use f5::{Domain, Monomial, Options, Point, Polynomial, TermOrder, Valuation, ValuedField};
use rand::RngExt;
use rand::seq::IndexedRandom;
use rand_chacha::ChaCha8Rng;

use super::model::*;
use super::resultant::Quotient;
use super::solutions::{check_optimal, holds_its_count, is_inside};
use super::{Tally, check_many};
use crate::common::agree;

/// The exact counts cost two to the power of the degree.
const GREATEST_COUNTED: usize = 7;

/// A lift with further terms, whose coefficients have this valuation at least.
fn with_further_terms<M: Model>(
    sample: &Sample<M>,
    lift: &[Polynomial<Number<M>>],
    tail: i64,
    rng: &mut ChaCha8Rng,
) -> Vec<Polynomial<Number<M>>> {
    let variables = sample.exact.variables().len();
    let highest = if variables == 1 { 6 } else { 3 };
    let all: Vec<_> = (0..=highest)
        .flat_map(|degree| Monomial::all(variables, degree))
        .collect();
    let mut longer = Vec::new();
    for (f, written) in lift.iter().zip(&sample.system) {
        let mut terms = f.terms().to_vec();
        for monomial in all.sample(rng, 3).cloned().collect::<Vec<_>>() {
            if written.coefficient(&monomial).is_none() {
                terms.push((monomial, sample.model.random(tail, 2, rng)));
            }
        }
        longer.push(sample.exact.polynomial(terms).unwrap());
    }
    longer
}

/// The points, the undecided balls, and the valuation from which nothing is claimed.
pub type Claim<'a, M> = (&'a [Point<Ball<M>>], &'a [Vec<Ball<M>>], Option<i64>);

/// Whether all that is claimed holds for one lift. One with infinitely many solutions is not examined.
pub fn holds<M: Model>(
    sample: &Sample<M>,
    (points, undecided, far): Claim<M>,
    is_integral: bool,
    lift: &[Polynomial<Number<M>>],
) -> bool {
    let model = sample.model;
    let field = model.balls();
    let basis = sample
        .exact
        .groebner_basis(lift, &Options::default())
        .unwrap();
    let series = basis.hilbert_series().unwrap();
    match (series.dimension(), series.degree().to_usize().unwrap()) {
        (None, _) => return points.is_empty(),
        (Some(0), degree) if degree <= GREATEST_COUNTED => {
            let quotient = Quotient::new(&basis, degree);
            if !points
                .iter()
                .all(|ball| holds_its_count(model, &quotient, ball))
            {
                return false;
            }
        }
        (Some(0), _) => {}
        (Some(_), _) => return true,
    }
    let Some(exact) = model.solve(&sample.exact, lift) else {
        return true;
    };
    let outside = far.or(is_integral.then_some(-1)).unwrap_or(i64::MIN);
    let is_listed = |point: &Point<Ball<M>>| {
        let is_outside = |c| matches!(field.valuation(c), Valuation::Known(v) if v <= outside);
        let is_in = |ball: &Vec<Ball<M>>| {
            let mut pairs = ball.iter().zip(&point.coordinates);
            pairs.all(|(a, b)| agree(field, a, b))
        };
        let listed = points.iter().filter(|ball| is_inside(model, ball, point));
        match listed.count() {
            0 => point.coordinates.iter().any(is_outside) || undecided.iter().any(is_in),
            count => count == 1,
        }
    };
    let is_hit = |ball: &Point<_>| {
        exact
            .points
            .iter()
            .any(|point| is_inside(model, ball, point))
    };
    let mut simple = exact.points.iter().filter(|point| point.multiplicity == 1);
    simple.all(is_listed) && points.iter().filter(|ball| !ball.is_cluster()).all(is_hit)
}

fn check_one<M: Model>(model: &M, shapes: &[&[u32]], rng: &mut ChaCha8Rng) -> Tally {
    let degrees = shapes.choose(rng).unwrap();
    let order = TermOrder::grevlex(degrees.len().min(2)).degree_first();
    let sample = Sample::new(model, order, degrees, rng);
    let tail = *[1, 2, 3, 8].choose(rng).unwrap();
    let domains = [Domain::Field, Domain::Integers, Domain::Series(tail)];
    let domain = *domains.choose(rng).unwrap();
    let claimed = (sample.balls)
        .zeros(&sample.system, domain, &Options::default())
        .unwrap();

    for mut lift in [&sample.single_steps()[..1], &sample.random_lifts(rng)].concat() {
        if let Domain::Series(tail) = domain {
            lift = with_further_terms(&sample, &lift, tail, rng);
        }
        assert!(
            holds(
                &sample,
                (&claimed.points, &claimed.undecided, claimed.far),
                domain != Domain::Field,
                &lift
            ),
            "{sample} in {domain:?}: {claimed:?}"
        );
    }
    let steps = match domain {
        Domain::Series(tail) => sample.single_steps_with_tail(tail),
        _ => sample.single_steps(),
    };
    Tally {
        systems: 1,
        answered: claimed.is_complete().into(),
        optimal: check_optimal(&sample, &claimed.points, &steps),
        ..Tally::default()
    }
}

#[test]
fn over_q_2_and_q_3() {
    let models = [Padics::new(2), Padics::new(3)];
    let shapes: [&[u32]; 9] = [
        &[2],
        &[3],
        &[4],
        &[1, 1],
        &[1, 2],
        &[1, 3],
        &[2, 2],
        &[3, 2],
        &[1, 2, 2],
    ];
    check_many(900, |rng| {
        check_one(&models[usize::from(rng.random_ratio(1, 3))], &shapes, rng)
    });
}

#[test]
fn over_binary_series() {
    let model = BinarySeries::new();
    check_many(150, |rng| {
        check_one(&model, &[&[2], &[3], &[1, 1], &[1, 2], &[2, 2]], rng)
    });
}

#[test]
fn over_extensions() {
    let shapes: [&[u32]; 5] = [&[2], &[3], &[1, 1], &[1, 2], &[2, 2]];
    for model in Extended::all() {
        check_many(60, |rng| check_one(&model, &shapes, rng));
    }
}
