//! The two forms in which a front end gives polynomials.

use f5::Monomial;
use rug::Rational;

/// A monomial and its coefficient.
#[derive(Clone, Debug, PartialEq)]
pub struct Term {
    /// The monomial.
    pub monomial: Monomial,
    /// The known digits, as powers of the parameter with their coefficients. A number has the power 0, and zero has none.
    /// In an extension they are the positions of its [coordinates](padic::ExtensionElement::coordinates), with those.
    pub value: Vec<(i64, Rational)>,
    /// Absolute; `None` if the coefficient is exact.
    pub precision: Option<i64>,
}

/// Polynomials in either form.
#[derive(Clone, Debug)]
pub enum Given {
    /// In any format that `gb` reads.
    Text(String),
    /// The terms of each.
    Terms(Vec<Vec<Term>>),
}
