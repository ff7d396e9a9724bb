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
