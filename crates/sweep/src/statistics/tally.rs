//! The losses of a run, added up case by case. Nothing here depends on the order of the trials.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use super::exact::Counts;
use super::moments::{Moments, Ratio};
use crate::design::{Design, Slot};
use crate::record::{Outcome, Record, Status};

/// A run without its trials keeps so many of the worst, for each case and variant.
const WORST: usize = 5;
/// A run with more cases times variants has no intervals for its tails, which would take too much memory.
const MOST_TAILS: usize = 10_000;

/// What a mean is taken of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[doc(hidden)]
pub enum Measure {
    /// Over the coefficients.
    Loss,
    /// Over the trials: whether some coefficient loses a digit.
    Lossy,
    /// Over the coefficients: whether the loss is at least this.
    AtLeast(i64),
}

impl Measure {
    /// For the points of one trial.
    pub(super) fn ratio<'a>(self, records: impl Iterator<Item = &'a Record>) -> Ratio {
        let mut ratio = [0; 2];
        for Record {
            losses,
            status,
            point,
            ..
        } in records
        {
            let own = match self {
                Self::Loss => [losses.sum(), losses.count().into()],
                Self::Lossy => {
                    [losses.max() > Some(0), *status == Status::Certified].map(i128::from)
                }
                Self::AtLeast(k) => {
                    let bins = losses.bins().iter().filter(|bin| bin.0 >= k);
                    [bins.map(|bin| bin.1).sum(), losses.count()].map(i128::from)
                }
            };
            ratio = [0, 1].map(|k| ratio[k] + own[k] * i128::from(point.stands_for));
        }
        ratio
    }
}

/// For each loss k that has occurred, and then for one above all, the moments of [`Measure::AtLeast`].
#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct Tails(Vec<(i64, Moments)>);

impl Tails {
    fn position(&self, k: i64) -> usize {
        self.0.partition_point(|(own, _)| *own < k)
    }

    pub fn at(&self, k: i64) -> Option<&Moments> {
        Some(&self.0.get(self.position(k))?.1)
    }

    /// So far no loss was k itself, so the next one has the same moments.
    fn include(&mut self, k: i64) {
        let position = self.position(k);
        if let Some((_, next)) = self.0.get(position).filter(|(own, _)| *own != k) {
            self.0.insert(position, (k, next.clone()));
        }
    }

    fn add(&mut self, number: u64, losses: &Counts) {
        losses.0.iter().for_each(|bin| self.include(bin.0));
        let all = losses.total() as i128;
        let mut bins = losses.0.iter().peekable();
        let mut at_least = all;
        for (k, moments) in &mut self.0 {
            moments.add(number, [at_least, all], None);
            at_least -= bins
                .next_if(|bin| bin.0 == *k)
                .map_or(0, |bin| bin.1 as i128);
        }
    }

    fn merge(&mut self, other: &Self) {
        other.0.iter().for_each(|(k, _)| self.include(*k));
        for (k, moments) in &mut self.0 {
            other.at(*k).into_iter().for_each(|own| moments.merge(own));
        }
    }
}

/// What one variant measured in one case.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct Tally {
    pub losses: Counts,
    /// Over the certified points: the greatest loss of each, and the precision at which it ended.
    pub greatest: Counts,
    pub precisions: Counts,
    /// The trials that failed, by the cause at their first point that did, and the inputs that all such points stand for.
    pub failures: BTreeMap<Status, u64>,
    pub failed_inputs: u128,
    pub mean: Moments,
    pub lossy: Moments,
    pub tails: Tails,
    /// For each earlier variant, its mean less this one's.
    pub differences: Vec<Moments>,
    /// From the worst on, each with the number of its trial.
    worst: Vec<(u64, Record)>,
}

