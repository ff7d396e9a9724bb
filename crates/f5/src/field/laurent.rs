//! Laurent series with `O(t^N)`, over an exact field of coefficients.

use padic::univariate::Univariate;
use rug::{Assign, Integer, Rational};

use super::{FieldExt, InexactField, Valuation, ValuedField};
use crate::notation::{check_name, join_terms, power};
use crate::{Error, Result};

/// The field K((t)) with the t-adic valuation, for K = [`PrimeField`](crate::PrimeField) or
/// [`Rationals::trivial`](crate::Rationals::trivial). Its precision rules are those of Q_p.
///
/// ```
/// use f5::{Laurent, Rationals, ValuedField};
/// let field = Laurent::new(Rationals::trivial(), "t", 3)?;
/// let one_plus_t = field.add(&field.one(), &field.constant("t").unwrap());
/// assert_eq!(field.format(&field.inv(&one_plus_t).unwrap()), "1 - t + t^2 + O(t^3)");
/// # Ok::<(), f5::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Laurent<K> {
    base: K,
    variable: String,
    inverse_terms: i64,
}

/// An element of [`Laurent`]: a Laurent polynomial, exact or with a term `O(t^N)`.
///
/// ```
/// use f5::{InexactField, Laurent, PrimeField};
/// let series = Laurent::new(PrimeField::new(2)?, "t", 9)?.expansion(&0b1010.into(), 9);
/// assert_eq!(series.terms().collect::<Vec<_>>(), [(1, &1), (2, &0), (3, &1)]);
/// # Ok::<(), f5::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Series<C> {
    /// The exponent of the first coefficient; 0 if there is none.
    start: i64,
    /// The first and the last are not zero, and all come before the precision.
    coefficients: Vec<C>,
    precision: Option<i64>,
}

impl<C> Series<C> {
    /// Exponents and coefficients, from the first known non-zero term to the last.
    pub fn terms(&self) -> impl Iterator<Item = (i64, &C)> {
        (self.start..).zip(&self.coefficients)
    }

    fn end(&self) -> i64 {
        self.start + self.coefficients.len() as i64
    }
}

fn least(a: Option<i64>, b: Option<i64>) -> Option<i64> {
    a.into_iter().chain(b).min()
}

impl<K: ValuedField> Laurent<K> {
    /// Series in `variable`. The inverse of an exact series that is not a monomial is cut off
    /// after `inverse_terms` terms.
    pub fn new(base: K, variable: &str, inverse_terms: u32) -> Result<Self> {
        check_name(variable)?;
        if !base
            .rational(&base.residue_characteristic().into())
            .is_some_and(|p| base.is_exact_zero(&p))
            || base.big_oh(&base.one()).is_some()
        {
            return Err(Error::Invalid(
                "the coefficients of a series must have the trivial valuation".into(),
            ));
        }
        if inverse_terms == 0 {
            return Err(Error::Invalid("an inverse needs at least one term".into()));
        }
        Ok(Self {
            base,
            variable: variable.to_owned(),
            inverse_terms: inverse_terms.into(),
        })
    }

    pub(crate) fn base(&self) -> &K {
        &self.base
    }

    /// The exact series with these coefficients, from the constant up.
    pub(crate) fn polynomial(&self, coefficients: &[K::Element]) -> Series<K::Element> {
        self.series(0, coefficients.to_vec(), None)
    }

    fn series(
        &self,
        start: i64,
        mut coefficients: Vec<K::Element>,
        precision: Option<i64>,
    ) -> Series<K::Element> {
        if let Some(precision) = precision {
            coefficients.truncate(precision.saturating_sub(start).max(0) as usize);
        }
        let significant = |c: &K::Element| !self.base.is_exact_zero(c);
        coefficients.truncate(
            coefficients
                .iter()
                .rposition(significant)
                .map_or(0, |last| last + 1),
        );
        let Some(zeros) = coefficients.iter().position(significant) else {
            return Series {
                start: 0,
                coefficients,
                precision,
            };
        };
        if zeros > 0 {
            coefficients.drain(..zeros);
        }
        Series {
            start: start + zeros as i64,
            coefficients,
            precision,
        }
    }

