//! Digits, leads and optimal precisions of bases, and what their errors say.

use f5::{
    Error, GroebnerBasis, Monomial, Options, Ring, Status, TermOrder, TieBreak, Valuation,
    ValuedField,
};
use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use super::model::*;
use super::{Tally, check_many};
use crate::common::{ALGORITHMS, distance};

/// The exact reduced bases of the lifts of a sample.
struct Truth<'a, M: Model> {
    sample: &'a Sample<'a, M>,
    /// First those of [`Sample::single_steps`].
    bases: Vec<GroebnerBasis<M::Exact>>,
}

impl<'a, M: Model> Truth<'a, M> {
    fn new(sample: &'a Sample<'a, M>, rng: &mut ChaCha8Rng) -> Self {
        let options = Options::default();
        let lifts = [sample.single_steps(), sample.random_lifts(rng)].concat();
        let basis = |lift: &Vec<_>| {
            sample
                .exact
                .groebner_basis(lift, &options)
                .unwrap()
                .to_reduced(&options)
                .unwrap()
        };
        Self {
            sample,
            bases: lifts.iter().map(basis).collect(),
        }
    }

    /// `None` if some lift has infinitely many solutions.
    fn lex(&self) -> Option<Self> {
        let bases = self
            .bases
            .iter()
            .map(|basis| basis.to_lex(&Options::default()).ok())
            .collect::<Option<_>>()?;
        Some(Self {
            sample: self.sample,
            bases,
        })
    }

    /// One coefficient, for each lift.
    fn values(&self, lead: &Monomial, monomial: &Monomial) -> Vec<Number<M>> {
        let value = |basis: &GroebnerBasis<M::Exact>| {
            let element = basis
                .elements()
                .iter()
                .find(|f| f.terms()[0].0 == *lead)
                .unwrap();
            element
                .coefficient(monomial)
                .cloned()
                .unwrap_or(self.sample.model.exact().zero())
        };
        self.bases.iter().map(value).collect()
    }

    /// The first digit that some lift changes.
    fn first_change(&self, lead: &Monomial, monomial: &Monomial) -> Option<i64> {
        let values = self.values(lead, monomial);
        values
            .iter()
            .filter_map(|value| {
                distance(self.sample.model.exact(), value, &values[0]).lower_bound()
            })
            .min()
    }

    fn check_digits(&self, claimed: &GroebnerBasis<M::Balls>) {
        let sample = self.sample;
        for exact in &self.bases {
            assert_eq!(
                claimed.leading_monomials(),
                exact.leading_monomials(),
                "{sample}"
            );
            for (f, g) in claimed.elements().iter().zip(exact.elements()) {
                let zero = sample.model.exact().zero();
                let holds = |(m, c): &(Monomial, Ball<M>)| {
                    sample.model.holds(c, g.coefficient(m).unwrap_or(&zero))
                };
                let has_every_term = g.terms().iter().all(|(m, _)| f.coefficient(m).is_some());
                assert!(
                    f.terms().iter().all(holds) && has_every_term,
                    "{sample}: {}",
                    claimed.ring().format(f)
                );
            }
        }
    }

    /// Returns the number of precisions that are claimed to be optimal.
    fn check_optimal(&self, claimed: &GroebnerBasis<M::Balls>) -> u64 {
        let mut unproved = 0;
        let mut optimal = 0;
        for f in claimed.elements() {
            let lead = &f.terms()[0].0;
            for (monomial, c) in f.terms() {
                let Some(precision) = claimed.ring().field().absolute_precision(c) else {
                    continue;
                };
                if claimed.has_unproved_precision(lead, monomial) {
                    unproved += 1;
                } else {
                    assert_eq!(
                        self.first_change(lead, monomial),
                        Some(precision),
                        "{}: {monomial:?}",
                        self.sample
                    );
                    optimal += 1;
                }
            }
        }
        assert_eq!(
            claimed.report().unproved_precisions,
            unproved,
            "{}",
            self.sample
        );
        optimal
    }

