//! The random systems of a plan.

use f5::{
    AnyField, AnyNumber, GroebnerBasis, InexactField, Monomial, Polynomial, Ring, Valuation,
    ValuedField,
};
use padic::shorthands::FieldExt;
use rug::Integer;
use rug::ops::Pow;
use sweep::Trial;

use super::laboratory::Laboratory;

pub(crate) type System<F> = (Ring<F>, Vec<Polynomial<<F as ValuedField>::Element>>);

/// A flag for each term of each counted element of a basis.
pub(super) type Marks = Vec<Vec<bool>>;

/// The streams from this one on give the further digits of a random lift.
const LIFT_STREAMS: u64 = 1 << 40;
/// A coefficient counts as zero if a random lift shows about so many more zero bits than are explained.
const VANISHING_BITS: u32 = 64;

impl Laboratory<'_> {
    /// So many random digits of the trial's field, as one number in the base q.
    fn digits(&self, trial: &Trial, stream: u64, count: i64) -> Result<Integer, padic::Error> {
        trial.residue(stream, count * i64::from(self.degrees(trial).0))
    }

    /// The terms of each polynomial of a Haar-random system, with the digits of their coefficients.
    /// They are the same for every field, so this is compiled once.
    fn random_terms(
        &self,
        trial: &Trial,
        precision: i64,
    ) -> Result<Vec<Vec<(Monomial, Integer)>>, padic::Error> {
        let plan = self.plan;
        let mut stream = 0;
        let mut system = Vec::new();
        for &top in &plan.degrees[trial.case.shape] {
            let bottom = if plan.is_affine { 0 } else { top };
            let mut terms = Vec::with_capacity(16);
            for degree in (bottom..=top).rev() {
                for monomial in Monomial::all(plan.variables, degree) {
                    terms.push((monomial, self.digits(trial, stream, precision)?));
                    stream += 1;
                }
            }
            system.push(terms);
        }
        Ok(system)
    }

    /// The trial's system at precision N.
    pub(crate) fn system<F: InexactField>(
        &self,
        field: &F,
        trial: &Trial,
        precision: i64,
    ) -> f5::Result<System<F>> {
        let ring = Ring::new(
            field.clone(),
            &self.names,
            self.orders[trial.case.condition].clone(),
        )?;
        if let Some(family) = &self.plan.family {
            let known = precision
                + family.lost_digits(self.plan.primes[trial.case.prime], self.degrees(trial).1);
            let digits = (0..family.unknowns as u64).map(|index| self.digits(trial, index, known));
            let digits: Vec<Integer> = digits.collect::<Result<_, _>>()?;
            let system = family.member(&ring, &digits, known, precision)?;
            return Ok((ring, system));
        }
        let mut system = Vec::new();
        for digits in self.random_terms(trial, precision)? {
            let mut terms = Vec::with_capacity(digits.len());
            for (monomial, digits) in digits {
                terms.push((monomial, field.expansion(&digits, precision)));
            }
            system.push(ring.polynomial(terms)?);
        }
        Ok((ring, system))
    }

    /// For each term of each counted element, whether it is zero for every lift: whether it is an inexact
    /// zero here, and still is when `compute` runs on a random lift with many more digits.
    ///
    /// The test of optimal tracking, modulo random primes, cannot serve here. It knows only the reduced basis, and the
    /// other bases depend on the valuations that the algorithm met.
    pub(super) fn vanishing(
        &self,
        trial: &Trial,
        (ring, system): &System<AnyField>,
        precision: i64,
        basis: &GroebnerBasis<AnyField>,
        compute: impl Fn(&[Polynomial<AnyNumber>]) -> f5::Result<GroebnerBasis<AnyField>>,
    ) -> f5::Result<Marks> {
        let field = ring.field();
        let elements = self.plan.basis.elements(basis);
        let zero = |c: &AnyNumber| {
            if let Valuation::AtLeast(bound) = field.valuation(c) {
                Some(bound)
            } else {
                None
            }
        };
        let mut marks: Marks = elements
            .iter()
            .map(|f| f.terms().iter().map(|(_, c)| zero(c).is_some()).collect())
            .collect();
        let Some(highest) = elements
            .iter()
            .flat_map(|f| f.terms())
            .filter_map(|(_, c)| zero(c))
            .max()
        else {
            return Ok(marks);
        };
        let base = field.digit_count();
        let further = 2 * highest.max(precision)
            + i64::from(VANISHING_BITS / (base.significant_bits() - 1) + 2);
        let step = base.pow(precision as u32);
        let mut streams = LIFT_STREAMS..;
        let mut lifts = Vec::new();
        for f in system {
            let mut terms = Vec::new();
            for ((monomial, c), stream) in f.terms().iter().zip(&mut streams) {
                let change = field.expansion(
                    &(self.digits(trial, stream, further)? * &step),
                    precision + further,
                );
                terms.push((
                    monomial.clone(),
                    field.add(&field.with_precision(c, precision + further), &change),
                ));
            }
            lifts.push(ring.polynomial(terms)?);
        }
        let lifted = compute(&lifts)?;
        let others = self.plan.basis.elements(&lifted);
        for (i, (f, marks)) in elements.iter().zip(&mut marks).enumerate() {
            let has_lead = |g: &&&Polynomial<AnyNumber>| g.terms()[0].0 == f.terms()[0].0;
            let other = others
                .get(i)
                .filter(has_lead)
                .or_else(|| others.iter().find(has_lead));
            for ((monomial, _), mark) in f.terms().iter().zip(marks) {
                *mark &= other
                    .is_some_and(|g| g.coefficient(monomial).is_none_or(|c| zero(c).is_some()));
            }
        }
        Ok(marks)
    }
}
