//! The figures of sweeps.

mod heat_map;
mod plane;
mod roles;

use std::sync::Arc;

use anyhow::{Result, ensure};
use figures::{Appearance, Figure, Lines, Mean, Panel, Point, Scale};
use itertools::Itertools;
use lab::statistics::{Filter, Measure, published};
use lab::sweep::Precision;
use lab::{Choice, choice};
use plane::weight_plane;
pub use roles::Arrangement;
use roles::Roles;
use sweep::Means;

use crate::cube::{Case, Cube, Place, Swept};
use crate::runs::{Chosen, is_short};

choice!(Kind {
    /// Mean loss against D, with 95% confidence intervals
    Mean = "mean",
    /// Greatest loss against D
    Max = "max",
    /// Mean loss against p, on a log axis
    Primes = "primes",
    /// Mean loss against the multiplier of a --weight-ray
    Ray = "ray",
    /// Mean loss over the plane of weights
    HeatMap = "heat-map",
    /// The share of coefficients that lose at least k digits, on a log scale
    Tail = "tail",
    /// The share of trials that lose anything, against p
    Lossy = "lossy",
    /// The share of trials that the precision N decides
    Decided = "decided",
    /// Algorithms, trackings and fields side by side
    Compare = "compare",
    /// Mean loss against D, beside the paper's
    PaperMean = "paper-mean",
    /// Greatest loss against D, beside the paper's
    PaperMax = "paper-max",
});

impl Kind {
    /// What its point at x is a mean of, if it is one.
    fn measure(self, x: f64) -> Option<Measure> {
        match self {
            Self::Max | Self::PaperMax | Self::Decided => None,
            Self::Lossy => Some(Measure::Lossy),
            Self::Tail => Some(Measure::AtLeast(x as i64)),
            _ => Some(Measure::Loss),
        }
    }
}

/// Runs, and how their axes are to be drawn.
pub struct Source<'a> {
    cube: Cube<'a>,
    arrangement: &'a Arrangement,
    filter: &'a Filter,
}

impl Case<'_> {
    /// There is a point with no value if every trial failed, and none at all if they had no coefficient.
    fn has_point(&self, y: Option<f64>) -> bool {
        y.is_some() || self.origin.trials == Some(self.origin.failed)
    }

    fn point(&self, x: f64, y: Option<f64>, band: Option<(f64, f64)>) -> Option<Point> {
        let mut point = Point::new(x, y);
        point.band = band;
        point.origin = self.origin.clone();
        self.has_point(y).then_some(point)
    }

    fn value(&self, kind: Kind, x: f64) -> Option<Point> {
        let pool = &self.pool;
        let variant = self.variant;
        match kind {
            Kind::Max | Kind::PaperMax => {
                self.point(x, pool.losses(variant).max().map(|max| max as f64), None)
            }
            Kind::Decided => Some(self.decided(x, pool.trials() - pool.failed(variant))),
            _ => {
                let mean = pool.estimate(variant, kind.measure(x)?);
                let band = mean.and_then(|mean| mean.interval.ok());
                let y = match kind {
                    Kind::Tail => Some(pool.share_from(variant, x as i64)),
                    _ => mean.map(|mean| mean.value),
                };
                self.point(x, y, band)
            }
        }
    }

    /// The paper's point at the Macaulay bound `x`.
    fn published(&self, paper: published::Table, kind: Kind, x: f64) -> Option<Point> {
        let loss = paper.loss(self.plan, self.weight, self.prime, x as u32)?;
        let y = if kind == Kind::PaperMean {
            loss.mean_loss
        } else {
            loss.max_loss as f64
        };
        let mut point = Point::new(x, Some(y));
        point.origin.letters = self.origin.letters.clone();
        let keys = &mut point.origin.keys;
        keys.clone_from(&self.origin.keys);
        keys[Swept::Run as usize] = "published".into();
        keys[Swept::Variant as usize].clear();
        keys[Swept::Precision as usize].clear();
        Some(point)
    }

    fn decided(&self, x: f64, decided: u64) -> Point {
        let mut point = Point::new(x, Some(decided as f64 / self.pool.trials() as f64));
        point.origin = self.origin.clone();
        point.origin.is_biased = false;
        point.origin.failed = self.pool.trials() - decided;
        point
    }

    fn is_least(&self) -> bool {
        self.plan.precisions()[self.precision] == Precision::Least
    }

    fn decided_by_least(&self) -> Vec<Point> {
        let least = self.pool.precisions(self.variant);
        let within = |n: i64| {
            least
                .bins()
                .iter()
                .filter(|bin| bin.0 <= n)
                .map(|bin| bin.1)
                .sum()
        };
        (1..=least.max().unwrap_or(1))
            .map(|n| self.decided(n as f64, within(n)))
            .collect()
    }

    fn tail(&self) -> Vec<Point> {
        let losses = self.pool.losses(self.variant);
        let Some(max) = losses.max() else {
            return self.point(0.0, None, None).into_iter().collect();
        };
        (max.min(0)..=max)
            .filter_map(|k| self.value(Kind::Tail, k as f64))
            .collect()
    }
}

