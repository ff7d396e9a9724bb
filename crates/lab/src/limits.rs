//! The limits on precision, which a single request and a sweep share.

use rug::Integer;

use crate::error::ensure;
use crate::{Field, Result};

const MAX_PRECISION: i64 = 100_000;
/// The size of `p^N` at most.
const MAX_PRECISION_BITS: u64 = 1 << 22;
/// A product of series costs N^2.
const MAX_SERIES_PRECISION: i64 = 5000;

/// The greatest precision over a field.
pub(crate) fn greatest_precision(field: Field, prime: &Integer) -> i64 {
    let by_size = (MAX_PRECISION_BITS / u64::from(prime.significant_bits().max(1))) as i64;
    by_size.min(if matches!(field, Field::Fpt | Field::Qt) {
        MAX_SERIES_PRECISION
    } else {
        MAX_PRECISION
    })
}

pub(crate) fn check_precision(
    flag: &str,
    precision: i64,
    field: Field,
    prime: &Integer,
) -> Result<()> {
    ensure!(
        (1..=MAX_PRECISION).contains(&precision),
        "{flag} must be from 1 to {MAX_PRECISION}"
    );
    ensure!(
        matches!(field, Field::Q | Field::Qp) || precision <= MAX_SERIES_PRECISION,
        "{flag} passes the limit of {MAX_SERIES_PRECISION} for series"
    );
    ensure!(
        precision <= greatest_precision(field, prime),
        "{flag}: p^N passes the limit of 2^22 bits at p = {prime}"
    );
    Ok(())
}

/// The maximal cells of a complex or a variety, unless the user sets another limit.
pub(crate) const MAX_CELLS_OF_COMPLEX: usize = 100_000;
