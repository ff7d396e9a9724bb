//! Finite extensions of Q_p: an Eisenstein extension of degree e, over an unramified one of degree f.
//!
//! The first has the generator π, and the second u. The products `u^i π^j` with `i < f` and `j < e` are a basis, and the one at
//! position `j f + i`. Their valuations are j, and the `u^i` stay independent modulo π. So no two terms of `Σ c_ij u^i π^j`
//! cancel: its valuation is the least `e val_p(c_ij) + j`.

mod arithmetic;
mod choice;

mod digits;
mod exponential;
mod field;
mod number;

mod ring;

mod text;

pub use field::Extension;
pub(crate) use field::MAX_DEGREE;
pub use number::ExtensionElement;
pub(crate) use number::Value;
