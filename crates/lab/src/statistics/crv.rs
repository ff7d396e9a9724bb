//! The precision tables of Caruso, Roe and Vaccon, all at p = 2, with the sweeps that repeat them.

use std::sync::LazyLock;

use sweep::{Estimate, Histogram};

use super::{Pool, Statistics};
use crate::plan::Settings;
use crate::{Outputs, choice};

/// The trials that a published figure is taken to rest on.
const PUBLISHED_TRIALS: f64 = 1000.0;

choice!(Table {
    Products = "products",
    Lu = "lu",
    Modular = "modular",
    Charpoly = "charpoly",
    Euclid = "euclid",
});

choice!(Quantity {
    Interval = "interval",
    Optimal = "optimal",
    Float = "float",
    Lattice = "lattice",
    Diffused = "diffused",
    OptimalDeviation = "optimal-deviation",
    LatticeDeviation = "lattice-deviation",
    IntervalMedian = "interval-median",
    FloatMedian = "float-median",
    Resultant = "resultant",
});

impl Quantity {
    pub fn label(self) -> String {
        match self {
            Self::Resultant => "2 val(resultant)".into(),
            _ => self.to_string().replace('-', " "),
        }
    }
}

#[derive(serde::Deserialize)]
struct Entry {
    table: String,
    panel: String,
    x: u32,
    quantity: String,
    published: String,
}

static ENTRIES: LazyLock<Vec<Entry>> = LazyLock::new(|| {
    let mut reader = csv::Reader::from_reader(&include_bytes!("crv_tables.csv")[..]);
    reader
        .deserialize()
        .collect::<Result<_, _>>()
        .expect("a valid table")
});

/// A published figure beside ours.
pub struct Cell {
    /// The values of the axes other than [`Table::x_name`].
    pub panel: String,
    pub x: u32,
    pub quantity: Quantity,
    /// As it is printed.
    pub published: &'static str,
    pub ours: Option<f64>,
    /// The 95% interval of ours.
    pub interval: Option<(f64, f64)>,
    /// Whether the two are further apart than rounding and the noise of both explain, at 95%. `None` if that is not tested.
    pub differs: Option<bool>,
}

/// One of the sweeps of a table.
pub struct Sweep {
    /// What follows the name of the whole.
    pub suffix: &'static str,
    pub settings: Settings,
    pub outputs: Outputs,
}

fn sweep(
    suffix: &'static str,
    problem: &str,
    axes: &[&str],
    loss: &str,
    tracking: &str,
    trials: u32,
    outputs: Outputs,
) -> Sweep {
    let settings = Settings {
        problem: Some(problem.into()),
        axes: axes.iter().map(|&axis| axis.into()).collect(),
        loss: Some(loss.into()),
        tracking: vec![tracking.into()],
        trials: Some(trials.to_string()),
        p: vec!["2".into()],
        ..Settings::default()
    };
    Sweep {
        suffix,
        settings,
        outputs,
    }
}

impl Table {
    /// Where a table has several trackings, their order is that of [`Self::variant`].
    pub fn sweeps(self) -> Vec<Sweep> {
        use Outputs::{Each, Pooled, Sum};
        const MODULI: &str = "modulus=X^5+X^2+1,X^5+1,X^5+2,(X+1)^5+2,X^5+X+2";
        const DEGREES: &str = "size=5,10,25,50,100";
        match self {
            Self::Products => vec![sweep(
                "products",
                "matrix-products",
                &["size=10,100,1000", "dimension=2,3"],
                "relative",
                "interval,optimal",
                200,
                Pooled,
            )],
            Self::Lu => vec![sweep(
                "lu",
                "lu",
                &["size=2..4"],
                "absolute",
                "optimal,lattice",
                2000,
                Sum,
            )],
            Self::Modular => vec![sweep(
                "modular",
                "modular-products",
                &["size=10,50,100", MODULI],
                "absolute",
                "interval,optimal,lattice",
                100,
                Sum,
            )],
            Self::Charpoly => vec![sweep(
                "charpoly",
                "scaled-charpoly",
                &[],
                "relative",
                "interval,optimal,float",
                200,
                Each,
            )],
            Self::Euclid => vec![
                sweep(
                    "euclid",
                    "euclid",
                    &[DEGREES],
                    "relative",
                    "interval",
                    100,
                    Pooled,
                ),
                sweep(
                    "resultant",
                    "resultant",
                    &[DEGREES],
                    "valuation",
                    "interval",
                    100,
                    Pooled,
                ),
            ],
        }
    }

