//! Roots and Teichmüller lifts.
//!
//! Let `c = e/(p - 1)`. The p-th power takes `1 + t π^k` to the level `min(p k, k + e)`, where its digit is an F_p-linear function
//! of the residue t. That function is bijective, unless `k = c` and the field has a p-th root of unity other than 1. So all y
//! whose p-th power lies in a ball are found digit by digit up to c, and by Newton's iteration beyond.
//!
//! Let `p^m` divide n exactly, with `m > 0`. All of `1 + O(π^r)` are n-th powers if `r > c + m e`, or if `r = c + m e` and there is
//! no such root of unity. With fewer digits and `m = 1`, a number has a lift that is no n-th power. For `m > 1` that can fail: over
//! `Q_2(√3)` all of `1 + O(π^6)` are fourth powers. But the roots of 1 and of 9 then lie in different balls, so none are given.

use rug::Integer;

use crate::extension::Extension;
use crate::extension::ExtensionElement;
use crate::functions::{FiniteField, check_index, residue_roots, root_name};
use crate::{Error, Matrix, Padic};

impl Extension {
    /// All exact t among the digits for which `(1 + t π^level)^p` has the first digit that `wanted` has at the level that it reaches.
    fn digits_of_root(
        &self,
        level: i64,
        wanted: &ExtensionElement,
    ) -> Result<Vec<ExtensionElement>, Error> {
        let base = self.base();
        let f = self.ring().f();
        let reached = self.level_of_power(level);
        let digit = |unit: &ExtensionElement| (unit - 1).shift(-reached)?.residue();
        let mut columns = Vec::new();
        for i in 0..f {
            let unit = (self.monomial(i).shift(level)? + 1).truncate(reached + 1)?;
            columns.push(digit(&unit.by_squaring(self.prime())?)?);
        }
        columns.push(digit(wanted)?);
        let entry = |i: usize, j: usize| base.normalize(columns[j][i].clone(), 0, 1);
        let kernel = Matrix::from_fn(base, f, f + 1, entry).kernel().basis;

        // The kernel has dimension 1, or at the level c perhaps 2. There p is at most `e + 1`.
        let mut vectors = vec![vec![base.zero(); f + 1]];
        for row in kernel.rows() {
            let multiples = |vector: &Vec<Padic>| {
                let sum = |k: u32| Vec::from_iter(vector.iter().zip(row).map(|(a, b)| a + b * k));
                Vec::from_iter((0..self.prime().to_u32_wrapping()).map(sum))
            };
            vectors = vectors.iter().flat_map(multiples).collect();
        }
        let mut digits = Vec::new();
        for vector in vectors {
            let mut residues = vector
                .iter()
                .map(|c| c.residue(1))
                .collect::<Result<Vec<_>, _>>()?;
            if residues.pop() == Some(Integer::from(self.prime() - 1u32)) {
                digits.push(self.integral(residues));
            }
        }
        Ok(digits)
    }

    /// The significant digits that decide whether a number has an n-th root, where `p^m` divides n exactly.
    fn deciding_digits(&self, m: i64) -> Result<i64, Error> {
        if m == 0 {
            return Ok(1);
        }
        let critical = self.critical_level();
        let is_whole = Integer::from(self.prime() - 1u32) * critical == self.e();
        let is_bijective = is_whole && self.digits_of_root(critical, &self.one())?.len() == 1;
        Ok(critical + m * self.e() + i64::from(!is_bijective))
    }
}

impl ExtensionElement {
    /// The square root whose first digits are least. See [`Self::nth_roots`].
    pub fn sqrt(&self) -> Result<Self, Error> {
        self.nth_root(2)
    }

    /// The first of [`Self::nth_roots`], or [`Error::NoValue`].
    pub fn nth_root(&self, n: u32) -> Result<Self, Error> {
        let first = self.nth_roots(n)?.into_iter().next();
        first.ok_or_else(|| Error::NoValue(format!("{self:#} has no {}", root_name(n))))
    }

