//! The named choices that flags, configuration files and stored runs share, and their spellings.

use std::fmt;
use std::str::FromStr;

use itertools::Itertools;
use rug::Rational;

use crate::error::{Context, bail, ensure};
use crate::{Error, Result};

/// One of a fixed list of named values. It displays as its name, and parses from any spelling.
pub trait Choice: Copy + fmt::Display + FromStr<Err = Error> + Send + Sync + 'static {
    /// Every value.
    const ALL: &'static [Self];

    /// Its name, and then its other spellings.
    fn spellings(self) -> &'static [&'static str];

    /// What it means, in a line; empty if the name says it all.
    fn help(self) -> &'static str;

    /// Its name.
    fn name(self) -> &'static str {
        self.spellings()[0]
    }
}

/// Defines an enum that is a [`Choice`]. A variant's doc comment, of one line, is its help.
#[doc(hidden)]
#[macro_export]
macro_rules! choice {
    ($(#[$doc:meta])* $name:ident { $($(#[doc = $help:literal])? $variant:ident = $spelling:literal $(| $alias:literal)*,)+ }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[non_exhaustive]
        pub enum $name {
            $($(#[doc = $help])? $variant,)+
        }

        impl $crate::Choice for $name {
            const ALL: &'static [Self] = &[$(Self::$variant),+];

            fn spellings(self) -> &'static [&'static str] {
                match self { $(Self::$variant => &[$spelling $(, $alias)*],)+ }
            }

            fn help(self) -> &'static str {
                match self { $(Self::$variant => concat!($($help)?).trim(),)+ }
            }
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.pad($crate::Choice::name(*self))
            }
        }

        impl std::str::FromStr for $name {
            type Err = $crate::Error;

            fn from_str(text: &str) -> $crate::Result<Self> {
                match text.trim() {
                    $($spelling $(| $alias)* => Ok(Self::$variant),)+
                    _ => Err($crate::Error::invalid(format!("{text:?} is not one of {}", [$($spelling),+].join(", ")))),
                }
            }
        }
    };
}

choice!(
    /// The algorithm that proposes a basis.
    Algorithm {
        /// Vaccon and Yokoyama's tropical F5
        F5 = "f5",
        /// Vaccon's tropical Matrix-F5
        MatrixF5 = "matrix-f5",
        /// Tropical F4
        F4 = "f4",
    }
);

choice!(
    /// How precision is tracked.
    Tracking {
        /// Each operation loses what it may
        Interval = "interval",
        /// The best precision that the input determines
        Optimal = "optimal",
        /// In a sweep of a function, what floating point with N digits gets right
        Float = "float",
        /// In a sweep of a function, the precisions along the principal directions of its lattice
        Lattice = "lattice",
    }
);

choice!(
    /// Which elements of a basis are meant.
    Basis {
        /// Every element that the algorithm returns
        Signature = "signature",
        /// One element for each minimal generator of the leading ideal
        Minimal = "minimal",
        /// The unique reduced basis
        Reduced = "reduced",
        /// The classical reduced lex basis of a zero-dimensional ideal
        Lex = "lex",
        /// In a sweep, the coordinates of the solutions
        Solutions = "solutions",
    }
);

choice!(
    /// What a sweep makes of the leading coefficient of a monic element.
    Leads {
        /// It is exactly 1, and does not count
        Exact = "exact",
        /// It stays a/a = 1 + O(p^k), and counts
        Inexact = "inexact",
    }
);

choice!(
    /// The monomial order that breaks ties.
    Order {
        /// Graded reverse lexicographic
        Grevlex = "grevlex",
        /// Lexicographic
        Lex = "lex",
    }
);

choice!(
    /// The field of the coefficients.
    Field {
        /// The rationals, with the p-adic valuation (--p 0: the trivial one)
        Q = "Q",
        /// The p-adic numbers
        Qp = "Qp",
        /// Laurent series over F_p, also spelled Fp((t))
        Fpt = "Fpt" | "Fp((t))",
        /// Laurent series over Q, also spelled Q((t))
        Qt = "Qt" | "Q((t))",
    }
);

choice!(
    /// Which element F5 takes for the half of a pair, among those whose signature divides that of the half.
    Rewriting {
        /// The latest, as in the paper
        Latest = "latest",
        /// The earliest, which is the generator
        Earliest = "earliest",
        /// That of the pair itself
        None = "none",
        /// That whose least precision is greatest; of several, the latest
        MostDigits = "most-digits",
    }
);

choice!(
    /// What a sweep of a function counts of each output.
    Loss {
        /// N less its absolute precision
        Absolute = "absolute",
        /// N less its relative precision
        Relative = "relative",
        /// Its valuation
        Valuation = "valuation",
    }
);

