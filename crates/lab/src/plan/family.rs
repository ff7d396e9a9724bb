//! A user's system in which each `?` is a Haar-random coefficient. Those written `?[a]` with one name are the same.

use std::collections::BTreeMap;

use f5::{
    AnyField, InexactField, Laurent, Monomial, Polynomial, Rationals, Ring, SystemText, TermOrder,
    ValuedField,
};
use itertools::{Itertools, izip};
use padic::shorthands::FieldExt;
use rug::{Integer, Rational};

use crate::error::{Context, bail, ensure};
use crate::{Result, Weight};

const MAX_TEXT: usize = 1 << 20;
const MAX_UNKNOWNS: usize = 2000;
const MAX_POWER: i64 = 2000;

/// A coefficient: a sum of exact numbers, some of them times a random one.
#[derive(Clone, Debug, Default, PartialEq)]
struct Coefficient(Vec<Summand>);

/// `factor` times a power of the parameter, and times the random number at a position.
#[derive(Clone, Debug, PartialEq)]
struct Summand {
    factor: Rational,
    power: i64,
    unknown: Option<usize>,
}

impl Coefficient {
    /// Its value at these random numbers. The parameter is the uniformizer.
    fn value<F: ValuedField>(&self, field: &F, unknowns: &[F::Element]) -> F::Element {
        let mut sum = field.zero();
        for Summand {
            factor,
            power,
            unknown,
        } in &self.0
        {
            let mut term = field
                .rational(factor)
                .expect("the plan checked the denominators");
            if *power != 0 {
                term = field.mul(
                    &term,
                    &field
                        .uniformizer_power(*power)
                        .expect("the field names one"),
                );
            }
            if let Some(unknown) = unknown {
                term = field.mul(&term, &unknowns[*unknown]);
            }
            sum = field.add(&sum, &term);
        }
        sum
    }
}

/// A polynomial of the family.
type Terms = BTreeMap<Monomial, Coefficient>;
/// A polynomial in the variables, the parameter and its inverse, with no zero term.
type Exact = BTreeMap<(Monomial, i64), Rational>;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Family {
    pub text: String,
    pub variables: Vec<String>,
    /// The name that stands for the prime, or over series for t.
    pub parameter: Option<String>,
    /// The weight of the text's header, if it has one.
    pub weight: Option<Weight>,
    /// The number of random coefficients that are not in comments.
    pub unknowns: usize,
    pub warnings: Vec<String>,
    polynomials: Vec<Terms>,
}

/// A text, cut at its random coefficients.
struct Template<'a> {
    start: &'a str,
    /// The number of each coefficient, with the text after it. Those of one name have one number.
    marks: Vec<(usize, &'a str)>,
    count: usize,
}

/// Of the text after a `?`: the name in `[a]` that it starts with, and the rest.
fn named(text: &str) -> Option<(&str, &str)> {
    let (name, rest) = text.strip_prefix('[')?.split_once(']')?;
    let is_name =
        !name.trim().is_empty() && name.trim().chars().all(|c| c.is_alphanumeric() || c == '_');
    is_name.then_some((name.trim(), rest))
}

impl<'a> Template<'a> {
    fn new(text: &'a str) -> Self {
        let mut parts = text.split('?');
        let start = parts.next().unwrap_or_default();
        let mut names = Vec::new();
        let mut mark = |part: &'a str| {
            let (name, rest) = named(part).map_or((None, part), |(name, rest)| (Some(name), rest));
            let earlier = name.and_then(|_| names.iter().position(|own| *own == name));
            if earlier.is_none() {
                names.push(name);
            }
            (earlier.unwrap_or(names.len() - 1), rest)
        };
        let marks = parts.map(&mut mark).collect();
        Self {
            start,
            marks,
            count: names.len(),
        }
    }

    /// The text with `number(i)` in the place of the coefficient of number i.
    fn filled(&self, number: &dyn Fn(usize) -> u64) -> String {
        let mut filled = self.start.to_owned();
        for &(mark, part) in &self.marks {
            // Brackets keep it from joining a name or a number beside it.
            let joins_left = filled.ends_with(|c: char| c.is_alphanumeric() || "_.".contains(c));
            let joins_right = part.starts_with(|c: char| c.is_ascii_digit() || "eE.".contains(c));
            if joins_left || joins_right {
                filled += &format!("({})", number(mark));
            } else {
                filled += &number(mark).to_string();
            }
            filled += part;
        }
        filled
    }
}

