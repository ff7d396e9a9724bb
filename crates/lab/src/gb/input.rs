//! What a request and its text say together: the field, the order and the system.

use f5::{
    AnyField, AnyFunctions, AnyNumber, Cap, DeclaredField, FieldKind, Header, InexactField,
    Laurent, Monomial, Polynomial, PrimeField, Rationals, Ring, SystemText, TieBreak, Valuation,
    ValuedField,
};
use padic::{Extension, Qp};
use rug::Rational;

use super::terms::{self, Plain};
use super::{Convention, InputFormat, Request, Term};
use crate::error::{Context, bail, ensure};
use crate::{Basis, Field, Order, Result, Weight};

/// A text, with its request completed by what the text says.
pub(super) struct Input {
    pub text: SystemText,
    terms: Option<Vec<Vec<Term>>>,
    /// The request, without its text.
    pub request: Request,
    /// That of the request.
    pub extension: Option<Extension>,
    /// The precision that the request itself gave.
    given_precision: Option<i64>,
    /// Whether no coefficient has a precision of its own.
    pub is_exact: bool,
    /// Whether each polynomial must have the same degree in every lift, as it must for a basis.
    pub needs_degrees: bool,
}

/// A system in its ring, whose order is degree-first if the system is not homogeneous.
pub(super) struct System<F: ValuedField> {
    pub ring: Ring<F>,
    pub polynomials: Vec<Polynomial<F::Element>>,
    pub warnings: Vec<String>,
}

impl<F: ValuedField> System<F> {
    /// `None` if every coefficient is exact.
    pub fn least_precision(&self) -> Option<i64> {
        let terms = self.polynomials.iter().flat_map(Polynomial::terms);
        terms
            .filter_map(|(_, c)| self.ring.field().absolute_precision(c))
            .min()
    }
}

const BY_WEIGHT: &str = "the order then compares degrees before the weight, and its basis does not give the initial ideal";

fn field_of(declared: &DeclaredField) -> Option<Field> {
    match declared.kind {
        FieldKind::Rational => Some(Field::Q),
        FieldKind::Padic => Some(Field::Qp),
        FieldKind::Series => Some(if declared.prime == 0 {
            Field::Qt
        } else {
            Field::Fpt
        }),
        _ => None,
    }
}

impl Input {
    pub fn new(given: &Request) -> Result<Self> {
        let text = match given.input_format {
            _ if given.terms.is_some() => Ok(SystemText::default()),
            Some(format) => SystemText::with_format(&given.text, format.library()),
            None => SystemText::new(&given.text),
        };
        let text = text.context(&given.source)?;
        let mut request = Request {
            text: String::new(),
            ..given.clone()
        };
        let terms = request.terms.take();
        let is_exact = !text.has_precisions()
            && terms
                .iter()
                .flatten()
                .flatten()
                .all(|term| term.precision.is_none());
        request.input_format = InputFormat::of(text.format());
        if request.extension.is_some() {
            let field = *request.field.get_or_insert(Field::Qp);
            ensure!(
                field == Field::Qp,
                "--extension names an extension of Q_p, so it takes no --field {field}"
            );
        }
        // A ring that disagrees with the request is refused when the polynomials are read.
        if let Some(ring) = text
            .ring_field()
            .filter(|ring| ring.kind != FieldKind::Rational)
        {
            let field = *request
                .field
                .get_or_insert(field_of(ring).unwrap_or(Field::Q));
            if field_of(ring).unwrap_or(Field::Fpt) == field {
                request.p = request.p.or(Some(ring.prime.clone()));
                request.parameter = request.parameter.or(ring.parameter.clone());
                request.extension = request
                    .extension
                    .or(ring.extension.as_ref().map(Extension::polynomials));
                if request.precision.is_none() {
                    request.precision = ring.precision;
                    request.cap = ring.cap;
                }
            } else {
                text.read(&Ring::new(
                    Rationals::trivial(),
                    Vec::<String>::new(),
                    f5::TermOrder::grevlex(0),
                )?)
                .context(&given.source)?;
            }
        }
        if let Some(call) = text.tropical_call().filter(|_| request.p.is_none()) {
            request.p.clone_from(&call.prime);
        }
        if let Some(header) = text.header() {
            follow_header(&mut request, header, &text)?;
        }
        if request.digits.is_some() {
            ensure!(
                given.precision.is_none() && is_exact,
                "--digits is for exact input; with --precision or O(..) terms, the input itself sets the digits"
            );
            request.precision = None;
            request.cap = None;
        }
        if request.digits.is_some()
            && given.field.is_none()
            && request.field.is_none_or(|field| field == Field::Q)
        {
            request.field = Some(Field::Qp);
        }
        request.check()?;
        let extension = extension(&mut request, given, &text)?;
        Ok(Self {
            text,
            extension,
            terms,
            is_exact,
            request,
            given_precision: given.precision,
            needs_degrees: true,
        })
    }

