//! Figures, tables and timings.

use super::*;

#[test]
fn figures_come_in_three_formats_and_keep_a_title_as_text() {
    let folder = Folder::new();
    folder.run("sweep --name a --p 2,3 --weight-grid 0,0..1,0..1 --degrees 2..3 --trials 2");
    assert!(
        ["mean", "max", "primes", "heat-map", "tail"]
            .iter()
            .all(|kind| folder.path(&format!("plots/a/{kind}.pdf")).exists())
    );
    folder.run("plot --name a --kind tail --p 3 --weight 0,1,0 --size 100x60 --title <b>~&~100%~</svg> --output f.1");
    let svg = folder.read("f.1.svg");
    assert!(svg.contains("<title>&lt;b&gt; &amp; 100% &lt;/svg&gt;</title>") && svg.contains("width=\"283.45pt\""));
    assert!(svg.contains("w = (0, 1, 0); p = 3</desc>") && !svg.contains("<text"), "no machine's font is needed");
    let pdf = String::from_utf8_lossy(&fs::read(folder.path("f.1.pdf")).unwrap()).into_owned();
    assert!(pdf.contains("/FontFile2") && !pdf.contains("/Subtype /Image"));
    assert!(fs::read(folder.path("f.1.png")).unwrap().starts_with(b"\x89PNG"));
    for (flags, cause) in [
        ("--p 5", "--p 5 matches nothing"),
        ("--size 5x5", "millimetres"),
        ("--title 漢", "no character"),
        ("--kind paper-mean", "reproduce"),
        ("--kind heat-map --weight 0,0,0", "two coordinates"),
    ] {
        folder.refuses(&format!("plot --name a {flags}"), cause);
    }
}

#[test]
fn tables_escape_a_users_text() {
    let folder = Folder::new();
    folder.run("sweep --name a --p 2 --weight 1,-3,2 --degrees 2,2,2 --trials 2");
    let latex = folder.run(r"table --name a --format latex --title 5%~of~a_b~&~\input{x}");
    assert!(
        latex.contains(r"\caption{5\% of a\_b \& \textbackslash{}input\{x\}}")
            && latex.contains("\\toprule\n$w = (1, -3, 2)$ & $D = 4$")
    );
    assert!(
        folder
            .run("table --name a --title a|b")
            .starts_with("a\\|b\n\n| w = (1, -3, 2) | D = 4 |\n|:--|--:|\n| p = 2 | (")
    );
}

#[test]
fn timings_record_what_finished_and_what_did_not() {
    let folder = Folder::new();
    folder.run("timings --katsura 3..4 --cyclic 4 --method gb,f5-fractions --time-limit 600");
    let sizes: Vec<String> =
        folder.rows("data/timings/timings.csv").iter().map(|row| row["basis_size"].clone()).collect();
    assert_eq!(sizes, ["4", "4", "6", "6", "7", "7"]);
    assert!(
        folder.path("plots/timings/timings.pdf").exists()
            && folder.read("plots/timings/timings.tex").contains("Tropical F5 (paper)")
    );
    folder.write("forms.txt", "x^2 - y*z/2, x*y");
    folder.run("timings --katsura 3 --cyclic 3 --method gb,gb-qp-optimal --sparse forms.txt --time-limit 600");
    assert!(
        folder
            .rows("data/timings/sparse.csv")
            .iter()
            .map(|row| (&*row["p"], &*row["basis_size"]))
            .eq([("0", "3"), ("2", "3")])
    );
    assert!(folder.read("plots/timings/timings.md").contains("N = 80"));
    folder.run("timings --katsura 12..13 --cyclic 9 --method gb --time-limit 0.01");
    let statuses: Vec<String> =
        folder.rows("data/timings/timings.csv").iter().map(|row| row["status"].clone()).collect();
    assert_eq!(statuses, ["timed-out", "skipped", "timed-out"]);
}
