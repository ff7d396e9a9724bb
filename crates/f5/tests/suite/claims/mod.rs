//! Every claim at finite precision, against exact answers on lifts.
//!
//! The systems are made to refute: one to three digits, exact and inexact coefficients mixed, exponents of p
//! and above, small leading coefficients, and tiny exact ones. `PROPTEST_CASES` asks for a longer run.

mod bases;
mod examples;
mod geometry;
mod model;
mod resultant;
mod solutions;
mod zeros;

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

/// How many systems gave an answer, and how many precisions were checked to be optimal.
#[derive(Clone, Copy, Debug, Default)]
struct Tally {
    systems: u64,
    answered: u64,
    optimal: u64,
    /// The systems whose initial ideal was checked.
    initial_ideals: u64,
    /// The lists of optimal precisions that were asked for, and those that were given and checked.
    lists_asked: u64,
    lists_given: u64,
    /// The errors "not zero for nearly all lifts" that a lift confirmed.
    rank_jumps: u64,
}

/// Checks one system for each seed. Most must give an answer, so that refusing them all does not pass.
fn tally_of(cases: u64, check: impl Fn(&mut ChaCha8Rng) -> Tally + Sync) -> Tally {
    let cases = std::env::var("PROPTEST_CASES").map_or(cases, |n| n.parse().unwrap());
    let add = |a: Tally, b: Tally| Tally {
        systems: a.systems + b.systems,
        answered: a.answered + b.answered,
        optimal: a.optimal + b.optimal,
        initial_ideals: a.initial_ideals + b.initial_ideals,
        lists_asked: a.lists_asked + b.lists_asked,
        lists_given: a.lists_given + b.lists_given,
        rank_jumps: a.rank_jumps + b.rank_jumps,
    };
    let one = |seed| Tally {
        systems: 1,
        ..check(&mut ChaCha8Rng::seed_from_u64(seed))
    };
    let tally = (0..cases)
        .into_par_iter()
        .map(one)
        .reduce(Tally::default, add);
    println!("{tally:?}");
    assert!(2 * tally.answered > tally.systems, "{tally:?}");
    tally
}

/// The same, where many systems must also have a precision that is called optimal.
fn check_many(cases: u64, check: impl Fn(&mut ChaCha8Rng) -> Tally + Sync) -> Tally {
    let tally = tally_of(cases, check);
    assert!(5 * tally.optimal > tally.systems, "{tally:?}");
    tally
}