    /// The parts of a request that solving uses.
    pub fn to_solve(given: &Request) -> Result<Self> {
        ensure!(
            !given.series || given.precision.is_some() && given.cap.is_none(),
            "--series needs --precision N, which says that each monomial that is not written has a coefficient O(p^N)"
        );
        let plain = Request {
            digits: given.digits,
            integral: given.integral || given.series,
            series: given.series,
            basis: Basis::Lex,
            ..given.system_alone()
        };
        let input = match Self::new(&plain) {
            // A precision without a field, in the request or in the text, can only mean Q_p here.
            Err(_) if plain.field.is_none() && plain.precision.is_some() => Self::new(&Request {
                field: Some(Field::Qp),
                ..plain
            })?,
            input => input?,
        };
        ensure!(
            input.request.prime() != 0,
            "solving needs a prime; give --p"
        );
        Ok(Self {
            needs_degrees: false,
            ..input
        })
    }

    /// The parts of a request that a complex or a variety uses. A header's weight and convention play no part.
    pub fn for_geometry(given: &Request, allows_laurent: bool) -> Result<Self> {
        let mut input = Self::new(&Request {
            tracking: given.tracking,
            certify: given.certify,
            ..given.system_alone()
        })?;
        if let Some(field) = &input.extension {
            bail!(
                "the Gröbner complex and the tropical variety are not computed over an extension such as {field}"
            );
        }
        input.request.weight = None;
        input.request.convention = input.convention_of_call(given)?.or(given.convention);
        if allows_laurent {
            let is_settled = given.vars.is_some();
            input.text.allow_laurent(if is_settled {
                ""
            } else {
                input.request.parameter()
            });
        }
        input.needs_degrees = false;
        Ok(input)
    }

    /// That of the text's tropical call, whose valuation and convention the request must not contradict.
    fn convention_of_call(&self, given: &Request) -> Result<Option<Convention>> {
        let Some(call) = self.text.tropical_call() else {
            return Ok(None);
        };
        let source = &given.source;
        if let Some(prime) = &call.prime {
            let field = self.request.field.unwrap_or(Field::Q);
            let valuation = if *prime == 0 {
                "trivial".into()
            } else {
                format!("{prime}-adic")
            };
            ensure!(
                self.request.prime() == *prime && matches!(field, Field::Q | Field::Qp),
                "{source}: its tropical call takes the {valuation} valuation; leave out --p and --field, or delete the call"
            );
        }
        let convention = if call.is_max {
            Convention::Max
        } else {
            Convention::Min
        };
        ensure!(
            given.convention.is_none_or(|given| given == convention),
            "{source}: its tropical call takes the {convention} convention; leave out --convention, or delete the call"
        );
        Ok(Some(convention))
    }

    pub fn has_no_precision(&self) -> bool {
        self.request.precision.is_none() && self.is_exact
    }

