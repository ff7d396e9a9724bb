//! The way in to the Gröbner complex and the tropical variety, over each kind of field.

mod exact;
mod inexact;

use polyhedra::{Cycle, Weighted};

use super::bases::Bases;
use super::complex::{Walk, Walked};
use super::residue::Residues;
use super::saturation::Forms;
use super::shadow::Term;
use super::variety::{
    Curve, Expected, Found, Hypersurface, Permutation, Resultants, Search, prevariety,
};
use super::{GroebnerComplex, TropicalVariety};
use crate::field::require_prime_residues;
use crate::polynomials::{System, dehomogenized, homogenized};
use crate::{
    AnyFunctions, BasisField, Error, InexactField, Monomial, Options, Polynomial,
    RationalFunctions, Rationals, Result, Ring, TermOrder, ValuedField,
};
use padic::shorthands::FieldExt;

/// A field over which [`Ring::groebner_complex`] and [`Ring::tropical_variety`] work: Q, K(t), or an [`InexactField`].
pub trait GeometryField: BasisField {
    #[doc(hidden)]
    const GEOMETRY: Geometry<Self>;
}

/// The methods that depend on the kind of field.
pub struct Geometry<F: ValuedField> {
    complex: fn(Problem<F>) -> Result<GroebnerComplex<F>>,
    variety: fn(Problem<F>, &[Permutation]) -> Result<TropicalVariety>,
}

impl GeometryField for Rationals {
    const GEOMETRY: Geometry<Self> = Geometry {
        complex: exact::complex_over_q,
        variety: exact::variety_over_q,
    };
}

impl<K: ValuedField> GeometryField for RationalFunctions<K> {
    const GEOMETRY: Geometry<Self> = Geometry {
        complex: exact::complex_over_functions,
        variety: exact::variety_over_functions,
    };
}

impl GeometryField for AnyFunctions {
    const GEOMETRY: Geometry<Self> = Geometry {
        complex: exact::complex_over_functions,
        variety: exact::variety_over_functions,
    };
}

impl<F: InexactField> GeometryField for F {
    const GEOMETRY: Geometry<Self> = Geometry {
        complex: inexact::complex,
        variety: inexact::variety,
    };
}

impl<F: GeometryField> Ring<F> {
    /// The Gröbner complex of an ideal, on all of rayon's threads. An inhomogeneous ideal is homogenized, with a new last
    /// variable. With the trivial valuation, this is the Gröbner fan. The ring's order plays no part.
    ///
    /// Under [`Tracking::Optimal`](crate::Tracking::Optimal) each cell has the precisions of its reduced basis. With
    /// [`Options::certify`], a cell that would rest on a random test is left undecided. See [`GroebnerComplex`] for an example.
    pub fn groebner_complex(
        &self,
        system: &System<F>,
        options: &Options,
    ) -> Result<GroebnerComplex<F>> {
        (F::GEOMETRY.complex)(Problem::new(self, system, options)?)
    }

    /// The tropical variety of an ideal, on all of rayon's threads. The ring's order plays no part.
    ///
    /// Each of the `symmetries` lists the position of the image of each variable. It must fix the ideal up to signs of the
    /// variables, which is checked, and it needs an exact field. See [`TropicalVariety`] for an example.
    pub fn tropical_variety(
        &self,
        system: &System<F>,
        symmetries: &[Vec<usize>],
        options: &Options,
    ) -> Result<TropicalVariety> {
        let problem = Problem::new(self, system, options)?;
        let permutation = |images: &Vec<usize>| {
            Permutation::new(images, self.variables().len(), problem.variables())
        };
        let permutations: Vec<Permutation> =
            symmetries.iter().map(permutation).collect::<Result<_>>()?;
        let is_homogenized = problem.is_homogenized;
        (F::GEOMETRY.variety)(problem, &permutations)
            .map_err(|error| in_chart(error, is_homogenized))
    }

