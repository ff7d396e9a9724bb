//! From settings to a plan: defaults, checks and limits.

use std::hash::Hash;
use std::str::FromStr;
use std::sync::Arc;

use itertools::{Itertools, iproduct};
use rug::{Integer, Rational};
use sweep::{Precision, check_name};

use super::axes;
use super::definition::{Plan, Ray, Variant, macaulay_bound};
use super::family::Family;
use super::functions::{Functions, check_identifier};
use super::settings::Settings;
use crate::Result;
use crate::choices::{
    Algorithm, Basis, Choice, Field, Keep, Leads, Loss, Order, Rewriting, Sampling, Tracking,
    Weight,
};
use crate::code::Code;
use crate::error::{Context, bail, ensure};
use crate::limits::check_precision;
use crate::numbers::whole_number;

const MAX_CASES: usize = 200_000;
/// The default number of trials, and the default most under `--until`.
const TRIALS: u64 = 50;
const TRIALS_UNTIL: u64 = 1_000_000;
const MAX_COLUMNS: u32 = 200_000;
/// That of an extension of Q_p.
const MAX_DEGREE: u32 = 100;

/// The distinct values of a repeatable flag, in order.
fn axis<T: Clone + Eq + Hash>(
    flag: &str,
    given: &[String],
    default: &[&str],
    parse: impl Fn(&str) -> Result<Vec<T>>,
) -> Result<Vec<T>> {
    let texts = if given.is_empty() {
        default.to_vec()
    } else {
        given.iter().map(String::as_str).collect()
    };
    let values: Vec<T> = texts
        .into_iter()
        .map(|text| parse(text).with_context(|| format!("--{flag} {text}")))
        .flatten_ok()
        .try_collect()?;
    Ok(values.into_iter().unique().collect())
}

fn choices<T: FromStr<Err = crate::Error>>(text: &str) -> Result<Vec<T>> {
    text.split(',').map(str::parse).collect()
}

fn single<T>(
    flag: &str,
    given: &Option<String>,
    parse: impl Fn(&str) -> Result<T>,
) -> Result<Option<T>> {
    given
        .as_deref()
        .map(parse)
        .transpose()
        .with_context(|| format!("--{flag}"))
}

fn count_up_to(most: u64) -> impl Fn(&str) -> Result<u64> {
    move |text| {
        whole_number(text)
            .ok()
            .filter(|n| (1..=most).contains(n))
            .with_context(|| format!("{text:?} is not a whole number from 1 to {most}"))
    }
}

/// Such as `5%` or `0.05`, in percent.
fn percentage(text: &str) -> Result<f64> {
    let number = |text: &str| text.trim().parse::<f64>().ok();
    let percent = match text.trim().strip_suffix('%') {
        Some(percent) => number(percent),
        None => number(text)
            .filter(|&share| share < 1.0)
            .map(|share| (share * 1e14).round() / 1e12),
    };
    let is_sensible = |percent: &f64| (0.001..=100.0).contains(percent);
    percent
        .filter(is_sensible)
        .with_context(|| format!("{text:?} is not a share from 0.001% to 100%, such as 5% or 0.05"))
}

impl Plan {
    /// Checks the settings, and fills in the defaults.
    pub fn new(settings: &Settings) -> Result<Self> {
        match Functions::new(settings)? {
            Some((functions, code)) => Self::of_functions(settings, functions, code),
            None => Self::of_bases(settings),
        }
    }

