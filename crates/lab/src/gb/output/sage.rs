//! A script for Sage.

use padic::Extension;

use super::snippet::{Snippet, Term, Value, series};
use crate::Result;
use crate::gb::{Answer, Computed};

const RESERVED: &str = "and as assert async await break class continue def del elif else except False finally for from \
    global if import in is lambda None nonlocal not or pass raise return True try while with yield Integer";

pub fn is_reserved(name: &str) -> bool {
    RESERVED.split_whitespace().any(|word| word == name)
}

/// The lines that define an extension with so many significant digits, under these names of a field and of a ring.
pub fn extension(own: &Extension, digits: i64, field: &str, ring: &str) -> String {
    let digits = digits
        .unsigned_abs()
        .div_ceil(own.ramification_index().into());
    let polynomials = own.polynomials();
    let mut steps = own.names().into_iter().zip(polynomials.split(", "));
    let (name, polynomial) = steps.next().expect("it has a generator");
    let first = match own.residue_degree() {
        1 => format!("Qp({}, {digits}).ext({polynomial})", own.prime()),
        f => format!("Qq({}^{f}, {digits}, modulus={polynomial})", own.prime()),
    };
    let mut lines = format!("{ring}.<{name}> = ZZ[]\n{field}.<{name}> = {first}");
    if let Some((name, polynomial)) = steps.next() {
        lines +=
            &format!("\n{ring}.<{name}> = {field}[]\n{field}.<{name}> = {field}.ext({polynomial})");
    }
    lines
}

pub fn render(answer: &Answer) -> Result<String> {
    let snippet = Snippet::new(answer);
    snippet.check_names("Sage", RESERVED)?;
    let [field, ring, basis] = ["K", "R", "G"].map(|name| snippet.free_name(name));
    let prime = answer.prime();
    let precision = snippet.precision();
    let t = &answer.parameter;
    let declaration = match &answer.basis {
        Computed::Q(_) => format!("{field} = QQ"),
        Computed::Extension(basis) => extension(basis.ring().field(), precision, &field, &ring),
        Computed::Qp(_) => format!("{field} = Qp({prime}, {precision})"),
        Computed::Fpt(_) => {
            format!("{field}.<{t}> = LaurentSeriesRing(GF({prime}), default_prec={precision})")
        }
        Computed::Qt(_) => {
            format!("{field}.<{t}> = LaurentSeriesRing(QQ, default_prec={precision})")
        }
    };
    // `K(a, n)` is `a + O(p^n)` for any valuation, whereas a written sum takes the relative precision of its `O(..)`.
    let coefficient = |term: &Term| match (&term.value, term.precision) {
        (Value::Number(value), None) => value.to_string(),
        (Value::Number(value), Some(precision)) => format!("{field}({value}, {precision})"),
        (Value::OfExtension(value), None) if value.to_string().contains(' ') => {
            format!("({value})")
        }
        (Value::OfExtension(value), None) => value.to_string(),
        (Value::OfExtension(value), Some(precision)) => format!("{field}({value}, {precision})"),
        (Value::Series(known), precision) => series(known, precision, t, ToString::to_string),
    };
    let mut notes = Vec::from_iter(snippet.capping_note());
    if let zeros @ 1.. = snippet.inexact_zeros() {
        notes.push(format!(
            "Sage drops inexact zeros from polynomials, so {zeros} coefficient(s) below arrive as exact zeros"
        ));
    }
    let names = answer.variables();
    Ok(format!(
        "{}{declaration}\n{ring}.<{}> = PolynomialRing({field}, {})\n{basis} = [\n  {}]",
        snippet.comments("#", &notes),
        names.join(", "),
        names.len(),
        snippet.list(names, &format!("{ring}(1)"), coefficient),
    ))
}
