//! Which of the things that a script defines is the system.

use super::assignment::EQUATION;
use super::collections::Collection;
use super::{Script, Usage, Value};
use crate::Result;
use crate::sorting;
use crate::text::declared::TropicalCall;
use crate::text::format::InputFormat;
use crate::text::pattern::pattern;
use crate::text::program::{Domain, Meaning, Program};

/// What a reader found.
#[derive(Clone, Debug, Default)]
pub(in crate::text) struct Reading {
    pub program: Program,
    /// Positions among the definitions.
    pub generators: Vec<usize>,
    /// Whether a list or an ideal names the generators.
    pub is_listed: bool,
    pub ring: Option<Domain>,
    pub tropical: Option<TropicalCall>,
    /// The names of polynomials and of undeclared rings, which must not also be variables, and their offsets.
    pub labels: Vec<(String, usize)>,
    pub warnings: Vec<String>,
}

impl Script {
    pub fn finish(mut self) -> Result<Reading> {
        if let Some(ring) = self.ring.as_ref().filter(|ring| ring.field.is_none()) {
            let message = format!(
                "this ring is over {}, a field that we lack; we have Q, Q_p, and series over Q and F_p; a script may build an extension of Q_p with Qq or ext",
                ring.spelling
            );
            return Err(self.source().error(ring.offset, message));
        }
        self.check_maps_are_used()?;
        self.check_generators()?;
        let own_field = self.ring.as_ref().map(|ring| &ring.field);
        if let Some((_, offset)) = self
            .conversions
            .iter()
            .find(|(field, _)| Some(field) != own_field)
        {
            return Err(self
                .source()
                .error(*offset, "this is not the field of the text's ring"));
        }
        let listed = self.listed_system()?;
        let has_ring = self
            .ring
            .as_ref()
            .is_some_and(|ring| !ring.variables.is_empty());
        let labels = (self.usages.iter().zip(&self.program.definitions))
            .filter(|_| listed.is_none() || !has_ring)
            .filter_map(|(usage, definition)| {
                let (name, sign) = usage.label.clone()?;
                let text = &self.source().text;
                Some((
                    name.clone(),
                    text[..sign]
                        .rfind(&name)
                        .unwrap_or(self.source().offset(definition.span)),
                ))
            })
            .chain(self.undeclared_rings.iter().cloned())
            .collect();
        let is_listed = listed.is_some();
        let generators = listed.map_or_else(|| self.loose_system(), Ok)?;
        self.check_moduli(&generators)?;
        let warnings = self
            .warnings
            .iter()
            .map(|(offset, message)| self.source().warning(*offset, message))
            .collect();
        Ok(Reading {
            program: self.program,
            generators,
            is_listed,
            ring: self.ring,
            tropical: self.tropical,
            labels,
            warnings,
        })
    }

    /// A modulus is never evaluated, and may lie in another ring. So nothing else may be made of it.
    fn check_moduli(&self, generators: &[usize]) -> Result<()> {
        let is_modulus = |definition: usize| self.program.definitions[definition].is_modulus;
        let as_generator = (generators.iter())
            .filter(|&&definition| is_modulus(definition))
            .map(|&definition| self.offset_of(definition));
        let as_operand = (self.program.meanings.iter())
            .filter(|(_, meaning)| matches!(meaning, &&Meaning::Definition(f) if is_modulus(f)))
            .map(|(&offset, _)| offset);
        let message = "this polynomial defines an extension, and is not read as part of the system too; write it out again in the ring of the system";
        let first = as_generator.chain(as_operand).min();
        first.map_or(Ok(()), |offset| Err(self.source().error(offset, message)))
    }

    fn offset_of(&self, definition: usize) -> usize {
        self.source()
            .offset(self.program.definitions[definition].span)
    }

    fn has_variables(&self, list: &Collection) -> bool {
        list.items
            .iter()
            .any(|&item| self.usages[item].has_variables)
    }

    /// A list of bare variables, or of numbers, is likely to be an order or a weight. Any other is substantial.
    fn is_substantial(&self, list: &Collection) -> bool {
        let is_variable = |&item: &usize| {
            self.usages[item].label.is_none()
                && self
                    .source()
                    .word(self.program.definitions[item].span)
                    .is_some()
        };
        self.has_variables(list) && !list.items.iter().all(is_variable)
    }

    /// The ideals that a closing call names, or else those that go into no other, or else such lists.
    fn candidates(&self) -> Vec<&Collection> {
        let has_polynomials =
            !self.bare.is_empty() || self.usages.iter().any(|usage| usage.has_variables);
        let ranks: [&dyn Fn(&Collection) -> bool; 5] = [
            &|list| list.asked_at.is_some(),
            &|list| !list.is_used && list.is_ideal,
            &|list| !list.is_used && self.is_substantial(list),
            &|list| !list.is_used && self.has_variables(list),
            &|list| !list.is_used && !has_polynomials,
        ];
        let Some(rank) = ranks.iter().find(|rank| self.collections.iter().any(rank)) else {
            return Vec::new();
        };
        self.collections.iter().filter(|list| rank(list)).collect()
    }

