//! What was computed, and how far it is proved.

use f5::{
    AnyField, AnyNumber, Explanation, GroebnerBasis, HilbertSeries, InitialIdeal, Laurent, Options,
    PrimeField, Rationals, Report, Status, ValuedField, parallel,
};
use padic::{Extension, Qp};

use super::verdict::{Certificate, Verdict};
use super::{Convention, InputFormat, Request, Route};
use crate::error::ensure;
use crate::{Basis, Choice, Control, Order, Result, Tracking};

/// A basis over whichever field the request named.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Computed {
    /// Over Q, with a p-adic or the trivial valuation.
    Q(GroebnerBasis<Rationals>),
    /// Over Q_p.
    Qp(GroebnerBasis<Qp>),
    /// Over a finite extension of Q_p.
    Extension(GroebnerBasis<Extension>),
    /// Over F_p((t)).
    Fpt(GroebnerBasis<Laurent<PrimeField>>),
    /// Over Q((t)).
    Qt(GroebnerBasis<Laurent<Rationals>>),
}

/// Evaluates an expression on the basis, whatever its field.
macro_rules! on_basis {
    ($computed:expr, |$basis:ident| $body:expr) => {
        match $computed {
            $crate::gb::Computed::Q($basis) => $body,
            $crate::gb::Computed::Qp($basis) => $body,
            $crate::gb::Computed::Extension($basis) => $body,
            $crate::gb::Computed::Fpt($basis) => $body,
            $crate::gb::Computed::Qt($basis) => $body,
        }
    };
}

/// The same for an expression that is large to compile. It gets a copy of an inexact basis, over [`AnyField`].
macro_rules! on_common_form {
    ($computed:expr, |$basis:ident| $body:expr) => {
        match $computed.common_form() {
            $crate::gb::answer::CommonForm::Exact($basis) => $body,
            $crate::gb::answer::CommonForm::Inexact(ref $basis) => $body,
        }
    };
}
pub(super) use on_common_form;

pub(super) enum CommonForm<'a> {
    Exact(&'a GroebnerBasis<Rationals>),
    Inexact(GroebnerBasis<AnyField>),
}

impl Computed {
    pub(super) fn common_form(&self) -> CommonForm<'_> {
        macro_rules! erased {
            ($basis:ident, $variant:ident) => {{
                let field = AnyField::$variant($basis.ring().field().clone());
                CommonForm::Inexact($basis.clone().converted(field, AnyNumber::$variant))
            }};
        }
        match self {
            Self::Q(basis) => CommonForm::Exact(basis),
            Self::Qp(basis) => erased!(basis, Qp),
            Self::Extension(basis) => erased!(basis, Extension),
            Self::Fpt(basis) => erased!(basis, Fpt),
            Self::Qt(basis) => erased!(basis, Qt),
        }
    }

    /// Over the field's own type.
    pub(super) fn of_inexact(basis: GroebnerBasis<AnyField>) -> Self {
        macro_rules! typed {
            ($field:ident, $variant:ident) => {
                Self::$variant(basis.converted($field, |c| match c {
                    AnyNumber::$variant(c) => c,
                    _ => unreachable!("a coefficient lies in the field of its basis"),
                }))
            };
        }
        match basis.ring().field().clone() {
            AnyField::Qp(field) => typed!(field, Qp),
            AnyField::Extension(field) => typed!(field, Extension),
            AnyField::Fpt(field) => typed!(field, Fpt),
            AnyField::Qt(field) => typed!(field, Qt),
        }
    }
}

/// A basis, with what its computation found besides.
pub(super) struct Found<B> {
    pub basis: B,
    /// The least precision of the input.
    pub precision: Option<i64>,
    /// That of the tropical basis, if it was asked for.
    pub hilbert: Option<HilbertSeries>,
    pub warnings: Vec<String>,
    /// The coefficients whose precision is that of our cut of an exact series.
    pub cut: usize,
    pub explanation: Option<Explanation>,
}

