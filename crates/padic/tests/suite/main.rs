//! The tests of `padic`, as one program.

mod extensions;
mod functions;
mod known_answers;
mod matrices;
mod models;
mod polynomials;
mod programs;
mod properties;
mod tracking;

use padic::{Padic, Qp};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

fn random(seed: u64) -> ChaCha8Rng {
    ChaCha8Rng::seed_from_u64(seed)
}

/// A number with one to four digits, or now and then an exact one. Its valuation is near 0.
fn short_number(field: &Qp, rng: &mut ChaCha8Rng) -> Padic {
    let number = match rng.random_range(0..6) {
        0 => field.exact(rng.random_range(-4..9)),
        _ => {
            let digits = rng.random_range(1..=4);
            field.haar(rng, digits).unwrap()
        }
    };
    number
        .shift([0, 0, 0, 0, 1, -1][rng.random_range(0..6)])
        .unwrap()
}

/// The exact number that has the digits of a ball, and then those of `further`.
fn lift(ball: &Padic, further: u32) -> Padic {
    let field = ball.field();
    match ball.absolute_precision() {
        Some(known) => field.exact(further).shift(known).unwrap() + ball.lift(),
        None => ball.clone(),
    }
}

fn random_lift(ball: &Padic, rng: &mut ChaCha8Rng) -> Padic {
    lift(ball, rng.random_range(0..1000))
}

/// Whether a ball holds a number that is at least as precise.
fn holds(ball: &Padic, number: &Padic) -> bool {
    let precision = |x: &Padic| x.absolute_precision().unwrap_or(i64::MAX);
    ball.agrees_with(number) && precision(ball) <= precision(number)
}
