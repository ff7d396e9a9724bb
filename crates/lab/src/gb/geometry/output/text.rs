//! A complex or a variety for a person: first the whole, and then its cells.

use f5::polyhedra::{Cycle, Faces, Graph, Vector, coordinates};
use itertools::Itertools;
use sweep::decimal;

use crate::gb::{Complex, ComplexCell, Losses, Setting, Variety};

fn header(setting: &Setting, status: &str, notes: &[String]) -> Vec<String> {
    let mut lines = vec![
        format!("# variables: {}", setting.variables.join(", ")),
        format!(
            "# field: {}; {} convention",
            setting.field, setting.convention
        ),
        format!("# status: {status} ({})", notes[0]),
    ];
    lines.extend(
        notes[1..]
            .iter()
            .map(|note| format!("# note: {}", note.replace('\n', " "))),
    );
    lines
}

/// A point or a direction.
fn tuple(point: &Vector) -> String {
    format!("({})", coordinates(point).iter().join(", "))
}

/// Such as `1 - w_x + 2*w_y`.
fn affine_function(row: &[i64], variables: &[String]) -> String {
    let mut text = if row[0] == 0 {
        String::new()
    } else {
        row[0].to_string()
    };
    for (&slope, name) in row[1..]
        .iter()
        .zip(variables)
        .filter(|(slope, _)| **slope != 0)
    {
        text += match (text.is_empty(), slope < 0) {
            (true, false) => "",
            (true, true) => "-",
            (false, false) => " + ",
            (false, true) => " - ",
        };
        if slope.abs() > 1 {
            text += &format!("{}*", slope.abs());
        }
        text += &format!("w_{name}");
    }
    text
}

fn summary(faces: &Faces, no_faces: bool) -> Vec<String> {
    let span = match faces.lines() {
        [] => String::new(),
        lines => format!(", spanned by {}", lines.iter().map(tuple).join(", ")),
    };
    let mut lines = vec![format!(
        "lineality space: dimension {}{span}",
        faces.lines().len()
    )];
    lines
        .extend((!no_faces).then(|| format!("f-vector: ({})", faces.f_vector().iter().join(", "))));
    lines
}

/// The end of a cell's line, after this mark. A prevariety has no multiplicities.
fn multiplicity(mark: char, number: u64, variety: &Variety) -> String {
    match variety.is_prevariety {
        true => String::new(),
        false => format!("{mark} multiplicity {number}"),
    }
}

/// A heading with the number of items, and the items. Nothing if there is none.
fn list(heading: &str, items: impl Iterator<Item = String>) -> Vec<String> {
    let mut lines = items.map(|item| format!("  {item}")).collect_vec();
    if !lines.is_empty() {
        lines.insert(0, format!("\n{heading}: {}", lines.len()));
    }
    lines
}

fn numbered(letter: char, points: &[Vector]) -> impl Iterator<Item = String> {
    points
        .iter()
        .zip(1..)
        .map(move |(point, i)| format!("{letter}{i} = {}", tuple(point)))
}

fn losses(losses: Losses) -> String {
    let Losses {
        coefficients,
        mean,
        greatest,
        ..
    } = losses;
    format!(
        "mean {}, greatest {greatest}, over {coefficients} coefficients",
        decimal(mean, 2)
    )
}

fn extremes(complex: &Complex) -> Vec<String> {
    let line = |(name, position): (&str, usize)| {
        let cell = &complex.cells[position];
        let losses = losses(cell.losses?);
        Some(format!(
            "{name} loss: cell {} ({losses}), at --weight={}",
            position + 1,
            cell.weight
        ))
    };
    let positions = complex.extreme_cells().into_iter().flatten();
    ["least", "greatest"]
        .into_iter()
        .zip(positions)
        .filter_map(line)
        .collect()
}

fn cell_of_complex(cell: &ComplexCell, number: usize, variables: &[String]) -> Vec<String> {
    let mut lines = vec![
        format!("\ncell {number}"),
        format!(
            "  initial ideal: {}",
            if cell.initial_ideal.is_empty() {
                "0".into()
            } else {
                cell.initial_ideal_text.join(", ")
            }
        ),
        format!("  weight: {}", cell.weight),
    ];
    if let Some(own) = cell.losses {
        let doubt = if cell.precision_is_optimal == Some(false) {
            " (not proved optimal)"
        } else {
            ""
        };
        lines.push(format!(
            "  losses from precision {}: {}{doubt}",
            own.precision,
            losses(own)
        ));
    }
    for (facet, neighbour) in cell.polyhedron.facets().iter().zip(&cell.neighbours) {
        let beyond = neighbour.map_or("undecided".into(), |position| {
            format!("cell {}", position + 1)
        });
        lines.push(format!(
            "  facet: {} >= 0; beyond it: {beyond}",
            affine_function(facet, variables)
        ));
    }
    if let Some(basis) = &cell.basis {
        lines.push(format!(
            "  reduced basis:\n    [{}]",
            basis.join(",\n     ")
        ));
    }
    lines
}

pub(super) fn of_complex(complex: &Complex) -> String {
    let mut lines = header(&complex.setting, complex.status, &complex.notes);
    let decided = if complex.is_complete {
        ""
    } else {
        " that are decided"
    };
    lines.push(format!("maximal cells{decided}: {}", complex.cells.len()));
    lines.extend(summary(&complex.faces, complex.no_faces));
    lines.extend(extremes(complex));
    lines.extend(list("vertices", complex.faces.vertices().iter().map(tuple)));
    for (cell, number) in complex.cells.iter().zip(1..) {
        lines.extend(cell_of_complex(cell, number, &complex.setting.variables));
    }
    lines.join("\n")
}

