//! Optimal precision from runs in the quotient, with no Macaulay matrix to invert.
//!
//! A run on the input cut by k digits gives the derivatives, and bounds all higher orders: interval
//! arithmetic holds over every extension of the field, so a coefficient known there to precision P is
//! analytic on that larger ball, and by Cauchy's estimate its terms of order two and more have
//! valuation `P + 2k` at least on the input's own.

use rustc_hash::FxHashMap;

use super::derivatives::{Bound, INFINITE};
use super::{FirstOrder, OptimalPrecision, Proposal, System, generic};
use crate::quotient::{Solution, Task};
use crate::routes::words::Job;
use crate::{Error, GroebnerBasis, InexactField, Monomial, Options, Polynomial, Result, Ring, Status};

/// What is known of how one coefficient moves.
#[derive(Clone, Copy)]
struct Movement {
    first_order: FirstOrder,
    higher_order: Bound,
    /// The digits that the run in the quotient lost on it.
    loss: i64,
}

impl Movement {
    fn precision(self) -> Bound {
        self.first_order.valuation.min(self.higher_order)
    }

    fn is_optimal(self) -> bool {
        self.precision() == INFINITE || self.first_order.is_attained && self.first_order.valuation < self.higher_order
    }
}

/// For each element, the coefficients that no run has found to be exact zeros.
type Movements = Vec<FxHashMap<Monomial, Movement>>;

pub(super) fn radii<F: InexactField>(field: &F, system: &System<F>) -> Vec<Vec<Option<i64>>> {
    system.iter().map(|f| f.terms.iter().map(|(_, c)| field.absolute_precision(c)).collect()).collect()
}

/// The input less so many digits.
pub(super) fn cut_by<F: InexactField>(ring: &Ring<F>, system: &System<F>, cut: i64) -> Vec<Polynomial<F::Element>> {
    let field = ring.field();
    ring.move_inexact(system, |c| field.with_precision(c, field.absolute_precision(c).unwrap_or(0) - cut))
}

/// A run with derivatives, on the input less `cut` digits.
fn differentiate<F: InexactField>(
    ring: &Ring<F>,
    system: &System<F>,
    radii: &[Vec<Option<i64>>],
    cut: i64,
    options: &Options,
) -> Result<Solution<F>> {
    Job::Quotient(Task { radii: Some(radii), leads: None }).run(ring, &cut_by(ring, system, cut), options)
}

/// The precisions of a certified basis, if one run proves them all optimal with digits to spare.
pub(super) fn optimal_precisions<F: InexactField>(
    basis: &GroebnerBasis<F>,
    system: &System<F>,
) -> Option<Vec<OptimalPrecision>> {
    let (field, radii) = (basis.ring.field(), radii(basis.ring.field(), system));
    let least = *radii.iter().flatten().flatten().min().filter(|&&least| least > 1)?;
    let cut = (least / 3).max(1);
    let options = Options::default().degree_bound(basis.report.truncated_at);
    let Solution { basis: reduced, first_order } = differentiate(&basis.ring, system, &radii, cut, &options).ok()?;
    if reduced.report.status != Status::Certified
        || !reduced.minimal().map(Polynomial::lead).eq(basis.minimal().map(Polynomial::lead))
    {
        return None;
    }
    let mut precisions = Vec::new();
    for (f, changes) in reduced.elements.iter().zip(first_order) {
        for ((monomial, c), change) in f.terms[1..].iter().zip(changes) {
            if !change.is_attained || change.valuation >= field.absolute_precision(c)? + 2 * cut {
                return None;
            }
            let (lead, monomial) = (f.lead().clone(), monomial.clone());
            precisions.push(OptimalPrecision {
                lead,
                monomial,
                precision: change.valuation,
                is_optimal: true,
                may_vanish: false,
            });
        }
    }
    Some(precisions)
}

