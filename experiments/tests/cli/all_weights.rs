//! `sweep --all-weights`.

use itertools::Itertools;

use crate::Folder;

const SYSTEMS: &str = "--p 2,3 --degrees 2,2,2 --degrees 2,2,3 --trials 6";

/// Each weight, prime and value of a heat map.
fn tiles(folder: &Folder, path: &str) -> Vec<[String; 3]> {
    let rows = folder.rows(path).into_iter();
    rows.map(|row| ["weight", "p", "value"].map(|key| row[key].clone()))
        .sorted()
        .collect()
}

/// Whole weights lie on many walls, so this also tests how ties are broken.
#[test]
fn a_heat_map_is_that_of_a_sweep_over_its_grid() {
    for flags in ["--order grevlex", "--order lex --field Fpt"] {
        let folder = Folder::new();
        folder.run(&format!("sweep --name all --all-weights {SYSTEMS} {flags}"));
        folder.run(&format!(
            "sweep --name grid --weight-grid=-2..2,1,-1..3 --tracking optimal {SYSTEMS} {flags}"
        ));
        folder.run(
            "plot --name all --kind heat-map --format tex --axes x,z --through 0,1,0 --x-range=-2.5..2.5 --y-range=-1.5..3.5 --resolution 5",
        );
        let expected = tiles(&folder, "plots/grid/heat-map.csv");
        assert_eq!(expected.len(), 50);
        assert_eq!(tiles(&folder, "plots/all/heat-map.csv"), expected);
        assert!(
            folder
                .read("plots/all/heat-map.tex")
                .contains("weight of $y")
        );
        let table = |name: &str| {
            folder.run(&format!(
                "table --name {name} --weight=-2,1,3 --weight 1,1,1"
            ))
        };
        assert_eq!(table("all"), table("grid"));
    }
}

#[test]
fn a_family_has_the_extremes_of_its_complex() {
    let folder = Folder::new();
    let system =
        "x^2 + 2*x*y + 12*y^2 + 4*x*z + y*z + 6*z^2, 4*x^2 + x*y + 2*y^2 + 3*x*z + 8*y*z + z^2";
    folder.write("system", system);
    let table = folder.run("sweep --name a --all-weights --system system --p 2");
    let complex = crate::json(
        "complex - --field Qp --precision 60 --tracking optimal",
        system,
    );
    let cells = complex["cells"].as_array().unwrap();
    let means = cells
        .iter()
        .map(|cell| cell["losses"]["mean"].as_f64().unwrap());
    let (least, greatest) = means.minmax().into_option().unwrap();
    let row = table
        .lines()
        .last()
        .unwrap()
        .split_whitespace()
        .collect_vec();
    assert_eq!(
        [row[4], row[6], row[7]],
        [
            format!("{}.0", cells.len()),
            format!("{least:.2}"),
            format!("{greatest:.2}")
        ]
    );
}

#[test]
fn it_resumes_shards_and_merges() {
    let folder = Folder::new();
    let sweep = format!("sweep --name a --all-weights {SYSTEMS}");
    folder.run(&format!("{sweep} --out whole"));
    assert!(
        folder
            .read("whole/data/a/manifest.toml")
            .starts_with("format_version = 3\n")
    );
    for shard in 1..=2 {
        folder.run(&format!(
            "{sweep} --shard {shard}/2 --out s{shard} --threads {shard}"
        ));
    }
    let trials = folder.read("s1/data/a/trials.csv");
    folder.write("s1/data/a/trials.csv", &trials[..trials.len() / 2]);
    folder.run("sweep --config s1/data/a/manifest.toml --out s1");
    folder.run("merge --name a --out merged s1 s2");
    folder.assert_same_run("whole/data/a", "merged/data/a");
    assert_eq!(
        folder.read("whole/plots/a/weights.md"),
        folder.read("merged/plots/a/weights.md")
    );

    folder.write(
        "whole/data/a/trials.csv",
        folder
            .read("whole/data/a/trials.csv")
            .replacen(")(", ")(1", 1),
    );
    folder.refuses("table --name a --out whole", "line 2");
}

#[test]
fn a_complex_that_is_not_decided_is_a_failed_trial() {
    let folder = Folder::new();
    let text =
        folder.run("sweep --name a --all-weights --p 2 --degrees 2,2,2 --precision 10 --trials 30");
    let rows = folder.rows("data/a/trials.csv");
    let (good, bad): (Vec<_>, Vec<_>) = rows.iter().partition(|row| row["status"] == "certified");
    assert!(
        !good.is_empty() && !bad.is_empty() && text.contains(&format!("[{} failed]", bad.len()))
    );
    assert!(bad.iter().all(|row| row["cells"].is_empty()));
}

#[test]
fn what_has_no_cells_is_refused() {
    let folder = Folder::new();
    for (flags, cause) in [
        ("--weight 1,2,3", "takes no --weight"),
        ("--tracking interval", "optimal tracking"),
        ("--basis lex", "reduced basis"),
        ("--affine", "homogeneous"),
    ] {
        folder.refuses(&format!("sweep --name a --all-weights {flags}"), cause);
    }
    folder.run("sweep --name plain --p 2 --degrees 2 --trials 2");
    folder.refuses("table --name plain --kind weights", "--all-weights");
    folder.refuses("plot --name plain --resolution 9", "--all-weights");
    folder.refuses(
        "sweep --name plain --p 2 --degrees 2 --trials 2 --all-weights",
        "other parameters",
    );
}
