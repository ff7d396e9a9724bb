//! The commands on runs and the pictures, for a program that is not a terminal. They take the same flags, and print nothing.

use std::ffi::OsString;

use anyhow::{Result, anyhow, bail};
use clap::Parser;
use lab::gb::{Complex, Variety};
use lab::sweep::Store;
use lab::{Choice, Control};

use super::Command;
use super::geometry::{ComplexPicture, VarietyPicture};
use crate::figures::{COLUMNS_OF_FITS, Format, Rendered};
use crate::flags::choice;
use crate::terminal::{Front, Progress};

/// What a command gave.
#[derive(Default)]
pub struct Output {
    /// What it would have printed.
    pub text: String,
    /// The runs that it completed.
    pub runs: Vec<Store>,
    /// The figures that `plot` drew.
    pub figures: Vec<Figure>,
}

/// One figure.
pub struct Figure {
    /// The extension and the bytes of each format.
    pub files: Vec<(&'static str, Vec<u8>)>,
    /// The header and the rows of its points.
    pub points: (Vec<&'static str>, Vec<Vec<String>>),
    /// Those of its fitted constants.
    pub fits: (Vec<&'static str>, Vec<Vec<String>>),
}

impl Figure {
    fn new(rendered: Rendered) -> Self {
        let files = rendered.files.into_iter();
        Self {
            files: files
                .map(|(format, bytes)| (format.name(), bytes))
                .collect(),
            points: rendered.points,
            fits: (COLUMNS_OF_FITS.into(), rendered.fits),
        }
    }
}

fn parse<T: Parser>(arguments: Vec<OsString>) -> Result<T> {
    let line = [OsString::from("experiments")].into_iter().chain(arguments);
    T::try_parse_from(line).map_err(|error| {
        let message = error.to_string();
        let cause = message.trim_start_matches("error: ").split("\n\n").next();
        anyhow!("{}", cause.unwrap_or_default())
    })
}

/// The flags of a picture, and its one format.
#[derive(Parser)]
struct Picture<T: clap::Args> {
    #[arg(long, value_parser = choice::<Format>())]
    format: Format,
    #[command(flatten)]
    flags: T,
}

/// The picture of `complex --plot`, with its flags.
pub fn draw_complex(complex: &Complex, arguments: Vec<OsString>) -> Result<Figure> {
    let picture: Picture<ComplexPicture> = parse(arguments)?;
    picture
        .flags
        .draw(complex, vec![picture.format])
        .map(Figure::new)
}

/// The picture of `variety --plot`, with its flags.
pub fn draw_variety(
    variety: &Variety,
    under: Option<&Complex>,
    arguments: Vec<OsString>,
) -> Result<Figure> {
    let picture: Picture<VarietyPicture> = parse(arguments)?;
    picture
        .flags
        .draw(variety, under, vec![picture.format])
        .map(Figure::new)
}

struct Caller<'a>(&'a Control, Output);

impl Front for Caller<'_> {
    fn control(&self) -> (Option<Progress>, Control) {
        (None, self.0.clone())
    }

    fn show(&mut self, text: String) -> Result<()> {
        self.1.text += &text;
        Ok(())
    }

    fn finish(&mut self, store: &Store, summary: String) -> Result<()> {
        self.1.runs.push(store.clone());
        self.show(summary)
    }
}

/// Runs a subcommand with its flags. `plot` writes no file: it returns its figures.
pub fn run(arguments: Vec<OsString>, control: &Control) -> Result<Output> {
    let command: Command = parse(arguments)?;
    let mut caller = Caller(control, Output::default());
    match command {
        Command::Reproduce(command) => command.run(&mut caller)?,
        Command::Sweep(command) => command.run(&mut caller)?,
        Command::Merge(command) => command.run(&mut caller)?,
        Command::Trial(command) => caller.show(command.render(control)?)?,
        Command::Table(command) => caller.show(command.save(control)?)?,
        Command::Coverage(command) => caller.show(command.render()?)?,
        Command::Plot(command) => {
            let figures = command.render(control)?.into_iter();
            caller
                .1
                .figures
                .extend(figures.map(|(_, figure)| Figure::new(figure)));
        }
        Command::Gb(_)
        | Command::Solve(_)
        | Command::Complex(_)
        | Command::Variety(_)
        | Command::Timings(_) => {
            bail!("this command does not work on runs")
        }
    }
    Ok(caller.1)
}
