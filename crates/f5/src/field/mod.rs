//! The fields besides Q_p on big integers. Each is a [`ValuedField`].

mod any;
mod digits;
mod galois;
mod laurent;
mod prime;
mod prime_products;
mod rational_functions;
pub(crate) mod rational_polynomials;
mod rationals;
mod residue;
pub(crate) mod residue_roots;
mod word;
pub(crate) mod word_residues;
mod word_sizes;

pub use any::{AnyField, AnyFunction, AnyFunctions, AnyNumber};
pub(crate) use digits::Digits;
pub(crate) use galois::GaloisField;
pub use laurent::{Laurent, Series};
use padic::shorthands::FieldExt;
use padic::{InexactField, Valuation, ValuedField};
pub use prime::PrimeField;
pub(crate) use prime::inverse_mod;
pub(crate) use rational_functions::FunctionField;
pub use rational_functions::{RationalFunction, RationalFunctions};
pub use rationals::Rationals;
pub(crate) use residue::{ResidueField, require_prime_residues};
pub(crate) use word::cost as word_cost;
pub use word::{WordPadic, WordQp};
pub use word_sizes::{InWords, WordFields};
pub(crate) use word_sizes::{WORD_SIZES, words_for};
