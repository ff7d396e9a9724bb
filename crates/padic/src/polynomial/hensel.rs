//! Hensel lifting, of a root and of a factor.

use super::Polynomial;
use crate::shorthands::FieldExt;
use crate::{Error, InexactField, Valuation};

/// The greatest proved lower bound on the valuations of some elements.
fn least<F: InexactField>(field: &F, elements: &[F::Element]) -> i64 {
    let bounds = elements
        .iter()
        .filter_map(|c| field.valuation(c).lower_bound());
    bounds.min().unwrap_or(i64::MAX / 4)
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
        let mut centre = guess.clone();
        let mut working = field
            .absolute_precision(guess)
            .unwrap_or(1)
            .max(precision)
            .max(1);
        loop {
            // The centre is a ball around the exact a, so `working` grows until that costs no digit.
            let lifted = field.with_precision(&centre, 2 * working);
            let step = self.newton_step(&lifted);
            let finer = self.newton_step(&field.with_precision(&centre, 4 * working));
            let radius = |step: &Option<F::Element>| {
                (step.as_ref()).map(|step| least(field, std::slice::from_ref(step)).min(precision))
            };
            if radius(&step) != radius(&finer) {
                working *= 2;
                continue;
            }
            let (Some(radius), Some(step)) = (radius(&step), step) else {
                return Err(Error::Undecided(format!(
                    "Hensel's condition fails at {}: the known digits do not show a simple root near it",
                    field.format(guess)
                )));
            };
            if radius >= precision || !field.is_known(&step) {
                return Ok(field.with_precision(&lifted, radius));
            }
            centre = field.difference(&lifted, &field.with_precision(&step, 2 * working));
        }
    }

    /// `c_0 / c_1`, if the theorem of [`Self::hensel_root`] applies with its valuation as r.
    fn newton_step(&self, centre: &F::Element) -> Option<F::Element> {
        let field = &self.field;
        let count = self.coefficients.len().max(2);
        let taylor = self.arithmetic().taylor(&self.coefficients, centre, count);
        let Valuation::Known(slope) = field.valuation(&taylor[1]) else {
            return None;
        };
        let step = field.mul(&taylor[0], &field.inv(&taylor[1])?);
        let Some(radius) = field.valuation(&step).lower_bound() else {
            return Some(step);
        };
        let is_smaller = |(k, c): (i64, &F::Element)| {
            (field.valuation(c).lower_bound()).is_none_or(|v| v + k * radius > slope + radius)
        };
        (2..).zip(&taylor[2..]).all(is_smaller).then_some(step)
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
        let failure = || {
            Error::Undecided("Hensel's condition fails: the known digits do not show a factor near the guess that is prime to its cofactor".into())
        };
        // If the condition holds at all on the known digits, 2s is below this.
        let known = self
            .coefficients
            .iter()
            .filter_map(|c| field.absolute_precision(c));
        let working = 4 * known.chain([precision, 1]).max().unwrap_or(1);
        let mut g = guess.padded(working);
        loop {
            let (quotient, _) = self.padded(working).div_rem(&g)?;
            let h = quotient.padded(working);
            let (u, v) = g.bezout(&h).map_err(|_| failure())?;
            let s = -least(field, &[u.coefficients(), v.coefficients()].concat()).min(0);
            let error = self - &(&g * &h);
            let k = least(field, &error.coefficients);
            if k <= 2 * s {
                return Err(failure());
            }
            let is_at_end = error
                .coefficients
                .iter()
                .any(|c| field.valuation(c) == Valuation::AtLeast(k));
            if is_at_end || k - s >= precision {
                return Ok((
                    g.padded(precision.min(k - s)),
                    h.padded(precision.min(k - s)),
                ));
            }
            let residual = &self.padded(working) - &(&g * &h);
            g = (&g + &(&residual * &v).div_rem(&g)?.1).padded(working);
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
