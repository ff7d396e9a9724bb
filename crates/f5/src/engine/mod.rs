//! F5, Matrix-F5 and F4, written once for every field: signatures propose, a certificate decides.
//!
//! A computation has four parts: a table of monomials, the leads found, the matrix of the current degree,
//! and the certifier. Each algorithm is a function of those that it needs.

mod admissible_pairs;
mod certifier;
mod choices;
mod completion;
mod echelon;
mod f5;
mod headings;
mod leads;
mod matrix;
mod matrix_f5;
mod reduction;
mod rows;
mod shape;
mod signature;

use certifier::Certifier;
#[cfg(feature = "bench")]
pub(crate) use echelon::Echelon;
use leads::Leads;
use matrix::Matrix;
use rows::Coefficients;

use crate::polynomials::table::MonomialTable;
use crate::polynomials::{Sparse, System};
use crate::{
    Algorithm, Certificate, GroebnerBasis, Options, Polynomial, Report, Result, Ring, Status,
    ValuedField, sorting,
};

/// A basis of the ideal of a `known` minimal basis, which may be empty, and further generators.
#[inline(never)]
pub(crate) fn compute<F: ValuedField>(
    ring: &Ring<F>,
    known: &System<F>,
    system: &System<F>,
    options: &Options,
) -> Result<GroebnerBasis<F>> {
    let mut generators: Vec<_> = system.iter().filter(|f| !f.is_zero()).collect();
    sorting::sort_by_key(&mut generators, |f| f.lead().degree());
    let given: Vec<_> = known.iter().chain(generators).collect();
    let mut found = run(
        ring,
        &given,
        known.len(),
        Report::default(),
        options,
        &|table, leads, matrix| propose_and_certify(table, leads, matrix, options),
    )?;
    // The generators stand between the known elements and the new ones.
    found.elements.drain(known.len()..given.len());
    for position in found
        .minimal
        .iter_mut()
        .filter(|position| **position >= known.len())
    {
        *position -= given.len() - known.len();
    }
    Ok(found)
}

/// The reduced basis from a minimal one, whose report it continues.
#[inline(never)]
pub(crate) fn interreduce<F: ValuedField>(
    ring: &Ring<F>,
    minimal: &System<F>,
    report: &Report,
    options: &Options,
) -> Result<GroebnerBasis<F>> {
    let given: Vec<_> = minimal.iter().collect();
    let found = run(
        ring,
        &given,
        given.len(),
        report.clone(),
        options,
        &reduction::interreduce,
    )?;
    Ok(GroebnerBasis {
        is_reduced: true,
        ..found
    })
}

/// The normal form of any polynomial, one homogeneous part at a time.
pub(crate) fn normal_form<F: ValuedField>(
    basis: &GroebnerBasis<F>,
    f: &Polynomial<F::Element>,
    options: &Options,
) -> Result<Polynomial<F::Element>> {
    let mut terms = f.terms.clone();
    sorting::sort_by_key(&mut terms, |(monomial, _)| monomial.degree());
    let parts = terms.chunk_by(|a, b| a.0.degree() == b.0.degree());
    let parts: Vec<_> = parts
        .map(|part| Polynomial {
            terms: part.to_vec(),
        })
        .collect();
    let known = basis.minimal.len();
    let given: Vec<_> = basis.minimal().chain(&parts).collect();
    let found = run(
        &basis.ring,
        &given,
        known,
        Report::default(),
        options,
        &reduction::reduce_generators,
    )?;
    Ok(Polynomial {
        terms: found
            .elements
            .into_iter()
            .skip(known)
            .flat_map(|part| part.terms)
            .collect(),
    })
}

type Method<'a> = &'a dyn Fn(&mut MonomialTable, &mut Leads, &mut Matrix) -> Result<()>;

/// Applies a method to some polynomials: a minimal basis of so many `known` elements, and then generators
/// by increasing degree. The result has all the polynomials that the matrix is left with.
#[inline(never)]
fn run<F: ValuedField>(
    ring: &Ring<F>,
    given: &[&Polynomial<F::Element>],
    known: usize,
    report: Report,
    options: &Options,
    method: Method,
) -> Result<GroebnerBasis<F>> {
    let mut table = MonomialTable::reused(ring.order());
    let mut monomials = Vec::with_capacity(32);
    let mut coefficients = Vec::with_capacity(32);
    for f in given {
        let sparse = Sparse::import(&mut table, f);
        monomials.push(sparse.monomials);
        coefficients.push(sparse.coefficients);
    }
    let mut leads = Leads::new(&table, &monomials, known);
    let mut rows = Coefficients::new(ring.field(), coefficients);
    let mut matrix = Matrix::new(monomials, &mut rows, report, options);
    method(&mut table, &mut leads, &mut matrix)?;

    leads.sort_minimal(&table);
    let minimal = leads
        .minimal()
        .iter()
        .map(|element| element.polynomial)
        .collect();
    let Matrix {
        polynomials,
        report,
        ..
    } = matrix;
    let export = |(monomials, coefficients)| {
        Sparse {
            monomials,
            coefficients,
        }
        .export(&table)
    };
    let elements = polynomials
        .into_iter()
        .zip(rows.polynomials)
        .map(export)
        .collect();
    table.keep();
    Ok(GroebnerBasis {
        ring: ring.clone(),
        elements,
        minimal,
        is_reduced: false,
        report,
    })
}

fn propose_and_certify(
    table: &mut MonomialTable,
    leads: &mut Leads,
    matrix: &mut Matrix,
    options: &Options,
) -> Result<()> {
    let mut certifier = Certifier::new(table, leads, options)?;
    match options.algorithm {
        Algorithm::F5 => f5::run(table, leads, matrix, &mut certifier)?,
        Algorithm::MatrixF5 => matrix_f5::run(table, leads, matrix, &mut certifier)?,
        Algorithm::F4 => {}
    }
    let proposed = leads.elements().len();
    let mut outcome = completion::Outcome::default();
    if !certifier.has_regular_series(table, leads)? {
        outcome = completion::run(table, leads, matrix, &mut certifier, options)?;
    }
    let report = &mut matrix.report;
    report.completion_elements = leads.elements().len() - proposed;
    if certifier.has_regular_series(table, leads)? {
        report.certificate = Certificate::HilbertSeries;
        report.status = Status::Certified;
    } else {
        report.certificate = Certificate::Buchberger;
        report.status = if outcome.is_conditional {
            Status::Conditional
        } else {
            Status::Certified
        };
        report.truncated_at = options.degree_bound.filter(|_| outcome.is_truncated);
    }
    Ok(())
}
