//! The figures of a sweep.

use anyhow::{Context, Result, ensure};
use itertools::{Itertools, iproduct};
use lab::f5::rug::Rational;
use lab::statistics::{Pool, Selection, Statistics, published};
use lab::{Choice, choice};

use super::axis::Scale;
use super::model::{Content, Figure, HeatMap, Lines, Panel, Point, Tile};
use super::style::LOOKS;
use crate::terminal::note;

const MEAN: &str = "mean loss (digits)";
const MAX: &str = "greatest loss (digits)";
const BOUND: &str = "Macaulay bound D";

choice!(Kind {
    /// Mean loss against D, with 95% confidence bands
    Mean = "mean",
    /// Greatest loss against D
    Max = "max",
    /// Mean loss against p, on a log axis
    Primes = "primes",
    /// Mean loss over the plane of weights
    HeatMap = "heat-map",
    /// The share of coefficients that lose at least k digits, on a log scale
    Tail = "tail",
    /// Algorithms, trackings and fields side by side
    Compare = "compare",
    /// Mean loss against D, beside the paper's
    PaperMean = "paper-mean",
    /// Greatest loss against D, beside the paper's
    PaperMax = "paper-max",
});

/// The kinds of figure that say something about this selection.
pub fn suitable(statistics: &Statistics, selection: &Selection) -> Vec<Kind> {
    let suits = |kind: &Kind| match kind {
        Kind::Mean | Kind::Max | Kind::Tail => true,
        Kind::Primes => selection.primes.len() > 1,
        Kind::HeatMap => selection.weights.len() >= 4 && weight_plane(statistics, selection).is_some(),
        Kind::Compare => selection.variants.len() > 1,
        Kind::PaperMean | Kind::PaperMax => published::applies_to(statistics.plan()),
    };
    Kind::ALL.iter().copied().filter(suits).collect()
}

pub fn figure(kind: Kind, statistics: &Statistics, selection: &Selection) -> Result<Figure> {
    let source = Source { kind, statistics, selection };
    Ok(match kind {
        Kind::Mean => source.by_weight(BOUND, MEAN, Scale::FromZero, |series| source.against_bound(series, mean)),
        Kind::Max => source.by_weight(BOUND, MAX, Scale::WholeFromZero, |series| source.against_bound(series, max)),
        Kind::Tail => {
            source.by_weight("loss k (digits)", "share with loss ≥ k", Scale::Log, |series| source.tail(series))
        }
        Kind::Primes => source.against_prime(),
        Kind::HeatMap => source.heat_map()?,
        Kind::Compare => source.compare(),
        Kind::PaperMean | Kind::PaperMax => source.beside_paper()?,
    })
}

/// Positions of a weight, a prime and a variant.
type Series = (usize, usize, usize);

fn mean(x: f64, pool: &Pool, variant: usize) -> Option<Point> {
    pool.mean(variant).map(|mean| Point { x, y: mean.value, band: mean.interval() })
}

fn max(x: f64, pool: &Pool, variant: usize) -> Option<Point> {
    pool.losses(variant).max().map(|max| Point { x, y: max as f64, band: None })
}

struct Source<'a> {
    kind: Kind,
    statistics: &'a Statistics,
    selection: &'a Selection,
}