    /// `sum + a b`, in the sum's own memory.
    fn plus_product(
        &self,
        sum: Series<K::Element>,
        a: &Series<K::Element>,
        b: &Series<K::Element>,
    ) -> Series<K::Element> {
        let (Some(u), Some(v)) = (
            self.valuation(a).lower_bound(),
            self.valuation(b).lower_bound(),
        ) else {
            return sum;
        };
        let of_product = least(a.precision.map(|n| n + v), b.precision.map(|n| n + u));
        let precision = least(sum.precision, of_product);
        let limit = precision.unwrap_or(i64::MAX);
        let Series {
            mut start,
            mut coefficients,
            ..
        } = sum;
        // The product's known terms are those from `first` to before `end`.
        let first = u + v;
        let end = limit.min(a.end() + b.end() - 1);
        if !a.coefficients.is_empty() && !b.coefficients.is_empty() && first < end {
            if coefficients.is_empty() || start >= limit {
                coefficients.clear();
                start = first;
            }
            if first < start {
                coefficients.splice(..0, (first..start).map(|_| self.base.zero()));
                start = first;
            }
            let places = (first - start) as usize..(end - start) as usize;
            coefficients.resize(coefficients.len().max(places.end), self.base.zero());
            self.base
                .add_product(&mut coefficients[places], &a.coefficients, &b.coefficients);
        }
        self.series(start, coefficients, precision)
    }

    fn power_of_t(&self, exponent: i64) -> String {
        if exponent == 0 {
            "1".into()
        } else {
            power(&self.variable, exponent)
        }
    }
}

impl<K: ValuedField> ValuedField for Laurent<K> {
    type Element = Series<K::Element>;

    fn zero(&self) -> Self::Element {
        Series {
            start: 0,
            coefficients: Vec::new(),
            precision: None,
        }
    }

    fn one(&self) -> Self::Element {
        self.series(0, vec![self.base.one()], None)
    }

    fn rational(&self, value: &Rational) -> Option<Self::Element> {
        Some(self.series(0, vec![self.base.rational(value)?], None))
    }

    fn add(&self, a: &Self::Element, b: &Self::Element) -> Self::Element {
        let precision = least(a.precision, b.precision);
        let limit = precision.unwrap_or(i64::MAX);
        let visible = || {
            [a, b]
                .into_iter()
                .filter(|s| !s.coefficients.is_empty() && s.start < limit)
        };
        let start = visible().map(|s| s.start).min().unwrap_or(0);
        let end = visible().map(|s| s.end().min(limit)).max().unwrap_or(0);
        let mut sum = vec![self.base.zero(); (end - start) as usize];
        for series in visible() {
            for (entry, c) in sum[(series.start - start) as usize..]
                .iter_mut()
                .zip(&series.coefficients)
            {
                *entry = self.base.add(entry, c);
            }
        }
        self.series(start, sum, precision)
    }

    fn neg(&self, a: &Self::Element) -> Self::Element {
        self.series(
            a.start,
            a.coefficients.iter().map(|c| self.base.neg(c)).collect(),
            a.precision,
        )
    }

    fn mul(&self, a: &Self::Element, b: &Self::Element) -> Self::Element {
        self.plus_product(self.zero(), a, b)
    }

    fn add_multiple(
        &self,
        row: &mut [Self::Element],
        factor: &Self::Element,
        columns: &[u32],
        values: &[Self::Element],
    ) {
        for (&column, value) in columns.iter().zip(values) {
            let entry = &mut row[column as usize];
            *entry = self.plus_product(std::mem::replace(entry, self.zero()), factor, value);
        }
    }

