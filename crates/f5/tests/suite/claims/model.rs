//! A local field with its exact subfield, and random systems over both.

use f5::padic::{Extension, ExtensionElement, Padic, Qp};
use f5::rug::Rational;
use f5::{
    InexactField, Laurent, Monomial, Options, Polynomial, PrimeField, RationalFunction,
    RationalFunctions, Rationals, Ring, Series, Solutions, Status, TermOrder, ValuedField,
};
use rand::RngExt;
use rand::seq::IndexedRandom;
use rand_chacha::ChaCha8Rng;

use crate::common::{agree, map_system};

pub type Ball<M> = <<M as Model>::Balls as ValuedField>::Element;
pub type Number<M> = <<M as Model>::Exact as ValuedField>::Element;

pub trait Model: Sync {
    type Balls: InexactField;
    type Exact: ValuedField;

    fn balls(&self) -> &Self::Balls;
    fn exact(&self) -> &Self::Exact;
    fn uniformizer(&self) -> Number<Self>;
    /// A sum of finitely many digits, exactly; any other number to at least this precision.
    fn embed(&self, value: &Number<Self>, precision: i64) -> Ball<Self>;
    /// The number that has the digits of a ball.
    fn representative(&self, ball: &Ball<Self>) -> Number<Self>;
    /// The solutions of an exact system, to far more digits than the random systems have.
    fn solve(
        &self,
        ring: &Ring<Self::Exact>,
        system: &[Polynomial<Number<Self>>],
    ) -> Option<Solutions<Ball<Self>>>;

    fn power(&self, exponent: i64) -> Number<Self> {
        let power = self
            .exact()
            .pow(&self.uniformizer(), exponent.unsigned_abs() as u32);
        if exponent < 0 {
            self.exact().inv(&power).unwrap()
        } else {
            power
        }
    }

    fn digit(&self, rng: &mut ChaCha8Rng) -> Number<Self> {
        let prime = self.exact().residue_characteristic().to_i32().unwrap();
        let digit = rng.random_range(1 - prime..prime);
        self.exact().rational(&digit.into()).unwrap()
    }

    /// A first digit.
    fn unit(&self, _: &mut ChaCha8Rng) -> Number<Self> {
        self.exact().one()
    }

    /// So many random digits, from this place up.
    fn random(&self, place: i64, count: i64, rng: &mut ChaCha8Rng) -> Number<Self> {
        let field = self.exact();
        (place..place + count).fold(field.zero(), |sum, place| {
            field.add(&sum, &field.mul(&self.digit(rng), &self.power(place)))
        })
    }

    fn holds(&self, ball: &Ball<Self>, value: &Number<Self>) -> bool {
        match self.balls().absolute_precision(ball) {
            Some(precision) => agree(self.balls(), ball, &self.embed(value, precision)),
            None => self.representative(ball) == *value,
        }
    }
}

pub struct Padics(Qp, Rationals);

impl Padics {
    pub fn new(p: u32) -> Self {
        Self(Qp::new(p).unwrap(), Rationals::p_adic(p).unwrap())
    }
}

impl Model for Padics {
    type Balls = Qp;
    type Exact = Rationals;

    fn balls(&self) -> &Qp {
        &self.0
    }

    fn exact(&self) -> &Rationals {
        &self.1
    }

    fn uniformizer(&self) -> Rational {
        self.0.prime().into()
    }

    fn embed(&self, value: &Rational, _: i64) -> Padic {
        self.0.exact(value)
    }

    fn representative(&self, ball: &Padic) -> Rational {
        ball.lift()
    }

    fn solve(
        &self,
        ring: &Ring<Rationals>,
        system: &[Polynomial<Rational>],
    ) -> Option<Solutions<Padic>> {
        ring.solve_to_digits(system, 600, &Options::default()).ok()
    }
}

/// An extension of Q_2, whose exact numbers are those of a number field.
pub struct Extended(Extension);

impl Extended {
    /// Q_4, Q_2(√2), and a tower whose Eisenstein polynomial is not over Q_2.
    pub fn all() -> [Self; 3] {
        ["a^2 + a + 1", "a^2 - 2", "a^2 + a + 1, b^2 + 2*b - 2*a"]
            .map(|text| Self(Extension::new(&Qp::new(2).unwrap(), text).unwrap()))
    }
}

impl Model for Extended {
    type Balls = Extension;
    type Exact = Extension;

    fn balls(&self) -> &Extension {
        &self.0
    }

    fn exact(&self) -> &Extension {
        &self.0
    }

    fn uniformizer(&self) -> ExtensionElement {
        self.0.uniformizer()
    }

    fn digit(&self, rng: &mut ChaCha8Rng) -> ExtensionElement {
        let mut coordinates = vec![Rational::new(); self.0.degree()];
        for coordinate in &mut coordinates[..self.0.residue_degree() as usize] {
            *coordinate = rng.random_range(-1..2).into();
        }
        self.0.from_coordinates(&coordinates).unwrap()
    }

