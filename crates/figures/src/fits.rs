//! A law fitted to the points of a figure, and its report.

use anyhow::{Context, Result, ensure};
use itertools::Itertools;
use sweep::{Fit, decimal};

use crate::axis::Scale;
use crate::law::Law;
use crate::model::{Lines, Mean, Point};

/// Below this chance, the report says that the law does not fit.
const REJECTION: f64 = 0.01;
/// An error says why so many groups have no fit.
const MOST_REASONS: usize = 8;

pub const COLUMNS: [&str; 11] = [
    "law",
    "series",
    "constant",
    "value",
    "standard_error",
    "points",
    "left_out",
    "chi_squared",
    "degrees_of_freedom",
    "p_value",
    "expected_chi_squared",
];

/// The fit to the points that differ only in what the law accounts for.
pub struct Group {
    key: Vec<String>,
    /// Their series and panel, if there are other groups.
    name: String,
    /// The positions of their means.
    means: Vec<usize>,
    /// Those with no standard error.
    left_out: usize,
    fit: Fit,
}

pub struct Fitted {
    pub formula: String,
    pub law: Law,
    /// The number of its notes.
    pub reports: usize,
    groups: Vec<Group>,
}

/// Each point with the words for its panel and its series.
fn labelled(lines: &Lines) -> Vec<(Vec<&String>, &Point)> {
    let mut points = Vec::new();
    for panel in &lines.panels {
        for (series, label) in panel.items.iter().zip(&lines.legend) {
            let words = panel
                .title
                .iter()
                .chain([label])
                .filter(|word| !word.is_empty())
                .collect_vec();
            points.extend(series.iter().map(|point| (words.clone(), point)));
        }
    }
    points
}

fn shared<'a>(points: &[&(Vec<&'a String>, &Point)]) -> Vec<&'a String> {
    let is_shared = |word: &&String| points.iter().all(|(own, _)| own.contains(word));
    points[0].0.iter().copied().filter(is_shared).collect()
}

/// The law is for what is drawn. To first order, which is exact for a multiple of the mean, that gives one for the mean.
fn fit(law: &Law, points: &[&Point]) -> Result<Fit> {
    for point in points {
        law.curve(point, &vec![0.0; law.constants.len()])?;
    }
    let means = points
        .iter()
        .filter_map(|point| point.mean.as_ref())
        .collect_vec();
    let first = means
        .first()
        .context("no point is a mean with a standard error")?;
    let chosen = means.iter().map(|mean| mean.position).collect_vec();
    let predictions = |constants: &[f64]| {
        let prediction = |(point, mean): (&&Point, &&Mean)| {
            let drawn = law.at(&law.curve(point, constants).ok()?, point.x);
            Some(drawn / mean.slope + (mean.value - point.y? / mean.slope))
        };
        points.iter().zip(&means).filter_map(prediction).collect()
    };
    first.among.fit(&chosen, law.constants.len(), &predictions)
}

impl Fitted {
    /// A group with too few standard errors has no fit, unless no group has one: that is an error.
    pub fn new(formula: &str, lines: &Lines, notes: &mut Vec<String>) -> Result<Self> {
        ensure!(
            !matches!(lines.x_scale, Scale::Names(_)),
            "the horizontal axis has no numbers"
        );
        let law = Law::with_constants(formula, lines)?;
        let all = labelled(lines);
        ensure!(!all.is_empty(), "there is no point");
        let common = shared(&all.iter().collect_vec());
        let mut groups = Vec::new();
        let mut failures = Vec::new();
        for own in all.iter().map(|(_, point)| law.other_keys(point)).unique() {
            let members = all
                .iter()
                .filter(|(_, point)| law.other_keys(point) == own)
                .collect_vec();
            let name = shared(&members)
                .iter()
                .filter(|word| !common.contains(word))
                .join(", ");
            let points = members.iter().map(|(_, point)| *point);
            let points = points.filter(|point| point.mean.is_some()).collect_vec();
            match fit(&law, &points) {
                Ok(fit) => groups.push(Group {
                    key: own,
                    name,
                    means: points
                        .iter()
                        .filter_map(|point| Some(point.mean.as_ref()?.position))
                        .collect(),
                    left_out: members.len() - points.len(),
                    fit,
                }),
                Err(error) => failures.push((name, error)),
            }
        }
        let failures = failures
            .into_iter()
            .map(|(name, error)| match name.as_str() {
                "" => format!("no fit, as {error}"),
                name => format!("{name}: no fit, as {error}"),
            });
        let failures = failures.collect_vec();
        ensure!(
            !groups.is_empty(),
            "{}; the free constants are [{}]",
            failures.iter().take(MOST_REASONS).join("; "),
            law.constants.join(", ")
        );
        let reports = groups.len() + failures.len();
        notes.extend(groups.iter().map(|group| group.report(&law)));
        notes.extend(failures);
        Ok(Self {
            formula: formula.to_owned(),
            law,
            reports,
            groups,
        })
    }

