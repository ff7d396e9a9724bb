//! `gb` on users' own systems.

use itertools::Itertools;
use serde_json::{Value, json};

use super::*;

fn answer(flags: &str, input: impl AsRef<[u8]>) -> Value {
    json(&format!("gb - {flags}"), input)
}

fn column(list: &Value, key: &str) -> Vec<String> {
    list.as_array()
        .unwrap()
        .iter()
        .map(|item| {
            if key.is_empty() { item } else { &item[key] }
                .as_str()
                .unwrap()
                .to_owned()
        })
        .collect()
}

fn polynomials(flags: &str, input: impl AsRef<[u8]>) -> Vec<String> {
    column(&answer(flags, input)["basis"], "polynomial")
}

fn known_cases(file: &str) -> Vec<(Value, String, String)> {
    let text = fs::read_to_string(repository("crates/f5/tests/data").join(file)).unwrap();
    let with_command = |case: Value| {
        let list = |key: &str| column(&case[key], "");
        let flags = format!(
            "--vars {} --weight {} --p {} --order {}",
            list("variables").join(","),
            list("weight").join(","),
            case["p"],
            case["order"].as_str().unwrap()
        );
        let input = list("system").join("\n");
        (case, flags, input)
    };
    text.lines()
        .map(|line| with_command(serde_json::from_str(line).unwrap()))
        .collect()
}

#[test]
fn every_known_case_passes_with_every_algorithm() {
    // Each element as its lead and its sorted terms, compared as text.
    let canonical = |basis: &Value| {
        let terms = column(basis, "polynomial")
            .into_iter()
            .map(|f| f.replace(" - ", " + -").split(" + ").sorted().join(" "));
        column(basis, "lead")
            .into_iter()
            .zip(terms)
            .sorted()
            .collect_vec()
    };
    for (case, flags, input) in known_cases("exact.jsonl") {
        for algorithm in [
            "",
            "--algorithm f5",
            "--algorithm matrix-f5",
            "--algorithm f4",
        ] {
            let found = answer(&format!("{flags} {algorithm}"), &input);
            assert_eq!(
                canonical(&found["basis"]),
                canonical(&case["basis"]),
                "{} {algorithm}",
                case["name"]
            );
            assert_eq!(found["status"], "certified", "{} {algorithm}", case["name"]);
        }
    }
}

#[test]
fn optimal_tracking_gives_the_known_losses() {
    for (case, flags, input) in known_cases("optimal_loss.jsonl") {
        let found = answer(
            &format!("{flags} --field Qp --precision 80 --tracking optimal"),
            input,
        );
        assert_eq!(found["precision_is_optimal"], true);
        for loss in case["losses"].as_array().unwrap() {
            let element = found["basis"]
                .as_array()
                .unwrap()
                .iter()
                .find(|element| element["lead"] == loss["lead"])
                .unwrap();
            let term = json!({"monomial": loss["monomial"], "coefficient": loss["value"], "precision": 80 - loss["loss"].as_i64().unwrap()});
            assert!(
                element["terms"].as_array().unwrap().contains(&term),
                "{}: {term}",
                case["name"]
            );
        }
    }
}

#[test]
fn json_has_the_documented_shape() {
    let found = answer("", "2*y + x");
    let terms = json!([{"monomial": "x", "coefficient": "1", "precision": null}, {"monomial": "y", "coefficient": "2", "precision": null}]);
    assert_eq!(
        found["basis"],
        json!([{"lead": "x", "polynomial": "x + 2*y", "terms": terms}])
    );
    assert_eq!(
        (&found["variables"], &found["status"]),
        (&json!(["x", "y"]), &json!("certified"))
    );
}

#[test]
fn the_text_output_reads_back_over_every_field() {
    let folder = Folder::new();
    for (field, parameter) in [
        ("", "3"),
        ("--field Qp --p 3", "3"),
        ("--field Fp((t)) --p 5", "t"),
        ("--field Qt", "t"),
    ] {
        let precision = if field.is_empty() {
            ""
        } else {
            "--precision 9"
        };
        let input = format!("z^2 + {parameter}*x*y - y^2, x + 2*y + z/{parameter}");
        let text = folder.pipe(
            &format!("gb - --vars z,y,x --hilbert --initial-ideal {field} {precision}"),
            input,
        );
        assert_eq!(
            folder
                .pipe(&format!("gb - {field}"), &text)
                .split_once(":\n[")
                .unwrap()
                .1,
            text.split_once(":\n[").unwrap().1
        );
    }
}