    fn check_precisions(&self, basis: &GroebnerBasis<M::Balls>, tally: &mut Tally) {
        let field = self.sample.model.exact();
        tally.lists_asked += 1;
        let precisions = match basis.optimal_precisions(&self.sample.system) {
            Ok(precisions) => precisions,
            Err(Error::IllConditioned { .. }) => return,
            Err(error) => panic!("{}: {error}", self.sample),
        };
        tally.lists_given += 1;
        for c in precisions {
            let change = self.first_change(&c.lead, &c.monomial);
            assert!(
                change.is_none_or(|change| change >= c.precision),
                "{}: {c:?}",
                self.sample
            );
            assert!(
                !c.is_optimal || change == Some(c.precision),
                "{}: {c:?}",
                self.sample
            );
            let is_zero = |value: &Number<M>| field.valuation(value) == Valuation::Infinite;
            assert!(
                !c.may_vanish || self.values(&c.lead, &c.monomial).iter().all(is_zero),
                "{}: {c:?}",
                self.sample
            );
        }
    }

    /// Rows of this degree are said to be not zero for nearly all lifts. So some lift has a smaller Hilbert
    /// function there than the basis that takes them as zero. Returns whether there is such a basis to compare.
    fn check_rank_jump(&self, degree: u32) -> bool {
        let Sample { balls, system, .. } = self.sample;
        // The routes have other pivots, so a row may vanish on one of them only.
        let routes = [Ring::groebner_basis, Ring::quotient_basis];
        let dimensions = routes
            .iter()
            .filter_map(|route| route(balls, system, &Options::default()).ok())
            .filter(|basis| basis.report().status == Status::Conditional)
            .map(|basis| basis.hilbert_series().unwrap().coefficient(degree));
        let Some(dimension) = dimensions.max() else {
            return false;
        };
        let is_smaller = |exact: &GroebnerBasis<_>| {
            exact.hilbert_series().unwrap().coefficient(degree) < dimension
        };
        assert!(
            self.bases.iter().any(is_smaller),
            "{}: degree {degree}",
            self.sample
        );
        true
    }

    /// The basis, if it claims anything of every lift. What an error claims is checked.
    fn unconditional(
        &self,
        result: f5::Result<GroebnerBasis<M::Balls>>,
    ) -> Option<GroebnerBasis<M::Balls>> {
        match result {
            Ok(basis) => (basis.report().status != Status::Conditional).then_some(basis),
            Err(Error::PositiveDimension {
                dimension,
                status: Status::Certified,
                ..
            }) => {
                let has_it = |basis: &GroebnerBasis<_>| {
                    basis.hilbert_series().unwrap().dimension() == Some(dimension)
                };
                assert!(self.bases.iter().all(has_it), "{}", self.sample);
                None
            }
            // Rows vanished, so not every route can prove its basis. One with other pivots may.
            Err(Error::Discontinuous { .. }) => {
                let Sample { balls, system, .. } = self.sample;
                let is_certified = |result: f5::Result<GroebnerBasis<_>>| {
                    result.is_ok_and(|basis| basis.report().status == Status::Certified)
                };
                let direct = balls.groebner_basis(system, &Options::default());
                let in_quotient = balls.quotient_basis(system, &Options::default());
                assert!(
                    !(is_certified(direct) && is_certified(in_quotient)),
                    "{}",
                    self.sample
                );
                None
            }
            Err(
                Error::Undecided { .. }
                | Error::IllConditioned { .. }
                | Error::PositiveDimension { .. },
            ) => None,
            Err(Error::Invalid(message)) if message.contains("degree open") => None,
            Err(error) => panic!("{}: {error}", self.sample),
        }
    }
}

