//! What a sweep takes from the user's program, and cannot store: functions, their inputs, and rules of F5.

use std::fmt;
use std::sync::Arc;

use padic::{Error, Padic, Recorded};
use sweep::Sampler;

pub(crate) type Function =
    dyn Fn(&[Recorded], &AxisValues) -> Result<Vec<Recorded>, Error> + Send + Sync;
type Draw = dyn Fn(Sampler, &AxisValues) -> Result<Vec<Padic>, Error> + Send + Sync;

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

#[derive(Clone)]
pub(crate) enum Inputs {
    /// So many Haar-random integers.
    Haar(usize),
    Drawn(Arc<Draw>),
}

/// Your own part of a sweep. A stored run opens without it, and needs it to grow or to replay a trial.
///
/// Its results must depend on its arguments alone. The [crate's page](crate) has examples.
#[derive(Clone, Default)]
pub struct Code {
    pub(crate) functions: Vec<(String, Arc<Function>)>,
    pub(crate) inputs: Option<Inputs>,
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
        self.functions.push((name.to_owned(), Arc::new(function)));
        self
    }

    /// Gives the functions so many Haar-random p-adic integers.
    #[must_use]
    pub fn inputs(mut self, count: usize) -> Self {
        self.inputs = Some(Inputs::Haar(count));
        self
    }

    /// Gives them what this makes of a trial's random numbers. It sees more than N digits of each, and as many are then taken
    /// from each inexact input. So `sampler.haar().shift(3)` is known to `O(p^(N + 3))`. An input of a fixed precision is refused.
    #[must_use]
    pub fn sampler(
        mut self,
        draw: impl Fn(Sampler, &AxisValues) -> Result<Vec<Padic>, Error> + Send + Sync + 'static,
    ) -> Self {
        self.inputs = Some(Inputs::Drawn(Arc::new(draw)));
        self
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