impl<B> Found<B> {
    pub fn map<C>(self, change: impl FnOnce(B) -> C) -> Found<C> {
        let Self {
            basis,
            precision,
            hilbert,
            warnings,
            cut,
            explanation,
        } = self;
        Found {
            basis: change(basis),
            precision,
            hilbert,
            warnings,
            cut,
            explanation,
        }
    }
}

/// The digits that a basis lost.
///
/// Under optimal tracking, a coefficient that gained digits counts only if its precision is proved to be
/// the best. Otherwise it may be a constant, with as many digits as one cares to compute.
#[derive(Clone, Copy, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct Losses {
    /// The least precision of the input, from which they count.
    pub precision: i64,
    /// The number of inexact coefficients that count.
    pub coefficients: usize,
    /// Their mean loss.
    pub mean: f64,
    /// Their greatest loss.
    pub greatest: i64,
}

impl Losses {
    fn of<F: ValuedField>(basis: &GroebnerBasis<F>, kind: Basis, precision: i64) -> Option<Self> {
        let mut coefficients = Vec::new();
        for f in kind.elements(basis) {
            let lead = &f.terms()[0].0;
            for (monomial, c) in f.terms() {
                if let Some(known) = basis.ring().field().absolute_precision(c) {
                    coefficients.push((known, !basis.has_unproved_precision(lead, monomial)));
                }
            }
        }
        Self::new(precision, coefficients)
    }

    /// From the precision of each inexact coefficient, with whether it is proved to be the best.
    pub(super) fn new(
        precision: i64,
        coefficients: impl IntoIterator<Item = (i64, bool)>,
    ) -> Option<Self> {
        let counts = |&(known, is_optimal): &(i64, bool)| known <= precision || is_optimal;
        let counted = coefficients.into_iter().filter(counts);
        let losses: Vec<i64> = counted.map(|(known, _)| precision - known).collect();
        let mean = losses.iter().sum::<i64>() as f64 / losses.len() as f64;
        Some(Self {
            precision,
            coefficients: losses.len(),
            mean,
            greatest: losses.into_iter().max()?,
        })
    }
}

/// The answer to a [`Request`]. [`Answer::render`] gives it as text.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Answer {
    /// The basis, with its ring. The ring's weight is in the min convention.
    pub basis: Computed,
    /// By whose rules the text was read.
    pub input_format: InputFormat,
    /// Which of its elements were asked for.
    pub basis_kind: Basis,
    /// The convention of the weight that was given.
    pub convention: Convention,
    /// The order that breaks ties.
    pub order: Order,
    /// Under optimal tracking, whether every precision is proved to be the best.
    pub precision_is_optimal: Option<bool>,
    /// What the status means here, and then any caveat.
    pub notes: Vec<String>,
    /// Whether the order is one for inhomogeneous systems. A dimension is then that of the affine variety.
    pub is_affine: bool,
    /// At finite precision, what the inexact coefficients lost.
    pub losses: Option<Losses>,
    /// Where the digits were lost, if that was asked and a coefficient is inexact.
    pub explanation: Option<Explanation>,
    /// The Hilbert series, if it was asked for.
    pub hilbert: Option<HilbertSeries>,
    /// The initial ideal, if it was asked for.
    pub initial_ideal: Option<InitialIdeal>,
    /// Whether the weight lies in the tropical variety, if that was asked.
    pub in_tropical_variety: Option<bool>,
    /// The name of the parameter of a field of series.
    pub parameter: String,
    /// That of the request, which later questions keep to.
    memory_limit: Option<u64>,
}

