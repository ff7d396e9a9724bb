//! Some mean losses with their standard errors and correlations, to which a law can be fitted.
//!
//! A mean is linearised as in [`super::interval`], and each trial counts once, by its residual. Two means that have the same
//! random inputs are correlated as those residuals are.
//!
//! A mean that is low by chance has a low sample variance too, and one without any loss has none. Weights from those would
//! pull a law down. So a variance is taken at the law's own value, in proportion to it, as it is for a sum of rare
//! losses. Means with few losses find that proportion together.

use std::collections::BTreeMap;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use anyhow::{Result, ensure};
use itertools::Itertools;

use super::fit::{Estimates, Fit, Noise};
use super::interval::{FEWEST_EVENTS, ROUNDING, Withheld};
use super::moments::{CONSTANT, FIRST, Form, ONE, coordinate, weighted};
use super::pool::MeanOf;
use super::tally::{Measure, Statistics};
use crate::record::Outcome;

/// A mean is *rare* if fewer trials than this lost anything, and most did not.
const RARE: u64 = 40;
/// A residual counts in units of no less than the standard error of so many losses.
const LEAST_EVENTS_IN_UNIT: f64 = 3.0;
/// The correlations of one prime are a square matrix.
const MOST_OF_A_PRIME: usize = 2000;

/// Sums over the trials of one mean, or of several.
#[derive(Clone, Copy, Default)]
struct Sums {
    trials: f64,
    /// The trials whose loss is not zero.
    events: u64,
    /// A trial's loss is here divided by the mean number of coefficients of a trial.
    loss: f64,
    /// The same in absolute value, as a trial can gain digits.
    gross: f64,
    /// The powers of the residuals.
    squares: f64,
    fourth_powers: f64,
}

impl std::ops::AddAssign for Sums {
    fn add_assign(&mut self, other: Self) {
        self.trials += other.trials;
        self.events += other.events;
        self.loss += other.loss;
        self.gross += other.gross;
        self.squares += other.squares;
        self.fourth_powers += other.fourth_powers;
    }
}

impl Sums {
    fn mean(&self) -> f64 {
        self.loss / self.trials
    }

    fn varies(&self) -> bool {
        self.squares > ROUNDING * self.gross.powi(2) / self.trials
    }

    fn is_rare(&self) -> bool {
        self.events < FEWEST_EVENTS
            || self.events < RARE && 2.0 * (self.events as f64) < self.trials
    }

    /// That of a mean of so many trials with this true value, if its losses are like these but more or less frequent.
    fn noise(&self, trials: f64, truth: f64) -> Noise {
        // With no gains this is `truth / mean`. Where gains and losses cancel it is 1.
        let frequency = 1.0 + (truth * self.trials - self.loss) * self.loss / self.gross.powi(2);
        let variance = frequency.max(0.0) * self.squares / self.trials / trials;
        let of_one_event = self.squares / self.events as f64 / trials.powi(2);
        let fourth_cumulant = variance * self.fourth_powers / self.squares / trials.powi(2);
        Noise {
            variance,
            unit: variance.max(LEAST_EVENTS_IN_UNIT * of_one_event).sqrt(),
            kurtosis: if variance > 0.0 {
                fourth_cumulant / variance.powi(2)
            } else {
                0.0
            },
        }
    }
}

struct Mean {
    sums: Sums,
    /// The size of a loss on lines depends on p, so such means never find their variances together.
    is_on_lines: bool,
    /// Its prime, and a hash of what decides the random inputs of each of its cases.
    prime: u64,
    inputs: Vec<u64>,
    /// The position of its run, and its own among the means of that run and prime.
    run: usize,
    position: usize,
    /// For each of those, the sum of the products of their residuals. It is empty if the run keeps no trials.
    products: Vec<f64>,
}

impl Mean {
    fn shares_inputs(&self, other: &Self) -> bool {
        self.prime == other.prime && self.inputs.iter().any(|own| other.inputs.contains(own))
    }

    fn is_rare(&self) -> bool {
        !self.is_on_lines && self.sums.is_rare()
    }
}

/// A lower bound on the random inputs on which some means lost anything. Means of the same inputs may have lost on the same ones.
#[derive(Default)]
struct DistinctEvents<'a>(BTreeMap<&'a [u64], u64>);

impl<'a> DistinctEvents<'a> {
    fn add(&mut self, mean: &'a Mean) {
        let most = self.0.entry(&mean.inputs).or_default();
        *most = mean.sums.events.max(*most);
    }

    fn count(&self) -> u64 {
        self.0.values().sum()
    }
}

/// Some means of a run, in the order in which [`Means::new`] was asked for them.
#[derive(Default)]
pub struct Means(Vec<Option<Mean>>);

