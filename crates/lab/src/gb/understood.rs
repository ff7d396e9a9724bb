//! A request's ring and system as they were understood, in a form that reads back in.

use f5::{Cap, Rationals, ValuedField};
use itertools::Itertools;

use super::answer::extension_name;
use super::input::{Input, System};
use super::{Convention, InputFormat, Request, series};
use crate::error::Context;
use crate::{Field, Order, Result};

/// Where the inverse of an exact series is cut, if no precision says.
const SHOWN_TERMS: u32 = 32;

impl Request {
    /// The ring and the system that [`Self::compute`] would start from. Nothing is computed.
    pub fn show_input(&self) -> Result<String> {
        let input = Input::new(self)?;
        let field = input.request.field.unwrap_or(Field::Q);
        show(&input, field, self.digits.is_some())
    }

    /// The same for [`Self::solve`], which takes a precision to mean Q_p, and its absence to mean exact input.
    pub fn show_input_to_solve(&self) -> Result<String> {
        let input = Input::to_solve(self)?;
        let field = input.field_to_solve();
        show(
            &input,
            field,
            input.has_no_precision() && field == Field::Qp,
        )
    }

    /// The same for [`Self::complex`] and [`Self::variety`].
    pub fn show_input_to_geometry(&self) -> Result<String> {
        let input = Input::for_geometry(self, true)?;
        let field = input.request.field.unwrap_or(Field::Q);
        show(
            &input,
            field,
            field != Field::Qp && input.has_no_precision(),
        )
    }
}

/// Reads the system over a field; if it `is_exact`, with no precision.
fn show(input: &Input, field: Field, is_exact: bool) -> Result<String> {
    let request = &input.request;
    let prime = request.prime();
    let rationals = format!("Q with the {prime}-adic valuation");
    Ok(match field {
        Field::Q if prime == 0 => render(
            request,
            "Q with the trivial valuation",
            &input.exact(Rationals::trivial())?,
        ),
        Field::Q => render(
            request,
            &rationals,
            &input.exact(Rationals::p_adic(&prime).context("--p")?)?,
        ),
        Field::Qp => {
            let padics = input.local_field()?;
            let system = if is_exact {
                input.exact(padics)?
            } else {
                input.inexact(padics)?
            };
            let name = input
                .extension
                .as_ref()
                .map_or(format!("Q_{prime}"), extension_name);
            render(request, &name, &system)
        }
        Field::Fpt | Field::Qt => {
            let system = if is_exact {
                input.exact(input.series(SHOWN_TERMS)?)?
            } else {
                series::read(input)?.system
            };
            let name = format!("{}(({}))", input.residues_name(), request.parameter());
            render(request, &name, &system)
        }
    })
}

/// The first two lines are the header of our answers, which the readers follow.
fn render<F: ValuedField>(request: &Request, field_name: &str, system: &System<F>) -> String {
    let ring = &system.ring;
    let convention = request.convention.unwrap_or(Convention::Min);
    let ties = request.order.unwrap_or(Order::Grevlex);
    let given = request.weight.as_ref().map_or(&[][..], |weight| &weight.0);
    let weight = (0..ring.variables().len())
        .map(|i| given.get(i).cloned().unwrap_or_default())
        .join(",");
    let order = if ring.order().is_affine() {
        "the degree first, then "
    } else {
        ""
    };
    let homogenized = match ring.variables().last() {
        Some(variable) if request.homogenize => format!("with the new variable {variable}"),
        _ => "no".to_owned(),
    };
    let mut comments = vec![
        format!("variables: {}", ring.variables().join(", ")),
        format!("field: {field_name}; weight: {weight} ({convention} convention); ties: {ties}"),
        format!("precision: {}", precision(request, system)),
        format!("terms are compared by: {order}the valuation and the weight, then {ties}"),
        format!("homogenized: {homogenized}"),
        format!(
            "input format: {}",
            request.input_format.unwrap_or(InputFormat::Plain)
        ),
    ];
    comments.extend(
        system
            .warnings
            .iter()
            .map(|warning| format!("warning: {}", warning.replace('\n', " "))),
    );
    comments.push(format!("system of size {}:", system.polynomials.len()));
    let header = comments
        .iter()
        .map(|comment| format!("# {comment}"))
        .join("\n");
    let list = system
        .polynomials
        .iter()
        .map(|f| ring.format(f))
        .join(",\n ");
    format!("{header}\n[{list}]")
}

fn precision<F: ValuedField>(request: &Request, system: &System<F>) -> String {
    let mut coefficients = system.polynomials.iter().flat_map(|f| f.terms());
    let has_balls = coefficients.any(|(_, c)| system.ring.field().absolute_precision(c).is_some());
    match (request.precision, request.cap) {
        (Some(digits), Some(Cap::Relative)) => {
            format!("relative, {digits} at most, as the ring has it")
        }
        (Some(digits), Some(Cap::Absolute)) => {
            format!("absolute, {digits} at most, as the ring has it")
        }
        (Some(digits), Some(_)) => format!(
            "as each O(..) says, and exact where there is none; relative, {digits} after a division by a series, as the ring has it"
        ),
        (Some(digits), None) if request.series => format!(
            "absolute, {digits} for each coefficient that was written without O(..), and for each monomial that was not written"
        ),
        (Some(digits), None) => {
            format!("absolute, {digits} for each coefficient that was written without O(..)")
        }
        (None, _) if has_balls => "as each O(..) says, and exact where there is none".to_owned(),
        (None, _) => "exact".to_owned(),
    }
}
