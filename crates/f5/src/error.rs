//! What can go wrong.

use crate::Status;

/// An error from reading a system or computing its basis.
///
/// ```
/// use f5::{Error, Rationals, Ring, TermOrder};
/// let ring = Ring::new(Rationals::trivial(), ["x"], TermOrder::grevlex(1))?;
/// assert!(matches!(ring.parse("x + * 2"), Err(Error::Parse { line: 1, column: 5, .. })));
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A field could not be built.
    #[error(transparent)]
    Padic(#[from] padic::Error),
    /// Text is malformed, ambiguous or past a limit.
    #[error("line {line}, column {column}: {message}")]
    #[non_exhaustive]
    Parse {
        /// The line, from 1.
        line: usize,
        /// The column, in characters from 1.
        column: usize,
        /// What is wrong there.
        message: String,
    },
    /// A generator has terms of different degrees.
    #[error("polynomial {} is not homogeneous: it has terms of degrees {low} and {high}", index + 1)]
    #[non_exhaustive]
    Inhomogeneous {
        /// The position of the generator, from 0.
        index: usize,
        /// The least degree of its terms.
        low: u64,
        /// The greatest degree of its terms.
        high: u64,
    },
    /// A term `O(p^k)` could outrank the best known term of a row.
    #[error(
        "the precision ran out in degree {degree}: a coefficient known only to absolute precision {precision} \
         leaves a leading term undecided"
    )]
    #[non_exhaustive]
    Undecided {
        /// The degree of the row.
        degree: u32,
        /// The `k` of that term: the precision left.
        precision: i64,
    },
    /// The input's precision does not keep a Macaulay matrix away from a drop in rank.
    #[error(
        "the precision is too low in degree {degree}: within it the rank of the Macaulay matrix may jump, \
         and the basis need not be a continuous function of the input"
    )]
    #[non_exhaustive]
    IllConditioned {
        /// The degree of the matrix.
        degree: u32,
    },
    /// Rows that are zero to all known digits are not zero for nearly all lifts. If they are truly zero,
    /// arbitrarily small changes of the input change the Hilbert function.
    #[error(
        "at this precision the basis{} was not found: in degree {degree}, rows that are zero to all known digits \
         are not zero for nearly all lifts. If they are truly zero (which is conditional), that basis is not a \
         continuous function of the input",
        if *is_homogenized { " of the homogenized generators, which optimal tracking starts from," } else { "" }
    )]
    #[non_exhaustive]
    Discontinuous {
        /// The least degree in which the rank was seen to jump.
        degree: u32,
        /// Whether these are rows of the homogenized generators. The affine basis itself then need not jump.
        is_homogenized: bool,
    },
    /// A basis shows infinitely many solutions, where finitely many are needed.
    #[error("{}", positive_dimension(*dimension, *status))]
    #[non_exhaustive]
    PositiveDimension {
        /// The dimension of its variety.
        dimension: usize,
        /// The status of that basis. Only if it is certified is the dimension proved.
        status: Status,
    },
    /// The precision does not tell how the solutions lie. Solving does not return this: it lists undecided balls.
    #[error(
        "the precision ran out: at absolute precision {precision}, the solutions cannot be told apart"
    )]
    #[non_exhaustive]
    Unresolved {
        /// The greatest precision of the input.
        precision: i64,
    },
    /// The precision was not found to determine a tropical variety around a weight.
    #[error(
        "the precision ran out: the variety is undecided near the weight ({})",
        itertools::join(weight, ", ")
    )]
    #[non_exhaustive]
    UndecidedWeight {
        /// That weight, in the min convention.
        weight: Vec<rug::Rational>,
    },
    /// The precision was not found to determine any maximal cell of a Gröbner complex.
    #[error("the precision ran out: no maximal cell of the Gröbner complex is decided")]
    UndecidedCells,
    /// A Gröbner complex or a tropical variety would pass [`Options::cell_limit`](crate::Options::cell_limit).
    #[error("there are more cells than the limit of {limit}")]
    #[non_exhaustive]
    TooManyCells {
        /// The limit.
        limit: usize,
    },
    /// The arguments do not fit together.
    #[error("{0}")]
    Invalid(String),
    /// The computation would pass a stated limit on size.
    #[error("{0}")]
    TooLarge(String),
    /// The computation would pass [`Options::memory_limit`](crate::Options::memory_limit).
    #[error("the computation needs more than the memory limit of {} MiB", limit >> 20)]
    #[non_exhaustive]
    OutOfMemory {
        /// The limit, in bytes.
        limit: u64,
    },
    /// [`Options::stop_when`](crate::Options::stop_when) asked to stop.
    #[error("the computation was cancelled")]
    Cancelled,
}

impl Error {
    /// Whether a computation failed because it could not tell some inexact zeros from zero.
    pub(crate) fn is_lack_of_digits(&self) -> bool {
        matches!(
            self,
            Self::Undecided { .. } | Self::IllConditioned { .. } | Self::Discontinuous { .. }
        )
    }
}

impl From<polyhedra::Overflow> for Error {
    fn from(overflow: polyhedra::Overflow) -> Self {
        Self::TooLarge(overflow.to_string())
    }
}

/// The result type of this crate.
pub type Result<T> = std::result::Result<T, Error>;

fn positive_dimension(dimension: usize, status: Status) -> String {
    match status {
        Status::Certified => {
            format!("the system has infinitely many solutions: their set has dimension {dimension}")
        }
        Status::Probable => format!(
            "by a basis that is only probable, the solutions form a set of dimension {dimension}, and not a finite one"
        ),
        Status::Conditional | Status::Partial => format!(
            "the precision does not decide whether the solutions are finite in number: by a basis that is only \
             conditional, they form a set of dimension {dimension} if some rows of inexact zeros are truly zero"
        ),
    }
}
