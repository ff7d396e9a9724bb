//! Digits, counts, valuations and optimal precisions of solutions, and what their errors say.

use f5::rug::Rational;
use f5::{
    Error, GroebnerBasis, Options, Point, Polynomial, Ring, Slope, Solutions, Status, TermOrder,
    TropicalPoint, Valuation, ValuedField,
};
use itertools::Itertools;
use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use super::model::*;
use super::resultant::{Quotient, Resultant};
use super::{Tally, check_many};
use crate::common::{agree, distance};

pub fn is_inside<M: Model>(model: &M, ball: &Point<Ball<M>>, point: &Point<Ball<M>>) -> bool {
    ball.coordinates
        .iter()
        .zip(&point.coordinates)
        .all(|(a, b)| agree(model.balls(), a, b))
}

/// No number of the random systems has this valuation, unless it is zero.
const BEYOND_ALL: i64 = 1_000_000;

pub fn holds_its_count<M: Model>(
    model: &M,
    quotient: &Quotient<M::Exact>,
    ball: &Point<Ball<M>>,
) -> bool {
    let coordinates = || ball.coordinates.iter();
    let centre: Vec<_> = coordinates().map(|c| model.representative(c)).collect();
    let radius = |c| {
        model
            .balls()
            .absolute_precision(c)
            .unwrap_or(BEYOND_ALL)
            .into()
    };
    let radii: Vec<Rational> = coordinates().map(radius).collect();
    quotient.resultant(&centre).count_within(&radii) == ball.multiplicity
}

/// Every count that is claimed, over the algebraic closure.
fn check_counts<M: Model>(
    model: &M,
    claimed: &Solutions<Ball<M>>,
    basis: &GroebnerBasis<M::Exact>,
) -> bool {
    let series = basis.hilbert_series().unwrap();
    if series.dimension().is_some_and(|dimension| dimension > 0)
        || series.degree() != claimed.degree
    {
        return false;
    }
    let quotient = Quotient::new(basis, claimed.degree);
    let at_zero = quotient.resultant(&vec![model.exact().zero(); basis.ring().variables().len()]);
    let has_its_count =
        |v: &TropicalPoint| count_in(&at_zero, &v.point, Vec::new()) == v.multiplicity;
    let are_apart = |(a, b): (&TropicalPoint, &TropicalPoint)| {
        a.point
            .iter()
            .zip(&b.point)
            .any(|(a, b)| is_apart(a, b) || is_apart(b, a))
    };
    claimed
        .points
        .iter()
        .all(|ball| holds_its_count(model, &quotient, ball))
        && claimed.valuations.iter().all(has_its_count)
        && claimed
            .valuations
            .iter()
            .tuple_combinations()
            .all(are_apart)
}

fn least(slope: &Slope) -> Rational {
    match slope {
        Slope::Exactly(value) | Slope::AtLeast(value) => value.clone(),
        Slope::Infinite => BEYOND_ALL.into(),
    }
}

fn is_apart(lower: &Slope, higher: &Slope) -> bool {
    matches!(lower, Slope::Exactly(value) if *value < least(higher))
}

/// The solutions whose first valuations are `radii` at least, and whose others are as the slopes say.
fn count_in(at_zero: &Resultant, slopes: &[Slope], radii: Vec<Rational>) -> usize {
    let Some(slope) = slopes.get(radii.len()) else {
        return at_zero.count_within(&radii);
    };
    let from = |radius: Rational| count_in(at_zero, slopes, [&radii[..], &[radius]].concat());
    match slope {
        Slope::Exactly(value) => from(value.clone()) - from(Rational::from((1, 1000)) + value),
        _ => from(least(slope)),
    }
}

/// Whether a certified answer holds for one lift.
pub fn holds_for<M: Model>(
    model: &M,
    claimed: &Solutions<Ball<M>>,
    ring: &Ring<M::Exact>,
    lift: &[Polynomial<Number<M>>],
) -> bool {
    let affine = Ring::new(
        ring.field().clone(),
        ring.variables(),
        ring.order().clone().degree_first(),
    )
    .unwrap();
    let basis = affine.groebner_basis(lift, &Options::default()).unwrap();
    check_counts(model, claimed, &basis)
        && model
            .solve(ring, lift)
            .is_none_or(|exact| lists(model, claimed, &exact))
}

/// Whether each solution in the field lies in one ball, and each ball of one solution has it in the field.
fn lists<M: Model>(model: &M, claimed: &Solutions<Ball<M>>, exact: &Solutions<Ball<M>>) -> bool {
    let balls_of = |point: &Point<_>| {
        claimed
            .points
            .iter()
            .filter(|ball| is_inside(model, ball, point))
            .count()
    };
    let is_hit = |ball: &Point<_>| {
        exact
            .points
            .iter()
            .any(|point| is_inside(model, ball, point))
    };
    exact
        .points
        .iter()
        .filter(|point| point.multiplicity == 1)
        .all(|point| balls_of(point) == 1)
        && claimed
            .points
            .iter()
            .filter(|ball| ball.multiplicity == 1)
            .all(is_hit)
}

