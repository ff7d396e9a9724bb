//! A closed polyhedron, in a form that depends on the set alone.

use crate::echelon::Echelon;
use crate::lattice::{Lattice, Projection};
use crate::region::Region;
use crate::vector::{Result, Vector, dot, negative, primitive, unit};

/// A polyhedron that is not empty. Equal sets compare equal.
///
/// The equations and the lines are reduced echelon bases, with their pivots as far right as they can be. The
/// facets are reduced by the equations, and the vertices and the rays by the lines.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Polyhedron {
    vertices: Vec<Vector>,
    rays: Vec<Vector>,
    lines: Vec<Vector>,
    equations: Vec<Vector>,
    facets: Vec<Vector>,
}

fn reduced<'a>(by: &Echelon, vectors: impl Iterator<Item = &'a Vector>) -> Result<Vec<Vector>> {
    let mut reduced: Vec<Vector> = vectors.map(|x| by.reduce(x)).collect::<Result<_>>()?;
    reduced.sort_unstable();
    Ok(reduced)
}

impl Region {
    fn of(dimension: usize, equations: &[Vector], inequalities: &[Vector]) -> Result<Self> {
        let mut region = Self::whole(dimension);
        for row in equations {
            region.require_zero(row)?;
        }
        for row in inequalities {
            region.require(row)?;
        }
        Ok(region)
    }

    /// Its closure; `None` if it is empty.
    pub fn closure(&self) -> Result<Option<Polyhedron>> {
        if self.is_empty() {
            return Ok(None);
        }
        let lines = Echelon::of(&self.lines)?;
        let kernel = Lattice::kernel(self.length(), self.lines.iter().chain(self.generators()))?;
        let equations = Echelon::of(&kernel.0)?;
        Ok(Some(Polyhedron {
            vertices: reduced(&lines, self.generators().filter(|x| x[0] > 0))?,
            rays: reduced(&lines, self.generators().filter(|x| x[0] == 0))?,
            facets: reduced(&equations, self.facet_rows().into_iter())?,
            lines: lines.into_basis(),
            equations: equations.into_basis(),
        }))
    }

    /// What lies outside a polyhedron, as disjoint regions.
    pub fn without(mut self, polyhedron: &Polyhedron) -> Result<Vec<Region>> {
        let mut outside = self.split_off_all_but(&polyhedron.equations)?;
        for row in &polyhedron.facets {
            outside.extend(self.split_off_negative(row)?);
        }
        Ok(outside)
    }

    /// What lies outside its relative interior, as disjoint regions.
    pub fn without_interior(mut self, polyhedron: &Polyhedron) -> Result<Vec<Region>> {
        let mut outside = self.split_off_all_but(&polyhedron.equations)?;
        for row in &polyhedron.facets {
            let mut beyond = self.clone();
            beyond.require(&negative(row))?;
            outside.extend((!beyond.is_empty()).then_some(beyond));
            self.require_positive(row)?;
        }
        Ok(outside)
    }

    /// Keeps the solutions of some equations, and returns the rest.
    fn split_off_all_but(&mut self, equations: &[Vector]) -> Result<Vec<Region>> {
        let mut rest = Vec::new();
        for row in equations {
            rest.extend(self.split_off_negative(row)?);
            rest.extend(self.split_off_negative(&negative(row))?);
        }
        Ok(rest)
    }

    /// Keeps the part on which a row is not negative, and returns the rest if there is any.
    fn split_off_negative(&mut self, row: &[i64]) -> Result<Option<Region>> {
        if self.satisfies(row) {
            return Ok(None);
        }
        let mut rest = self.clone();
        rest.require_positive(&negative(row))?;
        self.require(row)?;
        Ok((!rest.is_empty()).then_some(rest))
    }
}

impl Polyhedron {
    /// The solutions of these equations and inequalities in so many coordinates; `None` if there is none.
    pub fn new(
        dimension: usize,
        equations: &[Vector],
        inequalities: &[Vector],
    ) -> Result<Option<Self>> {
        Region::of(dimension, equations, inequalities)?.closure()
    }

    pub(crate) fn region(&self) -> Result<Region> {
        Region::of(self.ambient_dimension(), &self.equations, &self.facets)
    }

    /// The affine space through a point along some directions.
    pub fn flat(point: &Vector, directions: &[Vector]) -> Result<Self> {
        let equations = Lattice::kernel(point.len(), [point].into_iter().chain(directions))?.0;
        Ok(Self::new(point.len() - 1, &equations, &[])?.expect("it holds its point"))
    }

    /// A basis of the rows that are zero on it.
    pub fn equations(&self) -> &[Vector] {
        &self.equations
    }

    /// One inequality for each facet.
    pub fn facets(&self) -> &[Vector] {
        &self.facets
    }

    /// Its vertices modulo its lines.
    pub fn vertices(&self) -> &[Vector] {
        &self.vertices
    }

    /// Its extreme rays modulo its lines.
    pub fn rays(&self) -> &[Vector] {
        &self.rays
    }

