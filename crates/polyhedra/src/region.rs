//! An intersection of half-spaces, built one row at a time by the double description method.
//!
//! A polyhedron is held as the cone over it, in which the first entry is not negative. That cone is the sum of a
//! linear space and of its extreme rays, the *generators*: the vertices of the polyhedron, and its rays. A new row
//! keeps the generators on its right side, and adds one on each edge that crosses it (Motzkin and others, 1953).

use crate::bits::{Bits, maximal};
use crate::echelon::Echelon;
use crate::vector::{Result, Vector, combination, dot, negative, primitive, unit};

#[derive(Clone, Debug)]
struct Generator {
    vector: Vector,
    /// The inequalities that are zero on it.
    tight: Bits,
}

/// A convex set given by equations and inequalities, some of which may be strict.
#[derive(Clone, Debug)]
pub struct Region {
    pub(crate) lines: Vec<Vector>,
    generators: Vec<Generator>,
    /// Those that cut something off when they came.
    inequalities: Vec<Vector>,
    strict: Vec<Vector>,
    /// The number of equations that cut something off.
    equations: usize,
}

impl Region {
    /// The whole space with so many coordinates.
    pub fn whole(dimension: usize) -> Self {
        let length = dimension + 1;
        let origin = Generator {
            vector: unit(length, 0),
            tight: Bits::default(),
        };
        Self {
            lines: (1..length).map(|i| unit(length, i)).collect(),
            generators: vec![origin],
            inequalities: vec![unit(length, 0)],
            strict: Vec::new(),
            equations: 0,
        }
    }

    pub(crate) fn length(&self) -> usize {
        self.inequalities[0].len()
    }

    /// The vertices and the rays of the closure.
    pub(crate) fn generators(&self) -> impl Iterator<Item = &Vector> + Clone {
        self.generators.iter().map(|generator| &generator.vector)
    }

    /// Whether it has no point.
    ///
    /// If each strict row is positive somewhere on the closure, all are positive in its relative interior.
    pub fn is_empty(&self) -> bool {
        let is_positive_somewhere = |row: &Vector| self.generators().any(|x| dot(row, x) > 0);
        !is_positive_somewhere(&self.inequalities[0])
            || !self.strict.iter().all(is_positive_somewhere)
    }

    /// The dimension of a region that is not empty.
    pub fn dimension(&self) -> Result<usize> {
        Ok(self.lines.len() + Echelon::of(self.generators())?.dimension() - 1)
    }

    /// Whether a row is nowhere negative on it.
    pub fn satisfies(&self, row: &[i64]) -> bool {
        self.is_constant_on_lines(row) && self.generators().all(|x| dot(row, x) >= 0)
    }

    /// Whether a row is zero on all of it.
    pub fn lies_in(&self, row: &[i64]) -> bool {
        self.is_constant_on_lines(row) && self.generators().all(|x| dot(row, x) == 0)
    }

    /// Whether a row that it satisfies is zero at some point of the closure.
    pub(crate) fn touches(&self, row: &[i64]) -> bool {
        self.generators().any(|x| x[0] > 0 && dot(row, x) == 0)
    }

    fn is_constant_on_lines(&self, row: &[i64]) -> bool {
        self.lines.iter().all(|line| dot(row, line) == 0)
    }

    /// A point of the relative interior: the sum of the generators, each times a positive number from `factor`.
    pub fn inner_point(&self, mut factor: impl FnMut() -> u16) -> Result<Vector> {
        let mut sum = vec![0; self.length()];
        for generator in self.generators() {
            let factor = i128::from(factor().max(1));
            for (total, &entry) in sum.iter_mut().zip(generator) {
                *total += factor * i128::from(entry);
            }
        }
        primitive(sum)
    }

