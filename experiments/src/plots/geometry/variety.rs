//! A tropical variety on a line, in a plane or in space.

use anyhow::{Result, bail, ensure};
use figures::shapes::{Fill, Polygon, Scene, Shape, Spot, Stroke};
use figures::{Appearance, Figure};
use itertools::Itertools;
use lab::f5::polyhedra::{self, Graph};
use lab::f5::rug::Rational;
use lab::gb::{Complex, Variety};

use super::complex::{Section, name_of_loss};
use super::space::Eye;
use super::view::{CellLook, Projection, caveat, figure};
use super::window::Window;
use super::{dual, words};
use crate::plots::slice::{fixed_weights, positions, weight_of};

const AZIMUTH: f64 = 25.0;
const ELEVATION: f64 = 20.0;

/// A window, and how its points come onto the page.
struct Camera {
    window: Window,
    /// For a window in space.
    eye: Option<Eye>,
}

impl Camera {
    fn spot(&self, place: &[f64]) -> Spot {
        match &self.eye {
            Some(eye) => eye.spot(place),
            None => [place[0], place.get(1).copied().unwrap_or(0.0)],
        }
    }

    /// The cells from the back to the front, and then the multiplicities above 1 and the other words that are asked for.
    fn shapes(
        &self,
        variety: &Variety,
        projection: &Projection,
        radius: f64,
    ) -> Result<Vec<Shape>> {
        let cells = variety.chart.cells();
        let mut parts = Vec::new();

        for (cell, number) in cells.iter().zip(1..) {
            let places = self.window.clip(&cell.polyhedron)?;
            let corners = self
                .window
                .outline(places.iter().map(|place| self.spot(place)).collect());
            let Some(shape) = shape_of(corners, cell.multiplicity, number) else {
                continue;
            };
            let nearness =
                |place: &Vec<f64>| self.eye.as_ref().map_or(0.0, |eye| eye.nearness(place));
            let depth = places.iter().map(nearness).sum::<f64>() / places.len() as f64;
            parts.push((
                cell.polyhedron.dimension(),
                depth,
                (shape, cell.multiplicity),
            ));
        }
        parts.sort_by(|a, b| b.0.cmp(&a.0).then(a.1.total_cmp(&b.1)));
        let (mut shapes, multiplicities): (Vec<Shape>, Vec<u64>) =
            parts.into_iter().map(|part| part.2).unzip();
        let mut texts = Vec::new();
        let sign = if projection.lengths { "×" } else { "" };
        let multiple = shapes
            .iter()
            .zip(multiplicities)
            .filter(|(_, multiplicity)| *multiplicity > 1);
        texts.extend(
            multiple.map(|(shape, multiplicity)| (shape.clone(), format!("{sign}{multiplicity}"))),
        );
        if let Some(curve) = &variety.curve {
            texts.extend(self.words_of_curve(curve, projection));
        }
        let [low, high] = self
            .eye
            .as_ref()
            .map_or(self.window.ends[0], |eye| eye.frame(&self.window)[0]);
        let labels = words::labels(texts, &shapes, radius * (high - low));
        shapes.extend(labels);
        Ok(shapes)
    }

    /// The names of the vertices that are in sight, and the lengths of the edges between those.
    fn words_of_curve(&self, curve: &Graph, projection: &Projection) -> Vec<(Shape, String)> {
        let places = curve
            .vertices
            .iter()
            .map(|vertex| self.window.place(vertex));
        let spots = places
            .map(|place| self.window.holds(&place).then(|| self.spot(&place)))
            .collect_vec();
        let stroke = Stroke::Black;
        let mut texts = Vec::new();

        for edge in curve.edges.iter().filter(|_| projection.lengths) {
            if let [Some(a), Some(b)] = edge.ends.map(|end| spots[end])
                && a != b
            {
                texts.push((
                    Shape::Segment {
                        ends: [a, b],
                        stroke,
                    },
                    edge.length.to_string(),
                ));
            }
        }
        for (spot, number) in spots.iter().zip(1..).filter(|_| projection.vertex_names) {
            texts.extend(spot.map(|at| (Shape::Dot { at, stroke }, format!("v{number}"))));
        }
        texts
    }

    /// In space, dots tell the vertices of a curve from the places where its edges only seem to cross.
    fn vertices(&self, variety: &Variety) -> Vec<Shape> {
        let vertices = variety.curve.iter().flat_map(|curve| &curve.vertices);
        let places = vertices.map(|vertex| self.window.place(vertex));
        let dot = |place: Vec<f64>| Shape::Dot {
            at: self.spot(&place),
            stroke: Stroke::Black,
        };
        places
            .filter(|place| self.window.holds(place))
            .map(dot)
            .collect()
    }

    /// With nothing of the variety in it yet.
    fn scene(&self, names: &[String]) -> Scene {
        let ends = &self.window.ends;
        let (window, has_axis) = match (&self.eye, &ends[..]) {
            (Some(eye), _) => (eye.frame(&self.window), [false; 2]),
            (None, &[x, y]) => ([x, y], [true; 2]),
            (None, _) => {
                let half_height = (ends[0][1] - ends[0][0]) / 20.0;
                ([ends[0], [-half_height, half_height]], [true, false])
            }
        };
        let shapes = self
            .eye
            .iter()
            .flat_map(|eye| eye.shapes_of_box(&self.window, names));
        Scene {
            title: Vec::new(),
            window,
            has_axis,
            shapes: shapes.collect(),
        }
    }
}

