//! Figures and tables as an author prints them.

use itertools::Itertools;

use crate::Folder;

fn number(text: &str) -> f64 {
    text.parse().unwrap()
}

#[test]
fn a_fit_is_the_weighted_least_squares_of_the_points_that_are_drawn() {
    let folder = Folder::new();
    folder.run("sweep --name a --p 2..13 --weight 1,-3,2 --degrees 2,2,2 --trials 300");
    let plot = "plot --name a --kind primes --format tex --output f";
    folder.run(&format!("{plot} --fit c/(p-1) --y-range 0..1"));
    let fit = &folder.rows("f.fit.csv")[0];
    assert!(folder.read("f.tex").contains("\\addplot[fit 1]"));

    // The vertical range hides some points, and the fit still has all.
    folder.run(plot);
    let mut products = 0.0;
    let mut squares = 0.0;
    for point in folder.rows("f.csv") {
        let error = (number(&point["high"]) - number(&point["low"])) / 3.92;
        let shape = 1.0 / (number(&point["x"]) - 1.0) / error;
        products += shape * number(&point["y"]) / error;
        squares += shape * shape;
    }
    assert!((number(&fit["value"]) - products / squares).abs() < 1e-3);
    assert!((number(&fit["standard_error"]) - squares.powf(-0.5)).abs() < 1e-3);
    assert_eq!(fit["degrees_of_freedom"], "5");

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
