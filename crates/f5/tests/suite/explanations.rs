//! Explanations, on random systems with few digits or many, and with some exact coefficients.

use std::collections::BTreeSet;

use f5::padic::{Padic, Qp};
use f5::{
    Algorithm, Elements, Error, Explanation, Monomial, Options, Polynomial, Ring, Route, Stage,
    StepKind, TermOrder, TieBreak,
};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::common::map_system;

const ALGORITHMS: [Algorithm; 3] = [Algorithm::F5, Algorithm::MatrixF5, Algorithm::F4];

type System = Vec<Polynomial<Padic>>;

/// Forms in three variables, or affine equations in two.
fn system(rng: &mut ChaCha8Rng, digits: i64, is_affine: bool) -> (Ring<Qp>, System) {
    let field = Qp::new([2, 2, 3][rng.random_range(0..3)]).unwrap();
    let count = if is_affine { 2 } else { 3 };
    let order = TermOrder::new(
        (0..count).map(|_| rng.random_range(-2..=2)),
        TieBreak::Grevlex,
    )
    .unwrap();
    let order = if is_affine {
        order.degree_first()
    } else {
        order
    };
    let ring = Ring::new(
        field.clone(),
        ["x", "y", "z"].into_iter().take(count),
        order,
    )
    .unwrap();
    let mut polynomial = |_| {
        let top = rng.random_range(1..=3);
        let monomials =
            (if is_affine { 0 } else { top }..=top).flat_map(|degree| Monomial::all(count, degree));
        let coefficient = |monomial| match rng.random_range(0..12) {
            0 => (monomial, field.exact(rng.random_range(0..5))),
            _ => (monomial, field.haar(rng, digits).unwrap()),
        };
        ring.polynomial(Vec::from_iter(monomials.map(coefficient)))
            .unwrap()
    };
    let system = (0..count).map(&mut polynomial).collect();
    (ring, system)
}

fn assert_adds_up(explanation: &Explanation, loss: i64) {
    let mut sum = 0;
    for step in &explanation.steps {
        sum += step.digits;
        assert_eq!(step.loss, sum);
        assert!(
            step.optimal_loss.filter(|_| step.is_proved) <= Some(step.row_loss)
                && step.loss <= step.row_loss
        );
        // A division costs the pivot's valuation, unless the pivot's own error is the greater.
        if step.kind == StepKind::Division && !step.description.contains("whose error") {
            assert_eq!(
                Some(step.digits),
                step.pivot_valuation,
                "{:#?}",
                explanation.steps
            );
        }
        assert_eq!(step.reducer.is_some(), step.kind == StepKind::Reduction);
    }
    assert_eq!((sum, explanation.loss), (loss, loss));
    assert_eq!(explanation.steps[0].kind, StepKind::Input);
}

#[test]
fn the_steps_add_up_to_the_loss_of_the_plain_run() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let mut stages = BTreeSet::new();
    let mut explained = 0;
    for case in 0..270 {
        let elements = [Elements::AsFound, Elements::Reduced, Elements::Lex][case / 3 % 3];
        let digits = [3, 12, 60][case / 9 % 3];
        let (ring, system) = system(&mut rng, digits, elements == Elements::Lex || case % 5 == 0);
        let options = Options::default()
            .algorithm(ALGORITHMS[case % 3])
            .elements(elements)
            .inexact_leads(case % 7 == 0);
        let plain = ring.basis(&system, &options.clone().route(Some(Route::Direct)));
        let (plain, mut recorded) = match (plain, ring.recorded_basis(&system, &options)) {
            (Ok(plain), Ok(recorded)) => (plain, recorded),
            (plain, recorded) => {
                assert_eq!(plain.err(), recorded.err());
                continue;
            }
        };
        assert_eq!(recorded.basis().elements(), plain.elements());
        for (element, f) in plain.elements().iter().enumerate() {
            let (monomial, c) = &f.terms()[rng.random_range(0..f.terms().len())];
            let Some(known) = c.absolute_precision() else {
                assert!(recorded.explain(element, monomial, digits).is_err());
                continue;
            };
            let explanation = recorded.explain(element, monomial, digits).unwrap();
            assert_adds_up(&explanation, digits - known);
            let matrices = explanation.steps.iter().filter_map(|step| step.position);
            stages
                .extend(matrices.map(|at| format!("{:?}", explanation.matrices[at.matrix].stage)));
            explained += 1;
        }
    }
    assert!(explained > 400, "{explained}");
    let all = [
        Stage::Signatures,
        Stage::Completion,
        Stage::Reduction,
        Stage::Multiplication,
        Stage::ChangeOfOrder,
    ];
    assert_eq!(stages, all.map(|stage| format!("{stage:?}")).into());
}

/// A chain that ends in a division ends in the row of its element, so that lifts can show that row's optimal loss.
#[test]
fn a_proved_optimal_loss_is_what_lifts_show() {
    let mut rng = ChaCha8Rng::seed_from_u64(2);
    let (mut checked, mut below_intervals) = (0, 0);
    for case in 0..400 {
        let digits = [1, 2, 3, 3, 14][case % 5];
        let (ring, system) = system(&mut rng, digits, false);
        let options = Options::default()
            .algorithm(ALGORITHMS[case % 3])
            .elements(Elements::AsFound);
        let Ok(mut recorded) = ring.recorded_basis(&system, &options) else {
            continue;
        };
        let basis = recorded.basis().clone();
        let Some((element, f)) = basis
            .elements()
            .iter()
            .enumerate()
            .rfind(|(_, f)| f.terms().len() > 1)
        else {
            continue;
        };
        let Ok(explanation) = recorded.explain(element, &f.terms()[1].0, digits) else {
            continue;
        };
        let last = explanation.steps.last().unwrap();
        if last.kind != StepKind::Division || !last.is_proved || basis.report().depends_on_precision
        {
            continue;
        }
        // Each lift but the first changes one coefficient, or else all.
        let count = system.iter().map(|f| f.terms().len()).sum::<usize>();
        let mut on_lift = |changed: usize| {
            let mut position = 0;
            let lift = map_system(&ring, &system, |c| {
                position += 1;
                let change = if changed > count {
                    rng.random_range(0..99)
                } else {
                    i64::from(position == changed)
                };
                match c.is_exact() {
                    true => c.clone(),
                    false => (c.field().exact(change).shift(digits).unwrap() + c.lift())
                        .truncate(200)
                        .unwrap(),
                }
            });
            ring.groebner_basis(&lift, &options).unwrap().elements()[element].clone()
        };
        let first = on_lift(0);
        let movement = |g: Polynomial<Padic>| {
            g.terms()
                .iter()
                .filter_map(|(m, c)| (c - first.coefficient(m).unwrap()).valuation())
                .min()
        };
        let least = (1..count + 6).map(on_lift).filter_map(movement).min();
        assert_eq!(least.map(|least| digits - least), last.optimal_loss);
        checked += 1;
        below_intervals += usize::from(last.optimal_loss < Some(last.row_loss));
    }
    assert!(
        checked > 40 && below_intervals > 5,
        "{checked}, {below_intervals}"
    );
}

#[test]
fn the_recording_counts_towards_the_memory_limit() {
    let (ring, system) = system(&mut ChaCha8Rng::seed_from_u64(5), 4000, false);
    let options = Options::default().memory_limit(1 << 20);
    assert!(ring.groebner_basis(&system, &options).is_ok());
    assert!(matches!(
        ring.recorded_basis(&system, &options),
        Err(Error::OutOfMemory { .. })
    ));
}
