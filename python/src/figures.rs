//! Figures as plain values.

use experiments::embedded;
use pyo3::prelude::*;
use pyo3::types::PyBytes;

type Table = (Vec<&'static str>, Vec<Vec<String>>);

/// The files of a figure by extension, its points, and its fitted constants.
pub type Figure<'py> = (Vec<(&'static str, Bound<'py, PyBytes>)>, Table, Table);

pub fn to_figure(py: Python<'_>, figure: embedded::Figure) -> Figure<'_> {
    let files = figure
        .files
        .iter()
        .map(|(extension, bytes)| (*extension, PyBytes::new(py, bytes)));
    (files.collect(), figure.points, figure.fits)
}
