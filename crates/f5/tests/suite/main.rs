//! The tests of `f5`, as one program so that the engine is compiled once for each field.

mod affine;
mod benchmarks;
mod claims;
mod common;
mod complex;
mod exact;
mod explanations;
mod field_assumptions;
mod fields;
mod formats;
mod initial;
mod precision;
mod release_0_2;
mod release_0_3;
mod routes;
mod rules;
mod solve;
mod text;
mod variety;
mod zeros;
