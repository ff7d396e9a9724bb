//! The native half of the Python package. Only plain Python values cross: never a number of GMP's, whose
//! allocator Sage replaces in its own copy.

mod algebra;
mod allocator;
mod errors;
mod explanations;
mod figures;
mod geometry;
mod numbers;
mod padic;
mod question;
mod worker;

use std::ffi::OsString;
use std::path::PathBuf;

use experiments::embedded::{Job, Output};
use figures::{Figure, to_figure};
use pyo3::prelude::*;
use pyo3::types::PyBytes;
use worker::Limits;

fn run_command(
    py: Python<'_>,
    arguments: Vec<OsString>,
    functions: Option<padic::Functions>,
) -> PyResult<Output> {
    let job = Job::new(arguments).map_err(|error| errors::convert(py, &error))?;
    let limits = Limits::of_memory(Some(job.memory_limit()));
    let failures = padic::Failures::default();
    let shared = failures.clone();
    let output = worker::run_with_caller(py, limits, move |control, caller| {
        job.run(
            functions.unwrap_or_default().code(&caller, &shared),
            control,
        )
    });
    output.map_err(|error| failures.blame(py, error))
}

/// Runs the command `trial`. Returns the explanation of a basis, and that of a function.
#[pyfunction]
fn explain_trial(
    py: Python<'_>,
    arguments: Vec<OsString>,
    functions: Option<padic::Functions>,
) -> PyResult<(
    Option<explanations::Explanation>,
    Option<padic::Explanation>,
)> {
    let replay = run_command(py, arguments, functions)?
        .replay
        .expect("that of `trial`");
    Ok((
        replay.explanation.ok().map(Into::into),
        replay.of_function.map(padic::plain_explanation),
    ))
}

/// Runs a command on runs. Returns its text, the data folders that it completed, and its figures.
#[pyfunction]
#[pyo3(signature = (arguments, functions = None))]
fn command(
    py: Python<'_>,
    arguments: Vec<OsString>,
    functions: Option<padic::Functions>,
) -> PyResult<(String, Vec<PathBuf>, Vec<Figure<'_>>)> {
    let output = run_command(py, arguments, functions)?;
    Ok((
        output.text,
        output.runs.into_iter().map(|store| store.data).collect(),
        output
            .figures
            .into_iter()
            .map(|figure| to_figure(py, figure))
            .collect(),
    ))
}

/// The manifest of a stored run.
#[pyfunction]
fn manifest(py: Python<'_>, out: PathBuf, name: String) -> PyResult<String> {
    worker::run(py, Limits::default(), move |_| {
        Ok(lab::sweep::Store::new(&out, &name)?.plan()?.manifest())
    })
}

/// The primes and the tuples of degrees of a stored run, and its trials for each.
#[pyfunction]
fn shape(py: Python<'_>, out: PathBuf, name: String) -> PyResult<(Vec<u64>, Vec<Vec<u32>>, u64)> {
    worker::run(py, Limits::default(), move |_| {
        let plan = lab::sweep::Store::new(&out, &name)?.plan()?;
        let degrees = if plan.has_functions() {
            &[]
        } else {
            plan.degrees()
        };
        let mut primes = plan.primes().to_vec();
        primes.dedup();
        Ok((primes, degrees.to_vec(), plan.trials()))
    })
}

/// One of a run's CSV files, from its checked trials.
#[pyfunction]
#[pyo3(signature = (out, name, file, outputs = None))]
fn csv(
    py: Python<'_>,
    out: PathBuf,
    name: String,
    file: String,
    outputs: Option<String>,
) -> PyResult<Bound<'_, PyBytes>> {
    let bytes = worker::run(py, Limits::default(), move |control| {
        let store = lab::sweep::Store::new(&out, &name)?;
        Ok(match outputs {
            Some(outputs) => store
                .statistics_of(outputs.parse()?)?
                .export(&file, control)?,
            None => store.export(&file, control)?,
        })
    })?;
    Ok(PyBytes::new(py, &bytes))
}

/// A user's file, in whichever encoding it marks.
#[pyfunction]
fn read_text(py: Python<'_>, path: PathBuf) -> PyResult<String> {
    worker::run(py, Limits::default(), move |_| {
        Ok(lab::files::read_text(&path)?)
    })
}

/// The `experiments` program.
#[pyfunction]
fn main(py: Python<'_>, arguments: Vec<OsString>, program: PathBuf) -> u8 {
    py.detach(|| experiments::main(arguments, Some(program)))
}

/// Panics on a worker, so that a test can see the interpreter survive.
#[pyfunction]
fn panic(py: Python<'_>) -> PyResult<()> {
    worker::run(py, Limits::default(), |_| panic!("on purpose"))
}

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<algebra::Basis>()?;
    module.add_class::<algebra::Solved>()?;
    module.add_class::<explanations::Explanation>()?;
    module.add_class::<padic::Field>()?;
    module.add_class::<padic::Number>()?;
    module.add_class::<padic::Sampler>()?;
    module.add_class::<padic::Tracked>()?;
    module.add_function(wrap_pyfunction!(explain_trial, module)?)?;
    module.add_class::<geometry::Complex>()?;
    module.add_class::<geometry::Variety>()?;
    module.add_function(wrap_pyfunction!(algebra::basis, module)?)?;
    module.add_function(wrap_pyfunction!(algebra::solve, module)?)?;
    module.add_function(wrap_pyfunction!(algebra::names_prime, module)?)?;
    module.add_function(wrap_pyfunction!(figures::save_figure, module)?)?;
    module.add_function(wrap_pyfunction!(command, module)?)?;
    module.add_function(wrap_pyfunction!(manifest, module)?)?;
    module.add_function(wrap_pyfunction!(shape, module)?)?;
    module.add_function(wrap_pyfunction!(csv, module)?)?;
    module.add_function(wrap_pyfunction!(read_text, module)?)?;
    module.add_function(wrap_pyfunction!(main, module)?)?;
    module.add_function(wrap_pyfunction!(panic, module)?)
}