/// Reads exact polynomials, over Q or with a parameter.
enum Reader {
    Plain(Ring<Rationals>),
    WithParameter(Ring<AnyField>),
}

impl Reader {
    fn new(
        text: &SystemText,
        vars: Option<Vec<String>>,
        parameter: Option<&str>,
    ) -> Result<(Self, Vec<String>)> {
        let field =
            parameter.map(|name| Laurent::new(Rationals::trivial(), name, 1).map(AnyField::Qt));
        let field = field.transpose().context("--parameter")?;
        let listed = match &field {
            Some(field) => text.variables(field)?,
            None => text.variables(&Rationals::trivial())?,
        };
        let variables = vars.unwrap_or_else(|| listed.clone());
        let order = TermOrder::grevlex(variables.len());
        let reader = match field {
            Some(field) => Self::WithParameter(Ring::new(field, variables, order)?),
            None => Self::Plain(Ring::new(Rationals::trivial(), variables, order)?),
        };
        Ok((reader, listed))
    }

    fn variables(&self) -> &[String] {
        match self {
            Self::Plain(ring) => ring.variables(),
            Self::WithParameter(ring) => ring.variables(),
        }
    }

    /// With the warnings about the text.
    fn read(&self, text: &SystemText) -> Result<(Vec<Exact>, Vec<String>)> {
        let ring = match self {
            Self::WithParameter(ring) => ring,
            Self::Plain(ring) => {
                let system = text.read(ring)?;
                let exact = |f: &Polynomial<Rational>| {
                    f.terms()
                        .iter()
                        .map(|(m, c)| ((m.clone(), 0), c.clone()))
                        .collect()
                };
                return Ok((
                    system.iter().map(exact).collect(),
                    text.warnings(ring, &system),
                ));
            }
        };
        let system = text.read(ring)?;
        let mut polynomials = vec![Exact::new(); system.len()];
        for (exact, f) in polynomials.iter_mut().zip(&system) {
            for (monomial, c) in f.terms() {
                let terms = ring
                    .field()
                    .exact_terms(c)
                    .filter(|_| ring.field().absolute_precision(c).is_none());
                for (power, factor) in terms.context(
                    "a swept system may divide only by numbers and by powers of the parameter",
                )? {
                    ensure!(
                        power.abs() <= MAX_POWER,
                        "a power of the parameter passes the limit of {MAX_POWER}"
                    );
                    exact.insert((monomial.clone(), power), factor);
                }
            }
        }
        Ok((polynomials, text.warnings(ring, &system)))
    }

    /// Each monomial that is written, with the coefficient zero. An exact ring would drop a term such as `0*x`,
    /// so the text is read at finite precision.
    fn written_monomials(&self, text: &SystemText) -> Result<Vec<Terms>> {
        let balls = match self {
            Self::Plain(ring) => Ring::new(
                AnyField::Qp(padic::Qp::new(2)?),
                ring.variables(),
                ring.order().clone(),
            )?,
            Self::WithParameter(ring) => ring.clone(),
        };
        let zeros = |f: Polynomial<_>| {
            f.terms()
                .iter()
                .map(|(monomial, _)| (monomial.clone(), Coefficient::default()))
                .collect()
        };
        Ok(text
            .read_with_precision(&balls, 1)?
            .into_iter()
            .map(zeros)
            .collect())
    }
}

