//! Computations over Q_p on the word kernels, wherever the digits fit. The results are the same.

use padic::{Padic, Qp};

use crate::field::{InWords, WORD_SIZES, WordFields, word_cost, words_for};
use crate::polynomials::System;
use crate::quotient::{self, Solution, Task};
use crate::{Options, Polynomial, Report, Result, Ring, ValuedField, WordQp, engine};

/// Valuations and precisions beyond this are left to big integers.
const MAX_EXPONENT: i64 = 1 << 14;

/// A computation on homogeneous polynomials, which over Q_p runs in machine words if it can.
#[derive(Clone, Copy)]
pub(crate) enum Job<'a> {
    /// The options' algorithm.
    Basis,
    /// The reduced basis from a minimal one, whose report continues.
    Reduction(&'a Report),
    Quotient(Task<'a>),
}

impl Job<'_> {
    #[inline(never)]
    pub fn run<F: ValuedField>(
        self,
        ring: &Ring<F>,
        system: &System<F>,
        options: &Options,
    ) -> Result<Solution<F>> {
        if let Some(view) = ring.field().as_padic().filter(|_| !options.avoids_words) {
            let padic: Vec<_> = system.iter().map(|f| f.map(view.as_padic)).collect();
            if let Some(result) = self.run_in_words(&ring.over(view.field.clone()), &padic, options)
            {
                return result.map(|solution| solution.convert(ring, view.from_padic));
            }
        }
        self.run_plainly(ring, system, options)
    }

    #[inline(never)]
    fn run_plainly<F: ValuedField>(
        self,
        ring: &Ring<F>,
        system: &System<F>,
        options: &Options,
    ) -> Result<Solution<F>> {
        let basis = match self {
            Self::Basis => engine::compute(ring, &[], system, options)?,
            Self::Reduction(report) => engine::interreduce(ring, system, report, options)?,
            Self::Quotient(task) => return quotient::solve(ring, system, task, options),
        };
        Ok(Solution {
            basis,
            first_order: Vec::new(),
        })
    }

    /// `None` if the digits do not fit.
    fn run_in_words(
        self,
        ring: &Ring<Qp>,
        system: &[Polynomial<&Padic>],
        options: &Options,
    ) -> Option<Result<Solution<Qp>>> {
        let digits = significant_digits(system)?;
        let mut terms = system.iter().flat_map(Polynomial::terms);
        let has_exact = terms.any(|(_, c)| c.is_exact());
        // An exact lead must then stay exact, or the precision of a row is reported or shown to a rule.
        let needs_exact =
            options.has_inexact_leads || options.record_pivots || !options.rules.are_the_papers();
        if has_exact && needs_exact && matches!(self, Job::Basis) {
            return None;
        }
        // The quotient chooses its pivots by their precisions, so it must know a number that was cut off.
        let has_spare_digit = has_exact && matches!(self, Job::Quotient(_));
        WordFields::new(ring.field()).run(
            digits + i64::from(has_spare_digit),
            Converted {
                has_spare_digit,
                job: self,
                ring,
                system,
                options,
            },
        )?
    }
}

/// A job with its input, which is converted to words and back.
struct Converted<'a> {
    job: Job<'a>,
    ring: &'a Ring<Qp>,
    system: &'a [Polynomial<&'a Padic>],
    options: &'a Options,
    has_spare_digit: bool,
}

impl InWords for Converted<'_> {
    /// `None` if the words did not suffice after all.
    type Output = Option<Result<Solution<Qp>>>;
    const SIZES: &'static [usize] = WORD_SIZES;

    fn run<const L: usize>(self, field: &WordQp<L>) -> Self::Output {
        let field = field.clone().watched(self.has_spare_digit);
        let system: Vec<_> = self
            .system
            .iter()
            .map(|f| f.map(|c| field.import(c)))
            .collect();
        let result = self
            .job
            .run_plainly(&self.ring.over(field.clone()), &system, self.options);
        (!field.has_overflowed())
            .then(|| result.map(|solution| solution.convert(self.ring, |c| field.to_padic(&c))))
    }
}

/// The most significant digits of an inexact coefficient; `None` if some polynomial has two exact ones.
///
/// No operation on inexact numbers gives more significant digits than its operands have. An exact coefficient is cut off
/// after all that fit. As it is the only one of its row, it is multiplied by inexact numbers and added to them, and is
/// gone once the row is monic. So its further digits change no other number. Where its precision would decide a
/// choice, [`ValuedField::rely_on_precision`] sends the job back to big integers.
fn significant_digits(system: &[Polynomial<&Padic>]) -> Option<i64> {
    let mut digits = 1;
    for f in system {
        if f.terms.iter().filter(|(_, c)| c.is_exact()).count() > 1 {
            return None;
        }
        for (_, c) in &f.terms {
            let valuation = c.valuation()?;
            let precision = c.absolute_precision().unwrap_or(valuation);
            if valuation.abs().max(precision.abs()) > MAX_EXPONENT {
                return None;
            }
            digits = digits.max(precision - valuation);
        }
    }
    Some(digits)
}

/// Roughly the nanoseconds of one operation of a job on this system.
pub(crate) fn operation_cost<F: ValuedField>(field: &F, system: &System<F>) -> u64 {
    if let Some(view) = field.as_padic()
        && let Some(digits) = significant_digits(
            &system
                .iter()
                .map(|f| f.map(view.as_padic))
                .collect::<Vec<_>>(),
        )
        && let Some(words) = words_for(view.field, digits, WORD_SIZES)
    {
        return word_cost(words, *view.field.prime() == 2);
    }
    let terms = system.iter().flat_map(Polynomial::terms);
    terms.map(|(_, c)| field.cost(c)).max().unwrap_or(1)
}
