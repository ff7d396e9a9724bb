//! What an explanation holds.

use crate::Stage;

/// The chain from an input to one coefficient of a basis. See [`RecordedBasis`](crate::RecordedBasis) for an example.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Explanation {
    /// The lead of the coefficient's element.
    pub lead: String,
    /// The coefficient's monomial.
    pub monomial: String,
    /// The precision N from which losses count.
    pub precision: i64,
    /// The coefficient's loss. The digits of the steps add up to it.
    pub loss: i64,
    /// The input, each step that changes the precision, and each that enters another row.
    pub steps: Vec<Step>,
    /// All matrices of the run.
    pub matrices: Vec<MatrixLosses>,
    /// Whether the run is too large for the optimal losses, which are then left out.
    pub lacks_optimal_losses: bool,
}

/// What a [`Step`] does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum StepKind {
    /// The chain starts at a coefficient that was given.
    Input,
    /// A row is formed, from a polynomial that has the error already.
    Row,
    /// One of its entries is cleared by a reducer.
    Reduction,
    /// It is divided by its pivot.
    Division,
    /// Optimal tracking takes back the digits that the method lost.
    Optimum,
}

/// A row of a matrix.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct RowName {
    /// Its number, from 1.
    pub number: usize,
    /// What it is before its reduction. `f2` is the second generator as given, and `g[x^2]` an element with that lead.
    pub polynomial: String,
    /// Under F5 and Matrix-F5, its signature, such as `x*f2`.
    pub signature: Option<String>,
}

/// An entry of [`Explanation::matrices`]. All three count from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "their names say it")]
pub struct MatrixEntry {
    pub matrix: usize,
    pub row: usize,
    pub column: usize,
}

/// A link of an [`Explanation`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Step {
    /// What is done.
    pub kind: StepKind,
    /// What it costs; negative for a gain.
    pub digits: i64,
    /// The loss so far, which is that of the entry that it writes.
    pub loss: i64,
    /// The greatest loss in its row after it.
    pub row_loss: i64,
    /// The same to first order, with the row as a function of the input. `None` if that was not found.
    pub optimal_loss: Option<i64>,
    /// Whether that is proved to be the row's optimal loss.
    pub is_proved: bool,
    /// The entry that it writes, if it lies in a matrix.
    pub position: Option<MatrixEntry>,
    /// The row of that entry.
    pub row: Option<RowName>,
    /// Its monomial.
    pub monomial: String,
    /// The reducer, for a reduction.
    pub reducer: Option<RowName>,
    /// The monomial of the pivot: the row's own for a division, and the reducer's for a reduction.
    pub pivot: Option<String>,
    /// The valuation of that pivot, before the division by it.
    pub pivot_valuation: Option<i64>,
    /// What is done, in words.
    pub description: String,
}

/// A matrix after its reduction. The columns of a degree go from the greatest monomial down.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct MatrixLosses {
    /// What built it.
    pub stage: Stage,
    /// The degree of its rows, if they have one.
    pub degree: Option<u32>,
    /// The number of its columns.
    pub width: usize,
    /// For each row, the columns of its inexact entries, increasing, with their losses.
    pub rows: Vec<Vec<(usize, i64)>>,
    /// For each row, the column of its pivot.
    pub pivots: Vec<Option<usize>>,
}

impl Step {
    /// One that belongs to no matrix.
    pub(super) fn outside(
        kind: StepKind,
        loss: i64,
        monomial: String,
        description: String,
    ) -> Self {
        Self {
            kind,
            digits: loss,
            loss,
            row_loss: loss,
            optimal_loss: None,
            is_proved: false,
            position: None,
            row: None,
            monomial,
            reducer: None,
            pivot: None,
            pivot_valuation: None,
            description,
        }
    }
}

impl Explanation {
    /// Adds a last step, to the absolute precision that optimal tracking gives the coefficient.
    #[doc(hidden)]
    pub fn end_at_optimum(&mut self, precision: i64, is_proved: bool) {
        let loss = self.precision - precision;
        let description =
            "optimal tracking keeps the digits in which the errors of different chains cancel";
        self.steps.push(Step {
            digits: loss - self.loss,
            optimal_loss: Some(loss),
            is_proved,
            ..Step::outside(
                StepKind::Optimum,
                loss,
                self.monomial.clone(),
                description.into(),
            )
        });
        self.loss = loss;
    }
}
