//! Valued fields. A field object owns its constants, and its elements are plain data.

mod extension;
mod qp;
pub mod shorthands;

use std::fmt::Debug;

use rug::{Integer, Rational};
use shorthands::FieldExt;

use crate::{Error, Extension, ExtensionElement, Padic, Qp};

/// What is known of the valuation of an element.
///
/// ```
/// use padic::{Qp, Valuation, ValuedField};
/// let q2 = Qp::new(2)?;
/// assert_eq!(q2.valuation(&q2.element(12, 9)?), Valuation::Known(2));
/// assert_eq!(q2.valuation(&q2.element(12, 2)?), Valuation::AtLeast(2));
/// # Ok::<(), padic::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Valuation {
    /// The element is not zero, and has this valuation.
    Known(i64),
    /// The element is the inexact zero `O(p^k)`.
    AtLeast(i64),
    /// The element is the exact zero.
    Infinite,
}

impl Valuation {
    /// The greatest proved lower bound, or `None` for the exact zero.
    #[inline]
    pub fn lower_bound(self) -> Option<i64> {
        match self {
            Self::Known(bound) | Self::AtLeast(bound) => Some(bound),
            Self::Infinite => None,
        }
    }
}

/// A field with a valuation in Z, whose elements are exact or known up to a precision.
///
/// An inexact element stands for a ball. Two properties are usual, and a field that lacks one must say so:
/// its residue field is [a prime field](Self::residue_degree), and its results [enclose the truth](Self::encloses).
/// To test a field of your own, use [`laws`](crate::laws).
///
/// ```
/// use padic::{Qp, Valuation, ValuedField};
/// let q3 = Qp::new(3)?;
/// let ninth = q3.inv(&q3.exact(9)).unwrap();
/// assert_eq!(q3.valuation(&ninth), Valuation::Known(-2));
/// # Ok::<(), padic::Error>(())
/// ```
pub trait ValuedField: Clone + Debug + Send + Sync {
    /// An element.
    type Element: Clone + Debug + PartialEq + Send + Sync;

    /// The exact zero.
    fn zero(&self) -> Self::Element;
    /// The exact one.
    fn one(&self) -> Self::Element;
    /// The image of a rational, or `None` if the characteristic divides its denominator.
    fn rational(&self, value: &Rational) -> Option<Self::Element>;
    /// `a + b`.
    fn add(&self, a: &Self::Element, b: &Self::Element) -> Self::Element;
    /// `-a`.
    fn neg(&self, a: &Self::Element) -> Self::Element;
    /// `a * b`.
    fn mul(&self, a: &Self::Element, b: &Self::Element) -> Self::Element;
    /// `1 / a`, or `None` if `a` may be zero.
    fn inv(&self, a: &Self::Element) -> Option<Self::Element>;
    /// What is known of the valuation of `a`.
    fn valuation(&self, a: &Self::Element) -> Valuation;
    /// The characteristic of the residue field.
    fn residue_characteristic(&self) -> Integer;
    /// The first significant digit of `a`; 0 if it has none. It has a meaning only if the
    /// [residue degree](Self::residue_degree) is 1.
    fn leading_digit(&self, a: &Self::Element) -> Rational;
    /// The text of `a`, as an expression that can stand for a coefficient in a polynomial.
    fn format(&self, a: &Self::Element) -> String;

    /// The degree of the residue field over its prime field, which is F_p or Q.
    ///
    /// An algorithm that reads digits, or tries each in turn, refuses a field for which this is not 1.
    fn residue_degree(&self) -> u32 {
        1
    }

    /// If the residue field is `F_p[u]` modulo a monic polynomial, its lower coefficients from the constant up. A digit is then
    /// the *code* of a residue, which is its value at `u = p`: in [`Self::leading_digit`], and in [`InexactField::expansion`].
    #[doc(hidden)]
    fn residue_modulus(&self) -> Option<Vec<Integer>> {
        None
    }

    /// Whether every operation returns a ball that contains its result for all values in the balls of its operands.
    ///
    /// Floating point does not. An algorithm that claims a digit or a leading term refuses such a field.
    fn encloses(&self) -> bool {
        true
    }

