//! The field whose operations are recorded, and its numbers.

use std::borrow::Borrow;
use std::fmt;
use std::panic::{Location, resume_unwind};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rug::{Integer, Rational};

use super::function::Function;
use super::lift::{Lift, Limits, Mode, ONE, ZERO};
use super::tape::{Node, Operation, Place};
use crate::operators::operators;
use crate::shorthands::FieldExt;
use crate::valued::Analytic;
use crate::{Error, Extension, InexactField, Qp, Valuation, ValuedField};

/// The field of the numbers that [`track`](crate::track) gives to a function. Use it for [`Matrix`](crate::Matrix),
/// [`Polynomial`](crate::Polynomial), and any other algorithm on a [`ValuedField`].
///
/// Its `valuation` and `leading_digit` are recorded as branches. `is_exact_zero`, `absolute_precision`, `format` and `==`
/// tell how a number is stored, and not what it is, so a function must not let its result depend on them.
pub struct Recording<F: InexactField = Qp>(Arc<Shared<F>>);

struct Shared<F: InexactField> {
    field: F,
    state: Mutex<State<F>>,
}

struct State<F: InexactField> {
    /// `None` once the recording has ended.
    lift: Option<Lift<F>>,
    /// Why it cannot go on. The methods of a field cannot fail, so they give 1 from then on.
    failure: Option<Error>,
    /// Whether the caller names the lines, and not Rust.
    has_own_places: bool,
}

/// A number of a [`Recording`]. It has the operators and the functions of [`Padic`](crate::Padic), but shows no digits: all that a
/// function can learn of it is recorded as a branch.
///
/// Where an operator of [`Padic`](crate::Padic) would panic, [`track`](crate::track) returns the error.
pub struct Recorded<F: InexactField = Qp> {
    field: Recording<F>,
    pub(super) node: Node,
}

impl<F: InexactField> Recording<F> {
    pub(super) fn start(field: &F, mode: Mode, limits: Limits) -> Self {
        let state = State {
            lift: Some(Lift::new(field, mode, limits)),
            failure: None,
            has_own_places: false,
        };
        Self(Arc::new(Shared {
            field: field.clone(),
            state: Mutex::new(state),
        }))
    }

    fn state(&self) -> MutexGuard<'_, State<F>> {
        self.0.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Does one step on the tape. If it fails, so does the recording.
    pub(super) fn step<T>(
        &self,
        caller: Option<&Location>,
        step: impl FnOnce(&mut Lift<F>) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let State {
            lift,
            failure,
            has_own_places,
        } = &mut *self.state();
        let ended = || Error::Invalid("this number belongs to a recording that has ended".into());
        let lift = lift.as_mut().ok_or_else(ended)?;
        if let Some(error) = failure {
            return Err(error.clone());
        }
        if !*has_own_places {
            lift.place = caller.and_then(|caller| place(lift, caller.file(), caller.line()));
        }
        step(lift).inspect_err(|error| *failure = Some(error.clone()))
    }

    pub(super) fn finish(&self) -> Result<Lift<F>, Error> {
        self.check()?;
        Ok(self.state().lift.take().expect("it was checked"))
    }

    /// Fails if a limit has ended the recording.
    #[doc(hidden)]
    pub fn check(&self) -> Result<(), Error> {
        self.step(None, |_| Ok(()))
    }

    /// Names the line of all that is recorded from now on.
    #[doc(hidden)]
    pub fn set_place(&self, file: &str, line: u32) {
        let state = &mut *self.state();
        state.has_own_places = true;
        if let Some(lift) = &mut state.lift {
            lift.place = place(lift, file, line);
        }
    }

    /// What it will take to read it.
    #[doc(hidden)]
    pub fn bytes(&self) -> usize {
        self.state().lift.as_ref().map_or(0, |lift| lift.bytes)
    }

    /// The field that it records.
    pub fn base(&self) -> &F {
        &self.0.field
    }

    /// A number that is no input. If it is inexact, what is proved holds for all its lifts too.
    #[track_caller]
    pub fn constant(&self, value: F::Element) -> Result<Recorded<F>, Error> {
        if !self.base().contains(&value) {
            return Err(Error::Invalid(
                "a constant belongs to another field than the inputs".into(),
            ));
        }
        let node = self.step(Some(Location::caller()), |lift| lift.given(value, None))?;
        Ok(self.number(node))
    }

