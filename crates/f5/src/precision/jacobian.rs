//! Optimal precision for any basis of n affine equations in n unknowns whose solutions are simple.
//!
//! In the quotient, an element g is `Σ a_i f_i` to first order, where `a J = ∇g` for the Jacobian matrix J.
//! Its derivative in the coefficient of `x^u` in `f_i` is the class of `a_i x^u`. Cauchy's estimate bounds
//! the higher orders, as in [`super::quotient`].

use rand::{Rng, SeedableRng};
use rustc_hash::FxHashMap;

use super::derivatives::INFINITE;
use super::quotient::{cut_by, radii};
use super::{FirstOrder, OptimalPrecision, System};
use crate::affine::algebra::Algebra;
use crate::affine::{Staircase, linear};
use crate::{Error, GroebnerBasis, InexactField, Monomial, Options, Result, Ring, Status, TermOrder};

/// A run with interval tracking, to the lex basis or to the tropical one.
struct Run<F: InexactField> {
    basis: GroebnerBasis<F>,
    algebra: Algebra<F>,
    lex: Option<Staircase<F::Element>>,
}

impl<F: InexactField> Run<F> {
    fn new(ring: &Ring<F>, system: &System<F>, is_lex: bool, options: &Options) -> Result<Self> {
        let tropical = ring.quotient_basis(system, options)?;
        let algebra = Algebra::new(&tropical, options)?;
        let lex = is_lex.then(|| Staircase::new(&algebra, options)).transpose()?;
        Ok(Self { basis: lex.as_ref().map_or(Ok(tropical.clone()), |lex| lex.basis(&tropical))?, algebra, lex })
    }

    /// The same on other digits, if that gives the same leads.
    fn again(&self, ring: &Ring<F>, system: &System<F>, options: &Options) -> Result<Option<Self>> {
        match Self::new(ring, system, self.lex.is_some(), options) {
            Err(Error::Undecided { .. } | Error::PositiveDimension { .. }) => Ok(None),
            Err(error) => Err(error),
            Ok(run) => Ok((run.basis.leading_monomials() == self.basis.leading_monomials()).then_some(run)),
        }
    }

    /// The change of each term of each tail; `None` if the Jacobian matrix may not be invertible.
    fn first_order(
        &self,
        system: &System<F>,
        radii: &[Vec<Option<i64>>],
        options: &Options,
    ) -> Result<Option<Vec<Vec<FirstOrder>>>> {
        let (algebra, field, size) = (&self.algebra, &self.algebra.field, self.algebra.dimension());
        if system.len() != algebra.matrices.len() {
            return Ok(None);
        }
        let (mut classes, mut rows, mut claim) = (algebra.multiples(algebra.one.clone()), Vec::new(), options.claim());
        claim.resize((system.len() * size).pow(2) * size_of::<F::Element>())?;
        for variable in 0..system.len() {
            let mut columns = Vec::new();
            for f in system {
                columns.extend(
                    algebra.multiples(classes.by_polynomial(&f.derivative(field, variable))).by_basis(options)?,
                );
            }
            columns.extend(self.basis.elements.iter().map(|g| classes.by_polynomial(&g.derivative(field, variable))));
            rows.extend((0..size).map(|i| columns.iter().map(|column| column[i].clone()).collect::<Vec<_>>()));
        }
        let Some(cofactors) = linear::solve(field, rows, options)? else { return Ok(None) };
        let standard = self.lex.as_ref().map_or(&algebra.monomials, |lex| &lex.monomials);
        let position: FxHashMap<&Monomial, usize> = standard.iter().zip(0..).collect();
        let mut changes = Vec::new();
        for (k, g) in self.basis.elements.iter().enumerate() {
            let mut least = vec![FirstOrder::NONE; size];
            for (i, (f, radii)) in system.iter().zip(radii).enumerate() {
                let mut products =
                    algebra.multiples(cofactors[i * size..][..size].iter().map(|row| row[k].clone()).collect());
                for (monomial, radius) in f.terms.iter().zip(radii).filter_map(|((m, _), radius)| Some((m, (*radius)?)))
                {
                    options.check_stop()?;
                    let class = products.by(monomial);
                    let derivative = self.lex.as_ref().map_or_else(|| class.to_vec(), |lex| lex.tail(field, class));
                    least.iter_mut().zip(&derivative).for_each(|(least, c)| least.include(radius, field.valuation(c)));
                }
            }
            changes.push(g.terms[1..].iter().map(|(monomial, _)| least[position[monomial]]).collect());
        }
        Ok(Some(changes))
    }

    /// The precision of a coefficient of an element.
    fn precision(&self, element: usize, monomial: &Monomial) -> i64 {
        let coefficient = self.basis.elements[element].coefficient(monomial);
        coefficient.and_then(|c| self.algebra.field.absolute_precision(c)).unwrap_or(INFINITE)
    }
}

