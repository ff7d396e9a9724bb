//! The answer as one JSON object.

use f5::{GroebnerBasis, InexactField, Polynomial, ValuedField, parallel};
use rug::Rational;
use serde::Serialize;

use super::residue_field;
use crate::explanation::{self, stage_name};
use crate::gb::answer::CommonForm;
use crate::gb::verdict::Certificate;
use crate::gb::{Answer, Losses};
use crate::{Basis, Choice};

#[derive(Serialize)]
struct Object {
    variables: Vec<String>,
    status: &'static str,
    basis: Vec<Element>,
    basis_kind: &'static str,
    input_format: &'static str,
    field: String,
    weight: Vec<String>,
    convention: &'static str,
    order: &'static str,
    route: &'static str,
    certificate: &'static str,
    /// What the status means here, and any caveat.
    notes: Vec<String>,
    truncated_at: Option<u32>,
    /// Under optimal tracking, whether every precision is proved to be the best.
    #[serde(skip_serializing_if = "Option::is_none")]
    precision_is_optimal: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    losses: Option<Losses>,
    #[serde(skip_serializing_if = "Option::is_none")]
    explanation: Option<serde_json::Value>,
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

pub fn render(answer: &Answer) -> String {
    let report = answer.report();
    let kind = answer.basis_kind;
    let matrix = |m: &f5::MatrixSize| Matrix {
        stage: stage_name(m.stage),
        degree: m.degree,
        rows: m.rows,
        columns: m.columns,
    };
    let object = Object {
        variables: answer.variables().to_vec(),
        status: answer.status(),
        basis: match answer.basis.common_form() {
            CommonForm::Exact(basis) => elements(basis, kind, |_, c: &Rational| c.to_string()),
            CommonForm::Inexact(basis) => elements(&basis, kind, InexactField::representative),
        },
        basis_kind: kind.name(),
        input_format: answer.input_format.name(),
        field: answer.field_name(),
        weight: answer.weight(),
        convention: answer.convention.name(),
        order: answer.order.name(),
        route: answer.route(),
        certificate: Certificate::of(report).name(),
        notes: answer.notes.clone(),
        truncated_at: report.truncated_at,
        precision_is_optimal: answer.precision_is_optimal,
        losses: answer.losses,
        explanation: answer.explanation.as_ref().map(explanation::json),
        work: Work {
            matrices: report.matrices.iter().map(matrix).collect(),
            zero_rows: report.zero_rows,
            completion_elements: report.completion_elements,
            primes: report.primes,
        },
        hilbert: answer.hilbert.as_ref().map(|series| Hilbert {
            series: series.to_string(),
            dimension: series.dimension(),
            degree: series
                .degree()
                .to_u64()
                .map_or_else(|| series.degree().to_string().into(), Into::into),
        }),
        initial_ideal: (answer.initial_ideal.as_ref()).map(|ideal| Initial {
            residue_field: residue_field(ideal),
            generators: ideal.to_strings(),
        }),
        in_tropical_variety: answer.in_tropical_variety,
    };
    serde_json::to_string(&object).expect("an object with string keys")
}

fn elements<F: ValuedField>(
    basis: &GroebnerBasis<F>,
    kind: Basis,
    representative: fn(&F, &F::Element) -> String,
) -> Vec<Element> {
    let ring = basis.ring();
    let term = |(monomial, c): &(_, F::Element)| Term {
        monomial: ring.format_monomial(monomial),
        coefficient: representative(ring.field(), c),
        precision: ring.field().absolute_precision(c),
    };
    let element = |f: &&Polynomial<F::Element>| Element {
        lead: ring.format_monomial(&f.terms()[0].0),
        polynomial: ring.format(f),
        terms: ring.sorted_terms(f).into_iter().map(term).collect(),
    };
    parallel::map(&kind.elements(basis), element)
}
