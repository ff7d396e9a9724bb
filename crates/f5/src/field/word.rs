//! Q_p in machine words, for speed.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use padic::{Padic, Qp};
use rug::ops::Pow;
use rug::{Integer, Rational};

use super::word_residues::{Residues, Words, select};
use super::{FieldExt, InexactField, Valuation, ValuedField};
use crate::{Error, Result};

/// The precision of an exact element, and the valuation of the exact zero.
const INFINITE: i32 = 1 << 29;
/// Finite exponents stay below this, so that adding one to [`INFINITE`] still reads as infinite.
const RANGE: i32 = 1 << 27;
/// Up to this prime, the valuations in a row vary too much for the processor to predict.
const SMALL_PRIME: u64 = 7;

/// A row of so many entries repays the shifted copies of its factor, of which there are so many.
const LONG_ROW: usize = 24;
const SHIFTS: usize = 8;

/// Roughly the nanoseconds of one entry of the row kernel.
#[inline]
pub(crate) fn cost(words: usize, is_binary: bool) -> u64 {
    (if is_binary {
        2 + 2 * words + words * words / 2
    } else {
        3 + 3 * words + 2 * words * words
    }) as u64
}

/// Q_p with as many significant digits as fit in `L` words of 64 bits.
///
/// While no element has more than [`WordQp::digits`] significant digits, results are those of
/// [`Qp`], digit for digit. Only 0 and ±1 are exact. Valuations must stay within ±2^27, and a
/// product that leaves this range panics.
///
/// ```
/// use f5::{InexactField, ValuedField, WordQp};
/// let field = WordQp::<1>::new(&padic::Qp::new(5)?)?;
/// assert_eq!(field.digits(), 27);
/// let x = field.expansion(&11.into(), 3);
/// assert_eq!(field.format(&field.mul(&x, &x)), "121 + O(5^3)");
/// # Ok::<(), f5::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct WordQp<const L: usize> {
    field: Qp,
    residues: Arc<Residues<L>>,
    /// If there is one, a valuation out of range sets it instead of causing a panic.
    overflow: Option<Arc<AtomicBool>>,
    /// Whether only a number that was cut off fills the words.
    has_spare_digit: bool,
}

/// An element of [`WordQp`]. `==` compares representations, which are not unique.
///
/// ```
/// use f5::{ValuedField, WordPadic, WordQp};
/// let field = WordQp::<2>::new(&padic::Qp::new(3)?)?;
/// let one: WordPadic<2> = field.one();
/// assert!(field.to_padic(&one).is_exact());
/// # Ok::<(), f5::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct WordPadic<const L: usize> {
    /// Its digits past the precision are arbitrary. A zero has `valuation == precision`.
    unit: Words<L>,
    valuation: i32,
    precision: i32,
}

impl<const L: usize> WordQp<L> {
    /// The word-size form of `field`, whose prime must be below 2^63.
    pub fn new(field: &Qp) -> Result<Self> {
        const { assert!(L > 0) };
        let too_large = || {
            Error::TooLarge(format!(
                "word-size arithmetic needs a prime below 2^63, not {}",
                field.prime()
            ))
        };
        let prime = field.prime().to_i64().ok_or_else(too_large)?;
        Ok(Self {
            field: field.clone(),
            residues: Arc::new(Residues::new(prime.unsigned_abs())),
            overflow: None,
            has_spare_digit: false,
        })
    }

    /// The same field, in which a valuation out of range makes the results meaningless, and
    /// [`Self::has_overflowed`] true. With a spare digit, so does a choice by the precision of a number that was cut off.
    pub(crate) fn watched(self, has_spare_digit: bool) -> Self {
        Self {
            overflow: Some(Arc::default()),
            has_spare_digit,
            ..self
        }
    }

    pub(crate) fn has_overflowed(&self) -> bool {
        self.overflow
            .as_ref()
            .is_some_and(|overflow| overflow.load(Ordering::Relaxed))
    }

    fn note_overflow(&self) {
        let overflow = self.overflow.as_ref().expect("a valuation within ±2^27");
        overflow.store(true, Ordering::Relaxed);
    }

    /// What stands in for an element whose valuation is out of range.
    #[cold]
    fn out_of_range(&self) -> WordPadic<L> {
        self.note_overflow();
        WordPadic {
            unit: [0; L],
            valuation: 0,
            precision: 0,
        }
    }

