//! A checked experiment: its cells, its variants, and the order of its trials.

use std::fmt;
use std::hash::Hash;
use std::str::FromStr;

use itertools::{Itertools, iproduct};
use rug::Integer;

use super::axes::{self, whole_number};
use super::settings::Settings;
use crate::Result;
use crate::choices::{Algorithm, Basis, Field, Order, Tracking, Weight};
use crate::error::{Context, bail, ensure};

const MAX_CELLS: usize = 200_000;
const MAX_COLUMNS: u32 = 200_000;

/// Everything that decides the results of a run.
#[derive(Clone, Debug, PartialEq)]
pub struct Plan {
    pub(crate) name: String,
    pub(crate) weights: Vec<Weight>,
    pub(crate) primes: Vec<u64>,
    pub(crate) degrees: Vec<Vec<u32>>,
    pub(crate) variables: usize,
    pub(crate) order: Order,
    pub(crate) basis: Basis,
    /// `None` is `auto`.
    pub(crate) precision: Option<i64>,
    pub(crate) variants: Vec<Variant>,
    pub(crate) trials: u64,
    pub(crate) seed: u64,
    pub(crate) shard: Option<Shard>,
}

/// One way to compute. All variants of a trial see the same digits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Variant {
    pub field: Field,
    pub algorithm: Algorithm,
    pub tracking: Tracking,
}

/// Positions in a plan's weights, primes and tuples of degrees.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Cell {
    pub weight: usize,
    pub prime: usize,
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
        let (index, count) = text.split_once('/').with_context(|| format!("{text:?} is not of the form 1/3"))?;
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
    let is_plain =
        name.starts_with(char::is_alphanumeric) && name.chars().all(|c| c.is_alphanumeric() || "-_.".contains(c));
    ensure!(
        is_plain && name.len() <= 100,
        "--name {name:?} must be a plain folder name, so that it stays inside --out: up to 100 letters, digits, - _ and ., starting with a letter or digit"
    );
    Ok(())
}

/// The distinct values of a repeatable flag, in order.
fn axis<T: Clone + Eq + Hash>(
    flag: &str,
    given: &[String],
    default: &[&str],
    parse: impl Fn(&str) -> Result<Vec<T>>,
) -> Result<Vec<T>> {
    let texts = if given.is_empty() { default.to_vec() } else { given.iter().map(String::as_str).collect() };
    let values: Vec<T> = texts
        .into_iter()
        .map(|text| parse(text).with_context(|| format!("--{flag} {text}")))
        .flatten_ok()
        .try_collect()?;
    Ok(values.into_iter().unique().collect())
}

fn choices<T: FromStr<Err = crate::Error>>(text: &str) -> Result<Vec<T>> {
    text.split(',').map(str::parse).collect()
}

fn single<T>(flag: &str, given: &Option<String>, parse: impl Fn(&str) -> Result<T>) -> Result<Option<T>> {
    given.as_deref().map(parse).transpose().with_context(|| format!("--{flag}"))
}

fn count_up_to(most: u64) -> impl Fn(&str) -> Result<u64> {
    move |text| {
        whole_number(text)
            .ok()
            .filter(|n| (1..=most).contains(n))
            .with_context(|| format!("{text:?} is not a whole number from 1 to {most}"))
    }
}

