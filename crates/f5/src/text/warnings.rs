//! Readings that are legal, but probably not what was meant.

use rustc_hash::FxHashMap;

use super::format::InputFormat;
use super::names::{identifier, key, short_factors};
use super::pattern::pattern;
use super::program::Meaning;
use super::syntax::Short;
use super::system::SystemText;
use super::token::{Kind, Token};
use crate::{Polynomial, Ring, ValuedField};

impl SystemText {
    /// What to tell the user about `system`, which this text gave in `ring`. Each message names its line.
    pub fn warnings<F: ValuedField>(
        &self,
        ring: &Ring<F>,
        system: &[Polynomial<F::Element>],
    ) -> Vec<String> {
        let source = self.source();
        let mut warnings = self.reading.warnings.clone();
        let is_constant = |f: &Polynomial<F::Element>| f.degree().unwrap_or(0) == 0;
        let constant = (self.reading.generators.iter().zip(system))
            .find(|&(&i, f)| is_constant(f) && self.stands_alone(i));
        if let Some((&definition, _)) = constant {
            let span = self.reading.program.definitions[definition].span;
            let message = format!(
                "the constant {:.40} is taken as a generator; if it is a count or a characteristic, use --input-format",
                source.quote(span)
            );
            warnings.push(source.warning(source.offset(span), message));
        }
        if source.syntax.short == Short::IfLetters
            && let Some(token) = self.short_name(ring)
        {
            let message = format!(
                "{:.40} is read as Singular's short form of a product of powers",
                source.spelling(token)
            );
            warnings.push(source.warning(token.offset(), message));
        }
        warnings
    }

    /// Whether a generator has a line to itself, outside any list.
    fn stands_alone(&self, definition: usize) -> bool {
        let source = self.source();
        let span = self.reading.program.definitions[definition].span;
        let starts_line = source.tokens[..span.start]
            .last()
            .is_none_or(|token| token.is("\n="));
        let ends_line = source.tokens[span.end..]
            .iter()
            .find(|token| !token.is(",;"))
            .is_none_or(|token| token.is("\n"));
        !self.reading.is_listed && starts_line && ends_line
    }

    /// The first name that is read as a product of powers, such as `x2y`.
    pub(super) fn short_name<F: ValuedField>(&self, ring: &Ring<F>) -> Option<Token> {
        let source = self.source();
        self.names().into_iter().find(|&token| {
            let name = source.spelling(token);
            !ring.variables().contains(&identifier(name))
                && short_factors(name, source.syntax.short, ring)
                    .is_some_and(|factors| !matches!(factors[..], [(_, 1)]))
        })
    }

    /// What to tell the user who takes the variables from [`SystemText::variables`].
    pub fn variable_warnings(&self) -> Vec<String> {
        self.variable_warnings_beside(&[])
    }

    /// The same, where these names are constants of the field.
    #[doc(hidden)]
    pub fn variable_warnings_beside(&self, constants: &[&str]) -> Vec<String> {
        if self.declared_variables().is_some() {
            return Vec::new();
        }
        let source = self.source();
        let mut names = self.names();
        names.retain(|&token| !constants.contains(&source.spelling(token)));
        let mut least_index = FxHashMap::default();
        for (stem, indices) in names.iter().map(|&token| key(source.spelling(token))) {
            if let [(index, _)] = &indices[..] {
                let least = least_index.entry(stem).or_insert(u32::MAX);
                *least = index.to_u32().unwrap_or(u32::MAX).min(*least);
            }
        }
        let is_alone = |token: Token| {
            let is_it = |definition: &usize| {
                source.word(self.reading.program.definitions[*definition].span)
                    == Some(source.spelling(token))
            };
            source.text.matches(source.spelling(token)).count() == 1
                && self.reading.generators.iter().any(is_it)
        };
        let doubt = |token: Token| {
            let name = source.spelling(token);
            let stem = key(name).0;
            if pattern!(r"^[a-zA-Z][1-9]\d*$").is_match(name)
                && least_index.get(&stem).is_some_and(|&least| least > 1)
            {
                (!source.text.contains(&format!("{name}^"))).then_some("one of Singular's powers")
            } else if name.contains('(')
                && !stem.ends_with('_')
                && !name.contains("_(")
                && pattern!(r"^[A-Z]|^\w\w").is_match(&stem)
            {
                Some("a call")
            } else if ["I", "pi", "Pi", "π"].contains(&name) {
                Some("a constant")
            } else {
                (self.format == InputFormat::Plain
                    && name.len() > 3
                    && stem == name
                    && is_alone(token))
                .then_some("a word of a heading")
            }
        };
        let mut warnings: Vec<(&str, String)> = Vec::new();
        for (token, kind) in names
            .iter()
            .filter_map(|&token| Some((token, doubt(token)?)))
        {
            if warnings.iter().all(|(earlier, _)| *earlier != kind) {
                let name = source.spelling(token);
                let message = format!(
                    "{name:.40} is read as a variable, though it looks like {kind}; list the variables (--vars) to settle it"
                );
                warnings.push((kind, source.warning(token.offset(), message)));
            }
        }
        warnings.into_iter().map(|(_, warning)| warning).collect()
    }

    /// Whether some coefficient is written with its own precision.
    pub fn has_precisions(&self) -> bool {
        self.reading
            .program
            .meanings
            .values()
            .any(|meaning| matches!(meaning, Meaning::PadicField { .. }))
            || self
                .positions()
                .map(|i| self.source().tokens[i])
                .any(|token| token.kind == Kind::Name && self.source().spelling(token) == "O")
    }
}