    /// `a^exponent`. A field of balls may know it better than repeated products do.
    fn pow(&self, a: &Self::Element, exponent: u32) -> Self::Element {
        (0..u32::BITS - exponent.leading_zeros())
            .rev()
            .fold(self.one(), |power, bit| {
                let square = self.mul(&power, &power);
                if exponent >> bit & 1 == 1 {
                    self.mul(&square, a)
                } else {
                    square
                }
            })
    }

    /// Whether `a` is zero for certain.
    fn is_exact_zero(&self, a: &Self::Element) -> bool {
        self.valuation(a) == Valuation::Infinite
    }

    /// Whether `a` belongs to this field, and not to another of the same type, as far as can be told.
    fn contains(&self, _a: &Self::Element) -> bool {
        true
    }

    /// The `N` of `O(p^N)`, or `None` if `a` is exact.
    fn absolute_precision(&self, _a: &Self::Element) -> Option<i64> {
        None
    }

    /// The element that a name stands for in text, such as the `t` of a series.
    fn constant(&self, _name: &str) -> Option<Self::Element> {
        None
    }

    /// An exact element of valuation 1, if the field names one.
    fn uniformizer(&self) -> Option<Self::Element> {
        None
    }

    /// [`Self::valuation`], which a recording does not count as a branch. The caller says what its result [relies on](Self::rely_on_digits).
    #[doc(hidden)]
    fn hint(&self, a: &Self::Element) -> Valuation {
        self.valuation(a)
    }

    /// Says that a choice rests on the digits of `a` below this absolute precision. A recording counts that as a branch.
    #[doc(hidden)]
    fn rely_on_digits(&self, _a: &Self::Element, _precision: i64) {}

    /// The place of `a` in a recording, if this field is one.
    #[doc(hidden)]
    fn node(&self, _a: &Self::Element) -> Option<u32> {
        None
    }

    /// `O(power)`, if the field has inexact elements and `power` is a power of its uniformizer.
    fn big_oh(&self, _power: &Self::Element) -> Option<Self::Element> {
        None
    }

    /// Roughly how many bits `a` takes, for limits on expansion.
    fn size(&self, _a: &Self::Element) -> u64 {
        64
    }

    /// Roughly the nanoseconds that the row kernel takes for an entry, with `a` as its factor.
    #[doc(hidden)]
    fn cost(&self, a: &Self::Element) -> u64 {
        let words = self.size(a) / 64;
        120 + words * (40 + words.min(1000))
    }

    /// If this field is [`Qp`] itself, how to see its elements as such.
    #[doc(hidden)]
    fn as_padic(&self) -> Option<PadicView<'_, Self::Element>> {
        None
    }

    /// The same for an [`Extension`].
    #[doc(hidden)]
    fn as_extension(&self) -> Option<ExtensionView<'_, Self::Element>> {
        None
    }

    /// The element `n`.
    #[doc(hidden)]
    fn of_word(&self, n: u64) -> Self::Element {
        self.integer(n)
    }

    /// Adds the product of two polynomials to a third, as far as that goes. Each is given from its constant up.
    #[doc(hidden)]
    fn add_product(&self, sum: &mut [Self::Element], f: &[Self::Element], g: &[Self::Element]) {
        let length = sum.len();
        for (i, c) in f.iter().enumerate().take(length) {
            self.add_scaled(&mut sum[i..], c, &g[..g.len().min(length - i)]);
        }
    }

    /// The fraction `f/monic` in lowest terms, with a monic denominator, if the field has a faster way than Euclid's. f is not zero.
    #[doc(hidden)]
    fn cancel(
        &self,
        _f: &[Self::Element],
        _monic: &[Self::Element],
    ) -> Option<[Vec<Self::Element>; 2]> {
        None
    }

    /// [`Self::add_multiple`], but an entry may be left in a form that only these two and `add` take, and whose absolute
    /// precision can be read. For anything else it needs [`Self::settle`].
    #[doc(hidden)]
    #[inline]
    fn accumulate(
        &self,
        row: &mut [Self::Element],
        factor: &Self::Element,
        columns: &[u32],
        values: &[Self::Element],
    ) {
        self.add_multiple(row, factor, columns, values);
    }

    /// Makes an element of an entry that [`Self::accumulate`] has written.
    #[doc(hidden)]
    #[inline]
    fn settle(&self, _entry: &mut Self::Element) {}

    /// Says that a choice rests on the absolute precision of `a`, which a field of limited digits may have lowered.
    #[doc(hidden)]
    fn rely_on_precision(&self, _a: &Self::Element) {}

    /// The same number on big integers, if this field is Q_p in any form.
    #[doc(hidden)]
    fn padic(&self, a: &Self::Element) -> Option<Padic> {
        self.as_padic().map(|view| (view.as_padic)(a).clone())
    }

    /// The row kernel: `row[columns[k]] += factor * values[k]` for every `k`.
    fn add_multiple(
        &self,
        row: &mut [Self::Element],
        factor: &Self::Element,
        columns: &[u32],
        values: &[Self::Element],
    ) {
        for (&column, value) in columns.iter().zip(values) {
            let entry = &mut row[column as usize];
            let product = self.mul(factor, value);
            *entry = if self.is_exact_zero(entry) {
                product
            } else {
                self.add(entry, &product)
            };
        }
    }
}

