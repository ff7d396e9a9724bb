//! Hilbert series of monomial ideals.

use std::fmt;

use rug::Integer;

use crate::notation::{join_terms, power};
use crate::polynomials::monomial::monomial_count;
use crate::{Monomial, Options, Result};

/// The Hilbert series `numerator(t) / (1 - t)^n` of a graded quotient of a ring in n variables.
///
/// ```
/// use f5::{HilbertSeries, Monomial};
/// let conic = HilbertSeries::of_monomial_ideal(3, &[Monomial::new([1, 1, 0])]);
/// assert_eq!(conic.to_string(), "(1 + t)/(1 - t)^2");
/// assert_eq!((conic.dimension(), conic.degree()), (Some(2), 2.into()));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct HilbertSeries {
    variables: usize,
    /// From the constant term up, with no zero at the end.
    numerator: Vec<Integer>,
}

impl HilbertSeries {
    /// The series of the quotient by the ideal of these monomials.
    ///
    /// # Panics
    /// If a monomial does not have `variables` exponents.
    pub fn of_monomial_ideal(variables: usize, generators: &[Monomial]) -> Self {
        assert!(
            generators.iter().all(|m| m.exponents().len() == variables),
            "one exponent for each variable"
        );
        Self::with_work(variables, generators).0
    }

    /// The same within a computation, which is told of the work.
    pub(crate) fn of_leads(
        variables: usize,
        leads: &[Monomial],
        options: &Options,
    ) -> Result<Self> {
        let (series, work) = Self::with_work(variables, leads);
        options.spend(work)?;
        Ok(series)
    }

    /// The series of a monomial ideal, and the estimated nanoseconds that it took.
    fn with_work(variables: usize, generators: &[Monomial]) -> (Self, u64) {
        let mut series = Self {
            variables,
            numerator: Vec::new(),
        };
        let work = series.add_ideal(minimalize(generators.to_vec()), 0);
        (series.trimmed(), work)
    }

    /// The numerator over `(1 - t)^n`, from the constant term up.
    pub fn numerator(&self) -> &[Integer] {
        &self.numerator
    }

    /// The Hilbert function: the dimension of the quotient in one degree.
    pub fn coefficient(&self, degree: u32) -> Integer {
        let terms = (0..=degree)
            .zip(&self.numerator)
            .filter(|(_, c)| !c.is_zero());
        terms
            .map(|(k, c)| monomial_count(self.variables, degree - k) * c)
            .sum()
    }

    /// The Krull dimension, one more than that of the projective variety; `None` for the zero ring.
    pub fn dimension(&self) -> Option<usize> {
        (!self.numerator.is_empty()).then(|| self.in_lowest_terms().variables)
    }

    /// The degree (multiplicity); 0 for the zero ring.
    pub fn degree(&self) -> Integer {
        self.in_lowest_terms().numerator.iter().sum()
    }

    /// The series of the whole ring.
    pub(crate) fn of_ring(variables: usize) -> Self {
        Self {
            variables,
            numerator: vec![1.into()],
        }
    }

    /// The series after dividing by forms of these degrees, if they are a regular sequence.
    pub(crate) fn cut_by(mut self, degrees: impl IntoIterator<Item = u32>) -> Self {
        for degree in degrees {
            let degree = degree as usize;
            if degree == 0 {
                self.numerator.clear();
                break;
            }
            self.numerator
                .resize(self.numerator.len() + degree, Integer::new());
            for k in (degree..self.numerator.len()).rev() {
                let (low, high) = self.numerator.split_at_mut(k);
                if !low[k - degree].is_zero() {
                    high[0] -= &low[k - degree];
                }
            }
        }
        self.trimmed()
    }

    /// The least degree in which two Hilbert functions differ.
    pub(crate) fn first_difference(&self, other: &Self) -> Option<u32> {
        let at = |series: &Self, k: usize| series.numerator.get(k).cloned().unwrap_or_default();
        (0..self.numerator.len().max(other.numerator.len()))
            .find(|&k| at(self, k) != at(other, k))
            .map(|k| k as u32)
    }

    fn trimmed(mut self) -> Self {
        self.numerator.truncate(
            self.numerator
                .iter()
                .rposition(|c| !c.is_zero())
                .map_or(0, |last| last + 1),
        );
        self
    }

    fn in_lowest_terms(&self) -> Self {
        let mut series = self.clone();
        while !series.numerator.is_empty() && series.numerator.iter().sum::<Integer>() == 0 {
            let mut sum = Integer::new();
            for c in &mut series.numerator {
                sum += &*c;
                c.clone_from(&sum);
            }
            series.variables -= 1;
            series = series.trimmed();
        }
        series
    }

    fn term(&mut self, degree: usize) -> &mut Integer {
        if self.numerator.len() <= degree {
            self.numerator.resize(degree + 1, Integer::new());
        }
        &mut self.numerator[degree]
    }

