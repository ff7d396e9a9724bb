//! Tables of the user's own, and formulas, residuals and notes in figures.

use super::*;

const QUOTIENT: &str = "--variables 2 --polynomials 1 --degrees 1 --weight 0,50";

fn number(row: &HashMap<String, String>, column: &str) -> f64 {
    row[column].parse().unwrap()
}

#[test]
fn a_ray_is_one_table_and_the_user_chooses_another() {
    let folder = Folder::new();
    folder.run("sweep --name a --weight-ray 1,-3,2:0..16 --p 2,3 --degrees 2,2,2 --trials 30");
    let latex = folder.run("table --name a --format latex --rows weight --no-intervals");
    assert_eq!(
        [
            latex.matches("begin{tabular}").count(),
            latex.matches("\n$w = ").count()
        ],
        [1, 17]
    );
    assert_eq!(folder.run("table --name a").matches("\n| w = ").count(), 17);

    let table = folder.run("table --name a --format text --weight 1,-3,2 --rows p --quantity max --quantity trials --quantity p*mean");
    for row in folder
        .rows("data/a/summary.csv")
        .iter()
        .filter(|row| row["weight"] == "1,-3,2")
    {
        let line = table
            .lines()
            .find(|line| line.starts_with(&format!("p = {}", row["p"])))
            .unwrap();
        let entries: Vec<&str> = line.split_whitespace().skip(3).collect();
        assert_eq!(entries[..2], [&row["max_loss"], "30"]);
        let scaled = number(row, "p") * number(row, "mean_loss");
        let decimals = entries[2].split_once('.').map_or(0, |(_, rest)| rest.len());
        assert!(entries[2] == format!("{scaled:.decimals$}"), "{line}");
    }
    for (flags, cause) in [
        ("--rows p --columns p", "only one of"),
        ("--quantity median", "none of mean"),
        ("--quantity q*mean", "q has no value"),
        ("--kind compare --rows p", "its own rows"),
    ] {
        folder.refuses(&format!("table --name a {flags}"), cause);
    }
}

#[test]
fn a_small_mean_keeps_its_digits() {
    let folder = Folder::new();
    folder.run(&format!(
        "sweep --name a {QUOTIENT} --sampling lines --p 2305843009213693951 --trials 100"
    ));
    assert!(
        folder
            .run("table --name a --kind compare")
            .contains("8.7e-19")
    );
    assert!(
        folder
            .run("table --name a --format latex")
            .contains(r"8.7\times10^{-19}")
    );
}

#[test]
fn a_formula_of_the_mean_is_drawn_and_fitted_and_residuals_add_up() {
    let folder = Folder::new();
    folder.run(&format!(
        "sweep --name a {QUOTIENT} --p 2..12 --trials 2000"
    ));
    let plot = |stem: &str, flags: &str| {
        folder.run(&format!(
            "plot --name a --kind primes --format tex --output {stem} {flags}"
        ));
        folder.rows(&format!("{stem}.csv"))
    };
    let law = "c*(2*p+1)/(p^2-1)";
    let means = plot("means", &format!("--fit {law}"));
    for (scaled, mean) in plot("scaled", &format!("--quantity p*mean --fit p*{law}"))
        .iter()
        .zip(&means)
    {
        for column in ["y", "low", "high"] {
            assert!(
                (number(scaled, column) - number(mean, "x") * number(mean, column)).abs() < 1e-4
            );
        }
    }
    let [fit, scaled] =
        ["means", "scaled"].map(|stem| folder.rows(&format!("{stem}.fit.csv")).remove(0));
    for column in ["value", "standard_error", "chi_squared"] {
        assert!((number(&fit, column) / number(&scaled, column) - 1.0).abs() < 1e-4);
    }
    let residuals = plot("residuals", &format!("--fit {law} --residuals"));
    let squares: f64 = residuals.iter().map(|row| number(row, "y").powi(2)).sum();
    assert!((squares - number(&fit, "chi_squared")).abs() < 1e-3);
    let above = |row: &HashMap<String, String>| {
        let p = number(row, "x");
        number(row, "y") > number(&fit, "value") * (2.0 * p + 1.0) / (p * p - 1.0)
    };
    assert!(
        means
            .iter()
            .zip(&residuals)
            .all(|(mean, own)| above(mean) == (number(own, "y") > 0.0))
    );

    // The report is for the caption, and the fit has the colour of its series.
    let picture = folder.read("means.tex");
    let (drawn, caption) = picture.split_once(r"\gdef\figurenotes").unwrap();
    assert!(
        !drawn.contains("expected")
            && caption.contains("expected")
            && drawn.contains("[fit 1, colour1]")
    );
    plot("cut", "--y-range 1..");
    plot("quiet", "--y-range 1.. --hide-notes outside");
    let shows = |stem: &str| {
        folder
            .read(&format!("{stem}.tex"))
            .contains("outside the axes\\par")
    };
    assert!(shows("cut") && !shows("quiet"));
    folder.refuses("plot --name a --kind primes --residuals", "one --fit");
}

/// A determinant of size 1 has a valuation of at least k with probability `p^-k`.
#[test]
fn a_tail_has_intervals_and_an_honest_fit() {
    let (mut held, mut points, mut near) = (0, 0, 0);
    for seed in 0..40 {
        let folder = Folder::new();
        let sweep =
            "sweep --name a --problem det --size 1 --loss valuation --p 2 --trials 400 --shard 1/1";
        folder.run(&format!("{sweep} --seed {seed}"));
        let manifest = folder.read("data/a/manifest.toml");
        folder.write(
            "data/a/manifest.toml",
            manifest.replace("shard = \"1/1\"", ""),
        );
        folder.run("plot --name a --kind tail --fit a^k --x-range 1..5 --format tex --output f");
        for row in folder
            .rows("f.csv")
            .iter()
            .filter(|row| !row["low"].is_empty())
        {
            points += 1;
            held += i32::from(
                (number(row, "low")..=number(row, "high")).contains(&0.5f64.powf(number(row, "x"))),
            );
        }
        let fit = &folder.rows("f.fit.csv")[0];
        near +=
            i32::from((number(fit, "value") - 0.5).abs() < 1.96 * number(fit, "standard_error"));
    }
    assert!(
        points > 190 && held * 100 >= points * 93 && (34..=40).contains(&near),
        "{held} of {points}, {near}"
    );
}
