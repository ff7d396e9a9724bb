//! Computations over Q_p on the word kernels, wherever the digits fit. The results are the same.

use padic::{Padic, Qp};

use crate::quotient::{self, Solution, Task};
use crate::{GroebnerBasis, Options, Polynomial, Result, Ring, ValuedField, WordQp, engine};

/// Valuations and precisions beyond this are left to big integers.
const MAX_EXPONENT: i64 = 1 << 14;

/// A computation that a field may carry out in a faster form of itself.
#[derive(Clone, Copy)]
pub enum Job<'a> {
    /// The options' algorithm.
    Basis,
    /// The reduced basis from a minimal one, whose report continues.
    Reduction(&'a crate::Report),
    Quotient(Task<'a>),
}

impl Job<'_> {
    pub(crate) fn run<F: ValuedField>(
        self,
        ring: &Ring<F>,
        system: &[Polynomial<F::Element>],
        options: &Options,
    ) -> Result<Solution<F>> {
        let fast = if options.avoids_words { None } else { F::run_faster(self, ring, system, options) };
        fast.unwrap_or_else(|| self.run_plainly(ring, system, options))
    }

    fn run_plainly<F: ValuedField>(
        self,
        ring: &Ring<F>,
        system: &[Polynomial<F::Element>],
        options: &Options,
    ) -> Result<Solution<F>> {
        let basis = match self {
            Self::Basis => engine::compute(ring, [], system, options)?,
            Self::Reduction(report) => engine::interreduce(ring, system, report, options)?,
            Self::Quotient(task) => return quotient::solve(ring, system, task, options),
        };
        Ok(Solution { basis, first_order: Vec::new() })
    }
}

/// The words that hold the significant digits of every coefficient; `None` if some is exact, as only
/// 0 and ±1 are in words. No operation gives more significant digits than its operands have.
pub(crate) fn words_needed<'a>(field: &Qp, coefficients: impl Iterator<Item = &'a Padic>) -> Option<usize> {
    let mut digits = 1;
    for c in coefficients {
        let (valuation, precision) = (c.valuation()?, c.absolute_precision()?);
        if valuation.abs().max(precision.abs()) > MAX_EXPONENT {
            return None;
        }
        digits = digits.max(precision - valuation);
    }
    let bits = (rug::ops::Pow::pow(rug::Integer::from(field.prime().to_i64()?), digits.min(1000) as u32) - 1u32)
        .significant_bits();
    [1, 2, 3, 4, 6, 10].into_iter().find(|&words| bits as usize <= 64 * words)
}

pub(crate) fn run(
    job: Job,
    ring: &Ring<Qp>,
    system: &[Polynomial<Padic>],
    options: &Options,
) -> Option<Result<Solution<Qp>>> {
    // The exact lead of a monic element is never added to anything.
    let skipped = usize::from(matches!(job, Job::Reduction(_)));
    match words_needed(ring.field(), system.iter().flat_map(|f| f.terms.iter().skip(skipped)).map(|(_, c)| c))? {
        1 => run_in::<1>(job, ring, system, options),
        2 => run_in::<2>(job, ring, system, options),
        3 => run_in::<3>(job, ring, system, options),
        4 => run_in::<4>(job, ring, system, options),
        6 => run_in::<6>(job, ring, system, options),
        _ => run_in::<10>(job, ring, system, options),
    }
}

/// `None` if a valuation left the range of the words.
fn run_in<const L: usize>(
    job: Job,
    ring: &Ring<Qp>,
    system: &[Polynomial<Padic>],
    options: &Options,
) -> Option<Result<Solution<Qp>>> {
    let field = WordQp::<L>::new(ring.field()).ok()?.watched();
    let words = Ring::new(field.clone(), ring.variables(), ring.order().clone()).ok()?;
    let system: Vec<_> = system.iter().map(|f| f.map(|c| field.import(c))).collect();
    let result = job.run_plainly(&words, &system, options).map(|Solution { basis, first_order }| {
        let elements = basis.elements.iter().map(|f| f.map(|c| field.to_padic(c))).collect();
        let GroebnerBasis { minimal, is_reduced, report, .. } = basis;
        Solution { basis: GroebnerBasis { ring: ring.clone(), elements, minimal, is_reduced, report }, first_order }
    });
    (!field.has_overflowed()).then_some(result)
}