impl Answer {
    pub(super) fn new(
        request: &Request,
        found: Found<Computed>,
        options: &Options,
    ) -> Result<Self> {
        let Found {
            basis,
            precision,
            hilbert,
            warnings,
            cut,
            explanation,
        } = found;
        let needs_initial = request.initial_ideal || request.tropical_variety;
        let initial = needs_initial
            .then(|| on_common_form!(&basis, |basis| basis.initial_ideal_with(options)))
            .transpose()?;
        let has_monomial = match &initial {
            Some(initial) if request.tropical_variety => {
                Some(initial.contains_monomial_with(options)?)
            }
            _ => None,
        };
        let report = on_basis!(&basis, |basis| basis.report());
        let is_optimal = report.unproved_precisions == 0 && cut == 0;
        let is_affine = on_basis!(&basis, |basis| basis.ring().order().is_affine());
        let mut notes = notes(report, cut);
        if report.status != Status::Certified && (needs_initial || request.hilbert) {
            notes.push(
                "what is read from the basis, such as a dimension or an initial ideal, has the same status".into(),
            );
        }
        notes.extend(warnings);
        if request.explains() && explanation.is_none() {
            notes.push(
                "the computation lost no digit, as it was exact, so there is nothing to explain"
                    .into(),
            );
        }
        if is_affine {
            let order = match request.basis {
                Basis::Lex => {
                    "this is the classical basis for the lexicographic order, in which valuations play no part"
                }
                _ => "the system is not homogeneous, so terms are compared by their degree first",
            };
            notes.insert(1, order.into());
            let scope = "for an inhomogeneous system that result may also need n equations in n unknowns, with simple solutions";
            if report.unproved_precisions > 0 {
                notes.push(scope.into());
            }
        }
        let losses = precision.and_then(|precision| {
            on_basis!(&basis, |basis| Losses::of(basis, request.basis, precision))
        });
        Ok(Self {
            notes,
            is_affine,
            losses,
            explanation,
            input_format: request.input_format.unwrap_or(InputFormat::Plain),
            basis,
            basis_kind: request.basis,
            convention: request.convention.unwrap_or(Convention::Min),
            order: if request.basis == Basis::Lex {
                Order::Lex
            } else {
                request.order.unwrap_or(Order::Grevlex)
            },
            precision_is_optimal: (request.tracking == Tracking::Optimal).then_some(is_optimal),
            hilbert,
            initial_ideal: initial.filter(|_| request.initial_ideal),
            in_tropical_variety: has_monomial.map(|has| !has),
            parameter: request.parameter().to_owned(),
            memory_limit: request.memory_limit,
        })
    }

    /// How the basis was certified, and what it took.
    pub fn report(&self) -> &Report {
        on_basis!(&self.basis, |basis| basis.report())
    }

    /// The text of each element.
    pub fn polynomials(&self) -> Vec<String> {
        on_basis!(&self.basis, |basis| {
            let elements = self.basis_kind.elements(basis);
            parallel::map(elements, |f| basis.ring().format(f))
        })
    }

    /// The Hilbert series. That of a lex basis is known only if the request asked for it.
    pub fn hilbert_series(&self) -> Result<HilbertSeries> {
        ensure!(
            self.hilbert.is_some() || self.basis_kind != Basis::Lex,
            "the Hilbert series is that of the tropical basis; with a lex basis, ask for it with --hilbert"
        );
        self.hilbert.clone().map_or_else(
            || Ok(on_basis!(&self.basis, |basis| basis.hilbert_series())?),
            Ok,
        )
    }

    /// The initial ideal.
    pub fn initial_ideal(&self) -> Result<InitialIdeal> {
        Ok(on_common_form!(&self.basis, |basis| basis.initial_ideal())?)
    }

    /// Whether the weight lies in the tropical variety, within the memory limit of the request.
    pub fn weight_is_in_tropical_variety(&self, control: &Control) -> Result<bool> {
        let options = self.options(control);
        let initial = on_common_form!(&self.basis, |basis| basis.initial_ideal_with(&options))?;
        Ok(!initial.contains_monomial_with(&options)?)
    }

    pub(super) fn options(&self, control: &Control) -> Options {
        control.options().memory_limit(
            self.memory_limit
                .unwrap_or_else(super::memory::default_memory_limit),
        )
    }

    /// The variables, greatest first.
    pub fn variables(&self) -> &[String] {
        on_basis!(&self.basis, |basis| basis.ring().variables())
    }

