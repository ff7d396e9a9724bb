//! The names in a polynomial: which are variables, which were assigned, and which convert a number.

use super::assignment::EQUATION;
use super::{Script, Value};
use crate::Result;
use crate::text::declared::FieldKind;
use crate::text::format::InputFormat;
use crate::text::names::find_variable;
use crate::text::program::{Domain, Meaning};
use crate::text::source::Span;
use crate::text::syntax::Short;
use crate::text::token::{Kind, Token, name_length, singular_factor_length};

/// Conversions to Q or Z, in the systems that we read.
const EXACT: [&str; 8] = [
    "QQ",
    "ZZ",
    "Integer",
    "Rational",
    "QQFieldElem",
    "ZZRingElem",
    "number",
    "poly",
];
/// Calls that would otherwise pass for an indexed variable, as `x(2)` is one.
const FUNCTIONS: [&str; 36] = [
    "sqrt",
    "Sqrt",
    "cbrt",
    "exp",
    "Exp",
    "log",
    "Log",
    "ln",
    "sin",
    "cos",
    "tan",
    "abs",
    "factorial",
    "Factorial",
    "binomial",
    "Binomial",
    "RootOf",
    "random",
    "rand",
    "var",
    "gen",
    "par",
    "int",
    "float",
    "bigint",
    "big",
    "BigInt",
    "RR",
    "CC",
    "GF",
    "Qp",
    "Zp",
    "maxideal",
    "cyclic",
    "katsura",
    "pow",
];

impl Script {
    /// Rewrites the tokens of one polynomial in place. Returns whether it has a variable.
    pub(super) fn resolve(&mut self, span: Span) -> Result<bool> {
        let mut has_variables = false;
        for i in span.start..span.end {
            let token = self.source().tokens[i];
            match token.kind {
                Kind::Name => {
                    let rest = Span {
                        start: i,
                        end: span.end,
                    };
                    self.note_parameter(rest);
                    has_variables |= self.resolve_name(rest)?
                }
                Kind::Number => self.check_number(Span {
                    start: i,
                    end: span.end,
                })?,
                Kind::Symbol('+' | '-' | '*' | '/' | '^' | '(' | ')' | '{' | '}' | ',' | '\n') => {}
                Kind::Symbol('=') => return Err(self.source().error(token.offset(), EQUATION)),
                Kind::Symbol('.') if self.is_decimal_point(i) => {
                    let message = "a decimal point is ambiguous here; write a fraction such as 3/2";
                    return Err(self.source().error(token.offset(), message));
                }
                Kind::Symbol(_) | Kind::Quoted => {
                    let message = format!(
                        "`{:.40}` is not understood in a polynomial",
                        self.source().spelling(token)
                    );
                    return Err(self.source().error(token.offset(), message));
                }
                _ => {}
            }
        }
        Ok(has_variables)
    }

    fn is_decimal_point(&self, i: usize) -> bool {
        let tokens = &self.source().tokens;
        tokens[i.saturating_sub(1)..tokens.len().min(i + 2)]
            .iter()
            .any(|token| token.kind == Kind::Number)
    }

