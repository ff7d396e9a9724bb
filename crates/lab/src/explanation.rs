//! Which coefficient of a basis to explain, and the explanation as text and as JSON.

use f5::{
    AnyField, AnyNumber, Explanation, GroebnerBasis, Monomial, Options, Polynomial, Ring, RowName,
    Stage, Step, StepKind, ValuedField,
};
use padic::recordings::{UNPROVED_NOTE, optimal_cell};
use serde_json::{Value, json};

use crate::error::{Context, bail};
use crate::{Basis, Error, Result};

/// A basis that is to be explained.
pub(crate) struct Subject<'a> {
    pub ring: &'a Ring<AnyField>,
    pub system: &'a [Polynomial<AnyNumber>],
    pub kind: Basis,
    /// The result of optimal tracking, if that is what the user sees.
    pub optimal: Option<&'a GroebnerBasis<AnyField>>,
    /// As the user names it; by default the worst.
    pub coefficient: Option<&'a str>,
    /// That from which losses count.
    pub precision: i64,
}

/// An inexact coefficient.
struct Chosen {
    /// The position of its element.
    element: usize,
    lead: Monomial,
    monomial: Monomial,
    precision: i64,
}

impl Subject<'_> {
    /// The options name the algorithm. The result is `None` if the basis is exact.
    pub fn explain(&self, options: &Options) -> Result<Option<Explanation>> {
        let named = self
            .coefficient
            .map(|text| self.named(text))
            .transpose()
            .context("--coefficient")?;
        let options = options.clone().elements(self.kind.library());
        let mut recorded = (self.ring.recorded_basis(self.system, &options))
            .map_err(Error::from)
            .context("--explain")?;
        let Some(seen) = self.worst(self.optimal.unwrap_or(recorded.basis()), named.as_ref())?
        else {
            return Ok(None);
        };
        let place = [seen.lead.clone(), seen.monomial.clone()];
        let chosen = self
            .worst(recorded.basis(), Some(&place))?
            .expect("a named coefficient");
        let mut explanation = recorded.explain(chosen.element, &chosen.monomial, self.precision)?;
        if let Some(optimal) = self.optimal {
            explanation.end_at_optimum(
                seen.precision,
                !optimal.has_unproved_precision(&seen.lead, &seen.monomial),
            );
        }
        Ok(Some(explanation))
    }

    /// Reads `LEAD:MONOMIAL`.
    fn named(&self, text: &str) -> Result<[Monomial; 2]> {
        let usage = || format!("{text:?} is not LEAD:MONOMIAL, such as x^2:y*z");
        let read = |part: &str| match &self
            .ring
            .parse(part)
            .map_err(Error::from)
            .with_context(usage)?[..]
        {
            [f] if f.terms().len() == 1 && f.terms()[0].1 == self.ring.field().one() => {
                Ok(f.terms()[0].0.clone())
            }
            _ => Err(Error::invalid(usage())),
        };
        let (lead, monomial) = text.split_once(':').with_context(usage)?;
        Ok([read(lead)?, read(monomial)?])
    }

    /// The first of least precision, among those that count or that have this lead and this monomial.
    fn worst(
        &self,
        basis: &GroebnerBasis<AnyField>,
        named: Option<&[Monomial; 2]>,
    ) -> Result<Option<Chosen>> {
        let counted = self.kind.elements(basis);
        let mut candidates = Vec::new();
        for (element, f) in basis.elements().iter().enumerate() {
            let lead = &f.terms()[0].0;
            for (monomial, c) in f
                .terms()
                .iter()
                .filter(|_| counted.iter().any(|g| std::ptr::eq(*g, f)))
            {
                let is_wanted =
                    named.is_none_or(|named| [lead, monomial] == [&named[0], &named[1]]);
                if let Some(precision) = self
                    .ring
                    .field()
                    .absolute_precision(c)
                    .filter(|_| is_wanted)
                {
                    let (lead, monomial) = (lead.clone(), monomial.clone());
                    candidates.push(Chosen {
                        element,
                        lead,
                        monomial,
                        precision,
                    });
                }
            }
        }
        if let (Some(named), []) = (named, &candidates[..]) {
            let [lead, monomial] = named.each_ref().map(|m| self.ring.format_monomial(m));
            bail!(
                "--coefficient: the basis has no element with the lead {lead} and an inexact coefficient of {monomial}"
            );
        }
        Ok(candidates
            .into_iter()
            .min_by_key(|candidate| candidate.precision))
    }
}