    /// Those of the group of a point, if it has a fit.
    pub fn constants(&self, point: &Point) -> Option<&[f64]> {
        let own = self.law.other_keys(point);
        Some(
            &self
                .groups
                .iter()
                .find(|group| group.key == own)?
                .fit
                .constants,
        )
    }

    /// How many standard errors a point is above the law, if it was fitted.
    pub fn residual(&self, point: &Point) -> Option<f64> {
        let mean = point.mean.as_ref()?;
        let in_group = |group: &Group| {
            Some(group.fit.residuals[group.means.iter().position(|&own| own == mean.position)?])
        };
        Some(self.groups.iter().find_map(in_group)? * mean.slope.signum())
    }

    /// In the order of [`COLUMNS`].
    pub fn rows(&self) -> Vec<Vec<String>> {
        let mut rows = Vec::new();
        for Group {
            name,
            means,
            left_out,
            fit,
            ..
        } in &self.groups
        {
            for (j, constant) in self.law.constants.iter().enumerate() {
                let number = |value: f64| {
                    if value.is_nan() {
                        String::new()
                    } else {
                        format!("{value:.6e}")
                    }
                };
                rows.push(vec![
                    self.formula.clone(),
                    name.clone(),
                    constant.clone(),
                    number(fit.constants[j]),
                    number(fit.errors[j]),
                    means.len().to_string(),
                    left_out.to_string(),
                    number(fit.chi_squared),
                    fit.degrees_of_freedom.to_string(),
                    number(fit.p_value),
                    number(fit.expected_chi_squared),
                ]);
            }
        }
        rows
    }
}

impl Group {
    fn report(&self, law: &Law) -> String {
        let fit = &self.fit;
        let constant = |(j, name): (usize, &String)| {
            if fit.errors[j] < 1e-9 && fit.constants[j].abs() < 1e-6 {
                return format!(
                    "${name}$ = {:.3e} ± {:.1e}",
                    fit.constants[j], fit.errors[j]
                );
            }
            // Two digits of the error.
            let decimals = (1.0 - fit.errors[j].log10().floor()).clamp(0.0, 12.0) as usize;
            format!(
                "${name}$ = {} ± {}",
                decimal(fit.constants[j], decimals),
                decimal(fit.errors[j], decimals)
            )
        };
        let constants = law.constants.iter().enumerate().map(constant).join(", ");
        let [found, expected] = [fit.chi_squared, fit.expected_chi_squared].map(|sum| match sum {
            1e-8..1.0 => decimal(sum, 1 + -sum.log10().floor() as usize),
            _ => decimal(sum, 1),
        });
        let test = format!("χ² = {found} where {expected} is expected");
        let mut text = match fit.p_value {
            chance if chance.is_nan() => {
                format!("{constants}; the points are copies, which cannot test the law")
            }
            ..0.001 => format!("{constants}; {test}, $P$ < 0.001"),
            chance => format!(
                "{constants}; {test}, $P$ = {}",
                decimal(chance, if chance < 0.1 { 3 } else { 2 })
            ),
        };
        if fit.p_value < REJECTION {
            text += ", so the law does not fit";
        }
        if self.left_out > 0 {
            text += &format!(
                "; {} point(s) with no standard error are left out",
                self.left_out
            );
        }
        if self.name.is_empty() {
            text
        } else {
            format!("{}: {text}", self.name)
        }
    }
}
