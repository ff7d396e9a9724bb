//! What can go wrong.

use rug::Integer;

/// An error from building, parsing or combining p-adic numbers.
///
/// ```
/// assert!(matches!(padic::Qp::new(6), Err(padic::Error::NotPrime(_))));
/// ```
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The modulus of a field is not a prime.
    #[error("p = {0} is not a prime")]
    NotPrime(Integer),
    /// The operands belong to different fields.
    #[error("cannot combine a {0}-adic number with a {1}-adic number")]
    MixedPrimes(Integer, Integer),
    /// The divisor is the exact zero.
    #[error("division by zero")]
    DivisionByZero,
    /// The divisor is `O(p^precision)`.
    #[error("division by O({prime}^{precision}), which may be zero")]
    DivisionByInexactZero {
        /// The prime of the divisor.
        prime: Integer,
        /// The absolute precision of the divisor.
        precision: i64,
    },
    /// No number with these digits has such a value, as `2 + O(5)` has no square root.
    #[error("{0}")]
    NoValue(String),
    /// The known digits do not decide whether there is a value, or which.
    #[error("{0}")]
    Undecided(String),
    /// The arguments do not fit together.
    #[error("{0}")]
    Invalid(String),
    /// A recording would pass [`Tracker::memory_limit`](crate::Tracker::memory_limit).
    #[error("the recording needs more than the memory limit of {} MiB", limit >> 20)]
    #[non_exhaustive]
    OutOfMemory {
        /// The limit, in bytes.
        limit: u64,
    },
    /// [`Tracker::stop_when`](crate::Tracker::stop_when) asked to stop.
    #[error("the computation was cancelled")]
    Cancelled,
    /// A precision, a valuation or an exact power is too large to represent.
    #[error("a precision or a power is out of range (the limit is 2^28 bits)")]
    OutOfRange,
    /// The text is not a p-adic number.
    #[error("column {column}: {message}")]
    Parse {
        /// The position of the fault, in characters from 1.
        column: usize,
        /// What was wrong there.
        message: String,
    },
}

impl Error {
    /// Whether more digits of the input could mend it.
    pub fn is_lack_of_precision(&self) -> bool {
        matches!(
            self,
            Self::Undecided(_) | Self::DivisionByInexactZero { .. }
        )
    }
}
