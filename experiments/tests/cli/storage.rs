//! Interruption, extension, shards, and stored files that were damaged or saved again.

use std::time::Duration;

use super::*;

const SMALL: &str = "sweep --p 2,3 --weight 1,-3,2 --degrees 2..3 --algorithm f5,f4";

#[test]
fn a_killed_run_resumes_and_a_second_writer_is_refused() {
    let folder = Folder::new();
    let sweep = "sweep --p 2 --weight 1,-3,2 --degrees 3,3,3 --name k";
    // The run to be killed is far too long to end first.
    let mut child = folder
        .command(&format!("{sweep} --trials 100000000 --threads 1"))
        .spawn()
        .unwrap();
    while fs::metadata(folder.path("data/k/trials.csv")).map_or(0, |file| file.len()) < 5000 {
        assert!(child.try_wait().unwrap().is_none());
        std::thread::sleep(Duration::from_millis(2));
    }
    let second = folder.output(&format!("{sweep} --trials 100000000"), b"");
    child.kill().unwrap();
    child.wait().unwrap();
    assert!(
        !second.status.success()
            && String::from_utf8_lossy(&second.stderr).contains("another process")
    );
    assert!(
        folder
            .run("table --name k")
            .contains("the run k is unfinished: these are its first")
    );
    folder.run("plot --name k --kind mean --format svg");
    assert!(folder.read("plots/k/mean.svg").contains("unfinished"));

    let trials = folder.read("data/k/trials.csv").lines().count() + 100;
    folder.run(&format!("{sweep} --trials {trials}"));
    folder.run(&format!("{sweep} --trials {trials} --out whole"));
    folder.assert_same_run("data/k", "whole/data/k");
}

#[test]
fn a_run_cut_at_any_byte_resumes() {
    let folder = Folder::new();
    let sweep = "sweep --p 2 --weight 1,-3,2 --degrees 2,2,2 --algorithm f5,f4 --trials 2 --shard 1/1 --name a";
    folder.run(sweep);
    let whole = folder.read("data/a/trials.csv");
    for length in whole.find('\n').unwrap() + 1..whole.len() {
        folder.write("data/a/trials.csv", &whole[..length]);
        folder.run(sweep);
        assert_eq!(folder.read("data/a/trials.csv"), whole, "cut at {length}");
    }
    assert!(!folder.path("data/a/trials.resaved-1.csv").exists());
}

#[test]
fn a_run_that_hits_a_limit_on_disk_resumes() {
    let folder = Folder::new();
    let script = format!("trap '' XFSZ; ulimit -f 8; exec \"$0\" {SMALL} --trials 20 --name a");
    let output = Command::new("sh")
        .args(["-c", &script, PROGRAM])
        .current_dir(&folder.0)
        .output()
        .unwrap();
    assert!(
        output.status.code() == Some(1)
            && String::from_utf8_lossy(&output.stderr).contains("resumes")
    );
    folder.run(&format!("{SMALL} --trials 20 --name a"));
    folder.run(&format!("{SMALL} --trials 20 --name b"));
    folder.assert_same_run("data/a", "data/b");
}

#[test]
fn more_trials_extend_a_run_and_other_parameters_are_refused() {
    let folder = Folder::new();
    for arguments in [
        "--trials 3 --name a",
        "--trials 7 --name a",
        "--trials 7 --name b",
    ] {
        folder.run(&format!("{SMALL} {arguments}"));
    }
    folder.refuses(
        &format!("{SMALL} --trials 7 --name a --seed 1"),
        "seed is 0, not 1",
    );
    let stored = folder.read("data/a/trials.csv");
    folder.run(&format!("{SMALL} --trials 3 --name a"));
    folder.run(&format!("{SMALL} --trials 3 --name c"));
    assert!(
        folder.read("data/a/summary.csv") == folder.read("data/c/summary.csv")
            && folder.read("data/a/trials.csv") == stored
    );
    folder.run(&format!("{SMALL} --trials 7 --name a"));
    folder.refuses(
        &format!("{SMALL} --trials 7 --name a --shard 1/2"),
        "shard is none",
    );
    folder.assert_same_run("data/a", "data/b");
    folder.write("data/mine/notes.txt", "mine");
    folder.refuses(&format!("{SMALL} --name mine"), "no manifest");
}

#[test]
fn shards_merge_into_the_unsharded_run() {
    let folder = Folder::new();
    for arguments in [
        "--shard 1/3 --out 1",
        "--shard 2/3 --out 2",
        "--shard 3/3 --out 3",
        "--shard 3/3 --seed 9 --out alien",
        "--shard 3/4 --out four",
        "--out whole",
    ] {
        folder.run(&format!("{SMALL} --trials 5 --name s {arguments}"));
    }
    folder.refuses("merge --name s 1 3", "missing shards: 2/3");
    folder.refuses("merge --name s 1 2 3 2", "shard 2/3 is repeated");
    folder.refuses("merge --name s 1 2 alien", "seed is 9");
    folder.refuses("merge --name s 1 2 four", "foreign");
    folder.refuses("merge --name s 1 2 whole", "foreign");
    folder.refuses("merge --name s --out 1 1 2 3", "other parameters");
    folder.refuses("table --name s --out 1", "merge");
    assert!(!folder.path("data").exists());
    folder.run("merge --name s 3 1 2");
    folder.assert_same_run("data/s", "whole/data/s");
    assert_eq!(
        folder.read("data/s/manifest.toml"),
        folder.read("whole/data/s/manifest.toml")
    );
    let second = folder.read("2/data/s/trials.csv");
    folder.write("2/data/s/trials.csv", &second[..second.len() / 2]);
    folder.refuses("merge --name s --out other 1 2 3", "unfinished");
}

