//! What the user asked for, as flags or in a TOML file, before it is checked.

use std::path::Path;

use itertools::Itertools;
use toml::Value;

use crate::Result;
use crate::code::Code;
use crate::error::{Context, bail};
use crate::files::read_text;

/// The latest version of the layout of a stored run. A run is stored in the earliest version that can hold it.
pub const FORMAT_VERSION: i64 = 4;

/// The axes of a sweep as users spell them, each named after its flag. [`Plan::new`](super::Plan::new) checks them.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Settings {
    /// The run's name: it goes to data/NAME and plots/NAME.
    pub name: Option<String>,
    /// Primes, such as 2,3,5 or 2..100.
    pub p: Vec<String>,
    /// Residue degrees f of extensions of Q_p, such as 1..4. The fields are those of [`padic::Extension::with_degrees`].
    pub residue_degree: Vec<String>,
    /// Their ramification indices e, such as 1,2.
    pub ramification: Vec<String>,
    /// A weight such as 1,-3,2 or -1/2,0,1; repeatable.
    pub weight: Vec<String>,
    /// A grid of weights, such as 0,-4..4,-2..2:1/2; repeatable.
    pub weight_grid: Vec<String>,
    /// The multiples of a weight, such as 1,-3,2:0..10; repeatable.
    pub weight_ray: Vec<String>,
    /// Whether each trial computes its Gröbner complex, and so its optimal losses at every weight.
    pub all_weights: bool,
    /// The text of a system to sweep, in which `?` is a random coefficient. In a file its key is
    /// `system_text`, and `system` names a file that holds it.
    pub system: Option<String>,
    /// What messages call that text.
    pub source: Option<String>,
    /// The variables of that system, greatest first.
    pub vars: Option<String>,
    /// A name in that system that stands for the prime, or over series for t.
    pub parameter: Option<String>,
    /// A standard problem to sweep, in the place of Gröbner bases.
    pub problem: Option<String>,
    /// Your own functions or rules.
    pub code: Code,
    /// What a manifest says of the code that made its run.
    pub(crate) of_code: OfCode,
    /// The axes of a function or a problem, each such as `size=2..5`; repeatable.
    pub axes: Vec<String>,
    /// What counts of each of its outputs: absolute, relative or valuation.
    pub loss: Option<String>,
    /// Whether the random systems are inhomogeneous.
    pub affine: bool,
    /// What becomes of leading coefficients: exact or inexact.
    pub leads: Option<String>,
    /// All sorted tuples from a range such as 2..4, or one tuple such as 2,2,3; repeatable.
    pub degrees: Vec<String>,
    /// The number of variables.
    pub variables: Option<String>,
    /// The number of polynomials.
    pub polynomials: Option<String>,
    /// The tie-breaking order: grevlex or lex.
    pub order: Option<String>,
    /// Whose coefficients count: signature, minimal, reduced, lex or solutions.
    pub basis: Option<String>,
    /// The input's precisions N, as a list or a range; or auto, or least.
    pub precision: Option<String>,
    /// A list from Qp and Fpt, which is F_p((t)).
    pub field: Vec<String>,
    /// A list from f5, matrix-f5 and f4.
    pub algorithm: Vec<String>,
    /// For F5, a list from latest, earliest, none and most-digits, and the names of your own rules.
    pub rewriting: Vec<String>,
    /// A list from interval and optimal; for a function also float and lattice.
    pub tracking: Vec<String>,
    /// Trials for each weight, prime and tuple of degrees.
    pub trials: Option<String>,
    /// How the inputs are drawn: plain or lines.
    pub sampling: Option<String>,
    /// A share such as 5%: each cell runs until half the width of its interval is that share of its mean, or up to `trials`.
    pub until: Option<String>,
    /// What is stored: trials or summaries.
    pub keep: Option<String>,
    /// The seed of the random systems.
    pub seed: Option<String>,
    /// Run one part of the trials, such as 1/3; `merge` joins the parts.
    pub shard: Option<String>,
    /// Worker threads.
    pub threads: Option<String>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct OfCode {
    pub functions: Vec<String>,
    pub inputs: Option<String>,
    pub rules: Vec<String>,
}