impl Means {
    /// Whether a mean can be fitted. It cannot if some trials failed, if there is only one, or if all lost alike and not nothing.
    pub fn has_error(&self, mean: usize) -> bool {
        self.0[mean].as_ref().is_some_and(
            |Mean {
                 sums, is_on_lines, ..
             }| match is_on_lines {
                true => sums.events >= FEWEST_EVENTS,
                false => sums.events == 0 || sums.varies(),
            },
        )
    }

    /// Adds the means of another run. Returns the position of the first.
    pub fn append(&mut self, mut other: Self) -> usize {
        let start = self.0.len();
        other
            .0
            .iter_mut()
            .flatten()
            .for_each(|mean| mean.run = start);
        self.0.append(&mut other.0);
        start
    }

    /// Fits so many constants to some of these means, all of which must [have an error](Self::has_error). The law gives its
    /// prediction of each.
    pub fn fit(
        &self,
        chosen: &[usize],
        constants: usize,
        law: &dyn Fn(&[f64]) -> Vec<f64>,
    ) -> Result<Fit> {
        ensure!(
            chosen.iter().all(|&i| self.has_error(i)),
            "a mean has no standard error"
        );
        let means = chosen
            .iter()
            .filter_map(|&i| self.0[i].as_ref())
            .collect_vec();
        for (a, b) in means
            .iter()
            .tuple_combinations()
            .filter(|(a, b)| a.shares_inputs(b))
        {
            ensure!(
                a.run == b.run,
                "points of two runs have the same random inputs; sweep them in one run"
            );
            ensure!(
                !a.products.is_empty(),
                "the points have the same random inputs, and the run keeps no trials from which to find their correlations"
            );
        }
        let mut rare = Sums::default();
        let mut distinct = DistinctEvents::default();
        let plain = means.iter().filter(|mean| !mean.is_on_lines);
        for mean in plain.sorted_by_key(|mean| mean.sums.events) {
            if mean.is_rare() || distinct.count() < RARE {
                rare += mean.sums;
                distinct.add(mean);
            }
        }
        ensure!(
            means.len() <= constants
                || distinct.count() >= FEWEST_EVENTS
                || means.iter().all(|mean| !mean.is_rare()),
            "{}",
            Withheld::RareLosses
        );
        let noise = |i: usize, truth: f64| match means[i].sums {
            own if means[i].is_rare() => rare.noise(own.trials, truth),
            own if own.is_rare() => own.noise(own.trials, truth),
            // Its own variance grows with a large residual, which leaves no heavy tail.
            own => Noise {
                kurtosis: 0.0,
                ..own.noise(own.trials, truth)
            },
        };
        let estimates = Estimates {
            values: means.iter().map(|mean| mean.sums.mean()).collect(),
            noise: &noise,
            correlation: &|i, j| {
                if i == j {
                    1.0
                } else {
                    correlation(means[i], means[j])
                }
            },
        };
        estimates.fit(constants, law)
    }
}

/// Two means of the same inputs, none of which lost anything, are taken to be copies.
fn correlation(a: &Mean, b: &Mean) -> f64 {
    match (a.sums.events, b.sums.events) {
        _ if !a.shares_inputs(b) => 0.0,
        (0, 0) => f64::from(a.inputs == b.inputs),
        (0, _) | (_, 0) => 0.0,
        // So are means that do not vary.
        _ if a.products[a.position] * b.products[b.position] == 0.0 => 1.0,
        _ => a.products[b.position] / (a.products[a.position] * b.products[b.position]).sqrt(),
    }
}

/// One case of a mean.
struct Member {
    mean: usize,
    position: usize,
    case: usize,
    variant: usize,
    measure: Measure,
    /// It gives the residual of a trial, less the mean of that over the case.
    residual: Form,
}

impl Member {
    /// `None` if its case has stopped before this round.
    fn residual(&self, round: &[Outcome], variants: usize) -> Option<f64> {
        let position = round
            .binary_search_by_key(&self.case, |outcome| outcome.slot.case)
            .ok()?;
        let [loss, coefficients] = self
            .measure
            .ratio(round[position].of_variant(self.variant, variants));
        let form = &self.residual;
        Some(
            loss as f64 * form[FIRST.loss]
                + coefficients as f64 * form[FIRST.coefficients]
                + form[CONSTANT],
        )
    }
}