    /// It takes the settings that every sweep has from a plan of bases.
    fn of_functions(settings: &Settings, functions: Functions, code: Code) -> Result<Self> {
        let common = Settings {
            name: settings.name.clone(),
            p: settings.p.clone(),
            residue_degree: settings.residue_degree.clone(),
            ramification: settings.ramification.clone(),
            precision: settings.precision.clone(),
            trials: settings.trials.clone(),
            sampling: settings.sampling.clone(),
            until: settings.until.clone(),
            keep: settings.keep.clone(),
            seed: settings.seed.clone(),
            shard: settings.shard.clone(),
            degrees: vec!["1".into()],
            variables: Some("1".into()),
            ..Settings::default()
        };
        if let Some(flag) = flag_of_bases(settings) {
            bail!("{flag} is for Gröbner bases, and not for a function or a --problem");
        }
        let trackings: Vec<Tracking> = axis(
            "tracking",
            &settings.tracking,
            &[Tracking::Interval.name()],
            choices,
        )?;
        ensure!(
            functions.loss == Loss::Absolute || !trackings.contains(&Tracking::Lattice),
            "--tracking lattice has only absolute losses, as its directions are no outputs"
        );
        let sizes = functions
            .size
            .as_ref()
            .and_then(|axis| axis.sizes())
            .unwrap_or(vec![1]);
        let conditions = functions.condition_count();
        ensure!(
            conditions <= MAX_CASES,
            "the axes have more than the limit of {MAX_CASES} combinations"
        );
        let variant = |(ramification, function, &tracking)| Variant {
            field: Field::Qp,
            ramification,
            algorithm: Algorithm::F5,
            tracking,
            rules: None,
            function,
        };
        let mut plan = Self {
            degrees: sizes.iter().map(|&size| vec![size]).collect(),
            variants: iproduct!(indices(settings)?, 0..functions.names.len(), &trackings)
                .map(variant)
                .collect(),
            code,
            ..Self::of_bases(&common)?
        };
        plan.set_functions(functions.clone());
        ensure!(
            !plan.is_on_lines() || !trackings.contains(&Tracking::Lattice),
            "--sampling lines does not find where a lattice loses digits, so it takes no --tracking lattice"
        );
        plan.check_limits()?;
        if let Some(problem) = functions.problem {
            for (condition, shape) in iproduct!(0..conditions, 0..sizes.len()) {
                (problem.input_count(&functions.at(condition, shape)))
                    .with_context(|| format!("--problem {problem}"))?;
            }
        }
        Ok(plan)
    }

    pub(crate) fn set_functions(&mut self, functions: Functions) {
        let numbered =
            (0..functions.condition_count()).map(|position| Weight(vec![position.into()]));
        self.weights = numbered.collect();
        self.functions = Some(functions);
    }

    fn of_bases(settings: &Settings) -> Result<Self> {
        let name = settings.name.clone().context("the run needs a --name")?;
        check_name(&name)?;
        let rules = rules(settings)?;
        let family = family(settings)?;
        let (variables, degrees) = shape(settings, family.as_ref())?;
        let basis: Option<Basis> = single("basis", &settings.basis, str::parse)?;
        let default_tracking = if basis == Some(Basis::Solutions) || settings.all_weights {
            Tracking::Optimal
        } else {
            Tracking::Interval
        };
        let trackings = axis(
            "tracking",
            &settings.tracking,
            &[default_tracking.name()],
            choices,
        )?;
        let basis = basis.unwrap_or(if trackings.contains(&Tracking::Optimal) {
            Basis::Reduced
        } else {
            Basis::Signature
        });
        let needs_affine = matches!(basis, Basis::Lex | Basis::Solutions);
        let until = single("until", &settings.until, percentage)?;
        let trials = single("trials", &settings.trials, count_up_to(1_000_000_000))?;
        let trials = trials.unwrap_or(until.map_or(TRIALS, |_| TRIALS_UNTIL));
        let (primes, residue_degrees) = residue_fields(settings)?;
        let plan = Self {
            name,
            weights: weights(settings, variables, family.as_ref())?,
            has_all_weights: settings.all_weights,
            rays: settings
                .weight_ray
                .iter()
                .map(|text| ray(text))
                .try_collect()?,
            primes,
            residue_degrees,
            degrees,
            variables,
            order: single("order", &settings.order, str::parse)?.unwrap_or(Order::Grevlex),
            basis,
            precisions: single("precision", &settings.precision, axes::precisions)?
                .unwrap_or(vec![Precision::Auto]),
            is_affine: needs_affine
                || family
                    .as_ref()
                    .map_or(settings.affine, |family| !family.is_homogeneous()),
            leads: single("leads", &settings.leads, str::parse)?.unwrap_or(Leads::Exact),
            variants: variants(settings, &trackings, rules.len())?,
            functions: None,
            rules,
            code: settings.code.clone(),
            trials: if family.as_ref().is_some_and(|family| family.unknowns == 0) {
                1
            } else {
                trials
            },
            sampling: single("sampling", &settings.sampling, str::parse)?
                .unwrap_or(Sampling::Plain),
            until,
            keep: single("keep", &settings.keep, str::parse)?.unwrap_or(Keep::Trials),
            seed: single("seed", &settings.seed, whole_number)?.unwrap_or(0),
            shard: single("shard", &settings.shard, str::parse)?,
            family: family.map(Arc::new),
        };
        plan.check_choices(&trackings)?;
        plan.check_extensions()?;
        plan.check_sampling()?;
        plan.check_limits()?;
        Ok(plan)
    }

