//! Sampling on lines and `--until`, against closed forms and plain runs.

use itertools::{Itertools, iproduct};
use lab::statistics::{Estimate, Measure};
use lab::sweep::{Execution, Plan, Settings, Store};
use rayon::prelude::*;

use super::*;

const LARGE: &str = "1009,2305843009213693951";
const QUOTIENT: &str = "--variables 2 --polynomials 1 --degrees 1 --weight 0,50";

fn of_quotient(q: f64) -> f64 {
    (2.0 * q + 1.0) / (q * q - 1.0)
}

fn of_determinant(q: f64, size: i32) -> f64 {
    (1..=size).map(|i| 1.0 / (q.powi(i) - 1.0)).sum()
}

/// Each mean is within 12% of the truth, and within twice its interval.
#[track_caller]
fn assert_means(folder: &Folder, flags: &str, truth: impl Fn(f64) -> f64) {
    folder.run(&format!(
        "sweep --name a --sampling lines --until 5% --p {LARGE} {flags} --shard 1/1 --out part"
    ));
    let summary = Store::new(&folder.path("whole"), "a")
        .unwrap()
        .merge("a", &[folder.path("part")]);
    drop(summary.unwrap());
    for row in folder.rows("whole/data/a/summary.csv") {
        let number = |column: &str| row[column].parse::<f64>().unwrap();
        let truth = truth(number("p"));
        let width = number("mean_high") - number("mean_low");
        assert!(
            (number("mean_loss") - truth).abs() < width && width < 0.12 * truth.abs(),
            "{truth}: {row:?}"
        );
    }
}

#[test]
fn the_closed_forms_hold_at_large_primes() {
    let variants = "--algorithm f5,matrix-f5,f4 --tracking interval,optimal --field Qp,Fpt";
    assert_means(
        &Folder::new(),
        &format!("{QUOTIENT} {variants}"),
        of_quotient,
    );
    for problem in ["determinant", "resultant"] {
        let flags =
            format!("--problem {problem} --size 3 --loss valuation --tracking interval,optimal");
        assert_means(&Folder::new(), &flags, |q| of_determinant(q, 3));
    }
    let flags = "--problem matrix-products --size 4 --axes dimension=1 --loss valuation";
    assert_means(&Folder::new(), flags, |q| 4.0 / (q - 1.0));
}

#[test]
fn a_family_has_the_closed_form_too() {
    let sweep = |system: &str, flags: &str, truth: &dyn Fn(f64) -> f64| {
        let folder = Folder::new();
        folder.write("family", system);
        assert_means(
            &folder,
            &format!("--system family --vars x,y --parameter t {flags}"),
            truth,
        );
    };
    let both = "--tracking interval,optimal";
    sweep("?*x + ?*y", &format!("--weight 0,50 {both}"), &of_quotient);
    // The divisor is t times a unit, and its valuation is that of the quotient's own divisor.
    sweep(
        "t*?[a]*x + t*?[b]*y",
        &format!("--weight 0,50 {both}"),
        &|q| 1.0 + of_quotient(q),
    );
}

/// For each variant at p = 101: the mean, the share of trials with a loss, and the tail from 2 on.
fn estimates(toml: &str) -> Vec<Estimate> {
    let folder = Folder::new();
    folder.write("a.toml", format!("name = 'a'\nkeep = 'summaries'\n{toml}"));
    let plan = Plan::new(&Settings::read(&folder.path("a.toml")).unwrap()).unwrap();
    let store = Store::new(&folder.path(""), "a").unwrap();
    let run = store
        .run(&plan, Execution::default(), &Default::default())
        .unwrap();
    let bounds = lab::statistics::Selection::all(&plan).bounds;
    let pool = run.statistics().pool(0, 0, 0, &bounds);
    let measures = iproduct!(
        0..plan.variant_count(),
        [Measure::Loss, Measure::Lossy, Measure::AtLeast(2)]
    );
    let estimates = measures.map(|(variant, measure)| pool.estimate(variant, measure).unwrap());
    let difference = (plan.variant_count() > 1).then(|| pool.difference(0, 1).unwrap());
    estimates.chain(difference).collect()
}

#[test]
fn lines_agree_with_long_plain_runs() {
    for (experiment, trials) in [
        (
            "weight = '1,-3,2'\ndegrees = '2,2,2'\nalgorithm = 'f5,matrix-f5,f4'\ntracking = 'interval,optimal'",
            15_000,
        ),
        (
            "system_text = 'x - ?*y, ?*x^2 + ?*y*z + z^2'\nweight = '0,3,6'\ntracking = 'interval,optimal'",
            10_000,
        ),
        (
            "problem = 'lu'\nsize = 3\nloss = 'relative'\ntracking = 'interval,optimal,float'",
            15_000,
        ),
    ] {
        let plain = estimates(&format!("{experiment}\np = 101\ntrials = {trials}"));
        let lines = estimates(&format!(
            "{experiment}\np = 101\ntrials = 300\nsampling = 'lines'"
        ));
        for (plain, lines) in plain
            .iter()
            .zip(&lines)
            .filter(|(plain, _)| plain.interval.is_ok())
        {
            let [a, b] = [plain, lines].map(|own| own.interval.unwrap());
            assert!(a.0 < b.1 && b.0 < a.1, "{experiment}: {plain:?} {lines:?}");
        }
        assert!(plain[0].interval.is_ok() && plain[0].value > 0.0);
    }
}

