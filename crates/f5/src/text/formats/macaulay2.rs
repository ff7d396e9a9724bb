//! Macaulay2: scripts, sessions, and what `toString` prints.

use crate::Result;
use crate::text::format::InputFormat;
use crate::text::pattern::pattern;
use crate::text::script::{Dialect, Questions, Reading, Script, Session, Value};
use crate::text::source::{Source, Span};
use crate::text::syntax::{BlockComment, Division, Juxtaposition, Marker, Syntax};

/// Functions of one ideal that leave it as it is.
const QUESTIONS: Questions = Questions {
    basis: &["gb", "groebnerBasis"],
    solutions: &["solveSystem", "roots", "zeroDimSolve", "rationalPoints"],
    property: &[
        "dim",
        "codim",
        "degree",
        "hilbertSeries",
        "hilbertPolynomial",
        "leadTerm",
        "betti",
        "isHomogeneous",
        "numgens",
    ],
};
/// Options of a ring that leave its polynomials as they are.
const HARMLESS: [&str; 6] = [
    "MonomialOrder",
    "MonomialSize",
    "Weights",
    "Degrees",
    "DegreeRank",
    "Heft",
];

pub fn read(text: String) -> Result<Reading> {
    let syntax = Syntax {
        dashes: Marker::Comment,
        block_comment: Some(BlockComment {
            open: "-*",
            close: "*-",
            nests: false,
        }),
        // It prints `2x`, though it does not read that.
        juxtaposition: Juxtaposition::NumberAndName,
        // The tensor product and the direct sum.
        foreign_operators: &["**", "++"],
        division: Division::DoubleSlashRounds,
        float_letters: "eEp",
        constants: &["ii", "pi", "oo", "null"],
        ..Syntax::script()
    };
    let mut source = Source::new(text, syntax);
    let prompt = pattern!(r"^\s*i\d+ :");
    if source
        .text
        .lines()
        .any(|line| line.trim_start().starts_with('i') && prompt.is_match(line))
    {
        Session {
            prompt,
            answer: Some(pattern!(r"^\s*o\d+ =")),
        }
        .strip(&mut source)?;
    } else {
        let is_type = |line: &str| {
            line.trim_start().starts_with('o') && pattern!(r"^\s*o\d+ : ").is_match(line)
        };
        let types: Vec<_> = source
            .lines()
            .filter(|(_, line)| is_type(line))
            .map(|(i, line)| i..i + line.len())
            .collect();
        source.blank(types);
    }
    refuse_two_dimensions(&source)?;
    Script::read(source, InputFormat::Macaulay2, Dialect { statement, value })
}

/// Macaulay2 prints exponents, indices and fractions on lines of their own, above and below gaps
/// and dashes in the line that they belong to.
pub fn refuse_two_dimensions(source: &Source) -> Result<()> {
    let is_digits = |line: &str| {
        line.starts_with(' ')
            && line.trim().starts_with(|c: char| c.is_ascii_digit())
            && line.bytes().all(|b| b == b' ' || b.is_ascii_digit())
    };
    let fits = |digits: &str, line: &str| {
        let beside = |i: usize| line.as_bytes().get(i).copied().unwrap_or(b' ');
        let first = digits.len() - digits.trim_start().len();
        let is_attached = beside(first) == b'-'
            || beside(first - 1).is_ascii_alphabetic()
            || beside(first - 1) == b')';
        is_attached
            && digits
                .bytes()
                .enumerate()
                .all(|(i, digit)| digit == b' ' || b" -".contains(&beside(i)))
    };
    for ((offset, above), (_, below)) in source.lines().zip(source.lines().skip(1)) {
        if is_digits(above) && fits(above, below) || is_digits(below) && fits(below, above) {
            let message = "this is Macaulay2's printing on several lines, which is not read; paste the result of `toString I`";
            return Err(source.error(offset, message));
        }
    }
    Ok(())
}

