//! The parts of a plan in words.

use itertools::Itertools;

use super::definition::Plan;
use crate::{Algorithm, Field, Tracking};

impl Plan {
    /// The names of the variables, greatest first.
    pub fn variable_names(&self) -> Vec<String> {
        match &self.family {
            Some(family) => family.variables.clone(),
            None if self.variables <= 3 => "xyz"
                .chars()
                .take(self.variables)
                .map(String::from)
                .collect(),
            None => (1..=self.variables).map(|i| format!("x{i}")).collect(),
        }
    }

    /// Such as `Matrix-F5` or `optimal, Fp((t))`.
    pub fn variant_label(&self, variant: usize) -> String {
        let variant = self.variants[variant];
        let method = match (variant.tracking, variant.algorithm) {
            (Tracking::Optimal, _) => "optimal",
            (_, Algorithm::F5) => "F5",
            (_, Algorithm::MatrixF5) => "Matrix-F5",
            (_, Algorithm::F4) => "F4",
        };
        if !self.has_series() {
            return method.to_owned();
        }
        format!(
            "{method} over {}",
            if variant.field == Field::Qp {
                "Qp"
            } else {
                "Fp((t))"
            }
        )
    }

    /// Such as `w = (1, -3, 2)`.
    pub fn weight_label(&self, weight: usize) -> String {
        format!("w = ({})", self.weights[weight].0.iter().join(", "))
    }

    /// Such as `p = 2`.
    pub fn prime_label(&self, prime: usize) -> String {
        format!("p = {}", self.primes[prime])
    }
}