impl Tally {
    /// Adds a trial, given this variant's records and the ratios of the variants up to it.
    fn add<'a>(
        &mut self,
        number: u64,
        records: impl Iterator<Item = &'a Record> + Clone,
        ratios: &[Ratio],
    ) {
        let own = ratios[self.differences.len()];
        self.mean.add(number, own, None);
        self.lossy
            .add(number, Measure::Lossy.ratio(records.clone()), None);
        for (difference, &other) in self.differences.iter_mut().zip(ratios) {
            difference.add(number, other, Some(own));
        }
        if let Some(failed) = records
            .clone()
            .find(|record| record.status != Status::Certified)
        {
            *self.failures.entry(failed.status).or_default() += 1;
        }
        let mut losses = Counts::default();
        for record in records {
            let inputs = u128::from(record.point.stands_for);
            for &(loss, count) in record.losses.bins() {
                losses.add(loss, u128::from(count) * inputs);
            }
            if record.status != Status::Certified {
                self.failed_inputs += inputs;
                continue;
            }
            if let Some(greatest) = record.losses.max() {
                self.greatest.add(greatest, inputs);
            }
            self.precisions.add(record.precision, 1);
        }
        self.tails.add(number, &losses);
        self.losses.merge(&losses);
    }

    /// Of equally bad ones, the first are kept.
    fn keep_if_bad(&mut self, number: u64, record: &Record) {
        let rank = |number: u64, record: &Record| {
            (Reverse(record.badness()), number, record.point.residue)
        };
        let position =
            (self.worst).partition_point(|kept| rank(kept.0, &kept.1) < rank(number, record));
        if position < WORST {
            self.worst.insert(position, (number, record.clone()));
            self.worst.truncate(WORST);
        }
    }

    fn merge(&mut self, other: &Self) {
        self.losses.merge(&other.losses);
        self.greatest.merge(&other.greatest);
        self.precisions.merge(&other.precisions);
        for (&cause, count) in &other.failures {
            *self.failures.entry(cause).or_default() += count;
        }
        self.failed_inputs += other.failed_inputs;
        self.mean.merge(&other.mean);
        self.lossy.merge(&other.lossy);
        self.tails.merge(&other.tails);
        for (difference, own) in self.differences.iter_mut().zip(&other.differences) {
            difference.merge(own);
        }
        other
            .worst
            .iter()
            .for_each(|(number, record)| self.keep_if_bad(*number, record));
    }
}

/// The trials of one case.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Stratum {
    pub trials: u64,
    /// The number after that of the last.
    pub next: u64,
    pub variants: Vec<Tally>,
}

impl Stratum {
    pub fn merge(&mut self, other: &Self) {
        self.trials += other.trials;
        self.next = self.next.max(other.next);
        for (tally, own) in self.variants.iter_mut().zip(&other.variants) {
            tally.merge(own);
        }
    }
}

/// The losses of a run, by case and variant.
pub struct Statistics {
    pub(crate) design: Design,
    pub(super) strata: Vec<Stratum>,
}

impl Statistics {
    #[doc(hidden)]
    pub fn new(design: Design) -> Self {
        let (cases, variants) = (design.grid().cases(), design.variants.count());
        let has_tails = cases * variants <= MOST_TAILS;
        let tally = |variant: usize| Tally {
            differences: vec![Moments::default(); variant],
            tails: Tails(Vec::from_iter(
                has_tails.then(|| (i64::MAX, Moments::default())),
            )),
            ..Tally::default()
        };
        let empty = Stratum {
            trials: 0,
            next: 0,
            variants: (0..variants).map(tally).collect(),
        };
        Self {
            strata: vec![empty; cases],
            design,
        }
    }

    #[doc(hidden)]
    pub fn add(&mut self, outcome: &Outcome) {
        let Slot { number, case } = outcome.slot;
        let stratum = &mut self.strata[case];
        stratum.trials += 1;
        stratum.next = number + 1;
        let count = stratum.variants.len();
        let records = |variant: usize| outcome.of_variant(variant, count);
        let ratios = (0..count)
            .map(|variant| Measure::Loss.ratio(records(variant)))
            .collect_vec();
        for (variant, tally) in stratum.variants.iter_mut().enumerate() {
            tally.add(number, records(variant), &ratios);
            if !self.design.keeps_trials {
                records(variant).for_each(|record| tally.keep_if_bad(number, record));
            }
        }
    }

    /// The trials of each case that these statistics cover; if the cases differ in that, the most.
    pub fn trials(&self) -> u64 {
        self.strata
            .iter()
            .map(|stratum| stratum.trials)
            .max()
            .unwrap_or(0)
    }

    /// Those of all cases together.
    #[doc(hidden)]
    pub fn total(&self) -> u64 {
        self.strata.iter().map(|stratum| stratum.trials).sum()
    }

    /// For a run that keeps only its worst trials, each with its variant.
    #[doc(hidden)]
    pub fn worst(&self) -> Vec<(Slot, usize, &Record)> {
        let mut all = Vec::new();
        for (case, stratum) in self.strata.iter().enumerate() {
            for (variant, tally) in stratum.variants.iter().enumerate() {
                let own = tally.worst.iter();
                all.extend(
                    own.map(|&(number, ref record)| (Slot { number, case }, variant, record)),
                );
            }
        }
        all.sort_by_key(|(slot, ..)| slot.number);
        all
    }
}