    /// The intersection of the tropical hypersurfaces of these polynomials, for every lift. It holds the tropical variety, and equals it if
    /// they are a tropical basis. Its cells have no multiplicities, and are all given the number 1.
    ///
    /// ```
    /// use f5::{Options, Rationals, Ring, TermOrder};
    /// let ring = Ring::new(Rationals::p_adic(2)?, ["x", "y"], TermOrder::grevlex(2))?;
    /// let system = ring.parse("x + y + 1, x + 3*y + 5")?;
    /// let prevariety = ring.tropical_prevariety(&system, &Options::default())?;
    /// let variety = ring.tropical_variety(&system, &[], &Options::default())?;
    /// assert_eq!((prevariety.dimension(), variety.dimension()), (Some(1), Some(0)));
    /// assert!(prevariety.point_outside(variety.cycle())?.is_some());
    /// # Ok::<(), f5::Error>(())
    /// ```
    pub fn tropical_prevariety(&self, system: &System<F>, options: &Options) -> Result<Cycle> {
        let problem = Problem::new(self, system, options)?;
        let is_homogenized = problem.is_homogenized;
        let cells = prevariety(
            &problem.hypersurfaces(&problem.system),
            problem.variables(),
            options,
        );
        let cells = cells
            .map_err(|error| in_chart(error, is_homogenized))?
            .into_iter();
        let cells = cells.map(|polyhedron| Weighted {
            polyhedron,
            multiplicity: 1,
        });
        let cycle = Cycle::new(cells.collect()).without_needless_vertices()?;
        Ok(if is_homogenized {
            cycle.chart()?
        } else {
            cycle
        })
    }
}

/// The weight that an error names, without the new variable.
fn in_chart(mut error: Error, is_homogenized: bool) -> Error {
    if is_homogenized && let Error::UndecidedWeight { weight } = &mut error {
        let last = weight.pop().expect("the new variable");
        weight.iter_mut().for_each(|w| *w -= &last);
    }
    error
}

/// A system is sparse if a degree of its quotient has so many monomials for each of its terms.
const SPARSE: usize = 16;

/// What the coefficients do in the bases of a search.
#[derive(Clone, Copy)]
enum Coefficients {
    /// As those of Q, which is searched at a finite precision first.
    StayShort,
    /// As those of K(t).
    Swell,
}

const FIRST_BASIS: &str = "computing a first basis of the ideal";

/// A ring, and a system in it.
type Chart<F> = (Ring<F>, Vec<Polynomial<<F as ValuedField>::Element>>);

/// Generators that are homogeneous, or have been made so with a new last variable.
struct Problem<'a, F: ValuedField> {
    ring: Ring<F>,
    system: Vec<Polynomial<F::Element>>,
    is_homogenized: bool,
    options: &'a Options,
}

impl<'a, F: ValuedField> Problem<'a, F> {
    fn new(ring: &Ring<F>, system: &System<F>, options: &'a Options) -> Result<Self> {
        require_prime_residues(ring.field(), "tropical geometry")?;
        if ring.field().as_extension().is_some() {
            return Err(Error::Invalid(
                "tropical geometry is not carried over to extensions of Q_p".into(),
            ));
        }
        system.iter().try_for_each(|f| ring.check(f))?;
        if ring.variables().is_empty() {
            return Err(Error::Invalid(
                "the ring has no variable, so there are no weights".into(),
            ));
        }
        let mut system: Vec<_> = system.iter().filter(|f| !f.is_zero()).cloned().collect();
        let mut names = ring.variables().to_vec();
        let is_homogenized = !system.iter().all(Polynomial::is_homogeneous);
        if is_homogenized {
            system.iter().try_for_each(|f| ring.check_degree(f))?;
            system = system.iter().map(homogenized).collect();
            names.push(ring.free_variable());
        }
        let order = TermOrder::grevlex(names.len());
        Ok(Self {
            ring: Ring::new(ring.field().clone(), names, order)?,
            system,
            is_homogenized,
            options,
        })
    }

    fn variables(&self) -> usize {
        self.ring.variables().len()
    }

    fn all_variables(&self) -> Vec<usize> {
        (0..self.variables()).collect()
    }

    fn residues(&self) -> Result<Residues> {
        Residues::new(
            &self.ring.field().residue_characteristic(),
            self.variables(),
            self.options,
        )
    }

    fn walk(&self, bases: &dyn Bases, first: Vec<Monomial>) -> Result<Walked> {
        let walk = Walk {
            bases,
            residues: self.residues()?,
            variables: self.variables(),
            options: self.options,
        };
        walk.run(first)
    }

    /// The chart in which the last variable is 1.
    fn chart(&self, system: &System<F>) -> Result<Chart<F>> {
        let last = self.variables() - 1;
        let order = TermOrder::grevlex(last).degree_first();
        let ring = Ring::new(
            self.ring.field().clone(),
            &self.ring.variables()[..last],
            order,
        )?;
        Ok((ring, system.iter().cloned().map(dehomogenized).collect()))
    }

    fn hypersurface(&self, f: &Polynomial<F::Element>) -> Hypersurface {
        Hypersurface::new(Term::all(self.ring.field(), f).iter())
    }

