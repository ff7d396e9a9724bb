//! Text for pdflatex, and how wide it comes out.

use anyhow::{Result, bail};
use itertools::Itertools;
use sweep::latex_variable;

/// Characters that pdflatex lacks in text, each followed by its form in mathematics.
const MATHEMATICS: &str = r"α \alpha β \beta γ \gamma δ \delta ε \varepsilon ϵ \epsilon ζ \zeta η \eta θ \theta ϑ \vartheta
    ι \iota κ \kappa λ \lambda μ \mu µ \mu ν \nu ξ \xi ο o π \pi ρ \rho ς \varsigma σ \sigma τ \tau υ \upsilon φ \varphi ϕ \phi
    χ \chi ψ \psi ω \omega Γ \Gamma Δ \Delta ∆ \Delta Θ \Theta Λ \Lambda Ξ \Xi Π \Pi Σ \Sigma Υ \Upsilon Φ \Phi Ψ \Psi Ω \Omega
    − - ± \pm ∓ \mp × \times ÷ \div · \cdot ⋅ \cdot ∗ * ≤ \le ≥ \ge ⩽ \le ⩾ \ge ≠ \ne ≈ \approx ≡ \equiv ∼ \sim ≃ \simeq ≅ \cong
    ≪ \ll ≫ \gg ∝ \propto ∞ \infty ∈ \in ∉ \notin ⊂ \subset ⊆ \subseteq ⊃ \supset ⊇ \supseteq ∪ \cup ∩ \cap ∅ \emptyset
    ∀ \forall ∃ \exists ¬ \neg ∧ \wedge ∨ \vee ∂ \partial ∇ \nabla √ \surd ∑ \sum ∏ \prod ∫ \int ⊕ \oplus ⊗ \otimes ∘ \circ
    → \to ← \leftarrow ↔ \leftrightarrow ⇒ \Rightarrow ⇔ \Leftrightarrow ↦ \mapsto ⟨ \langle ⟩ \rangle ⌊ \lfloor ⌋ \rfloor
    ⌈ \lceil ⌉ \rceil ′ {}' ℓ \ell ° ^\circ ℕ \mathbf{N} ℤ \mathbf{Z} ℚ \mathbf{Q} ℝ \mathbf{R} ℂ \mathbf{C} 𝔽 \mathbf{F}
    < < > > | | « \ll » \gg ⁰ ^0 ¹ ^1 ² ^2 ³ ^3 ⁴ ^4 ⁵ ^5 ⁶ ^6 ⁷ ^7 ⁸ ^8 ⁹ ^9 ⁺ ^+ ⁻ ^- ⁿ ^n
    ₀ _0 ₁ _1 ₂ _2 ₃ _3 ₄ _4 ₅ _5 ₆ _6 ₇ _7 ₈ _8 ₉ _9 ₚ _p ₖ _k ₙ _n ᵢ _i";

/// The other characters beyond ASCII that LaTeX's default fonts have.
const LETTERS: &str = "ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÑÒÓÔÕÖØÙÚÛÜÝßàáâãäåæçèéêëìíîïñòóôõöøùúûüýÿĀāĂăĆćĈĉĊċČčĎďĒēĖėĚěĞğĪīİıĹĺĽľŁłŃńŇňŌōŐőŒœŔŕŘř\
    ŚśŞşŠšŢţŤťŪūŮůŰűŸŹźŻżŽžȘșȚț¡¿§¶©®£€†‡•…–—‘’“”½¼¾\u{a0}";

