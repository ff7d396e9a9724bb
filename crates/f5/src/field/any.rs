//! Fields that are chosen at run time. They are for the workspace's own crates.
//!
//! An algorithm is compiled once for each type of field. Where an operation allocates, a choice before it costs next to
//! nothing, so a program that offers several such fields gives them one type.

use std::slice::{from_mut, from_ref};

use padic::{Extension, ExtensionElement, ExtensionView, Padic, PadicView, Qp};
use rug::{Integer, Rational};

use super::{
    FunctionField, InexactField, Laurent, PrimeField, RationalFunction, RationalFunctions,
    Rationals, Series, Valuation, ValuedField,
};

/// Q_p on big integers, a finite extension of it, F_p((t)) or Q((t)).
#[doc(hidden)]
#[derive(Clone, Debug)]
pub enum AnyField {
    Qp(Qp),
    Extension(Extension),
    Fpt(Laurent<PrimeField>),
    Qt(Laurent<Rationals>),
}

/// An element of [`AnyField`]. An operation panics if it belongs to another field.
#[doc(hidden)]
#[derive(Clone, Debug, PartialEq)]
pub enum AnyNumber {
    Qp(Padic),
    Extension(ExtensionElement),
    Fpt(Series<u64>),
    Qt(Series<Rational>),
}

/// F_p(t) or Q(t).
#[doc(hidden)]
#[derive(Clone, Debug)]
pub enum AnyFunctions {
    Fpt(RationalFunctions<PrimeField>),
    Qt(RationalFunctions<Rationals>),
}

/// An element of [`AnyFunctions`].
#[doc(hidden)]
#[derive(Clone, Debug, PartialEq)]
pub enum AnyFunction {
    Fpt(RationalFunction<u64>),
    Qt(RationalFunction<Rational>),
}

#[cold]
fn foreign() -> ! {
    panic!("an element belongs to another field")
}

/// Evaluates an expression in the field that was chosen, on its own form of some elements. In it, `wrap` makes a result an
/// element of the common type.
macro_rules! choose {
    ($any:ident, $element:ident, [$($variant:ident),+], $wrap:ident, $field:ident, $operands:tt, $body:expr) => {
        match $field {
            $($any::$variant($field) => choose!(@arm $element::$variant, $wrap, $operands, $body),)+
        }
    };
    (@arm $variant:path, $wrap:ident, ($($operand:ident),*), $body:expr) => {{
        $(let $variant($operand) = $operand else { foreign() };)*
        let $wrap = $variant;
        $body
    }};
}

/// In [`AnyField`].
macro_rules! on_numbers {
    ($any:expr, $wrap:ident, |$field:ident $(, $operand:ident)*| $body:expr) => {{
        let $field = $any;
        choose!(AnyField, AnyNumber, [Qp, Extension, Fpt, Qt], $wrap, $field, ($($operand),*), $body)
    }};
}

/// In [`AnyFunctions`].
macro_rules! on_functions {
    ($any:expr, $wrap:ident, |$field:ident $(, $operand:ident)*| $body:expr) => {{
        let $field = $any;
        choose!(AnyFunctions, AnyFunction, [Fpt, Qt], $wrap, $field, ($($operand),*), $body)
    }};
}

/// The methods of [`ValuedField`] that both types pass on.
macro_rules! common_methods {
    ($on:ident) => {
        fn zero(&self) -> Self::Element {
            $on!(self, wrap, |f| wrap(f.zero()))
        }
        fn one(&self) -> Self::Element {
            $on!(self, wrap, |f| wrap(f.one()))
        }
        fn rational(&self, value: &Rational) -> Option<Self::Element> {
            $on!(self, wrap, |f| f.rational(value).map(wrap))
        }
        fn add(&self, a: &Self::Element, b: &Self::Element) -> Self::Element {
            $on!(self, wrap, |f, a, b| wrap(f.add(a, b)))
        }
        fn neg(&self, a: &Self::Element) -> Self::Element {
            $on!(self, wrap, |f, a| wrap(f.neg(a)))
        }
        fn mul(&self, a: &Self::Element, b: &Self::Element) -> Self::Element {
            $on!(self, wrap, |f, a, b| wrap(f.mul(a, b)))
        }
        fn inv(&self, a: &Self::Element) -> Option<Self::Element> {
            $on!(self, wrap, |f, a| f.inv(a).map(wrap))
        }
        fn pow(&self, a: &Self::Element, exponent: u32) -> Self::Element {
            $on!(self, wrap, |f, a| wrap(f.pow(a, exponent)))
        }
        fn constant(&self, name: &str) -> Option<Self::Element> {
            $on!(self, wrap, |f| f.constant(name).map(wrap))
        }
        fn uniformizer(&self) -> Option<Self::Element> {
            $on!(self, wrap, |f| ValuedField::uniformizer(f).map(wrap))
        }
        fn big_oh(&self, a: &Self::Element) -> Option<Self::Element> {
            $on!(self, wrap, |f, a| ValuedField::big_oh(f, a).map(wrap))
        }
        fn valuation(&self, a: &Self::Element) -> Valuation {
            $on!(self, _wrap, |f, a| f.valuation(a))
        }
        fn is_exact_zero(&self, a: &Self::Element) -> bool {
            $on!(self, _wrap, |f, a| f.is_exact_zero(a))
        }
        fn absolute_precision(&self, a: &Self::Element) -> Option<i64> {
            $on!(self, _wrap, |f, a| f.absolute_precision(a))
        }
        fn residue_characteristic(&self) -> Integer {
            $on!(self, _wrap, |f| f.residue_characteristic())
        }
        fn residue_degree(&self) -> u32 {
            $on!(self, _wrap, |f| f.residue_degree())
        }
        fn encloses(&self) -> bool {
            $on!(self, _wrap, |f| f.encloses())
        }
        fn leading_digit(&self, a: &Self::Element) -> Rational {
            $on!(self, _wrap, |f, a| f.leading_digit(a))
        }
        fn format(&self, a: &Self::Element) -> String {
            $on!(self, _wrap, |f, a| f.format(a))
        }
        fn contains(&self, a: &Self::Element) -> bool {
            $on!(self, _wrap, |f, a| f.contains(a))
        }
        fn size(&self, a: &Self::Element) -> u64 {
            $on!(self, _wrap, |f, a| f.size(a))
        }
        fn cost(&self, a: &Self::Element) -> u64 {
            $on!(self, _wrap, |f, a| f.cost(a))
        }
    };
}