/// The precisions of a certified basis, from one run at fewer digits than the input has.
pub(super) fn optimal_precisions<F: InexactField>(
    basis: &GroebnerBasis<F>,
    system: &System<F>,
) -> Result<Vec<OptimalPrecision>> {
    let (field, is_lex, options) = (basis.ring.field(), basis.ring.order().is_lex(), Options::default());
    let ring = if is_lex {
        basis.ring.with_order(TermOrder::grevlex(basis.ring.variables().len()).degree_first())?
    } else {
        basis.ring.clone()
    };
    let radii = radii(field, system);
    let cut = radii.iter().flatten().flatten().min().map_or(0, |least| (least / 3).max(1));
    let blurred = cut_by(&ring, system, cut);
    let ill_conditioned =
        || Error::IllConditioned { degree: basis.minimal().last().map_or(0, |f| f.lead().degree() as u32) };
    let run = Run::new(&ring, &blurred, is_lex, &options)?;
    if run.basis.report.status != Status::Certified || run.basis.leading_monomials() != basis.leading_monomials() {
        return Err(ill_conditioned());
    }
    let changes = run.first_order(&blurred, &radii, &options)?.ok_or_else(ill_conditioned)?;
    let mut precisions = Vec::new();
    for (g, changes) in run.basis.elements.iter().zip(changes) {
        for ((monomial, c), change) in g.terms[1..].iter().zip(changes) {
            let Some(higher_order) = field.absolute_precision(c).map(|known| known + 2 * cut) else { continue };
            precisions.push(OptimalPrecision {
                lead: g.lead().clone(),
                monomial: monomial.clone(),
                precision: change.valuation.min(higher_order),
                is_optimal: change.is_attained && change.valuation < higher_order,
                may_vanish: !change.is_attained && !matches!(field.valuation(c), crate::Valuation::Known(_)),
            });
        }
    }
    Ok(precisions)
}

/// Where the method does not apply, the result has the precisions of interval tracking, all unproved.
pub(super) fn optimal_basis<F: InexactField>(
    ring: &Ring<F>,
    system: &System<F>,
    is_lex: bool,
    options: &Options,
) -> Result<GroebnerBasis<F>> {
    let (field, radii, whole) = (ring.field(), radii(ring.field(), system), Run::new(ring, system, is_lex, options)?);
    let mut basis = whole.basis.clone();
    basis.report.unproved_precisions = basis.inexact_coefficients().len();
    let precisions = || radii.iter().flatten().flatten().copied();
    let (Some(least), Some(greatest)) = (precisions().min(), precisions().max()) else { return Ok(basis) };
    let loss =
        basis.inexact_coefficients().iter().map(|(i, m)| greatest - whole.precision(*i, m)).max().unwrap_or(0).max(0);
    let mut working = greatest.max(0) + 2 * loss + 16;
    if basis.report.status == Status::Conditional {
        check_staircase(ring, system, &whole, working, options)?;
    }

    let mut found = None;
    for _ in 0..3 {
        let centre = ring.move_inexact(system, |c| field.simplest_lift(c, working));
        let Some(run) = whole.again(ring, &centre, options)? else { break };
        let Some(changes) = run.first_order(&centre, &radii, options)? else { break };
        let has_digits = |(i, (g, changes)): (usize, (&crate::Polynomial<_>, &Vec<FirstOrder>))| {
            g.terms[1..]
                .iter()
                .zip(changes)
                .all(|((m, _), change)| change.is_attained && change.valuation <= run.precision(i, m))
        };
        let is_enough = run.basis.elements.iter().zip(&changes).enumerate().all(has_digits);
        (found, working) = (Some((run, changes)), 2 * working);
        if is_enough {
            break;
        }
    }
    let Some((centre, changes)) = found else { return Ok(basis) };

    // The deepest cut that a run survives gives the best bound.
    let mut deepest = None;
    for kept in [1, 2, 3, 4, 6].map(|eighths| least * eighths / 8).into_iter().filter(|kept| (1..least).contains(kept))
    {
        let run = whole.again(ring, &cut_by(ring, system, least - kept), options)?;
        deepest = run.filter(|run| run.basis.report.status == basis.report.status).map(|run| (run, least - kept));
        if deepest.is_some() {
            break;
        }
    }
    let (blurred, cut) = deepest.as_ref().map_or((&whole, 0), |(run, cut)| (run, *cut));
    for (i, (g, changes)) in centre.basis.elements.iter().zip(changes).enumerate() {
        for ((monomial, c), change) in g.terms[1..].iter().zip(changes) {
            let (known, higher_order) =
                (whole.precision(i, monomial), blurred.precision(i, monomial).saturating_add(2 * cut));
            let precision = change.valuation.min(higher_order).min(centre.precision(i, monomial));
            let term = basis.elements[i].terms.iter_mut().find(|(other, _)| other == monomial);
            if let Some((_, value)) = term.filter(|_| known <= precision && precision != INFINITE) {
                *value = field.with_precision(c, precision);
                let is_optimal = change.is_attained && change.valuation == precision && precision < higher_order;
                basis.report.unproved_precisions -= usize::from(is_optimal);
            }
        }
    }
    Ok(basis)
}

/// Other leads at a pseudo-random lift show that the precision does not determine them.
fn check_staircase<F: InexactField>(
    ring: &Ring<F>,
    system: &System<F>,
    whole: &Run<F>,
    working: i64,
    options: &Options,
) -> Result<()> {
    let (field, mut rng) = (ring.field(), rand_chacha::ChaCha8Rng::seed_from_u64(0));
    let uniformizer =
        field.expansion(&Some(field.residue_characteristic()).filter(|p| *p != 0).unwrap_or(65536.into()), 2 * working);
    let lift = ring.move_inexact(system, |c| {
        let step = field.pow(&uniformizer, field.absolute_precision(c).unwrap_or(0).max(0) as u32);
        field.add(
            &field.with_precision(c, 2 * working),
            &field.mul(&step, &field.expansion(&rng.next_u64().into(), 2 * working)),
        )
    });
    match Run::new(ring, &lift, whole.lex.is_some(), options) {
        Ok(run) if run.basis.leading_monomials() != whole.basis.leading_monomials() => {
            let leads = run.basis.leading_monomials();
            let moved = whole.basis.minimal().find(|f| !leads.contains(f.lead()));
            Err(Error::IllConditioned { degree: moved.map_or(0, |f| f.lead().degree() as u32) })
        }
        Ok(_) | Err(Error::Undecided { .. }) => Ok(()),
        Err(error) => Err(error),
    }
}