impl Source<'_> {
    /// At most `most` of the items, spread out, since more would not be readable.
    fn few(&self, items: &[usize], most: usize, flag: &str) -> Vec<usize> {
        let most = most.max(1);
        if items.len() <= most {
            return items.to_vec();
        }
        note(format!(
            "the {} figure shows {most} of {} values; choose them with `plot --{flag}`",
            self.kind,
            items.len()
        ));
        // The loss changes most among the small primes.
        let (power, spare) = (if flag == "p" { 3 } else { 1 }, items.len() - most);
        (0..most).map(|i| items[i + spare * i.pow(power) / (most - 1).max(1).pow(power)]).collect()
    }

    /// A label, with that of the variant if the run has several.
    fn label(&self, label: String, variant: usize) -> String {
        let plan = self.statistics.plan();
        if plan.variant_count() > 1 { format!("{label}, {}", plan.variant_label(variant)) } else { label }
    }

    fn against_bound(
        &self,
        (weight, prime, variant): Series,
        point: fn(f64, &Pool, usize) -> Option<Point>,
    ) -> Vec<Point> {
        self.selection
            .bounds
            .iter()
            .filter_map(|&bound| point(bound.into(), &self.statistics.pool(weight, prime, &[bound]), variant))
            .collect()
    }

    fn pooled(&self, weight: usize, prime: usize) -> Pool<'_> {
        self.statistics.pool(weight, prime, &self.selection.bounds)
    }

    fn tail(&self, (weight, prime, variant): Series) -> Vec<Point> {
        let losses = self.pooled(weight, prime).losses(variant);
        let at_least = |k: i64| losses.bins().iter().filter(|bin| bin.0 >= k).map(|bin| bin.1).sum::<u64>() as f64;
        let range = losses.max().into_iter().flat_map(|max| max.min(0)..=max);
        range.map(|k| Point { x: k as f64, y: at_least(k) / losses.count() as f64, band: None }).collect()
    }

    /// A panel for each variant and weight, and a series for each prime.
    fn by_weight(&self, x_label: &str, y_label: &str, y_scale: Scale, points: impl Fn(Series) -> Vec<Point>) -> Figure {
        let (plan, selection) = (self.statistics.plan(), self.selection);
        let (weights, primes) = (self.few(&selection.weights, 4, "weight"), self.few(&selection.primes, 6, "p"));
        let panel = |(&variant, &weight): (&usize, &usize)| Panel {
            title: self.label(plan.weight_label(weight), variant),
            items: primes.iter().map(|&prime| points((weight, prime, variant))).collect(),
        };
        let (legend, panels) = (
            primes.iter().map(|&prime| plan.prime_label(prime)).collect(),
            iproduct!(&selection.variants, &weights).map(panel).collect(),
        );
        let columns = if weights.len() == 3 { 3 } else { 2 };
        Figure {
            x_label: x_label.into(),
            y_label: y_label.into(),
            columns,
            content: Content::Lines(Lines { x_scale: Scale::Whole, y_scale, legend, panels }),
        }
    }

    fn against_prime(&self) -> Figure {
        let (plan, selection) = (self.statistics.plan(), self.selection);
        let weights = self.few(&selection.weights, LOOKS.len() / selection.variants.len(), "weight");
        let series = || iproduct!(&weights, &selection.variants);
        let points = |(&weight, &variant)| {
            selection
                .primes
                .iter()
                .filter_map(|&prime| mean(plan.primes()[prime] as f64, &self.pooled(weight, prime), variant))
                .collect()
        };
        let legend = series().map(|(&weight, &variant)| self.label(plan.weight_label(weight), variant)).collect();
        let panels = vec![Panel { title: self.bounds_label(), items: series().map(points).collect() }];
        Figure {
            x_label: "prime p".into(),
            y_label: MEAN.into(),
            columns: 1,
            content: Content::Lines(Lines { x_scale: Scale::Log, y_scale: Scale::FromZero, legend, panels }),
        }
    }

    fn bounds_label(&self) -> String {
        match self.selection.bounds[..] {
            [first, _, .., last] if (last - first) as usize + 1 == self.selection.bounds.len() => {
                format!("D = {first} to {last}")
            }
            _ => format!("D = {}", self.selection.bounds.iter().join(", ")),
        }
    }

    /// A panel for each weight and prime, against the Macaulay bound.
    fn by_cell(
        &self,
        y_label: &str,
        y_scale: Scale,
        legend: Vec<String>,
        items: impl Fn(usize, usize) -> Vec<Vec<Point>>,
    ) -> Figure {
        let (plan, selection) = (self.statistics.plan(), self.selection);
        let (weights, primes) = (self.few(&selection.weights, 4, "weight"), self.few(&selection.primes, 4, "p"));
        let panel = |(&weight, &prime)| Panel {
            title: format!("{}, {}", plan.prime_label(prime), plan.weight_label(weight)),
            items: items(weight, prime),
        };
        let lines =
            Lines { x_scale: Scale::Whole, y_scale, legend, panels: iproduct!(&weights, &primes).map(panel).collect() };
        Figure {
            x_label: BOUND.into(),
            y_label: y_label.into(),
            columns: primes.len().max(2),
            content: Content::Lines(lines),
        }
    }

    fn compare(&self) -> Figure {
        let variants = &self.selection.variants;
        let legend = variants.iter().map(|&variant| self.statistics.plan().variant_label(variant)).collect();
        self.by_cell(MEAN, Scale::FromZero, legend, |weight, prime| {
            variants.iter().map(|&variant| self.against_bound((weight, prime, variant), mean)).collect()
        })
    }

    fn beside_paper(&self) -> Result<Figure> {
        let (plan, is_mean) = (self.statistics.plan(), self.kind == Kind::PaperMean);
        ensure!(
            published::applies_to(plan),
            "the {} figure needs the paper's experiment, as `reproduce` runs it",
            self.kind
        );
        let ours = format!(
            "ours, {} trials a triple{}",
            plan.trials(),
            if is_mean && plan.trials() > 1 { ", with 95% band" } else { "" }
        );
        let items = |weight, prime| {
            let published = self.selection.bounds.iter().filter_map(|&bound| {
                let cell = published::loss(plan, weight, prime, bound)?;
                Some(Point {
                    x: bound.into(),
                    y: if is_mean { cell.mean_loss } else { cell.max_loss as f64 },
                    band: None,
                })
            });
            vec![self.against_bound((weight, prime, 0), if is_mean { mean } else { max }), published.collect()]
        };
        let (label, scale) = if is_mean { (MEAN, Scale::FromZero) } else { (MAX, Scale::WholeFromZero) };
        Ok(self.by_cell(label, scale, vec![ours, "Vaccon and Yokoyama (2017)".into()], items))
    }

    fn heat_map(&self) -> Result<Figure> {
        let (plan, selection) = (self.statistics.plan(), self.selection);
        let Plane { labels: [x_label, y_label], points } = weight_plane(self.statistics, selection).context(
            "a heat map needs weights that vary in two coordinates, such as those of --weight-grid 0,-4..4,-4..4",
        )?;
        let panel = |(&prime, &variant): (&usize, &usize)| {
            let tile = |(&weight, &[x, y]): (&usize, &[f64; 2])| {
                Some(Tile { x, y, value: self.pooled(weight, prime).mean(variant)?.value })
            };
            let title = self.label(format!("{}, {}", plan.prime_label(prime), self.bounds_label()), variant);
            Panel { title, items: selection.weights.iter().zip(&points).filter_map(tile).collect() }
        };
        let panels = iproduct!(&self.few(&selection.primes, 4, "p"), &selection.variants).map(panel).collect();
        Ok(Figure { x_label, y_label, columns: 2, content: Content::HeatMap(HeatMap { label: MEAN.into(), panels }) })
    }
}

