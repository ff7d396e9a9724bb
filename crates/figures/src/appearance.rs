//! What the user chose of a figure's look.

use anyhow::{Result, ensure};

use crate::axis::Limits;
use crate::format::Format;
use crate::model::Size;
use crate::style::LABEL_SIZE;

/// The scale that a user asks of an axis.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
#[expect(missing_docs, reason = "they would be the help of the flag")]
pub enum Spacing {
    Linear,
    Log,
}

/// The axes whose range all panels share.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
#[expect(missing_docs, reason = "they would be the help of the flag")]
pub enum Shared {
    X,
    Y,
    Both,
    /// Each panel has its own
    None,
}

/// What the user chose of a figure's look.
#[derive(Clone, Debug, Default, clap::Args)]
#[command(next_help_heading = "The look", about = None, long_about = None)]
#[non_exhaustive]
pub struct Appearance {
    /// one-column (85 mm), two-column (178 mm), slide (for a beamer frame), or WIDTHxHEIGHT in mm [default: by the number of panels; for tex, \linewidth]
    #[arg(long)]
    pub size: Option<Size>,
    /// The size of the labels in points, to which the other text and the lines are scaled [default: 8]
    #[arg(long, value_name = "POINTS")]
    pub font_size: Option<f64>,
    /// Colours such as teal,#d55e00: of the series in turn; or first of a variety or a chain, and then of the cells or the scale of values
    #[arg(long, alias = "colors", value_delimiter = ',', value_name = "LIST")]
    pub colours: Vec<String>,
    /// A title above the figure
    #[arg(long, allow_hyphen_values = true)]
    pub title: Option<String>,
    /// The formats to write; by default SVG, PNG and PDF. Each command has its own flag for these.
    #[arg(skip)]
    pub format: Vec<Format>,
    /// The label of the horizontal axis
    #[arg(long, allow_hyphen_values = true, value_name = "TEXT")]
    pub x_label: Option<String>,
    /// The label of the vertical axis
    #[arg(long, allow_hyphen_values = true, value_name = "TEXT")]
    pub y_label: Option<String>,
    /// The ends of the horizontal axis, such as 4..8
    #[arg(long, allow_hyphen_values = true, value_name = "LOW..HIGH")]
    pub x_range: Option<Limits>,
    /// The ends of the vertical axis, such as 0..10 or 0..
    #[arg(long, allow_hyphen_values = true, value_name = "LOW..HIGH")]
    pub y_range: Option<Limits>,
    /// The scale of the horizontal axis
    #[arg(long)]
    pub x_scale: Option<Spacing>,
    /// The scale of the vertical axis
    #[arg(long)]
    pub y_scale: Option<Spacing>,
    /// The axes whose range all panels share [default: none]
    #[arg(long)]
    pub share: Option<Shared>,
    /// The name of each series in turn; repeatable
    #[arg(long, allow_hyphen_values = true, value_name = "TEXT")]
    pub series_name: Vec<String>,
    /// A curve such as '1/(p-1)', in x and the letters p, D, N, m and k; repeatable
    #[arg(long, allow_hyphen_values = true, value_name = "FORMULA")]
    pub reference: Vec<String>,
    /// A law with free constants, such as 'c/(p-1)', to fit to the means; repeatable
    #[arg(long, allow_hyphen_values = true, value_name = "FORMULA")]
    pub fit: Vec<String>,
    /// Draw this formula of the mean and the letters in its place, such as 'p*mean'; for a share or a maximum, of share or max. A fit or a reference is then to that
    #[arg(long, allow_hyphen_values = true, value_name = "FORMULA")]
    pub quantity: Option<String>,
    /// Draw how far each mean is from the --fit, in standard errors
    #[arg(long)]
    pub residuals: bool,
    /// Leave the notes that have this text out of the figure, or with no text all of them; repeatable. The caption keeps them
    #[arg(long, num_args = 0..=1, default_missing_value = "", value_name = "TEXT")]
    pub hide_notes: Vec<String>,
    /// Pass the title, labels and names to --format tex as LaTeX, not as text
    #[arg(long)]
    pub raw_latex: bool,
}

impl Appearance {
    /// The factor by which the figure is enlarged, once it is laid out with our own sizes of text.
    pub(crate) fn zoom(&self) -> Result<f64> {
        let points = self.font_size.unwrap_or(LABEL_SIZE.into());
        ensure!(
            (4.0..=40.0).contains(&points),
            "--font-size must be from 4 to 40"
        );
        Ok(points / f64::from(LABEL_SIZE))
    }

    /// Fails if it has a choice that only a figure of lines takes.
    pub(crate) fn refuse_what_needs_lines(&self, figure: &str) -> Result<()> {
        ensure!(
            self.reference.is_empty()
                && self.fit.is_empty()
                && self.quantity.is_none()
                && !self.residuals
                && self.series_name.is_empty()
                && ![self.x_scale, self.y_scale].contains(&Some(Spacing::Log)),
            "{figure} has no series, reference curve, fit, --quantity or log scale"
        );
        Ok(())
    }
}
