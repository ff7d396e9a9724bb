//! A complex or a variety as one JSON object. Rational numbers are strings.

use f5::polyhedra::{Faces, Graph, Polyhedron, Vector, coordinates};
use serde::Serialize;

use crate::Choice;
use crate::gb::{Complex, ComplexCell, Losses, Setting, Variety};

type Numbers = Vec<String>;

fn numbers(values: &[impl ToString]) -> Numbers {
    values.iter().map(ToString::to_string).collect()
}

fn rows(rows: &[Vector]) -> Vec<Numbers> {
    rows.iter().map(|row| numbers(row)).collect()
}

/// Points or directions.
fn points(points: &[Vector]) -> Vec<Numbers> {
    points
        .iter()
        .map(|point| numbers(&coordinates(point)))
        .collect()
}

#[derive(Serialize)]
struct Whole<'a> {
    variables: &'a [String],
    status: &'a str,
    notes: &'a [String],
    field: &'a str,
    convention: &'a str,
    input_format: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    f_vector: Option<&'a [usize]>,
    lineality_space: Vec<Numbers>,
    vertices: Vec<Numbers>,
    rays: Vec<Numbers>,
}

impl<'a> Whole<'a> {
    fn new(
        setting: &'a Setting,
        status: &'a str,
        notes: &'a [String],
        faces: &'a Faces,
        no_faces: bool,
    ) -> Self {
        Self {
            variables: &setting.variables,
            status,
            notes,
            field: &setting.field,
            convention: setting.convention.name(),
            input_format: setting.input_format.name(),
            f_vector: (!no_faces).then(|| faces.f_vector()),
            lineality_space: points(faces.lines()),
            vertices: points(faces.vertices()),
            rays: points(faces.rays()),
        }
    }
}

#[derive(Serialize)]
struct Shape {
    inequalities: Vec<Numbers>,
    vertices: Vec<Numbers>,
    rays: Vec<Numbers>,
    lines: Vec<Numbers>,
}

impl Shape {
    fn of(polyhedron: &Polyhedron) -> Self {
        Self {
            inequalities: rows(polyhedron.facets()),
            vertices: points(polyhedron.vertices()),
            rays: points(polyhedron.rays()),
            lines: points(polyhedron.lines()),
        }
    }
}

#[derive(Serialize)]
struct ComplexObject<'a> {
    #[serde(flatten)]
    whole: Whole<'a>,
    lineality_dimension: usize,
    homogenized: bool,
    complete: bool,
    cells: Vec<CellOfComplex<'a>>,
}

#[derive(Serialize)]
struct CellOfComplex<'a> {
    initial_ideal: &'a [String],
    weight: Numbers,
    #[serde(flatten)]
    shape: Shape,
    neighbours: &'a [Option<usize>],
    #[serde(skip_serializing_if = "Option::is_none")]
    losses: Option<Losses>,
    #[serde(skip_serializing_if = "Option::is_none")]
    precision_is_optimal: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    basis: Option<&'a [String]>,
}

impl<'a> CellOfComplex<'a> {
    fn of(cell: &'a ComplexCell) -> Self {
        Self {
            initial_ideal: &cell.initial_ideal_text,
            weight: numbers(&cell.weight.0),
            shape: Shape::of(&cell.polyhedron),
            neighbours: &cell.neighbours,
            losses: cell.losses,
            precision_is_optimal: cell.precision_is_optimal,
            basis: cell.basis.as_deref(),
        }
    }
}

pub(super) fn of_complex(complex: &Complex) -> String {
    let object = ComplexObject {
        whole: Whole::new(
            &complex.setting,
            complex.status,
            &complex.notes,
            &complex.faces,
            complex.no_faces,
        ),
        lineality_dimension: complex.faces.lines().len(),
        homogenized: complex.is_homogenized,
        complete: complex.is_complete,
        cells: complex.cells.iter().map(CellOfComplex::of).collect(),
    };
    serde_json::to_string(&object).expect("an object with string keys")
}