fn statement(script: &mut Script, span: Span) -> Result<bool> {
    let source = script.source();
    match source.keyword(span) {
        Some(("restart", rest)) if rest.is_empty() => script.restart(span),
        Some(("exit" | "quit" | "end", rest))
            if ["", "0", "()", "(0)"].contains(&source.quote(rest)) =>
        {
            script.quit()
        }
        Some(("time" | "elapsedTime", rest)) if source.keyword(rest).is_some() => {
            script.assign_or_evaluate(rest)
        }
        Some(("needsPackage" | "loadPackage", rest)) => Ok(source
            .string(source.inside(rest, "(").unwrap_or(rest))
            .is_some()),
        Some(("use", ring)) => script.use_ring(ring).map(|()| true),
        // As in `dim I, degree I`.
        Some((name, _))
            if QUESTIONS.find(name).is_some()
                && source.find(span, ",").is_some()
                && source.find(span, "=+-*/").is_none() =>
        {
            script.show(span)
        }
        Some(("print", rest)) => script.show(source.inside(rest, "(").unwrap_or(rest)),
        _ => Ok(false),
    }
}

fn value(script: &mut Script, span: Span) -> Result<Option<Value>> {
    if script.is_length(span) {
        return Ok(Some(Value::Opaque));
    }
    let source = script.source();
    if script.is_builtin(span, "QQ") {
        return Ok(Some(Value::Domain(script.rationals(span))));
    }
    if let Some((base, inside)) = source.suffix(span, "[")
        && !base.is_empty()
        && source.keyword(inside).is_some()
    {
        let (names, options) = source.arguments(inside, "⇒");
        script.check_options(&options, &HARMLESS)?;
        let Some((first, last)) = names.first().zip(names.last()) else {
            return Err(script.not_understood(span));
        };
        let variables = script.variable_list(Span {
            start: first.start,
            end: last.end,
        })?;
        let source = script.source();
        // A name that is written here is evaluated, but one that a range makes becomes a variable again.
        let written = source
            .slice(inside)
            .iter()
            .map(|&token| source.spelling(token).to_owned());
        let written: Vec<String> = written.filter(|name| variables.contains(name)).collect();
        let base = script.domain(base)?;
        script.check_unassigned(&written, span)?;
        script.inject(&variables);
        return script
            .polynomials(base, variables, span)
            .map(|ring| Some(Value::Domain(ring)));
    }
    // Brackets that only group: `(frac(QQ[t]))`.
    if let Some(inside) = source
        .inside(span, "(")
        .filter(|&inside| source.find(inside, ",").is_none())
    {
        return script.structure(inside);
    }
    // A function needs no brackets around its argument.
    let Some((function, rest)) = source.keyword(span).filter(|(_, rest)| !rest.is_empty()) else {
        return Ok(None);
    };
    if script.bound(span.before(span.start + 1)).is_some() {
        return Ok(None);
    }
    let argument = source.inside(rest, "(").unwrap_or(rest);
    Ok(Some(match function {
        "ZZ" if source.tokens[rest.start].is("/") => {
            let characteristic = script.integer(rest.after(rest.start))?;
            Value::Domain(script.prime_field(characteristic, span))
        }
        "GF" => {
            let size = script.integer(argument)?;
            Value::Domain(script.prime_field(size, span))
        }
        "frac" => {
            let ring = script.domain(argument)?;
            Value::Domain(script.fractions(ring, span))
        }
        "ideal" if source.find(rest, "+-*/^").is_none() && source.inside(rest, "([{").is_none() => {
            script.ideal(rest, span)?
        }
        "matrix" | "gens" | "generators" | "toString" => script.generators(argument)?,
        "time" | "elapsedTime" => return script.structure(rest),
        // The package Tropical takes the trivial valuation and the min convention.
        "tropicalVariety" if source.find(rest, "+-*/").is_none() => {
            let (subjects, options) = source.arguments(argument, "⇒");
            script.check_options(
                &options,
                &[
                    "ComputeMultiplicities",
                    "IsHomogeneous",
                    "Prime",
                    "Symmetry",
                ],
            )?;
            options
                .iter()
                .try_for_each(|(_, value)| script.skip(*value))?;
            let &[subject] = &subjects[..] else {
                return Err(script.not_understood(span));
            };
            return script.ask_tropical(subject, Script::trivial_valuation(false), span);
        }
        _ => {
            let Some(question) = QUESTIONS.find(function) else {
                return Ok(None);
            };
            // A function binds more tightly than any arithmetic.
            if source.find(rest, "+-*/").is_some() {
                return Ok(None);
            }
            let Some(comma) = source.find(argument, ",") else {
                return script.ask(question, argument);
            };
            let options = argument.after(comma);
            if !source.arguments(options, "⇒").0.is_empty() || source.find(options, "=;").is_some()
            {
                return Err(script.not_understood(options));
            }
            script.skip(options)?;
            return script.ask(question, argument.before(comma));
        }
    }))
}
