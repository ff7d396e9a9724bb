//! Sums of whole numbers. They are exact, so they do not depend on how a run was cut into parts.

use padic::rug::Integer;
use serde::{Deserialize, Serialize};

use crate::record::Histogram;

/// A whole number, which is `small + large`.
#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub(super) struct Sum {
    small: i64,
    large: Option<Box<Integer>>,
}

impl Sum {
    #[inline]
    pub fn add_product<const N: usize>(&mut self, factors: [i128; N]) {
        let times = |product: i64, factor: &i128| product.checked_mul((*factor).try_into().ok()?);
        let sum = (factors.iter().try_fold(1, times)).and_then(|term| term.checked_add(self.small));
        match sum {
            Some(sum) => self.small = sum,
            None => self.add_large(factors.into_iter().map(Integer::from).product()),
        }
    }

    fn add_large(&mut self, term: Integer) {
        **self.large.get_or_insert_default() += term + std::mem::take(&mut self.small);
    }

    pub fn merge(&mut self, other: &Self) {
        self.add_large(other.exact());
    }

    fn exact(&self) -> Integer {
        self.large.as_deref().cloned().unwrap_or_default() + self.small
    }

    pub fn value(&self) -> f64 {
        match self.large {
            Some(_) => self.exact().to_f64(),
            None => self.small as f64,
        }
    }
}

impl From<Sum> for String {
    fn from(sum: Sum) -> Self {
        sum.exact().to_string()
    }
}

impl TryFrom<String> for Sum {
    type Error = padic::rug::integer::ParseIntegerError;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        Ok(Self {
            small: 0,
            large: Some(Box::new(text.parse()?)),
        })
    }
}

/// How often each value occurs, by increasing value. A point of a line counts for all that it stands for.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct Counts(pub Vec<(i64, u128)>);

impl Counts {
    pub fn add(&mut self, value: i64, count: u128) {
        match self.0.binary_search_by_key(&value, |bin| bin.0) {
            Ok(i) => self.0[i].1 += count,
            Err(i) => self.0.insert(i, (value, count)),
        }
    }

    pub fn merge(&mut self, other: &Self) {
        other
            .0
            .iter()
            .for_each(|&(value, count)| self.add(value, count));
    }

    pub fn total(&self) -> u128 {
        self.0.iter().map(|bin| bin.1).sum()
    }

    /// The least value that at least `percent` do not exceed, among these and so many that exceed all.
    pub fn quantile_among(&self, percent: u64, beyond: u128) -> Option<i64> {
        let wanted = ((self.total() + beyond) * u128::from(percent)).div_ceil(100);
        let mut seen = 0;
        let is_reached = |bin: &&(i64, u128)| {
            seen += bin.1;
            seen >= wanted
        };
        Some(self.0.iter().find(is_reached)?.0)
    }

    /// With each count cut off at 2^48, which only a run on lines can pass.
    pub fn histogram(&self) -> Histogram {
        let mut histogram = Histogram::default();
        for &(value, count) in &self.0 {
            histogram.add(value, count.min(1 << 48) as u64);
        }
        histogram
    }
}