    fn check_choices(&self, trackings: &[Tracking]) -> Result<()> {
        trackings
            .iter()
            .try_for_each(|tracking| tracking.check_for_bases())?;
        ensure!(
            self.rules == [Rewriting::Latest.name()]
                || self.variants.iter().any(|variant| variant.rules.is_some()),
            "--rewriting is a rule of --algorithm f5, and changes only the losses of --tracking interval"
        );
        let basis = self.basis;
        let is_optimal = trackings.contains(&Tracking::Optimal);
        let is_solved = matches!(basis, Basis::Lex | Basis::Solutions);
        ensure!(
            !self.has_all_weights || trackings == [Tracking::Optimal] && basis == Basis::Reduced,
            "--all-weights measures the reduced basis under optimal tracking: no other loss is constant on each cell"
        );
        ensure!(
            !self.has_all_weights || !self.is_affine,
            "--all-weights needs homogeneous systems"
        );
        ensure!(
            !is_optimal || is_solved || basis == Basis::Reduced,
            "--tracking optimal measures the reduced basis, not --basis {basis}"
        );
        ensure!(
            basis != Basis::Solutions || trackings == [Tracking::Optimal],
            "solutions always come at the optimal precision, so --basis solutions takes no --tracking interval"
        );
        ensure!(
            !is_solved || self.degrees[0].len() >= self.variables,
            "--basis {basis} needs finitely many solutions, and so at least as many polynomials as variables"
        );
        ensure!(
            self.leads == Leads::Exact || !is_optimal && !is_solved,
            "--leads inexact is a reading of interval tracking on a tropical basis"
        );
        Ok(())
    }

    fn check_extensions(&self) -> Result<()> {
        let Some(f) = self.residue_degrees.iter().max() else {
            return Ok(());
        };
        let e = self
            .variants
            .iter()
            .map(|variant| variant.ramification)
            .fold(1, u32::max);
        ensure!(
            f * e <= MAX_DEGREE,
            "--residue-degree {f} and --ramification {e} pass the limit of {MAX_DEGREE} on the degree"
        );
        let mut variables = self.family.iter().flat_map(|family| &family.variables);
        if let Some(name) = variables.find(|name| *name == "a" && *f > 1 || *name == "pi" && e > 1)
        {
            bail!(
                "--system: {name} is a variable there, but it names a generator of the swept fields, which a family cannot use; rename it"
            );
        }
        let refusals = [
            (self.has_series(), "--field Fpt"),
            (self.has_all_weights, "--all-weights"),
            (self.is_on_lines(), "--sampling lines"),
        ];
        if let Some((_, flag)) = refusals.iter().find(|(is_asked, _)| *is_asked) {
            bail!(
                "{flag} is not carried over to extensions of Q_p, so it takes no --residue-degree or --ramification"
            );
        }
        ensure!(
            self.basis != Basis::Solutions
                || (0..self.primes.len()).all(|prime| self.residue_count(prime).to_u64().is_some()),
            "--basis solutions needs residue fields of fewer than 2^64 elements"
        );
        Ok(())
    }

    fn check_sampling(&self) -> Result<()> {
        ensure!(
            !self.has_all_weights
                || !self.is_on_lines() && self.until.is_none() && self.keeps_trials(),
            "--all-weights chooses its weights afterwards from every plain trial, so it takes no --sampling lines, --until or --keep summaries"
        );
        if !self.is_on_lines() {
            return Ok(());
        }
        ensure!(
            self.basis != Basis::Solutions,
            "--sampling lines needs a computation that can be recorded, which --basis solutions is not"
        );
        ensure!(
            self.precisions != [Precision::Least],
            "--sampling lines measures losses, and takes no --precision least"
        );
        ensure!(
            self.family
                .as_ref()
                .is_none_or(|family| family.unknowns > 0),
            "--sampling lines needs a random coefficient in the --system"
        );
        for (family, prime) in iproduct!(
            self.family.iter().filter(|_| self.has_series()),
            &self.primes
        ) {
            ensure!(
                !family.has_multiple_of(*prime),
                "--sampling lines over F_{prime}((t)) takes no constant in the --system that is a multiple of {prime}"
            );
        }
        Ok(())
    }