/// The sums of a mean and the residual in each of its cases, if it has a value, two trials in each case and no failed one.
fn sums(statistics: &Statistics, of: &MeanOf) -> Option<(Sums, Vec<Form>)> {
    let pool = statistics.pool_of(of.cases.clone());
    let value = pool.estimate(of.variant, of.measure)?.value;
    let strata = pool.moments(of.variant, of.measure)?;
    if pool.failed(of.variant) > 0 || strata.iter().any(|stratum| stratum.count < 2) {
        return None;
    }
    let [loss, coefficients] = [FIRST.loss, FIRST.coefficients].map(coordinate);
    let strata = weighted(&strata);
    let total = |form: &Form| {
        strata
            .iter()
            .map(|(stratum, weight)| weight * stratum.sum(form))
            .sum::<f64>()
    };
    // The mean number of coefficients of a trial.
    let unit = total(&coefficients) / total(&ONE);
    let linearised: Form = std::array::from_fn(|k| (loss[k] - value * coefficients[k]) / unit);
    let mut sums = Sums::default();
    let mut residuals = Vec::new();
    for &(stratum, weight) in &strata {
        let n = stratum.count as f64;
        let residual = stratum.centred(&linearised.map(|factor| weight * factor));
        let unit = unit / weight;
        // The fourth powers leave out how the number of coefficients varies.
        let power = |a: &Form, b: &Form| stratum.sum_of_products(&loss, a, b);
        let centre = power(&ONE, &ONE) / n;
        let fourth_powers = stratum.fourth_powers.value() - 4.0 * centre * power(&loss, &loss)
            + 6.0 * centre.powi(2) * power(&loss, &ONE)
            - 3.0 * n * centre.powi(4);
        sums += Sums {
            trials: n * weight,
            events: stratum.events,
            loss: stratum.sum(&loss) / unit,
            gross: stratum.gross.value() / unit,
            squares: stratum.sum_of_products(&residual, &residual, &ONE).max(0.0) * n / (n - 1.0),
            fourth_powers: fourth_powers.max(0.0) / unit.powi(4),
        };
        residuals.push(residual);
    }
    // Lines can be all alike, so one more is allowed for, as in their intervals.
    if statistics.design.is_on_lines {
        sums.squares += (sums.gross / sums.trials).powi(2);
    }
    Some((sums, residuals))
}

/// Passes each round of a run to a visitor: one trial of every case that has not stopped.
type Rounds<'a> = &'a dyn Fn(&mut dyn FnMut(&[Outcome])) -> Result<()>;

impl Means {
    /// Some means of these statistics. If some share their inputs, it takes a second look at the rounds that they cover.
    pub fn new(statistics: &Statistics, wanted: &[MeanOf], rounds: Rounds) -> Result<Self> {
        let design = &statistics.design;
        let case = |case: usize| design.grid().case(case);
        let prime_of = |of: &MeanOf| of.cases.first().map_or(0, |&own| case(own).prime);
        let counts = wanted.iter().counts_by(prime_of);
        ensure!(
            counts.values().all(|&count| count <= MOST_OF_A_PRIME),
            "a fit takes at most {MOST_OF_A_PRIME} points of one prime"
        );
        let inputs = |&own: &usize| {
            BuildHasherDefault::<DefaultHasher>::default().hash_one(design.identity(case(own), 0))
        };
        let mut means = Vec::new();
        let mut by_inputs = BTreeMap::<u64, Vec<Member>>::new();
        let mut next_position = vec![0; design.primes.len()];
        for (mean, of) in wanted.iter().enumerate() {
            let prime = prime_of(of);
            let position = next_position[prime];
            next_position[prime] += 1;
            let (sums, residuals) = sums(statistics, of).unzip();
            for (own, residual) in of.cases.iter().zip(residuals.into_iter().flatten()) {
                by_inputs.entry(inputs(own)).or_default().push(Member {
                    mean,
                    position,
                    case: *own,
                    variant: of.variant,
                    measure: of.measure,
                    residual,
                });
            }
            means.push(sums.map(|sums| Mean {
                sums,
                is_on_lines: design.is_on_lines,
                prime: design.primes[prime],
                inputs: of.cases.iter().map(inputs).collect(),
                run: 0,
                position,
                products: vec![
                    0.0;
                    if design.keeps_trials {
                        counts[&prime]
                    } else {
                        0
                    }
                ],
            }));
        }
        if design.keeps_trials && by_inputs.values().any(|members| members.len() > 1) {
            rounds(&mut |round| {
                for members in by_inputs.values() {
                    add_products(&mut means, members, round, design.variants.count());
                }
            })?;
        }
        Ok(Self(means))
    }
}

/// Adds the products of the residuals that one input has in some means.
fn add_products(
    means: &mut [Option<Mean>],
    members: &[Member],
    round: &[Outcome],
    variants: usize,
) {
    let residuals = members
        .iter()
        .filter_map(|member| Some((member, member.residual(round, variants)?)));
    let residuals = residuals.collect_vec();
    for (member, own) in &residuals {
        let products = &mut means[member.mean]
            .as_mut()
            .expect("a member has a mean")
            .products;
        for (other, theirs) in &residuals {
            products[other.position] += own * theirs;
        }
    }
}
