//! Figures as plain values.

use std::path::PathBuf;

use experiments::embedded;
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::errors;

/// The files of a figure by extension, the CSV of its points and of its fitted constants, and its caption.
pub type Figure<'py> = (
    Vec<(&'static str, Bound<'py, PyBytes>)>,
    Bound<'py, PyBytes>,
    Bound<'py, PyBytes>,
    String,
);

pub fn to_figure(py: Python<'_>, figure: embedded::Figure) -> Figure<'_> {
    let files = figure
        .files
        .iter()
        .map(|(extension, bytes)| (*extension, PyBytes::new(py, bytes)));
    (
        files.collect(),
        PyBytes::new(py, &figure.points),
        PyBytes::new(py, &figure.fits),
        figure.caption,
    )
}

/// Writes them beside each other. Returns the paths of the formats.
#[pyfunction]
pub fn save_figure(
    py: Python<'_>,
    stem: PathBuf,
    files: Vec<(String, Vec<u8>)>,
    points: &[u8],
    fits: Option<&[u8]>,
) -> PyResult<Vec<PathBuf>> {
    let paths = py.detach(|| embedded::save_figure(stem, files, points, fits));
    paths.map_err(|error| errors::convert(py, &error))
}
