#![doc = include_str!("../README.md")]

// The layers, from the bottom up. A module imports only those that stand before it.
mod status;

mod error;

mod notation;

mod sorting;

#[doc(hidden)]
pub mod parallel;

mod seed;

mod field;

mod control;

mod linear;

mod polynomials;

mod hilbert;

mod basis;

mod engine;

mod quotient;

mod words;

mod modular;

mod routes;

mod explanation;

mod precision;

mod entry;

mod solve;

#[doc(hidden)]
pub mod lines;

mod tropical;

mod text;

#[cfg(feature = "bench")]
#[doc(hidden)]
pub mod bench;

pub use basis::{Certificate, GroebnerBasis, LossyPivot, Report};
pub use control::{
    Algorithm, Candidate, Elements, MatrixSize, Options, Route, Rules, Stage, Tracking,
};
pub use entry::BasisField;
pub use error::{Error, Result};
pub use explanation::{
    Explanation, MatrixEntry, MatrixLosses, RecordedBasis, RowName, Step, StepKind,
};
pub use field::{
    AnyField, AnyFunction, AnyFunctions, AnyNumber, InWords, Laurent, PrimeField, RationalFunction,
    RationalFunctions, Rationals, Series, WordFields, WordPadic, WordQp,
};
pub use hilbert::HilbertSeries;
pub use padic::{self, InexactField, Valuation, ValuedField, rug};
pub use polyhedra;
pub use polynomials::{Monomial, Polynomial, Ring, TermOrder, TieBreak};
pub use precision::OptimalPrecision;
pub use solve::{Domain, Point, Slope, Solutions, TropicalPoint, Zeros};
pub use status::Status;
pub use text::{Cap, DeclaredField, FieldKind, Header, InputFormat, SystemText, parse_variables};
pub use tropical::{
    Cell, CoefficientPrecision, GeometryField, GroebnerComplex, InitialIdeal, TropicalVariety,
};
