//! What a sweep takes from the user's program, and cannot store: functions, their inputs, and rules of F5.

use std::fmt;
use std::sync::Arc;

use padic::{Error, Extension, ExtensionElement, InexactField, Padic, Qp, Recorded, ValuedField};
use sweep::Sampler;

type Function<F> =
    dyn Fn(&[Recorded<F>], &AxisValues) -> Result<Vec<Recorded<F>>, Error> + Send + Sync;
type Draw<F> = dyn Fn(Sampler, &F, &AxisValues) -> Result<Vec<<F as ValuedField>::Element>, Error>
    + Send
    + Sync;

/// The value that each of the user's axes has in one case.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct AxisValues(pub(crate) Vec<(String, String)>);

impl AxisValues {
    /// Each axis with its value.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &str)> {
        self.0
            .iter()
            .map(|(name, value)| (name.as_str(), value.as_str()))
    }

    /// The value of an axis, as it was spelled.
    pub fn text(&self, axis: &str) -> Result<&str, Error> {
        let found = self.iter().find(|(name, _)| *name == axis);
        Ok(found
            .ok_or_else(|| Error::Invalid(format!("the sweep has no axis {axis}")))?
            .1)
    }

    /// The same as a whole number.
    pub fn number(&self, axis: &str) -> Result<usize, Error> {
        let text = self.text(axis)?;
        (text.parse().ok())
            .ok_or_else(|| Error::Invalid(format!("{axis} = {text} is not a whole number")))
    }
}

/// The code for one kind of field.
#[derive(Clone)]
pub(crate) struct Over<F: InexactField> {
    pub functions: Vec<(String, Arc<Function<F>>)>,
    pub sampler: Option<Arc<Draw<F>>>,
}

impl<F: InexactField> Default for Over<F> {
    fn default() -> Self {
        Self {
            functions: Vec::new(),
            sampler: None,
        }
    }
}

/// Your own part of a sweep. A stored run opens without it, and needs it to grow or to replay a trial.
///
/// Its results must depend on its arguments alone. The [crate's page](crate) has examples.
#[derive(Clone, Default)]
pub struct Code {
    pub(crate) over_qp: Over<Qp>,
    pub(crate) over_extensions: Over<Extension>,
    /// So many Haar-random integers, in the place of a sampler.
    pub(crate) inputs: Option<usize>,
    pub(crate) rules: Vec<(String, f5::Rules)>,
}

impl Code {
    /// Adds a function whose losses are measured, in the place of those of a Gröbner basis. Several see the same inputs.
    ///
    /// It is as for [`padic::track`]. An error stops the run, and the trials before it stay stored.
    #[must_use]
    pub fn function(
        mut self,
        name: &str,
        function: impl Fn(&[Recorded], &AxisValues) -> Result<Vec<Recorded>, Error>
        + Send
        + Sync
        + 'static,
    ) -> Self {
        self.over_qp
            .functions
            .push((name.to_owned(), Arc::new(function)));
        self
    }

    /// The same for a sweep with residue degrees or ramification indices. Q_p itself then comes as an extension of degree 1.
    #[must_use]
    pub fn function_over_extensions(
        mut self,
        name: &str,
        function: impl Fn(
            &[Recorded<Extension>],
            &AxisValues,
        ) -> Result<Vec<Recorded<Extension>>, Error>
        + Send
        + Sync
        + 'static,
    ) -> Self {
        self.over_extensions
            .functions
            .push((name.to_owned(), Arc::new(function)));
        self
    }

    /// Gives the functions so many Haar-random p-adic integers.
    #[must_use]
    pub fn inputs(mut self, count: usize) -> Self {
        self.inputs = Some(count);
        self
    }

    /// Gives them what this makes of a trial's random numbers. It sees more than N digits of each, and as many are then taken
    /// from each inexact input. So `sampler.haar().shift(3)` is known to `O(p^(N + 3))`. An input of a fixed precision is refused.
    #[must_use]
    pub fn sampler(
        mut self,
        draw: impl Fn(Sampler, &AxisValues) -> Result<Vec<Padic>, Error> + Send + Sync + 'static,
    ) -> Self {
        self.inputs = None;
        self.over_qp.sampler = Some(Arc::new(move |sampler, _, at| draw(sampler, at)));
        self
    }

    /// The same over extensions, of which it is given the trial's.
    #[must_use]
    pub fn sampler_over_extensions(
        mut self,
        draw: impl Fn(Sampler, &Extension, &AxisValues) -> Result<Vec<ExtensionElement>, Error>
        + Send
        + Sync
        + 'static,
    ) -> Self {
        self.inputs = None;
        self.over_extensions.sampler = Some(Arc::new(draw));
        self
    }

    /// Those of its functions.
    pub(crate) fn names(&self) -> Vec<String> {
        match self.over_qp.functions.is_empty() {
            true => self
                .over_extensions
                .functions
                .iter()
                .map(|(name, _)| name.clone())
                .collect(),
            false => self
                .over_qp
                .functions
                .iter()
                .map(|(name, _)| name.clone())
                .collect(),
        }
    }

    pub(crate) fn has_inputs(&self) -> bool {
        self.inputs.is_some()
            || self.over_qp.sampler.is_some()
            || self.over_extensions.sampler.is_some()
    }

    /// Adds rules of F5 as a value of the axis `rewriting`. Unless that axis is listed, it has `latest` and all that are added.
    #[must_use]
    pub fn rules(mut self, name: &str, rules: f5::Rules) -> Self {
        self.rules.push((name.to_owned(), rules));
        self
    }
}

/// Code cannot be compared. A run checks instead that its first trials come out the same.
impl PartialEq for Code {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl fmt::Debug for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Code").finish_non_exhaustive()
    }
}
