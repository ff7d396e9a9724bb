//! Singular: scripts, sessions, and a printed ideal.

use rustc_hash::FxHashSet;

use crate::Result;
use crate::text::declared::TropicalCall;
use crate::text::format::InputFormat;
use crate::text::pattern::pattern;
use crate::text::script::{Dialect, Question, Questions, Reading, Script, Session, Value};
use crate::text::source::{Call, Source, Span};
use crate::text::syntax::{Division, Marker, Short, Syntax};
use crate::text::token::{Kind, Token};

/// Functions of one ideal that leave it as it is.
const QUESTIONS: Questions = Questions {
    basis: &["std", "groebner", "slimgb", "sba", "modStd", "stdfglm"],
    solutions: &["solve", "laguerre_solve", "triangL", "triangM", "triangMH"],
    property: &[
        "dim", "vdim", "hilb", "degree", "size", "lead", "kbase", "mult",
    ],
};

pub fn read(text: String) -> Result<Reading> {
    // A printed ideal has a line for each generator, and no semicolon.
    let is_script = text.lines().any(|line| {
        line.split("//")
            .next()
            .is_some_and(|code| code.contains(';'))
    });
    let syntax = Syntax {
        slashes: Marker::Comment,
        block_comment: Syntax::default().block_comment,
        terminators: if is_script && !is_printed(&text) {
            ";"
        } else {
            ""
        },
        short: Short::Singular,
        foreign_operators: &["--", "++"],
        integer_bits: &[32],
        division: Division::SlashRounds,
        first_index: 1,
        ..Syntax::script()
    };
    let mut source = Source::new(text, syntax);
    if source.text.lines().any(|line| line.starts_with("> ")) {
        source.syntax.terminators = ";";
        Session {
            prompt: pattern!(r"^[>.](?: |$)"),
            answer: Some(pattern!(r"^\s*\w+\[[\d,]+\]=")),
        }
        .strip(&mut source)?;
    }
    Script::read(source, InputFormat::Singular, Dialect { statement, value })
}

fn is_printed(text: &str) -> bool {
    text.lines().any(|line| {
        line.split_once("[2]=")
            .is_some_and(|(name, rest)| !name.contains(' ') && !rest.contains(';'))
    })
}

fn statement(script: &mut Script, span: Span) -> Result<bool> {
    let source = script.source();
    let Some((keyword, rest)) = source.keyword(span) else {
        return if source.quote(span) == "$" {
            script.quit()
        } else {
            Ok(source.string(span).is_some())
        };
    };
    let sign = source.find(rest, "=");
    let (target, right) = sign.map_or((rest, rest.after(rest.end)), |sign| {
        (rest.before(sign), rest.after(sign))
    });
    let declares = source.word(target).is_some();
    let is_timer = ["timer", "rtimer"].contains(&keyword);
    let value = match keyword {
        "quit" | "exit" if rest.is_empty() => return script.quit(),
        "LIB" => return Ok(source.string(rest).is_some()),
        "option" => {
            return source
                .inside(rest, "(")
                .map_or(Ok(false), |inside| script.skip(inside).map(|()| true));
        }
        "short" | "printlevel" | "echo" | "timer" | "rtimer"
            if target.is_empty() && sign.is_some() =>
        {
            return Ok(source.quote(right).parse::<u32>().is_ok());
        }
        _ if is_timer && sign.is_none() => return script.skip(rest).map(|()| true),
        "print" => {
            return source
                .inside(rest, "(")
                .map_or(Ok(false), |inside| script.show(inside));
        }
        // `solve` returns a ring that holds the solutions as `SOL`.
        "setring" if matches!(script.bound(rest), Some(Value::Opaque)) => return Ok(true),
        "SOL" if rest.is_empty() => return Ok(true),
        "setring" => return script.expect_ring(rest).map(|()| true),
        "minpoly" | "qring" | "degBound" | "multBound" | "noether" => {
            return Err(script.not_understood(span));
        }
        "ring" if declares && sign.is_some() => ring(script, right)?,
        "ideal" if declares => ideal(script, right, span)?,
        "poly" | "number" if declares && sign.is_some() => element(script, right)?,
        "int" | "bigint" if declares && sign.is_some() => integer(script, right, keyword == "int")?,
        "def" | "list" | "fan" if declares && sign.is_some() => match script.structure(right)? {
            Some(result @ (Value::Basis | Value::Opaque)) => result,
            _ => return Err(script.not_understood(span)),
        },
        _ if target.is_empty() && sign.is_some() => return reassign(script, span, right),
        _ => return Ok(false),
    };
    if script.current_ring().is_some_and(|ring| {
        ring.variables
            .iter()
            .any(|name| name == script.source().quote(target))
    }) {
        return Err(script.error(
            target,
            "this is the name of a variable of the ring; choose another",
        ));
    }
    script.bind(target, value).map(|()| true)
}