/// The name of a stage in answers and in progress messages.
pub fn stage_name(stage: Stage) -> &'static str {
    match stage {
        Stage::Signatures => "signatures",
        Stage::Completion => "completion",
        Stage::Reduction => "reduction",
        Stage::Derivatives => "derivatives",
        Stage::Classical => "classical",
        Stage::Sparse => "sparse",
        Stage::Quotient => "quotient",
        Stage::Multiplication => "multiplication",
        Stage::ChangeOfOrder => "fglm",
        _ => "modular",
    }
}

/// Such as `completion, degree 4, row 7 = x*g[y^3]`.
fn heading(explanation: &Explanation, step: &Step) -> Option<String> {
    let matrix = &explanation.matrices[step.position?.matrix];
    let RowName {
        number,
        polynomial,
        signature,
        ..
    } = step.row.as_ref()?;
    let degree = matrix.degree.map(|degree| format!(", degree {degree}"));
    let signature = signature
        .as_ref()
        .map(|signature| format!(", signature {signature}"));
    Some(format!(
        "{}{}, row {number} = {polynomial}{}",
        stage_name(matrix.stage),
        degree.unwrap_or_default(),
        signature.unwrap_or_default()
    ))
}

/// A table of its steps, under a line that says what is explained.
#[doc(hidden)]
pub fn text(explanation: &Explanation) -> String {
    let Explanation {
        lead,
        monomial,
        precision,
        loss,
        steps,
        ..
    } = explanation;
    let mut lines = vec![
        format!(
            "the coefficient of {monomial} in the element with lead {lead} loses {loss} of {precision} digits:"
        ),
        "digits  loss   row  optimal  step".to_owned(),
    ];
    let mut latest = None;
    for step in steps {
        let own = heading(explanation, step);
        if let Some(own) = own.as_ref().filter(|_| own != latest) {
            lines.push(format!("{:29}{own}:", ""));
        }
        let indent = if own.is_some() { "  " } else { "" };
        latest = own;
        let optimal = optimal_cell(step.optimal_loss, step.is_proved);
        let Step {
            digits,
            loss,
            row_loss,
            description,
            ..
        } = step;
        lines.push(format!(
            "{digits:>+6}  {loss:>4}  {row_loss:>4}  {optimal:>8} {indent}{description}"
        ));
    }
    if steps
        .iter()
        .any(|step| step.optimal_loss.is_some() && !step.is_proved)
    {
        lines.push(UNPROVED_NOTE.into());
    }
    if explanation.lacks_optimal_losses {
        lines.push("the run is too large for the optimal losses of its rows".into());
    }
    lines.join("\n")
}

#[doc(hidden)]
pub fn json(explanation: &Explanation) -> Value {
    let step = |step: &Step| {
        let matrix = step.position.map(|at| &explanation.matrices[at.matrix]);
        let (row, reducer) = (step.row.as_ref(), step.reducer.as_ref());
        let kind = match step.kind {
            StepKind::Input => "input",
            StepKind::Row => "row",
            StepKind::Reduction => "reduction",
            StepKind::Division => "division",
            _ => "optimum",
        };
        json!({
            "digits": step.digits,
            "loss": step.loss,
            "row_loss": step.row_loss,
            "optimal_loss": step.optimal_loss,
            "is_proved": step.is_proved,
            "kind": kind,
            "description": step.description,
            "stage": matrix.map(|matrix| stage_name(matrix.stage)),
            "degree": matrix.and_then(|matrix| matrix.degree),
            "row": row.map(|row| row.number),
            "polynomial": row.map(|row| &row.polynomial),
            "signature": row.and_then(|row| row.signature.as_ref()),
            "monomial": step.monomial,
            "reducer": reducer.map(|row| &row.polynomial),
            "reducer_row": reducer.map(|row| row.number),
            "pivot": step.pivot,
            "pivot_valuation": step.pivot_valuation,
        })
    };
    json!({
        "lead": explanation.lead,
        "monomial": explanation.monomial,
        "precision": explanation.precision,
        "loss": explanation.loss,
        "steps": Vec::from_iter(explanation.steps.iter().map(step)),
    })
}

/// That of a function, as JSON.
pub fn json_of_function(explanation: &padic::Explanation) -> Value {
    let step = |step: &padic::Step| {
        json!({
            "digits": step.digits,
            "loss": step.loss,
            "optimal_loss": step.optimal_loss,
            "is_proved": step.is_proved,
            "description": step.description,
            "file": step.file,
            "line": step.line,
        })
    };
    json!({
        "output": explanation.output,
        "precision": explanation.precision,
        "loss": explanation.loss,
        "steps": Vec::from_iter(explanation.steps.iter().map(step)),
    })
}