#[test]
fn a_file_saved_by_a_spreadsheet_reads_the_same() {
    let folder = Folder::new();
    folder.run(&format!("{SMALL} --trials 3 --name a"));
    folder.run(&format!("{SMALL} --trials 4 --name b"));
    let table = folder.run("table --name a");
    let original = folder.read("data/a/trials.csv");
    let saved = |delimiter, quote_style| {
        let mut writer = csv::WriterBuilder::new()
            .delimiter(delimiter)
            .quote_style(quote_style)
            .terminator(csv::Terminator::CRLF)
            .from_writer(Vec::new());
        for row in csv::ReaderBuilder::new()
            .has_headers(false)
            .from_reader(original.as_bytes())
            .records()
        {
            writer.write_record(row.unwrap().iter().rev()).unwrap();
        }
        String::from_utf8(writer.into_inner().unwrap()).unwrap()
    };
    let semicolons = format!(
        "\u{feff}sep=;\r\n{};;;\r\n",
        saved(b';', csv::QuoteStyle::Necessary)
    );
    for bytes in [
        original.trim_end().into(),
        original
            .replace(",64,", ",6.4E+01,")
            .replace(",40,", ",40.0,")
            .into(),
        utf16(&saved(b'\t', csv::QuoteStyle::Always)),
        semicolons.clone().into_bytes(),
    ] {
        folder.write("data/a/trials.csv", bytes);
        assert_eq!(folder.run("table --name a"), table);
    }
    folder.run(&format!("{SMALL} --trials 4 --name a"));
    folder.assert_same_run("data/a", "data/b");
    assert_eq!(folder.read("data/a/trials.resaved-1.csv"), semicolons);
}

#[test]
fn a_damaged_file_is_named_and_left_alone() {
    let folder = Folder::new();
    folder.run(&format!("{SMALL} --trials 3 --name a"));
    let original = folder.read("data/a/trials.csv");
    let manifest = folder.read("data/a/manifest.toml");
    let lines: Vec<&str> = original.split_inclusive('\n').collect();
    for (damaged, cause) in [
        (
            original.replacen("certified,64", "certified,65", 1),
            "line 2: the row does not match its `check`",
        ),
        (
            original.replacen("certified", "ok", 1),
            "\"ok\" is not a valid status",
        ),
        (
            original.replacen("histogram", "h", 1),
            "`histogram` is missing",
        ),
        (
            [&lines[..3], &lines[5..]].concat().concat(),
            "line 4: `degrees`",
        ),
        (String::new(), "empty"),
    ] {
        folder.write("data/a/trials.csv", &damaged);
        folder.refuses("plot --name a", cause);
        folder.refuses(&format!("{SMALL} --trials 5 --name a"), cause);
        assert!(
            folder.read("data/a/trials.csv") == damaged
                && folder.read("data/a/manifest.toml") == manifest
        );
    }
    folder.write("data/a/trials.csv", original);
    for (damaged, cause) in [
        (
            manifest.replace("format_version = 1", "format_version = 5"),
            "format_version is 5",
        ),
        (
            manifest.replace("order =", "# order ="),
            "`order` is missing",
        ),
    ] {
        folder.write("data/a/manifest.toml", damaged);
        folder.refuses("table --name a", cause);
    }
}

#[test]
fn stopping_an_extension_keeps_the_summaries() {
    let folder = Folder::new();
    folder.run(&format!("{SMALL} --trials 3 --name a"));
    let summary = folder.read("data/a/summary.csv");
    let length = folder.read("data/a/trials.csv").len();
    let mut child = folder
        .command(&format!("{SMALL} --trials 100000000 --name a"))
        .spawn()
        .unwrap();
    while folder.read("data/a/trials.csv").len() < 3 * length {
        assert!(child.try_wait().unwrap().is_none());
        std::thread::sleep(Duration::from_millis(2));
    }
    child.kill().unwrap();
    child.wait().unwrap();
    assert_eq!(folder.read("data/a/summary.csv"), summary);
    folder.run(&format!("{SMALL} --trials 3 --name a"));
    assert!(
        folder.read("data/a/summary.csv") == summary
            && folder.read("data/a/trials.csv").len() >= 3 * length
    );
}

/// The second trial takes hours. The first reaches `trials.csv`, and the third waits beside it.
#[test]
fn finished_trials_reach_the_disk_behind_a_slow_one() {
    let folder = Folder::new();
    let sweep = "sweep --name a --p 2 --weight 1,-3,2 --degrees 2,2,2 --degrees 90,90,90 --degrees 2,2,3 --trials 1 --threads 2";
    let mut child = folder.command(sweep).spawn().unwrap();
    let has = |file: &str, text: &str| {
        fs::read_to_string(folder.path(file)).is_ok_and(|found| found.contains(text))
    };
    while !has("data/a/trials.csv", "2,2,2") || !has("data/a/.ahead", "2,2,3") {
        assert!(child.try_wait().unwrap().is_none());
        std::thread::sleep(Duration::from_millis(10));
    }
    child.kill().unwrap();
    child.wait().unwrap();
}

#[test]
fn a_last_row_without_its_newline_is_replayed_and_drawn() {
    let folder = Folder::new();
    folder.run("sweep --name a --p 2 --degrees 2 --all-weights --trials 3");
    let plot = "plot --name a --kind heat-map --resolution 4 --format tex";
    let look = || {
        folder.run(plot);
        (
            folder.run("trial --name a --trial 2"),
            folder.read("plots/a/heat-map.csv"),
        )
    };
    let whole = look();
    folder.write(
        "data/a/trials.csv",
        folder.read("data/a/trials.csv").trim_end(),
    );
    assert_eq!(look(), whole);
    fs::remove_file(folder.path("data/a/trials.csv")).unwrap();
    folder.refuses("trial --name a", "cannot read");
}
