//! Commands as they were written for release 0.2, with every flag, and what that release answered.
//!
//! `data/release-0.2` was recorded from commit 57f50ad and is never edited. A later release may add keys,
//! columns and files, but may not change or drop any. The record has no wording and no choice of route. Of
//! `solve` at finite precision and of optimal tracking, it has the results but not the claims about them.

use serde_json::Value;

use super::*;

fn data(path: &str) -> PathBuf {
    repository("experiments/tests/data/release-0.2").join(path)
}

fn recorded(file: &str) -> Vec<Value> {
    let text = fs::read_to_string(data(file)).unwrap();
    text.lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect()
}

fn text(value: &Value) -> &str {
    value.as_str().unwrap()
}

/// [`extends`] for lists whose order is not promised. No two of the old items may overlap unless they are equal.
fn extends_in_some_order(new: &Value, old: &Value) -> bool {
    let new = new.as_array().unwrap();
    let old = old.as_array().unwrap();
    let count =
        |list: &[Value], wanted: &Value| list.iter().filter(|item| extends(item, wanted)).count();
    new.len() == old.len() && old.iter().all(|item| count(new, item) == count(old, item))
}

#[test]
fn gb_and_solve_give_the_same_answers() {
    let folder = Folder::new();
    let cases = recorded("answers.jsonl");
    assert_eq!(cases.len(), 58);
    for case in cases {
        let command = text(&case["command"]);
        let printed = folder.pipe(&format!("{command} --format json"), text(&case["input"]));
        let answer: Value = serde_json::from_str(&printed).unwrap();
        for key in case["keys"].as_array().unwrap() {
            assert!(
                answer.get(text(key)).is_some(),
                "{command} no longer gives {key}"
            );
        }
        for (key, old) in case["answer"].as_object().unwrap() {
            let new = &answer[key];
            let is_kept = if key == "solutions" {
                extends_in_some_order(new, old)
            } else {
                extends(new, old)
            };
            assert!(is_kept, "{command}: `{key}` was {old}, and is {new}");
        }
    }
}

#[test]
fn every_format_is_still_written() {
    let folder = Folder::new();
    for (format, element) in [
        ("text", "x + 3*y"),
        ("sage", "x + 3*y"),
        ("singular", "x + 3*y"),
        ("macaulay2", "x + 3*y"),
        ("m2", "x + 3*y"),
        ("oscar", "x + 3*y"),
        ("latex", r"x + 3\,y"),
        ("tex", r"x + 3\,y"),
    ] {
        assert!(
            folder
                .pipe(&format!("gb - --format {format}"), "2*x + 6*y")
                .contains(element),
            "{format}"
        );
    }
    for format in ["text", "sage"] {
        assert!(
            folder
                .pipe(&format!("solve - --p 5 --format {format}"), "x - 1234")
                .contains("1234"),
            "{format}"
        );
    }
    assert!(!folder.run("--version").is_empty() && folder.run("--help").contains("sweep"));
}

/// Asserts that each old row is in a file of trials, in the same order, with perhaps more columns.
#[track_caller]
fn assert_has_rows(folder: &Folder, file: &str, old: &str) {
    folder.write("old.csv", old);
    let mut rows = folder.rows(file).into_iter();
    for mut old in folder.rows("old.csv") {
        old.remove("check");
        let is_kept = rows.any(|new| {
            old.iter()
                .all(|(column, value)| new.get(column) == Some(value))
        });
        assert!(is_kept, "{file} no longer has {old:?}");
    }
}

#[test]
fn commands_on_runs_write_the_same_files_columns_and_losses() {
    let folder = Folder::new();
    folder.write("forms.txt", "x^2 - y*z/2, x*y");
    let cases = recorded("runs.jsonl");
    assert_eq!(cases.len(), 29);
    for case in cases {
        let command = text(&case["command"]);
        folder.pipe(command, text(&case["input"]));
        for file in case["writes"].as_array().unwrap() {
            assert!(
                folder.path(text(file)).exists(),
                "{command} no longer writes {file}"
            );
        }
        for (file, old) in case["columns"].as_object().unwrap() {
            let contents = folder.read(file);
            let columns: Vec<&str> = contents.lines().next().unwrap().split(',').collect();
            assert!(
                text(old).split(',').all(|column| columns.contains(&column)),
                "{file} had the columns {old}"
            );
        }
        for (file, old) in case["trials"].as_object().unwrap() {
            assert_has_rows(&folder, file, text(old));
        }
    }
}

#[test]
fn stored_runs_open_and_extend() {
    let folder = Folder::new();
    for name in ["family", "variants", "affine"] {
        for file in ["manifest.toml", "trials.csv"] {
            folder.write(
                &format!("data/{name}/{file}"),
                fs::read(data("stored").join(name).join(file)).unwrap(),
            );
        }
        let trials = format!("data/{name}/trials.csv");
        let before = folder.read(&trials);
        let count = folder.rows(&trials).len();
        folder.run(&format!("table --name {name}"));
        folder.run(&format!("trial --name {name}"));
        folder.run(&format!(
            "sweep --config data/{name}/manifest.toml --trials 3"
        ));
        assert!(folder.read(&trials).starts_with(&before), "{name}");
        assert_eq!(folder.rows(&trials).len(), count / 2 * 3, "{name}");
    }
}
