//! `complex` and `variety`.

use itertools::Itertools;
use serde_json::{Value, json};

use crate::{Folder, json};

const QUADRICS: &str = "x^2 + 2*x*y + 12*y^2 + 4*x*z + y*z + 6*z^2, 4*x^2 + x*y + 2*y^2 + 3*x*z + 8*y*z + z^2, \
                        2*x^2 + 5*x*y + y^2 + 16*x*z + 2*y*z + 4*z^2";
const HONEYCOMB: &str = "16*x^3 + 2*x^2*y + 2*x*y^2 + 8*y^3 + 4*x^2 + x*y + 6*y^2 + 4*x + 2*y + 48";
const WITH_LOSSES: &str = "--field Qp --precision 40 --tracking optimal";

fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap()
}

fn weight_of(cell: &Value) -> String {
    list(&cell["weight"])
        .iter()
        .map(|w| w.as_str().unwrap())
        .join(",")
}

/// The lines of a section of gfan's format, without their comments.
fn section<'a>(fan: &'a str, name: &str) -> Vec<&'a str> {
    let lines = fan.split_once(&format!("\n{name}\n")).unwrap().1.lines();
    lines
        .take_while(|line| !line.is_empty())
        .map(|line| line.split('\t').next().unwrap())
        .collect()
}

#[test]
fn a_line_has_two_cells_and_one_wall() {
    let complex = json("complex - --p 2", "x + 2*y");
    assert_eq!(
        (&complex["status"], &complex["f_vector"]),
        (&json!("certified"), &json!([1, 2]))
    );
    assert_eq!(complex["lineality_dimension"], 1);
    assert_eq!(complex["cells"][0]["initial_ideal"], json!(["x"]));
    assert_eq!(
        complex["cells"][0]["inequalities"],
        json!([["1", "-1", "1"]])
    );
    assert_eq!(complex["cells"][0]["neighbours"], json!([1]));
    let max = json("complex - --p 2 --convention max --bases", "x + 2*y");
    assert_eq!(max["cells"][0]["inequalities"], json!([["1", "1", "-1"]]));
    assert_eq!(max["cells"][1]["basis"], json!(["y + 1/2*x"]));

    let variety = json("variety - --p 2", "x + 2*y");
    let cell = &variety["cells"][0];
    assert!([json!([["1", "-1", "1"]]), json!([["-1", "1", "-1"]])].contains(&cell["equations"]));
    assert_eq!(
        (&cell["inequalities"], &cell["multiplicity"]),
        (&json!([]), &json!(1))
    );
    assert_eq!(
        ["dimension", "lineality_dimension", "degree"].map(|key| variety[key].clone()),
        [1, 1, 1]
    );
    let empty = json("variety -", "x*y");
    assert_eq!(
        ["dimension", "lineality_dimension", "degree"].map(|key| empty[key].clone()),
        [json!(-1), Value::Null, json!(0)]
    );
}

#[test]
fn each_cell_has_the_losses_of_gb_at_its_weight() {
    for convention in ["min", "max"] {
        let flags = format!("{WITH_LOSSES} --convention {convention}");
        let complex = json(&format!("complex - {flags}"), QUADRICS);
        assert!(list(&complex["cells"]).len() > 10);
        for cell in list(&complex["cells"]) {
            let basis = json(
                &format!("gb - {flags} --weight={}", weight_of(cell)),
                QUADRICS,
            );
            assert_eq!(cell["losses"], basis["losses"]);
        }
    }
}

#[test]
fn a_decided_cell_has_a_basis_however_few_the_digits() {
    for (flags, system) in [
        (
            "--precision 2",
            "2*z^2 + 2*y^2, 2*x^2 + y*z + 3*x*z + 3*z^2 + y^2 + x*y",
        ),
        (
            "--precision 3 --vars x,y,z --tracking optimal",
            "y^2*z + 3*x*y*z, 3*y*z + 4*y^2 + 4*z^2",
        ),
    ] {
        let complex = json(&format!("complex - --field Qp --bases {flags}"), system);
        for cell in list(&complex["cells"]) {
            assert_eq!(
                list(&cell["basis"]).len(),
                list(&cell["initial_ideal"]).len()
            );
        }
    }
}