/// The identity between the elements of a field and those of [`Qp`], for code that is generic in the field.
#[doc(hidden)]
pub struct PadicView<'a, E> {
    pub field: &'a Qp,
    pub as_padic: fn(&E) -> &Padic,
    pub from_padic: fn(Padic) -> E,
}

/// The same for an [`Extension`].
#[doc(hidden)]
pub struct ExtensionView<'a, E> {
    pub field: &'a Extension,
    pub as_element: fn(&E) -> &ExtensionElement,
    pub from_element: fn(ExtensionElement) -> E,
}

/// A function that is given by a series.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Analytic {
    /// The same root must be chosen at all points of a ball that decides that there is one.
    Root(u32),
    Exp,
    Log,
}

/// A complete field, whose elements are expansions in digits cut off at a precision.
///
/// ```
/// use padic::{InexactField, Qp};
/// let q5 = Qp::new(5)?;
/// assert_eq!(q5.expansion(&11.into(), 3).to_string(), "1 + 2*5 + O(5^3)");
/// # Ok::<(), padic::Error>(())
/// ```
pub trait InexactField: ValuedField {
    /// `a` cut off, or padded with zero digits, at this absolute precision. A field with a
    /// bounded number of digits pads as far as it can.
    fn with_precision(&self, a: &Self::Element, precision: i64) -> Self::Element;

    /// A lift of `a` to this precision that someone is likely to have meant, such as -1 for `...1111`.
    fn simplest_lift(&self, a: &Self::Element, precision: i64) -> Self::Element {
        self.with_precision(a, precision)
    }

    /// The rational behind [`simplest_lift`](Self::simplest_lift), in a completion of Q.
    #[doc(hidden)]
    fn rational_lift(&self, _a: &Self::Element) -> Option<Rational> {
        None
    }

    /// An exact element as its powers of the parameter with their coefficients. A number has the power 0.
    #[doc(hidden)]
    fn exact_terms(&self, _a: &Self::Element) -> Option<Vec<(i64, Rational)>> {
        None
    }

    /// A root, the exponential or the logarithm, at the best precision, if the field has them.
    #[doc(hidden)]
    fn analytic(&self, _function: Analytic, _a: &Self::Element) -> Result<Self::Element, Error> {
        let message = "this field has no roots, exponential or logarithm";
        Err(Error::Invalid(message.into()))
    }

    /// The element whose digits are those of `digits ≥ 0`, known to this absolute precision.
    /// The base is the residue characteristic, or 2^16 if that is zero. In an [`Extension`] it is the number of residues.
    fn expansion(&self, digits: &Integer, precision: i64) -> Self::Element;

    /// The text of the exact element that has the known digits of `a`.
    fn representative(&self, a: &Self::Element) -> String;
}
