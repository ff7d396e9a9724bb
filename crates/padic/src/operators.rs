//! Operators and num-traits, as thin wrappers of the `try_*` methods.

use std::borrow::Borrow;

use num_traits::{CheckedAdd, CheckedDiv, CheckedMul, CheckedSub, MulAdd};
use rug::Rational;

use crate::{Error, Padic, Qp};

/// Gives a type of numbers its operators, with each other and with plain integers and rationals, and `Sum` and `Product`.
///
/// The type has the `try_*` methods and `negated`. Its `constant` makes a rational a number of the same field, and its
/// `unwrapped` takes the result of an operation.
macro_rules! operators {
    ($generics:tt $number:ty) => {
        operators!(@binary $generics $number, Add::add, AddAssign::add_assign, try_add);
        operators!(@binary $generics $number, Sub::sub, SubAssign::sub_assign, try_sub);
        operators!(@binary $generics $number, Mul::mul, MulAssign::mul_assign, try_mul);
        operators!(@binary $generics $number, Div::div, DivAssign::div_assign, try_div);
        operators!(@unary $generics $number, $number);
        operators!(@unary $generics $number, &$number);
        operators!(@fold $generics $number, Sum::sum);
        operators!(@fold $generics $number, Product::product);
    };
    (@binary $generics:tt $number:ty, $op:ident::$method:ident, $assign:ident::$assign_method:ident, $try:ident) => {
        operators!(@with $generics $number, $number, $op::$method, $try);
        operators!(@with $generics $number, &$number, $op::$method, $try);
        operators!(@assign $generics $number, $assign::$assign_method, $try);
        operators!(
            @assign_plain $generics $number, $assign::$assign_method, $try,
            i32, i64, u32, u64, usize, rug::Integer, &rug::Integer, rug::Rational, &rug::Rational
        );
    };
    (@with $generics:tt $number:ty, $operand:ty, $op:ident::$method:ident, $try:ident) => {
        operators!(@one $generics $number, $op::$method, |a: $operand, b: $number| a.$try(&b));
        operators!(@one $generics $number, $op::$method, |a: $operand, b: &$number| a.$try(b));
        // With a second type of machine integers on the left, `(2 * x).sqrt()` would need an annotation.
        operators!(@one $generics $number, $op::$method, |a: i64, b: $operand| b.constant(a).$try(&b));
        operators!(@one $generics $number, $op::$method, |a: rug::Integer, b: $operand| b.constant(a).$try(&b));
        operators!(@one $generics $number, $op::$method, |a: rug::Rational, b: $operand| b.constant(a).$try(&b));
        operators!(@plain $generics $number, $operand, $op::$method, $try);
    };
    (@plain [$($generics:tt)*] $number:ty, $operand:ty, $op:ident::$method:ident, $try:ident) => {
        operators!(
            @one [T: Into<rug::Rational>, $($generics)*] $number, $op::$method,
            |a: $operand, b: T| a.$try(&a.constant(b))
        );
    };
    (@one [$($generics:tt)*] $number:ty, $op:ident::$method:ident, |$a:ident: $left:ty, $b:ident: $right:ty| $result:expr) => {
        impl<$($generics)*> std::ops::$op<$right> for $left {
            type Output = $number;

            #[inline]
            #[track_caller]
            fn $method(self, $b: $right) -> $number {
                let $a = self;
                <$number>::unwrapped($result)
            }
        }
    };
    (@assign [$($generics:tt)*] $number:ty, $assign:ident::$method:ident, $try:ident) => {
        impl<T: std::borrow::Borrow<$number>, $($generics)*> std::ops::$assign<T> for $number {
            #[track_caller]
            fn $method(&mut self, other: T) {
                *self = Self::unwrapped(self.$try(other.borrow()));
            }
        }
    };
    (@assign_plain $generics:tt $number:ty, $assign:ident::$method:ident, $try:ident, $($plain:ty),*) => {
        $(operators!(@assign_one $generics $number, $assign::$method, $try, $plain);)*
    };
    (@assign_one [$($generics:tt)*] $number:ty, $assign:ident::$method:ident, $try:ident, $plain:ty) => {
        impl<$($generics)*> std::ops::$assign<$plain> for $number {
            #[inline]
            #[track_caller]
            fn $method(&mut self, other: $plain) {
                *self = Self::unwrapped(self.$try(&self.constant(other)));
            }
        }
    };
    (@unary [$($generics:tt)*] $number:ty, $operand:ty) => {
        impl<$($generics)*> std::ops::Neg for $operand {
            type Output = $number;

            #[track_caller]
            fn neg(self) -> $number {
                self.negated()
            }
        }

        impl<$($generics)*> num_traits::Inv for $operand {
            type Output = $number;

            #[track_caller]
            fn inv(self) -> $number {
                <$number>::unwrapped(self.try_inv())
            }
        }

        impl<$($generics)*> num_traits::Pow<i64> for $operand {
            type Output = $number;

            #[track_caller]
            fn pow(self, exponent: i64) -> $number {
                <$number>::unwrapped(self.try_pow(exponent))
            }
        }
    };
    (@fold [$($generics:tt)*] $number:ty, $fold:ident::$method:ident) => {
        /// # Panics
        /// If there is no term, as nothing then names the prime. The field's method of this name takes an empty list.
        impl<T: std::borrow::Borrow<$number>, $($generics)*> std::iter::$fold<T> for $number {
            fn $method<I: Iterator<Item = T>>(mut terms: I) -> Self {
                let first = terms.next().expect(concat!(
                    "an empty list names no prime: use the field's `", stringify!($method), "`"
                ));
                let field = first.borrow().field().clone();
                field.$method([first].into_iter().chain(terms))
            }
        }
    };
}
pub(crate) use operators;

operators!([] Padic);

impl Padic {
    #[inline]
    #[track_caller]
    fn unwrapped(result: Result<Padic, Error>) -> Padic {
        match result {
            Ok(value) => value,
            Err(error) => panic!("{error}"),
        }
    }

    fn constant(&self, value: impl Into<Rational>) -> Padic {
        self.field.exact(value)
    }
}

impl Qp {
    /// The sum of any number of terms.
    pub fn sum(&self, terms: impl IntoIterator<Item: Borrow<Padic>>) -> Padic {
        (terms.into_iter()).fold(self.zero(), |sum, term| sum + term.borrow())
    }

    /// The product of any number of factors.
    pub fn product(&self, factors: impl IntoIterator<Item: Borrow<Padic>>) -> Padic {
        (factors.into_iter()).fold(self.one(), |product, factor| product * factor.borrow())
    }
}

macro_rules! checked {
    ($($checked:ident::$method:ident, $try:ident;)*) => {$(
        impl $checked for Padic {
            fn $method(&self, other: &Padic) -> Option<Padic> {
                self.$try(other).ok()
            }
        }
    )*};
}

checked! {
    CheckedAdd::checked_add, try_add;
    CheckedSub::checked_sub, try_sub;
    CheckedMul::checked_mul, try_mul;
    CheckedDiv::checked_div, try_div;
}

impl MulAdd for Padic {
    type Output = Padic;

    #[track_caller]
    fn mul_add(self, factor: Padic, term: Padic) -> Padic {
        self * factor + term
    }
}
