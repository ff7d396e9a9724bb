//! Finite extensions of Q_p.

use rug::{Integer, Rational};

use super::{Analytic, ExtensionView, InexactField, Valuation, ValuedField};
use crate::{Error, Extension, ExtensionElement};

impl ValuedField for Extension {
    type Element = ExtensionElement;

    fn zero(&self) -> ExtensionElement {
        Extension::zero(self)
    }

    fn one(&self) -> ExtensionElement {
        Extension::one(self)
    }

    fn rational(&self, value: &Rational) -> Option<ExtensionElement> {
        Some(self.exact(value))
    }

    fn add(&self, a: &ExtensionElement, b: &ExtensionElement) -> ExtensionElement {
        a + b
    }

    fn neg(&self, a: &ExtensionElement) -> ExtensionElement {
        -a
    }

    fn mul(&self, a: &ExtensionElement, b: &ExtensionElement) -> ExtensionElement {
        a * b
    }

    fn inv(&self, a: &ExtensionElement) -> Option<ExtensionElement> {
        a.try_inv().ok()
    }

    fn valuation(&self, a: &ExtensionElement) -> Valuation {
        match a.valuation() {
            None => Valuation::Infinite,
            Some(bound) if a.is_inexact_zero() => Valuation::AtLeast(bound),
            Some(valuation) => Valuation::Known(valuation),
        }
    }

    fn residue_characteristic(&self) -> Integer {
        self.prime().clone()
    }

    fn residue_degree(&self) -> u32 {
        Extension::residue_degree(self)
    }

    fn residue_modulus(&self) -> Option<Vec<Integer>> {
        Some(Extension::residue_modulus(self))
    }

    fn leading_digit(&self, a: &ExtensionElement) -> Rational {
        a.leading_code().into()
    }

    fn format(&self, a: &ExtensionElement) -> String {
        a.terse().to_string()
    }

    /// # Panics
    /// If the power is out of [`ExtensionElement::try_pow`]'s range.
    fn pow(&self, a: &ExtensionElement, exponent: u32) -> ExtensionElement {
        a.try_pow(exponent.into())
            .expect("a power within 2^28 bits")
    }

    fn is_exact_zero(&self, a: &ExtensionElement) -> bool {
        a.is_exact_zero()
    }

    fn contains(&self, a: &ExtensionElement) -> bool {
        a.field() == self
    }

    fn absolute_precision(&self, a: &ExtensionElement) -> Option<i64> {
        a.absolute_precision()
    }

    fn constant(&self, name: &str) -> Option<ExtensionElement> {
        self.generator_named(name)
    }

    fn uniformizer(&self) -> Option<ExtensionElement> {
        Some(Extension::uniformizer(self))
    }

    fn big_oh(&self, power: &ExtensionElement) -> Option<ExtensionElement> {
        self.big_oh_of(power)
    }

    /// Each coordinate takes three words besides its digits.
    fn size(&self, a: &ExtensionElement) -> u64 {
        let valuation = a
            .valuation()
            .filter(|_| !a.is_exact())
            .unwrap_or(0)
            .unsigned_abs();
        let of_valuation =
            valuation * u64::from(self.residue_degree() * self.prime().significant_bits());
        a.bits() + of_valuation + 192 * self.degree() as u64
    }

    fn cost(&self, a: &ExtensionElement) -> u64 {
        let degree = self.degree() as u64;
        let words = a.bits() / 64 / degree;
        150 + degree * degree * (20 + words * (10 + words.min(300)))
    }

    fn as_extension(&self) -> Option<ExtensionView<'_, ExtensionElement>> {
        Some(ExtensionView {
            field: self,
            as_element: |a| a,
            from_element: |a| a,
        })
    }

    fn accumulate(
        &self,
        row: &mut [ExtensionElement],
        factor: &ExtensionElement,
        columns: &[u32],
        values: &[ExtensionElement],
    ) {
        for (&column, value) in columns.iter().zip(values) {
            row[column as usize].accumulate(factor, value);
        }
    }

    fn settle(&self, entry: &mut ExtensionElement) {
        entry.settle();
    }

    fn add_multiple(
        &self,
        row: &mut [ExtensionElement],
        factor: &ExtensionElement,
        columns: &[u32],
        values: &[ExtensionElement],
    ) {
        for (&column, value) in columns.iter().zip(values) {
            let entry = &mut row[column as usize];
            entry.accumulate(factor, value);
            entry.settle();
        }
    }
}

impl InexactField for Extension {
    /// A precision past the range of [`Qp`](crate::Qp) leaves `a` as it is.
    fn with_precision(&self, a: &ExtensionElement, precision: i64) -> ExtensionElement {
        a.at_precision(precision).unwrap_or_else(|_| a.clone())
    }

    fn simplest_lift(&self, a: &ExtensionElement, precision: i64) -> ExtensionElement {
        self.with_precision(&a.simplest_lift(), precision)
    }

    /// Only a rational has them, as the generators are not free.
    fn exact_terms(&self, a: &ExtensionElement) -> Option<Vec<(i64, Rational)>> {
        let constant = a.coordinates().swap_remove(0).lift();
        (self.exact(&constant) == a.lift()).then(|| vec![(0, constant)])
    }

    fn analytic(
        &self,
        function: Analytic,
        a: &ExtensionElement,
    ) -> Result<ExtensionElement, Error> {
        match function {
            Analytic::Root(n) => a.nth_root(n),
            Analytic::Exp => a.exp(),
            Analytic::Log => a.log(),
        }
    }

    fn expansion(&self, digits: &Integer, precision: i64) -> ExtensionElement {
        self.of_digits(digits, precision)
    }

    fn representative(&self, a: &ExtensionElement) -> String {
        a.lift().to_string()
    }
}
