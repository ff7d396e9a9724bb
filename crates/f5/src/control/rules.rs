//! The choices that F5 leaves open.
//!
//! **Theorem.** Under any rules the run ends, and the status that it reports is true. For every row is a multiple of an element,
//! and a row is reduced only by rows of its own generator or of earlier ones. So an element of index i lies in the ideal of the
//! first i generators, and that is all that the certificate and the completion take from F5.

use std::fmt;
use std::sync::Arc;

use crate::{Error, Result};

/// An element or a row that a [rule](Rules) may choose.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Candidate<'a> {
    /// The exponents of its lead. For an inhomogeneous system, the last is that of the variable that homogenizes.
    pub lead: &'a [u32],
    /// The valuation of that lead, which for an element is 0.
    pub valuation: i64,
    /// The least absolute precision of its coefficients; `None` if they are exact.
    pub precision: Option<i64>,
    /// For a rewriter, whether it is the element of the pair itself.
    pub is_of_pair: bool,
    /// For a pivot row, how many of the candidates have a greater leading term.
    pub rank: usize,
}

type Rule = Arc<dyn Fn(&[Candidate]) -> usize + Send + Sync>;

/// The choices of F5. A rule gets the candidates, and returns the position of one. The paper's choice is always the first.
///
/// They change the losses and the time, and with few digits whether a lead is decided. A certified basis is right under any
/// rules: the certificate and the completion make up for what a rule misses.
///
/// ```
/// use f5::{Options, Rationals, Ring, Rules, Status, TermOrder};
/// let ring = Ring::new(Rationals::p_adic(2)?, ["x", "y", "z"], TermOrder::grevlex(3))?;
/// let rules = Rules::default().reducer(|candidates| candidates.len() - 1);
/// let basis = ring.groebner_basis(&ring.parse("x*y + 2*y^2, x^2*y + z^3")?, &Options::default().rules(rules))?;
/// assert_eq!(basis.report().status, Status::Certified);
/// # Ok::<(), f5::Error>(())
/// ```
#[derive(Clone, Default)]
pub struct Rules {
    pub(crate) rewriter: Option<Rule>,
    pub(crate) reducer: Option<Rule>,
    pub(crate) pivot_row: Option<Rule>,
}

impl Rules {
    /// Chooses the element whose multiple stands for a half of a pair. The candidates are those whose signature divides that of
    /// the half, from the latest to the earliest.
    #[must_use]
    pub fn rewriter(
        mut self,
        rule: impl Fn(&[Candidate]) -> usize + Send + Sync + 'static,
    ) -> Self {
        self.rewriter = Some(Arc::new(rule));
        self
    }

    /// Chooses the element whose multiple reduces a monomial. The candidates are those whose multiple has that lead and passes
    /// the F5 criterion, by increasing signature of that multiple.
    #[must_use]
    pub fn reducer(mut self, rule: impl Fn(&[Candidate]) -> usize + Send + Sync + 'static) -> Self {
        self.reducer = Some(Arc::new(rule));
        self
    }

    /// Chooses the next row to pivot on its lead. The candidates are the rows of one generator that are left and have a known
    /// term, reduced by the pivots so far, by increasing signature.
    #[must_use]
    pub fn pivot_row(
        mut self,
        rule: impl Fn(&[Candidate]) -> usize + Send + Sync + 'static,
    ) -> Self {
        self.pivot_row = Some(Arc::new(rule));
        self
    }

    pub(crate) fn are_the_papers(&self) -> bool {
        self.rewriter.is_none() && self.reducer.is_none() && self.pivot_row.is_none()
    }
}

impl fmt::Debug for Rules {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Rules").finish_non_exhaustive()
    }
}

/// Applies a rule to at least one candidate.
pub(crate) fn choose(rule: &Rule, candidates: &[Candidate]) -> Result<usize> {
    let (chosen, count) = (rule(candidates), candidates.len());
    let refusal = || {
        Error::Invalid(format!(
            "a rule of F5 chose the position {chosen}, among {count} candidate(s) counted from 0"
        ))
    };
    (chosen < count).then_some(chosen).ok_or_else(refusal)
}
