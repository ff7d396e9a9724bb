//! `--digits`: the basis of an exact system, to a given precision.
//!
//! The exact system is one lift of its own approximations, so what is proved for every lift holds for it.
//! No precision proves that a row is zero, though. Where none decides, the basis is computed exactly.

use f5::{Options, Status, Tracking};

use super::input::Input;
use super::job::Job;
use super::{Answer, Computed};
use crate::limits::greatest_precision;
use crate::{Cause, Field, Result};

/// Rows that vanish at so many digits beyond twice those wanted are likely to be zero.
const PATIENCE: i64 = 256;

/// What one working precision gives.
enum Attempt {
    Decided(Box<Answer>),
    Conditional,
    Undecided,
}

fn attempt(job: &Job, input: &mut Input, precision: i64) -> Result<Attempt> {
    input.request.precision = Some(precision);
    match job.answer(input) {
        Ok(answer) if answer.report().status == Status::Conditional => Ok(Attempt::Conditional),
        Ok(answer) => Ok(Attempt::Decided(Box::new(answer))),
        Err(error) if error.is_lack_of_precision() => Ok(Attempt::Undecided),
        // Few digits can hide a degree or a divisor. A true fault of the input comes again when it is read exactly.
        Err(error) => match error.cause() {
            Cause::Invalid(_) | Cause::Algebra(f5::Error::Invalid(_) | f5::Error::Parse { .. }) => {
                Ok(Attempt::Undecided)
            }
            _ => Err(error),
        },
    }
}

pub(super) fn answer(job: &Job, input: &mut Input, digits: i64) -> Result<Answer> {
    match by_approximation(job, input, digits)? {
        Some(answer) => Ok(answer),
        None => exactly(job, input, digits),
    }
}

/// Doubles the precision until the basis is decided, and then sets it to what the losses call for.
fn by_approximation(job: &Job, input: &mut Input, digits: i64) -> Result<Option<Answer>> {
    let greatest = greatest_precision(job.request.field.unwrap_or(Field::Qp), &job.request.prime());
    let needed =
        |answer: &Answer| digits + answer.losses.map_or(0, |losses| losses.greatest.max(0));
    let patience = 2 * digits + PATIENCE;
    let mut precision = digits;
    let mut answer = loop {
        precision = match attempt(job, input, precision)? {
            Attempt::Decided(answer) if needed(&answer) <= precision => break answer,
            Attempt::Decided(answer) => needed(&answer),
            Attempt::Conditional if precision < patience => 2 * precision,
            Attempt::Undecided if precision < 4 * patience => 2 * precision,
            Attempt::Conditional | Attempt::Undecided => return Ok(None),
        };
        if precision > greatest {
            return Ok(None);
        }
    };
    let least = needed(&answer);
    if least < precision
        && let Attempt::Decided(shorter) = attempt(job, input, least)?
        && needed(&shorter) <= least
    {
        answer = shorter;
        precision = least;
    }
    answer.notes.push(format!(
        "the working precision {precision} gives every coefficient {digits} digits at least"
    ));
    Ok(Some(*answer))
}

fn exact_options(job: &Job) -> Options {
    job.options
        .clone()
        .tracking(Tracking::Interval)
        .certify(true)
}

fn exactly(job: &Job, input: &mut Input, digits: i64) -> Result<Answer> {
    input.request.precision = None;
    let found = match job.request.field.unwrap_or(Field::Qp) {
        Field::Fpt | Field::Qt => {
            let system = input.functions(2 * digits as u32 + 16)?;
            let found = job.basis(&system, &exact_options(job))?;
            let rounded = found.basis.expanded(digits)?;
            found.map(|_| Computed::of_inexact(rounded))
        }
        Field::Qp if input.extension.is_some() => {
            let found = job.basis(&input.exact(input.local_field()?)?, &exact_options(job))?;
            found.map(Computed::of_inexact)
        }
        Field::Q | Field::Qp => {
            let system = input.rational(&input.padics()?)?;
            let found = job.basis(&system, &exact_options(job))?;
            let rounded = found.basis.to_digits(digits)?;
            found.map(|_| Computed::Qp(rounded))
        }
    };
    let mut answer = Answer::new(&input.request, found, &job.options)?;
    // No digit is lost, and none is the last that the input determines.
    answer.precision_is_optimal = answer.precision_is_optimal.map(|_| false);
    let cut = match input.extension {
        Some(_) => String::new(),
        None => format!(", and then cut after {digits} digits"),
    };
    answer.notes.push(format!(
        "no working precision decided the basis, so it was computed exactly{cut}"
    ));
    Ok(answer)
}