#[derive(Serialize)]
struct VarietyObject<'a> {
    #[serde(flatten)]
    whole: Whole<'a>,
    dimension: i64,
    lineality_dimension: Option<usize>,
    degree: Option<u64>,
    homogeneous: bool,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    prevariety: bool,
    #[serde(flatten)]
    basis: Option<Verdict>,
    cells: Vec<CellOfVariety>,
    #[serde(skip_serializing_if = "Option::is_none")]
    curve: Option<Curve>,
}

#[derive(Serialize)]
struct Verdict {
    is_tropical_basis: bool,
    witness: Option<Numbers>,
}

/// A degree or a multiplicity, which a prevariety lacks.
fn counted(variety: &Variety, number: u64) -> Option<u64> {
    (!variety.is_prevariety).then_some(number)
}

#[derive(Serialize)]
struct CellOfVariety {
    equations: Vec<Numbers>,
    #[serde(flatten)]
    shape: Shape,
    dimension: usize,
    multiplicity: Option<u64>,
}

#[derive(Serialize)]
struct Curve {
    vertices: Vec<Numbers>,
    edges: Vec<Edge>,
    rays: Vec<Ray<usize>>,
    lines: Vec<Ray<Numbers>>,
    cycle_lengths: Numbers,
}

#[derive(Serialize)]
struct Edge {
    ends: [usize; 2],
    multiplicity: Option<u64>,
    length: String,
}

#[derive(Serialize)]
struct Ray<Start> {
    start: Start,
    direction: Numbers,
    multiplicity: Option<u64>,
}

impl Curve {
    /// The coordinates of a homogeneous curve end in 0.
    fn of(graph: &Graph, variety: &Variety) -> Self {
        let place = |point: &Vector| {
            let mut place = numbers(&coordinates(point));
            place.extend(variety.is_homogeneous.then(|| "0".to_owned()));
            place
        };
        let edges = graph.edges.iter().map(|edge| Edge {
            ends: edge.ends,
            multiplicity: counted(variety, edge.multiplicity),
            length: edge.length.to_string(),
        });
        let rays = graph.rays.iter().map(|ray| Ray {
            start: ray.start,
            direction: place(&ray.direction),
            multiplicity: counted(variety, ray.multiplicity),
        });
        let lines = graph.lines.iter().map(|line| Ray {
            start: place(&line.start),
            direction: place(&line.direction),
            multiplicity: counted(variety, line.multiplicity),
        });
        Self {
            vertices: graph.vertices.iter().map(place).collect(),
            edges: edges.collect(),
            rays: rays.collect(),
            lines: lines.collect(),
            cycle_lengths: numbers(&graph.cycle_lengths()),
        }
    }
}

pub(super) fn of_variety(variety: &Variety) -> String {
    let cells = variety.cycle.cells().iter().map(|cell| CellOfVariety {
        equations: rows(cell.polyhedron.equations()),
        shape: Shape::of(&cell.polyhedron),
        dimension: cell.polyhedron.dimension(),
        multiplicity: counted(variety, cell.multiplicity),
    });
    let object = VarietyObject {
        whole: Whole::new(
            &variety.setting,
            variety.status,
            &variety.notes,
            &variety.faces,
            variety.no_faces,
        ),
        dimension: variety
            .cycle
            .dimension()
            .map_or(-1, |dimension| dimension as i64),
        lineality_dimension: variety.lineality_dimension(),
        degree: counted(variety, variety.degree),
        prevariety: variety.is_prevariety,
        basis: variety.is_tropical_basis.map(|is_tropical_basis| Verdict {
            is_tropical_basis,
            witness: variety.witness.as_ref().map(|weight| numbers(&weight.0)),
        }),
        homogeneous: variety.is_homogeneous,
        cells: cells.collect(),
        curve: variety
            .curve
            .as_ref()
            .map(|graph| Curve::of(graph, variety)),
    };
    serde_json::to_string(&object).expect("an object with string keys")
}
