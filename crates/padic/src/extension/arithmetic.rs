//! The field operations and their precision rules, which are those of Q_p.

use std::borrow::{Borrow, Cow};
use std::mem::take;

use rug::{Integer, Rational};

use super::field::Extension;
use super::number::{Ball, ExtensionElement, Value};
use super::ring::Adjugate;
use crate::Error;
use crate::arithmetic::{MAX_VALUATION, least};
use crate::field::MAX_BITS;
use crate::operators::operators;

operators!([] ExtensionElement);

type Distance<'a> = &'a dyn Fn(&ExtensionElement, i64) -> Result<Option<i64>, Error>;

impl Extension {
    /// The sum of any number of terms.
    pub fn sum(
        &self,
        terms: impl IntoIterator<Item: Borrow<ExtensionElement>>,
    ) -> ExtensionElement {
        (terms.into_iter()).fold(self.zero(), |sum, term| sum + term.borrow())
    }

    /// The product of any number of factors.
    pub fn product(
        &self,
        factors: impl IntoIterator<Item: Borrow<ExtensionElement>>,
    ) -> ExtensionElement {
        (factors.into_iter()).fold(self.one(), |product, factor| product * factor.borrow())
    }

    /// Makes room in a sum for a term that is `p^shift` times some coordinates, and has this precision. Returns the further
    /// power of p that those coordinates need, or `None` if the term lies beyond the precision.
    ///
    /// Until it is [settled](Self::settled), a sum is not reduced, and its valuation is only a lower bound.
    fn align(&self, sum: &mut Ball, shift: i64, precision: i64) -> Option<i64> {
        sum.precision = sum.precision.min(precision);
        if sum.coordinates.is_empty() || sum.valuation >= sum.precision {
            *sum = Ball::unknown(sum.precision);
        }
        if shift * self.e() >= sum.precision {
            return None;
        }
        let own = self.shift_of(sum);
        if shift < own {
            for c in &mut sum.coordinates {
                *c = self.base().times_power(c, own - shift);
            }
        }
        let common = if sum.coordinates.is_empty() {
            shift
        } else {
            own.min(shift)
        };
        sum.valuation = common * self.e();
        Some(shift - common)
    }

    fn add_ball(&self, sum: &mut Ball, term: &Ball) {
        let Some(gap) = self.align(sum, self.shift_of(term), term.precision) else {
            return;
        };
        let length = sum.coordinates.len().max(term.coordinates.len());
        sum.coordinates.resize(length, Integer::new());
        let scale = self.base().power(gap);
        for (sum, c) in sum.coordinates.iter_mut().zip(&term.coordinates) {
            *sum += c * &*scale;
        }
    }

    fn add_product_of_balls(&self, sum: &mut Ball, a: &Ball, b: &Ball) {
        let precision = (a.valuation + b.precision).min(b.valuation + a.precision);
        match self.align(sum, self.shift_of(a) + self.shift_of(b), precision) {
            None => {}
            Some(0) => {
                self.ring()
                    .add_product(&mut sum.coordinates, &a.coordinates, &b.coordinates)
            }
            Some(gap) => {
                let scaled = Vec::from_iter(
                    a.coordinates
                        .iter()
                        .map(|c| self.base().times_power(c, gap)),
                );
                self.ring()
                    .add_product(&mut sum.coordinates, &scaled, &b.coordinates);
            }
        }
    }

    fn settled(&self, sum: &mut Ball) -> Ball {
        self.ball(
            take(&mut sum.coordinates),
            self.shift_of(sum),
            sum.precision,
        )
    }

    /// The `1 + u^i π^level`. With those of all higher levels, they generate the group `1 + O(π^level)`.
    fn units_of_level(&self, level: i64) -> Result<Vec<ExtensionElement>, Error> {
        let unit = |i: usize| Ok(self.monomial(i).shift(level)? + 1);
        (0..self.ring().f()).map(unit).collect()
    }

    /// The least ball around the neutral element that holds the image of `1 + O(π^level)` under a continuous homomorphism. It is
    /// enough to look at the generators. `floor` bounds the precision from a level on, and `distance` gives that of one image, or
    /// else at least its second argument. `known` is a precision that some image attains or misses.
    pub(crate) fn precision_of_image(
        &self,
        mut level: i64,
        mut known: i64,
        floor: &dyn Fn(i64) -> i64,
        distance: Distance,
    ) -> Result<i64, Error> {
        while floor(level) < known {
            for unit in self.units_of_level(level)? {
                known = distance(&unit, known)?.map_or(known, |distance| distance.min(known));
            }
            level += 1;
        }
        Ok(known)
    }

    /// The p-th power of `1 + O(π^level)` lies in `1 + O(π^k)` for this k, by the binomial theorem.
    pub(crate) fn level_of_power(&self, level: i64) -> i64 {
        let times_p = level.saturating_mul(self.prime().to_i64().unwrap_or(i64::MAX));
        times_p.min(level + self.e())
    }