pub(super) fn optimal_basis<F: InexactField>(
    ring: &Ring<F>,
    system: &System<F>,
    options: &Options,
) -> Result<Proposal<F>> {
    let field = ring.field();
    let radii = radii(field, system);
    let (Some(&least), Some(&greatest)) =
        (radii.iter().flatten().flatten().min(), radii.iter().flatten().flatten().max())
    else {
        let basis = ring.quotient_basis(system, options)?;
        let cut_off = basis.inexact_coefficients();
        return Ok((basis, cut_off));
    };
    // The precision of the least precise coefficient after each cut. Only valuations matter, so few digits may do.
    let word = i64::from(63 / field.residue_characteristic().significant_bits().clamp(1, 16)).clamp(4, 32);
    let mut levels = vec![word.min(least / 2), (2 * word).min(least / 2), least / 2, least - least / 4, least];
    levels.retain(|&level| level > 0 || level == least);
    levels.dedup();
    let (mut best, mut failure): (Option<(GroebnerBasis<F>, Movements)>, _) = (None, None);
    for level in levels {
        let cut = least - level;
        let solution = match differentiate(ring, system, &radii, cut, options) {
            Err(error @ Error::Undecided { .. }) => {
                failure = Some(error);
                continue;
            }
            other => other?,
        };
        let open =
            |movements: &Movements| movements.iter().flat_map(|f| f.values()).filter(|m| !m.is_optimal()).count();
        let before = best.as_ref().map(|(_, movements)| open(movements));
        // Rows that vanish at so few digits may not at more.
        let earlier = best.take().filter(|(basis, _)| basis.leading_monomials() == solution.basis.leading_monomials());
        let mut movements = movements(&solution, cut, greatest - cut, earlier.as_ref().map(|(_, movements)| movements));
        let mut basis = solution.basis;
        if basis.report.status == Status::Conditional && earlier.is_none() {
            // Only the input's own precision can say that rows vanish, and only they say where a rank could jump.
            let whole = ring.quotient_basis(system, options)?;
            if whole.leading_monomials() != basis.leading_monomials()
                || whole.report.status == Status::Certified && cut > 0
            {
                failure = Some(Error::IllConditioned {
                    degree: whole.elements.last().map_or(0, |f| f.lead().degree() as u32),
                });
                continue;
            }
            generic::check_continuity(ring, system, &whole, options)?;
        }
        basis.report.vanishing_coefficients = match &earlier {
            Some((earlier, _)) => earlier.report.vanishing_coefficients,
            None => drop_vanishing(system, &basis, &mut movements, options)?,
        };
        let is_settled =
            open(&movements) == 0 || earlier.is_some() && before == Some(open(&movements)) && 2 * level >= least - 1;
        best = Some((basis, movements));
        if is_settled {
            break;
        }
    }
    match (best, failure) {
        (Some((basis, movements)), _) => with_digits(system, basis, &movements, greatest, options),
        (None, failure) => Err(failure.expect("the last level is the input itself")),
    }
}

/// What a run at `cut` fewer digits shows, together with what `earlier` runs did.
fn movements<F: InexactField>(
    solution: &Solution<F>,
    cut: i64,
    precision: i64,
    earlier: Option<&Movements>,
) -> Movements {
    let field = solution.basis.ring.field();
    let mut movements = Vec::new();
    for (i, f) in solution.basis.elements.iter().enumerate() {
        let movement = |(j, (monomial, c)): (usize, &(Monomial, F::Element))| {
            let known = field.absolute_precision(c);
            let mut new = Movement {
                first_order: solution.first_order.get(i).map_or(FirstOrder::NONE, |changes| changes[j]),
                higher_order: known.map_or(INFINITE, |known| known + 2 * cut),
                loss: known.map_or(0, |known| precision - known).max(0),
            };
            if let Some(earlier) = earlier {
                let old = earlier[i].get(monomial)?;
                new.higher_order = new.higher_order.max(old.higher_order);
                if old.first_order.is_attained || old.first_order.valuation > new.first_order.valuation {
                    new.first_order = old.first_order;
                }
            }
            Some((monomial.clone(), new))
        };
        movements.push(f.terms[1..].iter().enumerate().filter_map(movement).collect());
    }
    movements
}

/// Forgets the coefficients that are zero for every lift, and counts them.
fn drop_vanishing<F: InexactField>(
    system: &System<F>,
    basis: &GroebnerBasis<F>,
    movements: &mut Movements,
    options: &Options,
) -> Result<usize> {
    let unmoved = movements.iter().enumerate().flat_map(|(i, f)| {
        f.iter().filter(|(_, m)| !m.first_order.is_attained).map(move |(monomial, _)| (i, monomial.clone()))
    });
    let vanishing = generic::vanishing(system, basis, unmoved.collect(), options)?;
    vanishing.iter().for_each(|(i, monomial)| _ = movements[*i].remove(monomial));
    Ok(vanishing.len())
}

