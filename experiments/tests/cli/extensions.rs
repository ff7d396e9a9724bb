//! Bases, solutions and sweeps over finite extensions of Q_p.

use itertools::Itertools;
use lab::f5::padic::{Extension, ExtensionElement, Qp};
use lab::f5::{Ring, TermOrder};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::problems::assert_means;
use super::replay::text;
use super::*;

const Q_4: &str = "--extension a^2+a+1";
const TOWER: &str = "--extension a^2+a+1,b^2-2*a";

fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap()
}

fn coordinates(field: &Extension, solution: &Value) -> Vec<ExtensionElement> {
    let number = |c: &Value| {
        let value = field.parse(text(&c["value"])).unwrap();
        value.truncate(c["precision"].as_i64().unwrap()).unwrap()
    };
    list(&solution["coordinates"]).iter().map(number).collect()
}

/// Each has its known number of solutions. They differ, the system vanishes on them, and those of the system at 200
/// digits agree with them.
#[test]
fn the_known_cases_have_their_solutions() {
    let cases = fs::read_to_string(repository("experiments/tests/data/solve_extension.jsonl"));
    for line in cases.unwrap().lines() {
        let case: Value = serde_json::from_str(line).unwrap();
        let (p, polynomial) = (case["p"].as_u64().unwrap(), text(&case["extension"]));
        let system = list(&case["system"]).iter().map(text).join(", ");
        let over_qp = format!("solve - --vars x,y --p {p}");
        let command = format!("{over_qp} --extension {}", polynomial.replace(' ', ""));
        let found = json(&command, &system);
        assert_eq!(found["status"], "certified", "{case}");
        assert_eq!(list(&found["solutions"]).len(), case["solutions"], "{case}");
        let rational = json(&over_qp, &system);
        assert_eq!(list(&rational["solutions"]).len(), case["solutions_in_qp"]);

        let field = Extension::new(&Qp::new(p).unwrap(), polynomial).unwrap();
        let points = |found: &Value| {
            let solutions = list(&found["solutions"]).iter();
            solutions.map(|s| coordinates(&field, s)).collect_vec()
        };
        let agree = |a: &[ExtensionElement], b: &[ExtensionElement]| {
            a.iter().zip(b).all(|(a, b)| (a - b).is_inexact_zero())
        };
        let inexact = points(&json(&format!("{command} --precision 200"), &system));
        assert_eq!(inexact.len(), case["solutions"], "{case}");
        let ring = Ring::new(field.clone(), ["x", "y"], TermOrder::grevlex(2)).unwrap();
        for point in points(&found) {
            assert_eq!(inexact.iter().filter(|b| agree(&point, b)).count(), 1);
        }
        for (point, f) in inexact
            .iter()
            .cartesian_product(ring.parse(&system).unwrap())
        {
            let term = |(m, c): &(lab::f5::Monomial, ExtensionElement)| {
                let factors = point.iter().zip(m.exponents());
                let factors = factors.flat_map(|(x, &k)| std::iter::repeat_n(x, k as usize));
                factors.fold(c.clone(), |product, x| product * x)
            };
            let value = f.terms().iter().map(term).reduce(|a, b| a + b).unwrap();
            assert!(value.is_inexact_zero() && value.absolute_precision() > Some(100));
        }
    }
}

/// `x^4 - x` splits modulo 2 only over F_4, so a search through the digits of F_2 would lose half of its roots.
#[test]
fn every_search_ranges_over_the_whole_residue_field() {
    for field in [Q_4, TOWER] {
        for flags in [
            "",
            "--integral",
            "--precision 2",
            "--precision 2 --integral",
            "--precision 2 --series",
        ] {
            let found = json(&format!("solve - {field} {flags}"), "x^4 - x, y^2 + y + 1");
            assert_eq!(found["status"], "certified");
            assert_eq!(list(&found["solutions"]).len(), 8, "{field} {flags}");
        }
    }
}