impl<'a> Source<'a> {
    pub fn new(runs: &'a [Chosen], arrangement: &'a Arrangement, filter: &'a Filter) -> Self {
        Self {
            cube: Cube::new(runs),
            arrangement,
            filter,
        }
    }

    fn count(&self, axis: Swept) -> usize {
        self.cube.values(axis).len()
    }

    fn is_numeric(&self, axis: Swept) -> bool {
        self.cube
            .values(axis)
            .iter()
            .all(|value| value.number.is_some())
    }

    fn has_least(&self) -> bool {
        self.cube
            .runs
            .iter()
            .all(|run| run.statistics.plan().precisions() == [Precision::Least])
    }

    fn is_on_lines(&self) -> bool {
        (self.cube.runs.iter()).any(|run| run.statistics.plan().is_on_lines())
    }

    fn counts_trials_alike(&self) -> bool {
        let mut runs = self.cube.runs.iter();
        !self.is_on_lines() && runs.all(|run| run.statistics.plan().until().is_none())
    }

    fn has_all_weights(&self) -> bool {
        self.cube
            .runs
            .iter()
            .all(|run| run.statistics.plan().has_all_weights())
    }

    fn paper(&self) -> Option<published::Table> {
        self.cube
            .runs
            .iter()
            .map(|run| published::Table::of(run.statistics.plan()))
            .exactly_one()
            .ok()?
    }

    /// The kinds of figure that say something about these runs.
    pub fn suitable(&self) -> Vec<Kind> {
        let is_arranged = self.arrangement.x.is_some()
            || !self.arrangement.series.is_empty()
            || !self.arrangement.panels.is_empty();
        let suits = |kind: &Kind| match kind {
            _ if self.arrangement.sampling.is_given() => *kind == Kind::HeatMap,
            Kind::Mean | Kind::Max => true,
            _ if is_arranged => false,
            Kind::Tail => true,
            Kind::Primes => self.count(Swept::Prime) > 1,
            Kind::Lossy => self.count(Swept::Prime) > 1 && self.is_on_lines(),
            Kind::Decided if !self.counts_trials_alike() => false,
            Kind::Ray | Kind::HeatMap if self.cube.plan().has_functions() => false,
            Kind::Ray => self.count(Swept::Weight) > 1 && self.is_numeric(Swept::Weight),
            Kind::HeatMap if self.has_all_weights() => {
                self.cube.runs[0].statistics.plan().variables() > 1
            }
            Kind::HeatMap => {
                self.count(Swept::Weight) >= 4
                    && !self.is_numeric(Swept::Weight)
                    && weight_plane(&self.cube).is_some()
            }
            Kind::Decided => {
                self.has_least()
                    || self.count(Swept::Precision) > 1 && self.is_numeric(Swept::Precision)
            }
            Kind::Compare => self.count(Swept::Variant) > 1,
            Kind::PaperMean | Kind::PaperMax => self.paper().is_some(),
        };
        Kind::ALL.iter().copied().filter(suits).collect()
    }

