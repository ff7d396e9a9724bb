//! `gb --explain`, and the explanation of a trial.

use super::*;

const SYSTEM: &str = "2*x + y + z, x + y + 3*z";
const FLAGS: &str = "gb - --field Qp --precision 10 --weight 0,2,3";

fn steps(answer: &Value) -> &[Value] {
    answer["explanation"]["steps"].as_array().unwrap()
}

fn digits(answer: &Value) -> i64 {
    steps(answer)
        .iter()
        .map(|step| step["digits"].as_i64().unwrap())
        .sum()
}

#[test]
fn the_steps_add_up_to_the_greatest_loss_in_every_setting() {
    let conics = "4*z^2 + x*z - 2*x*y, 2*y^2 + 3*x^2, 3*y*z + x*z";
    let affine = "2*x^2 + 3*x*y + 4*y^2 + 6*x + y + 8, 5*x^2 + 2*x*y + 6*y^2 + x + 12*y + 3";
    let series = "t*x^2 + x*y + (1 + t)*y^2, x^2 + t^2*x*y + (1 + t^3 + O(t^30))*y^2";
    for (system, flags) in [
        (
            conics,
            "--field Qp --precision 30 --vars x,y,z --weight 1,2,0",
        ),
        (conics, "--field Qp --precision 30 --basis signature"),
        (
            conics,
            "--field Qp --precision 30 --basis minimal --weight 1,-3,2",
        ),
        (affine, "--field Qp --precision 40 --basis lex"),
        (
            affine,
            "--field Qp --precision 40 --basis lex --tracking optimal",
        ),
        (
            affine,
            "--field Qp --precision 40 --tracking optimal --weight 3,0",
        ),
        (affine, "--digits 12 --homogenize"),
        (series, "--field Fpt --precision 20 --weight 0,3"),
        (series, "--field Qt --weight 0,3"),
    ] {
        for algorithm in ["f5", "matrix-f5", "f4"] {
            let command = format!("gb - {flags} --algorithm {algorithm}");
            let mut answer = json(&format!("{command} --explain"), system);
            assert_eq!(answer["losses"]["greatest"], digits(&answer), "{command}");
            answer.as_object_mut().unwrap().shift_remove("explanation");
            assert_eq!(answer, json(&command, system), "{command}");
        }
    }
}

#[test]
fn a_step_names_its_row_its_pivot_and_its_reducer() {
    let answer = json(&format!("{FLAGS} --explain"), SYSTEM);
    let told = |step: &Value| {
        [
            "kind",
            "digits",
            "signature",
            "pivot",
            "pivot_valuation",
            "reducer",
            "optimal_loss",
        ]
        .map(|key| step[key].to_string())
        .join(" ")
    };
    assert_eq!(
        Vec::from_iter(steps(&answer).iter().map(told)),
        [
            r#""input" 0 null null null null 0"#,
            r#""division" 2 "f1" "x" 1 null 2"#,
            r#""row" 0 null null null null 0"#,
        ]
    );
    let reduced = json(
        &format!("{FLAGS} --basis signature --coefficient y:z"),
        SYSTEM,
    );
    let reducers = steps(&reduced)
        .iter()
        .filter(|step| step["kind"] == "reduction");
    assert!(
        reducers
            .map(told)
            .any(|step| step.contains(r#""f2" "x" 1 "f1""#)),
        "{reduced}"
    );
    let named = json(&format!("{FLAGS} --coefficient y:z"), SYSTEM);
    assert_eq!(
        (digits(&named), named["explanation"]["lead"].as_str()),
        (1, Some("y"))
    );
}

#[test]
fn the_text_reads_back_in_and_each_picture_is_written() {
    let folder = Folder::new();
    let text = folder.pipe(
        &format!("{FLAGS} --explain --plot run --format svg,png,pdf,tex"),
        SYSTEM,
    );
    assert!(
        text.contains("# the coefficient of z in the element with lead x loses 2 of 10 digits")
    );
    assert!(folder.pipe("gb -", &text).contains("[x + (254 + O(2^8))*z"));
    assert!(
        folder.read("run.tex").contains("rectangle") && folder.read("run.svg").starts_with("<svg")
    );
    assert!(folder.path("run.png").exists() && folder.path("run.pdf").exists());
    let rows = folder.rows("run.csv");
    let losses = rows
        .iter()
        .filter(|row| row["kind"] == "block")
        .map(|row| row["value"].parse::<f64>().unwrap());
    assert_eq!(losses.fold(0.0, f64::max), 2.0);

    // Without a picture, `tex` is the format of the text.
    assert!(
        folder
            .pipe(&format!("{FLAGS} --explain --format tex"), SYSTEM)
            .contains("% digits  loss")
    );
}

#[test]
fn what_cannot_be_explained_is_refused() {
    let folder = Folder::new();
    folder.refuses_input("gb - --explain", SYSTEM, "--explain needs --field Qp");
    for (flags, cause) in [
        (
            "--explain --route quotient",
            "--route quotient does not run",
        ),
        ("--coefficient z", "is not LEAD:MONOMIAL"),
        ("--coefficient x:2*z", "is not LEAD:MONOMIAL"),
        (
            "--coefficient x:y",
            "no element with the lead x and an inexact coefficient of y",
        ),
        ("--format png", "needs --plot"),
        ("--title a", "--plot"),
    ] {
        folder.refuses_input(&format!("{FLAGS} {flags}"), SYSTEM, cause);
    }
    assert!(
        folder
            .pipe("gb - --field Qp --explain", "(1 + O(2^5))*x, y")
            .contains("nothing to explain")
    );
}

#[test]
fn a_trial_explains_its_stored_loss() {
    let folder = Folder::new();
    let common = "--p 2 --weight 1,-3,2 --degrees 2,2,3 --trials 30 --shard 1/1";
    for (name, flags, variants) in [
        (
            "a",
            "--algorithm f5,matrix-f5,f4 --tracking interval,optimal",
            &[
                "--algorithm f4 --tracking interval",
                "--algorithm matrix-f5 --tracking interval",
                "--tracking optimal",
            ][..],
        ),
        (
            "b",
            "--leads inexact --field Qp,Fpt",
            &["--field Qp", "--field Fpt"],
        ),
        ("c", "--basis lex", &[""]),
    ] {
        folder.run(&format!("sweep --name {name} {common} {flags}"));
        for variant in variants {
            let trial: Value = serde_json::from_str(&folder.run(&format!(
                "trial --name {name} {variant} --explain --format json"
            )))
            .unwrap();
            assert_eq!(trial["greatest_loss"], digits(&trial), "{name} {variant}");
        }
    }
    let text = folder.run("trial --name a --plot worst.png");
    assert!(text.contains("Step by step") && folder.path("worst.png").exists());
    assert!(folder.pipe("gb -", text).contains("certified"));
}