impl Plan {
    /// Checks the settings, and fills in the defaults.
    pub fn new(settings: &Settings) -> Result<Self> {
        let name = settings.name.clone().context("the run needs a --name")?;
        check_name(&name)?;
        let variables = single("variables", &settings.variables, count_up_to(100))?.unwrap_or(3) as usize;
        let tuple_length = settings.degrees.iter().find(|text| text.contains(',')).map(|text| text.split(',').count());
        let polynomials = single("polynomials", &settings.polynomials, count_up_to(1000))?
            .map(|n| n as usize)
            .or(tuple_length)
            .unwrap_or(variables);
        let trackings = axis("tracking", &settings.tracking, &["interval"], choices)?;
        let default_basis = if trackings.contains(&Tracking::Optimal) { Basis::Reduced } else { Basis::Signature };
        let plan = Self {
            name,
            weights: weights(settings, variables)?,
            primes: axis("p", &settings.p, &["2,3,101,65519"], axes::primes)?,
            degrees: axis("degrees", &settings.degrees, &["2..4"], |text| axes::degree_tuples(text, polynomials))?,
            variables,
            order: single("order", &settings.order, str::parse)?.unwrap_or(Order::Grevlex),
            basis: single("basis", &settings.basis, str::parse)?.unwrap_or(default_basis),
            precision: single(
                "precision",
                &settings.precision.clone().filter(|text| text != "auto"),
                count_up_to(100_000),
            )?
            .map(|n| n as i64),
            variants: variants(settings, &trackings)?,
            trials: single("trials", &settings.trials, count_up_to(1_000_000_000))?.unwrap_or(50),
            seed: single("seed", &settings.seed, whole_number)?.unwrap_or(0),
            shard: single("shard", &settings.shard, str::parse)?,
        };
        ensure!(
            default_basis == Basis::Signature || plan.basis == Basis::Reduced,
            "--tracking optimal measures the reduced basis, not --basis {}",
            plan.basis
        );
        ensure!(
            plan.cells() <= MAX_CELLS,
            "{} combinations of weight, prime and degrees pass the limit of {MAX_CELLS}",
            plan.cells()
        );
        for degrees in &plan.degrees {
            let top = macaulay_bound(&degrees[degrees.len().saturating_sub(variables)..]);
            let columns = (Integer::from(top) + (variables - 1)).binomial(variables as u32 - 1);
            ensure!(
                columns <= MAX_COLUMNS,
                "--degrees {} in {variables} variables needs {columns} columns, past the limit of {MAX_COLUMNS}",
                degrees.iter().join(",")
            );
        }
        Ok(plan)
    }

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
        self.weights.len() * self.primes.len() * self.degrees.len()
    }

    pub(crate) fn cell(&self, index: usize) -> Cell {
        let (rest, degrees) = (index / self.degrees.len(), index % self.degrees.len());
        Cell { weight: rest / self.primes.len(), prime: rest % self.primes.len(), degrees }
    }

    /// This run's trials in their stored order: by number first, so that more trials only append.
    pub(crate) fn schedule(&self) -> impl Iterator<Item = Trial> + use<> {
        let (cells, Shard { index, count }) = (self.cells(), self.shard.unwrap_or(Shard { index: 1, count: 1 }));
        (0..self.trials).flat_map(move |number| {
            let first = (index - 1 + count - number % count) % count;
            (first as usize..cells).step_by(count as usize).map(move |cell| Trial { number, cell })
        })
    }

    /// The number of trials of this run or shard.
    pub fn total(&self) -> u64 {
        // Any `count` successive numbers give a shard each cell once.
        let count = self.shard.map_or(1, |shard| shard.count);
        self.trials / count * self.cells() as u64
            + Self { trials: self.trials % count, ..self.clone() }.schedule().count() as u64
    }
}

/// `D = Σ (d_i - 1) + 1`, which is `d1 + d2 + d3 - 2` for three polynomials.
pub(crate) fn macaulay_bound(degrees: &[u32]) -> u32 {
    degrees.iter().map(|d| d - 1).sum::<u32>() + 1
}

fn weights(settings: &Settings, variables: usize) -> Result<Vec<Weight>> {
    let zero = vec!["0"; variables].join(",");
    let default: &[&str] = match (settings.weight_grid.is_empty(), variables) {
        (false, _) => &[],
        (true, 3) => &["0,0,0", "1,-3,2"],
        (true, _) => &[&zero],
    };
    let checked = |weights: Vec<Weight>| {
        for weight in &weights {
            ensure!(
                weight.0.len() == variables,
                "the weight has {} entries, but there are {variables} variables (see --variables)",
                weight.0.len()
            );
            weight.order(Order::Grevlex)?;
        }
        Ok(weights)
    };
    let listed = axis("weight", &settings.weight, default, |text| checked(vec![text.parse()?]))?;
    let grids = axis("weight-grid", &settings.weight_grid, &[], |text| checked(axes::weight_grid(text)?))?;
    Ok(listed.into_iter().chain(grids).unique().collect())
}

/// The optimal precision is the same for every algorithm, so only the first computes it.
fn variants(settings: &Settings, trackings: &[Tracking]) -> Result<Vec<Variant>> {
    let fields: Vec<Field> = axis("field", &settings.field, &["Qp"], choices)?;
    if let Some(field) = fields.iter().find(|field| matches!(field, Field::Q | Field::Qt)) {
        bail!("--field {field} has no Haar measure; a sweep runs over Qp or Fpt");
    }
    let algorithms: Vec<Algorithm> = axis("algorithm", &settings.algorithm, &["f5"], choices)?;
    let all = iproduct!(fields, trackings, &algorithms).map(|(field, &tracking, &algorithm)| Variant {
        field,
        algorithm,
        tracking,
    });
    Ok(all.filter(|v| v.tracking == Tracking::Interval || v.algorithm == algorithms[0]).collect())
}