    /// `⌊e/(p - 1)⌋`. Above this level the p-th power adds e to the level, and the exponential converges.
    pub(crate) fn critical_level(&self) -> i64 {
        (self.e() / Integer::from(self.prime() - 1u32)).to_i64_wrapping()
    }

    /// The significant digits of the n-th power of a number that has so many.
    fn digits_of_power(&self, digits: i64, n: &Integer) -> Result<i64, Error> {
        let steps = self.base().remove_prime(&mut n.clone());
        if steps == 0 {
            return Ok(digits);
        }
        let floor = |level: i64| (0..steps).fold(level, |level, _| self.level_of_power(level));
        let regular = digits.max(self.critical_level() + 1);
        let distance = |unit: &ExtensionElement, cut| {
            Ok((unit.truncate(cut)?.by_squaring(n)? - 1).valuation())
        };
        self.precision_of_image(digits, floor(regular), &floor, &distance)
    }
}

impl ExtensionElement {
    /// The sum, known to the lesser absolute precision.
    pub fn try_add(&self, other: &Self) -> Result<Self, Error> {
        self.check_field(other)?;
        let field = &self.field;
        if let Some([(a, below_a), (b, below_b)]) = self.fractions(other) {
            let numerator = |(a, b): (&Integer, &Integer)| Integer::from(a * below_b) + b * below_a;
            return Ok(field.fraction(
                a.iter().zip(b).map(numerator).collect(),
                (below_a * below_b).into(),
            ));
        }
        if self.is_exact() && other.is_exact() {
            return Ok(if self.is_exact_zero() { other } else { self }.clone());
        }
        let precision = least(self.absolute_precision(), other.absolute_precision());
        let mut sum = self.inexact(precision).into_owned();
        field.add_ball(&mut sum, &other.inexact(precision));
        Ok(field.of_ball(field.settled(&mut sum)))
    }

    /// The difference, known to the lesser absolute precision.
    pub fn try_sub(&self, other: &Self) -> Result<Self, Error> {
        self.try_add(&other.negated())
    }

    /// The product, known to the lesser relative precision.
    pub fn try_mul(&self, other: &Self) -> Result<Self, Error> {
        self.check_field(other)?;
        let field = &self.field;
        if let Some([(a, below_a), (b, below_b)]) = self.fractions(other) {
            return Ok(field.fraction(field.ring().mul(a, b), (below_a * below_b).into()));
        }
        let (Some(u), Some(v)) = (self.valuation(), other.valuation()) else {
            return Ok(field.zero());
        };
        if (u + v).abs() > MAX_VALUATION {
            return Err(Error::OutOfRange);
        }
        let digits = least(self.relative_precision(), other.relative_precision());
        let mut product = Ball::unknown(u + v + digits);
        field.add_product_of_balls(
            &mut product,
            &self.inexact(u + digits),
            &other.inexact(v + digits),
        );
        Ok(field.of_ball(field.settled(&mut product)))
    }

    /// The quotient, known to the lesser relative precision.
    pub fn try_div(&self, other: &Self) -> Result<Self, Error> {
        self.check_field(other)?;
        self.try_mul(&other.try_inv()?)
    }

    /// The inverse, known to the same relative precision.
    pub fn try_inv(&self) -> Result<Self, Error> {
        let field = &self.field;
        match &self.value {
            Value::Zero => Err(Error::DivisionByZero),
            _ if self.is_inexact_zero() => Err(Error::Undecided(format!(
                "division by {self}, which may be zero"
            ))),
            Value::Exact {
                coordinates,
                denominator,
            } => {
                let Adjugate { cofactor, norm } = field.ring().adjugate(coordinates);
                Ok(field.fraction(
                    cofactor.into_iter().map(|c| c * denominator).collect(),
                    norm,
                ))
            }
            Value::Inexact(ball) => {
                let Adjugate { cofactor, norm } = field.ring().adjugate(&ball.coordinates);
                let precision = ball.precision - 2 * ball.valuation;
                Ok(field.of_ball(field.quotient(cofactor, norm, -field.shift_of(ball), precision)))
            }
        }
    }

    /// The power, as the least ball that holds those of all lifts. `x^0` is the exact one.
    pub fn try_pow(&self, exponent: i64) -> Result<Self, Error> {
        let base = if exponent < 0 {
            self.try_inv()?
        } else {
            self.clone()
        };
        let n = Integer::from(exponent.unsigned_abs());
        let Some(valuation) = base.valuation().filter(|_| exponent != 0) else {
            return base.by_squaring(&n);
        };
        self.field
            .check_exponent(valuation.saturating_mul(exponent))?;
        match base.relative_precision() {
            Some(digits) if digits > 0 => {
                let digits = self.field.digits_of_power(digits, &n)?;
                base.at_precision(valuation + digits)?.by_squaring(&n)
            }
            _ => base.by_squaring(&n),
        }
    }

