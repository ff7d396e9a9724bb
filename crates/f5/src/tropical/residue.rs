//! Computations with initial forms, over the residue field.

use polyhedra::Polyhedron;
use rug::{Integer, Rational};

use super::saturation::{Forms, saturate};
use crate::field::ResidueField;
use crate::polynomials::homogenized;
use crate::{
    Algorithm, Error, HilbertSeries, Monomial, Options, Polynomial, PrimeField, Rationals, Result,
    Ring, TermOrder, TieBreak, ValuedField, engine, routes,
};

/// A polynomial over the residue field. In characteristic p its coefficients are `1..p`.
pub(super) type Form = Polynomial<Rational>;

/// The polynomials over the residue field, in some number of variables.
pub(super) struct Residues {
    field: ResidueField,
    /// The same field in a machine word, if it fits.
    words: Option<PrimeField>,
    names: Vec<String>,
    options: Options,
}

/// What is left of an initial ideal in the torus, modulo the subtorus along its cell.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum TorusPart {
    Empty,
    /// A finite scheme of this length.
    Finite(u64),
    Infinite,
}

impl Residues {
    pub fn new(characteristic: &Integer, variables: usize, options: &Options) -> Result<Self> {
        let prime = characteristic.to_i64().filter(|&prime| prime > 0);
        Ok(Self {
            field: ResidueField(characteristic.clone()),
            words: prime.map(|prime| PrimeField::of_known_prime(prime.unsigned_abs())),
            names: (0..=variables).map(|i| format!("x{i}")).collect(),
            options: (options.inner().algorithm(Algorithm::F4).certify(true)).without_counts(),
        })
    }

    fn ring<K: ValuedField>(&self, field: K, order: TermOrder) -> Result<Ring<K>> {
        Ring::new(field, &self.names[..order.variables()], order)
    }

    /// The minimal leads of the ideal of some forms, for the terms of least weight.
    pub fn leads(&self, forms: &[Form], weight: &[i64]) -> Result<Vec<Monomial>> {
        let order = TermOrder::new(weight.iter().copied(), TieBreak::Grevlex)?;
        Ok(match self.words {
            Some(field) => {
                let ring = self.ring(field, order)?;
                engine::compute(&ring, &[], &in_words(field, forms), &self.options)?
                    .leading_monomials()
            }
            None => {
                let ring = self.ring(self.field.clone(), order)?;
                engine::compute(&ring, &[], forms, &self.options)?.leading_monomials()
            }
        })
    }

    /// The Hilbert series of the saturation of some forms by all variables.
    pub fn series_in_torus(&self, forms: &[Form]) -> Result<HilbertSeries> {
        let variables = forms
            .first()
            .map_or(self.names.len() - 1, |f| f.lead().exponents().len());
        if forms.iter().any(|f| f.terms.len() == 1) {
            return Ok(HilbertSeries::of_monomial_ideal(
                variables,
                &[Monomial::one(variables)],
            ));
        }
        if forms.is_empty() {
            return Ok(HilbertSeries::of_ring(variables));
        }
        let all: Vec<usize> = (0..variables).collect();
        let order = TermOrder::grevlex(variables);
        let options = &self.options;
        Ok(if let Some(field) = self.words {
            let ring = self.ring(field, order)?;
            let method =
                |ring: &Ring<_>, system: &[_]| routes::direct_and_reduced(ring, system, options);
            saturate(&ring, &in_words(field, forms), &all, &method)?.series
        } else {
            let Forms { series, .. } = if self.field.0.is_zero() {
                let method =
                    |ring: &Ring<_>, system: &[_]| routes::fastest_over_q(ring, system, options);
                saturate(
                    &self.ring(Rationals::trivial(), order)?,
                    forms,
                    &all,
                    &method,
                )?
            } else {
                let method = |ring: &Ring<_>, system: &[_]| {
                    routes::direct_and_reduced(ring, system, options)
                };
                saturate(&self.ring(self.field.clone(), order)?, forms, &all, &method)?
            };
            series
        })
    }

    /// For the initial forms of a basis on a cell of the Gröbner complex.
    ///
    /// Their scheme in the torus is stable under the subtorus along the cell. Let the cell project one to one onto some
    /// coordinates, with lattice index δ. The subtorus covers the torus of those coordinates by a flat map of degree δ,
    /// in any characteristic. So setting them to 1 leaves δ times the length of the quotient.
    pub fn torus_part(&self, forms: &[Form], cell: &Polyhedron) -> Result<TorusPart> {
        if forms.is_empty() {
            return Ok(TorusPart::Finite(1));
        }
        let projection = cell.projection()?;
        let is_kept = |i: &usize| !projection.coordinates.contains(i);
        let kept: Vec<usize> = (0..cell.ambient_dimension()).filter(is_kept).collect();
        let section = |f: &Form| {
            let least = |i: usize| {
                f.terms
                    .iter()
                    .map(|(m, _)| m.exponents()[i])
                    .min()
                    .unwrap_or(0)
            };
            let content: Vec<u32> = kept.iter().map(|&i| least(i)).collect();
            let exponents = |m: &Monomial| {
                Monomial::new(
                    kept.iter()
                        .zip(&content)
                        .map(|(&i, low)| m.exponents()[i] - low),
                )
            };
            homogenized(&f.map_monomials(exponents))
        };
        let series = self.series_in_torus(&forms.iter().map(section).collect::<Vec<_>>())?;
        Ok(match series.dimension() {
            None | Some(0) => TorusPart::Empty,
            Some(1) => TorusPart::Finite(multiplicity(series.degree() / projection.index)?),
            Some(_) => TorusPart::Infinite,
        })
    }
}

fn multiplicity(length: Integer) -> Result<u64> {
    length.to_u64().ok_or_else(|| {
        Error::TooLarge(format!(
            "a cell has the multiplicity {length}, past the limit of 2^64 - 1"
        ))
    })
}

fn in_words(field: PrimeField, forms: &[Form]) -> Vec<Polynomial<u64>> {
    let form = |f: &Form| f.map(|c| field.residue(c.numer()));
    forms.iter().map(form).collect()
}
