//! The matrices of a run, coloured by the digits that each entry has lost, with the pivots and the chain of an explanation.

use std::collections::{BTreeMap, BTreeSet};

use figures::shapes::{Diagram, Fill, Polygon, Scene, Shape, Spot, Stroke};
use figures::{Content, Figure};
use itertools::Itertools;
use lab::f5::{Explanation, MatrixEntry, MatrixLosses};
use lab::gb::stage_name;

/// In points: the room for a title and for each of its lines, and that between two matrices.
const TITLE_WIDTH: f64 = 50.0;
const LINE: f64 = 8.5;
const GAP: f64 = 7.0;
/// The greatest side of an entry, in one line of matrices and in several.
const LARGEST_ENTRY: f64 = 16.0;
const LARGEST_IN_LINES: f64 = 8.0;
/// Below this side, several entries share a square, which shows their greatest loss.
const SMALLEST_SQUARE: f64 = 1.3;
/// The height that the matrices should fit in, as a share of the width.
const ASPECT: f64 = 0.72;

/// The matrices side by side, in lines, at one scale. The vertical coordinate is negative.
struct Layout {
    /// The side of an entry.
    side: f64,
    /// The top left corner of each matrix.
    corners: Vec<Spot>,
    height: f64,
}

impl Layout {
    fn with_side(matrices: &[MatrixLosses], width: f64, side: f64) -> Self {
        let mut corners = Vec::new();
        let (mut left, mut top, mut bottom) = (GAP / 2.0, 0.0, 0.0_f64);
        for matrix in matrices {
            let room = (side * matrix.width as f64).max(TITLE_WIDTH);
            if left + room > width && left > GAP {
                (left, top) = (GAP / 2.0, bottom);
            }
            let corner = [
                left + (room - side * matrix.width as f64) / 2.0,
                top - 2.0 * LINE - 2.0,
            ];
            bottom = bottom.min(corner[1] - side * matrix.rows.len() as f64 - GAP);
            corners.push(corner);
            left += room + GAP;
        }
        Self {
            side,
            corners,
            height: -bottom,
        }
    }

    /// The largest that fits. The titles of very many matrices never do, so there is a last size.
    fn new(matrices: &[MatrixLosses], width: f64) -> Self {
        let widest = matrices
            .iter()
            .map(|matrix| matrix.width)
            .max()
            .unwrap_or(1);
        let largest = ((width - GAP) / widest as f64).min(LARGEST_ENTRY);
        let layout = |step: i32| Self::with_side(matrices, width, largest * 0.97_f64.powi(step));
        let fits = |layout: &Self| {
            let is_one_line = layout.corners.iter().map(|corner| corner[1]).all_equal();
            layout.height <= ASPECT * width && (is_one_line || layout.side <= LARGEST_IN_LINES)
        };
        (0..80).map(layout).find(fits).unwrap_or_else(|| layout(80))
    }

    fn spot(&self, matrix: usize, row: f64, column: f64) -> Spot {
        let [left, top] = self.corners[matrix];
        [left + self.side * column, top - self.side * row]
    }

    /// How many rows, and how many columns, share a square.
    fn grain(&self) -> usize {
        (SMALLEST_SQUARE / self.side).ceil() as usize
    }

    /// Neighbours in a row that have one loss are one block.
    fn blocks(&self, position: usize, matrix: &MatrixLosses) -> Vec<Shape> {
        let grain = self.grain();
        let corner = |row: usize, column: usize| {
            let (row, column) = (
                (row * grain).min(matrix.rows.len()),
                (column * grain).min(matrix.width),
            );
            self.spot(position, row as f64, column as f64)
        };
        let mut blocks = Vec::new();
        for (row, entries) in matrix.rows.chunks(grain).enumerate() {
            let mut squares = BTreeMap::new();
            for &(column, loss) in entries.iter().flatten() {
                let greatest = squares.entry(column / grain).or_insert(loss);
                *greatest = loss.max(*greatest);
            }
            for run in Vec::from_iter(squares).chunk_by(|a, b| (a.0 + 1, a.1) == *b) {
                let (column, loss) = run[0];
                blocks.push(Shape::Block {
                    corners: [corner(row, column), corner(row + 1, column + run.len())],
                    value: loss as f64,
                });
            }
        }
        blocks
    }

