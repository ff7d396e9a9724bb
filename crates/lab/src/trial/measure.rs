//! The losses of one system at one precision.

use f5::{
    GroebnerBasis, InWords, InexactField, Options, Polynomial, Report, Ring, Route, Valuation,
    WordQp,
};

use super::{Attempt, Laboratory};
use crate::plan::{Trial, Variant};
use crate::record::{Cells, Histogram, Record, Status};
use crate::{Basis, Tracking};

/// An attempt, or why it has no losses.
pub(super) type Measured = f5::Result<Result<Attempt, Status>>;

#[derive(Clone, Copy)]
pub(super) struct Measurement<'a> {
    pub laboratory: &'a Laboratory<'a>,
    pub trial: Trial,
    pub variant: Variant,
    pub precision: i64,
}

impl InWords for Measurement<'_> {
    type Output = Measured;
    const SIZES: &'static [usize] = &[1, 2, 4];

    fn run<const L: usize>(self, field: &WordQp<L>) -> Measured {
        self.on_given_digits(field)
    }
}

impl Measurement<'_> {
    fn kind(&self) -> Basis {
        self.laboratory.plan.basis
    }

    fn options(&self) -> Options {
        self.laboratory
            .options
            .clone()
            .algorithm(self.variant.algorithm.library())
    }

    /// With either tracking, on the input's own N digits.
    pub fn on_given_digits<F: InexactField>(&self, field: &F) -> Measured {
        let input = self.laboratory.system(field, self.trial, self.precision)?;
        let (ring, system) = &input;
        let options = self.options();
        let is_optimal = self.variant.tracking == Tracking::Optimal;
        // Optimal precisions need the leads only.
        let kind = if is_optimal && self.kind() == Basis::Reduced {
            Basis::Minimal
        } else {
            self.kind()
        };
        let basis = by_intervals(ring, system, kind, &options)?;
        if basis.report().status != f5::Status::Certified {
            return Ok(Err(Status::Conditional));
        }
        let size = self.kind().elements(&basis).len();
        if is_optimal {
            return Ok(self.of_precisions(
                &basis.optimal_precisions(system)?,
                size,
                basis.report(),
            ));
        }
        let vanishing = match self.laboratory.plan.family {
            Some(_) => {
                let again =
                    |lift: &[Polynomial<F::Element>]| by_intervals(ring, lift, kind, &options);
                self.laboratory
                    .vanishing(self.trial, &input, self.precision, &basis, again)?
            }
            None => Vec::new(),
        };
        Ok(Ok(self.of_digits(&basis, &vanishing)))
    }

    /// With optimal tracking, on a lift of the input to as many digits as it takes.
    pub fn on_a_lift<F: InexactField>(&self, field: &F) -> Measured {
        let (ring, system) = self.laboratory.system(field, self.trial, self.precision)?;
        let basis = self
            .laboratory
            .basis(&ring, &system, self.variant, &self.options())?;
        // At finite precision a basis is probable only in that it leaves out zeros, which never count.
        Ok(match basis.report() {
            report if report.status == f5::Status::Conditional => Err(Status::Conditional),
            report if report.unproved_precisions > 0 => Err(Status::Unsettled),
            _ => Ok(self.of_digits(&basis, &[])),
        })
    }

    fn of_precisions(
        &self,
        precisions: &[f5::OptimalPrecision],
        size: usize,
        report: &Report,
    ) -> Result<Attempt, Status> {
        if precisions.iter().any(|c| !c.is_optimal && !c.may_vanish) {
            return Err(Status::Unsettled);
        }
        let mut losses = Histogram::default();
        for c in precisions.iter().filter(|c| c.is_optimal) {
            losses.add(self.precision - c.precision, 1);
        }
        Ok(Attempt {
            record: self.record(losses, size, report),
            is_final: precisions.iter().all(|c| c.is_optimal),
        })
    }

    /// The losses of the coefficients themselves, but for those that are marked as `vanishing`.
    fn of_digits<F: InexactField>(
        &self,
        basis: &GroebnerBasis<F>,
        vanishing: &[Vec<bool>],
    ) -> Attempt {
        let elements = self.kind().elements(basis);
        let mut losses = Histogram::default();
        for (i, f) in elements.iter().enumerate() {
            for (j, (_, c)) in f.terms().iter().enumerate() {
                let vanishes = vanishing.get(i).is_some_and(|marks| marks[j]);
                if let Some(known) = basis
                    .ring()
                    .field()
                    .absolute_precision(c)
                    .filter(|_| !vanishes)
                {
                    losses.add(self.precision - known, 1);
                }
            }
        }
        // Only the algorithms themselves watch for what more digits could change.
        let is_final = !basis.report().depends_on_precision && self.kind() != Basis::Lex;
        Attempt {
            record: self.record(losses, elements.len(), basis.report()),
            is_final,
        }
    }

    fn record(&self, losses: Histogram, basis_size: usize, report: &Report) -> Record {
        Record {
            status: Status::Certified,
            precision: self.precision,
            basis_size,
            zero_rows: report.zero_rows,
            completion_elements: report.completion_elements,
            losses,
            cells: Cells::default(),
        }
    }

    /// The coordinates of the solutions in the field. One that is zero far beyond N, and does not move, is not counted.
    pub fn of_solutions<F: InexactField>(&self, field: &F) -> Measured {
        let precision = self.precision;
        let (ring, system) = self.laboratory.system(field, self.trial, precision)?;
        let options = &self.laboratory.options;
        // A trial needs no valuations, so a search of the field serves if it isolates every solution.
        let zeros = ring.zeros(&system, f5::Domain::Field, options)?;
        let is_simple = |point: &f5::Point<_>| point.multiplicity == 1;
        let points = if zeros.is_complete() && zeros.points.iter().all(is_simple) {
            zeros.points
        } else {
            let found = ring.solve(&system, options)?;
            match found.status {
                f5::Status::Certified => found.points,
                _ if found.lacks_digits || !found.is_counted => return Ok(Err(Status::Undecided)),
                f5::Status::Partial => return Ok(Err(Status::Unsettled)),
                _ => return Ok(Err(Status::Conditional)),
            }
        };
        let mut losses = Histogram::default();
        for point in &points {
            for (c, &is_optimal) in point.coordinates.iter().zip(&point.is_optimal) {
                match (field.absolute_precision(c), field.valuation(c)) {
                    (Some(known), _) if is_optimal => losses.add(precision - known, 1),
                    (_, Valuation::Infinite) if point.multiplicity == 1 => {}
                    (_, Valuation::AtLeast(known))
                        if known >= 2 * precision && point.multiplicity == 1 => {}
                    _ => return Ok(Err(Status::Unsettled)),
                }
            }
        }
        let is_final = points
            .iter()
            .all(|point| !point.is_optimal.contains(&false));
        let record = Record {
            basis_size: points.len(),
            losses,
            ..Record::failed(Status::Certified, precision)
        };
        Ok(Ok(Attempt { record, is_final }))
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
    pub(crate) fn basis<F: InexactField>(
        &self,
        ring: &Ring<F>,
        system: &[Polynomial<F::Element>],
        variant: Variant,
        options: &Options,
    ) -> f5::Result<GroebnerBasis<F>> {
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
