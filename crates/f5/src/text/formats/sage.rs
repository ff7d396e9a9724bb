//! SageMath: scripts, sessions, and a printed ideal.

use padic::{Extension, Qp};
use rug::ops::Pow;

use crate::Result;
use crate::text::declared::{Cap, DeclaredField, FieldKind};
use crate::text::format::InputFormat;
use crate::text::names::parse_variables;
use crate::text::pattern::pattern;
use crate::text::program::Domain;
use crate::text::script::{Dialect, Question, Questions, Reading, Script, Session, Shape, Value};
use crate::text::source::{Call, Source, Span};
use crate::text::syntax::{Division, Marker, Syntax};

/// The precision of `Qp(p)` and of a series ring, unless one is given.
const DEFAULT_PRECISION: i64 = 20;
/// Methods of an ideal that leave it as it is.
const QUESTIONS: Questions = Questions {
    basis: &["groebner_basis"],
    solutions: &["variety", "roots"],
    property: &[
        "dimension",
        "hilbert_series",
        "hilbert_polynomial",
        "hilbert_numerator",
        "vector_space_dimension",
        "is_homogeneous",
        "groebner_fan",
        "normal_basis",
    ],
};
/// Options of fields and rings that we read, or that leave the polynomials as they are.
const OPTIONS: [&str; 14] = [
    "prec",
    "default_prec",
    "name",
    "names",
    "n",
    "order",
    "sparse",
    "implementation",
    "type",
    "print_mode",
    "show_prec",
    "print_pos",
    "print_max_terms",
    "proof",
];

pub fn read(text: String) -> Result<Reading> {
    let syntax = Syntax {
        hash: Marker::Comment,
        quotes: "'\"",
        has_bare_lists: true,
        division: Division::DoubleSlashRounds,
        constants: &["I", "pi", "oo", "None", "True", "False"],
        ..Syntax::script()
    };
    let mut source = Source::new(text, syntax);
    if source.text.contains("sage:") {
        Session {
            prompt: pattern!(r"^\s*(?:sage:|\.\.\.\.:)"),
            answer: None,
        }
        .strip(&mut source)?;
    }
    blank_imports(&mut source)?;
    Script::read(source, InputFormat::Sage, Dialect { statement, value })
}

/// Imports from Sage itself define what we take as defined. They are blanked, since the `*` that ends
/// one would otherwise join it to the next line.
fn blank_imports(source: &mut Source) -> Result<()> {
    let import = pattern!(
        r"^\s*(?:from +(?:sage|passagemath)[\w.]* +import +[\w*, ]+|import +sage[\w.]* *)$"
    );
    let mut imports = Vec::new();
    let mut has_assignments = false;
    for (offset, line) in source.lines() {
        let code = line.split('#').next().unwrap_or("");
        has_assignments |= code.contains('=');
        if !code.contains("import") || !import.is_match(code) {
            continue;
        }
        if code.contains(" as ") || has_assignments && code.contains('*') {
            return Err(source.error(
                offset,
                "this import may change the meaning of a name; put it first, without `as`",
            ));
        }
        imports.push(offset..offset + line.len());
    }
    source.blank(imports);
    Ok(())
}

fn statement(script: &mut Script, span: Span) -> Result<bool> {
    let source = script.source();
    let printed = match source.keyword(span) {
        Some(("Principal", rest)) => rest,
        _ => span,
    };
    if let Some(("Ideal" | "ideal", rest)) = source.keyword(printed)
        && let Some(of) = source
            .slice(rest)
            .first()
            .map(|_| source.partner(rest.start) + 1)
        && source
            .keyword(span.after(of - 1))
            .is_some_and(|(word, _)| word == "of")
    {
        printed_ring(script, span.after(of))?;
        return script.value(printed.before(of)).map(|_| true);
    }
    if ["quit", "exit", "quit()", "exit()"].contains(&source.quote(span)) {
        return script.quit();
    }
    if source.quote(span).starts_with("%time ") {
        return script.assign_or_evaluate(span.after(span.start + 1));
    }
    match source.call(span) {
        Some(Call {
            receiver: None,
            name,
            inside,
        }) if name == "print" || name == "show" => script.show(inside),
        Some(Call {
            receiver: Some(ring),
            name,
            inside,
        }) if name == "inject_variables" => {
            script.check_options(&source.arguments(inside, "=").1, &["verbose"])?;
            script.use_ring(ring).map(|()| true)
        }
        _ => Ok(false),
    }
}