    /// Keeps the points at which a row is not negative.
    pub fn require(&mut self, row: &[i64]) -> Result<()> {
        if self.satisfies(row) {
            return Ok(());
        }
        let row = primitive(row.iter().map(|&entry| entry.into()))?;
        let index = self.inequalities.len();
        let off_the_row = match self.slide_onto(&row)? {
            Some(line) => vec![Generator {
                vector: line,
                tight: (0..index).collect(),
            }],
            None => self.cut_at(&row)?,
        };
        for generator in &mut self.generators {
            generator.tight.insert(index);
        }
        self.generators.extend(off_the_row);
        self.inequalities.push(row);
        Ok(())
    }

    /// Keeps the points at which a row is positive.
    pub fn require_positive(&mut self, row: &[i64]) -> Result<()> {
        self.require(row)?;
        if self.touches(row) {
            self.strict.push(row.to_vec());
        }
        Ok(())
    }

    /// Keeps the points at which a row is zero.
    pub fn require_zero(&mut self, row: &[i64]) -> Result<()> {
        if self.lies_in(row) {
            return Ok(());
        }
        if self.slide_onto(row)?.is_none() {
            self.cut_at(row)?;
        }
        self.equations += 1;
        Ok(())
    }

    /// If a row is not zero on some line, takes that line out, and moves all else along it onto the row's
    /// hyperplane. Returns the half of the line on which the row is positive.
    fn slide_onto(&mut self, row: &[i64]) -> Result<Option<Vector>> {
        let Some(position) = self.lines.iter().position(|line| dot(row, line) != 0) else {
            return Ok(None);
        };
        let mut line = self.lines.remove(position);
        if dot(row, &line) < 0 {
            line = negative(&line);
        }
        let slope = dot(row, &line);
        let generators = self.generators.iter_mut().map(|g| &mut g.vector);
        for vector in self.lines.iter_mut().chain(generators) {
            let value = dot(row, vector);
            if value != 0 {
                *vector = combination(slope, vector, -value, &line)?;
            }
        }
        Ok(Some(line))
    }

    /// Leaves the generators of the section by a row's hyperplane. Returns those on which the row was positive.
    fn cut_at(&mut self, row: &[i64]) -> Result<Vec<Generator>> {
        let values: Vec<i128> = self.generators().map(|x| dot(row, x)).collect();
        let mut section = Vec::new();
        for (i, &above) in values.iter().enumerate().filter(|(_, value)| **value > 0) {
            for (j, &below) in values.iter().enumerate().filter(|(_, value)| **value < 0) {
                let [first, second] = [i, j].map(|k| &self.generators[k]);
                let tight = first.tight.intersection(&second.tight);
                if self.is_edge(&tight) {
                    let vector = combination(above, &second.vector, -below, &first.vector)?;
                    section.push(Generator { vector, tight });
                }
            }
        }
        let mut positive = Vec::new();
        for (generator, value) in std::mem::take(&mut self.generators).into_iter().zip(values) {
            if value > 0 {
                positive.push(generator);
            } else if value == 0 {
                section.push(generator);
            }
        }
        self.generators = section;
        Ok(positive)
    }

    /// Whether the face on which these inequalities are zero, and which has two generators, has no third.
    fn is_edge(&self, tight: &Bits) -> bool {
        // An edge of the cone has dimension two beyond the lines, which takes so many rows at least.
        let codimension = self.length().saturating_sub(self.lines.len() + 2);
        let mut on_face = self.generators.iter().filter(|g| tight.is_subset(&g.tight));
        tight.len() + self.equations >= codimension && on_face.nth(2).is_none()
    }

    /// One inequality for each facet of the closure.
    pub(crate) fn facet_rows(&self) -> Vec<&Vector> {
        let mut rows = Vec::new();
        let mut faces = Vec::new();
        for (index, row) in self.inequalities.iter().enumerate() {
            let on_row = |&i: &usize| self.generators[i].tight.contains(index);
            let face: Bits = (0..self.generators.len()).filter(on_row).collect();
            if face.len() < self.generators.len() {
                rows.push(row);
                faces.push(face);
            }
        }
        let facets = maximal(&faces).map(|i| rows[i]);
        // A facet of the cone that has no vertex lies at infinity.
        facets.filter(|row| self.touches(row)).collect()
    }
}