#[test]
fn a_note_tells_of_further_solutions_and_of_their_ramification() {
    let solved = |system: &str| Folder::new().pipe("solve -", system);
    let note = solved("(x^3 - 2)*(x - 1)*(x^2 + x + 1)");
    assert!(
        note.contains("5 further solutions, counted with multiplicity, lie in extensions of Q_2"),
        "{note}"
    );
    assert!(
        note.contains("3 need a ramification index that is a multiple of 3"),
        "{note}"
    );
    // This needs ramification, which its valuations do not show.
    assert!(solved("x^2 + 1").contains("show no ramification, though they may need some"));
    assert!(!solved("x^2 - 17").contains("further"));
}

fn random_system(rng: &mut ChaCha8Rng) -> String {
    let monomials = ["x^2", "x*y", "y^2", "x*z", "y*z", "z^2"];
    let mut form = || {
        let terms = monomials.iter();
        terms
            .map(|m| format!("{}*{m}", rng.random_range(1..50)))
            .join(" + ")
    };
    [form(), form(), form()].join(", ")
}

#[test]
fn a_rational_system_has_the_same_basis_with_weights_and_precisions_scaled_by_e() {
    let mut rng = ChaCha8Rng::seed_from_u64(33);
    let fields = [(Q_4, 1), ("--extension a^3+2*a+2", 3), (TOWER, 2)];
    let methods = [
        "--algorithm f5",
        "--algorithm matrix-f5",
        "--algorithm f4",
        "--tracking optimal",
    ];
    for ((field, e), method) in fields.into_iter().cartesian_product(methods) {
        let system = random_system(&mut rng);
        let weight: [i64; 3] = std::array::from_fn(|_| rng.random_range(-2..3));
        for precision in [Some(40), None] {
            let terms = |field: &str, e: i64| {
                let weight = weight.iter().map(|w| e * w).join(",");
                let known = precision.map_or(String::new(), |n| {
                    format!("--field Qp --precision {} {method}", e * n)
                });
                let found = json(
                    &format!("gb - --vars x,y,z --weight={weight} {field} {known}"),
                    &system,
                );
                assert_eq!(found["status"], "certified");
                let terms = list(&found["basis"]).iter().flat_map(|g| list(&g["terms"]));
                terms.cloned().collect_vec()
            };
            let mut expected = terms("", 1);
            for term in &mut expected {
                term["precision"] = term["precision"].as_i64().map(|n| e * n).into();
            }
            assert_eq!(
                terms(field, e),
                expected,
                "{system} {field} {method} {weight:?}"
            );
        }
    }
}

const SYSTEM: &str = "a*x^2 + 2*y^2 - x*z, x*y + (a + 2)*y*z + 4*z^2";

#[test]
fn a_printed_basis_is_read_in_its_own_field() {
    for field in [Q_4, "--extension a^2-2", TOWER] {
        for flags in ["", "--precision 12", "--precision 12 --format sage"] {
            let printed = Folder::new().pipe(&format!("gb - {field} {flags}"), SYSTEM);
            let flags = flags.replace("--format sage", "");
            let own = json(&format!("gb - {field} {flags}"), SYSTEM);
            let again = json("gb -", &printed);
            let leads = |found: &Value| {
                list(&found["basis"])
                    .iter()
                    .map(|g| g["lead"].clone())
                    .collect_vec()
            };
            assert_eq!(leads(&again), leads(&own), "{printed}");
            assert_eq!(again["basis"][0], own["basis"][0], "{printed}");
            assert!(printed.contains("has valuation 1"));
            Folder::new().refuses_input("gb - --extension a^3-2", &printed, "extension");
        }
    }
}

