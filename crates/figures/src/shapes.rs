//! What a geometric picture shows: polygons, segments, dots and labels in a plane.

use itertools::Itertools;

/// A point of a picture's plane.
pub type Spot = [f64; 2];

#[derive(Clone)]
pub struct Diagram {
    /// What the values of its polygons are.
    pub label: &'static str,
    /// From left to right.
    pub scenes: Vec<Scene>,
}

/// One panel, in which both directions have the same scale.
#[derive(Clone)]
pub struct Scene {
    pub title: Vec<String>,
    /// The ends of the horizontal direction, and of the vertical one.
    pub window: [[f64; 2]; 2],
    /// Which of the two has an axis.
    pub has_axis: [bool; 2],
    /// From the back to the front.
    pub shapes: Vec<Shape>,
}

#[derive(Clone)]
pub enum Shape {
    Polygon(Polygon),
    /// A rectangle between two corners, in the colour of a value and with no border.
    Block {
        corners: [Spot; 2],
        value: f64,
    },
    Segment {
        ends: [Spot; 2],
        stroke: Stroke,
    },
    Dot {
        at: Spot,
        stroke: Stroke,
    },
    /// A word beside a point. At a `side` of length 1 it just clears the point.
    Label {
        at: Spot,
        side: Spot,
        text: String,
    },
}

/// A convex polygon with a thin border.
#[derive(Clone)]
pub struct Polygon {
    /// Counterclockwise.
    pub corners: Vec<Spot>,
    pub fill: Fill,
    /// The number of its cell, from 1.
    pub cell: usize,
    /// The pieces of its label, between which a line may break. On a page, they are its lines.
    pub label: Vec<String>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Fill {
    /// The colour of this value.
    Value(f64),
    /// One of some pale colours that mean nothing.
    Tint(usize),
    White,
    /// What lies behind shows through.
    Glass,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Stroke {
    /// Grey and thin, as for a hatching or a box.
    Guide,
    Black,
    /// Part of a variety, with its multiplicity.
    Variety(u64),
}

impl Scene {
    pub fn width(&self) -> f64 {
        self.window[0][1] - self.window[0][0]
    }

    /// Its height over its width.
    pub fn aspect(&self) -> f64 {
        (self.window[1][1] - self.window[1][0]) / self.width()
    }
}

impl Diagram {
    pub(crate) fn has_labels(&self) -> bool {
        let mut shapes = self.scenes.iter().flat_map(|scene| &scene.shapes);
        shapes.any(|shape| matches!(shape, Shape::Polygon(polygon) if !polygon.label.is_empty()))
    }

    /// The height over the width that its first panel must have.
    pub(crate) fn aspect(&self) -> f64 {
        self.scenes[0].aspect().clamp(0.1, 1.5)
    }

    pub fn values(&self) -> impl Iterator<Item = f64> {
        let shapes = self.scenes.iter().flat_map(|scene| &scene.shapes);
        shapes.filter_map(|shape| match shape {
            Shape::Polygon(Polygon {
                fill: Fill::Value(value),
                ..
            })
            | Shape::Block { value, .. } => Some(*value),
            _ => None,
        })
    }
}

/// Twice the signed area of a triangle.
pub fn turn(a: Spot, b: Spot, c: Spot) -> f64 {
    (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])
}

impl Polygon {
    /// Its centre of mass.
    pub fn centre(&self) -> Spot {
        let first = self.corners[0];
        let mut area = 0.0;
        let mut moment = [0.0; 2];
        for (&b, &c) in self.corners[1..].iter().tuple_windows() {
            let share = turn(first, b, c);
            area += share;
            moment = [0, 1].map(|i| moment[i] + share * (first[i] + b[i] + c[i]) / 3.0);
        }
        moment.map(|sum| sum / area)
    }

    /// Whether it holds a rectangle of this size around its centre.
    pub fn has_room(&self, width: f64, height: f64) -> bool {
        let [x, y] = self.centre();
        let holds = |spot: Spot| {
            let mut sides = self.corners.iter().circular_tuple_windows();
            sides.all(|(&a, &b)| turn(a, b, spot) >= 0.0)
        };
        let mut corners = [-0.5, 0.5].into_iter().cartesian_product([-0.5, 0.5]);
        corners.all(|(i, j)| holds([x + i * width, y + j * height]))
    }
}

/// The corners of the convex hull of some points, counterclockwise, by Andrew's method. Points closer than `tolerance`
/// to a line lie on it.
pub fn hull(mut spots: Vec<Spot>, tolerance: f64) -> Vec<Spot> {
    let step = |x: f64| (x / tolerance).round() as i64;
    spots.sort_by_key(|spot| spot.map(step));
    spots.dedup_by_key(|spot| spot.map(step));
    if spots.len() < 3 {
        return spots;
    }
    let half = |spots: &mut dyn Iterator<Item = &Spot>| {
        let mut chain: Vec<Spot> = Vec::new();
        for &next in spots {
            while let [.., a, b] = chain[..]
                && turn(a, b, next) <= tolerance * (next[0] - a[0]).hypot(next[1] - a[1])
            {
                chain.pop();
            }
            chain.push(next);
        }
        chain.pop();
        chain
    };
    [half(&mut spots.iter()), half(&mut spots.iter().rev())].concat()
}