#[test]
fn flags_change_the_order_and_the_system() {
    assert_eq!(
        polynomials("--weight -1,0 --convention max", "x + y"),
        ["y + x"]
    );
    assert_eq!(polynomials("--p 0", "2*x + y"), ["x + 1/2*y"]);
    assert_eq!(
        polynomials("--homogenize --weight 1,1", "x^2 + h - 1"),
        ["h0^2 - h*h0 - x^2"]
    );
    assert_eq!(polynomials("--order lex", "y^2 + x*z"), ["x*z + y^2"]);
    assert_eq!(polynomials("", utf16("0\r\nx − y\r\nx − y\r\n")), ["x - y"]);
    assert!(polynomials("", "0").is_empty());
    assert_eq!(polynomials("", "x, 7"), ["1"]);
}

#[test]
fn the_status_says_what_is_proved() {
    let status = |flags, input| answer(flags, input)["status"].clone();
    assert_eq!(
        status("--field Qp --precision 9", "x + y, x + y"),
        "conditional"
    );
    assert_eq!(
        status("--degree-bound 2", "x*y + z^2, x^2 + y*z"),
        "truncated"
    );
    assert_eq!(
        status("--route modular", "x*y + z^2, x^2 + y*z"),
        "probable"
    );
    assert_eq!(
        status("--route modular --certify", "x*y + z^2, x^2 + y*z"),
        "certified"
    );
    assert!(
        Folder::new()
            .pipe("gb - --field Qp --precision 9", "x + y, x + y")
            .contains("# status: conditional")
    );
    assert!(
        Folder::new()
            .pipe(
                "gb - --field Qp --precision 5 --tracking optimal",
                "x + O(2^5)*y, y + O(2^5)*z"
            )
            .contains("not large enough")
    );
}

#[test]
fn invariants_are_given_on_request() {
    let found = answer(
        "--p 3 --hilbert --initial-ideal --tropical-variety",
        "x^2 - y^2 + 3*z^2",
    );
    assert_eq!(
        found["hilbert"],
        json!({"series": "(1 + t)/(1 - t)^2", "dimension": 2, "degree": 2})
    );
    assert_eq!(
        found["initial_ideal"],
        json!({"residue_field": "F_3", "generators": ["x^2 + 2*y^2"]})
    );
    assert_eq!(found["in_tropical_variety"], true);
}

#[test]
fn bad_input_names_the_cause_and_the_place() {
    let folder = Folder::new();
    for (flags, input, cause) in [
        (
            "--tropical-variety",
            "x*y\n\nx^2 + y",
            "line 3: polynomial 2 is not homogeneous",
        ),
        ("", "x +* y", "standard input: line 1, column 4"),
        ("", "(x+y+z)^1000000", "limit"),
        ("--vars x,y", "x + z", "z is not one of the variables"),
        ("--vars x,x", "x", "twice"),
        ("--weight 1,2,3", "x + y", "3 entries"),
        ("--weight 1/3,9223372036854775807", "x + y", "too large"),
        ("--p 6", "x", "6 is not a prime"),
        ("--field Qp", "x + y", "--precision"),
        ("--precision 5", "x", "--field"),
        ("--field Qp --precision 999999999", "x", "--precision"),
        (
            "--field Qp --precision 3 --weight 0,9",
            "8*x + y",
            "ran out in degree 1",
        ),
        (
            "--field Qp --precision 9 --tracking optimal",
            "x - y, 3*x - 3*y",
            "not a continuous function",
        ),
        (
            "--field Fpt --p 3 --precision 4",
            "x/3",
            "zero in this field",
        ),
        ("--field Qt --precision 4 --vars t,x", "x", "parameter"),
        ("--degree-bound 1 --hilbert", "x^2", "degree bound"),
    ] {
        folder.refuses_input(&format!("gb - {flags}"), input, cause);
    }
    folder.refuses("gb absent.txt", "absent.txt");
}
