//! The named choices that flags, configuration files and stored runs share, and their spellings.

use std::fmt;
use std::str::FromStr;

use anyhow::{Result, anyhow, bail};
use clap::ValueEnum;
use itertools::Itertools;
use rug::Rational;

macro_rules! choice {
    ($(#[$doc:meta])* $name:ident { $($(#[$variant_doc:meta])* $variant:ident = $spelling:literal $(| $alias:literal)*,)+ }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, ValueEnum)]
        pub enum $name {
            $($(#[$variant_doc])* #[value(name = $spelling $(, alias = $alias)*)] $variant,)+
        }

        impl $name {
            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $spelling,)+ }
            }
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.pad(self.name())
            }
        }

        impl std::str::FromStr for $name {
            type Err = anyhow::Error;

            fn from_str(text: &str) -> anyhow::Result<Self> {
                match text.trim() {
                    $($spelling $(| $alias)* => Ok(Self::$variant),)+
                    _ => anyhow::bail!("{text:?} is not one of {}", [$($spelling),+].join(", ")),
                }
            }
        }
    };
}
pub(crate) use choice;

choice!(Algorithm {
    /// Vaccon and Yokoyama's tropical F5
    F5 = "f5",
    /// Vaccon's tropical Matrix-F5
    MatrixF5 = "matrix-f5",
    /// Tropical F4
    F4 = "f4",
});

choice!(Tracking {
    /// Each operation loses what it may
    Interval = "interval",
    /// The best precision that the input determines
    Optimal = "optimal",
});

choice!(Basis {
    /// Every element that the algorithm returns
    Signature = "signature",
    /// One element for each minimal generator of the leading ideal
    Minimal = "minimal",
    /// The unique reduced basis
    Reduced = "reduced",
});

choice!(Order {
    Grevlex = "grevlex",
    Lex = "lex",
});

choice!(Field {
    /// The rationals, with the p-adic valuation (--p 0: the trivial one)
    Q = "Q",
    /// The p-adic numbers
    Qp = "Qp",
    /// Laurent series over F_p, also spelled Fp((t))
    Fpt = "Fpt" | "Fp((t))",
    /// Laurent series over Q, also spelled Q((t))
    Qt = "Qt" | "Q((t))",
});

impl Algorithm {
    pub fn library(self) -> f5::Algorithm {
        match self {
            Self::F5 => f5::Algorithm::F5,
            Self::MatrixF5 => f5::Algorithm::MatrixF5,
            Self::F4 => f5::Algorithm::F4,
        }
    }
}

impl Basis {
    /// The elements to show or count. For the reduced basis, `basis` must already be reduced.
    pub fn elements<F: f5::ValuedField>(self, basis: &f5::GroebnerBasis<F>) -> Vec<&f5::Polynomial<F::Element>> {
        if self == Self::Signature { basis.elements().iter().collect() } else { basis.minimal().collect() }
    }
}

/// A weight vector, spelled `1,-3,2`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Weight(pub Vec<Rational>);

impl Weight {
    pub fn order(&self, ties: Order) -> f5::Result<f5::TermOrder> {
        f5::TermOrder::new(&self.0, if ties == Order::Lex { f5::TieBreak::Lex } else { f5::TieBreak::Grevlex })
    }
}

pub fn parse_rational(text: &str) -> Result<Rational> {
    let plain = text.trim().replace('−', "-");
    // rug would read `1 2` and `1_2` as 12.
    let value = plain.parse().ok().filter(|_| !plain.contains([' ', '\t', '_']));
    value.ok_or_else(|| anyhow!("{text:?} is not a whole number or a fraction such as -3/2"))
}

impl FromStr for Weight {
    type Err = anyhow::Error;

    fn from_str(text: &str) -> Result<Self> {
        let entries = text.trim().trim_start_matches(['(', '[']).trim_end_matches([')', ']']);
        if entries.trim().is_empty() {
            bail!("the weight is empty");
        }
        entries.split(',').map(parse_rational).collect::<Result<_>>().map(Self)
    }
}

impl fmt::Display for Weight {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.0.iter().format(","))
    }
}
