//! A passage for a LaTeX document. It needs only `amssymb`, and TeX breaks its lines.

use itertools::Itertools;
use padic::{ExtensionElement, Padic};
use rug::Rational;
use sweep::latex_variable;

use super::snippet::{Snippet, Term, Value, sum};
use crate::gb::verdict::Verdict;
use crate::gb::{Answer, Computed};

/// A longer number may be broken between groups of this many digits.
const DIGITS: usize = 32;
/// Where a line may break, though TeX then prefers many breaks between terms.
const LAST_RESORT: &str = r"\penalty9000 ";

pub fn render(answer: &Answer) -> String {
    let snippet = Snippet::new(answer);
    let prime = answer.prime().to_string();
    let t = latex_variable(&answer.parameter);
    let names: Vec<String> = answer
        .variables()
        .iter()
        .map(|name| latex_variable(name))
        .collect();
    let (field, valuation) = match &answer.basis {
        Computed::Q(_) if prime == "0" => (r"\mathbb{Q}".into(), "the trivial valuation, ".into()),
        Computed::Q(_) => (
            r"\mathbb{Q}".into(),
            format!("the ${prime}$-adic valuation, "),
        ),
        Computed::Qp(_) => (format!(r"\mathbb{{Q}}_{{{prime}}}"), String::new()),
        Computed::Extension(basis) => {
            let field = basis.ring().field();
            let generators = field.names().into_iter().map(latex_variable).join(", ");
            (
                format!(r"\mathbb{{Q}}_{{{prime}}}({generators})"),
                String::new(),
            )
        }
        Computed::Fpt(_) => (
            format!(r"\mathbb{{F}}_{{{prime}}}(\!({t})\!)"),
            String::new(),
        ),
        Computed::Qt(_) => (format!(r"\mathbb{{Q}}(\!({t})\!)"), String::new()),
    };
    let uniformizer = answer
        .extension()
        .map(|field| product(&field.uniformizer_name()))
        .unwrap_or_default();
    let relations = answer.extension().map_or(String::new(), |field| {
        let polynomials = field.polynomials();
        let equations = polynomials
            .split(", ")
            .map(|f| format!("${} = 0$", f.split(' ').map(product).join(" ")));
        format!(
            ", where {} and ${uniformizer}$ has valuation 1",
            equations.format(", ")
        )
    });
    let coefficient = |term: &Term| {
        let (known, uniformizer) = match &term.value {
            Value::Number(value) => (
                Vec::from_iter((*value != 0).then(|| (number(value), String::new()))),
                &prime,
            ),
            Value::OfExtension(value) => (coordinates(value), &uniformizer),
            Value::Series(known) => (
                known
                    .iter()
                    .map(|(k, c)| (number(c), power(&t, *k)))
                    .collect(),
                &t,
            ),
        };
        let ball = term.precision.map(|n| {
            (
                "1".to_owned(),
                format!(
                    "O({})",
                    if n == 0 {
                        "1".into()
                    } else {
                        power(uniformizer, n)
                    }
                ),
            )
        });
        let count = known.len() + ball.iter().len();
        let text = sum(known.into_iter().chain(ball), r"\,");
        if count > 1 {
            kept_whole(&format!("({text})"))
        } else {
            text
        }
    };
    let term = |term: &Term| {
        let factors = names
            .iter()
            .zip(term.monomial.exponents())
            .filter(|(_, e)| **e > 0);
        (
            coefficient(term),
            factors.map(|(name, &e)| power(name, e.into())).join(" "),
        )
    };
    let size = snippet.elements.len();
    let letter = if answer.variables().iter().any(|name| name.starts_with('g')) {
        r"\mathbf{g}"
    } else {
        "g"
    };
    let elements = (1..).zip(&snippet.elements).map(|(i, f)| {
        let end = if i == size { '.' } else { ',' };
        format!(
            "\\par\\smallskip\\hangindent=2em ${letter}_{{{i}}} = {}${end}\n",
            sum(f.iter().map(term), r"\,")
        )
    });
    let comments = snippet.comments("%", &["this needs \\usepackage{amssymb}".into()]);
    let status = match answer.verdict() {
        Verdict::Certified => String::new(),
        verdict => format!(" ({verdict})"),
    };
    let order = format!(
        "{valuation}{}the weight $({})$ in the {} convention and {} ties, the {} tropical",
        if answer.is_affine {
            "degrees first, then "
        } else {
            ""
        },
        answer.weight().join(r",\allowbreak "),
        answer.convention,
        answer.order,
        answer.basis_kind,
    );
    format!(
        "{comments}\\begin{{flushleft}}\nIn ${field}[{}]${relations}, with {} Gr\\\"obner basis{status} is{}\n{}\\end{{flushleft}}",
        names.join(r",\allowbreak "),
        if answer.basis_kind == crate::Basis::Lex {
            "the lexicographic order, the reduced"
        } else {
            &order
        },
        if size == 0 { " empty." } else { "" },
        elements.format(""),
    )
}

/// Such as `2*a^3`, of whole numbers and names. A sign stays as it is.
fn product(text: &str) -> String {
    let factor = |factor: &str| {
        let (base, exponent) = factor.split_once('^').unwrap_or((factor, "1"));
        let base = if base.starts_with(char::is_alphabetic) {
            latex_variable(base)
        } else {
            base.to_owned()
        };
        power(&base, exponent.parse().expect("a whole number"))
    };
    text.split('*').map(factor).join(r"\,")
}

/// Each that is not zero, with its monomial in the generators.
fn coordinates(value: &ExtensionElement) -> Vec<(String, String)> {
    let all = value.coordinates().into_iter().enumerate().rev();
    let term =
        |(position, c): (usize, Padic)| (number(&c.lift()), value.field().monomial_name(position));
    let typeset = |(c, monomial): (String, String)| (c, product(&monomial));
    all.filter(|(_, c)| !c.is_exact_zero())
        .map(term)
        .map(typeset)
        .collect()
}

/// A coefficient in which a line breaks only if it is longer than a line.
fn kept_whole(coefficient: &str) -> String {
    if coefficient.len() <= DIGITS + 12 && !coefficient.contains(LAST_RESORT) {
        return format!("{{{coefficient}}}");
    }
    let reluctant = |text: String, sign: &str| {
        text.replace(&format!(" {sign} "), &format!(" {sign}{LAST_RESORT}"))
    };
    ["+", "-"]
        .into_iter()
        .fold(coefficient.to_owned(), reluctant)
}

fn power(base: &str, exponent: i64) -> String {
    match exponent {
        0 => String::new(),
        1 => base.to_owned(),
        _ => format!("{base}^{{{exponent}}}"),
    }
}

fn number(value: &Rational) -> String {
    let sign = if *value < 0 { "-" } else { "" };
    let [top, bottom] = [&*value.numer().as_abs(), value.denom()].map(ToString::to_string);
    let broken = |digits: &str| {
        digits
            .as_bytes()
            .chunks(DIGITS)
            .map(String::from_utf8_lossy)
            .join(LAST_RESORT)
    };
    match (bottom.as_str(), top.len().max(bottom.len()) <= DIGITS) {
        ("1", _) => format!("{sign}{}", broken(&top)),
        (_, true) => format!(r"{sign}\frac{{{top}}}{{{bottom}}}"),
        (_, false) => format!(r"{sign}({}/{LAST_RESORT}{})", broken(&top), broken(&bottom)),
    }
}
