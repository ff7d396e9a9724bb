use sweep::{Outcome, Slot, Status, Trials};

use super::*;
use crate::Control;
use crate::plan::{Plan, Settings};

fn plan(toml: &str) -> Plan {
    Plan::new(&Settings::from_table(&format!("name = 'test'\n{toml}").parse().unwrap()).unwrap())
        .unwrap()
}

fn slots(plan: &Plan) -> impl Iterator<Item = Slot> {
    let cases = itertools::iproduct!(0..plan.trials, 0..plan.grid().cases());
    cases.map(|(number, case)| Slot { number, case })
}

fn run(laboratory: &Laboratory, slot: Slot) -> Outcome {
    Trials::new(&*laboratory.experiment()).run(slot).unwrap()
}

/// The word path against big integers: on the same ladder, and at one N far above it.
fn compare(plan: &Plan, slots: impl Iterator<Item = Slot>) {
    let words = Laboratory::new(plan, true, &Control::default());
    let big = Laboratory::new(plan, false, &Control::default());
    let on_big = Bases::new(&big);
    let trials = Trials::new(&on_big);
    for slot in slots {
        let outcome = run(&words, slot);
        assert_eq!(outcome, run(&big, slot));
        let mut trial = trials.trial(slot).unwrap();
        for (variant, record) in outcome.records.iter().enumerate() {
            trial.variant = variant;
            assert_eq!(record.status, Status::Certified);
            let far_above = on_big.measure(&trial, 3 * record.precision + 20).unwrap();
            assert_eq!(record.losses, far_above.record.losses, "{slot:?} {variant}");
        }
    }
}

#[test]
fn words_and_big_integers_agree_on_the_papers_grid() {
    let plan = plan("trials = 3");
    compare(&plan, slots(&plan));
}

/// All such trials among the first 2,500 of each case of the paper's grid, as case and number.
#[test]
fn words_and_big_integers_agree_on_trials_that_need_a_higher_precision() {
    let plan = plan("");
    let trials = [
        (8, 33),
        (49, 49),
        (49, 110),
        (59, 123),
        (59, 232),
        (59, 455),
        (49, 606),
        (44, 929),
        (70, 1003),
        (59, 1015),
        (8, 1204),
        (49, 1224),
        (49, 1311),
        (59, 1412),
        (48, 1643),
        (49, 1644),
        (69, 1697),
        (67, 1711),
        (48, 1761),
        (9, 1979),
        (42, 1984),
        (49, 1999),
        (65, 2150),
        (4, 2233),
        (5, 2238),
        (59, 2246),
        (49, 2256),
        (59, 2481),
    ]
    .map(|(case, number)| Slot { number, case });
    let laboratory = Laboratory::new(&plan, true, &Control::default());
    let bases = Bases::new(&laboratory);
    for slot in trials {
        let word_digits = laboratory
            .fields(&Trials::new(&bases).trial(slot).unwrap())
            .one_word
            .digits();
        assert!(run(&laboratory, slot).records[0].precision > word_digits);
    }
    assert!((0..plan.primes.len()).all(|prime| {
        trials
            .iter()
            .any(|slot| plan.grid().case(slot.case).prime == prime)
    }));
    compare(&plan, trials.into_iter());
}

#[test]
fn words_and_big_integers_agree_under_a_wide_weight() {
    let plan = plan("trials = 4\nweight = '0,9,-30'");
    compare(&plan, slots(&plan));
}

#[test]
fn words_and_big_integers_agree_on_every_variant() {
    let plan = plan(
        "trials = 2\ndegrees = '2..3'\nalgorithm = 'f5,matrix-f5,f4'\ntracking = 'interval,optimal'",
    );
    compare(&plan, slots(&plan));
}

#[test]
fn optimal_losses_are_those_of_the_optimal_basis() {
    let settings = "trials = 3\np = [2, 3]\ndegrees = '2..3'\ntracking = 'optimal'\n";
    let auto = plan(settings);
    let fixed = plan(&format!("{settings}precision = 150"));
    let laboratory = Laboratory::new(&fixed, true, &Control::default());
    let bases = Bases::new(&laboratory);
    for slot in slots(&auto) {
        let lifted = bases
            .on_a_lift(&Trials::new(&bases).trial(slot).unwrap(), 150)
            .record;
        for plan in [&auto, &fixed] {
            let record = run(&Laboratory::new(plan, true, &Control::default()), slot)
                .records
                .remove(0);
            assert_eq!(
                (record.status, &record.losses),
                (Status::Certified, &lifted.losses)
            );
        }
    }
}

