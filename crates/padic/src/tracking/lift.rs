//! A tape with the values of its numbers on one exact lift of the input, to as many further digits as they need.

use std::sync::Arc;

use rug::Integer;

use super::function::Function;
use super::probe::Probe;
use super::tape::{Leaf, Node, Operation, Place, Question, Tape, is_in_range};
use crate::linear::INFINITE;
use crate::shorthands::{FieldExt, footprint};
use crate::valued::Analytic;
use crate::{Error, InexactField, Valuation};

pub const ZERO: Node = 0;
pub const ONE: Node = 1;

/// In bits: the further digits at the start, the most for a number that may be zero, and the most for one that is not.
const FIRST_BITS: i64 = 64;
const DOUBTFUL_BITS: i64 = 1 << 12;
const LAST_BITS: i64 = 1 << 22;
/// Reading a recording takes so many numbers for each that it has, and so many bytes besides.
const COPIES: usize = 3;
const NODE_BYTES: usize = 128;

#[doc(hidden)]
#[derive(Clone, Default)]
pub struct Limits {
    pub memory: Option<u64>,
    pub stop: Option<Arc<dyn Fn() -> bool + Send + Sync>>,
}

impl Limits {
    pub fn check_stop(&self) -> Result<(), Error> {
        match self.stop.as_ref().is_some_and(|stop| stop()) {
            true => Err(Error::Cancelled),
            false => Ok(()),
        }
    }

    pub fn check_memory(&self, bytes: usize) -> Result<(), Error> {
        match self.memory {
            Some(limit) if bytes as u64 > limit => Err(Error::OutOfMemory { limit }),
            _ => Ok(()),
        }
    }
}

/// What a computation sees of its input.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    /// The balls themselves, so that it makes just the choices of a plain run. Its questions are not kept.
    Balls,
    /// The lift whose further digits are zeros.
    Padded,
    /// A lift with some arbitrary further digits.
    Scattered,
}

pub struct Lift<F: InexactField> {
    pub tape: Tape<F>,
    pub values: Vec<F::Element>,
    /// The digits of each leaf beyond its ball.
    pub further: i64,
    pub limits: Limits,
    pub bytes: usize,
    /// The line of the operations and questions that come now.
    pub place: Option<Place>,
    /// Whether a proof that falls short is worth a second, far longer try.
    pub sharpens: bool,
    /// Whether a branch rests on a digit, and not only on valuations.
    pub reads_digits: bool,
    mode: Mode,
    pub probe: Option<Probe>,
}

impl<F: InexactField> Lift<F> {
    pub fn new(field: &F, mode: Mode, limits: Limits) -> Self {
        let mut lift = Self {
            tape: Tape::new(field.clone()),
            values: Vec::new(),
            further: 0,
            limits: Limits::default(),
            bytes: 0,
            place: None,
            sharpens: true,
            reads_digits: false,
            mode,
            probe: None,
        };
        if mode != Mode::Balls {
            lift.further = lift.digits_of(FIRST_BITS);
        }
        for constant in [field.zero(), field.one()] {
            lift.push_leaf(constant.clone(), constant, None)
                .expect("there is no limit yet");
        }
        Self { limits, ..lift }
    }

    fn digits_of(&self, bits: i64) -> i64 {
        let digit_bits = self.tape.field.residue_characteristic().significant_bits();
        (bits / i64::from(digit_bits.max(2) - 1)).max(2)
    }

    pub fn value(&self, node: Node) -> &F::Element {
        &self.values[node as usize]
    }

    fn on_lift(&self, leaf: &Leaf<F::Element>) -> F::Element {
        let field = &self.tape.field;
        match field.absolute_precision(&leaf.ball) {
            Some(known) => field.with_precision(&leaf.centre, known + self.further),
            None => leaf.ball.clone(),
        }
    }

    fn push(&mut self, operation: Operation, value: F::Element) -> Result<Node, Error> {
        let field = &self.tape.field;
        let node = Node::try_from(self.values.len()).map_err(|_| Error::OutOfRange)?;
        if !is_in_range(field, &value) {
            return Err(Error::OutOfRange);
        }
        self.bytes += NODE_BYTES + COPIES * footprint(field, std::slice::from_ref(&value));
        self.limits.check_memory(self.bytes)?;
        self.tape.operations.push(operation);
        self.tape.places.push(self.place);
        self.values.push(value);
        Ok(node)
    }

