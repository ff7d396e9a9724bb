//! Runs that stop by their precision, keep only their summaries, or gain cases.

use super::*;

const SMALL: &str =
    "sweep --name a --degrees 1,2,2 --degrees 2,2,2 --degrees 1,2,3 --algorithm f5,f4";

#[track_caller]
fn assert_same(folder: &Folder, a: &str, b: &str) {
    let files = |run: &str| {
        let entries = fs::read_dir(folder.path(&format!("{run}/data/a")))
            .unwrap()
            .flatten();
        let named = entries.map(|entry| (entry.file_name(), fs::read(entry.path()).ok()));
        named.collect::<std::collections::BTreeMap<_, _>>()
    };
    let (ours, theirs) = (files(a), files(b));
    assert_eq!(Vec::from_iter(ours.keys()), Vec::from_iter(theirs.keys()));
    for (name, bytes) in ours {
        assert!(bytes == theirs[&name], "{name:?} differs in {a} and {b}");
    }
}

#[test]
fn a_run_stops_at_the_same_trials_on_any_threads_after_a_kill_and_in_shards() {
    for (flags, file) in [
        ("--p 2,11 --until 10%", "trials.csv"),
        ("--p 2,11 --until 10% --keep summaries", "tallies.jsonl"),
        ("--p 1009 --until 7% --sampling lines", "trials.csv"),
        (
            "--p 2,1009 --trials 300 --sampling lines --keep summaries",
            "tallies.jsonl",
        ),
    ] {
        let folder = Folder::new();
        let sweep = format!("{SMALL} --weight 1,-3,2 {flags}");
        if flags.contains("until") {
            folder.kill_at(
                &format!("{sweep} --out killed --threads 1"),
                &format!("killed/data/a/{file}"),
                5000,
            );
            assert!(
                folder
                    .run("table --name a --out killed")
                    .contains("unfinished")
            );
        }
        for more in [
            "--out whole --threads 3",
            "--out killed",
            "--out 1 --shard 1/2",
            "--out 2 --shard 2/2",
        ] {
            folder.run(&format!("{sweep} {more}"));
        }
        folder.run("merge --name a --out merged 1 2");
        assert_same(&folder, "whole", "killed");
        assert_same(&folder, "whole", "merged");
        assert!(
            !folder
                .run("table --name a --out whole")
                .contains("unfinished")
        );
    }
}

#[test]
fn each_cell_stops_at_its_precision_or_says_that_it_did_not() {
    let folder = Folder::new();
    let screen = folder.run(&format!(
        "{SMALL} --weight 1,-3,2 --p 2,65519 --until 15% --trials 1500"
    ));
    assert!(
        screen.contains("4 of 8 means stopped short") && screen.contains('†'),
        "{screen}"
    );
    for row in folder.rows("data/a/summary.csv") {
        assert_eq!(row["stopped_short"] == "true", row["p"] == "65519");
        if row["p"] == "2" {
            let number = |column: &str| row[column].parse::<f64>().unwrap();
            let share = (number("mean_high") - number("mean_low")) / 2.0 / number("mean_loss");
            assert!(
                (0.1..=0.15).contains(&share) && number("trials") < 1500.0,
                "{row:?}"
            );
        }
    }
}

/// The two sizes stop far apart, and their determinants have the valuations 1 and `1 + 1/3 + 1/7 + 1/15` on average.
#[test]
fn cells_that_stopped_apart_count_alike_in_a_pool() {
    let folder = Folder::new();
    folder.run("sweep --name a --problem det --size 1,4 --loss valuation --p 2,3,5 --until 5%");
    let rows = folder.rows("data/a/summary.csv");
    let number = |row: usize, column: &str| rows[row][column].parse::<f64>().unwrap();
    assert!(number(0, "trials") > 1.5 * number(1, "trials"));
    let first = |flags: &str, position: usize| {
        folder.run(&format!("plot --name a --format tex --output f {flags}"));
        folder.rows("f.csv")[position]["y"].parse::<f64>().unwrap()
    };
    let average = |column: &str| (number(0, column) + number(1, column)) / 2.0;
    assert!((first("--kind primes", 0) - average("mean_loss")).abs() < 1e-5);
    assert!((first("--kind tail --p 2", 1) - average("lossy_share")).abs() < 1e-5);
    let law = "(1/(p-1)+(1/(p^2-1)+1/(p^3-1)+1/(p^4-1))/2)";
    first(&format!("--kind primes --fit c*{law}"), 0);
    let fit = |column: &str| folder.rows("f.fit.csv")[0][column].parse::<f64>().unwrap();
    assert!(
        (fit("value") - 1.0).abs() < 3.0 * fit("standard_error") && fit("standard_error") < 0.015
    );
}