    fn pivots(&self, position: usize, matrix: &MatrixLosses) -> Vec<Shape> {
        let grain = self.grain();
        let pivots = matrix.pivots.iter().enumerate();
        let squares = BTreeSet::from_iter(
            pivots.filter_map(|(row, column)| Some([row / grain, (*column)? / grain])),
        );
        let diamond = |square: [usize; 2]| {
            let corner = |shares: [f64; 2]| {
                let [row, column] = [0, 1].map(|i| (square[i] as f64 + shares[i]) * grain as f64);
                self.spot(position, row, column)
            };
            Shape::Polygon(Polygon {
                corners: [[0.5, 0.1], [0.9, 0.5], [0.5, 0.9], [0.1, 0.5]]
                    .map(corner)
                    .into(),
                fill: Fill::White,
                cell: position + 1,
                label: Vec::new(),
            })
        };
        squares.into_iter().map(diamond).collect()
    }

    /// Its frame, and its title with the digits that the chain loses in it.
    fn surround(&self, position: usize, matrix: &MatrixLosses, digits: Option<i64>) -> Vec<Shape> {
        let (height, width) = (matrix.rows.len() as f64, matrix.width as f64);
        let corners = [[0.0, 0.0], [0.0, width], [height, width], [height, 0.0]];
        let corners = corners.map(|[row, column]| self.spot(position, row, column));
        let side = |(a, b)| Shape::Segment {
            ends: [a, b],
            stroke: Stroke::Guide,
        };
        let mut shapes = Vec::from_iter(corners.into_iter().circular_tuple_windows().map(side));

        let degree = matrix.degree.map(|degree| format!("degree {degree}"));
        let second = degree
            .into_iter()
            .chain(digits.map(|digits| format!("{digits:+}")))
            .join(": ");
        let [x, y] = self.spot(position, 0.0, width / 2.0);
        let lines = [second, stage_name(matrix.stage).to_owned()]
            .into_iter()
            .filter(|text| !text.is_empty());
        shapes.extend(lines.zip([0.6, 1.6]).map(|(text, lines)| Shape::Label {
            at: [x, y + lines * LINE],
            side: [0.0, 0.0],
            text,
        }));
        shapes
    }
}

/// For a panel of this width in points.
pub fn of_explanation(explanation: &Explanation, width: f64) -> Figure {
    let Explanation {
        lead,
        monomial,
        precision,
        loss,
        steps,
        matrices,
        ..
    } = explanation;
    let layout = Layout::new(matrices, width);
    let placed = steps
        .iter()
        .filter_map(|step| Some((step.position?, step.digits)))
        .collect_vec();
    let mut shapes = Vec::new();
    for (position, matrix) in matrices.iter().enumerate() {
        let digits = placed
            .iter()
            .filter(|(at, _)| at.matrix == position)
            .map(|(_, digits)| digits);
        shapes.extend(layout.blocks(position, matrix));
        shapes.extend(layout.pivots(position, matrix));
        shapes.extend(layout.surround(position, matrix, digits.sum1()));
    }
    let stroke = Stroke::Variety(1);
    let spot =
        |at: &MatrixEntry| layout.spot(at.matrix, at.row as f64 + 0.5, at.column as f64 + 0.5);
    for ((a, _), (b, _)) in placed.iter().tuple_windows() {
        // A link to the next line crosses other matrices, so it is faint.
        let is_in_line = layout.corners[a.matrix][1] == layout.corners[b.matrix][1];
        shapes.push(Shape::Segment {
            ends: [a, b].map(spot),
            stroke: if is_in_line { stroke } else { Stroke::Guide },
        });
    }
    shapes.extend(placed.iter().map(|(at, _)| Shape::Dot {
        at: spot(at),
        stroke,
    }));

    let scene = Scene {
        title: Vec::new(),
        window: [[0.0, width], [-layout.height.max(0.12 * width), 0.0]],
        has_axis: [false; 2],
        shapes,
    };
    let diagram = Diagram {
        label: "loss (digits)",
        scenes: vec![scene],
    };
    let mut figure = Figure::new("", "", Content::Diagram(diagram));
    figure.notes.push(format!(
        "the line is the chain to the coefficient of ${monomial}$ in the element with lead ${lead}$, which loses {loss} of {precision} digits; diamonds are pivots"
    ));
    if layout.grain() > 1 {
        figure.notes.push(format!(
            "a square shows the greatest loss of {0} x {0} entries",
            layout.grain()
        ));
    }
    figure
}
