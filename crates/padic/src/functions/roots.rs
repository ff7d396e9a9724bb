//! Roots and Teichmüller lifts.
//!
//! A unit is the product of its Teichmüller lift and a principal unit. Let `p^m` divide n exactly. The n-th power maps
//! `1 + p^k Z_p` onto `1 + p^(k+m) Z_p` for k ≥ 1, and at p = 2 with m > 0 for k ≥ 2. So the first `k + m` digits of a
//! unit decide whether it has an n-th root, and the root has m significant digits fewer.

use rug::Integer;

use super::residue_roots::{check_index, residue_roots};
use crate::{Error, Padic};

impl Padic {
    /// The square root whose first digits are least, as in Sage. See [`Self::nth_roots`].
    ///
    /// ```
    /// let q2 = padic::Qp::new(2)?;
    /// assert_eq!(q2.element(17, 10)?.sqrt()?, q2.element(233, 9)?);
    /// assert!(matches!(q2.element(3, 10)?.sqrt(), Err(padic::Error::NoValue(_))));
    /// assert!(matches!(q2.element(1, 2)?.sqrt(), Err(padic::Error::Undecided(_))));
    /// # Ok::<(), padic::Error>(())
    /// ```
    pub fn sqrt(&self) -> Result<Padic, Error> {
        self.nth_root(2)
    }

    /// The first of [`Self::nth_roots`], or [`Error::NoValue`].
    pub fn nth_root(&self, n: u32) -> Result<Padic, Error> {
        let first = self.first_roots(n, 1)?.pop();
        first.ok_or_else(|| Error::NoValue(format!("{self:#} has no {}", root_name(n))))
    }

    /// All n-th roots in Q_p, by their first digits.
    ///
    /// If some lifts have a root and others have none, this is [`Error::Undecided`]. The one exception is an inexact
    /// zero, whose root is the least ball that holds the roots of those lifts that have one.
    pub fn nth_roots(&self, n: u32) -> Result<Vec<Padic>, Error> {
        self.first_roots(n, usize::MAX)
    }

    fn first_roots(&self, n: u32, wanted: usize) -> Result<Vec<Padic>, Error> {
        let field = &self.field;
        check_index(field, n)?;
        let Some(valuation) = self.valuation().filter(|_| n > 1) else {
            return Ok(vec![self.clone()]);
        };
        let index = i64::from(n);
        let Some(unit) = self.unit_part() else {
            return Ok(vec![field.unknown(-(-valuation).div_euclid(index))]);
        };
        if valuation % index != 0 {
            return Ok(Vec::new());
        }
        let roots = unit.roots_of_unit(n, wanted, self)?;
        (roots.iter().map(|root| root.shift(valuation / index))).collect()
    }

    /// For the unit part of `whole`, which errors name.
    fn roots_of_unit(&self, n: u32, wanted: usize, whole: &Padic) -> Result<Vec<Padic>, Error> {
        let field = &self.field;
        let lost = field.remove_prime(&mut n.into());
        let has_sign = field.is_two() && lost > 0;
        let deciding = lost + if has_sign { 2 } else { 1 };

        let residues = residue_roots(field, &self.residue(1)?, n);
        if residues.is_empty() || !self.agrees_with(&self.teichmuller(deciding)?) {
            return Ok(Vec::new());
        }
        let Some(digits) = self.absolute_precision() else {
            return Err(whole.needs_precision(&root_name(n)));
        };
        if digits < deciding {
            return Err(Error::Undecided(format!(
                "some lifts of {whole:#} have a {} and others have none; {deciding} significant digits decide it",
                root_name(n)
            )));
        }
        let starts = match has_sign {
            true => vec![Integer::from(1), Integer::from(-1)],
            false => residues,
        };
        let root = |start| self.root_near(start, &n.into(), digits - lost);
        starts.into_iter().take(wanted).map(root).collect()
    }

    /// Newton's iteration for `y^n = self`, to so many digits. `start^n` must have the digits that decide that there is a root.
    fn root_near(&self, start: Integer, n: &Integer, digits: i64) -> Result<Padic, Error> {
        let field = &self.field;
        let working = digits + field.remove_prime(&mut n.clone());
        let modulus = field.power(working);
        let mut root = start;
        loop {
            let power = root.clone().pow_mod(n, &modulus).expect("n is positive");
            let error = self.try_div(&field.element(power, working)?)? - 1;
            let change = error * &root / n;
            if change.is_inexact_zero() {
                return field.element(root, digits);
            }
            root += change.lift().numer();
        }
    }

    /// The Teichmüller lift to this absolute precision: the root of `x^p = x` that is congruent to this integer
    /// modulo p. So at p = 2 it is 0 or 1, as in Sage; PARI's is ±1.
    pub fn teichmuller(&self, precision: i64) -> Result<Padic, Error> {
        let field = &self.field;
        field.check_exponent(precision)?;
        let residue = self.residue(1)?;
        if residue == 0 {
            return Ok(field.zero());
        }
        let order = Integer::from(field.prime() - 1u32);
        let lift = field.one().root_near(residue, &order, precision.max(1))?;
        lift.truncate(precision)
    }
}

pub(crate) fn root_name(n: u32) -> String {
    match n {
        2 => "square root".into(),
        3 => "cube root".into(),
        _ => format!("root of index {n}"),
    }
}