    /// Refuses a text in which something other than the first candidate could be the system.
    fn check_unique(&self, candidates: &[&Collection]) -> Result<()> {
        let first = candidates[0];
        // A call settles the matter only if it comes last, and asks for a basis or for solutions.
        let last_call = candidates.iter().filter_map(|list| list.asked_at).max();
        let is_solved = candidates.iter().any(|list| list.is_solved);
        let is_rival = |list: &&Collection| {
            let is_alike = list.is_ideal || !first.is_ideal && self.is_substantial(list);
            !list.is_used
                && is_alike
                && last_call.is_some_and(|call| !is_solved || list.offset > call)
        };
        let mut others = candidates
            .iter()
            .copied()
            .chain(self.collections.iter().filter(is_rival));
        if let Some(other) = others.find(|list| list.items != first.items) {
            let line = self.source().position(first.offset).0;
            let message = format!(
                "this is a second system, beside that on line {line}; give one list of polynomials"
            );
            return Err(self.source().error(other.offset, message));
        }
        if let Some(&stray) = self.bare.first() {
            return Err(self.not_understood(self.program.definitions[stray].span));
        }
        let has_loose = self
            .usages
            .iter()
            .any(|usage| usage.has_variables && !usage.is_used);
        if has_loose && last_call.is_none() && !first.is_ideal && !self.is_substantial(first) {
            let message = "this could be the system or a list of its variables; put the generators in one list";
            return Err(self.source().error(first.offset, message));
        }
        Ok(())
    }

    /// The generators, if a list or an ideal holds them.
    fn listed_system(&mut self) -> Result<Option<Vec<usize>>> {
        let chosen = self.candidates();
        if chosen.is_empty() {
            if let Some(list) = self.collections.iter().find(|list| !list.is_used) {
                self.warn(
                    list.offset,
                    "this list of numbers is not part of the system",
                );
            }
            return Ok(None);
        }
        self.check_unique(&chosen)?;
        let items = chosen[0].items.clone();
        let is_spare =
            |list: &&Collection| !list.is_used && list.items != items && self.has_variables(list);
        let list = self
            .collections
            .iter()
            .find(is_spare)
            .map(|list| list.offset);
        let polynomial = self
            .usages
            .iter()
            .position(|usage| usage.has_variables && !usage.is_used);
        if let Some(offset) = list.or(polynomial.map(|definition| self.offset_of(definition))) {
            let line = self.source().position(chosen[0].offset).0;
            self.warn(
                offset,
                &format!("this is not part of the system, which is the one on line {line}"),
            );
        }
        Ok(Some(items))
    }

    /// With no list, the polynomials that stand alone, and the named ones that go into no other.
    fn loose_system(&mut self) -> Result<Vec<usize>> {
        let stem = |usage: &Usage| {
            Some(
                usage
                    .label
                    .as_ref()?
                    .0
                    .trim_end_matches(|c: char| c.is_ascii_digit() || "[,]".contains(c))
                    .to_owned(),
            )
        };
        let stems: rustc_hash::FxHashSet<String> = self
            .usages
            .iter()
            .filter(|usage| usage.has_variables)
            .filter_map(stem)
            .collect();
        let mut generators = self.bare.clone();
        let mut left_out = None;
        for (definition, usage) in self.usages.iter().enumerate() {
            let Some((name, sign)) = &usage.label else {
                continue;
            };
            // With no ring, `x = y` could be an equation, so only the names that people give polynomials count.
            let is_usual =
                pattern!(r"^(?:(?:[fgpFGIJ]|eq|o)_?\d*|gens|polys|system)$").is_match(name);
            if self.format == InputFormat::Plain
                && !is_usual
                && (!usage.is_used || !self.bare.is_empty())
            {
                return Err(self.source().error(*sign, EQUATION));
            }
            // A constant is a scalar, unless it is named like the polynomials: `f1 = x`, `f2 = 1`.
            let is_polynomial =
                usage.has_variables || stem(usage).is_some_and(|stem| stems.contains(&stem));
            if is_polynomial && !usage.is_used {
                // The `p` beside `p1` and `p2` is more likely a prime.
                if !usage.has_variables && stems.contains(name) {
                    let message = format!(
                        "{name} could be a generator or a scalar; put the generators in one list"
                    );
                    return Err(self.source().error(*sign, message));
                }
                let is_current = matches!(self.bindings.get(name), Some(&Value::Polynomial(f)) if f == definition);
                if !is_current && self.format != InputFormat::Plain {
                    let later = self.usages[definition + 1..]
                        .iter()
                        .filter_map(|usage| usage.label.as_ref());
                    let offset = later
                        .filter(|(other, _)| other == name)
                        .map(|(_, sign)| *sign)
                        .next();
                    return Err(self.source().error(
                        offset.unwrap_or(*sign),
                        format!("{name} is assigned twice; list the generators in an ideal"),
                    ));
                }
                generators.push(definition);
            } else if usage.has_variables || !usage.is_used {
                left_out = left_out.or(Some((*sign, name.clone())));
            }
        }
        if let Some((offset, name)) = left_out {
            self.warn(
                offset,
                &format!("{name} is not taken as a generator; list the generators in an ideal to settle it"),
            );
        }
        let has_named = generators.len() > self.bare.len();
        if let Some(&stray) = self
            .bare
            .first()
            .filter(|_| has_named && self.format != InputFormat::Plain)
        {
            return Err(self.not_understood(self.program.definitions[stray].span));
        }
        if generators.is_empty() {
            return Err(self
                .source()
                .error(self.source().text.len(), "the input has no polynomial"));
        }
        sorting::sort_by(&mut generators, Ord::cmp);
        Ok(generators)
    }
}