    /// Warns of a number that its own system reads otherwise than it looks.
    fn check_number(&mut self, rest: Span) -> Result<()> {
        let source = self.source();
        let first = self.source().tokens[rest.start];
        if source.syntax.decimals && source.spelling(first).contains(['.', 'e', 'E']) {
            self.warn(
                first.offset(),
                "decimal numbers are read as the exact fractions that they spell",
            );
        } else if source.syntax.short == Short::Singular {
            let length = singular_factor_length(source.slice(rest));
            let previous = source.tokens[..rest.start].last();
            let factor = source.spelling(source.slice(rest)[length - 1]);
            let is_variable = |name: &str| {
                self.current_ring()
                    .is_some_and(|ring| ring.variables.iter().any(|own| own == name))
            };
            let is_monomial_too =
                factor.len() > 1 && is_variable(factor) && factor.get(..1).is_some_and(is_variable);
            if is_monomial_too || self.bindings.contains_key(factor) {
                return Err(source.error(
                    first.offset(),
                    "Singular reads this as one monomial; write * after the number",
                ));
            }
            let is_raised = source
                .slice(rest)
                .get(length)
                .is_some_and(|token| token.is("^"));
            let is_divisor = previous.is_some_and(|t| t.is("/"))
                && source.slice(rest).get(1).is_some_and(|t| t.is("/"));
            if length > 1 && (is_raised || is_divisor) && !previous.is_some_and(|t| t.is("^")) {
                // Singular never prints this, so without a ring the text may well be a plain list.
                if self.current_ring().is_none() {
                    let message = "Singular would take this number and what touches it as one factor; write * between them";
                    return Err(source.error(first.offset(), message));
                }
                let message = "Singular takes a number and what touches it as one factor, so `3x^2` is 9*x^2 and `x/2/3` is \
                               3/2*x; it is read that way";
                self.warn(first.offset(), message);
            }
        }
        Ok(())
    }

    /// Makes the token at `position` reach `end` in the text, and blanks those that it takes in.
    fn extend(&mut self, position: usize, kind: Kind, end: usize) {
        let tokens = &mut self.program.source.tokens;
        tokens[position] = Token::new(kind, tokens[position].offset(), end);
        tokens[position + 1..]
            .iter_mut()
            .take_while(|token| token.end() <= end)
            .for_each(|token| token.kind = Kind::Blank);
    }

    fn give_meaning(&mut self, position: usize, end: usize, meaning: Meaning) -> bool {
        let has_variables = match &meaning {
            Meaning::Definition(definition) => {
                self.usages[*definition].is_used = true;
                self.usages[*definition].has_variables
            }
            Meaning::Variable(name) => !self.is_parameter(name),
            Meaning::PadicField { .. } => false,
        };
        self.extend(position, Kind::Bound, end);
        self.program
            .meanings
            .insert(self.source().tokens[position].offset(), meaning);
        has_variables
    }

    fn is_parameter(&self, name: &str) -> bool {
        self.ring
            .as_ref()
            .is_some_and(|ring| ring.has_constant(name))
    }