    /// A number, cut off after as many significant digits as fit.
    pub(crate) fn import(&self, a: &Padic) -> WordPadic<L> {
        match a.absolute_precision() {
            Some(precision) => self.cut_off(a, precision),
            None => self.integer(a.lift()),
        }
    }

    /// The most significant digits that an element can have.
    pub fn digits(&self) -> i64 {
        self.residues.digits.into()
    }

    /// The same number on big integers.
    pub fn to_padic(&self, a: &WordPadic<L>) -> Padic {
        if self.is_exact_zero(a) {
            return self.field.zero();
        }
        if a.precision >= RANGE {
            return self.field.exact(if *a == self.one() { 1 } else { -1 });
        }
        let value =
            Rational::from(self.field.prime()).pow(a.valuation) * self.residues.value(a.unit);
        self.field
            .with_precision(&self.field.exact(value), a.precision.into())
    }

    /// `value + O(p^precision)`, cut off after the digits that fit.
    fn approximate(&self, value: &Rational, precision: i64) -> WordPadic<L> {
        self.cut_off(&self.field.exact(value), precision)
    }

    /// The same for a number that is known to this precision.
    fn cut_off(&self, number: &Padic, precision: i64) -> WordPadic<L> {
        let valuation = number.valuation().unwrap_or(i64::MAX).min(precision);
        let digits = (precision - valuation).min(self.digits());
        let unit = number
            .unit_part()
            .map(|unit| self.field.with_precision(&unit, digits).lift())
            .unwrap_or_default();
        let valuation = i32::try_from(valuation)
            .ok()
            .filter(|v| v.abs() < RANGE)
            .expect("a valuation within ±2^27");
        WordPadic {
            unit: self.residues.store(unit.numer()),
            valuation,
            precision: valuation + digits as i32,
        }
    }

    /// The row kernel, compiled for a range of primes so that no test on the prime stays in the loop.
    #[inline(never)]
    fn kernel<const LOW: u64, const HIGH: u64>(
        residues: &Residues<L>,
        row: &mut [WordPadic<L>],
        factor: WordPadic<L>,
        columns: &[u32],
        values: &[WordPadic<L>],
    ) {
        assert!((LOW..=HIGH).contains(&residues.prime) && !residues.powers.is_empty());
        for (&column, value) in columns.iter().zip(values) {
            let entry = &mut row[column as usize];
            // Over many words, the product of an inexact zero is worth a test.
            if L > 2 && (value.valuation == value.precision || factor.valuation == factor.precision)
            {
                let bound = (factor.valuation + value.valuation).min(entry.precision);
                if value.valuation != INFINITE {
                    entry.valuation = entry.valuation.min(bound);
                    entry.precision = bound.min(entry.valuation + residues.digits);
                }
            } else if value.valuation != INFINITE {
                *entry = Self::sum(residues, entry, &Self::product(residues, &factor, value));
            }
        }
    }

    /// The row kernel for long rows. It leaves the factors p of a sum in its `unit`, so its `valuation` is only the least
    /// of its terms'. That soon stops falling, and each further term then takes one product and no division.
    #[inline(never)]
    fn lazy_kernel<const LOW: u64, const HIGH: u64>(
        residues: &Residues<L>,
        row: &mut [WordPadic<L>],
        factor: WordPadic<L>,
        columns: &[u32],
        values: &[WordPadic<L>],
    ) {
        assert!((LOW..=HIGH).contains(&residues.prime) && !residues.powers.is_empty());
        let shifted: [Words<L>; SHIFTS] =
            std::array::from_fn(|k| residues.shift(factor.unit, k as u32));
        for (&column, value) in columns.iter().zip(values) {
            if value.valuation == INFINITE {
                continue;
            }
            let entry = &mut row[column as usize];
            let valuation = factor.valuation + value.valuation;
            let precision =
                (factor.valuation + value.precision).min(value.valuation + factor.precision);
            if let Some(&multiplier) = shifted.get((valuation - entry.valuation) as usize) {
                entry.unit = residues.add(entry.unit, residues.mul(multiplier, value.unit));
                entry.precision =
                    (entry.precision.min(precision)).min(entry.valuation + residues.digits);
            } else {
                *entry = Self::sum(residues, entry, &Self::product(residues, &factor, value));
            }
        }
    }