/// Warnings of the variables that may have been meant as the prime, or as the name of a random coefficient.
fn doubtful_names(text: &str, variables: &[String]) -> Vec<String> {
    const ADVICE: &str = "list the variables (--vars) to settle it";
    let mut warnings = Vec::new();
    for (name, meaning) in [("p", "the prime"), ("t", "the parameter of series")] {
        if variables.iter().any(|variable| variable == name) {
            warnings.push(format!(
                "{name} is read as a variable, and not as {meaning} (--parameter {name}); {ADVICE}"
            ));
        }
    }
    let is_in_name = |c: char| c.is_alphanumeric() || c == '_';
    let mut after_marks = text.lines().zip(1..).flat_map(|(line, number)| {
        let rests = line.split('?').skip(1);
        rests.filter_map(move |rest| Some((rest.split(|c| !is_in_name(c)).next()?, number)))
    });
    // An index may follow in brackets, and is then spelled otherwise in the variable.
    let starts_variable = |name: &str| {
        let stem = name.trim_end_matches(|c: char| !c.is_alphabetic());
        !stem.is_empty() && variables.iter().any(|variable| variable.starts_with(stem))
    };
    if let Some((name, line)) = after_marks.find(|(name, _)| starts_variable(name)) {
        warnings.push(format!(
            "line {line}: ?{name} is read as a random coefficient times the variable {name}, since a name stands in brackets, as in ?[{name}]; {ADVICE}"
        ));
    }
    warnings
}

/// The weight of the text's header in the min convention, unless it is zero.
fn header_weight(text: &SystemText) -> Option<Weight> {
    let header = text.header()?;
    if header.weight.iter().all(|w| *w == 0) {
        return None;
    }
    let sign = if header.is_max { -1 } else { 1 };
    Some(Weight(
        header.weight.iter().map(|w| w.clone() * sign).collect(),
    ))
}

/// Adds a multiple of one system to another.
fn add_multiple(sum: &mut [Exact], factor: i64, system: &[Exact]) {
    for (sum, f) in sum.iter_mut().zip(system) {
        for (term, c) in f {
            *sum.entry(term.clone()).or_default() += c.clone() * factor;
        }
        sum.retain(|_, c| *c != 0);
    }
}

/// Adds a system to a family, times the random number at a position.
fn add_summands(polynomials: &mut [Terms], system: Vec<Exact>, unknown: Option<usize>) {
    for (terms, f) in izip!(polynomials, system) {
        for ((monomial, power), factor) in f {
            terms.entry(monomial).or_default().0.push(Summand {
                factor,
                power,
                unknown,
            });
        }
    }
}

/// The value of the `?` at this position in the check that a system is affine in them.
fn test_value(mark: usize) -> u64 {
    3 + (mark as u64 * 7) % 23
}

impl Family {
    /// Reads the text with numbers in the place of the `?`, so that every format works.
    ///
    /// Let `S(u)` be the system with the number `u_i` for the i-th `?`. If `S` is affine in `u`, then
    /// `S(u) = S(1) + Σ (u_i - 1) (S(1 + e_i) - S(1))`, where `1` is all ones. That it is affine is tested
    /// at one further point.
    pub fn new(text: &str, vars: Option<Vec<String>>, parameter: Option<&str>) -> Result<Self> {
        ensure!(
            text.len() <= MAX_TEXT,
            "it passes the limit of 1 MiB for a swept system"
        );
        ensure!(
            text.matches('?').count() <= MAX_UNKNOWNS,
            "it has more than the limit of {MAX_UNKNOWNS} `?`"
        );
        let template = Template::new(text);
        let ones = SystemText::new(&template.filled(&|_| 1))?;
        ensure!(
            !ones.has_precisions(),
            "a swept system takes its precision from --precision, so it can have no O(..)"
        );

        let is_listed = vars.is_some();
        let (reader, listed) = Reader::new(&ones, vars, parameter)?;
        let (base, of_reading) = reader.read(&ones)?;
        let mut warnings = Vec::new();
        if !is_listed {
            warnings.extend(ones.variable_warnings());
            warnings.extend(doubtful_names(text, &listed));
        }
        warnings.extend(of_reading);
        let read = |number: &dyn Fn(usize) -> u64| -> Result<Vec<Exact>> {
            Ok(reader
                .read(&SystemText::with_format(
                    &template.filled(number),
                    ones.format(),
                )?)?
                .0)
        };

        let mut polynomials = reader.written_monomials(&ones)?;
        let mut constant = base.clone();
        let mut expected = base.clone();
        let mut unknowns = 0;
        for mark in 0..template.count {
            let mut slope = read(&|i| if i == mark { 2 } else { 1 })?;
            add_multiple(&mut slope, -1, &base);
            add_multiple(&mut constant, -1, &slope);
            add_multiple(&mut expected, test_value(mark) as i64 - 1, &slope);
            // A `?` that changes nothing, as in a comment, is no unknown.
            if slope.iter().any(|f| !f.is_empty()) {
                add_summands(&mut polynomials, slope, Some(unknowns));
                unknowns += 1;
            }
        }
        add_summands(&mut polynomials, constant, None);
        ensure!(
            read(&test_value).is_ok_and(|found| found == expected),
            "a `?` stands for a coefficient, so it cannot be an exponent or a divisor, or multiply another `?`"
        );
        let mut family = Self {
            text: text.into(),
            variables: reader.variables().to_vec(),
            parameter: parameter.map(Into::into),
            weight: header_weight(&ones).filter(|_| reader.variables() == listed),
            unknowns,
            warnings,
            polynomials,
        };
        if let Some(name) =
            parameter.filter(|_| family.summands().all(|summand| summand.power == 0))
        {
            family
                .warnings
                .push(format!("the parameter {name} does not occur"));
        }
        ensure!(!family.polynomials.is_empty(), "it has no polynomial");
        if let Some(i) = family.degrees().iter().position(|&degree| degree == 0) {
            bail!(
                "line {}: polynomial {} is a constant",
                ones.line(i).unwrap_or(0),
                i + 1
            );
        }
        Ok(family)
    }