/// Text that prints as it was typed.
pub fn text(text: &str) -> Result<String> {
    let mut escaped = String::new();
    for (c, next) in text.chars().zip(text.chars().skip(1).chain([' '])) {
        let formula = || {
            MATHEMATICS
                .split_whitespace()
                .tuples()
                .find(|(symbol, _)| symbol.chars().eq([c]))
        };
        match c {
            '#' | '$' | '%' | '&' | '_' | '{' | '}' => escaped.extend(['\\', c]),
            '\\' => escaped += r"\textbackslash{}",
            '^' => escaped += r"\textasciicircum{}",
            '~' => escaped += r"\textasciitilde{}",
            '`' => escaped += r"\textasciigrave{}",
            '"' => escaped += r"\texttt{\char34}",
            '[' | ']' | '*' => escaped.extend(['{', c, '}']),
            // Two of these would make a ligature.
            '-' | '\'' | ',' | '–' | '‘' | '’' if next == c || c == '–' && next == '-' => {
                escaped.extend([c, '{', '}'])
            }
            '-' if next.is_ascii_digit()
                && !escaped.ends_with(|c: char| c.is_alphanumeric() || c == '}') =>
            {
                escaped += "$-$"
            }
            _ if c.is_control() || c.is_whitespace() && c != '\u{a0}' => escaped.push(' '),
            _ => match formula() {
                Some((_, formula)) if escaped.ends_with('$') && !escaped.ends_with(r"\$") => {
                    escaped.pop();
                    escaped.extend(["{}", formula, "$"]);
                }
                Some((_, formula)) => escaped.extend(["$", formula, "$"]),
                None if c.is_ascii() || LETTERS.contains(c) => escaped.push(c),
                None => {
                    bail!("pdflatex has no character {c:?}; write it in LaTeX, with --raw-latex")
                }
            },
        }
    }
    Ok(escaped)
}

/// A product of powers of variables, such as `x1^2*y`.
fn monomial(text: &str) -> Result<String> {
    let power = |factor: &str| match factor.split_once('^') {
        Some((name, exponent)) => format!("{}^{{{exponent}}}", latex_variable(name)),
        None if factor == "1" => factor.to_owned(),
        None => latex_variable(factor),
    };
    let set = text.split('*').map(power).join(" ");
    if let Some(c) = set.chars().find(|c| !c.is_ascii()) {
        bail!("pdflatex has no character {c:?} in mathematics; rename the variable");
    }
    Ok(format!("${set}$"))
}

/// A formula of `--reference` or `--fit`, as mathematics.
pub fn formula(formula: &str) -> Result<String> {
    let plain = formula.replace("**", "^").replace('−', "-");
    let is_in_word = |c: char| c.is_alphanumeric() || "._".contains(c);
    let chars = plain.chars().filter(|c| !c.is_whitespace()).collect_vec();
    let mut set = String::new();
    let mut depth = 0;
    // For each exponent that is open, the depth of the parentheses around it.
    let mut exponents = Vec::new();
    for token in chars.chunk_by(|&a, &b| is_in_word(a) && is_in_word(b)) {
        let token = String::from_iter(token);
        match token.as_str() {
            "^" => {
                exponents.push(depth);
                set += "^{";
            }
            "*" => set += r"\cdot ",
            "(" | ")" | "+" | "-" | "/" | "," => set += &token,
            _ if token.starts_with(char::is_numeric) => set += &token,
            "log" | "ln" | "exp" | "sin" | "cos" => set += &format!("\\{token}"),
            _ if token.chars().all(is_in_word) => set += monomial(&token)?.trim_matches('$'),
            _ => return text(formula),
        }
        depth += i32::from(token == "(") - i32::from(token == ")");
        let ends_operand = token == ")" || token.starts_with(is_in_word);
        while ends_operand && exponents.pop_if(|around| *around == depth).is_some() {
            set += "}";
        }
    }
    Ok(format!("${set}{}$", "}".repeat(exponents.len())))
}

/// One of our own labels, in which a monomial stands between dollar signs.
pub fn label(label: &str) -> Result<String> {
    let pieces = label.split('$').zip([words, monomial].into_iter().cycle());
    pieces.map(|(piece, set)| set(piece)).collect()
}

/// A number with a power of ten.
pub fn scientific(digits: &str, exponent: &str) -> String {
    format!("${digits}\\times10^{{{exponent}}}$")
}

/// If a text starts with a number such as `2.5e-18`: that as mathematics, and its length.
fn small_number(text: &str) -> Option<(String, usize)> {
    let (digits, rest) = text.split_once("e-")?;
    let end = rest
        .find(|c: char| !c.is_ascii_digit())
        .unwrap_or(rest.len());
    let is_number = digits.starts_with(|c: char| c.is_ascii_digit())
        && digits.parse::<f64>().is_ok()
        && end > 0;
    is_number.then(|| {
        (
            scientific(digits, &format!("-{}", &rest[..end])),
            digits.len() + 2 + end,
        )
    })
}