#[test]
fn weights_and_precisions_see_the_same_numbers() {
    let plan = plan("p = 3\ndegrees = '2,2,3'");
    let laboratory = Laboratory::new(&plan, true, &Control::default());
    let bases = Bases::new(&laboratory);
    let trials = Trials::new(&bases);
    let coefficients = |case, number, precision| {
        let trial = trials.trial(Slot { number, case }).unwrap();
        let (_, system) = laboratory.system(trial.field(), &trial, precision).unwrap();
        system
            .iter()
            .flat_map(|f| f.terms())
            .map(|(_, c)| c.truncate(30).unwrap())
            .collect::<Vec<_>>()
    };
    assert_eq!(coefficients(0, 7, 30), coefficients(1, 7, 500));
    assert!(
        coefficients(0, 7, 30)
            .iter()
            .all(|c| !coefficients(0, 8, 30).contains(c))
    );
}

/// Whole lines, residue by residue. Only a second coincidence lets a dense system gain a digit, and nothing lets it lose one.
#[test]
fn no_residue_outside_the_found_ones_has_other_losses() {
    let sparse =
        "system_text = 'x - ?*y, x^2 + ?*z^2'\nweight = '0,9,30'\ntracking = 'interval,optimal'";
    let scaled = "system_text = 'q*?*x + ?*y + ?[a]*z, ?[a]*x*y + q*?*z^2'\nparameter = 'q'\nweight = '0,3,9'\ntracking = 'interval,optimal'";
    for (toml, is_dense) in [
        (
            "weight = '1,-3,2'\ndegrees = '2,2,3'\nalgorithm = 'f5,matrix-f5,f4'\ntracking = 'interval,optimal'",
            true,
        ),
        (
            "weight = '0,0,0'\ndegrees = '2,2,2'\nleads = 'inexact'",
            true,
        ),
        ("variables = 2\ndegrees = '2,2'\nbasis = 'lex'", true),
        (sparse, false),
        (scaled, false),
        (
            "problem = 'somos4'\nsize = 7\ntracking = 'interval,optimal'",
            false,
        ),
        (
            "problem = 'inverse'\nsize = 2\nloss = 'relative'\ntracking = 'interval,optimal'",
            false,
        ),
    ] {
        let plan = plan(&format!(
            "{toml}\np = [3, 331]\nsampling = 'lines'\ntrials = 3"
        ));
        let laboratory = Laboratory::new(&plan, true, &Control::default());
        let experiment = laboratory.experiment();
        let trials = Trials::new(&*experiment);
        let summary = |records: &[sweep::Record]| {
            let of = |record: &sweep::Record| match is_dense {
                true => record.losses.max().into_iter().collect(),
                false => record.losses.clone(),
            };
            Vec::from_iter(records.iter().map(of))
        };
        let mut found = 0;
        for slot in slots(&plan).filter(|slot| slot.case == 1) {
            let records = trials.run(slot).unwrap().records;
            let (rare, usual) = records.split_at(records.len() - plan.variants.len());
            found += rare.len();
            assert!(usual[0].point.stands_for > 250, "{toml}");
            for residue in (0..331).filter(|&r| rare.iter().all(|record| record.point.residue != r))
            {
                let own = trials
                    .records_at(
                        slot,
                        sweep::Point {
                            residue,
                            stands_for: 1,
                        },
                    )
                    .unwrap();
                assert_eq!(
                    summary(&own),
                    summary(usual),
                    "{toml}: {slot:?} at {residue}"
                );
            }
        }
        assert!(found > 0, "{toml}");
        let small = trials.run(Slot { number: 0, case: 0 }).unwrap().records;
        let covered: u64 = small.iter().map(|record| record.point.stands_for).sum();
        assert_eq!(covered, 3 * plan.variants.len() as u64);
    }
}