    /// All n-th roots in the field, by their first digits, each at the best precision.
    ///
    /// If some lift has a root, but the digits are too few to show that all have, this is [`Error::Undecided`]. The one exception is an inexact
    /// zero, whose root is the least ball that holds the roots of those lifts that have one.
    pub fn nth_roots(&self, n: u32) -> Result<Vec<Self>, Error> {
        let field = &self.field;
        check_index(field, n)?;
        let Some(valuation) = self.valuation().filter(|_| n > 1) else {
            return Ok(vec![self.clone()]);
        };
        let index = i64::from(n);
        if self.is_inexact_zero() {
            return Ok(vec![field.big_oh(-(-valuation).div_euclid(index))?]);
        }
        if valuation % index != 0 {
            return Ok(Vec::new());
        }
        let mut tame = Integer::from(n);
        let m = field.base().remove_prime(&mut tame);
        let deciding = field.deciding_digits(m)?;
        let digits = self.relative_precision().unwrap_or(deciding);
        let unit = self.truncate(valuation + digits)?.shift(-valuation)?;

        let starts = residue_roots(field, &unit.leading_code(), tame.to_u32_wrapping());
        let near = |start: &Integer| unit.root_near(field.digit(start), &tame, digits);
        let mut roots = starts.iter().map(near).collect::<Result<Vec<_>, _>>()?;
        for _ in 0..m {
            roots = roots
                .iter()
                .map(Self::preimages_of_power)
                .collect::<Result<Vec<_>, _>>()?
                .concat();
        }
        if !roots.is_empty() && self.is_exact() {
            return Err(self.needs_precision(&root_name(n)));
        }
        if !roots.is_empty() && digits < deciding {
            let doubt = match m {
                1 => format!(
                    "some lifts of {self:#} have a {} and others have none",
                    root_name(n)
                ),
                _ => format!("{self:#} has too few digits to give a {}", root_name(n)),
            };
            return Err(Error::Undecided(format!(
                "{doubt}; {deciding} significant digits decide it"
            )));
        }
        // Two roots differ at the level c at the latest.
        let first_digits = |root: &Self| {
            let digits = root.truncate(field.critical_level() + 1).ok()?.digits()?;
            Some(Vec::from_iter(digits.iter().map(|digit| field.code(digit))))
        };
        roots.sort_by_cached_key(first_digits);
        roots
            .iter()
            .map(|root| root.shift(valuation / index))
            .collect()
    }

    /// For an inexact unit: disjoint balls that together are all y whose p-th power lies in it.
    fn preimages_of_power(&self) -> Result<Vec<Self>, Error> {
        let field = &self.field;
        let prime = field.prime();
        let known = self.absolute_precision().expect("it is inexact");
        let digits = ((known - field.e()).max(1)..)
            .find(|&k| field.level_of_power(k) >= known)
            .expect("the levels rise");
        let error = |y: &Self| self.try_div(&y.at_precision(known)?.by_squaring(prime)?);
        let is_right_below = |error: &Self, level: i64| {
            (error - 1).valuation() >= Some(field.level_of_power(level).min(known))
        };

        let residue = field.raised(&self.leading_code(), &(field.residue_count() / prime));
        let mut starts = vec![field.digit(&residue)];
        let searched = digits.min(field.critical_level() + 1);
        for level in 1..searched {
            for y in std::mem::take(&mut starts) {
                let error = error(&y)?;
                if is_right_below(&error, level) {
                    for digit in field.digits_of_root(level, &error)? {
                        starts.push(&y * (digit.shift(level)? + 1));
                    }
                }
            }
        }
        let mut roots = Vec::new();
        for y in starts {
            if is_right_below(&error(&y)?, searched) {
                roots.push(self.root_near(y, prime, digits)?);
            }
        }
        Ok(roots)
    }

    /// Newton's iteration for `y^n = self`, to so many digits. The start must have them all, or else those that tell the roots apart.
    fn root_near(&self, start: Self, n: &Integer, digits: i64) -> Result<Self, Error> {
        let field = &self.field;
        let index = field.exact(n);
        let working = digits + index.valuation().expect("n is positive");
        let mut root = start.at_precision(working)?;
        loop {
            let error = self.try_div(&root.by_squaring(n)?)? - 1;
            if error.is_inexact_zero() {
                return root.truncate(digits);
            }
            root = (error * &root / &index).at_precision(working)? + root;
        }
    }

    /// The Teichmüller lift to this absolute precision: the root of `x^q = x` that is congruent to this integer modulo π.
    pub fn teichmuller(&self, precision: i64) -> Result<Self, Error> {
        let field = &self.field;
        let start = field.integral(self.residue()?);
        if start.is_exact_zero() {
            return Ok(start);
        }
        let order = field.residue_count() - 1u32;
        field
            .one()
            .root_near(start, &order, precision.max(1))?
            .truncate(precision)
    }
}
