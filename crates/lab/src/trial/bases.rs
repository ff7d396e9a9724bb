//! The losses of the basis of one system, at one weight.

use std::ops::RangeInclusive;

use f5::{
    AnyField, AnyNumber, GroebnerBasis, InWords, InexactField, Options, Polynomial, Report, Ring,
    Route, WordQp,
};
use sweep::{Attempt, Design, Experiment, Histogram, Line, Record, Result, Status, Trial, settle};

use super::laboratory::{CONDITIONAL_BITS, Laboratory, proved_below};
use super::lines::Searches;
use super::systems::{Marks, System};
use crate::plan::Variant;
use crate::{Basis, Field, Tracking};

/// A trial computes on the input's own N digits, which is fast. Where those do not suffice for optimal tracking, it computes
/// on a lift of the input to as many digits as it takes, as `gb` does.
pub(super) struct Bases<'a>(&'a Laboratory<'a>, Searches);

impl Experiment for Bases<'_> {
    fn design(&self) -> &Design {
        &self.0.design
    }

    fn measure(&self, trial: &Trial, precision: i64) -> Result<Attempt> {
        let measurement = self.measurement(trial, precision);
        let result = (measurement.in_words()).unwrap_or_else(|| measurement.in_its_field());
        // A fault in the user's rules is no failure of one trial.
        if let (Err(error @ f5::Error::Invalid(_)), false) =
            (&result, self.0.plan.code.rules.is_empty())
        {
            return Err(crate::Error::from(error.clone()).into());
        }
        Ok(self.0.attempt(trial, precision, result))
    }

    fn precisions(&self, trial: &Trial) -> RangeInclusive<i64> {
        self.0.precisions(trial, 1)
    }

    fn at_precision(&self, trial: &Trial, precision: i64) -> Result<Record> {
        if self.0.variant(trial).tracking == Tracking::Interval {
            return Ok(self.measure(trial, precision)?.record);
        }
        let proved = proved_below(self, trial, precision)?;
        Ok(proved.unwrap_or_else(|| self.on_a_lift(trial, precision).record))
    }

    fn settled(&self, trial: &Trial) -> Result<Record> {
        let given = settle(self.precisions(trial), &|n| self.measure(trial, n))?;
        if self.0.variant(trial).tracking == Tracking::Interval {
            return Ok(given);
        }
        // A lift shows whether the basis jumps.
        if self.0.stays_conditional(trial, &given) {
            let lifted = self.on_a_lift(trial, given.precision).record;
            return Ok(if lifted.status == Status::Discontinuous {
                lifted
            } else {
                given
            });
        }
        // On its own digits, an affine system with a fall in degree needs as many equations as unknowns.
        if given.status == Status::Undecided && self.0.plan.is_affine {
            let first = *self.precisions(trial).start();
            let digit_bits = i64::from(trial.field().prime().significant_bits());
            let last = (CONDITIONAL_BITS / digit_bits).max(2 * first);
            let lifted = settle(first..=last, &|n| Ok(self.on_a_lift(trial, n)))?;
            return Ok(if lifted.status == Status::Undecided {
                given
            } else {
                lifted
            });
        }
        Ok(given)
    }

    fn rare_residues(&self, line: &Line) -> Result<Vec<u64>> {
        Ok(self.0.rare_residues(line, &self.1)?)
    }
}

impl<'l> Bases<'l> {
    pub fn new(laboratory: &'l Laboratory<'l>) -> Self {
        Self(laboratory, Searches::default())
    }

    fn measurement<'a>(&'a self, trial: &'a Trial, precision: i64) -> Measurement<'a> {
        Measurement {
            laboratory: self.0,
            trial,
            precision,
        }
    }

    pub fn on_a_lift(&self, trial: &Trial, precision: i64) -> Attempt {
        let result = self.measurement(trial, precision).on_a_lift();
        self.0.attempt(trial, precision, result)
    }
}

/// One variant of one trial, at one precision.
#[derive(Clone, Copy)]
struct Measurement<'a> {
    laboratory: &'a Laboratory<'a>,
    trial: &'a Trial<'a>,
    precision: i64,
}

impl InWords for Measurement<'_> {
    type Output = f5::Result<Attempt>;
    const SIZES: &'static [usize] = &[1, 2, 4];

    fn run<const L: usize>(self, field: &WordQp<L>) -> Self::Output {
        let input = self.laboratory.system(field, self.trial, self.precision)?;
        self.on_given_digits(&input, &|_| Ok(Vec::new()))
    }
}

