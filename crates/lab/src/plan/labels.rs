//! The parts of a plan in words.

use itertools::Itertools;

use super::definition::{Plan, Variant};
use crate::{Algorithm, Basis, Field, Loss, Outputs, Rewriting, Tracking};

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
        match self.variants.iter().any(|other| other.ramification > 1) {
            true => format!(
                "{}, e = {}",
                self.method_label(variant),
                variant.ramification
            ),
            false => self.method_label(variant),
        }
    }

    fn method_label(&self, variant: Variant) -> String {
        if let Some(functions) = &self.functions {
            let name =
                Some(&functions.names[variant.function]).filter(|_| functions.names.len() > 1);
            return name
                .into_iter()
                .cloned()
                .chain([variant.tracking.to_string()])
                .join(", ");
        }
        let rules = variant.rules.map(|position| &self.rules[position]);
        let method = match (variant.tracking, variant.algorithm, rules) {
            (Tracking::Optimal, ..) => "optimal".into(),
            (_, _, Some(rules)) if rules.parse().ok() != Some(Rewriting::Latest) => {
                format!("F5 ({rules})")
            }
            (_, Algorithm::F5, _) => "F5".into(),
            (_, Algorithm::MatrixF5, _) => "Matrix-F5".into(),
            (_, Algorithm::F4, _) => "F4".to_owned(),
        };
        if !self.has_series() {
            return method;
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

    /// Such as `w = (1, -3, 2)`. For functions it has the values of their axes but the size, and may be empty.
    pub fn weight_label(&self, weight: usize) -> String {
        match &self.functions {
            Some(functions) => (functions.condition(weight).iter())
                .map(|(name, value)| format!("{name} = {value}"))
                .join(", "),
            None => format!("w = ({})", self.weights[weight].0.iter().join(", ")),
        }
    }

    /// The same as a CSV file spells it.
    #[doc(hidden)]
    pub fn weight_key(&self, weight: usize) -> String {
        match &self.functions {
            Some(functions) => functions
                .condition(weight)
                .iter()
                .map(|(_, value)| value)
                .join(" "),
            None => self.weights[weight].to_string(),
        }
    }

    /// The names of the axes that stand in the place of the weight, if there are any.
    #[doc(hidden)]
    pub fn weight_name(&self) -> Option<String> {
        let axes = &self.functions.as_ref()?.conditions;
        (!axes.is_empty()).then(|| axes.iter().map(|axis| &axis.name).join(" "))
    }

    /// `D`, or the name of a function's size. `None` if the plan has no such axis, and so a single bound that means nothing.
    #[doc(hidden)]
    pub fn bound_name(&self) -> Option<&str> {
        match &self.functions {
            Some(functions) => Some(&functions.size.as_ref()?.name),
            None => Some("D"),
        }
    }

    /// What its numbers are, such as `loss` or `summed relative loss`.
    #[doc(hidden)]
    pub fn quantity(&self) -> String {
        let Some(functions) = &self.functions else {
            return "loss".into();
        };
        let summed = if functions.outputs == Outputs::Sum {
            "summed "
        } else {
            ""
        };
        let kind = match functions.loss {
            Loss::Absolute => "loss",
            Loss::Relative => "relative loss",
            Loss::Valuation => "valuation",
        };
        format!("{summed}{kind}")
    }

    /// What they are measured on, such as `the reduced basis`.
    #[doc(hidden)]
    pub fn subject(&self) -> String {
        let systems = if self.is_affine && self.family.is_none() {
            " of affine systems"
        } else {
            ""
        };
        match &self.functions {
            Some(functions) => match (functions.problem, &functions.names[..]) {
                (Some(problem), _) => format!("the outputs of {problem}"),
                (_, [name]) if !name.is_empty() => format!("the outputs of {name}"),
                _ => "the outputs".into(),
            },
            None if self.basis == Basis::Solutions => format!("the solutions{systems}"),
            None => format!("the {} basis{systems}", self.basis),
        }
    }

    /// Such as `p = 2`, or over extensions `q = 4`.
    pub fn prime_label(&self, prime: usize) -> String {
        let letter = if self.has_extensions() { "q" } else { "p" };
        format!("{letter} = {}", self.residue_count(prime))
    }
}
