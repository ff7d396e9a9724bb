//! One trial: a Haar-random system, its basis, and the losses of its coefficients.

use std::sync::OnceLock;

use f5::{
    Error, GroebnerBasis, InexactField, Laurent, Monomial, Options, Polynomial, PrimeField, Ring, TermOrder, WordQp,
};
use padic::Qp;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use sha2::{Digest, Sha256};

use super::plan::{Plan, Trial, Variant};
use super::record::{Histogram, Outcome, Record, Status};
use crate::{Basis, Control, Field, Tracking};

/// `auto` gives up once N has reached this.
const LAST_PRECISION: i64 = 1 << 13;
/// A series product costs N^2, so series start low.
const FIRST_SERIES_PRECISION: i64 = 16;

/// Runs the trials of a plan.
pub(crate) struct Laboratory<'a> {
    pub plan: &'a Plan,
    /// Whether to use machine words where N fits. The records are the same either way.
    use_words: bool,
    options: Options,
    names: Vec<String>,
    orders: Vec<TermOrder>,
    fields: Vec<OnceLock<Fields>>,
}

/// The fields of one prime.
pub(crate) struct Fields {
    pub big: Qp,
    pub series: Laurent<PrimeField>,
    words: (WordQp<1>, WordQp<2>, WordQp<4>),
}

impl Fields {
    fn new(prime: u64) -> f5::Result<Self> {
        let big = Qp::new(prime)?;
        let words = (WordQp::new(&big)?, WordQp::new(&big)?, WordQp::new(&big)?);
        Ok(Self { series: Laurent::new(PrimeField::new(prime)?, "t", 1)?, words, big })
    }
}

/// What optimal tracking computes with.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Digits {
    /// The input's own N digits, which is fast but may not suffice.
    Given,
    /// A lift of the input to as many digits as it takes, on big integers.
    Lifted,
}

/// A record, and whether a higher N is proved to give the same losses.
struct Attempt {
    record: Record,
    is_final: bool,
}

impl<'a> Laboratory<'a> {
    pub(crate) fn new(plan: &'a Plan, use_words: bool, control: &Control) -> Self {
        let name = |i: usize| if plan.variables <= 3 { ["x", "y", "z"][i].to_owned() } else { format!("x{}", i + 1) };
        Self {
            plan,
            use_words,
            options: control.options().big_integers(!use_words),
            names: (0..plan.variables).map(name).collect(),
            orders: plan
                .weights
                .iter()
                .map(|weight| weight.order(plan.order).expect("the plan checked its weights"))
                .collect(),
            fields: plan.primes.iter().map(|_| OnceLock::new()).collect(),
        }
    }

    pub(crate) fn fields(&self, trial: Trial) -> &Fields {
        let prime = self.plan.cell(trial.cell).prime;
        self.fields[prime].get_or_init(|| Fields::new(self.plan.primes[prime]).expect("the plan checked its primes"))
    }

    pub(crate) fn run(&self, trial: Trial) -> Outcome {
        let record = |&variant: &Variant| match self.plan.precision {
            Some(precision) => self.at_fixed_precision(trial, variant, precision),
            None => self.raise_precision(trial, variant),
        };
        (trial, self.plan.variants.iter().map(record).collect())
    }

    /// Losses that are proved optimal at a low N are the same at any higher one, so optimal tracking
    /// tries one word first.
    fn at_fixed_precision(&self, trial: Trial, variant: Variant, precision: i64) -> Record {
        if variant.tracking == Tracking::Optimal {
            let low = self.attempt(trial, variant, precision.min(self.first_precision(trial, variant)), Digits::Given);
            if low.is_final {
                return Record { precision, ..low.record };
            }
            return self.attempt(trial, variant, precision, Digits::Lifted).record;
        }
        self.attempt(trial, variant, precision, Digits::Given).record
    }

    fn first_precision(&self, trial: Trial, variant: Variant) -> i64 {
        let word = self.fields(trial).words.0.digits();
        if variant.field == Field::Fpt { word.min(FIRST_SERIES_PRECISION) } else { word }
    }

    /// Doubles N on the same numbers until the losses are proved final, or twice come out the same.
    fn raise_precision(&self, trial: Trial, variant: Variant) -> Record {
        let mut precision = self.first_precision(trial, variant);
        let mut previous: Option<Record> = None;
        loop {
            let Attempt { record, is_final } = self.attempt(trial, variant, precision, Digits::Given);
            let repeats = previous.is_some_and(|previous| Record { precision, ..previous } == record);
            match record.status {
                Status::Certified if is_final || repeats => return record,
                Status::Certified if precision >= LAST_PRECISION => {
                    return Record::failed(Status::Unsettled, precision);
                }
                status if status == Status::TooLarge || precision >= LAST_PRECISION => return record,
                _ => (previous, precision) = (Some(record), 2 * precision),
            }
        }
    }

