//! The trials of one stratum, as their exact moments.

use std::cmp::Reverse;
use std::sync::LazyLock;

use itertools::{Itertools, iproduct};
use serde::{Deserialize, Serialize};

use super::exact::Sum;

/// What a trial adds to the numerator of a mean, and to its denominator: its loss and its coefficients, for example.
pub(super) type Ratio = [i128; 2];
/// One trial as a vector: the ratio of a variant, that of the variant which is subtracted, and 1.
type Sample = [i128; 5];
/// A linear form on samples. Through their last entry, it has a constant term.
pub(super) type Form = [f64; 5];

/// Where the ratio of a variant is in a sample.
#[derive(Clone, Copy)]
pub(super) struct Entries {
    pub loss: usize,
    pub coefficients: usize,
}

pub(super) const FIRST: Entries = Entries {
    loss: 0,
    coefficients: 1,
};
pub(super) const SUBTRACTED: Entries = Entries {
    loss: 2,
    coefficients: 3,
};
pub(super) const CONSTANT: usize = 4;
pub(super) const ONE: Form = coordinate(CONSTANT);

/// The form that picks one entry of a sample.
pub(super) const fn coordinate(entry: usize) -> Form {
    let mut form = [0.0; 5];
    form[entry] = 1.0;
    form
}

/// The triples `i <= j <= k` of positions in a sample. So many come first that have nothing of a subtracted variant.
const PLAIN_TRIPLES: usize = 10;
static TRIPLES: LazyLock<Vec<[usize; 3]>> = LazyLock::new(|| {
    let all = iproduct!(0..5, 0..5, 0..5).map(<[usize; 3]>::from);
    let subtracts = |triple: &[usize; 3]| {
        triple.contains(&SUBTRACTED.loss) || triple.contains(&SUBTRACTED.coefficients)
    };
    all.filter(|triple| triple.is_sorted())
        .sorted_by_key(subtracts)
        .collect()
});

/// A trial, with its number.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub(super) struct Numbered(u64, Sample);

impl Numbered {
    fn difference(&self) -> i128 {
        self.1[FIRST.loss] - self.1[SUBTRACTED.loss]
    }

    pub fn under(&self, form: &Form) -> f64 {
        self.1
            .iter()
            .zip(form)
            .map(|(&entry, factor)| entry as f64 * factor)
            .sum()
    }
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct Moments {
    pub count: u64,
    /// The trials in which the two loss sums differ.
    pub events: u64,
    /// For each `(i, j, k)` of [`TRIPLES`], the sum of `x[i] * x[j] * x[k]` over the samples `x`.
    sums: Vec<Sum>,
    /// The sums of the absolute value of that difference, and of its fourth power.
    pub gross: Sum,
    pub fourth_powers: Sum,
    /// The first trial with the least difference.
    pub least: Numbered,
    /// The first with the greatest.
    pub greatest: Numbered,
}

impl Moments {
    /// Adds the trial of this number.
    pub fn add(&mut self, number: u64, [a, b]: Ratio, subtracted: Option<Ratio>) {
        let [c, d] = subtracted.unwrap_or_default();
        let sample = [a, b, c, d, 1];
        let length = subtracted.map_or(PLAIN_TRIPLES, |_| TRIPLES.len());
        self.sums.resize_with(length, Sum::default);
        for (sum, triple) in self.sums.iter_mut().zip(TRIPLES.iter()) {
            if sample[triple[0]] != 0 {
                sum.add_product(triple.map(|position| sample[position]));
            }
        }
        if a != c {
            self.events += 1;
            self.gross.add_product([(a - c).abs()]);
            self.fourth_powers.add_product([a - c; 4]);
        }
        self.take_extremes([Numbered(number, sample); 2]);
        self.count += 1;
    }

    fn take_extremes(&mut self, [least, greatest]: [Numbered; 2]) {
        let lowness = |trial: Numbered| (Reverse(trial.difference()), Reverse(trial.0));
        let highness = |trial: Numbered| (trial.difference(), Reverse(trial.0));
        if self.count == 0 || lowness(least) > lowness(self.least) {
            self.least = least;
        }
        if self.count == 0 || highness(greatest) > highness(self.greatest) {
            self.greatest = greatest;
        }
    }

    pub fn merge(&mut self, other: &Self) {
        if other.count == 0 {
            return;
        }
        self.sums.resize_with(other.sums.len(), Sum::default);
        for (sum, own) in self.sums.iter_mut().zip(&other.sums) {
            sum.merge(own);
        }
        self.gross.merge(&other.gross);
        self.fourth_powers.merge(&other.fourth_powers);
        self.take_extremes([other.least, other.greatest]);
        self.events += other.events;
        self.count += other.count;
    }

    /// The sum of `f(x) * g(x) * h(x)` over the samples `x`.
    pub fn sum_of_products(&self, f: &Form, g: &Form, h: &Form) -> f64 {
        let mut moments = [[[0.0; 5]; 5]; 5];
        for (&[i, j, k], sum) in TRIPLES.iter().zip(&self.sums) {
            moments[i][j][k] = sum.value();
        }
        let term = |(i, j, k): (usize, usize, usize)| {
            let mut sorted = [i, j, k];
            sorted.sort_unstable();
            f[i] * g[j] * h[k] * moments[sorted[0]][sorted[1]][sorted[2]]
        };
        iproduct!(0..5, 0..5, 0..5).map(term).sum()
    }

    /// The sum of `f(x)` over the samples `x`.
    pub fn sum(&self, f: &Form) -> f64 {
        self.sum_of_products(f, &ONE, &ONE)
    }

    /// A form less its mean over the samples.
    pub fn centred(&self, form: &Form) -> Form {
        let mut centred = *form;
        centred[CONSTANT] -= self.sum(form) / self.count as f64;
        centred
    }
}

/// The factor of each of some strata with so many trials. A pool stands for equally many trials of each, also where some have
/// stopped earlier than others. An unfinished round makes no difference.
pub(super) fn weights(counts: &[u64]) -> Vec<f64> {
    let most = counts.iter().copied().max().unwrap_or(0);
    let weight = |&count: &u64| {
        if count + 1 >= most {
            1.0
        } else {
            most as f64 / count.max(1) as f64
        }
    };
    counts.iter().map(weight).collect()
}

/// Each stratum that has a trial, with its factor.
pub(super) fn weighted<'a>(strata: &[&'a Moments]) -> Vec<(&'a Moments, f64)> {
    let weights = weights(&strata.iter().map(|stratum| stratum.count).collect_vec());
    let all = strata.iter().copied().zip(weights);
    all.filter(|(stratum, _)| stratum.count > 0).collect()
}
