//! A text as a system of polynomials.

use super::declared::{Cap, DeclaredField, Header, MAX_PRECISION, TropicalCall};
use super::expression::{Evaluator, Rounding, Term};
use super::format::InputFormat;
use super::formats::own::{self, Comments};
use super::script::Reading;
use super::source::Source;
use super::syntax::Short;
use super::{formats, names};
use crate::{Error, InexactField, Polynomial, Result, Ring, ValuedField};

const MAX_BYTES: usize = 64 << 20;

/// A system as text, split into polynomials but not yet read into a ring.
///
/// ```
/// use f5::{Rationals, Ring, SystemText, TermOrder};
/// let text = SystemText::new("ideal(x[2]^2 - 3//4*x[1]*x[10],\n x[1]**2)")?;
/// let variables = text.variables(&Rationals::trivial())?;
/// assert_eq!(variables, ["x1", "x2", "x10"]);
/// let ring = Ring::new(Rationals::trivial(), variables, TermOrder::grevlex(3))?;
/// assert_eq!(ring.format(&text.read(&ring)?[0]), "x2^2 - 3/4*x1*x10");
/// assert_eq!(text.line(1), Some(2));
/// # Ok::<(), f5::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct SystemText {
    pub(super) format: InputFormat,
    pub(super) reading: Reading,
    comments: Comments,
    /// If it may have Laurent polynomials, a name that must not divide, or an empty one.
    laurent: Option<String>,
}

impl SystemText {
    /// Decides the format from the whole text, and finds the system by that format's rules.
    pub fn new(text: &str) -> Result<Self> {
        Self::read_as(text, None)
    }

    /// Finds the system by the rules of this format.
    pub fn with_format(text: &str, format: InputFormat) -> Result<Self> {
        Self::read_as(text, Some(format))
    }

    fn read_as(text: &str, format: Option<InputFormat>) -> Result<Self> {
        if text.len() > MAX_BYTES {
            return Err(Error::TooLarge(format!(
                "the input passes the limit of {} MiB",
                MAX_BYTES >> 20
            )));
        }
        let text = text
            .trim_start_matches('\u{feff}')
            .replace("\r\n", "\n")
            .replace('\r', "\n");
        let format = format.unwrap_or_else(|| formats::detect(&text));
        let source = Source::new(text, Default::default());
        let comments = own::comments(&source)?;
        let reading = format
            .read(source.text)
            .map_err(|error| name_format(error, format))?;
        let system = Self {
            format,
            reading,
            comments,
            laurent: None,
        };
        system.check_variables_comment()?;
        Ok(system)
    }

    /// A `# variables:` line must agree with the ring. If there is no ring, it must be a list of names.
    fn check_variables_comment(&self) -> Result<()> {
        let Some(declared) = self.ring_variables() else {
            let message = "these variables are not understood; write only their names, with commas between them";
            return match self.comments.unreadable_variables {
                Some(offset) => Err(self.source().error(offset, message)),
                None => Ok(()),
            };
        };
        let key = |name: &String| names::key(name);
        if let Some((listed, offset)) = &self.comments.variables
            && !listed.iter().map(key).eq(declared.iter().map(key))
        {
            return Err(self
                .source()
                .error(*offset, "these variables differ from those of the ring"));
        }
        Ok(())
    }

    /// The format by whose rules the text was read.
    pub fn format(&self) -> InputFormat {
        self.format
    }

    /// The field of the text's ring, if it declares one. Reading over a field that does not contain it is an error.
    pub fn ring_field(&self) -> Option<&DeclaredField> {
        self.reading.ring.as_ref()?.field.as_ref()
    }

    /// What the header of an answer of this program says, if the text has one. It binds nobody.
    pub fn header(&self) -> Option<&Header> {
        self.comments.header.as_ref()
    }

    /// What its closing call for a tropical variety takes, if it has one.
    #[doc(hidden)]
    pub fn tropical_call(&self) -> Option<&TropicalCall> {
        self.reading.tropical.as_ref()
    }

    /// Lets a plain list have Laurent polynomials, which are read times a monomial. In a script, `1/x` can mean something else.
    /// A variable with the name of a parameter may not divide, since the field was then likely forgotten.
    #[doc(hidden)]
    pub fn allow_laurent(&mut self, parameter: &str) {
        self.laurent = (self.format == InputFormat::Plain).then(|| parameter.into());
    }

    /// The line on which a polynomial starts.
    pub fn line(&self, polynomial: usize) -> Option<usize> {
        let span = self.reading.program.definitions[*self.reading.generators.get(polynomial)?].span;
        Some(self.source().position(self.source().offset(span)).0)
    }

    /// The polynomials. A coefficient is exact unless it carries an `O(..)` term.
    pub fn read<F: ValuedField>(&self, ring: &Ring<F>) -> Result<Vec<Polynomial<F::Element>>> {
        self.evaluate(ring, None, &|exact| exact)
    }

    /// The polynomials, in which each coefficient without an `O(..)` term of its own is known to
    /// this absolute precision. That applies after expansion, to every monomial that is written.
    pub fn read_with_precision<F: InexactField>(
        &self,
        ring: &Ring<F>,
        precision: i64,
    ) -> Result<Vec<Polynomial<F::Element>>> {
        check_precision(precision)?;
        let absolute = Rounding::new(ring.field(), precision, Cap::Absolute);
        self.evaluate(ring, None, &|c| absolute.capped(&c))
    }