#[test]
fn a_sage_script_names_its_extension() {
    let ideal = "R.<x, y, z> = K[]\nI = R.ideal([a*x^2 + 2*y^2 - x*z, x*y + (a + 2)*y*z + 4*z^2])";
    for (field, flags) in [
        ("K.<a> = Qq(4, 10)", "--extension a^2+a+1"),
        ("K.<a> = Qq(9, prec=10)", "--p 3 --extension a^2+2*a+2"),
        (
            "S.<t> = ZZ[]\nK.<a> = Qp(2, 5).ext(t^2 - 2)",
            "--extension a^2-2",
        ),
        (
            "p = 3\nx = polygen(ZZ)\nf = x^2 - p\nK.<w> = Qp(p).ext(f, 7)\na = K.uniformizer()",
            "--p 3 --extension a^2-3",
        ),
    ] {
        let read = json("gb -", format!("{field}\n{ideal}"));
        let given = json(&format!("gb - {flags}"), SYSTEM);
        let leads = |found: &Value| {
            list(&found["basis"])
                .iter()
                .map(|g| g["lead"].clone())
                .collect_vec()
        };
        assert_eq!(leads(&read), leads(&given));
        assert_eq!(
            text(&read["field"])
                .replace("w^", "a^")
                .replace("[w]", "[a]")
                .replace(" w ", " a "),
            given["field"]
        );
    }
    let printed = "Ideal ((a + O(2^5))*x + ((a + 1) + a*2 + O(2^5))*y) of Multivariate Polynomial Ring in x, y over \
                   2-adic Unramified Extension Field in a defined by x^2 + x + 1";
    assert_eq!(
        json("gb -", printed)["basis"][0]["polynomial"],
        "x + (31*a + 2 + O(2^5))*y"
    );
}

#[test]
fn what_may_be_another_system_is_refused() {
    let folder = Folder::new();
    let rounded = "S.<x> = Zp(3, 2)[]\nK.<a> = Qq(9, 10, modulus=x^2 + 10)\nR.<u, v> = K[]\nI = R.ideal([u - a^2*v])";
    for (flags, input, cause) in [
        (
            "--extension a^2-2",
            "R.<x, a> = QQ[]\nI = R.ideal([x^2 - 2, a - x])",
            "a may be a variable",
        ),
        (
            "--extension x^2+x+1",
            "x^2 + x + 1, y - 1",
            "x may be a variable",
        ),
        ("--extension t^2-2", "t^2 - 2", "t may be a variable"),
        (
            "--extension a^2+a+1",
            "a + b + c, a*b + b*c + c*a, a*b*c - 1",
            "a may be a variable",
        ),
        (
            "--extension u1^2-2",
            "u1 + u2, u2^2 - 2",
            "u1 may be a variable",
        ),
        ("--extension a^2-2 --parameter p", "x - p", "--parameter"),
        ("", rounded, "at its full precision"),
    ] {
        folder.refuses_input(&format!("solve - {flags}"), input, cause);
    }
    let settled = json("solve - --extension x^2-2 --vars y", "y^2 - x*y");
    assert_eq!(list(&settled["solutions"]).len(), 2);
    folder.write("family", "?*x^2 + ?*a^2, ?*x*a");
    folder.refuses(
        "sweep --name a --residue-degree 2 --system family",
        "a is a variable there",
    );
    assert!(
        !folder
            .pipe("gb - --extension pi^2-2", "x - pi*y")
            .contains("warning")
    );
}

#[test]
fn a_modulus_is_read_only_as_a_modulus_and_with_all_its_digits() {
    let folder = Folder::new();
    let field = "K = Qp(2, 10)\nR.<x> = K[]\nf = x^2 - 2\nF = [f]\nL.<b> = K.ext(f)";
    for system in [
        "f.roots(L)",
        "I = R.ideal(f, x - 1)",
        "S.<x, y> = L[]\nI = S.ideal(f, x - 1, y - b)",
        "S.<x, y> = L[]\nI = S.ideal(F + [y - b])",
        "g = f + 1\nS.<x, y> = L[]\nI = S.ideal(g, y - b)",
    ] {
        folder.refuses_input(
            "solve -",
            &format!("{field}\n{system}"),
            "defines an extension",
        );
    }
    let again = json(
        "solve -",
        format!("{field}\nS.<x> = L[]\n(x^2 - 2).roots(L)"),
    );
    assert_eq!(list(&again["solutions"]).len(), 2);
    assert!(!again.to_string().contains("is not read"));
    let over_base = json("solve -", format!("{field}\n(x^2 - 18).roots(ring=L)"));
    assert!(over_base.to_string().contains("this field is not read"));

    // Sage takes these for x^2 - 2 and x^2 + x + 1.
    for rounded in [
        "R.<x> = ZpCA(2, 3)[]\nK.<a> = Qp(2, 3).ext(x^2 - 10)",
        "R.<x> = Qp(2, 3)[]\nf = x^2 + x + 9\nL.<c> = Qq(4, 3, modulus=f)\nT.<x> = ZZ[]\nK.<a> = Qq(4, 10, modulus=f)",
    ] {
        let script = format!("{rounded}\nS.<y> = K[]\nI = S.ideal(y - a^2)");
        folder.refuses_input("solve -", &script, "at its full precision");
    }
}