fn check<M: Model>(sample: &Sample<M>, rng: &mut ChaCha8Rng) -> Tally {
    let Sample {
        balls: ring,
        system,
        ..
    } = sample;
    let truth = Truth::new(sample, rng);
    let options = Options::default();
    let mut tally = Tally::default();

    let direct = |algorithm| {
        ring.groebner_basis(system, &options.clone().algorithm(algorithm))?
            .to_reduced(&options)
    };
    let by_intervals = ALGORITHMS
        .map(direct)
        .into_iter()
        .chain([ring.quotient_basis(system, &options)]);
    let by_intervals: Vec<_> = by_intervals
        .filter_map(|result| truth.unconditional(result))
        .collect();
    for basis in &by_intervals {
        assert_eq!(basis.report().status, Status::Certified);
        truth.check_digits(basis);
        if let Ok(initial) = basis.initial_ideal() {
            let is_same = |exact: &GroebnerBasis<_>| {
                exact.initial_ideal().unwrap().generators() == initial.generators()
            };
            assert!(truth.bases.iter().all(is_same), "{sample}");
            tally.initial_ideals = 1;
        }
        tally.answered = 1;
    }
    by_intervals
        .iter()
        .take(1)
        .for_each(|basis| truth.check_precisions(basis, &mut tally));

    let certify = rng.random();
    let optimal = ring.optimal_basis(system, &options.clone().certify(certify));
    if let Err(Error::Discontinuous {
        degree,
        is_homogenized: false,
        ..
    }) = optimal
    {
        tally.rank_jumps += u64::from(truth.check_rank_jump(degree));
    }
    if let Some(basis) = truth.unconditional(optimal) {
        let report = basis.report();
        assert_eq!(
            report.status == Status::Probable,
            report.vanishing_coefficients > 0,
            "{sample}"
        );
        assert!(!certify || report.status == Status::Certified, "{sample}");
        truth.check_digits(&basis);
        tally.optimal += truth.check_optimal(&basis);
        tally.answered = 1;
    }

    if ring.order().is_affine() {
        let lex = truth.lex();
        if let Some(basis) = by_intervals
            .first()
            .and_then(|basis| truth.unconditional(basis.to_lex(&options)))
        {
            lex.as_ref().unwrap().check_digits(&basis);
            lex.as_ref().unwrap().check_precisions(&basis, &mut tally);
        }
        if let Some(basis) = truth.unconditional(ring.optimal_lex_basis(system, &options)) {
            lex.as_ref().unwrap().check_digits(&basis);
            tally.optimal += lex.as_ref().unwrap().check_optimal(&basis);
        }
    }
    tally
}

/// Forms in three variables, or an affine system in two.
fn check_one<M: Model>(model: &M, top_degree: u32, rng: &mut ChaCha8Rng) -> Tally {
    let is_affine = rng.random();
    let variables = if is_affine { 2 } else { 3 };
    let spread = rng.random_range(0..2);
    let weights: Vec<i32> = (0..variables)
        .map(|_| rng.random_range(-spread..=spread))
        .collect();
    let order = TermOrder::new(
        weights,
        if rng.random() {
            TieBreak::Grevlex
        } else {
            TieBreak::Lex
        },
    )
    .unwrap();
    let count = if rng.random_ratio(1, 4) { 3 } else { 2 };
    let degrees: Vec<u32> = (0..count)
        .map(|i| rng.random_range(1..=if i == 0 { top_degree } else { 2 }))
        .collect();
    let sample = Sample::new(
        model,
        if is_affine {
            order.degree_first()
        } else {
            order
        },
        &degrees,
        rng,
    );
    check(&sample, rng)
}

/// A refusal passes each check, so enough systems must have been answered. Only the half that are forms have
/// an initial ideal.
fn check_shares(tally: Tally) {
    assert!(4 * tally.initial_ideals > tally.systems, "{tally:?}");
    assert!(2 * tally.lists_given > tally.lists_asked, "{tally:?}");
    assert!(tally.rank_jumps > 0, "{tally:?}");
}

#[test]
fn over_q_2_and_q_3() {
    let models = [Padics::new(2), Padics::new(3)];
    let tally = check_many(1500, |rng| {
        check_one(&models[usize::from(rng.random_ratio(1, 3))], 4, rng)
    });
    check_shares(tally);
}

#[test]
fn over_binary_series() {
    let model = BinarySeries::new();
    check_shares(check_many(300, |rng| check_one(&model, 3, rng)));
}

/// Only Q_2(√2) has initial ideals.
#[test]
fn over_extensions() {
    for model in Extended::all() {
        let tally = check_many(200, |rng| check_one(&model, 3, rng));
        assert!(2 * tally.lists_given > tally.lists_asked, "{tally:?}");
    }
}