    fn unit(&self, rng: &mut ChaCha8Rng) -> ExtensionElement {
        let mut digits = std::iter::repeat_with(|| self.digit(rng));
        digits.find(|digit| !digit.is_exact_zero()).unwrap()
    }

    fn embed(&self, value: &ExtensionElement, _: i64) -> ExtensionElement {
        value.clone()
    }

    fn representative(&self, ball: &ExtensionElement) -> ExtensionElement {
        ball.lift()
    }

    fn solve(
        &self,
        ring: &Ring<Extension>,
        system: &[Polynomial<ExtensionElement>],
    ) -> Option<Solutions<ExtensionElement>> {
        ring.solve_in_extension(system, 600, &Options::default())
            .ok()
    }
}

/// F_2((t)).
pub struct BinarySeries(Laurent<PrimeField>, RationalFunctions<PrimeField>);

impl BinarySeries {
    pub fn new() -> Self {
        let series = Laurent::new(PrimeField::new(2).unwrap(), "t", 80).unwrap();
        Self(series.clone(), RationalFunctions::new(series))
    }
}

impl Model for BinarySeries {
    type Balls = Laurent<PrimeField>;
    type Exact = RationalFunctions<PrimeField>;

    fn balls(&self) -> &Self::Balls {
        &self.0
    }

    fn exact(&self) -> &Self::Exact {
        &self.1
    }

    fn uniformizer(&self) -> RationalFunction<u64> {
        self.1.constant("t").unwrap()
    }

    fn embed(&self, value: &RationalFunction<u64>, precision: i64) -> Series<u64> {
        let series = self.1.expand(value, precision);
        if self.representative(&series) != *value {
            return series;
        }
        let t = self.0.constant("t").unwrap();
        series
            .terms()
            .filter(|(_, digit)| **digit == 1)
            .fold(self.0.zero(), |sum, (place, _)| {
                let base = if place < 0 {
                    self.0.inv(&t).unwrap()
                } else {
                    t.clone()
                };
                self.0
                    .add(&sum, &self.0.pow(&base, place.unsigned_abs() as u32))
            })
    }

    fn representative(&self, ball: &Series<u64>) -> RationalFunction<u64> {
        let places = ball.terms().filter(|(_, digit)| **digit == 1);
        places.fold(self.1.zero(), |sum, (place, _)| {
            self.1.add(&sum, &self.power(place))
        })
    }

    /// There is no exact solver in characteristic p, so this takes 90 digits of the system. The counts
    /// of [`super::resultant`] are exact.
    fn solve(
        &self,
        ring: &Ring<Self::Exact>,
        system: &[Polynomial<Number<Self>>],
    ) -> Option<Solutions<Series<u64>>> {
        let balls = Ring::new(self.0.clone(), ring.variables(), ring.order().clone()).unwrap();
        let system = map_system(&balls, system, |c| self.1.expand(c, 90));
        balls
            .solve(&system, &Options::default())
            .ok()
            .filter(|found| found.status == Status::Certified)
    }
}

/// A coefficient as it is written, and its precision.
#[derive(Clone)]
struct Written<E> {
    monomial: Monomial,
    value: E,
    precision: Option<i64>,
}

/// A random system.
pub struct Sample<'a, M: Model> {
    pub model: &'a M,
    pub balls: Ring<M::Balls>,
    pub exact: Ring<M::Exact>,
    pub system: Vec<Polynomial<Ball<M>>>,
    written: Vec<Vec<Written<Number<M>>>>,
}

fn coefficient<M: Model>(
    model: &M,
    monomial: Monomial,
    digits: i64,
    rng: &mut ChaCha8Rng,
) -> Written<Number<M>> {
    let field = model.exact();
    let is_exact = rng.random_ratio(2, 5);
    let places: &[i64] = if is_exact {
        &[0, 0, 0, 0, 0, 1, 2, -1, 17]
    } else {
        &[0, 0, 0, 0, 1, 2]
    };
    let place = *places.choose(rng).unwrap();
    let value = field.add(
        &field.mul(&model.unit(rng), &model.power(place)),
        &model.random(place + 1, rng.random_range(0..4), rng),
    );
    // Either relative or absolute precision, which may leave an inexact zero.
    let start = if rng.random_ratio(3, 4) { place } else { 0 };
    Written {
        monomial,
        value,
        precision: (!is_exact).then(|| start + rng.random_range(1..=digits)),
    }
}

impl<'a, M: Model> Sample<'a, M> {
    /// Polynomials of these degrees, with a few terms each. They are forms unless the order is affine.
    pub fn new(model: &'a M, order: TermOrder, degrees: &[u32], rng: &mut ChaCha8Rng) -> Self {
        Self::with_terms(model, order, degrees, 1..4, rng)
    }