#[test]
fn a_generator_is_not_taken_for_another_of_its_name() {
    let folder = Folder::new();
    let system = "S.<x> = K[]\nI = [x - a^2]";
    for fields in [
        "K.<a> = Qq(9, 5)\nL.<a> = Qq(9, 2)",
        "A.<a> = ZqCA(9, 2)\nK = Qq(9, 8, names='a')",
        "A.<a> = ZqCA(9, 2)\nK = A.fraction_field()",
        "R.<t> = ZZ[]\nK.<a> = Qp(2, 5).ext(t^2 - 2)\nL.<a> = Qp(2, 5).ext(t^2 - 6)",
    ] {
        let script = format!("{fields}\n{system}");
        folder.refuses_input("solve -", &script, "a generator of this name");
    }
    for (fields, reason) in [
        (
            "K = Qq(9, 5, modulus=a^2 + 1, names='a')",
            "an earlier ring",
        ),
        ("g = a + 1\nK.<a> = Qq(9, 5, modulus=a^2 + 1)", "rename one"),
    ] {
        let script = format!("R.<a> = ZZ[]\n{fields}\n{system}");
        folder.refuses_input("solve -", &script, reason);
    }
    let by_flag = json("solve - --p 3 --extension a^2+1 --precision 5", "x - a^2");
    for fields in [
        "R.<a> = ZZ[]\nK.<a> = Qq(9, 5, modulus=a^2 + 1)",
        "R.<a> = ZZ[]\nf = a^2 + 1\nA = Zq(9, 5, modulus=f, names='a')\nK = A.fraction_field()\na = K.gen()",
    ] {
        let found = json("solve -", format!("{fields}\n{system}"));
        assert_eq!(found["solutions"], by_flag["solutions"]);
    }
}

#[test]
fn a_p_adic_field_among_the_options_is_warned_of() {
    for script in [
        "R.<x> = QQ[]\nf = x^2 + 1\nf.roots(Qp(5))",
        "L = Qp(5, 10)\nR.<x> = QQ[]\nf = x^2 + 1\nf.roots(ring=L)",
        "L.<a> = Qq(4, 10)\nR.<x> = L[]\nf = x^2 + x + 1\nf.roots(Qp(2, 10))",
        "P<x> := PolynomialRing(Rationals());\nf := x^2 + 1;\nRoots(f, pAdicField(5));",
    ] {
        let answer = json("solve -", script).to_string();
        assert!(answer.contains("this field is not read"), "{script}");
    }
}

#[test]
fn the_probe_finds_a_higher_rank_beside_an_exact_generator() {
    let twice = "(1 + O(2^5))*x + (1 + O(2^5))*y, (1 + O(2^5))*x + (1 + O(2^5))*y, a*z^2";
    for field in [Q_4, "--extension a^3-2", TOWER] {
        let command = format!("gb - {field} --tracking optimal");
        Folder::new().refuses_input(&command, twice, "not a continuous function");
    }
}

#[test]
fn an_explanation_adds_up_in_powers_of_the_uniformizer() {
    for algorithm in ["f5", "matrix-f5", "f4"] {
        let found = json(
            &format!(
                "gb - --extension a^2-2 --precision 30 --weight 0,9,20 --explain --algorithm {algorithm}"
            ),
            SYSTEM,
        );
        let terms = list(&found["basis"]).iter().flat_map(|g| list(&g["terms"]));
        let least = terms
            .filter_map(|term| term["precision"].as_i64())
            .min()
            .unwrap();
        let steps = list(&found["explanation"]["steps"]).iter();
        let told: i64 = steps.map(|step| step["digits"].as_i64().unwrap()).sum();
        assert!(told == 30 - least && told > 0, "{found}");
    }
}