    /// What its numbers are, and where they were published.
    pub fn caption(self) -> &'static str {
        match self {
            Self::Products => {
                "The mean relative loss of the top left entry of a product of n matrices. Caruso, Roe and Vaccon, \"p-adic stability in linear algebra\" (2015)."
            }
            Self::Lu => {
                "LU without pivoting: the sum of the optimal absolute losses of the outputs, and that of the lattice, which is minus the valuation \
                 of the Jacobian determinant. Caruso, Roe and Vaccon, \"p-adic stability in linear algebra\" (2015)."
            }
            Self::Modular => {
                "The mean gain in absolute precision, summed over the coefficients of a product of n polynomials modulo an exact one. Caruso, Roe and \
                 Vaccon, \"Division and slope factorization of p-adic polynomials\" (2016)."
            }
            Self::Charpoly => {
                "The relative loss of each coefficient of a characteristic polynomial of size 9. The means of intervals and of floating point have no \
                 finite expectation, so compare their medians, which are from the authors' data. Caruso, Roe and Vaccon, \"Characteristic polynomials \
                 of p-adic matrices\" (2017)."
            }
            Self::Euclid => {
                "The mean relative loss of the cofactors in Euclid's algorithm, and twice the mean valuation of the resultant. Caruso, \"Numerical \
                 stability of Euclide algorithm over ultrametric fields\"."
            }
        }
    }

    pub fn subject(self) -> &'static str {
        match self {
            Self::Lu => "summed loss",
            Self::Modular => "summed gain",
            _ => "relative loss",
        }
    }

    pub fn x_name(self) -> &'static str {
        match self {
            Self::Products | Self::Modular => "n",
            Self::Lu => "size",
            Self::Charpoly => "coefficient",
            Self::Euclid => "degree",
        }
    }

    fn variant(self, quantity: Quantity) -> usize {
        use Quantity::*;
        match (self, quantity) {
            (Self::Lu, Optimal | OptimalDeviation) | (_, Interval | IntervalMedian | Resultant) => {
                0
            }
            (Self::Lu, _) | (_, Optimal) => 1,
            _ => 2,
        }
    }

    /// From the statistics of its sweeps, in their order.
    pub fn cells(self, runs: &[Statistics]) -> Vec<Cell> {
        let entries = ENTRIES
            .iter()
            .filter(|entry| entry.table.parse().ok() == Some(self));
        entries.map(|entry| self.cell(entry, runs)).collect()
    }

    fn cell(self, entry: &'static Entry, runs: &[Statistics]) -> Cell {
        let quantity = entry.quantity.parse().expect("a known quantity");
        let statistics = &runs[usize::from(quantity == Quantity::Resultant)];
        let plan = statistics.plan();
        let (condition, size) = match self {
            Self::Charpoly => (entry.x as usize, plan.degrees[0][0]),
            _ => (
                (0..plan.weights.len())
                    .find(|&i| plan.weight_key(i) == entry.panel)
                    .expect("a swept value"),
                entry.x,
            ),
        };
        let pool = statistics.pool(condition, 0, 0, &[size]);
        let mut cell = Cell {
            panel: if entry.panel.is_empty() {
                String::new()
            } else {
                plan.weight_label(condition)
            },
            x: entry.x,
            quantity,
            published: &entry.published,
            ours: None,
            interval: None,
            differs: None,
        };
        let variant = self.variant(quantity);
        match quantity {
            Quantity::OptimalDeviation | Quantity::LatticeDeviation => {
                cell.ours = deviation(&pool.losses(variant))
            }
            Quantity::IntervalMedian | Quantity::FloatMedian => cell.set_median(&pool, variant),
            Quantity::Diffused => cell.set_mean(pool.difference(1, 2), 1.0, pool.trials()),
            Quantity::Resultant => cell.set_mean(pool.mean(variant), 2.0, pool.trials()),
            _ if self == Self::Modular => cell.set_mean(pool.mean(variant), -1.0, pool.trials()),
            _ if self == Self::Charpoly && quantity != Quantity::Optimal => {
                cell.ours = pool.losses(variant).mean()
            }
            _ => cell.set_mean(pool.mean(variant), 1.0, pool.trials()),
        }
        cell
    }
}

fn deviation(losses: &Histogram) -> Option<f64> {
    let mean = losses.mean()?;
    let squares = losses
        .bins()
        .iter()
        .map(|&(loss, count)| (loss as f64 - mean).powi(2) * count as f64);
    (losses.count() > 1).then(|| (squares.sum::<f64>() / (losses.count() - 1) as f64).sqrt())
}

impl Cell {
    pub fn published_value(&self) -> f64 {
        self.published.parse().expect("a number")
    }

    /// From where another run of the published size would fall.
    fn test(&mut self, prediction: Option<(f64, f64)>) {
        let decimals = self
            .published
            .split_once('.')
            .map_or(0, |(_, decimals)| decimals.len());
        let rounding = 0.5 / 10_f64.powi(decimals as i32);
        self.differs = prediction.map(|(low, high)| {
            !(low - rounding..=high + rounding).contains(&self.published_value())
        });
    }

    fn set_mean(&mut self, mean: Option<Estimate>, factor: f64, trials: u64) {
        let scaled =
            |(a, b): (f64, f64)| ((factor * a).min(factor * b), (factor * a).max(factor * b));
        self.ours = mean.map(|mean| factor * mean.value + 0.0);
        self.interval = mean.and_then(|mean| mean.interval.ok()).map(scaled);
        self.test(
            mean.and_then(|mean| mean.prediction(trials as f64 / PUBLISHED_TRIALS))
                .map(scaled),
        );
    }

    /// The share of n trials below the true median is 1/2, with the standard error `1/(2 sqrt n)`.
    fn set_median(&mut self, pool: &Pool, variant: usize) {
        let quantile = |percent: f64| {
            pool.greatest_loss(variant, percent.clamp(1.0, 100.0) as u64)
                .map(|loss| loss as f64)
        };
        let around = |variance: f64| {
            let reach = (1.96 * 50.0 * variance.sqrt()).ceil();
            quantile(50.0 - reach).zip(quantile(50.0 + reach))
        };
        let own = 1.0 / pool.trials() as f64;
        self.ours = quantile(50.0);
        self.interval = around(own);
        self.test(around(own + 1.0 / PUBLISHED_TRIALS));
    }
}
