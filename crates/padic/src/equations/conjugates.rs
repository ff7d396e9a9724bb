//! The trace, the norm and Frobenius. Each result is the least ball that holds the values at all lifts of its argument.

use rug::Integer;

use crate::extension::{ExtensionElement, Value};
use crate::{Error, Padic, Polynomial};

impl ExtensionElement {
    /// The trace down to Q_p.
    pub fn trace(&self) -> Padic {
        let terms = self
            .coordinates()
            .into_iter()
            .zip(&self.field.ring().traces);
        self.field.base().sum(terms.map(|(c, trace)| c * trace))
    }

    /// The norm down to Q_p.
    pub fn norm(&self) -> Result<Padic, Error> {
        let field = &self.field;
        let base = field.base();
        let ring = field.ring();
        let degree = field.degree() as i64;
        let ball = match &self.value {
            Value::Zero => return Ok(base.zero()),
            Value::Exact {
                coordinates,
                denominator,
            } => {
                let below = base.exact(denominator).try_pow(degree)?;
                return base.exact(ring.adjugate(coordinates).norm).try_div(&below);
            }
            Value::Inexact(ball) => ball,
        };
        let valuation = ball.valuation.saturating_mul(field.residue_degree().into());
        base.check_exponent(valuation)?;
        if self.is_inexact_zero() {
            return base.big_oh(valuation);
        }
        // The lifts are this number times `1 + O(π^level)`, of which `1 + p^floor` is one. Its norm is a power.
        let level = ball.precision - ball.valuation;
        let floor = |level: i64| field.digits_of_row(0, level);
        let of_a_power = floor(level).max(2) + base.remove_prime(&mut degree.into());
        let distance = |unit: &Self, _| Ok((unit.norm()? - 1).valuation());
        let digits = match field.e() {
            1 => level,
            _ => field.precision_of_image(level, of_a_power, &floor, &distance)?,
        };
        let norm = ring.adjugate(&ball.coordinates).norm;
        Ok(base.normalize(norm, degree * field.shift_of(ball), valuation + digits))
    }

    /// Its image under the automorphism that is the p-th power on the residue field, and fixes the uniformizer. There is one
    /// unless the Eisenstein polynomial has a coefficient outside Q_p.
    pub fn frobenius(&self) -> Result<Self, Error> {
        let field = &self.field;
        let ring = field.ring();
        let has_u = |coordinates: &[Integer]| {
            (0..coordinates.len()).any(|k| k % ring.f() > 0 && coordinates[k] != 0)
        };
        if has_u(&ring.top_of_eisenstein) {
            return Err(Error::NoValue(format!(
                "no Frobenius of {field} fixes its uniformizer, whose polynomial is not over Q_p"
            )));
        }
        let ball = match &self.value {
            Value::Inexact(ball) if has_u(&ball.coordinates) => ball,
            Value::Exact { coordinates, .. } if has_u(coordinates) => {
                return Err(self.needs_precision("Frobenius"));
            }
            _ => return Ok(self.clone()),
        };
        let shift = field.shift_of(ball);
        let precision = ball.precision - field.e() * shift;
        let lower = ring.top_of_unramified.iter().map(|c| -field.exact(c));
        let modulus = Polynomial::new(field, lower.chain([field.one()]).collect())?;
        let residue = field.monomial(1).truncate(1)?.by_squaring(field.prime())?;
        let image = modulus.hensel_root(&residue.lift(), precision)?;

        let mut sum = field.big_oh(precision)?;
        for row in ball.coordinates.chunks(ring.f()).rev() {
            let conjugate = row
                .iter()
                .rev()
                .fold(field.zero(), |value, c| value * &image + c);
            sum = sum * field.uniformizer() + conjugate;
        }
        Ok(field.of_ball(field.ball(sum.to_ball(precision).coordinates, shift, ball.precision)))
    }
}
