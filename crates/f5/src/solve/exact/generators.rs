//! An exact system whose coefficients hold the generators of an extension, as one over Q.
//!
//! Each generator that is needed becomes a further unknown, with its polynomial as a further equation. Those equations have n
//! simple solutions, which the Galois group of Q_p permutes transitively. So the new system has n conjugate copies of the
//! solutions of the old one, with the same multiplicities and the same valuations. The old ones are those at which the
//! further unknowns are the generators themselves.

use padic::shorthands::FieldExt;
use padic::{Extension, ExtensionElement};
use rug::Rational;

use crate::solve::setting::working_ring;
use crate::solve::solutions::Solutions;
use crate::{AnyNumber, InexactField, Monomial, Polynomial, Rationals, Result};

pub(super) struct Restriction<'a> {
    field: &'a Extension,
    generators: Vec<ExtensionElement>,
    /// n.
    copies: usize,
    /// The generators come first.
    pub variables: Vec<String>,
    pub system: Vec<Polynomial<Rational>>,
}

impl<'a> Restriction<'a> {
    pub fn new(
        field: &'a Extension,
        variables: &[String],
        system: &[Polynomial<ExtensionElement>],
    ) -> Result<Self> {
        let f = field.residue_degree();
        let degrees = Vec::from_iter(
            [f, field.ramification_index()]
                .into_iter()
                .filter(|&degree| degree > 1),
        );
        // The position `j f + i` of a coordinate stands for `u^i π^j`.
        let exponents = |position: u32| match degrees[..] {
            [_, _] => vec![position % f, position / f],
            _ => vec![position],
        };
        let terms = |c: &ExtensionElement| {
            let coordinates = (0..)
                .zip(c.coordinates())
                .filter(|(_, c)| !c.is_exact_zero());
            Vec::from_iter(coordinates.map(|(position, c)| (exponents(position), c.lift())))
        };
        let all = system
            .iter()
            .flat_map(|f| &f.terms)
            .flat_map(|(_, c)| terms(c));
        let last_used = all
            .filter_map(|(powers, _)| powers.iter().rposition(|&power| power > 0))
            .max();
        let count = last_used.map_or(0, |last| last + 1);
        let generators = field.generators()[..count].to_vec();

        let over_q = |c: &ExtensionElement, monomial: &Monomial| {
            let product = |powers: Vec<u32>| {
                Monomial::new(powers[..count].iter().chain(monomial.exponents()).copied())
            };
            Vec::from_iter(terms(c).into_iter().map(|(powers, c)| (product(powers), c)))
        };
        let mut equations = Vec::new();
        for (k, (generator, &degree)) in generators.iter().zip(&degrees).enumerate() {
            let mut terms = over_q(
                &-generator.try_pow(degree.into())?,
                &Monomial::one(variables.len()),
            );
            terms.push((
                Monomial::one(count + variables.len()).with_exponent(k, degree),
                1.into(),
            ));
            equations.push(terms);
        }
        equations.extend(
            system
                .iter()
                .map(|f| f.terms.iter().flat_map(|(m, c)| over_q(c, m)).collect()),
        );

        let names = field.names().into_iter().take(count).map(String::from);
        let variables = Vec::from_iter(names.chain(variables.iter().cloned()));
        let ring = working_ring(Rationals::trivial(), &variables)?;
        Ok(Self {
            field,
            generators,
            copies: degrees[..count].iter().product::<u32>() as usize,
            system: equations
                .into_iter()
                .map(|terms| ring.polynomial(terms))
                .collect::<Result<_>>()?,
            variables,
        })
    }

    /// At least so many, and enough to tell a generator from its conjugates. The distances from π to its own add up to the valuation
    /// of the different, which is below `e + val(e)`. That from u to its own is 0.
    pub fn digits(&self, wanted: i64) -> i64 {
        let e = self.field.ramification_index();
        wanted.max(i64::from(e) + self.field.bound(&self.field.exact(e)))
    }

    /// From the solutions of the new system to those of the old one, at this precision.
    pub fn own_part(&self, found: Solutions<AnyNumber>, digits: i64) -> Solutions<AnyNumber> {
        let count = self.generators.len();
        let mut points = found.points;
        points.retain(|point| {
            (point.coordinates.iter().zip(&self.generators))
                .all(|(c, own)| c.as_element().agrees_with(own))
        });
        for point in &mut points {
            point.coordinates.drain(..count);
            for c in point
                .coordinates
                .iter_mut()
                .filter(|c| !c.as_element().is_exact_zero())
            {
                *c = AnyNumber::Extension(self.field.with_precision(c.as_element(), digits));
            }
        }
        // All conjugates of a generator have one valuation.
        let valuations = found.valuations.iter();
        let valuations =
            valuations.map(|all| (all.point[count..].to_vec(), all.multiplicity / self.copies));
        Solutions::new(found.status, points, valuations.collect())
    }
}
