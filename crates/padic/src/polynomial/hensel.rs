//! Hensel lifting, of a root and of a factor.

use super::Polynomial;
use crate::shorthands::FieldExt;
use crate::{Error, InexactField, Valuation};

/// Newton's iteration starts on so many digits, and doubles them when they are what limits it.
const FIRST_DIGITS: i64 = 32;
/// With exact coefficients, Hensel's condition is taken to fail if so many digits do not show it.
const DOUBTFUL_DIGITS: i64 = 1 << 12;

/// The greatest proved lower bound on the valuations of some elements.
fn least<F: InexactField>(field: &F, elements: &[F::Element]) -> i64 {
    elements
        .iter()
        .map(|c| field.bound(c))
        .fold(i64::MAX / 4, i64::min)
}

/// Fails unless the field has numbers of this precision.
fn check_range<F: InexactField>(field: &F, precision: i64) -> Result<(), Error> {
    let is_reached = field.radius(&field.with_precision(&field.zero(), precision)) == precision;
    is_reached.then_some(()).ok_or(Error::OutOfRange)
}

impl<F: InexactField> Polynomial<F> {
    /// The root near a guess, to the best precision that the coefficients determine, but at most to this absolute one.
    ///
    /// **Theorem.** Let `c_k` be the Taylor coefficients at a, with `c_1` known, and let `r ≤ val c_0 - val c_1`. If
    /// `val c_k + k r > val c_1 + r` for all k ≥ 2, then every lift has exactly one root in `a + O(p^r)`. For the Newton
    /// polygon of `f(a + x)` then has a vertex at 1, with slopes on either side of r.
    ///
    /// That is checked at the guess, whose digits are taken as exact, and at each step of Newton's iteration.
    pub fn hensel_root(&self, guess: &F::Element, precision: i64) -> Result<F::Element, Error> {
        let field = &self.field;
        if !field.contains(guess) {
            return Err(Error::Invalid("the guess belongs to another field".into()));
        }
        check_range(field, precision)?;
        let mut centre = guess.clone();
        let mut working = FIRST_DIGITS.max(field.absolute_precision(guess).unwrap_or(0));
        loop {
            check_range(field, working)?;
            // The exact a lies in this ball. That changes the Taylor coefficients only from the valuation `blur` on.
            let ball = field.with_precision(&centre, working);
            let count = self.coefficients.len().max(2);
            let blur = working
                + least(field, &self.coefficients)
                + count as i64 * field.bound(&ball).min(0);
            let taylor = self.arithmetic().taylor(&self.coefficients, &ball, count);
            let is_blurred = taylor[..2]
                .iter()
                .any(|c| matches!(field.valuation(c), Valuation::AtLeast(n) if n >= blur));
            match newton_step(field, &taylor) {
                Some(step) if field.bound(&step) >= precision => {
                    return Ok(field.with_precision(&ball, precision));
                }
                Some(step) if field.is_known(&step) => {
                    centre = field.difference(&ball, &field.with_precision(&step, working))
                }
                Some(_) if is_blurred => working *= 2,
                Some(step) => return Ok(field.with_precision(&ball, field.bound(&step))),
                None if is_blurred && working < self.patience() => working *= 2,
                None => {
                    return Err(Error::Undecided(format!(
                        "Hensel's condition fails at {}: the known digits do not show a simple root near it",
                        field.format(guess)
                    )));
                }
            }
        }
    }

    /// The working precision beyond which Hensel's condition is not sought.
    fn patience(&self) -> i64 {
        let known = self
            .coefficients
            .iter()
            .filter_map(|c| self.field.absolute_precision(c));
        known.fold(DOUBTFUL_DIGITS, |most, known| most.max(4 * known))
    }

    /// The monic factor near a guess, and its cofactor, at most to this absolute precision. Both this polynomial and the
    /// guess must be integral, with an exact 1 at the top.
    ///
    /// **Theorem.** Let g and h be monic and integral, `U g + V h = 1` with U and V of valuation at least -s ≤ 0, and `f - g h` of
    /// valuation at least `k > 2s`. Then every lift of f has one factorisation whose factors are g and h modulo `p^(k-s)`. For the
    /// inverse of `(a, b) -> a h + b g` loses at most s digits, so that `a h + b g = f - g h - a b` is a contraction there.
    pub fn hensel_factors(&self, guess: &Self, precision: i64) -> Result<(Self, Self), Error> {
        let field = &self.field;
        self.check_field(guess)?;
        let is_fit = |f: &Self| {
            f.coefficients.last() == Some(&field.one()) && least(field, &f.coefficients) >= 0
        };
        if !is_fit(self) || !is_fit(guess) || guess.degree() > self.degree() {
            return Err(Error::Invalid(
                "lifting a factor needs two integral polynomials whose top coefficient is an exact 1, the guess of no greater degree".into(),
            ));
        }
        check_range(field, precision)?;
        let known = guess
            .coefficients
            .iter()
            .filter_map(|c| field.absolute_precision(c));
        let mut working = known.fold(FIRST_DIGITS, i64::max);
        let mut centre = guess.clone();
        loop {
            check_range(field, working)?;
            let g = centre.padded(working);
            let h = self.padded(working).div_rem(&g)?.0.padded(working);
            let product = &g * &h;
            let error = self - &product;
            let k = least(field, &error.coefficients);
            let is_blurred = k >= working;
            let bezout = g.bezout(&h).ok().map(|(u, v)| {
                let s = -least(field, &[u.coefficients(), v.coefficients()].concat()).min(0);
                (s, v)
            });
            let is_at_end = error
                .coefficients
                .iter()
                .any(|c| field.valuation(c) == Valuation::AtLeast(k));
            match bezout.filter(|(s, _)| k > 2 * s) {
                Some((s, _)) if k - s >= precision => {
                    return Ok((g.padded(precision), h.padded(precision)));
                }
                Some(_) if is_blurred => working *= 2,
                Some((s, _)) if is_at_end => return Ok((g.padded(k - s), h.padded(k - s))),
                Some((_, v)) => {
                    centre = &g + &(&(&self.padded(working) - &product) * &v).div_rem(&g)?.1
                }
                None if is_blurred && working < self.patience() => working *= 2,
                None => {
                    let reason = "the known digits do not show a factor near the guess that is prime to its cofactor";
                    return Err(Error::Undecided(format!(
                        "Hensel's condition fails: {reason}"
                    )));
                }
            }
        }
    }

    /// A monic polynomial with its other coefficients cut off, or padded with zero digits.
    fn padded(&self, precision: i64) -> Self {
        let mut coefficients = self.coefficients.clone();
        let degree = coefficients.len() - 1;
        for c in &mut coefficients[..degree] {
            *c = self.field.with_precision(c, precision);
        }
        self.with(coefficients)
    }
}

/// `c_0 / c_1`, if the theorem of [`Polynomial::hensel_root`] applies with its valuation as r.
fn newton_step<F: InexactField>(field: &F, taylor: &[F::Element]) -> Option<F::Element> {
    let step = field.mul(&taylor[0], &field.inv(&taylor[1])?);
    let slope = field.bound(&taylor[1]);
    let Some(radius) = field.valuation(&step).lower_bound() else {
        return Some(step);
    };
    let is_smaller = |(k, c): (i64, &F::Element)| {
        (field.valuation(c).lower_bound()).is_none_or(|v| v + k * radius > slope + radius)
    };
    (2..).zip(&taylor[2..]).all(is_smaller).then_some(step)
}