    /// Resolves the name that `rest` starts with. Returns whether it brings in a variable.
    fn resolve_name(&mut self, rest: Span) -> Result<bool> {
        let source = self.source();
        let position = rest.start;
        let token = source.tokens[position];
        let name = source.spelling(token);
        let next = source
            .slice(rest)
            .get(1)
            .copied()
            .filter(|next| token.touches(*next));
        let is_called = next.is_some_and(|next| next.is("("));
        let end = if next.is_some_and(|next| next.is("([{")) {
            token.offset() + name_length(&source.text[token.offset()..])
        } else {
            token.end()
        };
        let index = || {
            source.text[token.end()..end]
                .strip_prefix('[')?
                .strip_suffix(']')?
                .parse::<usize>()
                .ok()
        };
        let item = || index()?.checked_sub(source.syntax.first_index);
        let fail = |message: String| Err(source.error(token.offset(), message));
        // Macaulay2's `_` is an operator, so `a_0` is an item of whatever `a` stands for.
        if self.format == InputFormat::Macaulay2
            && let Some((stem, _)) = name.split_once('_')
            && self.bindings.contains_key(stem)
        {
            return fail(format!(
                "{stem:.40} has a value, so {name:.40} is an item of it, which is not read; write the item itself"
            ));
        }
        let meaning = match self.bindings.get(name) {
            None if name == "O" => {
                self.resolve_ball(rest);
                return Ok(false);
            }
            None if is_called && EXACT.contains(&name) => {
                self.program.source.tokens[position].kind = Kind::Coercion;
                return Ok(false);
            }
            // Macaulay2's `1_R`.
            None if matches!(name.strip_prefix('_').and_then(|ring| self.bindings.get(ring)), Some(Value::Domain(ring)) if Some(ring) == self.ring.as_ref()) =>
            {
                self.program.source.tokens[position].kind = Kind::Blank;
                return Ok(false);
            }
            None => return self.resolve_free_name(position, end, is_called),
            Some(Value::Domain(domain)) => return self.resolve_domain(rest, &domain.clone()),
            Some(Value::Variable(own)) if own == name && end == token.end() => {
                return Ok(!self.is_parameter(name));
            }
            Some(Value::Variable(own)) if end == token.end() => {
                Some(Meaning::Variable(own.clone()))
            }
            Some(&Value::Polynomial(definition)) if end == token.end() && !is_called => {
                Some(Meaning::Definition(definition))
            }
            Some(Value::Variables(names)) => item()
                .and_then(|i| names.get(i))
                .cloned()
                .map(Meaning::Variable),
            Some(Value::Stale) => {
                return fail(format!(
                    "{name} is a variable of an earlier ring; keep one ring"
                ));
            }
            Some(Value::Table) => match self
                .bindings
                .get(&source.text[token.offset()..end].replace(' ', ""))
            {
                Some(&Value::Polynomial(definition)) => Some(Meaning::Definition(definition)),
                _ => None,
            },
            Some(&Value::Collection(list)) if self.collections[list].is_ordered => item()
                .and_then(|i| self.collections[list].items.get(i))
                .copied()
                .map(Meaning::Definition),
            Some(Value::Array { names, shape }) if !is_called => {
                array_position(&source.text[token.end()..end], shape)
                    .and_then(|position| names.get(position))
                    .cloned()
                    .map(Meaning::Variable)
            }
            Some(_) => None,
        };
        match meaning {
            Some(meaning) => Ok(self.give_meaning(position, end, meaning)),
            None => fail(format!(
                "this use of {name} is not understood; only sums, products and powers of polynomials are"
            )),
        }
    }

    /// A name that the script did not assign: a variable, with its indices.
    fn resolve_free_name(&mut self, position: usize, end: usize, is_called: bool) -> Result<bool> {
        let source = self.source();
        let token = self.source().tokens[position];
        let name = source.spelling(token);
        let variables = self.ring.as_ref().map_or(&[][..], |ring| &ring.variables);
        // Only these systems index a variable with round brackets.
        let indexes = matches!(
            self.format,
            InputFormat::Plain | InputFormat::Own | InputFormat::Singular
        ) || name.ends_with('_');
        // Any other call fails later, as a name that the ring lacks.
        let passes_for_variable = || {
            variables.is_empty()
                || self.format != InputFormat::Msolve
                    && find_variable(variables, &source.text[token.offset()..end]).is_some()
        };
        if is_called
            && (end == token.end()
                || FUNCTIONS.contains(&name)
                || !indexes && passes_for_variable())
        {
            let message = format!(
                "`{name:.40}(..)` is not understood: no function is evaluated, and a product needs its *"
            );
            return Err(source.error(token.offset(), message));
        }
        if source.syntax.constants.contains(&name)
            && !variables.iter().any(|variable| variable == name)
        {
            return Err(source.error(
                token.offset(),
                format!(
                    "{name} is a constant of {} that our fields lack",
                    self.format
                ),
            ));
        }
        let is_variable = !self.is_parameter(name);
        if self.format == InputFormat::Maple {
            let name = name.to_owned();
            self.free_names.insert(name);
        }
        if end > token.end() {
            self.extend(position, Kind::Name, end);
        }
        Ok(is_variable)
    }