/// `Multivariate Polynomial Ring in x, y over Rational Field`.
fn printed_ring(script: &mut Script, span: Span) -> Result<()> {
    let source = script.source();
    let is_word = |i: &usize, word: &str| source.spelling(source.tokens[*i]) == word;
    if !pattern!(r"^(?:Multi|Uni)variate Polynomial Ring in ").is_match(source.quote(span)) {
        return Err(script.not_understood(span));
    }
    let position = |word| {
        source
            .outer(span)
            .find(|i| is_word(i, word))
            .ok_or_else(|| script.not_understood(span))
    };
    let list = position("in")?;
    let over = position("over")?;
    let name = source.quote(span.after(over)).to_owned();
    let variables = script.variable_list(span.before(over).after(list))?;
    let field = span.after(over);
    let number = |text: &str| text.parse().unwrap_or_default();
    let padic = pattern!(
        r"^(\d+)-adic (?:Field|Ring) with capped (relative|absolute) precision (\d{1,5})$"
    );
    let over_prime_field = pattern!(
        r"^(?:((?:Laurent|Power) Series|Fraction Field of Univariate Polynomial) Ring in (\w+) over )?",
        r"(?:Rational Field|Finite Field of size (\d+))$"
    );
    let base = if let Some(parts) = padic.captures(&name) {
        let cap = if &parts[2] == "absolute" {
            Cap::Absolute
        } else {
            Cap::Relative
        };
        let precision = parts[3].parse().unwrap_or(DEFAULT_PRECISION);
        script.padics(number(&parts[1]), precision, cap, field)
    } else if let Some(extension) = printed_extension(&name) {
        script.field(Some(DeclaredField::of_extension(extension)), field)
    } else if let Some(parts) = over_prime_field.captures(&name) {
        let base = script.prime_field(
            number(parts.get(3).map_or("0", |size| size.as_str())),
            field,
        );
        // The printed name of a series ring does not give its precision.
        parts.get(2).map_or(base.clone(), |parameter| {
            script.series(&base, &[parameter.as_str().to_owned()], None, field)
        })
    } else {
        script.field(None, field)
    };
    script.polynomials(base, variables, span).map(drop)
}

/// `2-adic Unramified Extension Field in a defined by x^2 + x + 1`, which gives no precision. The name of a tower omits its base.
fn printed_extension(name: &str) -> Option<Extension> {
    let parts = pattern!(
        r"^(\d+)-adic (?:Unramified|Eisenstein) Extension (?:Field|Ring) in (\w+) defined by (([a-zA-Z]\w*)\^.*)$"
    )
    .captures(name)?;
    let base = Qp::new(parts[1].parse::<rug::Integer>().ok()?).ok()?;
    Extension::new(&base, &parts[3].replace(&parts[4], &parts[2])).ok()
}

fn value(script: &mut Script, span: Span) -> Result<Option<Value>> {
    let source = script.source();
    if script.is_builtin(span, "QQ") {
        return Ok(Some(Value::Domain(script.rationals(span))));
    }
    if let Some((base, names)) = source
        .suffix(span, "[")
        .filter(|(base, _)| !base.is_empty())
    {
        let is_ring = names.is_empty() || source.string(names.before(names.start + 1)).is_some();
        if is_ring || source.word(base) == Some("QQ") || script.bound_domain(base).is_some() {
            // Double brackets make a ring of power series.
            if source.inside(names, "[").is_some() {
                return Err(script.not_understood(span));
            }
            let arguments = source.split(names, ",");
            return ring(script, base, arguments, span).map(|ring| Some(Value::Domain(ring)));
        }
    }
    // The sum of two lists joins them.
    if source
        .find(span, "+")
        .is_some_and(|plus| script.is_list(span.before(plus)))
    {
        let parts = source.split(span, "+");
        return script.gather(parts, span, Shape::Joined).map(Some);
    }
    // A method binds more tightly than arithmetic: `I + R.ideal(f)` is a sum.
    if source.find(span, "+-*/^").is_some() {
        return Ok(None);
    }
    match source.call(span) {
        Some(Call {
            receiver: Some(receiver),
            name,
            inside,
        }) => method(script, receiver, &name, inside, span),
        Some(Call {
            receiver: None,
            name,
            inside,
        }) if name == "solve" => solve(script, inside, span),
        Some(Call {
            receiver: None,
            name,
            inside,
        }) => constructor(script, &name, inside, span),
        None => Ok(None),
    }
}