    /// The product of two elements that are not the exact zero.
    #[inline(always)]
    fn product(residues: &Residues<L>, a: &WordPadic<L>, b: &WordPadic<L>) -> WordPadic<L> {
        WordPadic {
            unit: residues.mul(a.unit, b.unit),
            valuation: a.valuation + b.valuation,
            precision: (a.valuation + b.precision).min(b.valuation + a.precision),
        }
    }

    /// The sum of two elements that are not both the exact zero.
    #[inline(always)]
    fn sum(residues: &Residues<L>, a: &WordPadic<L>, b: &WordPadic<L>) -> WordPadic<L> {
        let shift = a.valuation.min(b.valuation);
        let precision = a.precision.min(b.precision).min(shift + residues.digits);
        // For a large p the valuations are nearly always equal. For a small one that is a coin
        // flip, and a needless product costs less than a mispredicted branch.
        let digits = if residues.prime > SMALL_PRIME && a.valuation == b.valuation {
            residues.add(a.unit, b.unit)
        } else {
            let a_first = a.valuation <= b.valuation;
            let scaled = residues.shift(
                select(a_first, b.unit, a.unit),
                a.valuation.abs_diff(b.valuation),
            );
            residues.add(select(a_first, a.unit, b.unit), scaled)
        };
        let (unit, zeros) = residues.strip(digits, precision - shift);
        WordPadic {
            unit,
            valuation: (shift + zeros).min(precision),
            precision,
        }
    }
}

impl<const L: usize> ValuedField for WordQp<L> {
    type Element = WordPadic<L>;

    #[inline]
    fn zero(&self) -> WordPadic<L> {
        WordPadic {
            unit: [0; L],
            valuation: INFINITE,
            precision: INFINITE,
        }
    }

    #[inline]
    fn one(&self) -> WordPadic<L> {
        WordPadic {
            unit: self.residues.power(0),
            valuation: 0,
            precision: INFINITE,
        }
    }

    fn rational(&self, value: &Rational) -> Option<WordPadic<L>> {
        Some(match value.numer().to_i8().filter(|_| value.is_integer()) {
            Some(0) => self.zero(),
            Some(1) => self.one(),
            Some(-1) => self.neg(&self.one()),
            _ => self.approximate(value, RANGE.into()),
        })
    }

    #[inline]
    fn add(&self, a: &WordPadic<L>, b: &WordPadic<L>) -> WordPadic<L> {
        match (self.is_exact_zero(a), self.is_exact_zero(b)) {
            (true, _) => *b,
            (_, true) => *a,
            _ => Self::sum(&self.residues, a, b),
        }
    }

    #[inline]
    fn neg(&self, a: &WordPadic<L>) -> WordPadic<L> {
        WordPadic {
            unit: self.residues.neg(a.unit),
            ..*a
        }
    }

    #[inline]
    fn mul(&self, a: &WordPadic<L>, b: &WordPadic<L>) -> WordPadic<L> {
        if self.is_exact_zero(a) || self.is_exact_zero(b) {
            return self.zero();
        }
        let product = Self::product(&self.residues, a, b);
        if product.valuation.abs() < RANGE - self.residues.digits {
            product
        } else {
            self.out_of_range()
        }
    }

    #[inline]
    fn inv(&self, a: &WordPadic<L>) -> Option<WordPadic<L>> {
        if a.valuation == a.precision {
            return None;
        }
        let unit = if a.precision >= RANGE {
            a.unit
        } else {
            self.residues.inv(a.unit)
        };
        Some(WordPadic {
            unit,
            valuation: -a.valuation,
            precision: a.precision - 2 * a.valuation,
        })
    }

    #[inline]
    fn valuation(&self, a: &WordPadic<L>) -> Valuation {
        if self.overflow.is_some() && a.valuation.abs() >= RANGE / 2 && a.valuation != INFINITE {
            self.out_of_range();
        }
        if a.valuation < a.precision {
            Valuation::Known(a.valuation.into())
        } else if self.is_exact_zero(a) {
            Valuation::Infinite
        } else {
            Valuation::AtLeast(a.valuation.into())
        }
    }

    fn padic(&self, a: &WordPadic<L>) -> Option<Padic> {
        Some(self.to_padic(a))
    }

    fn residue_characteristic(&self) -> Integer {
        self.field.residue_characteristic()
    }

    fn leading_digit(&self, a: &WordPadic<L>) -> Rational {
        self.field.leading_digit(&self.to_padic(a))
    }

