//! Figures as plain values.

use experiments::embedded;
use pyo3::prelude::*;
use pyo3::types::PyBytes;

/// The files of a figure by extension, and the header and rows of its points.
pub type Figure<'py> = (
    Vec<(&'static str, Bound<'py, PyBytes>)>,
    Vec<&'static str>,
    Vec<Vec<String>>,
);

pub fn to_figure(py: Python<'_>, figure: embedded::Figure) -> Figure<'_> {
    let files = figure
        .files
        .iter()
        .map(|(extension, bytes)| (*extension, PyBytes::new(py, bytes)));
    (files.collect(), figure.points.0, figure.points.1)
}
