//! A formula is read as in mathematics: `-x^2` is `-(x^2)`, and `2^x^2` is `2^(x^2)`.
//!
//! exmex binds both the other way, so it gets those parentheses written out.

use std::iter::Peekable;
use std::vec::IntoIter;

use anyhow::{Result, anyhow, ensure};
use exmex::FlatEx;
use itertools::Itertools;

/// This bounds the depth of the recursion.
const MOST_TOKENS: usize = 200;

type Tokens = Peekable<IntoIter<String>>;

/// Whether `e` or `E` stands without an exponent, where it may have been meant as a free constant.
pub fn has_bare_e(formula: &str) -> bool {
    let tokens = tokens(formula);
    let is_bare = |i: usize| tokens.get(i + 1).is_none_or(|next| next != "^");
    (0..tokens.len()).any(|i| tokens[i].eq_ignore_ascii_case("e") && is_bare(i))
}

pub fn parse(formula: &str) -> Result<FlatEx<f64>> {
    let tokens = tokens(formula);
    ensure!(
        tokens.len() <= MOST_TOKENS,
        "a formula has at most {MOST_TOKENS} symbols"
    );
    let mut tokens = tokens.into_iter().peekable();
    let explicit = expression(&mut tokens) + &tokens.join(" ");
    exmex::parse(&explicit).map_err(|_| {
        anyhow!("this is no formula; write each product with * and each number in plain decimals, as in 0.5/(2*p - 1)")
    })
}

fn tokens(formula: &str) -> Vec<String> {
    let plain = formula.replace('−', "-").replace("**", "^");
    let chars = plain.chars().collect_vec();
    let tokens = chars.chunk_by(|&a, &b| is_in_word(a) && is_in_word(b));
    let tokens = tokens.filter(|token| !token[0].is_whitespace());
    let spelled = |token: &[char]| match String::from_iter(token) {
        word if word == "pi" => "PI".to_owned(),
        word => word,
    };
    tokens.map(spelled).collect()
}

fn is_in_word(c: char) -> bool {
    c.is_alphanumeric() || "._".contains(c)
}

/// Factors with operators between them, up to a closing parenthesis.
fn expression(tokens: &mut Tokens) -> String {
    let mut text = factor(tokens);
    while let Some(operator) = tokens.next_if(|token| token != ")") {
        text += &format!(" {operator} {}", factor(tokens));
    }
    text
}

/// An operand, perhaps with signs and an exponent.
fn factor(tokens: &mut Tokens) -> String {
    if let Some(sign) = tokens.next_if(|token| token == "-" || token == "+") {
        return format!("({sign}({}))", factor(tokens));
    }
    let base = operand(tokens);
    match tokens.next_if_eq("^") {
        Some(_) => format!("{base}^({})", factor(tokens)),
        None => base,
    }
}

/// An expression in parentheses, or a word with its argument if it has one.
fn operand(tokens: &mut Tokens) -> String {
    if tokens.next_if_eq("(").is_some() {
        let inside = expression(tokens);
        return format!("({inside}{}", tokens.next().unwrap_or_default());
    }
    match tokens.next_if(|token| token.starts_with(is_in_word)) {
        Some(word) => format!("{word} {}", operand(tokens)).trim_end().to_owned(),
        None => String::new(),
    }
}

#[cfg(test)]
mod tests {
    use exmex::Express;

    use super::*;

    #[test]
    fn operators_bind_as_in_mathematics() {
        let x = 3.0f64;
        for (formula, expected) in [
            ("-x^2 + 20", 11.0),
            ("2^x**2", 512.0),
            ("20 + 2*−x^2", 2.0),
            ("exp(-x^2)", (-9.0f64).exp()),
            ("18*x^-2*5", 10.0),
            ("12/-x/2", -2.0),
            ("x/2*4 - 1 - 2 + 5", 8.0),
            ("(-x)^2 - -x", 12.0),
            ("-ln(x)^2", -x.ln().powi(2)),
            ("sqrt x + 1", x.sqrt() + 1.0),
            ("pi*e^x", std::f64::consts::PI * x.exp()),
            ("max(-x^2, -1)", -1.0),
        ] {
            let found = parse(formula).unwrap().eval(&[x]).unwrap();
            assert!((found - expected).abs() < 1e-12, "{formula} gives {found}");
        }
        let deep = "(".repeat(100_000);
        for bad in [
            "", "2x", "2 x", "1e-3*x", "x^", "-", "(x", "x)", "x +* 2", &deep,
        ] {
            assert!(parse(bad).is_err(), "{bad}");
        }
    }
}