    /// Adds `t^shift` times the numerator of the ideal with these minimal generators.
    ///
    /// This returns its work. It is Bigatti's pivoting: `N(M) = N(M + q) + t^deg(q) N(M : q)`, for q a power of a variable.
    fn add_ideal(&mut self, mut generators: Vec<Monomial>, mut shift: usize) -> u64 {
        let mut work = 0;
        loop {
            work += (generators.len() * (3 * generators.len() + 4 * self.variables + 100)) as u64;
            let occurrences = |i: usize| generators.iter().filter(|m| m.exponents()[i] > 0).count();
            let pivot = (0..self.variables)
                .map(|i| (occurrences(i), i))
                .max()
                .filter(|(count, _)| *count > 1);
            let Some((_, variable)) = pivot else {
                self.add_coprime(&generators, shift);
                return work;
            };
            // Splitting pays only where many variables make the pivot tree deep.
            if self.variables > 8
                && let Some(rest) = split_off_component(&mut generators)
            {
                return work + self.add_product(&generators, &rest, shift);
            }
            let mixed = generators
                .iter()
                .filter(|m| m.degree() > u64::from(m.exponents()[variable]));
            let mut exponents: Vec<u32> = mixed
                .map(|m| m.exponents()[variable])
                .filter(|&e| e > 0)
                .collect();
            let middle = exponents.len() / 2;
            let median = *exponents.select_nth_unstable(middle).1;
            let kept = generators
                .iter()
                .filter(|m| m.exponents()[variable] < median)
                .cloned();
            work += self.add_ideal(
                kept.chain([Monomial::one(self.variables).with_exponent(variable, median)])
                    .collect(),
                shift,
            );
            let colon = generators
                .iter()
                .map(|m| m.with_exponent(variable, m.exponents()[variable].saturating_sub(median)));
            generators = minimalize(colon.collect());
            shift += median as usize;
        }
    }

    /// Coprime generators are a regular sequence. A few are expanded in place, by subsets.
    fn add_coprime(&mut self, generators: &[Monomial], shift: usize) {
        if generators.len() <= 4 {
            for subset in 0u32..1 << generators.len() {
                let chosen = generators
                    .iter()
                    .enumerate()
                    .filter(|(i, _)| subset >> i & 1 == 1);
                let degree: u64 = chosen.map(|(_, m)| m.degree()).sum();
                *self.term(shift + degree as usize) +=
                    if subset.count_ones() % 2 == 0 { 1 } else { -1 };
            }
        } else {
            let product =
                Self::of_ring(self.variables).cut_by(generators.iter().map(|m| m.degree() as u32));
            for (k, c) in product.numerator.into_iter().enumerate() {
                *self.term(shift + k) += c;
            }
        }
    }

    /// Ideals in disjoint sets of variables multiply their numerators.
    fn add_product(&mut self, left: &[Monomial], right: &[Monomial], shift: usize) -> u64 {
        let [left, right] = [left, right].map(|ideal| Self::with_work(self.variables, ideal));
        for (i, a) in left
            .0
            .numerator
            .iter()
            .enumerate()
            .filter(|(_, a)| !a.is_zero())
        {
            for (j, b) in right.0.numerator.iter().enumerate() {
                *self.term(shift + i + j) += a * b;
            }
        }
        left.1 + right.1
    }
}

/// Keeps the generators that are linked to the first by shared variables, and returns the others.
fn split_off_component(generators: &mut Vec<Monomial>) -> Option<Vec<Monomial>> {
    let mut rest = generators.split_off(1);
    let mut next = 0;
    while let Some(current) = generators.get(next).cloned() {
        let linked = |m: &mut Monomial| {
            m.exponents()
                .iter()
                .zip(current.exponents())
                .any(|(&a, &b)| a > 0 && b > 0)
        };
        generators.extend(rest.extract_if(.., linked));
        next += 1;
    }
    (!rest.is_empty()).then_some(rest)
}

fn minimalize(mut generators: Vec<Monomial>) -> Vec<Monomial> {
    generators.sort_unstable_by_key(Monomial::degree);
    let mut kept = 0;
    for i in 0..generators.len() {
        if !generators[..kept].iter().any(|m| m.divides(&generators[i])) {
            generators.swap(kept, i);
            kept += 1;
        }
    }
    generators.truncate(kept);
    generators
}

/// The series in lowest terms.
impl fmt::Display for HilbertSeries {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self {
            variables,
            numerator,
        } = self.in_lowest_terms();
        let terms = (0..).zip(&numerator).filter(|(_, c)| !c.is_zero());
        let text = join_terms(terms.map(|(k, c)| {
            (
                c.to_string(),
                if k == 0 { "1".into() } else { power("t", k) },
            )
        }));
        match (variables, numerator.len()) {
            (0, _) | (_, 0) => write!(f, "{text}"),
            (_, 1) => write!(f, "{text}/{}", power("(1 - t)", variables as i64)),
            _ => write!(f, "({text})/{}", power("(1 - t)", variables as i64)),
        }
    }
}
