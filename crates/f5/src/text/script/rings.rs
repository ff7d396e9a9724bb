//! Fields and rings, as scripts build them.

use padic::Extension;
use rug::Integer;
use rustc_hash::FxHashMap;

use super::{Script, Value};
use crate::Result;
use crate::notation::check_name;
use crate::polynomials::ring::MAX_VARIABLES;
use crate::text::declared::MAX_PRECISION;
use crate::text::declared::{Cap, DeclaredField, FieldKind};
use crate::text::format::InputFormat;
use crate::text::names::parse_variables;
use crate::text::program::{Domain, Meaning};
use crate::text::source::Span;
use crate::text::token::Kind;

impl Script {
    /// The field that `span` spells; `None` is one that we lack.
    pub fn field(&mut self, field: Option<DeclaredField>, span: Span) -> Domain {
        let spelling = format!("{:.80}", self.source().quote(span));
        if let Some(field) = field.as_ref().filter(|field| field.extension.is_some()) {
            self.extensions.push((field.clone(), self.statement));
        }
        let domain = Domain {
            field,
            spelling,
            variables: Vec::new(),
            offset: self.statement,
            is_symbolic: false,
        };
        if self
            .ring
            .as_ref()
            .is_none_or(|ring| ring.variables.is_empty())
        {
            self.ring = Some(domain.clone());
        }
        domain
    }

    pub fn rationals(&mut self, span: Span) -> Domain {
        self.field(Some(DeclaredField::rationals()), span)
    }

    /// Q in characteristic 0, and otherwise the field with this many elements.
    pub fn prime_field(&mut self, characteristic: Integer, span: Span) -> Domain {
        if characteristic == 0 {
            return self.rationals(span);
        }
        let is_prime =
            characteristic.significant_bits() <= 4096 && padic::Qp::new(&characteristic).is_ok();
        self.field(
            is_prime.then(|| DeclaredField::new(FieldKind::Finite, characteristic)),
            span,
        )
    }

    pub fn padics(&mut self, prime: Integer, precision: i64, cap: Cap, span: Span) -> Domain {
        self.field(
            Some(DeclaredField {
                precision: Some(precision),
                cap: Some(cap),
                ..DeclaredField::new(FieldKind::Padic, prime)
            }),
            span,
        )
    }

    /// An extension of Q_p, in whose uniformizer the precision counts.
    pub fn extension(
        &mut self,
        field: Extension,
        precision: i64,
        cap: Cap,
        span: Span,
    ) -> Result<Domain> {
        let field = DeclaredField {
            precision: Some(precision),
            cap: Some(cap),
            ..DeclaredField::of_extension(field)
        };
        if let Some(generator) = &field.parameter {
            self.retire_variable(generator, span)?;
        }
        Ok(self.field(Some(field), span))
    }

    /// A generator may take the name of its modulus's variable, which Sage still keeps apart from it.
    fn retire_variable(&mut self, generator: &String, span: Span) -> Result<()> {
        if !(self.current_ring()).is_some_and(|ring| ring.variables.contains(generator)) {
            return Ok(());
        }
        if self.usages.iter().any(|usage| usage.has_variables) {
            let message = format!(
                "{generator:.40} names both a variable of the polynomials before this and the generator; rename one"
            );
            return Err(self.error(span, message));
        }
        for value in self.bindings.values_mut() {
            if matches!(value, Value::Variable(name) if name == generator) {
                *value = Value::Stale;
            }
        }
        Ok(())
    }

    /// A generator is known by its name alone, so no two extensions may share that.
    pub(super) fn check_generators(&self) -> Result<()> {
        let mut first = FxHashMap::default();
        for (field, offset) in &self.extensions {
            if *first.entry(&field.parameter).or_insert(field) != field {
                let message = "an earlier ring or field has a generator of this name, with another polynomial or precision; keep one";
                return Err(self.source().error(*offset, message));
            }
        }
        Ok(())
    }

