//! The cells of Gröbner complexes and of tropical varieties.

use f5::{Error, GeometryField, Options, Status, TermOrder};
use itertools::Itertools;
use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use super::model::*;
use super::{Tally, tally_of};

/// One to three forms in three variables, or affine polynomials in two or three.
fn sample<'a, M: Model>(model: &'a M, rng: &mut ChaCha8Rng) -> Sample<'a, M> {
    let order = match rng.random_range(0..3) {
        0 => TermOrder::grevlex(3),
        variables => TermOrder::grevlex(variables + 1).degree_first(),
    };
    let count = rng.random_range(1..4);
    let degrees: Vec<u32> = (0..count).map(|_| rng.random_range(1..3)).collect();
    Sample::new(model, order, &degrees, rng)
}

/// Two conics, whose complex has many cells. With few digits, the walk must guess at some of them.
fn conics<'a, M: Model>(model: &'a M, rng: &mut ChaCha8Rng) -> Sample<'a, M> {
    Sample::with_terms(model, TermOrder::grevlex(3), &[2, 2], 3..6, rng)
}

fn is_undecided(error: &Error) -> bool {
    matches!(
        error,
        Error::UndecidedWeight { .. }
            | Error::UndecidedCells
            | Error::Undecided { .. }
            | Error::IllConditioned { .. }
    ) || error.to_string().starts_with("the precision ")
}

fn check_complex<M: Model<Exact: GeometryField>>(sample: Sample<M>, rng: &mut ChaCha8Rng) -> Tally {
    let options = Options::default();
    let complex = match sample
        .balls
        .groebner_complex(&sample.system, &options.clone().certify(true))
    {
        Ok(complex) if complex.status() != Status::Conditional => complex,
        Err(error) if !is_undecided(&error) => panic!("{sample}: {error}"),
        _ => return Tally::default(),
    };
    assert_eq!(
        complex.status() == Status::Certified,
        complex.is_complete(),
        "{sample}"
    );
    let mut ideals = complex.cells().iter().map(|cell| &cell.initial_ideal);
    assert!(ideals.all_unique(), "{sample}");
    for lift in [sample.single_steps(), sample.random_lifts(rng)].concat() {
        let exact = sample.exact.groebner_complex(&lift, &options).unwrap();
        // A lift in which some terms are zero may be homogeneous, and then has other coordinates.
        if exact.is_homogenized() != complex.is_homogenized() {
            continue;
        }
        assert_eq!(exact.status(), Status::Certified, "{sample}");
        for cell in complex.cells() {
            let same = exact
                .cells()
                .iter()
                .find(|other| other.initial_ideal == cell.initial_ideal);
            assert_eq!(
                same.map(|other| &other.polyhedron),
                Some(&cell.polyhedron),
                "{sample}"
            );
        }
        assert!(
            !complex.is_complete() || exact.cells().len() == complex.cells().len(),
            "{sample}"
        );
    }
    Tally {
        answered: 1,
        ..Tally::default()
    }
}

fn check_variety<M: Model<Exact: GeometryField>>(model: &M, rng: &mut ChaCha8Rng) -> Tally {
    let sample = sample(model, rng);
    let options = Options::default();
    let variety = match sample.balls.tropical_variety(&sample.system, &[], &options) {
        Ok(variety) if variety.status() == Status::Certified => variety,
        Err(error) if !is_undecided(&error) => panic!("{sample}: {error}"),
        _ => return Tally::default(),
    };
    for lift in [sample.single_steps(), sample.random_lifts(rng)].concat() {
        let exact = sample.exact.tropical_variety(&lift, &[], &options);
        let exact = exact.unwrap_or_else(|error| panic!("{sample}: {error}"));
        assert_eq!(exact.cycle(), variety.cycle(), "{sample}");
    }
    Tally {
        answered: 1,
        ..Tally::default()
    }
}

#[test]
fn lifts_keep_the_decided_cells_of_a_complex() {
    tally_of(300, |rng| check_complex(sample(&Padics::new(2), rng), rng));
    tally_of(100, |rng| check_complex(sample(&Padics::new(3), rng), rng));
    tally_of(40, |rng| {
        check_complex(sample(&BinarySeries::new(), rng), rng)
    });
}

