//! Signatures, their order, and the F5 criterion.

use std::cmp::Ordering;

use super::{Element, Engine};
use crate::ValuedField;
use crate::polynomials::table::{Id, MonomialTable};

/// The signature `monomial * e_index`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Signature {
    pub index: u32,
    pub monomial: Id,
}

impl Signature {
    /// Compares the signatures of two rows of one degree: by index, then in the tropical order.
    #[inline]
    pub fn compare(self, other: Self, table: &MonomialTable) -> Ordering {
        self.index.cmp(&other.index).then_with(|| table.compare(self.monomial, other.monomial))
    }
}

impl Element {
    /// Compares the signatures that multiples of two elements have when their leads are equal.
    /// That is the order of `signature / lead`, whatever the common lead.
    pub(super) fn compare_multiples(&self, other: &Self, table: &MonomialTable) -> Ordering {
        self.signature.index.cmp(&other.signature.index).then_with(|| {
            let weight = |e: &Self| table.weight(e.signature.monomial) - table.weight(e.lead);
            let ratio = |e: &Self, i: usize| {
                i64::from(table.exponents(e.signature.monomial)[i]) - i64::from(table.exponents(e.lead)[i])
            };
            let difference = (0..table.variables()).map(|i| ratio(self, i) - ratio(other, i));
            weight(other).cmp(&weight(self)).then_with(|| table.order.tie_break().compare(difference))
        })
    }
}

impl<F: ValuedField> Engine<'_, F> {
    /// The F5 criterion: the monomial must lie outside the leading ideal of the earlier generators.
    ///
    /// Its degree is below that of the current matrix, so the cached answer is final.
    #[inline(always)]
    pub(super) fn passes_f5_criterion(&mut self, signature: Signature) -> bool {
        if signature.index == 0 {
            return true;
        }
        let first = *self.first_index.slot(signature.monomial).get_or_insert_with(|| {
            let divisors = self.elements.iter().filter(|e| self.table.divides(e.lead, signature.monomial));
            divisors.map(|e| e.signature.index).min().unwrap_or(u32::MAX)
        });
        first >= signature.index
    }

    /// The multiplier that takes an element's lead to `lead`, and the signature of that multiple,
    /// if it passes the F5 criterion.
    #[inline(always)]
    pub(super) fn multiple_with_lead(&mut self, element: Element, lead: Id) -> Option<(Id, Signature)> {
        let multiplier = self.table.div(lead, element.lead);
        let signature =
            Signature { monomial: self.table.mul(multiplier, element.signature.monomial), ..element.signature };
        self.passes_f5_criterion(signature).then_some((multiplier, signature))
    }
}
