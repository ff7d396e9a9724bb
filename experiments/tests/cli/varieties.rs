//! The inputs that people bring to `variety`, its faces, and the prevariety.

use itertools::Itertools;

use super::replay::text;
use super::*;

fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap()
}

fn variety_of(case: &Value) -> Value {
    let flags = list(&case["flags"]).iter().map(text).join(" ");
    json(&format!("variety - {flags}"), text(&case["text"]))
}

#[test]
fn the_reported_inputs_have_the_varieties_of_their_twins() {
    let cases = fs::read_to_string(repository("experiments/tests/data/variety_reports.jsonl"));
    for line in cases.unwrap().lines() {
        let case: Value = serde_json::from_str(line).unwrap();
        let found = variety_of(&case);
        assert_eq!(found["status"], "certified");
        if case["same_as"].is_null() {
            assert_eq!(list(&found["cells"]).len(), case["cells"]);
            continue;
        }
        let twin = variety_of(&case["same_as"]);
        let multiplicities = |variety: &Value| {
            let cells = list(&variety["cells"]).iter();
            cells
                .map(|cell| cell["multiplicity"].as_u64())
                .sorted()
                .collect_vec()
        };
        assert_eq!(found["dimension"], twin["dimension"], "{case}");
        assert_eq!(multiplicities(&found), multiplicities(&twin), "{case}");
    }
}

/// A symmetry, even the identity, makes the search through bases find the variety.
#[test]
fn a_curve_over_functions_is_that_of_the_search_at_a_large_prime() {
    let curve = "y^2-x*(x-t^8)*(x-t^4)*(x-(t^2+t^3)^2)*(x+1), z-y+t^2*(t^2+t^3)*x-x^2";
    let twin = json(
        "variety - --p 101 --symmetry x,y,z",
        curve.replace('t', "101"),
    );
    for field in ["Qt", "Fpt --p 101"] {
        assert_eq!(
            json(&format!("variety - --field {field}"), curve)["cells"],
            twin["cells"]
        );
    }
}

#[test]
fn a_sparse_surface_with_units_for_coefficients_has_its_fan_at_any_valuation() {
    let surface = "x^7*y^4 - z^5 + w, x^2*z^9 - y^3*w^4 + 1";
    let fan = json("variety - --p 0", surface);
    assert_eq!(fan["dimension"], 2);
    for field in ["--p 101", "--field Qt", "--field Fpt --p 101"] {
        assert_eq!(
            json(&format!("variety - {field}"), surface)["cells"],
            fan["cells"],
            "{field}"
        );
    }
}

const OSCAR: &str = "R, (u, v) = QQ[:u, :v]\nI = ideal([u + 3*v + 9])\n";
const OSCAR_T: &str = "K, t = rational_function_field(QQ, \"t\")\nR, (u, v) = K[\"u\", \"v\"]\nI = ideal([u + t*v + t^2])\n";
const SINGULAR: &str = "LIB \"tropical.lib\";\nring r = 0,(u,v),dp;\nideal I = u + 3*v + 9;\n";
const SINGULAR_T: &str = "ring r = (0,t),(u,v),dp;\npoly f = u + t*v + t2;\n";
const MACAULAY2: &str = "needsPackage \"Tropical\"\nR = QQ[u,v]\nI = ideal(u + 3*v + 9)\n";

#[test]
fn a_closing_call_sets_the_valuation_and_the_convention() {
    let (trivial, of_min, of_max) = (["0", "0"], ["2", "1"], ["-2", "-1"]);
    for (script, call, vertex, convention) in [
        (
            MACAULAY2,
            "tropicalVariety(I, Prime => false)",
            trivial,
            "min",
        ),
        (MACAULAY2, "T = tropicalVariety I", trivial, "min"),
        (SINGULAR, "tropicalVariety(I);", trivial, "max"),
        (
            SINGULAR,
            "fan F = tropicalVariety(I, number(3));",
            of_max,
            "max",
        ),
        (SINGULAR_T, "list graph = tropicalCurve(f);", of_min, "min"),
        (SINGULAR_T, "tropicalCurve(f, \"max\");", of_max, "max"),
        (OSCAR, "tropical_variety(I)", trivial, "min"),
        (
            OSCAR,
            "tropical_variety(I, tropical_semiring_map(QQ, max))",
            trivial,
            "max",
        ),
        (
            OSCAR,
            "nu = tropical_semiring_map(QQ, 3)\ntropical_variety(I, nu)",
            of_min,
            "min",
        ),
        (
            OSCAR,
            "nu = tropical_semiring_map(QQ, 3, max)\ntropical_variety(I, nu)",
            of_max,
            "max",
        ),
        (
            OSCAR_T,
            "tropical_variety(I, tropical_semiring_map(K, t))",
            of_min,
            "min",
        ),
    ] {
        let found = json("variety -", format!("{script}{call}"));
        assert_eq!(found["vertices"], serde_json::json!([vertex]), "{call}");
        assert_eq!(found["convention"], convention, "{call}");
    }
}

