//! Reference curves, such as `1/(p-1)`.

use anyhow::{Result, anyhow, bail};
use exmex::Express;
use itertools::Itertools;

use super::axis::Axis;
use super::model::{Panel, Point};

const SAMPLES: u32 = 80;

/// The visible stretches of a curve in a panel. If it uses a letter in which the series differ, it is drawn for each.
pub fn stretches(
    formula: &str,
    panel: &Panel<Vec<Point>>,
    x_letter: &str,
    x: &Axis,
) -> Result<Vec<Vec<(f64, f64)>>> {
    let expression = exmex::parse::<f64>(&formula.replace('−', "-").replace("**", "^"))
        .map_err(|error| anyhow!("--reference {formula}: {error}"))?;
    let settings = |point: &Point| {
        let letters = &point.origin.letters;
        let value = |name: &String| {
            if name == "x" || name == x_letter {
                return Ok(None);
            }
            if let Some((_, value)) = letters.iter().find(|(letter, _)| letter == name) {
                return Ok(Some(value.to_bits()));
            }
            let known = letters
                .iter()
                .map(|(letter, _)| *letter)
                .chain([x_letter, "x"]);
            let known = known.unique().join(", ");
            bail!(
                "--reference {formula}: {name} has no value in this figure, whose letters are {known}"
            )
        };
        expression
            .var_names()
            .iter()
            .map(value)
            .collect::<Result<Vec<_>>>()
    };
    let settings: Vec<_> = panel
        .items
        .iter()
        .filter_map(|points| points.first())
        .map(settings)
        .try_collect()?;
    let (low, high) = panel
        .items
        .iter()
        .flatten()
        .map(|point| point.x)
        .minmax()
        .into_option()
        .filter(|(low, high)| low < high)
        .unwrap_or(x.ends());
    let mut stretches = Vec::new();
    for values in settings.into_iter().unique() {
        let sample = |i: u32| {
            let share = f64::from(i) / f64::from(SAMPLES);
            let at = if x.is_log() {
                low * (high / low).powf(share)
            } else {
                low + (high - low) * share
            };
            (
                at,
                expression
                    .eval(
                        &values
                            .iter()
                            .map(|value| value.map_or(at, f64::from_bits))
                            .collect_vec(),
                    )
                    .unwrap_or(f64::NAN),
            )
        };
        stretches.extend(
            (0..=SAMPLES)
                .map(sample)
                .collect_vec()
                .split(|(_, y)| !y.is_finite())
                .map(<[_]>::to_vec),
        );
    }
    Ok(stretches)
}
