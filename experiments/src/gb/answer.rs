//! What `gb` prints, as JSON or as text.

use std::fmt;

use anyhow::Result;
use f5::{Certificate, GroebnerBasis, Polynomial, Stage, Status, ValuedField};
use itertools::Itertools;
use rayon::prelude::*;
use serde::Serialize;

use super::{Arguments, Convention, Format};
use crate::choices::Tracking;

#[derive(Serialize)]
pub struct Answer {
    variables: Vec<String>,
    status: &'static str,
    basis: Vec<Element>,
    basis_kind: &'static str,
    field: String,
    weight: Vec<String>,
    convention: &'static str,
    order: &'static str,
    certificate: &'static str,
    /// What the status means here, and any caveat.
    notes: Vec<String>,
    truncated_at: Option<u32>,
    /// Under optimal tracking, whether every precision is proved to be the best.
    #[serde(skip_serializing_if = "Option::is_none")]
    precision_is_optimal: Option<bool>,
    work: Work,
    #[serde(skip_serializing_if = "Option::is_none")]
    hilbert: Option<Hilbert>,
    #[serde(skip_serializing_if = "Option::is_none")]
    initial_ideal: Option<Initial>,
    #[serde(skip_serializing_if = "Option::is_none")]
    in_tropical_variety: Option<bool>,
}

#[derive(Serialize)]
struct Element {
    lead: String,
    polynomial: String,
    terms: Vec<Term>,
}

#[derive(Serialize)]
struct Term {
    monomial: String,
    coefficient: String,
    precision: Option<i64>,
}

#[derive(Serialize)]
struct Work {
    matrices: Vec<Matrix>,
    zero_rows: usize,
    completion_elements: usize,
    primes: usize,
}

#[derive(Serialize)]
struct Matrix {
    stage: &'static str,
    degree: u32,
    rows: usize,
    columns: usize,
}

#[derive(Serialize)]
struct Hilbert {
    series: String,
    /// The Krull dimension; null for the whole ring.
    dimension: Option<usize>,
    degree: serde_json::Value,
}

#[derive(Serialize)]
struct Initial {
    residue_field: String,
    generators: Vec<String>,
}

pub fn stage_name(stage: Stage) -> &'static str {
    match stage {
        Stage::Signatures => "signatures",
        Stage::Completion => "completion",
        Stage::Reduction => "reduction",
        Stage::Derivatives => "derivatives",
        Stage::Classical => "classical",
        _ => "modular",
    }
}

/// The status, the certificate, and what a reader must know about them.
fn verdict(report: &f5::Report) -> (&'static str, &'static str, Vec<String>) {
    let (certificate, reason) = match report.certificate {
        Certificate::HilbertSeries => {
            ("hilbert-series", "the leading monomials have the Hilbert series of a regular sequence")
        }
        Certificate::Buchberger => ("buchberger", "Buchberger's criterion holds"),
        Certificate::ClassicalBasis => ("classical-basis", "checked over Q against a classical basis"),
        _ => ("fresh-primes", "checked modulo fresh primes only; --certify proves it over Q"),
    };
    let (status, reason) = match report.status {
        Status::Certified if report.truncated_at.is_some() => ("truncated", reason),
        Status::Certified => ("certified", reason),
        Status::Probable => ("probable", reason),
        _ => {
            ("conditional", "it holds only if some rows of inexact zeros are truly zero, which no precision can prove")
        }
    };
    let mut notes = vec![reason.to_owned()];
    notes.extend(report.truncated_at.map(|bound| format!("this is the basis up to degree {bound} only")));
    notes.extend((report.unproved_precisions > 0).then(|| {
        format!("the input's precision is not large enough for the first-order result to be exact: the digits shown are right, but {} coefficient(s) may have more", report.unproved_precisions)
    }));
    (status, certificate, notes)
}