    /// The same with so many terms, and mostly a pure power too.
    pub fn with_terms(
        model: &'a M,
        order: TermOrder,
        degrees: &[u32],
        terms: std::ops::Range<usize>,
        rng: &mut ChaCha8Rng,
    ) -> Self {
        let names = &["x", "y", "z"][..order.weights().len()];
        let digits = *[1, 2, 3, 3, 3, 8].choose(rng).unwrap();
        let mut written = Vec::new();
        for (i, &degree) in degrees.iter().enumerate() {
            let lowest = if order.is_affine() { 0 } else { degree };
            let all: Vec<_> = (lowest..=degree)
                .flat_map(|d| Monomial::all(names.len(), d))
                .collect();
            let count = rng.random_range(terms.clone());
            let mut monomials: Vec<_> = all.sample(rng, count).cloned().collect();
            // A pure power keeps most systems regular.
            if rng.random_ratio(5, 6) {
                monomials.push(Monomial::new(
                    (0..names.len()).map(|j| if j == i % names.len() { degree } else { 0 }),
                ));
            }
            monomials.sort();
            monomials.dedup();
            written.push(
                monomials
                    .into_iter()
                    .map(|m| coefficient(model, m, digits, rng))
                    .collect::<Vec<_>>(),
            );
        }
        let balls = Ring::new(model.balls().clone(), names.iter().copied(), order.clone()).unwrap();
        let exact = Ring::new(model.exact().clone(), names.iter().copied(), order).unwrap();
        let ball = |term: &Written<Number<M>>| {
            let value = model.embed(&term.value, 40);
            (
                term.monomial.clone(),
                term.precision
                    .map_or(value.clone(), |n| model.balls().with_precision(&value, n)),
            )
        };
        let system = written
            .iter()
            .map(|f| balls.polynomial(f.iter().map(ball)).unwrap())
            .collect();
        Self {
            model,
            balls,
            exact,
            system,
            written,
        }
    }

    /// The lift that adds `change(k, N)` to the inexact coefficient number k, of precision N.
    fn lift(&self, mut change: impl FnMut(usize, i64) -> Number<M>) -> Vec<Polynomial<Number<M>>> {
        let mut numbers = 0..;
        let mut term = |term: &Written<Number<M>>| {
            let moved = term.precision.map(|n| change(numbers.next().unwrap(), n));
            (
                term.monomial.clone(),
                self.model
                    .exact()
                    .add(&term.value, &moved.unwrap_or(self.model.exact().zero())),
            )
        };
        self.written
            .iter()
            .map(|f| self.exact.polynomial(f.iter().map(&mut term)).unwrap())
            .collect()
    }

    /// The system as it is written, and then each lift that changes the next digit of one coefficient.
    pub fn single_steps(&self) -> Vec<Vec<Polynomial<Number<M>>>> {
        let count = self
            .written
            .iter()
            .flatten()
            .filter(|term| term.precision.is_some())
            .count();
        let step = |moved: Option<usize>| {
            self.lift(|k, n| {
                if Some(k) == moved {
                    self.model.power(n)
                } else {
                    self.model.exact().zero()
                }
            })
        };
        [None]
            .into_iter()
            .chain((0..count).map(Some))
            .map(step)
            .collect()
    }

    /// The same, and then each series that has one further term, of this valuation.
    pub fn single_steps_with_tail(&self, tail: i64) -> Vec<Vec<Polynomial<Number<M>>>> {
        let mut steps = self.single_steps();
        let variables = self.exact.variables().len();
        for (i, f) in self.system.iter().enumerate() {
            let degrees = 0..=f.degree().unwrap_or(0) as u32 + 1;
            let monomials = degrees.flat_map(|degree| Monomial::all(variables, degree));
            for monomial in monomials.filter(|m| f.coefficient(m).is_none()) {
                let mut step = steps[0].clone();
                let terms = step[i]
                    .terms()
                    .iter()
                    .cloned()
                    .chain([(monomial, self.model.power(tail))]);
                step[i] = self.exact.polynomial(terms).unwrap();
                steps.push(step);
            }
        }
        steps
    }

    pub fn random_lifts(&self, rng: &mut ChaCha8Rng) -> Vec<Vec<Polynomial<Number<M>>>> {
        [1, 1, 2, 5]
            .into_iter()
            .map(|count| self.lift(|_, n| self.model.random(n, count, rng)))
            .collect()
    }
}

impl<M: Model> std::fmt::Display for Sample<'_, M> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let texts: Vec<_> = self.system.iter().map(|f| self.balls.format(f)).collect();
        let prime = self.balls.field().residue_characteristic();
        write!(
            f,
            "{} at p = {prime}, weight {:?}",
            texts.join(", "),
            self.balls.order().weights()
        )
    }
}
