//! The axes of a sweep, its configuration, and its statistics.

use super::*;

#[test]
fn flags_a_configuration_and_a_manifest_give_the_same_run() {
    let folder = Folder::new();
    folder.run("sweep --name a --p 4..7 --weight -1/2,1 --weight-grid 0,0..1:1/2 --variables 2 --degrees 3,2 --order lex --basis minimal --trials 2 --seed 5");
    let toml = "name = 'b'\r\np = [5, 7] # primes\r\nweight = [['-1/2', 1]]\r\nweight_grid = '0,0..1:1/2'\r\nvariables = 2\r\n\
                degrees = [2, 3]\r\norder = 'lex'\r\nbasis = 'minimal'\r\ntrials = 9\r\nseed = 5\r\n";
    folder.write("windows.toml", utf16(toml));
    folder.run("sweep --config windows.toml --trials 2");
    folder.run("sweep --config data/a/manifest.toml --out again");
    folder.assert_same_run("data/a", "data/b");
    folder.assert_same_run("data/a", "again/data/a");
    let weights: Vec<String> = folder
        .rows("data/a/summary.csv")
        .iter()
        .step_by(2)
        .map(|row| row["weight"].clone())
        .collect();
    assert_eq!(weights, ["-1/2,1", "0,0", "0,1/2", "0,1"]);
}

#[test]
fn unusual_shapes_are_certified_and_their_manifests_read_back() {
    let folder = Folder::new();
    for (i, shape) in [
        "--variables 1 --weight 0 --weight 2",
        "--polynomials 1 --degrees 1..2",
        "--degrees 2,2,2,2",
        "--variables 4 --degrees 2,2",
        "--degrees 2 --field Qp,Fpt",
    ]
    .iter()
    .enumerate()
    {
        folder.run(&format!(
            "sweep --name s{i} --p 2,9223372036854775783 --trials 3 {shape}"
        ));
        assert!(
            folder
                .rows(&format!("data/s{i}/summary.csv"))
                .iter()
                .all(|row| row["failed"] == "0"),
            "{shape}"
        );
        assert!(folder.run(&format!("table --name s{i}")).contains("p = 2"));
    }
}

#[test]
fn bad_settings_are_named_before_any_work() {
    let folder = Folder::new();
    folder.write("typo.toml", "trails = 5");
    folder.write("float.toml", "weight = [0.5, 1, 2]");
    for (flags, cause) in [
        ("--p 2,9", "9 is not a prime"),
        ("--p 24..28", "holds no prime"),
        ("--p 7..3", "is empty"),
        ("--p 2..99999999999", "limit"),
        ("--weight 1,2", "2 entries, but there are 3 variables"),
        ("--weight 1,1/0,2", "\"1/0\""),
        ("--weight 1,2,99999999999999999999", "too large"),
        ("--weight-grid 0,0..1:0,0", "step"),
        ("--degrees 4..2", "is empty"),
        ("--degrees 0..2", "degree 0"),
        ("--degrees 2,2 --polynomials 3", "3 polynomials"),
        ("--variables 30 --degrees 2", "limit"),
        ("--trials 0", "--trials"),
        ("--threads 0", "--threads"),
        ("--precision 0", "--precision"),
        ("--shard 4/3", "not a shard"),
        ("--algorithm f6", "matrix-f5"),
        ("--field Q", "Haar"),
        ("--tracking optimal --basis signature", "reduced"),
        ("--config typo.toml", "`trails`: unknown key"),
        ("--config float.toml", "0.5"),
        ("--config absent.toml", "absent.toml"),
    ] {
        folder.refuses(&format!("sweep --name a {flags}"), cause);
    }
    for name in ["..", "../a", "/a", "a/b", "=1"] {
        folder.refuses(&format!("sweep --name {name}"), "plain folder name");
    }
    assert!(
        folder
            .run("sweep --name a --p 2..100 --trials 1000 --dry-run")
            .starts_with("500000 trials")
    );
    assert!(
        folder
            .run("sweep --name a --p 2 --trials 5 --shard 2/3 --dry-run")
            .starts_with("34 trials")
    );
    assert!(!folder.path("data").exists());
}

#[test]
fn undecided_trials_are_counted_at_a_fixed_precision() {
    let folder = Folder::new();
    let screen = folder
        .run("sweep --name a --p 2 --weight 1,-3,2 --degrees 3,3,3 --precision 12 --trials 100");
    let trials = folder.rows("data/a/trials.csv");
    let cell = &folder.rows("data/a/summary.csv")[0];
    let count = |status: &str| {
        trials
            .iter()
            .filter(|trial| trial["status"] == status)
            .count()
    };
    assert!(count("undecided") > 0 && count("certified") > 0);
    assert_eq!(
        (&cell["failed_undecided"], &cell["failed"]),
        (
            &count("undecided").to_string(),
            &(100 - count("certified")).to_string()
        )
    );
    assert!(screen.contains(&format!("[{} failed]", cell["failed"])));
    let total = |column: &str| {
        trials
            .iter()
            .map(|trial| trial[column].parse::<f64>().unwrap())
            .sum::<f64>()
    };
    assert_eq!(
        cell["mean_loss"],
        format!("{:.6}", total("loss_sum") / total("coefficients"))
    );
}

#[test]
fn variants_are_paired_and_none_beats_the_optimum() {
    let folder = Folder::new();
    folder.run("sweep --name a --p 2 --weight 1,-3,2 --degrees 2..3 --trials 10 --algorithm f5,matrix-f5,f4 --tracking interval,optimal");
    for trial in folder.rows("data/a/trials.csv").chunks(4) {
        let sum = |i: usize| trial[i]["loss_sum"].parse::<i64>().unwrap();
        assert_eq!(trial[3]["tracking"], "optimal");
        assert!(
            (0..3)
                .all(|i| trial[i]["coefficients"] == trial[3]["coefficients"] && sum(i) >= sum(3))
        );
    }
    assert_eq!(folder.rows("data/a/differences.csv").len(), 4 * 6);
    assert!(
        folder.path("plots/a/compare.pdf").exists()
            && folder
                .read("plots/a/compare.tex")
                .contains("F5 $-$ Matrix-F5")
    );
}

#[test]
fn the_worst_trial_replays_and_its_input_gives_the_same_loss_in_gb() {
    let folder = Folder::new();
    folder.run("sweep --name a --p 2,3 --weight 1,-3,2 --degrees 2..3 --trials 9");
    let cell = folder
        .rows("data/a/summary.csv")
        .into_iter()
        .find(|cell| cell["p"] == "3" && cell["macaulay_bound"] == "6")
        .unwrap();
    let replay = folder.run("trial --name a --p 3 --bound 6");
    assert!(
        replay.contains(&format!("greatest loss {}:", cell["max_loss"]))
            && replay.contains(": valuation ")
    );
    let input = replay
        .split("Input:")
        .nth(1)
        .unwrap()
        .split("\n\n")
        .next()
        .unwrap();
    let answer = folder.pipe(
        "gb - --field Qp --p 3 --weight 1,-3,2 --basis signature --format json",
        input,
    );
    let least = answer
        .split("\"precision\":")
        .filter_map(|rest| rest.split('}').next()?.parse::<i64>().ok())
        .min()
        .unwrap();
    assert_eq!((40 - least).to_string(), cell["max_loss"]);
    folder.refuses("trial --name a --trial 9", "no stored trial");
}
