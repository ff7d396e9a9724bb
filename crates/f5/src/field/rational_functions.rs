//! Exact rational functions in one parameter.

use padic::univariate::Univariate;
use rug::{Integer, Rational};

use crate::{InexactField, Laurent, Series, Valuation, ValuedField};

/// The field K(t) with the t-adic valuation: the exact elements of a field of [`Laurent`] series.
///
/// ```
/// use f5::{Laurent, PrimeField, RationalFunctions, ValuedField};
/// let series = Laurent::new(PrimeField::new(2)?, "t", 20)?;
/// let field = RationalFunctions::new(series.clone());
/// let inverse = field.inv(&field.add(&field.one(), &field.constant("t").unwrap())).unwrap();
/// assert_eq!(field.format(&inverse), "(1)/(1 + t)");
/// assert_eq!(series.format(&field.expand(&inverse, 3)), "1 + t + t^2 + O(t^3)");
/// # Ok::<(), f5::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct RationalFunctions<K> {
    completion: Laurent<K>,
}

/// An element of [`RationalFunctions`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RationalFunction<C> {
    numerator: Vec<C>,
    /// Monic, and prime to the numerator.
    denominator: Vec<C>,
}

impl<K: ValuedField> RationalFunctions<K> {
    /// The rational functions with the coefficients and the parameter of these series.
    pub fn new(completion: Laurent<K>) -> Self {
        Self { completion }
    }

    /// The series of `a`, to this absolute precision.
    pub fn expand(&self, a: &RationalFunction<K::Element>, precision: i64) -> Series<K::Element> {
        let field = &self.completion;
        let numerator = field.polynomial(&a.numerator);
        let denominator = field.polynomial(&a.denominator);
        let order = |f| field.valuation(f).lower_bound().unwrap_or(0);
        let terms = (precision - order(&numerator) + order(&denominator)).max(1);
        let inverse = field.inv(&field.with_precision(&denominator, order(&denominator) + terms));
        field.with_precision(
            &field.mul(&numerator, &inverse.expect("a denominator is not zero")),
            precision,
        )
    }

    fn base(&self) -> &K {
        self.completion.base()
    }

    fn ring(&self) -> Univariate<'_, K> {
        Univariate(self.base())
    }

    fn polynomial(&self, coefficients: Vec<K::Element>) -> RationalFunction<K::Element> {
        RationalFunction {
            numerator: self.ring().trimmed(coefficients),
            denominator: vec![self.base().one()],
        }
    }

    fn in_lowest_terms(
        &self,
        numerator: &[K::Element],
        monic: &[K::Element],
    ) -> RationalFunction<K::Element> {
        if monic.len() == 1 || numerator.is_empty() {
            return self.polynomial(numerator.to_vec());
        }
        let by_euclid = || {
            let common = self.ring().gcd(monic, numerator);
            [numerator, monic].map(|f| self.ring().divide(f, &common).0)
        };
        let [numerator, denominator] = self
            .base()
            .cancel(numerator, monic)
            .unwrap_or_else(by_euclid);
        RationalFunction {
            numerator,
            denominator,
        }
    }

    /// The lowest term of a polynomial, as its exponent and its coefficient.
    fn lowest_term<'a>(&self, f: &'a [K::Element]) -> Option<(i64, &'a K::Element)> {
        (0..).zip(f).find(|(_, c)| !self.base().is_exact_zero(c))
    }
}

/// An exact field of rational functions, with its field of series.
pub(crate) trait FunctionField: ValuedField {
    type Completion: InexactField;

    fn completion(&self) -> Self::Completion;

    /// The series of `a`, to this absolute precision.
    fn expand(
        &self,
        a: &Self::Element,
        precision: i64,
    ) -> <Self::Completion as ValuedField>::Element;
}

impl<K: ValuedField> FunctionField for RationalFunctions<K> {
    type Completion = Laurent<K>;

    fn completion(&self) -> Laurent<K> {
        self.completion.clone()
    }

    fn expand(&self, a: &Self::Element, precision: i64) -> Series<K::Element> {
        Self::expand(self, a, precision)
    }
}

impl<K: ValuedField> ValuedField for RationalFunctions<K> {
    type Element = RationalFunction<K::Element>;

