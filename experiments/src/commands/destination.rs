//! Where the answer of a command goes, if it has a text and a picture.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use clap::ValueEnum;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use figures::{Appearance, Figure, Rendered, Size, Stem};
use itertools::{Either, Itertools};
use lab::Choice;
use lab::f5::Explanation;

use crate::flags::possible_value;
use crate::plots::matrices::of_explanation;
use crate::terminal::{note, print};

/// A name in `--format`, as a format of the text and as one of the picture.
#[derive(Clone)]
pub struct AnyFormat<T>(Option<T>, Option<figures::Format>);

pub fn any_format<T: Choice + Send + Sync>() -> impl TypedValueParser<Value = AnyFormat<T>> {
    let pictures = figures::Format::value_variants().iter();
    let all: Vec<PossibleValue> = (T::ALL.iter().map(possible_value))
        .chain(pictures.filter_map(ValueEnum::to_possible_value))
        .collect();
    PossibleValuesParser::new(all).map(|name| AnyFormat(name.parse().ok(), name.parse().ok()))
}

pub struct Destination<T> {
    pub text: T,
    stem: Option<Stem>,
    pictures: Vec<figures::Format>,
}

impl<T: Choice> Destination<T> {
    /// From `--format` and `--plot`. In a folder the picture gets this name, and it may not replace the input.
    pub fn new(
        formats: Vec<AnyFormat<T>>,
        plot: Option<PathBuf>,
        name: &str,
        input: &Path,
    ) -> Result<Self> {
        // A name of both kinds, as `tex` may be, is the picture's if there is one.
        let kind = |format| match format {
            AnyFormat(Some(text), picture) if picture.is_none() || plot.is_none() => {
                Either::Left(text)
            }
            AnyFormat(_, picture) => Either::Right(picture.expect("it is one of the two")),
        };
        let (texts, mut pictures): (Vec<_>, Vec<_>) = formats.into_iter().partition_map(kind);
        let (last, others) = T::ALL.split_last().expect("there is a format");
        ensure!(
            texts.len() <= 1,
            "--format takes one of {} and {}",
            others.iter().map(|format| format.name()).join(", "),
            last.name()
        );
        ensure!(
            pictures.is_empty() || plot.is_some(),
            "--format {} is for the picture, so it needs --plot",
            pictures[0]
        );
        let stem = plot.map(|path| Stem::new(&path, name, &mut pictures));
        if let Some(stem) = &stem {
            stem.check_spares(input, &pictures).context("--plot")?;
        }
        Ok(Self {
            text: texts.first().copied().unwrap_or(T::ALL[0]),
            stem,
            pictures,
        })
    }

    /// The text comes first, so that a fault of the picture does not lose it.
    pub fn deliver(
        self,
        text: String,
        draw: impl FnOnce(Vec<figures::Format>) -> Result<Rendered>,
    ) -> Result<()> {
        let printed = print(text);
        if let Some(stem) = self.stem {
            for path in draw(self.pictures)?.save(&stem)? {
                note(path.display());
            }
        }
        printed
    }
}

/// Hides the flags of `plot` that need series.
pub fn for_a_diagram(flag: clap::Arg) -> clap::Arg {
    let needs_series = [
        "x_scale",
        "y_scale",
        "share",
        "series_name",
        "reference",
        "fit",
        "quantity",
        "residuals",
    ];
    let is_hidden = flag.is_hide_set() || needs_series.contains(&flag.get_id().as_str());
    flag.hide(is_hidden)
}

pub fn render(
    figure: Figure,
    appearance: &Appearance,
    format: Vec<figures::Format>,
) -> Result<Rendered> {
    let mut appearance = appearance.clone();
    appearance.format = format;
    figure.render(&appearance)
}

/// The look of the picture of an explanation.
#[derive(Default, clap::Args)]
pub struct MatrixPicture {
    /// The size of the picture: one-column (85 mm), two-column (178 mm), slide (for a beamer frame), or WIDTHxHEIGHT in mm [default: two-column]
    #[arg(long)]
    size: Option<Size>,
    /// A title above the picture
    #[arg(long, allow_hyphen_values = true)]
    title: Option<String>,
    /// The size of its labels in points [default: 8]
    #[arg(long, value_name = "POINTS")]
    font_size: Option<f64>,
    /// Its colours, such as teal,white,#d55e00: that of the chain, and then those of the scale of losses
    #[arg(long, alias = "colors", value_delimiter = ',', value_name = "LIST")]
    colours: Vec<String>,
}

impl MatrixPicture {
    pub fn draw(
        &self,
        explanation: Option<&Explanation>,
        formats: Vec<figures::Format>,
    ) -> Result<Rendered> {
        /// In points, what the colour bar and the margins take.
        const BESIDE: f64 = 85.0;
        let explanation = explanation.context("--plot: there is no explanation to draw")?;
        let size = self.size.unwrap_or(Size::TWO_COLUMNS);
        let mut appearance = Appearance::default();
        appearance.size = Some(size);
        appearance.title = self.title.clone();
        appearance.font_size = self.font_size;
        appearance.colours.clone_from(&self.colours);
        let zoom = self.font_size.map_or(1.0, |points| points / 8.0);
        let width = (size.width / zoom * 72.0 / 25.4 - BESIDE).max(BESIDE);
        render(of_explanation(explanation, width), &appearance, formats)
    }
}