#[test]
fn the_trivial_valuation_of_a_finite_field_takes_no_variable_for_a_parameter() {
    let script = "ring r = 3,(t,x,y),dp; ideal I = x + t + y + 3; tropicalVariety(I);";
    for flags in ["", "--field Fpt --p 3"] {
        let found = json(&format!("variety - {flags}"), script);
        let plane = json("variety - --p 0 --convention max --vars t,x,y", "x + t + y");
        assert_eq!(
            (&found["variables"], &found["cells"]),
            (&plane["variables"], &plane["cells"])
        );
    }
    assert!(
        Folder::new()
            .pipe("variety - --show-input", script)
            .contains("# variables: t, x, y")
    );
}

#[test]
fn a_call_that_we_would_take_otherwise_is_refused() {
    let two_calls = "tropicalVariety(I);\ntropicalVariety(I, number(3));";
    for (flags, script, call, cause) in [
        (
            "--p 3",
            MACAULAY2,
            "tropicalVariety I",
            "takes the trivial valuation",
        ),
        (
            "--field Qt",
            MACAULAY2,
            "tropicalVariety I",
            "takes the trivial valuation",
        ),
        (
            "",
            MACAULAY2,
            "tropicalVariety(I, Valuation => 3)",
            "Valuation",
        ),
        (
            "--convention min",
            SINGULAR,
            "tropicalVariety(I);",
            "takes the max convention",
        ),
        (
            "",
            SINGULAR,
            "tropicalVariety(I, number(6));",
            "expected a prime",
        ),
        (
            "",
            OSCAR,
            "nu = tropical_semiring_map(QQ, 3)",
            "no call takes",
        ),
        ("", SINGULAR, two_calls, "another valuation"),
        ("", SINGULAR, "tropicalCurve(u + v + 1);", "one parameter"),
        (
            "",
            SINGULAR_T,
            "tropicalVariety(f);",
            "only on the rationals",
        ),
        ("", OSCAR_T, "tropical_variety(I)", "only on the rationals"),
        (
            "",
            OSCAR_T,
            "tropical_variety(I, tropical_semiring_map(K, t + 1))",
            "not understood",
        ),
        ("", "Q[a,b,c]\n{a+c}\n", "{a+b}", "only vectors may follow"),
    ] {
        Folder::new().refuses_input(
            &format!("variety - {flags}"),
            &format!("{script}{call}"),
            cause,
        );
    }
}

#[test]
fn only_a_variety_takes_laurent_polynomials() {
    for flags in ["", "--field Qp --precision 9", "--prevariety"] {
        let cells = |system| json(&format!("variety - {flags}"), system)["cells"].take();
        assert_eq!(
            cells("x + 4*y^-2 + (2*x*y)^-1 + y/y"),
            cells("x^2*y^2 + 4*x + y/2 + x*y^2")
        );
        assert_eq!(cells("(x + 1/x)^2 - 1 + y"), cells("x^4 + x^2 + 1 + x^2*y"));
    }
    let folder = Folder::new();
    folder.refuses_input("variety -", "x + 1/(x + y)", "only one term can divide");
    folder.refuses_input("variety -", "x + y/t + 1", "for a parameter, use --field");
    assert_eq!(
        json("variety - --vars x,y,t", "x + y/t + 1")["dimension"],
        2
    );
    folder.refuses_input("complex -", "x + 1/y", "only a constant");
    // Singular's quotient would be zero.
    folder.refuses_input(
        "variety -",
        "ring r = 0,(x,y),dp; poly f = x + y + 1/x;",
        "line 1",
    );
}

#[test]
fn the_faces_can_be_left_out() {
    for command in ["variety", "complex"] {
        let mut whole = json(&format!("{command} -"), "x + y + 2*z + 1");
        assert!(whole.as_object_mut().unwrap().remove("f_vector").is_some());
        assert_eq!(
            json(&format!("{command} - --no-faces"), "x + y + 2*z + 1"),
            whole
        );
        assert!(
            !Folder::new()
                .pipe(&format!("{command} - --no-faces"), "x + y")
                .contains("f-vector")
        );
        Folder::new().refuses_input(
            &format!("{command} - --no-faces --format gfan"),
            "x + y",
            "every face",
        );
    }
}

#[test]
fn a_weight_shows_that_generators_are_no_tropical_basis() {
    // Two of the circuits of a line are none, and all four are one.
    let two = "x + y + z + w, x + 2*y + 3*z + 4*w";
    for convention in ["min", "max"] {
        let flags = format!("--p 5 --vars x,y,z,w --convention {convention}");
        let found = json(&format!("variety - --tropical-basis {flags}"), two);
        assert_eq!(
            (&found["is_tropical_basis"], &found["dimension"]),
            (&false.into(), &3.into())
        );
        assert!(found["degree"].is_null() && found["cells"][0]["multiplicity"].is_null());
        let weight = list(&found["witness"]).iter().map(text).join(",");
        let is_on = |system: &str| {
            json(
                &format!("gb - --tropical-variety --weight={weight} {flags}"),
                system,
            )["in_tropical_variety"]
                .take()
        };
        assert_eq!(is_on(two), false);
        assert!(two.split(',').all(|f| is_on(f) == true));
    }
    let circuits = "y + 2*z + 3*w, x - z - 2*w, 2*x + y - w, 3*x + 2*y + z";
    let printed = Folder::new().pipe("variety - --tropical-basis --p 5", circuits);
    assert!(printed.contains("tropical basis: yes") && !printed.contains("multiplicity"));
    assert!(json("variety - --prevariety", two)["is_tropical_basis"].is_null());
}
