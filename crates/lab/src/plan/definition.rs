//! A checked experiment: its cells, its variants, and the order of its trials.

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use rug::Rational;

use super::family::Family;
use crate::Result;
use crate::choices::{Algorithm, Basis, Field, Leads, Order, Tracking, Weight};
use crate::error::{Context, ensure};
use crate::numbers::whole_number;

/// Everything that decides the results of a run.
#[derive(Clone, Debug, PartialEq)]
pub struct Plan {
    pub(crate) name: String,
    pub(crate) weights: Vec<Weight>,
    /// Whether each trial stores its Gröbner complex. The only weight is then zero.
    pub(crate) has_all_weights: bool,
    pub(crate) primes: Vec<u64>,
    pub(crate) degrees: Vec<Vec<u32>>,
    pub(crate) variables: usize,
    pub(crate) order: Order,
    pub(crate) basis: Basis,
    /// One value, unless all are fixed.
    pub(crate) precisions: Vec<Precision>,
    /// The rays among the weights.
    pub(crate) rays: Vec<Ray>,
    pub(crate) family: Option<Arc<Family>>,
    pub(crate) is_affine: bool,
    pub(crate) leads: Leads,
    pub(crate) variants: Vec<Variant>,
    pub(crate) trials: u64,
    pub(crate) seed: u64,
    pub(crate) shard: Option<Shard>,
}

/// The multiples of a weight that one `--weight-ray` asks for.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Ray {
    /// As it was spelled.
    pub text: String,
    pub direction: Weight,
}

/// How the precision N of a trial's input is chosen.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Precision {
    /// It rises until the trial is decided.
    Auto,
    /// The same, and the least N that decides the trial is recorded.
    Least,
    /// It is this.
    Fixed(i64),
}

impl fmt::Display for Precision {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Auto => write!(f, "auto"),
            Self::Least => write!(f, "least"),
            Self::Fixed(precision) => write!(f, "{precision}"),
        }
    }
}

/// One way to compute. All variants of a trial see the same digits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Variant {
    pub field: Field,
    pub algorithm: Algorithm,
    pub tracking: Tracking,
}

/// Positions in a plan's weights, primes, precisions and tuples of degrees.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Cell {
    pub weight: usize,
    pub prime: usize,
    pub precision: usize,
    pub degrees: usize,
}

/// One random system under one weight. Trials count from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Trial {
    pub number: u64,
    pub cell: usize,
}

/// Part `index` of `count`, from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    pub(crate) index: u64,
    pub(crate) count: u64,
}

impl Shard {
    /// The index of the shard that runs a trial. Each shard gets its share of every cell.
    pub(crate) fn of(trial: Trial, count: u64) -> u64 {
        (trial.number + trial.cell as u64) % count + 1
    }
}

impl FromStr for Shard {
    type Err = crate::Error;