impl Answer {
    pub fn new<F: ValuedField>(
        arguments: &Arguments,
        field: String,
        basis: &GroebnerBasis<F>,
        representative: impl Fn(&F::Element) -> String + Sync,
    ) -> Result<Self> {
        let (ring, report) = (basis.ring(), basis.report());
        let element = |f: &&Polynomial<F::Element>| {
            let term = |(monomial, c): &(_, F::Element)| Term {
                monomial: ring.format_monomial(monomial),
                coefficient: representative(c),
                precision: ring.field().absolute_precision(c),
            };
            let terms = if arguments.format == Format::Json {
                ring.sorted_terms(f).into_iter().map(term).collect()
            } else {
                Vec::new()
            };
            Element { lead: ring.format_monomial(&f.terms()[0].0), polynomial: ring.format(f), terms }
        };
        let hilbert = arguments.hilbert.then(|| basis.hilbert_series()).transpose()?.map(|series| Hilbert {
            series: series.to_string(),
            dimension: series.dimension(),
            degree: series.degree().to_u64().map_or_else(|| series.degree().to_string().into(), Into::into),
        });
        let initial =
            (arguments.initial_ideal || arguments.tropical_variety).then(|| basis.initial_ideal()).transpose()?;
        let contains_monomial = initial
            .as_ref()
            .filter(|_| arguments.tropical_variety)
            .map(f5::InitialIdeal::contains_monomial)
            .transpose()?;
        let sign: i32 = if arguments.convention == Convention::Max { -1 } else { 1 };
        let (status, certificate, notes) = verdict(report);
        Ok(Self {
            variables: ring.variables().to_vec(),
            status,
            basis: arguments.basis.elements(basis).par_iter().map(element).collect(),
            basis_kind: arguments.basis.name(),
            field,
            weight: ring.order().weights().into_iter().map(|w| (w * sign).to_string()).collect(),
            convention: arguments.convention.name(),
            order: arguments.order.name(),
            certificate,
            notes,
            truncated_at: report.truncated_at,
            precision_is_optimal: (arguments.tracking == Tracking::Optimal).then_some(report.unproved_precisions == 0),
            work: Work {
                matrices: report
                    .matrices
                    .iter()
                    .map(|m| Matrix { stage: stage_name(m.stage), degree: m.degree, rows: m.rows, columns: m.columns })
                    .collect(),
                zero_rows: report.zero_rows,
                completion_elements: report.completion_elements,
                primes: report.primes,
            },
            hilbert,
            initial_ideal: initial.filter(|_| arguments.initial_ideal).map(|ideal| Initial {
                residue_field: if ideal.characteristic().is_zero() {
                    "Q".into()
                } else {
                    format!("F_{}", ideal.characteristic())
                },
                generators: ideal.to_strings(),
            }),
            in_tropical_variety: contains_monomial.map(|contains| !contains),
        })
    }
}

/// All but the basis is a comment, so the whole output pastes into Sage and reads back in.
impl fmt::Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "# variables: {}", self.variables.join(", "))?;
        writeln!(
            f,
            "# field: {}; weight: {} ({} convention); ties: {}",
            self.field,
            self.weight.join(","),
            self.convention,
            self.order
        )?;
        writeln!(f, "# status: {} ({})", self.status, self.notes[0])?;
        self.notes[1..].iter().try_for_each(|note| writeln!(f, "# note: {note}"))?;
        let Work { matrices, zero_rows, completion_elements, primes } = &self.work;
        if let Some(largest) = matrices.iter().max_by_key(|m| m.rows * m.columns) {
            let rest = if *primes > 0 {
                format!("primes: {primes}")
            } else {
                format!("elements added by completion: {completion_elements}")
            };
            writeln!(
                f,
                "# matrices: {}, up to {} x {}; zero rows: {zero_rows}; {rest}",
                matrices.len(),
                largest.rows,
                largest.columns
            )?;
        }
        if let Some(Hilbert { series, dimension, degree }) = &self.hilbert {
            let dimension = dimension
                .map_or("none (the ideal is the whole ring)".into(), |d| format!("{d} (projective {})", d as i64 - 1));
            writeln!(
                f,
                "# Hilbert series: {series}\n# dimension: {dimension}\n# degree: {}",
                degree.to_string().trim_matches('"')
            )?;
        }
        if let Some(Initial { residue_field, generators }) = &self.initial_ideal {
            writeln!(f, "# initial ideal over {residue_field}: [{}]", generators.join(", "))?;
        }
        if let Some(inside) = self.in_tropical_variety {
            writeln!(f, "# the weight lies in the tropical variety: {}", if inside { "yes" } else { "no" })?;
        }
        write!(
            f,
            "# {} basis of size {}:\n[{}]",
            self.basis_kind,
            self.basis.len(),
            self.basis.iter().map(|e| &e.polynomial).format(",\n ")
        )
    }
}
