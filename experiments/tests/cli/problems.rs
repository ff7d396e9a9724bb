//! Sweeps of the standard problems, and the tables of Caruso, Roe and Vaccon.

use super::*;

/// The means of a sweep at two primes, against a closed form in q and the size. Twice an interval is about four standard errors.
#[track_caller]
pub fn assert_means(flags: &str, truth: impl Fn(f64, i32) -> f64) {
    let folder = Folder::new();
    folder.run(&format!("sweep --name a --p 2,3 --trials 3000 {flags}"));
    for row in folder.rows("data/a/summary.csv") {
        let number = |column: &str| row[column].parse::<f64>().unwrap();
        let truth = truth(
            number(if row.contains_key("q") { "q" } else { "p" }),
            row.get("size").map_or(0, |size| size.parse().unwrap()),
        );
        let width = number("mean_high") - number("mean_low");
        assert!(
            (number("mean_loss") - truth).abs() < width && width < 0.3 * truth,
            "{truth}: {row:?}"
        );
        assert_eq!(row["failed"], "0");
    }
}

#[test]
fn valuations_have_their_closed_forms() {
    let of_determinant = |q: f64, d| (1..=d).map(|i| 1.0 / (q.powi(i) - 1.0)).sum();
    assert_means(
        "--problem determinant --size 1,2,6 --loss valuation",
        of_determinant,
    );
    assert_means(
        "--problem resultant --size 1,4 --loss valuation",
        of_determinant,
    );
    let of_entry = |q: f64, n| f64::from(n - 1) / (q.powi(3) - 1.0) + 1.0 / (q - 1.0);
    assert_means(
        "--problem matrix-products --size 1,12 --axes dimension=3 --loss valuation",
        of_entry,
    );
}

#[test]
fn the_lattice_of_lu_has_its_closed_form() {
    let summed = |q: f64, d| {
        (1..d)
            .map(|i| f64::from(d - i) / (q.powi(i) - 1.0))
            .sum::<f64>()
    };
    assert_means("--problem lu --size 2,3 --tracking lattice", |q, d| {
        summed(q, d) / f64::from(d * d)
    });
}

#[test]
fn a_quotient_has_its_closed_form_as_a_basis() {
    assert_means(
        "--variables 2 --polynomials 1 --degrees 1 --weight 0,50",
        |q, _| (2.0 * q + 1.0) / (q * q - 1.0),
    );
}

/// A determinant moves by its cofactors, so at the size 2 it gains the least valuation of four entries.
#[test]
fn the_optimal_loss_of_a_small_determinant_has_its_closed_form() {
    let folder = Folder::new();
    folder.run("sweep --name a --p 2 --trials 6000 --problem det --size 2 --tracking optimal");
    let mean: f64 = folder.rows("data/a/summary.csv")[0]["mean_loss"]
        .parse()
        .unwrap();
    assert!((mean + 1.0 / 15.0).abs() < 0.014, "{mean}");
}

const ALL: &str = "determinant inverse lu charpoly scaled-charpoly euclid resultant matrix-products modular-products somos4";

fn losses(row: &HashMap<String, String>) -> Vec<Option<i64>> {
    row["losses"]
        .trim_matches(['[', ']'])
        .split(' ')
        .map(|loss| loss.parse().ok())
        .collect()
}

#[test]
fn the_losses_are_those_of_a_high_precision_and_of_big_integers_and_none_beats_the_optimum() {
    for problem in ALL.split(' ') {
        let folder = Folder::new();
        let sweep = format!(
            "sweep --problem {problem} --size 3,5 --p 2,101 --trials 25 --tracking optimal,interval,float --shard 1/1"
        );
        folder.run(&format!("{sweep} --name auto"));
        folder.run(&format!("{sweep} --name big --big-integers --threads 1"));
        assert!(
            folder.read("data/auto/trials.csv") == folder.read("data/big/trials.csv"),
            "{problem}"
        );
        let rows = folder.rows("data/auto/trials.csv");
        for trial in rows.chunks(3) {
            let [optimal, interval, float] = [0, 1, 2].map(|k| losses(&trial[k]));
            assert!(
                trial.iter().all(|row| row["status"] == "certified"),
                "{trial:?}"
            );
            assert!(
                optimal.iter().zip(&interval).all(|(a, b)| a <= b),
                "{trial:?}"
            );
            assert!(optimal.iter().zip(&float).all(|(a, b)| a <= b), "{trial:?}");
        }
        if problem != "scaled-charpoly" {
            folder.run(&format!("{sweep} --name high --precision 300"));
            for (auto, high) in rows.iter().zip(folder.rows("data/high/trials.csv")) {
                assert!(
                    auto["tracking"] == "float" || auto["losses"] == high["losses"],
                    "{auto:?} {high:?}"
                );
            }
        }
    }
}