    fn zero(&self) -> Self::Element {
        self.polynomial(Vec::new())
    }

    fn one(&self) -> Self::Element {
        self.polynomial(vec![self.base().one()])
    }

    fn rational(&self, value: &Rational) -> Option<Self::Element> {
        Some(self.polynomial(vec![self.base().rational(value)?]))
    }

    fn add(&self, a: &Self::Element, b: &Self::Element) -> Self::Element {
        let ring = self.ring();
        let one = self.base().one();
        if self.is_exact_zero(a) {
            return b.clone();
        }
        if a.denominator == b.denominator {
            return self.in_lowest_terms(
                &ring.plus(a.numerator.clone(), &one, &b.numerator),
                &a.denominator,
            );
        }
        // Each denominator, times the other part of this ratio, is their least common multiple.
        let ratio = self.in_lowest_terms(&a.denominator, &b.denominator);
        let sum = ring.plus(
            ring.mul(&a.numerator, &ratio.denominator),
            &one,
            &ring.mul(&b.numerator, &ratio.numerator),
        );
        self.in_lowest_terms(&sum, &ring.mul(&a.denominator, &ratio.denominator))
    }

    fn neg(&self, a: &Self::Element) -> Self::Element {
        RationalFunction {
            numerator: self.ring().minus(Vec::new(), &a.numerator),
            denominator: a.denominator.clone(),
        }
    }

    fn mul(&self, a: &Self::Element, b: &Self::Element) -> Self::Element {
        let ring = self.ring();
        if self.is_exact_zero(a) || self.is_exact_zero(b) {
            return self.zero();
        }
        // Only a numerator and the other denominator can have a common factor.
        let first = self.in_lowest_terms(&a.numerator, &b.denominator);
        let second = self.in_lowest_terms(&b.numerator, &a.denominator);
        RationalFunction {
            numerator: ring.mul(&first.numerator, &second.numerator),
            denominator: ring.mul(&first.denominator, &second.denominator),
        }
    }

    fn inv(&self, a: &Self::Element) -> Option<Self::Element> {
        let scale = self.base().inv(a.numerator.last()?)?;
        let scaled = |f: &[K::Element]| self.ring().plus(Vec::new(), &scale, f);
        Some(RationalFunction {
            numerator: scaled(&a.denominator),
            denominator: scaled(&a.numerator),
        })
    }

    fn valuation(&self, a: &Self::Element) -> Valuation {
        match (
            self.lowest_term(&a.numerator),
            self.lowest_term(&a.denominator),
        ) {
            (Some((above, _)), Some((below, _))) => Valuation::Known(above - below),
            _ => Valuation::Infinite,
        }
    }

    fn is_exact_zero(&self, a: &Self::Element) -> bool {
        a.numerator.is_empty()
    }

    fn residue_characteristic(&self) -> Integer {
        self.completion.residue_characteristic()
    }

    fn residue_degree(&self) -> u32 {
        self.completion.residue_degree()
    }

    fn encloses(&self) -> bool {
        self.completion.encloses()
    }

    fn leading_digit(&self, a: &Self::Element) -> Rational {
        let valuation = self.valuation(a).lower_bound().unwrap_or(0);
        self.completion
            .leading_digit(&self.expand(a, valuation + 1))
    }

    fn format(&self, a: &Self::Element) -> String {
        let text = |f: &[K::Element]| self.completion.format(&self.completion.polynomial(f));
        if a.denominator.len() == 1 {
            text(&a.numerator)
        } else {
            format!("({})/({})", text(&a.numerator), text(&a.denominator))
        }
    }

    fn contains(&self, a: &Self::Element) -> bool {
        a.numerator
            .iter()
            .chain(&a.denominator)
            .all(|c| self.base().contains(c))
    }

    fn constant(&self, name: &str) -> Option<Self::Element> {
        self.completion
            .constant(name)
            .map(|_| self.polynomial(vec![self.base().zero(), self.base().one()]))
    }

    fn size(&self, a: &Self::Element) -> u64 {
        a.numerator
            .iter()
            .chain(&a.denominator)
            .map(|c| self.base().size(c).max(64))
            .sum()
    }
}
