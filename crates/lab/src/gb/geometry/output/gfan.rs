//! gfan's text format for fans.
//!
//! For the trivial valuation the cells are cones, and make the fan. Otherwise it is the fan over the cells, placed where
//! a new first coordinate is 1, as in `gfan _padic`.

use f5::polyhedra::{Faces, Vector};
use itertools::Itertools;

use crate::Result;
use crate::gb::Setting;

/// A cone, by the positions of its rays.
type Cone = Vec<usize>;

struct Fan {
    ambient_dimension: usize,
    rays: Vec<Vector>,
    lines: Vec<Vector>,
    orthogonal: Vec<Vector>,
    /// By dimension modulo the lines, from 0.
    cones: Vec<Vec<Cone>>,
    /// Each with the position of its cell.
    maximal: Vec<(Cone, usize)>,
}

impl Fan {
    fn over(faces: &Faces, coordinates: usize) -> f5::Result<Self> {
        let cells = faces.cones_of_cells().iter().enumerate();
        let maximal =
            cells.flat_map(|(cell, cones)| cones.iter().map(move |cone| (cone.clone(), cell)));
        let mut cones = faces.cones().to_vec();
        cones.retain(|level| !level.is_empty());
        Ok(Self {
            ambient_dimension: coordinates + 1,
            rays: faces.generators().to_vec(),
            lines: faces.lines().to_vec(),
            orthogonal: faces.orthogonal_to_lines(coordinates)?,
            cones,
            maximal: maximal.collect(),
        })
    }

    /// The fan at infinity, if the cells are cones. Their one vertex is then the last ray.
    fn without_apex(mut self) -> Self {
        self.rays.pop();
        let apex = self.rays.len();
        for level in &mut self.cones {
            level.retain(|cone| !cone.contains(&apex));
        }
        self.cones.retain(|level| !level.is_empty());
        for (cone, _) in &mut self.maximal {
            cone.pop();
        }
        for vectors in [&mut self.rays, &mut self.lines, &mut self.orthogonal] {
            for vector in vectors.iter_mut() {
                vector.remove(0);
            }
            vectors.retain(|vector| vector.iter().any(|&entry| entry != 0));
        }
        self.ambient_dimension -= 1;
        self
    }

    /// Modulo the lines.
    fn dimension_of(&self, cone: &Cone) -> usize {
        let has_it = |level: &Vec<Cone>| level.binary_search(cone).is_ok();
        self.cones.iter().position(has_it).expect("a listed cone")
    }

    /// A line for each, of which the first of each dimension says so.
    fn listed<'a>(&self, items: impl Iterator<Item = (&'a Cone, String)>) -> Vec<String> {
        let mut last = None;
        let line = |(cone, text): (&Cone, String)| {
            let dimension = self.dimension_of(cone) + self.lines.len();
            if last.replace(dimension) == Some(dimension) {
                text
            } else {
                format!("{text}\t# Dimension {dimension}")
            }
        };
        items.map(line).collect()
    }
}

fn in_braces(cone: &Cone) -> (&Cone, String) {
    (cone, format!("{{{}}}", cone.iter().join(" ")))
}

fn rows(vectors: &[Vector]) -> Vec<String> {
    vectors
        .iter()
        .map(|vector| vector.iter().join(" "))
        .collect()
}

pub(super) fn fan(
    setting: &Setting,
    faces: &Faces,
    multiplicities: Option<&[u64]>,
) -> Result<String> {
    let mut fan = Fan::over(faces, setting.variables.len())?;
    if setting.is_trivial {
        fan = fan.without_apex();
    }
    let maximal = fan
        .maximal
        .iter()
        .sorted_by_key(|(cone, _)| (fan.dimension_of(cone), cone))
        .collect_vec();
    let dimensions = maximal.iter().map(|(cone, _)| fan.dimension_of(cone));
    let dimension = dimensions
        .clone()
        .max()
        .map_or(-1, |top| (top + fan.lines.len()) as i64);
    let is_simplicial = maximal
        .iter()
        .all(|(cone, _)| cone.len() == fan.dimension_of(cone));
    let numbered = rows(&fan.rays).into_iter().enumerate();
    let one = |value: &dyn ToString| vec![value.to_string()];
    let mut sections = vec![
        ("AMBIENT_DIM", one(&fan.ambient_dimension)),
        ("DIM", one(&dimension)),
        ("LINEALITY_DIM", one(&fan.lines.len())),
        (
            "RAYS",
            numbered.map(|(i, ray)| format!("{ray}\t# {i}")).collect(),
        ),
        ("N_RAYS", one(&fan.rays.len())),
        ("LINEALITY_SPACE", rows(&fan.lines)),
        ("ORTH_LINEALITY_SPACE", rows(&fan.orthogonal)),
        ("F_VECTOR", one(&fan.cones.iter().map(Vec::len).join(" "))),
        ("SIMPLICIAL", one(&u8::from(is_simplicial))),
        ("PURE", one(&u8::from(dimensions.dedup().count() <= 1))),
        (
            "CONES",
            fan.listed(fan.cones.iter().flatten().map(in_braces)),
        ),
        (
            "MAXIMAL_CONES",
            fan.listed(maximal.iter().map(|(cone, _)| in_braces(cone))),
        ),
    ];
    if let Some(multiplicities) = multiplicities {
        let numbers = maximal
            .iter()
            .map(|(cone, cell)| (cone, multiplicities[*cell].to_string()));
        sections.push(("MULTIPLICITIES", fan.listed(numbers)));
    }
    let section =
        |(name, lines): (&str, Vec<String>)| [name.to_owned()].into_iter().chain(lines).join("\n");
    let sections = sections.into_iter().map(section).join("\n\n");
    Ok(format!(
        "_application fan\n_version 2.2\n_type SymmetricFan\n\n{sections}"
    ))
}