/// A name keeps the type of its declaration, to which the right side is converted.
fn reassign(script: &mut Script, span: Span, right: Span) -> Result<bool> {
    let name = span.before(span.start + 1);
    let value = match script.bound(name) {
        Some(Value::Collection(_) | Value::Basis) => ideal(script, right, span)?,
        Some(&Value::Polynomial(old)) if script.program.definitions[old].keeps_type => {
            integer(script, right, true)?
        }
        Some(Value::Polynomial(_)) => element(script, right)?,
        Some(_) => return Err(script.not_understood(span)),
        None => return Ok(false),
    };
    script.bind(name, value).map(|()| true)
}

/// A new ideal. One that has a name is copied, so that changing either leaves the other as it is.
fn ideal(script: &mut Script, right: Span, span: Span) -> Result<Value> {
    let source = script.source();
    let is_question = source
        .call(right)
        .is_some_and(|call| QUESTIONS.find(&call.name).is_some());
    if is_question || matches!(script.bound(right), Some(Value::Basis | Value::Opaque)) {
        return script.value(right);
    }
    script.ideal(right, span)
}

/// A `poly` or a `number`, which is divided exactly.
fn element(script: &mut Script, right: Span) -> Result<Value> {
    let definition = script.define(right)?;
    script.program.definitions[definition].keeps_type = false;
    Ok(Value::Polynomial(definition))
}

/// An `int`, which is small, or a `bigint`.
fn integer(script: &mut Script, right: Span, is_small: bool) -> Result<Value> {
    if let Some(("timer" | "rtimer", rest)) = script.source().keyword(right) {
        return script.skip(rest).map(|()| Value::Opaque);
    }
    if let Some(Value::Opaque) = script.structure(right)? {
        return Ok(Value::Opaque);
    }
    let definition = script.define(right)?;
    if script.integer_value(definition)?.to_i32().is_none() && is_small {
        return Err(script.error(right, "this overflows an int; declare a bigint"));
    }
    Ok(Value::Polynomial(definition))
}

/// `0,(x,y),dp`, `(0,t),x(1..3),lp` or `QQ[x,y]`.
fn ring(script: &mut Script, span: Span) -> Result<Value> {
    let source = script.source();
    let (field, names, order) = match (&source.split(span, ",")[..], source.suffix(span, "[")) {
        (&[field, names, order], _) => (
            field,
            source.inside(names, "(").unwrap_or(names),
            source.quote(order),
        ),
        ([_], Some((field, names))) => (field, names, ""),
        _ => return Err(script.not_understood(span)),
    };
    let is_local = pattern!(r"\b(?:[dDlwWr]s)\b").is_match(order);
    let variables = script.variable_list(names)?;
    let source = script.source();
    let parts = source.split(source.inside(field, "(").unwrap_or(field), ",");
    let Some((&characteristic, parameters)) = parts.split_first() else {
        return Err(script.not_understood(span));
    };
    let parameters: Vec<String> = parameters
        .iter()
        .map(|&name| source.quote(name).to_owned())
        .collect();
    let base = if source.word(characteristic) == Some("QQ") {
        script.rationals(field)
    } else if script.is_scalar(characteristic)
        || source.tokens[characteristic.start].kind == Kind::Number
    {
        let characteristic = script.integer(characteristic)?;
        script.prime_field(characteristic, field)
    } else {
        script.field(None, field)
    };
    let symbols = [&variables[..], &parameters[..]].concat();
    script.check_unassigned(&symbols, span)?;
    refuse_doubtful_powers(script.source(), &symbols, span)?;
    if is_local {
        let offset = script.source().offset(span);
        script.warn(
            offset,
            "this order is local, but we take the ideal in the ring of polynomials, not in a localization",
        );
    }
    let base = if parameters.is_empty() {
        base
    } else {
        script.series(&base, &parameters, None, field)
    };
    script.polynomials(base, variables, span).map(Value::Domain)
}