    /// The centre must lie in the ball.
    pub fn push_leaf(
        &mut self,
        ball: F::Element,
        centre: F::Element,
        input: Option<usize>,
    ) -> Result<Node, Error> {
        let leaf = Leaf {
            node: self.values.len() as Node,
            ball,
            centre,
            input,
        };
        let node = self.push(
            Operation::Leaf(self.tape.leaves.len() as u32),
            self.on_lift(&leaf),
        )?;
        self.tape.leaves.push(leaf);
        Ok(node)
    }

    /// Takes in an input of this position, or a constant.
    pub fn given(&mut self, ball: F::Element, input: Option<usize>) -> Result<Node, Error> {
        let field = &self.tape.field;
        if let Some(node) = [ZERO, ONE]
            .into_iter()
            .find(|&node| ball == *self.value(node))
        {
            return Ok(node);
        }
        let known = field
            .absolute_precision(&ball)
            .filter(|_| self.mode == Mode::Scattered);
        let centre = known.and_then(|known| {
            let golden = 0x9e37_79b9_7f4a_7c15_u64;
            let digits = Integer::from(
                golden
                    .wrapping_mul(self.values.len() as u64)
                    .rotate_left(32),
            );
            let change = field.mul(
                &field.uniformizer_power(known)?,
                &field.expansion(&digits, 64),
            );
            Some(field.add(&field.with_precision(&ball, known + 64), &change))
        });
        self.push_leaf(ball.clone(), centre.unwrap_or(ball), input)
    }

    /// A sum, a product or a negation.
    pub fn arithmetic(&mut self, operation: Operation) -> Result<Node, Error> {
        match operation {
            Operation::Product(ZERO, _) | Operation::Product(_, ZERO) => return Ok(ZERO),
            Operation::Product(ONE, a) | Operation::Product(a, ONE) => return Ok(a),
            Operation::Sum(ZERO, a) | Operation::Sum(a, ZERO) => return Ok(a),
            _ => {}
        }
        let value = operation.value(&self.tape.field, &self.values);
        self.result(operation, value.expect("arithmetic does not fail"))
    }

    fn result(&mut self, operation: Operation, value: F::Element) -> Result<Node, Error> {
        match operation
            .operands()
            .all(|operand| self.tape.is_exact(operand))
        {
            true => self.given(value, None),
            false => self.push(operation, value),
        }
    }

    /// The outer error ends the recording. The inner one says that the function has no value on the lift, which is a branch too.
    pub fn apply(&mut self, function: Function, a: Node) -> Result<Result<Node, Error>, Error> {
        let field = self.tape.field.clone();
        let needs_valuation = !matches!(
            function,
            Function::Power(_) | Function::Analytic(Analytic::Exp)
        );
        if needs_valuation && matches!(self.decided(a)?, Valuation::AtLeast(_)) {
            self.ask(a, INFINITE);
            let subject = if function == Function::Inverse {
                "a divisor"
            } else {
                "the argument of a root or a logarithm"
            };
            return Ok(Err(Error::Undecided(format!(
                "{subject} is zero on a lift of the input"
            ))));
        }
        let mut a = a;
        if self.tape.is_exact(a) {
            match function.value(&field, self.value(a)) {
                Ok(value)
                    if field.absolute_precision(&value).is_none() || self.mode == Mode::Balls =>
                {
                    return self.given(value, None).map(Ok);
                }
                Ok(_) | Err(Error::Invalid(_)) => a = self.as_ball(a)?,
                Err(error) => return Ok(Err(error)),
            }
        }
        let domain = function.domain(&field, field.bound(self.value(a)));
        if let Some(precision) = domain {
            self.reach(a, precision)?;
        }
        match function.value(&field, self.value(a)) {
            Ok(value) => {
                domain
                    .into_iter()
                    .for_each(|precision| self.ask(a, precision));
                self.push(Operation::Apply(function, a), value).map(Ok)
            }
            Err(Error::NoValue(reason)) => {
                self.reads_digits = true;
                let shows_failure = |&precision: &i64| {
                    let cut = field.with_precision(self.value(a), precision);
                    matches!(function.value(&field, &cut), Err(Error::NoValue(_)))
                };
                let mut precisions = field.bound(self.value(a)) + 1..=field.radius(self.value(a));
                self.ask(a, precisions.find(shows_failure).unwrap_or(INFINITE));
                Ok(Err(Error::NoValue(format!(
                    "on a lift of the input, {reason}"
                ))))
            }
            Err(error) => Err(error),
        }
    }

