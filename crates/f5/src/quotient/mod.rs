//! The reduced basis by linear algebra in the quotient, whose matrices follow the Hilbert function.
//!
//! Each degree is spanned by the products of a variable and a standard monomial of the degree below.
//! Those that an earlier lead divides have normal forms at once. The generators and the S-pairs then
//! give the relations among the others, and their echelon form gives the new elements.
//!
//! **Theorem.** The result is the reduced basis of every lift if, in each degree, the relations that are left
//! over are exact zeros, or the dimension is down to that of a regular sequence in this degree and all
//! before. For by Fröberg's inequality no lift goes below that. Otherwise the result is conditional.

mod algebra;
mod border;
mod classical;
mod derivatives;
mod finite;
mod graded;
mod lex;
mod lex_journal;
mod multiplication;
mod relations;
mod skeleton;
mod solution;

pub(crate) use finite::{FiniteAlgebra, Multiples};
pub(crate) use graded::Task;
pub(crate) use lex::{Staircase, lex_basis};
pub(crate) use solution::{Solution, solve};
