//! The experiments: the losses of the bases of random systems, of their solutions, of their bases at all weights, and of functions.

mod bases;
mod complexes;
mod functions;
mod laboratory;
mod lines;
mod local;
mod readings;
mod solutions;
mod systems;

use bases::Bases;
use complexes::Complexes;
pub(crate) use functions::OfFunctions;
pub(crate) use laboratory::Laboratory;
pub(crate) use local::Local;
use padic::{Extension, Qp};
use solutions::Solutions;
use sweep::Experiment;

use crate::Basis;

impl Laboratory<'_> {
    /// The kind of experiment that its plan asks for.
    pub fn experiment(&self) -> Box<dyn Experiment + '_> {
        if let Some(functions) = &self.plan.functions {
            match self.plan.calls_over_extensions() {
                true => Box::new(OfFunctions::<Extension>::new(self, functions)),
                false => Box::new(OfFunctions::<Qp>::new(self, functions)),
            }
        } else if self.plan.has_all_weights {
            Box::new(Complexes(self))
        } else if self.plan.basis == Basis::Solutions {
            Box::new(Solutions(self))
        } else {
            Box::new(Bases::new(self))
        }
    }
}

#[cfg(test)]
mod tests;