    /// The sum of any number of terms.
    #[track_caller]
    pub fn sum(&self, terms: impl IntoIterator<Item: Borrow<Recorded<F>>>) -> Recorded<F> {
        let mut sum = self.zero();
        for term in terms {
            sum += term;
        }
        sum
    }

    /// The product of any number of factors.
    #[track_caller]
    pub fn product(&self, factors: impl IntoIterator<Item: Borrow<Recorded<F>>>) -> Recorded<F> {
        let mut product = self.one();
        for factor in factors {
            product *= factor;
        }
        product
    }

    pub(super) fn number(&self, node: Node) -> Recorded<F> {
        Recorded {
            field: self.clone(),
            node,
        }
    }

    pub(super) fn node_of(&self, a: &Recorded<F>) -> Result<Node, Error> {
        let foreign = || Error::Invalid("a number belongs to another recording".into());
        self.contains(a).then_some(a.node).ok_or_else(foreign)
    }

    fn arithmetic(
        &self,
        caller: Option<&Location>,
        operation: Result<Operation, Error>,
    ) -> Result<Recorded<F>, Error> {
        Ok(self.number(self.step(caller, |lift| lift.arithmetic(operation?))?))
    }

    fn pair(&self, a: &Recorded<F>, b: &Recorded<F>) -> Result<(Node, Node), Error> {
        Ok((self.node_of(a)?, self.node_of(b)?))
    }

    fn or_one(&self, result: Result<Recorded<F>, Error>) -> Recorded<F> {
        result.unwrap_or_else(|_| self.one())
    }

    fn read<T>(&self, a: &Recorded<F>, read: impl FnOnce(&F, &F::Element) -> T) -> T {
        let state = self.state();
        match state.lift.as_ref().filter(|_| self.contains(a)) {
            Some(lift) => read(self.base(), lift.value(a.node)),
            None => read(self.base(), &self.base().one()),
        }
    }
}

fn place<F: InexactField>(lift: &mut Lift<F>, file: &str, line: u32) -> Option<Place> {
    let files = &mut lift.tape.files;
    let position = files
        .iter()
        .position(|known| known == file)
        .unwrap_or_else(|| {
            files.push(file.to_owned());
            files.len() - 1
        });
    Some(Place {
        file: position as u32,
        line: line.try_into().ok()?,
    })
}

impl<F: InexactField> ValuedField for Recording<F> {
    type Element = Recorded<F>;

    fn zero(&self) -> Recorded<F> {
        self.number(ZERO)
    }

    fn one(&self) -> Recorded<F> {
        self.number(ONE)
    }

    fn rational(&self, value: &Rational) -> Option<Recorded<F>> {
        let value = self.base().rational(value)?;
        Some(
            self.number(
                self.step(None, |lift| lift.given(value, None))
                    .unwrap_or(ONE),
            ),
        )
    }

    fn add(&self, a: &Recorded<F>, b: &Recorded<F>) -> Recorded<F> {
        self.or_one(self.arithmetic(None, self.pair(a, b).map(|(a, b)| Operation::Sum(a, b))))
    }

    fn neg(&self, a: &Recorded<F>) -> Recorded<F> {
        self.or_one(self.arithmetic(None, self.node_of(a).map(Operation::Negation)))
    }

    fn mul(&self, a: &Recorded<F>, b: &Recorded<F>) -> Recorded<F> {
        self.or_one(self.arithmetic(None, self.pair(a, b).map(|(a, b)| Operation::Product(a, b))))
    }

    fn inv(&self, a: &Recorded<F>) -> Option<Recorded<F>> {
        let node = self.step(None, |lift| lift.apply(Function::Inverse, self.node_of(a)?));
        Some(self.number(node.unwrap_or(Ok(ONE)).ok()?))
    }

    fn valuation(&self, a: &Recorded<F>) -> Valuation {
        let valuation = self.step(None, |lift| lift.valuation(self.node_of(a)?));
        valuation.unwrap_or(Valuation::Known(0))
    }

    fn hint(&self, a: &Recorded<F>) -> Valuation {
        let valuation = self.step(None, |lift| lift.decided(self.node_of(a)?));
        valuation.unwrap_or(Valuation::Known(0))
    }

    fn rely_on_digits(&self, a: &Recorded<F>, precision: i64) {
        // A failure is kept in the recording.
        _ = self.step(None, |lift| {
            self.node_of(a).map(|node| lift.ask(node, precision))
        });
    }

