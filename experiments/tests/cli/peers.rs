//! Our readers and snippets against the real programs. These tests are ignored unless asked for:
//! `.ci/run` installs the programs and runs them. `SAGE_PYTHON` names a Python that has passagemath.

use itertools::Itertools;
use serde_json::Value;

use super::*;

const SYSTEMS: [&str; 3] = [
    "2*x^2 + 9*y*z - 5/7*z^2 + x*y, 3*x*z + 8*y^2 + z^2/4, x^3 + 6*y^3 - 12345678901234567890123*z^3",
    "x_1*K - 4*x_2^2 + R*G/3, K + 18*R",
    "x - 1/4096*y + 0*z, 5",
];

/// What a program prints for a script, which is its last argument.
fn peer(program: &str, arguments: &[&str], script: &str) -> String {
    let folder = Folder::new();
    folder.write("script", script);
    let output = Command::new(program)
        .current_dir(&folder.0)
        .args(arguments)
        .arg("script")
        .stdin(Stdio::null())
        .output();
    let output = output.unwrap_or_else(|error| panic!("cannot run {program}: {error}"));
    let text = String::from_utf8(output.stdout).unwrap();
    assert!(
        output.status.success(),
        "{script}\n{text}{}",
        String::from_utf8_lossy(&output.stderr)
    );
    text
}

fn basis(flags: &str, input: &str) -> Value {
    json(&format!("gb - {flags}"), input)["basis"].take()
}

/// The name that a snippet gives its basis.
fn basis_name(system: &str) -> &'static str {
    if system.contains('G') { "G0" } else { "G" }
}

#[test]
#[ignore = "needs Singular and Macaulay2"]
fn rational_snippets_come_back_the_same() {
    for system in SYSTEMS {
        let name = basis_name(system);
        let snippet = |format| Folder::new().pipe(&format!("gb - --format {format}"), system);
        let variables = Folder::new()
            .pipe("gb -", system)
            .lines()
            .next()
            .unwrap()
            .to_owned();
        let singular = peer(
            "Singular",
            &["-q", "--no-rc"],
            &format!("{}\nprint(string({name}));quit;", snippet("singular")),
        );
        let macaulay2 = peer(
            "M2",
            &["--script"],
            &format!("{}\nprint toString {name}", snippet("macaulay2")),
        );
        for printed in [singular, macaulay2] {
            assert_eq!(
                basis("", &format!("{variables}\n{printed}")),
                basis("", system),
                "{printed}"
            );
        }
    }
}

/// Whether Sage runs a script to its end.
fn passes_in_sage(script: &str) -> bool {
    let run = "import sys; from passagemath_pari import *; from sage.repl.preparse import preparse_file; \
               exec(preparse_file(open(sys.argv[1]).read()))";
    let python = std::env::var("SAGE_PYTHON").unwrap_or("python3".into());
    peer(&python, &["-c", run], &format!("{script}print('same')")) == "same\n"
}

#[test]
#[ignore = "needs passagemath"]
fn solutions_in_an_extension_are_solutions_in_sage() {
    for (extension, count) in [("a^2+a+1", 2), ("a^2-2", 2), ("a^2+a+1,b^2-2", 4)] {
        let solve = format!("solve - --extension {extension} --digits 12 --format sage");
        let script = Folder::new().pipe(&solve, "(x^2 - 2)*(x^2 + x + 1), 2*y - a - x");
        let checks = format!(
            "assert len(solutions) == {count}\n\
             for (x, y), _ in solutions:\n    \
             assert (x^2 - 2)*(x^2 + x + 1) == 0 == 2*y - K(a) - x and x.precision_absolute() >= 12\n"
        );
        assert!(passes_in_sage(&(script + &checks)));
    }
}