/// Of so many seeds, the share at which the interval of the first mean holds the truth.
fn coverage(toml: &str, truth: f64) -> f64 {
    const SEEDS: u32 = 200;
    let holds = |&seed: &u32| {
        let (low, high) = estimates(&format!("{toml}\nseed = {seed}"))[0]
            .interval
            .unwrap();
        (low..=high).contains(&truth)
    };
    (0..SEEDS).into_par_iter().filter(holds).count() as f64 / f64::from(SEEDS)
}

#[test]
fn intervals_hold_the_truth_on_lines_and_after_stopping() {
    let quotient = "variables = 2\npolynomials = 1\ndegrees = '1'\nweight = '0,50'";
    let determinant = "problem = 'determinant'\nsize = 2\nloss = 'valuation'";
    let lines = "sampling = 'lines'";
    for (toml, truth) in [
        (
            format!("{quotient}\np = 2\nuntil = '20%'"),
            of_quotient(2.0),
        ),
        (
            format!("{quotient}\np = 11\nuntil = '50%'"),
            of_quotient(11.0),
        ),
        (
            format!("{quotient}\np = 101\n{lines}\ntrials = 40"),
            of_quotient(101.0),
        ),
        (
            format!("{determinant}\np = 1009\n{lines}\ntrials = 20"),
            of_determinant(1009.0, 2),
        ),
        (
            format!("{determinant}\np = 65519\n{lines}\nuntil = '30%'"),
            of_determinant(65519.0, 2),
        ),
    ] {
        let share = coverage(&toml, truth);
        assert!(share >= 0.93, "{toml}: {share}");
    }
}

/// At w = 0 the basis of a linear form loses only if both coefficients vanish: `1/(q^2 - 1)` digits.
#[test]
fn a_loss_that_no_line_shows_has_a_bound() {
    let folder = Folder::new();
    let screen = folder
        .run("sweep --name a --sampling lines --variables 2 --polynomials 1 --degrees 1 --p 65519");
    let row = &folder.rows("data/a/summary.csv")[0];
    let high: f64 = row["mean_high"].parse().unwrap();
    assert!(
        row["is_bound"] == "true" && (65519f64.powi(-2)..1.0 / 65519.0).contains(&high),
        "{row:?}"
    );
    assert!(screen.contains("< "), "{screen}");
    let table = folder.run("table --name a --format text --quantity sqrt(mean) --quantity 1/mean");
    assert!(
        table.contains("< 0.0") && table.trim_end().ends_with('-'),
        "{table}"
    );
}

#[test]
fn lines_that_are_all_alike_are_fitted_also_beside_a_plain_run() {
    let folder = Folder::new();
    folder.run(&format!(
        "sweep --name a {QUOTIENT} --sampling lines --p 65519,1000003,2305843009213693951"
    ));
    folder.run(&format!("sweep --name b {QUOTIENT} --p 3,101 --trials 900"));
    for names in ["--name a", "--name a --name b --join"] {
        folder.run(&format!(
            "plot {names} --kind primes --fit c*(2*p+1)/(p^2-1) --format tex --output f"
        ));
        let number = |column: &str| folder.rows("f.fit.csv")[0][column].parse::<f64>().unwrap();
        assert!(
            (number("value") - 1.0).abs() < number("standard_error")
                && number("standard_error") < 0.02
        );
    }
}

#[test]
fn any_system_of_a_line_is_replayed() {
    let folder = Folder::new();
    folder.run(
        "sweep --name a --sampling lines --p 65519 --weight 1,-3,2 --degrees 2,2,2 --trials 3",
    );
    folder.run("sweep --name b --sampling lines --p 65519 --problem lu --size 2 --trials 3");
    for name in ["a", "b"] {
        let rows = folder.rows(&format!("data/{name}/trials.csv"));
        let loss = |flags: &str| {
            let text = folder.run(&format!("trial --name {name} --format json {flags}"));
            serde_json::from_str::<Value>(&text).unwrap()["explanation"]["loss"].to_string()
        };
        for row in rows.iter().filter(|row| row["trial"] == "1") {
            assert_eq!(
                loss(&format!("--trial 1 --residue {}", row["residue"])),
                row["max_loss"]
            );
        }
        let worst = rows
            .iter()
            .map(|row| row["max_loss"].parse::<i64>().unwrap())
            .max();
        assert_eq!(loss(""), worst.unwrap().to_string());
        assert_eq!(loss("--trial 2 --residue 12345"), "0");
        folder.refuses(
            &format!("trial --name {name} --trial 2 --residue 65519"),
            "not below p",
        );
    }
    // The points of a line stand for p systems, so none can go missing.
    let text = folder.read("data/a/trials.csv");
    folder.write(
        "data/a/trials.csv",
        text.lines()
            .enumerate()
            .filter(|(i, _)| *i != 1)
            .map(|(_, line)| format!("{line}\n"))
            .join(""),
    );
    folder.refuses("table --name a", "rows were removed");
}

#[test]
fn what_lines_cannot_do_is_refused() {
    let folder = Folder::new();
    for (flags, cause) in [
        ("--sampling lines --basis solutions", "can be recorded"),
        ("--sampling lines --precision least", "--precision least"),
        (
            "--sampling lines --problem lu --tracking lattice",
            "lattice",
        ),
        ("--sampling lines --all-weights", "--all-weights"),
        ("--sampling curves", "lines"),
        ("--until 5", "such as 5%"),
        ("--until nan%", "such as 5%"),
        ("--keep nothing", "summaries"),
    ] {
        folder.refuses(&format!("sweep --name a {flags}"), cause);
    }
    folder.write("family", "(1009*?/t + ?)*x + ?*y");
    folder.refuses(
        "sweep --name a --system family --parameter t --field Fpt --p 1009 --sampling lines",
        "a multiple of 1009",
    );
    assert!(!folder.path("data").exists());
}
