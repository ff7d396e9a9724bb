//! Arbitrary choices of F5, against the exact bases of lifts.

use std::sync::Mutex;

use f5::padic::Qp;
use f5::{Algorithm, Candidate, Error, Options, Route, Rules, Status};
use proptest::prelude::*;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::common::lifts::{certified, dense, encloses, lift};
use crate::common::{brute_force, by_lead, map_system, mostly_answered, rationals, sample, seeded};

/// Each bit of `which` makes one rule random.
fn arbitrary(which: u8, seed: u64) -> Options {
    let rule = || {
        let rng = Mutex::new(ChaCha8Rng::seed_from_u64(seed));
        move |candidates: &[Candidate]| rng.lock().unwrap().random_range(0..candidates.len())
    };
    let mut rules = Rules::default();
    if which & 1 > 0 {
        rules = rules.rewriter(rule());
    }
    if which & 2 > 0 {
        rules = rules.reducer(rule());
    }
    if which & 4 > 0 {
        rules = rules.pivot_row(rule());
    }
    Options::default()
        .algorithm(Algorithm::F5)
        .route(Some(Route::Direct))
        .rules(rules)
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn any_rules_give_the_reduced_basis_of_brute_force(sample in sample(&[2, 3]), which in 1..8u8, seed: u64) {
        let (ring, system) = sample.exact();
        let basis = ring.groebner_basis(&system, &arbitrary(which, seed)).unwrap();
        prop_assert_eq!(basis.report().status, Status::Certified);
        let reduced = basis.reduced().unwrap();
        let top = reduced.iter().filter_map(|f| f.degree()).max().unwrap_or(0) as u32;
        let truth = brute_force::reduced_basis(&ring, &system, top + 1);
        let in_ring_order = |f: &f5::Polynomial<_>| ring.polynomial(f.terms().to_vec()).unwrap();
        prop_assert_eq!(Vec::from_iter(by_lead(reduced).iter().map(in_ring_order)), truth);
    }

    #[test]
    fn the_first_candidate_is_the_papers_choice(sample in prop_oneof![dense(), sample(&[2, 3])]) {
        let (ring, system) = sample.exact();
        let paper = arbitrary(0, 0);
        let first = paper.clone().rules(Rules::default().rewriter(|_| 0).reducer(|_| 0).pivot_row(|_| 0));
        let [a, b] = [paper, first].map(|options| ring.groebner_basis(&system, &options).unwrap());
        prop_assert_eq!(a.elements(), b.elements());
    }
}

#[test]
fn a_basis_certified_under_any_rules_holds_for_every_lift() {
    let cases = (
        prop_oneof![dense(), sample(&[2])],
        1..8u8,
        any::<u64>(),
        prop::sample::select(vec![1, 2, 3, 12, 30]),
    );
    mostly_answered(600, cases, |(sample, which, seed, digits)| {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let ring = sample.ring(Qp::new(sample.p).unwrap());
        let (exact, given) = sample.exact();
        let system = map_system(&ring, &given, |c| match rng.random_range(0..3) {
            0 => ring.field().exact(c),
            _ => ring.field().element(c, digits).unwrap(),
        });
        let options = arbitrary(which, seed).elements(f5::Elements::Reduced);
        let Some(basis) = certified(ring.basis(&system, &options)) else {
            return false;
        };
        for _ in 0..4 {
            let lifted = map_system(&exact, &system, |c| {
                if c.is_exact() {
                    c.lift()
                } else {
                    lift(c, rng.random_range(0..9))
                }
            });
            let truth = exact.groebner_basis(&lifted, &Options::default()).unwrap();
            assert!(encloses(basis.elements(), &truth.reduced().unwrap()));
        }
        true
    });
}

#[test]
fn a_rule_that_chooses_no_candidate_is_an_error() {
    let ring = f5::Ring::new(rationals(2), ["x", "y", "z"], f5::TermOrder::grevlex(3)).unwrap();
    let system = ring.parse("x*y + 2*y^2, x^2*y + z^3").unwrap();
    let options = arbitrary(0, 0).rules(Rules::default().pivot_row(|candidates| candidates.len()));
    assert!(matches!(
        ring.groebner_basis(&system, &options),
        Err(Error::Invalid(_))
    ));
}
