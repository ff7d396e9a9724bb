//! What is asked, and whether its parts fit together.

use rug::Integer;

use super::{Given, Term};
use crate::error::ensure;
use crate::limits::check_precision;
use crate::{Algorithm, Basis, Choice, Field, Order, Result, Rewriting, Tracking, Weight, choice};

choice!(
    /// How a weight is read.
    Convention {
        /// The leading term has the least val(a) + w·u
        Min = "min",
        /// The leading term has the greatest w·u - val(a)
        Max = "max",
    }
);

choice!(
    /// How a basis is computed.
    Route {
        /// The fastest; but the algorithm itself if --algorithm or the signature basis is asked for
        Auto = "auto",
        /// The algorithm itself, in plain fractions
        Fractions = "fractions",
        /// Dense normal forms modulo word-size primes
        Modular = "modular",
        /// Sparse F4 modulo word-size primes
        Sparse = "sparse",
        /// Linear algebra in the quotient, over any field
        Quotient = "quotient",
        /// The algorithm itself, over any field
        Direct = "direct",
    }
);

choice!(
    /// The system by whose rules a text is read.
    InputFormat {
        /// Polynomials between commas or on lines
        Plain = "plain",
        /// What gb or trial printed
        Own = "own",
        /// A Sage script or session
        Sage = "sage",
        /// A Singular script or session
        Singular = "singular",
        /// A Macaulay2 script or session
        Macaulay2 = "macaulay2" | "m2",
        /// An OSCAR script or session
        Oscar = "oscar",
        /// gfan's ring and list
        Gfan = "gfan",
        /// A Magma script or session
        Magma = "magma",
        /// A Maple script or session
        Maple = "maple",
        /// msolve's input or printed basis
        Msolve = "msolve",
        /// PHCpack's input
        Phcpack = "phcpack" | "phc",
    }
);

impl InputFormat {
    pub(super) fn library(self) -> f5::InputFormat {
        match self {
            Self::Plain => f5::InputFormat::Plain,
            Self::Own => f5::InputFormat::Own,
            Self::Sage => f5::InputFormat::Sage,
            Self::Singular => f5::InputFormat::Singular,
            Self::Macaulay2 => f5::InputFormat::Macaulay2,
            Self::Oscar => f5::InputFormat::Oscar,
            Self::Gfan => f5::InputFormat::Gfan,
            Self::Magma => f5::InputFormat::Magma,
            Self::Maple => f5::InputFormat::Maple,
            Self::Msolve => f5::InputFormat::Msolve,
            Self::Phcpack => f5::InputFormat::Phcpack,
        }
    }

    pub(super) fn of(format: f5::InputFormat) -> Option<Self> {
        Self::ALL
            .iter()
            .copied()
            .find(|own| own.library() == format)
    }
}

