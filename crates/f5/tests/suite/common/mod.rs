//! What the test suites share: known cases, random systems, and a brute-force oracle.

pub mod brute_force;
pub mod lifts;

use std::cell::Cell;

use f5::padic::{Padic, Qp};
use f5::rug::Rational;
use f5::{
    Algorithm, GroebnerBasis, Monomial, OptimalPrecision, Polynomial, Rationals, Ring, TermOrder,
    TieBreak, Valuation, ValuedField,
};
use proptest::prelude::*;
use proptest::test_runner::{RngSeed, TestRunner};
use serde::Deserialize;

pub const ALGORITHMS: [Algorithm; 3] = [Algorithm::F5, Algorithm::MatrixF5, Algorithm::F4];

/// A fixed seed. `PROPTEST_CASES` asks for a longer run.
pub fn seeded(cases: u32) -> ProptestConfig {
    let cases = std::env::var("PROPTEST_CASES").map_or(cases, |n| n.parse().unwrap());
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(2017),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

/// Runs a property that tells whether a case gave an answer to check. Most cases must.
pub fn mostly_answered<S: Strategy>(cases: u32, strategy: S, property: impl Fn(S::Value) -> bool) {
    let mut runner = TestRunner::new(seeded(cases));
    let answered = Cell::new(0);
    let counted = |value| {
        answered.set(answered.get() + u32::from(property(value)));
        Ok(())
    };
    runner.run(&strategy, counted).unwrap();
    assert!(
        2 * answered.get() > runner.config().cases,
        "only {} cases gave an answer",
        answered.get()
    );
}

/// A line of one of the files in `data/`.
#[derive(Deserialize)]
pub struct Case {
    pub name: String,
    pub variables: Vec<String>,
    #[serde(default)]
    pub p: u32,
    #[serde(default)]
    pub weight: Vec<String>,
    #[serde(default)]
    pub order: String,
    pub system: Vec<String>,
    #[serde(flatten)]
    pub answer: serde_json::Value,
}

pub fn cases(file: &str) -> Vec<Case> {
    let text = std::fs::read_to_string(format!("{}/tests/data/{file}", env!("CARGO_MANIFEST_DIR")))
        .unwrap();
    text.lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect()
}

pub fn rationals(p: u32) -> Rationals {
    if p == 0 {
        Rationals::trivial()
    } else {
        Rationals::p_adic(p).unwrap()
    }
}

impl Case {
    pub fn ring<F: ValuedField>(&self, field: F) -> Ring<F> {
        let tie_break = if self.order == "lex" {
            TieBreak::Lex
        } else {
            TieBreak::Grevlex
        };
        let weights = (0..self.variables.len()).map(|i| {
            self.weight
                .get(i)
                .map_or(Rational::new(), |w| w.parse().unwrap())
        });
        Ring::new(
            field,
            &self.variables,
            TermOrder::new(weights, tie_break).unwrap(),
        )
        .unwrap()
    }

    pub fn affine_ring<F: ValuedField>(&self, field: F) -> Ring<F> {
        Ring::new(
            field.clone(),
            &self.variables,
            self.ring(field).order().clone().degree_first(),
        )
        .unwrap()
    }

    /// The elements of the answer with their leads, sorted by lead.
    pub fn known_basis(&self, ring: &Ring<Rationals>) -> Vec<(Monomial, Polynomial<Rational>)> {
        let read = |text: &serde_json::Value| ring.parse(text.as_str().unwrap()).unwrap().remove(0);
        let elements = self.answer["basis"].as_array().unwrap().iter();
        let mut basis: Vec<_> = elements
            .map(|e| {
                (
                    read(&e["lead"]).terms()[0].0.clone(),
                    read(&e["polynomial"]),
                )
            })
            .collect();
        basis.sort_by_key(|(lead, _)| lead.clone());
        basis
    }

    /// Each of these stored coefficients is in the basis with exactly the digits that its loss leaves, and is
    /// listed as optimal at that precision.
    pub fn check_losses(
        &self,
        losses: &[serde_json::Value],
        basis: &GroebnerBasis<Qp>,
        precisions: &[OptimalPrecision],
    ) {
        let ring = basis.ring();
        let input_precision = self.answer["precision"].as_i64().unwrap();
        for expected in losses {
            let text = |key: &str| expected[key].as_str().unwrap();
            let read = |key: &str| ring.parse(text(key)).unwrap()[0].terms()[0].0.clone();
            let lead = read("lead");
            let monomial = read("monomial");
            let known = input_precision - expected["loss"].as_i64().unwrap();
            let value = ring.field().parse(text("value")).unwrap();
            let value = value.truncate(known).unwrap();
            let element = basis.elements().iter().find(|f| f.terms()[0].0 == lead);
            assert_eq!(
                element.unwrap().coefficient(&monomial),
                Some(&value),
                "{}",
                self.name
            );
            let is_listed = |c: &OptimalPrecision| {
                c.lead == lead && c.monomial == monomial && c.precision == known && c.is_optimal
            };
            assert!(precisions.iter().any(is_listed), "{}", self.name);
        }
    }

    /// The system with each coefficient known to this precision.
    pub fn at_precision(&self, precision: i64) -> (Ring<Qp>, Vec<Polynomial<Padic>>) {
        let ring = self.ring(Qp::new(self.p).unwrap());
        let exact = self.ring(rationals(self.p)).parse(&self.text()).unwrap();
        let system = map_system(&ring, &exact, |c| {
            ring.field().element(c, precision).unwrap()
        });
        (ring, system)
    }

    pub fn text(&self) -> String {
        self.system.join("\n")
    }
}

/// A point that is stored as a list of fractions.
pub fn stored_point(value: &serde_json::Value) -> f5::polyhedra::Vector {
    let entries = value.as_array().unwrap().iter();
    let entries: Vec<Rational> = entries
        .map(|x| x.as_str().unwrap().parse().unwrap())
        .collect();
    f5::polyhedra::point(&entries).unwrap()
}

/// The valuation of `a - b`.
pub fn distance<F: ValuedField>(field: &F, a: &F::Element, b: &F::Element) -> Valuation {
    field.valuation(&field.add(a, &field.neg(b)))
}

/// Whether two elements differ in no known digit.
pub fn agree<F: ValuedField>(field: &F, a: &F::Element, b: &F::Element) -> bool {
    !matches!(distance(field, a, b), Valuation::Known(_))
}

/// The elements of a basis in a canonical order, for comparison.
pub fn by_lead<E>(mut basis: Vec<Polynomial<E>>) -> Vec<Polynomial<E>> {
    basis.sort_by_key(|f| f.terms()[0].0.clone());
    basis
}

/// A small homogeneous system in three variables, with integer coefficients.
#[derive(Clone, Debug)]
pub struct Sample {
    pub p: u32,
    pub order: TermOrder,
    pub polynomials: Vec<Vec<(Monomial, i32)>>,
}

/// Sparse systems whose coefficients are rich in factors 2 and 3, where the printed F5 fails.
pub fn sample(primes: &'static [u32]) -> impl Strategy<Value = Sample> {
    let coefficient = prop::sample::select(vec![1, -1, 2, -2, 3, 4, -4, 6, 9, 5, 12]);
    let polynomial = (1..4u32).prop_flat_map(move |degree| {
        let monomials: Vec<_> = Monomial::all(3, degree).collect();
        prop::collection::vec((prop::sample::select(monomials), coefficient.clone()), 1..5)
    });
    let weights = prop::collection::vec((-3..4, prop::sample::select(vec![1, 1, 1, 2])), 3);
    (
        prop::sample::select(primes),
        weights,
        any::<bool>(),
        prop::collection::vec(polynomial, 1..5),
    )
        .prop_map(|(p, weights, lex, polynomials)| {
            let order = TermOrder::new(
                weights,
                if lex {
                    TieBreak::Lex
                } else {
                    TieBreak::Grevlex
                },
            )
            .unwrap();
            Sample {
                p,
                order,
                polynomials,
            }
        })
}

impl Sample {
    pub fn ring<F: ValuedField>(&self, field: F) -> Ring<F> {
        Ring::new(field, ["x", "y", "z"], self.order.clone()).unwrap()
    }

    pub fn exact(&self) -> (Ring<Rationals>, Vec<Polynomial<Rational>>) {
        let ring = self.ring(rationals(self.p));
        let build = |terms: &Vec<(Monomial, i32)>| {
            ring.polynomial(terms.iter().map(|(m, c)| (m.clone(), (*c).into())))
                .unwrap()
        };
        let system = self.polynomials.iter().map(build).collect();
        (ring, system)
    }
}

/// A system with each coefficient changed.
pub fn map_system<E, F: ValuedField>(
    ring: &Ring<F>,
    system: &[Polynomial<E>],
    mut change: impl FnMut(&E) -> F::Element,
) -> Vec<Polynomial<F::Element>> {
    system
        .iter()
        .map(|f| {
            ring.polynomial(f.terms().iter().map(|(m, c)| (m.clone(), change(c))))
                .unwrap()
        })
        .collect()
}
