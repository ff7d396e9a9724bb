//! A system and its flags, as a request.

use std::collections::HashMap;

use anyhow::{Context, bail};
use lab::gb::{Given, Request};
use pyo3::prelude::*;

use crate::errors;
use crate::numbers::{GivenTerm, from_terms};
use crate::worker::Limits;

/// Polynomials as text or as terms.
#[derive(FromPyObject)]
pub enum Source<'py> {
    Text(String),
    Terms(Vec<Vec<GivenTerm<'py>>>),
}

impl Source<'_> {
    pub fn given(self) -> PyResult<Given> {
        Ok(match self {
            Self::Text(text) => Given::Text(text),
            Self::Terms(polynomials) => Given::Terms(
                polynomials
                    .into_iter()
                    .map(from_terms)
                    .collect::<PyResult<_>>()?,
            ),
        })
    }
}

/// Sets what a flag of the command would. Returns the number of threads, if that is the flag.
fn set(request: &mut Request, flag: &str, value: &str) -> anyhow::Result<Option<usize>> {
    match flag {
        "source" => request.source = value.into(),
        "input_format" => request.input_format = Some(value.parse()?),
        "vars" => request.vars = Some(lab::f5::parse_variables(value)?),
        "names" => request.vars = Some(value.split_whitespace().map(Into::into).collect()),
        "weight" => request.weight = Some(value.parse()?),
        "convention" => request.convention = Some(value.parse()?),
        "order" => request.order = Some(value.parse()?),
        "basis" => request.basis = value.parse()?,
        "homogenize" => request.homogenize = true,
        "degree_bound" => request.degree_bound = Some(value.parse()?),
        "field" => request.field = Some(value.parse()?),
        "extension" => request.extension = Some(value.into()),
        "p" => request.p = Some(value.parse()?),
        "precision" => request.precision = Some(value.parse()?),
        "is_relative" => request.cap = Some(lab::f5::Cap::Relative),
        "digits" => request.digits = Some(value.parse()?),
        "parameter" => request.parameter = Some(value.into()),
        "algorithm" => request.algorithm = Some(value.parse()?),
        "rewriting" => request.rewriting = Some(value.parse()?),
        "tracking" => request.tracking = value.parse()?,
        "route" => request.route = value.parse()?,
        "max_cells" => request.max_cells = Some(value.parse()?),
        "bases" => request.bases = true,
        "no_faces" => request.no_faces = true,
        "prevariety" => request.prevariety = true,
        "tropical_basis" => request.tropical_basis = true,
        "symmetry" => request.symmetry = value.lines().map(Into::into).collect(),
        "certify" => request.certify = true,
        "explain" => request.explain = true,
        "coefficient" => request.coefficient = Some(value.into()),
        "integral" => request.integral = true,
        "series" => request.series = true,
        "hilbert" => request.hilbert = true,
        "initial_ideal" => request.initial_ideal = true,
        "tropical_variety" => request.tropical_variety = true,
        "memory_limit" => request.memory_limit = Some(lab::gb::parse_size(value)?),
        "threads" => return Ok(Some(value.parse()?)),
        _ => bail!("there is no such keyword"),
    }
    Ok(None)
}

pub fn request(
    py: Python<'_>,
    source: Source,
    flags: HashMap<String, String>,
) -> PyResult<(Request, Limits)> {
    let mut request = Request::of(source.given()?);
    let mut threads = None;
    for (flag, value) in &flags {
        threads = threads.or(set(&mut request, flag, value)
            .context(flag.clone())
            .map_err(|error| errors::convert(py, &error))?);
    }
    let memory = request.memory_limit;
    Ok((request, Limits { threads, memory }))
}