#[test]
fn lifts_keep_the_decided_cells_of_two_conics() {
    tally_of(400, |rng| check_complex(conics(&Padics::new(2), rng), rng));
    tally_of(100, |rng| check_complex(conics(&Padics::new(3), rng), rng));
}

#[test]
fn lifts_keep_a_certified_variety() {
    tally_of(300, |rng| check_variety(&Padics::new(2), rng));
    tally_of(100, |rng| check_variety(&Padics::new(3), rng));
    tally_of(40, |rng| check_variety(&BinarySeries::new(), rng));
}

/// Two affine polynomials in three variables.
fn curve<'a, M: Model>(model: &'a M, rng: &mut ChaCha8Rng) -> Sample<'a, M> {
    let degrees = [rng.random_range(1..3), 2];
    Sample::with_terms(
        model,
        TermOrder::grevlex(3).degree_first(),
        &degrees,
        2..5,
        rng,
    )
}

/// With a symmetry, which here is the identity, the variety of a lift is found by the search through bases.
fn check_without_bases<M: Model<Exact: GeometryField>>(
    sample: Sample<M>,
    rng: &mut ChaCha8Rng,
) -> Tally {
    let identity: Vec<usize> = (0..sample.exact.variables().len()).collect();
    let options = Options::default();
    let claimed = sample.balls.tropical_variety(&sample.system, &[], &options);
    let claimed = claimed
        .ok()
        .filter(|variety| variety.status() == Status::Certified);
    for lift in sample.random_lifts(rng) {
        let [by_balancing, by_bases] = [vec![], vec![identity.clone()]].map(|symmetries| {
            let found = sample.exact.tropical_variety(&lift, &symmetries, &options);
            found.unwrap_or_else(|error| panic!("{sample}: {error}"))
        });
        for found in claimed.iter().chain([&by_balancing]) {
            assert_eq!(
                (found.cycle(), found.degree()),
                (by_bases.cycle(), by_bases.degree()),
                "{sample}"
            );
        }
    }
    Tally {
        answered: claimed.is_some().into(),
        ..Tally::default()
    }
}

#[test]
fn a_curve_by_balancing_is_that_of_the_bases_of_each_lift() {
    tally_of(150, |rng| {
        check_without_bases(curve(&Padics::new(2), rng), rng)
    });
    tally_of(50, |rng| {
        check_without_bases(curve(&Padics::new(3), rng), rng)
    });
    tally_of(25, |rng| {
        check_without_bases(curve(&BinarySeries::new(), rng), rng)
    });
}

#[test]
fn sparse_points_are_those_that_solving_each_lift_finds() {
    let model = Padics::new(2);
    tally_of(40, |rng| {
        let order = TermOrder::grevlex(2).degree_first();
        check_without_bases(Sample::with_terms(&model, order, &[12, 13], 1..3, rng), rng)
    });
}

/// By the definition, on a grid of weights.
#[test]
fn a_prevariety_has_the_weights_at_which_each_lift_has_two_least_terms() {
    let model = Padics::new(2);
    tally_of(200, |rng| {
        let sample = sample(&model, rng);
        let prevariety = match sample
            .balls
            .tropical_prevariety(&sample.system, &Options::default())
        {
            Err(error) if is_undecided(&error) => return Tally::default(),
            found => found.unwrap(),
        };
        let grid = (0..sample.balls.variables().len())
            .map(|_| -4..=4)
            .multi_cartesian_product();
        for (weight, lift) in grid.cartesian_product(&sample.random_lifts(rng)) {
            let point: Vec<i64> = [2].into_iter().chain(weight).collect();
            let value = |(m, c): &(f5::Monomial, _)| {
                let valuation = f5::ValuedField::valuation(model.exact(), c)
                    .lower_bound()
                    .unwrap();
                let row = [valuation]
                    .into_iter()
                    .chain(m.exponents().iter().map(|&e| e.into()));
                f5::polyhedra::dot(&row.collect_vec(), &point)
            };
            let is_on = lift
                .iter()
                .all(|f| f.terms().iter().map(value).min_set().len() != 1);
            let is_given = prevariety
                .cells()
                .iter()
                .any(|cell| cell.polyhedron.contains(&point));
            assert_eq!(is_given, is_on, "{sample} at {point:?}");
        }
        Tally {
            answered: 1,
            ..Tally::default()
        }
    });
}