    pub fn field_to_solve(&self) -> Field {
        self.request.field.unwrap_or(if self.has_no_precision() {
            Field::Q
        } else {
            Field::Qp
        })
    }

    pub fn padics(&self) -> Result<Qp> {
        Qp::new(self.request.prime()).context("--p")
    }

    /// Q_p, or the extension of it.
    pub fn local_field(&self) -> Result<AnyField> {
        Ok(match &self.extension {
            Some(field) => AnyField::Extension(field.clone()),
            None => AnyField::Qp(self.padics()?),
        })
    }

    /// The field of series that the request names, in which the inverse of an exact one has so many terms.
    pub fn series(&self, terms: u32) -> Result<AnyField> {
        let parameter = self.request.parameter();
        let field = if self.request.field == Some(Field::Qt) {
            Laurent::new(Rationals::trivial(), parameter, terms).map(AnyField::Qt)
        } else {
            let base = PrimeField::new(self.request.prime()).context("--p")?;
            Laurent::new(base, parameter, terms).map(AnyField::Fpt)
        };
        field.context("--parameter")
    }

    /// The system over the rational functions that lie in those series.
    pub fn functions(&self, terms: u32) -> Result<System<AnyFunctions>> {
        self.exact(AnyFunctions::new(self.series(terms)?).expect("a field of series"))
    }

    /// The name of the coefficients of those series.
    pub fn residues_name(&self) -> String {
        match self.request.field {
            Some(Field::Qt) => "Q".into(),
            _ => format!("F_{}", self.request.prime()),
        }
    }

    /// The system over Q. A ring over Q_p is read in its own field, where these coefficients are exact.
    pub fn rational(&self, field: &Qp) -> Result<System<Rationals>> {
        let rationals = Rationals::p_adic(field.prime())?;
        if self
            .text
            .ring_field()
            .is_none_or(|ring| ring.kind == FieldKind::Rational)
        {
            return self.exact(rationals);
        }
        let System {
            ring: padic,
            polynomials,
            warnings,
        } = self.exact(AnyField::Qp(field.clone()))?;
        let ring = Ring::new(rationals, padic.variables(), padic.order().clone())?;
        let lift = |f: &Polynomial<AnyNumber>| {
            ring.polynomial(
                f.terms()
                    .iter()
                    .map(|(m, c)| (m.clone(), c.as_padic().lift())),
            )
        };
        Ok(System {
            polynomials: polynomials.iter().map(lift).collect::<f5::Result<_>>()?,
            ring,
            warnings,
        })
    }

    /// The system, if it came as terms.
    fn given_terms<F: Plain>(
        &self,
        ring: &Ring<F>,
        cap: Option<(i64, Cap)>,
    ) -> Option<Result<System<F>>> {
        // The homogenizing variable has the exponent 0, until the system is homogenized.
        let further = self.request.homogenize.then_some(0);
        let in_ring = |term: &Term| Term {
            monomial: Monomial::new(term.monomial.exponents().iter().copied().chain(further)),
            ..term.clone()
        };
        let read = |given: &Vec<Term>| {
            let given: Vec<Term> = given.iter().map(in_ring).collect();
            terms::read(ring, &given, self.request.parameter(), cap)
        };
        let polynomials = self.terms.as_ref()?.iter().map(read).collect::<Result<_>>();
        Some(polynomials.and_then(|polynomials| self.system(ring.clone(), polynomials)))
    }

    pub fn exact<F: Plain>(&self, field: F) -> Result<System<F>> {
        let ring = self.ring(field)?;
        if let Some(system) = self.given_terms(&ring, None) {
            return system;
        }
        let polynomials = self.text.read(&ring).context(&self.request.source)?;
        self.system(ring, polynomials)
    }