    /// The text of a polynomial in one variable, with a new name for that. The generators of `base` may stand in it, and whole numbers by name.
    pub fn modulus(&mut self, span: Span, base: &DeclaredField, name: &str) -> Result<String> {
        let definition = match self.bound(span) {
            Some(&Value::Polynomial(definition)) => definition,
            _ => self.define(span)?,
        };
        let start = (self.source()).offset(self.program.definitions[definition].span);
        // Sage rounds the polynomial to the precision of its own ring. An absolute cap takes a digit from a multiple of p.
        let has_all_digits = |field: &DeclaredField| {
            if field.cap == Some(Cap::Absolute) && base.cap != field.cap {
                field.precision > base.precision
            } else {
                field.precision >= base.precision
            }
        };
        let is_over_base = |ring: &Domain| match &ring.field {
            Some(field) if field.kind == FieldKind::Padic => {
                field.prime == base.prime
                    && has_all_digits(field)
                    && (field.extension.is_none() || field.extension == base.extension)
            }
            Some(field) => field.kind == FieldKind::Rational,
            None => ring.spelling == "ZZ",
        };
        // Without a ring, `x` is Sage's symbol.
        let variable = match self.current_ring() {
            Some(ring)
                if ring.variables.len() == 1 && ring.offset <= start && is_over_base(ring) =>
            {
                Some(ring.variables[0].clone())
            }
            Some(_) => None,
            None => Some("x".into()),
        };
        // It is no polynomial of the system, whose ring may thus be another.
        self.usages[definition].is_used = true;
        self.usages[definition].has_variables = false;
        self.program.definitions[definition].is_modulus = true;
        let tokens = self
            .program
            .source
            .slice(self.program.definitions[definition].span);
        self.conversions
            .retain(|(_, offset)| tokens.iter().all(|token| token.offset() != *offset));

        let advice = "write this polynomial out with whole coefficients, in a ring of one variable over ZZ, QQ, or the base field at its full precision";
        let source = self.source();
        let mut text = String::new();
        for &token in source.slice(self.program.definitions[definition].span) {
            let spelling = source.spelling(token);
            // Two numbers or names must not run into one.
            let is_word = !matches!(token.kind, Kind::Symbol(_)) && !token.is_space();
            if is_word && text.ends_with(|c: char| c.is_alphanumeric()) {
                text.push(' ');
            }
            let own = match (token.kind, self.program.meanings.get(&token.offset())) {
                _ if token.is_space() => continue,
                (Kind::Number | Kind::Symbol('+' | '-' | '*' | '^' | '(' | ')'), _) => {
                    text += spelling;
                    continue;
                }
                (Kind::Bound, Some(&Meaning::Definition(scalar))) => {
                    let value = self.integer_value(scalar)?;
                    text += &if value < 0 {
                        format!("({value})")
                    } else {
                        value.to_string()
                    };
                    continue;
                }
                (Kind::Bound, Some(Meaning::Variable(own))) => own,
                (Kind::Name, _) => spelling,
                _ => return Err(self.error(span, advice)),
            };
            text += match own {
                _ if Some(own) == variable.as_deref() => name,
                _ if base.has_constant(own) => own,
                _ => return Err(self.error(span, advice)),
            };
        }
        Ok(text)
    }

    /// Series over `base`; without a precision, rational functions.
    pub fn series(
        &mut self,
        base: &Domain,
        parameters: &[String],
        precision: Option<(i64, Cap)>,
        span: Span,
    ) -> Domain {
        let is_prime_field =
            |field: &&DeclaredField| matches!(field.kind, FieldKind::Rational | FieldKind::Finite);
        let field = match (base.field.as_ref().filter(is_prime_field), parameters) {
            (Some(field), [parameter]) if base.variables.is_empty() => {
                let parameter = Some(parameter.clone());
                Some(DeclaredField {
                    kind: FieldKind::Series,
                    prime: field.prime.clone(),
                    parameter,
                    precision: precision.map(|(digits, _)| digits),
                    cap: precision.map(|(_, cap)| cap),
                    extension: None,
                })
            }
            _ => None,
        };
        self.field(field, span)
    }