/// `solve(F, x, y)` or `solve(F, [x, y])`. A variable that is left out would be a parameter.
fn solve(script: &mut Script, inside: Span, span: Span) -> Result<Option<Value>> {
    let (arguments, options) = script.source().arguments(inside, "=");
    script.check_options(&options, &["solution_dict"])?;
    let Some((&system, lists)) = arguments.split_first() else {
        return Err(script.not_understood(span));
    };
    let unknowns = lists
        .iter()
        .map(|&list| names(script, list))
        .collect::<Result<Vec<_>>>()?
        .concat();
    if !script
        .current_ring()
        .is_some_and(|ring| ring.variables.iter().all(|name| unknowns.contains(name)))
    {
        return Err(script.error(
            span,
            "this call must name every variable, since we solve for all of them",
        ));
    }
    script.ask(Question::Solutions, system)
}

fn method(
    script: &mut Script,
    receiver: Span,
    name: &str,
    inside: Span,
    span: Span,
) -> Result<Option<Value>> {
    if name == "ideal" {
        script.expect_ring(receiver)?;
        return script.ideal(inside, span).map(Some);
    }
    if name == "ext" || name == "extension" {
        return extension(script, receiver, inside, span).map(|field| Some(Value::Domain(field)));
    }
    if let Some(question) = QUESTIONS.find(name) {
        script.skip(inside)?;
        let grouped = script.source().inside(receiver, "(");
        return script.ask(question, grouped.unwrap_or(receiver));
    }
    if !inside.is_empty() {
        return Err(script.not_understood(span));
    }
    if name == "gens" {
        return script.generators(receiver).map(Some);
    }
    Ok(Some(match (name, script.structure(receiver)?) {
        ("objgens", Some(Value::Domain(ring))) if script.current_ring() == Some(&ring) => {
            Value::Tuple(vec![
                Value::Domain(ring.clone()),
                Value::Variables(ring.variables),
            ])
        }
        ("gen", Some(Value::Domain(ring)))
            if ring.variables.is_empty() || script.current_ring() == Some(&ring) =>
        {
            match ring
                .variables
                .first()
                .cloned()
                .or(ring.field.and_then(|field| field.parameter))
            {
                Some(variable) => Value::Variable(variable),
                None => return Err(script.not_understood(span)),
            }
        }
        ("uniformizer", Some(Value::Domain(field))) if field.variables.is_empty() => {
            let extension = field.field.and_then(|field| field.extension);
            match extension.filter(|own| own.ramification_index() > 1) {
                Some(own) => Value::Variable(own.names().pop().unwrap_or_default().into()),
                None => return Err(script.error(span, "write the prime itself for this")),
            }
        }
        ("fraction_field", Some(Value::Domain(ring))) => {
            Value::Domain(script.fractions(ring, span))
        }
        _ => return Err(script.not_understood(span)),
    }))
}