    fn check_limits(&self) -> Result<()> {
        let cases = self.grid().cases();
        let variables = self.variables;
        ensure!(
            cases <= MAX_CASES,
            "{cases} combinations of weight, prime, precision and degrees pass the limit of {MAX_CASES}"
        );
        for (&prime, field) in iproduct!(
            &self.primes,
            self.variants.iter().map(|variant| variant.field).dedup()
        ) {
            if let Some(&Precision::Fixed(greatest)) = self.precisions.iter().max() {
                check_precision("--precision", greatest, field, &prime.into())?;
            }
            let is_defined = field == Field::Qp
                || self
                    .family
                    .as_ref()
                    .is_none_or(|family| family.is_defined_modulo(prime));
            ensure!(
                is_defined,
                "--system: a denominator is zero in F_{prime}((t))"
            );
        }
        let width = variables - usize::from(!self.is_affine);
        for degrees in self
            .degrees
            .iter()
            .filter(|_| self.family.is_none() && self.functions.is_none())
        {
            let top = macaulay_bound(&degrees[degrees.len().saturating_sub(variables)..]);
            let columns = (Integer::from(top) + width).binomial(width as u32);
            ensure!(
                columns <= MAX_COLUMNS,
                "--degrees {} in {variables} variables needs {columns} columns, past the limit of {MAX_COLUMNS}",
                degrees.iter().join(",")
            );
        }
        Ok(())
    }
}

/// The first of the settings that only a sweep of bases has.
fn flag_of_bases(settings: &Settings) -> Option<&'static str> {
    let flags = [
        ("a weight", settings.lists_weights() || settings.all_weights),
        (
            "--system",
            settings.system.is_some() || settings.vars.is_some(),
        ),
        ("--parameter", settings.parameter.is_some()),
        ("--affine", settings.affine),
        ("--leads", settings.leads.is_some()),
        ("--degrees", !settings.degrees.is_empty()),
        ("--variables", settings.variables.is_some()),
        ("--polynomials", settings.polynomials.is_some()),
        ("--order", settings.order.is_some()),
        ("--basis", settings.basis.is_some()),
        (
            "a --field other than Qp",
            settings.field.iter().any(|field| field != Field::Qp.name()),
        ),
        ("--algorithm", !settings.algorithm.is_empty()),
        (
            "--rewriting",
            !settings.rewriting.is_empty() || !settings.code.rules.is_empty(),
        ),
    ];
    Some(flags.into_iter().find(|(_, is_given)| *is_given)?.0)
}

/// Numbers and ranges between commas.
fn degrees_of_extensions(flag: &str, given: &[String]) -> Result<Vec<u32>> {
    axis(flag, given, &["1"], |text| {
        let numbers = text.split(',').map(axes::whole_numbers).flatten_ok();
        numbers
            .map(|n| Ok(count_up_to(MAX_DEGREE.into())(&n?.to_string())? as u32))
            .collect()
    })
}

fn indices(settings: &Settings) -> Result<Vec<u32>> {
    degrees_of_extensions("ramification", &settings.ramification)
}

/// The primes and the residue degrees of a plan.
fn residue_fields(settings: &Settings) -> Result<(Vec<u64>, Vec<u32>)> {
    let primes = axis("p", &settings.p, &["2,3,101,65519"], axes::primes)?;
    let degrees = degrees_of_extensions("residue-degree", &settings.residue_degree)?;
    Ok(
        match settings.residue_degree.is_empty() && settings.ramification.is_empty() {
            true => (primes, Vec::new()),
            false => iproduct!(primes, degrees).unzip(),
        },
    )
}

/// The values of the axis `rewriting`.
fn rules(settings: &Settings) -> Result<Vec<String>> {
    let given = settings
        .code
        .rules
        .iter()
        .map(|(name, _)| name.as_str())
        .collect_vec();
    for name in &given {
        check_identifier(name).context("rules")?;
        ensure!(
            name.parse::<Rewriting>().is_err(),
            "the name {name} of your rules is taken"
        );
    }
    ensure!(
        given.iter().all_unique(),
        "two of your rules have the same name"
    );
    let is_own =
        |name: &str| given.contains(&name) || settings.of_code.rules.iter().any(|own| own == name);
    let name = |text: &str| match is_own(text.trim()) {
        true => Ok(text.trim().to_owned()),
        false => Ok(text.parse::<Rewriting>()?.to_string()),
    };
    let default = [&[Rewriting::Latest.name()], &given[..]].concat();
    axis("rewriting", &settings.rewriting, &default, |text| {
        text.split(',').map(name).collect()
    })
}

fn ray(text: &str) -> Result<Ray> {
    let (direction, _) = axes::weight_ray(text).with_context(|| format!("--weight-ray {text}"))?;
    Ok(Ray {
        text: text.to_owned(),
        direction,
    })
}