#[test]
#[ignore = "needs passagemath"]
fn sage_snippets_keep_every_value_and_precision() {
    for (flags, system) in [
        ("--p 3", SYSTEMS[0]),
        ("--field Qp --precision 30 --weight 0,-5,7", SYSTEMS[0]),
        (
            "--field Qp --p 3 --precision 20 --weight 0,4,0,1,9",
            SYSTEMS[1],
        ),
        (
            "--field Qp --weight 0,9,9,9",
            "w + (1/4 + O(2^27))*x + (1/16 + O(2^0))*y + O(2^0)*z",
        ),
        (
            "--field Fpt --p 5 --precision 9 --weight 0,3,5",
            "t*x + y/(t + t^2) + z, y^2 + t*z^2",
        ),
        (
            "--field Qt --weight 0,9,9,9",
            "w + (t^-2/3 + O(t^0))*x + (1 + t)*y + O(t^-1)*z",
        ),
    ] {
        let mut script = Folder::new().pipe(&format!("gb - --format sage {flags}"), system);
        let name = basis_name(system);
        let mut count = 0;
        for (i, element) in basis(flags, system).as_array().unwrap().iter().enumerate() {
            let terms = element["terms"].as_array().unwrap();
            let kept = terms
                .iter()
                .filter(|term| term["coefficient"] != "0")
                .collect_vec();
            assert!(kept.len() == terms.len() || script.contains("Sage drops inexact zeros"));
            script += &format!("assert len({name}[{i}].monomials()) == {}\n", kept.len());
            for term in kept {
                let monomial = term["monomial"].as_str().unwrap();
                let value = term["coefficient"].as_str().unwrap();
                script += &format!(
                    "c = {name}[{i}].monomial_coefficient({monomial})\nassert c == {value}\n"
                );
                script += &match (&term["precision"], flags.contains("Qp")) {
                    (Value::Null, _) => String::new(),
                    (precision, true) => {
                        format!(
                            "assert (c.precision_absolute(), c.lift()) == ({precision}, {value})\n"
                        )
                    }
                    (precision, false) => format!("assert c.prec() == {precision}\n"),
                };
                count += 1;
            }
        }
        assert!(count > 2 && passes_in_sage(&script));
    }
}

/// The program reads a script and prints its ideal in full; we must read the script as that ideal.
#[test]
#[ignore = "needs Singular, Macaulay2 and gfan"]
fn scripts_mean_what_their_programs_say() {
    let same = |script: &str, printed: String| {
        assert_eq!(
            basis("", script),
            basis("--vars x,y,z", &printed),
            "{script}"
        )
    };
    for list in [
        "3x^2+y2",
        "-3x^2+2/3^2*y2",
        "x/2/3+1/2/3*y",
        "2^3*x-2^2*y",
        "4/2*x+(4)/2*y+3/4z",
        "x2y-3/4xyz+z**3",
        "x*-y+z2/3",
    ] {
        let script = format!("ring r=0,(x,y,z),dp;\nideal I={list};\n");
        same(
            &script,
            peer(
                "Singular",
                &["-q", "--no-rc"],
                &format!("{script}short=0;print(string(I));quit;"),
            ),
        );
    }
    for list in [
        "2/3^2*x-2^2*y",
        "2^-1*x+y//2+z",
        "x^2+1_R*y*-z",
        "(x+y)^2/3,z",
    ] {
        let script = format!("R = QQ[x..z]\nI = ideal({list})\n");
        same(
            &script,
            peer("M2", &["--script"], &format!("{script}print toString I")),
        );
    }
    let script = "ring r=0,(x,y,z),dp;\nideal I=x2-y;\nideal J=I;\nJ[2]=z;\npoly c=1;\nc=7;\nI=I,c/2*y2-z;\nideal G=std(I);\n";
    same(
        script,
        peer(
            "Singular",
            &["-q", "--no-rc"],
            &format!("{script}short=0;I;quit;"),
        ),
    );
    for list in ["2xy^2+x^2y-z3", "3x2y-1/2 y^3,2 x z", "x\ny+z2"] {
        let script = format!("Q[x,y,z]{{{list}}}");
        same(
            &script,
            peer(
                "sh",
                &["-c", "gfan _substitute < $0"],
                &format!("{script} Q[x,y,z]"),
            ),
        );
    }
}

/// A name is refused, or else its script runs.
#[test]
#[ignore = "needs Singular and Macaulay2"]
fn no_name_of_the_other_program_breaks_a_snippet() {
    let macaulay2 = r#"print demark(" ", flatten apply(dictionaryPath, keys))"#;
    let singular = "print(string(reservedNameList() + names(Top)));quit;";
    for (format, program, flag, list, end) in [
        ("macaulay2", "M2", "--script", macaulay2, "print #G"),
        (
            "singular",
            "Singular",
            "-q",
            singular,
            "print(size(G));quit;",
        ),
    ] {
        let names = peer(program, &[flag], list);
        let names = names
            .split([' ', ',', '\n'])
            .filter(|name| name.chars().all(char::is_alphanumeric));
        let folder = Folder::new();
        for name in names.filter(|name| !name.is_empty()) {
            let output = folder.output(
                &format!("gb - --format {format} --vars {name},w0"),
                format!("{name}^2*w0").as_bytes(),
            );
            if output.status.success() {
                let script = String::from_utf8(output.stdout).unwrap() + end;
                assert_eq!(peer(program, &[flag], &script).trim(), "1", "{name}");
            }
        }
    }
}
