//! The way in to the Gröbner complex and the tropical variety, over each kind of field.

mod exact;
mod inexact;

use super::bases::Bases;
use super::complex::{Walk, Walked};
use super::residue::Residues;
use super::saturation::Forms;
use super::shadow::Term;
use super::variety::{Expected, Found, Hypersurface, Permutation, Search};
use super::{GroebnerComplex, TropicalVariety};
use crate::field::require_prime_residues;
use crate::polynomials::{System, dehomogenized, homogenized};
use crate::{
    AnyFunctions, BasisField, Error, InexactField, Monomial, Options, Polynomial,
    RationalFunctions, Rationals, Result, Ring, TermOrder, ValuedField,
};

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
        (F::GEOMETRY.variety)(problem, &permutations).map_err(|mut error| {
            if is_homogenized && let Error::UndecidedWeight { weight } = &mut error {
                let last = weight.pop().expect("the new variable");
                weight.iter_mut().for_each(|w| *w -= &last);
            }
            error
        })
    }
}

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
            generators: forms.system.iter().map(|f| self.hypersurface(f)).collect(),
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

    /// The variety of a single generator, if there is no other.
    fn principal_variety(&self) -> Result<Option<TropicalVariety>> {
        let [f] = &self.system[..] else {
            return Ok(None);
        };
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
        self.checked(found, Expected::Exactly(&series)).map(Some)
    }
}
