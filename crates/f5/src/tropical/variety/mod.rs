//! The tropical variety: the weights at which the initial ideal contains no monomial, with multiplicities.

mod curve;
mod direct;
mod hypersurface;
mod prevariety;
mod resultants;
mod search;
mod symmetry;

pub(super) use curve::Curve;
pub(super) use direct::of_points;
pub(super) use hypersurface::Hypersurface;
use itertools::Itertools;
use polyhedra::{Cycle, Faces, Weighted};
pub(super) use prevariety::prevariety;
pub(super) use resultants::Resultants;
pub(super) use search::Search;
pub(super) use symmetry::{Permutation, check_symmetry};

use crate::{Error, HilbertSeries, Options, Result, Status};

/// The tropical variety of an ideal, in the min convention. That of an inhomogeneous ideal lies in the space of its own
/// variables.
///
/// ```
/// use f5::{Options, Rationals, Ring, TermOrder};
/// let ring = Ring::new(Rationals::p_adic(2)?, ["x", "y"], TermOrder::grevlex(2))?;
/// let line = ring.tropical_variety(&ring.parse("x + 2*y + 4")?, &[], &Options::default())?;
/// assert_eq!((line.dimension(), line.degree()), (Some(1), 1));
/// assert_eq!(line.faces().vertices(), [[1, 2, 1]], "the point (2, 1)");
/// assert_eq!(line.faces().f_vector(), [1, 3]);
/// # Ok::<(), f5::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct TropicalVariety {
    status: Status,
    cycle: Cycle,
    faces: Faces,
    degree: u64,
    is_homogeneous: bool,
}

/// The maximal cells of the variety of a homogeneous ideal, before they are checked.
pub(super) struct Found {
    pub cells: Vec<Weighted>,
    pub status: Status,
}

/// What the algebra says of the variety.
pub(super) enum Expected<'a> {
    /// The ideal is saturated by all variables, and has this Hilbert series.
    Exactly(&'a HilbertSeries),
    /// The ideal has this series, but may have components outside the torus.
    AtMost(&'a HilbertSeries),
    /// The cells were found without a basis, so there is no other count.
    Unknown,
}

impl Expected<'_> {
    /// The dimension of the variety and the degree of its cells of that dimension are those of the ideal in the torus
    /// (Maclagan and Sturmfels, 2015, theorem 3.3.5 and corollary 3.6.16).
    fn allows(&self, dimension: Option<usize>, degree: u64) -> bool {
        let (Self::Exactly(series) | Self::AtMost(series)) = self else {
            return true;
        };
        let found = (dimension, degree.into());
        let own = match series.dimension() {
            None | Some(0) => (None, 0.into()),
            dimension => (dimension, series.degree()),
        };
        found == own || matches!(self, Self::AtMost(_)) && found < own
    }
}

impl TropicalVariety {
    /// Checks the cells, in so many coordinates. If the ideal was homogenized, the last coordinate is then set to zero.
    pub(super) fn new(
        found: Found,
        expected: Expected,
        mut coordinates: usize,
        is_homogeneous: bool,
        options: &Options,
    ) -> Result<Self> {
        options.start_stage("checking the balancing and the degree");
        let mut cycle = Cycle::new(found.cells);
        let is_balanced = cycle.is_balanced()?;
        let degree = cycle.degree()?;
        if !is_balanced || !expected.allows(cycle.dimension(), degree) {
            return Err(failed_check(found.status, is_balanced));
        }
        cycle = cycle.without_needless_vertices()?;
        if !is_homogeneous {
            cycle = cycle.chart()?;
            coordinates -= 1;
        }
        let polyhedra = cycle
            .cells()
            .iter()
            .map(|cell| &cell.polyhedron)
            .collect_vec();
        Ok(Self {
            status: found.status,
            faces: Faces::of(coordinates, &polyhedra)?,
            cycle,
            degree,
            is_homogeneous,
        })
    }

    /// [`Status::Certified`] if every lift has this variety, with no component of any dimension missing. Otherwise it is
    /// [`Status::Conditional`]: it holds if some inexact zeros are zero.
    pub fn status(&self) -> Status {
        self.status
    }

    /// The maximal cells with their multiplicities, the greatest dimension first.
    pub fn cycle(&self) -> &Cycle {
        &self.cycle
    }

    /// Their faces: the lineality space, the vertices, the rays and the f-vector.
    pub fn faces(&self) -> &Faces {
        &self.faces
    }

    /// The dimension, which includes that of the lineality space; `None` if the variety is empty.
    pub fn dimension(&self) -> Option<usize> {
        self.cycle.dimension()
    }

    /// The degree of the part of that dimension in the torus.
    pub fn degree(&self) -> u64 {
        self.degree
    }

    /// Whether the generators are homogeneous, so that the variety contains the line through `(1, .., 1)`.
    pub fn is_homogeneous(&self) -> bool {
        self.is_homogeneous
    }
}

fn failed_check(status: Status, is_balanced: bool) -> Error {
    let fault = if is_balanced {
        "do not have the ideal's dimension and degree"
    } else {
        "are not balanced"
    };
    Error::Invalid(if status == Status::Certified {
        format!(
            "the cells that were found {fault}; this is a bug, so please report it with the system"
        )
    } else {
        format!(
            "the precision does not determine the variety: if the inexact zeros are taken to be zero, the cells {fault}"
        )
    })
}
