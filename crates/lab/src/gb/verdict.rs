//! How far an answer is proved, and by what.

use f5::{Report, Status};

use crate::choice;

choice!(
    /// The status of an answer, as a user is told it.
    Verdict {
        /// It is proved
        Certified = "certified",
        /// It is proved, up to a degree bound
        Truncated = "truncated",
        /// It rests on a test modulo random primes
        Probable = "probable",
        /// It rests on inexact zeros being zero
        Conditional = "conditional",
        /// What is given is proved, but something is left open
        Partial = "partial",
    }
);

impl Verdict {
    pub(super) fn of_basis(report: &Report) -> Self {
        match report.status {
            Status::Certified if report.truncated_at.is_some() => Self::Truncated,
            Status::Certified => Self::Certified,
            Status::Probable => Self::Probable,
            _ => Self::Conditional,
        }
    }

    pub(super) fn of_cells(status: Status) -> Self {
        match status {
            Status::Probable => Self::Probable,
            other => Self::of_solutions(other),
        }
    }

    pub(super) fn of_solutions(status: Status) -> Self {
        match status {
            Status::Certified => Self::Certified,
            Status::Partial => Self::Partial,
            _ => Self::Conditional,
        }
    }
}

choice!(
    /// The test that a basis passed. See [`f5::Certificate`].
    Certificate {
        /// Its leading monomials have the Hilbert series of a regular sequence
        HilbertSeries = "hilbert-series",
        /// Buchberger's criterion holds
        Buchberger = "buchberger",
        /// It was checked over Q against a classical basis
        ClassicalBasis = "classical-basis",
        /// It was checked modulo fresh primes
        FreshPrimes = "fresh-primes",
    }
);

impl Certificate {
    pub(super) fn of(report: &Report) -> Self {
        match report.certificate {
            f5::Certificate::HilbertSeries => Self::HilbertSeries,
            f5::Certificate::Buchberger => Self::Buchberger,
            f5::Certificate::ClassicalBasis => Self::ClassicalBasis,
            _ => Self::FreshPrimes,
        }
    }
}