    pub fn figure(&self, kind: Kind, appearance: &Appearance) -> Result<Figure> {
        ensure!(
            !self.arrangement.sampling.is_given()
                || kind == Kind::HeatMap && self.has_all_weights(),
            "--axes, --through and --resolution are for the heat map of a run with --all-weights, and without --weight"
        );
        ensure!(
            !matches!(kind, Kind::Ray | Kind::HeatMap)
                || self
                    .cube
                    .runs
                    .iter()
                    .all(|run| !run.statistics.plan().has_functions()),
            "the {kind} figure is over weights, which a function does not have"
        );
        ensure!(
            kind != Kind::Decided || self.counts_trials_alike(),
            "the {kind} figure needs plain sampling, and no --until"
        );
        let mut figure = if kind == Kind::HeatMap {
            self.heat_map(appearance)?
        } else {
            self.lines(kind, !appearance.fit.is_empty())?
        };
        figure.notes.extend(
            self.cube
                .runs
                .iter()
                .filter_map(|run| run.statistics.caveat()),
        );
        Ok(figure)
    }

    /// The swept axis that runs from left to right, if one does.
    fn horizontal(&self, kind: Kind) -> Result<Option<Swept>> {
        let is_own = kind == Kind::Tail || kind == Kind::Decided && self.has_least();
        ensure!(
            !is_own || self.arrangement.x.is_none(),
            "the {kind} figure has its own horizontal axis, so it takes no --x"
        );
        let is_system = self
            .cube
            .runs
            .iter()
            .map(|run| run.statistics.plan())
            .all(|plan| plan.has_system() || plan.has_functions() && self.count(Swept::Bound) == 1);
        let default = match kind {
            Kind::Primes | Kind::Lossy => Swept::Prime,
            Kind::Ray => Swept::Weight,
            Kind::Decided => Swept::Precision,
            // A user's system has one bound, and a function may have one size.
            _ if is_system => [Swept::Precision, Swept::Weight]
                .into_iter()
                .find(|&axis| self.count(axis) > 1 && self.is_numeric(axis))
                .unwrap_or(Swept::Prime),
            _ => Swept::Bound,
        };
        let needs = if kind == Kind::Ray {
            "a --weight-ray"
        } else {
            "--precision least, or fixed precisions"
        };
        ensure!(
            is_own || self.arrangement.x.is_some() || self.is_numeric(default),
            "the {kind} figure needs a sweep with {needs}"
        );
        Ok((!is_own).then(|| self.arrangement.x.unwrap_or(default)))
    }

    fn horizontal_axis(&self, kind: Kind, axis: Option<Swept>) -> (String, Scale, &'static str) {
        let plan = self.cube.plan();
        let ray = plan.ray();
        let (label, scale) = match axis {
            None if kind == Kind::Tail => {
                return (format!("{} k (digits)", plan.quantity()), Scale::Whole, "k");
            }
            Some(axis) if !self.is_numeric(axis) => {
                let name = |value: &crate::cube::Value| match axis {
                    Swept::Weight if plan.has_functions() => value.key.clone(),
                    Swept::Weight => format!("({})", value.key),
                    _ => value.label.clone(),
                };
                (
                    self.cube.key_names().swap_remove(axis as usize),
                    Scale::Names(self.cube.values(axis).iter().map(name).collect()),
                )
            }
            Some(Swept::Prime) if plan.has_extensions() => {
                ("size q of the residue field".into(), Scale::Log)
            }
            Some(Swept::Prime) => ("prime p".into(), Scale::Log),
            Some(axis @ (Swept::Bound | Swept::Weight)) if plan.has_functions() => (
                self.cube.key_names().swap_remove(axis as usize),
                Scale::Whole,
            ),
            Some(Swept::Bound) => ("Macaulay bound D".into(), Scale::Whole),
            Some(Swept::Weight) => (
                format!(
                    "multiplier m of the weight ({})",
                    ray.iter().flat_map(|ray| &ray.0).join(", ")
                ),
                Scale::Linear,
            ),
            _ => ("input precision N (digits)".into(), Scale::Whole),
        };
        (label, scale, axis.unwrap_or(Swept::Precision).letter(plan))
    }