fn constructor(script: &mut Script, name: &str, inside: Span, span: Span) -> Result<Option<Value>> {
    let (mut arguments, options) = script.source().arguments(inside, "=");
    let option = |names: &[&str]| {
        options
            .iter()
            .find(|(name, _)| names.contains(&name.as_str()))
            .map(|(_, value)| *value)
    };
    let domain = match (name, &arguments[..]) {
        ("Qq" | "Zq" | "QqCR" | "ZqCR" | "ZqCA", &[size] | &[size, _] | &[size, _, _]) => {
            script.check_options(&options, &[&OPTIONS[..], &["modulus", "res_name"]].concat())?;
            let precision = script.precision(
                arguments.get(1).copied().or(option(&["prec"])),
                DEFAULT_PRECISION,
            )?;
            let cap = cap(
                script,
                &name.replace('q', "p"),
                arguments.get(2).copied().or(option(&["type"])),
            )?;
            let generator = generator(script, option(&["names", "name"]), span)?;
            let modulus = option(&["modulus"]);
            let field = unramified(script, size, precision, modulus, &generator, span)?;
            return Ok(Some(Value::Domain(
                script.extension(field, precision, cap, span)?,
            )));
        }
        ("RationalField", []) => script.rationals(span),
        ("GF" | "FiniteField", &[size, ..]) => {
            let size = script.integer(size)?;
            script.prime_field(size, span)
        }
        ("Qp" | "Zp" | "QpCR" | "ZpCR" | "ZpCA" | "pAdicField" | "pAdicRing", &[prime, ..]) => {
            let prime = script.integer(prime)?;
            let precision = arguments.get(1).copied().or(option(&["prec"]));
            let precision = script.precision(precision, DEFAULT_PRECISION)?;
            let model = arguments.get(2).copied().or(option(&["type"]));
            script.padics(prime, precision, cap(script, name, model)?, span)
        }
        ("LaurentSeriesRing" | "PowerSeriesRing" | "FunctionField", &[base, ..]) => {
            let given = arguments.get(1).copied().or(option(&["name", "names"]));
            let parameters = given
                .map_or(Ok(std::mem::take(&mut script.generator_names)), |given| {
                    names(script, given)
                })?;
            let precision = script.precision(
                arguments.get(2).copied().or(option(&["default_prec"])),
                DEFAULT_PRECISION,
            )?;
            let base = script.domain(base)?;
            script.series(
                &base,
                &parameters,
                Some((precision, Cap::Quotients)).filter(|_| name != "FunctionField"),
                span,
            )
        }
        ("Frac" | "FractionField", &[ring]) => {
            let ring = script.domain(ring)?;
            script.fractions(ring, span)
        }
        ("PolynomialRing", &[base, ..]) => {
            arguments.extend(option(&["names", "name"]).into_iter().chain(option(&["n"])));
            ring(script, base, arguments.split_off(1), span)?
        }
        ("polygen", &[base] | &[base, _]) => {
            script.check_options(&options, &["name"])?;
            let given = arguments.get(1).copied().or(option(&["name"]));
            script.generator_names = vec!["x".into()];
            return match &ring(script, base, Vec::from_iter(given), span)?.variables[..] {
                [only] => Ok(Some(Value::Variable(only.clone()))),
                _ => Err(script.not_understood(span)),
            };
        }
        ("var", &[list]) => {
            script.check_options(&options, &["domain", "latex_name"])?;
            let variables = names(script, list)?;
            let variables = script.symbols(variables, span)?.variables;
            script.inject(&variables);
            return Ok(Some(if let [only] = &variables[..] {
                Value::Variable(only.clone())
            } else {
                Value::Variables(variables)
            }));
        }
        _ => return Ok(None),
    };
    script.check_options(&options, &OPTIONS)?;
    Ok(Some(Value::Domain(domain)))
}

/// The name of an extension's generator, from its option or else from the left side.
fn generator(script: &mut Script, given: Option<Span>, span: Span) -> Result<String> {
    let outer = std::mem::take(&mut script.generator_names);
    match &given.map_or(Ok(outer), |given| names(script, given))?[..] {
        [name] => Ok(name.clone()),
        _ => Err(script.error(
            span,
            "an extension needs one name for its generator, as in K.<a> = ...",
        )),
    }
}

/// `Qq(size)`. Without a modulus, Sage takes the Conway polynomial.
fn unramified(
    script: &mut Script,
    size: Span,
    precision: i64,
    modulus: Option<Span>,
    generator: &str,
    span: Span,
) -> Result<Extension> {
    let size = script.integer(size)?;
    let root = |f: u32| {
        Some((Qp::new(size.clone().root(f)).ok()?, f))
            .filter(|(base, f)| base.prime().clone().pow(f) == size)
    };
    let is_sensible = size > 1 && size.significant_bits() <= 4096;
    let (base, f) = ((2..=100).filter(|_| is_sensible).find_map(root))
        .ok_or_else(|| script.error(span, "the size must be a prime to a power from 2 to 100"))?;
    let Some(modulus) = modulus else {
        let message = "we do not compute the Conway polynomial of so large a field; give the modulus that K.defining_polynomial() prints";
        return Extension::conway(&base, f, generator).ok_or_else(|| script.error(span, message));
    };
    let over = DeclaredField {
        precision: Some(precision),
        ..DeclaredField::new(FieldKind::Padic, base.prime().clone())
    };
    let text = script.modulus(modulus, &over, generator)?;
    let field =
        Extension::new(&base, &text).map_err(|error| script.error(modulus, error.to_string()))?;
    match field.residue_degree() == f {
        true => Ok(field),
        false => Err(script.error(modulus, format!("this is not unramified of degree {f}"))),
    }
}