    pub fn degrees(&self) -> Vec<u32> {
        let degree = |f: &Terms| f.keys().map(Monomial::degree).max().unwrap_or(0) as u32;
        self.polynomials.iter().map(degree).collect()
    }

    pub fn is_homogeneous(&self) -> bool {
        self.polynomials
            .iter()
            .all(|f| f.keys().map(Monomial::degree).all_equal())
    }

    /// Whether it has a parameter, or a random coefficient with a name.
    pub fn has_names(&self) -> bool {
        self.parameter.is_some()
            || self
                .text
                .split('?')
                .skip(1)
                .any(|part| named(part).is_some())
    }

    fn summands(&self) -> impl Iterator<Item = &Summand> {
        self.polynomials
            .iter()
            .flat_map(Terms::values)
            .flat_map(|coefficient| &coefficient.0)
    }

    /// Whether a constant is a multiple of a prime, and so zero over its series.
    pub fn has_multiple_of(&self, prime: u64) -> bool {
        let coefficients = self.polynomials.iter().flat_map(Terms::values);
        let mut factors = coefficients
            .flat_map(|c| &c.0)
            .map(|summand| &summand.factor);
        factors.any(|factor| *factor != 0 && factor.numer().is_divisible(&prime.into()))
    }

    /// Whether no denominator is a multiple of a prime.
    pub fn is_defined_modulo(&self, prime: u64) -> bool {
        let prime = Integer::from(prime);
        self.summands()
            .all(|summand| !summand.factor.denom().is_divisible(&prime))
    }

    /// At most so many digits of a random number are lost to its factor.
    pub fn lost_digits(&self, prime: u64, ramification: u32) -> i64 {
        let prime = Integer::from(prime);
        let lost = |summand: &Summand| {
            i64::from(summand.factor.denom().clone().remove_factor(&prime).1 * ramification)
                - summand.power
        };
        self.summands().map(lost).fold(0, i64::max)
    }

    /// The system in which each coefficient takes this value.
    fn instance<F: ValuedField>(
        &self,
        ring: &Ring<F>,
        value: impl Fn(&Coefficient) -> F::Element,
    ) -> f5::Result<Vec<Polynomial<F::Element>>> {
        let mut system = Vec::new();
        for f in &self.polynomials {
            let terms = f.iter().map(|(monomial, c)| (monomial.clone(), value(c)));
            system.push(ring.polynomial(terms)?);
        }
        Ok(system)
    }

    /// The member with these digits for the `?`, with every coefficient known to `precision`.
    pub fn member<F: InexactField>(
        &self,
        ring: &Ring<F>,
        digits: &[Integer],
        known: i64,
        precision: i64,
    ) -> f5::Result<Vec<Polynomial<F::Element>>> {
        let field = ring.field();
        let unknowns: Vec<F::Element> = digits
            .iter()
            .map(|digits| field.expansion(digits, known))
            .collect();
        self.instance(ring, |c| {
            field.with_precision(&c.value(field, &unknowns), precision)
        })
    }
}