impl ValuedField for AnyFunctions {
    type Element = AnyFunction;

    common_methods!(on_functions);
}

impl ValuedField for AnyField {
    type Element = AnyNumber;

    common_methods!(on_numbers);

    fn as_padic(&self) -> Option<PadicView<'_, AnyNumber>> {
        let Self::Qp(field) = self else { return None };
        Some(PadicView {
            field,
            as_padic: AnyNumber::as_padic,
            from_padic: AnyNumber::Qp,
        })
    }

    fn as_extension(&self) -> Option<ExtensionView<'_, AnyNumber>> {
        let Self::Extension(field) = self else {
            return None;
        };
        Some(ExtensionView {
            field,
            as_element: AnyNumber::as_element,
            from_element: AnyNumber::Extension,
        })
    }

    fn residue_modulus(&self) -> Option<Vec<Integer>> {
        on_numbers!(self, _wrap, |f| ValuedField::residue_modulus(f))
    }

    fn accumulate(
        &self,
        row: &mut [AnyNumber],
        factor: &AnyNumber,
        columns: &[u32],
        values: &[AnyNumber],
    ) {
        for (&column, value) in columns.iter().zip(values) {
            let entry = &mut row[column as usize];
            on_numbers!(self, _wrap, |f, entry, factor, value| f.accumulate(
                from_mut(entry),
                factor,
                &[0],
                from_ref(value)
            ));
        }
    }

    fn settle(&self, entry: &mut AnyNumber) {
        on_numbers!(self, _wrap, |f, entry| f.settle(entry));
    }

    fn add_multiple(
        &self,
        row: &mut [AnyNumber],
        factor: &AnyNumber,
        columns: &[u32],
        values: &[AnyNumber],
    ) {
        for (&column, value) in columns.iter().zip(values) {
            let entry = &mut row[column as usize];
            on_numbers!(self, _wrap, |f, entry, factor, value| f.add_multiple(
                from_mut(entry),
                factor,
                &[0],
                from_ref(value)
            ));
        }
    }
}

impl InexactField for AnyField {
    fn with_precision(&self, a: &AnyNumber, precision: i64) -> AnyNumber {
        on_numbers!(self, wrap, |f, a| wrap(f.with_precision(a, precision)))
    }
    fn simplest_lift(&self, a: &AnyNumber, precision: i64) -> AnyNumber {
        on_numbers!(self, wrap, |f, a| wrap(f.simplest_lift(a, precision)))
    }
    fn expansion(&self, digits: &Integer, precision: i64) -> AnyNumber {
        on_numbers!(self, wrap, |f| wrap(f.expansion(digits, precision)))
    }
    fn rational_lift(&self, a: &AnyNumber) -> Option<Rational> {
        on_numbers!(self, _wrap, |f, a| f.rational_lift(a))
    }
    fn exact_terms(&self, a: &AnyNumber) -> Option<Vec<(i64, Rational)>> {
        on_numbers!(self, _wrap, |f, a| f.exact_terms(a))
    }
    fn representative(&self, a: &AnyNumber) -> String {
        on_numbers!(self, _wrap, |f, a| f.representative(a))
    }
}

impl AnyNumber {
    /// For an element of an extension.
    pub fn as_element(&self) -> &ExtensionElement {
        let Self::Extension(a) = self else { foreign() };
        a
    }

    /// For an element of Q_p.
    pub fn as_padic(&self) -> &Padic {
        let Self::Qp(a) = self else { foreign() };
        a
    }
}

impl AnyFunctions {
    /// The rational functions whose series lie in this field; `None` for a p-adic field.
    pub fn new(completion: AnyField) -> Option<Self> {
        match completion {
            AnyField::Qp(_) | AnyField::Extension(_) => None,
            AnyField::Fpt(series) => Some(Self::Fpt(RationalFunctions::new(series))),
            AnyField::Qt(series) => Some(Self::Qt(RationalFunctions::new(series))),
        }
    }
}

impl FunctionField for AnyFunctions {
    type Completion = AnyField;

    fn completion(&self) -> AnyField {
        match self {
            Self::Fpt(f) => AnyField::Fpt(f.completion()),
            Self::Qt(f) => AnyField::Qt(f.completion()),
        }
    }

    fn expand(&self, a: &AnyFunction, precision: i64) -> AnyNumber {
        match (self, a) {
            (Self::Fpt(f), AnyFunction::Fpt(a)) => AnyNumber::Fpt(f.expand(a, precision)),
            (Self::Qt(f), AnyFunction::Qt(a)) => AnyNumber::Qt(f.expand(a, precision)),
            _ => foreign(),
        }
    }
}