#[test]
fn what_is_not_carried_over_is_refused() {
    let folder = Folder::new();
    for (arguments, cause) in [
        (
            "gb - --extension a^2+1",
            "neither unramified nor Eisenstein",
        ),
        ("gb - --extension a^2-4", "2^2 divides its constant term"),
        ("gb - --extension 2*a^2-1", "monic"),
        ("gb - --extension a^2-2 --field Fpt", "extension"),
        ("gb - --extension a^2-2 --format oscar", "extension"),
        (
            "variety - --extension a^2-2",
            "not computed over an extension",
        ),
        (
            "complex - --extension a^2+a+1",
            "not computed over an extension",
        ),
        ("sweep --name a --residue-degree 0", "residue"),
        ("sweep --name a --ramification 2 --field Fpt", "extension"),
        (
            "sweep --name a --ramification 2 --sampling lines",
            "extension",
        ),
        (
            "sweep --name a --residue-degree 2 --all-weights",
            "extension",
        ),
    ] {
        folder.refuses_input(arguments, SYSTEM, cause);
    }
}

#[test]
fn the_closed_forms_hold_with_q_for_p() {
    let fields = "--residue-degree 1,2 --ramification 1,2";
    assert_means(
        &format!("{fields} --variables 2 --polynomials 1 --degrees 1 --weight 0,50"),
        |q, _| (2.0 * q + 1.0) / (q * q - 1.0),
    );
    assert_means(
        &format!("{fields} --problem determinant --size 3 --loss valuation"),
        |q, d| (1..=d).map(|i| 1.0 / (q.powi(i) - 1.0)).sum(),
    );
}

#[test]
fn a_killed_run_and_shards_give_the_same_bytes_and_a_trial_is_read_back() {
    let sweep = "sweep --name a --p 2,3 --residue-degree 1,2 --ramification 1,2 --degrees 2,2,2 --weight 1,-3,2";
    let folder = Folder::new();
    folder.kill_at(
        &format!("{sweep} --trials 100000000 --threads 1"),
        "data/a/trials.csv",
        5000,
    );
    let trials = folder.read("data/a/trials.csv").lines().count() / 8 + 30;
    for flags in [
        "",
        "--out whole",
        "--out 1 --shard 1/2",
        "--out 2 --shard 2/2",
    ] {
        folder.run(&format!("{sweep} --trials {trials} {flags}"));
    }
    folder.run("merge --name a --out merged 1 2");
    folder.assert_same_run("data/a", "whole/data/a");
    folder.assert_same_run("merged/data/a", "whole/data/a");

    let trial = folder.run("trial --name a --p 2 --residue-degree 2 --ramification 2");
    let field = json("gb -", &trial)["field"].take();
    assert!(text(&field).starts_with("Q_2[a, pi]/(a^2 + a + 1, pi^2 - 2)"));
    let fitted = folder.output("plot --name a --kind primes --fit c*q^a --format svg", b"");
    assert!(fitted.status.success());
    let drawn = folder.rows("plots/a/primes.csv");
    let sizes = drawn
        .iter()
        .map(|row| row["q"].as_str())
        .unique()
        .collect_vec();
    assert_eq!(sizes, ["2", "3", "4", "9"]);
}

/// The cells over Q_p itself are those of a run that names no extension.
#[test]
fn the_degrees_1_are_q_p() {
    let folder = Folder::new();
    let sweep = "sweep --p 2 --degrees 2,2,2 --weight 1,-3,2 --trials 30 --shard 1/1";
    folder.run(&format!("{sweep} --name a"));
    folder.run(&format!(
        "{sweep} --name b --residue-degree 1,2 --ramification 1,2"
    ));
    let over_qp = |row: &HashMap<String, String>| {
        ["residue_degree", "ramification"]
            .iter()
            .all(|axis| row.get(*axis).is_none_or(|n| n == "1"))
    };
    let [a, b] = ["a", "b"].map(|name| {
        let rows = folder.rows(&format!("data/{name}/trials.csv")).into_iter();
        rows.filter(over_qp)
            .map(|row| row["histogram"].clone())
            .collect_vec()
    });
    assert!(a.len() == 30 && a == b);
}
