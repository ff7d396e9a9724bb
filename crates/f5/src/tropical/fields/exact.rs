//! The complex and the variety over Q and over K(t).

use padic::Qp;

use super::{Coefficients, FIRST_BASIS, Problem, inexact};
use crate::field::FunctionField;
use crate::polynomials::System;
use crate::tropical::bases::{Balls, Bases, Exact, Place, Rounded, Tableau, by_f4, origin};
use crate::tropical::complex::Recomputation;
use crate::tropical::saturation::{Forms, saturate};
use crate::tropical::variety::{Expected, Found, Permutation, check_symmetry, of_points};
use crate::tropical::{Cell, GroebnerComplex, TropicalVariety};
use crate::{
    AnyField, AnyNumber, Error, GroebnerBasis, InexactField, Options, Polynomial, Rationals,
    Result, Ring, Status, Tracking, ValuedField, routes,
};

/// The bits of the significant digits in each rounding over Q, which fill machine words.
const BITS: [u32; 3] = [64, 128, 384];
/// The significant terms in each rounding over K(t).
const TERMS: [i64; 3] = [8, 24, 72];

const SATURATING: &str = "saturating the ideal by its variables";

fn certified_over_q(
    ring: &Ring<Rationals>,
    system: &System<Rationals>,
    options: &Options,
) -> Result<GroebnerBasis<Rationals>> {
    routes::fastest_over_q(ring, system, &options.inner().certify(true))
}

fn refuse_optimal_tracking(options: &Options) -> Result<()> {
    if options.plan.tracking == Tracking::Optimal {
        return Err(Error::Invalid(
            "optimal tracking needs a field with finite precision".into(),
        ));
    }
    Ok(())
}

/// The forms of a reduced basis, as given by these generators.
fn forms_of<F: ValuedField>(
    basis: &GroebnerBasis<F>,
    system: &System<F>,
) -> Result<Forms<F::Element>> {
    Ok(Forms {
        system: system.to_vec(),
        series: basis.hilbert_series()?,
        status: Status::Certified,
        is_given: true,
    })
}

/// Each coefficient to so many significant digits.
fn rounded<F: ValuedField, G: InexactField>(
    field: &F,
    system: &System<F>,
    digits: i64,
    expand: &impl Fn(&F::Element, i64) -> G::Element,
) -> Vec<Polynomial<G::Element>> {
    let round = |c: &F::Element| expand(c, field.valuation(c).lower_bound().unwrap_or(0) + digits);
    system.iter().map(|f| f.map(round)).collect()
}

impl<F: ValuedField> Exact<F> {
    fn with_roundings<G: InexactField>(
        self,
        completion: &G,
        digits: &[i64],
        expand: impl Fn(&F::Element, i64) -> G::Element,
    ) -> Rounded<F, G> {
        let ring = self.ring.over(completion.clone());
        let rounding = |&digits: &i64| {
            let forms = Forms {
                system: rounded::<F, G>(self.ring.field(), &self.forms.system, digits, &expand),
                series: self.forms.series.clone(),
                status: Status::Certified,
                is_given: false,
            };
            Balls::new(&ring, forms, &self.options)
        };
        Rounded {
            roundings: digits.iter().map(rounding).collect(),
            exact: self,
        }
    }
}

/// The walk starts from a classical basis, whose leads are those of a cell far out.
pub(super) fn complex_over_q(problem: Problem<Rationals>) -> Result<GroebnerComplex<Rationals>> {
    let options = problem.options;
    refuse_optimal_tracking(options)?;
    options.start_stage(FIRST_BASIS);
    let classical = problem.ring.over(Rationals::trivial());
    let mut system = problem.system.clone();
    if problem.is_homogenized {
        let method = |ring: &Ring<_>, system: &[_]| certified_over_q(ring, system, options);
        system = saturate(&classical, &system, &[problem.variables() - 1], &method)?.system;
    }
    let basis = certified_over_q(&classical, &system, options)?;
    let tableau = Tableau::new(problem.ring.field(), &basis, options);
    Ok(GroebnerComplex {
        walked: problem.walk(&tableau, basis.leading_monomials())?,
        ring: problem.ring,
        is_homogenized: problem.is_homogenized,
        bases: Recomputation {
            forms: forms_of(&basis, &system)?,
            method: |complex, cell, options| {
                basis_of_cell(complex, cell, Some(certified_over_q), options)
            },
        },
    })
}