    /// The field of fractions. That of a ring with an absolute cap has a relative one.
    pub fn fractions(&mut self, ring: Domain, span: Span) -> Domain {
        if ring.variables.is_empty() {
            return match ring.field {
                Some(field) if field.cap == Some(Cap::Absolute) => {
                    let cap = Some(Cap::Relative);
                    self.field(Some(DeclaredField { cap, ..field }), span)
                }
                _ => ring,
            };
        }
        self.series(
            &Domain {
                variables: Vec::new(),
                ..ring.clone()
            },
            &ring.variables,
            None,
            span,
        )
    }

    /// A ring of polynomials. It becomes the ring of the system, unless that already has polynomials.
    pub fn polynomials(
        &mut self,
        base: Domain,
        variables: Vec<String>,
        span: Span,
    ) -> Result<Domain> {
        if variables.len() > MAX_VARIABLES {
            return Err(self.error(
                span,
                format!("the variables pass the limit of {MAX_VARIABLES}"),
            ));
        }
        variables
            .iter()
            .try_for_each(|name| check_name(name))
            .map_err(|error| self.error(span, error.to_string()))?;
        if let Some(name) = variables.iter().find(|name| base.has_constant(name)) {
            let message = format!(
                "{name:.40} names both a variable and the parameter of the field, or its generator; rename one"
            );
            return Err(self.error(span, message));
        }
        let ring = if base.variables.is_empty() {
            Domain {
                variables,
                offset: self.statement,
                ..base
            }
        } else {
            let spelling = format!("a ring of polynomials in {}", base.variables.join(", "));
            Domain {
                field: None,
                spelling,
                variables,
                offset: self.statement,
                is_symbolic: false,
            }
        };
        if let Some(old) = self.ring.take().filter(|old| !old.variables.is_empty()) {
            self.leave(&old, &ring)?;
        }
        self.ring = Some(ring.clone());
        Ok(ring)
    }

    /// Passes from one ring to the next, if nothing of the old one can be mistaken for part of the new.
    fn leave(&mut self, old: &Domain, new: &Domain) -> Result<()> {
        let is_coefficient_ring = old.variables.iter().all(|name| new.has_constant(name));
        // Each ring of Singular has its own names, and Maple's polynomials belong to no ring.
        let is_same = old == new && self.format != InputFormat::Singular;
        if is_same || is_coefficient_ring || self.format == InputFormat::Maple {
            return Ok(());
        }
        if self.usages.iter().any(|usage| usage.has_variables) {
            let message = "this ring differs from that of the polynomials before it; keep one ring";
            return Err(self.source().error(self.statement, message));
        }
        for value in self.bindings.values_mut().filter(|_| !old.is_symbolic) {
            let is_stale = match &*value {
                Value::Variable(name) => !new.has_constant(name),
                other => matches!(
                    other,
                    Value::Variables(_) | Value::Array { .. } | Value::Tuple(_)
                ),
            };
            if is_stale {
                *value = Value::Stale;
            }
        }
        Ok(())
    }

    /// Symbols that belong to no ring, taken as the variables of one over Q.
    pub fn symbols(&mut self, variables: Vec<String>, span: Span) -> Result<Domain> {
        let base = Domain {
            is_symbolic: true,
            ..self.rationals(span)
        };
        // An order that Maple is only given a name for does not undo an earlier closing call.
        if self.format == InputFormat::Maple
            && self.current_ring().is_some_and(|ring| !ring.is_symbolic)
        {
            return Ok(Domain { variables, ..base });
        }
        self.polynomials(base, variables, span)
    }

    /// Makes the names of these variables stand for them again.
    pub fn inject(&mut self, variables: &[String]) {
        self.bindings.retain(|name, _| !variables.contains(name));
    }