    fn leading_digit(&self, a: &Recorded<F>) -> Rational {
        self.valuation(a);
        _ = self.step(None, |lift| {
            Ok(std::mem::replace(&mut lift.reads_digits, true))
        });
        self.read(a, F::leading_digit)
    }

    fn residue_characteristic(&self) -> Integer {
        self.base().residue_characteristic()
    }

    fn residue_degree(&self) -> u32 {
        self.base().residue_degree()
    }

    fn residue_modulus(&self) -> Option<Vec<Integer>> {
        self.base().residue_modulus()
    }

    fn format(&self, a: &Recorded<F>) -> String {
        self.read(a, F::format)
    }

    fn is_exact_zero(&self, a: &Recorded<F>) -> bool {
        a.node == ZERO
    }

    fn contains(&self, a: &Recorded<F>) -> bool {
        Arc::ptr_eq(&self.0, &a.field.0)
    }

    fn absolute_precision(&self, a: &Recorded<F>) -> Option<i64> {
        self.read(a, F::absolute_precision)
    }

    fn uniformizer(&self) -> Option<Recorded<F>> {
        self.constant(self.base().uniformizer()?).ok()
    }

    fn node(&self, a: &Recorded<F>) -> Option<u32> {
        Some(a.node)
    }
}

impl<F: InexactField> Recorded<F> {
    /// Its recording.
    pub fn field(&self) -> &Recording<F> {
        &self.field
    }

    /// The sum.
    #[track_caller]
    pub fn try_add(&self, other: &Self) -> Result<Self, Error> {
        let (a, b) = self.field.pair(self, other)?;
        self.field
            .arithmetic(Some(Location::caller()), Ok(Operation::Sum(a, b)))
    }

    /// The difference.
    #[track_caller]
    pub fn try_sub(&self, other: &Self) -> Result<Self, Error> {
        self.try_add(&other.try_neg()?)
    }

    /// The product.
    #[track_caller]
    pub fn try_mul(&self, other: &Self) -> Result<Self, Error> {
        let (a, b) = self.field.pair(self, other)?;
        self.field
            .arithmetic(Some(Location::caller()), Ok(Operation::Product(a, b)))
    }

    /// The quotient.
    #[track_caller]
    pub fn try_div(&self, other: &Self) -> Result<Self, Error> {
        self.try_mul(&other.try_inv()?)
    }

    /// The inverse.
    #[track_caller]
    pub fn try_inv(&self) -> Result<Self, Error> {
        self.apply(Function::Inverse)
    }

    /// The power. `x^0` is the exact one.
    #[track_caller]
    pub fn try_pow(&self, exponent: i64) -> Result<Self, Error> {
        let base = if exponent < 0 {
            self.try_inv()?
        } else {
            self.clone()
        };
        match u32::try_from(exponent.unsigned_abs()).map_err(|_| Error::OutOfRange)? {
            0 => Ok(self.field.one()),
            1 => Ok(base),
            n => base.apply(Function::Power(n)),
        }
    }

    /// As [`Padic::sqrt`](crate::Padic::sqrt).
    #[track_caller]
    pub fn sqrt(&self) -> Result<Self, Error> {
        self.nth_root(2)
    }

    /// As [`Padic::nth_root`](crate::Padic::nth_root).
    #[track_caller]
    pub fn nth_root(&self, n: u32) -> Result<Self, Error> {
        match n {
            0 => Err(Error::Invalid(
                "the index of a root must be positive".into(),
            )),
            1 => Ok(self.clone()),
            _ => self.apply(Function::Analytic(Analytic::Root(n))),
        }
    }

    /// As [`Padic::exp`](crate::Padic::exp).
    #[track_caller]
    pub fn exp(&self) -> Result<Self, Error> {
        self.apply(Function::Analytic(Analytic::Exp))
    }

    /// As [`Padic::log`](crate::Padic::log).
    #[track_caller]
    pub fn log(&self) -> Result<Self, Error> {
        self.apply(Function::Analytic(Analytic::Log))
    }

    /// The product with `p^places`.
    #[track_caller]
    pub fn shift(&self, places: i64) -> Result<Self, Error> {
        let base = self.field.base();
        if let Some(one) = base.padic(&base.one()) {
            one.field().check_exponent(places)?;
        }
        if let Some(view) = base.as_extension() {
            view.field.base().check_exponent(places)?;
        }
        let power = base.uniformizer_power(places).ok_or(Error::OutOfRange)?;
        self.try_mul(&self.field.constant(power)?)
    }