fn basis_of_cell<F: ValuedField>(
    complex: &GroebnerComplex<F>,
    cell: &Cell,
    method: Option<crate::tropical::bases::ExactMethod<F>>,
    options: &Options,
) -> Result<GroebnerBasis<F>> {
    refuse_optimal_tracking(options)?;
    let exact = Exact {
        ring: complex.ring.clone(),
        forms: complex.bases.forms.clone(),
        method,
        options: options.inner(),
    };
    exact.basis(Place {
        weight: &cell.point,
        leads: None,
    })
}

pub(super) fn variety_over_q(
    problem: Problem<Rationals>,
    symmetries: &[Permutation],
) -> Result<TropicalVariety> {
    let options = problem.options;
    let classical = problem.ring.over(Rationals::trivial());
    let method = |ring: &Ring<_>, system: &[_]| certified_over_q(ring, system, options);
    let saturated = || {
        saturate(
            &classical,
            &problem.system,
            &problem.all_variables(),
            &method,
        )
    };
    if !symmetries.is_empty() {
        options.start_stage("checking the symmetries");
        let mut ideal = problem.system.clone();
        if problem.is_homogenized {
            ideal = saturate(&classical, &ideal, &[problem.variables() - 1], &method)?.system;
        }
        check_symmetry::<Rationals>(&ideal, symmetries, &|system| method(&classical, system))?;
    }
    if let Some(variety) = problem.without_bases(symmetries, Coefficients::StayShort)? {
        return Ok(variety);
    }
    options.start_stage(SATURATING);
    let exact = Exact {
        ring: problem.ring.clone(),
        forms: saturated()?,
        method: Some(certified_over_q),
        options: options.inner(),
    };
    let forms = exact.forms.clone();
    let found = match &problem.ring.field().completion {
        None => problem.search(&exact, &forms, symmetries)?,
        Some(_) if forms.series.dimension() == Some(1) && problem.variables() > 1 => {
            points_over_q(&problem, &forms)?
        }
        Some(_) if problem.is_sparse() => problem.search(&exact, &forms, symmetries)?,
        Some(field) => problem.search(&in_qp(exact, field), &forms, symmetries)?,
    };
    problem.checked(found, Expected::Exactly(&forms.series))
}

fn points_over_q(problem: &Problem<Rationals>, forms: &Forms<rug::Rational>) -> Result<Found> {
    let (ring, system) = problem.chart(&forms.system)?;
    let solutions = ring.solve_to_digits(&system, 1, &problem.options.inner())?;
    Ok(of_points(&solutions)?.expect("the valuations of exact solutions are exact"))
}

fn in_qp(exact: Exact<Rationals>, field: &Qp) -> Rounded<Rationals, AnyField> {
    let digit_bits = field.prime().to_f64().log2();
    let digits = BITS.map(|bits| (f64::from(bits) / digit_bits).max(f64::from(bits / 32)) as i64);
    exact.with_roundings(&AnyField::Qp(field.clone()), &digits, |c, precision| {
        AnyNumber::Qp(field.with_precision(&field.exact(c), precision))
    })
}

