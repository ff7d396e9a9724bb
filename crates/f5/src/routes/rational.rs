//! The routes over Q.

use rug::Rational;

use super::race::race;
use crate::{Algorithm, Error, GroebnerBasis, Options, Polynomial, Rationals, Result, Ring};

/// Operations on short fractions that may be spent for a proof before any other route starts.
const DIRECT_BUDGET: u64 = 20_000;

impl Ring<Rationals> {
    /// The reduced basis by the fastest route. A small system is done in fractions. For a larger one,
    /// [`Ring::sparse_basis`] and [`Ring::modular_basis`] take turns until one arrives, with F4 in fractions in reserve.
    ///
    /// ```
    /// use f5::{Options, Rationals, Ring, TermOrder};
    /// let ring = Ring::new(Rationals::p_adic(2)?, ["x", "y"], TermOrder::grevlex(2))?;
    /// let basis = ring.fast_basis(&ring.parse("2*x + 3*y")?, &Options::default().certify(true))?;
    /// assert_eq!(ring.format(&basis.reduced()?[0]), "y + 2/3*x");
    /// # Ok::<(), f5::Error>(())
    /// ```
    pub fn fast_basis(&self, system: &[Polynomial<Rational>], options: &Options) -> Result<GroebnerBasis<Rationals>> {
        if self.order().is_affine() {
            return self.affine_basis(system, options, |ring, system| ring.fast_basis(system, options));
        }
        let in_fractions = |options: &Options| self.groebner_basis(system, options)?.to_reduced(options);
        let f4 = |options: &Options| in_fractions(&options.clone().algorithm(Algorithm::F4).without_counts());
        // Operations on long coefficients count for more.
        let longest =
            system.iter().flat_map(|f| &f.terms).map(|(_, c)| crate::field::rational_bits(c)).max().unwrap_or(0);
        let limited = options.clone().budget(DIRECT_BUDGET / (1 + longest / 256));
        for direct in [&in_fractions as &dyn Fn(&Options) -> _, &f4] {
            match direct(&limited) {
                Err(Error::TooLarge(_)) => {}
                result => return result,
            }
        }
        // A worker of rayon that waits for the race cannot serve its routes, so they then get a pool of their
        // own, with a thread more for each route that waits.
        let pool = || rayon::ThreadPoolBuilder::new().num_threads(rayon::current_num_threads() + 1).build().ok();
        let pool = rayon::current_thread_index().and_then(|_| pool());
        let parallel = |route: &(dyn Fn() -> Result<GroebnerBasis<Rationals>> + Sync)| {
            pool.as_ref().map_or_else(route, |pool| pool.install(route))
        };
        let sparse = |options: &Options| parallel(&|| self.sparse_basis(system, options));
        let dense = |options: &Options| parallel(&|| self.modular_basis(system, options));
        // Under a monomial order, the dense route has no tropical stage to save on.
        match self.field().completion {
            Some(_) => race(&[&sparse, &dense], &[&f4], 0, options),
            None => race(&[&sparse], &[&dense, &f4], 0, options),
        }
    }
}
