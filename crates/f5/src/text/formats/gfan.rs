//! gfan: a ring such as `Q[x,y]`, and a list in braces. Lists of vectors may follow.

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
    let list = rest.before(source.partner(rest.start) + 1);
    let after = rest.after(source.partner(rest.start));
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
    script.value(list)?;
    script.finish()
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