    pub fn inexact(&self, field: AnyField) -> Result<System<AnyField>> {
        let request = &self.request;
        let ring = self.ring(field)?;
        let cap = request.precision.zip(request.cap.or(Some(Cap::Absolute)));
        if let Some(system) = self.given_terms(&ring, cap) {
            let is_determined = !self.is_exact
                || request.precision.is_some()
                || request.field != Some(Field::Qp)
                || self.extension.is_some();
            ensure!(
                is_determined,
                "the field Qp needs a precision for exact coefficients"
            );
            return system;
        }
        let read = |precision: Option<i64>| {
            let polynomials = match (precision, request.cap) {
                (None, _) => self.text.read(&ring),
                (Some(precision), _) if request.digits.is_some() => {
                    self.read_and_round(&ring, precision)
                }
                (Some(precision), Some(cap)) => self.text.read_capped(&ring, precision, cap),
                (Some(precision), None) => self.text.read_with_precision(&ring, precision),
            };
            polynomials.context(&request.source)
        };
        let count = |polynomials: &[Polynomial<AnyNumber>], is_exact: bool| {
            let coefficients = polynomials.iter().flat_map(Polynomial::terms);
            coefficients
                .filter(|(_, c)| ring.field().absolute_precision(c).is_none() == is_exact)
                .count()
        };
        let polynomials = read(request.precision)?;
        let is_ours = self.text.header().is_some();
        if request.precision.is_none()
            && count(&polynomials, false) == 0
            && !is_ours
            && self.extension.is_none()
        {
            let field = request.field.unwrap_or(Field::Q);
            bail!("the field {field} needs --precision N, or coefficients with their own O(..)");
        }
        let mut warnings = Vec::new();
        if self.given_precision.is_none() && !is_ours && self.text.has_precisions() {
            let bare = count(&read(None)?, true);
            let rounding = request.precision.filter(|_| request.rounds_all());
            let reading = rounding.map_or("exact".into(), |n| {
                format!("known to the ring's precision, {n}")
            });
            warnings.extend((bare > 0).then(|| {
                format!(
                    "{bare} coefficient(s) have no O(..) and are taken as {reading}, beside others that have one; Sage prints \
                     1 + O(3^2) as nothing, so set their precision with --precision if it is lower"
                )
            }));
        }
        let mut system = self.system(ring.clone(), polynomials)?;
        system.warnings.extend(warnings);
        Ok(system)
    }

    /// The warning that the request sets aside the precision of the text's ring.
    fn overruled_precision(&self) -> Option<String> {
        let ring = self.text.ring_field()?;
        let own = ring.precision?;
        if self.request.digits.is_some() {
            return Some(format!(
                "--digits takes every coefficient as exact, and so ignores the ring's precision, {own}"
            ));
        }
        let given = self.given_precision?;
        if given != own {
            return Some(format!(
                "--precision {given} replaces the ring's precision, {own}"
            ));
        }
        let cap = self.request.cap.unwrap_or(Cap::Absolute);
        (Some(cap) != ring.cap).then(|| {
            format!("--precision {given} is an absolute precision, and replaces the ring's, which is not")
        })
    }

    /// An exact system to this precision. Terms that cancel are exact zeros, and do not become balls.
    fn read_and_round(
        &self,
        ring: &Ring<AnyField>,
        precision: i64,
    ) -> f5::Result<Vec<Polynomial<AnyNumber>>> {
        let field = ring.field();
        let rounded = |(monomial, c): &(Monomial, AnyNumber)| {
            let known = field
                .absolute_precision(c)
                .map_or(precision, |own| own.min(precision));
            (monomial.clone(), field.with_precision(c, known))
        };
        self.text
            .read(ring)?
            .iter()
            .map(|f| ring.polynomial(f.terms().iter().map(rounded)))
            .collect()
    }