/// A system, and what to compute of it. The fields are named after the flags of `experiments gb`.
///
/// A field that is `None` takes its value from the text's ring or header, or else its default.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Request {
    /// The text of the system.
    pub text: String,
    /// The system as terms, in place of a text. It needs [`Self::vars`].
    pub terms: Option<Vec<Vec<Term>>>,
    /// What messages call the text, such as the name of its file.
    pub source: String,
    /// By whose rules to read the text; by default that is decided from the whole of it.
    pub input_format: Option<InputFormat>,
    /// The variables, greatest first; by default those of the text.
    pub vars: Option<Vec<String>>,
    /// One rational for each variable; by default all zero.
    pub weight: Option<Weight>,
    /// How to read the weight; by default [`Convention::Min`].
    pub convention: Option<Convention>,
    /// The order that breaks ties; by default grevlex.
    pub order: Option<Order>,
    /// Which basis to give.
    pub basis: Basis,
    /// Whether to homogenize the generators with a new last variable.
    pub homogenize: bool,
    /// The last degree to compute.
    pub degree_bound: Option<u32>,
    /// The field of the coefficients; by default Q.
    pub field: Option<Field>,
    /// The prime; by default 2. Over Q, 0 is the trivial valuation.
    pub p: Option<Integer>,
    /// The polynomials of a finite extension of Q_p, as [`padic::Extension::new`] takes them. It is then the field, and
    /// precisions and weights count powers of its uniformizer. Without a precision, the coefficients are exact.
    pub extension: Option<String>,
    /// The absolute precision of each coefficient that has no `O(..)` of its own.
    pub precision: Option<i64>,
    /// If some, [`Self::precision`] is instead that of another system's ring, and limits this.
    pub cap: Option<f5::Cap>,
    /// For exact input, the absolute precision wanted; the working precision is then found.
    pub digits: Option<i64>,
    /// The name of the parameter of Laurent series; by default `t`.
    pub parameter: Option<String>,
    /// The algorithm whose own steps and losses are wanted.
    pub algorithm: Option<Algorithm>,
    /// The rule by which F5 rewrites. It names that algorithm.
    pub rewriting: Option<Rewriting>,
    /// How precision is tracked.
    pub tracking: Tracking,
    /// How to compute.
    pub route: Route,
    /// Whether to let nothing rest on a test modulo random primes.
    pub certify: bool,
    /// The bytes that the computation may take; by default, what the machine can spare.
    pub memory_limit: Option<u64>,
    /// Whether to say where the digits of one coefficient were lost. The basis then comes by the direct route.
    pub explain: bool,
    /// That coefficient, as `LEAD:MONOMIAL`; by default the worst. It implies [`Self::explain`].
    pub coefficient: Option<String>,
    /// Whether to give the initial ideal.
    pub initial_ideal: bool,
    /// Whether to give the Hilbert series.
    pub hilbert: bool,
    /// Whether to say if the weight lies in the tropical variety.
    pub tropical_variety: bool,
    /// For [`Self::solve`], whether to find the solutions with integral coordinates only.
    pub integral: bool,
    /// For [`Self::solve`], whether each monomial that is not written has an unknown coefficient, which is zero to
    /// [`Self::precision`]. It implies [`Self::integral`].
    pub series: bool,
    /// For [`Self::complex`] and [`Self::variety`], the most maximal cells to compute; by default 100,000.
    pub max_cells: Option<usize>,
    /// For [`Self::complex`], whether to give the reduced basis of each cell.
    pub bases: bool,
    /// For [`Self::variety`], permutations of the variables that fix the ideal, each as its images `y,z,x` or its cycles
    /// `(x,y,z)`.
    pub symmetry: Vec<String>,
    /// For [`Self::complex`] and [`Self::variety`], whether the answer is written without its f-vector, which can cost the most.
    pub no_faces: bool,
    /// For [`Self::variety`], whether to give only the intersection of the generators' hypersurfaces.
    pub prevariety: bool,
    /// For [`Self::variety`], whether to tell if that is the variety. It implies [`Self::prevariety`].
    pub tropical_basis: bool,
}

impl Request {
    /// A request for the reduced basis of this text, with every default.
    pub fn new(text: impl Into<String>) -> Self {
        Self {
            text: text.into(),
            terms: None,
            source: "the system".into(),
            input_format: None,
            vars: None,
            weight: None,
            convention: None,
            order: None,
            basis: Basis::Reduced,
            homogenize: false,
            degree_bound: None,
            field: None,
            p: None,
            extension: None,
            precision: None,
            cap: None,
            digits: None,
            parameter: None,
            algorithm: None,
            rewriting: None,
            tracking: Tracking::Interval,
            route: Route::Auto,
            certify: false,
            memory_limit: None,
            explain: false,
            coefficient: None,
            initial_ideal: false,
            hilbert: false,
            tropical_variety: false,
            integral: false,
            series: false,
            max_cells: None,
            bases: false,
            symmetry: Vec::new(),
            no_faces: false,
            prevariety: false,
            tropical_basis: false,
        }
    }

    /// The same for a system in either form.
    pub fn of(system: Given) -> Self {
        match system {
            Given::Text(text) => Self::new(text),
            Given::Terms(terms) => Self {
                terms: Some(terms),
                ..Self::new("")
            },
        }
    }

    /// A request with the same system, read in the same way and under the same limit on memory.
    pub(super) fn system_alone(&self) -> Self {
        Self {
            terms: self.terms.clone(),
            source: self.source.clone(),
            input_format: self.input_format,
            vars: self.vars.clone(),
            field: self.field,
            p: self.p.clone(),
            extension: self.extension.clone(),
            parameter: self.parameter.clone(),
            precision: self.precision,
            cap: self.cap,
            memory_limit: self.memory_limit,
            ..Self::new(&self.text)
        }
    }