    /// A ring in a polynomial: `K(3)` and `K!3` convert, and `R.0` is a variable.
    fn resolve_domain(&mut self, rest: Span, domain: &Domain) -> Result<bool> {
        self.note_conversion(domain, rest);
        if domain
            .field
            .as_ref()
            .is_some_and(|field| field.cap.is_some())
        {
            let is_operand = |token: &&Token| !token.is_space() && !token.is("+-");
            let operand = match self.source().slice(rest) {
                [_, mark, after @ ..] if mark.is("!") => after.iter().find(is_operand),
                tokens => tokens.first(),
            };
            let offset = operand.map(|token| token.offset());
            self.program.conversions.extend(offset);
        }
        let source = self.source();
        let position = rest.start;
        match *source.slice(rest) {
            [name, open, ..] if open.is("(") => {
                let inside = Span {
                    start: position + 2,
                    end: source.partner(position + 1),
                };
                let takes_precision = self.format == InputFormat::Sage
                    && domain.variables.is_empty()
                    && domain
                        .field
                        .as_ref()
                        .is_some_and(|field| field.kind == FieldKind::Padic);
                match source.find(inside, ",") {
                    None => self.program.source.tokens[position].kind = Kind::Coercion,
                    Some(_) if takes_precision => {
                        let is_extension =
                            domain.field.iter().any(|field| field.extension.is_some());
                        self.give_meaning(
                            position,
                            name.end(),
                            Meaning::PadicField { is_extension },
                        );
                    }
                    Some(comma) => return Err(self.not_understood(rest.before(comma + 1))),
                }
            }
            [_, mark, ..] if mark.is("!") => self.extend(position, Kind::Blank, mark.end()),
            [_, dot, number, ..]
                if dot.is(".")
                    && number.kind == Kind::Number
                    && self.current_ring() == Some(domain) =>
            {
                let index = source
                    .spelling(number)
                    .parse::<usize>()
                    .ok()
                    .and_then(|i| i.checked_sub(source.syntax.first_index));
                let name = index
                    .and_then(|i| domain.variables.get(i))
                    .ok_or_else(|| self.error(rest, "the ring has no such variable"))?;
                return Ok(self.give_meaning(
                    position,
                    number.end(),
                    Meaning::Variable(name.clone()),
                ));
            }
            _ => return Err(self.not_understood(rest)),
        }
        Ok(false)
    }

    /// The parameter of a ring with a precision, if `rest` starts with it, is a number of that ring.
    fn note_parameter(&mut self, rest: Span) {
        let name = self.source().spelling(self.source().tokens[rest.start]);
        let has_precision =
            |ring: &&Domain| ring.field.as_ref().is_some_and(|field| field.cap.is_some());
        if self.is_parameter(name)
            && let Some(ring) = self.ring.as_ref().filter(has_precision).cloned()
        {
            self.note_conversion(&ring, rest);
        }
    }

    /// A number of any field but Q is right only if that field turns out to be the one of the system.
    fn note_conversion(&mut self, domain: &Domain, place: Span) {
        let is_exact = domain
            .field
            .as_ref()
            .is_some_and(|field| field.kind == FieldKind::Rational);
        if !is_exact
            && self
                .conversions
                .iter()
                .all(|(field, _)| *field != domain.field)
        {
            self.conversions
                .push((domain.field.clone(), self.source().offset(place)));
        }
    }

    /// OSCAR's `O(K, 2^9)` names the field first.
    fn resolve_ball(&mut self, rest: Span) {
        if let [_, open, _, comma, ..] = *self.source().slice(rest)
            && open.is("(")
            && comma.is(",")
            && let Some(domain) = self.bound_domain(Span {
                start: rest.start + 2,
                end: rest.start + 3,
            })
        {
            self.note_conversion(&domain, rest);
            self.extend(rest.start + 2, Kind::Blank, comma.end());
        }
    }
}

/// The position of the entry `[i, j]` in an array of this shape. Indices start at 1, and the first runs fastest.
fn array_position(indices: &str, shape: &[usize]) -> Option<usize> {
    let indices: Vec<&str> = indices.trim_matches(['[', ']']).split(',').collect();
    if indices.len() != shape.len() {
        return None;
    }
    let mut position = 0;
    for (index, &length) in indices.iter().zip(shape).rev() {
        let index: usize = index.trim().parse().ok()?;
        if !(1..=length).contains(&index) {
            return None;
        }
        position = position * length + (index - 1);
    }
    Some(position)
}
