//! The solutions of a request's system.

use f5::{AnyField, AnyNumber, InexactField, TropicalPoint, ValuedField};

use super::findings::Findings;
use super::input::{Input, System};
use super::job::Job;
use super::terms::Digits;
use super::verdict::Verdict;
use super::{Request, series};
use crate::error::{bail, ensure};
use crate::{Choice, Control, Field, Result};

const DEFAULT_DIGITS: i64 = 20;

/// What [`Request::solve`] found. [`Solved::render`] gives it as text.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Solved {
    /// The variables, in the order of the coordinates.
    pub variables: Vec<String>,
    /// The prime.
    pub prime: rug::Integer,
    /// The parameter, if the field is F_p((t)) and not Q_p.
    pub parameter: Option<String>,
    /// The field, if it is an extension of Q_p. Precisions and valuations then count powers of its uniformizer.
    pub extension: Option<padic::Extension>,
    /// `certified`, `conditional` or `partial`.
    pub status: &'static str,
    /// The number of solutions over the algebraic closure, with multiplicity.
    pub degree: usize,
    /// The solutions in the field, and the clusters that may hold more of them.
    pub solutions: Vec<Solution>,
    /// The valuations of all solutions.
    pub valuations: Vec<TropicalPoint>,
    /// What the status means here, and then any caveat.
    pub notes: Vec<String>,
    /// Whether only the solutions with integral coordinates were sought.
    pub is_integral: bool,
    /// Whether there are a degree and valuations. If not, the first is 0 and the second are empty.
    pub is_counted: bool,
    /// Balls that may hold any number of further solutions.
    pub undecided: Vec<Vec<Coordinate>>,
    /// With more equations than unknowns, the balls that no equation excludes, in place of [`Self::undecided`].
    pub candidates: Vec<Vec<Coordinate>>,
    /// If some, there may also be solutions with a coordinate of this valuation or less.
    pub far: Option<i64>,
}

/// A solution, or at finite precision perhaps a ball of them.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct Solution {
    /// One for each variable.
    pub coordinates: Vec<Coordinate>,
    /// Its multiplicity, or the number of solutions in the ball over the algebraic closure.
    pub multiplicity: usize,
    /// At finite precision, whether every precision is proved to be the best.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub precision_is_optimal: Option<bool>,
    /// Whether it is a ball of several solutions over the algebraic closure, of which any number may lie in the field.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub is_cluster: bool,
}

/// A number of the field.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct Coordinate {
    /// A representative: a rational, a polynomial in the parameter and its inverse, or one in the generators.
    pub value: String,
    /// Absolute; `None` if the number is exact.
    pub precision: Option<i64>,
    /// The number with its `O(..)`.
    #[serde(skip)]
    pub text: String,
    /// The representative as in [`Term::value`](super::Term::value).
    #[serde(skip)]
    pub digits: Vec<(i64, rug::Rational)>,
}

impl Request {
    /// Reads the system and solves it. Of the request, the text, the variables, the field, the precision,
    /// the digits, `integral`, `series` and the memory limit apply. Input with no precision is exact.
    pub fn solve(&self, control: &Control) -> Result<Solved> {
        let input = Input::to_solve(self)?;
        solve(&input, &Job::new(&input.request, control)).map_err(|error| input.advise(error))
    }
}