    /// Whether its precision leaves no coefficient exact.
    pub(super) fn rounds_all(&self) -> bool {
        self.precision.is_some() && self.cap != Some(f5::Cap::Quotients)
    }

    pub(super) fn prime(&self) -> Integer {
        self.p.clone().unwrap_or(2.into())
    }

    pub(super) fn parameter(&self) -> &str {
        self.parameter.as_deref().unwrap_or("t")
    }

    pub(super) fn explains(&self) -> bool {
        self.explain || self.coefficient.is_some()
    }

    /// Refuses what would otherwise be ignored.
    pub(super) fn check(&self) -> Result<()> {
        let field = self.field.unwrap_or(Field::Q);
        let is_exact = field == Field::Q;
        self.tracking.check_for_bases()?;
        ensure!(
            self.rewriting.is_none()
                || self
                    .algorithm
                    .is_none_or(|algorithm| algorithm == Algorithm::F5),
            "--rewriting is a rule of --algorithm f5"
        );
        ensure!(
            !is_exact || self.precision.is_none(),
            "--precision needs --field Qp, Fpt or Qt; Q is exact"
        );
        ensure!(
            !is_exact || self.tracking == Tracking::Interval,
            "--tracking optimal needs --field Qp, Fpt or Qt; Q is exact"
        );
        ensure!(
            !is_exact || !self.explains(),
            "--explain needs --field Qp, Fpt or Qt; Q is exact, and loses no digit"
        );
        ensure!(
            matches!(self.route, Route::Auto | Route::Fractions | Route::Direct)
                || !self.explains(),
            "--explain follows the steps of an --algorithm, which --route {} does not run",
            self.route
        );
        ensure!(
            is_exact
                || self.digits.is_some()
                || matches!(self.route, Route::Auto | Route::Quotient | Route::Direct),
            "--route {} needs --field Q",
            self.route
        );
        ensure!(
            field != Field::Qt || self.p.as_ref().is_none_or(|p| *p == 0),
            "--field Qt has no prime; use --field Fpt for series over F_p"
        );
        ensure!(
            self.tracking == Tracking::Interval
                || matches!(self.basis, Basis::Reduced | Basis::Lex),
            "--tracking optimal gives the reduced basis, not --basis {}",
            self.basis
        );
        ensure!(
            matches!(self.route, Route::Auto | Route::Fractions | Route::Direct)
                || !self.names_its_steps(),
            "--route {} runs no --algorithm and gives no signature basis",
            self.route
        );
        ensure!(
            self.basis != Basis::Solutions,
            "--basis solutions is for sweeps; `solve` gives those of one system"
        );
        ensure!(
            self.basis != Basis::Lex || self.degree_bound.is_none(),
            "--basis lex needs the whole tropical basis, so it takes no --degree-bound"
        );
        let prime = self.prime();
        ensure!(
            prime.significant_bits() <= 4096,
            "--p passes the limit of 4096 bits"
        );
        check_precision("--digits", self.digits.unwrap_or(1), field, &prime)?;
        check_precision("--precision", self.precision.unwrap_or(1), field, &prime)
    }

    /// `None` for the fastest.
    pub(super) fn library_route(&self) -> Option<f5::Route> {
        // At finite precision the losses of a minimal basis are those of the algorithm.
        let is_inexact_minimal =
            self.basis == Basis::Minimal && self.field.is_some_and(|field| field != Field::Q);
        match self.route {
            Route::Auto if self.tracking == Tracking::Optimal => None,
            Route::Auto => (self.names_its_steps() || is_inexact_minimal || self.explains())
                .then_some(f5::Route::Direct),
            Route::Fractions | Route::Direct => Some(f5::Route::Direct),
            Route::Modular => Some(f5::Route::Modular),
            Route::Sparse => Some(f5::Route::Sparse),
            Route::Quotient => Some(f5::Route::Quotient),
        }
    }

    /// Whether the answer depends on the algorithm, so that no other route may stand in for it.
    fn names_its_steps(&self) -> bool {
        self.algorithm.is_some() || self.rewriting.is_some() || self.basis == Basis::Signature
    }
}