/// Some single step must change the next digit of each optimal coordinate. Returns their number.
pub fn check_optimal<M: Model>(
    sample: &Sample<M>,
    claimed: &[Point<Ball<M>>],
    steps: &[Vec<Polynomial<Number<M>>>],
) -> u64 {
    let model = sample.model;
    if !claimed.iter().any(|ball| ball.is_optimal.contains(&true)) {
        return 0;
    }
    let solved: Option<Vec<_>> = steps
        .iter()
        .map(|lift| model.solve(&sample.exact, lift))
        .collect();
    let Some(solved) = solved else { return 0 };
    let mut checked = 0;
    for ball in claimed.iter().filter(|ball| ball.multiplicity == 1) {
        let own = |found: &'_ Solutions<_>| {
            found
                .points
                .iter()
                .find(|point| is_inside(model, ball, point))
                .cloned()
        };
        let points: Vec<Point<_>> = solved
            .iter()
            .map(|found| own(found).expect("a solution in the ball"))
            .collect();
        for k in (0..ball.coordinates.len()).filter(|&k| ball.is_optimal[k]) {
            // An exact zero has no next digit.
            let Some(precision) = model.balls().absolute_precision(&ball.coordinates[k]) else {
                continue;
            };
            let next = Valuation::Known(precision);
            let moves = |point: &Point<_>| {
                distance(
                    model.balls(),
                    &point.coordinates[k],
                    &points[0].coordinates[k],
                ) == next
            };
            assert!(
                points.iter().any(moves),
                "{sample}: coordinate {k} of {ball:?}"
            );
            checked += 1;
        }
    }
    checked
}

fn check_one<M: Model>(model: &M, shapes: &[&[u32]], rng: &mut ChaCha8Rng) -> Tally {
    let degrees = shapes[rng.random_range(0..shapes.len())];
    let sample = Sample::new(
        model,
        TermOrder::grevlex(degrees.len().min(2)).degree_first(),
        degrees,
        rng,
    );
    let lifts = [&sample.single_steps()[..1], &sample.random_lifts(rng)].concat();
    match sample.balls.solve(&sample.system, &Options::default()) {
        Ok(claimed) if claimed.status == Status::Certified => {
            for lift in &lifts {
                assert!(
                    holds_for(model, &claimed, &sample.exact, lift),
                    "{sample}: {claimed:?}"
                );
            }
            return Tally {
                systems: 1,
                answered: 1,
                optimal: check_optimal(&sample, &claimed.points, &sample.single_steps()),
                ..Tally::default()
            };
        }
        Ok(claimed) if claimed.is_for_one_lift || claimed.status == Status::Partial => {
            let has_cluster = claimed.points.iter().any(|point| point.is_cluster());
            assert!(
                !(claimed.is_for_one_lift && has_cluster),
                "{sample}: {claimed:?}"
            );
            let claim = (&claimed.points[..], &claimed.undecided[..], claimed.far);
            for lift in &lifts {
                assert!(
                    super::zeros::holds(&sample, claim, false, lift),
                    "{sample}: {claimed:?}"
                );
            }
        }
        Err(Error::PositiveDimension {
            dimension,
            status: Status::Certified,
            ..
        }) => {
            for lift in &lifts {
                let basis = sample
                    .exact
                    .groebner_basis(lift, &Options::default())
                    .unwrap();
                assert_eq!(
                    basis.hilbert_series().unwrap().dimension(),
                    Some(dimension),
                    "{sample}"
                );
            }
        }
        Ok(_) | Err(Error::PositiveDimension { .. }) => {}
        Err(error) => panic!("{sample}: {error}"),
    }
    Tally::default()
}

#[test]
fn over_q_2_and_q_3() {
    let models = [Padics::new(2), Padics::new(3)];
    let shapes: [&[u32]; 10] = [
        &[2],
        &[3],
        &[4],
        &[1, 1],
        &[1, 2],
        &[1, 3],
        &[1, 4],
        &[2, 2],
        &[3, 2],
        &[1, 2, 2],
    ];
    check_many(1000, |rng| {
        check_one(&models[usize::from(rng.random_ratio(1, 3))], &shapes, rng)
    });
}

#[test]
fn over_binary_series() {
    let model = BinarySeries::new();
    check_many(200, |rng| {
        check_one(
            &model,
            &[&[2], &[4], &[1, 1], &[1, 2], &[1, 3], &[2, 2]],
            rng,
        )
    });
}

#[test]
fn over_extensions() {
    let shapes: [&[u32]; 6] = [&[2], &[3], &[4], &[1, 1], &[1, 2], &[2, 2]];
    for model in Extended::all() {
        check_many(120, |rng| check_one(&model, &shapes, rng));
    }
}