/// With the last coordinate, 0, if the chart leaves it out.
fn in_all_variables(point: &Vector, variety: &Variety) -> Vector {
    point
        .iter()
        .copied()
        .chain(variety.is_homogeneous.then_some(0))
        .collect()
}

fn points(cycle: &Cycle, variety: &Variety) -> Vec<String> {
    let points = cycle
        .cells()
        .iter()
        .filter(|cell| cell.polyhedron.dimension() == 0);
    let points = points.sorted_by_key(|cell| coordinates(&cell.polyhedron.vertices()[0]));
    let place = |point| tuple(&in_all_variables(point, variety));
    let heading = if cycle.dimension() == Some(0) {
        "points"
    } else {
        "isolated points"
    };
    list(
        heading,
        points.map(|cell| {
            format!(
                "{}{}",
                place(&cell.polyhedron.vertices()[0]),
                multiplicity(':', cell.multiplicity, variety)
            )
        }),
    )
}

fn curve(graph: &Graph, variety: &Variety) -> Vec<String> {
    let place = |point| tuple(&in_all_variables(point, variety));
    let lengths = graph.cycle_lengths();
    let cycles = match &lengths[..] {
        [] => "cycles: 0".to_owned(),
        [length] => format!("cycles: 1, of lattice length {length}"),
        _ => format!(
            "cycles: {}, of lattice lengths {}",
            lengths.len(),
            lengths.iter().join(", ")
        ),
    };
    let vertices = graph
        .vertices
        .iter()
        .map(|vertex| in_all_variables(vertex, variety))
        .collect_vec();
    let edges = graph.edges.iter().map(|edge| {
        let [first, second] = edge.ends.map(|end| end + 1);
        format!(
            "v{first} to v{second}: lattice length {}{}",
            edge.length,
            multiplicity(',', edge.multiplicity, variety)
        )
    });
    let rays = graph.rays.iter().map(|ray| {
        format!(
            "from v{} along {}{}",
            ray.start + 1,
            place(&ray.direction),
            multiplicity(':', ray.multiplicity, variety)
        )
    });
    let lines = graph.lines.iter().map(|line| {
        format!(
            "through {} along {}{}",
            place(&line.start),
            place(&line.direction),
            multiplicity(':', line.multiplicity, variety)
        )
    });
    [
        vec![cycles],
        list("vertices", numbered('v', &vertices)),
        list("edges", edges),
        list("rays", rays),
        list("lines", lines),
        points(&variety.chart, variety),
    ]
    .concat()
}

/// Each maximal cell, by the names of its vertices and rays.
fn cells(variety: &Variety) -> Vec<String> {
    let faces = &variety.faces;
    let names = |letter: char, own: &[Vector], all: &[Vector]| {
        let name = |point| {
            all.binary_search(point)
                .map_or_else(|_| tuple(point), |i| format!("{letter}{}", i + 1))
        };
        own.iter().map(name).collect_vec()
    };
    let cells = variety.cycle.cells().iter().map(|cell| {
        let polyhedron = &cell.polyhedron;
        let mut parts = [
            names('v', polyhedron.vertices(), faces.vertices()),
            names('r', polyhedron.rays(), faces.rays()),
        ]
        .concat();
        if polyhedron.lines().len() > faces.lines().len() {
            parts.extend(
                polyhedron
                    .lines()
                    .iter()
                    .map(|line| format!("±{}", tuple(line))),
            );
        }
        format!(
            "{}: dimension {}{}",
            parts.join(" "),
            polyhedron.dimension(),
            multiplicity(',', cell.multiplicity, variety)
        )
    });
    [
        list("vertices", numbered('v', faces.vertices())),
        list("rays", numbered('r', faces.rays())),
        list("maximal cells", cells),
    ]
    .concat()
}

pub(super) fn of_variety(variety: &Variety) -> String {
    let mut lines = header(&variety.setting, variety.status, &variety.notes);
    match (variety.is_tropical_basis, &variety.witness) {
        (_, Some(weight)) => lines.push(format!(
            "tropical basis: no, as the weight ({}) lies in the prevariety but not in the variety",
            weight.0.iter().join(", ")
        )),
        (Some(_), None) => {
            lines.push("tropical basis: yes, as the prevariety is the variety".into())
        }
        (None, None) => {}
    }
    let Some(dimension) = variety.cycle.dimension() else {
        lines.push("the tropical variety is empty: the system has no solution in the torus".into());
        return lines.join("\n");
    };
    let projective = if variety.is_homogeneous {
        format!(" (projective {})", dimension - 1)
    } else {
        String::new()
    };
    lines.push(format!("dimension: {dimension}{projective}"));
    lines.extend((!variety.is_prevariety).then(|| format!("degree: {}", variety.degree)));
    lines.extend(summary(&variety.faces, variety.no_faces));
    lines.extend(match &variety.curve {
        Some(graph) => curve(graph, variety),
        None if variety.chart.dimension() == Some(0) => points(&variety.chart, variety),
        None => cells(variety),
    });
    lines.join("\n")
}
