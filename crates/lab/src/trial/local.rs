//! What a sweep of a function does differently over Q_p and over its extensions.

use padic::{Extension, ExtensionElement, InexactField, Padic, Qp, ValuedField};
use sweep::{Attempt, Sampler, Trial};

use super::laboratory::Laboratory;
use super::readings::directly;
use crate::Loss;
use crate::code::{Code, Over};
use crate::problems::Problem;

/// A standard problem on so many Haar-random inputs.
pub(crate) struct Task {
    pub problem: Problem,
    pub count: usize,
    pub loss: Loss,
    /// Its precision fits a word.
    pub sampler: Sampler,
}

pub(crate) trait Local: InexactField + 'static {
    fn of<'a>(laboratory: &'a Laboratory, trial: &'a Trial) -> &'a Self;

    fn code(code: &Code) -> &Over<Self>;

    fn haar(&self, sampler: &mut Sampler) -> Self::Element;

    /// The losses of intervals without a recording, which is faster.
    fn directly(laboratory: &Laboratory, trial: &Trial, task: Task) -> Option<Attempt>;
}

impl Local for Qp {
    fn of<'a>(_: &'a Laboratory, trial: &'a Trial) -> &'a Self {
        trial.field()
    }

    fn code(code: &Code) -> &Over<Self> {
        &code.over_qp
    }

    fn haar(&self, sampler: &mut Sampler) -> Padic {
        sampler.haar()
    }

    fn directly(laboratory: &Laboratory, trial: &Trial, mut task: Task) -> Option<Attempt> {
        let function = task.problem.direct()?;
        let field = &laboratory.fields(trial).one_word;
        let n = task.sampler.precision();
        let mut digits = rug::Integer::new();
        let input = |_| {
            rug::Assign::assign(&mut digits, task.sampler.word());
            field.expansion(&digits, n)
        };
        Some(directly(
            field,
            function,
            &Vec::from_iter((0..task.count).map(input)),
            task.loss,
            n,
        ))
    }
}

impl Local for Extension {
    fn of<'a>(laboratory: &'a Laboratory, trial: &'a Trial) -> &'a Self {
        laboratory
            .extension(trial)
            .as_extension()
            .expect("it is one")
            .field
    }

    fn code(code: &Code) -> &Over<Self> {
        &code.over_extensions
    }

    fn haar(&self, sampler: &mut Sampler) -> ExtensionElement {
        sampler.haar_in(self)
    }

    fn directly(laboratory: &Laboratory, trial: &Trial, mut task: Task) -> Option<Attempt> {
        let field = Self::of(laboratory, trial);
        if field.degree() == 1 {
            return Qp::directly(laboratory, trial, task);
        }
        let function = task.problem.direct()?;
        let inputs = Vec::from_iter((0..task.count).map(|_| task.sampler.haar_in(field)));
        Some(directly(
            field,
            function,
            &inputs,
            task.loss,
            task.sampler.precision(),
        ))
    }
}