    fn ring<F: ValuedField>(&self, field: F) -> Result<Ring<F>> {
        let request = &self.request;
        let mut variables = match &request.vars {
            Some(names) => names.clone(),
            None => self.text.variables(&field).context(&request.source)?,
        };
        let mut weight = request
            .weight
            .clone()
            .map_or_else(|| vec![Rational::new(); variables.len()], |weight| weight.0);
        if request.homogenize {
            let mut names = ["h".to_owned()]
                .into_iter()
                .chain((0..).map(|i| format!("h{i}")));
            let name =
                names.find(|name| !variables.contains(name) && field.constant(name).is_none());
            weight.extend((weight.len() == variables.len()).then(Rational::new));
            variables.extend(name);
        }
        if request.convention == Some(Convention::Max) {
            weight.iter_mut().for_each(|w| *w *= -1);
        }
        let order = Weight(weight)
            .order(request.order.unwrap_or(Order::Grevlex))
            .context("--weight")?;
        Ok(Ring::new(field, variables, order)?)
    }

    fn system<F: ValuedField>(
        &self,
        mut ring: Ring<F>,
        mut polynomials: Vec<Polynomial<F::Element>>,
    ) -> Result<System<F>> {
        let mut warnings = if self.terms.is_some() {
            Vec::new()
        } else {
            self.text.warnings(&ring, &polynomials)
        };
        if self.request.vars.is_none() {
            let generators = self.extension.as_ref().map(Extension::names);
            warnings.extend(
                self.text
                    .variable_warnings_beside(&generators.unwrap_or_default()),
            );
        }
        warnings.extend(self.overruled_precision());
        let place = |i: usize| {
            let line = self
                .text
                .line(i)
                .map(|line| format!("line {line}: "))
                .unwrap_or_default();
            format!("{}: {line}polynomial {}", self.request.source, i + 1)
        };
        let mut first_affine = None;
        for (i, f) in polynomials.iter_mut().enumerate() {
            if self.request.homogenize {
                *f = ring.homogenize(f).with_context(|| place(i))?;
            } else if !f.is_homogeneous() {
                let is_known =
                    |c: &F::Element| matches!(ring.field().valuation(c), Valuation::Known(_));
                ensure!(
                    !self.needs_degrees
                        || f.terms()
                            .iter()
                            .any(|(m, c)| Some(m.degree()) == f.degree() && is_known(c)),
                    "{} is not homogeneous, and its terms of highest degree may be zero, so drop them or give them more digits",
                    place(i)
                );
                first_affine = first_affine.or(Some(i));
            }
        }
        let request = &self.request;
        let refusals = [
            (request.initial_ideal, "--initial-ideal", BY_WEIGHT),
            (request.tropical_variety, "--tropical-variety", BY_WEIGHT),
            (
                request.degree_bound.is_some(),
                "--degree-bound",
                "elements of low degree can then come from any higher one",
            ),
        ];
        if let Some((_, flag, reason)) = refusals.iter().find(|(is_asked, ..)| *is_asked) {
            if let Some(i) = first_affine {
                bail!(
                    "{} is not homogeneous, so {flag} has no meaning: {reason}; use --homogenize",
                    place(i)
                );
            }
            ensure!(
                request.basis != Basis::Lex,
                "{flag} is about the tropical basis, not --basis lex"
            );
        }
        if first_affine.is_some() || request.basis == Basis::Lex {
            ring = Ring::new(
                ring.field().clone(),
                ring.variables(),
                ring.order().clone().degree_first(),
            )?;
        }
        Ok(System {
            ring,
            polynomials,
            warnings,
        })
    }
}