impl Settings {
    /// Reads a configuration or a manifest. Its keys are the names of the flags.
    pub fn read(path: &Path) -> Result<Self> {
        let mut table = read_table(path)?;
        let mut read = || {
            let file = table
                .remove("system")
                .map(|name| scalar(&name))
                .transpose()
                .context("`system`")?;
            let settings = Self::from_table(&table)?;
            let Some(file) = file.map(|name| path.with_file_name("").join(name)) else {
                return Ok(settings);
            };
            Ok::<_, crate::Error>(Self {
                system: Some(read_text(&file)?),
                source: Some(file.display().to_string()),
                ..settings
            })
        };
        read().with_context(|| path.display().to_string())
    }

    pub(crate) fn from_table(table: &toml::Table) -> Result<Self> {
        if let Some(version) = table.get("format_version").filter(|version| {
            !(1..=FORMAT_VERSION).any(|known| scalar(version).ok() == Some(known.to_string()))
        }) {
            bail!(
                "format_version is {version}, but this program reads only 1 to {FORMAT_VERSION}; it may need an upgrade"
            );
        }
        let mut settings = Self::default();
        for (key, value) in table {
            let one = || scalar(value).map(Some);
            let many = || list(value);
            let switch = || value.as_bool().context("expected true or false");
            let mut set = || -> Result<()> {
                match key.as_str() {
                    "format_version" | "program_version" | "stopped" => {}
                    "name" => settings.name = one()?,
                    "p" => settings.p = many()?,
                    "residue_degree" | "residue-degree" => settings.residue_degree = many()?,
                    "ramification" => settings.ramification = many()?,
                    "weight" => settings.weight = many()?,
                    "weight_grid" | "weight-grid" => settings.weight_grid = many()?,
                    "degrees" => settings.degrees = many()?,
                    "variables" => settings.variables = one()?,
                    "polynomials" => settings.polynomials = one()?,
                    "order" => settings.order = one()?,
                    "basis" => settings.basis = one()?,
                    "precision" => settings.precision = Some(many()?.join(",")),
                    "weight_ray" | "weight-ray" => settings.weight_ray = many()?,
                    "system_text" => settings.system = one()?,
                    "vars" => settings.vars = Some(many()?.join(",")),
                    "affine" => settings.affine = switch()?,
                    "all_weights" | "all-weights" => settings.all_weights = switch()?,
                    "parameter" => settings.parameter = one()?,
                    "problem" => settings.problem = one()?,
                    "axes" => settings.axes.extend(many()?),
                    "size" => settings.axes.push(format!("size={}", many()?.join(","))),
                    "loss" => settings.loss = one()?,
                    "rewriting" => settings.rewriting = many()?,
                    "functions" => settings.of_code.functions = many()?,
                    "inputs" => settings.of_code.inputs = one()?,
                    "own_rules" => settings.of_code.rules = many()?,
                    "leads" => settings.leads = one()?,
                    "field" => settings.field = many()?,
                    "algorithm" => settings.algorithm = many()?,
                    "tracking" => settings.tracking = many()?,
                    "trials" => settings.trials = one()?,
                    "sampling" => settings.sampling = one()?,
                    "until" => {
                        settings.until = value
                            .as_float()
                            .map_or_else(one, |share| Ok(Some(share.to_string())))?
                    }
                    "keep" => settings.keep = one()?,
                    "seed" => settings.seed = one()?,
                    "shard" => settings.shard = one()?,
                    "threads" => settings.threads = one()?,
                    _ => bail!(
                        "unknown key; the keys are the names of the experiment's flags in `sweep --help`"
                    ),
                }
                Ok(())
            };
            set().with_context(|| format!("`{key}`"))?;
        }
        Ok(settings)
    }

