//! The subcommands.

mod axes;
pub mod embedded;
mod gb;
mod geometry;
mod redraw;
mod run;
mod solve;
mod system;
mod trial;

use anyhow::Result;

use crate::terminal::{Terminal, print};

/// Tropical Gröbner bases, and the p-adic precision that computing them loses
#[derive(clap::Parser)]
#[command(name = "experiments", version)]
pub enum Command {
    /// Reproduce the precision tables of Vaccon and Yokoyama's "A Tropical F5 algorithm", or of its sequel
    Reproduce(run::Reproduce),
    /// Measure the loss in precision over primes, weights and degrees
    Sweep(run::Sweep),
    /// Join the shards of a sweep
    Merge(run::Merge),
    /// Replay one trial of a stored run; by default the worst of those chosen
    Trial(trial::Trial),
    /// Draw figures from stored runs
    Plot(redraw::Plot),
    /// Print tables from stored runs
    Table(redraw::Table),
    /// Measure how often the confidence intervals hold, by cutting a long run into short ones
    Coverage(redraw::Coverage),
    /// Compute the tropical Gröbner basis of a system
    Gb(gb::Arguments),
    /// Solve a system over Q_p or F_p((t)), and give the valuations of all its solutions
    Solve(solve::Arguments),
    /// Compute the Gröbner complex of an ideal, and with it the loss at every weight
    Complex(geometry::Complex),
    /// Compute the tropical variety of an ideal, with its multiplicities
    Variety(geometry::Variety),
    /// Time bases, solutions, complexes and varieties, beside Singular, msolve and gfan where installed
    Timings(crate::timings::Arguments),
}

impl Command {
    pub fn run(self) -> Result<()> {
        match self {
            Self::Reproduce(command) => command.run(&mut Terminal),
            Self::Sweep(command) => command.run(&mut Terminal),
            Self::Merge(command) => command.run(&mut Terminal),
            Self::Trial(command) => print(command.render(&lab::Control::default())?),
            Self::Plot(command) => command.run(),
            Self::Table(command) => command.run(),
            Self::Coverage(command) => print(command.render()?),
            Self::Gb(command) => command.run(),
            Self::Solve(command) => command.run(),
            Self::Complex(command) => command.run(),
            Self::Variety(command) => command.run(),
            Self::Timings(command) => command.run(),
        }
    }
}
