#![doc = include_str!("../README.md")]

mod basis;
mod engine;
mod error;
mod field;
mod hilbert;
mod initial;
mod modular;
mod monomial;
mod optimal;
mod options;
mod order;
mod polynomial;
mod report;
mod ring;
mod table;
mod text;

pub use basis::GroebnerBasis;
pub use error::{Error, Result};
pub use field::{InexactField, Laurent, PrimeField, Rationals, Series, Valuation, ValuedField, WordPadic, WordQp};
pub use hilbert::HilbertSeries;
pub use initial::InitialIdeal;
pub use monomial::Monomial;
pub use optimal::OptimalPrecision;
pub use options::{Algorithm, Options};
pub use order::{TermOrder, TieBreak};
pub use padic::{self, rug};
pub use polynomial::Polynomial;
pub use report::{Certificate, LossyPivot, MatrixSize, Report, Stage, Status};
pub use ring::Ring;
pub use text::{SystemText, parse_variables};
