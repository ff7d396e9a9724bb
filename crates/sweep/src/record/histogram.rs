//! How many coefficients had each loss.

use std::fmt;
use std::str::FromStr;

use itertools::Itertools;

/// How many coefficients had each loss, by increasing loss.
#[derive(Clone, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub struct Histogram(Vec<(i64, u64)>);

impl FromIterator<i64> for Histogram {
    fn from_iter<I: IntoIterator<Item = i64>>(losses: I) -> Self {
        let mut histogram = Self::default();
        for loss in losses {
            histogram.add(loss, 1);
        }
        histogram
    }
}

impl Histogram {
    #[doc(hidden)]
    pub fn add(&mut self, loss: i64, count: u64) {
        match self.0.binary_search_by_key(&loss, |bin| bin.0) {
            Ok(i) => self.0[i].1 += count,
            Err(i) => self.0.insert(i, (loss, count)),
        }
    }

    /// Each loss, with the number of coefficients that had it.
    pub fn bins(&self) -> &[(i64, u64)] {
        &self.0
    }

    /// The number of coefficients.
    pub fn count(&self) -> u64 {
        self.0.iter().map(|bin| bin.1).sum()
    }

    pub(crate) fn sum(&self) -> i128 {
        self.0
            .iter()
            .map(|&(loss, count)| i128::from(loss) * i128::from(count))
            .sum()
    }

    /// The mean loss; `None` if there is no coefficient.
    pub fn mean(&self) -> Option<f64> {
        (self.count() > 0).then(|| self.sum() as f64 / self.count() as f64)
    }

    /// The greatest loss.
    pub fn max(&self) -> Option<i64> {
        self.0.last().map(|bin| bin.0)
    }
}

/// `[loss:count ...]`. The brackets keep a spreadsheet from reading a time of day.
impl fmt::Display for Histogram {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "[{}]",
            self.0
                .iter()
                .format_with(" ", |(loss, count), f| f(&format_args!("{loss}:{count}")))
        )
    }
}

impl FromStr for Histogram {
    type Err = ();

    fn from_str(text: &str) -> Result<Self, ()> {
        let mut histogram = Self::default();
        for bin in text
            .strip_prefix('[')
            .and_then(|text| text.strip_suffix(']'))
            .ok_or(())?
            .split_whitespace()
        {
            let (loss, count) = bin.split_once(':').ok_or(())?;
            histogram.add(
                loss.parse::<i32>().map_err(drop)?.into(),
                count.parse::<u32>().map_err(drop)?.into(),
            );
        }
        Ok(histogram)
    }
}