    /// A basis of its lineality space.
    pub fn lines(&self) -> &[Vector] {
        &self.lines
    }

    /// The number of coordinates.
    pub fn ambient_dimension(&self) -> usize {
        self.vertices[0].len() - 1
    }

    /// Its dimension, which includes that of its lineality space.
    pub fn dimension(&self) -> usize {
        self.ambient_dimension() - self.equations.len()
    }

    /// Whether a point lies in it.
    pub fn contains(&self, point: &[i64]) -> bool {
        self.equations.iter().all(|row| dot(row, point) == 0)
            && self.facets.iter().all(|row| dot(row, point) >= 0)
    }

    /// Whether a point lies in its relative interior.
    pub fn surrounds(&self, point: &[i64]) -> bool {
        self.contains(point) && self.facets.iter().all(|row| dot(row, point) > 0)
    }

    /// Whether a row is nowhere negative on it.
    pub fn satisfies(&self, row: &[i64]) -> bool {
        self.lines.iter().all(|line| dot(row, line) == 0)
            && self.generators().all(|x| dot(row, x) >= 0)
    }

    pub(crate) fn generators(&self) -> impl Iterator<Item = &Vector> {
        self.vertices.iter().chain(&self.rays)
    }

    /// The vertices and then the rays at which a row is zero. Among polyhedra with the same lines, they name a face.
    pub fn face(&self, row: &[i64]) -> Vec<Vector> {
        let on_row = self.generators().filter(|x| dot(row, x) == 0);
        on_row.cloned().collect()
    }

    /// The polyhedron whose rows are the images of these, in so many coordinates; `None` if it is empty.
    ///
    /// That is the preimage under an affine map: a change of coordinates, or a slice.
    pub fn with_rows(
        &self,
        dimension: usize,
        image: impl Fn(&Vector) -> Result<Vector>,
    ) -> Result<Option<Self>> {
        let images = |rows: &[Vector]| rows.iter().map(&image).collect::<Result<Vec<_>>>();
        Self::new(dimension, &images(&self.equations)?, &images(&self.facets)?)
    }

    /// Its image under `w -> -w`.
    pub fn negated(&self) -> Result<Self> {
        let image = |row: &Vector| Ok([&row[..1], &negative(&row[1..])].concat());
        let negated = self.with_rows(self.ambient_dimension(), image)?;
        Ok(negated.expect("the image of a point is a point"))
    }

    pub(crate) fn lattice(&self) -> Result<Lattice> {
        Lattice::of_directions(self.ambient_dimension() + 1, &self.equations)
    }

    /// The projection of its directions onto the last coordinates that are independent on it.
    pub fn projection(&self) -> Result<Projection> {
        self.lattice()?
            .projection((0..self.ambient_dimension()).rev())
    }

    /// A point of the relative interior: a mean of the vertices, plus `reach` times each ray.
    fn centre(&self, reach: i128) -> Result<Vector> {
        let mut sum = vec![0; self.ambient_dimension() + 1];
        let denominator: i128 = self.vertices.iter().map(|x| i128::from(x[0])).sum();
        for generator in self.generators() {
            let factor = if generator[0] > 0 {
                1
            } else {
                reach * denominator
            };
            for (total, &entry) in sum.iter_mut().zip(generator) {
                *total += factor * i128::from(entry);
            }
        }
        primitive(sum)
    }

    /// A point of the relative interior with a small denominator and small coordinates. It need not be the least.
    pub fn simple_point(&self) -> Result<Vector> {
        let origin = unit(self.ambient_dimension() + 1, 0);
        if self.surrounds(&origin) {
            return Ok(origin);
        }
        let centres = [self.centre(1)?, self.centre(3)?];
        let mut denominator = 1;
        while denominator < centres[0][0] {
            let mut candidates = centres.iter().map(|centre| rounded(centre, denominator));
            if let Some(point) = candidates.find(|point| self.surrounds(point)) {
                return self.shrunk(point);
            }
            denominator += 1 + denominator / 8;
        }
        let [centre, _] = centres;
        self.shrunk(centre)
    }

    /// Moves the coordinates of an inner point towards zero, while it stays inside.
    fn shrunk(&self, mut point: Vector) -> Result<Vector> {
        loop {
            let before = point.clone();
            for i in 1..point.len() {
                let old = point[i];
                for smaller in [0, old / 2, old - old.signum(), old] {
                    point[i] = smaller;
                    if self.surrounds(&point) {
                        break;
                    }
                }
            }
            let gain: i64 = before.iter().zip(&point).map(|(a, b)| (a - b).abs()).sum();
            // With a large denominator, single steps would take long and gain little.
            if gain <= point[0] / 16 {
                return primitive(point.into_iter().map(i128::from));
            }
        }
    }
}

/// A nearest point with this denominator.
fn rounded(point: &[i64], denominator: i64) -> Vector {
    let old = i128::from(point[0]);
    let nearest =
        |&x: &i64| (2 * i128::from(x) * i128::from(denominator) + old).div_euclid(2 * old);
    point.iter().map(|x| nearest(x) as i64).collect()
}
