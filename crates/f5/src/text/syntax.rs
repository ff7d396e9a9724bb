//! The points on which the systems' grammars of a polynomial differ.

/// What `//` or `--` is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Marker {
    /// Either of the two below, where the context leaves no doubt.
    #[default]
    Guess,
    Comment,
    Operator,
}

/// Whether a name such as `x2y` can be a product of powers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Short {
    Never,
    /// If it is no variable, and every variable is one letter.
    #[default]
    IfLetters,
    /// On the variables of one letter. A number and such a name are one token, so `3x^2` is `(3x)^2`.
    Singular,
    /// On any variables, also with spaces between them.
    Gfan,
}

/// The default is that of a plain list.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Syntax {
    pub slashes: Marker,
    pub dashes: Marker,
    /// The marks that open and close a block comment, besides `/*` and `*/`.
    pub block_comment: Option<(&'static str, &'static str)>,
    /// The characters that quote a string.
    pub quotes: &'static str,
    /// The symbols that end a statement; if there are none, a semicolon or a newline does.
    pub terminators: &'static str,
    /// Whether, in a list, a line that starts with a sign always continues the one before.
    pub signs_continue: bool,
    pub short: Short,
    /// The bits of the system's small integers, if their arithmetic overflows silently.
    pub integer_bits: Option<u32>,
    /// The operator that drops the remainder when it divides whole numbers.
    pub quotient: Option<&'static str>,
    /// Whether `2(x)` and `(x)(y)` apply a function, and so are not products.
    pub applies_brackets: bool,
    /// Whether `2.5E+1` is a number.
    pub decimals: bool,
    /// The index of the first item of a list.
    pub first_index: usize,
    /// Names that are constants which our fields lack.
    pub constants: &'static [&'static str],
}