    fn format(&self, a: &WordPadic<L>) -> String {
        self.field.format(&self.to_padic(a))
    }

    #[inline]
    fn is_exact_zero(&self, a: &WordPadic<L>) -> bool {
        a.valuation == INFINITE
    }

    #[inline]
    fn absolute_precision(&self, a: &WordPadic<L>) -> Option<i64> {
        (a.precision < RANGE).then_some(a.precision.into())
    }

    fn big_oh(&self, power: &WordPadic<L>) -> Option<WordPadic<L>> {
        let is_power = self
            .to_padic(power)
            .unit_part()?
            .agrees_with(&self.field.one());
        is_power.then(|| self.approximate(&Rational::new(), power.valuation.into()))
    }

    #[inline]
    fn cost(&self, _: &WordPadic<L>) -> u64 {
        cost(L, self.residues.is_binary())
    }

    fn size(&self, a: &WordPadic<L>) -> u64 {
        if self.is_exact_zero(a) {
            0
        } else {
            64 + u64::from(a.valuation.unsigned_abs())
        }
    }

    #[inline]
    fn accumulate(
        &self,
        row: &mut [WordPadic<L>],
        factor: &WordPadic<L>,
        columns: &[u32],
        values: &[WordPadic<L>],
    ) {
        let is_plain = factor.valuation < factor.precision && factor.valuation.abs() < RANGE;
        match self.residues.prime {
            _ if columns.len() < LONG_ROW || !is_plain => {
                self.add_multiple(row, factor, columns, values)
            }
            2 => Self::lazy_kernel::<2, 2>(&self.residues, row, *factor, columns, values),
            _ => {
                Self::lazy_kernel::<3, { u64::MAX }>(&self.residues, row, *factor, columns, values)
            }
        }
    }

    fn rely_on_precision(&self, a: &WordPadic<L>) {
        if self.has_spare_digit && a.precision - a.valuation == self.residues.digits {
            self.note_overflow();
        }
    }

    #[inline]
    fn settle(&self, entry: &mut WordPadic<L>) {
        if entry.valuation < entry.precision {
            let (unit, zeros) = self
                .residues
                .strip(entry.unit, entry.precision - entry.valuation);
            entry.unit = unit;
            entry.valuation = (entry.valuation + zeros).min(entry.precision);
        }
    }

    #[inline]
    fn add_multiple(
        &self,
        row: &mut [WordPadic<L>],
        factor: &WordPadic<L>,
        columns: &[u32],
        values: &[WordPadic<L>],
    ) {
        if self.is_exact_zero(factor) {
            return;
        }
        if factor.valuation.abs() >= RANGE {
            self.out_of_range();
            return;
        }
        let residues = &*self.residues;
        match residues.prime {
            2 => Self::kernel::<2, 2>(residues, row, *factor, columns, values),
            ..=SMALL_PRIME => {
                Self::kernel::<3, SMALL_PRIME>(residues, row, *factor, columns, values)
            }
            _ => Self::kernel::<{ SMALL_PRIME + 1 }, { u64::MAX }>(
                residues, row, *factor, columns, values,
            ),
        }
    }
}

impl<const L: usize> InexactField for WordQp<L> {
    fn with_precision(&self, a: &WordPadic<L>, precision: i64) -> WordPadic<L> {
        if a.precision < RANGE && (i64::from(-RANGE / 2)..=a.precision.into()).contains(&precision)
        {
            return WordPadic {
                unit: a.unit,
                valuation: a.valuation.min(precision as i32),
                precision: precision as i32,
            };
        }
        self.approximate(&self.to_padic(a).lift(), precision)
    }

    fn exact_terms(&self, a: &WordPadic<L>) -> Option<Vec<(i64, Rational)>> {
        self.field.exact_terms(&self.to_padic(a))
    }

    fn expansion(&self, digits: &Integer, precision: i64) -> WordPadic<L> {
        if !(0..=self.digits()).contains(&precision) || digits.significant_bits() as usize > 64 * L
        {
            return self.approximate(&digits.into(), precision);
        }
        let precision = precision as i32;
        let (unit, zeros) = self.residues.strip(self.residues.store(digits), precision);
        WordPadic {
            unit,
            valuation: zeros.min(precision),
            precision,
        }
    }

    fn representative(&self, a: &WordPadic<L>) -> String {
        self.field.representative(&self.to_padic(a))
    }
}
