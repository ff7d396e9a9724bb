//! Pictures for a talk.

use itertools::Itertools;

use super::*;

/// A picture of each kind, by its name.
fn draw_all(folder: &Folder, flags: &str) -> [&'static str; 6] {
    for name in ["honeycomb", "conics", "space-curve"] {
        let example = repository(&format!("docs/examples/{name}.txt"));
        folder.write(name, fs::read(example).unwrap());
    }
    folder.run("sweep --name a --p 2,3 --weight 0,0,0 --degrees 2,2,2  --trials 20");
    let pictures = [
        (
            "dual",
            "variety honeycomb --dual --heights --vertex-names --lengths --plot",
        ),
        ("curve", "variety honeycomb --plot"),
        ("space", "variety space-curve --plot"),
        ("ideals", "complex conics --labels ideal --plot"),
        (
            "chain",
            "gb conics --field Qp --precision 40 --weight 1,-3,2 --explain --plot",
        ),
        ("primes", "plot --name a --kind primes --output"),
    ];
    pictures.map(|(name, command)| {
        folder.run(&format!("{command} {name} {flags}"));
        name
    })
}

/// The texts of the nodes of one style.
fn nodes<'a>(picture: &'a str, style: &str) -> Vec<&'a str> {
    let lines = picture
        .lines()
        .filter(|line| line.contains(&format!("\\node[{style}")));
    lines
        .map(|line| line.split_once(") {").unwrap().1.trim_end_matches("};"))
        .collect()
}

#[test]
fn a_curve_has_its_names_its_lengths_and_its_heights() {
    let folder = Folder::new();
    let words = |flags: &str| {
        folder.pipe(
            &format!("variety - --plot a --format tex {flags}"),
            "x*y + 8*x + y + 32",
        );
        let picture = folder
            .read("a.tex")
            .replace('$', "")
            .replace("\\ensuremath", "");
        nodes(&picture, "word")
            .iter()
            .map(|word| word.replace(['{', '}'], ""))
            .sorted()
            .join(" ")
    };
    // The vertices are (0, 3) and (2, 5).
    assert_eq!(words("--vertex-names"), "v1 v2");
    assert_eq!(words("--lengths"), "2");
    assert_eq!(words("--dual --heights"), "0 0 3 5");
    assert_eq!(words("--dual --heights --convention max"), "-3 -5 0 0");
    folder.refuses_input(
        "variety - --plot a --lengths",
        "x + y + z + 1",
        "need a curve",
    );
    folder.refuses_input(
        "variety - --plot a --dual --heights",
        "x + y + 1, x^2 + x*y + x",
        "one polynomial",
    );
}

#[test]
fn each_cell_has_its_ideal_or_a_number_in_the_key() {
    let folder = Folder::new();
    let conics = fs::read(repository("docs/examples/conics.txt")).unwrap();
    let count = json("complex -", &conics)["cells"]
        .as_array()
        .unwrap()
        .len();
    for size in ["", "--size slide"] {
        folder.pipe(
            &format!("complex - --labels ideal --plot a --format tex {size}"),
            &conics,
        );
        let picture = folder.read("a.tex");
        let labels = nodes(&picture, "cell label, black");
        let numbers = labels
            .iter()
            .filter(|label| label.parse::<usize>().is_ok())
            .collect_vec();
        assert!(
            labels.len() == count && (1..count).contains(&numbers.len()),
            "{labels:?}"
        );
        assert!(
            numbers
                .iter()
                .all(|number| picture.contains(&format!("{number}:")))
        );
    }
}

#[test]
fn every_picture_takes_a_size_a_font_size_and_colours() {
    let folder = Folder::new();
    for name in draw_all(
        &folder,
        "--size slide --font-size 10 --colours #123456,white,teal --format svg,tex",
    ) {
        let svg = folder.read(&format!("{name}.svg"));
        let length = |name: &str| {
            let (_, rest) = svg.split_once(&format!(" {name}=\"")).unwrap();
            rest.split_once("pt").unwrap().0.parse::<f64>().unwrap() * 25.4 / 72.0
        };
        assert!((length("width") - 108.0).abs() < 0.1 && (length("height") - 68.0).abs() < 0.1);
        assert!(svg.contains("#123456"), "{name}");
        assert!(
            folder
                .read(&format!("{name}.tex"))
                .contains("\\scalebox{1.25}")
        );
    }
    folder.refuses(
        "variety honeycomb --plot a --colours tael",
        "tael is no colour",
    );
    folder.refuses("variety honeycomb --plot a --font-size 0", "from 4 to 40");
    folder.refuses(
        "plot --name a --kind mean --series p --colours red",
        "each of the 2 series",
    );
}

#[test]
#[ignore = "needs pdflatex"]
fn every_picture_fits_a_beamer_frame() {
    for (flags, shape) in [("", "43"), ("--font-size 10", "169")] {
        let folder = Folder::new();
        let names = draw_all(&folder, &format!("--size slide --format tex,pdf {flags}"));
        folder.run("variety honeycomb --plot unsized --format tex");
        let bodies = names.iter().flat_map(|name| {
            [
                format!("\\input{{{name}.tex}}"),
                format!("\\includegraphics{{{name}.pdf}}"),
            ]
        });
        let frames = bodies
            .chain(["\\input{unsized.tex}".into()])
            .map(|body| format!("\\begin{{frame}}{{Title}}\\centering{body}\\end{{frame}}\n"));
        let preamble = format!(
            "\\documentclass[aspectratio={shape}]{{beamer}}\\usepackage{{pgfplots}}\\usepgfplotslibrary{{groupplots}}"
        );
        folder.write(
            "talk.tex",
            format!(
                "{preamble}\\begin{{document}}{}\\end{{document}}",
                frames.format("")
            ),
        );
        let mut latex = Command::new("pdflatex");
        let output = latex
            .current_dir(&folder.0)
            .args(["-interaction=nonstopmode", "talk"])
            .output()
            .unwrap();
        let log = String::from_utf8_lossy(&output.stdout);
        assert!(
            output.status.success() && !log.contains("Overfull"),
            "{log}"
        );
    }
}
