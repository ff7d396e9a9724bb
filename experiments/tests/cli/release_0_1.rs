//! Commands as they were written for release 0.1, and what that release answered.
//!
//! `data/release-0.1` was recorded from commit a2045f1 and is never edited. A later release may add
//! keys, columns and files, but may not change or drop any.

use serde_json::Value;

use super::*;

fn recorded(file: &str) -> Vec<Value> {
    let text =
        fs::read_to_string(repository("experiments/tests/data/release-0.1").join(file)).unwrap();
    text.lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect()
}

#[test]
fn gb_gives_the_same_answers() {
    let (folder, cases) = (Folder::new(), recorded("gb.jsonl"));
    assert_eq!(cases.len(), 46);
    for case in cases {
        let (flags, input) = (
            case["flags"].as_str().unwrap(),
            case["input"].as_str().unwrap(),
        );
        let new: Value =
            serde_json::from_str(&folder.pipe(&format!("gb - --format json {flags}"), input))
                .unwrap();
        for (key, old) in case["answer"].as_object().unwrap() {
            let is_kept = match key.as_str() {
                "notes" => old
                    .as_array()
                    .unwrap()
                    .iter()
                    .all(|note| new[key].as_array().unwrap().contains(note)),
                // Unless an algorithm is named, the route is the program's choice.
                "work" if !flags.contains("--algorithm") => old
                    .as_object()
                    .unwrap()
                    .keys()
                    .all(|name| new[key].get(name).is_some()),
                _ => new.get(key).is_some_and(|new| extends(new, old)),
            };
            assert!(is_kept, "{flags}: `{key}` was {old}, and is {}", new[key]);
        }
    }
}

#[test]
fn runs_store_the_same_losses() {
    let (folder, cases) = (Folder::new(), recorded("runs.jsonl"));
    assert_eq!(cases.len(), 20);
    for case in cases {
        let command = case["command"].as_str().unwrap();
        folder.run(command);
        for file in case["writes"].as_array().unwrap() {
            assert!(
                folder.path(file.as_str().unwrap()).exists(),
                "{command} no longer writes {file}"
            );
        }
        for (file, old) in case["trials"].as_object().unwrap() {
            folder.write("old.csv", old.as_str().unwrap());
            let (old, new) = (folder.rows("old.csv"), folder.rows(file));
            assert_eq!(old.len(), new.len(), "{command}");
            for (old, new) in old.iter().zip(&new) {
                let is_kept = |(column, value): (&String, &String)| {
                    column == "check" || new.get(column) == Some(value)
                };
                assert!(old.iter().all(is_kept), "{command}: {old:?} is now {new:?}");
            }
        }
    }
}
