//! `gb`: the tropical basis of a user's own system.

mod answer;

use std::path::PathBuf;

use answer::Answer;
use anyhow::{Context, Result, anyhow, bail, ensure};
use clap::ValueEnum;
use f5::{
    Error, GroebnerBasis, InexactField, Laurent, Options, Polynomial, PrimeField, Rationals, Ring, SystemText,
    ValuedField,
};
use padic::Qp;
use rug::{Integer, Rational};

use crate::choices::{Algorithm, Basis, Field, Order, Tracking, Weight, choice};
use crate::commands::set_threads;
use crate::files::{print, read_text};
use crate::progress::Progress;

/// The size of `p^N` at most.
const MAX_PRECISION_BITS: u64 = 1 << 22;

/// A product of series costs N^2.
const MAX_SERIES_PRECISION: i64 = 5000;

choice!(Convention {
    /// The leading term has the least val(a) + w·u
    Min = "min",
    /// The leading term has the greatest w·u - val(a)
    Max = "max",
});

choice!(Route {
    /// The fastest; but fractions if --algorithm or the signature basis is asked for
    Auto = "auto",
    /// The algorithm itself, in plain fractions
    Fractions = "fractions",
    /// Images modulo word-size primes
    Modular = "modular",
});

choice!(Format {
    /// A list that pastes into Sage and reads back in
    Text = "text",
    Json = "json",
});

#[derive(clap::Args)]
pub struct Arguments {
    /// The polynomials, one a line or between commas; - reads standard input
    file: PathBuf,
    /// The variables, greatest first [default: those of the file]
    #[arg(long, value_name = "x,y,z")]
    vars: Option<String>,
    /// One rational for each variable [default: all 0]
    #[arg(long, allow_hyphen_values = true)]
    weight: Option<Weight>,
    /// How to read the weight
    #[arg(long, default_value = "min")]
    convention: Convention,
    /// The monomial order that breaks ties
    #[arg(long, default_value = "grevlex")]
    order: Order,
    /// Which basis to print
    #[arg(long, default_value = "reduced")]
    basis: Basis,
    /// Homogenize with a new last variable, whose weight is 0 unless --weight gives it
    #[arg(long)]
    homogenize: bool,
    /// Stop after this degree
    #[arg(long, value_name = "D")]
    degree_bound: Option<u32>,
    /// The field of the coefficients
    #[arg(long, default_value = "Q")]
    field: Field,
    /// The prime [default: 2]
    #[arg(long, allow_hyphen_values = true)]
    p: Option<Integer>,
    /// Each coefficient without an O(..) of its own is known to O(p^N) or O(t^N)
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(i64).range(1..=100_000))]
    precision: Option<i64>,
    /// The name of the parameter of Laurent series
    #[arg(long, default_value = "t", value_name = "NAME")]
    parameter: String,
    /// The algorithm [default: f5]
    #[arg(long)]
    algorithm: Option<Algorithm>,
    /// How precision is tracked
    #[arg(long, default_value = "interval")]
    tracking: Tracking,
    /// How to compute over Q
    #[arg(long, default_value = "auto")]
    route: Route,
    /// Prove a modular result over Q
    #[arg(long)]
    certify: bool,
    /// Also give the initial ideal over the residue field
    #[arg(long)]
    initial_ideal: bool,
    /// Also give the Hilbert series, the dimension and the degree
    #[arg(long)]
    hilbert: bool,
    /// Also say whether the weight lies in the tropical variety
    #[arg(long)]
    tropical_variety: bool,
    /// How to print the result
    #[arg(long, default_value = "text")]
    format: Format,
    /// Worker threads [default: all cores]
    #[arg(long, value_name = "N")]
    threads: Option<String>,
}

impl Arguments {
    pub fn run(self) -> Result<()> {
        self.check()?;
        set_threads(self.threads.as_deref())?;
        let prime = self.p.clone().unwrap_or(2.into());
        // An inverse gets spare terms, as a later factor 1/t^k may use them up.
        let terms = 2 * self.precision.unwrap_or(32) as u32 + 16;
        let progress = Progress::messages();
        let bar = progress.bar.clone();
        let options = (Options::default().algorithm(self.algorithm.unwrap_or(Algorithm::F5).library()))
            .degree_bound(self.degree_bound)
            .certify(self.certify)
            .on_matrix(move |m| {
                bar.set_message(format!(
                    "degree {}: {} x {} matrix ({})",
                    m.degree,
                    m.rows,
                    m.columns,
                    answer::stage_name(m.stage)
                ))
            });
        let answer = match self.field {
            Field::Q if prime == 0 => self.exact(Rationals::trivial(), "Q with the trivial valuation".into(), &options),
            Field::Q => self.exact(
                Rationals::p_adic(&prime).context("--p")?,
                format!("Q with the {prime}-adic valuation"),
                &options,
            ),
            Field::Qp => self.inexact(Qp::new(&prime).context("--p")?, format!("Q_{prime}"), &options),
            Field::Fpt => {
                let field = Laurent::new(PrimeField::new(&prime).context("--p")?, &self.parameter, terms)
                    .context("--parameter")?;
                self.inexact(field, format!("F_{prime}(({}))", self.parameter), &options)
            }
            Field::Qt => self.inexact(
                Laurent::new(Rationals::trivial(), &self.parameter, terms).context("--parameter")?,
                format!("Q(({}))", self.parameter),
                &options,
            ),
        }?;
        drop(progress);
        print(if self.format == Format::Json { serde_json::to_string(&answer)? } else { answer.to_string() })
    }

