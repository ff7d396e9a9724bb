//! The choice between the ways to a basis.

mod inexact;
pub(crate) mod race;
mod rational;
pub(crate) mod words;
