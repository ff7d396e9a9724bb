//! The commands on runs, for a program that is not a terminal. They take the same flags, and print nothing.

use std::ffi::OsString;

use anyhow::{Result, anyhow, bail};
use clap::Parser;
use lab::sweep::Store;
use lab::{Choice, Control};

use super::Command;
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
    let command =
        Command::try_parse_from([OsString::from("experiments")].into_iter().chain(arguments));
    let command = command.map_err(|error| {
        anyhow!(
            "{}",
            error
                .to_string()
                .trim_start_matches("error: ")
                .split("\n\n")
                .next()
                .unwrap_or_default()
        )
    })?;
    let mut caller = Caller(control, Output::default());
    match command {
        Command::Reproduce(command) => command.run(&mut caller)?,
        Command::Sweep(command) => command.run(&mut caller)?,
        Command::Merge(command) => command.run(&mut caller)?,
        Command::Trial(command) => caller.show(command.render(control)?)?,
        Command::Table(command) => caller.show(command.save(control)?)?,
        Command::Coverage(command) => caller.show(command.render()?)?,
        Command::Plot(command) => {
            for (_, figure) in command.render(control)? {
                let files = figure
                    .files
                    .into_iter()
                    .map(|(format, bytes)| (format.name(), bytes))
                    .collect();
                caller.1.figures.push(Figure {
                    files,
                    points: figure.points,
                });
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
