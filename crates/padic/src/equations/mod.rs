//! What an extension needs of polynomials and matrices: its definition from text, its roots and its conjugates.

mod conjugates;
mod definition;
mod reader;
mod roots;