fn family(settings: &Settings) -> Result<Option<Family>> {
    let vars = single("vars", &settings.vars, |text| {
        Ok(f5::parse_variables(text)?)
    })?;
    let Some(text) = &settings.system else {
        ensure!(
            vars.is_none(),
            "--vars names the variables of a --system; random systems take their number from --variables"
        );
        ensure!(
            settings.parameter.is_none(),
            "--parameter is a name in a --system"
        );
        return Ok(None);
    };
    ensure!(
        settings.degrees.is_empty()
            && settings.variables.is_none()
            && settings.polynomials.is_none()
            && !settings.affine,
        "--system gives the shape itself, so it takes no --degrees, --variables, --polynomials or --affine"
    );
    Family::new(text, vars, settings.parameter.as_deref())
        .map(Some)
        .context(settings.source.as_deref().unwrap_or("--system"))
}

/// The number of variables, and the tuples of degrees.
fn shape(settings: &Settings, family: Option<&Family>) -> Result<(usize, Vec<Vec<u32>>)> {
    if let Some(family) = family {
        return Ok((
            family.variables.len(),
            vec![family.degrees().into_iter().sorted().collect()],
        ));
    }
    let variables =
        single("variables", &settings.variables, count_up_to(100))?.unwrap_or(3) as usize;
    let tuple_length = settings
        .degrees
        .iter()
        .find(|text| text.contains(','))
        .map(|text| text.split(',').count());
    let polynomials = single("polynomials", &settings.polynomials, count_up_to(1000))?
        .map(|n| n as usize)
        .or(tuple_length)
        .unwrap_or(variables);
    Ok((
        variables,
        axis("degrees", &settings.degrees, &["2..4"], |text| {
            axes::degree_tuples(text, polynomials)
        })?,
    ))
}

fn weights(settings: &Settings, variables: usize, family: Option<&Family>) -> Result<Vec<Weight>> {
    if settings.all_weights {
        ensure!(
            !settings.lists_weights(),
            "--all-weights takes no --weight, --weight-grid or --weight-ray; `plot` and `table` take any --weight afterwards"
        );
        return Ok(vec![Weight(vec![Rational::new(); variables])]);
    }
    let own = family
        .and_then(|family| family.weight.as_ref())
        .map_or(vec!["0"; variables].join(","), Weight::to_string);
    let default: &[&str] = match settings.weight_grid.is_empty() && settings.weight_ray.is_empty() {
        false => &[],
        true if variables == 3 && family.is_none() => &["0,0,0", "1,-3,2"],
        true => &[&own],
    };
    let names = family.map_or("see --variables".into(), |family| {
        family.variables.join(", ")
    });
    let checked = |weights: Vec<Weight>| {
        for weight in &weights {
            ensure!(
                weight.0.len() == variables,
                "the weight has {} entries, but there are {variables} variables ({names})",
                weight.0.len()
            );
            weight.order(Order::Grevlex)?;
        }
        Ok(weights)
    };
    let listed = axis("weight", &settings.weight, default, |text| {
        checked(vec![text.parse()?])
    })?;
    let grids = axis("weight-grid", &settings.weight_grid, &[], |text| {
        checked(axes::weight_grid(text)?)
    })?;
    let rays = axis("weight-ray", &settings.weight_ray, &[], |text| {
        checked(axes::weight_ray(text)?.1)
    })?;
    Ok(listed
        .into_iter()
        .chain(grids)
        .chain(rays)
        .unique()
        .collect())
}

/// The optimal precision is the same for every algorithm, so only the first computes it.
fn variants(settings: &Settings, trackings: &[Tracking], rules: usize) -> Result<Vec<Variant>> {
    let fields: Vec<Field> = axis("field", &settings.field, &[Field::Qp.name()], choices)?;
    if let Some(field) = fields
        .iter()
        .find(|field| matches!(field, Field::Q | Field::Qt))
    {
        bail!("--field {field} has no Haar measure; a sweep runs over Qp or Fpt");
    }
    let algorithms: Vec<Algorithm> = axis(
        "algorithm",
        &settings.algorithm,
        &[Algorithm::F5.name()],
        choices,
    )?;
    let mut variants = Vec::new();
    for (field, ramification, &tracking, &algorithm) in
        iproduct!(fields, indices(settings)?, trackings, &algorithms)
    {
        let has_rules = tracking == Tracking::Interval && algorithm == Algorithm::F5;
        let variant = |position| Variant {
            field,
            ramification,
            algorithm,
            tracking,
            rules: has_rules.then_some(position),
            function: 0,
        };
        if tracking == Tracking::Interval || algorithm == algorithms[0] {
            variants.extend((0..if has_rules { rules } else { 1 }).map(variant));
        }
    }
    Ok(variants)
}
