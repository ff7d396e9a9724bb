//! A closing call for a tropical variety, which names a valuation and a convention.

use rug::Integer;

use super::{Question, Script, Value};
use crate::Result;
use crate::text::declared::{FieldKind, TropicalCall};
use crate::text::source::Span;

impl Script {
    /// The p-adic valuation of Q.
    pub fn padic_valuation(&mut self, prime: Span, is_max: bool) -> Result<TropicalCall> {
        let value = self.integer(prime)?;
        if value.significant_bits() > 4096 || padic::Qp::new(&value).is_err() {
            return Err(self.error(prime, "expected a prime"));
        }
        Ok(TropicalCall {
            prime: Some(value),
            is_max,
        })
    }

    /// The trivial valuation.
    pub fn trivial_valuation(is_max: bool) -> TropicalCall {
        TropicalCall {
            prime: Some(Integer::new()),
            is_max,
        }
    }

    /// Makes the finite field of the ring one of rational functions, in a name that the text does not use.
    fn adjoin_parameter(&mut self) {
        let source = &self.program.source;
        let variables = self.ring.iter().flat_map(|ring| &ring.variables);
        let names = source.tokens.iter().map(|&token| source.spelling(token));
        let taken: Vec<&str> = names.chain(variables.map(String::as_str)).collect();
        let parameter = (1..)
            .map(|count| "t".repeat(count))
            .find(|name| !taken.contains(&name.as_str()));
        if let Some(field) = self.ring.as_mut().and_then(|ring| ring.field.as_mut()) {
            (field.kind, field.parameter) = (FieldKind::Series, parameter);
        }
    }

    /// Refuses a semiring map that no call takes, as its valuation would not be ours.
    pub(super) fn check_maps_are_used(&self) -> Result<()> {
        let has_map = self
            .bindings
            .values()
            .any(|value| matches!(value, Value::Semiring(_)));
        if has_map && self.tropical.is_none() {
            let message = "no call takes the script's tropical_semiring_map; end it with tropical_variety(I, nu), or delete the map";
            return Err(self.source().error(self.statement, message));
        }
        Ok(())
    }

    /// Marks an ideal or one polynomial as the system. The ring's field must be one on which we have that valuation.
    pub fn ask_tropical(
        &mut self,
        subject: Span,
        mut call: TropicalCall,
        span: Span,
    ) -> Result<Option<Value>> {
        let field = self.current_ring().and_then(|ring| ring.field.as_ref());
        match (field.map(|field| field.kind), &call.prime) {
            (Some(FieldKind::Rational), Some(_)) | (Some(FieldKind::Series), None) => {}
            // Its constants have the trivial valuation in the field of series.
            (Some(FieldKind::Finite), Some(prime)) if *prime == 0 => {
                call.prime = None;
                self.adjoin_parameter();
            }
            (_, None) => return Err(self.error(span, "this call needs a ring with one parameter")),
            (_, Some(_)) => {
                let message = "we have this call's valuation only on the rationals; for that of the ring's own field, delete the call";
                return Err(self.error(span, message));
            }
        }
        if self
            .tropical
            .replace(call.clone())
            .is_some_and(|earlier| earlier != call)
        {
            return Err(self.error(
                span,
                "an earlier call takes another valuation or convention; keep one",
            ));
        }
        self.ask(Question::Solutions, subject)
    }
}
