//! An answer as text, in a file for each format.

mod json;
mod latex;
mod macaulay2;
mod oscar;
mod sage;
mod singular;
mod snippet;
mod solutions;
mod text;

use f5::InitialIdeal;

#[doc(hidden)]
use super::Answer;
use crate::{Result, choice};

choice!(
    /// How an answer is written.
    Format {
        /// A list under a header, which reads back in
        Text = "text",
        /// One object, with every term
        Json = "json",
        /// A Sage script, with its ring
        Sage = "sage",
        /// A Singular script, over Q
        Singular = "singular",
        /// A Macaulay2 script, over Q
        Macaulay2 = "macaulay2" | "m2",
        /// An OSCAR script, with its ring
        Oscar = "oscar",
        /// A passage for a paper
        Latex = "latex" | "tex",
    }
);

impl Answer {
    /// The answer as text, without a final newline. A system that lacks the field is refused.
    pub fn render(&self, format: Format) -> Result<String> {
        Ok(match format {
            Format::Text => text::render(self),
            Format::Json => json::render(self),
            Format::Sage => sage::render(self)?,
            Format::Singular => singular::render(self)?,
            Format::Macaulay2 => macaulay2::render(self)?,
            Format::Oscar => oscar::render(self)?,
            Format::Latex => latex::render(self),
        })
    }
}

fn residue_field(ideal: &InitialIdeal) -> String {
    if ideal.characteristic().is_zero() {
        "Q".into()
    } else {
        format!("F_{}", ideal.characteristic())
    }
}