    fn hypersurfaces(&self, system: &System<F>) -> Vec<Hypersurface> {
        system.iter().map(|f| self.hypersurface(f)).collect()
    }

    /// Whether linear algebra in the quotient, which is dense, would be wasted on it. The generators are taken to be regular.
    fn is_sparse(&self) -> bool {
        let degrees = self.system.iter().map(|f| f.lead().degree() as u32);
        let series = crate::HilbertSeries::of_ring(self.variables()).cut_by(degrees.clone());
        let terms: usize = self.system.iter().map(|f| f.terms.len()).sum();
        series.coefficient(degrees.max().unwrap_or(0)) > SPARSE * terms
    }

    /// The variety, if it needs no Gröbner basis. With symmetries, the search is left to use them.
    fn without_bases(
        &self,
        symmetries: &[Permutation],
        coefficients: Coefficients,
    ) -> Result<Option<TropicalVariety>> {
        if let [f] = &self.system[..] {
            return self.principal_variety(f).map(Some);
        }
        // The bases of a linear space cost nothing.
        if !symmetries.is_empty() || self.system.iter().all(|f| f.degree() == Some(1)) {
            return Ok(None);
        }
        // Solving is the faster way to a finite set, unless it is sparse.
        if self.system.len() + 1 == self.variables() && !self.is_sparse() {
            return Ok(None);
        }
        let field = self.ring.field();
        let digits = |f: &Polynomial<F::Element>| {
            let known = f.terms.iter().filter(|(_, c)| field.is_known(c));
            let terms = known.map(|(m, c)| (m.clone(), field.leading_digit(c)));
            Polynomial {
                terms: terms.collect(),
            }
        };
        let curve = Curve {
            generators: self.hypersurfaces(&self.system),
            digits: self.system.iter().map(digits).collect(),
            residues: self.residues()?,
            variables: self.variables(),
            options: self.options,
        };
        // A resultant of dense resultants costs more than a cheap basis. Otherwise we eliminate until a plane is reached.
        let most_depth = || match coefficients {
            Coefficients::StayShort if !self.is_sparse() => 1,
            _ => self.system.len().saturating_sub(1),
        };
        let mut resultants = None;
        let mut source = || {
            let resultants = resultants.get_or_insert_with(|| {
                Resultants::new(field, &self.system, most_depth(), self.options)
            });
            Ok(resultants.next()?.map(|f| self.hypersurface(f)))
        };
        let found = curve.find(&mut source)?;
        found
            .map(|found| self.checked(found, Expected::Unknown))
            .transpose()
    }

    /// The cells of the variety of these forms, which have the same zeros in the torus as the problem's.
    fn search(
        &self,
        bases: &dyn Bases,
        forms: &Forms<F::Element>,
        symmetries: &[Permutation],
    ) -> Result<Found> {
        let dimension = forms.series.dimension().unwrap_or(0);
        // A complete intersection is unmixed, and so is what is left of it in the torus.
        let is_unmixed = [&self.system, &forms.system]
            .iter()
            .any(|system| system.len() + dimension == self.variables());
        let search = Search {
            bases,
            residues: self.residues()?,
            generators: self.hypersurfaces(&forms.system),
            variables: self.variables(),
            greatest_dimension: dimension,
            least_dimension: if is_unmixed { dimension } else { 0 },
            is_linear: forms.system.iter().all(|f| f.degree() == Some(1)),
            symmetries,
            options: self.options,
        };
        search.run()
    }

    fn checked(&self, found: Found, expected: Expected) -> Result<TropicalVariety> {
        self.options.check_cells(found.cells.len())?;
        TropicalVariety::new(
            found,
            expected,
            self.variables(),
            !self.is_homogenized,
            self.options,
        )
    }

    /// The variety of a single generator.
    fn principal_variety(&self, f: &Polynomial<F::Element>) -> Result<TropicalVariety> {
        let found = self.hypersurface(f).variety(self.options)?;
        // The monomials that may be zero lie within the Newton polytope of the others, or the variety is undecided.
        let power = |i: usize| {
            f.terms
                .iter()
                .map(|(m, _)| m.exponents()[i])
                .min()
                .unwrap_or(0)
        };
        let content: u32 = (0..self.variables()).map(power).sum();
        let degree = f.lead().degree() as u32 - content;
        let series = crate::HilbertSeries::of_ring(self.variables()).cut_by([degree]);
        self.checked(found, Expected::Exactly(&series))
    }
}