    fn points(
        &self,
        kind: Kind,
        mut place: Place,
        axis: Option<Swept>,
        point: impl Fn(&Case, f64) -> Option<Point>,
    ) -> Vec<(Place, Point)> {
        let Some(axis) = axis else {
            let whole = |case: Case| {
                if kind == Kind::Decided && case.is_least() {
                    case.decided_by_least()
                } else {
                    case.tail()
                }
            };
            let points = self.cube.case(&place).map(whole).unwrap_or_default();
            return points.into_iter().map(|point| (place, point)).collect();
        };
        let is_numeric = self.is_numeric(axis);
        let at = |(i, value): (usize, &crate::cube::Value)| {
            place[axis as usize] = Some(i);
            let x = value.number.filter(|_| is_numeric).unwrap_or(i as f64);
            Some((place, point(&self.cube.case(&place)?, x)?))
        };
        (self.cube.values(axis).iter().enumerate())
            .filter_map(at)
            .collect()
    }

    /// Gives the points that are means their standard errors. This may read the trials again.
    fn add_errors<'p>(
        &self,
        kind: Kind,
        points: impl Iterator<Item = &'p mut (Place, Point)>,
    ) -> Result<()> {
        let named = |(place, point): &'p mut (Place, Point)| {
            // A law for a tail is one for the losses, and not for the gains.
            let case = (self.cube.case(place)).filter(|_| kind != Kind::Tail || point.x >= 1.0)?;
            let mean = case.pool.mean_of(case.variant, kind.measure(point.x)?);
            Some((case.run, (mean, point)))
        };
        let mut all = Means::default();
        let mut ordered = Vec::new();
        for (run, own) in points.filter_map(named).into_group_map() {
            let Chosen {
                store, statistics, ..
            } = &self.cube.runs[run];
            let (wanted, points): (Vec<_>, Vec<_>) = own.into_iter().unzip();
            all.append(store.means(statistics, &wanted)?);
            ordered.extend(points);
        }
        let among = Arc::new(all);
        for (position, point) in ordered.into_iter().enumerate() {
            let mean = |value: f64| Mean {
                among: among.clone(),
                position,
                value,
                slope: 1.0,
            };
            point.mean = point.y.filter(|_| among.has_error(position)).map(mean);
        }
        Ok(())
    }

    /// What must be said of the means at some places.
    fn notes<'p>(
        &self,
        kind: Kind,
        points: impl Iterator<Item = &'p (Place, Point)>,
    ) -> Vec<String> {
        let (mut bounds, mut short) = (0, 0);
        for (place, point) in points {
            let Some((case, measure)) = self.cube.case(place).zip(kind.measure(point.x)) else {
                continue;
            };
            if case.plan.is_on_lines() {
                bounds += usize::from(
                    case.pool
                        .estimate(case.variant, measure)
                        .is_some_and(|mean| mean.is_bound),
                );
            }
            short += usize::from(
                measure == Measure::Loss && is_short(case.plan, &case.pool, case.variant),
            );
        }
        let notes = [
            (bounds, "have only a bound, as too few lines lost anything"),
            (short, "stopped short of the precision that was asked for"),
        ];
        let given = notes.into_iter().filter(|(count, _)| *count > 0);
        given
            .map(|(count, text)| format!("{count} point(s) {text}"))
            .collect()
    }

    fn lines(&self, kind: Kind, is_fitted: bool) -> Result<Figure> {
        let axis = self.horizontal(kind)?;
        let is_paper = matches!(kind, Kind::PaperMean | Kind::PaperMax);
        let paper = self.paper().filter(|_| {
            is_paper && axis == Some(Swept::Bound) && self.arrangement.series.is_empty()
        });
        ensure!(
            paper.is_some() == is_paper,
            "the {kind} figure needs the paper's experiment, as `reproduce` runs it, and takes no --x or --series"
        );
        let preferred = match kind {
            _ if is_paper => &[Swept::Variant][..],
            Kind::Compare => &[Swept::Variant, Swept::Run],
            Kind::Primes | Kind::Lossy => {
                &[Swept::Run, Swept::Weight, Swept::Variant, Swept::Precision]
            }
            _ => &[
                Swept::Run,
                Swept::Prime,
                Swept::Precision,
                Swept::Variant,
                Swept::Weight,
            ],
        };
        let taken = Vec::from_iter(axis.or((kind == Kind::Decided).then_some(Swept::Precision)));
        let mut arrangement = self.arrangement.clone();
        // With one prime, the bounds are what is left to compare.
        if kind == Kind::Decided
            && arrangement.series.is_empty()
            && !arrangement.panels.contains(&Swept::Bound)
            && axis != Some(Swept::Bound)
            && self.count(Swept::Prime) == 1
            && self.count(Swept::Bound) <= 8
            && self.cube.plan().bound_name().is_some()
        {
            arrangement.series.push(Swept::Bound);
        }
        let roles = Roles::new(&self.cube, &taken, preferred, &arrangement, self.filter)?;
        let mut legend = roles
            .series([None; 6])
            .iter()
            .map(|place| roles.label(&self.cube, place))
            .collect_vec();
        if let Some(paper) = paper {
            let trials = self.cube.runs[0].statistics.plan().trials();
            for label in &mut legend {
                let name = if label.is_empty() {
                    "ours"
                } else {
                    label.as_str()
                };
                *label = format!("{name}, {trials} trials a triple");
            }
            legend.push(paper.source().into());
        }
        let mut all = Vec::new();
        for panel in roles.panels() {
            let of_series = |series| self.points(kind, series, axis, |case, x| case.value(kind, x));
            all.push(roles.series(panel).into_iter().map(of_series).collect_vec());
        }
        if is_fitted {
            self.add_errors(kind, all.iter_mut().flatten().flatten())?;
        }
        let notes = self.notes(kind, all.iter().flatten().flatten());
        let mut panels = Vec::new();
        for (panel, mut items) in roles.panels().into_iter().zip(all) {
            if let Some(paper) = paper {
                items
                    .push(self.points(kind, panel, axis, |case, x| case.published(paper, kind, x)));
            }
            let points =
                |series: Vec<(Place, Point)>| series.into_iter().map(|(_, point)| point).collect();
            panels.push(Panel {
                title: roles.title(&self.cube, &panel, &taken),
                items: items.into_iter().map(points).collect(),
            });
        }
        let mut heights = panels
            .iter()
            .flat_map(|panel| &panel.items)
            .flatten()
            .filter_map(|point: &Point| point.y);
        // Rare losses fall as a power of p.
        let is_falling = self.is_on_lines()
            && self.count(Swept::Prime) > 1
            && heights.clone().any(|y| y > 0.0)
            && heights.all(|y| y >= 0.0);
        let of_means = if is_falling {
            Scale::Log
        } else {
            Scale::FromZero
        };
        let quantity = self.cube.plan().quantity();
        let (y_label, y_scale) = match kind {
            Kind::Max | Kind::PaperMax => (
                format!("greatest {quantity} (digits)"),
                Scale::WholeFromZero,
            ),
            Kind::Tail => (format!("share with {quantity} ≥ k"), Scale::Log),
            Kind::Decided => ("share of trials decided".into(), Scale::FromZero),
            Kind::Lossy => ("share of trials with a loss".into(), of_means),
            _ => (format!("mean {quantity} (digits)"), of_means),
        };
        let (x_label, x_scale, x_letter) = self.horizontal_axis(kind, axis);
        let mut lines = Lines::new(x_letter, legend, panels);
        lines.x_scale = x_scale;
        lines.y_scale = y_scale;
        lines.y_word = match kind {
            Kind::Max | Kind::PaperMax => "max",
            Kind::Lossy | Kind::Tail | Kind::Decided => "share",
            _ => "mean",
        }
        .into();
        lines.may_shift = kind != Kind::Tail;
        lines.letters = Swept::letters(self.cube.plan());
        let mut figure = roles.arranged(&self.cube, Figure::new(&x_label, &y_label, lines));
        figure.notes.extend(notes);
        Ok(figure)
    }
}