/// With the variables `x` and `x(2)` or `x_2`, Singular reads `x2` as a power, and we would read a variable.
///
/// The `symbols` are the variables and parameters of the ring that `declaration` spells.
fn refuse_doubtful_powers(source: &Source, symbols: &[String], declaration: Span) -> Result<()> {
    let is_symbol = |letter: char| symbols.contains(&letter.to_string());
    let is_power = |name: &str| {
        name.ends_with(|c: char| c.is_ascii_digit())
            && name.chars().all(|c| c.is_ascii_digit() || is_symbol(c))
    };
    let is_declared = |name: &str| {
        source
            .slice(declaration)
            .iter()
            .any(|&token| source.spelling(token) == name)
    };
    let doubtful: FxHashSet<String> = symbols
        .iter()
        .map(|name| name.replace('_', ""))
        .filter(|name| is_power(name) && !is_declared(name))
        .collect();
    for &token in &source.tokens[declaration.end..] {
        let name = source.spelling(token);
        if doubtful.contains(name) {
            let message = format!(
                "Singular reads {name:.40} as a power, though it looks like an indexed variable of this ring; write ^"
            );
            return Err(source.error(token.offset(), message));
        }
    }
    Ok(())
}

fn value(script: &mut Script, span: Span) -> Result<Option<Value>> {
    let source = script.source();
    let Some(Call {
        receiver: None,
        name,
        inside,
    }) = source.call(span)
    else {
        return Ok(None);
    };
    if name == "tropicalVariety" || name == "tropicalCurve" {
        return tropical(script, &name, inside, span);
    }
    let Some(question) = QUESTIONS.find(&name) else {
        return Ok(None);
    };
    // A second argument can be one more generator, as in `std(I, f)`, unless it is a count or a string.
    let Some(comma) = source.find(inside, ",") else {
        return script.ask(question, inside);
    };
    let is_option = |token: &Token| {
        token.kind == Kind::Quoted
            || token.is(",")
            || token.kind == Kind::Number && question != Question::Basis
    };
    let has_options = source.slice(inside.after(comma)).iter().all(is_option);
    script.ask(
        question,
        if has_options {
            inside.before(comma)
        } else {
            inside
        },
    )
}

/// `tropicalVariety` takes the max convention, over Q. `tropicalCurve` takes the min convention unless it is told, over Q(t).
fn tropical(script: &mut Script, name: &str, inside: Span, span: Span) -> Result<Option<Value>> {
    let source = script.source();
    let arguments = source.split(inside, ",");
    let of_parameter = |is_max| TropicalCall {
        prime: None,
        is_max,
    };
    let call = match (name, &arguments[..]) {
        ("tropicalVariety", [_]) => Script::trivial_valuation(true),
        ("tropicalVariety", &[_, prime]) => script.padic_valuation(prime, true)?,
        ("tropicalCurve", [_]) => of_parameter(false),
        ("tropicalCurve", &[_, word]) if source.string(word) == Some("max") => of_parameter(true),
        _ => return Err(script.not_understood(span)),
    };
    // It takes a list as the linear forms of a tropical polynomial.
    if name == "tropicalCurve"
        && script
            .structure(arguments[0])?
            .is_some_and(|value| !matches!(value, Value::Polynomial(_)))
    {
        return Err(script.error(arguments[0], "expected one polynomial"));
    }
    script.ask_tropical(arguments[0], call, span)
}
