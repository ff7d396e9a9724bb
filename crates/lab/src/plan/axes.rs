//! The spellings of a sweep's axes: lists, ranges and grids.

use std::ops::RangeInclusive;

use itertools::Itertools;
use rug::integer::IsPrime;
use rug::{Integer, Rational};
use sweep::Precision;

use crate::Result;
use crate::choices::{Weight, parse_rational};
use crate::error::{Context, bail, ensure};
use crate::numbers::whole_number;

const MAX_VALUES: usize = 20_000;

/// `a..b`, both ends included, or a single number.
pub fn range(text: &str) -> Result<RangeInclusive<u64>> {
    let (low, high) = text.split_once("..").unwrap_or((text, text));
    let range = whole_number(low)?..=whole_number(high.trim_start_matches('='))?;
    ensure!(!range.is_empty(), "the range {text} is empty");
    Ok(range)
}

fn limited<T>(values: impl Iterator<Item = T>, text: &str) -> Result<Vec<T>> {
    let values: Vec<T> = values.take(MAX_VALUES + 1).collect();
    ensure!(
        values.len() <= MAX_VALUES,
        "{text} has more than the limit of {MAX_VALUES} values"
    );
    Ok(values)
}

/// Primes and ranges of primes, between commas.
pub fn primes(text: &str) -> Result<Vec<u64>> {
    let mut primes = Vec::new();
    for item in text.split(',') {
        let found = limited(
            range(item)?.filter(|&n| Integer::from(n).is_probably_prime(25) != IsPrime::No),
            item,
        )?;
        match (found.is_empty(), item.contains("..")) {
            (true, true) => bail!("the range {item} holds no prime"),
            (true, false) => bail!("{} is not a prime", item.trim()),
            _ => primes.extend(found),
        }
    }
    Ok(primes)
}

/// A rational, or a range `a..b` or `a..b:step` of them.
fn rationals(text: &str) -> Result<Vec<Rational>> {
    let (ends, step) = text.split_once(':').unwrap_or((text, "1"));
    let (low, high) = ends.split_once("..").unwrap_or((ends, ends));
    let low = parse_rational(low)?;
    let high = parse_rational(high.trim_start_matches('='))?;
    let step = parse_rational(step)?;
    ensure!(low <= high, "the range {ends} is empty");
    ensure!(step > 0, "the step in {text} must be positive");
    limited(
        std::iter::successors(Some(low), |w| Some(w.clone() + &step)).take_while(|w| *w <= high),
        text,
    )
}

/// A weight whose entries can be ranges: all their combinations.
pub(crate) fn weight_grid(text: &str) -> Result<Vec<Weight>> {
    let axes: Vec<_> = text.split(',').map(rationals).try_collect()?;
    limited(axes.into_iter().multi_cartesian_product().map(Weight), text)
}

/// A weight, a colon and its multipliers: the weight, and its multiples.
pub(crate) fn weight_ray(text: &str) -> Result<(Weight, Vec<Weight>)> {
    let (direction, multipliers) = text
        .split_once(':')
        .context("expected a weight and its multipliers, such as 1,-3,2:0..10")?;
    let direction: Weight = direction.parse()?;
    let multipliers: Vec<_> = multipliers
        .split(',')
        .map(rationals)
        .flatten_ok()
        .try_collect()?;
    ensure!(
        direction.0.iter().any(|w| *w != 0),
        "the direction of a ray cannot be zero"
    );
    let multiples = multipliers
        .iter()
        .map(|m| Weight(direction.0.iter().map(|w| Rational::from(w * m)).collect()))
        .collect();
    Ok((direction, multiples))
}

/// `auto`, `least`, or numbers and ranges between commas.
pub(crate) fn precisions(text: &str) -> Result<Vec<Precision>> {
    match text.trim() {
        "auto" => return Ok(vec![Precision::Auto]),
        "least" => return Ok(vec![Precision::Least]),
        _ => {}
    }
    let values: Vec<Rational> = text
        .split(',')
        .map(rationals)
        .flatten_ok()
        .collect::<Result<_>>()
        .context("expected auto, least, or numbers and ranges")?;
    let fixed = |n: &Rational| {
        let whole = n
            .numer()
            .to_i64()
            .filter(|&whole| n.is_integer() && whole >= 1);
        whole
            .map(Precision::Fixed)
            .with_context(|| format!("{n} is not a whole number from 1 to 100000"))
    };
    values.iter().sorted().dedup().map(fixed).collect()
}

/// One tuple of degrees between commas, or all sorted tuples of `length` from a range.
pub(crate) fn degree_tuples(text: &str, length: usize) -> Result<Vec<Vec<u32>>> {
    let degree = |d: u64| {
        u32::try_from(d)
            .ok()
            .filter(|d| (1..=1000).contains(d))
            .with_context(|| format!("the degree {d} is not from 1 to 1000"))
    };
    if !text.contains(',') {
        let (low, high) = range(text)?.into_inner();
        return limited(
            (degree(low)?..=degree(high)?).combinations_with_replacement(length),
            text,
        );
    }
    let tuple: Vec<u32> = text
        .split(',')
        .map(|d| degree(whole_number(d)?))
        .try_collect()?;
    ensure!(
        tuple.len() == length,
        "{text} has {} degrees, but there are {length} polynomials",
        tuple.len()
    );
    Ok(vec![tuple.into_iter().sorted().collect()])
}

/// A range `a..b` or `a..b:step` of whole numbers.
pub(crate) fn whole_numbers(text: &str) -> Result<Vec<u64>> {
    (rationals(text)?.iter())
        .map(|number| whole_number(&number.to_string()))
        .collect()
}
