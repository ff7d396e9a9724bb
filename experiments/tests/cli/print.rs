//! Figures and tables as an author prints them.

use itertools::Itertools;

use crate::Folder;

fn number(text: &str) -> f64 {
    text.parse().unwrap()
}

#[test]
fn a_fit_is_drawn_and_reported_or_refused() {
    let folder = Folder::new();
    folder.run("sweep --name a --p 2..13 --weight 1,-3,2 --degrees 2,2,2 --trials 300");
    let plot = "plot --name a --kind primes --format tex --output f";
    folder.run(&format!("{plot} --fit c/(p-1) --y-range 0..1"));
    let fit = &folder.rows("f.fit.csv")[0];
    assert!(folder.read("f.tex").contains("\\addplot[fit 1, colour1]"));

    // The vertical range hides some points, and the fit still has all.
    folder.run(&format!("{plot} --fit c/(p-1)"));
    assert_eq!(*fit, folder.rows("f.fit.csv")[0]);
    assert_eq!(fit["degrees_of_freedom"], "5");
    assert!((number(&fit["expected_chi_squared"]) - 5.0).abs() < 1e-6);

    folder.run(&format!("{plot} --fit c*p"));
    assert!(folder.read("f.tex").contains("does not fit"));
    for (law, cause) in [
        ("1/p", "free constants"),
        ("c*d/p", "do not determine the constants"),
        ("c/(p-2)", "no finite value"),
        ("c/p+e", "Euler's number"),
        ("2c", "write each product with *"),
    ] {
        folder.refuses(&format!("{plot} --fit {law}"), cause);
    }
}

#[test]
fn every_prime_has_a_marker_and_a_reference_curve_is_whole() {
    let folder = Folder::new();
    folder.run("sweep --name a --p 2..100 --weight 1,-3,2 --degrees 2,2,2 --trials 5");
    folder.run("plot --name a --kind primes --format tex --output f --reference 100/p");
    let picture = folder.read("f.tex");
    assert!(!picture.contains("mark indices") && !picture.contains("mark repeat"));
    assert!(picture.contains("\\addplot[reference 1] coordinates {(2,50)"));
}

#[test]
fn four_variants_have_one_table_and_error_bars_that_stand_apart() {
    let folder = Folder::new();
    folder.run(
        "sweep --name a --algorithm f5,matrix-f5,f4 --tracking interval,optimal --p 2,3,101 --degrees 2..3 --trials 20",
    );
    let table = folder.run("table --name a --kind compare --format latex");
    assert_eq!(table.matches("\\begin{tabular}").count(), 1, "{table}");
    assert!(table.contains('[') && !table.contains("[0.00, 0.00]"));

    folder.run("plot --name a --kind compare --format tex --output f");
    let picture = folder.read("f.tex");
    let shifts = picture.lines().filter(|line| line.starts_with("  shift "));
    let shifts = shifts.map(|line| line.split_once('=').unwrap().1);
    assert_eq!(shifts.unique().count(), 4);
}

#[test]
fn latex_does_not_break_a_line_inside_a_coefficient() {
    let passage = Folder::new().pipe(
        "gb - --field Qp --p 2 --precision 8 --format latex",
        "x + 3*y",
    );
    assert!(passage.contains("{(3 + O(2^{8}))}"), "{passage}");
}

#[test]
fn a_caption_speaks_of_a_difference_only_if_there_is_one() {
    let folder = Folder::new();
    folder.run("sweep --name a --algorithm f5,f4 --p 2 --degrees 2,2,2 --trials 2");
    assert!(
        folder
            .run("table --name a --kind compare")
            .contains("difference")
    );
    assert!(
        !folder
            .run("table --name a --kind compare --algorithm f4")
            .contains("difference")
    );
}

#[test]
fn a_picture_far_from_the_origin_has_coordinates_that_latex_can_tell_apart() {
    let folder = Folder::new();
    folder.pipe("variety - --plot f.tex", "x + y + 2^1000000");
    let picture = folder.read("f.tex");
    assert!(
        picture.contains("xmin=0, xmax=1,") && picture.contains("(0.5,0.5)"),
        "{picture}"
    );
    assert!(picture.contains("$1000000"), "{picture}");
}
