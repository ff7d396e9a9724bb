//! The errors and the P of a fit, over many seeds, against a closed form.

use ::sweep::Fit;
use itertools::Itertools;
use lab::sweep::{Execution, Plan, Settings, Store};
use rayon::prelude::*;

use super::*;

/// The basis of `a*x + b*y` at the weight (0, 50) is `x + (b/a)*y`.
const QUOTIENT: &str = "--variables 2 --polynomials 1 --degrees 1 --weight 0,50";

fn loss_of_quotient(p: f64) -> f64 {
    (2.0 * p + 1.0) / (p * p - 1.0)
}

/// For each seed and each law, the fit of a multiple of that law to the means of every weight and prime.
fn fits<const N: usize>(
    primes: &str,
    weights: &[&str],
    seeds: u64,
    laws: [fn(f64) -> f64; N],
) -> Vec<[Fit; N]> {
    let of_seed = |seed: u64| {
        let folder = Folder::new();
        let mut settings = Settings::default();
        settings.name = Some("a".into());
        settings.p = vec![primes.into()];
        settings.weight = weights.iter().map(|&weight| weight.into()).collect();
        settings.degrees = vec!["1".into()];
        settings.variables = Some("2".into());
        settings.polynomials = Some("1".into());
        settings.trials = Some("200".into());
        settings.seed = Some(seed.to_string());
        let plan = Plan::new(&settings).unwrap();
        let store = Store::new(&folder.path(""), "a").unwrap();
        let run = store
            .run(&plan, Execution::default(), &Default::default())
            .unwrap();
        let mean_of = |(weight, prime)| {
            run.statistics()
                .pool(weight, prime, 0, &[1])
                .mean_of(0, lab::statistics::Measure::Loss)
        };
        let places = (0..weights.len()).cartesian_product(0..plan.primes().len());
        let wanted = places.clone().map(mean_of).collect_vec();
        let means = store.means(run.statistics(), &wanted).unwrap();
        let all = (0..wanted.len()).collect_vec();
        laws.map(|law| {
            let shape = places
                .clone()
                .map(|(_, prime)| law(plan.primes()[prime] as f64))
                .collect_vec();
            means
                .fit(&all, 1, &|c| shape.iter().map(|y| c[0] * y).collect())
                .unwrap()
        })
    };
    (0..seeds).into_par_iter().map(of_seed).collect()
}

/// Kolmogorov's distance from P to the uniform distribution is below its 0.1% point, and the errors are true to a quarter.
fn assert_calibrated<'a>(fits: impl Iterator<Item = &'a Fit> + Clone) {
    let chances = fits
        .clone()
        .map(|fit| fit.p_value)
        .sorted_by(f64::total_cmp)
        .collect_vec();
    let count = chances.len() as f64;
    let gaps = chances
        .iter()
        .zip(0..)
        .map(|(chance, i)| (chance - (f64::from(i) + 0.5) / count).abs());
    let distance = gaps.fold(0.0, f64::max) + 0.5 / count;
    assert!(distance < 1.95 / count.sqrt(), "{chances:?}");
    let squares = fits.map(|fit| ((fit.constants[0] - 1.0) / fit.errors[0]).powi(2));
    let deviation = (squares.sum::<f64>() / count).sqrt();
    assert!((0.75..1.25).contains(&deviation), "{deviation}");
}

#[test]
fn p_is_uniform_on_a_true_law_and_small_on_a_false_one() {
    let found = fits(
        "2..100",
        &["0,50"],
        100,
        [loss_of_quotient, |p| 1.0 / (p * p)],
    );
    assert_calibrated(found.iter().map(|[true_law, _]| true_law));
    assert!(found.iter().all(|[_, false_law]| false_law.p_value < 0.001));
}

#[test]
fn points_that_share_their_systems_are_not_counted_twice() {
    // The first two give copies, and so do the last two, which divide by the other coefficient.
    let found = fits(
        "2..13",
        &["0,50", "0,60", "50,0", "60,0"],
        100,
        [loss_of_quotient],
    );
    assert_calibrated(found.iter().map(|[fit]| fit));
}

#[test]
fn copies_of_one_mean_have_its_standard_error() {
    let folder = Folder::new();
    folder.run(&format!(
        "sweep --name a {QUOTIENT} --p 2 --precision 40..59 --trials 200"
    ));
    let plot = "plot --name a --kind mean --x N --output f.tex --fit";
    folder.run(&format!("{plot} c"));
    let fit = &folder.rows("f.fit.csv")[0];

    let trials = folder.rows("data/a/trials.csv");
    let first = trials.iter().filter(|trial| trial["precision"] == "40");
    let losses = first
        .map(|trial| trial["loss_sum"].parse::<f64>().unwrap())
        .collect_vec();
    let mean = losses.iter().sum::<f64>() / 200.0;
    let variance = losses.iter().map(|loss| (loss - mean).powi(2)).sum::<f64>() / 199.0;
    for (column, expected) in [
        ("value", mean),
        ("standard_error", (variance / 200.0).sqrt()),
    ] {
        assert!(
            (fit[column].parse::<f64>().unwrap() - expected).abs() < 1e-5,
            "{fit:?}"
        );
    }
    assert!(fit["p_value"].is_empty() && folder.read("f.tex").contains("cannot test the law"));

    folder.run(&format!("{plot} c*N"));
    assert!(folder.read("f.tex").contains("does not fit"));
}

/// One of these 100 systems loses a digit, at each of the 20 precisions.
#[test]
fn copies_of_one_loss_are_not_many_losses() {
    let folder = Folder::new();
    folder.write("line.txt", "?*x + ?*y");
    folder.run("sweep --name a --system line.txt --p 7 --precision 20..39 --trials 100 --seed 3");
    folder.refuses(
        "plot --name a --kind mean --x precision --fit c --format tex",
        "fewer than 5",
    );
}