/// Computes at the centre of the input's ball, with as many further digits as the run loses.
fn with_digits<F: InexactField>(
    system: &System<F>,
    basis: GroebnerBasis<F>,
    movements: &Movements,
    known: i64,
    options: &Options,
) -> Result<Proposal<F>> {
    let (ring, field) = (&basis.ring, basis.ring.field());
    let finite = movements.iter().flat_map(|f| f.values()).filter(|m| m.precision() != INFINITE);
    let mut working = finite.map(|m| m.precision().min(2 * known.max(0) + 16) + m.loss).max().unwrap_or(0).max(known);
    for round in 0.. {
        let centre = ring.quotient_basis(&ring.move_inexact(system, |c| field.simplest_lift(c, working)), options)?;
        if centre.leading_monomials() != basis.leading_monomials() {
            return Err(Error::IllConditioned {
                degree: centre.elements.last().map_or(0, |f| f.lead().degree() as u32),
            });
        }
        let (mut elements, mut unproved, mut shortfall) = (Vec::new(), Vec::new(), 0);
        for (i, (f, movements)) in centre.elements.iter().zip(movements).enumerate() {
            let mut terms = vec![f.terms[0].clone()];
            for (monomial, c) in &f.terms[1..] {
                let Some(movement) = movements.get(monomial) else { continue };
                let digits = field.absolute_precision(c).unwrap_or(INFINITE);
                let precision = movement.precision().min(digits);
                if movement.is_optimal() && movement.precision() != INFINITE {
                    shortfall = shortfall.max(movement.precision() - precision);
                }
                if !movement.is_optimal() || precision < movement.precision() {
                    unproved.push((i, monomial.clone()));
                }
                terms.push((
                    monomial.clone(),
                    if precision == INFINITE { c.clone() } else { field.with_precision(c, precision) },
                ));
            }
            elements.push(Polynomial { terms });
        }
        if shortfall == 0 || round == 3 {
            return Ok((GroebnerBasis::from_reduced(ring, elements, basis.report), unproved));
        }
        working += shortfall + (8 << round);
    }
    unreachable!("the last round returns")
}

#[cfg(test)]
mod tests {
    use padic::Qp;
    use rand::{Rng, SeedableRng};

    use super::*;
    use crate::{TermOrder, TieBreak};

    /// Dense and sparse systems at low and mixed precision.
    #[test]
    fn digits_and_precisions_are_those_of_the_macaulay_matrices() {
        let (mut rng, mut compared) = (rand_chacha::ChaCha8Rng::seed_from_u64(0), 0);
        let mut below = |bound: u32| rng.next_u32() % bound;
        for _ in 0..300 {
            let order = TermOrder::new([0, below(3), below(3)], TieBreak::Grevlex).unwrap();
            let ring = Ring::new(Qp::new(2 + below(2)).unwrap(), ["x", "y", "z"], order).unwrap();
            let (least, gaps, options) = (3 + below(25), below(2), Options::default());
            let mut polynomial = || {
                let terms = Monomial::all(3, 1 + below(3)).filter_map(|m| {
                    (below(3) >= gaps)
                        .then(|| (m, ring.field().element(below(1000), (least + below(6)).into()).unwrap()))
                });
                ring.polynomial(terms).unwrap()
            };
            let system = [polynomial(), polynomial()];
            let both = (optimal_basis(&ring, &system, &options), ring.with_macaulay_matrices(&system, &options));
            let (Ok((ours, open)), Ok((theirs, their_open))) = both else { continue };
            if ours.report.status != Status::Certified || theirs.report.status != Status::Certified {
                continue;
            }
            assert_eq!(ours.leading_monomials(), theirs.leading_monomials());
            for (i, (f, g)) in ours.elements.iter().zip(&theirs.elements).enumerate() {
                for (monomial, c) in &g.terms {
                    let (own, key) =
                        (f.coefficient(monomial).cloned().unwrap_or(ring.field().zero()), (i, monomial.clone()));
                    assert!(own.agrees_with(c));
                    if !open.contains(&key) && !their_open.contains(&key) {
                        assert_eq!(own, *c);
                        compared += 1;
                    }
                }
            }
        }
        assert!(compared > 2000, "{compared}");
    }
}