#[test]
fn the_text_names_a_weight_of_the_greatest_loss() {
    let text = Folder::new().pipe(&format!("complex - {WITH_LOSSES}"), QUADRICS);
    let line = text
        .lines()
        .find(|line| line.starts_with("greatest loss"))
        .unwrap();
    let mean = |answer: &Value| answer["losses"]["mean"].as_f64().unwrap();
    let there = json(
        &format!("gb - {WITH_LOSSES} {}", line.rsplit(' ').next().unwrap()),
        QUADRICS,
    );
    let complex = json(&format!("complex - {WITH_LOSSES}"), QUADRICS);
    let greatest = list(&complex["cells"]).iter().map(mean).fold(0.0, f64::max);
    assert!(greatest > 1.0 && mean(&there) == greatest);
}

/// The counts are those of `gfan _padic --groebnerComplex`, `gfan _groebnerfan` and `gfan _tropicaltraverse`.
#[test]
fn fans_have_the_sections_that_gfan_gives() {
    let fan = |command: &str, system: &str| {
        Folder::new().pipe(&format!("{command} --format gfan"), system)
    };
    let conics = "x^2 + 2*y^2 + 3*x*z, x*y - 4*z^2";
    let complex = fan("complex - --p 2", conics);
    assert_eq!(
        (
            section(&complex, "AMBIENT_DIM"),
            section(&complex, "F_VECTOR")
        ),
        (vec!["4"], vec!["1 17 34 18"])
    );
    assert_eq!(
        section(&fan("complex - --p 0", conics), "F_VECTOR"),
        ["1 11 11"]
    );
    let double_line = fan("variety - --p 0", "(x + y + z)^2");
    assert_eq!(section(&double_line, "F_VECTOR"), ["1 3"]);
    assert_eq!(section(&double_line, "MULTIPLICITIES"), ["2"; 3]);
}

#[test]
fn undecided_cells_are_said_and_hatched() {
    let folder = Folder::new();
    let text = folder.pipe(
        "complex - --field Qp --precision 3 --plot a --format tex",
        QUADRICS,
    );
    assert!(text.contains("status: partial") && text.contains("beyond it: undecided"));
    assert!(
        folder.read("a.tex").contains("hatched") && folder.read("a.tex").contains("\\draw[guide]")
    );
}

#[test]
fn the_drawn_cells_fill_their_window_and_have_their_losses() {
    let folder = Folder::new();
    let flags = format!(
        "{WITH_LOSSES} --plot a --x-range=-5..7 --y-range=-4..6 --fill greatest --labels ideal"
    );
    let complex = folder.pipe(
        &format!("complex - {flags} --format json,svg,tex"),
        QUADRICS,
    );
    let complex: Value = serde_json::from_str(&complex).unwrap();
    let mut area = 0.0;
    for (cell, corners) in &folder
        .rows("a.csv")
        .iter()
        .chunk_by(|row| row["cell"].parse::<usize>().unwrap())
    {
        let corners = corners
            .map(|row| ["x", "y", "value"].map(|key| row[key].parse::<f64>().unwrap()))
            .collect_vec();
        assert_eq!(
            corners[0][2],
            complex["cells"][cell - 1]["losses"]["greatest"]
                .as_f64()
                .unwrap()
        );
        area += corners
            .iter()
            .circular_tuple_windows()
            .map(|(a, b)| (a[0] * b[1] - a[1] * b[0]) / 2.0)
            .sum::<f64>();
    }
    assert!((area - 120.0).abs() < 1e-3, "{area}");
    assert!(folder.read("a.tex").contains("weight of $x$"));
}