struct Plane {
    labels: [String; 2],
    points: Vec<[f64; 2]>,
}

/// The two coordinates in which the weights vary: as they are, or else after subtracting the first,
/// which changes no order on homogeneous polynomials.
fn weight_plane(statistics: &Statistics, selection: &Selection) -> Option<Plane> {
    [false, true].into_iter().find_map(|relative| {
        let coordinate = |weight: usize, i: usize| {
            let weight = &statistics.plan().weights()[weight].0;
            if relative { Rational::from(&weight[i] - &weight[0]) } else { weight[i].clone() }
        };
        let varies = |&i: &usize| !selection.weights.iter().map(|&weight| coordinate(weight, i)).all_equal();
        let axes: [usize; 2] = (0..statistics.plan().variables()).filter(varies).collect_array()?;
        let lowered = |i: usize| {
            (i + 1)
                .to_string()
                .chars()
                .filter_map(|digit| char::from_u32(digit as u32 - '0' as u32 + '₀' as u32))
                .join("")
        };
        Some(Plane {
            labels: axes.map(|i| format!("weight w{}{}", lowered(i), if relative { " − w₁" } else { "" })),
            points: selection.weights.iter().map(|&weight| axes.map(|i| coordinate(weight, i).to_f64())).collect(),
        })
    })
}
