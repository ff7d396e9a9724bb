//! The points of a line of inputs at which a computation may lose other digits than it usually does.
//!
//! On the line, the first digit of each watched number of a recorded [`Program`] is a rational function of the residue t. It is
//! computed at the first few residues, found from those values, and its roots are the points. So the cost grows only with log p.
//!
//! Nothing here can bias a sweep: a point that is missed or added changes only its variance.

mod modular;
mod rational;

pub use modular::Inputs;
use modular::{LANES, ModularProgram};
use padic::recordings::Program;
use padic::{Error, Padic};
use rational::Interpolation;

use crate::field::residue_roots::all_roots;
use crate::{PrimeField, Valuation, ValuedField};

/// So many inputs are recorded to find the usual course of a computation.
const PILOTS: u64 = 9;
/// The most values from which a function is found. That is a little more than the sum of its two degrees.
const MOST_POINTS: usize = 2048;
/// Where there are at most so many residues for each of those values, it is faster to try them all.
const RESIDUES_FOR_A_POINT: usize = 4;
/// A computation with no usual course is run at every residue, if there are at most so many.
const MOST_RESIDUES: u64 = 1 << 16;

/// How the points are found, for all lines of one kind.
pub struct Search {
    field: PrimeField,
    /// `None` if no two inputs take the same course, as at a small prime.
    usual: Option<(Program, Option<ModularProgram>)>,
}

impl Search {
    /// From the programs of some random inputs. The usual one is the first that divides by units only, or else the commonest.
    pub fn new(
        prime: u64,
        pilot: &dyn Fn(u64) -> Result<Option<Program>, Error>,
    ) -> Result<Self, Error> {
        let field = PrimeField::of_known_prime(prime);
        let mut programs: Vec<Program> = Vec::new();
        let copies = |programs: &[Program], k: usize| {
            programs
                .iter()
                .filter(|other| other.valuations == programs[k].valuations)
                .count()
        };
        for k in 0..PILOTS {
            let Some(program) = pilot(k)? else { continue };
            if program.valuations.iter().all(|&v| v == 0) {
                let modular = ModularProgram::new(prime, &program);
                return Ok(Self {
                    field,
                    usual: Some((program, modular)),
                });
            }
            programs.push(program);
            if copies(&programs, programs.len() - 1) > PILOTS as usize / 2 {
                break;
            }
        }
        let refusal = |reason: &str| {
            Err(Error::Invalid(format!(
                "{reason}, so lines find nothing; use plain sampling"
            )))
        };
        let usual = match (0..programs.len()).max_by_key(|&k| copies(&programs, k)) {
            None => return refusal("intervals decide the computation at no precision"),
            Some(k) if copies(&programs, k) > 1 => Some((programs.swap_remove(k), None)),
            Some(_) if prime <= MOST_RESIDUES => None,
            Some(_) => return refusal("no two random inputs take the same course"),
        };
        Ok(Self { field, usual })
    }

    /// The points of one line, in any order and perhaps repeated.
    pub fn residues(&self, inputs: &Inputs) -> Result<Vec<u64>, Error> {
        let Some((program, modular)) = &self.usual else {
            return Ok((0..self.field.prime()).collect());
        };
        if let Some(modular) = modular {
            let mut run = modular.on_line(inputs)?;
            // A number that is a multiple of p on the whole line has its first digit further on.
            if let Some(found) = self.roots(&mut |end| run.digits_up_to(end), false)? {
                return Ok(found);
            }
        }
        let mut values: Vec<Option<Vec<Padic>>> = Vec::new();
        let mut digits_up_to = |end: usize| {
            for residue in values.len()..end {
                values.push(program.watched_at(&(inputs.at)(residue as u64)?));
            }
            // That happens at single points, as where the argument of a root vanishes.
            if values.iter().filter(|all| all.is_none()).count() > (end / 8).max(2) {
                return Err(Error::Invalid(
                    "a root or a series exists only on part of the line, and lines find only where a number vanishes".into(),
                ));
            }
            let of_number = |k: usize| {
                first_digits(&Vec::from_iter(
                    values.iter().map(|all| Some(&all.as_ref()?[k])),
                ))
            };
            Ok((0..program.watched.len() + program.moved.len())
                .map(of_number)
                .collect())
        };
        Ok(self.roots(&mut digits_up_to, true)?.unwrap_or_default())
    }

    /// Whether each watched number is usually a unit, whose residue the residues of the inputs give. A line on which one
    /// vanishes throughout is then itself rare, so what its further digits decide needs two coincidences.
    fn watches_units_only(&self) -> bool {
        let Some((program, Some(_))) = &self.usual else {
            return false;
        };
        program.watched.len() == program.valuations.len() && program.moved.is_empty()
    }

    /// The roots of some functions, from their values at the residues below any end. One that is zero is skipped if that
    /// `may_be`, and else there is no answer.
    fn roots(
        &self,
        values_up_to: &mut dyn FnMut(usize) -> Result<Vec<Vec<u64>>, Error>,
        may_be_zero: bool,
    ) -> Result<Option<Vec<u64>>, Error> {
        let prime = self.field.prime();
        let reads_further_digits = may_be_zero && !self.watches_units_only();
        let mut roots = Vec::new();
        let (mut count, mut done) = (LANES, 0);
        while count <= MOST_POINTS {
            let tries_all = prime <= (RESIDUES_FOR_A_POINT * count.max(2 * LANES)) as u64;
            // The zeros of a logarithm, or of `x^p - x`, depend on further digits of the input. Only interpolation rules that out.
            if tries_all && reads_further_digits {
                return Ok(Some((0..prime).collect()));
            }
            let functions = values_up_to(if tries_all { prime as usize } else { count })?;
            let interpolation = (!tries_all).then(|| Interpolation::new(self.field, count));
            for (k, values) in functions.iter().enumerate().skip(done) {
                let zeros = (0..)
                    .zip(values)
                    .filter(|(_, value)| **value == 0)
                    .map(|(residue, _)| residue);
                let is_zero = 4 * zeros.clone().count() > 3 * values.len() && values.len() >= LANES;
                match &interpolation {
                    _ if is_zero && !may_be_zero => return Ok(None),
                    _ if is_zero || functions[..k].contains(values) => {}
                    None => roots.extend(zeros),
                    Some(interpolation) => match interpolation.numerator(values) {
                        Some(numerator) => roots.extend(all_roots(&self.field.into(), &numerator)),
                        None => break,
                    },
                }
                done = k + 1;
            }
            if done == functions.len() {
                return Ok(Some(roots));
            }
            count += (count / 3).next_multiple_of(LANES);
        }
        Err(Error::Invalid(format!(
            "a number on which the loss depends is no rational function of degree below {} on the line; use plain sampling",
            MOST_POINTS / 2
        )))
    }
}

/// For each value of a number, its digit at the valuation that most have.
fn first_digits(values: &[Option<&Padic>]) -> Vec<u64> {
    let valuation = |value: &Option<&Padic>| match value.map(|x| x.field().valuation(x)) {
        Some(Valuation::Known(v)) => v,
        _ => i64::MAX,
    };
    let mut valuations = Vec::from_iter(values.iter().map(valuation));
    valuations.sort_unstable();
    let usual = valuations[(valuations.len() - 1) / 2];
    let digit = |value: &Option<&Padic>| {
        let x = value.filter(|_| valuation(value) == usual)?;
        Some(x.field().leading_digit(x).numer().to_u64_wrapping())
    };
    values
        .iter()
        .map(|value| digit(value).unwrap_or(0))
        .collect()
}