    pub(super) fn lists_weights(&self) -> bool {
        !(self.weight.is_empty() && self.weight_grid.is_empty() && self.weight_ray.is_empty())
    }

    /// These settings, with the gaps filled from a file's.
    pub fn or(self, file: Self) -> Self {
        let list = |flag: Vec<String>, file| if flag.is_empty() { file } else { flag };
        let weights = if self.all_weights || self.lists_weights() {
            &self
        } else {
            &file
        };
        Self {
            weight: weights.weight.clone(),
            weight_grid: weights.weight_grid.clone(),
            weight_ray: weights.weight_ray.clone(),
            all_weights: weights.all_weights,
            name: self.name.or(file.name),
            p: list(self.p, file.p),
            residue_degree: list(self.residue_degree, file.residue_degree),
            ramification: list(self.ramification, file.ramification),
            source: if self.system.is_some() {
                self.source
            } else {
                file.source
            },
            vars: self.vars.or(file.vars.filter(|_| {
                self.system.is_none() || file.system.is_none() || self.system == file.system
            })),
            system: self.system.or(file.system),
            affine: self.affine || file.affine,
            parameter: self.parameter.or(file.parameter),
            problem: self.problem.or(file.problem),
            code: self.code,
            of_code: file.of_code,
            axes: overriding(self.axes, file.axes),
            loss: self.loss.or(file.loss),
            rewriting: list(self.rewriting, file.rewriting),
            leads: self.leads.or(file.leads),
            degrees: list(self.degrees, file.degrees),
            variables: self.variables.or(file.variables),
            polynomials: self.polynomials.or(file.polynomials),
            order: self.order.or(file.order),
            basis: self.basis.or(file.basis),
            precision: self.precision.or(file.precision),
            field: list(self.field, file.field),
            algorithm: list(self.algorithm, file.algorithm),
            tracking: list(self.tracking, file.tracking),
            trials: self.trials.or(file.trials),
            sampling: self.sampling.or(file.sampling),
            until: self.until.or(file.until),
            keep: self.keep.or(file.keep),
            seed: self.seed.or(file.seed),
            shard: self.shard.or(file.shard),
            threads: self.threads.or(file.threads),
        }
    }
}

/// The axes of a file, each in the flags' spelling if they have it, and then the others of the flags.
fn overriding(mut flags: Vec<String>, mut file: Vec<String>) -> Vec<String> {
    let name = |axis: &str| axis.split('=').next().unwrap_or_default().trim().to_owned();
    for axis in &mut file {
        if let Some(position) = flags.iter().position(|flag| name(flag) == name(axis)) {
            *axis = flags.remove(position);
        }
    }
    [file, flags].concat()
}

pub(crate) fn read_table(path: &Path) -> Result<toml::Table> {
    read_text(path)?
        .parse()
        .map_err(crate::Error::invalid)
        .with_context(|| path.display().to_string())
}

fn scalar(value: &Value) -> Result<String> {
    match value {
        Value::String(text) => Ok(text.clone()),
        Value::Integer(number) => Ok(number.to_string()),
        _ => bail!("expected a whole number or a string, but found {value}"),
    }
}

/// The values of a repeatable flag. An array of plain numbers is one value, as `1,-3,2` is.
fn list(value: &Value) -> Result<Vec<String>> {
    let joined = |items: &[Value]| {
        items
            .iter()
            .map(scalar)
            .process_results(|mut items| items.join(","))
    };
    let is_number = |item: &Value| {
        item.as_str().map_or(item.is_integer(), |text| {
            crate::choices::parse_rational(text).is_ok()
        })
    };
    match value.as_array() {
        None => Ok(vec![scalar(value)?]),
        Some(items) if items.is_empty() => bail!("the list is empty"),
        Some(items) if items.iter().all(is_number) => Ok(vec![joined(items)?]),
        Some(items) => items
            .iter()
            .map(|item| {
                item.as_array()
                    .map_or_else(|| scalar(item), |inner| joined(inner))
            })
            .collect(),
    }
}