/// A cell as it is seen. `None` if it is out of sight.
fn shape_of(corners: Vec<Spot>, multiplicity: u64, cell: usize) -> Option<Shape> {
    let stroke = Stroke::Variety(multiplicity);
    Some(match corners[..] {
        [] => return None,
        [at] => Shape::Dot { at, stroke },
        [a, b] => Shape::Segment {
            ends: [a, b],
            stroke,
        },
        _ => Shape::Polygon(Polygon {
            corners,
            fill: Fill::Glass,
            cell,
            label: Vec::new(),
        }),
    })
}

/// The picture of a variety's chart. A plane one may be laid over its complex.
pub fn of_variety(
    variety: &Variety,
    projection: &Projection,
    under: Option<(&Complex, &CellLook)>,
    appearance: &Appearance,
) -> Result<Figure> {
    let all = &variety.setting.variables;
    let (variables, fixed) = all.split_at(all.len() - usize::from(variety.is_homogeneous));
    match variety.chart.dimension() {
        None => bail!("the variety is empty, so there is nothing to draw"),
        Some(_) if variables.is_empty() => {
            bail!("the variety is the line of all weights, so there is nothing to draw")
        }
        Some(dimension) => ensure!(
            dimension <= 2,
            "a picture shows points, curves and surfaces, but this variety has dimension {dimension}"
        ),
    }
    let axes = positions(&projection.axes, variables, 3)?;
    ensure!(axes.len() <= 3, "--axes takes up to three variables");
    let is_in_space = axes.len() == 3;
    ensure!(
        is_in_space
            || projection.azimuth.is_none()
                && projection.elevation.is_none()
                && projection.z_range.is_none(),
        "--azimuth, --elevation and --z-range need a picture in space, with three axes"
    );
    ensure!(
        variety.curve.is_some() || !projection.vertex_names && !projection.lengths,
        "--vertex-names and --lengths need a curve"
    );
    let is_whole_plane = variables.len() == 2 && axes == [0, 1];
    let section = match under {
        Some(_) if !is_whole_plane => {
            bail!("--complex needs a variety in a plane, with its own axes")
        }
        Some((complex, _)) => {
            let origin = polyhedra::point(&vec![Rational::new(); complex.setting.variables.len()])?;
            Some(Section::new(complex, [0, 1], &origin)?)
        }
        None => None,
    };

    let cells = variety.chart.cells();
    let polyhedra = cells.iter().map(|cell| &cell.polyhedron);
    let polyhedra = polyhedra.chain(section.iter().flat_map(Section::polyhedra));
    let limits = [appearance.x_range, appearance.y_range, projection.z_range];
    let camera = Camera {
        window: Window::around(polyhedra, &axes, &limits)?,
        eye: is_in_space.then(|| {
            Eye::new(
                projection.azimuth.unwrap_or(AZIMUTH),
                projection.elevation.unwrap_or(ELEVATION),
            )
        }),
    };
    let names = axes
        .iter()
        .map(|&axis| variables[axis].clone())
        .collect_vec();
    let mut scene = camera.scene(&names);
    let mut notes = Vec::from_iter(caveat(variety.status));
    if variety.is_prevariety {
        notes.push("the prevariety, which may be larger than the variety".into());
    }
    if projection.lengths {
        let is_multiple = cells.iter().any(|cell| cell.multiplicity > 1);
        notes.push(format!(
            "numbers on edges are lattice lengths{}",
            if is_multiple {
                ", and ×m is a multiplicity"
            } else {
                ""
            }
        ));
    }
    let mut colours = "";
    if let (Some(section), Some((_, look))) = (&section, under) {
        scene.shapes.extend(section.shapes(&camera.window, look)?);
        notes.extend(section.notes());
        colours = name_of_loss(look);
    }
    let radius = words::radius(appearance, 1 + usize::from(projection.dual));
    scene
        .shapes
        .extend(camera.shapes(variety, projection, radius)?);
    if axes.len() < variables.len() || is_in_space || projection.vertex_names {
        scene.shapes.extend(camera.vertices(variety));
    }
    scene.title = fixed_weights(fixed, &[Rational::new()], &[]);
    if axes.len() < variables.len() {
        let list = names.iter().map(|name| format!("${name}$")).join(", ");
        notes.push(format!("projected onto the weights of {list}"));
    }

    let mut scenes = vec![scene];
    if projection.dual {
        let curve = variety.curve.as_ref().filter(|_| is_whole_plane);
        let Some(curve) = curve else {
            bail!("--dual needs a plane curve, with its own axes");
        };
        ensure!(
            !variety.is_prevariety || variety.terms.is_some(),
            "--dual needs a balanced curve, which the prevariety of several generators need not be"
        );
        ensure!(
            !projection.heights || variety.terms.is_some(),
            "--heights needs a curve that one polynomial gives"
        );
        scenes.push(dual::scene(
            curve,
            variety.setting.convention,
            variety.terms.as_deref().filter(|_| projection.heights),
            scenes[0].aspect(),
            radius,
        )?);
    }
    let labels = names.iter().map(|name| weight_of(name)).collect_vec();
    Ok(figure(
        scenes,
        &labels,
        colours,
        notes.into_iter().unique().collect(),
    ))
}