impl Measurement<'_> {
    fn kind(&self) -> Basis {
        self.laboratory.plan.basis
    }

    fn variant(&self) -> Variant {
        self.laboratory.variant(self.trial)
    }

    fn options(&self) -> Options {
        self.laboratory.options_of(self.variant())
    }

    /// A user's coefficients may have more than N significant digits, so their runs choose their own words.
    fn in_words(self) -> Option<f5::Result<Attempt>> {
        let laboratory = self.laboratory;
        let is_qp = self.variant().field == Field::Qp && laboratory.degrees(self.trial) == (1, 1);
        if !is_qp || !laboratory.use_words || laboratory.plan.family.is_some() {
            return None;
        }
        laboratory
            .fields(self.trial)
            .words
            .run(self.precision, self)
    }

    /// Only a user's system can have coefficients that are zero for every lift.
    fn in_its_field(&self) -> f5::Result<Attempt> {
        let Self {
            laboratory,
            trial,
            precision,
        } = *self;
        let input = laboratory.system(laboratory.field(trial), trial, precision)?;
        let again = |lift: &[_]| by_intervals(&input.0, lift, self.kind(), &self.options());
        self.on_given_digits(&input, &|basis| match laboratory.plan.family {
            Some(_) => laboratory.vanishing(trial, &input, precision, basis, again),
            None => Ok(Vec::new()),
        })
    }

    /// With interval tracking, the coefficients that `vanishing` marks do not count.
    fn on_given_digits<F: InexactField>(
        &self,
        (ring, system): &System<F>,
        vanishing: &dyn Fn(&GroebnerBasis<F>) -> f5::Result<Marks>,
    ) -> f5::Result<Attempt> {
        let options = self.options();
        let is_optimal = self.variant().tracking == Tracking::Optimal;
        // Optimal precisions need the leads only.
        let kind = if is_optimal && self.kind() == Basis::Reduced {
            Basis::Minimal
        } else {
            self.kind()
        };
        let basis = by_intervals(ring, system, kind, &options)?;
        if basis.report().status != f5::Status::Certified {
            return Ok(self.failed(Status::Conditional));
        }
        if is_optimal {
            let size = self.kind().elements(&basis).len();
            return Ok(self.of_precisions(
                &basis.optimal_precisions(system)?,
                size,
                basis.report(),
            ));
        }
        Ok(self.of_digits(&basis, &vanishing(&basis)?))
    }

    fn on_a_lift(&self) -> f5::Result<Attempt> {
        let field = self.laboratory.field(self.trial);
        let (ring, system) = self.laboratory.system(field, self.trial, self.precision)?;
        let basis = (self.laboratory).basis(&ring, &system, self.variant(), &self.options())?;
        // At finite precision a basis is probable only in that it leaves out zeros, which never count.
        Ok(match basis.report() {
            report if report.status == f5::Status::Conditional => self.failed(Status::Conditional),
            report if report.unproved_precisions > 0 => self.failed(Status::Unsettled),
            _ => self.of_digits(&basis, &[]),
        })
    }

    fn of_precisions(
        &self,
        precisions: &[f5::OptimalPrecision],
        size: usize,
        report: &Report,
    ) -> Attempt {
        if precisions.iter().any(|c| !c.is_optimal && !c.may_vanish) {
            return self.failed(Status::Unsettled);
        }
        let optimal = precisions.iter().filter(|c| c.is_optimal);
        let losses = optimal.map(|c| self.precision - c.precision).collect();
        let mut attempt = self.certified(losses, size, report);
        attempt.is_final = precisions.iter().all(|c| c.is_optimal);
        attempt
    }

    /// The losses of the coefficients themselves, but for those that are marked as `vanishing`.
    fn of_digits<F: InexactField>(
        &self,
        basis: &GroebnerBasis<F>,
        vanishing: &[Vec<bool>],
    ) -> Attempt {
        let field = basis.ring().field();
        let elements = self.kind().elements(basis);
        let mut losses = Histogram::default();
        for (i, f) in elements.iter().enumerate() {
            for (j, (_, c)) in f.terms().iter().enumerate() {
                let vanishes = vanishing.get(i).is_some_and(|marks| marks[j]);
                if let Some(known) = field.absolute_precision(c).filter(|_| !vanishes) {
                    losses.add(self.precision - known, 1);
                }
            }
        }
        let mut attempt = self.certified(losses, elements.len(), basis.report());
        // Only the algorithms themselves watch for what more digits could change.
        attempt.is_final = !basis.report().depends_on_precision && self.kind() != Basis::Lex;
        attempt
    }

    fn certified(&self, losses: Histogram, basis_size: usize, report: &Report) -> Attempt {
        let mut attempt = Attempt::certified(self.precision, []);
        attempt.record.losses = losses;
        let counts = [basis_size, report.zero_rows, report.completion_elements];
        attempt.record.counts = counts.map(|count| count as u64).into();
        attempt
    }

    fn failed(&self, status: Status) -> Attempt {
        Attempt::failed(self.precision, status)
    }
}

/// A basis by the options' algorithm. This names its steps, so that no word size compiles the other routes.
fn by_intervals<F: InexactField>(
    ring: &Ring<F>,
    system: &[Polynomial<F::Element>],
    kind: Basis,
    options: &Options,
) -> f5::Result<GroebnerBasis<F>> {
    let found = ring.groebner_basis(system, options)?;
    match kind {
        Basis::Reduced => found.to_reduced(options),
        Basis::Lex => found.to_lex(options),
        _ => Ok(found),
    }
}

impl Laboratory<'_> {
    /// The basis whose coefficients the plan counts.
    pub(crate) fn basis(
        &self,
        ring: &Ring<AnyField>,
        system: &[Polynomial<AnyNumber>],
        variant: Variant,
        options: &Options,
    ) -> f5::Result<GroebnerBasis<AnyField>> {
        let route = (variant.tracking == Tracking::Interval).then_some(Route::Direct);
        let elements = self.plan.basis.library();
        ring.basis(
            system,
            &options
                .clone()
                .route(route)
                .tracking(variant.tracking.library())
                .elements(elements),
        )
    }
}