choice!(
    /// How the losses of a function's outputs are shown.
    Outputs {
        /// All together, each as one coefficient
        Pooled = "pooled",
        /// Each on its own, along the axis `output`
        Each = "each",
        /// Their sum, as one coefficient
        Sum = "sum",
    }
);

choice!(
    /// How the inputs of a sweep are drawn.
    Sampling {
        /// Each on its own
        Plain = "plain",
        /// On random lines, whose points that may lose digits are found by algebra
        Lines = "lines",
    }
);

choice!(
    /// What a run stores.
    Keep {
        /// Every trial
        Trials = "trials",
        /// Only exact sums over the trials, and the worst of them
        Summaries = "summaries",
    }
);

impl Rewriting {
    /// The same as rules of F5, to which you can add others.
    pub fn rules(self) -> f5::Rules {
        let rules = f5::Rules::default();
        let digits =
            |candidate: &f5::Candidate| std::cmp::Reverse(candidate.precision.unwrap_or(i64::MAX));
        match self {
            Self::Latest => rules,
            Self::Earliest => rules.rewriter(|candidates| candidates.len() - 1),
            Self::None => rules
                .rewriter(|candidates| candidates.iter().position(|c| c.is_of_pair).unwrap_or(0)),
            Self::MostDigits => rules.rewriter(move |candidates| {
                candidates.iter().map(digits).position_min().unwrap_or(0)
            }),
        }
    }
}

impl Algorithm {
    pub(crate) fn library(self) -> f5::Algorithm {
        match self {
            Self::F5 => f5::Algorithm::F5,
            Self::MatrixF5 => f5::Algorithm::MatrixF5,
            Self::F4 => f5::Algorithm::F4,
        }
    }
}

impl Order {
    /// Whether it prefers `x^u` to `x^v`, given `v - u`.
    pub(crate) fn prefers_lead(self, difference: &[i64]) -> bool {
        let mut entries = difference.iter().filter(|&&entry| entry != 0);
        match self {
            Self::Lex => entries.next() < Some(&0),
            Self::Grevlex => entries.next_back() > Some(&0),
        }
    }
}

impl Tracking {
    pub(crate) fn library(self) -> f5::Tracking {
        match self {
            Self::Interval => f5::Tracking::Interval,
            Self::Optimal | Self::Float | Self::Lattice => f5::Tracking::Optimal,
        }
    }

    pub(crate) fn check_for_bases(self) -> Result<()> {
        ensure!(
            matches!(self, Self::Interval | Self::Optimal),
            "--tracking {self} is for a sweep of a function or a --problem"
        );
        Ok(())
    }
}

impl Basis {
    pub(crate) fn library(self) -> f5::Elements {
        match self {
            Self::Reduced => f5::Elements::Reduced,
            Self::Lex => f5::Elements::Lex,
            Self::Signature | Self::Minimal | Self::Solutions => f5::Elements::AsFound,
        }
    }

    /// The elements to show or count. For the reduced basis, `basis` must already be reduced.
    pub(crate) fn elements<F: f5::ValuedField>(
        self,
        basis: &f5::GroebnerBasis<F>,
    ) -> Vec<&f5::Polynomial<F::Element>> {
        if self == Self::Signature {
            basis.elements().iter().collect()
        } else {
            basis.minimal().collect()
        }
    }
}

/// A weight vector, spelled `1,-3,2`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Weight(pub Vec<Rational>);

impl Weight {
    pub(crate) fn order(&self, ties: Order) -> f5::Result<f5::TermOrder> {
        f5::TermOrder::new(
            &self.0,
            if ties == Order::Lex {
                f5::TieBreak::Lex
            } else {
                f5::TieBreak::Grevlex
            },
        )
    }
}

pub(crate) fn parse_rational(text: &str) -> Result<Rational> {
    let plain = text.trim().replace('−', "-").replace("//", "/");
    // rug would read `1 2` and `1_2` as 12.
    let value = plain
        .parse()
        .ok()
        .filter(|_| !plain.contains([' ', '\t', '_']));
    value.with_context(|| format!("{text:?} is not a whole number or a fraction such as -3/2"))
}

impl FromStr for Weight {
    type Err = crate::Error;

    fn from_str(text: &str) -> Result<Self> {
        let entries = text
            .trim()
            .trim_start_matches(['(', '['])
            .trim_end_matches([')', ']']);
        if entries.trim().is_empty() {
            bail!("the weight is empty");
        }
        entries
            .split(',')
            .map(parse_rational)
            .collect::<Result<_>>()
            .map(Self)
    }
}

impl fmt::Display for Weight {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.0.iter().format(","))
    }
}