    /// Macaulay2's `use R` and Sage's `R.inject_variables()`. The ring must be that of the system.
    pub fn use_ring(&mut self, span: Span) -> Result<()> {
        self.expect_ring(span)?;
        if let Some(ring) = self.current_ring().cloned() {
            self.inject(&ring.variables);
        }
        Ok(())
    }

    /// Refuses a variable whose name the script has given to something else.
    pub fn check_unassigned(&mut self, variables: &[String], span: Span) -> Result<()> {
        if let Some(name) = variables
            .iter()
            .find(|name| self.bindings.contains_key(*name))
        {
            return Err(self.error(
                span,
                format!("{name} has a value already, so it cannot name a variable"),
            ));
        }
        self.free_names.extend(variables.iter().cloned());
        Ok(())
    }

    /// The latest ring of polynomials.
    pub fn current_ring(&self) -> Option<&Domain> {
        self.ring.as_ref().filter(|ring| !ring.variables.is_empty())
    }

    /// The ring or field that a span names. One that is not known is one that we lack.
    pub fn domain(&mut self, span: Span) -> Result<Domain> {
        Ok(match self.structure(span)? {
            Some(Value::Domain(domain)) => domain,
            _ => self.field(None, span),
        })
    }

    /// The ring that a name is bound to.
    pub fn bound_domain(&self, span: Span) -> Option<Domain> {
        match self.bound(span) {
            Some(Value::Domain(domain)) => Some(domain.clone()),
            _ => None,
        }
    }

    /// Checks that a span names the ring of the system, if the text has declared one.
    pub fn expect_ring(&mut self, span: Span) -> Result<()> {
        match (self.structure(span)?, &self.ring) {
            (Some(Value::Domain(named)), Some(ring)) if named == *ring => Ok(()),
            (None, ring)
                if ring.as_ref().is_none_or(|ring| ring.variables.is_empty())
                    && self.source().word(span).is_some() =>
            {
                Ok(())
            }
            _ => Err(self.error(
                span,
                "this is not the latest ring of the text; keep one ring",
            )),
        }
    }

    pub fn precision(&mut self, span: Option<Span>, default: i64) -> Result<i64> {
        let Some(span) = span else { return Ok(default) };
        let precision = self
            .integer(span)?
            .to_i64()
            .filter(|n| (1..=MAX_PRECISION).contains(n));
        precision.ok_or_else(|| {
            self.error(
                span,
                format!("a precision must be from 1 to {MAX_PRECISION}"),
            )
        })
    }

    /// A number of variables.
    pub fn count(&mut self, span: Span) -> Result<usize> {
        let count = self
            .integer(span)?
            .to_usize()
            .filter(|&count| count <= MAX_VARIABLES);
        count.ok_or_else(|| {
            self.error(
                span,
                format!("the variables pass the limit of {MAX_VARIABLES}"),
            )
        })
    }

    /// Variables between commas, with ranges whose ends may be scalars, as in `x(1..n)` or `x_1..x_n`.
    pub fn variable_list(&mut self, span: Span) -> Result<Vec<String>> {
        let source = &self.program.source;
        let mut text = String::new();
        for (i, &token) in (span.start..)
            .zip(source.slice(span))
            .filter(|(_, token)| !token.is_space())
        {
            let spelling = source.spelling(token);
            let (stem, index) = spelling.split_at(spelling.rfind('_').map_or(0, |i| i + 1));
            let is_index = !stem.is_empty()
                || i > span.start && source.tokens[i - 1].is("(.") && source.tokens[i + 1].is(".)");
            match self.bindings.get(index) {
                Some(&Value::Polynomial(scalar)) if token.kind == Kind::Name && is_index => {
                    text += &format!("{stem}{}", self.integer_value(scalar)?);
                    self.usages[scalar].is_used = true;
                }
                _ => text += spelling,
            }
        }
        parse_variables(&text).map_err(|error| self.error(span, error.to_string()))
    }
}
