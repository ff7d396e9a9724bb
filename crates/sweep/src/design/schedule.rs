//! The order of a run's trials, and its shards.

use std::fmt;
use std::ops::Range;
use std::str::FromStr;

use anyhow::{Context, Result, ensure};
use itertools::Itertools;

/// Positions on the axes of a [`Design`](super::Design).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Case {
    /// The position of its condition.
    pub condition: usize,
    /// That of its prime.
    pub prime: usize,
    /// That of its precision.
    pub precision: usize,
    /// That of its shape.
    pub shape: usize,
}

/// The number of values of each axis. The cases are numbered in this order, with the shape changing fastest.
#[derive(Clone, Copy, Debug)]
#[doc(hidden)]
pub struct Grid {
    pub conditions: usize,
    pub primes: usize,
    pub precisions: usize,
    pub shapes: usize,
}

#[doc(hidden)]
impl Grid {
    pub fn cases(self) -> usize {
        self.conditions * self.primes * self.precisions * self.shapes
    }

    pub fn case(self, index: usize) -> Case {
        let (rest, shape) = (index / self.shapes, index % self.shapes);
        let (rest, precision) = (rest / self.precisions, rest % self.precisions);
        Case {
            condition: rest / self.primes,
            prime: rest % self.primes,
            precision,
            shape,
        }
    }

    /// The inverse of [`Self::case`].
    pub fn index(self, condition: usize, prime: usize, precision: usize, shape: usize) -> usize {
        ((condition * self.primes + prime) * self.precisions + precision) * self.shapes + shape
    }
}

/// The place of a trial in a run: its number, from 0, and that of its case.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[doc(hidden)]
pub struct Slot {
    pub number: u64,
    pub case: usize,
}

/// One of several parts of a run, spelled `1/3`. Each gets its share of every case.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    /// From 1.
    pub(crate) index: u64,
    pub(crate) count: u64,
}

impl FromStr for Shard {
    type Err = anyhow::Error;

    fn from_str(text: &str) -> Result<Self> {
        let number = |text: &str| text.trim().parse::<u64>().ok();
        let (index, count) = text
            .split_once('/')
            .and_then(|(index, count)| number(index).zip(number(count)))
            .with_context(|| format!("{text:?} is not of the form 1/3"))?;
        ensure!(
            (1..=count).contains(&index) && count <= 10_000,
            "{text} is not a shard: I/N needs 1 <= I <= N <= 10000"
        );
        Ok(Self { index, count })
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.index, self.count)
    }
}

/// Some trials of a run or of a shard.
#[derive(Clone, Debug)]
pub(crate) struct Schedule {
    /// The numbers of each case.
    pub numbers: Vec<Range<u64>>,
    /// Of those it has the ones whose sum with the case is `index - 1` modulo `count`.
    pub shard: Option<Shard>,
}

impl Schedule {
    fn part(&self) -> Shard {
        self.shard.unwrap_or(Shard { index: 1, count: 1 })
    }

    /// In their stored order: by number first, so that more trials only append.
    pub fn slots(self) -> impl Iterator<Item = Slot> + Send {
        let Shard { index, count } = self.part();
        let ends = self.numbers.iter().flat_map(|own| [own.start, own.end]);
        // Between two successive ends, every round has the same cases.
        let stretches = ends.sorted().dedup().tuple_windows().collect_vec();
        stretches.into_iter().flat_map(move |(start, end)| {
            let mut by_residue = vec![Vec::new(); count as usize];
            for case in self.numbers.iter().positions(|own| own.contains(&start)) {
                by_residue[case % count as usize].push(case);
            }
            let by_residue = std::sync::Arc::new(by_residue);
            (start..end).flat_map(move |number| {
                let residue = ((index - 1 + count - number % count) % count) as usize;
                let all = by_residue.clone();
                (0..all[residue].len()).map(move |k| Slot {
                    number,
                    case: all[residue][k],
                })
            })
        })
    }

    /// The trials of one case.
    pub fn count(&self, case: usize) -> u64 {
        let Shard { index, count } = self.part();
        let first = (index - 1 + count - case as u64 % count) % count;
        let below = |end: u64| end.saturating_sub(first).div_ceil(count);
        below(self.numbers[case].end).saturating_sub(below(self.numbers[case].start))
    }

    pub fn total(&self) -> u64 {
        (0..self.numbers.len()).map(|case| self.count(case)).sum()
    }
}
