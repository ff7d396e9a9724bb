//! gfan: a ring such as `Q[x,y]`, and a list in braces. Lists of vectors may follow, and its initial forms may come first.

use crate::Result;
use crate::text::format::InputFormat;
use crate::text::pattern::pattern;
use crate::text::script::{Dialect, Reading, Script};
use crate::text::source::{Source, Span};
use crate::text::syntax::{Marker, Separators, Short, Syntax};
use crate::text::token::Kind;

pub fn read(text: String) -> Result<Reading> {
    let mut source = Source::new(
        text,
        Syntax {
            short: Short::Gfan,
            separators: Separators::Commas,
            dashes: Marker::Operator,
            ..Syntax::default()
        },
    );
    let all = source.tokenize()?;
    let mut script = Script::new(source, InputFormat::Gfan, Dialect::NONE);
    let rest = ring(&mut script, all)?;
    let source = script.source();
    let rest = script.source().trim(rest);
    if !source
        .slice(rest)
        .first()
        .is_some_and(|token| token.is("{"))
    {
        script.run(rest)?;
        return script.finish();
    }
    let split = |span: Span| {
        (
            span.before(source.partner(span.start) + 1),
            source.trim(span.after(source.partner(span.start))),
        )
    };
    let (mut list, mut after) = split(rest);
    let is_list = source
        .slice(after)
        .first()
        .is_some_and(|token| token.is("{"));
    let is_pair = is_list && are_initial_forms(source, list, split(after).0);
    if is_pair {
        (list, after) = split(after);
    }
    let stray = source
        .slice(after)
        .iter()
        .find(|token| token.kind != Kind::Number && !token.is("(){},-/;\n"));
    if let Some(stray) = stray {
        return Err(source.error(
            stray.offset(),
            "only vectors may follow the system; give one list of polynomials",
        ));
    }
    if source
        .slice(after)
        .iter()
        .any(|token| token.kind == Kind::Number)
    {
        let offset = source.offset(after);
        script.warn(
            offset,
            "the vectors after the polynomials are not read; give a weight with --weight",
        );
    }
    if is_pair {
        let offset = script.source().offset(rest);
        script.warn(offset, "these are taken for the initial forms of gfan's starting cone, and the next list for the system");
    }
    script.value(list)?;
    script.finish()
}

/// Whether each polynomial of a list is written with some terms of the one at its place in another.
fn are_initial_forms(source: &Source, forms: Span, system: Span) -> bool {
    let polynomials = |list: Span| {
        let text: String = source
            .quote(list)
            .chars()
            .filter(|c| !c.is_whitespace() && !"{}".contains(*c))
            .collect();
        let terms = |f: &str| {
            Vec::from_iter(
                f.replace('-', "+-")
                    .split('+')
                    .filter(|term| !term.is_empty())
                    .map(str::to_owned),
            )
        };
        Vec::from_iter(text.split(',').map(terms))
    };
    let (forms, system) = (polynomials(forms), polynomials(system));
    let is_part = |(form, f): (&Vec<String>, &Vec<String>)| {
        !form.is_empty() && form.iter().all(|term| f.contains(term))
    };
    forms.len() == system.len() && forms.iter().zip(&system).all(is_part)
}

/// Reads the ring, if the text starts with one, and returns what follows.
fn ring(script: &mut Script, all: Span) -> Result<Span> {
    let source = script.source();
    let Some(open) = source
        .find(all, "[{")
        .filter(|&open| source.tokens[open].is("["))
    else {
        return Ok(all);
    };
    let field = all.before(open);
    let close = source.partner(open);
    let name = source.quote(field).replace(' ', "");
    let Some(parts) = pattern!(r"^(?:QQ?|Q\((\w+)\)|Z/(\d+)Z)$").captures(&name) else {
        return Err(script.not_understood(all.before(close + 1)));
    };
    let variables = script.variable_list(Span {
        start: open + 1,
        end: close,
    })?;
    if variables.iter().any(|long| {
        variables
            .iter()
            .any(|short| short != long && long.starts_with(short))
    }) {
        let offset = script.source().offset(all);
        script
            .warn(offset, "one variable's name starts with another's: gfan takes the shorter, and we take the longer");
    }
    let base = script.prime_field(
        parts
            .get(2)
            .map_or("0", |p| p.as_str())
            .parse()
            .unwrap_or_default(),
        field,
    );
    let base = parts.get(1).map_or(base.clone(), |t| {
        script.series(&base, &[t.as_str().to_owned()], None, field)
    });
    script.polynomials(base, variables, all)?;
    Ok(all.after(close))
}