    /// Refuses flags that would otherwise be ignored.
    fn check(&self) -> Result<()> {
        let is_exact = self.field == Field::Q;
        ensure!(!is_exact || self.precision.is_none(), "--precision needs --field Qp, Fpt or Qt; Q is exact");
        ensure!(
            !is_exact || self.tracking == Tracking::Interval,
            "--tracking optimal needs --field Qp, Fpt or Qt; Q is exact"
        );
        ensure!(is_exact || self.route == Route::Auto, "--route needs --field Q");
        ensure!(
            self.field != Field::Qt || self.p.as_ref().is_none_or(|p| *p == 0),
            "--field Qt has no prime; use --field Fpt for series over F_p"
        );
        ensure!(
            self.tracking == Tracking::Interval || self.basis == Basis::Reduced,
            "--tracking optimal gives the reduced basis, not --basis {}",
            self.basis
        );
        ensure!(
            self.route != Route::Modular || !self.needs_fractions(),
            "--route modular runs no --algorithm and gives no signature basis"
        );
        ensure!(
            self.field == Field::Qp || self.precision <= Some(MAX_SERIES_PRECISION),
            "--precision passes the limit of {MAX_SERIES_PRECISION} for series"
        );
        let bits = u64::from(self.p.as_ref().map_or(2, Integer::significant_bits));
        ensure!(bits <= 4096, "--p passes the limit of 4096 bits");
        ensure!(
            bits * self.precision.unwrap_or(0) as u64 <= MAX_PRECISION_BITS,
            "--precision: p^N passes the limit of 2^22 bits"
        );
        Ok(())
    }

    fn needs_fractions(&self) -> bool {
        self.algorithm.is_some() || self.basis == Basis::Signature
    }

    fn exact(&self, field: Rationals, name: String, options: &Options) -> Result<Answer> {
        let (ring, system) = self.read(field, SystemText::read)?;
        let basis = match self.route {
            Route::Modular => ring.modular_basis(&system, options)?,
            Route::Auto if !self.needs_fractions() => ring.fast_basis(&system, options)?,
            _ => self.step_by_step(&ring, &system, options)?,
        };
        Answer::new(self, name, &basis, Rational::to_string)
    }

    fn inexact<F: InexactField>(&self, field: F, name: String, options: &Options) -> Result<Answer> {
        let (ring, system) = self.read(field, |text, ring| {
            self.precision.map_or_else(|| text.read(ring), |n| text.read_with_precision(ring, n))
        })?;
        let has_precision =
            system.iter().flat_map(Polynomial::terms).any(|(_, c)| ring.field().absolute_precision(c).is_some());
        ensure!(
            has_precision || self.precision.is_some(),
            "--field {} needs --precision N, or coefficients with their own O(..)",
            self.field
        );
        let answer = || {
            let basis = if self.tracking == Tracking::Optimal {
                ring.optimal_basis(&system, options)
            } else {
                self.step_by_step(&ring, &system, options)
            };
            Answer::new(self, name, &basis?, |c| ring.field().representative(c))
        };
        answer().map_err(|error| match error.downcast_ref() {
            Some(Error::Undecided { .. } | Error::IllConditioned { .. }) => {
                anyhow!("{error}; give the input more digits (--precision)")
            }
            _ => error,
        })
    }

    fn step_by_step<F: ValuedField>(
        &self,
        ring: &Ring<F>,
        system: &[Polynomial<F::Element>],
        options: &Options,
    ) -> f5::Result<GroebnerBasis<F>> {
        let basis = ring.groebner_basis(system, options)?;
        if self.basis == Basis::Reduced { basis.to_reduced(options) } else { Ok(basis) }
    }

    /// The ring and the homogeneous system that the file and the flags describe.
    fn read<F: ValuedField>(
        &self,
        field: F,
        read: impl Fn(&SystemText, &Ring<F>) -> f5::Result<System<F>>,
    ) -> Result<(Ring<F>, System<F>)> {
        let place =
            || if self.file.as_os_str() == "-" { "standard input".into() } else { self.file.display().to_string() };
        let text = SystemText::new(&read_text(&self.file)?).with_context(place)?;
        let mut variables = match &self.vars {
            Some(list) => f5::parse_variables(list).context("--vars")?,
            None => text.variables(&field).with_context(place)?,
        };
        let mut weight = self.weight.clone().map_or_else(|| vec![Rational::new(); variables.len()], |weight| weight.0);
        if self.homogenize {
            let names = ["h".to_owned()].into_iter().chain((0..).map(|i| format!("h{i}")));
            let name = names.into_iter().find(|name| !variables.contains(name) && field.constant(name).is_none());
            weight.extend((weight.len() == variables.len()).then(Rational::new));
            variables.extend(name);
        }
        if self.convention == Convention::Max {
            weight.iter_mut().for_each(|w| *w *= -1);
        }
        let ring = Ring::new(field, variables, Weight(weight).order(self.order).context("--weight")?)?;
        let mut system = read(&text, &ring).with_context(place)?;
        if self.homogenize {
            system = system.iter().map(|f| ring.homogenize(f)).collect::<f5::Result<_>>().with_context(place)?;
        }
        if let Some(i) = system.iter().position(|f| !f.is_homogeneous()) {
            let (line, shown) = (text.line(i).unwrap_or(0), ring.format(&system[i]));
            let more = if shown.chars().count() > 120 { " ..." } else { "" };
            bail!(
                "{}: line {line}: polynomial {}, {shown:.120}{more}, is not homogeneous; use --homogenize",
                place(),
                i + 1
            );
        }
        Ok((ring, system))
    }
}

type System<F> = Vec<Polynomial<<F as ValuedField>::Element>>;
