//! Proofs of completeness that need no zero test, and so hold at finite precision too.
//!
//! Every row lies in the ideal I, so the ideal M of the leads found lies in LM(I).

use rug::Integer;

use super::{CriticalPairs, Engine};
use crate::invariants::hilbert::colength;
use crate::{HilbertSeries, Monomial, ValuedField};

/// Facts about M, kept until it grows.
#[derive(Default)]
pub(super) struct SeriesCache {
    series: Option<HilbertSeries>,
    is_regular: Option<bool>,
    last_pair_degree: Option<u32>,
    /// Whether M has kept its generators since the signature stage last asked to go on.
    is_settled: bool,
}

impl SeriesCache {
    pub fn leading_ideal_grew(&mut self) {
        *self = Self::default();
    }
}

impl<F: ValuedField> Engine<'_, F> {
    fn leading_series(&mut self) -> &HilbertSeries {
        self.series.series.get_or_insert_with(|| {
            let leads: Vec<Monomial> = self.minimal.iter().map(|e| self.table.monomial(e.lead)).collect();
            HilbertSeries::of_monomial_ideal(self.table.variables(), &leads)
        })
    }

    /// The series of the ideal of the leads of elements below a signature index and up to a degree.
    /// Below index 1 that is the known ideal, which is zero outside the incremental step.
    fn partial_series(&self, index: u32, degree: u32) -> HilbertSeries {
        let chosen = self.elements.iter().filter(|e| e.signature.index < index && self.table.degree(e.lead) <= degree);
        let leads: Vec<Monomial> = chosen.map(|e| self.table.monomial(e.lead)).collect();
        HilbertSeries::of_monomial_ideal(self.table.variables(), &leads)
    }

    /// Whether M holds a power of every variable.
    fn is_artinian(&self) -> bool {
        let is_power = |lead| self.table.exponents(lead).contains(&self.table.degree(lead));
        self.in_leading_ideal(crate::polynomials::table::MonomialTable::ONE)
            || self.minimal.iter().filter(|e| is_power(e.lead)).count() == self.table.variables()
    }

    /// Whether M holds every monomial of this degree, and so of all higher ones.
    pub(super) fn fills(&mut self, degree: u32) -> bool {
        self.is_artinian() && self.leading_series().coefficient(degree) == 0
    }

    /// Whether A/M has the series of a regular sequence on the known ideal, which proves M = LM(I).
    ///
    /// For s ≤ n generators, that series forces dim A/I ≤ n - s, so they are regular and A/I has it
    /// too. For one generator f on a known ideal I', the series of A/I is at least (1 - t^d) times
    /// that of A/I' in every degree.
    pub(super) fn has_regular_series(&mut self) -> bool {
        if let Some(answer) = self.series.is_regular {
            return answer;
        }
        let (generators, variables) = (self.degrees.len(), self.table.variables());
        let answer = if generators > variables || (generators == variables && !self.is_artinian()) {
            false
        } else if generators == variables && self.known == 0 && variables <= 4 {
            // The series of A/M is at least that of A/I, so equal totals suffice, and cost less.
            let mut leads: Vec<&[u32]> = self.minimal.iter().map(|e| self.table.exponents(e.lead)).collect();
            colength(&mut leads, variables) == self.degrees.iter().map(|&d| u128::from(d)).product::<u128>()
        } else {
            self.partial_series(1, u32::MAX).cut_by(self.degrees.iter().copied()) == *self.leading_series()
        };
        *self.series.is_regular.insert(answer)
    }

    /// Whether a count shows that M and LM(I) agree in one degree.
    ///
    /// The known ideal and the products `x^a f_i` that pass the F5 criterion span I, so their
    /// number bounds its dimension.
    pub(super) fn degree_is_complete(&mut self, degree: u32) -> bool {
        let outside = self.leading_series().coefficient(degree);
        let mut least_outside = self.partial_series(1, degree).coefficient(degree);
        for (index, rest) in (1..).zip(self.degrees.iter().map_while(|&d| degree.checked_sub(d))) {
            if least_outside < outside {
                break;
            }
            least_outside -= self.partial_series(index, rest).coefficient(rest);
        }
        outside == least_outside.max(Integer::new())
    }

    /// Whether F5 or Matrix-F5 should go on to this degree, or hand over to the certificate.
    ///
    /// They stop once they pass every generator and every necessary S-pair. This happens, because
    /// M stabilises. While M still grows they go on, which spares computing those pairs.
    pub(super) fn signatures_should_reach(&mut self, degree: u32) -> bool {
        if !self.options.allows(degree) || self.has_regular_series() || self.fills(degree) {
            return false;
        }
        !std::mem::replace(&mut self.series.is_settled, true)
            || self.degrees.last() >= Some(&degree)
            || self.last_pair_degree() >= degree
    }

    fn last_pair_degree(&mut self) -> u32 {
        *self.series.last_pair_degree.get_or_insert_with(|| {
            let mut pairs = CriticalPairs::default();
            for element in &self.minimal {
                pairs.insert(&mut self.table, element.lead);
            }
            pairs.degrees(&self.table).max().unwrap_or(0)
        })
    }
}