    fn inv(&self, a: &Self::Element) -> Option<Self::Element> {
        let ring = Univariate(&self.base);
        if a.coefficients.len() <= 1 {
            let precision = a.precision.map(|n| n - 2 * a.start);
            return Some(self.series(
                -a.start,
                ring.inverse_series(&a.coefficients, 1)?,
                precision,
            ));
        }
        let terms = a.precision.map_or(self.inverse_terms, |n| n - a.start);
        Some(self.series(
            -a.start,
            ring.inverse_series(&a.coefficients, terms as usize)?,
            Some(terms - a.start),
        ))
    }

    fn valuation(&self, a: &Self::Element) -> Valuation {
        if a.coefficients.is_empty() {
            a.precision.map_or(Valuation::Infinite, Valuation::AtLeast)
        } else {
            Valuation::Known(a.start)
        }
    }

    fn residue_characteristic(&self) -> Integer {
        self.base.residue_characteristic()
    }

    fn residue_degree(&self) -> u32 {
        self.base.residue_degree()
    }

    fn encloses(&self) -> bool {
        self.base.encloses()
    }

    fn leading_digit(&self, a: &Self::Element) -> Rational {
        a.coefficients
            .first()
            .map(|c| self.base.leading_digit(c))
            .unwrap_or_default()
    }

    fn format(&self, a: &Self::Element) -> String {
        let known = a.terms().filter(|(_, c)| !self.base.is_exact_zero(c));
        let big_oh = a
            .precision
            .map(|n| ("1".to_owned(), format!("O({})", power(&self.variable, n))));
        join_terms(
            known
                .map(|(exponent, c)| (self.base.format(c), self.power_of_t(exponent)))
                .chain(big_oh),
        )
    }

    fn contains(&self, a: &Self::Element) -> bool {
        a.coefficients.iter().all(|c| self.base.contains(c))
    }

    fn absolute_precision(&self, a: &Self::Element) -> Option<i64> {
        a.precision
    }

    fn constant(&self, name: &str) -> Option<Self::Element> {
        (name == self.variable).then(|| self.series(1, vec![self.base.one()], None))
    }

    fn uniformizer(&self) -> Option<Self::Element> {
        self.constant(&self.variable)
    }

    fn big_oh(&self, power: &Self::Element) -> Option<Self::Element> {
        let is_power = power.precision.is_none() && power.coefficients == [self.base.one()];
        is_power.then(|| self.series(0, Vec::new(), Some(power.start)))
    }

    fn size(&self, a: &Self::Element) -> u64 {
        let reach = a
            .start
            .unsigned_abs()
            .max(a.precision.map_or(0, i64::unsigned_abs));
        64 * reach
            + a.coefficients
                .iter()
                .map(|c| self.base.size(c).max(64))
                .sum::<u64>()
    }
}

impl<K: ValuedField> InexactField for Laurent<K> {
    fn with_precision(&self, a: &Self::Element, precision: i64) -> Self::Element {
        self.series(a.start, a.coefficients.clone(), Some(precision))
    }

    fn exact_terms(&self, a: &Self::Element) -> Option<Vec<(i64, Rational)>> {
        let terms = a.terms().filter(|(_, c)| !self.base.is_exact_zero(c));
        let rationals = terms.map(|(exponent, c)| (exponent, self.base.leading_digit(c)));
        (self.residue_degree() == 1).then(|| rationals.collect())
    }

    fn expansion(&self, digits: &Integer, precision: i64) -> Self::Element {
        let base = Some(self.residue_characteristic())
            .filter(|p| *p != 0)
            .unwrap_or_else(|| 65536.into());
        let mut rest = digits.clone();
        let mut quotient = Integer::new();
        let mut digit = Integer::new();
        let mut coefficients = Vec::new();
        while rest != 0 && (coefficients.len() as i64) < precision {
            (&mut quotient, &mut digit).assign(rest.div_rem_ref(&base));
            std::mem::swap(&mut rest, &mut quotient);
            coefficients.push(match digit.to_u64() {
                Some(word) => self.base.of_word(word),
                None => self.base.integer(&digit),
            });
        }
        self.series(0, coefficients, Some(precision))
    }

    fn representative(&self, a: &Self::Element) -> String {
        self.format(&Series {
            precision: None,
            ..a.clone()
        })
    }
}
