//! The field object, which owns the relations and the names of the generators.

use std::sync::Arc;

use rug::Integer;
use rug::ops::Pow;

use super::ring::Ring;
use crate::{Error, Qp};

/// The greatest degree over Q_p.
pub const MAX_DEGREE: usize = 100;

/// A finite extension of Q_p: unramified, Eisenstein, or the second over the first. Cloning is cheap.
///
/// The uniformizer has valuation 1, and precisions count its powers. It is the generator of the Eisenstein polynomial if
/// there is one, and else p.
///
/// ```
/// use padic::{Extension, Qp};
/// let field = Extension::new(&Qp::new(2)?, "a^2 - 2")?;
/// let x = field.parse("1 + a + O(a^6)")?;
/// assert_eq!((&x * &x).terse().to_string(), "2*a + 3 + O(a^6)");
/// assert_eq!(x.norm()?.terse().to_string(), "15 + O(2^4)");
/// # Ok::<(), padic::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Extension(pub(crate) Arc<Definition>);

#[derive(PartialEq, Eq, Hash)]
pub(crate) struct Definition {
    pub base: Qp,
    pub ring: Ring,
    /// The ramification index.
    pub e: i64,
    /// The name of u, unless f is 1.
    pub unramified: Option<String>,
    /// The name of π, unless e is 1.
    pub eisenstein: Option<String>,
}

impl Extension {
    /// Q_p itself.
    pub(crate) fn trivial(base: &Qp) -> Self {
        Self::unramified(base, None, vec![Integer::new()])
    }

    /// With these coordinates of `u^f`. Nothing is checked.
    pub(crate) fn unramified(base: &Qp, name: Option<&str>, top: Vec<Integer>) -> Self {
        let mut prime = vec![Integer::new(); top.len()];
        prime[0].clone_from(base.prime());
        Self(Arc::new(Definition {
            base: base.clone(),
            ring: Ring::new(top, prime),
            e: 1,
            unramified: name.map(Into::into),
            eisenstein: None,
        }))
    }

    /// Over this unramified field, with these coordinates of `π^e`. Nothing is checked.
    pub(crate) fn with_uniformizer(&self, name: &str, top: Vec<Integer>) -> Self {
        let ring = Ring::new(self.ring().top_of_unramified.clone(), top);
        Self(Arc::new(Definition {
            base: self.base().clone(),
            e: ring.e() as i64,
            ring,
            unramified: self.0.unramified.clone(),
            eisenstein: Some(name.into()),
        }))
    }

    /// Q_p.
    pub fn base(&self) -> &Qp {
        &self.0.base
    }

    /// The prime p.
    pub fn prime(&self) -> &Integer {
        self.base().prime()
    }

    /// Its degree `e f` over Q_p.
    pub fn degree(&self) -> usize {
        self.ring().degree()
    }

    /// The degree f of its residue field over F_p.
    pub fn residue_degree(&self) -> u32 {
        self.ring().f() as u32
    }

    /// The valuation e of p.
    pub fn ramification_index(&self) -> u32 {
        self.e() as u32
    }

    /// The number `q = p^f` of its residues.
    pub fn residue_count(&self) -> Integer {
        self.prime().clone().pow(self.residue_degree())
    }

    /// The names of its generators: that of the unramified part if `f > 1`, and then the uniformizer if `e > 1`.
    pub fn names(&self) -> Vec<&str> {
        let names = self.0.unramified.iter().chain(&self.0.eisenstein);
        names.map(String::as_str).collect()
    }

    pub(crate) fn ring(&self) -> &Ring {
        &self.0.ring
    }

    pub(crate) fn e(&self) -> i64 {
        self.0.e
    }

    /// The digits of p to which the coefficient of `π^j` is known in `O(π^precision)`.
    pub(crate) fn digits_of_row(&self, j: usize, precision: i64) -> i64 {
        (precision - j as i64 + self.e() - 1).div_euclid(self.e())
    }

    pub(crate) fn check_exponent(&self, exponent: i64) -> Result<(), Error> {
        self.base().check_exponent(exponent / self.e())
    }
}
