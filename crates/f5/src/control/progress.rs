//! What an observer is told.

/// The part of a computation that built a matrix. See [`Report`](crate::Report) for an example.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stage {
    /// F5 or Matrix-F5.
    Signatures,
    /// F4, alone or as the completion.
    Completion,
    /// Normal forms.
    Reduction,
    /// The derivatives of optimal tracking.
    Derivatives,
    /// The classical basis that the modular route works from.
    Classical,
    /// The relations among normal forms, on the modular route.
    Modular,
    /// F4 modulo primes, on the sparse route.
    Sparse,
    /// The relations of one degree of the quotient.
    Quotient,
    /// The normal forms of a variable times a standard monomial, from which the change to lex starts. Only explanations have it.
    Multiplication,
    /// The change to lex itself, by FGLM. Only explanations have it.
    ChangeOfOrder,
}

/// One Macaulay matrix. See [`Report`](crate::Report) for an example.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct MatrixSize {
    /// What built it.
    pub stage: Stage,
    /// The degree of its rows.
    pub degree: u32,
    /// The number of rows.
    pub rows: usize,
    /// The number of columns.
    pub columns: usize,
}
