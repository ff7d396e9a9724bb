//! How each program is asked for a complex or a variety.

use std::fs::File;
use std::io::{Seek, Write};
use std::process::Command;
use std::time::Duration;

use anyhow::Result;
use itertools::Itertools;
use lab::choice;

use super::ideals::Symmetry;
use crate::timings::methods::Method;
use crate::timings::process::{self, Timing, command, this_program};
use crate::timings::systems::Problem;

choice!(Object {
    Complex = "complex",
    Variety = "variety",
});

choice!(Program {
    /// Ours, over Q
    Exact = "exact",
    /// Ours over Q_p, and for a complex with its losses
    Padic = "padic",
    Singular = "Singular",
    Gfan = "gfan",
});

/// The digits of the input over Q_p.
pub const PRECISION: &str = "100";

pub struct Job {
    pub object: Object,
    pub problem: Problem,
    pub prime: u64,
    pub symmetries: Vec<Symmetry>,
}

fn file_with(text: &str) -> Result<File> {
    let mut file = tempfile::tempfile()?;
    file.write_all(text.as_bytes())?;
    file.rewind()?;
    Ok(file)
}

/// The number of maximal cones in gfan's format.
fn maximal_cones(fan: &str) -> Option<usize> {
    let section = fan.split_once("\nMAXIMAL_CONES\n")?.1;
    Some(
        section
            .lines()
            .take_while(|line| line.starts_with('{'))
            .count(),
    )
}

impl Program {
    /// `None` if it is not installed.
    pub fn version(self) -> Option<String> {
        match self {
            Self::Exact | Self::Padic => Method::Gb.version(),
            Self::Singular => Method::Classical.version(),
            Self::Gfan => Method::Gfan.version(),
        }
    }

    /// [`Timing::Skipped`] if it cannot do this.
    pub fn time(self, job: &Job, limit: Duration) -> Result<Timing> {
        let is_variety = job.object == Object::Variety;
        process::median(|| match self {
            Self::Exact => job.by_us(&[], limit),
            Self::Padic if job.prime == 0 => Ok(Timing::Skipped),
            Self::Padic if is_variety => job.by_us(&["--precision", PRECISION], limit),
            Self::Padic => job.by_us(&["--precision", PRECISION, "--tracking", "optimal"], limit),
            Self::Singular => job.by_singular(limit),
            Self::Gfan if is_variety && job.prime != 0 => Ok(Timing::Skipped),
            Self::Gfan if is_variety => job.by_gfans_traversal(limit),
            Self::Gfan => {
                let gfan = command(
                    "gfan",
                    &["_padic", "--groebnerComplex", "-p", &job.prime.to_string()],
                );
                job.timed(gfan, &job.for_gfan(), limit)
            }
        })
    }
}

impl Job {
    /// Every program writes gfan's format.
    fn timed(&self, command: Command, input: &str, limit: Duration) -> Result<Timing> {
        process::time(command, file_with(input)?, limit, maximal_cones)
    }

    fn for_gfan(&self) -> String {
        format!(
            "Q[{}]\n{{{}}}\n",
            self.problem.variables.join(","),
            self.problem.polynomials
        )
    }

    fn by_us(&self, flags: &[&str], limit: Duration) -> Result<Timing> {
        let mut ours = command(
            this_program()?,
            &[&self.object.to_string(), "-", "--format", "gfan"],
        );
        ours.arg(format!("--p={}", self.prime));
        if !flags.is_empty() {
            ours.arg("--field=Qp").args(flags);
        }
        for symmetry in &self.symmetries {
            ours.arg(format!("--symmetry={}", symmetry.images.iter().join(",")));
        }
        self.timed(ours, &self.for_gfan(), limit)
    }

    fn by_singular(&self, limit: Duration) -> Result<Timing> {
        let function = match self.object {
            Object::Complex => "groebnerComplex",
            Object::Variety => "tropicalVariety",
        };
        let prime = match self.prime {
            0 => String::new(),
            prime => format!(", number({prime})"),
        };
        let script = format!(
            "LIB \"gfanlib.so\";\nring r = 0,({}),dp;\nideal I = {};\nprint({function}(I{prime}));\nquit;\n",
            self.problem.variables.join(","),
            self.problem.polynomials
        );
        self.timed(process::singular(), &script, limit)
    }

    /// Two processes, of which the first finds a starting cone. Each has the whole limit.
    fn by_gfans_traversal(&self, limit: Duration) -> Result<Timing> {
        let cone = std::cell::RefCell::new(String::new());
        let keep = |text: &str| {
            cone.replace(text.to_owned());
            Some(1)
        };
        let start = process::time(
            command("gfan", &["_tropicalstartingcone"]),
            file_with(&self.for_gfan())?,
            limit,
            keep,
        )?;
        let Some(first) = start.seconds() else {
            return Ok(start);
        };
        let mut input = cone.take();
        let mut traverse = command("gfan", &["_tropicaltraverse"]);
        if !self.symmetries.is_empty() {
            traverse.args(["--symmetry", "--symsigns"]);
            let images = self
                .symmetries
                .iter()
                .map(|own| format!("({})", own.images.iter().join(",")));
            let signs = self
                .symmetries
                .iter()
                .map(|own| format!("({})", own.signs.iter().join(",")));
            input += &format!("\n{{{}}}\n{{{}}}\n", images.format(","), signs.format(","));
        }
        Ok(match self.timed(traverse, &input, limit)? {
            Timing::Finished { seconds, size } => Timing::Finished {
                seconds: first + seconds,
                size,
            },
            other => other,
        })
    }
}