/// The ideal over K(t), saturated by these variables.
///
/// Exact bases are slow there. So the rounded generators are tried first: they give the Hilbert series of a regular sequence, and
/// once the series is known, they often prove that a variable is no zero divisor.
fn over_functions<F: FunctionField>(
    problem: &Problem<F>,
    variables: &[usize],
) -> Result<Rounded<F, F::Completion>> {
    let Problem {
        ring,
        system,
        options,
        ..
    } = problem;
    let field = ring.field();
    let expand = |c: &_, precision| field.expand(c, precision);
    let method = |ring: &Ring<_>, system: &[_]| routes::in_quotient(ring, system, &options.inner());
    let with_roundings = |forms| {
        let exact = Exact {
            ring: ring.clone(),
            forms,
            method: None,
            options: options.inner(),
        };
        exact.with_roundings(&field.completion(), &TERMS, expand)
    };
    let series = rounded::<_, F::Completion>(field, system, TERMS[1], &expand);
    let mut pending = variables.to_vec();
    let forms = match Balls::of_given(&ring.over(field.completion()), &series, false, options) {
        Ok(balls) if balls.forms.status == Status::Certified => Forms {
            system: system.clone(),
            series: balls.forms.series,
            status: Status::Certified,
            is_given: true,
        },
        Err(error) if !error.is_lack_of_digits() => return Err(error),
        _ => match pending.pop() {
            Some(variable) => saturate(ring, system, &[variable], &method)?,
            None => forms_of(&method(ring, system)?, system)?,
        },
    };
    let bases = with_roundings(forms);
    // A variable that is no zero divisor stays so in each saturation.
    let mut doubtful = Vec::new();
    for variable in pending {
        if !bases.roundings[1].is_regular(variable)? {
            doubtful.push(variable);
        }
    }
    if doubtful.is_empty() {
        return Ok(bases);
    }
    let so_far = bases.exact.forms;
    let mut forms = saturate(ring, &so_far.system, &doubtful, &method)?;
    forms.is_given &= so_far.is_given;
    Ok(with_roundings(forms))
}

/// The ideal of the problem itself, homogenized if need be.
fn own_ideal<F: FunctionField>(problem: &Problem<F>) -> Result<Rounded<F, F::Completion>> {
    over_functions(
        problem,
        problem
            .is_homogenized
            .then_some(problem.variables() - 1)
            .as_slice(),
    )
}

pub(super) fn complex_over_functions<F: FunctionField>(
    problem: Problem<F>,
) -> Result<GroebnerComplex<F>> {
    refuse_optimal_tracking(problem.options)?;
    problem.options.start_stage(FIRST_BASIS);
    let bases = own_ideal(&problem)?;
    let place = Place {
        weight: &origin(problem.variables()),
        leads: None,
    };
    let first = bases.at(place)?.leads();
    Ok(GroebnerComplex {
        walked: problem.walk(&bases, first)?,
        ring: problem.ring,
        is_homogenized: problem.is_homogenized,
        bases: Recomputation {
            forms: bases.exact.forms,
            method: |complex, cell, options| basis_of_cell(complex, cell, None, options),
        },
    })
}

pub(super) fn variety_over_functions<F: FunctionField>(
    problem: Problem<F>,
    symmetries: &[Permutation],
) -> Result<TropicalVariety> {
    if !symmetries.is_empty() {
        let method =
            |system: &[_]| routes::in_quotient(&problem.ring, system, &problem.options.inner());
        check_symmetry(
            &own_ideal(&problem)?.exact.forms.system,
            symmetries,
            &method,
        )?;
    }
    if let Some(variety) = problem.without_bases(symmetries, Coefficients::Swell)? {
        return Ok(variety);
    }
    problem.options.start_stage(SATURATING);
    if problem.is_sparse() {
        let options = problem.options.inner();
        let method = |ring: &Ring<F>, system: &[_]| by_f4(ring, system, &options);
        let exact = Exact {
            ring: problem.ring.clone(),
            forms: saturate(
                &problem.ring,
                &problem.system,
                &problem.all_variables(),
                &method,
            )?,
            method: Some(by_f4),
            options: options.clone(),
        };
        let found = problem.search(&exact, &exact.forms, symmetries)?;
        return problem.checked(found, Expected::Exactly(&exact.forms.series));
    }
    let bases = over_functions(&problem, &problem.all_variables())?;
    let forms = &bases.exact.forms;
    let rounded = Problem {
        ring: bases.roundings[1].ring.clone(),
        system: bases.roundings[1].forms.system.clone(),
        is_homogenized: problem.is_homogenized,
        options: problem.options,
    };
    let found = match inexact::finite_set(&rounded)? {
        Some(points) => points,
        None => problem.search(&bases, forms, symmetries)?,
    };
    problem.checked(found, Expected::Exactly(&forms.series))
}
