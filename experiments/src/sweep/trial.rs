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
use crate::choices::{Basis, Field, Tracking};

/// `auto` gives up once N has reached this.
const LAST_PRECISION: i64 = 1 << 13;
/// A series product costs N^2, so series start low.
const FIRST_SERIES_PRECISION: i64 = 16;

/// Runs the trials of a plan.
pub struct Laboratory<'a> {
    pub plan: &'a Plan,
    /// Whether to use machine words where N fits. The records are the same either way.
    use_words: bool,
    names: Vec<String>,
    orders: Vec<TermOrder>,
    fields: Vec<OnceLock<Fields>>,
}

/// The fields of one prime.
pub struct Fields {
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
    pub fn new(plan: &'a Plan, use_words: bool) -> Self {
        let name = |i: usize| if plan.variables <= 3 { ["x", "y", "z"][i].to_owned() } else { format!("x{}", i + 1) };
        Self {
            plan,
            use_words,
            names: (0..plan.variables).map(name).collect(),
            orders: plan
                .weights
                .iter()
                .map(|weight| weight.order(plan.order).expect("the plan checked its weights"))
                .collect(),
            fields: plan.primes.iter().map(|_| OnceLock::new()).collect(),
        }
    }

    pub fn fields(&self, trial: Trial) -> &Fields {
        let prime = self.plan.cell(trial.cell).prime;
        self.fields[prime].get_or_init(|| Fields::new(self.plan.primes[prime]).expect("the plan checked its primes"))
    }

    pub fn run(&self, trial: Trial) -> Outcome {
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
            Err(Error::TooLarge(_)) => Status::TooLarge,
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
        let options = Options::default().algorithm(variant.algorithm.library());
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
    pub fn basis<F: InexactField>(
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
    pub fn system<F: InexactField>(&self, field: &F, trial: Trial, precision: i64) -> f5::Result<System<F>> {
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
mod tests {
    use super::super::settings::Settings;
    use super::*;

    fn plan(toml: &str) -> Plan {
        Plan::new(&Settings::from_table(&format!("name = 'test'\n{toml}").parse().unwrap()).unwrap()).unwrap()
    }

    /// The word path against big integers: on the same ladder, and at one N far above it.
    fn compare(plan: &Plan, trials: impl Iterator<Item = Trial>) {
        let (words, big) = (Laboratory::new(plan, true), Laboratory::new(plan, false));
        for trial in trials {
            let outcome = words.run(trial);
            assert_eq!(outcome, big.run(trial));
            for (record, &variant) in outcome.1.iter().zip(&plan.variants) {
                assert_eq!(record.status, Status::Certified);
                assert_eq!(
                    record.losses,
                    big.attempt(trial, variant, 3 * record.precision + 20, Digits::Given).record.losses,
                    "{trial:?} {variant:?}"
                );
            }
        }
    }

    #[test]
    fn words_and_big_integers_agree_on_the_papers_grid() {
        let plan = plan("trials = 3");
        compare(&plan, plan.schedule());
    }

    /// All such trials among the first 2,500 of each cell of the paper's grid, as cell and number.
    #[test]
    fn words_and_big_integers_agree_on_trials_that_need_a_higher_precision() {
        let plan = plan("");
        let trials = [
            (8, 33),
            (49, 49),
            (49, 110),
            (59, 123),
            (59, 232),
            (59, 455),
            (49, 606),
            (44, 929),
            (70, 1003),
            (59, 1015),
            (8, 1204),
            (49, 1224),
            (49, 1311),
            (59, 1412),
            (48, 1643),
            (49, 1644),
            (69, 1697),
            (67, 1711),
            (48, 1761),
            (9, 1979),
            (42, 1984),
            (49, 1999),
            (65, 2150),
            (4, 2233),
            (5, 2238),
            (59, 2246),
            (49, 2256),
            (59, 2481),
        ]
        .map(|(cell, number)| Trial { number, cell });
        let laboratory = Laboratory::new(&plan, true);
        assert!(
            trials
                .iter()
                .all(|&trial| laboratory.run(trial).1[0].precision > laboratory.fields(trial).words.0.digits())
        );
        assert!((0..plan.primes.len()).all(|prime| trials.iter().any(|trial| plan.cell(trial.cell).prime == prime)));
        compare(&plan, trials.into_iter());
    }

    #[test]
    fn words_and_big_integers_agree_under_a_wide_weight() {
        let plan = plan("trials = 4\nweight = '0,9,-30'");
        compare(&plan, plan.schedule());
    }

    #[test]
    fn words_and_big_integers_agree_on_every_variant() {
        let plan = plan("trials = 2\ndegrees = '2..3'\nalgorithm = 'f5,matrix-f5,f4'\ntracking = 'interval,optimal'");
        compare(&plan, plan.schedule());
    }

    #[test]
    fn optimal_losses_are_those_of_the_optimal_basis() {
        let settings = "trials = 3\np = [2, 3]\ndegrees = '2..3'\ntracking = 'optimal'\n";
        let (auto, fixed) = (plan(settings), plan(&format!("{settings}precision = 150")));
        for trial in auto.schedule() {
            let lifted = Laboratory::new(&fixed, true).attempt(trial, fixed.variants[0], 150, Digits::Lifted).record;
            for plan in [&auto, &fixed] {
                let record = Laboratory::new(plan, true).run(trial).1.remove(0);
                assert_eq!((record.status, &record.losses), (Status::Certified, &lifted.losses));
            }
        }
    }

    #[test]
    fn weights_and_precisions_see_the_same_numbers() {
        let plan = plan("p = 3\ndegrees = '2,2,3'");
        let laboratory = Laboratory::new(&plan, true);
        let coefficients = |cell, number, precision| {
            let trial = Trial { number, cell };
            let (_, system) = laboratory.system(&laboratory.fields(trial).big, trial, precision).unwrap();
            system.iter().flat_map(|f| f.terms()).map(|(_, c)| c.truncate(30).unwrap()).collect::<Vec<_>>()
        };
        assert_eq!(coefficients(0, 7, 30), coefficients(1, 7, 500));
        assert!(coefficients(0, 7, 30).iter().all(|c| !coefficients(0, 8, 30).contains(c)));
    }
}