    /// The power with an exponent that is not negative, to the same relative precision.
    pub(crate) fn by_squaring(&self, exponent: &Integer) -> Result<Self, Error> {
        let mut power = self.field.one();
        for bit in (0..exponent.significant_bits()).rev() {
            if power.is_exact() && 2 * power.bits() > MAX_BITS {
                return Err(Error::OutOfRange);
            }
            power = power.try_mul(&power)?;
            if exponent.get_bit(bit) {
                power = power.try_mul(self)?;
            }
        }
        Ok(power)
    }

    /// The product with `π^places`. No digit is dropped, as in Sage's `<<` and `>>` on a field.
    pub fn shift(&self, places: i64) -> Result<Self, Error> {
        let field = &self.field;
        field.check_exponent(places)?;
        let pi = field.uniformizer();
        let factor = match self.relative_precision() {
            Some(digits) => pi.truncate(1 + digits.max(1))?,
            None => pi,
        };
        self.try_mul(&factor.try_pow(places)?)
    }

    /// The number divided by `π^valuation`, or `None` for a zero of either kind.
    pub fn unit_part(&self) -> Option<Self> {
        self.shift(-self.known_valuation()?).ok()
    }

    /// Whether both have the same field and agree in every digit that both know.
    pub fn agrees_with(&self, other: &Self) -> bool {
        self.try_sub(other)
            .is_ok_and(|d| d.known_valuation().is_none())
    }

    /// As [`Padic::accumulate`](crate::Padic::accumulate).
    pub(crate) fn accumulate(&mut self, a: &Self, b: &Self) {
        let is_plain = self.field == a.field && self.field == b.field;
        if let (Value::Inexact(a), Value::Inexact(b), true) = (&a.value, &b.value, is_plain)
            && (a.valuation + b.valuation).abs() <= MAX_VALUATION
        {
            if self.is_exact_zero() {
                self.value = Value::Inexact(Ball::unknown(i64::MAX));
            }
            if let Value::Inexact(sum) = &mut self.value {
                return self.field.add_product_of_balls(sum, a, b);
            }
        }
        *self += a * b;
    }

    /// Makes a number of what [`Self::accumulate`] has left.
    pub(crate) fn settle(&mut self) {
        if let Value::Inexact(sum) = &mut self.value {
            *sum = self.field.settled(sum);
        }
    }

    /// Those of its coordinates.
    pub(crate) fn bits(&self) -> u64 {
        let of = |all: &[Integer]| {
            all.iter()
                .map(|c| u64::from(c.significant_bits()))
                .sum::<u64>()
        };
        match &self.value {
            Value::Zero => 0,
            Value::Exact {
                coordinates,
                denominator,
            } => of(coordinates) + u64::from(denominator.significant_bits()),
            Value::Inexact(ball) => of(&ball.coordinates),
        }
    }

    /// The numerators and the denominator of each, if both are exact and not zero.
    fn fractions<'a>(&'a self, other: &'a Self) -> Option<[(&'a [Integer], &'a Integer); 2]> {
        let fraction = |a: &'a Self| match &a.value {
            Value::Exact {
                coordinates,
                denominator,
            } => Some((&coordinates[..], denominator)),
            _ => None,
        };
        Some([fraction(self)?, fraction(other)?])
    }

    /// An inexact number as it is, and an exact one to `O(π^precision)`.
    fn inexact(&self, precision: i64) -> Cow<'_, Ball> {
        match &self.value {
            Value::Inexact(ball) => Cow::Borrowed(ball),
            _ => Cow::Owned(self.to_ball(precision)),
        }
    }

    fn negated(&self) -> Self {
        let field = &self.field;
        let negated = |all: &[Integer]| Vec::from_iter(all.iter().map(|c| Integer::from(-c)));
        match &self.value {
            Value::Zero => field.zero(),
            Value::Exact {
                coordinates,
                denominator,
            } => field.fraction(negated(coordinates), denominator.clone()),
            Value::Inexact(ball) => field.of_ball(field.ball(
                negated(&ball.coordinates),
                field.shift_of(ball),
                ball.precision,
            )),
        }
    }

    fn check_field(&self, other: &Self) -> Result<(), Error> {
        if self.field == other.field {
            return Ok(());
        }
        Err(Error::Invalid(format!(
            "cannot combine a number of {} with one of {}",
            self.field, other.field
        )))
    }

    #[track_caller]
    fn unwrapped(result: Result<Self, Error>) -> Self {
        match result {
            Ok(value) => value,
            Err(error) => panic!("{error}"),
        }
    }

    fn constant(&self, value: impl Into<Rational>) -> Self {
        self.field.exact(value)
    }

    /// The error for an exact argument, whose value has infinitely many digits.
    pub(crate) fn needs_precision(&self, value: &str) -> Error {
        Error::Invalid(format!(
            "{self} is exact, so give it a precision before you take its {value}"
        ))
    }
}
