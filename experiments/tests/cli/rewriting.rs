//! The rules of F5, and families with names.

use super::*;

#[test]
fn every_rule_gives_the_same_reduced_basis_with_its_own_losses() {
    let system = fs::read_to_string(repository("docs/examples/conics.txt")).unwrap();
    let gb = |flags: &str| json(&format!("gb - --weight 1,-3,2 {flags}"), &system);
    for rule in ["latest", "earliest", "none", "most-digits"] {
        let answer = gb(&format!("--rewriting {rule}"));
        assert!(answer["basis"] == gb("")["basis"] && answer["status"] == "certified");
    }
    let folder = Folder::new();
    let sweep = "sweep --p 2 --weight 1,-3,2 --degrees 3,3,3 --basis reduced --trials 30";
    folder.run(&format!(
        "{sweep} --name a --rewriting latest,earliest,none,most-digits"
    ));
    folder.run(&format!("{sweep} --name paper"));
    let summary = folder.rows("data/a/summary.csv");
    let paper = &folder.rows("data/paper/summary.csv")[0];
    assert!(
        summary
            .iter()
            .all(|row| row["failed"] == "0" && row["coefficients"] == paper["coefficients"])
    );
    assert!(
        summary[0]["mean_loss"] == paper["mean_loss"]
            && summary[1]["mean_loss"] != paper["mean_loss"]
    );
    assert!(
        folder
            .run("trial --name a --rewriting earliest")
            .contains("F5 (earliest)")
    );
    folder.refuses_input(
        "gb - --algorithm f4 --rewriting none",
        "x",
        "rule of --algorithm f5",
    );
}

fn mean_loss(system: &str, flags: &str) -> String {
    let folder = Folder::new();
    folder.write("system", system);
    folder.run(&format!(
        "sweep --name a --system system --vars x,y --weight 0,50 --trials 200 {flags}"
    ));
    folder.rows("data/a/summary.csv")[0]["mean_loss"].clone()
}

#[test]
fn the_parameter_is_the_prime_or_t() {
    for (p, cube) in [(2, 8), (5, 125)] {
        let written = mean_loss(&format!("{cube}*x + ?*y"), &format!("--p {p}"));
        for field in ["Qp", "Fpt"] {
            assert_eq!(
                mean_loss(
                    "p^3*x + ?*y",
                    &format!("--p {p} --parameter p --field {field}")
                ),
                written
            );
        }
    }
}

/// With one coefficient a in both places, b/a is 1, and so loses the valuation of a. That has the mean 1.
#[test]
fn a_named_coefficient_is_the_same_in_each_place() {
    let [same, other] =
        ["?[a]*x + ?[a]*y", "?[a]*x + ?[b]*y"].map(|system| mean_loss(system, "--p 2"));
    assert_eq!(same, mean_loss("?*(x + y)", "--p 2"));
    assert_eq!(other, mean_loss("?*x + ?*y", "--p 2"));
    assert!((same.parse::<f64>().unwrap() - 1.0).abs() < 0.4 && same != other);
}
