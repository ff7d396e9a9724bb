//! The subcommands.

mod axes;
mod destination;
pub mod embedded;
mod gb;
mod geometry;
mod redraw;
mod run;
mod solve;
mod system;
mod trial;

use anyhow::Result;
use lab::gb::{default_memory_limit, parse_size};

use crate::backstop::{Backstop, Excess, refusal};
use crate::terminal::{Terminal, note, print};

/// Tropical Gröbner bases, and the p-adic precision that computing them loses
#[derive(clap::Parser)]
#[command(name = "experiments", version)]
pub struct Line {
    /// Stop with a message at more memory than this, such as 500M or 4G [default: from the machine]
    #[arg(long, global = true, value_name = "SIZE", value_parser = parse_size)]
    memory_limit: Option<u64>,
    #[command(subcommand)]
    command: Command,
}

#[derive(clap::Subcommand)]
enum Command {
    /// Reproduce the precision tables of Vaccon and Yokoyama's "A Tropical F5 algorithm", or of its sequel
    #[command(after_help = "Example:\n  experiments reproduce --trials 10 --name short")]
    Reproduce(run::Reproduce),
    /// Measure the loss in precision over primes, weights and degrees
    #[command(
        after_help = "Example:\n  experiments sweep --name small --p 2,3,5 --weight 1,-3,2 --degrees 2..3 --trials 100"
    )]
    Sweep(run::Sweep),
    /// Join the shards of a sweep
    #[command(
        after_help = "Example:\n  experiments sweep --name big --trials 10 --shard 1/2 --out one\n  experiments sweep --name big --trials 10 --shard 2/2 --out two\n  experiments merge --name big one two"
    )]
    Merge(run::Merge),
    /// Replay one trial of a stored run; by default the worst of those chosen
    #[command(
        after_help = "Example:\n  experiments trial --name paper --p 2 --weight 1,-3,2 --bound 10"
    )]
    Trial(trial::Trial),
    /// Draw figures from stored runs
    #[command(
        after_help = "Example:\n  experiments plot --name paper --kind mean --p 2,3 --format tex"
    )]
    Plot(redraw::Plot),
    /// Print tables from stored runs
    #[command(
        after_help = "Example:\n  experiments table --name paper --kind paper --format latex"
    )]
    Table(redraw::Table),
    /// Measure how often the confidence intervals hold, by cutting a long run into short ones
    #[command(
        after_help = "Example:\n  experiments sweep --name long --p 2 --degrees 2,3,3 --trials 5000\n  experiments coverage --name long --trials 50"
    )]
    Coverage(redraw::Coverage),
    /// Compute the tropical Gröbner basis of a system
    #[command(
        after_help = "Example:\n  echo 'x*y + 2*y^2, x^2*y + z^3' | experiments gb - --p 2 --weight 0,-1,1"
    )]
    Gb(gb::Arguments),
    /// Solve a system over Q_p or F_p((t)), and give the valuations of all its solutions
    #[command(
        after_help = "Example:\n  echo 'x^2 - 17, y - x' | experiments solve - --p 2 --digits 8"
    )]
    Solve(solve::Arguments),
    /// Compute the Gröbner complex of an ideal, and with it the loss at every weight
    #[command(
        after_help = "Example:\n  echo 'x^2 + 2*y*z, x*y + 4*z^2' | experiments complex - --p 2 --plot cells"
    )]
    Complex(geometry::Complex),
    /// Compute the tropical variety of an ideal, with its multiplicities
    #[command(
        after_help = "Example:\n  echo '2*x^2 + x*y + 4*y^2 + x + y + 8' | experiments variety - --p 2 --plot conic"
    )]
    Variety(geometry::Variety),
    /// Time bases, solutions, complexes and varieties, beside Singular, msolve and gfan where installed
    #[command(
        after_help = "Example:\n  experiments timings --katsura 4..5 --cyclic 4 --method gb,gb-certify --name quick"
    )]
    Timings(crate::timings::Arguments),
}

impl Line {
    fn memory_limit(&self) -> u64 {
        self.memory_limit.unwrap_or_else(default_memory_limit)
    }

    /// Past its memory limit, the process ends as if it were killed, which no stored file minds.
    pub fn run(self) -> Result<()> {
        let limit = self.memory_limit();
        let advice = match self.command {
            Command::Reproduce(_) | Command::Sweep(_) => {
                "raise --memory-limit or lower --threads, and the run resumes from its stored trials"
            }
            _ => "raise --memory-limit",
        };
        let _backstop = Backstop::start(limit, move |excess| {
            if excess == Excess::Grave {
                note(format!("error: {}; {advice}", refusal(limit)));
                std::process::exit(1);
            }
        })?;
        self.command.run(limit)
    }
}

impl Command {
    fn run(self, memory_limit: u64) -> Result<()> {
        match self {
            Self::Reproduce(command) => command.run(&mut Terminal),
            Self::Sweep(command) => command.run(lab::sweep::Code::default(), &mut Terminal),
            Self::Merge(command) => command.run(&mut Terminal),
            Self::Trial(command) => command.run(),
            Self::Plot(command) => command.run(),
            Self::Table(command) => command.run(),
            Self::Coverage(command) => print(command.render()?),
            Self::Gb(command) => command.run(memory_limit),
            Self::Solve(command) => command.run(memory_limit),
            Self::Complex(command) => command.run(memory_limit),
            Self::Variety(command) => command.run(memory_limit),
            Self::Timings(command) => command.run(),
        }
    }
}
