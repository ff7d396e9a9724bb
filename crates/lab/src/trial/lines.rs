//! Where on a line a basis may lose digits.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

use f5::lines::{Inputs, Search};
use f5::{AnyField, Error, ValuedField};
use padic::recordings::{Program, Watch};
use sweep::{Line, Trial};

use super::laboratory::Laboratory;
use crate::Tracking;

/// So many searches are kept. Any other is made again for each line.
const MOST_KEPT: usize = 2000;
/// A recording starts with about so many bits and at least so many digits, and doubles them so often until it is decided.
const FIRST_BITS: u32 = 64;
const FIRST_DIGITS: u32 = 8;
const DOUBLINGS: u32 = 10;

/// The precisions at which a recording is tried.
fn recording_precisions(prime: u64) -> impl Iterator<Item = i64> {
    let first = (FIRST_BITS / prime.ilog2()).max(FIRST_DIGITS);
    (0..DOUBLINGS).map(move |doublings| i64::from(first) << doublings)
}

/// A search, and the greatest precision that one of its recordings needed.
type Found = (Search, i64);

/// That of each condition, prime, shape and variant.
#[derive(Default)]
pub(super) struct Searches(Mutex<HashMap<[usize; 4], Arc<Found>>>);

/// From the recording of the k-th pilot at a precision.
pub(super) fn search(
    line: &Line,
    record: &dyn Fn(u64, i64) -> Result<Option<Program>, padic::Error>,
) -> Result<Found, padic::Error> {
    let needed = std::cell::Cell::new(0);
    let pilot = |k: u64| {
        for precision in recording_precisions(line.prime()) {
            if let Some(program) = record(k, precision)? {
                needed.set(precision.max(needed.get()));
                return Ok(Some(program));
            }
        }
        Ok(None)
    };
    Ok((Search::new(line.prime(), &pilot)?, needed.get()))
}

fn in_padic(error: Error) -> padic::Error {
    padic::Error::Invalid(error.to_string())
}

impl Laboratory<'_> {
    /// The first digits are the same over series, unless a constant is a multiple of p. So the search is always over Q_p.
    fn qp(&self, trial: &Trial) -> &AnyField {
        &self.fields(trial).big
    }

    /// A dense system has an input of its own in every coefficient, so it gains no digit unless two numbers vanish at once.
    fn program(&self, trial: &Trial, precision: i64) -> Result<Option<Program>, padic::Error> {
        let variant = self.variant(trial);
        let is_family = self.plan.family.is_some();
        let watch = Watch {
            inputs: false,
            outputs: false,
            gains: is_family && variant.tracking == Tracking::Interval,
            first_order: is_family && variant.tracking == Tracking::Optimal,
        };
        let (ring, system) = self
            .system(self.qp(trial), trial, precision)
            .map_err(in_padic)?;
        let options = self.options_of(variant).elements(self.plan.basis.library());
        match ring.recorded_basis(&system, &options) {
            Ok(recorded) => recorded.program(watch),
            Err(error) if self.status_of(&error) == sweep::Status::Undecided => Ok(None),
            Err(error) => Err(in_padic(error)),
        }
    }

    pub(super) fn rare_residues(
        &self,
        line: &Line,
        searches: &Searches,
    ) -> Result<Vec<u64>, padic::Error> {
        let Trial { case, variant, .. } = line.trial;
        // The optimal loss is no more than any other, and series have the same points.
        let own = self.variant(&line.trial);
        let covers = |earlier: &crate::plan::Variant| {
            let is_same = (earlier.algorithm, earlier.rules, earlier.tracking)
                == (own.algorithm, own.rules, own.tracking);
            is_same || own.tracking == Tracking::Optimal && self.plan.family.is_none()
        };
        if self.plan.variants[..variant].iter().any(covers) {
            return Ok(Vec::new());
        }
        let key = [case.condition, case.prime, case.shape, variant];
        let kept = || searches.0.lock().unwrap_or_else(PoisonError::into_inner);
        let found = kept().get(&key).cloned();
        let found = match found {
            Some(found) => found,
            None => Arc::new(search(line, &|k, precision| {
                self.program(&line.pilot(k), precision)
            })?),
        };
        if kept().len() < MOST_KEPT {
            kept().entry(key).or_insert_with(|| found.clone());
        }
        let (search, precision) = &*found;
        let coefficients = |residue: u64| {
            let field = self.qp(&line.trial);
            let (_, system) = self
                .system(field, &line.probe(residue), *precision)
                .map_err(in_padic)?;
            let terms = system.iter().flat_map(|f| f.terms());
            Ok(terms.filter_map(|(_, c)| field.padic(c)).collect())
        };
        search.residues(&Inputs {
            at: &coefficients,
            are_affine: true,
        })
    }
}