    fn attempt(&self, trial: Trial, variant: Variant, precision: i64, digits: Digits) -> Attempt {
        let Fields { big, series, words: (one, two, four) } = self.fields(trial);
        let fits = |room: i64| self.use_words && digits == Digits::Given && precision <= room;
        let result = match variant.field {
            Field::Fpt => self.measure(series, trial, variant, precision, digits),
            _ if fits(one.digits()) => self.measure(one, trial, variant, precision, digits),
            _ if fits(two.digits()) => self.measure(two, trial, variant, precision, digits),
            _ if fits(four.digits()) => self.measure(four, trial, variant, precision, digits),
            _ => self.measure(big, trial, variant, precision, digits),
        };
        let status = match result {
            Ok(Ok(attempt)) => return attempt,
            Ok(Err(status)) => status,
            Err(Error::TooLarge(_) | Error::Cancelled) => Status::TooLarge,
            Err(_) => Status::Undecided,
        };
        Attempt { record: Record::failed(status, precision), is_final: false }
    }

    fn measure<F: InexactField>(
        &self,
        field: &F,
        trial: Trial,
        variant: Variant,
        precision: i64,
        digits: Digits,
    ) -> f5::Result<Result<Attempt, Status>> {
        let (ring, system) = self.system(field, trial, precision)?;
        let options = self.options.clone().algorithm(variant.algorithm.library());
        let precisions_only = variant.tracking == Tracking::Optimal && digits == Digits::Given;
        let basis = if precisions_only {
            ring.groebner_basis(&system, &options)?
        } else {
            self.basis(&ring, &system, variant, options)?
        };
        let report = basis.report();
        if report.status != f5::Status::Certified {
            return Ok(Err(Status::Conditional));
        }
        let (elements, mut losses) = (self.plan.basis.elements(&basis), Histogram::default());
        let mut is_final = !report.depends_on_precision;
        if precisions_only {
            let precisions = basis.optimal_precisions(&system)?;
            if precisions.iter().any(|c| !c.is_optimal && !c.may_vanish) {
                return Ok(Err(Status::Unsettled));
            }
            precisions.iter().filter(|c| c.is_optimal).for_each(|c| losses.add(precision - c.precision, 1));
            is_final = precisions.iter().all(|c| c.is_optimal);
        } else if report.unproved_precisions > 0 {
            return Ok(Err(Status::Unsettled));
        } else {
            let known = elements.iter().flat_map(|f| f.terms()).filter_map(|(_, c)| field.absolute_precision(c));
            known.for_each(|known| losses.add(precision - known, 1));
        }
        let (basis_size, zero_rows, completion_elements) =
            (elements.len(), report.zero_rows, report.completion_elements);
        let record =
            Record { status: Status::Certified, precision, basis_size, zero_rows, completion_elements, losses };
        Ok(Ok(Attempt { record, is_final }))
    }

    /// The basis whose coefficients the plan counts.
    pub(crate) fn basis<F: InexactField>(
        &self,
        ring: &Ring<F>,
        system: &[Polynomial<F::Element>],
        variant: Variant,
        options: Options,
    ) -> f5::Result<GroebnerBasis<F>> {
        match (variant.tracking, self.plan.basis) {
            (Tracking::Optimal, _) => ring.optimal_basis(system, &options),
            (_, Basis::Reduced) => ring.groebner_basis(system, &options)?.to_reduced(&options),
            _ => ring.groebner_basis(system, &options),
        }
    }

    /// The trial's system at precision N.
    ///
    /// The ChaCha key depends on the seed, the prime, the shape and the trial's number, and on
    /// nothing else. Each coefficient reads a stream of its own, so a higher N extends its digits.
    pub(crate) fn system<F: InexactField>(&self, field: &F, trial: Trial, precision: i64) -> f5::Result<System<F>> {
        let (plan, cell) = (self.plan, self.plan.cell(trial.cell));
        let degrees = &plan.degrees[cell.degrees];
        let mut key = Sha256::new();
        let identity = [plan.seed, plan.primes[cell.prime], plan.variables as u64, trial.number];
        identity
            .into_iter()
            .chain(degrees.iter().copied().map(u64::from))
            .for_each(|word| key.update(word.to_le_bytes()));
        let key: [u8; 32] = key.finalize().into();

        let (ring, digits) =
            (Ring::new(field.clone(), &self.names, self.orders[cell.weight].clone())?, &self.fields(trial).big);
        let (mut system, mut streams) = (Vec::with_capacity(degrees.len()), 0..);
        for &degree in degrees {
            let mut terms = Vec::with_capacity(16);
            for (monomial, stream) in Monomial::all(plan.variables, degree).zip(&mut streams) {
                let mut rng = ChaCha8Rng::from_seed(key);
                rng.set_stream(stream);
                terms.push((monomial, field.expansion(&digits.haar_residue(&mut rng, precision)?, precision)));
            }
            system.push(ring.polynomial(terms)?);
        }
        Ok((ring, system))
    }
}

type System<F> = (Ring<F>, Vec<Polynomial<<F as f5::ValuedField>::Element>>);

#[cfg(test)]
mod tests;