    /// The polynomials as another system computes them in a ring of this precision, such as [the text's own](Self::ring_field).
    /// Numbers are exact until they meet an element of the ring, and each operation after that is capped.
    ///
    /// ```
    /// use f5::{Cap, Ring, SystemText, TermOrder};
    /// let ring = Ring::new(padic::Qp::new(5)?, ["x"], TermOrder::grevlex(1))?;
    /// let system = SystemText::new("x + 126 - 1, x + (126 - 1)")?.read_capped(&ring, 4, Cap::Relative)?;
    /// assert_eq!(ring.format(&system[0]), "(1 + O(5^4))*x + (125 + O(5^4))");
    /// assert_eq!(ring.format(&system[1]), "(1 + O(5^4))*x + (125 + O(5^7))");
    /// # Ok::<(), f5::Error>(())
    /// ```
    pub fn read_capped<F: InexactField>(
        &self,
        ring: &Ring<F>,
        precision: i64,
        cap: Cap,
    ) -> Result<Vec<Polynomial<F::Element>>> {
        check_precision(precision)?;
        let rounding = Rounding::new(ring.field(), precision, cap);
        let convert = |c| {
            if rounding.rounds_all() {
                rounding.capped(&c)
            } else {
                c
            }
        };
        self.evaluate(ring, Some(&rounding), &convert)
    }

    pub(super) fn source(&self) -> &Source {
        &self.reading.program.source
    }

    fn ring_variables(&self) -> Option<&Vec<String>> {
        let ring = self.reading.ring.as_ref()?;
        Some(&ring.variables).filter(|names| !names.is_empty())
    }

    /// The variables of its ring or its header.
    #[doc(hidden)]
    pub fn declared_variables(&self) -> Option<&Vec<String>> {
        let of_comment = self.comments.variables.as_ref().map(|(names, _)| names);
        self.ring_variables().or(of_comment)
    }

    /// Reads every polynomial, and passes each coefficient without an `O(..)` through `finish`.
    fn evaluate<F: ValuedField>(
        &self,
        ring: &Ring<F>,
        rounding: Option<&Rounding<F>>,
        finish: &dyn Fn(F::Element) -> F::Element,
    ) -> Result<Vec<Polynomial<F::Element>>> {
        let source = self.source();
        let field = ring.field();
        if let Some(declared) = &self.reading.ring
            && let Some(own) = declared.field.as_ref().filter(|own| !own.lies_in(field))
        {
            let message = format!(
                "this ring is over {}: {}",
                declared.spelling,
                own.mismatch()
            );
            return Err(source.error(declared.offset, message));
        }
        if let Some((name, offset)) = self
            .reading
            .labels
            .iter()
            .find(|(name, _)| ring.variables().contains(name))
        {
            return Err(source.error(
                *offset,
                format!(
                    "{name} is used both as a variable and as the name of a polynomial or a ring"
                ),
            ));
        }
        self.check_spellings(ring.variables())?;
        let is_short = match source.syntax.short {
            Short::Never => false,
            Short::IfLetters => self.short_name(ring).is_some(),
            Short::Singular | Short::Gfan => true,
        };
        let evaluator =
            || Evaluator::new(&self.reading.program, ring, is_short).with_rounding(rounding);
        let values = match (evaluator().run(), &self.laurent) {
            (Err(_), Some(parameter)) => evaluator().run_laurent(parameter),
            (values, _) => values,
        };
        let values = values.map_err(|error| name_format(error, self.format))?;
        // A monomial that is written has a ball for its coefficient, even if that is zero or cancels.
        let finished = |term: &Term<F::Element>| {
            let is_ball = term.has_precision && !field.is_exact_zero(&term.coefficient);
            (
                term.monomial.clone(),
                if is_ball {
                    term.coefficient.clone()
                } else {
                    finish(term.coefficient.clone())
                },
            )
        };
        self.reading
            .generators
            .iter()
            .map(|&i| ring.polynomial(values[i].iter().map(finished)))
            .collect()
    }
}

fn check_precision(precision: i64) -> Result<()> {
    if precision.unsigned_abs() > MAX_PRECISION as u64 {
        return Err(Error::TooLarge(format!(
            "the precision {precision} passes the limit of {MAX_PRECISION} digits"
        )));
    }
    Ok(())
}

/// Says by whose rules a text failed, since the fault may lie in that choice, and how to do without the script.
fn name_format(error: Error, format: InputFormat) -> Error {
    match error {
        Error::Parse {
            line,
            column,
            message,
        } if format != InputFormat::Plain => {
            let way_out = format
                .way_out()
                .map(|advice| format!("; {advice}"))
                .unwrap_or_default();
            Error::Parse {
                line,
                column,
                message: format!("{message} (read as {format}{way_out})"),
            }
        }
        other => other,
    }
}

impl<F: ValuedField> Ring<F> {
    /// Reads polynomials, one a line or between commas. See [`SystemText::read`].
    pub fn parse(&self, text: &str) -> Result<Vec<Polynomial<F::Element>>> {
        SystemText::new(text)?.read(self)
    }

    /// Reads polynomials at a default precision. See [`SystemText::read_with_precision`].
    pub fn parse_with_precision(
        &self,
        text: &str,
        precision: i64,
    ) -> Result<Vec<Polynomial<F::Element>>>
    where
        F: InexactField,
    {
        SystemText::new(text)?.read_with_precision(self, precision)
    }
}
