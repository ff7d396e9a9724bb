//! What either kind of solving found, and what to tell the user of it.

use std::collections::BTreeMap;

use f5::{
    AnyField, Domain, InexactField, Options, Point, Slope, Solutions, Status, TropicalPoint, Zeros,
};

use itertools::Itertools;
use rug::Integer;

use super::Request;
use super::input::System;
use crate::Result;

pub(super) struct Findings<E> {
    pub status: Status,
    pub points: Vec<Point<E>>,
    pub undecided: Vec<Vec<E>>,
    pub far: Option<i64>,
    /// The valuations of all solutions, if they were counted.
    pub valuations: Option<Vec<TropicalPoint>>,
    /// What the status means here, and then any caveat.
    pub notes: Vec<String>,
}

const FOR_EVERY_LIFT: &str = "proved for every lift of the input";
const FOR_THE_EXACT_SYSTEM: &str = "proved for the exact system";

impl<E> Findings<E> {
    /// For input at finite precision.
    pub fn of<F: InexactField<Element = E>>(
        system: &System<F>,
        request: &Request,
        options: &Options,
    ) -> Result<Self> {
        let System {
            ring, polynomials, ..
        } = system;
        if !request.integral {
            return Ok(Self::of_solutions(ring.solve(polynomials, options)?, false));
        }
        let tail = request.precision.filter(|_| request.series);
        let domain = tail.map_or(Domain::Integers, Domain::Series);
        let zeros = ring.zeros(polynomials, domain, options)?;
        let is_complete = zeros.is_complete() && !zeros.points.iter().any(Point::is_cluster);
        let Some(precision) = tail else {
            return Ok(Self::of_zeros(zeros, is_complete, FOR_EVERY_LIFT));
        };
        let mut findings = Self::of_zeros(zeros, is_complete, "proved for every such series");
        let unknown = ring.field().with_precision(&ring.field().zero(), precision);
        findings.notes.push(format!(
            "each monomial that is not written is taken to have a coefficient {}, and those coefficients to tend to zero",
            ring.field().format(&unknown)
        ));
        Ok(findings)
    }

    /// What is proved of the solutions that lie outside a p-adic field. A valuation with the denominator d needs a ramification
    /// index that is a multiple of d.
    pub fn further_solutions(&self, field: &AnyField) -> Option<String> {
        let valuations = self
            .valuations
            .as_ref()
            .filter(|_| self.status == Status::Certified)?;
        let (name, advice) = match field {
            AnyField::Qp(field) => (
                format!("Q_{}", field.prime()),
                "; to list those in a given field, name it with --extension",
            ),
            AnyField::Extension(_) => ("this field".into(), ""),
            _ => return None,
        };
        let degree: usize = valuations.iter().map(|v| v.multiplicity).sum();
        let listed: usize = self.points.iter().map(|point| point.multiplicity).sum();
        let further = Some(degree - listed).filter(|&further| further > 0)?;
        let mut counts = BTreeMap::<Integer, usize>::new();
        for TropicalPoint {
            point,
            multiplicity,
            ..
        } in valuations
        {
            let index = point
                .iter()
                .fold(Integer::from(1), |index, slope| match slope {
                    Slope::Exactly(value) => index.lcm(value.denom()),
                    _ => index,
                });
            *counts.entry(index).or_default() += multiplicity;
        }
        counts.remove(Integer::ONE);
        let needs = counts.iter().map(|(index, count)| {
            format!("{count} need a ramification index that is a multiple of {index}")
        });
        let shown = match counts.is_empty() {
            true => "their valuations show no ramification, though they may need some".into(),
            false => format!("their valuations show that {}", needs.format(", and ")),
        };
        Some(format!(
            "{further} further solutions, counted with multiplicity, lie in extensions of {name}, and {shown}{advice}"
        ))
    }

    /// The same in another form of the field.
    pub fn map<T>(self, convert: fn(E) -> T) -> Findings<T> {
        let ball = |ball: Vec<E>| ball.into_iter().map(convert).collect();
        Findings {
            status: self.status,
            points: self
                .points
                .into_iter()
                .map(|point| point.converted(convert))
                .collect(),
            undecided: self.undecided.into_iter().map(ball).collect(),
            far: self.far,
            valuations: self.valuations,
            notes: self.notes,
        }
    }

    pub fn of_exact_zeros(zeros: Zeros<E>) -> Self {
        let is_complete = zeros.is_complete();
        Self::of_zeros(zeros, is_complete, FOR_THE_EXACT_SYSTEM)
    }

    fn of_zeros(zeros: Zeros<E>, is_complete: bool, scope: &str) -> Self {
        let (status, reason) = if is_complete {
            (
                Status::Certified,
                format!("these are all the integral solutions, as {scope}"),
            )
        } else {
            let reason =
                "every integral solution lies in a ball below, but some balls are not decided";
            (Status::Partial, format!("{reason}; that is {scope}"))
        };
        Self {
            status,
            points: zeros.points,
            undecided: zeros.undecided,
            far: zeros.far,
            valuations: None,
            notes: vec![reason],
        }
    }

    pub fn of_solutions(found: Solutions<E>, is_exact: bool) -> Self {
        // A cluster leaves the number of solutions in the field open.
        let status = match found.status {
            Status::Certified if found.points.iter().any(Point::is_cluster) => Status::Partial,
            status => status,
        };
        let reason = match status {
            _ if is_exact => FOR_THE_EXACT_SYSTEM,
            Status::Certified => FOR_EVERY_LIFT,
            _ if found.is_for_one_lift => {
                "each solution shown is proved for every lift; the precision does not decide their number, so the degree and \
                 the valuations are those of the simplest lift"
            }
            _ if !found.is_counted => {
                "each solution shown is proved for every lift; their number over the algebraic closure is not decided, so \
                 there is no degree and no valuation"
            }
            Status::Partial => {
                "what is shown is proved for every lift, but some balls are not decided"
            }
            _ => {
                "it holds for the lifts on which some rows of inexact zeros are truly zero, which no precision can prove"
            }
        };
        let mut notes = vec![reason.to_owned()];
        let is_complete = found.far.is_none() && found.undecided.is_empty();
        if is_complete && (found.is_for_one_lift || !found.is_counted) {
            notes.push("no lift has a solution in the field beyond those shown".into());
        }
        if let Some(far) = found.far {
            notes.push(format!(
                "there may be further solutions in the field with a coordinate of valuation {far} or less"
            ));
        }
        if found.lacks_digits {
            notes.push("more digits of that lift would decide the degree".into());
        }
        Self {
            status,
            points: found.points,
            undecided: found.undecided,
            far: found.far,
            valuations: found.is_counted.then_some(found.valuations),
            notes,
        }
    }
}