#[test]
fn a_run_that_has_grown_is_the_one_that_was_made_whole() {
    for keep in ["trials", "summaries"] {
        let folder = Folder::new();
        let sweep = |flags: &str| format!("{SMALL} --keep {keep} {flags}");
        folder.run(&sweep("--p 3 --weight 1,-3,2 --trials 30 --out grown"));
        for flags in [
            "--p 2,3 --weight 1,-3,2 --trials 30",
            "--p 2,3,5 --weight 0,1,2 --weight 1,-3,2 --trials 40",
            "--p 2,3,5 --weight 0,1,2 --weight 1,-3,2 --until 40%",
            "--p 2,3,5 --weight 0,1,2 --weight 1,-3,2 --until 25%",
        ] {
            folder.run(&sweep(&format!("{flags} --out grown")));
            let _ = fs::remove_dir_all(folder.path("whole"));
            folder.run(&sweep(&format!("{flags} --out whole")));
            assert_same(&folder, "grown", "whole");
        }
        let grown = "--weight 0,1,2 --weight 1,-3,2 --out grown";
        folder.refuses(
            &sweep(&format!("--p 7 --until 25% {grown}")),
            "list the stored ones too",
        );
        folder.refuses(
            &sweep(&format!("--p 2,3,5,7 --until 25% --seed 1 {grown}")),
            "other parameters",
        );
        folder.refuses(
            &sweep(&format!("--p 2,3,5,7 --trials 5 {grown}")),
            "trials of a case",
        );
        assert_same(&folder, "grown", "whole");
        folder.run(&sweep(&format!(
            "--p 2,3,5 --trials 100000 --check {grown}"
        )));
        // A looser rule drops no trial.
        let before = folder.read("grown/data/a/histogram.csv");
        folder.run(&sweep(&format!("--p 2,3,5 --until 90% {grown}")));
        assert_eq!(folder.read("grown/data/a/histogram.csv"), before);
    }
}

#[test]
fn a_run_that_is_killed_while_it_grows_loses_nothing() {
    let folder = Folder::new();
    let sweep = format!("{SMALL} --weight 1,-3,2 --trials 1500");
    folder.run(&format!("{sweep} --p 2 --out grown"));
    let old = folder.read("grown/data/a/trials.csv");
    folder.kill_at(
        &format!("{sweep} --p 2,3 --out grown --threads 1"),
        "grown/data/a/.earlier-1/trials.csv",
        1,
    );
    assert!(folder.read("grown/data/a/.earlier-1/trials.csv") == old);
    for out in ["grown", "whole"] {
        folder.run(&format!("{sweep} --p 2,3,5 --out {out}"));
    }
    assert_same(&folder, "grown", "whole");
}

#[test]
fn summaries_alone_give_the_same_numbers_and_the_worst_trial() {
    let folder = Folder::new();
    let sweep = format!("{SMALL} --p 2,3,5 --weight 1,-3,2 --trials 200");
    folder.run(&format!("{sweep} --out all"));
    folder.run(&format!("{sweep} --out sums --keep summaries"));
    assert!(!folder.path("sums/data/a/trials.csv").exists());
    for command in [
        "table --kind compare-bounds",
        "table --kind quantiles",
        "table --quantity lossy --quantity tail:3 --quantity difference",
        "trial --p 3 --bound 4",
        "trial --p 2 --trial 150 --algorithm f4",
    ] {
        let [a, b] =
            ["all", "sums"].map(|out| folder.run(&format!("{command} --name a --out {out}")));
        assert_eq!(a, b);
    }
    let plot = "plot --name a --format tex --algorithm f5";
    for out in ["all", "sums"] {
        folder.run(&format!(
            "{plot} --kind primes --fit c*p^a --out {out} --output {out}/f"
        ));
    }
    assert_eq!(folder.read("all/f.fit.csv"), folder.read("sums/f.fit.csv"));
    folder.refuses(
        &format!("{plot} --kind tail --fit c*a^k --out sums"),
        "keeps no trials",
    );
    folder.refuses("coverage --name a --out sums --trials 5", "every trial");
    let path = "sums/data/a/tallies.jsonl";
    folder.write(path, folder.read(path).replacen("200", "201", 1));
    folder.refuses("table --name a --out sums", "does not match its check");
}

#[test]
fn runs_are_drawn_and_fitted_as_one_series() {
    let folder = Folder::new();
    for (name, primes) in [("low", "2,3"), ("high", "5,7"), ("both", "2,3,5,7")] {
        folder.run(&format!(
            "sweep --name {name} --p {primes} --weight 1,-3,2 --degrees 2,2,2 --trials 200"
        ));
    }
    let plot = "plot --kind primes --fit c*p^a --format tex";
    folder.run(&format!(
        "{plot} --name low --name high --join --output joined"
    ));
    folder.run(&format!("{plot} --name both --output whole"));
    assert_eq!(folder.read("joined.fit.csv"), folder.read("whole.fit.csv"));
    assert_eq!(folder.read("joined.tex"), folder.read("whole.tex"));
    assert_eq!(
        folder.run("table --name low --name high --join"),
        folder.run("table --name both --rows p")
    );
    folder.run("sweep --name other --p 11 --weight 1,-3,2 --degrees 2,2,3 --trials 5");
    folder.refuses("table --name low --name other --join", "differ in more");
}