    fn from_str(text: &str) -> Result<Self> {
        let (index, count) = text
            .split_once('/')
            .with_context(|| format!("{text:?} is not of the form 1/3"))?;
        let (index, count) = (whole_number(index)?, whole_number(count)?);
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

pub(crate) fn check_name(name: &str) -> Result<()> {
    let is_plain = name.starts_with(char::is_alphanumeric)
        && name
            .chars()
            .all(|c| c.is_alphanumeric() || "-_.".contains(c));
    ensure!(
        is_plain && name.len() <= 100,
        "--name {name:?} must be a plain folder name, so that it stays inside --out: up to 100 letters, digits, - _ and ., starting with a letter or digit"
    );
    Ok(())
}

impl Plan {
    /// The run's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The weights. Other methods take positions in this list.
    pub fn weights(&self) -> &[Weight] {
        &self.weights
    }

    /// The primes. Other methods take positions in this list.
    pub fn primes(&self) -> &[u64] {
        &self.primes
    }

    /// The precisions. Other methods take positions in this list.
    pub fn precisions(&self) -> &[Precision] {
        &self.precisions
    }

    /// The tuples of degrees.
    pub fn degrees(&self) -> &[Vec<u32>] {
        &self.degrees
    }

    /// The direction of the first `--weight-ray`.
    pub fn ray(&self) -> Option<&Weight> {
        self.rays.first().map(|ray| &ray.direction)
    }

    /// The multiple of [`Self::ray`] that a weight is, by position, if it is one.
    pub fn multiplier(&self, weight: usize) -> Option<Rational> {
        let entries = &self.weights[weight].0;
        let direction = &self.ray()?.0;
        let pivot = direction.iter().position(|step| *step != 0)?;
        let multiplier = Rational::from(&entries[pivot] / &direction[pivot]);
        let is_multiple = entries
            .iter()
            .zip(direction)
            .all(|(w, step)| *w == Rational::from(step * &multiplier));
        is_multiple.then_some(multiplier)
    }

    /// Whether each trial has its losses at every weight. [`Self::weights`] is then the weight zero.
    pub fn has_all_weights(&self) -> bool {
        self.has_all_weights
    }

    /// Whether the systems are inhomogeneous.
    pub fn is_affine(&self) -> bool {
        self.is_affine
    }

    /// Whether it runs a user's system, and so has one tuple of degrees.
    pub fn has_system(&self) -> bool {
        self.family.is_some()
    }

    /// Whether some variant computes over F_p((t)). The labels of the variants then name their fields.
    pub fn has_series(&self) -> bool {
        self.variants
            .iter()
            .any(|variant| variant.field != Field::Qp)
    }

    /// The number of variables.
    pub fn variables(&self) -> usize {
        self.variables
    }

    /// The basis whose coefficients count.
    pub fn basis(&self) -> Basis {
        self.basis
    }

    /// The number of combinations of field, algorithm and tracking.
    pub fn variant_count(&self) -> usize {
        self.variants.len()
    }

    /// The trials for each weight, prime and tuple of degrees.
    pub fn trials(&self) -> u64 {
        self.trials
    }

    /// The part of the trials that this run has, if not all.
    pub fn shard(&self) -> Option<Shard> {
        self.shard
    }

    pub(crate) fn cells(&self) -> usize {
        self.weights.len() * self.primes.len() * self.precisions.len() * self.degrees.len()
    }

    pub(crate) fn cell(&self, index: usize) -> Cell {
        let (rest, degrees) = (index / self.degrees.len(), index % self.degrees.len());
        let (rest, precision) = (rest / self.precisions.len(), rest % self.precisions.len());
        Cell {
            weight: rest / self.primes.len(),
            prime: rest % self.primes.len(),
            precision,
            degrees,
        }
    }

    /// The inverse of [`Self::cell`].
    pub(crate) fn index(&self, cell: Cell) -> usize {
        let index = cell.weight * self.primes.len() + cell.prime;
        let index = index * self.precisions.len() + cell.precision;
        index * self.degrees.len() + cell.degrees
    }

    /// This run's trials in their stored order: by number first, so that more trials only append.
    pub(crate) fn schedule(&self) -> impl Iterator<Item = Trial> + use<> {
        let cells = self.cells();
        let Shard { index, count } = self.shard.unwrap_or(Shard { index: 1, count: 1 });
        (0..self.trials).flat_map(move |number| {
            // The least cell for which `Shard::of` gives this shard.
            let first = (index - 1 + count - number % count) % count;
            (first as usize..cells)
                .step_by(count as usize)
                .map(move |cell| Trial { number, cell })
        })
    }

    /// The number of trials of this run or shard.
    pub fn total(&self) -> u64 {
        // Any `count` successive numbers give a shard each cell once.
        let count = self.shard.map_or(1, |shard| shard.count);
        let in_full_turns = self.trials / count * self.cells() as u64;
        let rest = Self {
            trials: self.trials % count,
            ..self.clone()
        };
        in_full_turns + rest.schedule().count() as u64
    }
}

/// `D = Σ (d_i - 1) + 1`, which is `d1 + d2 + d3 - 2` for three polynomials.
pub(crate) fn macaulay_bound(degrees: &[u32]) -> u32 {
    degrees.iter().map(|d| d - 1).sum::<u32>() + 1
}
