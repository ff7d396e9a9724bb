//! A script for OSCAR.

use itertools::Itertools;
use rug::Rational;

use super::snippet::{Snippet, Term, Value, series};
use crate::Result;
use crate::error::bail;
use crate::gb::{Answer, Computed};

const RESERVED: &str = "baremodule begin break catch const continue do else elseif end export false finally for function \
    global if import in let local macro module quote return struct true try using while GF QQ ZZ Oscar \
    laurent_series_field padic_field polynomial_ring";

/// A fraction is one of OSCAR's own: its p-adic fields do not convert Julia's `1//4`. The sign stands in front.
fn number(value: &Rational) -> String {
    if value.is_integer() {
        return value.to_string();
    }
    let sign = if *value < 0 { "-" } else { "" };
    format!(
        "{sign}QQ({}, {})",
        value.numer().clone().abs(),
        value.denom()
    )
}

pub fn render(answer: &Answer) -> Result<String> {
    let snippet = Snippet::new(answer);
    snippet.check_names("OSCAR", RESERVED)?;
    let [field, ring, basis] = ["K", "R", "G"].map(|name| snippet.free_name(name));
    let prime = answer.prime();
    let precision = snippet.precision();
    let t = &answer.parameter;
    let declaration = match answer.basis {
        Computed::Q(_) => format!("{field} = QQ"),
        Computed::Extension(_) => {
            bail!("a basis over an extension is not written for OSCAR; use --format sage")
        }
        Computed::Qp(_) => format!("{field} = padic_field({prime}, precision = {precision})"),
        Computed::Fpt(_) => {
            format!("{field}, {t} = laurent_series_field(GF({prime}), {precision}, :{t})")
        }
        Computed::Qt(_) => format!("{field}, {t} = laurent_series_field(QQ, {precision}, :{t})"),
    };
    let coefficient = |term: &Term| match (&term.value, term.precision) {
        (Value::Number(value), None) => number(value),
        // A power of a machine integer would overflow.
        (Value::Number(value), Some(n)) => {
            format!("({field}({}) + O({field}, QQ({prime})^{n}))", number(value))
        }
        (Value::Series(known), precision) => series(known, precision, t, number),
        (Value::OfExtension(_), _) => unreachable!("it was refused"),
    };
    let mut notes = Vec::from_iter(snippet.capping_note());
    if let zeros @ 1.. = snippet.inexact_zeros() {
        notes.push(format!(
            "{zeros} coefficient(s) below are inexact zeros, which OSCAR's polynomials may drop"
        ));
    }
    let names = answer.variables();
    Ok(format!(
        "{}using Oscar\n{declaration}\n{ring}, ({},) = polynomial_ring({field}, [{}])\n{basis} = [\n  {}]",
        snippet.comments("#", &notes),
        names.join(", "),
        names.iter().map(|name| format!(":{name}")).join(", "),
        snippet.list(names, &format!("{ring}(1)"), coefficient),
    ))
}
