//! An answer as text, in a file for each format.

mod json;
mod text;

use f5::{InitialIdeal, Stage};

use super::Answer;
use crate::{Result, choice};

choice!(
    /// How an answer is written.
    Format {
        /// A list that pastes into Sage and reads back in
        Text = "text",
        /// One object, with every term
        Json = "json",
    }
);

impl Answer {
    /// The answer as text, without a final newline.
    pub fn render(&self, format: Format) -> Result<String> {
        Ok(match format {
            Format::Text => text::render(self),
            Format::Json => json::render(self),
        })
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
        _ => "modular",
    }
}

fn residue_field(ideal: &InitialIdeal) -> String {
    if ideal.characteristic().is_zero() { "Q".into() } else { format!("F_{}", ideal.characteristic()) }
}