#[test]
fn a_honeycomb_is_drawn_beside_its_triangulation() {
    let folder = Folder::new();
    let text = folder.pipe("variety - --plot a --dual --format png,pdf", HONEYCOMB);
    assert!(text.contains("cycles: 1, of lattice length 8"), "{text}");
    let rows = folder.rows("a.csv");
    let count = |panel: &str, kind: &str| {
        rows.iter()
            .filter(|row| row["panel"] == panel && row["kind"] == kind)
            .count()
    };
    assert_eq!(
        [
            count("1", "segment"),
            count("2", "segment"),
            count("2", "dot")
        ],
        [36, 36, 10]
    );
    assert!(folder.path("a.png").exists() && folder.path("a.pdf").exists());
    folder.pipe("variety - --plot b --complex --format tex", HONEYCOMB);
    let polygons = folder
        .rows("b.csv")
        .into_iter()
        .filter(|row| row["kind"] == "polygon");
    assert_eq!(polygons.map(|row| row["cell"].clone()).unique().count(), 10);
}

#[test]
fn a_picture_in_space_turns() {
    let folder = Folder::new();
    for system in ["x + 2*y + z + 4", "x + 2*y + z + 4, x + y + 8*z + 1"] {
        folder.pipe("variety - --plot a --format tex", system);
        folder.pipe(
            "variety - --plot b --format tex --azimuth 70 --elevation=-10",
            system,
        );
        assert_eq!(folder.rows("a.csv").len(), folder.rows("b.csv").len());
        assert_ne!(folder.read("a.csv"), folder.read("b.csv"));
    }
}

#[test]
fn the_threads_and_a_symmetry_change_no_byte() {
    let folder = Folder::new();
    let curve = "x^2 + y^2 + 2*z^2 + 4*z*w + w^2, x*y + 2*x*z + 2*y*z + 8*w^2";
    let answers = ["--threads 1", "--threads 3", "--symmetry (x,y)"]
        .map(|flag| folder.pipe(&format!("variety - --vars x,y,z,w {flag}"), curve));
    assert!(answers.iter().all_equal());
    folder.refuses_input(
        "variety - --symmetry (x,z)",
        curve,
        "symmetry 1 does not fix the ideal",
    );
}

#[test]
fn bad_questions_are_refused() {
    let folder = Folder::new();
    for (arguments, system, cause) in [
        ("complex - --max-cells 3", QUADRICS, "limit of 3"),
        ("variety - --max-cells 3", HONEYCOMB, "limit of 3"),
        ("complex - --tracking optimal", QUADRICS, "optimal"),
        ("complex - --format svg", QUADRICS, "needs --plot"),
        (
            "complex - --format json,gfan",
            QUADRICS,
            "one of text, json and gfan",
        ),
        ("complex - --labels ideal", QUADRICS, "--plot"),
        (
            "complex - --plot a --axes x,q",
            QUADRICS,
            "q is none of x, y, z",
        ),
        (
            "complex - --plot a --through 1,2",
            QUADRICS,
            "2 coordinates",
        ),
        (
            "complex - --plot a --fill mean",
            QUADRICS,
            "--tracking optimal",
        ),
        ("variety - --plot a", "x*y", "empty"),
        ("variety - --plot a --dual", "x + y + z + 1", "plane curve"),
        ("variety - --plot a --azimuth 3", HONEYCOMB, "in space"),
        (
            "variety - --field Qp",
            "x + y + O(2^3)",
            "near the weight (4, 4)",
        ),
        (
            "variety - --field Qp --convention max",
            "x + y + O(2^3)*z",
            "near the weight (-4, -4, 0)",
        ),
        (
            "complex - --field Qp",
            "x + y + O(2^3)*z",
            "no maximal cell",
        ),
        ("complex - --field Qp --vars x,y", "O(2^3)*x", "in degree 1"),
        (
            "variety - --field Qp --precision 9 --symmetry y,x",
            "x + y + 1",
            "exact input",
        ),
    ] {
        folder.refuses_input(arguments, system, cause);
    }
    assert!(!folder.path("a.svg").exists());
}

#[test]
fn timings_of_geometry_have_their_own_files() {
    let folder = Folder::new();
    let mut command = folder.command("timings --geometry --p 101 --time-limit 0.001");
    assert!(command.env("PATH", "").output().unwrap().status.success());
    let rows = folder.rows("data/timings/geometry.csv");
    assert!(
        rows.iter()
            .any(|row| row["system"] == "G(3,6)" && row["status"] == "skipped")
    );
    assert!(!folder.path("data/timings/timings.csv").exists());
}