    /// The valuation on the lift, or `None` if the number is zero there. This is a branch: nothing is proved unless the
    /// input decides it.
    #[track_caller]
    pub fn valuation(&self) -> Option<i64> {
        match stopping(self.ask(|lift| lift.valuation(self.node))) {
            Valuation::Known(v) => Some(v),
            _ => None,
        }
    }

    /// Whether the valuation is at least this. As a branch, it needs fewer digits than the valuation itself.
    #[track_caller]
    pub fn is_divisible_by_power(&self, exponent: i64) -> bool {
        stopping(self.ask(|lift| {
            if !lift.tape.field.is_known(lift.value(self.node)) {
                lift.reach(self.node, exponent)?;
            }
            let valuation = lift.tape.field.bound(lift.value(self.node));
            lift.ask(self.node, exponent.min(valuation.saturating_add(1)));
            Ok(valuation >= exponent)
        }))
    }

    #[track_caller]
    fn ask<T>(&self, question: impl FnOnce(&mut Lift<F>) -> Result<T, Error>) -> Result<T, Error> {
        self.field.step(Some(Location::caller()), question)
    }

    /// Reads its digits below this precision, or else that it is not integral.
    #[track_caller]
    fn read_digits<T>(
        &self,
        precision: i64,
        read: impl FnOnce(&F::Element) -> Result<T, Error>,
    ) -> Result<T, Error> {
        self.ask(|lift| {
            lift.reads_digits = true;
            lift.reach(self.node, precision)?;
            let valuation = lift.tape.field.bound(lift.value(self.node));
            lift.ask(
                self.node,
                if valuation < 0 {
                    valuation + 1
                } else {
                    precision
                },
            );
            Ok(read(lift.value(self.node)))
        })?
    }

    #[track_caller]
    fn apply(&self, function: Function) -> Result<Self, Error> {
        Ok(self
            .field
            .number(self.ask(|lift| lift.apply(function, self.node))??))
    }

    #[track_caller]
    fn try_neg(&self) -> Result<Self, Error> {
        self.field
            .arithmetic(Some(Location::caller()), Ok(Operation::Negation(self.node)))
    }

    #[track_caller]
    fn negated(&self) -> Self {
        stopping(self.try_neg())
    }

    fn unwrapped(result: Result<Self, Error>) -> Self {
        stopping(result)
    }

    fn constant(&self, value: impl Into<Rational>) -> Self {
        stopping(
            self.field
                .rational(&value.into())
                .ok_or(Error::DivisionByZero),
        )
    }
}

impl Recorded<Qp> {
    /// As [`Padic::residue`](crate::Padic::residue). This is a branch.
    #[track_caller]
    pub fn residue(&self, digits: u32) -> Result<Integer, Error> {
        self.read_digits(digits.into(), |value| value.residue(digits))
    }
}

impl Recorded<Extension> {
    /// As [`ExtensionElement::residue`](crate::ExtensionElement::residue). This is a branch.
    #[track_caller]
    pub fn residue(&self) -> Result<Vec<Integer>, Error> {
        self.read_digits(1, |value| value.residue())
    }
}

/// Leaves the tracked function with an error, which [`track`](crate::track) returns. No message is printed.
fn stopping<T>(result: Result<T, Error>) -> T {
    result.unwrap_or_else(|error| resume_unwind(Box::new(error)))
}

operators!([F: InexactField] Recorded<F>);

impl<F: InexactField> Clone for Recording<F> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<F: InexactField> Clone for Recorded<F> {
    fn clone(&self) -> Self {
        self.field.number(self.node)
    }
}

/// Whether both are the same entry of one recording. To compare values, ask for the valuation of their difference.
impl<F: InexactField> PartialEq for Recorded<F> {
    fn eq(&self, other: &Self) -> bool {
        self.node == other.node && self.field.contains(other)
    }
}

impl<F: InexactField> fmt::Debug for Recording<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Recording({:?})", self.base())
    }
}

/// Its value on the lift.
impl<F: InexactField> fmt::Debug for Recorded<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.field.check() {
            Ok(()) => write!(f, "recorded {}", self.field.format(self)),
            Err(_) => f.write_str("a number of a recording that has ended"),
        }
    }
}