    /// An exact number of which a function has infinitely many digits, as a constant with twice as many as the inputs have.
    /// On the lift it is still that number.
    fn as_ball(&mut self, exact: Node) -> Result<Node, Error> {
        let field = &self.tape.field;
        let centre = self.value(exact).clone();
        let precisions = self
            .tape
            .inexact_inputs()
            .map(|leaf| field.radius(&leaf.ball).abs());
        let digits = 2 * precisions.max().unwrap_or(0) + self.further;
        self.push_leaf(
            field.with_precision(&centre, field.bound(&centre) + digits),
            centre,
            None,
        )
    }

    /// Records that the computation depends on a number to this absolute precision.
    pub fn ask(&mut self, node: Node, precision: i64) {
        if self.mode != Mode::Balls && !self.tape.is_exact(node) {
            self.bytes += size_of::<Question>();
            let place = self.place;
            self.tape.questions.push(Question {
                node,
                precision,
                place,
            });
        }
    }

    /// The valuation on the lift, with no question recorded. An inexact zero is taken to be zero there.
    pub fn decided(&mut self, node: Node) -> Result<Valuation, Error> {
        loop {
            let valuation = self.tape.field.valuation(self.value(node));
            if self.mode == Mode::Balls || !matches!(valuation, Valuation::AtLeast(_)) {
                return Ok(valuation);
            }
            let is_there = self.probe(|probe, tape| probe.shows_value(tape, node));
            if !self.refine_if(is_there)? {
                return Ok(valuation);
            }
        }
    }

    /// The same, as a question.
    pub fn valuation(&mut self, node: Node) -> Result<Valuation, Error> {
        let valuation = self.decided(node)?;
        match valuation {
            Valuation::Known(v) => self.ask(node, v + 1),
            _ => self.ask(node, INFINITE),
        }
        Ok(valuation)
    }

    /// Takes further digits until a number has this absolute precision.
    pub fn reach(&mut self, node: Node, precision: i64) -> Result<(), Error> {
        while self.mode != Mode::Balls && self.tape.field.radius(self.value(node)) < precision {
            if !self.refine_if(Some(true))? {
                return Err(Error::OutOfRange);
            }
        }
        Ok(())
    }

    pub fn probe<T>(&mut self, question: impl FnOnce(&mut Probe, &Tape<F>) -> T) -> T {
        let prime = || self.tape.field.residue_characteristic();
        question(
            self.probe.get_or_insert_with(|| Probe::new(prime())),
            &self.tape,
        )
    }

    /// Doubles the further digits, unless they `would_help` for certain not, or have reached their limit. Returns whether it did.
    pub fn refine_if(&mut self, would_help: Option<bool>) -> Result<bool, Error> {
        let most = match would_help {
            Some(false) => return Ok(false),
            Some(true) => self.digits_of(LAST_BITS),
            None => self.digits_of(DOUBTFUL_BITS),
        };
        if self.further >= most {
            return Ok(false);
        }
        self.limits.check_stop()?;
        let further = (2 * self.further).max(self.digits_of(FIRST_BITS));
        let growth = (further - self.further) * FIRST_BITS / self.digits_of(FIRST_BITS) / 8;
        self.bytes += COPIES * self.values.len() * growth as usize;
        self.limits.check_memory(self.bytes)?;
        self.further = further;
        self.run_again().map(|()| true)
    }

    pub fn run_again(&mut self) -> Result<(), Error> {
        let mut values = Vec::new();
        (self.tape).run(
            &self.tape.field,
            &mut values,
            &|leaf| Some(self.on_lift(leaf)),
            &|_, value| Some(value),
        );
        if values.len() < self.values.len() {
            return Err(Error::OutOfRange);
        }
        self.values = values;
        Ok(())
    }
}
