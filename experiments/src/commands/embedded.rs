//! The commands on runs and the pictures, for a program that is not a terminal. They take the same flags, and print nothing.

use std::ffi::OsString;
use std::path::PathBuf;

use anyhow::{Result, anyhow, bail};
use clap::Parser;
use figures::{Format, Rendered, Stem};
use lab::Control;
use lab::f5::Explanation;
use lab::gb::{Complex, Variety};
use lab::sweep::{Code, Replay, Store};

use super::destination::MatrixPicture;
use super::geometry::{ComplexPicture, VarietyPicture};
use super::{Command, Line};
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
    /// What `trial` computed.
    pub replay: Option<Replay>,
}

/// One figure.
pub struct Figure {
    /// The extension and the bytes of each format.
    pub files: Vec<(&'static str, Vec<u8>)>,
    /// The CSV of its points.
    pub points: Vec<u8>,
    /// That of its fitted constants.
    pub fits: Vec<u8>,
    /// What is to be said of it.
    pub caption: String,
}

impl Figure {
    fn new(rendered: Rendered) -> Result<Self> {
        let (points, fits) = (rendered.points()?, rendered.fits()?);
        let caption = rendered.caption();
        let files = rendered.files.into_iter();
        Ok(Self {
            files: files
                .map(|(format, bytes)| (format.extension(), bytes))
                .collect(),
            points,
            fits,
            caption,
        })
    }
}

/// Writes the files of a figure as `plot` does. Returns the paths of the formats.
pub fn save_figure(
    stem: PathBuf,
    files: Vec<(String, Vec<u8>)>,
    points: &[u8],
    fits: Option<&[u8]>,
) -> Result<Vec<PathBuf>> {
    let mut formats = Vec::new();
    for (extension, bytes) in files {
        formats.push((extension.parse()?, bytes));
    }
    Stem::chosen(stem).save(&formats, |path| sweep::files::write(path, points), fits)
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
    #[arg(long)]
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
        .and_then(Figure::new)
}

/// The picture of `gb --explain --plot`, with its flags.
pub fn draw_explanation(explanation: &Explanation, arguments: Vec<OsString>) -> Result<Figure> {
    let picture: Picture<MatrixPicture> = parse(arguments)?;
    (picture.flags.draw(Some(explanation), vec![picture.format])).and_then(Figure::new)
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
        .and_then(Figure::new)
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

    fn keep(&mut self, store: &Store) {
        self.1.runs.push(store.clone());
    }
}

/// A subcommand with its flags.
pub struct Job(Line);

impl Job {
    /// Reads its arguments.
    pub fn new(arguments: Vec<OsString>) -> Result<Self> {
        parse(arguments).map(Self)
    }

    /// What the caller must hold it to.
    pub fn memory_limit(&self) -> u64 {
        self.0.memory_limit()
    }

    /// `sweep` and `trial` take the code. `plot` writes no file: it returns its figures.
    pub fn run(self, code: Code, control: &Control) -> Result<Output> {
        run(self.0.command, code, control)
    }
}

fn run(command: Command, code: Code, control: &Control) -> Result<Output> {
    let mut caller = Caller(control, Output::default());
    match command {
        Command::Reproduce(command) => command.run(&mut caller)?,
        Command::Sweep(command) => command.run(code, &mut caller)?,
        Command::Merge(command) => command.run(&mut caller)?,
        Command::Trial(command) => {
            let (text, replay) = command.render(code, control)?;
            caller.1.text = text;
            caller.1.replay = Some(replay);
        }
        Command::Table(command) => caller.show(command.save(control)?)?,
        Command::Coverage(command) => caller.show(command.render()?)?,
        Command::Plot(command) => {
            for (_, figure) in command.render(control)? {
                caller.1.figures.push(Figure::new(figure)?);
            }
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