/// `K.ext(modulus)`. By default it keeps as many digits of p as K does.
fn extension(script: &mut Script, receiver: Span, inside: Span, span: Span) -> Result<Domain> {
    let (arguments, options) = script.source().arguments(inside, "=");
    script.check_options(
        &options,
        &[
            "prec",
            "name",
            "names",
            "res_name",
            "print_mode",
            "show_prec",
        ],
    )?;
    let option = |names: &[&str]| {
        options
            .iter()
            .find(|(name, _)| names.contains(&name.as_str()))
            .map(|(_, value)| *value)
    };
    let generator = generator(script, option(&["names", "name"]), span)?;
    let base = script.domain(receiver)?;
    let base = base
        .field
        .filter(|field| field.kind == FieldKind::Padic && base.variables.is_empty());
    let (Some(base), &[modulus] | &[modulus, _]) = (base, &arguments[..]) else {
        return Err(script.not_understood(span));
    };
    let mut polynomials = Vec::from_iter(base.extension.iter().map(Extension::polynomials));
    polynomials.push(script.modulus(modulus, &base, &generator)?);
    let field =
        Qp::new(&base.prime).and_then(|base| Extension::new(&base, &polynomials.join(", ")));
    let field = field.map_err(|error| script.error(modulus, error.to_string()))?;
    let most = base.precision.unwrap_or(DEFAULT_PRECISION) * i64::from(field.ramification_index());
    let precision = script.precision(arguments.get(1).copied().or(option(&["prec"])), most)?;
    if precision > most {
        return Err(script.error(
            span,
            format!("the base field allows a precision of {most} at most"),
        ));
    }
    script.extension(field, precision, base.cap.unwrap_or(Cap::Relative), span)
}

/// That of a p-adic ring, from its constructor and its `type`.
fn cap(script: &Script, constructor: &str, model: Option<Span>) -> Result<Cap> {
    let Some(model) = model else {
        return Ok(if constructor == "ZpCA" {
            Cap::Absolute
        } else {
            Cap::Relative
        });
    };
    match (constructor, script.source().string(model)) {
        ("Qp" | "pAdicField" | "Zp" | "pAdicRing", Some("capped-rel")) => Ok(Cap::Relative),
        ("Zp" | "pAdicRing", Some("capped-abs")) => Ok(Cap::Absolute),
        _ => Err(script.error(
            model,
            "this type of p-adic ring is not read, as we give each element its own precision; use 'capped-rel', or for Zp \
             'capped-abs'",
        )),
    }
}

/// A string of names, a list of strings, or a bare name.
fn names(script: &Script, span: Span) -> Result<Vec<String>> {
    let source = script.source();
    let mut names = Vec::new();
    for part in source
        .inside(span, "[(")
        .map_or(vec![span], |inside| source.split(inside, ","))
    {
        let text = source
            .string(part)
            .or(source.word(part))
            .ok_or_else(|| script.not_understood(part))?;
        let list: Vec<&str> = text
            .split([',', ' '])
            .filter(|name| !name.is_empty())
            .collect();
        names.extend(
            parse_variables(&list.join(","))
                .map_err(|error| script.error(part, error.to_string()))?,
        );
    }
    Ok(names)
}

/// A ring of polynomials, from its names and their number in any order.
fn ring(script: &mut Script, base: Span, arguments: Vec<Span>, span: Span) -> Result<Domain> {
    let outer = std::mem::take(&mut script.generator_names);
    let mut variables = Vec::new();
    let mut count = None;
    let base = script.domain(base)?;
    for argument in arguments {
        let source = script.source();
        let is_free_name = source.word(argument).is_some() && !script.is_scalar(argument);
        if is_free_name
            || source.string(argument).is_some()
            || source.inside(argument, "[(").is_some()
        {
            variables.extend(names(script, argument)?);
        } else if count.replace(script.count(argument)?).is_some() {
            return Err(script.not_understood(span));
        }
    }
    let variables = match (&variables[..], count) {
        ([], _) => outer,
        ([letters], Some(count)) if count > 1 && letters.chars().count() == count => {
            letters.chars().map(String::from).collect()
        }
        ([stem], Some(count)) if count > 1 => (0..count).map(|i| format!("{stem}{i}")).collect(),
        _ => variables,
    };
    if variables.is_empty() || count.is_some_and(|count| count != variables.len()) {
        return Err(script.error(
            span,
            "the names of this ring's variables do not match their number",
        ));
    }
    script.polynomials(base, variables, span)
}