const LU: &str = "sweep --problem lu --size 2,3 --p 2,3 --tracking interval,optimal,float --name a";

#[test]
fn a_killed_run_and_shards_give_the_same_bytes() {
    let folder = Folder::new();
    folder.kill_at(
        &format!("{LU} --trials 100000000 --threads 1"),
        "data/a/trials.csv",
        5000,
    );
    let trials = folder.read("data/a/trials.csv").lines().count() / 12 + 20;
    for flags in [
        "",
        "--out whole",
        "--out 1 --shard 1/2",
        "--out 2 --shard 2/2",
    ] {
        folder.run(&format!("{LU} --trials {trials} {flags}"));
    }
    folder.run("merge --name a --out merged 1 2");
    folder.assert_same_run("data/a", "whole/data/a");
    folder.assert_same_run("merged/data/a", "whole/data/a");
}

#[test]
fn outputs_are_shown_each_or_summed_and_a_trial_is_explained() {
    let folder = Folder::new();
    folder.run(&format!("{LU} --trials 40"));
    let is_chosen = |row: &&HashMap<String, String>| {
        [&row["p"], &row["size"], &row["tracking"]] == ["2", "3", "interval"]
    };
    let rows = folder.rows("data/a/trials.csv");
    let chosen = Vec::from_iter(rows.iter().filter(is_chosen).map(losses));
    let mean = |output: usize| {
        chosen
            .iter()
            .map(|losses| losses[output].unwrap())
            .sum::<i64>() as f64
            / 40.0
    };
    let plot = "plot --name a --kind mean --p 2 --at size=3 --tracking interval --format svg";
    let drawn = |flags: &str| {
        folder.run(&format!("{plot} --output f {flags}"));
        Vec::from_iter(
            folder
                .rows("f.csv")
                .iter()
                .map(|row| row["y"].parse::<f64>().unwrap()),
        )
    };
    assert_eq!(
        drawn("--outputs each --x output"),
        Vec::from_iter((0..9).map(mean))
    );
    assert!((drawn("--outputs sum")[0] - (0..9).map(mean).sum::<f64>()).abs() < 1e-6);
    folder.run("plot --name a --kind mean --fit b*n --format tex");
    for kind in ["losses", "compare", "compare-bounds", "quantiles"] {
        let table = folder.run(&format!("table --name a --kind {kind} --outputs sum"));
        assert!(
            !table.contains("D =") && !table.contains("w =") && !table.contains("basis"),
            "{table}"
        );
    }
    for tracking in ["interval", "optimal", "float"] {
        let text = folder.run(&format!(
            "trial --name a --tracking {tracking} --format json"
        ));
        let trial: Value = serde_json::from_str(&text).unwrap();
        let steps = trial["explanation"]["steps"].as_array().unwrap();
        let digits: i64 = steps
            .iter()
            .map(|step| step["digits"].as_i64().unwrap())
            .sum();
        assert_eq!(trial["greatest_loss"], digits);
    }
}

#[test]
fn what_makes_no_sense_is_refused() {
    let folder = Folder::new();
    for (flags, cause) in [
        ("--problem lu --weight 1,2,3", "is for Gröbner bases"),
        ("--problem lu --field Fpt", "is for Gröbner bases"),
        ("--problem lu --size 0", "size must be positive"),
        ("--problem lu --size 2000", "limit"),
        ("--problem lu --axes modulus=X", "has no axis modulus"),
        (
            "--problem modular-products --axes modulus=3",
            "no polynomial in X",
        ),
        (
            "--problem lu --tracking lattice --loss relative",
            "only absolute",
        ),
        ("--tracking float", "for a sweep of a function"),
        ("--size 3", "for a function"),
        ("--parameter p", "a name in a --system"),
    ] {
        folder.refuses(&format!("sweep --name a {flags}"), cause);
    }
    assert!(!folder.path("data").exists());
}

/// A cell differs at 95% by chance once in twenty, so a few may.
#[test]
fn the_tables_of_caruso_roe_and_vaccon_are_reproduced() {
    let folder = Folder::new();
    let screen = folder.run("reproduce --paper crv --trials 40");
    assert_eq!(screen.matches("Caruso").count(), 5);
    assert!(screen.matches(")*").count() <= 10, "{screen}");
    for table in ["products", "lu", "modular", "charpoly", "euclid"] {
        assert!(
            folder
                .read(&format!("plots/crv/{table}.tex"))
                .contains("tabular")
        );
        assert!(folder.path(&format!("plots/crv/{table}.pdf")).exists());
    }
}