fn solve(input: &Input, job: &Job) -> Result<Solved> {
    let request = &input.request;
    let digits = request.digits.unwrap_or(DEFAULT_DIGITS);
    match input.field_to_solve() {
        Field::Qt => bail!(
            "--field Qt has no finite residue field to find roots in; solve over Q_p or F_p((t))"
        ),
        Field::Fpt => {
            ensure!(
                request.digits.is_none(),
                "--digits needs exact input over Q; for F_p((t)), give --precision"
            );
            let reading = series::read(input)?;
            job.warn(&reading.system);
            let found = series::solve(input, &reading, &job.options)?;
            let solved = Solved::new(
                request,
                reading.system.ring.field(),
                &reading.system,
                found,
                false,
            );
            Ok(Solved {
                parameter: Some(request.parameter().to_owned()),
                ..solved
            })
        }
        Field::Qp if !input.has_no_precision() => {
            let system = input.inexact(input.local_field()?)?;
            job.warn(&system);
            let found = Findings::of(&system, request, &job.options)?;
            Ok(Solved::new(
                request,
                system.ring.field(),
                &system,
                found,
                false,
            ))
        }
        Field::Qp if input.extension.is_some() => {
            let system = input.exact(input.local_field()?)?;
            job.warn(&system);
            let System {
                ring, polynomials, ..
            } = &system;
            let found = match request.integral {
                true => Findings::of_exact_zeros(ring.integral_zeros_in_extension(
                    polynomials,
                    digits,
                    &job.options,
                )?),
                false => Findings::of_solutions(
                    ring.solve_in_extension(polynomials, digits, &job.options)?,
                    true,
                ),
            };
            Ok(Solved::new(request, ring.field(), &system, found, true))
        }
        Field::Q | Field::Qp => {
            let field = input.padics()?;
            let system = input.rational(&field)?;
            job.warn(&system);
            let System {
                ring, polynomials, ..
            } = &system;
            let found = if request.integral {
                Findings::of_exact_zeros(ring.integral_zeros(polynomials, digits, &job.options)?)
            } else {
                Findings::of_solutions(
                    ring.solve_to_digits(polynomials, digits, &job.options)?,
                    true,
                )
            };
            let found = found.map(AnyNumber::Qp);
            Ok(Solved::new(
                request,
                &AnyField::Qp(field),
                &system,
                found,
                true,
            ))
        }
    }
}

impl Solved {
    fn new<G: ValuedField>(
        request: &Request,
        field: &AnyField,
        system: &System<G>,
        found: Findings<AnyNumber>,
        is_exact: bool,
    ) -> Self {
        let further = found.further_solutions(field);
        let mut notes = found.notes;
        notes.extend(further);
        if found.points.iter().any(f5::Point::is_cluster) {
            notes.push(
                "a cluster is a ball of several solutions over the algebraic closure, which the precision does not separate; \
                 it need not hold one in the field"
                    .into(),
            );
        }
        if is_exact
            && found
                .points
                .windows(2)
                .any(|pair| pair[0].coordinates == pair[1].coordinates)
        {
            notes.push(
                "some solutions differ only beyond these digits; raise --digits to see where"
                    .into(),
            );
        }
        notes.extend(system.warnings.iter().cloned());
        let coordinate = |c| Coordinate {
            value: field.representative(c),
            precision: field.absolute_precision(c),
            text: field.format(c),
            digits: field.digits(c),
        };
        let solutions = found.points.iter().map(|point| Solution {
            coordinates: point.coordinates.iter().map(coordinate).collect(),
            multiplicity: point.multiplicity,
            precision_is_optimal: (!is_exact).then(|| !point.is_optimal.contains(&false)),
            is_cluster: point.is_cluster(),
        });
        let mut undecided: Vec<Vec<_>> = (found.undecided.iter())
            .map(|ball| ball.iter().map(coordinate).collect())
            .collect();
        let equations = system
            .polynomials
            .iter()
            .filter(|f| request.series || !f.is_zero());
        let candidates = if equations.count() > system.ring.variables().len() {
            std::mem::take(&mut undecided)
        } else {
            Vec::new()
        };
        let is_counted = found.valuations.is_some();
        let valuations = found.valuations.unwrap_or_default();
        Self {
            variables: system.ring.variables().to_vec(),
            prime: field.residue_characteristic(),
            parameter: None,
            extension: field.as_extension().map(|view| view.field.clone()),
            status: Verdict::of_solutions(found.status).name(),
            degree: valuations.iter().map(|v| v.multiplicity).sum(),
            solutions: solutions.collect(),
            valuations,
            notes,
            is_integral: request.integral,
            is_counted,
            undecided,
            candidates,
            far: found.far,
        }
    }
}
