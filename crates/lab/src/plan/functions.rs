//! The part of a plan that measures functions: their names, their inputs and the user's own axes.

use itertools::Itertools;

use super::axes::whole_numbers;
use super::settings::Settings;
use crate::code::{AxisValues, Code};
use crate::error::{Context, bail, ensure};
use crate::problems::{MAX_INPUTS, Problem};
use crate::{Loss, Outputs, Result};

/// The name of the axis that [`Outputs::Each`] adds.
pub(crate) const OUTPUT: &str = "output";
/// What a manifest says of inputs that code draws.
const DRAWN: &str = "sampler";
/// The columns of the stored files, and the names of other axes in `plot`.
const TAKEN: &str = "p name run trial trials failed function tracking variant precision status coefficients loss losses histogram check output \
                     difference weight bound";

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct OwnAxis {
    pub name: String,
    pub values: Vec<String>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Functions {
    pub problem: Option<Problem>,
    /// One function alone may have an empty name.
    pub names: Vec<String>,
    /// Their number, or [`DRAWN`].
    pub inputs: String,
    pub loss: Loss,
    /// The first axis, if its values are positive whole numbers. Each has random digits of its own.
    pub size: Option<OwnAxis>,
    /// The other axes. All their values see the same digits.
    pub conditions: Vec<OwnAxis>,
    /// How some statistics show the outputs. A stored run pools them.
    pub outputs: Outputs,
}

pub(super) fn check_identifier(name: &str) -> Result<()> {
    let is_in_name = |c: char| c.is_ascii_alphanumeric() || "_-".contains(c);
    ensure!(
        name.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
            && name.chars().all(is_in_name)
            && name.len() <= 100,
        "the name {name:?} must start with a letter, and have only ASCII letters, digits, - and _"
    );
    Ok(())
}

impl OwnAxis {
    /// Reads `size=2..5` or `modulus=X^5+1,X^5+2`.
    pub fn new(text: &str) -> Result<Self> {
        let (name, list) = text
            .split_once('=')
            .context("expected a name and its values, such as size=2..5")?;
        let name = name.trim();
        check_identifier(name)?;
        ensure!(!name.contains('-'), "the name of an axis cannot have a -");
        let mut values = Vec::new();
        for item in list.split(',').map(str::trim) {
            ensure!(
                !item.is_empty() && !item.contains(char::is_control),
                "a value must be one line of text"
            );
            match item.contains("..") {
                true => values.extend(whole_numbers(item)?.iter().map(u64::to_string)),
                false => values.push(item.to_owned()),
            }
        }
        Ok(Self {
            name: name.to_owned(),
            values: values.into_iter().unique().collect(),
        })
    }

    pub fn text(&self) -> String {
        format!("{}={}", self.name, self.values.join(","))
    }

    /// Its values, if each is spelled as a positive whole number.
    pub fn sizes(&self) -> Option<Vec<u32>> {
        let size = |text: &String| {
            text.parse()
                .ok()
                .filter(|&size: &u32| size > 0 && size.to_string() == *text)
        };
        self.values.iter().map(size).collect()
    }
}

impl Functions {
    /// With its code. `None` if the settings are those of Gröbner bases.
    pub fn new(settings: &Settings) -> Result<Option<(Self, Code)>> {
        let problem: Option<Problem> = settings
            .problem
            .as_deref()
            .map(str::parse)
            .transpose()
            .context("--problem")?;
        let mut code = settings.code.clone();
        let mut names = code.names();
        if names.is_empty() {
            names.clone_from(&settings.of_code.functions);
        }
        let mut axes: Vec<OwnAxis> = Vec::new();
        for text in &settings.axes {
            axes.push(OwnAxis::new(text).with_context(|| format!("--axes {text}"))?);
        }
        match problem {
            Some(problem) => {
                ensure!(
                    names.is_empty() && !code.has_inputs(),
                    "--problem brings its own function and inputs"
                );
                code = problem.code();
                names.push(String::new());
                axes = axes_of(problem, &axes)?;
            }
            None if names.is_empty() => {
                let has_none = axes.is_empty() && settings.loss.is_none() && !code.has_inputs();
                ensure!(
                    has_none,
                    "--axes, --size, --loss and inputs are for a function or a --problem"
                );
                return Ok(None);
            }
            None => {}
        }
        check_names(&names, &axes)?;
        let stored_count = settings
            .of_code
            .inputs
            .as_deref()
            .and_then(|text| text.parse().ok());
        if !code.has_inputs() {
            code.inputs = stored_count;
        }
        let inputs = match &code.inputs {
            Some(count) if (1..=MAX_INPUTS).contains(count) => count.to_string(),
            Some(_) => bail!("a function takes from 1 to {MAX_INPUTS} inputs"),
            None if settings.of_code.inputs.is_none() && !code.has_inputs() => {
                bail!("a function needs the number of its inputs, or a sampler")
            }
            _ => DRAWN.into(),
        };
        let has_size = axes.first().is_some_and(|axis| axis.sizes().is_some());
        let functions = Self {
            problem,
            names,
            inputs,
            loss: settings
                .loss
                .as_deref()
                .map_or(Ok(Loss::Absolute), str::parse)
                .context("--loss")?,
            size: has_size.then(|| axes.remove(0)),
            conditions: axes,
            outputs: Outputs::Pooled,
        };
        Ok(Some((functions, code)))
    }

    pub fn condition_count(&self) -> usize {
        (self.conditions.iter()).fold(1, |count, axis| count.saturating_mul(axis.values.len()))
    }

    /// The value of each condition, by the number of their combination. The last changes fastest.
    pub fn condition(&self, mut position: usize) -> AxisValues {
        let mut values = Vec::new();
        for OwnAxis { name, values: all } in self.conditions.iter().rev() {
            values.insert(0, (name.clone(), all[position % all.len()].clone()));
            position /= all.len();
        }
        AxisValues(values)
    }

    pub fn at(&self, condition: usize, shape: usize) -> AxisValues {
        let size = self
            .size
            .iter()
            .map(|axis| (axis.name.clone(), axis.values[shape].clone()));
        AxisValues(size.chain(self.condition(condition).0).collect())
    }

    /// Whether the stored files have a column for the function.
    pub fn are_named(&self) -> bool {
        !self.names[0].is_empty()
    }
}

fn check_names(functions: &[String], axes: &[OwnAxis]) -> Result<()> {
    if functions != [""] {
        functions
            .iter()
            .try_for_each(|name| check_identifier(name))
            .context("a function")?;
    }
    ensure!(
        functions.iter().all_unique(),
        "two functions have the same name"
    );
    let names = axes.iter().map(|axis| axis.name.to_lowercase());
    let taken = TAKEN.split_whitespace().map(str::to_owned);
    match taken.chain(names).duplicates().next() {
        Some(name) => bail!("--axes: the name {name} is taken, or given twice"),
        None => Ok(()),
    }
}

/// The problem's own, with the values that are given.
fn axes_of(problem: Problem, given: &[OwnAxis]) -> Result<Vec<OwnAxis>> {
    let names = problem.axes().iter().map(|(name, _)| *name).collect_vec();
    if let Some(axis) = given
        .iter()
        .find(|axis| !names.contains(&axis.name.as_str()))
    {
        bail!(
            "--problem {problem} has no axis {}, only {}",
            axis.name,
            names.join(" and ")
        );
    }
    ensure!(
        given.iter().map(|axis| &axis.name).all_unique(),
        "--axes: an axis is given twice"
    );
    let axis = |(name, default): &(&str, &str)| match given.iter().find(|axis| axis.name == *name) {
        Some(axis) => Ok(axis.clone()),
        None => OwnAxis::new(&format!("{name}={default}")),
    };
    problem.axes().iter().map(axis).collect()
}
