//! The paper's experiment, and the data that the repository ships.

use super::*;

fn without_program_version(manifest: &str) -> Vec<&str> {
    manifest
        .lines()
        .filter(|line| !line.starts_with("program_version = "))
        .collect()
}

#[test]
fn the_committed_data_is_what_the_code_produces() {
    let folder = Folder::new();
    let screen = folder.run("reproduce");
    for file in [
        "data/paper/trials.csv",
        "data/paper/summary.csv",
        "data/paper/histogram.csv",
        "plots/paper/losses.tex",
    ] {
        assert!(
            folder.read(file) == fs::read_to_string(repository(file)).unwrap(),
            "{file} is out of date"
        );
    }
    // A manifest names the version that wrote it, and the committed one may be older.
    let manifest = "data/paper/manifest.toml";
    let committed = fs::read_to_string(repository(manifest)).unwrap();
    assert_eq!(
        without_program_version(&folder.read(manifest)),
        without_program_version(&committed)
    );
    let summary = folder.rows("data/paper/summary.csv");
    assert_eq!(summary.len(), 56);
    assert!(summary.iter().all(|cell| cell["failed"] == "0"));
    assert_eq!(
        folder
            .rows("data/paper/trials.csv")
            .iter()
            .filter(|trial| trial["status"] == "certified")
            .count(),
        4000
    );
    assert!(
        screen.contains("w = (1, -3, 2)")
            && screen.contains("(4.8, 86)")
            && screen.matches("  paper").count() == 8
    );
    assert!(
        ["paper-mean.pdf", "paper-max.svg", "mean.png"]
            .iter()
            .all(|name| folder.path("plots/paper").join(name).exists())
    );
}

#[test]
fn every_output_is_the_same_bytes_each_time() {
    let folder = Folder::new();
    let outputs = |out: &str| {
        folder.run(&format!("reproduce --trials 2 --out {out}"));
        let files = ["data", "plots"]
            .into_iter()
            .flat_map(|kind| fs::read_dir(folder.path(out).join(kind).join("paper")).unwrap());
        files
            .map(Result::unwrap)
            .map(|file| (file.file_name(), fs::read(file.path()).unwrap()))
            .collect::<HashMap<_, _>>()
    };
    let first = outputs("a");
    assert!(first.len() > 20 && first == outputs("b"));
}

#[test]
fn threads_and_arithmetic_do_not_change_the_data() {
    let folder = Folder::new();
    for (name, flags) in [
        ("a", "--threads 1"),
        ("b", "--threads 5"),
        ("c", "--big-integers"),
        ("d", "--seed 1"),
    ] {
        folder.run(&format!(
            "sweep --trials 2 --shard 1/1 --name {name} {flags}"
        ));
    }
    let [a, b, c, d] =
        ["a", "b", "c", "d"].map(|name| folder.read(&format!("data/{name}/trials.csv")));
    assert!(a == b && a == c && a != d);
}

/// `data/format-1` was written in format version 1. It must open, whole, in every later release.
#[test]
fn a_run_of_format_1_opens_and_extends() {
    let folder = Folder::new();
    for file in ["manifest.toml", "trials.csv"] {
        folder.write(
            &format!("data/old/{file}"),
            fs::read(repository("experiments/tests/data/format-1").join(file)).unwrap(),
        );
    }
    let before = folder.read("data/old/trials.csv");
    assert!(
        folder
            .run("table --name old --kind compare")
            .contains("optimal")
    );
    folder.run("sweep --config data/old/manifest.toml --trials 3");
    assert!(folder.read("data/old/trials.csv").starts_with(&before));
}

/// `data/format-2` has a family, a ray, several precisions and inexact leads. `data/format-3` has all weights.
/// `data/format-4` has a problem, and `data/format-4-rules` a family with names under several rules. One is over extensions,
/// and two are on lines, of which one keeps only its summaries.
#[test]
fn runs_of_later_formats_open_and_extend() {
    for format in [
        "2",
        "3",
        "4",
        "4-rules",
        "4-extensions",
        "4-lines",
        "4-summaries",
    ] {
        let folder = Folder::new();
        let stored = repository(&format!("experiments/tests/data/format-{format}"));
        let record = if format == "4-summaries" {
            "tallies.jsonl"
        } else {
            "trials.csv"
        };
        for file in ["manifest.toml", record] {
            folder.write(
                &format!("data/old/{file}"),
                fs::read(stored.join(file)).unwrap(),
            );
        }
        folder.run("sweep --config data/old/manifest.toml --trials 3");
        folder.run("sweep --config data/old/manifest.toml --trials 3 --out fresh");
        for file in [record, "summary.csv", "histogram.csv"] {
            let [old, fresh] =
                ["data", "fresh/data"].map(|data| folder.read(&format!("{data}/old/{file}")));
            assert!(old == fresh, "{file} differs in the format {format}");
        }
    }
}

#[test]
fn the_sequels_tables_are_those_that_are_committed() {
    let folder = Folder::new();
    let screen = folder.run("reproduce --paper affine --trials 1");
    assert!(
        screen.contains("(570.0, 3900)")
            && screen.contains("(1.4, 17)")
            && screen.matches("  optimal").count() == 8
    );
    for run in [
        "data/affine-tropical/trials.csv",
        "data/affine-lex/trials.csv",
    ] {
        assert!(
            fs::read_to_string(repository(run))
                .unwrap()
                .starts_with(&folder.read(run)),
            "{run} is out of date"
        );
    }
}

/// Their worst trials are computed again, and their summaries written anew.
#[test]
fn the_committed_runs_on_lines_are_finished() {
    for name in [
        "rare-weighted",
        "rare-zero",
        "rare-constants",
        "rare-constants-zero",
    ] {
        let folder = Folder::new();
        let committed =
            |file: &str| fs::read_to_string(repository(&format!("data/{name}/{file}"))).unwrap();
        for file in ["manifest.toml", "tallies.jsonl"] {
            folder.write(&format!("data/{name}/{file}"), committed(file));
        }
        folder.run(&format!("sweep --config data/{name}/manifest.toml"));
        assert!(
            folder.read(&format!("data/{name}/summary.csv")) == committed("summary.csv"),
            "{name}"
        );
    }
}
