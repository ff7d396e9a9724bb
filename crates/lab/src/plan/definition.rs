//! A checked experiment: its cases and its variants.

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use itertools::Itertools;
use rug::ops::Pow;
use rug::{Integer, Rational};
use sweep::{Grid, Precision};

use super::family::Family;
use super::functions::Functions;
use crate::Result;
use crate::choices::{
    Algorithm, Basis, Field, Keep, Leads, Order, Rewriting, Sampling, Tracking, Weight,
};
use crate::code::Code;
use crate::error::{Context, ensure};

/// Everything that decides the results of a run.
#[derive(Clone, Debug, PartialEq)]
pub struct Plan {
    pub(crate) name: String,
    pub(crate) weights: Vec<Weight>,
    /// Whether each trial stores its Gröbner complex. The only weight is then zero.
    pub(crate) has_all_weights: bool,
    pub(crate) primes: Vec<u64>,
    /// In a sweep over extensions, that at each position of the primes, which then repeat. Otherwise it is empty.
    pub(crate) residue_degrees: Vec<u32>,
    pub(crate) degrees: Vec<Vec<u32>>,
    pub(crate) variables: usize,
    pub(crate) order: Order,
    pub(crate) basis: Basis,
    /// One value, unless all are fixed.
    pub(crate) precisions: Vec<Precision>,
    /// The rays among the weights.
    pub(crate) rays: Vec<Ray>,
    pub(crate) family: Option<Arc<Family>>,
    /// What is measured in the place of bases. The weights then only number the cases of its axes, and each tuple of
    /// degrees is one size.
    pub(crate) functions: Option<Functions>,
    /// The values of the axis `rewriting`.
    pub(crate) rules: Vec<String>,
    pub(crate) code: Code,
    pub(crate) is_affine: bool,
    pub(crate) leads: Leads,
    pub(crate) variants: Vec<Variant>,
    pub(crate) trials: u64,
    pub(crate) sampling: Sampling,
    /// In percent.
    pub(crate) until: Option<f64>,
    pub(crate) keep: Keep,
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

/// One way to compute. All variants of a trial see the same digits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Variant {
    pub field: Field,
    pub ramification: u32,
    pub algorithm: Algorithm,
    pub tracking: Tracking,
    /// Its position in [`Plan::rules`]; `None` where those play no part.
    pub rules: Option<usize>,
    /// The position of its function, if the plan has any.
    pub function: usize,
}

/// One of several parts of a run, spelled `1/3`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard(pub(crate) sweep::Shard);

impl FromStr for Shard {
    type Err = crate::Error;

    fn from_str(text: &str) -> Result<Self> {
        Ok(Self(text.parse()?))
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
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

    /// The primes. Other methods take positions in this list. Each stands once for each [residue degree](Self::residue_degree).
    pub fn primes(&self) -> &[u64] {
        &self.primes
    }

    /// Whether its fields are extensions of Q_p, of which some may have degree 1.
    pub fn has_extensions(&self) -> bool {
        !self.residue_degrees.is_empty()
    }

    /// The residue degree f at a position among the primes.
    pub fn residue_degree(&self, prime: usize) -> u32 {
        self.residue_degrees.get(prime).copied().unwrap_or(1)
    }

    /// The size `q = p^f` of that residue field.
    pub fn residue_count(&self, prime: usize) -> Integer {
        Integer::from(self.primes[prime]).pow(self.residue_degree(prime))
    }

    /// Whether its functions are those that take numbers of an extension.
    pub(crate) fn calls_over_extensions(&self) -> bool {
        self.has_extensions() || self.code.over_qp.functions.is_empty()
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

    /// Whether it measures functions or a problem, and no Gröbner basis.
    pub fn has_functions(&self) -> bool {
        self.functions.is_some()
    }

    /// The rules of F5 in a variant.
    pub(crate) fn rules_of(&self, variant: Variant) -> Result<f5::Rules> {
        let Some(name) = variant.rules.map(|position| &self.rules[position]) else {
            return Ok(f5::Rules::default());
        };
        let own = self.code.rules.iter().find(|(own, _)| own == name);
        let rules = name
            .parse()
            .map(Rewriting::rules)
            .ok()
            .or(own.map(|(_, rules)| rules.clone()));
        rules.with_context(|| {
            format!("this needs the rules {name}, which only the program that made the run has")
        })
    }

    /// Fails unless it has all the code that its trials need.
    #[doc(hidden)]
    pub fn check_code(&self) -> Result<()> {
        if let Some(functions) = &self.functions {
            let code = &self.code;
            let is_complete = |count: usize, has_sampler: bool| {
                count == functions.names.len() && (has_sampler || code.inputs.is_some())
            };
            let over_qp = is_complete(code.over_qp.functions.len(), code.over_qp.sampler.is_some());
            let over_extensions = is_complete(
                code.over_extensions.functions.len(),
                code.over_extensions.sampler.is_some(),
            );
            ensure!(
                over_qp || over_extensions,
                "this needs the {} function(s) of the run and their inputs, which only the program that made it has",
                functions.names.len()
            );
            ensure!(
                if self.calls_over_extensions() {
                    over_extensions
                } else {
                    over_qp
                },
                "a sweep over extensions needs `function_over_extensions`, and a number of inputs or `sampler_over_extensions`"
            );
            ensure!(
                !self.is_on_lines() || !self.calls_over_extensions(),
                "--sampling lines needs a function over Q_p"
            );
        }
        (self.variants.iter()).try_for_each(|&variant| self.rules_of(variant).map(drop))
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

    /// The weights are the conditions, and the tuples of degrees the shapes.
    pub(crate) fn grid(&self) -> Grid {
        Grid {
            conditions: self.weights.len(),
            primes: self.primes.len(),
            precisions: self.precisions.len(),
            shapes: self.degrees.len(),
        }
    }

    /// The positions of the tuples of degrees that have one of these Macaulay bounds.
    pub(crate) fn shapes_of(&self, bounds: &[u32]) -> Vec<usize> {
        let has_bound = |tuple: &Vec<u32>| bounds.contains(&macaulay_bound(tuple));
        self.degrees.iter().positions(has_bound).collect()
    }

    /// Whether each trial is a line of inputs.
    pub fn is_on_lines(&self) -> bool {
        self.sampling == Sampling::Lines
    }

    /// The percentage of its mean at which half the width of its interval stops a cell. [`Self::trials`] is then the most.
    pub fn until(&self) -> Option<f64> {
        self.until
    }

    /// Whether every trial is stored, and not only the summaries.
    pub fn keeps_trials(&self) -> bool {
        self.keep == Keep::Trials
    }
}

/// `D = Σ (d_i - 1) + 1`, which is `d1 + d2 + d3 - 2` for three polynomials.
pub(crate) fn macaulay_bound(degrees: &[u32]) -> u32 {
    degrees.iter().map(|d| d - 1).sum::<u32>() + 1
}
