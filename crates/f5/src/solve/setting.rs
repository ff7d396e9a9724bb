//! The fields and the ring in which solving works.

use crate::field::{Digits, require_prime_residues};
use crate::{Error, InexactField, Result, Ring, TermOrder, ValuedField, sorting};

/// What stands in for the precision of a system of balls whose coefficients are all exact.
pub(super) const PRECISION_OF_EXACT_INPUT: i64 = 20;

pub(super) fn residue_field<F: ValuedField>(field: &F) -> Result<Digits> {
    if field.residue_modulus().is_none() {
        require_prime_residues(field, "solving")?;
    }
    if field.residue_characteristic() == 0 {
        return Err(Error::Invalid(
            "solving needs a prime: the field must be Q_p, an extension of it, or F_p((t))".into(),
        ));
    }
    Digits::of(field)
}

/// The ramification index of an extension of Q_p, and else 1.
pub(super) fn ramification<F: ValuedField>(field: &F) -> i64 {
    field
        .as_extension()
        .map_or(1, |view| view.field.ramification_index().into())
}

/// The ring over a field with the order that solving uses, as the solutions depend on none.
pub(super) fn working_ring<F: ValuedField>(field: F, variables: &[String]) -> Result<Ring<F>> {
    Ring::new(
        field,
        variables,
        TermOrder::grevlex(variables.len()).degree_first(),
    )
}

/// Refuses numbers whose powers, up to this degree, are out of the range of the field's arithmetic.
pub(super) fn check_size<'a, F: ValuedField<Element: 'a>>(
    field: &F,
    numbers: impl IntoIterator<Item = &'a F::Element>,
    degree: u64,
) -> Result<()> {
    const MAX_BITS: u64 = 1 << 27;
    let digit_bits = u64::from(field.residue_characteristic().significant_bits());
    let valuations = numbers
        .into_iter()
        .filter_map(|c| field.valuation(c).lower_bound());
    let digits = valuations.map(i64::unsigned_abs).max().unwrap_or(0);
    if digits.saturating_mul(digit_bits * degree) > MAX_BITS {
        return Err(Error::TooLarge(
            "the valuations of the solutions pass the limit of 2^27 bits".into(),
        ));
    }
    Ok(())
}

/// Sorts points by their coordinates: by valuation, and then by the text of the digits, shortest first.
pub(super) fn sort_by_digits<F: InexactField, T>(
    field: &F,
    points: &mut [T],
    coordinates: impl Fn(&T) -> &Vec<F::Element>,
) {
    let key = |c: &F::Element| {
        let text = field.representative(c);
        (field.valuation(c).lower_bound(), text.len(), text)
    };
    sorting::sort_by_key(points, |point| {
        coordinates(point).iter().map(key).collect::<Vec<_>>()
    });
}