/// Our own words, in which `p = 2`, `w = (1, -3, 2)`, `Qp` and the letters of the axes are mathematics.
fn words(label: &str) -> Result<String> {
    let mut set = String::new();
    let mut rest = label;
    while !rest.is_empty() {
        let word = rest
            .find(|c: char| !c.is_alphanumeric())
            .unwrap_or(rest.len());
        let (start, after) = rest.split_at(word.max(rest.chars().next().map_or(0, char::len_utf8)));
        let value = after
            .strip_prefix(" = ")
            .map(|value| match value.starts_with('(') {
                true => value.find(')').map_or(0, |end| end + 1),
                false => value
                    .find(|c: char| !c.is_ascii_digit() && !"-/".contains(c))
                    .unwrap_or(value.len()),
            });
        let (piece, length) = match start {
            "D" | "N" | "k" | "m" | "p" | "w" => {
                let length = 1 + value
                    .filter(|&length| length > 0)
                    .map_or(0, |length| length + 3);
                (format!("${}$", &rest[..length]), length)
            }
            // As text, it would take a bitmap font.
            "†" => (r"$^\dagger$".into(), start.len()),
            "Qp" => (r"$\mathbf{Q}_p$".into(), 2),
            "Fp" if after.starts_with("((t))") => (r"$\mathbf{F}_p(\!(t)\!)$".into(), 7),
            "-" if after.starts_with(|c: char| c.is_ascii_digit())
                && !set.ends_with(char::is_alphanumeric) =>
            {
                ("$-$".into(), 1)
            }
            "-" if after.starts_with('-') => ("-{}".into(), 1),
            _ => small_number(rest).map_or_else(|| anyhow::Ok((text(start)?, start.len())), Ok)?,
        };
        set += &piece;
        rest = &rest[length..];
    }
    Ok(set.replace("$$", "${}$"))
}

/// About the width in points of text in Computer Modern at 8 points, and not below it.
pub fn width(text: &str) -> f64 {
    let advance = |c: char| match c {
        ',' | '.' | ':' | ';' | '[' | ']' | 'i' | 'l' | '\'' => 2.37,
        ' ' | 'j' => 2.84,
        '(' | ')' | 't' | 'r' | 's' | 'f' => 3.4,
        '0'..='9' | '*' | '/' | 'a' | 'c' | 'e' | 'g' | 'o' | 'z' => 4.26,
        'm' | 'w' | '%' | '=' | '-' | '+' | '<' | '>' => 7.1,
        'a'..='z' => 4.73,
        'M' | 'W' => 8.8,
        _ => 7.0,
    };
    // A power of ten is wider than its spelling.
    text.chars().map(advance).sum::<f64>()
        + 9.0 * text.replace('−', "-").matches("e-").count() as f64
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_title_stays_text_and_a_label_is_partly_mathematics() {
        assert_eq!(
            text("Δ ≥ −1 -- 10⁻³").unwrap(),
            r"$\Delta$ $\ge$ $-$1 -{}- 10$^-{}^3$"
        );
        assert_eq!(
            label("[-2.5e-18, 3e-7]").unwrap(),
            r"{[}$-${}$2.5\times10^{-18}$, $3\times10^{-7}${]}"
        );
        assert!(text("漢").is_err());
        assert_eq!(
            formula("c1*p**-a/(2^(D-1) + log(p))").unwrap(),
            r"$c_{1}\cdot p^{-a}/(2^{(D-1)}+\log(p))$"
        );
        assert_eq!(
            label("$x1^2*alpha$, $1$").unwrap(),
            r"$x_{1}^{2} {\alpha}$, $1$"
        );
        assert_eq!(
            label("Matrix-F5 over Qp, w = (1, -3), D = 4 to 9").unwrap(),
            r"Matrix-F5 over $\mathbf{Q}_p$, $w = (1, -3)$, $D = 4$ to 9"
        );
    }
}