/// The extension that a request names. What it took from a text over Q or Q_p counted powers of p, and is multiplied by e.
fn extension(
    request: &mut Request,
    given: &Request,
    text: &SystemText,
) -> Result<Option<Extension>> {
    let Some(polynomials) = &request.extension else {
        return Ok(None);
    };
    let base = Qp::new(request.prime()).context("--p")?;
    let field = Extension::new(&base, polynomials).context("--extension")?;
    ensure!(
        given.parameter.is_none(),
        "--parameter names the parameter of series; in an extension, write its generators"
    );
    if given.extension.is_some() && given.vars.is_none() {
        check_generators(&field, text).context(&given.source)?;
    }
    let e = field.ramification_index();
    if given.precision.is_none()
        && text
            .ring_field()
            .is_some_and(|ring| ring.extension.is_none())
    {
        request.precision = request.precision.map(|precision| precision * i64::from(e));
    }
    match text.header().map(|header| &header.field.extension) {
        Some(Some(own)) => ensure!(
            *own == field,
            "{}: its header names the field {own}, and not {field}; leave out --extension and --p, or delete the header",
            given.source
        ),
        Some(None) if given.weight.is_none() => request
            .weight
            .iter_mut()
            .flat_map(|weight| &mut weight.0)
            .for_each(|w| *w *= e),
        _ => {}
    }
    Ok(Some(field))
}

/// Refuses a generator that the text may mean as a variable: one that it declares, one of x, y and z, its only name,
/// or a neighbour of a variable, as a is of b and x1 of x2.
fn check_generators(field: &Extension, text: &SystemText) -> Result<()> {
    let generators = field.names();
    let names = text.variables(&Rationals::trivial()).unwrap_or_default();
    let is_generator = |name: &&String| generators.contains(&name.as_str());
    let are_neighbours = |a: &str, b: &str| match (a.as_bytes(), b.as_bytes()) {
        ([stem @ .., i], [other @ .., j]) => stem == other && i.abs_diff(*j) == 1,
        _ => false,
    };
    let variables = || names.iter().filter(|name| !is_generator(name));
    let is_doubtful = |name: &&String| {
        text.declared_variables().is_some()
            || ["x", "y", "z"].contains(&name.as_str())
            || variables().next().is_none()
            || variables().any(|variable| are_neighbours(name, variable))
    };
    match names.iter().filter(is_generator).find(is_doubtful) {
        Some(name) => bail!(
            "{name} may be a variable here, or the generator of --extension; rename the generator, or list the variables (--vars)"
        ),
        None => Ok(()),
    }
}

/// Fills the gaps of a request from the header of one of our answers.
fn follow_header(request: &mut Request, header: &Header, text: &SystemText) -> Result<()> {
    let field = *request
        .field
        .get_or_insert(field_of(&header.field).unwrap_or(Field::Q));
    let has_prime = field != Field::Qt
        && (header.field.prime != 0
            || field == Field::Q && header.field.kind == FieldKind::Rational);
    request.p = request
        .p
        .take()
        .or(has_prime.then(|| header.field.prime.clone()));
    request.parameter = request.parameter.take().or(header.field.parameter.clone());
    if let Some(own) = &header.field.extension {
        ensure!(
            field == Field::Qp,
            "{}: its header names the field {own}, so it takes no --field {field}",
            request.source
        );
        request.extension.get_or_insert(own.polynomials());
    }
    request
        .order
        .get_or_insert(if header.tie_break == TieBreak::Lex {
            Order::Lex
        } else {
            Order::Grevlex
        });
    if request.weight.is_some() || header.weight.iter().all(|w| *w == 0) {
        return Ok(());
    }
    let own = if header.is_max {
        Convention::Max
    } else {
        Convention::Min
    };
    let sign: i32 = if *request.convention.get_or_insert(own) == own {
        1
    } else {
        -1
    };
    let mut weight: Vec<Rational> = header.weight.iter().map(|w| w.clone() * sign).collect();
    // A weight belongs to its variable, wherever --vars puts that.
    if let Some(wanted) = &request.vars {
        let listed = text
            .variables(&Rationals::trivial())
            .context(&request.source)?;
        let of = |name: &String| {
            weight
                .get(listed.iter().position(|other| other == name)?)
                .cloned()
        };
        let moved: Option<Vec<Rational>> = wanted.iter().map(of).collect();
        weight = moved.context(
            "--vars names a variable that has no weight in the header; give --weight too",
        )?;
    }
    request.weight = Some(Weight(weight));
    Ok(())
}