    /// `certified`, `truncated`, `probable` or `conditional`.
    pub fn status(&self) -> &'static str {
        self.verdict().name()
    }

    pub(super) fn verdict(&self) -> Verdict {
        Verdict::of_basis(self.report())
    }

    /// The way by which the basis was found: `direct`, `modular`, `sparse` or `quotient`.
    pub fn route(&self) -> &'static str {
        self.route_taken().name()
    }

    pub(super) fn route_taken(&self) -> Route {
        match self.report().route {
            f5::Route::Modular => Route::Modular,
            f5::Route::Sparse => Route::Sparse,
            f5::Route::Quotient => Route::Quotient,
            _ => Route::Direct,
        }
    }

    /// The weight as it was given, in its own convention.
    pub(super) fn weight(&self) -> Vec<String> {
        let sign: i32 = if self.convention == Convention::Max {
            -1
        } else {
            1
        };
        let weights = on_basis!(&self.basis, |basis| basis.ring().order().weights());
        weights
            .into_iter()
            .map(|w| (w * sign).to_string())
            .collect()
    }

    /// The characteristic of the residue field.
    pub fn prime(&self) -> rug::Integer {
        on_basis!(&self.basis, |basis| basis
            .ring()
            .field()
            .residue_characteristic())
    }

    /// The field, if it is an extension of Q_p.
    pub fn extension(&self) -> Option<&Extension> {
        match &self.basis {
            Computed::Extension(basis) => Some(basis.ring().field()),
            _ => None,
        }
    }

    pub(super) fn field_name(&self) -> String {
        let prime = self.prime();
        let parameter = &self.parameter;
        match &self.basis {
            Computed::Q(_) if prime == 0 => "Q with the trivial valuation".into(),
            Computed::Q(_) => format!("Q with the {prime}-adic valuation"),
            Computed::Qp(_) => format!("Q_{prime}"),
            Computed::Extension(basis) => extension_name(basis.ring().field()),
            Computed::Fpt(_) => format!("F_{prime}(({parameter}))"),
            Computed::Qt(_) => format!("Q(({parameter}))"),
        }
    }
}

/// As a header has it.
pub(super) fn extension_name(field: &Extension) -> String {
    format!(
        "{field}, whose uniformizer {} has valuation 1",
        field.uniformizer_name()
    )
}

fn notes(report: &Report, cut: usize) -> Vec<String> {
    let reason = match (report.status, Certificate::of(report)) {
        (Status::Conditional, _) => {
            "it holds only if some rows of inexact zeros are truly zero, which no precision can prove"
        }
        (Status::Probable, _) if report.vanishing_coefficients > 0 => {
            "the leads and the digits are proved, but that some coefficients are zero rests on a random test"
        }
        (_, Certificate::HilbertSeries) => {
            "the leading monomials have the Hilbert series of a regular sequence"
        }
        (_, Certificate::Buchberger) => "Buchberger's criterion holds",
        (_, Certificate::ClassicalBasis) => "checked over Q against a classical basis",
        (_, Certificate::FreshPrimes) => {
            "checked modulo fresh primes only; --certify proves it over Q"
        }
    };
    let mut notes = vec![reason.to_owned()];
    notes.extend(
        report
            .truncated_at
            .map(|bound| format!("this is the basis up to degree {bound} only")),
    );
    if report.unproved_precisions > 0 {
        notes.push(format!(
            "the input's precision is not large enough for the first-order result to be exact: the digits shown are \
             right, but {} coefficient(s) may have more",
            report.unproved_precisions
        ));
    }
    if report.vanishing_coefficients > 0 {
        notes.push(format!(
            "{} coefficient(s) are left out as probably zero for every lift: they vanish at random systems modulo large \
             primes; --certify keeps them, as inexact zeros",
            report.vanishing_coefficients
        ));
    }
    if cut > 0 {
        notes.push(format!(
            "{} coefficient(s) may be known better than shown: their precision depends on where we cut the inverse of an exact \
             series, and --precision sets one for the input",
            cut
        ));
    }
    notes
}
